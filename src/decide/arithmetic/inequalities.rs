//! Systems of inequalities, in which each product counts as one unknown.
//!
//! An unknown that can be eliminated without making the system much larger is eliminated, as by Fourier and Motzkin,
//! and each new row over integers is rounded. That finishes a chain in linear time. What is left goes to the simplex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::rc::Rc;

use egg::Id;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::linear::Linear;
use super::{Comparison, Poly, integers};
use crate::kernel::types::Type;
use crate::kernel::{Monomial, Rational, Relation};
use crate::rewrite::{Graph, Reason, Why};

/// The rows that eliminations may add, all told, before the simplex is the cheaper.
const MOST_GROWTH: isize = 8;

/// If the simplex finds only fractions for integers, elimination goes on for its rounding, up to so many rows.
const MOST_ROUNDED_ROWS: usize = 400;

/// The rows that questions may go over by elimination before it pays to keep a simplex for them, and the fewest rows
/// for which that is done. Elimination rounds, so it is the stronger on integers.
const ROWS_ASKED: usize = 20_000;
const FEW_ROWS: usize = 60;

/// What is found of a system.
pub(super) enum Outcome {
    Contradiction(Why),
    /// An inequality that can only hold as an equation.
    Equation(Comparison),
    /// Nothing, which is no promise that there is a solution in integers.
    Consistent,
}

/// The rows in which an unknown stands or has stood, and in how many it is now positive and negative.
#[derive(Clone, Default)]
struct Column {
    rows: SmallVec<[usize; 4]>,
    signs: [usize; 2],
    /// Whether it has changed since it was last queued.
    touched: bool,
}

/// Whether eliminating an unknown makes any row, and how many rows that adds in all.
type Cost = (bool, isize);

impl Column {
    fn cost(&self) -> Cost {
        let [above, below] = self.signs;
        (above * below > 0, (above * below) as isize - (above + below) as isize)
    }
}

fn side(factor: &Rational) -> usize {
    usize::from(factor.sign().is_lt())
}

/// Rows, from which unknowns are being eliminated.
#[derive(Clone, Default)]
struct Elimination {
    rows: Vec<Option<Rc<Comparison>>>,
    live: usize,
    /// The latest row with each hash of all but the constant.
    parallels: FxHashMap<u64, usize>,
    columns: FxHashMap<Monomial<Id>, Column>,
    touched: Vec<Monomial<Id>>,
    /// The unknowns by what they cost when they were queued.
    queue: BinaryHeap<Reverse<(Cost, Monomial<Id>)>>,
}

impl Elimination {
    fn count(&mut self, position: usize, row: &Comparison, added: bool) {
        self.live = if added { self.live + 1 } else { self.live - 1 };
        for (unknown, factor) in row.polynomial.variable_terms() {
            let column = self.columns.entry(unknown.clone()).or_default();
            column.rows.extend(added.then_some(position));
            column.signs[side(factor)] =
                if added { column.signs[side(factor)] + 1 } else { column.signs[side(factor)] - 1 };
            self.touched.extend((!std::mem::replace(&mut column.touched, true)).then(|| unknown.clone()));
        }
    }

    fn remove(&mut self, position: usize) -> Option<Rc<Comparison>> {
        self.rows[position].take().inspect(|row| self.count(position, row, false))
    }

    /// Adds a row, unless one that is there says no less.
    fn add(&mut self, new: Comparison) {
        let hash = FxBuildHasher.hash_one(new.polynomial.variable_terms());
        if let Some(&position) = self.parallels.get(&hash)
            && let Some(old) = &self.rows[position]
            && old.polynomial.variable_terms() == new.polynomial.variable_terms()
        {
            let slack = &old.polynomial.coefficient(&[]) + &-&new.polynomial.coefficient(&[]);
            if slack.sign().then(new.relation.cmp(&old.relation)).is_le() {
                return;
            }
            self.remove(position);
        }
        self.parallels.insert(hash, self.rows.len());
        self.count(self.rows.len(), &new, true);
        self.rows.push(Some(Rc::new(new)));
    }

    /// The unknown that is cheapest to eliminate, and how many rows that adds.
    fn cheapest(&mut self) -> Option<(Monomial<Id>, isize)> {
        for unknown in self.touched.drain(..) {
            let column = self.columns.get_mut(&unknown)?;
            column.touched = false;
            self.queue.extend((column.signs != [0, 0]).then(|| Reverse((column.cost(), unknown))));
        }
        let mut queued = std::iter::from_fn(|| self.queue.pop());
        let Reverse((cost, unknown)) = queued.find(|entry| self.columns[&entry.0.1].cost() == entry.0.0)?;
        Some((unknown, cost.1))
    }

    /// All the rows, asserted in a simplex.
    fn linear(&self) -> Result<Linear, Why> {
        let mut linear = Linear::default();
        for row in self.rows.iter().flatten() {
            let constraint = linear.add(Comparison::clone(row));
            linear.assert(constraint).map_err(|conflict| linear.why(&conflict))?;
        }
        Ok(linear)
    }

    /// What the simplex finds, unless rounding might find more.
    fn by_simplex(&self, graph: &Graph, seek_equation: bool) -> Result<Option<Outcome>, Why> {
        let (mut linear, budget) = (self.linear()?, &graph.env.budget);
        budget.spend(self.live as u64);
        if !linear.check(budget).map_err(|conflict| linear.why(&conflict))? {
            return Ok(Some(Outcome::Consistent));
        }
        let is_integer =
            |product: &Monomial<Id>| product.iter().all(|&atom| graph.type_of(atom).fixed().within(Type::INTEGER));
        let is_solved = !linear.fractions().any(is_integer);
        let equation = seek_equation.then(|| linear.implied_equation(budget)).flatten();
        Ok(equation.map(Outcome::Equation).or(is_solved.then_some(Outcome::Consistent)))
    }

    fn solve(mut self, graph: &Graph, seek_equation: bool) -> Result<Outcome, Why> {
        let (budget, mut equation, mut checked) = (&graph.env.budget, None, false);
        let mut grown = 0;
        budget.spend(1 + self.live as u64 / 2);
        while let Some((unknown, growth)) = self.cheapest().filter(|_| self.live > 1 && !budget.exhausted()) {
            grown += growth.max(0);
            if grown > MOST_GROWTH && growth > 0 {
                if !std::mem::replace(&mut checked, true)
                    && let Some(outcome) = self.by_simplex(graph, seek_equation && equation.is_none())?
                {
                    return Ok(equation.map_or(outcome, Outcome::Equation));
                }
                if self.live + growth as usize > MOST_ROUNDED_ROWS {
                    break;
                }
            }
            let mut sides = [Vec::new(), Vec::new()];
            for position in self.columns[&unknown].rows.clone() {
                let Some(row) = self.remove(position) else { continue };
                let factor = row.polynomial.coefficient(&unknown);
                sides[side(&factor)].push((factor.abs().reciprocal(), row));
            }
            for (above, below) in sides[0].iter().flat_map(|above| sides[1].iter().map(move |below| (above, below))) {
                let polynomial = above.1.polynomial.scaled(&above.0).plus(&below.0, &below.1.polynomial);
                let relation = above.1.relation.max(below.1.relation);
                budget.spend(
                    2 + polynomial.terms().iter().map(|term| term.1.bits().div_ceil(64).pow(2)).sum::<u64>() / 8,
                );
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
                sum.contradiction().map_or(Ok(()), Err)?;
                self.add(integers::tighten(graph, sum));
            }
        }
        Ok(equation.map_or(Outcome::Consistent, Outcome::Equation))
    }
}

/// Inequalities that are known.
pub(super) struct System {
    known: Elimination,
    contradiction: Option<Why>,
    /// The rows that questions have gone over, and the simplex that answers them once those are many.
    asked: usize,
    linear: Option<Linear>,
}

impl System {
    pub(super) fn new(rows: Vec<Comparison>) -> System {
        let (mut known, contradiction) = (Elimination::default(), rows.iter().find_map(Comparison::contradiction));
        rows.into_iter().filter(|row| row.polynomial.as_constant().is_none()).for_each(|row| known.add(row));
        System { known, contradiction, asked: 0, linear: None }
    }

    /// A contradiction or an equation, if the rows have one.
    pub(super) fn solve(&self, graph: &Graph) -> Outcome {
        let solved = self.contradiction.clone().map_or_else(|| self.known.clone().solve(graph, true), Err);
        solved.unwrap_or_else(Outcome::Contradiction)
    }

    /// Whether there is any hope of refuting that a polynomial is not negative: each unknown must be cancelled.
    pub(super) fn may_refute(&self, polynomial: &Poly) -> bool {
        let opposed = |(unknown, factor): &(Monomial<Id>, Rational)| {
            self.known.columns.get(unknown).is_some_and(|column| column.signs[1 - side(factor)] > 0)
        };
        polynomial.variable_terms().iter().all(opposed)
    }

    /// A contradiction from one more inequality.
    pub(super) fn refute(&mut self, graph: &Graph, extra: Comparison) -> Option<Why> {
        if extra.polynomial.as_constant().is_some() || !self.may_refute(&extra.polynomial) {
            return extra.contradiction();
        }
        self.asked += self.known.live;
        if self.asked <= ROWS_ASKED || self.known.live <= FEW_ROWS {
            let mut rows = self.known.clone();
            rows.add(extra);
            return rows.solve(graph, false).err();
        }
        if self.linear.is_none() {
            self.linear = self.known.linear().ok();
        }
        let linear = self.linear.as_mut()?;
        let (constraint, mark) = (linear.add(extra), linear.mark());
        let conflict = linear.assert(constraint).and_then(|()| linear.check(&graph.env.budget)).err();
        linear.retract(mark);
        conflict.map(|conflict| linear.why(&conflict))
    }
}
