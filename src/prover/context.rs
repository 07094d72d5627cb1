//! What all the goals of one attempt share: the rules, the budget, the warrants and the log.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::discovery::{Evidence, Sample};
use super::log::Log;
use super::report::{Forced, Hints, Options, RuleStatistics, Sighting, Statistics};
use super::rules::{Key, Rule, RuleBook};
use super::rune::{Class, Rune, Theory};
use crate::eval;
use crate::kernel::{LOCAL_PACKAGE, Premise, Step, World};
use crate::term::Term;
use crate::value::Symbol;

/// Which warrants may be assumed without being hypotheses.
#[derive(Clone)]
pub enum Forcing {
    /// All but those of these functions.
    Except(Vec<Symbol>),
    /// None.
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

/// A term, and the functions on whose warrants it rests.
pub type Warranted = (Term, Rc<[Symbol]>);

/// What is measured only for the user's sake.
#[derive(Default)]
pub struct Records {
    /// Totals.
    pub statistics: Statistics,
    /// Counts by rule.
    pub rules: FxHashMap<Rune, RuleStatistics>,
    /// The sum of their times.
    pub in_rules: Duration,
    /// Where the watched rule matched.
    pub sightings: Vec<Sighting>,
    /// The patterns of the `DO` loops that were met.
    pub loops: Vec<Term>,
    /// The forced hypotheses that are no warrants, each with the step from which its goal starts.
    pub forced: Vec<(Premise, Forced)>,
}

/// The shared state of an attempt.
pub struct Context {
    /// The world, with any functions that the proof defines for itself.
    pub world: World,
    /// The user's hints.
    pub hints: Hints,
    /// The caller's options.
    pub options: Options,
    /// The steps so far.
    pub log: RefCell<Log>,
    /// The warrants assumed so far.
    pub warrants: RefCell<Vec<Warrant>>,
    /// What is measured.
    pub records: RefCell<Records>,
    /// Whether a ground call of the user's has run out of steps, so that its parts get few.
    pub overran: Cell<bool>,
    /// What testing has said of conjectures, with their variables renamed in order.
    pub tested: RefCell<FxHashMap<Term, Evidence>>,
    /// Values that refuted conjectures which had passed their tests.
    pub refutations: RefCell<Vec<Sample>>,
    theory: Theory,
    forcing: Forcing,
    book: RefCell<RuleBook>,
    filed: RefCell<FxHashMap<Key, Rc<[Rc<Rule>]>>>,
    definitions: RefCell<FxHashMap<Symbol, Option<Rc<Rule>>>>,
    values: RefCell<FxHashMap<Term, Option<Warranted>>>,
    bodies: RefCell<FxHashMap<Term, Option<Warranted>>>,
    deepest: Cell<u8>,
    shy: Cell<bool>,
    spent: Cell<u64>,
    /// The steps that the whole attempt may spend, and those at which the current job must stop.
    budget: u64,
    limit: Cell<u64>,
    /// The steps that were not held against the jobs in which they were spent.
    shared: Cell<u64>,
    next_clock: Cell<u64>,
    stopped: Cell<bool>,
}

/// Steps between looks at the clock.
const CLOCK_INTERVAL: u64 = 512;

/// The name under which lemmas that exist only within a proof are filed.
pub fn local_rune(class: Class) -> Rune {
    Rune { class, name: sym!("DISCOVERED-LEMMA") }
}

impl Context {
    /// A context that may spend `limit` steps.
    pub fn new(world: World, book: &RuleBook, hints: &Hints, options: &Options, forcing: Forcing, limit: u64) -> Self {
        Context {
            world,
            hints: hints.clone(),
            options: options.clone(),
            log: RefCell::default(),
            warrants: RefCell::default(),
            records: RefCell::default(),
            overran: Cell::new(false),
            tested: RefCell::default(),
            refutations: RefCell::default(),
            theory: hints.theory.as_ref().unwrap_or(&book.theory).clone(),
            forcing,
            book: RefCell::new(book.clone()),
            filed: RefCell::default(),
            definitions: RefCell::default(),
            values: RefCell::default(),
            bodies: RefCell::default(),
            deepest: Cell::new(0),
            shy: Cell::new(false),
            spent: Cell::new(0),
            budget: limit,
            limit: Cell::new(limit),
            shared: Cell::new(0),
            next_clock: Cell::new(0),
            stopped: Cell::new(false),
        }
    }

    /// Adds a step to the log.
    pub fn push(&self, step: Step) -> Premise {
        self.log.borrow_mut().push(step)
    }

    /// Whether a rule may be used.
    pub fn enables(&self, class: Class, name: Symbol) -> bool {
        self.theory.enables(Rune { class, name }) || name == local_rune(class).name || is_local_function(name)
    }

    /// The rules.
    pub fn book(&self) -> std::cell::Ref<'_, RuleBook> {
        self.book.borrow()
    }

    /// The enabled rules under a key, newest first.
    pub fn rules(&self, key: Key) -> Rc<[Rc<Rule>]> {
        let enabled = |rule: &&Rc<Rule>| self.enables(rule.rune.class, rule.rune.name);
        let find = || self.book().filed(key).filter(enabled).cloned().collect();
        self.filed.borrow_mut().entry(key).or_insert_with(find).clone()
    }

    /// Adds rules for the rest of the attempt.
    pub fn learn(&self, rules: Vec<Rule>) {
        rules.into_iter().for_each(|rule| self.book.borrow_mut().insert(rule));
        self.filed.borrow_mut().clear();
    }

    /// The rule that opens a function's calls, enabled or not.
    pub fn definition(&self, function: Symbol) -> Option<Rc<Rule>> {
        let make = || Rule::definition(&self.world, function).map(Rc::new);
        self.definitions.borrow_mut().entry(function).or_insert_with(make).clone()
    }

    /// The value of a ground term, which `compute` finds the first time.
    pub fn evaluated(&self, term: Term, compute: impl FnOnce() -> Option<Warranted>) -> Option<Warranted> {
        self.values.borrow_mut().entry(term).or_insert_with(compute).clone()
    }

    /// The body of a function object, which `compute` finds the first time.
    pub fn body(&self, object: Term, compute: impl FnOnce() -> Option<Warranted>) -> Option<Warranted> {
        self.bodies.borrow_mut().entry(object).or_insert_with(compute).clone()
    }

    /// The function whose warrant this is, if it is a warrant.
    pub fn warranted_by(&self, warrant: Symbol) -> Option<Symbol> {
        self.world.definitions().warranted_by(warrant)
    }

    /// Assumes a function's warrant for the whole proof: as a hypothesis, or if it is allowed, as forced by a rule.
    pub fn assume_warrant(&self, function: Symbol, forced_by: Option<Rune>) -> Option<Warrant> {
        if let Some(known) = self.warrants.borrow().iter().find(|warrant| warrant.function == function) {
            return Some(*known);
        }
        let allowed = matches!(&self.forcing, Forcing::Except(banned) if !banned.contains(&function));
        if forced_by.is_some() && !allowed {
            return None;
        }
        let term = Term::app(self.world.definitions().get(function)?.warrant?, &[]);
        let warrant = Warrant { function, term, assumption: self.push(Step::Assume(term, true)), forced_by };
        self.warrants.borrow_mut().push(warrant);
        Some(warrant)
    }

    /// How many hypotheses deep rules are followed.
    pub fn deepest(&self) -> u8 {
        self.deepest.get()
    }

    /// Whether a recursive call is left closed unless it is sure to simplify or to give a call that the goal has.
    pub fn is_shy(&self) -> bool {
        self.shy.get()
    }

    /// Sets how many hypotheses deep rules are followed, and whether opening is shy.
    pub fn simplify_with(&self, depth: u8, shy: bool) {
        self.deepest.set(depth);
        self.shy.set(shy);
    }

    /// Spends steps of the budget.
    pub fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.spent.get() >= self.next_clock.get() {
            self.next_clock.set(self.spent.get().saturating_add(CLOCK_INTERVAL));
            self.look_at_clock();
        }
    }

    fn look_at_clock(&self) {
        if eval::interrupted() || self.options.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stopped.set(true);
        }
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// The steps that the current job may still spend.
    pub fn remaining(&self) -> u64 {
        if self.stopped.get() {
            0
        } else {
            (self.limit.get() + self.shared.get()).min(self.budget).saturating_sub(self.spent.get())
        }
    }

    /// Whether the current job must give up.
    pub fn exhausted(&self) -> bool {
        self.remaining() == 0
    }

    /// Whether the deadline has passed or the user has interrupted.
    pub fn stopped(&self) -> bool {
        self.look_at_clock();
        self.stopped.get()
    }

    /// Runs a job that may spend at most `steps`.
    pub fn within<T>(&self, steps: u64, job: impl FnOnce() -> T) -> T {
        let outer = self.limit.get();
        self.limit.set(outer.min((self.spent.get() - self.shared.get()).saturating_add(steps)));
        let result = job();
        self.limit.set(outer);
        result
    }

    /// Runs a job whose result later ones will use too. Its steps are not held against the jobs that are under way,
    /// up to a part of the whole budget.
    pub fn sharing<T>(&self, job: impl FnOnce() -> T) -> T {
        let before = self.spent.get();
        let result = job();
        self.shared.set((self.shared.get() + self.spent.get() - before).min(self.budget / 4));
        result
    }

    /// Runs a job, and under `Options::statistics` adds its time to a phase.
    pub fn timed<T>(&self, phase: &'static str, job: impl FnOnce() -> T) -> T {
        if !self.options.statistics {
            return job();
        }
        let start = Instant::now();
        let result = job();
        let phases = &mut self.records.borrow_mut().statistics.phases;
        match phases.iter_mut().find(|entry| entry.0 == phase) {
            Some(entry) => entry.1 += start.elapsed(),
            None => phases.push((phase, start.elapsed())),
        }
        result
    }

    /// Under `Options::statistics`, updates the counts of a rule.
    pub fn count(&self, rune: Rune, update: impl FnOnce(&mut RuleStatistics)) {
        if self.options.statistics {
            update(self.records.borrow_mut().rules.entry(rune).or_default());
        }
    }
}

/// Whether a function exists only within a proof.
pub fn is_local_function(name: Symbol) -> bool {
    name.package() == LOCAL_PACKAGE
}
