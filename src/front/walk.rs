//! Questions about the tree that need no types.

use super::decls;
use super::ids::{GateKey, GlobalId};
use super::namespace::Scope;
use super::syntax::{Node, Tree};
use super::tree::*;
use super::values::{Behaviour, Meaning, Value};
use la_arena::Idx;
use smol_str::SmolStr;

pub fn number<T>(id: Idx<T>) -> u32 {
    id.into_raw().into_u32()
}

pub fn ids<T>(range: std::ops::Range<u32>) -> impl DoubleEndedIterator<Item = Idx<T>> + Clone {
    range.map(|index| Idx::from_raw(index.into()))
}

impl Code {
    /// An expression and all inside it, parts first.
    pub fn within(&self, id: ExprId) -> impl DoubleEndedIterator<Item = ExprId> + Clone + use<> {
        ids(number(self.exprs[id].first)..number(id) + 1)
    }

    /// The expressions just inside one, in the order of the text. Those of a local function count.
    pub fn parts(&self, id: ExprId) -> impl Iterator<Item = ExprId> + use<> {
        let before = |id: ExprId| number(id).checked_sub(1).map(|index| ExprId::from_raw(index.into()));
        let backwards = std::iter::successors(before(id), |&part| before(self.exprs[part].first));
        Vec::from_iter(backwards.take_while(|&part| part >= self.exprs[id].first)).into_iter().rev()
    }

    pub fn within_pattern(&self, id: PatternId) -> impl Iterator<Item = PatternId> + Clone + use<> {
        ids(number(self.patterns[id].first)..number(id) + 1)
    }

    /// The variables of a pattern, in the order of the text, and again for each alternative.
    pub fn variables(&self, id: PatternId) -> impl Iterator<Item = LocalId> {
        self.within_pattern(id)
            .flat_map(|part| match &self.patterns[part].kind {
                PatternKind::Variable(local) | PatternKind::Alias(_, local) => std::slice::from_ref(local),
                PatternKind::Opaque { variables, .. } => variables,
                _ => &[],
            })
            .copied()
    }

    /// The variable, if the pattern is no more than that, with or without a type.
    pub fn plain_variable(&self, id: PatternId) -> Option<LocalId> {
        match self.patterns[id].kind {
            PatternKind::Variable(local) => Some(local),
            PatternKind::Annotated(inner, _) => self.plain_variable(inner),
            _ => None,
        }
    }

    /// The locals that one node names or may name, apart from its parts.
    pub fn named_by(&self, id: ExprId) -> &[LocalId] {
        match &self.exprs[id].kind {
            ExprKind::Name(Name { target: Target::Local(local) | Target::MaybeLocal(local), .. })
            | ExprKind::IfOwned(local, _) => std::slice::from_ref(local),
            ExprKind::Index(indexing) => &indexing.operators,
            ExprKind::Bind(bind) => &bind.operators,
            ExprKind::Declare(declaration, _) => &declaration.mentions.locals,
            ExprKind::Opaque(mentions) => &mentions.locals,
            _ => &[],
        }
    }

    /// What follows a constructor, as an expression for each of its fields in their order.
    pub fn operands(&self, argument: ExprId, declared: &decls::Constructor) -> Option<Vec<(usize, ExprId)>> {
        match &self.exprs[argument].kind {
            _ if declared.tag_hash().is_some() => (declared.fields.len() == 2).then(|| vec![(1, argument)]),
            ExprKind::Record(labels, base, values) if declared.has_labels() => {
                labels.in_order(values, declared, base.is_none())
            }
            ExprKind::Name(_) if declared.has_labels() => Some(Vec::new()),
            _ if declared.has_labels() => None,
            _ if declared.fields.len() == 1 => Some(vec![(0, argument)]),
            ExprKind::Tuple(items) if items.len() == declared.fields.len() => {
                Some(items.iter().copied().enumerate().collect())
            }
            _ => None,
        }
    }

    /// Where a constructor's inline record gets the fields that are not written: the `n` of `C n` or `C { n with .. }`.
    pub fn inline_base(&self, argument: ExprId, declared: &decls::Constructor) -> Option<ExprId> {
        match self.exprs[argument].kind {
            _ if !declared.has_labels() => None,
            ExprKind::Record(_, base, _) => base,
            _ => Some(argument),
        }
    }

    /// The `x` of a pattern that is `x`, or `p as x`.
    pub fn outermost_variable(&self, id: PatternId) -> Option<LocalId> {
        if let PatternKind::Variable(local) | PatternKind::Alias(_, local) = self.patterns[id].kind {
            Some(local)
        } else {
            None
        }
    }

    /// What is left without annotations and local `open`s.
    pub fn bare(&self, id: ExprId) -> ExprId {
        match self.exprs[id].kind {
            ExprKind::Annotated(inner, _) | ExprKind::Open(inner) => self.bare(inner),
            _ => id,
        }
    }

    pub fn name(&self, id: ExprId) -> Option<&Name> {
        if let ExprKind::Name(name) = &self.exprs[id].kind { Some(name) } else { None }
    }

    /// The local that an expression surely is.
    pub fn local(&self, id: ExprId) -> Option<LocalId> {
        if let Target::Local(local) = self.name(id)?.target { Some(local) } else { None }
    }

    /// What the callee does, if it is a primitive that gets all of its arguments.
    pub fn behaviour(&self, application: &Application) -> Option<Behaviour> {
        self.name(application.callee)?.behaviour(application.arguments.len())
    }

    /// The branch that never runs in `if false then a else b`, and the one that does. The first is still typed.
    pub fn dead_branch(&self, id: ExprId) -> Option<(ExprId, ExprId)> {
        let ExprKind::If(condition, dead, Some(live)) = self.exprs[id].kind else { return None };
        // The condition is a `bool`, whatever else has a constructor of that name.
        matches!(&self.exprs[condition].kind, ExprKind::Construct(written, None) if written.name == "false")
            .then_some((dead, live))
    }

    pub fn environment(&self, id: ExprId) -> &Environment {
        &self.environments[self.exprs[id].environment]
    }

    /// The scope just before the item.
    pub fn outer_scope(&self) -> &Scope {
        &self.environments[Idx::from_raw(0.into())].scope
    }
}

impl Item {
    /// Its own `let`, and each one inside it.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        let own = if let Root::Definition(definition) = &self.root { Some(definition) } else { None };
        own.into_iter().chain(self.code.exprs.values().filter_map(|expr| match &expr.kind {
            ExprKind::Let(definition, _) => Some(&**definition),
            _ => None,
        }))
    }
}

impl Name {
    pub fn value(&self) -> Option<&Value> {
        if let Target::Global(value) = &self.target { Some(value) } else { None }
    }

    pub fn behaviour(&self, arguments: usize) -> Option<Behaviour> {
        match self.value()?.meaning {
            Meaning::Primitive(behaviour, arity) if arity == arguments => Some(behaviour),
            _ => None,
        }
    }

    pub fn function(&self) -> Option<(GlobalId, &[GateKey])> {
        self.value()?.function()
    }
}

impl Labels {
    /// Each value with its field, in the order of the declaration, which is that of typing.
    pub fn in_order(
        &self,
        values: &[ExprId],
        declared: &decls::Constructor,
        complete: bool,
    ) -> Option<Vec<(usize, ExprId)>> {
        let field = |(label, &value): (&SmolStr, _)| Some((declared.field_named(label)?, value));
        let mut given: Vec<_> = self.names.iter().zip(values).map(field).collect::<Option<_>>()?;
        given.sort_by_key(|given| given.0);
        (!complete || given.iter().map(|given| given.0).eq(0..declared.fields.len())).then_some(given)
    }
}

impl Pipe {
    pub fn types_operand_first(self, code: &Code, tree: &Tree) -> bool {
        self.is_reversed && !is_inferred(tree.node(code.exprs[self.function].node))
    }
}

impl Lambda {
    pub fn parameters(&self) -> impl Iterator<Item = &Parameter> + Clone {
        self.head.iter().filter_map(|step| if let Step::Parameter(own) = step { Some(own) } else { None })
    }

    pub fn arity(&self) -> usize {
        self.parameters().count() + usize::from(matches!(self.body, Body::Cases(..)))
    }

    pub fn binds(&self, local: LocalId) -> bool {
        self.locals.contains(&number(local))
    }

    pub fn holds(&self, expr: ExprId) -> bool {
        self.exprs.contains(&number(expr))
    }
}

/// Whether the compiler types an expression without regard to its expected type.
pub fn is_inferred(node: Node) -> bool {
    let node = node.unwrapped();
    match node.kind() {
        "application_expression" => {
            node.field("function").is_some_and(|callee| !matches!(callee.kind(), "constructor_path" | "tag"))
        }
        "local_open_expression" => node.field("expression").is_some_and(is_inferred),
        "let_expression" => node.child("open_module").and(node.field("body")).is_some_and(is_inferred),
        "sequence_expression" => node.children().last().is_some_and(is_inferred),
        "if_expression" => ["then_clause", "else_clause"].into_iter().all(|clause| {
            node.child(clause).and_then(|clause| clause.field("expression")).is_some_and(is_inferred)
        }),
        "value_path" | "typed_expression" | "new_expression" | "method_invocation" => true,
        "label_name" | "field_name" => true,
        "infix_expression" | "prefix_expression" | "sign_expression" | "hash_expression" => true,
        kind => kind.ends_with("_get_expression"),
    }
}
