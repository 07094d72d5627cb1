//! Which nodes stand for the variables and subterms of a rule.

use egg::Id;
use rustc_hash::FxHashMap;

use super::reason::Why;
use crate::term::Term;

/// Past this many entries, a table is quicker than a search.
const FEW: usize = 48;

/// A node for each term met so far. Each equals its term under the bindings of the variables.
#[derive(Clone, Default)]
pub struct Bindings {
    entries: Vec<(Term, Id)>,
    table: FxHashMap<Term, Id>,
    /// The `if`s that stand for one of their branches, each with the truth value of its test and why.
    pub decided: Vec<(Term, bool, Why)>,
}

impl Bindings {
    /// The node of a term.
    pub fn get(&self, term: Term) -> Option<Id> {
        if self.entries.len() > FEW {
            return self.table.get(&term).copied();
        }
        self.entries.iter().find(|entry| entry.0 == term).map(|entry| entry.1)
    }

    /// Gives a term its node.
    pub fn insert(&mut self, term: Term, node: Id) {
        if self.entries.capacity() == 0 {
            self.entries.reserve(12);
        }
        self.entries.push((term, node));
        if self.entries.len() == FEW + 1 {
            self.table = self.entries.iter().copied().collect();
        } else if self.entries.len() > FEW {
            self.table.insert(term, node);
        }
    }

    /// How many terms have nodes.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Forgets all but the first `len` entries.
    pub fn truncate(&mut self, len: usize) {
        if !self.table.is_empty() {
            self.entries[len..].iter().for_each(|entry| _ = self.table.remove(&entry.0));
        }
        self.entries.truncate(len);
    }

    /// The variables, with their nodes.
    pub fn variables(&self) -> impl Iterator<Item = (Term, Id)> + '_ {
        self.entries.iter().copied().filter(|entry| entry.0.as_var().is_some())
    }

    /// The nodes of the calls.
    pub fn calls(&self) -> impl Iterator<Item = Id> + '_ {
        self.entries.iter().filter(|entry| entry.0.head().is_some()).map(|entry| entry.1)
    }

    /// Whether every variable of a term has a node.
    pub fn cover(&self, term: Term) -> bool {
        match term.size() {
            _ if term.is_ground() || self.get(term).is_some() => true,
            ..64 => term.as_var().is_none() && term.args().iter().all(|&arg| self.cover(arg)),
            _ => term.variables().into_iter().all(|name| self.get(Term::var(name)).is_some()),
        }
    }
}
