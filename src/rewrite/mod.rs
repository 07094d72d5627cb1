//! Rewriting on an e-graph: rules, matching, normal forms, and the reasons for each fact as proof steps.
//!
//! Nothing here is trusted, and nothing here splits cases, inducts or guesses.

mod application;
mod bindings;
mod budget;
mod environment;
mod extract;
mod firing;
mod graph;
mod justify;
mod limits;
mod log;
mod matching;
mod meter;
mod normalize;
mod opening;
mod polynomials;
mod reason;
mod rewriter;
mod rules;
mod rune;
mod script;
#[cfg(test)]
pub mod tests;
mod warrants;

pub use bindings::Bindings;
pub use budget::Budget;
pub use environment::Environment;
pub use extract::{Extractor, SnapshotClass, shown, snapshot};
pub use firing::Partial;
pub use graph::{Args, Graph};
pub use justify::justify;
pub use limits::{Expansion, Level, Limit, Limits, Stage};
pub use log::{Log, split_bit};
pub use matching::{Reach, matches};
pub use meter::{Meter, Sighting, Statistics};
pub use opening::{open_recursive, open_waiting};
pub use polynomials::{is_arithmetic, normalized, polynomial_of, term_of};
pub use reason::{Reason, Why};
pub use rewriter::{Inference, Need, Rewriter, Role};
pub use rules::{
    Effect, Origin, Relief, Rule, RuleBook, RuleClass, Rules, is_concrete_loop, is_interpreted, is_local_function,
    local_rune, rules_of,
};
pub use rune::{Class, Rune, Theory};
pub use warrants::{Forcing, Warrant, Warrants};
