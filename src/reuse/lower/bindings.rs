//! `let`, in a structure or in an expression.

use super::lowerer::{Lowerer, Meaning};
use super::patterns::{Bound, unname_cells};
use super::terms::{CellType, Term, TermForm, arm};
use crate::facts::places;
use crate::front::syntax::{Node, Span};
use crate::front::tree::{self, ExprId};
use crate::front::types::Ty;
use crate::reuse::core::{Binding, ConstructorId, Frozen, FunctionId, Group, GroupId, Pattern, SourceMap};

pub struct Value {
    pub bound: Bound,
    pub term: Term,
    ty: Ty,
}

impl Value {
    /// Nothing can tell when such a `ref` is made.
    fn is_ref_of_atom(&self) -> bool {
        let TermForm::Ref(content, _) = &self.term.form else { return false };
        self.bound.pattern.variable().is_some()
            && matches!(content.form, TermForm::Constant(_) | TermForm::Var(_))
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn function_group(&mut self, definition: &tree::Definition, parent: Option<FunctionId>) {
        let Some(&(_, first)) = definition.functions.first() else { return };
        let (code, tree, recursive) = (self.item.code, self.item.tree, definition.is_recursive);
        let (node, type_directed) = (tree.node(definition.node), self.item.typing.lambdas[first].is_directed);
        let end = node.children_of("let_binding").last().map_or(0, |last| last.span().end);
        let group =
            self.all.source.groups.alloc(Group { members: Vec::new(), recursive, end, type_directed });
        let mut keywords = node.tokens().filter(|token| matches!(token.kind(), "let" | "and")).peekable();
        let mut members = Vec::new();
        for &(local, lambda) in &definition.functions {
            let binding = tree.node(code.lambdas[lambda].node);
            let name = binding.field("pattern").unwrap_or(binding);
            let keyword =
                std::iter::from_fn(|| keywords.next_if(|token| token.span().end <= name.span().start)).last();
            let attributes = Span::new(keyword.unwrap_or(node).span().end, name.span().start);
            let extensible = binding.child("parameter").is_some() || binding.field("type").is_none();
            let id = self.new_function(name.name(), binding.span(), parent);
            let function = &mut self.all.source.functions[id];
            function.binding = Some(Binding { group, name: name.span(), attributes, extensible });
            function.unique |= !name.is_plain();
            self.meanings.insert(local, Meaning::Function(id));
            members.push(id);
        }
        self.all.source.groups[group].members = members.clone();
        for (id, &(_, lambda)) in members.into_iter().zip(&definition.functions) {
            self.function(id, lambda, recursive);
            self.demand_in_place(id);
            self.heed_attributes(id, lambda);
        }
        if recursive && type_directed {
            self.freeze_telling_tuples(group, node);
        }
        self.keep_attributes_in_place(group, node);
    }

    /// Before it types a `let rec`, the compiler reads annotations and labels off the tuples that its functions
    /// return, as in `((p : t), n)`. It does not look into a helper's operands.
    fn freeze_telling_tuples(&mut self, group: GroupId, node: Node) {
        let is_telling = |part: &Node| {
            matches!(part.kind(), "typed_expression" | "fun_expression" | "function_expression")
        };
        let telling = Vec::from_iter(node.descendants().filter(is_telling).map(|part| part.span().start));
        let SourceMap { groups, functions, allocs, .. } = &mut self.all.source;
        let mut pending = groups[group].members.clone();
        while let Some(function) = pending.pop() {
            pending.extend(&functions[function].children);
            for &site in &functions[function].allocs {
                let site = &mut allocs[site];
                let next = telling.get(telling.partition_point(|&start| start < site.span.start));
                if site.constructor.is_tuple() && next.is_some_and(|&start| start < site.span.end) {
                    site.frozen.get_or_insert(Frozen::TypeDirected);
                }
            }
        }
    }

    pub(super) fn value(&mut self, binding: &tree::Binding) -> Value {
        let mut bound = self.pattern(binding.pattern);
        let term =
            if binding.is_coerced { self.given_away(binding.value) } else { self.expression(binding.value) };
        if let (Pattern::Bind { cell, .. }, Some(_)) = (&mut bound.pattern, &binding.annotation) {
            *cell = None;
        }
        if may_take_tuple(&bound.pattern) {
            self.freeze_returned_tuples(&term);
        }
        Value { bound, term, ty: self.item.typing.patterns[binding.pattern].0 }
    }

    /// The compiler does not allocate a tuple that goes straight into a tuple pattern.
    pub(super) fn freeze_returned_tuples(&mut self, term: &Term) {
        match &term.form {
            TermForm::Alloc(alloc) if alloc.constructor.is_tuple() => {
                alloc.site.inspect(|&site| self.all.source.allocs[site].frozen = Some(Frozen::Virtual));
            }
            TermForm::Match(_, arms) => arms.iter().for_each(|arm| self.freeze_returned_tuples(&arm.body)),
            TermForm::Sequence(parts) => {
                parts.last().into_iter().for_each(|last| self.freeze_returned_tuples(last))
            }
            _ => {}
        }
    }

    pub(super) fn let_expression(&mut self, definition: &tree::Definition, body: ExprId, span: Span) -> Term {
        self.function_group(definition, Some(self.function));
        let values = Vec::from_iter(definition.values.iter().map(|binding| self.value(binding)));
        if values.iter().any(|value| places::holds_trees(self.all.project, self.item, value.ty)) {
            self.all.homes.insert((self.item.item.file, span), self.function);
        }
        for Value { bound, term, .. } in &values {
            self.open_scope(bound, Some(self.item.span(body)));
            let (register, constant) = (self.may_be_register(term), self.is_constant(term));
            for variable in &bound.variables {
                let local = &mut self.all.locals[variable.var];
                (local.register, local.constant) = (register, constant);
            }
            if let (TermForm::Constant(constant), Some(_)) = (&term.form, bound.pattern.variable()) {
                self.meanings.insert(bound.variables[0].local, Meaning::Constant(*constant));
            }
        }
        // In `let a = ref l and b = ref []`, each gets a `let` of its own, so that it can be a variable.
        let (refs, mut values): (Vec<_>, Vec<_>) = values.into_iter().partition(Value::is_ref_of_atom);
        let nest =
            |body, value: Value| Term::matching(value.term, vec![arm(value.bound.pattern, body)], span);
        let body = refs.into_iter().rfold(self.expression(body), nest);
        // With a name that is used beside them, the compiler would give unused variables another warning.
        for Value { bound, .. } in &mut values {
            if bound.variables.iter().all(|variable| self.all.locals[variable.var].bare_uses == 0) {
                unname_cells(&mut bound.pattern);
            }
        }
        if values.len() <= 1 {
            return values.into_iter().fold(body, nest);
        }
        let (constructor, ty) =
            (ConstructorId::tuple(values.len()), values.iter().map(|value| value.ty).collect());
        let (fields, terms) = values.into_iter().map(|value| (value.bound.pattern, value.term)).unzip();
        let pattern = Pattern::Cell { constructor, fields, cell: None };
        Term::matching(
            Term::cell(constructor, CellType::Tuple(ty), terms, span),
            vec![arm(pattern, body)],
            span,
        )
    }
}

pub fn may_take_tuple(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Cell { constructor, .. } => constructor.is_tuple(),
        Pattern::Bind { inner, .. } => may_take_tuple(inner),
        Pattern::Or(_) | Pattern::Opaque(_) => true,
        Pattern::Any | Pattern::Constant(_) => false,
    }
}
