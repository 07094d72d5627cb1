//! The proofs of a book, as its certificate holds them.

use rustc_hash::FxHashMap;

use crate::kernel::{Proof, World, check};
use crate::term::Term;

/// Proofs, found by the logical form of what they prove.
#[derive(Default)]
pub struct Ledger {
    pub entries: Vec<(Term, Proof)>,
    positions: FxHashMap<Term, Vec<usize>>,
}

impl Ledger {
    pub fn record(&mut self, formula: Term, proof: Proof) {
        self.positions.entry(formula.logical()).or_default().push(self.entries.len());
        self.entries.push((formula.logical(), proof));
    }

    /// The proof of a formula. The kernel has yet to accept it.
    pub fn proof_of(&self, world: &World, formula: Term) -> Option<&Proof> {
        let (last, others) = self.positions.get(&formula.logical())?.split_last()?;
        // A formula can be proved twice, about different local functions of one name.
        let fitting = others.iter().find(|&&at| check(world, formula, &self.entries[at].1).is_ok());
        Some(&self.entries[*fitting.unwrap_or(last)].1)
    }
}
