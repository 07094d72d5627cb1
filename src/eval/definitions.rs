//! The table of functions that terms are run against.

use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::Cache;
use crate::term::Term;
use crate::value::{Packages, Symbol, Value};

/// How a function uses one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ilk {
    /// Never as a function or an expression.
    Ordinary,
    /// Only as a function, for `apply$`.
    Function,
    /// Only as an expression, for `ev$`.
    Expression,
}

/// What `apply$` must know of a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Badge {
    /// How many values it returns.
    pub outputs: usize,
    /// One ilk an argument.
    pub ilks: Vec<Ilk>,
}

impl Badge {
    /// Whether every argument is ordinary.
    pub fn is_tame(&self) -> bool {
        self.ilks.iter().all(|&ilk| ilk == Ilk::Ordinary)
    }

    /// The badge as the function `badge` returns it.
    pub fn to_value(&self) -> Value {
        let ilks = self.ilks.iter().map(|ilk| match ilk {
            Ilk::Ordinary => Value::NIL,
            Ilk::Function => sym!(":FN").into(),
            Ilk::Expression => sym!(":EXPR").into(),
        });
        let head = [sym!("APPLY$-BADGE").into(), Value::from_usize(self.ilks.len()), Value::from_usize(self.outputs)];
        Value::dotted(head, if self.is_tame() { Value::T } else { Value::list(ilks) })
    }
}

/// What gives a function its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    /// The evaluator itself.
    Primitive,
    /// A raw term over the formals.
    Defined(Term),
    /// Nothing: only its constraints are known.
    Constrained,
}

/// A function of the world.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name.
    pub name: Symbol,
    /// Its parameters.
    pub formals: Vec<Symbol>,
    /// What gives it its values.
    pub body: Body,
    /// Its guard, type declarations included.
    pub guard: Term,
    /// How many values it returns.
    pub outputs: usize,
    /// Whether it is in `:program` mode, and so outside the logic.
    pub program: bool,
    /// Whether its guards count as verified, so that those of its callers can be.
    pub guards_verified: bool,
    /// Present if a guard proof covers this very code, with the calls of scions whose lambdas it covers too.
    pub guard_proof: Option<Rc<[Term]>>,
    /// Whether it may be called at the top level.
    pub executable: bool,
    /// Whether it is one of ACL2's own. The kernel alone sets this, and only at start-up.
    pub builtin: bool,
    /// The badge that `defbadge` or `defwarrant` gave it.
    pub badge: Option<Badge>,
    /// The name of its warrant, once it has one.
    pub warrant: Option<Symbol>,
}

impl Function {
    /// A user's executable `:logic` function of one value, with no guard and no badge.
    pub fn new(name: Symbol, formals: Vec<Symbol>, body: Body) -> Function {
        Function {
            name,
            formals,
            body,
            guard: Term::t(),
            outputs: 1,
            program: false,
            guards_verified: false,
            guard_proof: None,
            executable: true,
            builtin: false,
            badge: None,
            warrant: None,
        }
    }
}

type Map<V> = im::GenericHashMap<Symbol, V, FxBuildHasher, im::shared_ptr::RcK>;

/// The functions and packages of a world. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Definitions {
    functions: Map<Rc<Function>>,
    /// For each warrant, the function that it is about.
    warranted: Map<Symbol>,
    /// The calls of scions that guard proofs cover.
    covered: im::GenericHashSet<Term, FxBuildHasher, im::shared_ptr::RcK>,
    packages: Packages,
    /// Shared only among tables with the same contents, so undoing an event needs no invalidation.
    pub(super) cache: Rc<Cache>,
}

impl Definitions {
    /// The function of this name.
    pub fn get(&self, name: Symbol) -> Option<&Rc<Function>> {
        self.functions.get(&name)
    }

    /// Adds a function, or replaces the one of its name.
    pub fn insert(&mut self, function: Function) {
        if let Some(warrant) = self.get(function.name).and_then(|old| old.warrant) {
            self.warranted.remove(&warrant);
        }
        if let Some(warrant) = function.warrant {
            self.warranted.insert(warrant, function.name);
        }
        self.covered.extend(function.guard_proof.iter().flat_map(|calls| calls.iter().copied()));
        self.functions.insert(function.name, Rc::new(function));
        self.cache = Rc::default();
    }

    /// All the functions, in no fixed order.
    #[cfg(test)]
    pub fn iter(&self) -> impl Iterator<Item = &Rc<Function>> {
        self.functions.values()
    }

    /// The function that `warrant` is the warrant of.
    pub fn warranted_by(&self, warrant: Symbol) -> Option<Symbol> {
        self.warranted.get(&warrant).copied()
    }

    /// Whether the lambdas of this call of a scion may run unchecked, wherever a guard proof covers the call itself.
    pub(super) fn covers(&self, call: Term) -> bool {
        self.covered.contains(&call)
    }

    /// The known packages.
    pub fn packages(&self) -> &Packages {
        &self.packages
    }

    /// The known packages, to add one.
    pub fn packages_mut(&mut self) -> &mut Packages {
        self.cache = Rc::default();
        &mut self.packages
    }

    /// The function of this name, if it is ACL2's own.
    pub(super) fn builtin(&self, name: Symbol) -> Option<&Rc<Function>> {
        self.get(name).filter(|function| function.builtin)
    }
}
