//! `let`, as an item or in an expression, and generalisation.

use super::inferrer::Inferrer;
use crate::front::decls::Label;
use crate::front::tree::{Binding, Definition, ExprId, Lambda, PatternId, Root, Step};
use crate::front::types::Ty;
use crate::front::typing::{LocalType, Traits, Typing};

impl Inferrer<'_> {
    /// `None` for an item that can't be typed.
    pub fn item(mut self) -> Option<Typing> {
        match &self.item.root {
            Root::Definition(definition) => _ = self.definition(definition),
            Root::Expression(id) => {
                self.unifier.enter();
                self.inferred(*id);
            }
            Root::Opaque(_) => return None,
        }
        (!self.unifier.clashed).then(|| self.typing.compacted(&self.unifier))
    }

    /// Gives what counts of the values that it binds.
    pub(super) fn definition(&mut self, definition: &Definition) -> Traits {
        self.functions(definition);
        definition
            .values
            .iter()
            .fold(Traits::default(), |all, binding| all.with(self.value(binding).consumed()))
    }

    fn functions(&mut self, Definition { functions, is_recursive, .. }: &Definition) {
        let (directed, mut types) = (self.counts.directed, Vec::new());
        for &(local, id) in functions {
            let lambda = &self.code.lambdas[id];
            self.note_directed(*is_recursive && hides_labels(lambda), false);
            let scheme = self.declared_scheme(lambda);
            self.unifier.enter();
            let ty = self.approximate(lambda);
            self.unifier.leave();
            self.typing.locals.insert(local, LocalType { ty: scheme.unwrap_or(ty), polymorphic: true });
            self.unfinished.insert(local, lambda.arity());
            types.push(ty);
        }
        self.unifier.enter();
        functions.iter().zip(&types).for_each(|(&(_, id), &ty)| self.lambda(id, ty, *is_recursive));
        self.unifier.leave();
        for (&(local, id), ty) in functions.iter().zip(types) {
            self.typing.lambdas[id].is_directed = self.counts.directed != directed;
            self.unfinished.remove(&local);
            self.unifier.generalise(ty);
        }
    }

    /// The scheme of `'a. t` or `type a. t`, which recursive calls use too.
    fn declared_scheme(&mut self, lambda: &Lambda) -> Option<Ty> {
        let Step::Annotation(annotation) = lambda.head.first()? else { return None };
        let quantifier = annotation.quantifier?;
        self.unifier.enter();
        let ty = self.annotation(annotation);
        if quantifier.has_wildcard {
            self.unifier.taint(ty);
        }
        self.unifier.leave();
        self.unifier.generalise(ty);
        Some(ty)
    }

    fn value(&mut self, binding: &Binding) -> Traits {
        self.unifier.enter();
        let types =
            self.tree.node(binding.node).children().filter(|part| matches!(part.role(), "type" | "coercion"));
        types.filter(|_| binding.is_coerced).for_each(|ty| self.taint_named_variables(ty.id()));
        let ty = match &binding.annotation {
            Some(annotation) => self.annotation(annotation),
            None => self.unifier.fresh(),
        };
        self.pattern(binding.pattern, ty);
        let traits = match binding.is_coerced {
            true => Traits { is_value: false, ..self.given_away(binding.value) },
            false => self.expression(binding.value, ty),
        };
        self.unifier.leave();
        if self.unifier.arrows(ty).next().is_some() && self.unifier.is_fixed(ty) {
            self.typing.fixed_functions.insert(binding.value);
        }
        self.generalise_value(binding.value, traits, ty);
        self.generalise_variables(binding.pattern);
        self.needy.extend(self.code.variables(binding.pattern).filter(|_| traits.needs_context));
        traits
    }

    /// Says whether the type of a value that is bound or matched may be polymorphic.
    pub(super) fn generalise_value(&mut self, id: ExprId, traits: Traits, ty: Ty) -> bool {
        if traits.expansive {
            self.unifier.restrict(ty, self.context.decls, false);
        }
        let polymorphic = self.unifier.generalise(ty);
        if polymorphic && !traits.expansive {
            self.typing.exprs[id].must_stay_value = true;
            if !traits.is_value {
                self.unifier.doubt_generics(ty);
            }
        }
        polymorphic
    }

    pub(super) fn generalise_variables(&mut self, pattern: PatternId) {
        for variable in self.code.variables(pattern) {
            let local = &mut self.typing.locals[variable];
            local.polymorphic |= self.unifier.generalise(local.ty);
        }
    }
}

/// The compiler's first guess at a recursive function's type ends at a `(type a)`.
fn hides_labels(lambda: &Lambda) -> bool {
    let mut hidden = lambda.head.iter().skip_while(|step| !matches!(step, Step::AbstractTypes));
    hidden.any(|step| matches!(step, Step::Parameter(parameter) if parameter.label != Label::None))
}
