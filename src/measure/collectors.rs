//! Times one version under other settings of the collector, and says what each costs in memory.

use super::{Estimate, Runner, Version, Workload, speed_ups};
use anyhow::Result;
use indicatif::ProgressBar;
use std::ffi::OsStr;
use std::fmt;

/// A larger minor heap, a larger `space_overhead`, and both.
const SETTINGS: [&str; 3] = ["s=2M", "o=200", "s=8M,o=200"];

const WORDS_IN_A_MEBIBYTE: f64 = 131_072.0;

pub struct Collectors {
    /// The words of both heaps at their largest, as the version stands.
    heap_words: u64,
    others: Vec<Collector>,
}

struct Collector {
    setting: &'static str,
    speed_up: Estimate,
    heap_words: u64,
}

impl Collectors {
    pub fn measure(
        workload: &Workload,
        version: &Version,
        rounds: usize,
        progress: &ProgressBar,
    ) -> Result<Self> {
        // A program may print what its collector did, and that is no fault.
        let workload = Workload { compare_output: false, ..workload.clone() };
        let mut runner = Runner::new(&workload);
        let others = SETTINGS.map(|setting| under(version, setting));
        let versions = Vec::from_iter([version].into_iter().chain(&others));
        progress.set_length((versions.len() * rounds) as u64);
        progress.set_position(0);
        let times = runner.time(&versions, rounds, || progress.inc(1))?;
        let mut heap_words =
            |version| runner.count(version).map(|counts| counts.top_heap_words + counts.minor_heap_words);
        let mut all = Self { heap_words: heap_words(version)?, others: Vec::new() };
        for ((setting, other), own) in SETTINGS.into_iter().zip(&others).zip(&times[1..]) {
            let speed_up = Estimate::of(speed_ups(&times[0], own));
            all.others.push(Collector { setting, speed_up, heap_words: heap_words(other)? });
        }
        Ok(all)
    }
}

/// The user's own parameters stay, but for those that the setting names.
fn under(version: &Version, setting: &str) -> Version {
    let mut version = version.clone();
    let environment = &mut version.built.environment;
    let own = ["OCAMLRUNPARAM", "CAMLRUNPARAM"].iter().find_map(|name| environment.get(OsStr::new(name)));
    let own = own.filter(|own| !own.is_empty()).map(|own| format!("{},", own.display()));
    environment.insert("OCAMLRUNPARAM".into(), (own.unwrap_or_default() + setting).into());
    version
}

impl fmt::Display for Collectors {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        let before = self.heap_words as f64 / WORDS_IN_A_MEBIBYTE;
        self.others.iter().try_for_each(|Collector { setting, speed_up, heap_words }| {
            let after = *heap_words as f64 / WORDS_IN_A_MEBIBYTE;
            writeln!(
                output,
                "  OCAMLRUNPARAM={setting:<11} speed-up {speed_up}, heap {before:.0} MiB to {after:.0} MiB"
            )
        })
    }
}
