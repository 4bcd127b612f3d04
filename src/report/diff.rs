//! `diff`: the edits line by line, as a patch, as counts or as JSON.

use super::text::{count, decode, path_text, printable};
use super::{FORMAT_VERSION, write_json};
use crate::pipeline::{File, Outcome};
use anstyle::{AnsiColor, Style};
use serde::{Serialize, Serializer};
use similar::{Algorithm, DiffOp, DiffTag};
use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

/// The unchanged lines on each side of a change.
const CONTEXT: usize = 3;
/// The longest bar of `--stat`.
const BAR_WIDTH: usize = 40;

const ADDED: Style = AnsiColor::Green.on_default();
const REMOVED: Style = AnsiColor::Red.on_default();

#[derive(Serialize)]
pub struct Diff {
    version: u32,
    /// The folder that the paths start from.
    #[serde(serialize_with = "as_text")]
    root: PathBuf,
    totals: Totals,
    files: Vec<FileDiff>,
}

#[derive(Serialize)]
struct Totals {
    files: usize,
    added: usize,
    removed: usize,
}

#[derive(Serialize)]
struct FileDiff {
    #[serde(rename = "file", serialize_with = "as_text")]
    path: PathBuf,
    added: usize,
    removed: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    hunks: Vec<Hunk>,
}

#[derive(Serialize)]
struct Hunk {
    old_start: usize,
    old_lines: usize,
    new_start: usize,
    new_lines: usize,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    kind: Change,
    /// With its line end, if it has one.
    #[serde(serialize_with = "decoded")]
    text: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Context,
    Removed,
    Added,
}

/// Two versions of a file, and how their lines correspond.
pub struct Comparison<'b> {
    pub old: Vec<&'b [u8]>,
    pub new: Vec<&'b [u8]>,
    pub steps: Vec<DiffOp>,
}

impl<'b> Comparison<'b> {
    /// Only LF ends a line: a lone CR is text to `patch`, as it is to OCaml.
    pub fn of(old: &'b [u8], new: &'b [u8]) -> Self {
        let [old, new] =
            [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let mut steps: Vec<DiffOp> = Vec::new();
        for step in similar::capture_diff_slices(Algorithm::Patience, &old, &new) {
            // A blank line that both happen to have would part a changed line from its new form.
            if let [.., before @ DiffOp::Replace { .. }, gap] = steps[..]
                && step.tag() != DiffTag::Equal
                && old[gap.old_range()].iter().all(|line| line.trim_ascii().is_empty())
            {
                let (old_index, new_index) = (before.old_range().start, before.new_range().start);
                let (old_len, new_len) = (step.old_range().end - old_index, step.new_range().end - new_index);
                steps.truncate(steps.len() - 2);
                steps.push(DiffOp::Replace { old_index, old_len, new_index, new_len });
            } else {
                steps.push(step);
            }
        }
        Self { old, new, steps }
    }

    fn hunk(&self, steps: &[DiffOp]) -> Hunk {
        let mut lines = Vec::new();
        let mut push = |kind, texts: &[&[u8]]| {
            lines.extend(texts.iter().map(|text| Line { kind, text: text.to_vec() }));
        };
        for (tag, old, new) in steps.iter().map(DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                push(Change::Context, &self.old[old]);
            } else {
                push(Change::Removed, &self.old[old]);
                push(Change::Added, &self.new[new]);
            }
        }
        // A side with no lines is placed by the line before it.
        let side = |range: fn(&DiffOp) -> Range<usize>| {
            let length: usize = steps.iter().map(|step| range(step).len()).sum();
            (range(&steps[0]).start + usize::from(length > 0), length)
        };
        let ((old_start, old_lines), (new_start, new_lines)) =
            (side(DiffOp::old_range), side(DiffOp::new_range));
        Hunk { old_start, old_lines, new_start, new_lines, lines }
    }
}

impl Diff {
    /// `path_of` gives a file's path from `root`.
    pub fn of(outcome: &Outcome, root: PathBuf, path_of: impl Fn(&File) -> PathBuf) -> Self {
        let changed = |(index, file): (usize, &File)| {
            let rewritten = outcome.rewritten(index)?;
            let comparison = Comparison::of(&file.bytes, &rewritten);
            let groups = similar::group_diff_ops(comparison.steps.clone(), CONTEXT);
            let hunks: Vec<_> = groups.iter().map(|steps| comparison.hunk(steps)).collect();
            let [added, removed] = [Change::Added, Change::Removed].map(|kind| {
                hunks.iter().flat_map(|hunk| &hunk.lines).filter(|line| line.kind == kind).count()
            });
            (!hunks.is_empty()).then(|| FileDiff { path: path_of(file), added, removed, hunks })
        };
        let files: Vec<_> = outcome.files.iter().enumerate().filter_map(changed).collect();
        let totals = Totals {
            files: files.len(),
            added: files.iter().map(|file| file.added).sum(),
            removed: files.iter().map(|file| file.removed).sum(),
        };
        Self { version: FORMAT_VERSION, root, totals, files }
    }

    /// There is no `diff --git` line. With one, `git apply` takes paths from the repository's root,
    /// and silently skips the whole patch when it runs in a folder below that.
    pub fn write_patch(&self, color: bool, output: &mut impl Write) -> io::Result<()> {
        let mut line = |style: Style, sign: &str, text: &[u8]| {
            let style = if color { style } else { Style::new() };
            write!(output, "{style}{sign}")?;
            output.write_all(text)?;
            writeln!(output, "{style:#}")
        };
        for file in &self.files {
            let path = file.path.as_os_str().as_encoded_bytes();
            line(Style::new().bold(), "--- ", &header_path("a/", path))?;
            line(Style::new().bold(), "+++ ", &header_path("b/", path))?;
            for Hunk { old_start, old_lines, new_start, new_lines, lines } in &file.hunks {
                let header = format!("@@ -{old_start},{old_lines} +{new_start},{new_lines} @@");
                line(AnsiColor::Cyan.on_default(), &header, b"")?;
                for Line { kind, text } in lines {
                    let (style, sign) = match kind {
                        Change::Context => (Style::new(), " "),
                        Change::Removed => (REMOVED, "-"),
                        Change::Added => (ADDED, "+"),
                    };
                    line(style, sign, text.strip_suffix(b"\n").unwrap_or(text))?;
                    if !text.ends_with(b"\n") {
                        line(Style::new(), "\\ No newline at end of file", b"")?;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn write_stat(&self, color: bool, output: &mut impl Write) -> io::Result<()> {
        let names: Vec<_> = self.files.iter().map(|file| printable(&path_text(&file.path))).collect();
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let most = self.files.iter().map(|file| file.added + file.removed).max().unwrap_or(0);
        let digits = most.to_string().len();
        let bar = |style: Style, sign: &str, lines: usize| {
            let style = if color { style } else { Style::new() };
            format!("{style}{}{style:#}", sign.repeat((lines * BAR_WIDTH).div_ceil(most.max(BAR_WIDTH))))
        };
        for (name, FileDiff { added, removed, .. }) in names.iter().zip(&self.files) {
            let bars = bar(ADDED, "+", *added) + &bar(REMOVED, "-", *removed);
            writeln!(output, " {name:width$} | {:digits$} {bars}", added + removed)?;
        }
        writeln!(
            output,
            " {} changed, {}(+), {}(-)",
            count(self.totals.files, "file", "files"),
            count(self.totals.added, "insertion", "insertions"),
            count(self.totals.removed, "deletion", "deletions"),
        )
    }

    pub fn write_json(mut self, with_hunks: bool, output: &mut impl Write) -> io::Result<()> {
        if !with_hunks {
            self.files.iter_mut().for_each(|file| file.hunks.clear());
        }
        write_json(&self, output)
    }
}

/// A tab ends a name that has spaces. Other odd bytes need C's quoting, which both tools read.
fn header_path(prefix: &str, path: &[u8]) -> Vec<u8> {
    let is_odd = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if !path.iter().any(is_odd) {
        return [prefix.as_bytes(), path, if path.contains(&b' ') { b"\t" } else { b"" }].concat();
    }
    let escape = |byte: &u8| if is_odd(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![*byte] };
    [b"\"", prefix.as_bytes(), &path.iter().flat_map(escape).collect::<Vec<_>>(), b"\""].concat()
}

fn as_text<S: Serializer>(path: &std::path::Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path_text(path))
}

fn decoded<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&decode(bytes))
}
