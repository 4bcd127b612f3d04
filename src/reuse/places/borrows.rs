//! Whether each read of a place is only looked at, and is over before the next update.
//!
//! A read lasts as long as the call or the `let` that it stands in: in `S.iter note !seen`, `note` may not update `seen`.

use crate::front::syntax::Span;
use crate::reuse::core::{
    Call, Expr, FileId, Form, Instance, InstanceId, Owner, Pattern, Primitive, Program, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Borrows<'p> {
    program: &'p Program,
    place: &'p Owner,
    /// The instances during which the place may be updated.
    updaters: FxHashSet<InstanceId>,
    /// The parameters that are taken to be only looked at. If one is not, the whole place is given up.
    lent: FxHashSet<(InstanceId, usize)>,
    seen: FxHashSet<(FileId, Span)>,
}

/// The walk of one instance.
struct Walk<'b, 'p> {
    all: &'b mut Borrows<'p>,
    instance: &'p Instance,
    /// The variables that hold the tree or a part of it, and whether each may still be used.
    trees: FxHashMap<Var, bool>,
    /// How many reads are going on.
    open: usize,
}

impl<'p> Borrows<'p> {
    pub fn new(program: &'p Program, place: &'p Owner, updaters: FxHashSet<InstanceId>) -> Self {
        Self { program, place, updaters, lent: FxHashSet::default(), seen: FxHashSet::default() }
    }

    pub fn are_brief_in(&mut self, id: InstanceId) -> bool {
        let instance = &self.program.instances[id];
        Walk { all: self, instance, trees: FxHashMap::default(), open: 0 }.expr(&instance.body)
    }

    /// Whether an instance only looks at its parameter that is `last` from the end, and updates nothing meanwhile.
    pub fn is_brief_loan(&mut self, id: InstanceId, last: usize) -> bool {
        let instance = &self.program.instances[id];
        let Some(&(var, _)) = instance.parameters.iter().nth_back(last - 1) else { return false };
        !self.lent.insert((id, last))
            || Walk { all: self, instance, trees: FxHashMap::from_iter([(var, true)]), open: 1 }
                .expr(&instance.body)
    }

    /// Whether an update may be given the tree. Nodes are told apart by their type, and those in an item are shared.
    fn may_take(&self, update: InstanceId) -> bool {
        !self.updaters.contains(&update)
            && !self.program.types.is_among_its_items(self.program.instances[update].result)
    }

    pub fn has_seen_every_read(&self) -> bool {
        self.seen.len() == self.place.reads.len() + self.place.printings.len()
    }
}

impl<'p> Walk<'_, 'p> {
    /// Whether an expression lets no tree go anywhere, as its own value either.
    fn expr(&mut self, expr: &'p Expr) -> bool {
        let text = self.text(expr);
        let is_printing = self.all.place.printings.contains(&text);
        self.all.seen.extend(is_printing.then_some(text));
        self.open += usize::from(is_printing);
        let holds = self.form(expr);
        self.open -= usize::from(is_printing);
        holds
    }

    fn form(&mut self, expr: &'p Expr) -> bool {
        match &expr.form {
            _ if self.is_tree(expr) => false,
            Form::Var(var) => !self.trees.contains_key(var),
            // A `ref` that is followed as a variable is no place.
            Form::Deref(_) => !self.all.place.reads.contains(&self.text(expr)),
            Form::Call(call) => self.call(call),
            Form::Primitive(
                Primitive::Read | Primitive::Make | Primitive::Compute | Primitive::Compare,
                operands,
            ) => {
                let (trees, others): (Vec<_>, Vec<_>) =
                    operands.iter().partition(|operand| self.is_tree(operand));
                self.lending(&trees, Vec::new(), |walk| others.iter().all(|other| walk.expr(other)))
            }
            Form::Bind(bindings, body) => {
                let (trees, others): (Vec<_>, Vec<_>) =
                    bindings.iter().partition(|binding| self.is_tree(&binding.1));
                let (vars, trees): (_, Vec<_>) = trees.into_iter().map(|(var, tree)| (*var, tree)).unzip();
                let update = if let Form::Call(call) = &body.form {
                    Some(call).filter(|call| self.is_update(call))
                } else {
                    None
                };
                // An update may take the one read that is its own.
                let is_alone = self.open == 0 && trees.len() == 1;
                self.lending(&trees, vars, |walk| {
                    others.iter().all(|other| walk.expr(&other.1))
                        && match update {
                            Some(call) => is_alone && walk.all.may_take(call.target),
                            None => walk.expr(body),
                        }
                })
            }
            Form::Match(scrutinee, arms) if self.is_tree(scrutinee) => {
                let mut vars = Vec::new();
                let mut parts = arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
                arms.iter().filter(|arm| !arm.handler).all(|arm| self.subtrees(&arm.pattern, &mut vars))
                    && self.lending(&[scrutinee], vars, |walk| parts.all(|part| walk.expr(part)))
            }
            _ => self.parts(expr),
        }
    }

    fn parts(&mut self, expr: &'p Expr) -> bool {
        let mut holds = true;
        expr.each_part(&mut |part| holds = holds && self.expr(part));
        holds
    }

    /// Walks on while some `trees` are in use, as these variables.
    fn lending(&mut self, trees: &[&'p Expr], vars: Vec<Var>, rest: impl FnOnce(&mut Self) -> bool) -> bool {
        self.open += trees.len();
        self.trees.extend(vars.iter().map(|&var| (var, true)));
        let holds = trees.iter().all(|tree| self.parts(tree)) && rest(self);
        self.trees.extend(vars.iter().map(|&var| (var, false)));
        self.open -= trees.len();
        holds
    }

    fn text(&self, expr: &Expr) -> (FileId, Span) {
        (self.all.program.source.item_of(self.instance.function).file, expr.span)
    }

    /// A variable that holds it, or a read.
    fn is_tree(&mut self, expr: &Expr) -> bool {
        let text = self.text(expr);
        let is_read = match &expr.form {
            Form::Var(var) => return self.trees.get(var) == Some(&true),
            Form::Field(..) => true,
            Form::Primitive(Primitive::Keep, operands) => {
                operands.iter().all(|operand| operand.span != expr.span)
            }
            _ => false,
        };
        let is_read = is_read && self.all.place.reads.contains(&text);
        self.all.seen.extend(is_read.then_some(text));
        is_read
    }

    fn is_update(&self, call: &Call) -> bool {
        self.instance.reference(call.callee).is_some_and(|id| self.all.place.updates.contains(&id))
    }

    fn call(&mut self, call: &Call) -> bool {
        let is_undisturbed =
            !self.is_update(call) && (self.open == 0 || !self.all.updaters.contains(&call.target));
        is_undisturbed
            && call.arguments.iter().rev().zip(1..).all(|(var, last)| {
                self.trees
                    .get(var)
                    .copied()
                    .is_none_or(|is_live| is_live && self.all.is_brief_loan(call.target, last))
            })
    }

    /// Adds the variables that a pattern binds to the tree or its subtrees. The items are not the place's.
    fn subtrees(&self, pattern: &Pattern, vars: &mut Vec<Var>) -> bool {
        match pattern {
            Pattern::Any | Pattern::Constant(_) => true,
            Pattern::Bind { var, inner, .. } => {
                vars.push(*var);
                self.subtrees(inner, vars)
            }
            Pattern::Cell { constructor, fields, .. } => {
                let declared = &self.all.program.types.constructor(*constructor).fields;
                let mut own =
                    fields.iter().zip(declared).filter(|field| field.1.ty.is_plainly(constructor.decl));
                own.all(|field| self.subtrees(field.0, vars))
            }
            Pattern::Or(_) | Pattern::Opaque(_) => false,
        }
    }
}
