//! Guesses that hold in only some of a program's states, and the conditions that pick those out.

use super::candidates::{Guesser, distinct, less, pairs, plus};
use crate::term::Term;
use crate::value::sym;

/// The most conditions under which one formula is guessed, and the most such guesses in all.
const CONDITIONS_EACH: usize = 3;
const MOST_CONDITIONAL: usize = 24;
/// The fewest states in which a condition must hold.
const FEWEST_CASES: usize = 5;

impl Guesser<'_> {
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
        let orders = orders.flat_map(|(&one, &other)| [less(one, other), less(plus(1, one), other)]);
        let starts = self.program.start.iter().filter(|entry| self.counters.contains(&Term::var(entry.0)));
        let starts = starts.map(|&(name, first)| Term::equal(Term::var(name), first));
        let all = distinct(orders.chain(self.tests.iter().copied().filter(|&test| self.is_state(test))).chain(starts));
        let both = all.into_iter().flat_map(|test| [test, test.negate()]);
        both.filter_map(|test| Some((test, self.states.truths(test)?))).collect()
    }

    /// Formulas that held only in some states, each under the weakest conditions that pick out such states.
    pub(super) fn conditional(&self, bounds: Vec<Term>) -> Vec<Term> {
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
            options.sort_by_key(|option| (option.0.head() == Some(sym::IF), std::cmp::Reverse(count(&option.1))));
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
