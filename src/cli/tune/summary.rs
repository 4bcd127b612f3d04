//! What `tune` prints.

use crate::measure::{Collectors, Counts, Estimate};
use crate::tune::{Effect, Prediction, Search, Trial, Verdict};
use std::io::{self, Write};

pub struct Summary<'a> {
    /// How many have a proved reuse.
    pub functions: usize,
    pub predictions: &'a [Prediction],
    /// Of the original.
    pub counts: Counts,
    pub search: &'a Search,
    pub speed_up: Estimate,
    pub collectors: Collectors,
}

impl Summary<'_> {
    pub fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let Search { choice, trials, cut_short } = self.search;
        writeln!(
            output,
            "Functions with a proved reuse: {}. Choices tried: {}.",
            self.functions,
            trials.len()
        )?;
        for Trial { choice, effect, speed_up, verdict } in trials {
            let verdict = match verdict {
                Verdict::Faster => "faster",
                Verdict::Pays => "pays",
                Verdict::DoesNotPay => "does not pay",
                Verdict::Slower => "slower",
            };
            let (functions, words, code) = (choice.len(), self.words(*effect), effect.code);
            writeln!(
                output,
                "  {functions:>3} of them: {words}, source +{code} bytes, speed-up {speed_up}: {verdict}"
            )?;
        }
        if *cut_short {
            writeln!(output, "Some choices were not tried; --trials allows more.")?;
        }
        match choice.is_empty() {
            true => writeln!(output, "None pays on this workload, so none is chosen.")?,
            false => writeln!(output, "Chosen, with the most that the profile promised of each:")?,
        }
        for (function, goal) in choice {
            let promised = self.predictions.iter().find(|one| one.function == *function && one.goal == *goal);
            let words = promised.map(|one| format!(": {}", self.words(one.effect)));
            writeln!(output, "  {function}{}", words.unwrap_or_default())?;
        }
        writeln!(output, "Speed-up over the original: {}", self.speed_up)?;
        writeln!(
            output,
            "\nThe collector's settings, on top of that. They are yours to set, and are not recorded:"
        )?;
        write!(output, "{}", self.collectors)
    }

    fn words(&self, effect: Effect) -> String {
        let change = |saved: f64, all: u64| 0.0 - 100.0 * saved / all.max(1) as f64;
        let allocated = change(effect.allocated, self.counts.allocated_words);
        format!(
            "allocated {allocated:+.1}%, promoted {:+.1}%",
            change(effect.promoted, self.counts.promoted_words)
        )
    }
}
