//! The limits on rewriting. Each is a stage: the rewriter says when it has met one, and may be run again without it.

use std::cell::{Cell, RefCell};

use super::Rune;

/// How far a node is from the goal: 0 within it, and more for each hypothesis or test that led to it.
pub type Level = u32;

/// How good the case for opening a recursive call is, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expansion {
    /// It reaches a base case, or works through an explicit value.
    Terminating,
    /// One of its recursive calls is in the goal.
    CallPresent,
    /// What it recurs on is in the goal.
    ArgumentsPresent,
    /// Some of its tests are decided.
    TestsDecided,
    /// Nothing speaks for it.
    Blind,
}

/// What one run of the rewriter may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// The deepest level at which a hypothesis is worked on, unless it is smaller than what asked for it.
    pub depth: Level,
    /// The weakest case on which a recursive call is opened.
    pub expansion: Expansion,
    /// The terms that rules rewrite stay in the graph for other rules to match: for so many rewrites in a line...
    pub history_length: u32,
    /// ... and for so many in all. Past either, only normal forms are kept.
    pub history_size: u32,
    /// How often a function may be rewritten to itself with no argument shrinking, before its rules count as a loop.
    pub repeats: u32,
    /// The greatest number that is counted down to open a call.
    pub count: u64,
    /// How many rules may fire in turn where history is kept, with two more for each node of the goal.
    pub generations: u32,
    /// How many nodes those rules may make, with sixty more for each node of the goal.
    pub nodes: u32,
}

impl Limits {
    /// Limits far above what an ordinary goal needs. The prover's strategies vary them.
    pub const USUAL: Limits = Limits {
        depth: 7,
        expansion: Expansion::ArgumentsPresent,
        history_length: 100,
        history_size: 3_000,
        repeats: 1_000,
        count: 24,
        generations: 150,
        nodes: 12_000,
    };
}

/// A limit that has been met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// [`Limits::depth`].
    Depth,
    /// [`Limits::count`].
    Count,
    /// [`Limits::repeats`], [`Limits::generations`] or [`Limits::nodes`].
    Length,
}

/// The limits in force, and what has come of them.
pub struct Stage {
    limits: Cell<Limits>,
    met: Cell<Option<Limit>>,
    looping: RefCell<Vec<Rune>>,
}

impl Default for Stage {
    fn default() -> Stage {
        Stage { limits: Cell::new(Limits::USUAL), met: Cell::new(None), looping: RefCell::default() }
    }
}

impl Stage {
    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.limits.get()
    }

    /// Puts other limits in force.
    pub fn set(&self, limits: Limits) {
        self.limits.set(limits);
    }

    /// Notes that a limit has held something back.
    pub fn meet(&self, limit: Limit) {
        self.met.set(self.met.get().max(Some(limit)));
    }

    /// The gravest limit met since this was last asked.
    pub fn take_met(&self) -> Option<Limit> {
        self.met.take()
    }

    /// Notes that a rule was firing when a line of rewrites met its limit.
    pub fn suspect(&self, rune: Rune) {
        if !self.looping.borrow().contains(&rune) {
            self.looping.borrow_mut().push(rune);
        }
    }

    /// Whether a rule is held back because it seems to loop.
    pub fn is_suspect(&self, rune: Rune) -> bool {
        self.looping.borrow().contains(&rune) && self.limits().repeats <= Limits::USUAL.repeats
    }

    /// The rules that seem to loop.
    pub fn looping(&self) -> Vec<Rune> {
        self.looping.borrow().clone()
    }
}
