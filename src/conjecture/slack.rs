//! Strengthens a bound on a sum over a range, so that it says how much room is left for the addends to come.

use super::clause::Clause;
use super::testing::{Evidence, Tester};
use super::{Checkpoint, Conjecture, Lab};
use crate::eval::tame_function;
use crate::rewrite::normalized;
use crate::term::{Kind, Term};
use crate::value::{Value, sym};

/// The last addend and the upper end of a plain sum over a range that ends at a variable.
fn last_addend(lab: &Lab, sum: Term) -> Option<(Term, Term)> {
    let &[function, range] = sum.args() else { return None };
    let &[_, end, _] = range.args() else { return None };
    (sum.head() == Some(sym!("SUM$")) && range.head() == Some(sym!("FROM-TO-BY")) && end.as_var().is_some())
        .then_some(())?;
    let tame = tame_function(lab.world.definitions(), function.as_const()?).filter(|tame| tame.formals.len() == 1)?;
    Some((tame.body.logical().instantiate(&tame.formals, &[end]), end))
}

/// A number times a product, with one reciprocal of the number struck out where there is one.
fn cancelled(number: Term, product: Term) -> Term {
    fn struck(number: Term, term: Term, is_divisor: bool) -> Option<Term> {
        match term.kind() {
            _ if term == number => is_divisor.then(|| Term::quote(1)),
            Kind::App(sym::RECIPROCAL, &[inner]) => {
                Some(Term::app(sym::RECIPROCAL, &[struck(number, inner, !is_divisor)?]))
            }
            Kind::App(sym::TIMES, &[one, other]) => [(one, other), (other, one)]
                .into_iter()
                .find_map(|(own, rest)| Some(Term::app(sym::TIMES, &[struck(number, own, is_divisor)?, rest]))),
            _ => None,
        }
    }
    struck(number, product, false).unwrap_or_else(|| Term::app(sym::TIMES, &[number, product]))
}

/// The samples from which the room is measured.
const SAMPLES: usize = 40;

/// For a goal that bounds such a sum by a term without its end, the bounds with room to spare. What is still to come is
/// in proportion to the last addend if they shrink geometrically, and to the end times that if as a power. The factor
/// is the greatest that the samples allow.
pub fn bounds_with_slack(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Conjecture> {
    let clause = Clause::of(checkpoint);
    let (sum, bound) = match clause.conclusion.kind() {
        Kind::App(sym::LESS, &[sum, bound]) => (sum, bound),
        Kind::App(sym::NOT, &[test]) if test.head() == Some(sym::LESS) => (test.args()[1], test.args()[0]),
        _ => return Vec::new(),
    };
    let Some((addend, end)) = last_addend(lab, sum).filter(|found| !bound.contains(found.1)) else {
        return Vec::new();
    };
    let mut tester = Tester::new(lab, clause.formula());
    let variables = tester.variables(clause.formula());
    let samples: Vec<_> =
        (0..SAMPLES).filter_map(|number| tester.sample(number, &variables, &clause.terms())).collect();
    let next = Term::app(sym::RECIPROCAL, &[Term::app(sym::PLUS, &[Term::quote(1), end])]);
    let stronger = |shape: Term| {
        let ratio = bound.minus(sum).times(Term::app(sym::RECIPROCAL, &[shape]));
        let factor = samples.iter().filter_map(|sample| tester.value(ratio, sample)).min_by(Value::lexorder)?;
        let room = bound.minus(Term::quote(factor.clone()).times(shape)).rebuild(|part| normalized(part, &|_| true));
        let stronger = Clause { conclusion: Term::app(sym::LESS, &[room, sum]).negate(), ..clause.clone() };
        (factor.compare_numbers(&Value::Int(0)).is_gt() && stronger.test(&mut tester) == Evidence::Supported)
            .then(|| stronger.conjecture())
    };
    [cancelled(end, addend), addend, next].into_iter().filter_map(stronger).collect()
}
