//! The figures as Markdown tables.

use crate::figures::Figures;
use crate::manifest::Set;
use crate::markdown;
pub use crate::markdown::table as markdown;
use crate::variant::{BASELINES, PATCHED, REWRITTEN, TUNED};

/// Speed and memory under the default goal.
pub fn programs<'f>(programs: impl Iterator<Item = &'f Figures<'f>>) -> String {
    let row = |figures: &Figures| {
        let estimate = |variant| figures.speed_ups.get(&variant).map_or("-".into(), ToString::to_string);
        vec![
            format!("{} {}", figures.program.name, size(figures)).trim_end().to_owned(),
            format!("{:.0} ms", 1000.0 * figures.seconds),
            estimate(REWRITTEN),
            estimate(TUNED),
            ratio(figures.speed_up(PATCHED)),
            percent(figures.reused(REWRITTEN)),
            ratio(figures.peak(REWRITTEN)),
            ratio(figures.ratio(REWRITTEN, |counts| counts.top_heap_words as f64)),
        ]
    };
    let headings =
        ["Program", "Original", "Speed-up", "Tuned", "Patched", "Reused", "Live peak", "Major heap"];
    markdown::table(&headings, programs.map(row))
}

pub fn baselines(all: &[Figures]) -> String {
    let variants = || [REWRITTEN].into_iter().chain(BASELINES);
    let row = |figures: &Figures| {
        let cells = variants().map(|variant| ratio(figures.speed_up(variant)));
        [figures.program.name.clone()].into_iter().chain(cells).collect()
    };
    let headings = [
        "Workload",
        "Rewritten",
        "`s=8M`",
        "and rewritten",
        "`[@tail_mod_cons]`",
        "and rewritten",
        "flambda `-O3`",
        "and rewritten",
    ];
    markdown(&headings, members(all, Set::Workloads).map(row))
}

pub fn members<'f>(all: &'f [Figures<'f>], set: Set) -> impl Iterator<Item = &'f Figures<'f>> {
    all.iter().filter(move |figures| figures.program.is_in(set))
}

pub fn corpus<'f>(all: &'f [Figures<'f>]) -> impl Iterator<Item = &'f Figures<'f>> {
    all.iter().filter(|figures| !figures.program.is_in(Set::Less))
}

pub fn ratio(figure: f64) -> String {
    if figure.is_finite() { format!("{figure:.2}") } else { "-".into() }
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share).replace("-0.0%", "0.0%")
}

fn size(figures: &Figures) -> String {
    figures.program.arguments.split_whitespace().next().map_or(String::new(), |size| format!("({size})"))
}
