//! Guessing: helper lemmas for stuck goals, and values that refute a conjecture. Every guess is tested on values.

mod addends;
mod checkpoint;
mod clause;
mod contents;
mod counterexample;
mod elements;
mod equal_loops;
mod fitting;
mod generalize;
mod guided;
mod invariants;
mod narrowing;
mod premises;
mod properties;
mod recognizers;
mod samples;
mod sizes;
mod slack;
mod starts;
mod summaries;
mod synthesis;
mod testing;
#[cfg(test)]
mod tests;
mod usage;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eval::{Definitions, Function};
use crate::kernel::World;
use crate::rewrite::{Budget, Rules};
use crate::term::{Substitution, Term};
use crate::value::Symbol;

pub use addends::{Balance, claim_of, likely_alignments, tested_alignment};
pub use checkpoint::{Checkpoint, Literal};
pub use contents::{contents, is_about_contents, sorted_sides};
pub use counterexample::{Patience, counterexample, hides_counterexamples};
pub use elements::{further, has_elements, in_brief, offered, orders};
pub use equal_loops::equal_loops;
pub use fitting::{closed_forms, linear_forms, numeric_calls};
pub use generalize::{Conjecture, conjectures, freed};
pub use invariants::{Candidates, Program, Rank, candidates};
pub use premises::premises;
pub use properties::{coincidences, properties};
pub use sizes::smaller_parts;
pub use slack::bounds_with_slack;
pub use summaries::{
    accumulation, closure, homomorphism, listing, members, recognizers, resumption, reversal, synonym, users_calls,
};
pub use synthesis::{equations, guarded, has_started_accumulator, stuck_calls};
use testing::Evidence;
pub use testing::Sample;
pub use testing::is_false;

/// What guessing works with, and what it has learned from testing.
pub struct Lab {
    world: Rc<World>,
    rules: Rc<Rules>,
    budget: Rc<Budget>,
    /// The functions, with each that is constrained defined as its witness was.
    model: OnceCell<Definitions>,
    /// What testing has said of conjectures, with their variables renamed in order.
    tested: RefCell<FxHashMap<Term, Evidence>>,
    /// Those that have been tested at length.
    suspected: RefCell<FxHashSet<Term>>,
    /// Values that refuted conjectures which had passed their tests.
    refutations: RefCell<Vec<Sample>>,
    /// The built-in that each of the user's functions seems to call in effect.
    synonyms: RefCell<FxHashMap<Symbol, Symbol>>,
}

impl Lab {
    /// A lab that has tested nothing.
    pub fn new(rules: &Rc<Rules>, budget: &Rc<Budget>) -> Lab {
        let (model, tested, suspected, refutations, synonyms) = Default::default();
        Lab {
            world: rules.world().clone(),
            rules: rules.clone(),
            budget: budget.clone(),
            model,
            tested,
            suspected,
            refutations,
            synonyms,
        }
    }

    fn model(&self) -> &Definitions {
        self.model.get_or_init(|| {
            let mut model = self.world.definitions().clone();
            self.rules.book().witnesses().for_each(|witness| model.insert(Function::clone(witness)));
            model
        })
    }

    /// The function that a term calls, or the built-in that it stands for.
    fn head_of(&self, term: Term) -> Option<Symbol> {
        term.head().map(|function| self.synonyms.borrow().get(&function).copied().unwrap_or(function))
    }
}

/// A formula with its variables renamed in order, so that variants are one term.
pub fn canonical(formula: Term) -> Term {
    let numbered = formula.variables().into_iter().enumerate();
    let renaming: Substitution =
        numbered.map(|(at, name)| (name, Term::var(Symbol::acl2(&format!("V{at}"))))).collect();
    formula.substitute(&renaming)
}

/// A call of one of the library's functions.
pub fn library(name: &str, args: &[Term]) -> Term {
    Term::app(Symbol::intern(crate::builtins::LIBRARY_PACKAGE, name), args)
}

/// Whether a formula calls a function, perhaps through the user's own.
pub fn reaches(lab: &Lab, formula: Term, function: Symbol) -> bool {
    usage::reached(&lab.world, formula).into_iter().any(|part| lab.head_of(part) == Some(function))
}

/// Terms in order, each once.
fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    terms.into_iter().filter(|&term| seen.insert(term)).collect()
}

/// A variable named after `stem` that is not among those `taken`.
pub fn fresh(stem: &str, taken: &[Symbol]) -> Symbol {
    let names =
        (0..).map(|number| Symbol::acl2(&if number == 0 { stem.to_owned() } else { format!("{stem}{number}") }));
    names.into_iter().find(|name| !taken.contains(name)).expect("there is no end to the names")
}
