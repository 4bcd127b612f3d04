//! Finds recursion under a constructor, such as `x :: f r`, which could run as a loop.

use super::Bridge;
use super::expressions::has_plain_cases;
use super::typed::{Term, TermForm};
use crate::ir::{Hole, Operand, Pattern, Primitive};
use crate::syntax::{Node, Span};

/// The expressions in tail position in a function's body, or in the arms of its `function`.
/// There are none if an attribute insists that one of them stays a tail call.
pub fn tails(body: Node, by_cases: bool) -> Vec<Span> {
    if body.tree().outline.has_attribute(body.span(), "tailcall") {
        return Vec::new();
    }
    fn arms(node: Node<'_>) -> Vec<Node<'_>> {
        node.children_of("match_case").filter_map(|case| case.field("body")).collect()
    }
    let mut pending = if by_cases { arms(body) } else { vec![body] };
    let mut tails = Vec::new();
    while let Some(node) = pending.pop().map(Node::unwrapped) {
        let is_let = |head: Node| head.has_token("let") && !head.has_token("%");
        let branch = |clause| node.child(clause)?.field("expression");
        match node.kind() {
            "refutation_case" => {}
            _ if node.has_token("%") => tails.push(node.span()),
            "let_expression" if node.children().next().is_some_and(is_let) => {
                pending.extend(node.field("body"))
            }
            "match_expression" if node.has_token("match") && has_plain_cases(node) => {
                pending.extend(arms(node))
            }
            "if_expression" if node.child("else_clause").is_some() => {
                pending.extend(["then_clause", "else_clause"].into_iter().filter_map(branch));
            }
            "sequence_expression" => pending.extend(node.children().last()),
            _ => tails.push(node.span()),
        }
    }
    tails
}

impl<'t> Bridge<'t> {
    /// The operands after the call must be single words, since their text has to move.
    pub(super) fn hole(&self, node: Node<'t>, operands: &[Operand], terms: &[Term]) -> Option<Hole> {
        let index = terms.iter().position(|term| matches!(term.form, TermForm::Apply(..)))?;
        let TermForm::Apply(callee, _) = &terms[index].form else { return None };
        let TermForm::Function(callee, _) = callee.form else { return None };
        let (reference, call) = (&self.source.references[callee], terms[index].span);
        let is_word = |operand: &Operand| {
            node.tree().text(operand.span).bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        let positional = node.kind() == "cons_expression"
            || node
                .field("argument")
                .is_some_and(|argument| argument.unwrapped().kind() != "record_expression");
        let plain_call =
            reference.target == self.current() && reference.extensible && reference.span.start == call.start;
        let movable = operands[index + 1..].iter().all(is_word)
            && terms[index + 1..]
                .iter()
                .all(|term| matches!(term.form, TermForm::Var(_) | TermForm::Constant(_) | TermForm::Shared));
        // Nothing but parentheses may stand around the call, since that text is replaced.
        let bare = || {
            node.descendants()
                .any(|part| part.span() == operands[index].span && part.unwrapped().span() == call)
        };
        (positional
            && plain_call
            && movable
            && terms[..index].iter().all(|term| self.is_inert(term))
            && bare())
        .then_some(Hole { field: operands[index].field, call, callee })
    }

    /// Whether a term has no effect, never raises, always ends, and reads nothing mutable.
    fn is_inert(&self, term: &Term) -> bool {
        match &term.form {
            TermForm::Constant(_) | TermForm::Shared | TermForm::Var(_) => true,
            TermForm::Primitive(Primitive::Compute, operands) => {
                operands.iter().all(|operand| self.is_inert(operand))
            }
            TermForm::Alloc(alloc) => {
                let copies_state =
                    alloc.base.is_some() && self.types.constructor(alloc.constructor).layout.is_none();
                !copies_state
                    && alloc
                        .base
                        .iter()
                        .chain(alloc.fields.iter().flatten())
                        .all(|operand| self.is_inert(operand))
            }
            TermForm::Field(record, constructor, index) => {
                !self.types.constructor(*constructor).fields[*index].mutable && self.is_inert(record)
            }
            TermForm::Match(condition, arms) => {
                let total = arms.iter().all(|arm| {
                    matches!(*arm.pattern, Pattern::Any) && arm.guard.is_none() && self.is_inert(&arm.body)
                });
                total && self.is_inert(condition)
            }
            _ => false,
        }
    }
}
