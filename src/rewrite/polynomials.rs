//! Polynomials of terms, for judging rules and for writing goals tidily. No proof rests on these.

use crate::kernel::{Monomial, Polynomial, Rational};
use crate::term::{Kind, Term};
use crate::value::sym;

/// The most monomials that a term is multiplied out to.
const LARGEST: usize = 64;
/// The most operations and operands that are looked at, as shared parts may make them very many.
const MOST_OPERATIONS: usize = 400;

/// The polynomial that a term stands for as a number, unless it is very large.
pub fn polynomial_of(term: Term) -> Option<Polynomial<Term>> {
    multiplied_out(term, &mut { MOST_OPERATIONS })
}

fn multiplied_out(term: Term, left: &mut usize) -> Option<Polynomial<Term>> {
    *left = left.checked_sub(1)?;
    let polynomial = match term.kind() {
        Kind::App(sym::PLUS, &[a, b]) => multiplied_out(a, left)?.plus(&Rational::ONE, &multiplied_out(b, left)?),
        Kind::App(sym::TIMES, &[a, b]) => multiplied_out(a, left)?.times(&multiplied_out(b, left)?),
        Kind::App(sym::NEGATE, &[a]) => multiplied_out(a, left)?.scaled(&Rational::MINUS_ONE),
        Kind::Const(value) if !value.is_number() => Polynomial::constant(Rational::ZERO),
        _ => term.as_const().and_then(Rational::of).map_or_else(|| Polynomial::atom(term), Polynomial::constant),
    };
    (polynomial.terms().len() <= LARGEST).then_some(polynomial)
}

/// A sum of products for a polynomial. A lone atom is given as it is, though it may be no number.
pub fn term_of(polynomial: &Polynomial<Term>) -> Term {
    let nest =
        |function, terms: Vec<Term>| terms.into_iter().rev().reduce(|rest, first| Term::app(function, &[first, rest]));
    let product = |(atoms, factor): &(Monomial<Term>, Rational)| match nest(sym::TIMES, atoms.to_vec()) {
        None => Term::quote(factor.clone()),
        Some(product) if *factor == Rational::ONE => product,
        Some(product) if *factor == Rational::MINUS_ONE => Term::app(sym::NEGATE, &[product]),
        Some(product) => Term::app(sym::TIMES, &[Term::quote(factor.clone()), product]),
    };
    nest(sym::PLUS, polynomial.terms().iter().map(product).collect()).unwrap_or_else(|| Term::quote(0))
}

/// Whether a term is a sum, product or negation.
pub fn is_arithmetic(term: Term) -> bool {
    matches!(term.head(), Some(sym::PLUS | sym::TIMES | sym::NEGATE))
}

/// An equal term, in which what cancels at the top has gone. `is_number` tells the atoms known to be numbers.
pub fn normalized(term: Term, is_number: &dyn Fn(Term) -> bool) -> Term {
    // An atom alone might be no number, and then would not equal the sum that it came from.
    let number = |polynomial: &Polynomial<Term>| match term_of(polynomial) {
        simple if is_arithmetic(simple) || simple.as_const().is_some() || is_number(simple) => simple,
        atom => Term::app(sym::PLUS, &[Term::quote(0), atom]),
    };
    match term.kind() {
        _ if is_arithmetic(term) => {
            let tidy = polynomial_of(term).map(|polynomial| number(&polynomial));
            tidy.filter(|tidy| tidy.size() <= term.size()).unwrap_or(term)
        }
        Kind::App(relation @ (sym::EQUAL | sym::LESS), &[left, right])
            if is_arithmetic(left) || is_arithmetic(right) =>
        {
            let both =
                relation == sym::LESS || [left, right].iter().all(|&side| is_arithmetic(side) || is_number(side));
            let Some((one, other)) = polynomial_of(left).zip(polynomial_of(right)).filter(|_| both) else {
                return term;
            };
            let shared = one.terms().iter().filter(|(atoms, factor)| other.coefficient(atoms) == *factor);
            let shared = Polynomial::new(shared.cloned());
            let side = |side: &Polynomial<Term>| if relation == sym::LESS { term_of(side) } else { number(side) };
            let tidy = Term::app(relation, &[side(&one.minus(&shared)), side(&other.minus(&shared))]);
            if tidy.size() < term.size() { tidy } else { term }
        }
        _ => term,
    }
}
