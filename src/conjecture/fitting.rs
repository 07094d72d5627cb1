//! Guesses closed forms: a numeric call as a polynomial in its numbers, the lengths of its lists, and simpler sums.

use super::clause::Clause;
use super::generalize::Generalizer;
use super::samples::Theme;
use super::testing::{Evidence, Sample, Tester};
use super::{Checkpoint, Lab, fresh};
use crate::eval;
use crate::kernel::types::Type;
use crate::kernel::{Monomial, Polynomial, Rational};
use crate::rewrite::{Role, is_arithmetic, term_of};
use crate::term::{Operator, ScionCall, Term};
use crate::value::{Symbol, Value, sym};

/// The most calls of one goal that are fitted.
const MOST_CALLS: usize = 3;
/// The highest degree that is tried for each number of unknowns.
const DEGREES: [usize; MOST_UNKNOWNS] = [5, 4, 3, 2];
pub(super) const MOST_UNKNOWNS: usize = 4;
/// Numbers are drawn from below the first of these, or from below the second if a function is too slow for that.
const RANGES: [i64; 2] = [12, 5];
/// The samples, beyond one for each coefficient, that a fit must also explain.
const SPARE_SAMPLES: usize = 8;

/// A call with a variable of its own for each number that it is given, and for each list that is not built in place.
fn skeleton(term: Term, lab: &Lab, constants: bool, taken: &mut Vec<Symbol>) -> Term {
    term.map_args(|arg| {
        let builds = arg.head().is_some_and(|f| f == sym::CONS || lab.world.recursion(f).is_some() && f != sym!("LEN"));
        if builds {
            skeleton(arg, lab, true, taken)
        } else if arg.as_const().is_some_and(|value| constants || !value.is_number()) {
            arg
        } else {
            taken.push(fresh("N", taken));
            Term::var(taken[taken.len() - 1])
        }
    })
}

/// The general shapes of a goal's numeric recursive calls.
pub fn numeric_calls(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let mut found = Vec::new();
    for outer in checkpoint
        .formula()
        .subterms()
        .into_iter()
        .filter(|&outer| is_arithmetic(outer) || matches!(outer.head(), Some(sym::EQUAL | sym::LESS)))
    {
        for &call in outer.args() {
            let recurs = call.head().is_some_and(|f| {
                lab.world.recursion(f).is_some() && ![sym::APPLY, sym!("LEN"), sym!("EXPT")].contains(&f)
            });
            let shape = skeleton(call, lab, false, &mut Vec::new());
            let is_number = checkpoint.types.get(&call).is_some_and(|set| set.meets(Type::NUMBER));
            if recurs && is_number && (1..=DEGREES.len()).contains(&shape.variables().len()) && !found.contains(&shape)
            {
                found.push(shape);
            }
        }
    }
    found.truncate(MOST_CALLS);
    found
}

/// Every product of at most `degree` of the unknowns, lowest first.
fn monomials(unknowns: &[Term], degree: usize) -> Vec<Monomial<Term>> {
    let mut found = vec![Monomial::new()];
    for position in 0.. {
        let Some(lower) = found.get(position).filter(|lower| lower.len() < degree).cloned() else { break };
        let later = unknowns.iter().filter(|&unknown| lower.last().is_none_or(|last| last <= unknown));
        found.extend(later.map(|&unknown| lower.iter().copied().chain([unknown]).collect::<Monomial<Term>>()));
    }
    found
}

/// Coefficients that make each row's first entries sum to its last, by Gaussian elimination.
fn solve(mut rows: Vec<Vec<Rational>>, unknowns: usize) -> Option<Vec<Rational>> {
    let mut pivots = Vec::new();
    for column in 0..unknowns {
        let Some(found) = (pivots.len()..rows.len()).find(|&row| !rows[row][column].is_zero()) else { continue };
        rows.swap(pivots.len(), found);
        let scale = rows[pivots.len()][column].reciprocal();
        let pivot: Vec<Rational> = rows[pivots.len()].iter().map(|entry| entry * &scale).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = -&row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry = &*entry + &(&factor * own));
        }
        rows[pivots.len()] = pivot;
        pivots.push(column);
    }
    let spare = &rows[pivots.len()..];
    (spare.len() >= SPARE_SAMPLES && spare.iter().all(|row| row[unknowns].is_zero())).then(|| {
        let value =
            |column: usize| pivots.iter().position(|&pivot| pivot == column).map(|row| rows[row][unknowns].clone());
        (0..unknowns).map(|column| value(column).unwrap_or(Rational::ZERO)).collect()
    })
}

/// The values of some products on a sample, and then that of a call.
fn row(tester: &Tester, basis: &[Monomial<Term>], call: Term, sample: &Sample) -> Option<Vec<Rational>> {
    let number = |term: Term| Rational::of(&tester.value(term, sample)?);
    let product =
        |atoms: &Monomial<Term>| atoms.iter().try_fold(Rational::ONE, |all, &atom| Some(&all * &number(atom)?));
    basis.iter().map(product).chain([number(call)]).collect()
}

/// Equations that give a call as a polynomial, where its numbers are natural and perhaps in order.
pub fn closed_forms(lab: &Lab, call: Term) -> Vec<Term> {
    let mut tester = Tester::new(lab, call);
    let variables = tester.variables(call);
    let numbers: Vec<Term> = variables.iter().filter(|entry| !entry.1.list).map(|entry| Term::var(entry.0)).collect();
    let lengths =
        variables.iter().filter(|entry| entry.1.list).map(|entry| Term::app(sym!("LEN"), &[Term::var(entry.0)]));
    let unknowns: Vec<Term> = numbers.iter().copied().chain(lengths).collect();
    let basis = monomials(&unknowns, DEGREES[unknowns.len() - 1]);
    // A loop that counts up to a bound has one form before it and another past it.
    let pairs =
        numbers.iter().flat_map(|&low| numbers.iter().filter(move |&&high| high != low).map(move |&high| (low, high)));
    let orders = pairs
        .map(|(low, high)| Some(Term::app(sym::LESS, &[Term::app(sym::PLUS, &[Term::quote(1), high]), low]).negate()));
    let mut range = RANGES[0];
    tester.sampler.wild = false;
    for order in [None].into_iter().chain(orders) {
        let mut rows: Vec<Vec<Rational>> = Vec::new();
        (tester.sampler.theme, tester.sampler.longest) = (Theme::Naturals, 8);
        for _ in 0..6 * (basis.len() + SPARE_SAMPLES) {
            let mut value = |usage: super::usage::Usage| {
                if usage.list { tester.sampler.value(usage) } else { Value::Int(tester.sampler.rng.i64(0..range)) }
            };
            let sample = variables.iter().map(|&(name, usage)| (name, value(usage))).collect();
            if rows.len() > basis.len() + 2 * SPARE_SAMPLES
                || order.is_some_and(|order| tester.holds(order, &sample) != Some(true))
            {
                continue;
            }
            match row(&tester, &basis, call, &sample) {
                Some(row) => rows.push(row),
                None if tester.value(call, &sample).is_some() || lab.budget.exhausted() => return Vec::new(),
                None if range == RANGES[1] && rows.is_empty() => return Vec::new(),
                None => range = RANGES[1],
            }
        }
        lab.budget.spend((rows.len() * basis.len() * basis.len() / 4) as u64);
        let Some(coefficients) = solve(rows, basis.len()) else { continue };
        let equation = Term::equal(call, term_of(&Polynomial::new(basis.iter().cloned().zip(coefficients))));
        let hypotheses: Vec<Term> =
            numbers.iter().map(|&number| Term::app(sym::NATP, &[number])).chain(order).collect();
        tester.sampler.wild = true;
        let supported = tester.test(&hypotheses, equation) == Evidence::Supported;
        return Vec::from_iter(supported.then(|| Term::implies(&hypotheses, equation)));
    }
    Vec::new()
}

/// A term that has a value on each sample: a constant, a polynomial of some products, or a `cons` of such.
fn fitted(tester: &Tester, basis: &[Monomial<Term>], points: &[(&Sample, &Value)]) -> Option<Term> {
    let first = points.first()?.1;
    if points.iter().all(|point| point.1 == first) {
        return Some(Term::quote(first.clone()));
    } else if points.iter().all(|point| point.1.is_cons()) {
        let part = |select: fn(&Value) -> &Value| {
            fitted(tester, basis, &Vec::from_iter(points.iter().map(|point| (point.0, select(point.1)))))
        };
        return Some(Term::app(sym::CONS, &[part(Value::car)?, part(Value::cdr)?]));
    }
    let rows =
        points.iter().map(|point| row(tester, basis, Term::quote(point.1.clone()), point.0)).collect::<Option<_>>()?;
    Some(term_of(&Polynomial::new(basis.iter().cloned().zip(solve(rows, basis.len())?))))
}

/// An equation for a call on two natural numbers, with one form for each order of them.
pub(super) fn piecewise(lab: &Lab, call: Term) -> Option<Term> {
    let (&[one, other], mut tester) = (call.args(), Tester::new(lab, call)) else { return None };
    let (names, side) = (call.variables(), RANGES[1] + 2);
    let grid = Vec::from_iter(
        (0..side * side).map(|at| Sample::from_iter(names.iter().copied().zip([at / side, at % side].map(Value::Int)))),
    );
    let values: Vec<Value> = grid.iter().map(|sample| tester.value(call, sample)).collect::<Option<_>>()?;
    let basis = monomials(&[one.min(other), one.max(other)], 1);
    let body = [Term::less(one, other), Term::less(other, one)].into_iter().find_map(|test| {
        let piece = |truth| {
            fitted(
                &tester,
                &basis,
                &Vec::from_iter(grid.iter().zip(&values).filter(|point| tester.holds(test, point.0) == Some(truth))),
            )
        };
        Some(Term::branch(test, piece(true)?, piece(false)?))
    })?;
    let (hypotheses, equation) = ([one, other].map(|arg| Term::app(sym::NATP, &[arg])), Term::equal(call, body));
    (tester.test(&hypotheses, equation) == Evidence::Supported).then(|| Term::implies(&hypotheses, equation))
}

/// That what a numeric function makes of a call is a polynomial in what it makes of the call's arguments.
pub(super) fn image(tester: &mut Tester, observer: Symbol, call: Term, hypotheses: &[Term]) -> Option<Term> {
    let observed = |term: Term| Term::app(observer, &[term]);
    let mut unknowns = Vec::from_iter(call.args().iter().copied().map(observed));
    unknowns.sort_unstable();
    let (basis, variables) = (monomials(&unknowns, 2), tester.variables(call));
    let wanted = basis.len() + 2 * SPARE_SAMPLES;
    let draw = |number| {
        tester.sample(number, &variables, hypotheses).and_then(|sample| row(tester, &basis, observed(call), &sample))
    };
    let rows = Vec::from_iter((0..2 * wanted).filter_map(draw).take(wanted));
    let coefficients = solve(rows, basis.len())?;
    Some(Term::equal(observed(call), term_of(&Polynomial::new(basis.into_iter().zip(coefficients)))))
}

/// An equation that gives the most complex of a goal's sums by its simpler ones, as multiplying its body out would.
pub fn linear_forms(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let mut clause = Clause::of(checkpoint);
    let complexity = |call: Term| {
        let size = |call: ScionCall| {
            Some(eval::tame_function(lab.world.definitions(), call.function.as_const()?)?.body.size())
        };
        let sum = ScionCall::of(call).filter(|call| call.operator == Operator::Sum)?;
        Some(ScionCall::of(sum.target).and_then(size).unwrap_or(0) + size(sum)?)
    };
    let mut sums = clause.formula().subterms();
    sums.retain(|&call| complexity(call).is_some());
    sums.sort_by_cached_key(|&call| complexity(call));
    let Some(sum) = sums.pop().filter(|_| !sums.is_empty()) else { return Vec::new() };
    // A sum of what another loop collects has that loop's body.
    let is_collected = |target: &Term| ScionCall::of(*target).is_some_and(|call| call.operator == Operator::Collect);
    let inner = sum.args().last().copied().filter(is_collected).unwrap_or(sum);
    let Some(ScionCall { globals: given, target, .. }) = ScionCall::of(inner) else { return Vec::new() };
    sums.retain(|other| other.variables().iter().all(|&name| target.contains(Term::var(name))));
    clause.hypotheses.retain(|each| !matches!(each.1, Role::Inductive | Role::Generalized) && !each.0.contains(sum));

    let (mut globals, mut rest) = (Vec::new(), given.unwrap_or_else(Term::nil));
    while let (Some(sym::CONS), &[global, others]) = (rest.head(), rest.args()) {
        let variable = clause.name(global, "N");
        clause = clause.assuming(Term::app(sym::RATIONALP, &[variable]));
        globals.push(variable);
        rest = others;
    }
    if sums.is_empty() || sums.len() > MOST_CALLS || globals.len() > 2 || !rest.is_nil() {
        return Vec::new();
    }
    let general = inner.map_args(|arg| if arg == target || arg.is_ground() { arg } else { Term::list(&globals) });
    let call = sum.replace(|part| (part == inner).then_some(general));
    let mut generalizer = Generalizer::new(lab, checkpoint, clause.formula());
    let (tester, hypotheses) = (&mut generalizer.tester, clause.terms());
    let variables = tester.variables(Term::implies(&hypotheses, call));
    let list = variables.iter().find(|entry| entry.1.list && target.contains(Term::var(entry.0)));
    sums.extend(list.map(|entry| Term::app(sym!("LEN"), &[Term::var(entry.0)])));
    let factors = monomials(&globals, 2);
    let products = |&sum: &Term| factors.iter().map(move |factor| factor.iter().copied().chain([sum]).collect());
    let mut basis: Vec<Monomial<Term>> = sums.iter().flat_map(products).collect();
    basis.iter_mut().for_each(|product| product.sort_unstable());

    (tester.sampler.wild, tester.sampler.only) = (false, Some(Theme::Integers));
    let wanted = 2 * basis.len() + 2 * SPARE_SAMPLES;
    let draw = |number: usize| {
        tester.sample(number, &variables, &hypotheses).and_then(|sample| row(tester, &basis, call, &sample))
    };
    let rows: Vec<_> = (0..3 * wanted).take_while(|_| !lab.budget.exhausted()).filter_map(draw).take(wanted).collect();
    (tester.sampler.wild, tester.sampler.only) = (true, None);
    lab.budget.spend((rows.len() * basis.len() * basis.len() / 4) as u64);
    let Some(coefficients) = solve(rows, basis.len()) else { return Vec::new() };
    let conclusion = Term::equal(call, term_of(&Polynomial::new(basis.into_iter().zip(coefficients))));
    Vec::from_iter(generalizer.focused(&Clause { conclusion, ..clause }).map(|claim| claim.formula()))
}
