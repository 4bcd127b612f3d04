//! Finds what a function allocates in native code that the core does not show: closures, boxed
//! floats, and the blocks of primitives. `[@@reuse.in_place]` forbids them all.
//!
//! Whatever is not known to be free is an expense.

use super::lowerer::Lowered;
use super::terms::{Term, TermForm};
use crate::front::decls::{Decls, Template};
use crate::front::ids::DeclId;
use crate::front::syntax::{AnnotationKind, Node, Span, Tree};
use crate::front::types::{Shape, TypeTable};
use crate::reuse::core::{
    Alloc, Arm, ConstructorId, Expense, Frozen, FunctionId, Pattern, Primitive, SourceMap, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The primitives that take and give floats without their boxes.
const ON_FLOATS: &[&str] = &[
    "+.",
    "-.",
    "*.",
    "/.",
    "**",
    "sqrt",
    "exp",
    "log",
    "log10",
    "cos",
    "sin",
    "tan",
    "acos",
    "asin",
    "atan",
    "atan2",
    "ceil",
    "floor",
    "abs_float",
    "float",
    "float_of_int",
    "truncate",
    "int_of_float",
    "=",
    "<>",
    "<",
    ">",
    "<=",
    ">=",
];

/// The other primitives that allocate nothing, wherever they give an immediate.
const FREE: &[&str] = &[
    "compare",
    "equal",
    "ignore",
    "incr",
    "decr",
    "/",
    "mod",
    "div",
    "rem",
    "min",
    "max",
    "length",
    "get",
    "unsafe_get",
    "code",
    "chr",
    "int_of_char",
    "char_of_int",
    "lowercase_ascii",
    "uppercase_ascii",
    "hash",
    "mem",
    "print_char",
    "print_string",
    "print_endline",
    "print_newline",
];

/// Whether the place that a float goes to needs it in a box.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Boxed,
    Bare,
}

struct Audit<'b, 't> {
    source: &'b SourceMap,
    decls: &'t Decls,
    table: &'t TypeTable,
    tree: &'t Tree,
    found: Vec<(Span, Expense)>,
    unboxed: FxHashSet<Var>,
    /// The local `ref`s, which have no block as long as they are only read and assigned.
    refs: FxHashMap<Var, Span>,
}

impl Lowered<'_> {
    pub(super) fn find_expenses(&mut self) {
        if !self.source.demands.all.values().any(|demand| demand.annotation.kind == AnnotationKind::InPlace) {
            return;
        }
        for (id, definition) in self.definitions.iter() {
            // The loop that a pass writes names nothing outside it but a closed `fun`.
            let captures = |&&child: &&FunctionId| {
                !self.source.functions[child].is_generated
                    && self.definitions.get(child).is_some_and(|own| !own.captured.is_empty())
            };
            let closures = self.source.functions[id].children.iter().filter(captures);
            let found =
                closures.map(|&child| (self.source.functions[child].span, Expense::Closure)).collect();
            let mut audit = Audit {
                source: &self.source,
                decls: &self.project.decls,
                table: &definition.table,
                tree: self.project.tree(self.source.item_of(id).file),
                found,
                unboxed: FxHashSet::default(),
                refs: FxHashMap::default(),
            };
            audit.term(&definition.body, Want::Boxed);
            let Audit { found, unboxed, .. } = audit;
            self.source.demands.expenses.insert(id, found);
            self.source.demands.unboxed.extend(unboxed);
        }
    }
}

impl<'t> Audit<'_, 't> {
    fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>, want: Want) {
        terms.into_iter().for_each(|term| self.term(term, want));
    }

    fn term(&mut self, term: &Term, want: Want) {
        if want == Want::Boxed && self.is_unboxed(term) {
            self.found.push((term.span, Expense::BoxedFloat));
        }
        match &term.form {
            TermForm::Constant(_) | TermForm::Shared | TermForm::Function(..) => {}
            TermForm::Var(var) => self.found.extend(self.refs.get(var).map(|&span| (span, Expense::Block))),
            TermForm::Apply(callee, arguments) => {
                let of_variable = matches!(callee.form, TermForm::Var(_));
                self.found.push((term.span, Expense::Application { of_variable }));
                self.terms(arguments.iter().flat_map(|argument| &argument.1).chain([&**callee]), Want::Boxed);
            }
            TermForm::Alloc(alloc) => self.alloc(alloc, term.span),
            TermForm::Field(record, ..) => self.term(record, Want::Boxed),
            TermForm::Match(scrutinee, arms) => self.matching(scrutinee, arms, want),
            TermForm::Sequence(parts) => {
                self.terms(parts.iter().rev().skip(1).rev(), Want::Bare);
                self.terms(parts.last(), want);
            }
            TermForm::Loop(parts) => self.terms(parts, Want::Bare),
            TermForm::Primitive(primitive, operands) => self.primitive(*primitive, operands, term),
            TermForm::Order(_, operands) => self.primitive(Primitive::Read, operands, term),
            TermForm::Ref(..) => self.found.push((term.span, Expense::Block)),
            TermForm::Deref(cell) => self.access(cell),
            TermForm::Assign(operands) => {
                self.access(&operands[0]);
                self.term(&operands[1], Want::Boxed);
            }
            TermForm::IfOwned(_, bodies) => self.terms(&bodies[..], want),
        }
    }

    fn access(&mut self, cell: &Term) {
        if !matches!(cell.form, TermForm::Var(_)) {
            self.term(cell, Want::Boxed);
        }
    }

    /// The plan answers for the sites that are not constant.
    fn alloc<T>(&mut self, alloc: &Alloc<Term, T>, span: Span) {
        let mut fields = alloc.fields.iter().flatten();
        let is_costly = match alloc.site.map(|site| &self.source.allocs[site]) {
            // Without flambda, a cell that holds a global is built at run time.
            Some(site)
                if site.constant && !site.operands.is_empty() && site.frozen != Some(Frozen::Virtual) =>
            {
                fields.any(|field| matches!(field.form, TermForm::Shared | TermForm::Function(..)))
            }
            Some(_) => false,
            None => {
                alloc.constructor == ConstructorId::SOME
                    && fields.any(|field| !matches!(field.form, TermForm::Constant(_)))
            }
        };
        self.found.extend(is_costly.then_some((span, Expense::Block)));
        self.terms(&alloc.base, Want::Boxed);
        let want = if self.is_flat(alloc.constructor) { Want::Bare } else { Want::Boxed };
        self.terms(alloc.fields.iter().flatten(), want);
    }

    fn matching(&mut self, scrutinee: &Term, arms: &[Arm<Term>], want: Want) {
        let named =
            |arm: &Arm<Term>| if let Pattern::Bind { var, .. } = *arm.pattern { Some(var) } else { None };
        match (&scrutinee.form, arms.iter().find_map(named)) {
            (TermForm::Ref(content, _), Some(var)) if arms.len() == 1 => {
                self.term(content, Want::Boxed);
                self.refs.insert(var, scrutinee.span);
            }
            (_, Some(var)) if arms.len() == 1 && self.is_unboxed(scrutinee) => {
                self.term(scrutinee, Want::Bare);
                self.unboxed.insert(var);
            }
            // A tuple that is matched as it is built needs a block only to be given a name.
            (TermForm::Alloc(alloc), Some(_)) if self.is_virtual(alloc) => {
                self.found.push((scrutinee.span, Expense::Block));
            }
            _ => self.term(scrutinee, Want::Boxed),
        }
        for arm in arms {
            self.pattern(&arm.pattern, false);
            self.terms(&arm.guard, Want::Bare);
            self.term(&arm.body, want);
        }
    }

    fn pattern(&mut self, pattern: &Pattern, in_flat: bool) {
        match pattern {
            Pattern::Bind { var, inner, .. } => {
                self.unboxed.extend(in_flat.then_some(*var));
                self.pattern(inner, in_flat);
            }
            Pattern::Cell { constructor, fields, .. } => {
                fields.iter().for_each(|field| self.pattern(field, self.is_flat(*constructor)));
            }
            Pattern::Or(alternatives) => alternatives.iter().for_each(|other| self.pattern(other, in_flat)),
            Pattern::Any | Pattern::Constant(_) | Pattern::Opaque(_) => {}
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Term], term: &Term) {
        let node = self.node(term.span);
        let (name, result) = (self.callee(node), self.table.shape(term.ty));
        let expense = match node.kind() {
            "tag" | "open_module" => return,
            _ if term.is_opaque => Expense::NotUnderstood,
            _ if primitive == Primitive::Raise => {
                let costly: Vec<_> = operands.iter().filter(|operand| !self.is_message(operand)).collect();
                return self.terms(costly, Want::Boxed);
            }
            "for_expression" | "while_expression" | "set_expression" | "string_get_expression" => {
                return self.terms(operands, Want::Boxed);
            }
            "array_get_expression" if matches!(result, Shape::Data(..) | Shape::Arrow(..)) => {
                return self.terms(operands, Want::Boxed);
            }
            "array_get_expression" => Expense::BoxedFloat,
            "array_expression" if operands.is_empty() => return,
            "array_expression" => Expense::Block,
            _ if name.starts_with(char::is_uppercase) => Expense::Block,
            _ if matches!(primitive, Primitive::Keep | Primitive::Run) => Expense::NotUnderstood,
            _ if ON_FLOATS.contains(&name) => return self.terms(operands, Want::Bare),
            _ if matches!(name, "incr" | "decr") => {
                return operands.iter().for_each(|cell| self.access(cell));
            }
            _ if self.is_immediate(term) && (primitive != Primitive::Read || FREE.contains(&name)) => {
                return self.terms(operands, Want::Boxed);
            }
            _ => Expense::Operation,
        };
        self.found.push((term.span, expense));
    }

    /// `raise (Failure "...")` counts as `failwith "..."` does: not at all.
    fn is_message(&self, exception: &Term) -> bool {
        let node = self.node(exception.span);
        self.callee(node).starts_with(char::is_uppercase)
            && node.field("argument").is_some_and(|argument| argument.unwrapped().kind() == "string")
    }

    /// Whether the term computes a float that has no box yet.
    fn is_unboxed(&self, term: &Term) -> bool {
        match &term.form {
            TermForm::Var(var) => self.unboxed.contains(var),
            TermForm::Field(_, constructor, _) => self.is_flat(*constructor),
            TermForm::Primitive(primitive, _) if *primitive != Primitive::Raise => {
                self.table.decl_of(term.ty) == Some(DeclId::FLOAT)
            }
            _ => false,
        }
    }

    fn is_flat(&self, constructor: ConstructorId) -> bool {
        let constructor = self.decls.constructor(constructor);
        let may_be_float = |ty: &Template| match ty {
            Template::Data(decl, _) => *decl == DeclId::FLOAT,
            other => *other == Template::Unknown,
        };
        let is_record =
            constructor.name.is_empty() && constructor.fields.iter().all(|field| field.label.is_some());
        let may_be = is_record && constructor.fields.iter().all(|field| may_be_float(&field.ty));
        constructor.layout.map_or(may_be, |layout| layout.flat)
    }

    fn is_virtual<T>(&self, alloc: &Alloc<Term, T>) -> bool {
        alloc.site.is_some_and(|site| self.source.allocs[site].frozen == Some(Frozen::Virtual))
    }

    fn is_immediate(&self, term: &Term) -> bool {
        self.table.decl_of(term.ty).is_some_and(|decl| self.decls[decl].immediate)
    }

    /// The last name of the function, the operator or the constructor that a node applies.
    fn callee(&self, node: Node<'t>) -> &'t str {
        let path = node.field("function").map(|path| path.unwrapped().split_path().1.name());
        path.or(node.field("operator").map(Node::text)).unwrap_or_default()
    }

    /// The innermost node that has this span, and is more than a token.
    fn node(&self, span: Span) -> Node<'t> {
        let inner = |node: &Node<'t>| node.children().find(|child| child.span().contains(span));
        std::iter::successors(Some(self.tree.root()), inner).last().unwrap_or(self.tree.root())
    }
}
