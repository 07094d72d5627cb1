//! What must be known of a recursive equation to judge when to use it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Effect, Origin, Rule};
use crate::kernel::{Source, World};
use crate::rewrite::{Class, Rune};
use crate::term::{Substitution, Term};
use crate::value::Symbol;

/// A recursive call in a body.
pub struct Recursion {
    /// The call.
    pub call: Term,
    /// The measured variables that it changes, each with its new value.
    pub changes: Vec<(Term, Term)>,
}

/// The right side of a recursive equation.
pub struct Opener {
    /// The right side.
    pub body: Term,
    /// Its recursive calls.
    pub recursions: Vec<Recursion>,
    /// For each subterm that holds recursive calls, a bit for each of them (the last bit for all past it).
    holders: FxHashMap<Term, u64>,
}

impl Opener {
    /// The effect of an equation whose recursive calls `changes` recognises.
    fn effect(body: Term, changes: impl Fn(Term) -> Option<Vec<(Term, Term)>>) -> Effect {
        let mut opener = Opener { body, recursions: Vec::new(), holders: FxHashMap::default() };
        for term in body.subterms() {
            let mut bits = term.args().iter().filter_map(|arg| opener.holders.get(arg)).fold(0, |all, bits| all | bits);
            if let Some(mut changes) = changes(term) {
                changes.retain(|&(old, new)| old != new && !opener.recurs(new));
                bits |= 1 << opener.recursions.len().min(63);
                opener.recursions.push(Recursion { call: term, changes });
            }
            if bits != 0 {
                opener.holders.insert(term, bits);
            }
        }
        if opener.recursions.is_empty() { Effect::Replace(body) } else { Effect::Open(Rc::new(opener)) }
    }

    /// The effect of a `:definition` rule, which recurs wherever its left side matches in its right.
    pub(super) fn of_rule(left: Term, body: Term) -> Effect {
        Opener::effect(body, |term| {
            let mut bound = Substitution::new();
            left.matches(term, &mut bound).then(|| bound.iter().map(|&(name, new)| (Term::var(name), new)).collect())
        })
    }

    /// Whether a subterm of the body holds a recursive call.
    pub fn recurs(&self, term: Term) -> bool {
        self.holders.contains_key(&term)
    }

    /// The recursive calls in a subterm of the body.
    pub fn recursions_in(&self, term: Term) -> impl Iterator<Item = &Recursion> {
        let bits = self.holders.get(&term).copied().unwrap_or(0);
        self.recursions.iter().enumerate().filter(move |(at, _)| bits >> (*at).min(63) & 1 == 1).map(|entry| entry.1)
    }
}

impl Rule {
    /// The rule that opens a function's calls.
    pub fn definition(world: &World, function: Symbol) -> Option<Rule> {
        let conclusion = Source::Definition(function).formula(world)?;
        let &[trigger, body] = conclusion.args() else { return None };
        let effect = match world.recursion(function) {
            None => Effect::Replace(body),
            Some(recursion) => Opener::effect(body, |term| {
                let callee = term.head().filter(|callee| recursion.clique.contains(callee))?;
                let measure = world.recursion(callee)?.measure;
                let formals = world.definitions().get(callee)?.formals.iter().map(|&formal| Term::var(formal));
                let measured = formals.zip(term.args().iter().copied()).filter(|pair| measure.contains(pair.0));
                // Another function of the clique has formals of its own, which this call does not bind.
                Some(measured.map(|(old, new)| (if callee == function { old } else { trigger }, new)).collect())
            }),
        };
        let rune = Rune { class: Class::Definition, name: function };
        Some(Rule::new(rune, Origin::Known(Source::Definition(function)), conclusion, trigger, effect))
    }
}
