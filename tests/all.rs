//! The tests of the product as a whole. They make one binary, which is quicker to build and runs them side by side.

mod books;
mod check;
mod common;
mod docs;
mod events;
mod export;
mod fuzz;
mod input;
mod libraries;
mod library;
mod lsp;
mod messages;
mod paper;
mod programs;
mod prover;
mod repl;
mod rewriting;
mod soundness;
mod trusted;
