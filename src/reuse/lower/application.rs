//! Applications and operators: calls, pipes and primitives are told apart.

use super::Bridge;
use super::arguments::{Argument, arguments_of, is_inferred};
use super::scope::{Meaning, Value};
use super::typed::{Behaviour, Term, TermForm, Traits};
use super::unify::{Shape, Ty};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Constant, Label, Limit, Primitive, ReferenceStyle};

enum Callee<'t> {
    Expression(Node<'t>),
    Operator(&'t str, Span, Option<ReferenceStyle>),
}

impl<'t> Bridge<'t> {
    pub(super) fn application(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let span = node.span();
        if let Some(iteration) = self.iteration(node, expected) {
            return Some(iteration);
        }
        let Some(operator) = node.field("operator") else {
            let (callee, arguments) = (node.field("function")?, arguments_of(node)?);
            return match (callee.kind(), &arguments[..]) {
                ("constructor_path", [only]) if only.label == Label::None => {
                    Some(self.construct(node, callee, Some(only.node), expected))
                }
                ("tag", [only]) if only.label == Label::None => {
                    Some(self.tagged(&[only.node], span, expected))
                }
                ("constructor_path" | "tag", _) => None,
                _ => Some(self.apply(Callee::Expression(callee), arguments, span, expected)),
            };
        };
        let (name, operands) = match (node.kind(), operator.text(), node.field("expression")) {
            ("sign_expression", sign, Some(number)) if is_signed_number(node, sign, number.unwrapped()) => {
                self.literal(number.unwrapped(), expected);
                return Some(Term::constant(span));
            }
            ("sign_expression", _, Some(operand)) if may_be_number(operand) => return None,
            ("sign_expression", sign, operand) => {
                let name = ["~-", "~-.", "~+", "~+."].into_iter().find(|name| name[1..] == *sign)?;
                (name, vec![operand?])
            }
            (_, name, Some(operand)) => (name, vec![operand]),
            (_, name, None) => (name, vec![node.field("left")?, node.field("right")?]),
        };
        let style = match operands[..] {
            [left, right] if self.glue_is_plain(node, &[left.span(), right.span()]) => {
                Some(ReferenceStyle::Infix(left.span(), right.span()))
            }
            _ => None,
        };
        let arguments = operands.into_iter().map(Argument::plain).collect();
        Some(self.apply(Callee::Operator(name, operator.span(), style), arguments, span, expected))
    }

    fn apply(
        &mut self,
        callee: Callee<'t>,
        mut arguments: Vec<Argument<'t>>,
        span: Span,
        expected: Ty,
    ) -> Term {
        let value = match callee {
            Callee::Operator(name, ..) => self.scope.value(name).cloned(),
            Callee::Expression(node) if node.unwrapped().kind() == "value_path" => {
                self.lookup(node.unwrapped())
            }
            Callee::Expression(_) => None,
        };
        let behaviour = match value {
            Some(Value { meaning: Meaning::Primitive(behaviour, arity), .. }) if arity == arguments.len() => {
                Some(behaviour)
            }
            _ => None,
        };
        if let Some(direction @ (Behaviour::Apply | Behaviour::ReverseApply)) = behaviour
            && arguments.iter().all(|argument| argument.label == Label::None)
            && arguments.len() == 2
        {
            let function = arguments.remove(usize::from(direction == Behaviour::ReverseApply)).node;
            return self.pipe(function, arguments.remove(0).node, direction, span, expected);
        }

        let printers = match callee {
            Callee::Expression(path) => {
                self.printers(path, &arguments.iter().map(|argument| argument.node).collect::<Vec<_>>())
            }
            Callee::Operator(..) => Vec::new(),
        };
        let ty = self.unifier.fresh();
        let function = match callee {
            Callee::Operator(name, span, style) => self.named(name, span, style, ty),
            Callee::Expression(node) => {
                let term = self.expression(node, ty);
                if let TermForm::Function(reference, _) = term.form {
                    self.source.references[reference].extensible = node.kind() == "value_path";
                }
                term
            }
        };
        let is_labelled =
            self.unifier.has_labels(ty) || arguments.iter().any(|argument| argument.label != Label::None);
        // Of a function in its own `let rec`, the compiler knows at first only the written parameters.
        let written = self.unfinished_arity(&function);
        let needs_type =
            matches!(function.form, TermForm::Var(_)) || written.is_some_and(|arity| arguments.len() > arity);
        self.note_directed(is_labelled && needs_type, true);
        let strings: Vec<_> = arguments
            .iter()
            .filter(|argument| argument.node.kind().ends_with("string"))
            .map(|argument| argument.node.span())
            .collect();
        let ty = if printers.is_empty() { ty } else { self.printf_type(&printers, arguments.len()) };
        let is_unknown = self.unifier.is_unknown(ty);
        let (mut given, result) = self.arguments(ty, arguments);
        let mut terms = given.iter().filter_map(|given| given.1.as_ref());
        let needs_context =
            |term: &Term| term.traits.needs_context && !matches!(term.form, TermForm::Function(..));
        self.item.directed += u32::from(written.is_some() && terms.any(needs_context));
        // A global function's type makes a string a format in any copy of this code.
        if matches!(function.form, TermForm::Shared) && behaviour.is_none() {
            let formats = given
                .iter()
                .filter_map(|given| given.1.as_ref())
                .filter(|term| term.traits.needs_context && strings.contains(&term.span));
            self.item.directed -= formats.count() as u32;
        }
        printers.into_iter().rev().for_each(|index| self.call_printer(&mut given, index));
        self.unifier.unify(expected, result);
        match behaviour.filter(|_| given.iter().all(|(_, term)| term.is_some())) {
            Some(behaviour) => self.primitive(
                behaviour,
                given.into_iter().filter_map(|given| given.1).collect(),
                (ty, result),
                span,
            ),
            None => self.call(function, given, is_unknown, span),
        }
    }

    /// The number of a callee's parameters, if it is named inside the `let rec` that defines it.
    fn unfinished_arity(&self, callee: &Term) -> Option<usize> {
        let TermForm::Function(reference, _) = callee.form else { return None };
        let function = &self.source.functions[self.source.references[reference].target];
        let group = &self.source.groups[function.binding.as_ref()?.group];
        let is_inside = self.item.id == Some(function.item) && callee.span.end <= group.end;
        is_inside.then_some(function.arity)
    }

    /// `f @@ x` and `x |> f` apply `f` directly, after any defaults that it starts with.
    fn pipe(
        &mut self,
        function: Node<'t>,
        operand: Node<'t>,
        direction: Behaviour,
        span: Span,
        expected: Ty,
    ) -> Term {
        let (from, to) = (self.unifier.fresh(), self.unifier.fresh());
        let ty = self.unifier.arrow(Label::None, from, to);
        let operand_first = direction == Behaviour::ReverseApply && !is_inferred(function);
        let early = operand_first.then(|| self.argument(operand, from));
        let function = self.argument(function, ty);
        let mut operand_term = early.unwrap_or_else(|| self.argument(operand, from));
        operand_term.traits.needs_context = false;
        self.unifier.unify(expected, to);
        let is_unknown = function.traits.needs_context || matches!(function.form, TermForm::Shared);
        self.call(function, vec![(Label::None, Some(operand_term))], is_unknown, span)
    }

    /// A function that `is_unknown` may be `raise`, or have a first parameter that is not given.
    fn call(
        &mut self,
        function: Term,
        mut given: Vec<(Label, Option<Term>)>,
        is_unknown: bool,
        span: Span,
    ) -> Term {
        let function = match function.form {
            TermForm::Apply(inner, mut earlier) if earlier.iter().all(|(_, term)| term.is_some()) => {
                earlier.append(&mut given);
                return self.call(*inner, earlier, is_unknown, span);
            }
            _ => function,
        };
        self.keep_order(&function, &given, span);
        // A function that is not known may be `&&` or `||`, which need not run their second operand.
        if let [_, (Label::None, second)] = &mut given[..]
            && !matches!(function.form, TermForm::Function(..) | TermForm::Var(_))
            && let Some(operand) = second.take_if(|operand| operand.traits.writes)
        {
            let (span, traits) = (operand.span, operand.traits);
            let kept = Term::primitive(Primitive::Keep, vec![operand], span);
            *second = Some(Term {
                traits,
                ..Term::choice(Term::constant(span), [kept, Term::constant(span)], span)
            });
        }
        let inlined = match function.form {
            TermForm::Function(reference, _) => {
                match self.definitions.get(self.source.references[reference].target) {
                    Some(callee) => {
                        let (recursive, traits) = (callee.recursive, callee.body.traits);
                        if let (true, Some((_, Some(term @ Term { form: TermForm::Alloc(_), .. })))) =
                            (callee.tupled, given.first())
                        {
                            self.freeze_returned_tuples(term);
                        }
                        if recursive { Traits::default() } else { traits }
                    }
                    None => Traits::default(),
                }
            }
            TermForm::Shared => Traits { writes: true, ..Traits::default() },
            _ => Traits { reads: true, writes: true, ..Traits::default() },
        };
        let operands = Traits::of(given.iter().filter_map(|given| given.1.as_ref()).chain([&function]));
        // An application that leaves out its first parameter is a value.
        let has_first = given.first().is_some_and(|first| first.1.is_some());
        let expansive = has_first && (operands.expansive || !is_unknown);
        let traits = Traits { expansive, ..operands.with(inlined).effects() };
        Term { form: TermForm::Apply(Box::new(function), given), span, traits }
    }

    fn primitive(
        &mut self,
        behaviour: Behaviour,
        mut operands: Vec<Term>,
        (callee, result): (Ty, Ty),
        span: Span,
    ) -> Term {
        let mut traits = Traits::of(&operands).computed();
        // Only the code of an item can have a top-level `ref` in a register.
        let global = matches!(operands.first(), Some(Term { form: TermForm::Shared, .. }));
        let local = !global || self.source.functions[self.current()].name.is_empty();
        traits.reads |= local && behaviour == Behaviour::Deref;
        traits.writes |= local && matches!(behaviour, Behaviour::Assign | Behaviour::Writes);
        if let (Behaviour::Deref | Behaviour::Assign, Some(Term { form: TermForm::Var(var), .. })) =
            (behaviour, operands.first())
            && self.locals[*var].owner == self.current()
            && (behaviour == Behaviour::Deref || self.within(Limit::Loops, self.item.loops, span))
        {
            self.locals[*var].bare_uses -= 1;
        }
        if let (Behaviour::Deref | Behaviour::Assign | Behaviour::Writes, Some(cell)) =
            (behaviour, operands.first())
        {
            self.note_access(cell, span, behaviour != Behaviour::Deref);
        }
        let form = match (behaviour, operands.len()) {
            (Behaviour::Orders, 2) if let Shape::Arrow(_, compared, _) = *self.unifier.shape(callee) => {
                TermForm::Order(compared, operands)
            }
            (Behaviour::Divides, 2)
                if matches!(operands[1].form, TermForm::Constant(Constant::Immediate(1..))) =>
            {
                TermForm::Primitive(Primitive::Compute, operands)
            }
            (Behaviour::Reads | Behaviour::Writes | Behaviour::Orders | Behaviour::Divides, _) => {
                let is_small = self
                    .unifier
                    .decl_of(result)
                    .is_some_and(|decl| self.types.decls[decl].immediate || decl == self.predefined.float);
                TermForm::Primitive(if is_small { Primitive::Read } else { Primitive::Make }, operands)
            }
            (Behaviour::Computes, _) => TermForm::Primitive(Primitive::Compute, operands),
            (Behaviour::Compares, _) => TermForm::Primitive(Primitive::Compare, operands),
            (Behaviour::Raises, _) => return Term::primitive(Primitive::Raise, operands, span),
            (Behaviour::Ref, 1) => {
                let content = match self.unifier.shape(result) {
                    Shape::Data(_, content) if content.len() == 1 => content[0],
                    _ => self.unifier.unknown(),
                };
                TermForm::Ref(Box::new(operands.remove(0)), content)
            }
            (Behaviour::Deref, 1) => TermForm::Deref(Box::new(operands.remove(0))),
            (Behaviour::Assign, 2) => TermForm::Assign(Box::new([operands.remove(0), operands.remove(0)])),
            (Behaviour::ShortCircuit, 2) => {
                Term::choice(operands.remove(0), [operands.remove(0), Term::constant(span)], span).form
            }
            _ => TermForm::Primitive(Primitive::Run, operands),
        };
        Term { form, span, traits }
    }

    /// Since OCaml 5.4, an expected type can make this an immutable array, which is a plain value.
    fn array(&mut self, node: Node<'t>, expected: Ty) -> Term {
        let is_unsure = self.unifier.is_unknown(expected);
        self.note_directed(is_unsure, false);
        let element = if is_unsure { self.unifier.unknown() } else { self.unifier.fresh() };
        if !is_unsure {
            let array = self.unifier.data(self.predefined.array, &[element]);
            self.unifier.unify(expected, array);
        }
        let items: Vec<_> = node.children().map(|item| self.expression(item, element)).collect();
        let mut traits = Traits::of(&items);
        traits.expansive |= !is_unsure && !items.is_empty();
        traits.needs_context |= is_unsure;
        Term { traits, ..Term::primitive(Primitive::Keep, items, node.span()) }
    }

    /// Arrays and strings hold no cell that is followed, so these matter for their types alone.
    pub(super) fn indexed(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let span = node.span();
        if node.kind() == "array_expression" {
            return node.child("comprehension").is_none().then(|| self.array(node, expected));
        }
        let (sequence, index) = (node.field("sequence")?, node.field("index")?);
        let name = if node.kind() == "array_get_expression" { "Array" } else { "String" };
        let module = self.scope.module_named(&[name]);
        let get = module.filter(|_| node.child("indexing_operator_path").is_none());
        let is_stdlib = get.is_some() && self.is_stdlib_module(name);
        self.assume_stdlib_module(name);
        let get = get.and_then(|module| module.names()?.values.get("get")?.clone());
        let ty = self.unifier.fresh();
        let mut operands = vec![self.value(get, span, None, ty)];
        let (given, result) = self.arguments(ty, vec![Argument::plain(sequence), Argument::plain(index)]);
        self.unifier.unify(expected, result);
        operands.extend(given.into_iter().filter_map(|given| given.1));
        operands.extend(self.local_operators(span));
        Some(Term {
            traits: Traits::of(&operands).computed(),
            ..Term::primitive(if is_stdlib { Primitive::Keep } else { Primitive::Run }, operands, span)
        })
    }
}

/// Whether every compiler reads a sign as part of its number, and calls no `~-`.
fn is_signed_number(node: Node, sign: &str, number: Node) -> bool {
    number.kind() == "number"
        && (!sign.contains('.') || number.text().contains('.'))
        && node.tree().outline.attributes_in(node.span()).is_empty()
}

/// Whether some compiler may read a sign before this as part of a constant, as in `- (-1)` and `-. 1e3`.
fn may_be_number(operand: Node) -> bool {
    let operand = operand.unwrapped();
    matches!(operand.kind(), "number" | "signed_number")
        || operand.kind() == "sign_expression" && operand.field("expression").is_some_and(may_be_number)
}
