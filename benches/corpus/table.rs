//! Prints the results as a Markdown table.

use crate::Versions;
use crate::measure::{Cost, ROUNDS};

const HEADINGS: [&str; 7] = [
    "Program",
    "Original time",
    "Speed-up",
    "Speed-up, patched",
    "Original words",
    "Words left",
    "Words left, patched",
];

pub fn print(rows: &[(&str, Versions<Cost>)]) {
    print_row(HEADINGS.map(String::from));
    print_row(std::array::from_fn(|column| "-".repeat(width(column))));
    for (name, costs) in rows {
        let seconds = format!("{:.3} s", costs.original.seconds);
        let words = format!("{:.1} M", costs.original.words as f64 / 1e6);
        print_ratios(name, seconds, words, ratios(costs));
    }
    let means = std::array::from_fn(|column| {
        let logarithms = rows.iter().map(|(_, costs)| ratios(costs)[column].ln());
        (logarithms.sum::<f64>() / rows.len() as f64).exp()
    });
    print_ratios("Geometric mean", String::new(), String::new(), means);
    println!("\nOCaml 5.3. Ratios to the original, from the fastest of {ROUNDS} interleaved runs.");
}

/// The two speed-ups, then the two shares of allocation that are left.
fn ratios(costs: &Versions<Cost>) -> [f64; 4] {
    let speed_up = |cost: &Cost| costs.original.seconds / cost.seconds;
    let left = |cost: &Cost| cost.words as f64 / costs.original.words as f64;
    [speed_up(&costs.rewritten), speed_up(&costs.patched), left(&costs.rewritten), left(&costs.patched)]
}

fn print_ratios(name: &str, seconds: String, words: String, ratios: [f64; 4]) {
    let [speed_up, patched_speed_up, left, patched_left] = ratios;
    print_row([
        name.to_owned(),
        seconds,
        format!("{speed_up:.2}"),
        format!("{patched_speed_up:.2}"),
        words,
        format!("{:.1}%", 100.0 * left),
        format!("{:.1}%", 100.0 * patched_left),
    ]);
}

fn print_row(cells: [String; 7]) {
    print!("| {:<1$} |", cells[0], width(0));
    for (column, cell) in cells.iter().enumerate().skip(1) {
        print!(" {cell:>0$} |", width(column));
    }
    println!();
}

fn width(column: usize) -> usize {
    match column {
        0 => "Geometric mean".len(),
        _ => HEADINGS[column].len(),
    }
}
