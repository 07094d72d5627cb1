//! A stuck goal, as literals: what guessing starts from.

use rustc_hash::FxHashMap;

use crate::kernel::types::Type;
use crate::rewrite::Role;
use crate::term::Term;

/// Something that a stuck goal takes to be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    /// The statement.
    pub term: Term,
    /// Where it came from.
    pub role: Role,
}

/// A stuck goal: literals that must be shown contradictory.
#[derive(Clone, Default)]
pub struct Checkpoint {
    /// The literals.
    pub literals: Vec<Literal>,
    /// Tests that chose the branches which the literals speak of. They may follow from the literals, or not.
    pub background: Vec<Literal>,
    /// The type known of each term in them.
    pub types: FxHashMap<Term, Type>,
}

impl Checkpoint {
    /// A formula as a goal, with nothing simplified.
    pub fn of(formula: Term) -> Checkpoint {
        let (hypotheses, conclusion) = formula.as_implication();
        let assumed = hypotheses.into_iter().map(|term| Literal { term, role: Role::Hypothesis });
        let literals = assumed.chain([Literal { term: conclusion.negate(), role: Role::Conclusion }]).collect();
        Checkpoint { literals, ..Checkpoint::default() }
    }

    /// The goal as an implication.
    pub fn formula(&self) -> Term {
        let conclusion = self.literals.iter().rposition(|literal| literal.role == Role::Conclusion);
        let mut terms: Vec<Term> = self.literals.iter().map(|literal| literal.term).collect();
        match conclusion.or(terms.len().checked_sub(1)) {
            Some(position) => {
                let denied = terms.remove(position);
                Term::implies(&terms, denied.negate())
            }
            None => Term::nil(),
        }
    }

    /// That the literals, but for the denied conclusion, imply a term.
    pub fn implying(&self, conclusion: Term) -> Term {
        let kept = self.literals.iter().filter(|literal| literal.role != Role::Conclusion);
        Term::implies(&kept.map(|literal| literal.term).collect::<Vec<_>>(), conclusion)
    }
}
