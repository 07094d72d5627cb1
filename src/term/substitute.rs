//! Substitution and replacement.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Kind, Term};
use crate::value::Symbol;

/// Variables with the terms that replace them, all at once. The first entry for a variable counts.
pub type Substitution = Vec<(Symbol, Term)>;

/// Below this size, visiting a shared subterm twice is cheaper than remembering it.
const WORTH_REMEMBERING: usize = 24;

impl Term {
    /// The same call or `Let` on the arguments that `change` gives.
    pub fn map_args(self, mut change: impl FnMut(Term) -> Term) -> Term {
        let args: SmallVec<[Term; 4]> = self.args().iter().map(|&arg| change(arg)).collect();
        match self.kind() {
            _ if args.as_slice() == self.args() => self,
            Kind::App(function, _) => Term::app(function, &args),
            Kind::Let(formals, body, _) => Term::bind(formals, body, &args),
            _ => self,
        }
    }

    /// Replaces the outermost subterms for which `change` gives a term. The bodies of `Let`s are not entered.
    pub fn replace(self, mut change: impl FnMut(Term) -> Option<Term>) -> Term {
        fn walk(term: Term, change: &mut impl FnMut(Term) -> Option<Term>, done: &mut FxHashMap<Term, Term>) -> Term {
            let remember = term.size() > WORTH_REMEMBERING;
            if remember && let Some(&result) = done.get(&term) {
                return result;
            }
            let result = change(term).unwrap_or_else(|| term.map_args(|arg| walk(arg, change, done)));
            if remember {
                done.insert(term, result);
            }
            result
        }
        walk(self, &mut change, &mut FxHashMap::default())
    }

    /// Rebuilds the term from the leaves up, passing each rebuilt subterm through `change`.
    pub fn rebuild(self, mut change: impl FnMut(Term) -> Term) -> Term {
        fn walk(term: Term, change: &mut impl FnMut(Term) -> Term, done: &mut FxHashMap<Term, Term>) -> Term {
            if let Some(&result) = done.get(&term) {
                return result;
            }
            let rebuilt = term.map_args(|arg| walk(arg, change, done));
            let result = change(rebuilt);
            done.insert(term, result);
            result
        }
        walk(self, &mut change, &mut FxHashMap::default())
    }

    /// Replaces free variables, all at once.
    pub fn substitute(self, substitution: &[(Symbol, Term)]) -> Term {
        self.replace(|term| match term.kind() {
            Kind::Var(name) => substitution.iter().find(|entry| entry.0 == name).map(|entry| entry.1),
            _ => term.is_ground().then_some(term),
        })
    }

    /// Replaces each formal by the argument in its position.
    pub fn instantiate(self, formals: &[Symbol], args: &[Term]) -> Term {
        let substitution: SmallVec<[(Symbol, Term); 4]> = formals.iter().copied().zip(args.iter().copied()).collect();
        self.substitute(&substitution)
    }

    /// Extends `substitution` so that it takes this `Let`-free pattern to `term`, if that can be done.
    pub fn matches(self, term: Term, substitution: &mut Substitution) -> bool {
        match (self.kind(), term.kind()) {
            (Kind::Var(name), _) => match substitution.iter().find(|entry| entry.0 == name) {
                Some(entry) => entry.1 == term,
                None => {
                    substitution.push((name, term));
                    true
                }
            },
            _ if self.is_ground() => self == term,
            (Kind::App(f, patterns), Kind::App(g, args)) if f == g && patterns.len() == args.len() => {
                patterns.iter().zip(args).all(|(pattern, &arg)| pattern.matches(arg, substitution))
            }
            _ => false,
        }
    }
}
