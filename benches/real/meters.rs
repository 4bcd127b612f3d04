//! The figures that other tools give: valgrind, GNU time and `size`.

use crate::measure::{Runner, Version, process};
use anyhow::{Context, Result};
use std::fs;
use walkdir::WalkDir;

pub fn instructions(runner: &mut Runner, version: &Version) -> Result<u64> {
    metered(runner, version, "instructions")
}

/// The largest resident set.
pub fn peak_bytes(runner: &mut Runner, version: &Version) -> Result<u64> {
    Ok(1024 * metered(runner, version, "memory")?)
}

/// The machine code of the program's own modules. In the executable, the runtime, Stdlib and other
/// libraries would hide its growth.
pub fn code_bytes(version: &Version) -> Result<u64> {
    let mut arguments = vec!["-A".into()];
    let entries = WalkDir::new(version.built.folder.join("_build/default")).into_iter();
    for entry in entries.filter_entry(|entry| entry.file_name() != "vendor") {
        arguments.extend(Some(entry?.into_path()).filter(|path| path.extension() == Some("o".as_ref())));
    }
    let sections = process::tool("size", &duct::cmd("size", arguments))?;
    let bytes = |line: &str| line.split_whitespace().nth(1).unwrap_or_default().parse::<u64>();
    Ok(sections.lines().filter(|line| line.starts_with(".text")).map(bytes).sum::<Result<_, _>>()?)
}

/// The script `workload` knows each meter's command.
fn metered(runner: &mut Runner, version: &Version, meter: &str) -> Result<u64> {
    let report = tempfile::NamedTempFile::new()?;
    let mut version = version.clone();
    let variables = [("METER".into(), meter.into()), ("METER_REPORT".into(), report.path().into())];
    version.built.environment.extend(variables);
    runner.time(&[&version], 1, || ())?;
    let report = fs::read(report.path())?;
    let report = String::from_utf8_lossy(&report);
    let figure = report.lines().find_map(|line| line.strip_prefix("summary: ")?.trim().parse().ok());
    figure.with_context(|| format!("the meter of {meter} gave no figure"))
}
