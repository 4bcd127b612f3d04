//! The parts that need no compiler and no clock.

use super::*;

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
    let report = "live 0.5 10\nexit 1.0 1.0 100 20 7 4\nlive 2.0 30\nexit 3.0 0.0 50 10 5 4\n";
    let (counts, live) = probe::read(report).unwrap().unwrap();
    assert_eq!((counts.allocated_words, counts.top_heap_words, counts.gc_share), (150, 7, 0.2));
    assert_eq!((counts.promoted_words, counts.minor_heap_words), (30, 4));
    let samples: Vec<_> = live.0.iter().map(|sample| (sample.progress, sample.words)).collect();
    assert_eq!(samples, [(0.125, 10), (0.75, 30)]);
    assert!(probe::read("live 0.5 10\n").unwrap().is_none());
    assert!(probe::read("exit 1.0\n").is_err());
}
