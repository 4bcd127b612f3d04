//! The source of every choice. It records what it gives, and can replay an edited record.
//!
//! Any record gives a valid program, and a missing choice is 0, the simplest. So shrinking needs to
//! know nothing of OCaml.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// The choices for one piece of a program. They nest, so that an edit in one piece leaves the rest.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Choices {
    pub numbers: VecDeque<usize>,
    pub parts: VecDeque<Choices>,
}

#[derive(Default)]
struct Piece {
    given: Choices,
    taken: Choices,
}

pub struct Dice {
    /// `None` in a replay.
    rng: Option<fastrand::Rng>,
    current: Piece,
    enclosing: Vec<Piece>,
}

impl Dice {
    pub fn seeded(seed: u64) -> Self {
        Self { rng: Some(fastrand::Rng::with_seed(seed)), ..Self::replaying(Choices::default()) }
    }

    pub fn replaying(given: Choices) -> Self {
        Self { rng: None, current: Piece { given, ..Piece::default() }, enclosing: Vec::new() }
    }

    pub fn record(self) -> Choices {
        self.current.taken
    }

    fn draw(&mut self, limit: usize, roll: impl FnOnce(&mut fastrand::Rng) -> usize) -> usize {
        let given = self.current.given.numbers.pop_front().unwrap_or(0);
        let number = self.rng.as_mut().map_or(given.min(limit - 1), roll);
        self.current.taken.numbers.push_back(number);
        number
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.draw(limit, |rng| rng.usize(..limit))
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.draw(2, |rng| usize::from(rng.usize(..100) < percent)) == 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of the options, if there is any. The first ones are the likeliest.
    pub fn prefer<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        let count = options.len().max(1);
        let index = self.draw(count, |rng| rng.usize(..count).min(rng.usize(..count)));
        (!options.is_empty()).then(|| options.swap_remove(index))
    }

    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        for index in 1..items.len() {
            items.swap(index, index - self.below(index + 1));
        }
        items
    }

    /// How many parts the current piece has. A replay has as many as are left in its record.
    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.as_mut().map_or(self.current.given.parts.len(), |rng| rng.usize(range))
    }

    pub fn enter(&mut self) {
        let given = self.current.given.parts.pop_front().unwrap_or_default();
        self.enclosing.push(std::mem::replace(&mut self.current, Piece { given, ..Piece::default() }));
    }

    pub fn leave(&mut self) {
        let piece = std::mem::replace(&mut self.current, self.enclosing.pop().unwrap());
        self.current.taken.parts.push_back(piece.taken);
    }
}
