//! The search for proofs. Nothing here is trusted: what it finds goes to the kernel.

mod arithmetic;
mod attempt;
mod context;
mod discovery;
mod do_loops;
mod goal;
mod induction;
mod log;
mod report;
mod rules;
mod rune;
mod search;
#[cfg(test)]
mod soundness;

pub use attempt::prove;
pub use report::*;
pub use rules::{RuleBook, RuleClass};
pub use rune::{Class, Rune, Theory};
