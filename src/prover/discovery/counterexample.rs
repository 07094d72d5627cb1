//! Searches for values that make a conjecture false, and makes them small.

use super::samples::Theme;
use super::testing::{Sample, Tester};
use super::usage::{constants, reached};
use crate::eval::{self, Limits};
use crate::prover::context::Context;
use crate::term::Term;
use crate::value::Value;

/// The samples that are drawn, and the steps of the search that they may cost.
const SAMPLES: usize = 10_000;
const SAMPLE_BUDGET: u64 = 200_000;
/// The steps that one evaluation on large values may take.
const LARGE_STEPS: u64 = 2_000_000;
/// The longest list that a constant may suggest.
const LONGEST_SUGGESTED: i64 = 20_000;
/// The smaller values that are tried.
const SHRINKS: usize = 400;

/// Values of the variables for which a logical formula evaluates to `nil` with all warrants true.
/// Most false conjectures fail at once, so only a `thorough` search goes on for long.
pub fn counterexample(context: &Context, formula: Term, thorough: bool) -> Option<Sample> {
    let refutes = |sample: &Sample| {
        let steps = if sample.is_empty() { crate::kernel::EVALUATION_STEPS } else { LARGE_STEPS };
        let mut limits = Limits::steps(steps);
        limits.deadline = context.options.deadline;
        eval::evaluate(context.world.definitions(), formula, sample, &limits).is_ok_and(|result| result.value.is_nil())
    };
    if formula.is_ground() {
        return refutes(&Sample::new()).then(Sample::new);
    }
    let mut tester = Tester::new(context, formula);
    let (variables, (hypotheses, conclusion)) = (tester.variables(formula), formula.as_implication());
    let mut falsifies = |number: usize| {
        let sample = tester.sample(number, &variables, &hypotheses)?;
        (tester.holds(conclusion, &sample) == Some(false) && refutes(&sample)).then_some(sample)
    };
    let found = context.within(if thorough { SAMPLE_BUDGET } else { SAMPLE_BUDGET / 50 }, || {
        (0..SAMPLES).take_while(|_| !context.exhausted()).find_map(&mut falsifies)
    });
    let found = found.or_else(|| {
        let suggested = suggested_values(&constants(&reached(&context.world, formula)));
        tester.sampler.wild = false;
        let trials = suggested.iter().flat_map(|value| (0..variables.len().min(4)).map(move |at| (value, at)));
        trials.take_while(|_| !context.stopped()).find_map(|(value, at)| {
            (tester.sampler.theme, tester.sampler.longest) = (Theme::Naturals, 3);
            let mut sample: Sample =
                variables.iter().map(|&(name, usage)| (name, tester.sampler.value(usage))).collect();
            let forms = [value.clone(), Value::list([value.clone()])].into_iter();
            let long = value.as_i64().filter(|length| (6..LONGEST_SUGGESTED).contains(length) && variables[at].1.list);
            forms.chain(long.map(|length| Value::list((0..length).map(Value::Int)))).find_map(|form| {
                sample[at].1 = form;
                refutes(&sample).then(|| sample.clone())
            })
        })
    });
    found.map(|sample| shrunk(sample, &refutes))
}

/// Numbers at which something may change: the large constants, and the roots that a square or a sum has there.
fn suggested_values(constants: &[Value]) -> Vec<Value> {
    let large =
        constants.iter().filter_map(Value::as_i64).filter(|number| (6..1 << 60).contains(&number.unsigned_abs()));
    let centres = large.take(6).flat_map(|number| [number, number.abs().isqrt(), (2 * number.abs()).isqrt()]);
    centres.flat_map(|centre| [centre - 1, centre, centre + 1]).map(Value::Int).collect()
}

/// Values that are a step simpler.
fn simpler(value: &Value, depth: usize) -> Vec<Value> {
    let mut found = vec![Value::NIL, Value::Int(0), Value::Int(1)];
    found.truncate(found.iter().position(|each| each == value).unwrap_or(found.len()));
    if let Some(number) = value.as_i64().filter(|number| number.unsigned_abs() > 1) {
        found.extend([Value::Int(number / 2), Value::Int(number - number.signum())]);
    }
    if let Some((car, cdr)) = value.as_cons().filter(|_| depth < 8) {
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
