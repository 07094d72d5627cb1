//! Polynomials with rational coefficients.
//!
//! An atom stands for its value as a number, so for 0 if it is none. ACL2's numbers are a field, and `<`
//! orders them as a vector space over the rationals, so linear reasoning holds of complex values too.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Rational;

/// A product of atoms, in order.
pub type Monomial<A> = SmallVec<[A; 2]>;

/// A sum of distinct monomials in order, none with a zero coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial<A>(Vec<(Monomial<A>, Rational)>);

/// How a polynomial compares with zero. A sum has the greatest relation of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Relation {
    /// It is zero.
    Zero,
    /// It is not below zero.
    NonNegative,
    /// It is above zero.
    Positive,
}

impl<A: Copy + Ord> Polynomial<A> {
    /// The sum of any multiples of any products.
    pub fn new(terms: impl IntoIterator<Item = (Monomial<A>, Rational)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.iter_mut().for_each(|term| term.0.sort_unstable());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Polynomial(terms)
    }

    /// A number.
    pub fn constant(number: Rational) -> Self {
        Polynomial(if number.is_zero() { Vec::new() } else { vec![(Monomial::new(), number)] })
    }

    /// One atom.
    pub fn atom(atom: A) -> Self {
        Polynomial(vec![(Monomial::from_slice(&[atom]), Rational::ONE)])
    }

    /// The monomials with their coefficients; the constant comes first.
    pub fn terms(&self) -> &[(Monomial<A>, Rational)] {
        &self.0
    }

    /// The monomials that have atoms, with their coefficients.
    pub fn variable_terms(&self) -> &[(Monomial<A>, Rational)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.is_empty()))..]
    }

    /// Every occurrence of an atom.
    pub fn atoms(&self) -> impl Iterator<Item = A> + '_ {
        self.0.iter().flat_map(|term| term.0.iter().copied())
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &[A]) -> Rational {
        let found = self.0.binary_search_by(|term| term.0.as_slice().cmp(monomial));
        found.map_or(Rational::ZERO, |at| self.0[at].1.clone())
    }

    /// The number that it is, if it has no atom.
    pub fn as_constant(&self) -> Option<Rational> {
        self.variable_terms().is_empty().then(|| self.coefficient(&[]))
    }

    /// This plus `factor` times `other`.
    pub fn plus(&self, factor: &Rational, other: &Self) -> Self {
        let mut sum = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = self.0.iter().peekable();
        for (monomial, coefficient) in &other.0 {
            sum.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *monomial)).cloned());
            let added = factor * coefficient;
            let total = match own.next_if(|term| term.0 == *monomial) {
                Some(term) => &term.1 + &added,
                None => added,
            };
            if !total.is_zero() {
                sum.push((monomial.clone(), total));
            }
        }
        sum.extend(own.cloned());
        Polynomial(sum)
    }

    /// This less `other`.
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&Rational::MINUS_ONE, other)
    }

    /// This times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Polynomial(Vec::new()).plus(factor, self)
    }

    /// This times `other`.
    pub fn times(&self, other: &Self) -> Self {
        if let Some(factor) = self.as_constant() {
            return other.scaled(&factor);
        }
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Self::new(pairs.map(|(a, b)| (a.0.iter().chain(&b.0).copied().collect(), &a.1 * &b.1)))
    }

    /// Whether it is a number that does not stand in `relation` to zero.
    pub fn contradicts(&self, relation: Relation) -> bool {
        self.as_constant().is_some_and(|number| match relation {
            Relation::Zero => !number.is_zero(),
            Relation::NonNegative => number.sign().is_lt(),
            Relation::Positive => number.sign().is_le(),
        })
    }

    /// Given that this stands in `relation` to zero and that all but its constant is an integer,
    /// the strongest polynomial that is not negative.
    pub fn tightened(&self, relation: Relation) -> Self {
        let constant = self.coefficient(&[]);
        let strict = relation == Relation::Positive && constant.is_integer();
        let change = if strict { Rational::MINUS_ONE } else { &constant.floor() + &-&constant };
        self.plus(&Rational::ONE, &Self::constant(change))
    }
}
