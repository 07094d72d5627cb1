//! Guesses that hold in only some of a program's states, and the conditions that pick those out.

use super::candidates::{Guesser, pairs, plus};
use super::numbers::Bound;
use crate::conjecture::distinct;
use crate::term::Term;
use crate::value::sym;

/// The most conditions under which one formula is guessed, and the most such guesses in all.
const CONDITIONS_EACH: usize = 3;
const MOST_CONDITIONAL: usize = 24;
/// The fewest states in which a condition must hold.
const FEWEST_CASES: usize = 5;

/// The most values of a variable that says which mode a program is in, and the most guesses about its modes.
const MOST_MODES: usize = 6;
const MOST_IN_MODES: usize = 80;
/// The fewest states of a mode from which its equations and bounds are guessed.
const FEWEST_IN_A_MODE: usize = 16;

impl Guesser<'_> {
    /// The states in which a condition holds.
    fn rows(&self, condition: Term) -> Vec<usize> {
        let truths = self.states.truths(condition).unwrap_or_default();
        (0..truths.len()).filter(|&row| truths[row]).collect()
    }

    /// For each variable that is only ever given a few values, the tests for those.
    pub(super) fn modes(&self) -> Vec<Vec<Term>> {
        let of = |variable: Term| {
            let mut values = self.states.values(variable).filter(|_| !self.lists.contains(&variable))?;
            values.sort_by(crate::value::Value::lexorder);
            values.dedup();
            let tests = values.iter().map(|value| Term::equal(variable, Term::quote(value.clone())));
            (2..=MOST_MODES).contains(&values.len()).then(|| tests.collect())
        };
        self.program.variables().into_iter().map(Term::var).filter_map(of).collect()
    }

    /// Which modes a program has, and the equations, bounds and types that hold only in one. Whether a variable is
    /// yet what is wanted counts as a mode, and so does whether a list has begun.
    pub(super) fn in_modes(&self, always: &[Bound]) -> Vec<Term> {
        let modes = self.modes();
        let either =
            |tests: &Vec<Term>| tests.iter().rev().fold(Term::nil(), |rest, &test| Term::branch(test, Term::t(), rest));
        let mut found = Vec::from_iter(modes.iter().map(either));
        let parts = Term::list(&Vec::from_iter(self.program.changes().iter().map(|change| change.1))).subterms();
        for &sum in parts.iter().filter(|part| part.head() == Some(sym::PLUS)) {
            for &field in sum.args().iter().filter(|arg| matches!(arg.head(), Some(sym::CAR | sym::CDR))) {
                let Some(list) = field.variables().pop().map(Term::var).filter(|_| field.size() > 2) else { continue };
                let begun = Term::app(sym::CONSP, &[list]);
                found.extend(
                    self.types(field, &self.rows(begun)).into_iter().map(|typing| Term::implies(&[begun], typing)),
                );
            }
        }
        let is_choice =
            |goal: &&Term| goal.head() == Some(sym::EQUAL) && goal.args().iter().all(|side| side.as_var().is_some());
        let choices = self.goals.iter().filter(is_choice).flat_map(|&goal| [goal, goal.negate()]);
        let mut bounded = Vec::new();
        for condition in modes.into_iter().flatten().chain(choices) {
            let rows = Some(self.rows(condition)).filter(|rows| rows.len() >= FEWEST_IN_A_MODE);
            let Some(rows) = rows else { continue };
            let is_own = |term: Term| condition.args().first() == Some(&term) && condition.args()[1].is_ground();
            let mut equations = self.equations(&rows, false);
            equations.retain(|&each| {
                !self.states.support(each) && !each.args().iter().all(|&side| is_own(side) || side.is_ground())
            });
            let mut bounds = self.bounds(&rows);
            let is_margin = |term: Term| crate::rewrite::is_arithmetic(term) && term.size() > 8;
            bounds.retain(|bound| !always.contains(bound) && !is_own(bound.low) && !is_own(bound.high));
            bounds.retain(|bound| {
                let is_variable = |term: Term| term.as_var().is_some() || term.is_ground();
                [(bound.low, bound.high), (bound.high, bound.low)]
                    .iter()
                    .any(|&(one, other)| is_variable(one) && (is_variable(other) || is_margin(other)))
            });
            let in_mode =
                |claim: Term| Some(Term::implies(&[condition], claim)).filter(|&each| self.states.support(each));
            found.extend(equations.into_iter().filter_map(in_mode));
            bounded.extend(bounds.into_iter().map(Bound::formula).filter_map(in_mode));
        }
        found.extend(bounded);
        found.truncate(MOST_IN_MODES);
        found
    }

    /// That each cell which the goal reads is still as it was at the start.
    fn frames(&self) -> Vec<Term> {
        let parts = Term::list(&self.goals).subterms();
        let indices = parts.iter().filter(|part| part.head() == Some(sym!("NTH"))).map(|part| part.args()[0]);
        let arrays = self.program.start.iter().filter(|entry| self.lists.contains(&Term::var(entry.0)));
        let frames = indices.filter(|&index| !self.is_state(index)).flat_map(|index| {
            let cell = move |list: Term| Term::app(sym!("NTH"), &[index, list]);
            arrays.clone().map(move |&(name, first)| Term::equal(cell(Term::var(name)), cell(first)))
        });
        distinct(frames)
    }

    /// The conditions that tell a loop's phases apart, each with the states in which it holds.
    fn conditions(&self) -> Vec<(Term, Vec<bool>)> {
        let orders = pairs(&self.counters).filter(|&(&one, &other)| self.is_state(one) != self.is_state(other));
        let orders = orders.flat_map(|(&one, &other)| [Term::less(one, other), Term::less(plus(1, one), other)]);
        let starts = self.program.start.iter().filter(|entry| self.counters.contains(&Term::var(entry.0)));
        let starts = starts.map(|&(name, first)| Term::equal(Term::var(name), first));
        let all = distinct(orders.chain(self.tests.iter().copied().filter(|&test| self.is_state(test))).chain(starts));
        let both = all.into_iter().flat_map(|test| [test, test.negate()]);
        both.filter_map(|test| Some((test, self.states.truths(test)?))).collect()
    }

    /// Formulas that held only in some states, each under the weakest conditions that pick out such states.
    pub(super) fn in_phases(&self, always: &[Bound]) -> Vec<Term> {
        let is_tested = |term: Term| self.tests.iter().any(|test| test.args().contains(&term));
        let turned = self.bounds(&Vec::from_iter((0..self.states.all.len()).filter(|&row| !self.states.first[row])));
        let turned =
            turned.into_iter().filter(|bound| !always.contains(bound) && is_tested(bound.low) && is_tested(bound.high));
        let bounds = Vec::from_iter(turned.map(Bound::formula));
        let (conditions, frames) = (self.conditions(), self.frames());
        let sides = pairs(&self.counters)
            .filter(|&(&one, &other)| self.is_state(one) && (one < other || !self.is_state(other)));
        let equal = sides.map(|(&one, &other)| Term::equal(one, other));
        let mut found = Vec::new();
        for formula in distinct([&self.goals[..], &frames, &bounds].concat().into_iter().chain(equal)) {
            let Some(truths) = self.states.truths(formula).filter(|truths| truths.contains(&false)) else { continue };
            let implies = |one: &[bool], other: &[bool]| one.iter().zip(other).all(|(&one, &other)| !one || other);
            let count = |cases: &[bool]| cases.iter().filter(|&&case| case).count();
            let mut options: Vec<(Term, Vec<bool>)> = conditions.clone();
            // A cell is untouched between two counters.
            for (one, other) in pairs(&conditions).filter(|(one, other)| frames.contains(&formula) && one.0 < other.0) {
                options.push((
                    Term::and(&[one.0, other.0]),
                    one.1.iter().zip(&other.1).map(|(&one, &other)| one && other).collect(),
                ));
            }
            self.states.tester.lab.budget.spend((options.len() * truths.len() / 200) as u64);
            options.retain(|option| {
                option.0 != formula && count(&option.1) >= FEWEST_CASES && implies(&option.1, &truths)
            });
            // That the index in question has been passed is the likeliest reason, though chance makes others look weaker.
            let is_passing = |test: Term| {
                test.variables().iter().any(|name| self.program.named.iter().any(|entry| entry.0 == *name))
            };
            options.sort_by_key(|option| {
                (option.0.head() == Some(sym::IF), !is_passing(option.0), std::cmp::Reverse(count(&option.1)))
            });
            let mut chosen: Vec<(Term, Vec<bool>)> = Vec::new();
            for option in options {
                let is_new =
                    chosen.len() < CONDITIONS_EACH && !chosen.iter().any(|weaker| implies(&option.1, &weaker.1));
                chosen.extend(is_new.then_some(option));
            }
            found.extend(chosen.into_iter().map(|option| Term::app(sym::IMPLIES, &[option.0, formula])));
        }
        found.truncate(MOST_CONDITIONAL);
        found
    }
}
