//! The warrants that a whole proof assumes: as hypotheses, or because a rule has forced them.

use std::cell::RefCell;

use super::{Environment, Rune};
use crate::kernel::{Premise, Step};
use crate::term::Term;
use crate::value::Symbol;

/// Which warrants may be assumed without being hypotheses.
#[derive(Clone, Default)]
pub enum Forcing {
    /// All but those of these functions.
    Except(Vec<Symbol>),
    /// None.
    #[default]
    Never,
}

/// A warrant that the whole proof assumes.
#[derive(Clone, Copy)]
pub struct Warrant {
    /// The warranted function.
    pub function: Symbol,
    /// The call of its warrant.
    pub term: Term,
    /// The step that assumes it.
    pub assumption: Premise,
    /// The rule that forced it, or none if it is a hypothesis.
    pub forced_by: Option<Rune>,
}

/// The warrants assumed so far.
#[derive(Default)]
pub struct Warrants {
    forcing: Forcing,
    assumed: RefCell<Vec<Warrant>>,
}

impl Warrants {
    /// None yet.
    pub fn new(forcing: Forcing) -> Warrants {
        Warrants { forcing, assumed: RefCell::default() }
    }

    /// All of them, oldest first.
    pub fn all(&self) -> Vec<Warrant> {
        self.assumed.borrow().clone()
    }

    /// A function's warrant, if it has been assumed.
    pub fn of(&self, function: Symbol) -> Option<Warrant> {
        self.assumed.borrow().iter().find(|warrant| warrant.function == function).copied()
    }

    /// Assumes a function's warrant: as a hypothesis, or if that is allowed, as forced by a rule.
    pub fn assume(&self, environment: &Environment, function: Symbol, forced_by: Option<Rune>) -> Option<Warrant> {
        let allowed = matches!(&self.forcing, Forcing::Except(banned) if !banned.contains(&function));
        if self.of(function).is_none() && (forced_by.is_none() || allowed) {
            let term = Term::app(environment.world.definitions().get(function)?.warrant?, &[]);
            let assumption = environment.push(Step::Assume(term, true));
            self.assumed.borrow_mut().push(Warrant { function, term, assumption, forced_by });
        }
        self.of(function)
    }
}
