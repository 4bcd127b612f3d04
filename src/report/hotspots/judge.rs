//! What the tool does at a measured site, from the explanation.

use super::calls;
use super::model::{Judgement, Kind, Related, Site, Spot, Verdict};
use super::sources::Source;
use crate::front::syntax::{Lines, Node, Span};
use crate::pipeline::Outcome;
use crate::report::explain::{Allocation, Explanation, Place, Remark, RemarkKind};
use crate::report::text::{excerpt, path_text};
use std::collections::BTreeMap;
use std::path::Path;

pub struct Judge<'e> {
    explanation: &'e Explanation,
    /// The outcome's files, in its order.
    files: Vec<Source>,
    by_name: BTreeMap<String, usize>,
    /// By the file and the end of a name, whether it means one of our forms, or else a function of the project.
    is_form: BTreeMap<(usize, u32), bool>,
}

impl<'e> Judge<'e> {
    /// `root` is the project's folder, as the paths of its files start.
    pub fn new(outcome: &Outcome, explanation: &'e Explanation, root: &Path) -> Self {
        let root = root.strip_prefix(".").unwrap_or(root);
        let files = outcome.files.iter().map(|file| {
            let name = file.path.strip_prefix(root).unwrap_or(&file.path);
            Source::new(file.path.clone(), name.into(), file.bytes.clone())
        });
        let files: Vec<_> = files.collect();
        let by_name = files.iter().enumerate().map(|(index, file)| (path_text(&file.name), index)).collect();
        let source = &outcome.program.source;
        let names = source.references.values().filter_map(|name| {
            let index = source.item_of(name.function).file.index()?;
            Some(((index, outcome.written(name.function, name.span)?.1.end), source.in_library(name.target)))
        });
        Self { explanation, files, by_name, is_form: names.collect() }
    }

    pub fn site(&self, site: &Site) -> Judgement {
        let Some(&index) = self.by_name.get(&site.source) else {
            let mut left_out = self.explanation.left_out.files.iter();
            let file = left_out.find(|file| Path::new(&file.file).ends_with(&site.source));
            let why = file.map_or("it is not a source that reuse-ml reads", |file| &file.reason);
            return not_considered("left out", format!("is in a file that is not analysed: {why}"), None);
        };
        let Some(span) = find(&self.files[index].bytes, &site.place) else {
            let message = "is not in the analysed text: the file has changed, or a preprocessor makes this";
            return not_considered("not found", message.into(), None);
        };
        let anchor = Some((index, self.files[index].spot(span).line));
        Judgement { anchor, ..self.at(index, span, site) }
    }

    fn at(&self, index: usize, span: Span, site: &Site) -> Judgement {
        let (explanation, node) = (self.explanation, self.files[index].node(span));
        if site.callee.is_none() && site.kind.is_cell() {
            let before = |index| explanation.allocations.partition_point(|one| one.note.place.index < index);
            let near = explanation.allocations[before(index)..before(index + 1)].iter();
            let same = near.filter(|one| {
                let own = one.note.place.span;
                own.start < span.end && span.start < own.end && self.files[index].expression(own) == span
            });
            // A list literal is several allocations.
            if let Some(allocation) = same.min_by_key(|one| one.fate.reason().is_some()) {
                return Judgement {
                    subject: Some((index, allocation.note.place.span)),
                    ..of_allocation(allocation)
                };
            }
        }
        let head = node.and_then(calls::call).map(|call| call.0.span());
        let remarks = || explanation.remarks.iter().filter(|remark| remark.note.place.index == index);
        let form_at = |name: Span| {
            let is_there = |place: &Place| place.span.contains(name) && span.contains(place.span);
            remarks().find(|one| one.kind == RemarkKind::Stdlib && is_there(&one.note.place))
        };
        let inner = node.filter(|_| site.callee.is_some()).into_iter().flat_map(calls::ending_callbacks);
        if let Some(form) = head.into_iter().chain(inner).find_map(form_at) {
            let (reason, message) = ("own form".into(), form.note.message.clone());
            let subject = Some((index, form.note.place.span));
            return Judgement {
                verdict: Verdict::Replaced,
                reason,
                message,
                subject,
                ..Judgement::default()
            };
        }
        if site.kind == Kind::Closure && site.callee.is_none() {
            let closures = remarks().filter(|one| one.kind == RemarkKind::Closure);
            if let Some(closure) = closures
                .filter(|one| is_closure_at(one.note.place.span, span, node))
                .min_by_key(|one| one.note.place.span)
            {
                return Judgement { subject: Some((index, closure.note.place.span)), ..of_closure(closure) };
            }
        }
        if !site.kind.is_cell() {
            let (what, hint) = never_reused(site.kind);
            let message = match site.kind {
                Kind::Closure => {
                    format!("allocates {what} that is not only called, here or by a known function")
                }
                _ => format!("allocates {what}, and only constructors, tuples and records are reused"),
            };
            return not_considered(site.kind.name(), message, hint);
        }
        let is_form = head.and_then(|head| self.is_form.get(&(index, head.end)).copied());
        if let (Some(callee), Some(false)) = (&site.callee, is_form) {
            let message =
                format!("ends in a tail call that leads to `{callee}`, and the stack does not show which");
            return not_considered("tail call", message, None);
        }
        if site.callee.is_some() && is_form == Some(true) {
            return Judgement {
                verdict: Verdict::Declined,
                reason: "form unused".into(),
                message: "is declined (form unused): our own form of this function would gain nothing here".into(),
                hint: Some("a form works in place on an argument that is built at run time, and that nothing else holds or reads later".into()),
                ..Judgement::default()
            };
        }
        let opaque =
            remarks().filter(|one| one.kind == RemarkKind::Opaque && one.note.place.span.contains(span));
        let opaque =
            opaque.min_by_key(|one| one.note.place.span.range().len()).map(|one| one.note.message.clone());
        let left_out = &explanation.left_out;
        let mut functions =
            left_out.functions.iter().filter(|one| one.index == index && one.span.contains(span));
        let file = left_out.files.iter().find(|file| file.index == Some(index)).map(|file| &file.reason);
        let omitted = functions.next().map(|one| &one.reason).filter(|_| site.callee.is_none()).or(file);
        match (opaque.or(omitted.map(|why| format!("is not analysed: {why}"))), &site.callee) {
            (Some(message), _) => not_considered("left out", message, None),
            (None, Some(callee)) => {
                let message = format!("allocates in `{callee}`, by a call that reuse-ml has no form for");
                not_considered("library call", message, None)
            }
            (None, None) => {
                not_considered("left out", "is not a cell that the analysis follows".into(), None)
            }
        }
    }
}

/// Where a measured expression is in a text, which may since have moved to another line.
fn find(bytes: &[u8], spot: &Spot) -> Option<Span> {
    let lines = Lines::of(bytes);
    let starts: Vec<_> = std::iter::successors(Some(0), |&start| lines.next_line_start(start)).collect();
    let at = |line: usize| {
        let last = line.checked_add(spot.end_line.checked_sub(spot.line)? as usize)?;
        let start = starts.get(line)?.checked_add(spot.column)?;
        let span = Span::new(start, starts.get(last)?.checked_add(spot.end_column)?);
        (excerpt(bytes.get(span.range())?) == spot.excerpt).then_some(span)
    };
    at(spot.line.checked_sub(1)? as usize).or_else(|| {
        let mut others = (0..starts.len()).filter_map(at);
        others.next().filter(|_| others.next().is_none())
    })
}

fn of_allocation(Allocation { note, fate, .. }: &Allocation) -> Judgement {
    let Some(reason) = fate.reason() else {
        let (reason, message) = ("dead cell".into(), note.message.clone());
        return Judgement { verdict: Verdict::Reused, reason, message, ..Judgement::default() };
    };
    let related = note.related.iter().map(|related| {
        let Place { file, line, column, end_line, end_column, excerpt, .. } = related.place.clone();
        Related {
            place: Spot { file, line, column, end_line, end_column, excerpt },
            message: related.message.clone(),
        }
    });
    Judgement {
        verdict: Verdict::Declined,
        reason: reason.name.into(),
        message: note.message.clone(),
        related: related.collect(),
        hint: fate.hint().map(str::to_owned),
        ..Judgement::default()
    }
}

/// Whether the compiler may give a closure this location. That of a `let` is in the head of one of its functions, or all of it.
fn is_closure_at(closure: Span, site: Span, node: Option<Node>) -> bool {
    let is_named = |node: Node| {
        node.span() == closure || node.children_of("let_binding").any(|binding| binding.span() == closure)
    };
    closure == site
        || node.is_some_and(|node| match node.kind() {
            "let_expression" => node.children().next().is_some_and(is_named),
            "function_expression" | "fun_expression" => node.wrapped().parent().is_some_and(is_named),
            _ => {
                is_named(node)
                    || closure.contains(site)
                        && node.parent().is_some_and(|parent| closure.start == parent.span().start)
            }
        })
}

fn of_closure(Remark { note, kept, .. }: &Remark) -> Judgement {
    let (verdict, reason) =
        kept.as_ref().map_or((Verdict::Removed, "closure"), |kept| (Verdict::Declined, kept.reason.name));
    let hint = kept.as_ref().map(|kept| kept.hint.into());
    Judgement { verdict, reason: reason.into(), message: note.message.clone(), hint, ..Judgement::default() }
}

fn not_considered(reason: &str, message: String, hint: Option<&str>) -> Judgement {
    Judgement { reason: reason.into(), message, hint: hint.map(str::to_owned), ..Judgement::default() }
}

/// What the block is, and the edit that usually avoids it.
fn never_reused(kind: Kind) -> (&'static str, Option<&'static str>) {
    let (what, hint) = match kind {
        Kind::Closure => {
            ("a closure", "define the function at the top level, and call it with all that it uses")
        }
        Kind::String => ("a string", "add to one `Buffer`, or pass positions in place of substrings"),
        Kind::Array => ("an array", "make the array once, and fill it again"),
        Kind::Float => {
            ("a boxed float", "keep it in a local `ref`, a float array or a record of floats only")
        }
        Kind::Format => {
            ("the closures and strings of a format", "write the parts with `Buffer` or `output_string`")
        }
        Kind::Ref => ("a ref", "a local `ref` costs nothing if no closure or call gets it"),
        _ => return ("a block of another kind", None),
    };
    (what, Some(hint))
}
