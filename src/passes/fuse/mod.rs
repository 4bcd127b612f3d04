//! Two adjacent passes of `List.map` and `List.filter` as one call of a form that does both.
//!
//! The form interleaves the calls of the two functions. Nothing can tell, since one of them is inert.

use super::Bridge;
use super::typed::{Term, TermForm};
use super::unify::{Shape, Ty};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Arm, FunctionId, Fusion, Label, Primitive, ReferenceId};

/// Where the list stands in the text, which keeps its operands in their order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// `l |> first f |> second g`
    Piped,
    /// `first f l |> second g`
    Headed,
    /// `second g (first f l)`
    Nested,
}

/// The text of two passes.
struct Passes {
    style: Style,
    /// The paths of the first and the second.
    paths: [Span; 2],
    /// What goes, so that one application is left.
    glue: Vec<Span>,
}

/// The spans of the function and the arguments of an application, if they are so many in all.
fn parts<const COUNT: usize>(node: Node) -> Option<[Span; COUNT]> {
    let parts = node.children().filter(|_| node.kind() == "application_expression");
    Vec::from_iter(parts.map(Node::span)).try_into().ok()
}

impl Passes {
    fn of(node: Node) -> Option<Self> {
        let passes = if node.field("operator").is_some() { Self::piped(node) } else { Self::nested(node) }?;
        let outline = &node.tree().outline;
        passes.glue.iter().all(|&glue| outline.attributes_in(glue).is_empty()).then_some(passes)
    }

    fn piped(node: Node) -> Option<Self> {
        let (left, [second, _]) = (node.field("left")?, parts(node.field("right")?)?);
        let (style, first, last) = match parts(left) {
            Some([first, _, list]) => (Style::Headed, first, list),
            None => parts(left.field("right")?).map(|[first, function]| (Style::Piped, first, function))?,
        };
        Some(Self { style, paths: [first, second], glue: vec![Span::new(last.end, second.end)] })
    }

    fn nested(node: Node) -> Option<Self> {
        let ([second, function, outside], argument) = (parts(node)?, node.children().last()?);
        let inner = argument.unwrapped();
        let [first, _, list] = parts(inner).filter(|_| inner.span() != outside)?;
        let glue = vec![Span::new(function.end, first.end), Span::new(list.end, outside.end)];
        Some(Self { style: Style::Nested, paths: [first, second], glue })
    }
}

/// A call of a named function on a function and a list.
struct Pass<'a> {
    reference: ReferenceId,
    ty: Ty,
    function: &'a Term,
    list: &'a Term,
}

impl<'a> Pass<'a> {
    fn of(term: &'a Term) -> Option<Self> {
        let TermForm::Apply(callee, operands) = &term.form else { return None };
        let TermForm::Function(reference, ty) = callee.form else { return None };
        let [(Label::None, Some(function)), (Label::None, Some(list))] = &operands[..] else { return None };
        // The operands change places in the order of evaluation, so the function must be a value.
        let is_value = matches!(function.form, TermForm::Function(..) | TermForm::Var(_) | TermForm::Shared);
        (is_value && !function.traits.expansive).then_some(Self { reference, ty, function, list })
    }
}

/// The function and the list of a term that is a [`Pass`].
fn operands(term: Term) -> [Term; 2] {
    let TermForm::Apply(_, operands) = term.form else { unreachable!("a pass is an application") };
    let mut operands = operands.into_iter().filter_map(|operand| operand.1);
    std::array::from_fn(|_| operands.next().expect("a pass has two operands"))
}

impl<'t> Bridge<'t> {
    /// The compiler types the operands of the fused call in another order, so no name in them may depend on a type.
    pub(super) fn fused_application(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let directed = self.item.directed;
        let term = self.application(node, expected)?;
        let callee = if self.item.directed == directed { self.fuse(node, &term) } else { None };
        let Some((callee, style)) = callee else { return Some(term) };
        let (span, traits) = (term.span, term.traits);
        let [second, inner] = operands(term);
        let [first, list] = operands(inner);
        let operands = style.arrange(first, second, list).map(|operand| (Label::None, Some(operand)));
        Some(Term { form: TermForm::Apply(Box::new(callee), operands.into()), span, traits })
    }

    /// Makes the path that comes first in the text name the form, and gives that as a term.
    fn fuse(&mut self, node: Node<'t>, term: &Term) -> Option<(Term, Style)> {
        let second = Pass::of(term)?;
        let (first, Passes { style, paths, glue }) = (Pass::of(second.list)?, Passes::of(node)?);
        // The second `|>` goes, and may be the only use of an `open`.
        node.field("operator").is_none_or(|pipe| self.is_stdlib_value(pipe.text())).then_some(())?;
        let form = self.fused_form([first.reference, second.reference], paths, style)?;
        let inert =
            [first.function, second.function].into_iter().find_map(|term| self.inert_function(term))?;

        let (kept, gone) = match style {
            Style::Nested => (second.reference, first.reference),
            _ => (first.reference, second.reference),
        };
        let current = self.current();
        let references = &mut self.source.functions[current].references;
        references.remove(references.iter().rposition(|&reference| reference == gone)?);
        let reference = &mut self.source.references[kept];
        (reference.target, reference.fusion) = (form, Some(Box::new(Fusion { glue, inert })));
        let span = reference.span;

        let [(first, list, _), (second, _, result)] = [first.ty, second.ty].map(|ty| {
            let (function, rest) = self.split_arrow(Label::None, ty);
            let (list, result) = self.split_arrow(Label::None, rest);
            (function, list, result)
        });
        let parameters = style.arrange(first, second, list).into_iter();
        let ty = parameters.rfold(result, |result, from| self.unifier.arrow(Label::None, from, result));
        Some((Term::leaf(TermForm::Function(kept, ty), span), style))
    }

    /// The form that `stdlib/list.ml` has for two of its functions, if both paths can give way to it.
    fn fused_form(&self, references: [ReferenceId; 2], paths: [Span; 2], style: Style) -> Option<FunctionId> {
        let source = &self.source;
        let [first, second] = [0, 1].map(|index| {
            let reference = &source.references[references[index]];
            let is_plain =
                reference.span == paths[index] && reference.from_stdlib && reference.fusion.is_none();
            (is_plain && source.is_open(references[index]) && source.in_library(reference.target))
                .then_some(reference.target)
        });
        let (first, second, file) = (first?, second?, source.item_of(first?).file);
        let [first_name, second_name] = [first, second].map(|id| &source.functions[id].name);
        let name = format!("{first_name}_then_{second_name}{}", style.suffix());
        let mut library = source.functions.iter().take_while(|function| source.in_library(function.0));
        let form = library.find(|function| *function.1.name == *name)?.0;
        [second, form].iter().all(|&id| source.item_of(id).file == file).then_some(form)
    }

    fn inert_function(&self, term: &Term) -> Option<ReferenceId> {
        let TermForm::Function(reference, _) = term.form else { return None };
        let definition = self.definitions.get(self.source.references[reference].target)?;
        let is_plain = !definition.recursive && matches!(definition.parameters[..], [(_, Label::None)]);
        (is_plain && self.is_inert(&definition.body)).then_some(reference)
    }

    /// As the plan has it for the core, but with no calls.
    fn is_inert(&self, term: &Term) -> bool {
        let (types, all) = (&self.types, |terms: &[Term]| terms.iter().all(|term| self.is_inert(term)));
        match &term.form {
            TermForm::Constant(_) | TermForm::Shared | TermForm::Var(_) => true,
            TermForm::Primitive(Primitive::Compute, operands) => all(operands),
            TermForm::Order(ty, operands) => self.is_plain_scalar(*ty) && all(operands),
            TermForm::Field(record, constructor, index) => {
                !types.constructor(*constructor).fields[*index].mutable && self.is_inert(record)
            }
            TermForm::Alloc(alloc) => {
                alloc.copies_no_state(types)
                    && alloc.base.iter().chain(alloc.fields.iter().flatten()).all(|term| self.is_inert(term))
            }
            TermForm::Match(scrutinee, arms) => {
                let parts = arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
                Arm::choose_inertly(arms, types)
                    && parts.chain([&**scrutinee]).all(|term| self.is_inert(term))
            }
            _ => false,
        }
    }

    fn is_plain_scalar(&self, ty: Ty) -> bool {
        let known = &self.predefined;
        let scalars = [known.int, known.char, known.bool, known.float, known.string];
        matches!(self.unifier.shape(ty), Shape::Data(decl, _) if scalars.contains(decl))
    }
}

impl Style {
    /// In the order of the form's parameters.
    fn arrange<T>(self, first: T, second: T, list: T) -> [T; 3] {
        match self {
            Self::Piped => [first, second, list],
            Self::Headed => [first, list, second],
            Self::Nested => [second, first, list],
        }
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Piped => "",
            Self::Headed => "_headed",
            Self::Nested => "_nested",
        }
    }
}
