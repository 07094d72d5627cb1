//! Hash-consed terms and substitution.
//!
//! Equal terms are one object, so comparing and hashing cost nothing. Terms live as long as the process.

mod build;
mod logical;
mod object;
mod scion;
mod serial;
mod substitute;

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::value::{Symbol, Value, sym};

pub use object::Lambda;
pub use scion::{Operator, ScionCall};
pub use serial::with_sharing;
pub use substitute::Substitution;

/// A translated term of the logic.
#[derive(Clone, Copy)]
pub struct Term(&'static Node);

/// The outermost layer of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind<'a> {
    /// A variable.
    Var(Symbol),
    /// A quoted constant.
    Const(&'a Value),
    /// A call of a named function.
    App(Symbol, &'a [Term]),
    /// `((lambda formals body) args...)`, where the body has no free variable but the formals.
    Let(&'a [Symbol], Term, &'a [Term]),
}

struct Node {
    kind: Kind<'static>,
    serial: u32,
    size: u32,
    ground: bool,
    logical: Cell<Option<Term>>,
}

/// Start-up makes nearly this many terms.
const FIRST_TERMS: usize = 14_000;

thread_local! {
    /// Each term with its hash, so that the table grows without looking at the terms.
    static TABLE: RefCell<HashTable<(u64, Term)>> = RefCell::new(HashTable::with_capacity(FIRST_TERMS));
}

fn keep<T: Copy>(items: &[T]) -> &'static [T] {
    Box::leak(items.into())
}

impl Term {
    fn intern(kind: Kind<'_>) -> Term {
        TABLE.with_borrow_mut(|table| {
            let hash = FxBuildHasher.hash_one(kind);
            if let Some(&(_, term)) = table.find(hash, |entry| entry.0 == hash && entry.1.kind() == kind) {
                return term;
            }
            let total = |args: &[Term], own: u32| args.iter().fold(own, |sum, arg| sum.saturating_add(arg.0.size));
            let ground = |args: &[Term]| args.iter().all(|arg| arg.is_ground());
            let (kind, size, ground) = match kind {
                Kind::Var(name) => (Kind::Var(name), 1, false),
                Kind::Const(value) => (Kind::Const(Box::leak(Box::new(value.clone()))), 1, true),
                Kind::App(function, args) => (Kind::App(function, keep(args)), total(args, 1), ground(args)),
                Kind::Let(formals, body, args) => {
                    (Kind::Let(keep(formals), body, keep(args)), total(args, body.0.size), ground(args))
                }
            };
            let node = Node { kind, serial: table.len() as u32, size, ground, logical: Cell::new(None) };
            let term = Term(Box::leak(Box::new(node)));
            table.insert_unique(hash, (hash, term), |entry| entry.0);
            term
        })
    }

    /// How many terms this thread has made.
    pub fn count() -> usize {
        TABLE.with_borrow(HashTable::len)
    }

    /// A variable.
    pub fn var(name: Symbol) -> Term {
        Term::intern(Kind::Var(name))
    }

    /// A quoted constant.
    pub fn quote(value: impl Into<Value>) -> Term {
        Term::intern(Kind::Const(&value.into()))
    }

    /// A call of a named function.
    pub fn app(function: Symbol, args: &[Term]) -> Term {
        Term::intern(Kind::App(function, args))
    }

    /// `((lambda formals body) args...)`. The body must have no free variable but the formals.
    pub fn bind(formals: &[Symbol], body: Term, args: &[Term]) -> Term {
        Term::intern(Kind::Let(formals, body, args))
    }

    /// The outermost layer.
    pub fn kind(self) -> Kind<'static> {
        self.0.kind
    }

    /// The name, if this is a variable.
    pub fn as_var(self) -> Option<Symbol> {
        if let Kind::Var(name) = self.kind() { Some(name) } else { None }
    }

    /// The value, if this is a constant.
    pub fn as_const(self) -> Option<&'static Value> {
        if let Kind::Const(value) = self.kind() { Some(value) } else { None }
    }

    /// The function, if this is a call of a named one.
    pub fn head(self) -> Option<Symbol> {
        if let Kind::App(function, _) = self.kind() { Some(function) } else { None }
    }

    /// The arguments of a call or a `Let`; none otherwise.
    pub fn args(self) -> &'static [Term] {
        match self.kind() {
            Kind::App(_, args) | Kind::Let(_, _, args) => args,
            _ => &[],
        }
    }

    /// The number of nodes when written as a tree, saturating. A constant counts as one.
    pub fn size(self) -> usize {
        self.0.size as usize
    }

    /// Whether no variable is free in it.
    pub fn is_ground(self) -> bool {
        self.0.ground
    }

    /// The distinct subterms, each after its arguments. The bodies of `Let`s are not entered.
    pub fn subterms(self) -> Vec<Term> {
        fn walk(term: Term, seen: &mut FxHashSet<Term>, found: &mut Vec<Term>) {
            if seen.insert(term) {
                term.args().iter().for_each(|&arg| walk(arg, seen, found));
                found.push(term);
            }
        }
        let mut found = Vec::new();
        walk(self, &mut FxHashSet::default(), &mut found);
        found
    }

    /// The free variables, in order of first occurrence.
    pub fn variables(self) -> Vec<Symbol> {
        if self.is_ground() {
            return Vec::new();
        }
        self.subterms().into_iter().filter_map(Term::as_var).collect()
    }

    /// Whether `part` is this term or stands inside it. The bodies of `Let`s are not entered.
    pub fn contains(self, part: Term) -> bool {
        match self.size() {
            _ if self == part => true,
            size if size < part.size() => false,
            ..64 => self.args().iter().any(|arg| arg.contains(part)),
            _ => self.subterms().contains(&part),
        }
    }

    /// The distinct functions called, also in the bodies of `Let`s, but not inside constants.
    pub fn functions(self) -> Vec<Symbol> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![self]);
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                match term.kind() {
                    Kind::App(function, _) if !found.contains(&function) => found.push(function),
                    Kind::Let(_, body, _) => pending.push(body),
                    _ => {}
                }
                pending.extend(term.args().iter().rev());
            }
        }
        found
    }

    /// The term as ACL2 represents a translated term.
    pub fn to_value(self) -> Value {
        fn convert(term: Term, done: &mut FxHashMap<Term, Value>) -> Value {
            if let Some(value) = done.get(&term) {
                return value.clone();
            }
            let head = match term.kind() {
                Kind::Var(name) => return name.into(),
                Kind::Const(value) => return Value::list([sym::QUOTE.into(), value.clone()]),
                Kind::App(function, _) => function.into(),
                Kind::Let(formals, body, _) => {
                    let formals = Value::list(formals.iter().map(|&formal| formal.into()));
                    Value::list([sym::LAMBDA.into(), formals, convert(body, done)])
                }
            };
            let args: Vec<Value> = term.args().iter().map(|&arg| convert(arg, done)).collect();
            let value = Value::cons(head, Value::list(args));
            done.insert(term, value.clone());
            value
        }
        convert(self, &mut FxHashMap::default())
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.serial);
    }
}

/// Smaller terms come first, and then the spelling decides, so the order owes nothing to what was built earlier.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        let rank = |term: &Term| match term.kind() {
            Kind::Const(_) => (term.size(), 0),
            Kind::Var(_) => (term.size(), 1),
            Kind::App(..) => (term.size(), 2),
            Kind::Let(..) => (term.size(), 3),
        };
        if self == other {
            return Ordering::Equal;
        }
        rank(self).cmp(&rank(other)).then_with(|| match (self.kind(), other.kind()) {
            (Kind::Const(own), Kind::Const(theirs)) => own.lexorder(theirs),
            (Kind::Var(own), Kind::Var(theirs)) => own.cmp(&theirs),
            (Kind::App(f, own), Kind::App(g, theirs)) => (f, own).cmp(&(g, theirs)),
            (Kind::Let(f, one, own), Kind::Let(g, two, theirs)) => (f, one, own).cmp(&(g, two, theirs)),
            _ => unreachable!("terms of one rank are of one kind"),
        })
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Shared subterms can make the written form exponentially long.
        match self.size() {
            ..100_000 => write!(out, "{}", self.to_value()),
            _ => write!(out, "<a term too large to print>"),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
