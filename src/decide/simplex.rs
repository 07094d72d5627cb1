//! An incremental simplex over the rationals, in the manner of Dutertre and de Moura.
//!
//! Each linear form has a variable, and a constraint is a bound on a variable. Bounds can be taken back at no cost,
//! since the values need no undoing. A conflict is a Farkas certificate.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::row::Row;
use crate::kernel::Rational;
use crate::rewrite::Budget;

/// The pivots of one check after which Bland's rule takes over. It is slower, but cannot go round in circles.
const FREE_PIVOTS: usize = 200;

/// The coefficients that are worked out for one step of the budget.
const ENTRIES_A_STEP: u64 = 4;

/// The position of a variable.
pub type Variable = usize;

/// Bounds with positive multipliers, whose sum is a false comparison of numbers. Each is named by its reason.
pub type Farkas = Vec<(Rational, usize)>;

/// A number and a multiple of an infinitesimal, by which a strict bound becomes a loose one.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity(pub Rational, pub Rational);

impl Quantity {
    const ZERO: Quantity = Quantity(Rational::ZERO, Rational::ZERO);

    fn plus(&self, factor: &Rational, other: &Quantity) -> Quantity {
        let add = |own: &Rational, more: &Rational| if more.is_zero() { own.clone() } else { own + &(factor * more) };
        Quantity(add(&self.0, &other.0), add(&self.1, &other.1))
    }

    /// Whether it lies beyond a bound on this side.
    fn exceeds(&self, bound: &Quantity, side: Side) -> bool {
        let difference = self.plus(&Rational::MINUS_ONE, bound);
        difference.0.sign().then(difference.1.sign())
            == if side == Side::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

/// Which way a bound limits its variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// From below.
    Lower,
    /// From above.
    Upper,
}

impl Side {
    fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }
}

type Bound = Option<(Quantity, usize)>;

struct State {
    value: Quantity,
    bounds: [Bound; 2],
    /// If it is basic, what it equals.
    row: Option<Row>,
    /// If it is not, the basic variables whose rows have it.
    column: FxHashSet<Variable>,
}

/// A tableau, with values that meet its rows.
#[derive(Default)]
pub struct Simplex {
    variables: Vec<State>,
    /// The basic variables that may be out of bounds.
    suspects: BinaryHeap<Reverse<Variable>>,
    /// The bounds that have been displaced, oldest first.
    trail: Vec<(Variable, Side, Bound)>,
}

impl Simplex {
    /// A new variable that may be anything.
    pub fn unknown(&mut self) -> Variable {
        self.variables.push(State {
            value: Quantity::ZERO,
            bounds: [None, None],
            row: None,
            column: FxHashSet::default(),
        });
        self.variables.len() - 1
    }

    /// A new variable that equals a sum of multiples of others.
    pub fn form(&mut self, terms: &[(Variable, Rational)]) -> Variable {
        let (basic, mut row) = (self.unknown(), Row::new(terms));
        let value =
            terms.iter().fold(Quantity::ZERO, |all, (variable, factor)| all.plus(factor, self.value(*variable)));
        for (variable, _) in terms {
            row = if let Some(own) = &self.variables[*variable].row { row.substituted(*variable, own) } else { row };
        }
        row.signs().for_each(|(variable, _)| _ = self.variables[variable].column.insert(basic));
        (self.variables[basic].row, self.variables[basic].value) = (Some(row), value);
        basic
    }

    /// The value of a variable. After a check that found no conflict, the values meet all bounds.
    pub fn value(&self, variable: Variable) -> &Quantity {
        &self.variables[variable].value
    }

    /// The point to which `retract` goes back.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bounds since a mark.
    pub fn retract(&mut self, mark: usize) {
        for (variable, side, bound) in self.trail.drain(mark..).rev() {
            self.variables[variable].bounds[side as usize] = bound;
        }
    }

    /// Bounds a variable. Only a conflict with its own other bound is found at once.
    pub fn bound(&mut self, variable: Variable, side: Side, limit: Quantity, reason: usize) -> Result<(), Farkas> {
        let state = &mut self.variables[variable];
        if state.bounds[side as usize].as_ref().is_some_and(|known| !known.0.exceeds(&limit, side)) {
            return Ok(());
        }
        if let Some(other) =
            state.bounds[side.opposite() as usize].as_ref().filter(|other| other.0.exceeds(&limit, side))
        {
            return Err(vec![(Rational::ONE, reason), (Rational::ONE, other.1)]);
        }
        self.trail.push((variable, side, state.bounds[side as usize].replace((limit.clone(), reason))));
        if state.row.is_some() {
            self.suspects.push(Reverse(variable));
        } else if state.value.exceeds(&limit, side) {
            let change = limit.plus(&Rational::MINUS_ONE, &state.value);
            self.shift(variable, &change);
        }
        Ok(())
    }

    /// Finds values within all bounds, or a conflict. Returns false if the steps ran out first.
    pub fn check(&mut self, budget: &Budget) -> Result<bool, Farkas> {
        let mut pivots = 0;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            let state = &self.variables[basic];
            let broken = [Side::Lower, Side::Upper].into_iter().find_map(|side| {
                Some((side, state.bounds[side as usize].as_ref().filter(|bound| state.value.exceeds(&bound.0, side))?))
            });
            let Some((row, (side, (limit, reason)))) = state.row.as_ref().zip(broken) else {
                self.suspects.pop();
                continue;
            };
            if budget.exhausted() {
                return Ok(false);
            }
            // The bound, if it is tight, that keeps a variable of the row from moving the basic one towards its own.
            let blocking = |(variable, is_positive): (Variable, bool)| {
                let (other, way) = (&self.variables[variable], if is_positive { side.opposite() } else { side });
                other.bounds[way as usize].as_ref().filter(|bound| bound.0 == other.value).map(|bound| bound.1)
            };
            let cost =
                |entry: &(Variable, bool)| if pivots < FREE_PIVOTS { self.variables[entry.0].column.len() } else { 0 };
            let Some((entering, _)) = row.signs().filter(|&entry| blocking(entry).is_none()).min_by_key(cost) else {
                let others = row.signs().filter_map(|entry| Some((row.coefficient(entry.0).abs(), blocking(entry)?)));
                return Err(others.chain([(Rational::ONE, *reason)]).collect());
            };
            let shortfall = limit.plus(&Rational::MINUS_ONE, &state.value);
            let change = Quantity::ZERO.plus(&row.coefficient(entering).reciprocal(), &shortfall);
            self.shift(entering, &change);
            budget.spend(1 + self.pivot(basic, entering) / ENTRIES_A_STEP);
            pivots += 1;
        }
        Ok(true)
    }

    /// Changes the value of a variable that is not basic.
    fn shift(&mut self, variable: Variable, change: &Quantity) {
        let column = std::mem::take(&mut self.variables[variable].column);
        for &basic in &column {
            let state = &mut self.variables[basic];
            if let Some(row) = &state.row {
                state.value = state.value.plus(&row.coefficient(variable), change);
                self.suspects.extend(state.bounds.iter().any(Option::is_some).then_some(Reverse(basic)));
            }
        }
        let state = &mut self.variables[variable];
        (state.value, state.column) = (state.value.plus(&Rational::ONE, change), column);
    }

    /// Solves a basic variable's row for another, and puts that in all other rows. Returns a measure of the work.
    fn pivot(&mut self, leaving: Variable, entering: Variable) -> u64 {
        let Some(row) = self.variables[leaving].row.take() else { return 0 };
        row.signs().for_each(|(variable, _)| _ = self.variables[variable].column.remove(&leaving));
        let (solved, mut work) = (row.solved_for(entering, leaving), 0);
        for basic in std::mem::take(&mut self.variables[entering].column).into_iter().chain([entering]) {
            let new = self.variables[basic]
                .row
                .as_ref()
                .map_or_else(|| solved.clone(), |old| old.substituted(entering, &solved));
            for (variable, _) in solved.signs() {
                let column = &mut self.variables[variable].column;
                _ = if new.has(variable) { column.insert(basic) } else { column.remove(&basic) };
            }
            work += new.weight();
            self.variables[basic].row = Some(new);
        }
        self.suspects.push(Reverse(entering));
        work
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    type Terms = Vec<(Variable, Rational)>;

    /// Every answer carries its own evidence: values that meet the bounds, or multipliers that sum to a falsehood.
    #[test]
    fn each_answer_on_random_systems_is_borne_out_as_bounds_come_and_go() {
        let (mut rng, mut conflicts) = (Rng::with_seed(1), 0);
        for _ in 0..300 {
            let (mut simplex, budget) = (Simplex::default(), Budget::new(u64::MAX / 4, None));
            let unknowns: Vec<Variable> = (0..rng.usize(2..6)).map(|_| simplex.unknown()).collect();
            // Each constraint says that a sum less a number is not negative, or is positive.
            let mut stated: Vec<(Terms, Quantity)> = Vec::new();
            for _ in 0..14 {
                let mut terms: Terms = unknowns.iter().map(|&each| (each, rng.i64(-3..=3).into())).collect();
                terms.retain(|entry| !entry.1.is_zero());
                let limit = Quantity(rng.i64(-5..=5).into(), rng.i64(0..=1).into());
                let (form, mark) = (simplex.form(&terms), simplex.mark());
                stated.push((terms, limit.clone()));
                match simplex.bound(form, Side::Lower, limit, stated.len() - 1).and_then(|()| simplex.check(&budget)) {
                    Ok(finished) => {
                        let value =
                            |row: &Terms| row.iter().fold(Quantity::ZERO, |all, e| all.plus(&e.1, simplex.value(e.0)));
                        assert!(finished && stated.iter().all(|(row, limit)| !value(row).exceeds(limit, Side::Lower)));
                    }
                    Err(farkas) => {
                        assert!(farkas.iter().all(|part| part.0.sign().is_gt()));
                        let total = |unknown: &Variable| {
                            let parts = farkas
                                .iter()
                                .flat_map(|part| stated[part.1].0.iter().map(|term| (term.0, &term.1 * &part.0)));
                            parts.filter(|part| part.0 == *unknown).fold(Rational::ZERO, |all, part| &all + &part.1)
                        };
                        let limit =
                            farkas.iter().fold(Quantity::ZERO, |all, part| all.plus(&part.0, &stated[part.1].1));
                        assert!(
                            unknowns.iter().all(|unknown| total(unknown).is_zero())
                                && Quantity::ZERO.exceeds(&limit, Side::Lower)
                        );
                        simplex.retract(mark);
                        stated.pop();
                        conflicts += 1;
                    }
                }
            }
        }
        assert!(conflicts > 500, "only {conflicts} conflicts");
    }
}
