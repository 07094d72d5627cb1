//! A row of the simplex's tableau: integers over one denominator.
//!
//! With a fraction in each place, every entry would need a greatest common divisor. This way a row needs about one.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::simplex::Variable;
use crate::kernel::Rational;
use crate::value::Value;
use crate::value::ratio::gcd;

/// A sum of multiples of variables, in their order, over a positive number.
#[derive(Clone)]
pub struct Row {
    terms: Vec<(Variable, BigInt)>,
    denominator: BigInt,
}

impl Row {
    /// The sum of multiples of distinct variables.
    pub fn new(terms: &[(Variable, Rational)]) -> Row {
        let fraction = |factor: &Rational| Value::from(factor.clone()).to_rational().unwrap_or_default().into_raw();
        let mut terms: Vec<_> = terms.iter().map(|(variable, factor)| (*variable, fraction(factor))).collect();
        terms.sort_unstable_by_key(|term| term.0);
        let denominator = terms.iter().fold(BigInt::one(), |all, (_, (_, own))| own / gcd(&all, own) * all);
        let terms =
            terms.into_iter().map(|(variable, (above, below))| (variable, above * (&denominator / below))).collect();
        Row { terms, denominator }
    }

    /// Each variable, and whether its coefficient is positive.
    pub fn signs(&self) -> impl Iterator<Item = (Variable, bool)> + '_ {
        self.terms.iter().map(|term| (term.0, term.1.is_positive()))
    }

    fn numerator(&self, variable: Variable) -> Option<&BigInt> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|at| &self.terms[at].1)
    }

    /// Whether a variable stands in it.
    pub fn has(&self, variable: Variable) -> bool {
        self.numerator(variable).is_some()
    }

    /// The coefficient of a variable.
    pub fn coefficient(&self, variable: Variable) -> Rational {
        let Some(above) = self.numerator(variable) else { return Rational::ZERO };
        if let Some(whole) = above.to_i64().filter(|_| self.denominator.is_one()) {
            return whole.into();
        }
        let common = gcd(above, &self.denominator);
        let fraction = BigRational::new_raw(above / &common, &self.denominator / &common);
        Rational::of(&Value::from_rational(fraction)).unwrap_or(Rational::ZERO)
    }

    /// About how many products of machine words it took to work out.
    pub fn weight(&self) -> u64 {
        let words = self.denominator.bits().div_ceil(64);
        (self.terms.len() as u64 + 8 * words) * words
    }

    /// Given that this is what `own` equals, what one of its variables equals.
    pub fn solved_for(&self, variable: Variable, own: Variable) -> Row {
        let pivot = self.numerator(variable).expect("a row is solved for one of its variables");
        let signed = |number: &BigInt| if pivot.is_positive() { number.clone() } else { -number };
        let others = self.terms.iter().filter(|term| term.0 != variable);
        let mut terms: Vec<_> = others.map(|term| (term.0, -signed(&term.1))).collect();
        terms.insert(terms.partition_point(|term| term.0 < own), (own, signed(&self.denominator)));
        Row { terms, denominator: pivot.abs() }
    }

    /// The row with another in the place of a variable.
    pub fn substituted(&self, variable: Variable, other: &Row) -> Row {
        let Some(factor) = self.numerator(variable) else { return self.clone() };
        let scaled = |term: &(Variable, BigInt)| (term.0, &term.1 * &other.denominator);
        let mut own = self.terms.iter().filter(|term| term.0 != variable).map(scaled).peekable();
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        for (inner, multiple) in &other.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *inner)));
            let both =
                own.next_if(|term| term.0 == *inner).map_or_else(BigInt::zero, |term| term.1) + factor * multiple;
            terms.extend((!both.is_zero()).then_some((*inner, both)));
        }
        terms.extend(own);
        Row { terms, denominator: &self.denominator * &other.denominator }.reduced()
    }

    fn reduced(mut self) -> Row {
        let mut common = self.denominator.clone();
        for term in &self.terms {
            if common.is_one() {
                return self;
            }
            let rest = &term.1 % &common;
            common = if rest.is_zero() { common } else { gcd(&rest, &common) };
        }
        self.terms.iter_mut().for_each(|term| term.1 /= &common);
        self.denominator /= common;
        self
    }
}
