//! The sources of the probe, and what its reports mean. `probe/reuse_ml_probe.ml` gives their format.

use anyhow::{Context, Result, bail};
use serde::Serialize;

/// The name and the text of some C stubs, and of their module.
pub type Sources = [(&'static str, &'static str); 2];

pub const SOURCES: Sources = [
    ("reuse_ml_probe_stubs.c", include_str!("probe/reuse_ml_probe_stubs.c")),
    ("reuse_ml_probe.ml", include_str!("probe/reuse_ml_probe.ml")),
];

pub const REPORT_VARIABLE: &str = "REUSE_ML_PROBE";
pub const INTERVAL_VARIABLE: &str = "REUSE_ML_PROBE_INTERVAL";

/// What a counted run gives. Over several processes, the heap is the largest and the rest are sums.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Counts {
    pub allocated_words: u64,
    pub promoted_words: u64,
    /// Processor time in minor collections and major slices.
    pub gc_seconds: f64,
    /// Of the processor time of that same run.
    pub gc_share: f64,
    /// The largest size of the major heap, with its garbage and its free space.
    pub top_heap_words: u64,
    /// Of the domain that ends the process.
    #[serde(skip)]
    pub minor_heap_words: u64,
}

/// What a sampled run gives. Neither the stack nor static data is counted.
#[derive(Clone, Default, Serialize)]
#[serde(transparent)]
pub struct LiveWords(pub Vec<Sample>);

#[derive(Clone, Copy, Serialize)]
pub struct Sample {
    /// From 0 to 1, by processor time outside the collector.
    pub progress: f64,
    pub words: u64,
}

impl LiveWords {
    /// The true peak may lie between two samples, and be higher.
    pub fn peak(&self) -> Option<u64> {
        self.0.iter().map(|sample| sample.words).max()
    }
}

/// None if no process lived to report its exit.
pub fn read(report: &str) -> Result<Option<(Counts, LiveWords)>> {
    let (mut counts, mut samples) = (None::<Counts>, Vec::new());
    // Processes are laid end to end.
    let mut seconds_before = 0.0;
    for line in report.lines() {
        let mut words = line.split(' ');
        let kind = words.next();
        let figures: Result<Vec<f64>, _> = words.map(str::parse).collect();
        match (kind, &figures.with_context(|| format!("the probe reported `{line}`"))?[..]) {
            (Some("live"), &[seconds, words]) => samples.push((seconds_before + seconds, words as u64)),
            (Some("exit"), &[seconds, gc_seconds, allocated, promoted, top_heap, minor_heap]) => {
                let counts = counts.get_or_insert_default();
                seconds_before += seconds;
                counts.allocated_words += allocated as u64;
                counts.promoted_words += promoted as u64;
                counts.minor_heap_words = counts.minor_heap_words.max(minor_heap as u64);
                counts.gc_seconds += gc_seconds;
                counts.top_heap_words = counts.top_heap_words.max(top_heap as u64);
            }
            _ => bail!("the probe reported `{line}`"),
        }
    }
    let share = |part: f64, whole: f64| if whole > 0.0 { (part / whole).clamp(0.0, 1.0) } else { 0.0 };
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let sample = |(seconds, words)| Sample { progress: share(seconds, seconds_before), words };
    Ok(counts.map(|counts| {
        let gc_share = share(counts.gc_seconds, counts.gc_seconds + seconds_before);
        (Counts { gc_share, ..counts }, LiveWords(samples.into_iter().map(sample).collect()))
    }))
}
