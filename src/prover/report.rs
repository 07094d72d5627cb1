//! What goes into a proof attempt and what comes out.

use std::time::Instant;

use super::Tried;
use crate::kernel::{FunctionMap, Proof, Source};
use crate::rewrite::{Rune, Sighting, SnapshotClass, Statistics, Theory};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, Value};

/// A lemma instance, as `:use` and `:by` take it.
#[derive(Clone)]
pub enum Lemma {
    /// A theorem or definition of the world.
    Known(Source),
    /// `(:theorem formula)`, which is proved first.
    Theorem(Term),
    /// `(:instance lemma ...)`.
    Instance(Box<Lemma>, Substitution),
    /// `(:functional-instance lemma ...)`, whose constraints are proved first.
    FunctionalInstance(Box<Lemma>, FunctionMap),
}

/// The user's hints, translated.
#[derive(Clone, Default)]
pub struct Hints {
    /// `:in-theory`; the current theory if absent.
    pub theory: Option<Theory>,
    /// `:use` and `:by`.
    pub uses: Vec<Lemma>,
    /// `:induct`; `'t` asks for induction at once.
    pub induct: Option<Term>,
    /// `:expand`: each term with its `:free` variables.
    pub expand: Vec<(Vec<Symbol>, Term)>,
    /// `:cases`.
    pub cases: Vec<Term>,
    /// `:hands-off`.
    pub hands_off: Vec<Symbol>,
    /// `:do-not-induct`.
    pub do_not_induct: bool,
    /// The hints for named subgoals, in order. They are advice for the whole proof.
    pub advice: Vec<Hints>,
}

/// How hard to try, and what to record.
#[derive(Clone)]
pub struct Options {
    /// When to give up, whatever the counts say.
    pub deadline: Option<Instant>,
    /// Whether to test the conjecture itself on values.
    pub counterexamples: bool,
    /// The budget of steps, if it is not the usual one.
    pub steps: Option<u64>,
    /// The share of the usual budget of steps, in per cent. A guess that may well be false gets little.
    pub effort: u32,
    /// Whether to keep counts and times for each rule.
    pub statistics: bool,
    /// Whether to keep the e-graph of the first stuck goal.
    pub snapshot: bool,
    /// The theorem whose rules should say why they did not fire.
    pub watch: Option<Symbol>,
    /// Whether to log what is tried.
    pub trace: bool,
    /// The strategies and methods that are turned off.
    pub without: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            deadline: None,
            steps: None,
            counterexamples: true,
            effort: 100,
            statistics: false,
            snapshot: false,
            watch: None,
            trace: false,
            without: Vec::new(),
        }
    }
}

/// How an attempt ended.
pub enum Verdict {
    /// A proof, which the kernel has yet to check.
    Proved(Proof),
    /// All is proved but the warrants of these functions.
    MissingWarrants(Vec<Symbol>),
    /// Evaluation shows the conjecture false for these values.
    Disproved(Vec<(Symbol, Value)>),
    /// The search ran out of ideas or steps; at most three stuck goals.
    Failed(Vec<Term>),
    /// The deadline passed or the user interrupted; at most three stuck goals.
    Timeout(Vec<Term>),
    /// A hint cannot be applied, for this reason.
    BadHint(String),
}

/// A goal of the forcing round.
#[derive(Clone)]
pub struct Forced {
    /// What was put off.
    pub goal: Term,
    /// The rule that forced it.
    pub rune: Rune,
    /// Whether the round proved it.
    pub proved: bool,
}

/// What ended a search that failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Every strategy came to its end.
    Ideas,
    /// Some strategy was cut short, in a budget of so many steps.
    Steps(u64),
    /// The deadline passed, or the user interrupted.
    Time,
    /// Rewriting met a limit that guards against loops.
    Loop,
}

/// An obligation of an invariant that was not met.
pub struct Open {
    /// Which it is: start, step or exit.
    pub part: &'static str,
    /// What was to be shown, in a general state.
    pub goal: Term,
}

/// What was found of one loop's invariant.
#[derive(Default)]
pub struct Invariant {
    /// The variables that the loop changes.
    pub variables: Vec<Symbol>,
    /// What was shown to hold at every turn.
    pub parts: Vec<Term>,
    /// What stayed open: the exit, and the start or step of what the user stated.
    pub open: Vec<Open>,
    /// What the user stated and is false, with values at which it is.
    pub broken: Vec<(Term, Vec<(Symbol, Value)>)>,
}

/// All that an attempt found.
pub struct Attempt {
    /// How it ended.
    pub verdict: Verdict,
    /// What ended it, if it failed.
    pub stopped: Option<Stop>,
    /// The rules that seem to loop.
    pub looping: Vec<Rune>,
    /// What was tried, under `Options::trace`.
    pub trace: Vec<Tried>,
    /// The rules that the proof uses, sorted as they print.
    pub runes: Vec<Rune>,
    /// The forcing round.
    pub forced: Vec<Forced>,
    /// Helper lemmas that were found and proved on the way, and that the proof uses.
    pub discovered: Vec<Term>,
    /// The invariants that the proof uses, or how far the search for one came.
    pub invariants: Vec<Invariant>,
    /// The calls that stand for `DO` loops in the checkpoints, each with its loop.
    pub abbreviations: Vec<(Term, Term)>,
    /// What it cost.
    pub statistics: Statistics,
    /// The e-graph of the first stuck goal, under `Options::snapshot`.
    pub snapshot: Vec<SnapshotClass>,
    /// Where the watched rule matched; empty if it never did.
    pub sightings: Vec<Sighting>,
}
