//! The search for proofs. Nothing here is trusted: what it finds goes to the kernel.

mod attempt;
mod context;
mod do_loops;
mod goal;
mod induction;
mod limits;
mod report;
mod search;
mod simplify;
#[cfg(test)]
mod soundness;
#[cfg(test)]
mod tests;
mod trace;

pub use attempt::prove;
pub use report::*;
pub use simplify::simplify;
pub use trace::Tried;

/// The names of all strategies and methods.
pub fn strategy_names() -> impl Iterator<Item = &'static str> {
    limits::STRATEGIES.iter().map(|strategy| strategy.name).chain(trace::Method::NAMES)
}
