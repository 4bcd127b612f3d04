//! Makes a failing program smaller, by editing the record of its choices.

use super::dice::Choices;
use super::program::Program;
use crate::support::fuzz;
use std::collections::HashSet;
use std::time::{Duration, Instant};

const PATIENCE_SECONDS: u64 = 40;

/// The smallest program found for which `fails` still holds.
pub fn shrink(mut program: Program, fails: impl Fn(&Program) -> bool) -> Program {
    let patience = Duration::from_secs(fuzz::setting("FUZZ_SHRINK_SECONDS", PATIENCE_SECONDS));
    let (deadline, mut tried) = (Instant::now() + patience, HashSet::new());
    // Whole pieces go first, since each that goes saves many smaller tries.
    for edits in [removals, removals, simplifications, removals, simplifications] {
        let mut index = 0;
        while let Some(piece) = piece(&mut program.choices, index).map(|piece| edits(piece))
            && Instant::now() < deadline
        {
            let candidates = piece.into_iter().map(|edited| {
                let mut choices = program.choices.clone();
                *self::piece(&mut choices, index).unwrap() = edited;
                program.with_choices(choices)
            });
            let mut smaller = candidates.filter(|candidate| candidate.size() < program.size());
            match smaller.find(|candidate| tried.insert(candidate.sources.clone()) && fails(candidate)) {
                Some(smaller) => program = smaller,
                None => index += 1,
            }
        }
    }
    program
}

/// The piece at `index`, counted level by level.
fn piece(root: &mut Choices, index: usize) -> Option<&mut Choices> {
    let mut queue = std::collections::VecDeque::from([root]);
    for _ in 0..index {
        let next = queue.pop_front()?;
        queue.extend(&mut next.parts);
    }
    queue.pop_front()
}

/// The piece as the simplest of its kind, or without one of its parts.
fn removals(piece: &Choices) -> Vec<Choices> {
    let is_sequence = piece.numbers.is_empty();
    let without = (0..piece.parts.len()).rev().filter(|_| is_sequence).map(|index| {
        let mut edited = piece.clone();
        edited.parts.remove(index);
        edited
    });
    [Choices::default()].into_iter().chain(without).collect()
}

/// One of the piece's parts in its place, or the piece with one choice at its simplest.
fn simplifications(piece: &Choices) -> Vec<Choices> {
    let zeroed = (0..piece.numbers.len()).filter(|&index| piece.numbers[index] != 0).map(|index| {
        let mut edited = piece.clone();
        edited.numbers[index] = 0;
        edited
    });
    piece.parts.iter().cloned().chain(zeroed).collect()
}
