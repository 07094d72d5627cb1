//! What the kernel tells of its own work: what it accepted, and on what that rests besides itself.

use std::rc::Rc;

use crate::term::Term;
use crate::value::Symbol;

/// Why a formula is taken to be true without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// An axiom of the logic. Only start-up may say so.
    Axiom,
    /// Part of the lemma library, which the tests prove. Only start-up may say so.
    Library,
    /// The user's `defaxiom`.
    Defaxiom,
    /// The user's `skip-proofs`.
    SkipProofs,
    /// The proof failed and the user asked to go on.
    Failed,
    /// ACL2 has certified the book of this name, and the user asked to take its word.
    Acl2(Symbol),
}

/// An event that the user has had accepted without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// The theorem or function, or the book that ACL2 has certified.
    pub name: Symbol,
    /// Why there is no proof.
    pub provenance: Provenance,
}

/// A formula that the kernel has accepted.
#[derive(Clone, Copy)]
pub struct Accepted {
    /// As what: a theorem, a definition, and so on.
    pub role: &'static str,
    /// The theorem or function that it belongs to.
    pub name: Symbol,
    /// The raw formula.
    pub formula: Term,
}

/// The history of a world since start-up. All but `accepted` follows its theorems wherever they are copied.
#[derive(Clone, Default)]
pub struct Record {
    /// The formulas, oldest first.
    pub accepted: im::Vector<Accepted>,
    /// The events that lack a proof, oldest first.
    pub assumptions: Rc<Vec<Assumption>>,
    /// The theorems and defining equations among them, with their names.
    pub assumed: Rc<Vec<(Symbol, Term)>>,
    /// The ground terms whose values were taken from the compiled evaluator.
    pub compiled: Rc<Vec<Term>>,
}

impl Record {
    /// Takes on all that `source` rests on.
    pub(super) fn inherit(&mut self, source: &Record) {
        source.assumptions.iter().for_each(|&assumption| add_new(&mut self.assumptions, assumption));
        source.assumed.iter().for_each(|&formula| add_new(&mut self.assumed, formula));
        let common = self.compiled.iter().zip(source.compiled.iter()).take_while(|pair| pair.0 == pair.1).count();
        let mut more = Rc::default();
        source.compiled[common..].iter().for_each(|&term| add_new(&mut more, term));
        Rc::make_mut(&mut self.compiled).extend(more.iter());
    }
}

/// Adds an item to a shared list that lacks it.
pub(super) fn add_new<T: Clone + PartialEq>(list: &mut Rc<Vec<T>>, item: T) {
    if !list.contains(&item) {
        Rc::make_mut(list).push(item);
    }
}
