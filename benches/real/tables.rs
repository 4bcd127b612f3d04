//! The figures as Markdown tables.

use crate::figures::{Costs, Figures, VERSIONS};
use crate::markdown;
use crate::measure::Estimate;

const COSTS: [&str; 5] = ["Words", "Promoted", "Instructions", "Peak memory", "Own code"];

/// Each is a marker's name, and its text. There must be a program.
pub fn sections(all: &[Figures]) -> Vec<(&'static str, String)> {
    vec![("real-medians", medians(all)), ("real-versions", versions(all)), ("real-originals", originals(all))]
}

fn medians(all: &[Figures]) -> String {
    let median = |figure: &dyn Fn(&Figures) -> f64| Estimate::of(all.iter().map(figure)).median;
    let row = |(version, name): (usize, &str)| {
        let speed_up = format!("{:.2}", median(&|one| one.others[version].1.median));
        let costs = (0..COSTS.len()).map(|cost| change(median(&|one| ratios(one, version)[cost])));
        [name.into(), speed_up].into_iter().chain(costs).collect()
    };
    let title = format!("Median of {} programs", all.len());
    markdown::table(&[&[&title, "Speed-up"], &COSTS[..]].concat(), VERSIONS.into_iter().enumerate().map(row))
}

fn versions(all: &[Figures]) -> String {
    let row = |one: &Figures, version: usize| {
        let first = [format!("{}, {}", one.name, VERSIONS[version]), one.others[version].1.to_string()];
        first.into_iter().chain(ratios(one, version).map(change)).collect()
    };
    let rows = all.iter().flat_map(|one| (0..VERSIONS.len()).map(move |version| row(one, version)));
    markdown::table(&[&["Against the original", "Speed-up"], &COSTS[..]].concat(), rows)
}

fn originals(all: &[Figures]) -> String {
    let row = |one: &Figures| {
        let [words, promoted, instructions, peak, code] = costs(&one.original);
        vec![
            one.name.clone(),
            format!("{:.2} s", one.seconds),
            format!("{:.0} M", words / 1e6),
            format!("{:.1} M", promoted / 1e6),
            format!("{:.0} M", instructions / 1e6),
            format!("{:.0} MB", peak / 1e6),
            format!("{:.0} kB", code / 1e3),
            format!("`{}`", one.collector_settings),
            format!("{:.0} s ({:.0} s)", one.tuning.elapsed_seconds, one.tuning.processor_seconds),
            one.functions_chosen.to_string(),
        ]
    };
    let last = ["Best GC settings", "`tune` (processor)", "Functions chosen"];
    markdown::table(&[&["Original", "Time"], &COSTS[..], &last].concat(), all.iter().map(row))
}

/// In the order of [`COSTS`].
fn costs(costs: &Costs) -> [f64; 5] {
    [costs.words, costs.promoted_words, costs.instructions, costs.peak_bytes, costs.code_bytes]
        .map(|cost| cost as f64)
}

fn ratios(one: &Figures, version: usize) -> [f64; 5] {
    let (before, after) = (costs(&one.original), costs(&one.others[version].0));
    std::array::from_fn(|cost| after[cost] / before[cost])
}

fn change(ratio: f64) -> String {
    match format!("{:+.1}%", 100.0 * (ratio - 1.0)) {
        none if none[1..] == *"0.0%" => "0.0%".into(),
        text => text.replace('-', "−"),
    }
}
