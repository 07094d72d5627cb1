//! Searches for values that make a conjecture false, and makes them small.

use super::Lab;
use super::guided::{self, LARGE_STEPS};
use super::narrowing;
use super::recognizers::Grammar;
use super::summaries::is_users;
use super::testing::{Sample, Tester};
use super::usage::reached;
use crate::eval::{self, Limits};
use crate::term::Term;
use crate::value::{Symbol, Value};

/// How long to look. Most false conjectures fail at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// A few random values.
    Brief,
    /// Many, and values that are led by the formula.
    Thorough,
    /// Other random values and narrowing, for all the steps that there are.
    Unending,
}

/// The steps for random values, briefly and thoroughly, and those for narrowing.
const BRIEF_BUDGET: u64 = 4_000;
const SAMPLE_BUDGET: u64 = 200_000;
const NARROWING_BUDGET: u64 = 500_000;
/// The most samples for so many steps, which ends the search sooner where the values are few and cheap.
const STEPS_A_SAMPLE: u64 = 20;
/// The length and the step of each long list, and the most variables that are given them.
const RAMPS: [(i64, i64); 4] = [(16, 1), (16, -1), (100, 1), (100, -1)];
const MOST_RAMPED: usize = 4;
/// The smaller values that are tried.
const SHRINKS: usize = 400;
/// A list longer than this is also shrunk as a whole.
const SHORT: usize = 6;

/// Values of the variables for which a logical formula evaluates to `nil` with all warrants true.
pub fn counterexample(lab: &Lab, formula: Term, patience: Patience) -> Option<Sample> {
    let refutes = |sample: &Sample| {
        let steps = if sample.is_empty() { crate::kernel::EVALUATION_STEPS } else { LARGE_STEPS };
        let mut limits = Limits::steps(steps);
        limits.deadline = lab.budget.deadline;
        eval::evaluate(lab.world.definitions(), formula, sample, &limits).is_ok_and(|result| result.value.is_nil())
    };
    if formula.is_ground() {
        return refutes(&Sample::new()).then(Sample::new);
    }
    let (thorough, half) = (patience != Patience::Brief, lab.budget.remaining() / 2);
    let (sampling, narrowing) = match patience {
        Patience::Brief => (BRIEF_BUDGET, 0),
        Patience::Thorough => (SAMPLE_BUDGET, NARROWING_BUDGET),
        // Only values that are built from a recogniser are much better than those that have been tried.
        Patience::Unending => (if assumes_users_type(lab, formula) { half } else { 0 }, 2 * half),
    };
    let new_tester = || {
        let mut tester = Tester::new(lab, formula);
        if patience == Patience::Unending {
            tester.sampler.rng = tester.sampler.rng.fork();
        }
        tester
    };
    let mut tester = new_tester();
    let (variables, (hypotheses, conclusion)) = (tester.variables(formula), formula.as_implication());
    let mut falsifies = |number: usize| {
        let is_swarm = thorough && !number.is_multiple_of(4);
        tester.sampler.omitted = if is_swarm { tester.sampler.rng.u64(..) } else { 0 };
        tester.sampler.crowded = thorough && number % 3 == 1;
        let sample = tester.sample(number, &variables, &hypotheses)?;
        (tester.holds(conclusion, &sample) == Some(false) && refutes(&sample)).then_some(sample)
    };
    let numbers = (0..sampling.max(SAMPLE_BUDGET) / STEPS_A_SAMPLE).take_while(|_| !lab.budget.exhausted());
    let mut found = lab.budget.within(sampling, || numbers.into_iter().find_map(|number| falsifies(number as usize)));
    if found.is_none() && patience == Patience::Thorough {
        let mut long = with_a_ramp(&mut tester, formula).into_iter();
        found = long.find(|sample| tester.holds(formula, sample) != Some(true) && refutes(sample));
    }
    let guide = || guided::search(lab, formula, thorough);
    let narrow = || lab.budget.within(narrowing, || narrowing::search(new_tester(), formula, &refutes));
    let found = found.or_else(|| (patience != Patience::Unending).then(guide)?).or_else(|| thorough.then(narrow)?);
    found.map(|sample| shrunk(sample, &refutes))
}

/// Whether a formula can be evaluated, and few values test it: it assumes the user's types, or denies the user's predicate.
pub fn hides_counterexamples(lab: &Lab, formula: Term) -> bool {
    let is_users = |function: Symbol| is_users(lab, function);
    let is_constrained = |function: Symbol| lab.world.definition(function).is_none() && is_users(function);
    (formula.as_implication().1.negate().head().is_some_and(is_users) || assumes_users_type(lab, formula))
        && !reached(&lab.world, formula).into_iter().filter_map(Term::head).any(is_constrained)
}

fn assumes_users_type(lab: &Lab, formula: Term) -> bool {
    formula.as_implication().0.into_iter().any(|each| Grammar::subject(&lab.world, each).is_some())
}

/// Samples in which one list is long and has no element twice, as random ones never do.
fn with_a_ramp(tester: &mut Tester, formula: Term) -> Vec<Sample> {
    let (variables, lab) = (tester.variables(formula), tester.lab);
    let base = (0..RAMPS.len()).find_map(|number| tester.sample(number, &variables, &formula.as_implication().0));
    let lists =
        (0..variables.len()).filter(|&at| variables[at].1.list).take(if base.is_some() { MOST_RAMPED } else { 0 });
    let mut samples = Vec::new();
    for (at, (length, step)) in lists.flat_map(|at| RAMPS.map(|ramp| (at, ramp))) {
        let mut sample = base.clone().unwrap_or_default();
        sample[at].1 = Value::list((0..length).map(|index| Value::Int(index * step)));
        lab.budget.spend(length as u64);
        samples.push(sample);
    }
    samples
}

/// Values that are a step simpler.
fn simpler(value: &Value, depth: usize) -> Vec<Value> {
    let mut found = vec![Value::NIL, Value::Int(0), Value::Int(1)];
    found.truncate(found.iter().position(|each| each == value).unwrap_or(found.len()));
    // Less by a half, by a quarter and so on down to one, so that a large size shrinks in few steps.
    let lesser = |size: i64| {
        (1..63).map(move |shift| size / (1 << shift)).take_while(|&cut| cut != 0).map(move |cut| size - cut)
    };
    found.extend(value.as_i64().into_iter().flat_map(lesser).map(Value::Int));
    if let Some((car, cdr)) = value.as_cons().filter(|_| depth < 8) {
        let length = value.iter().count();
        if length > SHORT && depth == 0 {
            let counts = value.iter().any(|each| each.as_i64().is_some_and(|number| number > 1));
            found.extend(counts.then(|| Value::list(value.iter().map(|_| Value::Int(0)))));
            found.extend(lesser(length as i64).map(|kept| Value::list(value.iter().take(kept as usize).cloned())));
        }
        found.push(cdr.clone());
        found.extend(simpler(cdr, depth + 1).into_iter().map(|cdr| Value::cons(car.clone(), cdr)));
        found.extend(simpler(car, depth + 4).into_iter().map(|car| Value::cons(car, cdr.clone())));
    }
    found
}

fn shrunk(mut sample: Sample, refutes: &dyn Fn(&Sample) -> bool) -> Sample {
    let mut trials = 0;
    'smaller: loop {
        for at in 0..sample.len() {
            // A function object with parts cut out of it is no longer one.
            let is_object = sample[at].1.car().is(crate::value::sym::LAMBDA);
            for value in simpler(&sample[at].1, 0).into_iter().filter(|_| !is_object) {
                let mut smaller = sample.clone();
                // `nil` passes for a number in arithmetic, but would puzzle a reader.
                let puzzling = value.is_nil() && sample[at].1.is_number();
                smaller[at].1 = value;
                trials += 1;
                if trials > SHRINKS {
                    return sample;
                } else if !puzzling && refutes(&smaller) {
                    sample = smaller;
                    continue 'smaller;
                }
            }
        }
        return sample;
    }
}
