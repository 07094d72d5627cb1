//! What follows from some numbers being integers.

use egg::Id;
use rustc_hash::FxHashSet;

use super::equations::quotient;
use super::{Comparison, Finding, Form, Parts, Pass, Poly, is_over, negated, typings_within};
use crate::kernel::types::Type;
use crate::kernel::{Rational, Relation};
use crate::rewrite::{Graph, Reason, Why};
use crate::value::sym;

/// The most integers, among those that are fractions of others, that are combined to find more.
const MOST_GENERATORS: usize = 10;

/// The greatest number of which all the coefficients but the constant are multiples.
fn common_factor(polynomial: &Poly) -> Rational {
    polynomial.variable_terms().iter().fold(Rational::ZERO, |mut divisor, term| {
        let mut rest = term.1.abs();
        if divisor.is_zero() {
            return rest;
        }
        while divisor != rest && !rest.is_zero() {
            let remainder = &divisor + &-&(&rest * &(&divisor * &rest.reciprocal()).floor());
            (divisor, rest) = (rest, remainder);
        }
        divisor
    })
}

/// The inequality rounded, if it is over integers.
pub(super) fn tighten(graph: &Graph, comparison: Comparison) -> Comparison {
    if comparison.polynomial.variable_terms().is_empty() || !is_over(graph, &comparison.polynomial, Type::INTEGER) {
        return comparison;
    }
    let factor = common_factor(&comparison.polynomial).reciprocal();
    let scaled = comparison.scaled(factor);
    if scaled.relation != Relation::Positive && scaled.polynomial.coefficient(&[]).is_integer() {
        return scaled;
    }
    let typings = typings_within(graph, &scaled.polynomial, Type::INTEGER).unwrap_or_default();
    Comparison::new(
        scaled.polynomial.tightened(scaled.relation),
        Relation::NonNegative,
        Reason::Tighten(scaled.why, typings),
    )
}

/// A contradiction from an equation that no integers satisfy, as its constant is no multiple of the rest.
pub(super) fn indivisible(graph: &Graph, equation: &Comparison) -> Option<Why> {
    let (polynomial, constant) = (&equation.polynomial, equation.polynomial.coefficient(&[]));
    if constant.is_zero() || polynomial.variable_terms().is_empty() || !is_over(graph, polynomial, Type::INTEGER) {
        return None;
    }
    if (&constant * &common_factor(polynomial).reciprocal()).is_integer() {
        return None;
    }
    let halves = [Rational::ONE, Rational::MINUS_ONE].map(|sign| tighten(graph, equation.clone().scaled(sign)).why);
    Some(Reason::Absurd(Reason::Combine(halves.map(|why| (Poly::constant(Rational::ONE), why)).into()).into()).into())
}

fn is_integral(graph: &Graph, polynomial: &Poly) -> bool {
    polynomial.terms().iter().all(|term| term.1.is_integer()) && is_over(graph, polynomial, Type::INTEGER)
}

impl Pass<'_> {
    /// Finds the classes that are integers or rationals because their normal forms are.
    pub(super) fn find_integers(&mut self, forms: &[Form]) {
        let graph = &*self.graph;
        let has = |form: &Form, kind: Type| graph.type_of(form.0).fixed().within(kind);
        let generators = forms.iter().filter(|form| has(form, Type::INTEGER) && !is_integral(graph, &form.1));
        let generators: Vec<&Form> = generators.take(MOST_GENERATORS).collect();
        let asked: FxHashSet<Id> =
            graph.calls_of(sym::INTEGERP).iter().map(|&n| graph.representative(graph.args(n)[0])).collect();
        for form in forms.iter().filter(|form| !has(form, Type::INTEGER)) {
            let usable = if asked.contains(&form.0) { &generators[..] } else { &[] };
            if let Some(why) = integer_combination(graph, form, usable) {
                self.findings.push(Finding::Has(form.0, Type::INTEGER | !Type::NUMBER, why));
            } else if !has(form, Type::RATIONAL)
                && let Some(typings) = typings_within(graph, &form.1, Type::RATIONAL)
            {
                let why = Reason::Closure(form.0, Reason::Combine(negated(&form.2)).into(), typings);
                self.findings.push(Finding::Has(form.0, Type::RATIONAL | !Type::NUMBER, why.into()));
            }
        }
        if !generators.is_empty() {
            // Numbers that add up to a half cannot all be integers.
            let half = Rational::from(2).reciprocal();
            let form = (self.graph.add_constant(half.clone()), Poly::constant(half), Parts::new());
            let why = integer_combination(self.graph, &form, &generators);
            self.findings.extend(why.map(|why| Finding::Has(form.0, Type::INTEGER | !Type::NUMBER, why)));
        }
    }
}

/// The integers by which a generator may be multiplied so as to cancel what keeps a polynomial from being integral.
fn multipliers(graph: &Graph, rest: &Poly, generator: &Poly) -> Vec<Poly> {
    let mut found = vec![Poly::constant(Rational::ONE), Poly::constant(Rational::MINUS_ONE)];
    for (own, theirs) in
        rest.variable_terms().iter().flat_map(|own| generator.variable_terms().iter().map(move |theirs| (own, theirs)))
    {
        let multiplier = quotient(&own.0, &theirs.0).map(|atoms| Poly::new([(atoms, &own.1 * &theirs.1.reciprocal())]));
        found.extend(multiplier.filter(|multiplier| is_integral(graph, multiplier) && !found.contains(multiplier)));
    }
    found.truncate(5);
    found
}

/// Up to `left` generators, each with a multiplier, whose removal leaves a polynomial integral.
fn search<'a>(graph: &Graph, rest: &Poly, generators: &[&'a Form], left: usize) -> Option<Vec<(Poly, &'a Form)>> {
    if is_integral(graph, rest) {
        return Some(Vec::new());
    }
    (0..generators.len()).take_while(|_| left > 0 && !graph.env.budget.exhausted()).find_map(|at| {
        graph.env.budget.spend((rest.terms().len() * generators[at].1.terms().len() / 16) as u64);
        multipliers(graph, rest, &generators[at].1).into_iter().find_map(|multiplier| {
            graph.env.budget.spend(2);
            let mut used =
                search(graph, &rest.minus(&multiplier.times(&generators[at].1)), &generators[at + 1..], left - 1)?;
            used.push((multiplier, generators[at]));
            Some(used)
        })
    })
}

/// Why a class is an integer, if its form is integral give or take a few generators.
fn integer_combination(graph: &Graph, target: &Form, generators: &[&Form]) -> Option<Why> {
    // Taking one generator away may bring the very product that an earlier one cancels, so both orders are tried.
    let backwards: Vec<&Form> = generators.iter().rev().copied().collect();
    let used = search(graph, &target.1, generators, if generators.len() > 5 { 2 } else { 3 })
        .or_else(|| (generators.len() > 1).then(|| search(graph, &target.1, &backwards, 2))?)?;
    let (mut value, mut parts) = (target.1.clone(), negated(&target.2));
    for (multiplier, (class, form, own)) in used {
        value = value.minus(&multiplier.times(&form.minus(&Poly::atom(*class))));
        parts.extend(own.iter().map(|(factor, why)| (factor.times(&multiplier), why.clone())));
    }
    Some(Reason::Closure(target.0, Reason::Combine(parts).into(), typings_within(graph, &value, Type::INTEGER)?).into())
}
