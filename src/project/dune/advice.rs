//! The fields that make each stanza build through `pp`. The text can be pasted whole: what is not a
//! field is a comment.

use super::sexp::{Sexp, spaced};
use super::target::{OUR_BINARY, classify};
use super::{Build, Preprocessor, Target};
use crate::project::Config;
use crate::project::paths::shown;
use anyhow::Result;
use std::path::Path;

const COMMAND: &str = "reuse-ml pp --project .";

const ACROSS_FOLDERS: &str = "\
; Reuse then stays inside each folder. For reuse across libraries too, run `reuse-ml init --write`
; in place of pasting these, or: reuse-ml rewrite . && dune build --root _reuse
";

pub fn advice(build: &Build, root: &Path) -> Result<String> {
    let targets: Vec<_> = build.targets.iter().filter(|target| target.folder.starts_with(root)).collect();
    if targets.is_empty() {
        return Ok(format!(
            "; No dune file here has a library or an executable. When one does, add to that stanza:\n\
             (preprocessor_deps (source_tree .))\n(preprocess {})\n\n\
             ; Without dune, give every call of the compiler this flag: -pp '{COMMAND}'\n",
            action()
        ));
    }
    let has_libraries = (0..build.targets.len()).any(|target| !build.libraries_of(target).is_empty());
    // A program can't depend on the whole project if it writes a part of it, as `dune build -p` does.
    let is_whole =
        has_libraries && !build.promotes() && targets.iter().all(|it| it.project.packages.is_empty());
    let mut parts = targets.iter().map(|target| for_target(target, is_whole)).collect::<Result<Vec<_>>>()?;
    parts.extend((has_libraries && !is_whole).then(|| ACROSS_FOLDERS.into()));
    Ok(parts.join("\n"))
}

fn action() -> String {
    format!("(action (run {COMMAND} %{{input-file}}))")
}

fn for_target(target: &Target, is_whole: bool) -> Result<String> {
    let place = format!("; {}, {} {}:", shown(&target.file).display(), target.stanza.head(), target.name());
    if let Some(backend) = target.other_backend() {
        return Ok(format!("{place} reuse-ml does not support {backend}. Leave it as it is.\n"));
    }
    if target.is_prepared() {
        return Ok(format!("{place} it builds through reuse-ml already.\n"));
    }
    if target.folder == target.project.root && !target.project.packages.is_empty() {
        return Ok(format!(
            "{place} no pasted field suits the root of a package. Run: reuse-ml init --write\n"
        ));
    }
    let current = target.specification();
    let kind = current.map_or(Preprocessor::None, classify);
    let specification = match (kind, current) {
        (Preprocessor::None, _) => action(),
        (Preprocessor::Ours(ours), _) => ours.to_string(),
        (Preprocessor::Ppx, Some(pps)) if pps.head() == "pps" => {
            let separator = if pps.atoms().contains(&"--") { "" } else { " --" };
            format!("(pps {}{separator} -pp \"{COMMAND}\")", spaced(pps.arguments()))
        }
        _ => {
            return Ok(format!(
                "{place} its preprocessor can't be combined with reuse-ml's.\n\
                 ; Leave it as it is, and run: reuse-ml rewrite . && dune build --root _reuse\n"
            ));
        }
    };
    let missing = missing_dependencies(target, is_whole, specification.starts_with("(pps"))?;
    if missing.is_empty() && matches!(kind, Preprocessor::Ours(_)) {
        return Ok(format!("{place} it builds through reuse-ml already.\n"));
    }
    let dependencies: Vec<_> =
        target.preprocessor_deps().iter().map(Sexp::to_string).chain(missing).collect();
    let replaces = current.is_some() || target.stanza.field("preprocessor_deps").is_some();
    Ok(format!(
        "{place} add these fields{}\n(preprocessor_deps {})\n(preprocess {specification})\n",
        if replaces { ", in place of those of the same name" } else { "" },
        dependencies.join(" ")
    ))
}

fn missing_dependencies(target: &Target, is_whole: bool, under_ppx: bool) -> Result<Vec<String>> {
    let (mut missing, is_top) = (Vec::new(), target.folder == target.project.root);
    let tree = target.source_tree(&target.folder, &target.project.root).unwrap_or_else(|| {
        let (spelt, tree) = if is_whole && !is_top {
            ("%{project_root}", &target.project.root)
        } else {
            (".", &target.folder)
        };
        missing.push(format!("(source_tree {spelt})"));
        tree.clone()
    });
    if under_ppx && !target.preprocessor_deps().iter().any(|dependency| dependency.head() == OUR_BINARY) {
        missing.push(OUR_BINARY.into());
    }
    let config = Config::find(&tree)?.path;
    if config.exists() && !config.starts_with(&tree) && !target.depends_on(&config) {
        let relative = config.strip_prefix(&target.project.root).ok();
        missing.extend(relative.map(|relative| format!("%{{project_root}}/{}", relative.display())));
    }
    Ok(missing)
}
