//! Guessing: helper lemmas for stuck goals, and values that refute a conjecture. Every guess is tested on values.

mod clause;
mod counterexample;
mod fitting;
mod generalize;
mod guided;
mod properties;
mod samples;
mod slack;
mod starts;
mod synthesis;
mod testing;
mod twins;
mod usage;

use crate::term::{Substitution, Term};
use crate::value::Symbol;

pub use counterexample::counterexample;
pub use fitting::{closed_forms, linear_forms, numeric_calls};
pub use generalize::{Conjecture, conjectures, freed};
pub use properties::{coincidences, properties};
pub use slack::bounds_with_slack;
pub use synthesis::{equations, guarded, has_started_accumulator, stuck_calls};
pub use testing::{Evidence, Sample, is_false};
pub use twins::twin_loops;

/// A formula with its variables renamed in order, so that variants are one term.
pub fn canonical(formula: Term) -> Term {
    let numbered = formula.variables().into_iter().enumerate();
    let renaming: Substitution =
        numbered.map(|(at, name)| (name, Term::var(Symbol::acl2(&format!("V{at}"))))).collect();
    formula.substitute(&renaming)
}

/// A variable named after `stem` that is not among those `taken`.
fn fresh(stem: &str, taken: &[Symbol]) -> Symbol {
    let names =
        (0..).map(|number| Symbol::acl2(&if number == 0 { stem.to_owned() } else { format!("{stem}{number}") }));
    names.into_iter().find(|name| !taken.contains(name)).expect("there is no end to the names")
}
