//! The examples in the README and the docs. Each block runs in its own copy of `examples/tree`.

use crate::help;
use crate::sandbox::Sandbox;
use crate::support::files::{Files, children};
use crate::support::{ROOT, check_all, process};
use anyhow::{Result, bail, ensure};
use std::path::Path;
use std::{fmt, fs};

/// Lines that set up a machine. `.ci/run` and `tests/toolchain.rs` run them, or the docs say that nothing does.
const SET_UP: [&str; 8] = [
    "scripts/",
    "cargo ",
    "just ",
    "git clone ",
    "reuse-ml toolchain ",
    "export PATH=",
    "opam ",
    "eval \"$(opam ",
];

struct Block {
    place: String,
    language: String,
    text: String,
}

impl fmt::Display for Block {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(&self.place)
    }
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(page).unwrap();
    let (mut lines, mut blocks) = (text.lines().zip(1..), Vec::new());
    while let Some((fence, number)) = lines.find(|(line, _)| line.trim_start().starts_with("```")) {
        let (indentation, language) = fence.split_once("```").unwrap();
        let inside = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
        let text = inside.flat_map(|line| [line.strip_prefix(indentation).unwrap_or(line), "\n"]).collect();
        blocks.push(Block { place: format!("{}:{number}", page.display()), language: language.into(), text });
    }
    blocks
}

fn example() -> Files {
    let mut files = Files::read(&Path::new(ROOT).join("examples/tree"));
    files.0.retain(|path, _| !path.to_string_lossy().starts_with('_'));
    files
}

fn succeed(sandbox: &Sandbox, script: &str) -> Result<()> {
    let in_bash = sandbox.shell("exec bash -eo pipefail -c \"$SCRIPT\"").env("SCRIPT", script);
    let messages = process::succeed(&in_bash)?.stderr;
    ensure!(!messages.contains("Warning"), "{messages}");
    Ok(())
}

fn built(files: &Files) -> Result<(process::Finished, f64)> {
    let sandbox = Sandbox::with(files);
    succeed(&sandbox, "dune build --root .")?;
    Ok(sandbox.measure("_build/default/src/main.exe"))
}

/// False for a block that shows output.
fn run(Block { language, text, .. }: &Block) -> Result<bool> {
    match &**language {
        "" if !text.starts_with("reuse-ml ") => return Ok(false),
        "ocaml" if text.contains("_reuse1") => return Ok(false),
        "text" | "diff" | "json" => return Ok(false),
        "sh" | "" => {
            let lines = text.lines().filter(|line| !SET_UP.iter().any(|start| line.starts_with(start)));
            succeed(&Sandbox::with(&example()), &lines.collect::<Vec<_>>().join("\n"))?;
        }
        "ocaml" => {
            let script = "reuse-ml rewrite --strict . && ocamlopt -c _reuse/shown.ml";
            succeed(&Sandbox::with(&Files::one("shown.ml", text)), script)?;
        }
        "yaml" => succeed(&Sandbox::with(&example().with("reuse-ml.yaml", text)), "reuse-ml check .")?,
        "dune" => {
            let with_fields = example().with("src/dune", format!("(executable (name main)\n{text})"));
            let (after, before) = (built(&with_fields)?, built(&example())?);
            after.0.agrees_with(&before.0)?;
            ensure!(after.1 < before.1 / 10.0, "{} words, and {} in the original", after.1, before.1);
        }
        other => bail!("nothing runs a block of `{other}`"),
    }
    Ok(true)
}

#[test]
fn the_examples_run() {
    let pages =
        children(&Path::new(ROOT).join("docs")).into_iter().chain([Path::new(ROOT).join("README.md")]);
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let blocks: Vec<_> = pages.flat_map(|page| blocks(&page)).collect();
    assert!(check_all(&blocks, run).into_iter().filter(|&ran| ran).count() >= 12);
}

#[test]
fn every_command_and_every_shared_flag_is_listed() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/use.md")).unwrap();
    let help = Sandbox::with(&Files::default()).text("rewrite -h");
    let settings = help.split_once("Settings:").unwrap().1.lines();
    let flags =
        settings.filter_map(|line| line.split_whitespace().next()).filter(|word| word.starts_with("--"));
    let commands = help::commands().into_iter().map(|command| format!("reuse-ml {command}"));
    for name in commands.chain(flags.map(str::to_owned)) {
        assert!(page.contains(&format!("| `{name}")), "docs/use.md has no row for {name}");
    }
}
