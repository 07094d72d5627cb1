//! What a session says about each form.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::rewrite;

/// How a form ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Accepted.
    #[default]
    Ok,
    /// Not proved, or an assertion was false.
    Failed,
    /// Evaluation confirmed a counterexample.
    Disproved,
    /// An illegal form, or a guard violation.
    Error,
    /// Legal ACL2 that scion lacks.
    Unsupported,
    /// The time limit passed, or the user interrupted.
    Timeout,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The outcome of one top-level form. Formulas are in source syntax. It serialises as `scion check --json` prints it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name of the source.
    pub file: String,
    /// The line of the form's first character, from 1.
    pub line: usize,
    /// The column of the form's first character, from 1.
    pub column: usize,
    /// Whether the form is one of a file that `ld` is loading.
    #[serde(skip)]
    pub nested: bool,
    /// Whether the user stopped it.
    #[serde(skip)]
    pub(crate) interrupted: bool,
    /// The variables of each loop whose invariant was found, with that invariant.
    #[serde(skip)]
    pub(crate) invariants: Vec<(Vec<String>, String)>,
    /// The kind of event, such as `DEFTHM`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<String>,
    /// What the event names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How the form ended.
    pub status: Status,
    /// The whole time spent, the kernel's check included.
    pub seconds: f64,
    /// Whether the event changed nothing, because the world had it already.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub redundant: bool,
    /// Whether the session went on as though the failed proof had succeeded.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub assumed: bool,
    /// Whether the kernel took a value from the compiled evaluator, as it was too long for the plain interpreter.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub compiled_evaluation: bool,
    /// The rules that its proofs use, if it needed any proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Vec<String>>,
    /// The goals of the forcing round.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forcing: Vec<ForcedGoal>,
    /// Helper lemmas that the prover found, as `defthm` forms.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub discovered: Vec<String>,
    /// The functions whose warrants to add, when nothing else is unproved.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub missing_warrants: Vec<String>,
    /// The goals at which a failed proof was stuck.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub checkpoints: Vec<String>,
    /// Why the search for a proof ended: it ran out of things to try, or met the limit that is named.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
    /// Values of the variables that make the conjecture false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<BTreeMap<String, String>>,
    /// The printed value of a form that is not an event.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Why the form was not accepted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The part of the form that is at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<Span>,
    /// Warnings and remarks, such as a hint that was not used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What the form printed with `cw` or `trace$`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// The proofs, written out, under [`Options::explain`](crate::Options::explain).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<String>,
    /// The e-graph of the first stuck goal in Graphviz's language, under [`Options::dot`](crate::Options::dot).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dot: Option<String>,
    /// What became of the rule that [`Options::why`](crate::Options::why) names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub why: Vec<String>,
    /// What the search tried, under [`Options::trace_search`](crate::Options::trace_search).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<String>,
    /// What could be better in its theorems, under [`Options::lint`](crate::Options::lint).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lint: Vec<String>,
    /// Each formula of a book as the kernel accepted it, under [`Options::formulas`](crate::Options::formulas).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub formulas: Vec<String>,
    /// What its proofs cost, under [`Options::statistics`](crate::Options::statistics).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<Statistics>,
}

impl Report {
    /// Whether the form was accepted.
    pub fn is_ok(&self) -> bool {
        self.status == Status::Ok
    }
}

/// A stretch of source. Lines and columns count from 1, and a column is a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line of its last character.
    pub end_line: usize,
    /// The column just past its last character.
    pub end_column: usize,
}

/// A hypothesis that a proof put off.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForcedGoal {
    /// What had to be proved later.
    pub goal: String,
    /// The rule that forced it.
    pub rule: String,
    /// Whether it was proved.
    pub proved: bool,
}

/// The cost of a form's proofs.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Seconds by phase. They add up to the form's [`seconds`](Report::seconds).
    pub phases: BTreeMap<&'static str, f64>,
    /// The nodes of the largest e-graph.
    pub nodes: usize,
    /// The classes of the largest e-graph.
    pub classes: usize,
    /// Case splits made.
    pub splits: u64,
    /// Inductions tried.
    pub inductions: u64,
    /// Steps of the search's budget spent.
    pub steps: u64,
    /// Rules applied.
    pub rewrites: u64,
    /// Each rule that was tried.
    pub rules: BTreeMap<String, RuleStatistics>,
}

impl Statistics {
    /// Adds the cost of an attempt, which took so long in all.
    pub(crate) fn add(&mut self, spent: &rewrite::Statistics, whole: Duration) {
        let rest = spent.phases.iter().fold(whole, |rest, phase| rest.saturating_sub(phase.1));
        for (phase, time) in spent.phases.iter().chain(&[("search", rest)]) {
            *self.phases.entry(phase).or_default() += time.as_secs_f64();
        }
        (self.nodes, self.classes) = (self.nodes, self.classes).max((spent.nodes, spent.classes));
        self.splits += spent.splits;
        self.inductions += spent.inductions;
        self.steps += spent.steps;
        for (rune, spent) in &spent.rules {
            let total = self.rules.entry(rune.to_string()).or_default();
            total.matches += spent.matches;
            total.applications += spent.applications;
            total.uses += spent.uses;
            total.seconds += spent.time.as_secs_f64();
            self.rewrites += spent.applications;
        }
    }

    /// Counts as translation what no other phase took of a form's seconds.
    pub(crate) fn complete(&mut self, seconds: f64) {
        let rest = seconds - self.phases.values().sum::<f64>();
        self.phases.insert("translation", rest.max(0.0));
    }
}

/// What one rule cost and gave.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// How often its pattern matched.
    pub matches: u64,
    /// How often it fired.
    pub applications: u64,
    /// How often the final proofs use it.
    pub uses: u64,
    /// Time spent on it.
    pub seconds: f64,
}
