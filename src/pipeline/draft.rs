//! The project between two stages: its text, its typed tree, and the way back to the user's text.

use super::input::{Input, Trees};
use super::setback::{Cause, Setback};
use crate::facts::Spared;
use crate::front::assumptions::Assumptions;
use crate::front::ids::FileId;
use crate::front::syntax::{Span, Tree};
use crate::front::{LIBRARY, Project};
use crate::passes::{Finding, Pass, Settings, Stage};
use crate::reuse::lower::{self, Terms};
use crate::reuse::plan::{Goal, Options};
use crate::rewrite::{Fixes, Names, Source, SourceMap, Text};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// With no profile, the passes may add one byte for so many of the program's text.
const TEXT_FOR_EACH_BYTE: usize = 100;

pub struct Draft<'i> {
    pub project: Project<'i>,
    pub texts: Texts<'i>,
    pub names: Names,
    /// In the user's text.
    pub findings: Vec<Finding>,
    /// The parts of the user's text that no pass may change, though their cells may be reused.
    pub(super) left_by_passes: Vec<(FileId, Span)>,
    assumed: Assumptions,
}

/// The files as the passes have left them.
pub struct Texts<'i> {
    pub input: &'i Input,
    changed: BTreeMap<FileId, (Vec<u8>, SourceMap)>,
}

impl<'i> Draft<'i> {
    pub(super) fn new(input: &'i Input, trees: Trees) -> Self {
        let own = trees.iter().skip(LIBRARY.len()).take(input.files.len());
        let names = Names::avoiding(own.flatten().map(|tree| &**tree));
        let (texts, project) = (Texts { input, changed: BTreeMap::new() }, Project::new(&input.units, trees));
        Self {
            project,
            texts,
            names,
            findings: Vec::new(),
            left_by_passes: Vec::new(),
            assumed: Assumptions::new(),
        }
    }

    /// It stops at a pass that has a fault.
    pub fn after(input: &'i Input, options: &Options, passes: &[Pass]) -> Self {
        let mut draft = Self::new(input, input.parse().0);
        _ = draft.run(passes, options, &[]);
        draft
    }

    pub(super) fn run(
        &mut self,
        passes: &[Pass],
        options: &Options,
        setbacks: &[Setback],
    ) -> Result<(), Vec<Setback>> {
        for (index, pass) in passes
            .iter()
            .enumerate()
            .filter(|(_, pass)| !options.skipped.iter().any(|name| name == pass.name))
        {
            let names = self
                .names
                .after_runs(passes[..index].iter().filter(|earlier| earlier.name == pass.name).count());
            self.run_one(pass, &names, options, setbacks)?;
        }
        // A later pass may remove a closure that an earlier one could not.
        self.findings.reverse();
        self.findings.sort_by_key(|one| (one.file, one.span, one.subject, one.change().is_none()));
        self.findings.dedup_by_key(|one| (one.file, one.span, one.subject));
        Ok(())
    }

    fn run_one(
        &mut self,
        pass: &Pass,
        names: &Names,
        options: &Options,
        setbacks: &[Setback],
    ) -> Result<(), Vec<Setback>> {
        let is_faulty = |file, span| {
            let is_in =
                |left: &(FileId, Span)| left.0 == file && left.1.contains(self.texts.origin(file, span));
            self.left_by_passes.iter().any(is_in) || self.texts.is_faulty(setbacks, file, span)
        };
        let settings = Settings {
            saves_memory: options.goal == Goal::Memory,
            allowance: (options.limits_growth && options.goal != Goal::Memory)
                .then(|| self.allowance(options)),
            size_budget: options.clone_budget,
            switches: &options.switches,
            spared: Spared { names: &options.off, is_faulty: &is_faulty },
        };
        let sources = self.texts.sources(&self.project.trees);
        let mut stage = Stage::new(&self.project, &sources, names, settings);
        (pass.run)(&mut stage);
        let Stage { fixes, findings, relied_on, .. } = stage;

        let printed = Vec::from_iter(fixes.iter().filter(|(_, fixes)| !fixes.is_empty()))
            .into_par_iter()
            .with_max_len(1);
        let printed =
            printed.filter_map(|(&file, fixes)| Some(self.texts.print(file, sources[file.0]?, fixes)));
        let (printed, faults): (Vec<_>, Vec<_>) = printed
            .partition_map(|one| one.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left));
        if !faults.is_empty() {
            return Err(faults);
        }
        let in_own_text = |one: Finding| Finding { span: self.texts.origin(one.file, one.span), ..one };
        self.findings.extend(findings.into_iter().map(in_own_text));
        if printed.is_empty() {
            return Ok(());
        }
        self.project.assume(&mut self.assumed);
        for (file, module) in relied_on {
            self.assumed.entry(file).or_default().stdlib_modules.insert(module.into());
        }
        let trees = printed.into_iter().map(|(file, tree, (bytes, map))| {
            let earlier = self.texts.changed.remove(&file).unwrap_or_default().1;
            self.texts.changed.insert(file, (bytes, map.after(earlier)));
            (file, tree)
        });
        self.project.replace(trees.collect());
        Ok(())
    }

    /// What the earlier passes have left of it.
    fn allowance(&self, options: &Options) -> usize {
        let text: usize = self.texts.input.files.iter().map(|file| file.bytes.len()).sum();
        let whole = (text / TEXT_FOR_EACH_BYTE).max(options.clone_budget).max(Options::DEFAULT_CLONE_BUDGET);
        whole.saturating_sub(self.findings.iter().filter_map(Finding::change).sum())
    }

    /// The program as it now stands.
    pub fn lower(&mut self, options: &Options, setbacks: &[Setback]) -> Terms {
        self.project.guess_rows();
        let is_faulty = |file, span| self.texts.is_faulty(setbacks, file, span);
        let (spared, assumed) =
            (Spared { names: &options.off, is_faulty: &is_faulty }, std::mem::take(&mut self.assumed));
        lower::lower(&self.project, &self.names, assumed, spared, &options.switches)
    }
}

type Printed = (FileId, Tree, (Vec<u8>, SourceMap));

impl Texts<'_> {
    /// Of one of the user's files, if a pass has changed it.
    pub fn changed(&self, file: FileId) -> Option<&[u8]> {
        self.changed.get(&file).map(|text| &text.0[..])
    }

    /// The user's text that a span of the current one comes from.
    pub fn origin(&self, file: FileId, span: Span) -> Span {
        self.changed.get(&file).map_or(span, |text| text.1.origin(span))
    }

    /// Whether a construct is the user's, and not one that a pass has made up.
    pub fn is_written(&self, file: FileId, span: Span) -> bool {
        self.changed.get(&file).is_none_or(|text| text.1.is_written(span))
    }

    fn is_faulty(&self, setbacks: &[Setback], file: FileId, span: Span) -> bool {
        setbacks
            .iter()
            .any(|setback| setback.file == file && setback.region.contains(self.origin(file, span)))
    }

    /// By `FileId`, as far as the user's files go.
    pub(super) fn sources<'a>(&'a self, trees: &'a Trees) -> Vec<Option<Source<'a>>> {
        let source = |id: usize| {
            let tree = trees[id].as_deref()?;
            Some(match LIBRARY.get(id) {
                Some(file) => Source {
                    name: b"",
                    bytes: file.whole_text().as_bytes(),
                    tree,
                    module: file.module.or(Some("Stdlib")),
                },
                None => {
                    let file = self.input.file(FileId(id));
                    let bytes = self.changed(FileId(id)).unwrap_or(&file.bytes);
                    Source { name: file.name.as_os_str().as_encoded_bytes(), bytes, tree, module: None }
                }
            })
        };
        (0..LIBRARY.len() + self.input.files.len()).map(source).collect()
    }

    fn print(&self, file: FileId, source: Source, fixes: &Fixes) -> Result<Printed, Setback> {
        let text = Text::new(source);
        let rendered =
            text.render(text.whole(), fixes).map_err(|overlap| self.lost(file, overlap.0, Cause::Overlap))?;
        let tree = source.tree.after_edits(&rendered.0, self.input.file(file).dialect());
        Ok((file, tree.map_err(|_| self.lost(file, Span::at(0), Cause::Syntax))?, rendered))
    }

    /// A fault that costs a whole file its edits.
    pub(super) fn lost(&self, file: FileId, span: Span, cause: Cause) -> Setback {
        let (region, span) =
            (Span::new(0, self.input.file(file).bytes.len() as u32), self.origin(file, span));
        // An overlap may lie in one of our forms, whose places are not this file's.
        Setback { file, region, span: if region.contains(span) { span } else { Span::at(0) }, cause }
    }
}
