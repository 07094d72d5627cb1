//! Events, books and certificates, and the [`Session`] that runs them.

mod books;
#[cfg(test)]
mod built_in_tests;
mod certificate;
mod commands;
mod dependencies;
mod derived;
mod dot;
mod engine;
mod evaluate;
mod explain;
mod forms;
mod functions;
mod guards;
mod hints;
#[cfg(test)]
mod hunt;
mod lint;
mod options;
mod prove;
mod queries;
mod refusal;
mod report;
mod rule_classes;
mod scopes;
mod session;
mod simplify;
mod source;
mod startup;
mod state;
mod switches;
#[cfg(test)]
pub mod testing;
mod theorems;
mod theories;

pub use certificate::{library_of, path_of as certificate_path};
pub use dependencies::{Dependencies, include_graph};
pub use options::{Library, Options};
pub use report::{ForcedGoal, Report, RuleStatistics, Statistics, Status};
pub use session::Session;
pub use source::Source;
