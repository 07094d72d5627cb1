//! Fourier-Motzkin elimination, in which each product counts as one unknown.

use std::rc::Rc;

use egg::Id;
use rustc_hash::FxHashMap;

use super::{Comparison, Poly, integers};
use crate::kernel::{Monomial, Rational, Relation};
use crate::prover::goal::{Goal, Reason, Why};

/// Elimination gives up on a system that grows past this many inequalities.
const LARGEST: usize = 400;

/// What elimination finds.
pub(super) enum Outcome {
    Contradiction(Why),
    /// Two inequalities that are each other's opposite.
    Equation(Comparison),
    /// Nothing, which is no promise that there is a solution.
    Consistent,
}

/// For each unknown, the rows in which it is positive and those in which it is negative.
type Signs = FxHashMap<Monomial<Id>, [usize; 2]>;

/// Inequalities that are known.
pub(super) struct System {
    rows: Vec<Rc<Comparison>>,
    signs: Signs,
}

fn side(factor: &Rational) -> usize {
    usize::from(factor.sign().is_lt())
}

fn signs(rows: &[Rc<Comparison>]) -> Signs {
    let mut signs = Signs::default();
    for (unknown, factor) in rows.iter().flat_map(|row| row.polynomial.variable_terms()) {
        signs.entry(unknown.clone()).or_default()[side(factor)] += 1;
    }
    signs
}

/// Whether every unknown of a polynomial can be cancelled.
fn cancels(polynomial: &Poly, signs: &Signs) -> bool {
    let opposed =
        |(unknown, factor): &(Monomial<Id>, Rational)| signs.get(unknown).is_some_and(|n| n[1 - side(factor)] > 0);
    polynomial.variable_terms().iter().all(opposed)
}

/// Adds a row, unless one that is there says no less.
fn keep(rows: &mut Vec<Rc<Comparison>>, new: Comparison) {
    let parallel = |row: &Rc<Comparison>| row.polynomial.variable_terms() == new.polynomial.variable_terms();
    let Some(position) = rows.iter().position(parallel) else { return rows.push(Rc::new(new)) };
    let slack = &rows[position].polynomial.coefficient(&[]) + &-&new.polynomial.coefficient(&[]);
    if slack.sign().then(new.relation.cmp(&rows[position].relation)).is_gt() {
        rows[position] = Rc::new(new);
    }
}

impl System {
    pub(super) fn new(known: Vec<Comparison>) -> System {
        let mut rows = Vec::with_capacity(known.len());
        known.into_iter().filter(|row| !row.is_trivial()).for_each(|row| keep(&mut rows, row));
        System { signs: signs(&rows), rows }
    }

    /// Whether there is any hope of refuting that a polynomial is not negative.
    pub(super) fn may_refute(&self, polynomial: &Poly) -> bool {
        cancels(polynomial, &self.signs)
    }

    /// A contradiction from one more inequality.
    pub(super) fn refute(&self, goal: &Goal, extra: Comparison) -> Option<Why> {
        if extra.polynomial.as_constant().is_some() || !self.may_refute(&extra.polynomial) {
            return extra.contradiction();
        }
        if let Outcome::Contradiction(why) = self.solve(goal, Some(extra)) { Some(why) } else { None }
    }

    /// Eliminates the unknowns. Equations are sought only without an `extra` row.
    pub(super) fn solve(&self, goal: &Goal, extra: Option<Comparison>) -> Outcome {
        let (mut rows, mut equation, seek_equation) = (self.rows.clone(), None, extra.is_none());
        rows.extend(extra.map(Rc::new));
        if let Some(why) = rows.iter().find_map(|row| row.contradiction()) {
            return Outcome::Contradiction(why);
        }
        while rows.len() > 1 && rows.len() < LARGEST && !goal.context.exhausted() {
            goal.context.spend(1 + rows.len() as u64 / 4);
            let (signs, before) = (signs(&rows), rows.len());
            rows.retain(|row| cancels(&row.polynomial, &signs));
            let growth = |[above, below]: [usize; 2]| (above * below) as isize - (above + below) as isize;
            let cheapest = signs.iter().min_by_key(|&(unknown, &counts)| (growth(counts), unknown));
            let Some((unknown, _)) = cheapest.filter(|_| rows.len() == before) else { continue };
            let mut sides = [Vec::new(), Vec::new()];
            for row in rows.extract_if(.., |row| !row.polynomial.coefficient(unknown).is_zero()) {
                let factor = row.polynomial.coefficient(unknown);
                sides[side(&factor)].push((factor.abs().reciprocal(), row));
            }
            if sides[0].len() * sides[1].len() > 2 * LARGEST {
                break;
            }
            goal.context.spend(2 * (sides[0].len() * sides[1].len()) as u64);
            for (above, below) in sides[0].iter().flat_map(|above| sides[1].iter().map(move |below| (above, below))) {
                let polynomial = above.1.polynomial.scaled(&above.0).plus(&below.0, &below.1.polynomial);
                let relation = above.1.relation.max(below.1.relation);
                if polynomial.as_constant().is_some() && !polynomial.contradicts(relation) {
                    if seek_equation && equation.is_none() && polynomial.terms().is_empty() {
                        let [one, other] =
                            [above, below].map(|(factor, row)| Comparison::clone(row).scaled(factor.clone()));
                        equation =
                            Some(Comparison::new(one.polynomial, Relation::Zero, Reason::Squeeze(one.why, other.why)));
                    }
                    continue;
                }
                let parts = [above, below].map(|(factor, row)| (Poly::constant(factor.clone()), row.why.clone()));
                let sum = Comparison::new(polynomial, relation, Reason::Combine(parts.into()));
                if let Some(why) = sum.contradiction() {
                    return Outcome::Contradiction(why);
                }
                keep(&mut rows, integers::tighten(goal, sum));
            }
        }
        equation.map_or(Outcome::Consistent, Outcome::Equation)
    }
}
