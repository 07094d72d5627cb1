//! What each event does to the state.
//!
//! The [`engine`] holds what all events share. Each event is a function in [`kinds`], and [`dispatch`] finds it.

pub mod dispatch;
pub mod engine;
pub mod findings;
pub mod forms;
pub mod gaps;
pub mod hints;
pub mod kinds;
pub mod ledger;
pub mod options;
pub mod prove;
pub mod refusal;
pub mod report;
pub mod rule_classes;
pub mod source;
pub mod startup;
pub mod state;
pub mod transcript;
