//! Means in which each program counts once, at however many sizes it is run.

use crate::figures::Figures;
use crate::manifest::Set;
use crate::markdown;
use crate::tables::{corpus, members, ratio};
use crate::variant::{PATCHED, REWRITTEN, TUNED, Variant};
use std::collections::BTreeMap;

/// It gains from a loop that reverses four immediates at a time, which few other programs can use.
const REVERSAL: &str = "rev";

pub fn table(all: &[Figures]) -> String {
    let row = |name: &str, members: Vec<&Figures>| {
        let means = [REWRITTEN, TUNED, PATCHED].map(|variant| ratio(mean(members.iter().copied(), variant)));
        let count = by_program(members.iter().copied()).len();
        [name.into(), count.to_string()].into_iter().chain(means).collect()
    };
    let without = corpus(all).filter(|figures| figures.program.source_name() != REVERSAL);
    let rows = [
        row("The corpus", corpus(all).collect()),
        row(&format!("The corpus without {REVERSAL}"), without.collect()),
        row("`tests/cases/less`", members(all, Set::Less).collect()),
    ];
    markdown::table(
        &["Geometric mean of the speed-up", "Programs", "Untuned", "Tuned", "Untuned, patched"],
        rows,
    )
}

/// Not a number if the programs don't have this variant.
pub fn mean<'f>(members: impl Iterator<Item = &'f Figures<'f>>, variant: Variant) -> f64 {
    let of_sizes = |sizes: Vec<&Figures>| geometric_mean(sizes.iter().map(|size| size.speed_up(variant)));
    geometric_mean(by_program(members).into_values().map(of_sizes))
}

fn by_program<'f>(members: impl Iterator<Item = &'f Figures<'f>>) -> BTreeMap<&'f str, Vec<&'f Figures<'f>>> {
    let mut programs = BTreeMap::<_, Vec<_>>::new();
    members.for_each(|figures| programs.entry(figures.program.source_name()).or_default().push(figures));
    programs
}

fn geometric_mean(figures: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = figures.len() as f64;
    (figures.map(f64::ln).sum::<f64>() / count).exp()
}
