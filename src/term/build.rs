//! Building and taking apart the connectives, and other common calls.

use super::{Kind, Term};
use crate::value::{Value, sym};

impl Term {
    /// `'nil`.
    pub fn nil() -> Term {
        Term::quote(Value::NIL)
    }

    /// `'t`.
    pub fn t() -> Term {
        Term::quote(Value::T)
    }

    /// Whether this is `'nil`.
    pub fn is_nil(self) -> bool {
        self.as_const().is_some_and(Value::is_nil)
    }

    /// Whether this is a constant other than `'nil`.
    pub fn is_true(self) -> bool {
        self.as_const().is_some_and(|value| !value.is_nil())
    }

    /// `(if test then otherwise)`.
    pub fn branch(test: Term, then: Term, otherwise: Term) -> Term {
        Term::app(sym::IF, &[test, then, otherwise])
    }

    /// `(equal left right)`.
    pub fn equal(left: Term, right: Term) -> Term {
        Term::app(sym::EQUAL, &[left, right])
    }

    /// A term that is true just when this one is `nil`. A `not` is taken off rather than doubled.
    pub fn negate(self) -> Term {
        match self.kind() {
            Kind::App(sym::NOT, &[inner]) => inner,
            _ => Term::app(sym::NOT, &[self]),
        }
    }

    /// `(and terms...)`.
    pub fn and(terms: &[Term]) -> Term {
        let rest = terms.iter().rev().copied();
        rest.reduce(|rest, first| Term::branch(first, rest, Term::nil())).unwrap_or_else(Term::t)
    }

    /// `(implies (and hypotheses...) conclusion)`, or the conclusion alone when there are none.
    pub fn implies(hypotheses: &[Term], conclusion: Term) -> Term {
        if hypotheses.is_empty() { conclusion } else { Term::app(sym::IMPLIES, &[Term::and(hypotheses), conclusion]) }
    }

    /// `(< left right)`.
    pub fn less(left: Term, right: Term) -> Term {
        Term::app(sym::LESS, &[left, right])
    }

    /// `(+ self other)`.
    pub fn plus(self, other: Term) -> Term {
        Term::app(sym::PLUS, &[self, other])
    }

    /// `(- self other)`.
    pub fn minus(self, other: Term) -> Term {
        self.plus(Term::app(sym::NEGATE, &[other]))
    }

    /// `(* self other)`.
    pub fn times(self, other: Term) -> Term {
        Term::app(sym::TIMES, &[self, other])
    }

    /// `(len self)`.
    pub fn length(self) -> Term {
        Term::app(sym!("LEN"), &[self])
    }

    /// The branches of a nest of `if`s, or the term itself.
    pub fn branches(self) -> Vec<Term> {
        /// A larger term may share its branches many times over.
        const LARGEST: usize = 1_000;
        match self.kind() {
            Kind::App(sym::IF, &[_, then, otherwise]) if self.size() < LARGEST => {
                [then.branches(), otherwise.branches()].concat()
            }
            _ => vec![self],
        }
    }

    /// `(list items...)`.
    pub fn list(items: &[Term]) -> Term {
        items.iter().rev().fold(Term::nil(), |rest, &item| Term::app(sym::CONS, &[item, rest]))
    }

    /// The parts of a nest of `and`s, without those that are `'t`.
    pub fn conjuncts(self) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.kind() {
                Kind::App(sym::IF, &[first, rest, otherwise]) if otherwise.is_nil() => pending.extend([rest, first]),
                _ if term.is_true() => {}
                _ => found.push(term),
            }
        }
        found
    }

    /// The hypotheses and conclusion of a nest of `implies`.
    pub fn as_implication(self) -> (Vec<Term>, Term) {
        let (mut hypotheses, mut conclusion) = (Vec::new(), self);
        while let Kind::App(sym::IMPLIES, &[antecedent, consequent]) = conclusion.kind() {
            hypotheses.extend(antecedent.conjuncts());
            conclusion = consequent;
        }
        (hypotheses, conclusion)
    }
}
