//! The search for proofs. Nothing here is trusted: what it finds goes to the kernel.

macro_rules! trace {
    ($($arg:tt)*) => { if $crate::prover::tracing() { eprintln!($($arg)*) } };
}
fn u(t: crate::term::Term) -> String {
    if t.size() > 3000 {
        "huge".into()
    } else {
        crate::translate::untranslate(t).to_string().replace("|scion-local|::", "")
    }
}
fn tracing() -> bool {
    static ON: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| std::env::var_os("SCION_TRACE").is_some());
    *ON
}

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
