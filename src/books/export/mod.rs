//! Writing a book that ACL2 itself certifies.
//!
//! The book starts with a proof checker, which ACL2 proves correct and runs as a clause processor. Each of the kernel's
//! proofs becomes a script for that checker ([`derivation`]), and what a script cites becomes a local lemma ([`support`]).
//! Nothing here is trusted: a fault gives a book that ACL2 refuses.

mod acl2;
mod archive;
mod arithmetic;
mod book;
mod derivation;
mod induction;
mod rewriting;
mod script;
mod sites;
mod support;
mod text;
mod types;

use std::rc::Rc;

use self::archive::Archive;
pub use self::sites::Level;
use self::sites::Plan;
pub use self::text::Wording;
use self::text::{Names, bytes_of};
use crate::events::refusal::Outcome;
use crate::events::state::State;
use crate::events::transcript::Entry;
use crate::value::Symbol;

/// A top-level form that was accepted.
pub struct Accepted {
    /// What ran for it.
    pub entries: Vec<Rc<Entry>>,
    pub wording: Wording,
    /// Whether it is among the commands that run before the book.
    pub is_portcullis: bool,
}

/// A book for ACL2.
#[derive(Default)]
pub struct Export {
    /// The commands that must run before it, for its packages.
    portcullis: Vec<String>,
    forms: Vec<String>,
    /// Each thing that ACL2 has to prove, with the help that it is given.
    pub levels: Vec<(String, Level)>,
    /// What is left to ACL2 although scion proved it, and why.
    pub notes: Vec<String>,
}

impl Export {
    /// The book's file.
    pub fn text(&self) -> Vec<u8> {
        bytes_of(&format!("(in-package \"ACL2\")\n\n{}\n", self.forms.join("\n\n")))
    }

    /// The file of commands before the book, if it needs one.
    pub fn portcullis(&self) -> Option<Vec<u8>> {
        (!self.portcullis.is_empty()).then(|| bytes_of(&(self.portcullis.join("\n") + "\n")))
    }
}

/// The book of these forms. If there is a command that starts ACL2, each proof takes the shortest form that ACL2 accepts.
pub fn export(forms: &[Accepted], initial: &State, acl2: Option<&str>) -> Result<Export, String> {
    let (archive, names) = (Archive::of(forms, initial), Names::avoiding(forms));
    let write = |plan: Plan| book::write(forms, &archive, &names, plan);
    let Some(command) = acl2 else { return Ok(write(Plan::Replay)) };
    let readable = write(Plan::Given(acl2::probe(command, &write(Plan::Probe))?));
    if acl2::first_refused(command, &readable)?.is_none() {
        return Ok(readable);
    }
    let mut certain = write(Plan::Replay);
    certain.notes.push("ACL2 refused the shorter forms when they stood together".into());
    acl2::first_refused(command, &certain)?.map_or(Ok(certain), |form| Err(format!("ACL2 refuses {form}")))
}

/// One event that proves the theorem `name` in an ACL2 session that has the definitions of these forms.
pub fn export_theorem(forms: &[Accepted], initial: &State, name: Symbol) -> Outcome<String> {
    book::write_theorem(forms, &Archive::of(forms, initial), &Names::avoiding(forms), name)
}
