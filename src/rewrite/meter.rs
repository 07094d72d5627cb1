//! What is measured only for the user's sake.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::Rune;
use crate::term::Term;
use crate::value::Symbol;

/// The most places at which a watched rule is reported.
const MOST_SIGHTINGS: usize = 20;

/// What one rule cost and gave.
#[derive(Clone, Default)]
pub struct RuleStatistics {
    /// How often its pattern matched.
    pub matches: u64,
    /// How often its hypotheses were shown and it fired.
    pub applications: u64,
    /// How often the final proof uses it.
    pub uses: u64,
    /// Time spent matching and applying it.
    pub time: Duration,
}

/// The cost of an attempt. Times and rules are filled in only on request.
#[derive(Clone, Default)]
pub struct Statistics {
    /// Time by phase. No moment counts for two.
    pub phases: Vec<(&'static str, Duration)>,
    /// The nodes of the largest e-graph.
    pub nodes: usize,
    /// The classes of the largest e-graph.
    pub classes: usize,
    /// Case splits made.
    pub splits: u64,
    /// Inductions tried.
    pub inductions: u64,
    /// Steps of the budget spent.
    pub steps: u64,
    /// Each rule that was tried.
    pub rules: Vec<(Rune, RuleStatistics)>,
}

/// What became of a watched rule at one term.
#[derive(Clone, PartialEq, Eq)]
pub enum Sighting {
    /// The rule fired on this term.
    Fired(Term),
    /// The rule fired on this term only once the goal was stuck, when terms that were rewritten are matched too.
    FiredLate(Term),
    /// The rule matched the term, but this hypothesis was not shown.
    Unrelieved(Term, Term),
}

/// When work on a rule began, and the time that all rules had taken by then.
pub type RuleStart = Option<(Instant, Duration)>;

/// Counts, times and sightings.
#[derive(Default)]
pub struct Meter {
    /// Whether to keep times, and counts for each rule.
    pub detailed: bool,
    watched: Option<Symbol>,
    /// Totals.
    pub statistics: RefCell<Statistics>,
    /// Where the watched rule matched.
    pub sightings: RefCell<Vec<Sighting>>,
    rules: RefCell<FxHashMap<Rune, RuleStatistics>>,
    in_rules: Cell<Duration>,
    in_phases: Cell<Duration>,
}

impl Meter {
    /// A meter that watches the rules of one theorem, if any.
    pub fn new(detailed: bool, watched: Option<Symbol>) -> Meter {
        Meter { detailed, watched, ..Meter::default() }
    }

    /// Runs a job, and adds to a phase the time that no inner phase took.
    pub fn timed<T>(&self, phase: &'static str, job: impl FnOnce() -> T) -> T {
        if !self.detailed {
            return job();
        }
        let (start, before) = (Instant::now(), self.in_phases.get());
        let result = job();
        let total = before + start.elapsed();
        let own = total.saturating_sub(self.in_phases.replace(total));
        let phases = &mut self.statistics.borrow_mut().phases;
        match phases.iter_mut().find(|entry| entry.0 == phase) {
            Some(entry) => entry.1 += own,
            None => phases.push((phase, own)),
        }
        result
    }

    /// Starts the clock for a rule.
    pub fn start_rule(&self) -> RuleStart {
        self.detailed.then(|| (Instant::now(), self.in_rules.get()))
    }

    /// Stops it. The rules that ran on its hypotheses and its result have their own times.
    pub fn end_rule(&self, rune: Rune, start: RuleStart) {
        if let Some((start, before)) = start {
            let total = before + start.elapsed();
            let counted = self.in_rules.replace(total);
            self.count(rune, |counts| counts.time += total.saturating_sub(counted));
        }
    }

    /// Updates the counts of a rule.
    pub fn count(&self, rune: Rune, update: impl FnOnce(&mut RuleStatistics)) {
        if self.detailed {
            update(self.rules.borrow_mut().entry(rune).or_default());
        }
    }

    /// Notes what became of a rule, if it is the one that is watched.
    pub fn sight(&self, rune: Rune, sighting: impl FnOnce() -> Sighting) {
        if self.watched == Some(rune.name) && self.sightings.borrow().len() < MOST_SIGHTINGS {
            let (sighting, mut sightings) = (sighting(), self.sightings.borrow_mut());
            if !sightings.contains(&sighting) {
                sightings.push(sighting);
            }
        }
    }

    /// All that was measured, by an attempt that spent so many steps.
    pub fn finish(&self, steps: u64) -> Statistics {
        let mut rules: Vec<_> = self.rules.take().into_iter().collect();
        rules.sort_by_key(|entry| (entry.0.name.name(), entry.0.class));
        Statistics { steps, rules, ..self.statistics.take() }
    }
}
