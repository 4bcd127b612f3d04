//! The two steps that `init --write` puts in a build.
//!
//! `prepare` runs once, reads the source tree, and writes the edits of the whole project. `pp --prepared` then
//! depends on nothing but those and its own file, so dune repeats it just when either changes.

use super::cache::{Answer, Answers, Key};
use super::under_dune::Dune;
use crate::pipeline::Input;
use crate::project::dune::Route;
use crate::project::dune::editing::PREPARED;
use crate::project::entries::read;
use crate::project::survey::{Reach, Survey};
use crate::project::{Config, mirror, paths};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The project whose root dune runs `prepare` in.
pub struct Preparation {
    dune: Dune,
    pub root: PathBuf,
}

/// By the bytes of the path that dune gives to `pp`. A file that is not here stays as it is.
type Prepared = BTreeMap<Vec<u8>, Entry>;

#[derive(Serialize, Deserialize)]
struct Entry {
    /// Of the text that was analysed. `copy_files#` puts a line before it.
    length: usize,
    digest: [u8; blake3::OUT_LEN],
    answer: Answer,
}

impl Preparation {
    pub fn here() -> Result<Self> {
        let here = paths::resolve(Path::new(""))?;
        let dune = here.ancestors().find_map(|above| Dune::running(above).transpose()).transpose()?;
        let dune = dune.context("only dune runs `prepare`, by the rule that `reuse-ml init --write` adds")?;
        Ok(Self { root: dune.source(&here), dune })
    }

    /// A mirror is rewritten already.
    pub fn is_in_mirror(&self) -> bool {
        self.root.ancestors().any(mirror::is_mirror)
    }

    /// `flags` are all that can change the output.
    pub fn edits(
        &self,
        config: &Config,
        flags: &str,
        analyse: impl FnOnce(&Input) -> Answers,
    ) -> Result<Vec<u8>> {
        // A library anywhere in the workspace may hide an installed one.
        let survey = Survey::of(&self.dune.workspace, Reach::Sources)?;
        let mut sources = survey.sources(Route::Preprocessing, config).without(|source| {
            let is_own = source.placement.target.is_some_and(|(_, target)| target.project.root == self.root);
            (!is_own || !source.placement.preprocessor().is_prepared()).then(String::new)
        });
        let relative = |path: &Path| path.strip_prefix(&survey.place).unwrap_or(path).to_owned();
        let input = sources.read(|source| {
            let file = read(&source.file, relative(&source.placement.named))?;
            Ok(crate::pipeline::File { path: relative(&source.file), ..file })
        })?;
        let slot = Key::of(&input, flags).with_file(&config.path).slot(&self.dune.cache(), &self.root);
        let answers = match slot {
            Some(slot) => slot.get_or_compute(|| Ok(analyse(&input)))?,
            None => analyse(&input),
        };
        let entries = sources.chosen.iter().zip(&input.files).zip(answers).filter_map(
            |((source, file), (_, answer))| {
                let entry =
                    Entry { length: file.bytes.len(), digest: blake3::hash(&file.bytes).into(), answer };
                let name = relative(&source.placement.compiled).into_os_string().into_encoded_bytes();
                (entry.answer.rewritten.is_some() || !entry.answer.messages.is_empty())
                    .then_some((name, entry))
            },
        );
        let prepared = Prepared::from_iter(entries);
        Ok(if prepared.is_empty() { Vec::new() } else { postcard::to_stdvec(&prepared)? })
    }
}

/// The answer for a file with this text, from the nearest edits above it.
pub fn answer(file: &Path, text: &[u8]) -> Result<Answer> {
    let mut places = file.ancestors().skip(1).map(|folder| folder.join(PREPARED));
    let place = places.find(|place| place.is_file());
    let place = place
        .with_context(|| format!("there is no {PREPARED}; run `reuse-ml init --write` to add its rule"))?;
    let stored = std::fs::read(&place).with_context(|| format!("cannot read {}", place.display()))?;
    let mut prepared: Prepared = match &stored[..] {
        [] => return Ok(Answer::default()),
        bytes => postcard::from_bytes(bytes).with_context(|| format!("{} is damaged", place.display()))?,
    };
    let Some(Entry { length, digest, answer }) = prepared.remove(file.as_os_str().as_encoded_bytes()) else {
        return Ok(Answer::default());
    };
    let (added, own) = text.split_at(text.len().saturating_sub(length));
    let is_directive = added.is_empty() || added.starts_with(b"# 1 \"") && added.ends_with(b"\"\n");
    ensure!(
        is_directive && blake3::hash(own) == digest,
        "{} changed during the build; build again",
        file.display()
    );
    Ok(Answer { rewritten: answer.rewritten.map(|rewritten| [added, &rewritten].concat()), ..answer })
}
