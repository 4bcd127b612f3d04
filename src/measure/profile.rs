//! The whole comparison of an original with its rewritten version, as data and as a table.

use super::{Counts, Estimate, LiveWords, Runner, Times, Version, Workload};
use anyhow::Result;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use std::fmt;
use std::time::Duration;

/// Fewer timed runs can't show that a difference is more than noise.
const CONCLUSIVE_RUNS: usize = 6;

#[derive(Clone, Copy)]
pub struct Effort {
    pub runs: usize,
    pub samples: usize,
}

/// Its serialised form is what `--format json` prints.
#[derive(Serialize)]
pub struct Profile {
    pub ocaml: String,
    pub runs: usize,
    pub output_compared: bool,
    /// The original's elapsed time over the rewritten version's, round by round.
    pub speed_up: Estimate,
    /// The share of the original's words that the rewritten version does not allocate.
    pub reused_share: f64,
    pub original: Measures,
    pub rewritten: Measures,
}

#[derive(Serialize)]
pub struct Measures {
    pub elapsed_seconds: Estimate,
    pub processor_seconds: Estimate,
    #[serde(flatten)]
    pub counts: Counts,
    pub peak_live_words: Option<u64>,
    pub live_words: LiveWords,
}

/// Shown on a terminal only, and cleared when it is dropped.
pub fn progress_bar(steps: usize) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{elapsed_precise} {bar:30} {pos}/{len} {wide_msg}")?;
    let bar = ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_secs(1));
    Ok(bar)
}

impl Effort {
    /// How far a profile advances its progress bar.
    pub fn steps(self) -> usize {
        2 * (1 + self.runs + usize::from(self.samples > 0))
    }
}

impl Profile {
    /// `versions` are the original and the rewritten one.
    pub fn measure(
        ocaml: &str,
        versions: [&Version; 2],
        workload: &Workload,
        effort: Effort,
        progress: &ProgressBar,
    ) -> Result<Self> {
        let mut runner = Runner::new(workload);
        // These runs come first, so they also warm the caches for the timed ones.
        progress.set_message("Counting allocation");
        let counts = match (runner.count(versions[0])?, runner.count(versions[1])) {
            (original, Ok(rewritten)) => [original, rewritten],
            // The rewritten version is blamed only if the original can repeat itself.
            (_, Err(error)) => return Err(runner.count(versions[0]).err().unwrap_or(error)),
        };
        progress.inc(2);
        progress.set_message("Timing");
        let times = runner.time(&versions, effort.runs, || progress.inc(1))?;
        progress.set_message("Sampling live words");
        let measures = |index: usize| -> Result<_> {
            let mut live = LiveWords::default();
            if effort.samples > 0 {
                live = runner.sample(versions[index], counts[index].allocated_words, effort.samples)?;
                progress.inc(1);
            }
            Ok(Measures::new(&times[index], counts[index], live))
        };
        let ratios =
            std::iter::zip(&times[0], &times[1]).map(|(before, after)| before.elapsed / after.elapsed);
        Ok(Self {
            ocaml: ocaml.to_owned(),
            runs: effort.runs,
            output_compared: workload.compare_output,
            speed_up: Estimate::of(ratios),
            reused_share: 1.0 - counts[1].allocated_words as f64 / counts[0].allocated_words.max(1) as f64,
            original: measures(0)?,
            rewritten: measures(1)?,
        })
    }

    fn verdict(&self) -> &'static str {
        match self.speed_up {
            _ if self.runs < CONCLUSIVE_RUNS => "too few runs to tell from noise",
            Estimate { low, .. } if low > 1.0 => "the rewritten version is faster",
            Estimate { high, .. } if high < 1.0 => "the rewritten version is slower; try `reuse-ml tune`",
            _ => "no difference beyond the noise",
        }
    }
}

impl Measures {
    fn new(times: &[Times], counts: Counts, live_words: LiveWords) -> Self {
        Self {
            elapsed_seconds: Estimate::of(times.iter().map(|times| times.elapsed)),
            processor_seconds: Estimate::of(times.iter().map(|times| times.processor)),
            counts,
            peak_live_words: live_words.peak(),
            live_words,
        }
    }

    /// For each row of the table, its title and what there is of its figure and its text.
    fn cells(&self) -> [(&'static str, Option<(f64, String)>); 6] {
        let seconds =
            |Estimate { median, low, high }| (median, format!("{median:.3} s ({low:.3} to {high:.3})"));
        let words = |words: u64| (words as f64, HumanCount(words).to_string());
        let Counts { allocated_words, gc_seconds, gc_share, top_heap_words, .. } = self.counts;
        [
            ("Elapsed time", Some(seconds(self.elapsed_seconds))),
            ("Processor time", Some(seconds(self.processor_seconds))),
            ("GC time", Some((gc_seconds, format!("{gc_seconds:.3} s ({:.0}% of it)", 100.0 * gc_share)))),
            ("Words allocated", Some(words(allocated_words))),
            ("Peak of live words", self.peak_live_words.map(words)),
            ("Largest major heap", Some(words(top_heap_words))),
        ]
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        let row = |[title, before, after, ratio]: [&str; 4]| {
            format!("{title:18} {before:>26} {after:>26} {ratio:>6}")
        };
        writeln!(output, "{}", row(["", "Original", "Rewritten", "Ratio"]))?;
        for ((title, before), (_, after)) in std::iter::zip(self.original.cells(), self.rewritten.cells()) {
            let (Some(before), Some(after)) = (before, after) else { continue };
            let ratio = if before.0 > 0.0 { format!("{:.2}", after.0 / before.0) } else { "-".to_owned() };
            writeln!(output, "{}", row([title, &before.1, &after.1, &ratio]))?;
        }
        writeln!(output, "\nSpeed-up: {}, {}", self.speed_up, self.verdict())?;
        writeln!(output, "Reused: {:.1}% of the original's words", 100.0 * self.reused_share)?;
        writeln!(output, "Output: {}", if self.output_compared { "the same" } else { "not compared" })?;
        write!(output, "\nOCaml {}. Times are medians of {} interleaved runs.", self.ocaml, self.runs)?;
        if self.original.peak_live_words.is_some() {
            let [before, after] =
                [&self.original, &self.rewritten].map(|measures| measures.live_words.0.len());
            write!(output, " The peaks are the highest of {before} and {after} samples.")?;
        }
        writeln!(output)
    }
}
