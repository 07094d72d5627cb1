//! Tests formulas on values that satisfy their hypotheses.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::recognizers::Grammar;
use super::samples::{Sampler, THEMES, Theme};
use super::usage::{Usage, Usages, constants, nodes, reached};
use super::{Lab, narrowing};
use crate::eval::{self, Body, EvalError, Limits};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// Values for variables.
pub type Sample = Vec<(Symbol, Value)>;

/// What testing says of a conjecture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// It is false.
    Refuted,
    /// It held on many samples.
    Supported,
    /// Too few samples satisfied its hypotheses and gave it a value.
    Lacking,
}

/// The samples that support a conjecture, the fewest that will do, and the most that are drawn to find them.
const WANTED: usize = 60;
const FEWEST: usize = 12;
const DRAWN: usize = 140;
/// The samples that are drawn after those, from very few values.
const CROWDED: usize = 20;
/// The samples that are built to make a conclusion false.
const DIRECTED: usize = 8;
/// The steps for testing a conjecture again, by chance and by narrowing, once it has proved not to be easy.
const SUSPECT_STEPS: u64 = 4_000;
const NARROWING_STEPS: u64 = 8_000;
/// The variables that are given odd values in turn, and how many values each gets.
const MOST_CORNERS: usize = 6;
const CORNER_VALUES: usize = 3;
/// The times that a sample is mended to satisfy the hypotheses.
const REPAIRS: usize = 8;
/// A term larger than this is not walked as a tree.
const LARGEST_WALK: usize = 100;

/// Evaluates terms on samples.
pub struct Tester<'a> {
    /// What all goals share.
    pub lab: &'a Lab,
    /// The source of values.
    pub sampler: Sampler,
    /// The steps that one call may take.
    pub steps: u64,
    usages: Usages,
    grammar: Grammar,
    /// Whether the formula looks keys up in alists, so that more samples should bind some.
    looks_up: bool,
    /// Samples that refuted earlier conjectures, and so are likely to refute their neighbours.
    telling: Vec<Sample>,
    /// Whether a witness that the formula reaches ignores an argument, so that it can refute but not support.
    has_poor_witness: bool,
    /// Whether a value has rested on a witness since this was last cleared.
    witnessed: Cell<bool>,
}

impl<'a> Tester<'a> {
    /// A tester for formulas like this one.
    pub fn new(lab: &'a Lab, formula: Term) -> Tester<'a> {
        let parts = reached(&lab.world, formula);
        let mut constants = constants(&parts);
        let small =
            constants.iter().filter_map(Value::as_i64).filter(|number| (2..300).contains(&number.unsigned_abs()));
        let beside: Vec<Value> = small.flat_map(|number| [-1, 1, 2].map(|step| Value::Int(number + step))).collect();
        constants.retain(|value| value.as_i64().map_or(!value.is_integer(), |number| number.unsigned_abs() < 300));
        constants.extend(beside);
        constants.sort_by(Value::lexorder);
        constants.dedup();
        let is_poor = |function: Symbol| {
            let witness = lab.world.definition(function).is_none().then(|| lab.model().get(function))??;
            let Body::Defined(body) = witness.body else { return None };
            Some(witness.formals.iter().any(|&formal| !body.contains(Term::var(formal))))
        };
        Tester {
            has_poor_witness: parts.iter().any(|part| part.head().and_then(is_poor) == Some(true)),
            witnessed: Cell::new(false),
            lab,
            sampler: Sampler::new(constants, nodes(&lab.world, &parts)),
            steps: 4_000,
            usages: Usages::default(),
            grammar: Grammar::default(),
            looks_up: parts.iter().any(|part| part.head() == Some(sym!("ASSOC-EQUAL"))),
            telling: Vec::new(),
        }
    }

    /// The value of a call, if it has one that is known and cheap.
    pub fn call(&self, function: Symbol, args: &[Value]) -> Option<Value> {
        match (function, args) {
            (sym::CAR, [list]) => Some(list.car().clone()),
            (sym::CDR, [list]) => Some(list.cdr().clone()),
            (sym::NOT, [value]) => Some(value.is_nil().into()),
            (sym::CONSP, [value]) => Some(value.is_cons().into()),
            (sym::EQUAL, [one, other]) => Some((one == other).into()),
            (sym::CONS, [car, cdr]) => Some(Value::cons(car.clone(), cdr.clone())),
            _ => {
                let limits = Limits::steps(self.steps);
                let mut result = eval::call(self.lab.world.definitions(), function, args, &limits);
                if matches!(result, Err(EvalError::Unknown(_))) && self.lab.rules.book().witnesses().next().is_some() {
                    self.witnessed.set(true);
                    result = eval::call(self.lab.model(), function, args, &limits);
                }
                let spent = result
                    .as_ref()
                    .map_or_else(|error| if error.is_exhausted() { self.steps } else { 50 }, |r| r.steps);
                self.lab.budget.spend(1 + spent / 24);
                result.ok().map(|result| result.value).filter(|value| value.bits() < 4096)
            }
        }
    }

    /// The value of a logical term on a sample.
    pub fn value(&self, term: Term, sample: &Sample) -> Option<Value> {
        self.walk(term, sample, &mut FxHashMap::default())
    }

    /// `known` has the values of the large terms met, which may be shared many times over.
    fn walk(&self, term: Term, sample: &Sample, known: &mut FxHashMap<Term, Value>) -> Option<Value> {
        let is_large = term.size() > LARGEST_WALK;
        if let Some(value) = is_large.then(|| known.get(&term)).flatten() {
            return Some(value.clone());
        }
        let value = match term.kind() {
            Kind::Var(name) => sample.iter().find(|entry| entry.0 == name).map(|entry| entry.1.clone()),
            Kind::Const(value) => Some(value.clone()),
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                let arm = if self.walk(test, sample, known)?.is_nil() { otherwise } else { then };
                self.walk(arm, sample, known)
            }
            Kind::App(function, args) => {
                let args: Option<SmallVec<[Value; 4]>> =
                    args.iter().map(|&arg| self.walk(arg, sample, known)).collect();
                self.call(function, &args?)
            }
            Kind::Let(..) => self.walk(term.logical(), sample, known),
        }?;
        if is_large {
            self.lab.budget.spend(4);
            known.insert(term, value.clone());
        }
        Some(value)
    }

    /// Whether a term is true on a sample.
    pub fn holds(&self, term: Term, sample: &Sample) -> Option<bool> {
        self.value(term, sample).map(|value| !value.is_nil())
    }

    /// The variables of a formula, each with how the formula uses it.
    pub fn variables(&mut self, formula: Term) -> Vec<(Symbol, Usage)> {
        let usage = |name: Symbol| (name, self.usages.of(self.lab.model(), formula, Term::var(name)));
        formula.variables().into_iter().map(usage).collect()
    }

    /// How a function uses one of its arguments.
    pub fn usage_of(&mut self, function: Symbol, position: usize) -> Usage {
        self.usages.of_formal(self.lab.model(), function, position)
    }

    /// The sample with this number, mended until it satisfies the hypotheses.
    pub fn sample(&mut self, number: usize, variables: &[(Symbol, Usage)], hypotheses: &[Term]) -> Option<Sample> {
        let theme = match THEMES[number % THEMES.len()] {
            Theme::Rows | Theme::Integers if self.looks_up && !(number / THEMES.len()).is_multiple_of(3) => {
                Theme::Bindings
            }
            theme => theme,
        };
        self.sampler.theme = self.sampler.only.unwrap_or(theme);
        self.sampler.longest = [2, 3, 4, 3, 5, 4, 2][number / THEMES.len() % 7];

        let mut sample: Sample = variables.iter().map(|&(name, usage)| (name, self.sampler.value(usage))).collect();
        if self.sampler.crowded {
            self.borrow(variables, &mut sample);
        }
        // Every third sample gives one variable a value at an edge, each variable and edge in turn.
        if self.sampler.wild
            && number % 3 == 2
            && !variables.is_empty()
            && !variables[number / 3 % variables.len()].1.function
        {
            sample[number / 3 % variables.len()].1 = Sampler::edge(number / 3 / variables.len());
        }
        if self.sampler.wild && number % 4 == 1 {
            self.tighten(number / 4, hypotheses, &mut sample);
        }
        let (mut repairs, mut shown) = (0, 0);
        self.lab.budget.spend(1 + 2 * variables.len() as u64);
        while let Some(&hypothesis) = hypotheses.get(shown) {
            if self.holds(hypothesis, &sample)? {
                shown += 1;
                continue;
            }
            if repairs == REPAIRS + hypotheses.len() {
                return None;
            }
            if repairs % 4 == 3 && self.sampler.only.is_none() {
                self.sampler.theme = THEMES[self.sampler.rng.usize(..THEMES.len())];
            }
            // Every other try is left to chance, in case the definition says more than its grammar.
            let built = (repairs < hypotheses.len() || repairs % 2 == 0).then(|| self.built(hypothesis, hypotheses));
            let (name, value) = built.flatten().or_else(|| self.repair(hypothesis, variables, &sample))?;
            sample.iter_mut().find(|entry| entry.0 == name)?.1 = value;
            shown = hypotheses[..shown].iter().position(|earlier| earlier.contains(Term::var(name))).unwrap_or(shown);
            repairs += 1;
        }
        Some(sample)
    }

    /// Gives each variable that is only compared, now and then, a part of the value of another.
    fn borrow(&mut self, variables: &[(Symbol, Usage)], sample: &mut Sample) {
        for at in (0..variables.len()).filter(|&at| variables[at].1 == Usage::default()) {
            if self.sampler.chance(2) {
                continue;
            }
            let mut part = &sample[self.sampler.rng.usize(..variables.len())].1;
            while part.is_cons() && !part.car().is(sym::LAMBDA) && !self.sampler.chance(6) {
                part = if part.cdr().is_nil() || self.sampler.chance(2) { part.car() } else { part.cdr() };
            }
            sample[at].1 = part.clone();
        }
    }

    /// Moves a variable that a hypothesis bounds to the bound, or to just within it, where random values seldom fall.
    fn tighten(&mut self, turn: usize, hypotheses: &[Term], sample: &mut Sample) -> Option<()> {
        let bound = |hypothesis: &Term| {
            let strict = hypothesis.head() == Some(sym::LESS);
            let test = if strict { *hypothesis } else { hypothesis.negate() };
            let Kind::App(sym::LESS, &[less, greater]) = test.kind() else { return None };
            let sides = [(less, greater, -1), (greater, less, 1)];
            let (side, other, way) =
                sides.into_iter().find(|each| each.0.as_var().is_some() && !each.1.contains(each.0))?;
            Some((side.as_var()?, other, if strict { way } else { 0 }))
        };
        let bounds: SmallVec<[_; 4]> = hypotheses.iter().filter_map(bound).collect();
        let &(name, limit, way) = bounds.get(turn.checked_rem(bounds.len())?)?;
        let margin = Value::Int(way).mul(&Value::Int(if self.sampler.chance(2) { 1 } else { 1000 }).reciprocal());
        let value = self.value(limit, sample).filter(Value::is_rational)?.add(&margin);
        sample.iter_mut().find(|entry| entry.0 == name)?.1 = value;
        Some(())
    }

    /// A new value for the variable that a false hypothesis gives to a user's recogniser.
    fn built(&mut self, hypothesis: Term, hypotheses: &[Term]) -> Option<(Symbol, Value)> {
        let name = Grammar::subject(&self.lab.world, hypothesis)?;
        let size = self.sampler.rng.usize(..=2 * self.sampler.longest - 2);
        self.lab.budget.spend(2 + size as u64);
        Some((name, self.grammar.value(&self.lab.world, &mut self.sampler, hypotheses, name, size)?))
    }

    /// A new value for one variable of a false hypothesis: one that makes it true, if that is plain.
    fn repair(&mut self, hypothesis: Term, variables: &[(Symbol, Usage)], sample: &Sample) -> Option<(Symbol, Value)> {
        if let Kind::App(function, &[left, right]) = hypothesis.kind() {
            for (side, other) in [(left, right), (right, left)].into_iter().filter(|_| function == sym::EQUAL) {
                if let Some(name) = side.as_var().filter(|_| !other.contains(side)) {
                    return Some((name, self.value(other, sample)?));
                }
            }
            let picks = function == sym!("MEMBER-EQUAL") || function == sym!("SUBSETP-EQUAL");
            if let (true, Some(name)) = (picks && !self.sampler.chance(4), left.as_var()) {
                let items: Vec<Value> = self.value(right, sample)?.iter().cloned().collect();
                let mut picked: Vec<Value> = (0..3).filter_map(|_| self.sampler.rng.choice(&items).cloned()).collect();
                picked.truncate(self.sampler.rng.usize(1..=3));
                if let Some(first) = picked.first() {
                    return Some((
                        name,
                        if function == sym!("MEMBER-EQUAL") { first.clone() } else { Value::list(picked) },
                    ));
                }
            }
        }
        let own: SmallVec<[_; 8]> = variables.iter().filter(|entry| hypothesis.contains(Term::var(entry.0))).collect();
        let &&(name, usage) = self.sampler.rng.choice(&own)?;
        Some((name, self.sampler.value(usage)))
    }

    /// Enough of the candidates to imply the conclusion, found by adding one that each counterexample violates.
    /// Starting from none lets this work where no sample satisfies them all.
    pub fn needed_hypotheses(&mut self, candidates: &[Term], conclusion: Term) -> Option<Vec<Term>> {
        let variables = self.variables(Term::implies(candidates, conclusion));
        let mut chosen = Vec::new();
        loop {
            match self.test_on(&variables, &chosen, conclusion) {
                Evidence::Supported => return Some(chosen),
                Evidence::Lacking => return None,
                Evidence::Refuted => {
                    let sample = self.telling.last()?;
                    chosen.push(*candidates.iter().find(|&&each| self.holds(each, sample) == Some(false))?);
                }
            }
        }
    }

    /// Tests that some hypotheses imply a conclusion.
    pub fn test(&mut self, hypotheses: &[Term], conclusion: Term) -> Evidence {
        let formula = Term::implies(hypotheses, conclusion);
        let key = super::canonical(formula);
        if let Some(&known) = self.lab.tested.borrow().get(&key) {
            return known;
        }
        let variables = self.variables(formula);
        let evidence = self.test_on(&variables, hypotheses, conclusion);
        if !self.lab.budget.exhausted() {
            self.lab.tested.borrow_mut().insert(key, evidence);
        }
        evidence
    }

    /// A counterexample in which one variable has an odd value and the others their least, so that base cases see it.
    fn corner_case(&self, variables: &[(Symbol, Usage)], hypotheses: &[Term], conclusion: Term) -> Option<Sample> {
        let least = |&(name, usage): &(Symbol, Usage)| {
            (name, if usage.number && !usage.list { Value::Int(0) } else { Value::NIL })
        };
        let cases =
            (0..variables.len().min(MOST_CORNERS)).flat_map(|at| (0..CORNER_VALUES).map(move |edge| (at, edge)));
        let mut samples = cases.map(|(at, edge)| {
            let mut sample: Sample = variables.iter().map(least).collect();
            sample[at].1 = Sampler::edge(edge);
            sample
        });
        samples.find(|sample| {
            hypotheses.iter().all(|&each| self.holds(each, sample) == Some(true))
                && self.holds(conclusion, sample) == Some(false)
        })
    }

    /// On `Refuted`, the counterexample is the last of those that are telling.
    fn test_on(&mut self, variables: &[(Symbol, Usage)], hypotheses: &[Term], conclusion: Term) -> Evidence {
        let refutes = |sample: &&Sample| {
            variables.iter().all(|variable| sample.iter().any(|entry| entry.0 == variable.0))
                && self.holds(conclusion, sample) == Some(false)
                && hypotheses.iter().all(|&each| self.holds(each, sample) == Some(true))
        };
        let refutations = self.lab.refutations.borrow();
        let recent = self.telling.iter().rev().take(8).chain(refutations.iter().rev().take(4)).find(refutes).cloned();
        if let Some(sample) = recent {
            self.telling.push(sample);
            return Evidence::Refuted;
        }
        let mut hypotheses = hypotheses.to_vec();
        hypotheses.sort_by_key(|hypothesis| hypothesis.size());
        if self.sampler.wild
            && let Some(sample) = self.corner_case(variables, &hypotheses, conclusion)
        {
            self.telling.push(sample);
            return Evidence::Refuted;
        }
        // Random values are seldom equal or members, so a claim that they are not is tested where they have been made so.
        let denied = conclusion.negate();
        if [Some(sym::EQUAL), Some(sym!("MEMBER-EQUAL"))].contains(&denied.head())
            && denied.args().iter().any(|arg| arg.as_var().is_some())
        {
            let wanted = [&[denied], &hypotheses[..]].concat();
            if let Some(sample) = (0..DIRECTED).find_map(|number| self.sample(7 * number, variables, &wanted)) {
                self.telling.push(sample);
                return Evidence::Refuted;
            }
        }
        let mut passed = 0;
        for number in 0..DRAWN {
            if passed == WANTED || self.lab.budget.exhausted() || number == 30 && passed == 0 {
                break;
            }
            self.witnessed.set(false);
            let Some(sample) = self.sample(number, variables, &hypotheses) else { continue };
            match self.holds(conclusion, &sample) {
                Some(false) => {
                    self.telling.push(sample);
                    return Evidence::Refuted;
                }
                held => passed += usize::from(held.is_some() && !(self.has_poor_witness && self.witnessed.get())),
            }
        }
        // Many faults show only where values coincide.
        self.sampler.crowded = true;
        let count = if passed >= FEWEST && self.sampler.wild { CROWDED } else { 0 };
        let refutes = |number: usize| {
            let sample = self.sample(3 * number + 10, variables, &hypotheses)?;
            (self.holds(conclusion, &sample) == Some(false)).then_some(sample)
        };
        let found = (0..count).find_map(refutes);
        self.sampler.crowded = false;
        if let Some(sample) = found {
            self.telling.push(sample);
            return Evidence::Refuted;
        }
        if passed >= FEWEST { Evidence::Supported } else { Evidence::Lacking }
    }
}

/// Tests a suspect conjecture at length. If it is false, what testing has supported must face its counterexample too.
pub fn is_false(lab: &Lab, formula: Term) -> bool {
    let key = super::canonical(formula);
    if !lab.suspected.borrow_mut().insert(key) {
        return lab.tested.borrow().get(&key) == Some(&Evidence::Refuted);
    }
    let mut tester = Tester::new(lab, formula);
    let (variables, (mut hypotheses, conclusion)) = (tester.variables(formula), formula.as_implication());
    hypotheses.sort_by_key(|hypothesis| hypothesis.size());
    let falsifies = |number: usize| {
        tester.sampler.crowded = number.is_multiple_of(3);
        tester.sample(number, &variables, &hypotheses).filter(|sample| tester.holds(conclusion, sample) == Some(false))
    };
    let found =
        lab.budget.within(SUSPECT_STEPS, || (DRAWN..).take_while(|_| !lab.budget.exhausted()).find_map(falsifies));
    let refutes = |sample: &Sample| tester.holds(formula, sample) == Some(false);
    let narrow = || narrowing::search(Tester::new(lab, formula), formula, &refutes);
    let Some(sample) = found.or_else(|| lab.budget.within(NARROWING_STEPS, narrow)) else { return false };
    lab.refutations.borrow_mut().push(sample);
    let mut tested = lab.tested.borrow_mut();
    tested.retain(|_, evidence| *evidence != Evidence::Supported);
    tested.insert(key, Evidence::Refuted);
    true
}
