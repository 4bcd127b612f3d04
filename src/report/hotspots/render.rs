//! The costliest sites on one screen, or all of them as JSON.

use super::model::{Hotspots, Site, Verdict};
use crate::report::text::{count, printable};
use indicatif::HumanCount;
use std::collections::BTreeSet;
use std::io::{self, Write};

/// The lines that the sites take by default, and the least share of the cost that earns any.
const SCREEN_LINES: usize = 36;
const LEAST_SHARE: f64 = 0.001;
const MAX_RELATED: usize = 3;

/// Below this, a share may be wrong by more than three points.
const FEW_SAMPLES: u64 = 1000;
const FEW_PROMOTED: u64 = 100;

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

impl Hotspots {
    pub fn write_json(&self, output: &mut impl Write) -> io::Result<()> {
        crate::report::write_json(self, output)
    }

    /// `top` is how many sites to show, if not as many as fit on a screen.
    pub fn write_text(&self, top: Option<usize>, output: &mut impl Write) -> io::Result<()> {
        if self.samples == 0 {
            return writeln!(output, "No block was sampled: the run allocates next to nothing.");
        }
        writeln!(output, "{}\n", self.headline())?;
        writeln!(output, "{:>6} {:>9} {:>8}  Site", "Cost", "Allocated", "Promoted")?;
        let (mut hints, mut used, mut shown) = (BTreeSet::new(), 0, 0);
        for site in self.sites.iter().take(top.unwrap_or(usize::MAX)) {
            let is_new = site.judgement.hint.as_ref().is_some_and(|hint| hints.insert(hint));
            let lines = lines(site, is_new);
            used += lines.len();
            if top.is_none() && shown > 0 && (used > SCREEN_LINES || site.cost_share < LEAST_SHARE) {
                break;
            }
            lines.iter().try_for_each(|line| writeln!(output, "{}", printable(line)))?;
            shown += 1;
        }
        writeln!(output, "\n{}", self.coverage())?;
        if let rest @ [_, ..] = &self.sites[shown..] {
            let cost = percent(rest.iter().map(|site| site.cost_share).sum());
            writeln!(
                output,
                "{} {cost} of the cost; --top shows more.",
                count(rest.len(), "other site has", "other sites have")
            )?;
        }
        if self.samples < FEW_SAMPLES {
            writeln!(output, "With so few samples the shares are rough: run longer, or lower --interval.")?;
        } else if let few @ 1..FEW_PROMOTED = self.promoted_words / self.interval {
            writeln!(
                output,
                "The promoted shares rest on only {}.",
                count(few as usize, "sample", "samples")
            )?;
        }
        Ok(())
    }

    pub fn headline(&self) -> String {
        let [allocated, promoted, samples] =
            [self.allocated_words, self.promoted_words, self.samples].map(HumanCount);
        format!(
            "About {allocated} words allocated and {promoted} promoted, by {samples} samples on OCaml {}.",
            self.ocaml
        )
    }

    /// One sentence on how the allocated words divide among the verdicts.
    pub fn coverage(&self) -> String {
        let share = |verdicts: &[Verdict]| {
            let sites = self.sites.iter().filter(|site| verdicts.contains(&site.judgement.verdict));
            percent(sites.fold(0.0, |sum, site| sum + site.allocated_share))
        };
        let outside = match self.outside_share {
            0.0 => String::new(),
            outside => format!(", {} outside the project", percent(outside)),
        };
        format!(
            "Of the words, {} are at sites that are rewritten, {} declined, {} not considered{outside}.",
            share(&[Verdict::Reused, Verdict::Replaced, Verdict::Removed]),
            share(&[Verdict::Declined]),
            share(&[Verdict::NotConsidered]),
        )
    }
}

fn lines(site: &Site, with_hint: bool) -> Vec<String> {
    let Site { place, judgement, .. } = site;
    let [cost, allocated, promoted] =
        [site.cost_share, site.allocated_share, site.promoted_share].map(percent);
    let callee = site.callee.as_ref().map_or(String::new(), |callee| format!(" in {callee}"));
    let mut lines = vec![format!(
        "{cost:>6} {allocated:>9} {promoted:>8}  {}:{}  {}{callee}  {}",
        place.file,
        place.line,
        site.kind.name(),
        place.excerpt
    )];
    let mut details = vec![match judgement.verdict {
        Verdict::NotConsidered
            if judgement.reason == site.kind.name() || judgement.reason == "library call" =>
        {
            judgement.label()
        }
        _ => judgement.message.trim_start_matches("is ").into(),
    }];
    details.extend(judgement.related.iter().take(MAX_RELATED).map(|other| {
        format!("{}:{} `{}`: {}", other.place.file, other.place.line, other.place.excerpt, other.message)
    }));
    details.extend(judgement.hint.iter().filter(|_| with_hint).map(|hint| format!("Hint: {hint}")));
    lines.extend(details.into_iter().map(|detail| format!("{:8}{detail}", "")));
    lines
}
