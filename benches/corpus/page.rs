//! Puts the tables between their markers in `docs/performance.md`, and the plots beside it.

use crate::figures::Figures;
use crate::{ROOT, markdown, paper, plots, summary, tables};
use anyhow::Result;
use std::fs;

/// Each is a marker's name, and its text.
pub fn sections(all: &[Figures]) -> Result<[(&'static str, String); 6]> {
    Ok([
        ("summary", summary::table(all)),
        ("corpus", tables::programs(tables::corpus(all))),
        ("baselines", tables::baselines(all)),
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
