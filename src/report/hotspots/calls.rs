//! Finds the call of a library that a tail call has taken off the stack.
//!
//! After `let show n = Printf.sprintf "%d" n`, a stack goes from the caller of `show` straight into
//! Stdlib. So the tail calls are followed in the source, to the one that fits the frames above.

use super::sources::Source;
use crate::front::syntax::{Node, Span};
use crate::pipeline::Outcome;
use std::collections::{BTreeMap, BTreeSet};

/// Their argument runs on a stack with no frame of the project below it.
const STARTERS: [(&str, &str); 3] = [("Domain", "spawn"), ("Thread", "create"), ("", "at_exit")];

/// An index of a source, and a span in it.
pub type At = (usize, Span);

/// A function, with the module that is empty for Stdlib's own.
#[derive(Clone, Copy, PartialEq)]
pub struct Name<'t> {
    pub module: &'t str,
    pub function: &'t str,
}

impl<'t> Name<'t> {
    /// From a frame's name, such as `Stdlib__Map.Make.add` or `Stdlib.(@)`.
    pub fn of_frame(name: &'t str) -> Self {
        let (unit, path) = name.split_once('.').unwrap_or((name, ""));
        let function = path.trim_start_matches("Make.").split('.').next().unwrap_or(path);
        let module = match unit.trim_start_matches("Stdlib").trim_start_matches("__") {
            "CamlinternalFormat" | "CamlinternalFormatBasics" => "Printf",
            module => module,
        };
        Self { module, function: function.trim_matches(['(', ')']) }
    }

    pub fn called_by(node: Node<'t>) -> Option<Self> {
        let head = call(node)?.0;
        let (module, last) = head.split_path();
        let module = module.map_or("", |module| module.split_path().1.text().trim_end_matches("Labels"));
        Some(Self { module: if module == "Stdlib" { "" } else { module }, function: last.name() })
    }

    /// How well a call in the source fits a frame: by its function, by its module alone, or not at all.
    fn fit(self, frame: Self) -> u8 {
        // These modules do their work in another.
        let family = |module| match module {
            "Format" | "Scanf" => "Printf",
            "String" => "Bytes",
            other => other,
        };
        let same_module = family(self.module) == family(frame.module);
        // A functor's result has a name of the user's.
        let may_be_result = matches!(frame.module, "Map" | "Set" | "Hashtbl") && !self.module.is_empty();
        let rest = frame.function.strip_prefix(self.function);
        match rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('_')) {
            true if same_module || may_be_result => 2,
            _ => u8::from(same_module && !self.module.is_empty()),
        }
    }
}

/// The name that an expression calls, and its arguments.
pub fn call(node: Node<'_>) -> Option<(Node<'_>, Vec<Node<'_>>)> {
    let node = node.unwrapped();
    let parts: Vec<_> = node.children().collect();
    let (callee, mut arguments) = match (node.kind(), &parts[..]) {
        ("value_path", _) => return Some((node, Vec::new())),
        ("application_expression", [head, arguments @ ..]) => (*head, arguments.to_vec()),
        ("infix_expression", &[left, operator, right]) => match operator.text() {
            "|>" => (right, vec![left]),
            "@@" => (left, vec![right]),
            _ => return Some((operator, vec![left, right])),
        },
        _ => return None,
    };
    let (head, first) = call(callee)?;
    arguments.extend(first);
    Some((head, arguments))
}

/// The calls that end the evaluation of a function's body.
fn tails<'t>(node: Node<'t>, found: &mut Vec<Node<'t>>) {
    let node = node.unwrapped();
    let inner: Vec<_> = match node.kind() {
        "function_expression" | "match_expression" | "try_expression" => {
            node.children_of("match_case").collect()
        }
        "if_expression" => node.children_of("then_clause").chain(node.children_of("else_clause")).collect(),
        "typed_expression" => node.children().take(1).collect(),
        "let_binding"
        | "value_definition"
        | "fun_expression"
        | "match_case"
        | "then_clause"
        | "else_clause"
        | "sequence_expression"
        | "let_expression"
        | "let_open_expression"
        | "local_open_expression" => node.children().last().into_iter().collect(),
        "infix_expression" if node.children().nth(1).is_some_and(|at| matches!(at.text(), "&&" | "||")) => {
            node.children().last().into_iter().collect()
        }
        "application_expression" | "infix_expression" => return found.push(node),
        _ => return,
    };
    inner.into_iter().for_each(|node| tails(node, found));
}

/// The names that the `fun`s among a call's arguments end by calling. Those calls leave no frame of their own.
pub fn ending_callbacks(node: Node) -> Vec<Span> {
    let (arguments, mut found) =
        (call(node).into_iter().flat_map(|call| call.1).map(Node::unwrapped), Vec::new());
    arguments
        .filter(|one| matches!(one.kind(), "fun_expression" | "function_expression"))
        .for_each(|one| tails(one, &mut found));
    found.into_iter().filter_map(|tail| Some(call(tail)?.0.span())).collect()
}

pub struct Calls<'s> {
    sources: &'s [Source],
    /// By the source and the end of a name, the function of the project that it means.
    targets: BTreeMap<(usize, u32), At>,
    reached: BTreeMap<Option<At>, Vec<(At, Name<'s>)>>,
}

impl<'s> Calls<'s> {
    pub fn new(outcome: &Outcome, sources: &'s [Source]) -> Self {
        let by_path: BTreeMap<_, _> =
            sources.iter().enumerate().map(|(at, source)| (&source.path, at)).collect();
        let same_text = |file: &crate::pipeline::File| {
            by_path.get(&file.path).copied().filter(|&index| sources[index].bytes == file.bytes)
        };
        let indices: Vec<_> = outcome.files.iter().map(same_text).collect();
        let program = &outcome.program.source;
        let index = |function| *indices.get(program.item_of(function).file.index()?)?;
        let targets = program.references.values().filter_map(|reference| {
            let target = (
                index(reference.target)?,
                outcome.origin_in(reference.target, program.functions[reference.target].span).1,
            );
            Some((
                (index(reference.function)?, outcome.written(reference.function, reference.span)?.1.end),
                target,
            ))
        });
        Self { sources, targets: targets.collect(), reached: BTreeMap::new() }
    }

    /// The call that led to `frames`, which are a library's, innermost first. `from` is the project's
    /// innermost frame. None unless one call fits better than all the others.
    pub fn behind(&mut self, from: Option<At>, frames: &[Name]) -> Option<At> {
        if !self.reached.contains_key(&from) {
            self.reached.insert(from, self.reach(from));
        }
        let reached = &self.reached[&from];
        for &frame in frames {
            let Some(best @ 1..) = reached.iter().map(|(_, name)| name.fit(frame)).max() else { continue };
            let fitting: Vec<_> = reached.iter().filter(|(_, name)| name.fit(frame) == best).collect();
            return if let [only] = fitting[..] { Some(only.0) } else { None };
        }
        None
    }

    /// The calls of a library that tail calls lead to from a call, or from the start of any thread.
    fn reach(&self, from: Option<At>) -> Vec<(At, Name<'s>)> {
        let sources = self.sources;
        let mut pending = match from {
            Some((index, span)) => Vec::from_iter(sources[index].node(span).map(|node| (index, node))),
            None => self.starts(),
        };
        let (mut seen, mut reached) = (BTreeSet::new(), Vec::new());
        while let Some((index, node)) = pending.pop() {
            let Some((head, arguments)) = call(node).filter(|_| seen.insert((index, node.span()))) else {
                continue;
            };
            let own = |name: Node| {
                let &(index, span) = self.targets.get(&(index, name.span().end))?;
                Some((index, sources[index].node(span)?))
            };
            if own(head).is_none() {
                reached.extend(Name::called_by(node).map(|name| ((index, node.span()), name)));
            }
            // The callee may call a function that it is given.
            let given =
                arguments.into_iter().map(Node::unwrapped).filter_map(|argument| match argument.kind() {
                    "fun_expression" | "function_expression" => Some((index, argument)),
                    "value_path" => own(argument),
                    _ => None,
                });
            for (index, function) in own(head).into_iter().chain(given) {
                let mut found = Vec::new();
                tails(function, &mut found);
                pending.extend(found.into_iter().map(|node| (index, node)));
            }
        }
        reached
    }

    fn starts(&self) -> Vec<(usize, Node<'s>)> {
        let is_start = |node: &Node| {
            matches!(node.kind(), "application_expression" | "infix_expression")
                && Name::called_by(*node).is_some_and(|name| STARTERS.contains(&(name.module, name.function)))
        };
        let trees =
            self.sources.iter().enumerate().filter_map(|(index, source)| Some((index, source.tree()?)));
        let starts = trees.flat_map(|(index, tree)| {
            tree.root().descendants().filter(is_start).map(move |node| (index, node))
        });
        starts.collect()
    }
}
