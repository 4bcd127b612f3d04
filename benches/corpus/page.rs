//! Puts the tables between their markers in `docs/performance.md`, and the plots beside it.

use crate::figures::Figures;
use crate::manifest::Set;
use crate::tables::{self, members};
use crate::{ROOT, markdown, paper, plots, targets};
use anyhow::Result;
use std::fs;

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
        ("machine", markdown::machine()),
    ])
}

pub fn write(all: &[Figures]) -> Result<()> {
    fs::create_dir_all(format!("{ROOT}/docs/plots"))?;
    fs::write(format!("{ROOT}/docs/plots/speed-ups.svg"), plots::speed_ups(all)?)?;
    fs::write(format!("{ROOT}/docs/plots/live-words.svg"), plots::live_words(all)?)?;
    markdown::refresh_page(&sections(all)?)
}
