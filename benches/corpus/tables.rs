//! The figures as Markdown tables.

use crate::figures::Figures;
use crate::manifest::Set;
pub use crate::markdown::table as markdown;
use crate::variant::{BASELINES, PATCHED, REWRITTEN};

/// Speed and memory under the default goal.
pub fn programs<'f>(programs: impl Iterator<Item = &'f Figures<'f>> + Clone) -> String {
    let patched = |figures: &Figures| figures.speed_ups.get(&PATCHED).copied().unwrap_or(f64::NAN);
    let heap = |figures: &Figures| figures.ratio(REWRITTEN, |counts| counts.top_heap_words as f64);
    let row = |figures: &Figures| {
        vec![
            format!("{} {}", figures.program.name, size(figures)).trim_end().to_owned(),
            format!("{:.0} ms", 1000.0 * figures.seconds),
            ratio(figures.speed_up(REWRITTEN)),
            ratio(patched(figures)),
            figures.tuned.map_or("-".into(), ratio),
            percent(figures.reused(REWRITTEN)),
            ratio(figures.peak(REWRITTEN)),
            ratio(heap(figures)),
        ]
    };
    let mean = |figure: &dyn Fn(&Figures) -> f64| ratio(geometric_mean(programs.clone().map(figure)));
    let means = vec![
        "**Geometric mean**".into(),
        String::new(),
        mean(&|figures| figures.speed_up(REWRITTEN)),
        mean(&patched),
        String::new(),
        String::new(),
        mean(&|figures| figures.peak(REWRITTEN)),
        mean(&heap),
    ];
    let headings =
        ["Program", "Original", "Speed-up", "Patched", "Tuned", "Reused", "Live peak", "Major heap"];
    markdown(&headings, programs.clone().map(row).chain([means]))
}

pub fn baselines(all: &[Figures]) -> String {
    let variants = || [REWRITTEN].into_iter().chain(BASELINES);
    let row = |figures: &Figures| {
        let cells = variants().map(|variant| ratio(figures.speed_up(variant)));
        [figures.program.name.clone()].into_iter().chain(cells).collect()
    };
    let mean = |variant| {
        ratio(geometric_mean(members(all, Set::Workloads).map(|figures| figures.speed_up(variant))))
    };
    let means = ["**Geometric mean**".into()].into_iter().chain(variants().map(mean)).collect();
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
    markdown(&headings, members(all, Set::Workloads).map(row).chain([means]))
}

pub fn members<'f>(all: &'f [Figures<'f>], set: Set) -> impl Iterator<Item = &'f Figures<'f>> + Clone {
    all.iter().filter(move |figures| figures.program.is_in(set))
}

/// Of the figures that exist. Not a number if none does.
pub fn geometric_mean(figures: impl Iterator<Item = f64>) -> f64 {
    let logarithms: Vec<_> = figures.map(f64::ln).filter(|logarithm| logarithm.is_finite()).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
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
