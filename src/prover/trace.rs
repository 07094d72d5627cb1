//! The log of what a search tried, and the names by which its methods are turned off.

use std::cell::{Cell, RefCell};

use crate::rewrite::Budget;
use crate::term::Term;

/// The most entries that are kept.
const MOST_ENTRIES: usize = 20_000;

/// What a strategy may try on a goal.
#[derive(Clone, Copy)]
pub enum Method {
    CaseAnalysis,
    Speculation,
    Induction,
    Invariant,
    Lemma,
    FreeAccumulators,
    Elements,
    Element,
    Addends,
    ForcedGoal,
    Constraints,
    Generalization,
    Equations,
    Properties,
    Slack,
    Size,
}

impl Method {
    /// The name of each, in order.
    pub const NAMES: [&str; 16] = [
        "case-analysis",
        "speculation",
        "induction",
        "invariant",
        "lemma",
        "free-accumulators",
        "instances",
        "element",
        "addends",
        "forced-goal",
        "constraints",
        "generalization",
        "equations",
        "properties",
        "slack",
        "size",
    ];

    pub fn name(self) -> &'static str {
        Method::NAMES[self as usize]
    }
}

/// One thing that was tried.
#[derive(Clone)]
pub struct Tried {
    /// How many others it was a part of.
    pub depth: usize,
    /// The strategy or method.
    pub name: &'static str,
    /// The lemma, or the call that suggested the induction.
    pub subject: Option<Term>,
    /// Whether it settled its goal.
    pub succeeded: bool,
    /// The steps that it spent.
    pub steps: u64,
}

/// The log, if one is wanted.
#[derive(Default)]
pub struct Trace {
    pub entries: RefCell<Vec<Tried>>,
    depth: Cell<usize>,
}

impl Trace {
    /// Runs a job, and logs it.
    pub fn log<T>(
        &self,
        name: &'static str,
        subject: Option<Term>,
        budget: &Budget,
        job: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let (position, depth, before) = (self.entries.borrow().len(), self.depth.get(), budget.spent());
        if position >= MOST_ENTRIES && depth > 0 {
            return job();
        }
        self.entries.borrow_mut().push(Tried { depth, name, subject, succeeded: false, steps: 0 });
        self.depth.set(depth + 1);
        let result = job();
        self.depth.set(depth);
        let entry = &mut self.entries.borrow_mut()[position];
        (entry.succeeded, entry.steps) = (result.is_some(), budget.spent() - before);
        result
    }
}
