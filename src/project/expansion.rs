//! Reaches the sources behind a text preprocessor, such as cppo, in a mirror.
//!
//! Dune is asked what the preprocessor makes of each file, and that text is rewritten. The mirror keeps the
//! source and its preprocessor. Its stanza swaps in the rewritten text only if the build's is the same.

use super::dune::{Doubt, Preprocessor, swapping};
use super::sources::{Source, Sources};
use super::survey::Survey;
use crate::pipeline::File;
use anyhow::Result;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// By entry.
pub type Texts = BTreeMap<usize, File>;

/// A file that was read after its preprocessor. Paths are relative to the project.
pub struct Expanded {
    /// An index into the input's files.
    pub index: usize,
    compiled: PathBuf,
    stanza: swapping::Swap,
}

fn is_behind_preprocessor(source: &Source) -> bool {
    matches!(source.placement.preprocessor(), Preprocessor::Foreign(_))
}

/// Leaves out the sources that can't be expanded, and gives the texts of the others.
pub fn expand<'s>(survey: &Survey, sources: Sources<'s>) -> Result<(Sources<'s>, Texts)> {
    let sources =
        sources.without(|source| is_behind_preprocessor(source).then(|| obstacle(survey, source))?);
    let output = |source: &Source| {
        let (path, extension) = (relative(survey, &source.placement.compiled), source.file.extension());
        path.with_extension(Path::new("pp").with_extension(extension.unwrap_or_default()))
    };
    let wanted = Vec::from_iter(sources.chosen.iter().filter(|source| is_behind_preprocessor(source)));
    let mut texts = Texts::new();
    if !wanted.is_empty() {
        let scratch = tempfile::Builder::new().prefix("reuse-ml-").tempdir()?;
        build(&survey.place, scratch.path(), wanted.iter().map(|source| output(source)));
        for (entry, name) in wanted.iter().map(|source| (source.entry, output(source))) {
            let (bytes, path) =
                (std::fs::read(scratch.path().join("default").join(&name)), survey.root.join(&name));
            let path = path.strip_prefix(".").unwrap_or(&path).to_owned();
            texts.extend(bytes.ok().map(|bytes| (entry, File { path, name, bytes })));
        }
    }
    let failed = |source: &Source| is_behind_preprocessor(source) && !texts.contains_key(&source.entry);
    let sources =
        sources.without(|source| failed(source).then(|| "dune could not run its preprocessor".into()));
    Ok((sources, texts))
}

fn obstacle(survey: &Survey, source: &Source) -> Option<Doubt> {
    match survey.place.join("dune-project").is_file() {
        true => swapping::Swap::of(&survey.build, &source.placement).err(),
        false => Some("its preprocessor is followed only from the project's root".into()),
    }
}

fn relative(survey: &Survey, path: &Path) -> PathBuf {
    path.strip_prefix(&survey.place).unwrap_or(path).into()
}

/// Nothing is written to the project. A target that fails is missing afterwards.
fn build(project: &Path, folder: &Path, targets: impl Iterator<Item = PathBuf>) {
    let options = ["build", "--root", ".", "--profile", "release", "--disable-promotion", "--build-dir"];
    let arguments = options.map(OsString::from).into_iter().chain([folder.into()]);
    let dune = duct::cmd("dune", arguments.chain(targets.map(|target| Path::new(".").join(target).into())));
    _ = dune
        .dir(project)
        .env_remove("INSIDE_DUNE")
        .stdin_null()
        .stdout_null()
        .stderr_null()
        .unchecked()
        .run();
}

pub fn expanded(survey: &Survey, sources: &Sources) -> Vec<Expanded> {
    let behind = sources.chosen.iter().enumerate().filter(|(_, source)| is_behind_preprocessor(source));
    let expanded = behind.filter_map(|(index, Source { placement, .. })| {
        let stanza = swapping::Swap::of(&survey.build, placement).ok()?;
        Some(Expanded { index, compiled: relative(survey, &placement.compiled), stanza })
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
    for Expanded { index, compiled, stanza } in expanded {
        for (suffix, text) in swapping::SWAPPED.into_iter().zip(texts(*index).into_iter().flatten()) {
            let path = compiled.with_added_extension(suffix);
            swaps.push((stanza, project.join(&path)));
            files.insert(path, text);
        }
    }
    for (file, text) in swapping::dune_files(swaps)? {
        files.insert(file.strip_prefix(project)?.to_owned(), text);
    }
    Ok(files)
}
