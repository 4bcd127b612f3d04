//! The project's targets, and whether this run meets them. They are printed, and are no part of the manual.

use crate::figures::{Figures, HIGHEST_PEAK};
use crate::summary::mean;
use crate::tables::{corpus, markdown, percent, ratio};
use crate::variant::{FOR_MEMORY, REWRITTEN, TUNED};

/// The paper's four list programs, with the share of words that it reuses in each.
const LIST_PROGRAMS: [(&str, f64); 4] = [("sieve", 0.84), ("merge", 0.50), ("qsort", 0.93), ("msort", 0.89)];

#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64),
    AtMost(f64),
    ShareAtLeast(f64),
}

pub fn table(all: &[Figures]) -> String {
    let mut rows = Vec::new();
    let (untuned, tuned) = (mean(corpus(all), REWRITTEN), mean(corpus(all), TUNED));
    rows.push(row("Mean of the corpus, tuned over untuned".into(), Target::AtLeast(1.0), tuned / untuned));
    for (measure, variant) in [("Lowest speed-up", REWRITTEN), ("Lowest speed-up after `tune`", TUNED)] {
        rows.extend(worst(all, measure, Target::AtLeast(0.95), |figures| figures.speed_up(variant)));
    }

    let find = |(name, least)| Some((all.iter().find(|figures| figures.program.name == name)?, least));
    let lists = || LIST_PROGRAMS.into_iter().filter_map(find);
    for (figures, least) in lists() {
        let measure = format!("Words reused in {}, `--goal memory`", figures.program.name);
        rows.push(row(measure, Target::ShareAtLeast(least), figures.reused(FOR_MEMORY)));
    }
    for (figures, _) in lists() {
        let measure = format!("Peak of live words in {}, `--goal memory`", figures.program.name);
        rows.push(row(measure, Target::AtMost(0.6), figures.peak(FOR_MEMORY)));
    }
    rows.extend(worst(all, "Highest peak of live words", Target::AtMost(HIGHEST_PEAK), |figures| {
        figures.peak(REWRITTEN)
    }));
    markdown(&["Measure", "Target", "Measured", "Met"], rows)
}

/// The row of the program that does worst against the target.
fn worst(
    all: &[Figures],
    measure: &str,
    target: Target,
    figure: impl Fn(&Figures) -> f64,
) -> Option<Vec<String>> {
    let measured =
        all.iter().map(|figures| (figures, figure(figures))).filter(|(_, figure)| figure.is_finite());
    let (figures, figure) = measured.min_by(|a, b| target.margin(a.1).total_cmp(&target.margin(b.1)))?;
    Some(row(format!("{measure}: {}", figures.program.name), target, figure))
}

fn row(measure: String, target: Target, figure: f64) -> Vec<String> {
    let (wanted, measured) = match target {
        Target::AtLeast(least) => (format!("at least {least}"), ratio(figure)),
        Target::AtMost(most) => (format!("at most {most}"), ratio(figure)),
        Target::ShareAtLeast(least) => (format!("at least {:.0}%", 100.0 * least), percent(figure)),
    };
    let met = match target.margin(figure) {
        margin if margin.is_nan() => "-",
        0.0.. => "yes",
        _ => "**no**",
    };
    vec![measure, wanted, measured, met.into()]
}

impl Target {
    /// Negative if the figure, rounded as it is shown, misses.
    fn margin(self, figure: f64) -> f64 {
        let rounded = |scale: f64| (figure * scale).round() / scale;
        match self {
            Self::AtLeast(least) => rounded(100.0) - least,
            Self::AtMost(most) => most - rounded(100.0),
            Self::ShareAtLeast(least) => rounded(1000.0) - least,
        }
    }
}
