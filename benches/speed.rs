//! `just bench-tool`: how fast reuse-ml rewrites the compiler's source, beside a bare parse of it.

use anyhow::{Context, Result};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};
use walkdir::WalkDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PARTS: &[&str] =
    &["asmcomp", "bytecomp", "driver", "file_formats", "lambda", "middle_end", "parsing", "typing", "utils"];
const RUNS: usize = 3;

struct Source {
    name: String,
    bytes: Vec<u8>,
}

fn main() -> Result<()> {
    let sources = compiler_sources()?;
    let lines = sources
        .iter()
        .map(|source| source.bytes.iter().filter(|&&byte| byte == b'\n').count())
        .sum::<usize>() as f64;
    let parse = (0..RUNS)
        .map(|_| bare_parse(&sources))
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .min()
        .unwrap_or_default();
    let ((once, peak), (tenfold, _)) = (rewrite(&sources, 1, RUNS)?, rewrite(&sources, 10, 1)?);

    println!("{lines} lines in {} files", sources.len());
    println!("bare parse, one thread  {:>8.0} lines a second", lines / parse.as_secs_f64());
    println!("rewrite                 {:>8.0} lines a second", lines / once.as_secs_f64());
    println!("rewrite / bare parse    {:>8.2}", once.div_duration_f64(parse));
    println!("ten copies / one        {:>8.2}", tenfold.div_duration_f64(once));
    println!("peak memory, one copy   {:>8} MiB", peak / 1024);
    Ok(())
}

/// The compiler is built with all of its folders on one search path, so they are one folder here.
fn compiler_sources() -> Result<Vec<Source>> {
    let root = duct::cmd!(format!("{ROOT}/scripts/ocaml-source"), "5.3.0").read()?;
    let mut sources: Vec<Source> = Vec::new();
    for entry in PARTS.iter().flat_map(|part| WalkDir::new(Path::new(&root).join(part)).sort_by_file_name()) {
        let (entry, known) = (entry?, |name: &str| sources.iter().any(|source| source.name == name));
        let name = entry.file_name().to_string_lossy().into_owned();
        if (name.ends_with(".ml") || name.ends_with(".mli")) && !known(&name) {
            sources.push(Source { name, bytes: fs::read(entry.path())? });
        }
    }
    Ok(sources)
}

fn bare_parse(sources: &[Source]) -> Result<Duration> {
    let (start, mut parser) = (Instant::now(), tree_sitter::Parser::new());
    for Source { name, bytes } in sources {
        let language = if name.ends_with(".mli") {
            tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE
        } else {
            tree_sitter_ocaml::LANGUAGE_OCAML
        };
        parser.set_language(&language.into())?;
        parser.parse(bytes, None).with_context(|| format!("cannot parse {name}"))?;
    }
    Ok(start.elapsed())
}

/// The best time on this many copies of the sources, and the peak of resident memory in KiB.
fn rewrite(sources: &[Source], copies: usize, runs: usize) -> Result<(Duration, u64)> {
    let folder = tempfile::tempdir()?;
    for copy in 0..copies {
        let copy = folder.path().join(format!("input/copy{copy}"));
        fs::create_dir_all(&copy)?;
        sources.iter().try_for_each(|source| fs::write(copy.join(&source.name), &source.bytes))?;
    }
    let (mut best, mut peak) = (Duration::MAX, 0);
    for run in 0..runs {
        let command =
            duct::cmd!(env!("CARGO_BIN_EXE_reuse-ml"), "rewrite", "input", "-o", format!("output{run}"));
        let (start, process) = (Instant::now(), command.dir(folder.path()).stdout_null().start()?);
        while process.try_wait()?.is_none() {
            peak = peak.max(resident_peak(process.pids()[0]).unwrap_or(0));
            std::thread::sleep(Duration::from_millis(5));
        }
        best = best.min(start.elapsed());
    }
    anyhow::ensure!(peak > 0, "the peak of memory is read from /proc, which needs Linux");
    Ok((best, peak))
}

fn resident_peak(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().trim_end_matches(" kB").parse().ok()
}
