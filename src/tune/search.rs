//! Which choices to build, and which of them to keep. An [`Experiment`] gives every figure, so no clock is read here.
//!
//! Words repeat from run to run, and times do not. So a choice is kept by what its counted words are worth,
//! unless the clock clearly says otherwise.

use super::{Effect, Prediction, Prices};
use crate::measure::Estimate;
use crate::reuse::plan::{Choice, Goal};
use anyhow::Result;
use std::collections::BTreeMap;

/// A smaller difference in time is within what a change in the code's layout gives by itself.
const LEAST_GAIN: f64 = 1.02;
/// The least share of a run that is worth a change.
const LEAST_WORTH: f64 = 0.002;
/// A function may gain in ways that are not priced, such as by a loop, if its words take this share of the run.
const LEAST_WEIGHT: f64 = 0.002;
/// How often a choice that looks faster or slower, but not clearly, is timed.
const MOST_COMPARISONS: usize = 4;

pub trait Experiment {
    /// What a choice saves and adds, against the empty one, but for its barriers. None if its program was seen before.
    fn effect(&mut self, choice: &Choice) -> Result<Option<Effect>>;

    /// For each of some fresh rounds, how many times faster `challenger` ran than `incumbent`.
    fn speed_ups(&mut self, incumbent: &Choice, challenger: &Choice) -> Result<Vec<f64>>;
}

pub struct Search {
    pub choice: Choice,
    pub trials: Vec<Trial>,
    /// The limit on trials left some choice untried.
    pub cut_short: bool,
}

pub struct Trial {
    pub choice: Choice,
    pub effect: Effect,
    /// Over the best choice before it.
    pub speed_up: Estimate,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Faster,
    /// No difference in time shows, and it saves more than it adds.
    Pays,
    DoesNotPay,
    Slower,
}

/// The choices to try, the most promising first.
pub fn proposals(predictions: &[Prediction], prices: Prices) -> Vec<Choice> {
    let worth = |one: &Prediction| prices.worth(one.effect);
    let mut paying = Vec::from_iter(predictions.iter().filter(|one| worth(one) >= LEAST_WORTH));
    // The last of a function's goals wins, and on a tie that is the most careful one.
    let care = |one: &Prediction| {
        [Goal::Memory, Goal::Speed, Goal::Closures].iter().position(|&goal| goal == one.goal)
    };
    paying.sort_by(|a, b| worth(a).total_cmp(&worth(b)).then(care(a).cmp(&care(b))));
    // No barrier takes a closure's place, so each choice removes all that are worth their code, however little.
    let closures =
        Vec::from_iter(predictions.iter().filter(|one| one.goal == Goal::Closures && worth(one) > 0.0));
    let choice = |chosen: &[&Prediction]| -> Choice {
        closures.iter().chain(chosen).map(|one| (one.function.clone(), one.goal)).collect()
    };
    let heavy = |goal| {
        let is_heavy = |one: &&Prediction| one.goal == goal && prices.weight(one.touched) >= LEAST_WEIGHT;
        Vec::from_iter(predictions.iter().filter(is_heavy))
    };
    let all_paying = choice(&paying);
    let without = |function: &String| {
        let mut rest = all_paying.clone();
        rest.remove(function);
        rest
    };
    let mut proposals = vec![
        all_paying.clone(),
        choice(&[heavy(Goal::Speed), paying.clone()].concat()),
        choice(paying.last().copied().as_slice()),
        choice(&[]),
        choice(&heavy(Goal::Speed)),
        choice(&heavy(Goal::Memory)),
    ];
    proposals.extend(paying.iter().rev().map(|one| without(&one.function)));
    proposals
}

impl Search {
    pub fn run(
        proposals: Vec<Choice>,
        predictions: &[Prediction],
        prices: Prices,
        most_trials: usize,
        experiment: &mut impl Experiment,
    ) -> Result<Self> {
        let mut search = Self { choice: BTreeMap::new(), trials: Vec::new(), cut_short: false };
        let mut best_worth = 0.0;
        for choice in proposals.into_iter().filter(|choice| !choice.is_empty()) {
            if search.trials.iter().any(|trial| trial.choice == choice) {
                continue;
            }
            if search.trials.len() == most_trials {
                search.cut_short = true;
                break;
            }
            let Some(counted) = experiment.effect(&choice)? else { continue };
            let effect = with_barriers(counted, &choice, predictions);
            let pays = prices.worth(effect) >= best_worth + LEAST_WORTH;
            let (speed_up, verdict) = judge(pays, || experiment.speed_ups(&search.choice, &choice))?;
            if matches!(verdict, Verdict::Faster | Verdict::Pays) {
                (search.choice, best_worth) = (choice.clone(), prices.worth(effect));
            }
            search.trials.push(Trial { choice, effect, speed_up, verdict });
        }
        Ok(search)
    }
}

/// Barriers can't be counted in a run. Each word that was saved is taken to cost as many as predicted.
fn with_barriers(counted: Effect, choice: &Choice, predictions: &[Prediction]) -> Effect {
    let chosen = predictions.iter().filter(|one| choice.get(&one.function) == Some(&one.goal));
    let predicted = chosen.fold(Effect::default(), |all, one| all.plus(one.effect));
    let barriers = predicted.barriers * counted.allocated.max(0.0) / predicted.allocated.max(1.0);
    Effect { barriers, ..counted }
}

/// Times a choice until it agrees with what its words say, or has twice shown that they are wrong.
fn judge(pays: bool, mut speed_ups: impl FnMut() -> Result<Vec<f64>>) -> Result<(Estimate, Verdict)> {
    let mut all = Vec::new();
    let mut comparisons = 0;
    loop {
        all.extend(speed_ups()?);
        comparisons += 1;
        let time = Estimate::of(all.iter().copied());
        let (looks_faster, looks_slower) = (time.median >= LEAST_GAIN, time.median <= 1.0 / LEAST_GAIN);
        let is_last = comparisons == MOST_COMPARISONS;
        let verdict = match pays {
            true if looks_faster && time.low > 1.0 => Verdict::Faster,
            true if !looks_slower => Verdict::Pays,
            true if is_last || comparisons > 1 && time.high < 1.0 => Verdict::Slower,
            false if looks_faster && comparisons > 1 && time.low > 1.0 => Verdict::Faster,
            false if looks_slower && time.high < 1.0 => Verdict::Slower,
            false if is_last || !looks_faster => Verdict::DoesNotPay,
            _ => continue,
        };
        return Ok((time, verdict));
    }
}
