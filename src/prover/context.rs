//! What all the goals of one attempt share.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::do_loops::pattern_of;
use super::report::{Forced, Hints, Options};
use super::trace::{Method, Trace};
use crate::conjecture::Lab;
use crate::kernel::{Premise, World};
use crate::rewrite::{Budget, Environment, Forcing, Meter, RuleBook, Rules};
use crate::term::Term;

/// The parts of an attempt.
pub struct Context {
    /// What rewriting works with.
    pub env: Rc<Environment>,
    /// What guessing works with.
    pub lab: Lab,
    /// The user's hints.
    pub hints: Hints,
    /// The caller's options.
    pub options: Options,
    /// What has been tried.
    pub trace: Trace,
    /// The forced hypotheses that are no warrants, each with the step from which its goal starts.
    pub forced: RefCell<Vec<(Premise, Forced)>>,
    /// The steps that the SAT solver has spent in vain.
    pub wasted: Cell<u64>,
}

impl Context {
    /// A context that may spend so many steps.
    pub fn new(
        world: World,
        book: &RuleBook,
        hints: &Hints,
        options: &Options,
        forcing: Forcing,
        steps: u64,
    ) -> Context {
        let mut rules = Rules::new(world, book, hints.theory.as_ref());
        (rules.expand, rules.hands_off) = (hints.expand.clone(), hints.hands_off.clone());
        let (budget, meter) = (Budget::new(steps, options.deadline), Meter::new(options.statistics, options.watch));
        let env = Rc::new(Environment::new(rules, budget, forcing, meter));
        let (lab, hints, options) = (Lab::new(&env.rules, &env.budget), hints.clone(), options.clone());
        Context { env, lab, hints, options, trace: Trace::default(), forced: RefCell::default(), wasted: Cell::new(0) }
    }

    /// Runs a strategy or method, unless it is turned off.
    pub fn named<T>(&self, name: &'static str, subject: Option<Term>, job: impl FnOnce() -> Option<T>) -> Option<T> {
        match self.options.trace {
            _ if self.options.without.iter().any(|each| each == name) => None,
            true => self.trace.log(name, subject, &self.env.budget, job),
            false => job(),
        }
    }

    /// The same for a method with no subject.
    pub fn by<T>(&self, method: Method, job: impl FnOnce() -> Option<T>) -> Option<T> {
        self.named(method.name(), None, job)
    }

    /// The patterns of the `DO` loops that have been met.
    pub fn do_loops(&self) -> Vec<Term> {
        let mut patterns = Vec::new();
        for pattern in self.env.do_loops.borrow().iter().copied().filter_map(pattern_of) {
            patterns.extend((!patterns.contains(&pattern)).then_some(pattern));
        }
        patterns
    }
}
