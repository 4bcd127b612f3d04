//! Our figures beside the paper's. Each cell has ours, then the paper's in brackets.

use crate::figures::Figures;
use crate::manifest::{self, Set};
use crate::tables::{markdown, members, percent, ratio};
use crate::variant::{FOR_MEMORY, ORIGINAL, WITH_FLAGS};
use anyhow::{Context, Result};
use serde::Deserialize;
use std::collections::BTreeMap;

/// An entry of `corpus/paper.yaml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Published {
    lines: usize,
    analysis: f64,
    reused_percent: f64,
    peak: [f64; 2],
    gc: [f64; 2],
    run: [f64; 3],
}

/// Beside figure 2.
pub fn memory(all: &[Figures]) -> Result<String> {
    table(all, &["Program", "Lines", "Analysis, ms", "Reused", "Live peak", "Major heap"], |ours, theirs| {
        vec![
            format!("{} [{}]", ours.lines, theirs.lines),
            format!("{:.0} [{:.0}]", 1000.0 * ours.rewriting_seconds, 1000.0 * theirs.analysis),
            beside(percent, ours.reused(FOR_MEMORY), theirs.reused_percent / 100.0),
            beside(ratio, ours.peak(FOR_MEMORY), theirs.peak[1] / theirs.peak[0]),
            ratio(ours.ratio(FOR_MEMORY, |counts| counts.top_heap_words as f64)),
        ]
    })
}

/// Beside figure 4.
pub fn time(all: &[Figures]) -> Result<String> {
    table(
        all,
        &["Program", "GC share of the original", "GC time", "Cost of the flags", "Run time"],
        |ours, theirs| {
            let [original, with_flags, with_reuse] = theirs.run;
            vec![
                beside(percent, ours.counts[&ORIGINAL].gc_share, theirs.gc[0] / original),
                beside(
                    ratio,
                    ours.ratio(FOR_MEMORY, |counts| counts.gc_seconds),
                    theirs.gc[1] / theirs.gc[0],
                ),
                beside(ratio, ours.speed_up(FOR_MEMORY) / ours.speed_up(WITH_FLAGS), with_flags / original),
                beside(ratio, 1.0 / ours.speed_up(FOR_MEMORY), with_reuse / original),
            ]
        },
    )
}

fn table(
    all: &[Figures],
    headings: &[&str],
    cells: impl Fn(&Figures, &Published) -> Vec<String>,
) -> Result<String> {
    let published: BTreeMap<String, Published> = manifest::read("paper.yaml")?;
    let row = |ours: &Figures| {
        let name = &ours.program.name;
        let theirs = published.get(name).with_context(|| format!("the paper has no figures for {name}"))?;
        Ok([vec![name.clone()], cells(ours, theirs)].concat())
    };
    Ok(markdown(headings, members(all, Set::Paper).map(row).collect::<Result<Vec<_>>>()?))
}

fn beside(show: fn(f64) -> String, ours: f64, theirs: f64) -> String {
    format!("{} [{}]", show(ours), show(theirs))
}
