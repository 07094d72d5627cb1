//! States that a program does not reach, made by changing those that it does.
//!
//! One in which an obligation is false shows which guess the proof will need: a guess that is false there too. If there
//! is none, the obligation cannot be met, and no proof need be tried.

use rustc_hash::FxHashMap;

use super::Program;
use super::states::States;
use crate::conjecture::testing::Tester;
use crate::conjecture::{Lab, Sample};
use crate::term::Term;
use crate::value::Value;

/// The changed states that are made, for each that was reached.
const CHANGES: usize = 2;

/// Changed states that still meet the program's hypotheses.
#[derive(Default)]
pub struct Strays {
    /// Those that take each path.
    by_path: Vec<Vec<Sample>>,
    /// The truth of a guess in a state of a path, once it has been asked.
    known: FxHashMap<(Term, usize, usize), bool>,
}

/// A value near another, or else the one that its variable has in some other state.
fn changed(rng: &mut fastrand::Rng, value: &Value, other: &Value) -> Value {
    if value.is_number() && rng.bool() {
        return value.add(&Value::Int([-2, -1, -1, 1, 1, 2][rng.usize(..6)]));
    }
    let mut items = Vec::from_iter(value.iter().cloned());
    if items.is_empty() || !value.is_true_list() || rng.usize(..3) == 0 {
        return other.clone();
    }
    let (at, new) = (
        rng.usize(..items.len()),
        rng.choice(Vec::from_iter(other.iter().chain(value.iter()))).cloned().unwrap_or_default(),
    );
    match rng.usize(..4) {
        0 => _ = items.remove(at),
        1 => items.insert(at, new),
        _ => items[at] = changed(rng, &items[at], &new),
    }
    Value::list(items)
}

impl Strays {
    pub(super) fn of(program: &Program, states: &mut States) -> Strays {
        let mut by_path = vec![Vec::new(); program.paths.len()];
        let (all, tester) = (&states.all, &mut states.tester);
        for turn in 0..CHANGES * all.len() {
            let rng = &mut tester.sampler.rng;
            let mut state = all[rng.usize(..all.len())].clone();
            for _ in 0..=turn % 3 / 2 {
                let (at, other) = (rng.usize(..state.len()), rng.usize(..all.len()));
                let tags = Value::list(tester.sampler.constants.iter().cloned());
                let is_tagged = turn % 5 == 0 && state[at].1.is_cons();
                state[at].1 = changed(rng, &state[at].1, if is_tagged { &tags } else { &all[other][at].1 });
            }
            let is_taken =
                |tests: &[(Term, bool)]| tests.iter().all(|&(test, truth)| tester.holds(test, &state) == Some(truth));
            if program.given.iter().all(|&each| tester.holds(each, &state) == Some(true))
                && let Some(path) = program.paths.iter().position(|path| is_taken(&path.tests))
            {
                by_path[path].push(state);
            }
        }
        Strays { by_path, known: FxHashMap::default() }
    }

    /// The positions of guesses that rule out each state of a path in which a claim is false: those that are `chosen`
    /// already, and then the first of the `others` that will do. There are none if some state satisfies them all.
    pub fn needed(
        &mut self,
        lab: &Lab,
        (path, claim): (usize, Term),
        guesses: &[Term],
        mut chosen: Vec<usize>,
        others: &[usize],
    ) -> Option<Vec<usize>> {
        let tester = Tester::new(lab, Term::nil());
        for (number, state) in self.by_path.get(path).into_iter().flatten().enumerate() {
            let mut is_false = |&at: &usize| {
                !*self
                    .known
                    .entry((guesses[at], path, number))
                    .or_insert_with(|| tester.holds(guesses[at], state) != Some(false))
            };
            if !chosen.iter().any(&mut is_false) && tester.holds(claim, state) == Some(false) {
                chosen.push(others.iter().copied().find(is_false)?);
            }
        }
        Some(chosen)
    }
}
