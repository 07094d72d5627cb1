//! The settings of a session.

use std::path::PathBuf;
use std::time::Duration;

/// How much is loaded at start-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Library {
    /// The built-in functions and the axioms.
    Axioms,
    /// Those, and the rules that ACL2 has built in.
    Base,
    /// Those, and the lemma library.
    Full,
}

/// The settings of a [`Session`](crate::Session). Start from the default, and assign to its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How much is loaded at start-up.
    pub library: Library,
    /// The wall-clock limit for each top-level form. Without it the limits are counts.
    pub timeout: Option<Duration>,
    /// The budget of search for each proof, in place of the default.
    pub steps: Option<u64>,
    /// Whether to go on as though an unproved conjecture held.
    pub assume_failed: bool,
    /// Whether to test each conjecture on values.
    pub counterexamples: bool,
    /// Where `(include-book ... :dir :system)` looks for a book that is not built in. `$ACL2_SYSTEM_BOOKS` by default.
    pub system_books: Option<PathBuf>,
    /// Whether to take an included book that ACL2 has certified on ACL2's word. By default, whether `SCION_TRUST_ACL2=1`.
    pub trust_acl2: bool,
    /// The bytes that one evaluation may use.
    pub memory: usize,
    /// Whether reports have [`stats`](crate::Report::stats).
    pub statistics: bool,
    /// Whether reports have an [`explanation`](crate::Report::explanation).
    pub explain: bool,
    /// Whether an explanation goes on from the argument to every small step.
    pub explain_steps: bool,
    /// Whether the report of a failed proof has a [`dot`](crate::Report::dot) drawing.
    pub dot: bool,
    /// Whether the reports of theorems have [`lint`](crate::Report::lint).
    pub lint: bool,
    /// A rule to watch, by its name or its rune: the report of each theorem says [`why`](crate::Report::why) it did or did not fire.
    pub why: Option<String>,
    /// Whether reports have a [`trace`](crate::Report::trace) of what the search tried.
    pub trace_search: bool,
    /// The strategies and methods that are turned off, to measure what each is worth.
    pub(crate) without: Vec<String>,

    /// Whether the kernel must evaluate with its plain interpreter alone, however long that takes.
    pub plain: bool,
    /// Whether the report of a book has its [`formulas`](crate::Report::formulas).
    pub formulas: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            library: Library::Full,
            timeout: None,
            steps: None,
            assume_failed: false,
            counterexamples: true,
            system_books: std::env::var_os("ACL2_SYSTEM_BOOKS").map(PathBuf::from),
            trust_acl2: std::env::var_os("SCION_TRUST_ACL2").is_some_and(|value| value == "1"),
            memory: 2 << 30,
            statistics: false,
            explain: false,
            explain_steps: false,
            dot: false,
            lint: false,
            why: None,
            trace_search: false,
            without: Vec::new(),

            plain: false,
            formulas: false,
        }
    }
}
