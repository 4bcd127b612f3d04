//! Finds recursion under constructors, such as `x :: f r`, whose text can be printed as a loop.
//! Whether its cells can be built before the call is for the plan to say.

use super::expressions::has_plain_cases;
use super::{Bridge, attributes};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{AllocId, Binder, Chain, FunctionId, Operand, ReferenceId, Step, Tail};
use rustc_hash::FxHashMap;

/// The nodes in tail position in `body`. `enters` sees each `let` on the way.
fn tails<'t>(body: Vec<Node<'t>>, mut enters: impl FnMut(Node<'t>)) -> Vec<Node<'t>> {
    let (mut pending, mut tails) = (body, Vec::new());
    while let Some(node) = pending.pop().map(Node::unwrapped) {
        let is_let = |head: Node| head.has_token("let") && !head.has_token("%");
        let branch = |clause| node.child(clause)?.field("expression");
        match node.kind() {
            "refutation_case" => {}
            _ if node.has_token("%") => tails.push(node),
            "let_expression" if node.children().next().is_some_and(is_let) => {
                enters(node);
                pending.extend(node.field("body"));
            }
            "match_expression" if node.has_token("match") && has_plain_cases(node) => {
                pending.extend(arms(node))
            }
            "if_expression" if node.child("else_clause").is_some() => {
                pending.extend(["then_clause", "else_clause"].into_iter().filter_map(branch));
            }
            "sequence_expression" => pending.extend(node.children().last()),
            _ => tails.push(node),
        }
    }
    tails
}

fn arms(node: Node<'_>) -> Vec<Node<'_>> {
    node.children_of("match_case").filter_map(|case| case.field("body")).collect()
}

/// The expression of an operand, without its parentheses.
fn operand_node<'t>(parent: Node<'t>, operand: &Operand) -> Option<Node<'t>> {
    let inner = |node: &Node<'t>| node.children().find(|child| child.span().contains(operand.span));
    std::iter::successors(inner(&parent), inner).find(|node| node.span() == operand.span).map(Node::unwrapped)
}

/// The names of a pattern that is one variable, or a tuple of them.
fn plain_names(pattern: Node<'_>) -> Option<Vec<&str>> {
    let pattern = pattern.unwrapped();
    let parts = if pattern.kind() == "tuple_pattern" { pattern.children().collect() } else { vec![pattern] };
    let name = |part: Node<'_>| matches!(part.kind(), "value_name" | "value_pattern");
    parts.into_iter().map(|part| name(part).then(|| part.text())).collect()
}

fn occurrences(text: &str, name: &str) -> usize {
    let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\''));
    // A name may follow a character literal at once.
    words
        .filter(|word| word.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('\'')))
        .count()
}

impl<'t> Bridge<'t> {
    /// Records the tails and steps of a recursive function, whose body may be the arms of a `function`.
    pub(super) fn find_steps(&mut self, id: FunctionId, body: Node<'t>, by_cases: bool) {
        if attributes::fix_tails(body) {
            return;
        }
        let (finder, mut steps) = (Finder::new(self, id), Vec::new());
        let starts = if by_cases { arms(body) } else { vec![body] };
        let tails = tails(starts, |node| steps.extend(finder.bound_step(node)));
        steps.extend(tails.iter().filter_map(|&tail| finder.operand_step(tail)));
        // With no other way out, the function never returns.
        steps.retain(|step| step.span != body.unwrapped().span());
        // A loop prints a step anew, and has no place for the attributes in it.
        let attributes = |step: &Step| body.tree().outline.attributes_in(step.span);
        steps.retain(|step| attributes(step).iter().all(|attribute| attribute.name.starts_with("reuse.")));
        // The compiler types them in this order, and the first gives the loop its type.
        steps.sort_by_key(|step| step.call.start);
        let function = &mut self.source.functions[id];
        (function.tails, function.steps) = (tails.into_iter().map(Node::span).collect(), steps);
    }
}

struct Finder<'b, 't> {
    bridge: &'b Bridge<'t>,
    sites: FxHashMap<Span, AllocId>,
    /// The function's mentions of any function, by where they start.
    references: FxHashMap<u32, ReferenceId>,
    /// Those that name the function itself, and can take more arguments.
    recursive: Vec<Span>,
}

impl<'b, 't> Finder<'b, 't> {
    fn new(bridge: &'b Bridge<'t>, id: FunctionId) -> Self {
        let (source, function) = (&bridge.source, &bridge.source.functions[id]);
        let references = || function.references.iter().map(|&id| (id, &source.references[id]));
        let recursive = references().filter(|(_, reference)| reference.target == id && reference.extensible);
        Self {
            bridge,
            sites: function.allocs.iter().map(|&site| (source.allocs[site].span, site)).collect(),
            references: references().map(|(id, reference)| (reference.span.start, id)).collect(),
            recursive: recursive.map(|(_, reference)| reference.span).collect(),
        }
    }

    /// The callee, if the node is the function's call of itself.
    fn recursive_call(&self, node: Node<'t>) -> Option<ReferenceId> {
        let name = node.children().next().filter(|_| node.kind() == "application_expression")?.span();
        self.references.get(&name.start).copied().filter(|_| self.recursive.contains(&name))
    }

    fn operand_step(&self, tail: Node<'t>) -> Option<Step> {
        let recurses = |node: Node| self.recursive.iter().any(|&name| node.span().contains(name));
        let (cells, call) = self.cells(tail, recurses).filter(|found| !found.0.is_empty())?;
        let (span, chains) = (tail.span(), vec![Chain { cells, end: 0 }]);
        let tails = vec![Tail { span, tuple: None, chains }];
        Some(Step { span, callee: self.recursive_call(call)?, call: call.span(), binder: None, tails })
    }

    fn bound_step(&self, node: Node<'t>) -> Option<Step> {
        let (definition, body) = (node.children().next()?, node.field("body")?);
        let mut bindings = definition.children();
        let binding =
            bindings.next().filter(|_| bindings.next().is_none() && !definition.has_token("rec"))?;
        let [pattern, call] = binding.children().collect::<Vec<_>>()[..] else { return None };
        let (callee, names) = (self.recursive_call(call)?, plain_names(pattern)?);
        let tails = tails(vec![body], |_| ()).into_iter().map(|tail| self.bound_tail(tail, &names));
        let tails: Vec<_> = tails.collect::<Option<_>>()?;
        let head = Span::new(pattern.span().start, self.bridge.source.references[callee].span.end);
        let binder = Some(Binder { head, body: body.span() });
        let step = Step { span: node.span(), callee, call: call.span(), binder, tails };
        let only_at_ends = names.iter().all(|name| occurrences(body.text(), name) == step.tails.len());
        (only_at_ends && step.cells().next().is_some()).then_some(step)
    }

    /// One chain for each name, which ends in it.
    fn bound_tail(&self, tail: Node<'t>, names: &[&str]) -> Option<Tail> {
        let (tuple, parts) = match names {
            [_] => (None, vec![tail]),
            _ if tail.kind() != "tuple_expression" => return None,
            _ => (Some(*self.sites.get(&tail.span())?), tail.children().map(Node::unwrapped).collect()),
        };
        let chain = |part| {
            let mentions = |node: Node| names.iter().any(|name| occurrences(node.text(), name) > 0);
            let (cells, end) = self.cells(part, mentions)?;
            Some(Chain { cells, end: names.iter().position(|&name| name == end.text())? })
        };
        let chains: Vec<_> = parts.into_iter().map(chain).collect::<Option<_>>()?;
        let complete = (0..names.len()).all(|end| chains.iter().any(|chain| chain.end == end));
        (complete && chains.len() == names.len()).then_some(Tail { span: tail.span(), tuple, chains })
    }

    /// Follows the operands that `lead` on, and gives the cells on the way and what the last holds.
    fn cells(
        &self,
        mut node: Node<'t>,
        leads: impl Fn(Node) -> bool,
    ) -> Option<(Vec<(AllocId, usize)>, Node<'t>)> {
        let mut cells = Vec::new();
        while let Some(&id) = self.sites.get(&node.span()) {
            let site = &self.bridge.source.allocs[id];
            let mut operands = site.operands.iter();
            let (field, inner) = operands.find_map(|operand| {
                operand_node(node, operand).filter(|&inner| leads(inner)).map(|inner| (operand.field, inner))
            })?;
            let plain = site.literal.is_none() && site.base.is_none() && self.holds_own_type(id, field);
            if !plain || !operands.all(|operand| self.can_move(node, operand.span)) {
                return None;
            }
            cells.push((id, field));
            node = inner;
        }
        Some((cells, node))
    }

    /// A hole has the type of its cell, which keeps every constraint that the source puts on types.
    fn holds_own_type(&self, site: AllocId, field: usize) -> bool {
        let constructor = self.bridge.source.allocs[site].constructor;
        self.bridge.types.constructor(constructor).fields[field].ty.is_plainly(constructor.decl)
    }

    /// An operand after a hole is printed before it, so it must be a word that no edit touches.
    /// `__LINE__` would change its value.
    fn can_move(&self, parent: Node<'t>, operand: Span) -> bool {
        let text = parent.tree().text(operand);
        text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte))
            && !text.starts_with("__")
            && !self.sites.contains_key(&operand)
            && !self.references.contains_key(&operand.start)
    }
}
