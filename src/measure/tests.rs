//! The parts that need no compiler and no clock.

use super::*;
use anyhow::Result;

/// A program whose time is a known function of the switches, under seeded noise.
struct Model<F> {
    seconds: F,
    /// Each run takes up to this share longer.
    noise: f64,
    random: fastrand::Rng,
}

impl<F: Fn(&Switches) -> f64> Experiment for Model<F> {
    fn speed_ups(&mut self, incumbent: &Switches, challenger: &Switches) -> Result<Option<Vec<f64>>> {
        let mut run = |switches| (self.seconds)(switches) * (1.0 + self.noise * self.random.f64());
        Ok((incumbent != challenger).then(|| (0..7).map(|_| run(incumbent) / run(challenger)).collect()))
    }
}

/// Searches among the functions `f0` to `f(count - 1)`.
fn search(count: usize, start: &[(&str, bool)], noise: f64, seconds: impl Fn(&Switches) -> f64) -> Search {
    let functions: Vec<_> = (0..count).map(|index| format!("f{index}")).collect();
    let mut model = Model { seconds, noise, random: fastrand::Rng::with_seed(1) };
    Search::run(&functions, switches(start), 40, &mut model).unwrap()
}

fn switches(entries: &[(&str, bool)]) -> Switches {
    entries.iter().map(|&(name, on)| (name.to_owned(), on)).collect()
}

/// `seconds` if the function is switched as `on` says.
fn when(switches: &Switches, name: &str, on: bool, seconds: f64) -> f64 {
    if switches.get(name) == Some(&on) { seconds } else { 0.0 }
}

#[test]
fn switches_off_what_loses_and_on_what_gains() {
    let seconds =
        |s: &_| 1.0 - when(s, "f1", false, 0.2) + when(s, "f2", false, 0.3) - when(s, "f3", true, 0.2);
    assert_eq!(search(5, &[], 0.1, seconds).switches, switches(&[("f1", false), ("f3", true)]));
}

#[test]
fn noise_alone_changes_nothing() {
    assert_eq!(search(10, &[], 0.3, |_| 1.0).switches, switches(&[]));
}

#[test]
fn a_gain_that_is_smaller_than_the_noise_is_measured_until_it_is_clear() {
    let found = |name: &String| search(10, &[], 0.3, |s| 1.0 - when(s, name, false, 0.07)).switches;
    let names = (0..10).map(|index| format!("f{index}"));
    let hits = names.filter(|name| found(name).get(name) == Some(&false)).count();
    assert!(hits >= 8, "{hits} of 10");
}

#[test]
fn a_tiny_gain_is_not_recorded() {
    assert_eq!(search(3, &[], 0.0, |s| 1.0 - when(s, "f0", false, 0.01)).switches, switches(&[]));
}

#[test]
fn finds_one_loser_among_many_in_few_trials() {
    let found = search(500, &[], 0.01, |s| 1.0 - when(s, "f321", false, 0.2));
    assert_eq!(found.switches, switches(&[("f321", false)]));
    assert!(found.trials <= 45 && found.cut_short, "{} trials", found.trials);
}

#[test]
fn finds_a_loser_in_a_group_that_gains_as_a_whole() {
    let found = search(40, &[], 0.01, |s| 1.0 - when(s, "f0", false, 0.1) + when(s, "f1", false, 0.5));
    assert_eq!(found.switches, switches(&[("f0", false)]));
}

#[test]
fn falls_back_on_the_original_when_reuses_lose_only_together() {
    let seconds = |s: &Switches| if s.values().filter(|on| !**on).count() == 3 { 0.8 } else { 1.0 };
    assert_eq!(
        search(3, &[], 0.05, seconds).switches,
        switches(&[("f0", false), ("f1", false), ("f2", false)])
    );
}

#[test]
fn a_joint_loss_is_found_though_its_first_runs_hide_it() {
    struct Unlucky(bool);
    impl Experiment for Unlucky {
        fn speed_ups(&mut self, _: &Switches, challenger: &Switches) -> Result<Option<Vec<f64>>> {
            let is_original = challenger.values().filter(|on| !**on).count() == 2;
            Ok(Some(match is_original {
                true if std::mem::take(&mut self.0) => vec![0.9, 0.95, 1.0, 1.1, 1.1],
                true => vec![1.1; 5],
                false => vec![1.0; 5],
            }))
        }
    }
    let found = Search::run(&["f".into(), "g".into()], Switches::new(), 40, &mut Unlucky(true)).unwrap();
    assert_eq!(found.switches, switches(&[("f", false), ("g", false)]));
}

#[test]
fn an_earlier_entry_stays_unless_its_reverse_is_faster() {
    let found = search(3, &[("f0", false), ("f1", false)], 0.05, |s| 1.0 + when(s, "f1", false, 0.3));
    assert_eq!(found.switches, switches(&[("f0", false), ("f1", true)]));
}

#[test]
fn the_interval_is_that_of_the_sign_test() {
    let of = |count: u32| {
        let Estimate { median, low, high } = Estimate::of((1..=count).rev().map(f64::from));
        [low, median, high]
    };
    assert_eq!(of(1), [1.0, 1.0, 1.0]);
    assert_eq!(of(6), [1.0, 3.5, 6.0]);
    assert_eq!(of(10), [2.0, 5.5, 9.0]);
    assert_eq!(of(100), [40.0, 50.5, 61.0]);
}

#[test]
fn processes_are_laid_end_to_end() {
    let report = "live 0.5 10\nexit 1.0 1.0 100 7\nlive 2.0 30\nexit 3.0 0.0 50 5\n";
    let (counts, live) = probe::read(report).unwrap().unwrap();
    assert_eq!((counts.allocated_words, counts.top_heap_words, counts.gc_share), (150, 7, 0.2));
    let samples: Vec<_> = live.0.iter().map(|sample| (sample.progress, sample.words)).collect();
    assert_eq!(samples, [(0.125, 10), (0.75, 30)]);
    assert!(probe::read("live 0.5 10\n").unwrap().is_none());
    assert!(probe::read("exit 1.0\n").is_err());
}
