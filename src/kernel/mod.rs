//! The trusted core: the world, the principles that extend it, and the proof checker.
//!
//! Nothing else can add a function or a theorem to a [`World`].
#![forbid(unsafe_code)]

mod check;
mod define;
mod error;
mod export;
mod instance;
mod legal;
mod polynomial;
mod proof;
mod rational;
mod record;
mod recursion;
mod schema;
pub mod summary;
#[cfg(test)]
mod tests;
pub mod types;
mod warrant;
mod world;

pub use check::{EVALUATION_STEPS, PARTS_A_LEVEL, ProofError, REWRITE_DEPTH, applied, check, number, polynomial};
pub use define::{Definition, Order};
pub use error::KernelError;
pub use export::Item;
pub use instance::FunctionMap;
pub use legal::LOCAL_PACKAGE;
pub use polynomial::*;
pub use proof::*;
pub use rational::*;
pub use record::{Accepted, Assumption, Provenance, Record};
pub use recursion::{Recursion, controllers};
pub use schema::{Part, Schema};
pub use world::{Evidence, NameMap, World, fresh_variable};
