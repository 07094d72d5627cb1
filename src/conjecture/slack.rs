//! Strengthens a bound on a sum over a range, so that it says how much room is left for the addends to come.

use super::clause::Clause;
use super::testing::{Evidence, Tester};
use super::{Checkpoint, Conjecture, Lab};
use crate::eval::tame_function;
use crate::term::{Kind, Term};
use crate::value::sym;

/// The last addend and the upper end of a plain sum over a range that ends at a variable.
fn last_addend(lab: &Lab, sum: Term) -> Option<(Term, Term)> {
    let &[function, range] = sum.args() else { return None };
    let &[_, end, _] = range.args() else { return None };
    (sum.head() == Some(sym!("SUM$")) && range.head() == Some(sym!("FROM-TO-BY")) && end.as_var().is_some())
        .then_some(())?;
    let tame = tame_function(lab.world.definitions(), function.as_const()?).filter(|tame| tame.formals.len() == 1)?;
    Some((tame.body.logical().instantiate(&tame.formals, &[end]), end))
}

/// For a goal that bounds such a sum by a term without its end, the bounds with room to spare that survive testing.
/// What is still to come is about the last addend if they shrink geometrically, and the end's reciprocal if as squares.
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
    let reciprocal = |term: Term| Term::app(sym::RECIPROCAL, &[term]);
    let slacks = [reciprocal(end), reciprocal(Term::app(sym::PLUS, &[Term::quote(1), end])), addend];
    let stronger = slacks.map(|slack| {
        let room = Term::app(sym::PLUS, &[bound, Term::app(sym::NEGATE, &[slack])]);
        Clause { conclusion: Term::app(sym::LESS, &[room, sum]).negate(), ..clause.clone() }
    });
    stronger.iter().filter(|each| each.test(&mut tester) == Evidence::Supported).map(Clause::conjecture).collect()
}
