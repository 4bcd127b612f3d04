//! Puts the tables between their markers in `docs/performance.md`, and the plots beside it.

use crate::figures::Figures;
use crate::manifest::Set;
use crate::tables::{self, members};
use crate::{ROOT, paper, plots, targets};
use anyhow::{Context, Result};
use std::fs;

const END: &str = "<!-- /bench -->";

/// Each is a marker's name, and its text.
pub fn sections(all: &[Figures]) -> Result<[(&'static str, String); 8]> {
    let is_other =
        |figures: &&Figures| !figures.program.is_in(Set::Workloads) && !figures.program.is_in(Set::Less);
    Ok([
        ("targets", targets::table(all)),
        ("workloads", tables::programs(members(all, Set::Workloads))),
        ("baselines", tables::baselines(all)),
        ("others", tables::programs(all.iter().filter(is_other))),
        ("less", tables::programs(members(all, Set::Less))),
        ("paper-memory", paper::memory(all)?),
        ("paper-time", paper::time(all)?),
        ("machine", machine()),
    ])
}

pub fn write(all: &[Figures]) -> Result<()> {
    let path = format!("{ROOT}/docs/performance.md");
    let mut page = fs::read_to_string(&path)?;
    for (name, text) in sections(all)? {
        let marker = format!("<!-- bench: {name} -->");
        let start = page.find(&marker).with_context(|| format!("{path} has no {marker}"))? + marker.len();
        let length = page[start..].find(END).with_context(|| format!("{path} does not close {marker}"))?;
        page.replace_range(start..start + length, &format!("\n\n{text}\n"));
    }
    fs::create_dir_all(format!("{ROOT}/docs/plots"))?;
    fs::write(format!("{ROOT}/docs/plots/speed-ups.svg"), plots::speed_ups(all)?)?;
    fs::write(format!("{ROOT}/docs/plots/live-words.svg"), plots::live_words(all)?)?;
    Ok(fs::write(path, page)?)
}

fn machine() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("The machine is {cores} cores of {model}, under {}.\n", std::env::consts::OS)
}
