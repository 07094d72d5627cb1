//! Comparisons as constraints of the simplex, in which each product counts as one unknown.

use egg::Id;
use rustc_hash::FxHashMap;

use super::{Comparison, Poly};
use crate::decide::simplex::{Farkas, Quantity, Side, Simplex, Variable};
use crate::kernel::{Monomial, Rational, Relation};
use crate::rewrite::{Budget, Reason, Why};

/// A comparison whose polynomial is `factor` times a variable, plus a constant.
struct Constraint {
    comparison: Comparison,
    variable: Variable,
    factor: Rational,
}

/// Multiples of constraints that sum to a contradiction.
pub struct Conflict(Vec<(Rational, usize)>);

impl Conflict {
    /// The constraints that take part.
    pub fn constraints(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().map(|part| part.1)
    }
}

/// Constraints that can be asserted and retracted.
#[derive(Default)]
pub struct Linear {
    simplex: Simplex,
    unknowns: FxHashMap<Monomial<Id>, Variable>,
    forms: FxHashMap<Vec<(Variable, Rational)>, Variable>,
    constraints: Vec<Constraint>,
}

impl Linear {
    /// Makes a constraint of a comparison, and gives its position. It is not yet asserted.
    pub fn add(&mut self, comparison: Comparison) -> usize {
        let (own, simplex) = (comparison.polynomial.variable_terms(), &mut self.simplex);
        let factor = own.first().map_or(Rational::ONE, |term| term.1.clone());
        let scale = factor.reciprocal();
        let mut unknown =
            |product: &Monomial<Id>| *self.unknowns.entry(product.clone()).or_insert_with(|| simplex.unknown());
        let terms: Vec<_> = own.iter().map(|(product, multiple)| (unknown(product), multiple * &scale)).collect();
        let variable = match terms[..] {
            [(only, _)] => only,
            _ => *self.forms.entry(terms).or_insert_with_key(|terms| simplex.form(terms)),
        };
        self.constraints.push(Constraint { comparison, variable, factor });
        self.constraints.len() - 1
    }

    /// Asserts a constraint.
    pub fn assert(&mut self, position: usize) -> Result<(), Conflict> {
        self.assert_as(position, self.constraints[position].comparison.relation)
    }

    fn assert_as(&mut self, position: usize, relation: Relation) -> Result<(), Conflict> {
        let Constraint { comparison, variable, factor } = &self.constraints[position];
        let limit = -&(&comparison.polynomial.coefficient(&[]) * &factor.reciprocal());
        for (side, inwards) in [(Side::Lower, Rational::ONE), (Side::Upper, Rational::MINUS_ONE)] {
            if relation == Relation::Zero || factor.sign() == inwards.sign() {
                let limit =
                    Quantity(limit.clone(), if relation == Relation::Positive { inwards } else { Rational::ZERO });
                let bounded = self.simplex.bound(*variable, side, limit, 2 * position + side as usize);
                bounded.map_err(|farkas| self.conflict(farkas))?;
            }
        }
        Ok(())
    }

    /// Whether what is asserted was found consistent before the steps ran out; or a conflict.
    pub fn check(&mut self, budget: &Budget) -> Result<bool, Conflict> {
        self.simplex.check(budget).map_err(|farkas| self.conflict(farkas))
    }

    /// The point to which `retract` goes back.
    pub fn mark(&self) -> usize {
        self.simplex.mark()
    }

    /// Takes back what has been asserted since a mark.
    pub fn retract(&mut self, mark: usize) {
        self.simplex.retract(mark);
    }

    fn conflict(&self, farkas: Farkas) -> Conflict {
        let part = |(multiplier, reason): (Rational, usize)| {
            let multiplier = &multiplier * &self.constraints[reason / 2].factor.reciprocal();
            (if reason % 2 == Side::Lower as usize { multiplier } else { -&multiplier }, reason / 2)
        };
        Conflict(farkas.into_iter().map(part).collect())
    }

    fn combined(&self, parts: &[(Rational, usize)]) -> Why {
        let part = |(factor, at): &(Rational, usize)| {
            (Poly::constant(factor.clone()), self.constraints[*at].comparison.why.clone())
        };
        Reason::Combine(parts.iter().map(part).collect()).into()
    }

    /// A conflict as a contradiction.
    pub fn why(&self, conflict: &Conflict) -> Why {
        Reason::Absurd(self.combined(&conflict.0)).into()
    }

    /// The unknowns whose values, after a check, are not integers.
    pub(super) fn fractions(&self) -> impl Iterator<Item = &Monomial<Id>> {
        let is_whole = |value: &Quantity| value.0.is_integer() && value.1.is_zero();
        self.unknowns.iter().filter(move |entry| !is_whole(self.simplex.value(*entry.1))).map(|entry| entry.0)
    }

    /// An inequality that can only hold as an equation, given that all are asserted and consistent.
    /// If they cannot all be strict, those that conflict sum to zero.
    pub(super) fn implied_equation(&mut self, budget: &Budget) -> Option<Comparison> {
        let mark = self.mark();
        let strict = (0..self.constraints.len()).try_for_each(|position| self.assert_as(position, Relation::Positive));
        let outcome = strict.and_then(|()| self.check(budget));
        self.retract(mark);
        let conflict = outcome.err()?;
        let (first, others) = conflict.0.split_first()?;
        let first = self.constraints[first.1].comparison.clone().scaled(first.0.clone());
        Some(Comparison::new(first.polynomial, Relation::Zero, Reason::Squeeze(first.why, self.combined(others))))
    }
}
