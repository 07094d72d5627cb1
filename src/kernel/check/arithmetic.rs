//! Rules for polynomial identities and inequalities.

use super::{Checker, Outcome, require};
use crate::kernel::types::Type;
use crate::kernel::{Fact, Multiplier, Polynomial, Premise, Rational, Relation};
use crate::term::{Kind, Term};
use crate::value::sym;

/// The most monomials, times their degree and the size of their coefficients, that one product may have.
const LARGEST_PRODUCT: u64 = 1 << 40;

/// A term as arithmetic sees it, without looking inside a call.
pub fn number(term: Term) -> Polynomial<Term> {
    match term.as_const() {
        Some(value) if !value.is_number() => Polynomial::constant(Rational::ZERO),
        value => value.and_then(Rational::of).map_or_else(|| Polynomial::atom(term), Polynomial::constant),
    }
}

/// The polynomial that a proof writes so.
pub fn polynomial(multiplier: &Multiplier) -> Polynomial<Term> {
    Polynomial::new(multiplier.iter().map(|(atoms, factor)| (atoms.as_slice().into(), factor.clone())))
}

fn times(first: &Polynomial<Term>, second: &Polynomial<Term>) -> Outcome<Polynomial<Term>> {
    let size = |p: &Polynomial<Term>| p.terms().iter().map(|t| 64 * t.0.len() as u64 + t.1.bits()).sum::<u64>();
    require(size(first).saturating_mul(size(second)) < LARGEST_PRODUCT, "the product is too large")?;
    Ok(first.times(second))
}

fn has_integer_coefficients(terms: &[(impl Sized, Rational)]) -> bool {
    terms.iter().all(|term| term.1.is_integer())
}

pub(super) fn unfold(term: Term) -> Outcome {
    let value = match term.kind() {
        Kind::App(sym::PLUS, &[a, b]) => number(a).plus(&Rational::ONE, &number(b)),
        Kind::App(sym::TIMES, &[a, b]) => number(a).times(&number(b)),
        Kind::App(sym::NEGATE, &[a]) => number(a).scaled(&Rational::MINUS_ONE),
        _ => return Err("the term is no sum, product or negation"),
    };
    Ok(Fact::Compares(number(term).minus(&value), Relation::Zero))
}

impl Checker<'_> {
    /// What the typings together say of a term.
    fn type_among(&self, term: Term, typings: &[Premise]) -> Type {
        let about = typings.iter().filter_map(|&premise| self.typing(premise).ok()).filter(|typing| typing.0 == term);
        about.fold(term.as_const().map_or(Type::ANY, Type::of), |all, typing| all & typing.1)
    }

    fn over(&self, polynomial: &Polynomial<Term>, kind: Type, typings: &[Premise]) -> bool {
        polynomial.atoms().all(|atom| self.type_among(atom, typings).fixed().within(kind))
    }

    pub(super) fn compare(&self, premise: Premise) -> Outcome {
        if let Ok((left, right)) = self.equation(premise) {
            return Ok(Fact::Compares(number(left).minus(&number(right)), Relation::Zero));
        }
        let (term, truth) = self.truth(premise)?;
        match term.kind() {
            Kind::App(sym::LESS, &[a, b]) if truth => {
                Ok(Fact::Compares(number(b).minus(&number(a)), Relation::Positive))
            }
            Kind::App(sym::LESS, &[a, b]) => Ok(Fact::Compares(number(a).minus(&number(b)), Relation::NonNegative)),
            _ => Err("the premise is no equation or inequality"),
        }
    }

    pub(super) fn bound(&self, typing: Premise, lower: bool) -> Outcome {
        let (term, set) = self.typing(typing)?;
        if set.fixed() == Type::ZERO {
            return Ok(Fact::Compares(number(term), Relation::Zero));
        }
        let (bound, strict) = set.bound(lower).ok_or("the type has no such bound")?;
        let (term, bound) = (number(term), Polynomial::constant(bound.into()));
        let relation = if strict { Relation::Positive } else { Relation::NonNegative };
        Ok(Fact::Compares(if lower { term.minus(&bound) } else { bound.minus(&term) }, relation))
    }

    pub(super) fn combine(&self, parts: &[(Multiplier, Premise)]) -> Outcome {
        let (mut sum, mut strongest) = (Vec::new(), Relation::Zero);
        for (multiplier, premise) in parts {
            let (factor, (part, relation)) = (polynomial(multiplier), self.comparison(*premise)?);
            let positive = factor.as_constant().is_some_and(|factor| factor.sign().is_gt());
            require(relation == Relation::Zero || positive, "an inequality's multiplier is not a positive number")?;
            sum.extend_from_slice(times(&factor, part)?.terms());
            strongest = strongest.max(relation);
        }
        Ok(Fact::Compares(Polynomial::new(sum), strongest))
    }

    pub(super) fn squeeze(&self, first: Premise, second: Premise) -> Outcome {
        let (first, second) = (self.comparison(first)?.0, self.comparison(second)?.0);
        require(*first == second.scaled(&Rational::MINUS_ONE), "the polynomials are not opposite")?;
        Ok(Fact::Compares(first.clone(), Relation::Zero))
    }

    pub(super) fn product(&self, first: Premise, second: Premise, typings: &[Premise]) -> Outcome {
        let ((first, one), (second, other)) = (self.comparison(first)?, self.comparison(second)?);
        require(self.over(first, Type::RATIONAL, typings), "the first factor is not shown rational")?;
        Ok(Fact::Compares(times(first, second)?, one.min(other)))
    }

    pub(super) fn square(&self, root: &Multiplier, typings: &[Premise]) -> Outcome {
        let root = polynomial(root);
        require(self.over(&root, Type::RATIONAL, typings), "the root is not shown rational")?;
        Ok(Fact::Compares(times(&root, &root)?, Relation::NonNegative))
    }

    pub(super) fn tighten(&self, premise: Premise, typings: &[Premise]) -> Outcome {
        let (polynomial, relation) = self.comparison(premise)?;
        require(has_integer_coefficients(polynomial.variable_terms()), "a coefficient is not an integer")?;
        require(self.over(polynomial, Type::INTEGER, typings), "a term is not shown an integer")?;
        Ok(Fact::Compares(polynomial.tightened(relation), Relation::NonNegative))
    }

    pub(super) fn same_number(&self, left: Term, right: Term, equation: Premise, typings: &[Premise]) -> Outcome {
        let difference = number(left).minus(&number(right));
        require(self.comparison(equation)? == (&difference, Relation::Zero), "the difference is not shown zero")?;
        let is_number = |term: Term| self.type_among(term, typings).within(Type::NUMBER);
        require(is_number(left) && is_number(right), "a side is not shown a number")?;
        Ok(Fact::Equal(left, right))
    }

    pub(super) fn closure(&self, term: Term, equation: Premise, typings: &[Premise]) -> Outcome {
        let (zero, relation) = self.comparison(equation)?;
        let value = number(term).minus(zero);
        require(relation == Relation::Zero, "the premise is not an equation")?;
        require(self.over(&value, Type::RATIONAL, typings), "a term is not shown rational")?;
        let integer = has_integer_coefficients(value.terms()) && self.over(&value, Type::INTEGER, typings);
        Ok(Fact::Has(term, if integer { Type::INTEGER } else { Type::RATIONAL } | !Type::NUMBER))
    }
}
