//! Live words over the run, for both versions, as in the paper's figure 3.

use super::LiveWords;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

/// A pair that readers with colour blindness can tell apart.
pub const COLOURS: [RGBColor; 2] = [RGBColor(230, 140, 0), RGBColor(0, 100, 180)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    area.fill(&WHITE)?;
    draw(&area)?;
    area.present()?;
    drop(area);
    Ok(svg)
}

/// `versions` are the original and the rewritten one.
pub fn draw_live_words(area: &Area, title: &str, versions: [&LiveWords; 2]) -> Result<()> {
    let peak = versions.iter().filter_map(|live| live.peak()).max().unwrap_or(0).max(10);
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 20))
        .margin(12)
        .margin_right(24)
        .x_label_area_size(42)
        .y_label_area_size(62)
        // The room above the peak is for the legend.
        .build_cartesian_2d(0.0..100.0, 0.0..peak as f64 * 1.35)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 15))
        .x_labels(6)
        .y_labels(6)
        .x_desc("Share of the run")
        .y_desc("Live words")
        .x_label_formatter(&|percent| format!("{percent:.0}%"))
        .y_label_formatter(&|&words| abbreviated(words))
        .draw()?;
    for ((live, name), colour) in versions.into_iter().zip(["Original", "Rewritten"]).zip(COLOURS) {
        let points = live.0.iter().map(|sample| (100.0 * sample.progress, sample.words as f64));
        let style = colour.stroke_width(2);
        // Hardly anything is allocated after the last sample, so that is a bound for the rest of the run.
        let rest = points.clone().next_back().into_iter().flat_map(|last| [last, (100.0, last.1)]);
        chart.draw_series(DashedLineSeries::new(rest.collect::<Vec<_>>(), 4, 4, colour.into()))?;
        // A lone sample would be no line at all.
        let dots = if live.0.len() < 20 { 3 } else { 0 };
        let peak =
            live.peak().map_or("no sample".to_owned(), |peak| format!("peak {}", abbreviated(peak as f64)));
        chart
            .draw_series(LineSeries::new(points, style).point_size(dots))?
            .label(format!("{name}, {peak}"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).margin(4).label_font(("sans-serif", 15)).draw()?;
    Ok(())
}

fn abbreviated(words: f64) -> String {
    let (unit, suffix) = [(1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|(unit, _)| words >= *unit)
        .unwrap_or((1.0, ""));
    format!("{}{suffix}", (words / unit * 10.0).round() / 10.0)
}
