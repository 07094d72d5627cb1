//! What all the e-graphs of one attempt share.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Budget, Forcing, Log, Meter, Rule, Rules, Stage, Warrants};
use crate::kernel::{Premise, Step, World};
use crate::term::Term;
use crate::value::Symbol;

/// A term, and the functions on whose warrants it rests.
pub type Warranted = (Term, Rc<[Symbol]>);

/// What has been worked out about terms, whatever a goal assumes.
#[derive(Default)]
pub(super) struct Memory {
    /// The values of ground terms.
    pub values: FxHashMap<Term, Option<Warranted>>,
    /// The bodies of function objects.
    pub bodies: FxHashMap<Term, Option<Warranted>>,
    /// The rules that apply them.
    pub applications: FxHashMap<Term, Rc<Rule>>,
    /// Whether a ground call of the user's has run out of steps, so that its parts get few.
    pub overran: bool,
}

/// The parts that a rewriter works with.
pub struct Environment {
    /// The world, with any functions that the proof defines for itself.
    pub world: Rc<World>,
    /// The rules that may be used.
    pub rules: Rc<Rules>,
    /// The steps that may be spent.
    pub budget: Rc<Budget>,
    /// The limits in force.
    pub stage: Stage,
    /// The warrants assumed so far.
    pub warrants: Warrants,
    /// The proof steps so far.
    pub log: RefCell<Log>,
    /// What is measured.
    pub meter: Meter,
    /// The calls of `do$` that have been met, simplified.
    pub do_loops: RefCell<Vec<Term>>,
    pub(super) memory: RefCell<Memory>,
}

impl Environment {
    /// An environment in which nothing has been done.
    pub fn new(rules: Rules, budget: Budget, forcing: Forcing, meter: Meter) -> Environment {
        Environment {
            world: rules.world().clone(),
            rules: Rc::new(rules),
            budget: Rc::new(budget),
            stage: Stage::default(),
            warrants: Warrants::new(forcing),
            log: RefCell::default(),
            meter,
            do_loops: RefCell::default(),
            memory: RefCell::default(),
        }
    }

    /// Adds a step to the log.
    pub fn push(&self, step: Step) -> Premise {
        self.log.borrow_mut().push(step)
    }

    /// The function whose warrant this is, if it is a warrant.
    pub fn warranted_by(&self, warrant: Symbol) -> Option<Symbol> {
        self.world.definitions().warranted_by(warrant)
    }
}
