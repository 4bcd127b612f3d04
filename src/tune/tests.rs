//! The search, on models of programs: no compiler runs and no clock is read.

use super::*;
use crate::reuse::plan::{Choice, Goal};
use anyhow::Result;

const PRICES: Prices = Prices { seconds: 1.0, source_bytes: 1_000_000 };

/// A function of a model: what the profile promises, the share of that which comes true, and the seconds it spares.
struct Function {
    name: &'static str,
    promised: Effect,
    kept: f64,
    seconds: f64,
}

struct Model<'f> {
    functions: &'f [Function],
    /// Each run takes up to this share longer.
    noise: f64,
    random: fastrand::Rng,
}

impl Model<'_> {
    fn chosen(&self, choice: &Choice) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(|function| choice.contains_key(function.name))
    }
}

impl Experiment for Model<'_> {
    fn effect(&mut self, choice: &Choice) -> Result<Option<Effect>> {
        let counted = |&Function { promised, kept, .. }: &Function| Effect {
            allocated: promised.allocated * kept,
            promoted: promised.promoted * kept,
            barriers: 0.0,
            code: promised.code,
        };
        Ok(Some(self.chosen(choice).map(counted).fold(Effect::default(), Effect::plus)))
    }

    fn speed_ups(&mut self, incumbent: &Choice, challenger: &Choice) -> Result<Vec<f64>> {
        let seconds = |choice| 1.0 - self.chosen(choice).map(|function| function.seconds).sum::<f64>();
        let ratio = seconds(incumbent) / seconds(challenger);
        let mut noise = || 1.0 + self.noise * self.random.f64();
        Ok((0..5).map(|_| ratio * noise() / noise()).collect())
    }
}

/// It allocates thirty million words in cells of three, with a barrier for each.
fn function(name: &'static str, promoted_share: f64, seconds: f64) -> Function {
    let promised = Effect { allocated: 3e7, promoted: 3e7 * promoted_share, barriers: 1e7, code: 1000 };
    Function { name, promised, kept: 1.0, seconds }
}

fn search(functions: &[Function], noise: f64, seed: u64) -> Search {
    let prediction = |one: &Function| Prediction {
        function: one.name.into(),
        goal: Goal::Speed,
        effect: one.promised,
        touched: one.promised,
    };
    let predictions = Vec::from_iter(functions.iter().map(prediction));
    let mut model = Model { functions, noise, random: fastrand::Rng::with_seed(seed) };
    Search::run(proposals(&predictions, PRICES), &predictions, PRICES, 3, &mut model).unwrap()
}

fn chosen(functions: &[Function]) -> Vec<String> {
    search(functions, 0.0, 1).choice.into_keys().collect()
}

#[test]
fn promoted_cells_pay_and_young_ones_do_not() {
    assert_eq!(chosen(&[function("old", 0.2, 0.01), function("young", 0.0, -0.01)]), ["old"]);
}

#[test]
fn a_small_gain_does_not_pay_for_much_code() {
    let mut long = function("long", 0.2, 0.01);
    long.promised.code = 500_000;
    assert!(chosen(&[long]).is_empty());
}

#[test]
fn a_promise_that_the_build_does_not_keep_is_dropped() {
    assert!(chosen(&[Function { kept: 0.0, ..function("shared", 0.5, 0.0) }]).is_empty());
}

#[test]
fn the_clock_overrules_the_prices_in_both_ways() {
    assert!(chosen(&[function("scatters", 0.5, -0.2)]).is_empty());
    assert_eq!(chosen(&[function("loops", 0.0, 0.2)]), ["loops"]);
}

#[test]
fn the_best_function_is_tried_alone_when_the_rest_loses() {
    assert_eq!(chosen(&[function("best", 0.9, 0.1), function("scatters", 0.5, -0.3)]), ["best"]);
}

#[test]
fn noise_seldom_brings_in_what_does_not_pay() {
    let taken = (0..100).filter(|&seed| !search(&[function("young", 0.0, 0.0)], 0.3, seed).choice.is_empty());
    assert!(taken.count() <= 5);
}

#[test]
fn five_hundred_functions_take_three_builds() {
    let names = (0..500).map(|index| &*format!("f{index}").leak());
    let functions = Vec::from_iter(names.zip(0..).map(|(name, n)| function(name, f64::from(n % 2), 0.0)));
    let found = search(&functions, 0.0, 1);
    assert_eq!((found.trials.len(), found.cut_short, found.choice.len()), (3, true, 250));
}
