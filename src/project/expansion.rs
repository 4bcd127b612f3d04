//! Reaches the sources behind a text preprocessor, such as cppo, in a mirror.
//!
//! Dune is asked what the preprocessor makes of each file, and that text is rewritten. The mirror keeps the
//! source and its preprocessor. Its stanza swaps in the rewritten text only if the build's is the same.

use super::dune::Doubt;
use super::dune::swapping::{self, Swap};
use super::sources::{Source, Sources};
use super::survey::Survey;
use crate::pipeline::File;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// By entry.
pub type Texts = BTreeMap<usize, File>;

/// A file that was read after its preprocessor. Paths are relative to the project.
pub struct Expanded {
    /// An index into the input's files.
    pub index: usize,
    compiled: PathBuf,
    swap: Swap,
}

/// Leaves out the sources that can't be expanded, and gives the texts of the others.
pub fn expand<'s>(survey: &Survey, sources: Sources<'s>) -> (Sources<'s>, Texts) {
    let sources =
        sources.without(|source| source.is_behind_preprocessor().then(|| swap(survey, source).err())?);
    let output = |source: &Source| {
        let extension = Path::new("pp").with_extension(source.file.extension().unwrap_or_default());
        let compiled = &source.placement.compiled;
        if source.is_template() { compiled.clone() } else { compiled.with_extension(extension) }
    };
    let wanted = Vec::from_iter(sources.chosen.iter().filter(|source| source.is_behind_preprocessor()));
    let mut built = survey.built(&Vec::from_iter(wanted.iter().map(|source| output(source))));
    let text = |source: &&Source| {
        let (bytes, name) = (built.remove(&output(source))?, relative(survey, &output(source)));
        let path = survey.root.join(&name);
        Some((source.entry, File { path: path.strip_prefix(".").unwrap_or(&path).into(), name, bytes }))
    };
    let texts = Texts::from_iter(wanted.iter().filter_map(text));
    let failed = |source: &Source| source.is_behind_preprocessor() && !texts.contains_key(&source.entry);
    let doubt = "dune could not run its preprocessor, or got different texts in dev and in release";
    (sources.without(|source| failed(source).then(|| doubt.into())), texts)
}

fn swap(survey: &Survey, source: &Source) -> Result<Swap, Doubt> {
    match source.is_template() {
        _ if !survey.can_build() => Err("its preprocessor is followed only from the project's root".into()),
        true => Swap::of_rule(&survey.build, &source.placement),
        false => Swap::of_action(&survey.build, &survey.place, &source.placement),
    }
}

fn relative(survey: &Survey, path: &Path) -> PathBuf {
    path.strip_prefix(&survey.place).unwrap_or(path).into()
}

pub fn expanded(survey: &Survey, sources: &Sources) -> Vec<Expanded> {
    let behind = sources.chosen.iter().enumerate().filter(|(_, source)| source.is_behind_preprocessor());
    let expanded = behind.filter_map(|(index, source)| {
        Some(Expanded {
            index,
            compiled: relative(survey, &source.placement.compiled),
            swap: swap(survey, source).ok()?,
        })
    });
    expanded.collect()
}

/// The files that a mirror gains, and its dune files that change. `texts` gives a file's text before and after.
pub fn additions(
    project: &Path,
    expanded: &[Expanded],
    texts: impl Fn(usize) -> Option<[Vec<u8>; 2]>,
) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let (mut files, mut swaps) = (BTreeMap::new(), Vec::new());
    for Expanded { index, compiled, swap } in expanded {
        for (suffix, text) in swapping::SWAPPED.into_iter().zip(texts(*index).into_iter().flatten()) {
            let path = compiled.with_added_extension(suffix);
            swaps.push((swap, project.join(&path)));
            files.insert(path, text);
        }
    }
    for (file, text) in swapping::dune_files(swaps)? {
        files.insert(file.strip_prefix(project)?.to_owned(), text);
    }
    Ok(files)
}
