//! What goes into a proof attempt and what comes out.

use std::time::{Duration, Instant};

use super::rune::{Rune, Theory};
use crate::kernel::{FunctionMap, Proof, Source};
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

/// The cost of an attempt. Times and rules are filled in only under `Options::statistics`.
#[derive(Clone, Default)]
pub struct Statistics {
    /// Time by phase.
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

/// A node in a picture of an e-graph.
pub struct SnapshotNode {
    /// The function, variable or constant, printed.
    pub label: String,
    /// The positions of its arguments' classes.
    pub args: Vec<usize>,
    /// Whether a rule has improved on it.
    pub retired: bool,
}

/// A class in a picture of an e-graph.
pub struct SnapshotClass {
    /// Its nodes.
    pub nodes: Vec<SnapshotNode>,
    /// Whether it is known to be true or `nil`.
    pub truth: Option<bool>,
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

/// All that an attempt found.
pub struct Attempt {
    /// How it ended.
    pub verdict: Verdict,
    /// The rules that the proof uses, sorted as they print.
    pub runes: Vec<Rune>,
    /// The forcing round.
    pub forced: Vec<Forced>,
    /// Helper lemmas that were found and proved on the way, and that the proof uses.
    pub discovered: Vec<Term>,
    /// What it cost.
    pub statistics: Statistics,
    /// The e-graph of the first stuck goal, under `Options::snapshot`.
    pub snapshot: Vec<SnapshotClass>,
    /// Where the watched rule matched; empty if it never did.
    pub sightings: Vec<Sighting>,
}
