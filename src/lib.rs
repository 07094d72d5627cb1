//! A theorem prover for ACL2's `loop$`, with an e-graph rewriter and a checking kernel.
//!
//! A [`Session`] holds a world. It runs ACL2 forms, and gives a [`Report`] for each:
//!
//! ```
//! use scion::{Options, Session, Status};
//!
//! let mut session = Session::new(Options::default());
//! let reports = session.run(
//!     "(defun$ square (n) (* n n))
//!      (loop$ for i from 1 to 3 sum (square i))
//!      (thm (equal (loop$ for i from 1 to 3 sum (square i)) 14))
//!      (thm (implies (warrant square) (equal (loop$ for i from 1 to 3 sum (square i)) 14)))",
//! );
//! assert_eq!(reports[1].value.as_deref(), Some("14"));
//! assert_eq!(reports[2].missing_warrants, ["SQUARE"]);
//! assert_eq!(reports[3].status, Status::Ok);
//! ```
#![warn(missing_docs)]

#[macro_use]
mod value;
mod books;
mod builtins;
mod cli;
mod conjecture;
mod decide;
mod eval;
mod events;
mod inspect;
mod kernel;
mod lsp;
mod native;
mod prover;
mod rewrite;
mod session;
mod term;
mod translate;

#[doc(hidden)]
pub use cli::main;
pub use events::options::{Library, Options};
pub use events::report::{ForcedGoal, Report, RuleStatistics, Span, Statistics, Status};
pub use events::source::Source;
pub use session::Session;
