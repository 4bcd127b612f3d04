//! Finds recursion under constructors, such as `x :: f r`, whose text can be printed as a loop.
//! Whether its cells can be built before the call is for the plan to say.

use crate::front::TypedItem;
use crate::front::decls::Decls;
use crate::front::syntax::Span;
use crate::front::tree::{Body, Definition, ExprId, ExprKind, Lambda, LocalId, PatternId, PatternKind};
use crate::front::typing::Choice;
use crate::reuse::core::{AllocId, Binder, FunctionId, ReferenceId, SourceMap, Step, Tail};
use rustc_hash::FxHashMap;

/// Looks at one recursive function, once it is lowered.
pub struct Finder<'f> {
    pub item: TypedItem<'f>,
    pub source: &'f SourceMap,
    pub decls: &'f Decls,
    pub function: FunctionId,
    /// With the expression of each operand.
    pub sites: &'f FxHashMap<ExprId, (AllocId, Vec<ExprId>)>,
    pub references: &'f FxHashMap<ExprId, ReferenceId>,
}

impl Finder<'_> {
    /// The expressions whose value the function returns, and its steps.
    pub fn find(&self, lambda: &Lambda) -> (Vec<Span>, Vec<Step>) {
        let outline = &self.item.tree.outline;
        let (starts, body) = match &lambda.body {
            Body::Expr(body) => (vec![*body], self.span(*body)),
            Body::Cases(node, cases) => {
                (cases.iter().map(|case| case.body).collect(), self.item.tree.node(*node).span())
            }
        };
        // The compiler checks that some call is a tail call, which in a loop it may not be.
        if ["tailcall", "local"].iter().any(|name| outline.has_attribute(body, name)) {
            return Default::default();
        }
        let mut steps = Vec::new();
        let tails =
            self.tails(starts, |id, definition, body| steps.extend(self.bound_step(id, definition, body)));
        if tails.iter().any(|&tail| self.may_lose_its_line(tail)) {
            return Default::default();
        }
        steps.extend(tails.iter().filter_map(|&tail| self.operand_step(tail)));
        // With no other way out, the function never returns.
        steps.retain(|step| step.span != body);
        // A loop prints a step anew, and has no place for the attributes in it.
        steps.retain(|step| {
            outline.attributes_in(step.span).iter().all(|attribute| attribute.name.starts_with("reuse."))
        });
        // The compiler types them in this order, and the first gives the loop its type.
        steps.sort_by_key(|step| step.call.start);
        (tails.into_iter().map(|tail| self.span(tail)).collect(), steps)
    }

    pub(super) fn span(&self, id: ExprId) -> Span {
        self.item.node(id).span()
    }

    /// The compiler places `begin assert false end` at the `begin`, and a loop puts new parentheses inside that.
    fn may_lose_its_line(&self, id: ExprId) -> bool {
        let (node, kind) = (self.item.node(id), &self.item.code.exprs[id].kind);
        let has_no_line = match kind {
            ExprKind::Name(_) => !node.split_path().1.text().starts_with("__"),
            ExprKind::Construct(..)
            | ExprKind::Cons(..)
            | ExprKind::List(..)
            | ExprKind::Tuple(_)
            | ExprKind::Record(..) => true,
            ExprKind::Apply(_) | ExprKind::Pipe(_) | ExprKind::Literal(_) | ExprKind::Field(..) => {
                !node.text().contains("__")
            }
            _ => false,
        };
        !has_no_line
            && self.item.tree.text(Span::new(self.item.span(id).start, node.span().start)).contains('\n')
    }

    /// The expressions in tail position. `enters` sees each `let` on the way, with its body.
    fn tails(
        &self,
        mut pending: Vec<ExprId>,
        mut enters: impl FnMut(ExprId, &Definition, ExprId),
    ) -> Vec<ExprId> {
        let mut tails = Vec::new();
        while let Some(id) = pending.pop() {
            match &self.item.code.exprs[id].kind {
                _ if matches!(self.item.typing.exprs[id].choice, Choice::Opaque) => tails.push(id),
                ExprKind::Unreachable if self.item.node(id).kind() == "refutation_case" => {}
                ExprKind::Let(definition, body) => {
                    enters(id, definition, *body);
                    pending.push(*body);
                }
                ExprKind::Declare(head, body)
                    if self.item.tree.node(head.node).kind() == "value_definition" =>
                {
                    pending.push(*body)
                }
                ExprKind::Match(_, cases) => pending.extend(cases.iter().map(|case| case.body)),
                ExprKind::If(..) if let Some((dead, live)) = self.item.dead_branch(id) => {
                    tails.push(dead);
                    pending.push(live);
                }
                ExprKind::If(_, then, Some(otherwise)) => pending.extend([then, otherwise]),
                ExprKind::Sequence(parts) => pending.extend(parts.last()),
                _ => tails.push(id),
            }
        }
        tails
    }

    /// Of a name that means the function itself, and can take more arguments.
    fn own_reference(&self, name: ExprId) -> Option<ReferenceId> {
        self.references.get(&name).copied().filter(|&id| {
            let reference = &self.source.references[id];
            (reference.function, reference.target) == (self.function, self.function) && reference.extensible
        })
    }

    fn recursive_call(&self, id: ExprId) -> Option<ReferenceId> {
        let ExprKind::Apply(application) = &self.item.code.exprs[id].kind else { return None };
        self.own_reference(application.callee)
            .filter(|_| self.item.node(id).kind() == "application_expression")
    }

    fn operand_step(&self, tail: ExprId) -> Option<Step> {
        let recurses = |id| self.item.code.within(id).any(|part| self.own_reference(part).is_some());
        let (cells, call) = self.cells(tail, recurses).filter(|found| !found.0.is_empty())?;
        let (span, callee) = (self.span(tail), self.recursive_call(call)?);
        let is_simple = cells.iter().all(|cell| self.is_simple(cell));
        let reads_late = self.item.code.within(cells[0].lead()).any(|part| self.reads_field(part));
        let hoisting = (!is_simple || reads_late).then(|| self.hoisting(&cells, call)).flatten();
        (is_simple || hoisting.is_some()).then_some(())?;
        let tails = vec![Tail { span, tuple: None, chains: vec![self.chain(&cells, 0)] }];
        Some(Step { span, callee, call: self.span(call), binder: None, hoisting, tails })
    }

    fn bound_step(&self, id: ExprId, definition: &Definition, body: ExprId) -> Option<Step> {
        let ([binding], []) = (&definition.values[..], &definition.functions[..]) else { return None };
        let (code, written) = (self.item.code, self.item.tree.node(binding.node));
        let [pattern, call] = Vec::from_iter(written.children())[..] else { return None };
        let callee =
            self.recursive_call(binding.value).filter(|_| call.span() == self.span(binding.value))?;
        let names = self.plain_names(binding.pattern)?;
        let tails =
            self.tails(vec![body], |_, _, _| ()).into_iter().map(|tail| self.bound_tail(tail, &names));
        let tails: Vec<_> = tails.collect::<Option<_>>()?;
        let head = Span::new(pattern.span().start, self.source.references[callee].span.end);
        let binder = Some(Binder { head, body: self.item.span(body) });
        let step = Step { span: self.span(id), callee, call: call.span(), binder, hoisting: None, tails };
        let uses = |name| {
            code.within(body).flat_map(|part| code.named_by(part)).filter(|&other| other == name).count()
        };
        (names.iter().all(|name| uses(name) == step.tails.len()) && step.cells().next().is_some())
            .then_some(step)
    }

    /// Those of a pattern that is one variable, or a tuple of them.
    fn plain_names(&self, id: PatternId) -> Option<Vec<LocalId>> {
        let patterns = &self.item.code.patterns;
        let parts = if let PatternKind::Tuple(parts) = &patterns[id].kind { parts } else { &[id][..] };
        parts
            .iter()
            .map(
                |&part| {
                    if let PatternKind::Variable(local) = patterns[part].kind { Some(local) } else { None }
                },
            )
            .collect()
    }

    /// One chain for each name, which ends in it.
    fn bound_tail(&self, tail: ExprId, names: &[LocalId]) -> Option<Tail> {
        let code = self.item.code;
        let (tuple, parts) = match (names, &code.exprs[tail].kind) {
            ([_], _) => (None, &[tail][..]),
            (_, ExprKind::Tuple(parts)) => (Some(self.sites.get(&tail)?.0), &parts[..]),
            _ => return None,
        };
        let chain = |&part| {
            let mentions =
                |id| code.within(id).flat_map(|part| code.named_by(part)).any(|name| names.contains(name));
            let (cells, end) = self.cells(part, mentions)?;
            let end = names.iter().position(|&name| Some(name) == code.local(end))?;
            cells.iter().all(|cell| self.is_simple(cell)).then(|| self.chain(&cells, end))
        };
        let chains: Vec<_> = parts.iter().map(chain).collect::<Option<_>>()?;
        let complete = (0..names.len()).all(|end| chains.iter().any(|chain| chain.end == end));
        (complete && chains.len() == names.len()).then_some(Tail { span: self.span(tail), tuple, chains })
    }
}
