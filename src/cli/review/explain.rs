//! `explain`: reads what the user asks about, and finds the project that it belongs to.

use super::{Format, Presentation, folder_of, from_here, real_place};
use crate::cli::Settings;
use crate::cli::commands::{to_stdout, with_any_outcome};
use crate::pipeline::{File, Input, LeftOut};
use crate::project::Extent;
use crate::report::{Detail, Explanation, Filter, Reason, Selection};
use crate::reuse::plan::Options;
use anyhow::{Context, Result, bail, ensure};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The files that mark a project's root, the surest first.
const ROOT_MARKS: [&str; 2] = ["reuse-ml.yaml", "dune-project"];
/// An unmarked folder with more entries than this, such as a home folder, is not taken for a project.
const MAX_UNMARKED_ENTRIES: usize = 2_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml explain src                  # a line or two for each allocation
  reuse-ml explain src --reason shared  # only those that are declined for this reason
  reuse-ml explain src/tree.ml:12       # one line in full, with the rest of its project known
  reuse-ml explain src Tree.insert      # one function in full
  reuse-ml explain insert               # the same, in the project around the current folder")]
pub struct Arguments {
    /// A folder, a file, FILE:LINE, or the name of a function
    #[arg(value_name = "PATH")]
    target: PathBuf,
    /// What to explain in PATH: a function, a line, a file or FILE:LINE
    what: Option<PathBuf>,
    /// Explain only this function: `f`, or qualified as in `Module.f`
    #[arg(short, long, value_name = "NAME")]
    function: Option<String>,
    /// Explain only this line of the file, or the lines FIRST-LAST
    #[arg(short, long, value_parser = |text: &str| lines(text).ok_or("expected a line from 1, or FIRST-LAST"))]
    line: Option<RangeInclusive<u32>>,
    /// The folder with the file's project [default: the nearest with a reuse-ml.yaml or a dune-project, or
    /// else the file's own]
    #[arg(long, value_name = "DIR")]
    project: Option<PathBuf>,
    /// Show only the allocations with this verdict
    #[arg(long, value_enum)]
    verdict: Option<Verdict>,
    /// Show only the allocations that are declined for one of these reasons, such as `shared,no-cell`
    #[arg(long = "reason", value_name = "REASON", value_delimiter = ',', value_parser = reason)]
    reasons: Vec<Reason>,
    /// Add source snippets, memory types and sharing signatures [default for a line or a function]
    #[arg(long, overrides_with = "brief")]
    full: bool,
    /// Print a line or two for each allocation [default for a folder or a file]
    #[arg(long)]
    brief: bool,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Verdict {
    Reused,
    Declined,
}

#[derive(Default)]
struct Question {
    folder: Option<PathBuf>,
    file: Option<PathBuf>,
    lines: Option<RangeInclusive<u32>>,
    function: Option<String>,
}

/// The project that a question is answered in.
struct Scope {
    root: PathBuf,
    input: Input,
    options: Options,
    /// The index of the file that is asked about.
    file: Option<usize>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let Arguments {
        target,
        what,
        function,
        line,
        project,
        verdict,
        reasons,
        full,
        brief,
        presentation,
        settings,
    } = arguments;
    ensure!(
        verdict != Some(Verdict::Reused) || reasons.is_empty(),
        "only a declined allocation has a reason: drop `--verdict reused` or `--reason`"
    );
    let filter = Filter { reused: verdict.map(|verdict| verdict == Verdict::Reused), reasons };
    let mut question = Question { folder: project, file: None, lines: line, function };
    [target].iter().chain(&what).try_for_each(|word| question.add(word))?;
    ensure!(question.lines.is_none() || question.file.is_some(), "a line needs a file: write FILE:LINE");

    let Scope { root, input, options, file } = question.load(&settings)?;
    let selection = Selection { file, lines: question.lines, function: question.function };
    let is_narrow = selection.lines.is_some() || selection.function.is_some();
    let detail = if full || is_narrow && !brief { Detail::Full } else { Detail::Brief };
    let relevant = |other: &File| file.is_none_or(|index| input.files[index].path == other.path);
    with_any_outcome(&input, &options, &settings, relevant, |outcome| {
        let mut explanation = Explanation::of(outcome, &root);
        explanation.narrow(outcome, &selection)?;
        explanation.filter(&filter);
        to_stdout(|output| match presentation.format {
            Format::Json => explanation.write_json(output),
            Format::Text => explanation.write_text(outcome.files, detail, presentation.has_color(), output),
        })
    })
}

impl Question {
    /// A word is a path if one exists by that name. A file may be named from the project's folder.
    fn add(&mut self, word: &Path) -> Result<()> {
        let in_project = self.folder.clone().unwrap_or_default();
        let file = |path: &Path| [path.into(), in_project.join(path)].into_iter().find(|path| path.is_file());
        let text = word.to_string_lossy();
        let mut splits = text.match_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        if word.is_dir() && self.folder.is_none() && self.file.is_none() {
            self.folder = Some(word.into());
        } else if let Some(file) = file(word).filter(|file| self.is_blank() || is_ocaml(file)) {
            set(&mut self.file, file, "file")?;
        } else if let Some((file, rest)) = splits.find_map(|(path, rest)| Some((file(path)?, rest))) {
            set(&mut self.file, file, "file")?;
            self.add_part(rest.trim_end_matches(':'))?;
        } else if self.file.is_some() && !is_ocaml(word) || !looks_like_path(&text) {
            self.add_part(&text)?;
        } else {
            let path =
                text.split_once(".ml:").map_or(word.into(), |(stem, _)| PathBuf::from(format!("{stem}.ml")));
            std::fs::metadata(&path).with_context(|| format!("cannot read {}", path.display()))?;
            ensure!(!path.is_dir(), "give one folder only, not {} too", path.display());
            bail!("{} is neither a file nor a folder", path.display());
        }
        Ok(())
    }

    fn is_blank(&self) -> bool {
        self.folder.is_none() && self.file.is_none()
    }

    /// A line, as in `12`, `12-20` or an editor's `12:5`, or else a function.
    fn add_part(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        if !text.starts_with(|first: char| first.is_ascii_digit()) {
            return set(&mut self.function, text.into(), "function");
        }
        let found = lines(text.split_once(':').map_or(text, |(line, _column)| line));
        let found = found.with_context(|| format!("`{text}` is not a line from 1, or FIRST-LAST"))?;
        set(&mut self.lines, found, "line")
    }

    fn load(&self, settings: &Settings) -> Result<Scope> {
        let Some(file) = &self.file else {
            let root = self.folder.clone().or_else(|| root_above(Path::new(".")));
            let name = self.function.as_deref().unwrap_or_default();
            let root = root.with_context(|| {
                format!("cannot read {name}, and no project is here to look for a function in")
            })?;
            return load(&root, settings);
        };
        let within = |root: &Path| -> Result<_> {
            let (scope, place) = (load(root, settings)?, real_place(file));
            let is_it = |other: &Path| other.file_name() == file.file_name() && real_place(other) == place;
            if let Some(LeftOut { reason, .. }) = scope.input.left_out.iter().find(|other| is_it(&other.path))
            {
                bail!("{} is left out, because {reason}", file.display());
            }
            let index = scope.input.files.iter().position(|other| is_it(&other.path)).with_context(|| {
                match root == file {
                    true => format!("{} is not an OCaml source file", file.display()),
                    false => {
                        format!(
                            "{} is not a source file of the project in {}",
                            file.display(),
                            root.display()
                        )
                    }
                }
            })?;
            Ok(Scope { file: Some(index), ..scope })
        };
        match (&self.folder, root_above(folder_of(file))) {
            (Some(folder), _) => within(folder),
            (None, Some(root))
                if ROOT_MARKS.iter().any(|mark| root.join(mark).is_file()) && is_ocaml(file) =>
            {
                within(&root).or_else(|error| {
                    eprintln!("Warning: {error:#}; {} is explained alone", file.display());
                    within(file)
                })
            }
            (None, root) => root.and_then(|root| within(&root).ok()).map_or_else(|| within(file), Ok),
        }
    }
}

/// A project above the current folder is shown from there, as far as it can be.
fn load(root: &Path, settings: &Settings) -> Result<Scope> {
    let (project, options) = settings.load(root, Extent::All)?;
    let mut input = project.input;
    let left_out = input.left_out.iter_mut().map(|file| &mut file.path);
    let paths = input.files.iter_mut().map(|file| &mut file.path).chain(left_out);
    for path in paths.filter(|path| path.starts_with("..")) {
        *path = from_here(path).unwrap_or(path.clone());
    }
    Ok(Scope { root: root.into(), input, options, file: None })
}

/// The project that a folder lies in, by a path as relative as the folder's.
fn root_above(folder: &Path) -> Option<PathBuf> {
    let real = folder.canonicalize().ok()?;
    let marked = ROOT_MARKS.iter().find_map(|mark| real.ancestors().find(|above| above.join(mark).is_file()));
    let Some(root) = marked else {
        let is_hidden = |entry: &walkdir::DirEntry| {
            entry.depth() > 0 && matches!(entry.file_name().as_encoded_bytes().first(), Some(b'_' | b'.'))
        };
        let mut entries = walkdir::WalkDir::new(folder).into_iter().filter_entry(|entry| !is_hidden(entry));
        return entries.nth(MAX_UNMARKED_ENTRIES).is_none().then(|| folder.into());
    };
    let here = Path::new(".").canonicalize().ok().filter(|_| folder.is_relative());
    let relative = here.and_then(|here| match root.strip_prefix(&here) {
        Ok(below) if below.as_os_str().is_empty() => Some(".".into()),
        Ok(below) => Some(below.into()),
        Err(_) => Some(here.strip_prefix(root).ok()?.iter().map(|_| "..").collect()),
    });
    Some(relative.unwrap_or(root.into()))
}

/// A reason is written as it is printed, or with hyphens for its spaces.
fn reason(text: &str) -> Result<Reason, String> {
    let hyphenated = |name: &str| name.replace(' ', "-");
    let found = Reason::ALL.iter().find(|reason| hyphenated(reason.name) == hyphenated(text));
    found.copied().ok_or_else(|| {
        let names: Vec<_> = Reason::ALL.iter().map(|reason| hyphenated(reason.name)).collect();
        format!("the reasons are {}", names.join(", "))
    })
}

fn lines(text: &str) -> Option<RangeInclusive<u32>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.parse().ok()?..=last.parse().ok()?).filter(|lines| *lines.start() > 0 && !lines.is_empty())
}

fn is_ocaml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
}

/// An operator may have a slash, but no letter beside it.
fn looks_like_path(text: &str) -> bool {
    let has_folder = text.contains('/') && text.contains(char::is_alphanumeric) && !text.ends_with(')');
    has_folder || is_ocaml(Path::new(text)) || text.contains(".ml:")
}

fn set<T>(part: &mut Option<T>, value: T, name: &str) -> Result<()> {
    ensure!(part.replace(value).is_none(), "give one {name} only");
    Ok(())
}
