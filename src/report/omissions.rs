//! The files and functions that a run leaves out, and why.

use super::text::{count, decode, excerpt, path_text, printable};
use crate::front::syntax::{Lines, Span};
use crate::pipeline::Outcome;
use crate::reuse::core::{Construct, FileId, Limit, Omission, Outermost};
use crate::reuse::plan::Failure;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The text gives so many reasons for files and as many for functions, and so many examples of each.
const MAX_REASONS: usize = 8;
const MAX_EXAMPLES: usize = 3;

/// The serialised names are a promise: `docs/review.md` lists them.
#[derive(Serialize)]
pub struct LeftOut {
    pub files: Vec<LeftOutFile>,
    pub functions: Vec<LeftOutFunction>,
}

#[derive(Serialize)]
pub struct LeftOutFile {
    /// An index into the outcome's files, for one that does not parse.
    #[serde(skip)]
    pub index: Option<usize>,
    pub file: String,
    pub reason: String,
}

/// An outermost definition, of which all or a part is not analysed.
#[derive(Serialize)]
pub struct LeftOutFunction {
    /// An index into the outcome's files.
    #[serde(skip)]
    pub index: usize,
    #[serde(skip)]
    pub span: Span,
    /// Where the reason applies first.
    #[serde(skip)]
    pub part: Span,
    pub file: String,
    pub line: u32,
    pub name: Option<String>,
    pub reason: String,
}

impl LeftOut {
    pub fn of(outcome: &Outcome) -> Self {
        let unread = outcome.left_out.iter().map(|file| (None, &file.path, &*file.reason));
        let unparsed = outcome.unparsed.iter().map(|(file, _)| {
            let index = outcome.files.iter().position(|other| std::ptr::eq(other, *file));
            (index, &file.path, "it does not parse")
        });
        let files = unread.chain(unparsed).map(|(index, path, reason)| LeftOutFile {
            index,
            file: path_text(path.strip_prefix(".").unwrap_or(path)),
            reason: reason.into(),
        });
        Self { files: files.collect(), functions: functions(outcome) }
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.functions.is_empty()
    }
}

/// A function with several reasons counts once, under the one that costs most.
fn functions(outcome: &Outcome) -> Vec<LeftOutFunction> {
    let (source, limits) = (&outcome.program.source, limits(outcome));
    let mut lines = BTreeMap::new();
    let function = |(key @ &(id, _), outermost): (&(FileId, u32), &Outermost)| {
        let file = outcome.file(id);
        let noted = outermost
            .omissions
            .iter()
            .find(|(_, part)| outcome.is_written(id, **part))
            .map(|(&cause, &part)| (part, because(outcome, id, cause)));
        let (part, reason) = limits.get(key).cloned().filter(|_| !is_whole(outermost)).or(noted)?;
        let [span, part] = [outermost.span, part].map(|span| outcome.origin(id, span));
        Some(LeftOutFunction {
            index: id.own_index(),
            span,
            part,
            file: path_text(&file.path),
            line: lines.entry(id).or_insert_with(|| Lines::of(&file.bytes)).line(span.start),
            name: outermost
                .name
                .map(|name| decode(&file.bytes[outcome.origin(id, name).range()]).into_owned()),
            reason,
        })
    };
    let mut functions = Vec::from_iter(source.outermost.iter().filter_map(function));
    // A pass may have copied one.
    functions.sort_by_key(|function| (function.index, function.span.start));
    functions.dedup_by_key(|function| (function.index, function.span.start));
    functions
}

fn is_whole(outermost: &Outermost) -> bool {
    outermost.omissions.values().any(|&part| part == outermost.span)
}

/// The first limit that each definition reaches.
fn limits(outcome: &Outcome) -> BTreeMap<(FileId, u32), (Span, String)> {
    let (program, source) = (&outcome.program, &outcome.program.source);
    let exhausted = outcome.plan.instances.iter().filter(|plan| plan.1.failure == Some(Failure::Budget));
    let exhausted = exhausted.map(|(id, _)| {
        let function = program.instances[id].function;
        let reason = "it takes too many steps to analyse".to_owned();
        (source.item_of(function).file, source.functions[function].span, reason)
    });
    let reached = source.limits.iter().map(|&(file, span, limit)| (file, span, past(limit)));
    let mut first = BTreeMap::new();
    for (file, span, reason) in exhausted.chain(reached) {
        let last = source.outermost.range((file, 0)..(file, span.end.max(1))).next_back();
        if let Some((&key, outermost)) = last.filter(|last| span.start < last.1.span.end) {
            let part = if outermost.span.contains(span) { span } else { outermost.span };
            first.entry(key).or_insert((part, reason));
        }
    }
    first
}

/// A clause that can follow "because".
pub fn past(limit: Limit) -> String {
    let unit = match limit {
        Limit::Nesting => "functions and loops inside one another",
        Limit::Copies => "levels of local functions in a function that is copied",
        Limit::Loops => "loops around an assignment",
        Limit::Literal => "items in a list literal",
        Limit::Names => "names brought in for each byte of a file",
        Limit::Gates => "aliases and signatures before an alias",
        Limit::Closures => "closures inside one another",
        Limit::Captures => "values in a closure",
        Limit::Instances => "bytes in all the instances of a function",
        Limit::TypeDepth => "levels in a type",
        Limit::Kinds => "kinds of cell in a type",
    };
    format!("it is past the limit of {} {unit}", limit.size())
}

/// A clause that can follow "because".
pub fn because(outcome: &Outcome, file: FileId, cause: Omission) -> String {
    let hidden = |keyword, module: Span| {
        let module = excerpt(&outcome.file(file).bytes[outcome.origin(file, module).range()]);
        format!("it follows `{keyword} {module}`, whose names are not known and may hide any other")
    };
    match cause {
        Omission::Unread => "another source of its module is not read".into(),
        Omission::Untyped => "it could not be typed".into(),
        Omission::Open(module) => hidden("open", module),
        Omission::Include(module) => hidden("include", module),
        Omission::AfterExtension => "it follows an extension node, which may define any name".into(),
        Omission::Flags => "the build's flags may open a module whose names are not known".into(),
        Omission::Opaque(construct) => format!("it has code in {}, which is opaque", named(construct)),
        Omission::PolymorphicVariant => "it builds a polymorphic variant whose type is not followed".into(),
        Omission::UnknownType => "it builds a GADT, an exception, or a value whose type is not known".into(),
    }
}

fn named(construct: Construct) -> &'static str {
    match construct {
        Construct::Extension => "an extension node",
        Construct::Object => "an object or a class",
        Construct::LocalModule => "a local module",
        Construct::FirstClassModule => "a first-class module",
        Construct::Lazy => "a `lazy`",
        Construct::EffectHandler => "a match with an effect handler",
        Construct::MixedHandler => "a match with one arm for a value and an exception",
        Construct::RecursiveValue => "a `let rec` that defines a value",
        Construct::InlineRecord => "a constructor whose inline record is not written plainly",
        Construct::BindingOperator => "a binding operator that is not written out",
        Construct::Coercion => "a coercion",
        Construct::Default => "the default of an optional argument",
        Construct::Other => "a rare form of expression",
    }
}

/// Whole lines, and none if nothing is left out.
impl fmt::Display for LeftOut {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        if !self.files.is_empty() {
            writeln!(output, "{} left out:", count(self.files.len(), "file", "files"))?;
            write_groups(self.files.iter().map(|file| (&*file.reason, file.file.clone())), output)?;
        }
        if !self.functions.is_empty() {
            let functions = count(self.functions.len(), "function", "functions");
            writeln!(output, "{functions} left out, in whole or in part:")?;
            let example = |LeftOutFunction { file, line, name, .. }: &LeftOutFunction| match name {
                Some(name) => format!("{name} ({file}:{line})"),
                None => format!("{file}:{line}"),
            };
            write_groups(self.functions.iter().map(|one| (&*one.reason, example(one))), output)?;
        }
        Ok(())
    }
}

/// One line for each reason, the commonest first.
fn write_groups<'r>(
    all: impl Iterator<Item = (&'r str, String)>,
    output: &mut fmt::Formatter,
) -> fmt::Result {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    all.for_each(|(reason, example)| groups.entry(reason).or_default().push(example));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|group| std::cmp::Reverse(group.1.len()));
    let rest = groups.split_off(if groups.len() > MAX_REASONS + 1 { MAX_REASONS } else { groups.len() });
    for (reason, members) in groups {
        let (examples, others) = members.split_at(members.len().min(MAX_EXAMPLES));
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        let (number, each) = (members.len(), if members.len() == 1 { "" } else { ", each" });
        let line = format!("  {number}{each} because {reason}: {}{more}", examples.join(", "));
        writeln!(output, "{}", printable(&line))?;
    }
    if !rest.is_empty() {
        let members: usize = rest.iter().map(|group| group.1.len()).sum();
        writeln!(
            output,
            "  {members} for {} other reasons, which `explain --format json` lists",
            rest.len()
        )?;
    }
    Ok(())
}
