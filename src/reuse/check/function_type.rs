//! What a function may do to its parameters, and what it returns.

use super::effects::Act;
use super::locations::{Given, Loc};
use super::slots::{self, Outline};
use super::terms::Need;
use crate::reuse::core::{Instance, Types};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub struct FunctionType {
    /// The paper's U and R: what may be done to each slot of the parameters, as bits of `Act`.
    pub(super) parameters: Vec<u8>,
    /// The slots that must have no sharing.
    pub(super) given: Given,
    /// What the cell that the caller hands over must be, in terms of the parameters. Empty unless it is written.
    pub(super) spare: BTreeSet<Need<usize>>,
    pub(super) result: Vec<Outline>,
    pub(super) returns: bool,
}

impl FunctionType {
    /// Where a fixpoint starts.
    pub fn least(instance: &Instance, types: &Types) -> Self {
        Self {
            parameters: vec![0; slots::kinds(types, instance.parameters.iter().map(|found| found.1)).len()],
            given: Given::NOTHING,
            spare: BTreeSet::new(),
            result: slots::kinds(types, [instance.result].into_iter())
                .into_iter()
                .map(Outline::empty)
                .collect(),
            returns: false,
        }
    }

    /// Of a function that writes none of its caller's cells, and may do all else.
    pub fn keep_everything(&mut self) {
        self.parameters.iter_mut().for_each(|acts| *acts |= Act::Keep as u8);
        self.result.iter_mut().for_each(|slot| slot.include(Loc::FOREIGN));
        self.returns = true;
    }

    /// Whether some calls of the function would be wrong.
    pub fn obliges(&self) -> bool {
        self.parameters.iter().any(|&acts| Act::Write.is_in(acts))
            || self.given != Given::NOTHING
            || !self.spare.is_empty()
            || self.result.iter().any(|slot| slot.literal.is_some())
    }
}
