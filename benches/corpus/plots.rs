//! The plots of the performance page.

use crate::figures::Figures;
use crate::manifest::Set;
use crate::measure::plot::{self, COLOURS};
use crate::tables::{corpus, members};
use crate::variant::{FOR_MEMORY, ORIGINAL, PATCHED, REWRITTEN};
use anyhow::Result;
use plotters::prelude::*;

const COLUMNS: usize = 3;

/// One panel for each of the paper's programs, as in its figure 3.
pub fn live_words(all: &[Figures]) -> Result<String> {
    let rows = members(all, Set::Paper).count().div_ceil(COLUMNS);
    plot::svg((400 * COLUMNS as u32, 290 * rows as u32), |area| {
        for (panel, figures) in area.split_evenly((rows, COLUMNS)).iter().zip(members(all, Set::Paper)) {
            let versions = [ORIGINAL, FOR_MEMORY].map(|variant| &figures.live[&variant]);
            plot::draw_live_words(panel, &figures.program.name, versions)?;
        }
        Ok(())
    })
}

/// Bars from 1, on a logarithmic scale so that a gain and the like loss are equally long.
pub fn speed_ups(all: &[Figures]) -> Result<String> {
    let mut corpus: Vec<_> = corpus(all).collect();
    corpus.sort_by(|a, b| a.speed_up(REWRITTEN).total_cmp(&b.speed_up(REWRITTEN)));
    let bars = [(REWRITTEN, "Stock compiler", COLOURS[1], 0.0), (PATCHED, "Patched", COLOURS[0], -0.36)];
    let lengths = || corpus.iter().flat_map(|figures| bars.map(|bar| figures.speed_up(bar.0).log2()));
    let (least, most) = (lengths().fold(-1.0, f64::min), lengths().fold(1.0, f64::max));
    plot::svg((800, 70 + 24 * corpus.len() as u32), |area| {
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(150)
            .build_cartesian_2d(least - 0.1..most + 0.1, -0.6..corpus.len() as f64 - 0.4)?;
        let name = |&row: &f64| {
            corpus.get(row as usize).map_or(String::new(), |figures| figures.program.name.clone())
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .disable_y_mesh()
            .bold_line_style(BLACK.mix(0.08))
            .label_style(("sans-serif", 15))
            .x_labels((most - least) as usize + 2)
            .y_labels(corpus.len())
            .x_desc("Speed-up over the original")
            .x_label_formatter(&|length| format!("{}", (length.exp2() * 100.0).round() / 100.0))
            .y_label_formatter(&name)
            .draw()?;
        for (variant, label, colour, offset) in bars {
            let bar = |(row, figures): (usize, &&Figures)| {
                let bottom = row as f64 + offset;
                Rectangle::new(
                    [(0.0, bottom), (figures.speed_up(variant).log2(), bottom + 0.36)],
                    colour.filled(),
                )
            };
            chart
                .draw_series(corpus.iter().enumerate().map(bar))?
                .label(label)
                .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 20, y + 5)], colour.filled()));
        }
        let mut legend = chart.configure_series_labels();
        Ok(legend.position(SeriesLabelPosition::LowerRight).label_font(("sans-serif", 15)).draw()?)
    })
}
