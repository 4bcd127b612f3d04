//! Chooses which functions to switch on or off. It asks an [`Experiment`] for every figure, so it
//! reads no clock itself.
//!
//! From the present switches, it tries one change at a time and keeps each that is clearly faster.
//! Many functions are tried in groups, and only a group that makes a difference is split. Last, it
//! tries everything off, since reuses feed each other and may lose only together.

use super::Estimate;
use anyhow::Result;
use std::collections::BTreeMap;

/// A smaller gain is within what a change in the code's layout gives by itself.
const LEAST_GAIN: f64 = 1.02;

/// How often a change that looks faster, but not clearly, is measured before it is given up.
const MOST_COMPARISONS: usize = 5;

/// Whether each function is on, by name.
pub type Switches = BTreeMap<String, bool>;

pub trait Experiment {
    /// For each of some fresh rounds, how many times faster `challenger` ran than `incumbent`. None if
    /// both give the same program.
    fn speed_ups(&mut self, incumbent: &Switches, challenger: &Switches) -> Result<Option<Vec<f64>>>;
}

pub struct Search {
    pub switches: Switches,
    /// What was kept, in order.
    pub changes: Vec<Change>,
    /// How many programs were compared with the best so far.
    pub trials: usize,
    /// The limit on trials left some change untried.
    pub cut_short: bool,
    most_trials: usize,
}

pub struct Change {
    pub functions: Vec<String>,
    pub on: bool,
    pub speed_up: Estimate,
}

enum Verdict {
    Faster(Estimate),
    Slower,
    Alike,
}

impl Search {
    pub fn run(
        functions: &[String],
        switches: Switches,
        most_trials: usize,
        experiment: &mut impl Experiment,
    ) -> Result<Self> {
        let mut search = Self { switches, changes: Vec::new(), trials: 0, cut_short: false, most_trials };
        // Half of the trials are left for splitting groups and for switching on.
        let group_size = functions.len().div_ceil(most_trials.div_ceil(2).max(1)).max(1);
        for on in [false, true] {
            for group in functions.chunks(group_size) {
                search.explore(group, on, experiment)?;
            }
        }
        // Nothing comes after this trial, so it goes on for as long as it may be a gain.
        if functions.len() > 1
            && let Verdict::Faster(speed_up) = search.judge(functions, false, |gain| gain.high, experiment)?
        {
            search.keep(functions, false, speed_up);
        }
        Ok(search)
    }

    fn explore(&mut self, group: &[String], on: bool, experiment: &mut impl Experiment) -> Result<()> {
        if self.trials >= self.most_trials {
            self.cut_short = true;
            return Ok(());
        }
        let mut verdict = self.judge(group, on, |gain| gain.median, experiment)?;
        if group.len() > 1 && !matches!(verdict, Verdict::Alike) {
            let kept_before = self.changes.len();
            let (left, right) = group.split_at(group.len() / 2);
            self.explore(left, on, experiment)?;
            self.explore(right, on, experiment)?;
            // The halves may have taken all of the gain.
            if self.changes.len() > kept_before && matches!(verdict, Verdict::Faster(_)) {
                verdict = self.judge(group, on, |gain| gain.median, experiment)?;
            }
        }
        if let Verdict::Faster(speed_up) = verdict {
            self.keep(group, on, speed_up);
        }
        Ok(())
    }

    /// Among many trials some look faster by chance, so a gain must show a second time. A trial is given up
    /// when its `hope` is too small a gain.
    fn judge(
        &mut self,
        group: &[String],
        on: bool,
        hope: fn(Estimate) -> f64,
        experiment: &mut impl Experiment,
    ) -> Result<Verdict> {
        let mut challenger = self.switches.clone();
        challenger.extend(group.iter().map(|name| (name.clone(), on)));
        let Some(mut speed_ups) = experiment.speed_ups(&self.switches, &challenger)? else {
            return Ok(Verdict::Alike);
        };
        self.trials += 1;
        let estimate = Estimate::of(speed_ups.iter().copied());
        if hope(estimate) < LEAST_GAIN {
            let is_slower = estimate.median < 1.0 / LEAST_GAIN && estimate.high < 1.0;
            return Ok(if is_slower { Verdict::Slower } else { Verdict::Alike });
        }
        for _ in 1..MOST_COMPARISONS {
            speed_ups.extend(experiment.speed_ups(&self.switches, &challenger)?.unwrap_or_default());
            let all = Estimate::of(speed_ups.iter().copied());
            if hope(all) < LEAST_GAIN {
                break;
            }
            if all.median >= LEAST_GAIN && all.low > 1.0 {
                return Ok(Verdict::Faster(all));
            }
        }
        Ok(Verdict::Alike)
    }

    fn keep(&mut self, group: &[String], on: bool, speed_up: Estimate) {
        let is_changed = |name: &&String| self.switches.insert((*name).clone(), on) != Some(on);
        let functions = group.iter().filter(is_changed).cloned().collect();
        self.changes.push(Change { functions, on, speed_up });
    }
}
