//! Storing terms. Within one `with_sharing` scope a term is written once and then referred to by number.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Kind, Term};
use crate::value::{Symbol, Value};

/// One new term, whose parts are numbers of earlier ones. Flat, so that decoding never recurses.
#[derive(Serialize, Deserialize)]
enum Entry {
    Var(Symbol),
    Const(Value),
    App(Symbol, Vec<u32>),
    Let(Vec<Symbol>, u32, Vec<u32>),
}

#[derive(Default)]
struct Table {
    written: FxHashMap<Term, u32>,
    read: Vec<Term>,
}

thread_local! {
    static SHARED: RefCell<Option<Table>> = const { RefCell::new(None) };
}

/// Runs `job` so that the terms it serialises, or deserialises, share their subterms.
/// What was written in one scope must be read in one scope, in the same order.
pub fn with_sharing<T>(job: impl FnOnce() -> T) -> T {
    let outer = SHARED.replace(Some(Table::default()));
    let result = job();
    SHARED.set(outer);
    result
}

fn with_table<T>(job: impl FnOnce(&mut Table) -> T) -> T {
    SHARED.with_borrow_mut(|shared| match shared {
        Some(table) => job(table),
        None => job(&mut Table::default()),
    })
}

impl Table {
    fn write(&mut self, term: Term, entries: &mut Vec<Entry>) -> u32 {
        if let Some(&number) = self.written.get(&term) {
            return number;
        }
        let args = term.args().iter().map(|&arg| self.write(arg, entries)).collect();
        let entry = match term.kind() {
            Kind::Var(name) => Entry::Var(name),
            Kind::Const(value) => Entry::Const(value.clone()),
            Kind::App(function, _) => Entry::App(function, args),
            Kind::Let(formals, body, _) => Entry::Let(formals.to_vec(), self.write(body, entries), args),
        };
        entries.push(entry);
        let number = self.written.len() as u32;
        self.written.insert(term, number);
        number
    }

    fn read(&mut self, entries: Vec<Entry>, root: u32) -> Option<Term> {
        for entry in entries {
            let one = |number: u32| self.read.get(number as usize).copied();
            let all = |numbers: Vec<u32>| numbers.into_iter().map(one).collect::<Option<Vec<Term>>>();
            let term = match entry {
                Entry::Var(name) => Term::var(name),
                Entry::Const(value) => Term::quote(value),
                Entry::App(function, args) => Term::app(function, &all(args)?),
                Entry::Let(formals, body, args) => Term::bind(&formals, one(body)?, &all(args)?),
            };
            self.read.push(term);
        }
        self.read.get(root as usize).copied()
    }
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries = Vec::new();
        let root = with_table(|table| table.write(*self, &mut entries));
        (entries, root).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        let (entries, root) = Deserialize::deserialize(deserializer)?;
        with_table(|table| table.read(entries, root))
            .ok_or_else(|| D::Error::custom("a term refers to no earlier term"))
    }
}
