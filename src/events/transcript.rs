//! All that was run and proved for a form, kept so that it can be written out for ACL2.

use std::rc::Rc;

use super::findings::Proved;
use super::state::{Event, State};
use crate::value::Value;

/// One form that was accepted.
pub struct Entry {
    pub form: Value,
    /// The package that was current.
    pub package: Rc<str>,
    pub before: State,
    pub after: State,
    /// What it did that is not local.
    pub events: Vec<Rc<Event>>,
    pub inside: Transcript,
}

/// What has been accepted within one form.
#[derive(Default)]
pub struct Transcript {
    /// Its parts, or what it expands to.
    pub entries: Vec<Rc<Entry>>,
    /// The proofs that it needed itself.
    pub proofs: Vec<Rc<Proved>>,
}

/// The entries and all that is within them, each before its parts.
pub fn all_within(entries: &[Rc<Entry>]) -> Vec<&Rc<Entry>> {
    entries.iter().flat_map(|entry| [entry].into_iter().chain(all_within(&entry.inside.entries))).collect()
}
