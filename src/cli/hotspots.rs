//! `reuse-ml hotspots`.

use super::commands::{to_stdout, with_any_outcome};
use super::review::Format;
use super::workload;
use crate::measure::{self, Compiler, Runner, Samples};
use crate::pipeline::Outcome;
use crate::project::{EntryKind, Extent, Project};
use crate::report::{Explanation, Hotspots, Source};
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(mut_arg("ignore_output", |flag| flag.hide(true)), after_help = "\
Examples:
  reuse-ml hotspots .                # the project's one executable
  reuse-ml hotspots . --format json -- {} input.txt > hot.json
  reuse-ml report . --hotspots hot.json")]
pub struct Command {
    /// How many sites to give [default: a screenful, or all in JSON]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,
    /// The mean number of words between samples [default: 10000, and less in a second run if the first is short]
    #[arg(long, value_name = "WORDS", value_parser = clap::value_parser!(u32).range(1..))]
    interval: Option<u32>,
    /// How to print the sites
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    workload: workload::Arguments,
}

/// A sampled run of the copy in `folder`.
pub struct Run<'a> {
    pub ocaml: &'a str,
    pub folder: &'a Path,
    pub samples: &'a Samples,
}

/// The files of the project that the samples may name.
#[derive(Default)]
struct Sources {
    all: Vec<Source>,
    /// By the name that the compiler recorded.
    indices: BTreeMap<String, usize>,
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        workload::exit_code(self.measure())
    }

    fn measure(&self) -> Result<ExitCode> {
        let (workload, settings) = (self.workload.workload()?, &self.workload.settings);
        let (project, options) = super::compiler::load(settings, &self.workload.path, Extent::All)?;
        let copies = self.workload.copies_with(&project, Compiler::sampling)?;
        let progress = measure::progress_bar(2)?.with_message("Building");
        let original = copies.original()?;
        progress.inc(1);
        progress.set_message("Sampling");
        let samples = Runner::new(&workload).trace(&original, self.interval.map(u64::from))?;
        drop(progress);

        let run = Run { ocaml: &copies.compiler.version, folder: &original.built.folder, samples: &samples };
        let top = self.top.map(|top| top as usize);
        with_any_outcome(
            &project.input,
            &options,
            settings,
            |_| true,
            |outcome| {
                let mut hotspots = run.judged(&project, outcome, &self.workload.path);
                to_stdout(|output| match self.format {
                    Format::Text => hotspots.write_text(top, output),
                    Format::Json => {
                        hotspots.sites.truncate(top.unwrap_or(usize::MAX));
                        hotspots.write_json(output)
                    }
                })
            },
        )
    }
}

impl Run<'_> {
    /// Its sites, with what the outcome does at each. `path` is what the user named.
    pub fn judged(&self, project: &Project, outcome: &Outcome, path: &Path) -> Hotspots {
        let sources = Sources::read(project, self.folder, self.samples);
        let source_of = |name: &str| sources.indices.get(name).copied();
        let mut hotspots = Hotspots::of(outcome, self.ocaml, self.samples, &sources.all, source_of);
        hotspots.judge(outcome, &Explanation::of(outcome, path), &project.root);
        hotspots
    }
}

impl Sources {
    /// `copy` is the folder that was built, which has the generated files too.
    fn read(project: &Project, copy: &Path, samples: &Samples) -> Self {
        let files = project
            .entries
            .iter()
            .filter(|entry| matches!(entry.kind, EntryKind::Source(_) | EntryKind::Other));
        let written: BTreeSet<_> = files.map(|entry| &*entry.path).collect();
        let generated = [copy.join("_build/default"), copy.to_owned()];
        let mut by_name = BTreeMap::new();
        let mut sources = Self::default();
        let mut add = |name: &Path| -> Option<usize> {
            if !by_name.contains_key(name) {
                let path = project.root.join(name);
                let own = written.contains(name).then(|| path.clone());
                let mut places = own.into_iter().chain(generated.iter().map(|folder| folder.join(name)));
                let bytes = places.find_map(|place| fs::read(place).ok())?;
                by_name.insert(name.to_owned(), sources.all.len());
                sources.all.push(Source::new(
                    path.strip_prefix(".").unwrap_or(&path).into(),
                    name.into(),
                    bytes,
                ));
            }
            by_name.get(name).copied()
        };
        // A tail call may pass through a file that is in no stack.
        written
            .iter()
            .filter(|name| name.extension().is_some_and(|end| end == "ml"))
            .for_each(|name| _ = add(name));
        let named = samples.frames.iter().filter(|frame| !frame.is_in_stdlib()).map(|frame| &frame.file);
        for recorded in BTreeSet::from_iter(named) {
            let Some(name) = from_root(recorded, &generated) else { continue };
            // A build command may compile a file from its own folder.
            let alike: Vec<_> = written.iter().filter(|path| path.ends_with(&name)).collect();
            let index = add(&name).or_else(|| if let [only] = alike[..] { add(only) } else { None });
            sources.indices.extend(index.map(|index| (recorded.clone(), index)));
        }
        sources
    }
}

/// The path in the project that a recorded name would have.
fn from_root(recorded: &str, roots: &[PathBuf]) -> Option<PathBuf> {
    // What a preprocessor printed with no line directive.
    let name = recorded.strip_suffix(".pp.ml").map_or(recorded.into(), |stem| format!("{stem}.ml"));
    let name = Path::new(&name);
    let name = roots.iter().find_map(|root| name.strip_prefix(root).ok()).unwrap_or(name);
    let parts = name.components().filter(|part| matches!(part, Component::Normal(_)));
    Some(parts.collect()).filter(|_| name.is_relative())
}
