//! Measures all the variants of one program.

use crate::manifest::Program;
use crate::measure::{self, Counts, Estimate, LiveWords, Runner, Times, Version, Workload};
use crate::variant::{self, ORIGINAL, PROBED, REWRITTEN, Text, Variant};
use crate::workshop::{Sources, Workshop};
use anyhow::Result;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

/// Each variant runs for about this long in all, within the limits on rounds.
const SECONDS_EACH: f64 = 1.2;
const ROUNDS: RangeInclusive<usize> = 9..=60;

/// A sample costs in proportion to the heap, so a large heap gets fewer.
const HEAP_WORDS_SAMPLED: u64 = 40_000_000;
pub const SAMPLES: RangeInclusive<usize> = 16..=200;

/// The probe can sample only every few hundred words, so a sampled run must allocate this much.
const LEAST_WORDS_SAMPLED: u64 = 50_000;

/// Below this, the probe's own data would decide a ratio.
const LEAST_PEAK: u64 = 1_000;
pub const HIGHEST_PEAK: f64 = 1.05;

pub struct Figures<'p> {
    pub program: &'p Program,
    pub lines: usize,
    pub rewriting_seconds: f64,
    /// The original's processor time.
    pub seconds: f64,
    pub speed_ups: BTreeMap<Variant, Estimate>,
    pub counts: BTreeMap<Variant, Counts>,
    pub live: BTreeMap<Variant, LiveWords>,
}

impl<'p> Figures<'p> {
    pub fn measure(program: &'p Program, workshop: &mut Workshop) -> Result<Self> {
        let build = |variant| Ok((variant, workshop.version(program, variant)?));
        let versions: BTreeMap<_, _> = variant::of(program).into_iter().map(build).collect::<Result<_>>()?;
        let probed = || versions.iter().filter(|(variant, _)| PROBED.contains(variant));

        let workload = workload(&program.arguments);
        let mut runner = Runner::new(&workload);
        let counts: BTreeMap<_, _> = probed()
            .map(|(variant, version)| Ok((*variant, runner.count(version)?)))
            .collect::<Result<_>>()?;
        let (seconds, speed_ups) = speed_ups(&mut runner, &versions.values().collect::<Vec<_>>())?;

        let (arguments, share) = fewer_repeats(&program.arguments, &counts);
        let shorter = self::workload(&arguments);
        let affordable = HEAP_WORDS_SAMPLED / counts[&ORIGINAL].top_heap_words.max(1);
        let samples = within(SAMPLES, affordable as usize);
        let sample = |samples| -> Result<BTreeMap<_, _>> {
            let one = |(variant, version): (&Variant, _)| {
                let words = (counts[variant].allocated_words as f64 * share) as u64;
                Ok((*variant, Runner::new(&shorter).sample(version, words, samples)?))
            };
            probed().map(one).collect()
        };
        let mut live = sample(samples)?;
        // The original allocates more, so its samples may all miss a short phase that both have.
        if peak(&live, REWRITTEN) > HIGHEST_PEAK {
            live = sample(10 * samples)?;
        }

        let sources = Sources::read(program.files()?)?;
        let lines = sources.lines();
        let (_, rewriting_seconds) = workshop.rewrite(sources, Text::Rewritten)?;
        let speed_ups = versions.into_keys().zip(speed_ups).collect();
        Ok(Self { program, lines, rewriting_seconds, seconds, speed_ups, counts, live })
    }

    /// Not a number if the program has no such variant.
    pub fn speed_up(&self, variant: Variant) -> f64 {
        self.speed_ups.get(&variant).map_or(f64::NAN, |estimate| estimate.median)
    }

    pub fn reused(&self, variant: Variant) -> f64 {
        1.0 - self.ratio(variant, |counts| counts.allocated_words as f64)
    }

    /// A counted figure of the variant, over the original's.
    pub fn ratio(&self, variant: Variant, figure: impl Fn(&Counts) -> f64) -> f64 {
        figure(&self.counts[&variant]) / figure(&self.counts[&ORIGINAL])
    }

    pub fn peak(&self, variant: Variant) -> f64 {
        peak(&self.live, variant)
    }
}

/// The peak of live words, over the original's. Not a number if either run had no sample.
fn peak(live: &BTreeMap<Variant, LiveWords>, variant: Variant) -> f64 {
    let peak = |variant| live[&variant].peak().map_or(f64::NAN, |words| words.max(LEAST_PEAK) as f64);
    peak(variant) / peak(ORIGINAL)
}

pub fn workload(arguments: &str) -> Workload {
    let command = ["{}"].into_iter().chain(arguments.split_whitespace()).map(str::to_owned).collect();
    Workload { command, input: None, timeout: Duration::from_secs(300), compare_output: true }
}

/// The processor time of the first version, and the speed-up of each over it in the same round.
/// Versions that are one executable under one setting are run as one.
fn speed_ups(runner: &mut Runner, versions: &[&Version]) -> Result<(f64, Vec<Estimate>)> {
    let mut distinct: Vec<&Version> = Vec::new();
    let mut places = Vec::new();
    for version in versions {
        let place = distinct.iter().position(|other| other.built == version.built).unwrap_or(distinct.len());
        distinct.extend((place == distinct.len()).then_some(version));
        places.push(place);
    }
    let mut times = runner.time(&distinct, *ROUNDS.start(), || ())?;
    let seconds = |times: &[Times]| Estimate::of(times.iter().map(|times| times.processor)).median;
    let rounds = within(ROUNDS, (SECONDS_EACH / seconds(&times[0])) as usize);
    for (all, more) in times.iter_mut().zip(runner.time(&distinct, rounds - ROUNDS.start(), || ())?) {
        all.extend(more);
    }
    let speed_up = |place: usize| Estimate::of(measure::speed_ups(&times[0], &times[place]));
    Ok((seconds(&times[0]), places.into_iter().map(speed_up).collect()))
}

/// Arguments for the sampled runs, which see more of one repeat than of many, and the share of the
/// work that is left.
fn fewer_repeats(arguments: &str, counts: &BTreeMap<Variant, Counts>) -> (String, f64) {
    let mut words: Vec<_> = arguments.split_whitespace().map(str::to_owned).collect();
    let Some(repeats) = words.get(1).and_then(|word| word.parse::<u64>().ok()) else {
        return (arguments.to_owned(), 1.0);
    };
    let least = counts.values().map(|counts| counts.allocated_words).min().unwrap_or(0);
    let fewer = (LEAST_WORDS_SAMPLED * repeats).div_ceil(least.max(1)).min(repeats);
    words[1] = fewer.to_string();
    (words.join(" "), fewer as f64 / repeats as f64)
}

fn within(limits: RangeInclusive<usize>, count: usize) -> usize {
    count.clamp(*limits.start(), *limits.end())
}
