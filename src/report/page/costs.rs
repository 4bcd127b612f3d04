//! The top of a page that has a measurement: the costliest sites, and flame graphs.

use super::listing::{anchor, prose};
use crate::report::hotspots::{Hotspots, Site, Stack, Verdict, percent};
use crate::report::text::printable;
use inferno::flamegraph::color::{BasicPalette, Palette};
use inferno::flamegraph::{self, Direction, Options};
use maud::{Markup, PreEscaped, html};

/// The sites that are listed, and of those the ones that show at first.
const LISTED: usize = 100;
const OPEN: usize = 8;

/// In pixels, before the page scales it.
const WIDTH: usize = 1400;
const FRAME_HEIGHT: usize = 18;
/// In percent of the whole.
const NARROWEST_FRAME: f64 = 0.15;

pub fn listed(hotspots: &Hotspots) -> &[Site] {
    &hotspots.sites[..hotspots.sites.len().min(LISTED)]
}

pub fn section(hotspots: &Hotspots) -> Markup {
    let (first, rest) = listed(hotspots).split_at(hotspots.sites.len().min(OPEN));
    let graphs = [
        ("allocated", flame_graph(&hotspots.stacks, |stack| stack.allocated_words)),
        ("promoted", flame_graph(&hotspots.stacks, |stack| stack.promoted_words)),
    ];
    html! {
        section.costs {
            h3 { "The costliest sites" }
            p.others { (printable(&hotspots.headline())) " " (hotspots.coverage()) }
            @if !first.is_empty() { (table(first)) }
            @if !rest.is_empty() { details.more { summary { "The next " (rest.len()) } (table(rest)) } }
            @for (words, graph) in graphs {
                @if let Some(graph) = graph {
                    details.flame.(words) open[words == "allocated"] {
                        summary { "Flame graph of " (words) " words, with callers above" }
                        (graph)
                    }
                }
            }
        }
    }
}

fn table(sites: &[Site]) -> Markup {
    html! {
        table {
            tr { th { "Cost" } th { "Allocated" } th { "Promoted" } th { "Site" } th { "What reuse-ml does" } }
            @for site in sites { (row(site)) }
        }
    }
}

fn row(site: &Site) -> Markup {
    let Site { place, judgement, .. } = site;
    let class = match judgement.verdict {
        Verdict::Reused | Verdict::Replaced | Verdict::Removed => "reused",
        Verdict::Declined => "declined",
        Verdict::NotConsidered => "ignored",
    };
    let location = format!("{}:{}", printable(&site.source), place.line);
    html! {
        tr.site.(class) {
            td.cost style={ "--share: " (percent(site.cost_share)) } { (percent(site.cost_share)) }
            td { (percent(site.allocated_share)) }
            td { (percent(site.promoted_share)) }
            td {
                @if let Some((file, line)) = judgement.anchor {
                    a href={ "#" (anchor(file, line)) } { (printable(&site.source)) ":" (line) }
                } @else { (location) }
                " " span.others { (site.kind.name()) @if let Some(callee) = &site.callee { " in " (printable(callee)) } }
                br; code { (printable(&place.excerpt)) }
            }
            td {
                details {
                    summary { b.badge { (judgement.label()) } }
                    ul {
                        li { "It " (prose(&judgement.message)) }
                        @for other in &judgement.related {
                            li {
                                (printable(&other.place.file)) ":" (other.place.line) ", "
                                code { (other.place.excerpt) } ": " (prose(&other.message))
                            }
                        }
                        @if let Some(hint) = &judgement.hint { li { b { "Hint: " } (prose(hint)) } }
                    }
                }
            }
        }
    }
}

/// Only inferno's frames, whose text it escapes, and not its script or its controls. None with no words.
fn flame_graph(stacks: &[Stack], words: impl Fn(&Stack) -> u64) -> Option<Markup> {
    // inferno adds them up unchecked.
    stacks.iter().try_fold(0, |sum: u64, stack| sum.checked_add(words(stack)))?;
    let stacks: Vec<_> = stacks.iter().filter(|stack| words(stack) > 0).collect();
    // A space before the count would let a name's last word pass for another count.
    let line = |stack: &&Stack| {
        format!("{} {}", printable(&stack.functions).replace([' ', '\t'], "\u{a0}"), words(stack))
    };
    let lines: Vec<_> = stacks.iter().map(line).collect();
    let mut options = Options::default();
    options.direction = Direction::Inverted;
    options.colors = Palette::Basic(BasicPalette::Aqua);
    options.font_width = 0.62;
    options.deterministic = true;
    options.count_name = "words".into();
    options.image_width = Some(WIDTH);
    options.frame_height = FRAME_HEIGHT;
    options.min_width = NARROWEST_FRAME;
    let mut bytes = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut bytes).ok()?;
    let svg = String::from_utf8(bytes).ok()?;
    let frames = svg[svg.find("<svg id=\"frames\"")?..].split_once('>')?.1.split_once("</svg>")?.0;
    let tops = frames
        .split("<rect ")
        .skip(1)
        .filter_map(|rect| rect.split_once(" y=\"")?.1.split_once('"')?.0.parse().ok());
    let tops: Vec<usize> = tops.collect();
    let (top, bottom) = (tops.iter().min()?, tops.iter().max()? + FRAME_HEIGHT);
    Some(html! { svg viewBox={ "0 " (top) " " (WIDTH) " " (bottom - top) } { (PreEscaped(frames)) } })
}
