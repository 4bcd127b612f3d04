//! The rule `Place`: a mutable place whose update writes its tree is the only holder of that tree.
//!
//! | Holds when | Or else |
//! |---|---|
//! | Every update runs a form, whose result has only its argument's nodes and mutable ones. | Static data is written. |
//! | A read goes only to primitives that look at it, and to calls that neither keep nor return it. | An old version is kept. |
//! | Nothing in the call, the `printf` or the `let` of a read leads to another update. | A tree changes under an iteration. |
//! | No closure that is given to unknown code leads to an update. | Another party sees one half done. |
//! | In a program that may be interrupted, no handler stands around a call that leads to an update. | The handler does. |

use super::effects::Act;
use super::function_type::FunctionType;
use super::locations::Loc;
use super::texts::Texts;
use super::{Refusal, Rule, slots};
use crate::reuse::core::{Call, Expr, Form, Instance, Owner, Primitive, Var};
use std::collections::BTreeSet;

/// One place, in the texts that will be printed.
pub struct Place<'c, 'p> {
    pub texts: &'c Texts<'p>,
    pub owner: &'p Owner,
    /// The type of a node, which is inferred when it is asked for.
    pub type_of: &'c mut dyn FnMut(usize) -> FunctionType,
    pub callers: &'c [Vec<usize>],
}

impl<'p> Place<'_, 'p> {
    /// `nodes` are those that may read or update it. If anything is wrong, all of its updates are refused.
    pub fn refusals(mut self, nodes: &[usize]) -> Vec<(usize, Refusal)> {
        let mut updates = Vec::new();
        for &node in nodes {
            let calls = Self::calls(&self.instance(node).body).into_iter();
            updates.extend(calls.filter(|call| self.is_update(node, call.1)).map(|call| (node, call)));
        }
        let callees = Vec::from_iter(updates.iter().filter_map(|(node, call)| self.callee(*node, call.1)));
        let types = Vec::from_iter(callees.iter().map(|&callee| (self.type_of)(callee)));
        if !types.iter().any(|ty| ty.parameters.iter().any(|&acts| Act::Write.is_in(acts))) {
            return Vec::new();
        }
        let is_own = |(&callee, ty): (&usize, &FunctionType)| {
            let mut tree = ty.result.iter().filter(|slot| slot.kind.ty == self.instance(callee).result);
            tree.all(|slot| !slot.older.contains(&Loc::FOREIGN) && slot.literal.is_none())
        };
        let updates_in = Vec::from_iter(updates.iter().map(|update| update.0));
        let updaters = self.leading_to(updates_in.iter().copied());
        let source = &self.texts.program.source;
        let is_released = |&node: &usize| {
            self.texts.nodes[node].exposed && source.functions[self.instance(node).function].parent.is_some()
        };
        let holds = callees.iter().zip(&types).all(is_own)
            && !updaters.iter().any(is_released)
            && !(self.owner.may_be_interrupted && self.is_handled(&updaters, &updates_in))
            && nodes.iter().all(|&node| self.lends_briefly(node, &updaters));
        let refusal = |(node, (expr, _)): (usize, (&Expr, _))| {
            (node, Refusal { span: expr.span, rule: Rule::Place, because: expr.span })
        };
        updates.into_iter().filter(|_| !holds).map(refusal).collect()
    }

    fn instance(&self, node: usize) -> &'p Instance {
        &self.texts.program.instances[self.texts.nodes[node].text.instance]
    }

    fn callee(&self, node: usize, call: &Call) -> Option<usize> {
        self.texts.callee(&self.texts.nodes[node].text, call)
    }

    fn is_update(&self, node: usize, call: &Call) -> bool {
        self.instance(node).reference(call.callee).is_some_and(|id| self.owner.updates.contains(&id))
    }

    fn calls(expr: &'p Expr) -> Vec<(&'p Expr, &'p Call)> {
        let mut calls = Vec::new();
        expr.walk(&mut |part| {
            calls.extend(if let Form::Call(call) = &part.form { Some((part, &**call)) } else { None })
        });
        calls
    }

    fn leading_to(&self, start: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(start));
        while let Some(node) = pending.pop() {
            let makes_its_own = Some(self.instance(node).function) == self.owner.home
                && self.instance(node).closures.is_empty();
            if !makes_its_own && found.insert(node) {
                pending.extend(&self.callers[node]);
            }
        }
        found
    }

    /// Whether a handler may get what an update raises. `direct` are the nodes that have one in their own text.
    fn is_handled(&self, updaters: &BTreeSet<usize>, direct: &[usize]) -> bool {
        updaters.iter().flat_map(|&node| &self.callers[node]).chain(direct).any(|&node| {
            let mut calls = Vec::new();
            self.instance(node).body.walk(&mut |expr| match &expr.form {
                Form::Match(value, arms) if arms.iter().any(|arm| arm.handler) => {
                    calls.extend(Self::calls(value))
                }
                _ => {}
            });
            calls.into_iter().any(|(_, call)| {
                self.is_update(node, call)
                    || self.callee(node, call).is_none_or(|callee| updaters.contains(&callee))
            })
        })
    }

    fn lends_briefly(&mut self, node: usize, updaters: &BTreeSet<usize>) -> bool {
        let (instance, owner) = (self.instance(node), self.owner);
        let file = self.texts.program.source.item_of(instance.function).file;
        let is_read = |expr: &Expr| owner.reads.contains(&(file, expr.span));
        let lent = owner.borrowers.iter().filter(|borrower| borrower.0 == instance.function);
        let mut loans = Vec::from_iter(lent.map(|borrower| {
            (&instance.body, vec![instance.parameters[instance.parameters.len() - borrower.1].0])
        }));
        let mut is_loose = false;
        instance.body.walk(&mut |expr| {
            loans.extend(owner.printings.contains(&(file, expr.span)).then(|| (expr, Vec::new())));
            let mut reads = 0;
            expr.each_part(&mut |part| reads += usize::from(is_read(part)));
            match &expr.form {
                _ if reads == 0 => {}
                Form::Bind(bindings, body) if !is_read(body) => loans
                    .push((expr, bindings.iter().filter(|own| is_read(&own.1)).map(|own| own.0).collect())),
                Form::Match(value, arms) if reads == 1 && is_read(value) => {
                    loans.push((expr, arms.iter().filter_map(|arm| arm.pattern.variable()).collect()))
                }
                _ if only_looks(expr) => loans.push((expr, Vec::new())),
                _ => is_loose = true,
            }
        });
        !is_loose && loans.into_iter().all(|(scope, vars)| self.is_brief(node, scope, vars, updaters))
    }

    /// Whether `vars`, which hold the tree, are only looked at in `scope`, and it is not updated there.
    fn is_brief(
        &mut self,
        node: usize,
        scope: &'p Expr,
        mut vars: Vec<Var>,
        updaters: &BTreeSet<usize>,
    ) -> bool {
        let mut is_loose = false;
        scope.walk(&mut |expr| {
            let (mut named, holds) =
                (0, |part: &Expr| part.variable().is_some_and(|var| vars.contains(&var)));
            expr.each_part(&mut |part| named += usize::from(holds(part)));
            match &expr.form {
                Form::Match(value, arms) if named == 1 && holds(value) => {
                    vars.extend(arms.iter().filter_map(|arm| arm.pattern.variable()))
                }
                _ => is_loose |= named > 0 && !only_looks(expr),
            }
        });
        let own = if let Form::Bind(_, body) = &scope.form { Some(body.span) } else { None };
        let is_harmless = |(expr, call): (&Expr, &Call)| match self
            .callee(node, call)
            .filter(|callee| !updaters.contains(callee))
        {
            Some(_) if self.is_update(node, call) => {
                own == Some(expr.span) && vars.len() == 1 && call.arguments.last() == vars.last()
            }
            Some(callee) => (0..call.arguments.len())
                .all(|index| !vars.contains(&call.arguments[index]) || self.returns_loan(callee, index)),
            None => false,
        };
        !is_loose && Self::calls(scope).into_iter().all(is_harmless)
    }

    /// Whether no node of a tree outlives the call that gets it as this parameter.
    fn returns_loan(&mut self, callee: usize, index: usize) -> bool {
        let (parameters, ty) = (&self.instance(callee).parameters, (self.type_of)(callee));
        let kinds = |parameters: &[(Var, _)]| {
            slots::kinds(&self.texts.program.types, parameters.iter().map(|own| own.1))
        };
        let own = kinds(&parameters[index..=index]).into_iter().zip(kinds(&parameters[..index]).len()..);
        own.filter(|slot| slot.0.ty == parameters[index].1).all(|(_, slot)| {
            !Act::Keep.is_in(ty.parameters[slot])
                && ty.result.iter().all(|result| !result.older.contains(&Loc::parameter(slot)))
        })
    }
}

fn only_looks(expr: &Expr) -> bool {
    matches!(
        expr.form,
        Form::Primitive(Primitive::Read | Primitive::Make | Primitive::Compute | Primitive::Compare, _)
    )
}
