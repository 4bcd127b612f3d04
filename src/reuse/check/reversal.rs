//! The rule `Unrolled` of alias types: a text that turns several cells around at once does no more than
//! its next rounds would. Memory types prove each of those rounds.

use super::Rule;
use super::memory_types::Checker;
use crate::reuse::core::{Arm, Donor, Expr, Form, Kind, Origin, Pattern, TypeId, Var};
use crate::reuse::plan::Reversal;

impl<'p> Checker<'_, 'p> {
    pub fn check_reversal(&mut self) {
        let Some(reversal) = self.body.and_then(|body| body.reversal) else { return };
        let parameters = self.instance.parameters.iter().map(|parameter| vec![parameter.0]).collect();
        if self.reverses(&self.instance.body, parameters, reversal).is_none() {
            let span = self.texts.program.source.allocs[reversal.site].span;
            self.memory.effects.refuse(Rule::Unrolled, span, span);
        }
    }

    /// `names` are the variables that hold each parameter.
    fn reverses(&self, body: &'p Expr, mut names: Vec<Vec<Var>>, reversal: Reversal) -> Option<()> {
        let position = |names: &[Vec<Var>], var| names.iter().position(|own| own.contains(&var));
        let Form::Match(subject, arms) = &body.form else { return None };
        let list = position(&names, subject.variable()?)?;
        let mut cell_arms = arms.iter().filter(|arm| !matches!(*arm.pattern, Pattern::Constant(_)));
        let Arm { pattern, guard: None, handler: false, body, .. } = cell_arms.next()? else { return None };
        if let Some(name) = pattern.variable() {
            names[list].push(name);
            return self.reverses(body, names, reversal);
        }
        let (Pattern::Cell { fields, cell, .. }, Form::Bind(bindings, _)) = (&**pattern, &body.form) else {
            return None;
        };
        let ([item, rest], [(longer, Expr { form: Form::Alloc(alloc), .. })]) = (&fields[..], &bindings[..])
        else {
            return None;
        };
        let (types, onto) = (self.memory.types, position(&names, reversal.onto)?);
        let constructors = &types.decls[alloc.constructor.decl].constructors;
        let is_list = *types.fields(Kind { ty: alloc.ty, constructor: alloc.constructor.index })
            == [TypeId::IMMEDIATE, alloc.ty]
            && constructors.iter().filter(|constructor| !constructor.fields.is_empty()).count() == 1
            && self.instance.parameters[list].1 == alloc.ty;
        let moves = alloc
            .fields
            .iter()
            .map(|field| field.as_ref()?.variable())
            .eq([Some(item.variable()?), Some(reversal.onto)]);
        let takes = matches!(&self.body?.reuses[..], [reuse]
            if (Some(reuse.site), reuse.site, reuse.when) == (alloc.site, reversal.site, 0) && Some(reuse.donor) == cell.map(Donor::Matched));
        (names[list], names[onto]) = (vec![reversal.rest], vec![*longer]);
        let call = self.own_call(body)?;
        let passes = std::iter::zip(&call.arguments, &names).all(|(var, names)| names.contains(var))
            && call.closures.iter().copied().eq((0..call.closures.len()).map(Origin::Parameter));
        (is_list && moves && takes && passes && list != onto && rest.variable() == Some(reversal.rest))
            .then_some(())
    }
}
