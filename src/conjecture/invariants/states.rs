//! Runs a program on values that meet its hypotheses, and keeps the state at each turn.

use rustc_hash::FxHashSet;

use super::Program;
use crate::conjecture::Lab;
use crate::conjecture::samples::Theme;
use crate::conjecture::testing::{Sample, Tester};
use crate::conjecture::usage::Usage;
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The runs that are tried, the turns that are followed in each, and the states that are enough.
const RUNS: usize = 480;
const TURNS: usize = 12;
const STATES: usize = 420;

/// A run is followed this far for the state in which it ends.
const LAST_TURN: usize = 90;
/// Those that are enough for a loop inside another, whose invariant is sought many times.
const INNER_STATES: usize = 160;
const SPREAD: usize = 7;
/// The runs in which each theme has its turn.
const THEMED: usize = 4 * PLAIN_THEMES.len();
/// The largest number and the longest list that a sample is stretched to. Small values satisfy too many equations.
const LARGEST: i64 = 19;
const LONGEST: usize = 8;
/// Now and then the numbers have several digits, for the loops that take them apart.
const SEVERAL_DIGITS: i64 = 700;

/// Values from a narrow range meet often, and those of the program's own constants take its rarer paths.
const PLAIN_THEMES: [Theme; 7] = [
    Theme::Naturals,
    Theme::Integers,
    Theme::Bits,
    Theme::Naturals,
    Theme::Constants,
    Theme::Integers,
    Theme::Booleans,
];

/// The states of a program, each with the values of the goal's variables.
pub struct States<'a> {
    pub tester: Tester<'a>,
    pub all: Vec<Sample>,
    /// Whether each is the first of its run.
    pub first: Vec<bool>,
}

impl<'a> States<'a> {
    /// The states from random inputs, or for a loop inside another, from the `outer` one's states.
    pub fn of(lab: &'a Lab, program: &Program, outer: &[Sample]) -> States<'a> {
        // Values that meet a comparison of sums or counts are few and much alike, and what holds without it holds with it.
        let is_count = |part: Term| part.head().is_some_and(|f| lab.world.recursion(f).is_some() && f != sym!("LEN"));
        let is_comparison = |each: Term| {
            matches!(each.head(), Some(sym::LESS | sym::EQUAL)) && each.subterms().into_iter().any(is_count)
        };
        let given = Vec::from_iter(
            program
                .given
                .iter()
                .copied()
                .filter(|&each| !outer.is_empty() || !is_comparison(each) && !is_comparison(each.negate())),
        );
        let states = States::under(lab, program, &given, outer);
        // Chance seldom meets an equation either.
        let is_equation =
            |each: &Term| each.head() == Some(sym::EQUAL) && each.args().iter().all(|side| side.head().is_some());
        let others = Vec::from_iter(given.iter().copied().filter(|each| !is_equation(each)));
        let is_enough = states.all.len() >= INNER_STATES || others.len() == given.len();
        if is_enough { states } else { States::under(lab, program, &others, outer) }
    }

    fn under(lab: &'a Lab, program: &Program, given: &[Term], outer: &[Sample]) -> States<'a> {
        let formula = program.lemma(&[]).substitute(&program.start);
        let mut states = States { tester: Tester::new(lab, formula), all: Vec::new(), first: Vec::new() };
        let (variables, mut seen) = (states.tester.variables(formula), FxHashSet::default());
        // The runs of the outer loop follow one another, and a few turns of each tell more than all the turns of a few.
        for state in (0..SPREAD).flat_map(|first| outer.iter().skip(first).step_by(SPREAD)) {
            let inputs = variables.iter().map(|variable| state.iter().find(|entry| entry.0 == variable.0).cloned());
            let Some(sample) = inputs.collect::<Option<Sample>>().filter(|_| states.all.len() < INNER_STATES) else {
                break;
            };
            if given.iter().all(|&each| states.tester.holds(each, &sample) == Some(true)) && seen.insert(sample.clone())
            {
                states.run(program, sample);
            }
        }
        let runs = if states.all.len() < INNER_STATES / 2 { RUNS } else { 0 };
        for number in (0..runs).take_while(|_| !lab.budget.exhausted()) {
            if states.all.len() >= STATES && number >= THEMED {
                break;
            }
            // Odd values show what the types are, and plain ones show the rest.
            let is_plain = number % 4 != 0;
            states.tester.sampler.wild = !is_plain;
            states.tester.sampler.only = is_plain.then_some(PLAIN_THEMES[number / 4 % PLAIN_THEMES.len()]);
            let Some(mut sample) = states.tester.sample(number, &variables, given) else { continue };
            if number % 4 > 1 {
                states.stretch(&mut sample, &variables, given, if number % 12 == 3 { SEVERAL_DIGITS } else { LARGEST });
            }
            // Each term must have a value in every state, so inputs that are too large for that are of no use.
            if seen.insert(sample.clone()) && (number % 4 < 2 || states.tester.holds(formula, &sample).is_some()) {
                states.run(program, sample);
            }
        }
        states
    }

    /// Makes values larger, where the hypotheses allow.
    fn stretch(&mut self, sample: &mut Sample, variables: &[(Symbol, Usage)], given: &[Term], largest: i64) {
        self.tester.sampler.longest = LONGEST;
        for at in (0..2 * variables.len()).map(|turn| turn % variables.len()) {
            let sampler = &mut self.tester.sampler;
            let value = if sample[at].1.is_integer() && sampler.theme != Theme::Bits {
                Value::Int(sampler.rng.i64(0..=largest))
            } else {
                sampler.value(variables[at].1)
            };
            let old = std::mem::replace(&mut sample[at].1, value);
            if !given.iter().all(|&hypothesis| self.tester.holds(hypothesis, sample) == Some(true)) {
                sample[at].1 = old;
            }
        }
    }

    fn run(&mut self, program: &Program, inputs: Sample) -> Option<()> {
        let (mut state, mut changes) = (inputs.clone(), &program.start);
        for turn in 0..LAST_TURN {
            let values = changes.iter().map(|&(name, term)| Some((name, self.tester.value(term, &state)?)));
            state = values.chain(inputs.iter().cloned().map(Some)).collect::<Option<_>>()?;
            let is_taken = |tests: &[(Term, bool)]| {
                tests.iter().all(|&(test, truth)| self.tester.holds(test, &state) == Some(truth))
            };
            let next = program.paths.iter().find(|path| is_taken(&path.tests)).and_then(|path| path.next.as_ref());
            if turn < TURNS || next.is_none() {
                self.all.push(state.clone());
                self.first.push(turn == 0);
            }
            changes = next?;
        }
        None
    }

    /// The value of a term in each state, if it has one in all.
    pub fn values(&self, term: Term) -> Option<Vec<Value>> {
        self.tester.lab.budget.spend(self.all.len() as u64 / 8);
        self.all.iter().map(|state| self.tester.value(term, state)).collect()
    }

    /// Whether a term is true in each state.
    pub fn truths(&self, term: Term) -> Option<Vec<bool>> {
        Some(self.values(term)?.iter().map(|value| !value.is_nil()).collect())
    }

    /// Whether no state refutes a term. The latest come first, as they are the furthest from the start.
    pub fn support(&self, term: Term) -> bool {
        self.all.iter().rev().all(|state| self.tester.holds(term, state) != Some(false))
    }
}
