//! `hotspots`: charges sampled stacks to the project's expressions, and ranks those by cost.

mod calls;
mod judge;
mod kinds;
mod model;
mod render;
mod sources;

pub use model::{Hotspots, Judgement, Site, Stack, Verdict};
pub use render::percent;
pub use sources::Source;

use super::text::path_text;
use super::{Explanation, FORMAT_VERSION};
use crate::measure::{self, Frame, Samples, Words};
use crate::pipeline::Outcome;
use calls::{At, Calls, Name};
use judge::Judge;
use model::Kind;
use std::collections::BTreeMap;
use std::path::Path;

/// A word that reaches the major heap counts as so many more, for its copying, marking and sweeping.
const MAJOR_WEIGHT: f64 = 10.0;

/// The stacks that are listed whole. Smaller ones are merged into their callers.
const MAX_STACKS: usize = 2000;

fn cost(words: &Words) -> f64 {
    words.allocated + MAJOR_WEIGHT * (words.promoted + words.major)
}

/// What is charged to one expression.
#[derive(Default)]
struct Account {
    words: Words,
    /// The allocated words by their kind, and by the library function that makes them.
    kinds: BTreeMap<(Kind, Option<String>), f64>,
}

struct Ledger<'s> {
    frames: &'s [Frame],
    sources: &'s [Source],
    /// For each frame, its expression in the project.
    places: Vec<Option<At>>,
    calls: Calls<'s>,
    accounts: BTreeMap<At, Account>,
}

impl Hotspots {
    /// `source_of` gives the index among `sources` of the file that the compiler knew by a name.
    /// The sites have no verdicts until [`Self::judge`].
    pub fn of(
        outcome: &Outcome,
        ocaml: &str,
        samples: &Samples,
        sources: &[Source],
        source_of: impl Fn(&str) -> Option<usize>,
    ) -> Self {
        let place = |frame: &Frame| {
            let index = source_of(&frame.file).filter(|_| !frame.is_in_stdlib())?;
            Some((index, sources[index].expression(sources[index].span(frame)?)))
        };
        let mut ledger = Ledger {
            frames: &samples.frames,
            sources,
            places: samples.frames.iter().map(place).collect(),
            calls: Calls::new(outcome, sources),
            accounts: BTreeMap::new(),
        };
        let (mut total, mut outside) = (Words::default(), 0.0);
        for (stack, words) in &samples.stacks {
            total.add(*words, 1.0);
            if ledger.charge(stack, *words).is_none() {
                outside += words.allocated;
            }
        }
        let sites = ledger.accounts.into_iter().map(|((index, span), account)| {
            let commonest = account.kinds.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            let (kind, callee) = commonest.map_or((Kind::Other, None), |commonest| commonest.0);
            Site {
                place: sources[index].spot(span),
                source: path_text(&sources[index].name),
                function: sources[index].definition(span),
                kind,
                callee,
                allocated_words: account.words.allocated.round() as u64,
                promoted_words: account.words.promoted.round() as u64,
                major_words: account.words.major.round() as u64,
                allocated_share: share(account.words.allocated, total.allocated),
                promoted_share: share(account.words.promoted, total.promoted),
                cost_share: share(cost(&account.words), cost(&total)),
                judgement: Judgement::default(),
            }
        });
        let mut sites: Vec<_> = sites.collect();
        sites.sort_by(|a, b| b.cost_share.total_cmp(&a.cost_share));
        Self {
            version: FORMAT_VERSION,
            ocaml: ocaml.into(),
            samples: samples.count,
            interval: samples.interval,
            allocated_words: total.allocated.round() as u64,
            promoted_words: total.promoted.round() as u64,
            outside_share: share(outside, total.allocated),
            sites,
            stacks: stacks(samples),
        }
    }

    /// Reads what `--format json` printed.
    pub fn from_json(bytes: &[u8]) -> Result<Self, String> {
        let hotspots: Self = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        let is_share = |share: &f64| (0.0..=1.0).contains(share);
        let is_sound =
            |site: &Site| [site.allocated_share, site.promoted_share, site.cost_share].iter().all(is_share);
        match hotspots.version {
            FORMAT_VERSION if hotspots.sites.iter().all(is_sound) => Ok(hotspots),
            FORMAT_VERSION => Err("a share is not between 0 and 1".into()),
            other => Err(format!("its version is {other}, and not {FORMAT_VERSION}")),
        }
    }

    /// Says what this outcome does at each site. `root` is the project's folder.
    pub fn judge(&mut self, outcome: &Outcome, explanation: &Explanation, root: &Path) {
        let judge = Judge::new(outcome, explanation, root);
        for site in &mut self.sites {
            site.judgement = judge.site(site);
        }
    }
}

impl Ledger<'_> {
    /// None if no expression of the project is behind the stack.
    fn charge(&mut self, stack: &measure::Stack, words: Words) -> Option<()> {
        let depth = stack.frames.iter().take_while(|&&frame| self.places[frame].is_none()).count();
        let own = stack.frames.get(depth).copied();
        let from = own.and_then(|frame| self.places[frame]);
        let library: Vec<_> = stack.frames[..depth].iter().map(|&frame| &self.frames[frame]).collect();
        let names: Vec<_> = library.iter().map(|frame| Name::of_frame(&frame.function)).collect();
        let at @ (index, span) = if depth == 0 { from } else { self.calls.behind(from, &names).or(from) }?;
        let kind = match &names[..] {
            _ if names.iter().any(|name| kinds::of_function(name) == Kind::Format) => Kind::Format,
            // The runtime's partial applications have no locations, and neither do some boxed floats.
            _ if !stack.is_exact && stack.is_one_word => Kind::Float,
            _ if !stack.is_exact => Kind::Closure,
            [innermost, ..] if library[0].is_in_stdlib() => kinds::of_function(innermost),
            [_, ..] => Kind::Other,
            [] => self.sources[index]
                .node(span)
                .map_or(Kind::Other, |node| kinds::of_expression(node, stack.is_one_word)),
        };
        let account = self.accounts.entry(at).or_default();
        account.words.add(words, 1.0);
        // The insides of a format mean nothing to its user.
        let callee = match kind {
            Kind::Format => {
                names.iter().rfind(|name| kinds::of_function(name) == kind).map(|name| name.module.into())
            }
            _ => library.first().map(|frame| function_name(frame)),
        };
        *account.kinds.entry((kind, callee)).or_default() += words.allocated;
        Some(())
    }
}

fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { (part / whole).min(1.0) } else { 0.0 }
}

/// As the user would write it: `List.map` for `Stdlib__List.map`.
fn function_name(frame: &Frame) -> String {
    let name = frame.function.trim_start_matches("Dune__exe__").trim_start_matches("Stdlib__");
    match name.split_once('.') {
        _ if name.is_empty() => frame.file.clone(),
        Some((unit, path)) => format!("{}.{path}", unit.replace("__", ".")),
        None => name.replace("__", "."),
    }
}

/// By function, with recursion folded into the outermost call.
fn stacks(samples: &Samples) -> Vec<Stack> {
    let names: Vec<_> = samples.frames.iter().map(|frame| function_name(frame).replace(';', ",")).collect();
    let mut merged: BTreeMap<Vec<&str>, Words> = BTreeMap::new();
    for (stack, words) in &samples.stacks {
        let mut path = Vec::from_iter((stack.is_cut || stack.frames.is_empty()).then_some("…"));
        for name in stack.frames.iter().rev().map(|&frame| &*names[frame]) {
            path.truncate(path.iter().position(|outer| *outer == name).unwrap_or(path.len()));
            path.push(name);
        }
        merged.entry(path).or_default().add(*words, 1.0);
    }
    let mut costs: Vec<_> = merged.values().map(cost).collect();
    costs.sort_by(|a, b| b.total_cmp(a));
    let least = costs.get(MAX_STACKS).copied().unwrap_or(0.0);
    let mut stacks = Vec::new();
    // A caller sorts before its callees, and so is taken after them.
    while let Some((path, words)) = merged.pop_last() {
        match &path[..] {
            [caller @ .., _] if !caller.is_empty() && cost(&words) <= least => {
                merged.entry(caller.to_vec()).or_default().add(words, 1.0)
            }
            _ => stacks.push(Stack {
                functions: path.join(";"),
                allocated_words: words.allocated.round() as u64,
                promoted_words: words.promoted.round() as u64,
            }),
        }
    }
    stacks.reverse();
    stacks
}
