//! The steps that the search has made, of which the proof is a part.

use rustc_hash::FxHashMap;

use super::rune::Rune;
use crate::kernel::{Premise, Source, Step};
use crate::term::Term;

/// A bit for each case split, by depth, on whose assumption a step rests.
pub type Splits = u128;

/// The bit of the split at a depth; none if it is too deep to have one.
pub fn split_bit(depth: usize) -> Splits {
    1_u128.checked_shl(depth as u32).unwrap_or(0)
}

/// Steps, with what the search needs to know about them.
#[derive(Default)]
pub struct Log {
    steps: Vec<Step>,
    splits: Vec<Splits>,
    runes: Vec<(Premise, Rune)>,
    known: FxHashMap<Source, Premise>,
    /// The step that states each directed rule that has been used.
    pub(super) rules: FxHashMap<(Rune, Term), Premise>,
}

impl Log {
    /// Adds a step.
    pub fn push(&mut self, step: Step) -> Premise {
        self.splits.push(step.premises().iter().fold(0, |all, &premise| all | self.splits[premise as usize]));
        self.steps.push(step);
        self.steps.len() as Premise - 1
    }

    /// Adds a step that makes or discharges the assumption of a split.
    pub fn push_toggling(&mut self, step: Step, split: Splits) -> Premise {
        let assumes = matches!(step, Step::Assume(..));
        let premise = self.push(step);
        let splits = &mut self.splits[premise as usize];
        *splits = if assumes { *splits | split } else { *splits & !split };
        premise
    }

    /// Adds a step that is a use of a rule.
    pub fn push_using(&mut self, step: Step, rune: Rune) -> Premise {
        let premise = self.push(step);
        self.runes.push((premise, rune));
        premise
    }

    /// Notes that a step also uses a rule.
    pub fn credit(&mut self, premise: Premise, rune: Rune) {
        self.runes.push((premise, rune));
    }

    /// The step that states a formula of the world.
    pub fn known(&mut self, source: Source) -> Premise {
        if let Some(&premise) = self.known.get(&source) {
            return premise;
        }
        let premise = self.push(Step::Known(source));
        self.known.insert(source, premise);
        premise
    }

    /// The splits on which a step rests.
    pub fn splits(&self, premise: Premise) -> Splits {
        self.splits[premise as usize]
    }

    /// For each step up to `last`, whether `last` depends on it.
    pub fn needed_by(&self, last: Premise) -> Vec<bool> {
        let mut needed = vec![false; self.steps.len()];
        needed[last as usize] = true;
        for position in (0..=last as usize).rev() {
            if needed[position] {
                self.steps[position].premises().iter().for_each(|&premise| needed[premise as usize] = true);
            }
        }
        needed
    }

    /// The rule of each needed step that uses one.
    pub fn uses<'a>(&'a self, needed: &'a [bool]) -> impl Iterator<Item = Rune> + 'a {
        self.runes.iter().filter(|entry| needed[entry.0 as usize]).map(|entry| entry.1)
    }

    /// The needed steps alone.
    pub fn into_steps(self, needed: &[bool]) -> Vec<Step> {
        let mut numbers = vec![0; self.steps.len()];
        let mut kept = Vec::new();
        for (position, mut step) in self.steps.into_iter().enumerate().filter(|entry| needed[entry.0]) {
            step.renumber(|premise| numbers[premise as usize]);
            numbers[position] = kept.len() as Premise;
            kept.push(step);
        }
        kept
    }
}
