//! Makes a use of a function's name mean one of its variants.

use super::allocations::application;
use super::frame::Frame;
use super::printer::Printer;
use super::{library, publicity};
use crate::front::syntax::Span;
use crate::reuse::core::{Reference, ReferenceId, ReferenceStyle};
use crate::reuse::plan::{Mask, VariantId};
use crate::rewrite::{Fix, Fixes};

impl Printer<'_, '_> {
    pub(super) fn reference(
        &mut self,
        id: ReferenceId,
        target: VariantId,
        frame: &mut Frame,
        fixes: &mut Fixes,
    ) {
        let source = &self.context.program.source;
        let reference = &source.references[id];
        let within_library = source.in_library(reference.function);
        if reference.style == ReferenceStyle::Lambda || !source.is_open(id) && !within_library {
            return;
        }
        if frame.loops_through(id) {
            return;
        }
        let (renamed, extras) = (self.renamed(reference, target), self.extra_arguments(id, frame));
        if renamed.is_none() && extras.is_empty() {
            return;
        }
        let written = self.text.str(reference.span);
        match reference.style {
            ReferenceStyle::Infix(left, right) => {
                let head = renamed.unwrap_or_else(|| format!("( {written} )")) + &extras;
                let arguments = [self.argument(left), self.argument(right)];
                fixes.require(application(Span::new(left.start, right.end), &head, &arguments, ""));
            }
            ReferenceStyle::Punned => fixes.require(Fix::replace(
                reference.span,
                format!("{written}:{}", renamed.as_deref().unwrap_or(written)),
            )),
            _ => {
                // `f@@(@)x` has nothing between its names but parentheses.
                let padding = if written.ends_with(')') { " " } else { "" };
                let head = format!("{padding}{}{extras}{padding}", renamed.as_deref().unwrap_or(written));
                fixes.require(Fix::replace(reference.span, head));
            }
        }
    }

    /// The path of a variant at a reference, unless the function's own name means it there.
    pub(in crate::reuse) fn renamed(&mut self, reference: &Reference, target: VariantId) -> Option<String> {
        let (context, source) = (self.context, &self.context.program.source);
        if context.is_original(target) || self.local_primaries.get(&reference.target) == Some(&target) {
            return None;
        }
        let (qualifier, name) = match reference.style {
            ReferenceStyle::Path(last) => (self.text.qualifier(reference.span, last), self.text.str(last)),
            _ => (String::new(), self.text.str(reference.span)),
        };
        let by_functor = source.functor_in(&reference.route).is_some();
        let function = &source.functions[reference.target];
        if !source.in_library(reference.target) || by_functor || function.parent.is_some() {
            let is_public = publicity::is_public(context, reference);
            self.needs.exports.extend(reference.route.iter().map(|&gate| (gate, target, is_public)));
            self.needs.names_public_variant |= is_public;
            return Some(qualifier + &context.variant_name(name, target));
        }
        let (module, form) =
            (library::module_of(context, reference.target), context.variant_name(&function.name, target));
        if source.in_library(reference.function) {
            return Some(if library::module_of(context, reference.function) == module {
                form
            } else {
                format!("{module}.{form}")
            });
        }
        self.needs.forms.insert(target);
        let path = format!("{}.{module}.{form}", context.names.library);
        // An `open` or an alias that led to the name must not become unused.
        let original = if let ReferenceStyle::Infix(..) = reference.style {
            format!("( {name} )")
        } else {
            qualifier + name
        };
        Some(if reference.from_stdlib { path } else { format!("(if false then {original} else {path})") })
    }

    pub(in crate::reuse) fn extra_arguments(&mut self, id: ReferenceId, frame: &mut Frame) -> String {
        let Some(extras) =
            frame.body().and_then(|body| body.extras.iter().find(|extras| extras.reference == id))
        else {
            return String::new();
        };
        let flags = extras.flags.as_ref().map(|bits| self.flags_argument(bits, frame));
        let spare = extras.spare.map(|donor| donor.map_or("0".into(), |donor| self.donor(donor, frame)));
        flags.into_iter().chain(spare).map(|argument| format!(" {argument}")).collect()
    }

    /// Each of the callee's bits is set always, or copied, or set if some of ours are.
    fn flags_argument(&mut self, bits: &[(Mask, Mask)], frame: &mut Frame) -> String {
        let constant: Mask = bits.iter().filter(|(_, when)| *when == 0).map(|bit| bit.0).sum();
        if bits.iter().all(|(_, when)| *when == 0) {
            return format!("{constant:#b}");
        }
        let (flags, copied) =
            (self.flags(frame), bits.iter().filter(|(bit, when)| bit == when).map(|bit| bit.0).sum::<Mask>());
        let module = &self.context.names.prelude;
        let mut terms: Vec<_> = (constant != 0).then(|| format!("{constant:#b}")).into_iter().collect();
        terms.extend((copied != 0).then(|| format!("({module}.both {flags} {copied:#b})")));
        let derived = bits.iter().filter(|(bit, when)| *when != 0 && bit != when);
        terms.extend(derived.map(|(bit, when)| format!("({module}.bit {flags} {when:#b} {bit:#b})")));
        terms.into_iter().reduce(|all, term| format!("({module}.either {all} {term})")).unwrap_or_default()
    }
}
