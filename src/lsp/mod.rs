//! The language server.
//!
//! Terms are never freed, and a fault must not end an editing session. So the [`server`] only keeps the text of the open
//! documents and passes messages on to a [`worker`] process, which it replaces when that has grown or died.

mod actions;
mod answers;
mod document;
mod server;
mod syntax;
mod worker;

pub use self::server::serve;
pub use self::worker::work;

/// What a worker says when it has grown enough to be replaced.
const SPENT: &str = "scion/spent";

const OPENED: &str = "textDocument/didOpen";
const CHANGED: &str = "textDocument/didChange";
const CLOSED: &str = "textDocument/didClose";

/// The document that a message is about.
fn uri_of(parameters: &serde_json::Value) -> &str {
    parameters["textDocument"]["uri"].as_str().unwrap_or_default()
}
