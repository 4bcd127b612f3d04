//! Makes a failing program smaller, by steps that keep it well typed.

use super::code::Code;
use super::program::Program;
use super::sources::needed_items;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(120);
const TRIES_PER_PART: usize = 4;

/// The smallest program found for which `fails` still holds.
pub fn shrink(mut program: Program, fails: impl Fn(&Program) -> bool) -> Program {
    let deadline = Instant::now() + PATIENCE;
    let one_module = Program { in_library: 0, ..program.clone() };
    if fails(&one_module) {
        program = one_module;
    }
    loop {
        let before = size(&program);
        for item in (0..program.items.len()).rev() {
            let mut part = 0;
            while needed_items(&program).iter().any(|(index, _)| *index == item)
                && let Some(code) = program.items[item].definition.parts().get(part).copied()
                && Instant::now() < deadline
            {
                let mut candidates = replacements(code).into_iter().map(|replacement| {
                    let mut candidate = program.clone();
                    *candidate.items[item].definition.part_mut(part) = replacement;
                    candidate
                });
                match candidates.find(|candidate| size(candidate) < size(&program) && fails(candidate)) {
                    Some(smaller) => program = smaller,
                    None => part += 1,
                }
            }
        }
        if size(&program) == before {
            return program;
        }
    }
}

fn size(program: &Program) -> usize {
    needed_items(program).iter().map(|(_, text)| text.len()).sum()
}

/// The simplest value of the type, then the nearest parts that can stand for the whole.
fn replacements(code: &Code) -> Vec<Code> {
    let simplest = code.ty.simplest().map(|template| Code { template, children: Vec::new(), ..code.clone() });
    let parts = code.parts().into_iter().skip(1).filter(|part| part.can_replace(code)).cloned();
    simplest.into_iter().chain(parts).take(TRIES_PER_PART).collect()
}
