//! Prints variants: in place for the one that keeps a function's name, and as `and` for the others.

use super::frame::{Frame, Members};
use super::prelude::External;
use super::printer::Printer;
use super::publicity;
use crate::front::syntax::Span;
use crate::reuse::core::{Audience, Donor, FunctionId, GroupId, ItemId, ReferenceStyle};
use crate::reuse::plan::{Body, Mask, Reversal, VariantId};
use crate::rewrite::{Fix, Fixes, Layer, Output, SILENT};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

impl<'a> Printer<'a, '_> {
    pub(super) fn item(&mut self, id: ItemId, fixes: &mut Fixes) {
        let (context, item) = (self.context, &self.context.program.source.items[id]);
        let mut members = Members::new();
        for &function in &context.items[&id] {
            match context.program.source.functions[function].binding {
                Some(_) => members.push((function, context.variants[&function].clone())),
                None => _ = self.function(function, context.plan.originals.get(function).copied(), fixes),
            }
        }
        self.group(&members, fixes);
        let helpers = self.helpers.take_pending();
        if !helpers.is_empty() {
            let end = if item.is_expression { ";;" } else { "" };
            let lines = format!("open struct\n{helpers}end {SILENT}{end}\n\n");
            fixes.require(self.text.insert_before(
                item.span.start,
                Layer::Items,
                self.text.own_lines(&lines),
            ));
        }
    }

    fn group(&mut self, members: &Members, fixes: &mut Fixes) {
        let source = &self.context.program.source;
        let Some(first) = members.first().map(|member| &source.functions[member.0]) else { return };
        let Some(head) = &first.binding else { return };
        let (group, mut copies) = (head.group, Vec::new());
        for (id, variants) in members {
            let Some(binding) = &source.functions[*id].binding else { continue };
            let parameters = self.function(*id, variants.first().copied(), fixes);
            fixes.require(Fix::after(binding.name, parameters));
            if variants.first().is_some_and(|&primary| self.drops_attributes(primary)) {
                fixes.require(Fix::replace(binding.attributes, " rec "));
            }
            for (index, &variant) in variants.iter().enumerate() {
                copies.extend(
                    self.copies(variant, index > 0)
                        .into_iter()
                        .map(|copy| (source.functions[*id].span.start, copy)),
                );
            }
        }
        if copies.is_empty() {
            return;
        }
        let context = self.context;
        let name = |variant: VariantId| {
            let id = context.plan.variants[variant].body.function;
            let is_first = members.iter().any(|member| member.1.first() == Some(&variant));
            match &source.functions[id].binding {
                Some(binding) if is_first => self.text.str(binding.name).to_owned(),
                _ => context.variant_name(&source.functions[id].name, variant),
            }
        };
        let names: FxHashMap<_, _> =
            members.iter().flat_map(|member| &member.1).map(|&variant| (variant, name(variant))).collect();
        let tie = self.tie(group, members, |variant| names[&variant].clone());
        let tie_name = tie.is_some().then(|| self.tie_name());
        match tie {
            // Where types choose constructors, a variant must have its function's type from the start.
            Some(tie) if source.groups[group].type_directed => {
                fixes.require(Fix::precede(head.name, Layer::Bindings, tie + " and "))
            }
            tie => copies.extend(tie.map(|tie| (first.span.start, format!(" {tie}").into_bytes()))),
        }
        let (whole, local) = (Span::new(first.span.start, source.groups[group].end), first.parent.is_some());
        // A member's only callers may now be members that are never called.
        if local && source.groups[group].recursive && members.len() > 1 {
            for member in members {
                fixes.require(Fix::after(source.functions[member.0].span, " [@@warning \"-26\"]"));
            }
        }
        if local
            && self.text.lines.line(whole.start) == self.text.lines.line(whole.end)
            && !copies.iter().any(|copy| copy.1.contains(&b'\n'))
        {
            let inline: Vec<u8> = copies.iter().flat_map(|copy| [b" and", &copy.1[..]].concat()).collect();
            return fixes.require(Fix::after(whole, inline));
        }
        let (indentation, newline) = (self.text.indentation(whole.start), self.text.own_lines("\n"));
        let mut lines: Vec<u8> = copies
            .iter()
            .flat_map(|(start, copy)| {
                [&self.text.directive(*start), indentation, b"and", copy, &newline].concat()
            })
            .collect();
        if !local && copies.last().is_some_and(|copy| copy.1.ends_with(b";")) {
            lines.extend([indentation, b";;", &newline].concat());
        }
        // The original may have lost all of its callers, and must not be reported as unused.
        for (id, variants) in members.iter().filter(|member| !local && member.1.len() > 1) {
            let function = &source.functions[*id];
            let from = function.binding.as_ref().map_or(function.span.start, |own| own.attributes.start);
            let attributes = self.text.source.tree.outline.attributes_in(Span::new(from, function.span.end));
            let quiet = if attributes.is_empty() { "" } else { " [@@alert \"-all\"]" };
            let line = format!("let _ = {}{quiet}", names[&variants[0]]);
            lines.extend([indentation, line.as_bytes(), &newline].concat());
        }
        if !local && context.program.units.audience(source.items[first.item].file) == Audience::Everyone {
            let added = members.iter().flat_map(|member| member.1.iter().skip(1)).map(|id| names[id].clone());
            let loops = members.iter().flat_map(|member| &member.1);
            let loops = loops.filter(|&&id| context.plan.variants[id].body.cycle.is_some());
            let all = added.chain(loops.map(|&id| self.loop_name(id))).chain(tie_name);
            let line = publicity::rebinding(&self.text, whole.end, all);
            lines.extend([indentation, line.as_bytes(), &newline].concat());
        }
        let end = if local { whole.end } else { self.text.end_with_comment(whole.end) };
        fixes.require(self.text.insert_after(Span::new(whole.start, end), lines));
    }

    /// The bindings of a variant, each from just after `let` or `and`: its entry if wanted, and its loop.
    pub(super) fn copies(&mut self, variant: VariantId, with_entry: bool) -> Vec<Vec<u8>> {
        let body = &self.context.plan.variants[variant].body;
        let wanted = [(with_entry, false), (body.cycle.is_some(), true)].into_iter().filter(|text| text.0);
        wanted.map(|(_, in_loop)| self.copy(body.function, variant, in_loop)).collect()
    }

    fn copy(&mut self, id: FunctionId, variant: VariantId, in_loop: bool) -> Vec<u8> {
        let function = &self.context.program.source.functions[id];
        let Some(binding) = &function.binding else { return Vec::new() };
        let mut fixes = Fixes::default();
        let parameters = self.text_of(id, Some(variant), in_loop, &mut fixes);
        let head = match &self.context.plan.variants[variant].body.cycle {
            Some(cycle) if in_loop => self.loop_head(variant, cycle),
            _ => self.context.variant_name(&function.name, variant),
        };
        fixes.require(Fix::replace(binding.name, head + &parameters));
        let text = self.apply(function.span, fixes);
        // Its only caller may be a member of the group that is never called.
        let source = &self.context.program.source;
        let group = &source.groups[binding.group];
        let may_be_unused = group.recursive && group.members.len() > 1 && !source.in_library(id);
        let quiet = if may_be_unused { "[@warning \"-26-32\"]" } else { "" };
        let attributes = if self.drops_attributes(variant) {
            Vec::new()
        } else {
            self.text.attributes(binding.attributes)
        };
        [attributes, format!("{quiet} ").into(), text].concat()
    }

    /// The compiler would warn of a `[@tail_mod_cons]` on a loop.
    fn drops_attributes(&self, id: VariantId) -> bool {
        let variant = &self.context.plan.variants[id];
        self.context.program.source.functions[variant.body.function].must_loop && variant.body.cycle.is_some()
    }

    /// An overlap inside a copy is one of the whole file.
    fn apply(&mut self, span: Span, fixes: Fixes) -> Vec<u8> {
        self.text.render(span, &fixes).map(|rendered| rendered.0).unwrap_or_else(|overlap| {
            self.needs.overlap.get_or_insert(overlap);
            Vec::new()
        })
    }

    /// Adds the edits of one text of a function, and returns the parameters that it gains.
    fn function(&mut self, id: FunctionId, variant: Option<VariantId>, fixes: &mut Fixes) -> String {
        self.text_of(id, variant, false, fixes)
    }

    fn text_of(
        &mut self,
        id: FunctionId,
        variant: Option<VariantId>,
        in_loop: bool,
        fixes: &mut Fixes,
    ) -> String {
        let (plan, names) = (self.context.plan, &self.context.names);
        let body = variant.map(|variant| &plan.variants[variant].body);
        let reuses = body.iter().flat_map(|body| &body.reuses).map(|reuse| (reuse.site, reuse)).collect();
        let mut frame = Frame {
            function: id,
            variant: variant.zip(body),
            reuses,
            cells: Vec::new(),
            uses_flags: false,
            uses_spare: false,
            in_loop,
        };
        self.children(id, variant, fixes);
        self.local_functors(id, fixes);
        self.allocations(&mut frame, fixes);
        for &(reference, target) in variant.iter().flat_map(|&variant| &plan.variants[variant].links) {
            self.reference(reference, target, &mut frame, fixes);
        }
        self.cycle(&mut frame, fixes);
        self.name_cells(&frame, fixes);
        let Some(body) = body else { return String::new() };
        self.force(body, &mut frame, fixes);
        if let Some((whole, kept)) = body.choice {
            fixes.require(Output::over(whole).keep(kept));
        }
        let parameters =
            [(body.takes_flags, frame.uses_flags, "flags"), (body.takes_spare, frame.uses_spare, "spare")];
        let parameter = |(_, used, word): (bool, bool, &str)| {
            if used { format!(" {}", names.own(word)) } else { " _".into() }
        };
        parameters.into_iter().filter(|parameter| parameter.0).map(parameter).collect()
    }

    /// A local function has only the variants that this text of its parent names.
    fn children(&mut self, id: FunctionId, variant: Option<VariantId>, fixes: &mut Fixes) {
        let source = &self.context.program.source;
        if source.functions[id].children.is_empty() {
            return;
        }
        let mut named = variant.map(|variant| self.local_variants(variant)).unwrap_or_default();
        let mut groups: BTreeMap<GroupId, Members> = BTreeMap::new();
        let mut lambdas = Vec::new();
        for &child in &source.functions[id].children {
            let variants = named.remove(&child).unwrap_or_default();
            self.local_primaries.extend(variants.first().map(|&primary| (child, primary)));
            match &source.functions[child].binding {
                Some(binding) => groups.entry(binding.group).or_default().push((child, variants)),
                None => lambdas.push((child, variants.first().copied())),
            }
        }
        groups.values().for_each(|members| self.group(members, fixes));
        lambdas.into_iter().for_each(|(child, variant)| _ = self.function(child, variant, fixes));
    }

    /// The variants of nested functions that a variant reaches. One whose name is fixed comes first.
    fn local_variants(&self, root: VariantId) -> FxHashMap<FunctionId, Vec<VariantId>> {
        let (plan, source) = (self.context.plan, &self.context.program.source);
        let mut found: FxHashMap<FunctionId, Vec<VariantId>> = FxHashMap::default();
        let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
        while let Some(variant) = pending.pop() {
            for &(reference, target) in &plan.variants[variant].links {
                let function = plan.variants[target].body.function;
                if !source.is_nested(function, plan.variants[root].body.function) {
                    continue;
                }
                let variants = found.entry(function).or_default();
                if seen.insert(target) {
                    variants.push(target);
                    pending.push(target);
                }
                if !source.is_open(reference) && source.references[reference].style != ReferenceStyle::Lambda
                {
                    variants.sort_by_key(|&variant| variant != target);
                }
            }
        }
        found
    }

    /// The variable that holds a dead cell.
    pub(super) fn donor(&self, donor: Donor, frame: &mut Frame) -> String {
        let Donor::Matched(cell) = donor else {
            frame.uses_spare = true;
            return self.context.names.own("spare");
        };
        let index = frame.cells.iter().position(|&named| named == cell).unwrap_or_else(|| {
            frame.cells.push(cell);
            frame.cells.len() - 1
        });
        self.context.names.own(format_args!("cell{}", index + 1))
    }

    pub(super) fn flags(&mut self, frame: &mut Frame) -> String {
        frame.uses_flags = true;
        self.needs.prelude.need(External::Flags);
        self.context.names.own("flags")
    }

    pub(super) fn flags_test(&mut self, mask: Mask, frame: &mut Frame) -> String {
        format!("({}.has {} {mask:#b})", self.context.names.prelude, self.flags(frame))
    }

    fn name_cells(&self, frame: &Frame, fixes: &mut Fixes) {
        let bytes = self.text.source.bytes;
        for (index, &cell) in frame.cells.iter().enumerate() {
            let name = self.context.names.own(format_args!("cell{}", index + 1));
            for place in &self.context.program.source.cells[cell].places {
                let Span { start, end } = place.span;
                let enclosed =
                    start > 0 && bytes[start as usize - 1] == b'(' && bytes.get(end as usize) == Some(&b')');
                let (before, after) = match place.pun {
                    Some(':') => ("", format!(":({} as {name})", self.text.str(place.span))),
                    Some(_) => ("", format!(" = ({} as {name})", self.text.str(place.span))),
                    None if enclosed => ("", format!(" as {name}")),
                    None => ("(", format!(" as {name})")),
                };
                fixes.require(Fix::wrap(place.span, before, after));
            }
        }
    }

    /// The binding that turns the first cells of a list around, and gives the rest a new meaning.
    fn reversal(&mut self, reversal: Reversal, frame: &mut Frame) -> Option<(Span, String)> {
        let (program, donor) = (self.context.program, frame.reuses.get(&reversal.site)?.donor);
        let site = &program.source.allocs[reversal.site];
        let layout = program.types.constructor(site.constructor).layout?;
        let (rest, onto) =
            (&program.source.variables[reversal.rest], &program.source.variables[reversal.onto].name);
        // The name may be an operator, unless the source has it bare.
        let is_bare = site.operands.iter().any(|operand| self.text.str(operand.span) == &**onto);
        let onto = if is_bare { onto.to_string() } else { format!("( {onto} )") };
        let (module, turn) = (&self.context.names.prelude, self.needs.prelude.reverse_some(layout));
        let cell = self.donor(donor, frame);
        Some((rest.scope?, format!("{0} = {module}.{turn} {cell} {0} {onto}", rest.name)))
    }

    fn force(&mut self, body: &Body, frame: &mut Frame, fixes: &mut Fixes) {
        let (source, module) = (&self.context.program.source, &self.context.names.prelude);
        let forced =
            body.forced.iter().filter(|&&var| body.reversal.is_none_or(|reversal| reversal.rest != var));
        let variables =
            forced.map(|&var| (source.variables[var].name.to_string(), source.variables[var].scope));
        // A loop does not build the tuples that it returns, and so may not name their donors.
        let named: Vec<_> =
            body.forced_cells.iter().copied().filter(|cell| frame.cells.contains(cell)).collect();
        let cells =
            named.into_iter().map(|cell| (self.donor(Donor::Matched(cell), frame), source.cells[cell].scope));
        let mut scopes: BTreeMap<Span, Vec<String>> = BTreeMap::new();
        for (name, scope) in variables.chain(cells) {
            scope.inspect(|&scope| {
                scopes.entry(scope).or_default().push(format!("{name} = {module}.force {name}"))
            });
        }
        if let Some((scope, binding)) = body.reversal.and_then(|reversal| self.reversal(reversal, frame)) {
            scopes.entry(scope).or_default().push(binding);
        }
        for (scope, bindings) in scopes {
            self.needs.prelude.need(External::Force);
            fixes.require(Fix::precede(
                scope,
                Layer::Bindings,
                format!("let {} in ", bindings.join(" and ")),
            ));
        }
    }
}
