//! Tables, and their places between markers in `docs/performance.md`.

use anyhow::{Context, Result};
use std::fs;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/performance.md");
const END: &str = "<!-- /bench -->";

/// The first column is text, and the others are figures.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = format!("|---|{}\n", "--:|".repeat(headings.len() - 1));
    let rows: String = rows.into_iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    format!("| {} |\n{rule}{rows}", headings.join(" | "))
}

/// Each section is a marker's name, and its new text.
pub fn refresh_page(sections: &[(&str, String)]) -> Result<()> {
    let mut page = fs::read_to_string(PAGE)?;
    for (name, text) in sections {
        let marker = format!("<!-- bench: {name} -->");
        let start = page.find(&marker).with_context(|| format!("{PAGE} has no {marker}"))? + marker.len();
        let length = page[start..].find(END).with_context(|| format!("{PAGE} does not close {marker}"))?;
        page.replace_range(start..start + length, &format!("\n\n{text}\n"));
    }
    Ok(fs::write(PAGE, page)?)
}

pub fn machine() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("The machine is {cores} cores of {model}, under {}.\n", std::env::consts::OS)
}
