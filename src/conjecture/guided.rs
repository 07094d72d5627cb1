//! A search for counterexamples that random values would never hit, guided by the comparisons that a formula makes.
//!
//! Each number and each length in a sample is turned through a ladder of sizes, and bisected where a comparison changes
//! its outcome. What is compared with a part of a sample is put in that part's place. A sample that gives a new
//! combination of outcomes is explored in turn.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashSet;

use super::Lab;
use super::samples::Theme;
use super::testing::{Sample, Tester};
use super::usage::{constants, reached};
use crate::eval::{self, Limits};
use crate::kernel::{World, applied};
use crate::term::Term;
use crate::value::{Value, sym};

/// The steps of evaluation that one sample may take, and the fewest that any counts for.
pub(super) const LARGE_STEPS: u64 = 2_000_000;
const LEAST_STEPS: u64 = 150;
/// The search may take this many times the steps of one sample.
const THOROUGH_SAMPLES: u64 = 16;
const QUICK_SAMPLES: u64 = 2;
/// The most comparisons that are watched, and the most bodies that are opened to find them.
const MOST_COMPARISONS: usize = 16;
const MOST_BODIES: usize = 24;
/// In the first samples every size below this is tried.
const DENSE: i64 = 48;
/// The doublings of a size in those samples or in a formula with a large number, and otherwise.
const MOST_BITS: usize = 100;
const FEW_BITS: usize = 7;
/// The halvings of the gap between two integers.
const FRACTION_BITS: usize = 24;
/// The longest list that is built, and the elements of one that are turned.
const LONGEST: i64 = 1 << 15;
const MOST_ELEMENTS: usize = 3;

/// The body of a call of the user's function, or that of a loop on its first element.
fn body_of(world: &World, call: Term) -> Option<Term> {
    let (function, definitions) = (call.head()?, world.definitions());
    let defined = definitions.get(function)?;
    if !defined.builtin {
        return Some(world.definition(function)?.logical().instantiate(&defined.formals, call.args()));
    }
    let [object, globals @ .., target] = call.args() else { return None };
    // The first element of a range would cost the whole of it.
    let is_loop = defined.badge.as_ref()?.ilks.first() == Some(&eval::Ilk::Function) && function != sym::DO;
    (is_loop && !target.functions().contains(&sym!("FROM-TO-BY"))).then_some(())?;
    let args = [globals, &[Term::app(sym::CAR, &[*target])]].concat();
    Some(applied(&*eval::tame_function(definitions, object.as_const()?)?, Term::list(&args)).logical())
}

/// The sides of the comparisons in a formula and in the bodies that it reaches, the nearest first.
fn comparisons(world: &World, formula: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), VecDeque::from([formula]));
    for _ in 0..MOST_BODIES {
        let Some(term) = pending.pop_front() else { break };
        for part in term.subterms().into_iter().filter(|part| !part.is_ground() && part.size() < 400) {
            match part.head() {
                Some(sym::EQUAL | sym::LESS | sym::EQ | sym::EQL | sym::NUMBER_EQUAL) if !found.contains(&part) => {
                    found.push(part)
                }
                _ => pending.extend(body_of(world, part)),
            }
        }
    }
    found.iter().take(MOST_COMPARISONS).flat_map(|comparison| comparison.args()).copied().collect()
}

/// The positions of the elements that lead to a part of a list.
type Path = Vec<usize>;

/// The paths to a value and to its first few elements, and to theirs.
fn paths(value: &Value, depth: usize) -> Vec<Path> {
    let elements = value.iter().take(if depth == 0 { 0 } else { MOST_ELEMENTS }).enumerate();
    let inner =
        elements.flat_map(|(at, each)| paths(each, depth - 1).into_iter().map(move |path| [vec![at], path].concat()));
    inner.chain([Path::new()]).collect()
}

/// The value with the part at a path set to a size: a number's value, a character's code or a list's length.
fn turned(value: &Value, path: &[usize], size: &Value) -> Option<Value> {
    if let [position, rest @ ..] = path {
        let part = turned(value.nth(*position), rest, size)?;
        let elements = value.iter().enumerate().map(|(at, each)| if at == *position { &part } else { each });
        return Some(Value::dotted(elements.cloned(), value.final_cdr().clone()));
    }
    match value {
        _ if value.is_number() => Some(size.clone()),
        Value::Char(_) => Some(Value::Char(size.as_i64()?.try_into().ok()?)),
        Value::Cons(..) => {
            let length = size.as_i64().filter(|length| (0..=LONGEST).contains(length))?;
            // Numbers go on counting, so that they stay distinct and in order.
            let element = |at: i64| if value.car().is_number() { Value::Int(at) } else { value.car().clone() };
            Some(Value::list((0..length).map(element)))
        }
        _ => None,
    }
}

/// The value with another in the place of each part that equals `old`. The end of a true list stays.
fn replaced(value: &Value, old: &Value, new: &Value, depth: usize) -> Value {
    if value == old || !value.is_cons() || depth == 0 {
        return if value == old { new } else { value }.clone();
    }
    let end = if value.final_cdr().is_nil() { Value::NIL } else { replaced(value.final_cdr(), old, new, 0) };
    Value::dotted(value.iter().map(|each| replaced(each, old, new, depth - 1)), end)
}

/// How each comparison comes out. Things that are not both numbers are equal, or else count as less.
type Outcomes = Vec<Ordering>;

/// Which hypotheses a sample satisfies, and its outcomes.
type Behaviour = (Vec<bool>, Outcomes);

/// When a sample is kept to be explored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Always,
    /// If it behaves like no other.
    IfNew,
    /// Also in place of one that behaves alike, as it is closer to where the behaviour changes.
    AsCloser,
}

/// The search ends with a counterexample, or with none when its steps run out.
type Flow<T = ()> = ControlFlow<Option<Sample>, T>;

struct Explorer<'a> {
    lab: &'a Lab,
    /// A list of the formula, a list of its hypotheses, and the sides of its comparisons.
    watched: Term,
    sample_steps: u64,
    steps_left: u64,
    seen: FxHashSet<Behaviour>,
    /// The samples to explore, each with the values of the sides.
    pending: Vec<(Behaviour, Sample, Vec<Value>)>,
}

impl Explorer<'_> {
    fn visit(&mut self, sample: Sample, keep: Keep) -> Flow<Option<Outcomes>> {
        if self.steps_left == 0 || self.lab.budget.is_late() {
            return Break(None);
        }
        let limits = Limits { deadline: self.lab.budget.deadline, ..Limits::steps(self.sample_steps) };
        let result = eval::evaluate(self.lab.world.definitions(), self.watched, &sample, &limits);
        let size: usize = sample.iter().map(|entry| entry.1.iter().count()).sum();
        let spent =
            result.as_ref().map_or_else(|error| if error.is_exhausted() { self.sample_steps } else { 0 }, |r| r.steps);
        self.steps_left = self.steps_left.saturating_sub(spent + LEAST_STEPS + 2 * size as u64);
        let Ok(eval::Evaluated { value, .. }) = result else { return Continue(None) };
        if value.car().is_nil() {
            return Break(Some(sample));
        }
        let holding: Vec<bool> = value.nth(1).iter().map(|each| !each.is_nil()).collect();
        let sides: Vec<Value> = value.iter().skip(2).cloned().collect();
        let outcome = |pair: &[Value]| match pair.iter().all(Value::is_number) {
            true => pair[0].compare_numbers(&pair[1]),
            false if pair[0] == pair[1] => Ordering::Equal,
            false => Ordering::Less,
        };
        let outcomes: Outcomes = sides.chunks(2).map(outcome).collect();
        let behaviour = (holding, outcomes.clone());
        if self.seen.insert(behaviour.clone()) || keep == Keep::Always {
            self.pending.push((behaviour, sample, sides));
        } else if keep == Keep::AsCloser
            && let Some(alike) = self.pending.iter_mut().find(|entry| entry.0 == behaviour)
        {
            *alike = (behaviour, sample, sides);
        }
        Continue(Some(outcomes))
    }

    /// Visits a sample with one variable changed.
    fn visit_with(&mut self, sample: &Sample, at: usize, value: Option<Value>, keep: Keep) -> Flow<Option<Outcomes>> {
        let Some(value) = value else { return Continue(None) };
        let mut changed = sample.clone();
        changed[at].1 = value;
        self.visit(changed, keep)
    }

    /// Turns one part of a sample through its sizes, upwards or downwards, until it has no value.
    fn sweep(&mut self, sample: &Sample, at: usize, path: &[usize], sign: i64, dense: bool) -> Flow {
        let bits = if dense || self.sample_steps == LARGE_STEPS { MOST_BITS } else { FEW_BITS };
        let mut visit = |size: &Value, keep| self.visit_with(sample, at, turned(&sample[at].1, path, size), keep);
        let small = (0..if dense { DENSE } else { 2 }).map(|size| Value::Int(sign * size));
        let first = Value::Int(sign * if dense { 64 } else { 2 });
        let large = std::iter::successors(Some(first), |size| Some(size.add(size))).take(bits);
        let (mut last, mut bisected) = (None::<(Value, Outcomes)>, FxHashSet::default());
        for size in small.chain(large) {
            let Some(outcomes) = visit(&size, Keep::IfNew)? else { break };
            if let Some((from, before)) = last.replace((size.clone(), outcomes.clone())) {
                // A comparison that keeps changing, as a remainder does, is followed only the first time.
                for watched in (0..outcomes.len()).filter(|&at| before[at] != outcomes[at] && bisected.insert(at)) {
                    let is_near = |middle: &Value| {
                        Continue(visit(middle, Keep::AsCloser)?.map(|each| each[watched] == before[watched]))
                    };
                    bisect(from.clone(), size.clone(), is_near)?;
                }
            }
        }
        Continue(())
    }

    fn explore(&mut self, sample: &Sample, sides: &[Value], constants: &[Value], dense: bool) -> Flow {
        for (at, (_, value)) in sample.iter().enumerate().filter(|entry| !entry.1.1.car().is(sym::LAMBDA)) {
            for (old, new) in sides.chunks(2).flat_map(|pair| [(&pair[0], &pair[1]), (&pair[1], &pair[0])]) {
                self.visit_with(
                    sample,
                    at,
                    Some(replaced(value, old, new, 4)).filter(|changed| changed != value),
                    Keep::IfNew,
                )?;
            }
            for constant in constants.iter().filter(|_| value.is_cons() || value.is_nil()) {
                let element = if value.car().is_cons() {
                    Value::cons(constant.clone(), Value::from_usize(value.iter().count()))
                } else {
                    constant.clone()
                };
                let keep =
                    if value.is_nil() && matches!(constant, Value::Char(_)) { Keep::Always } else { Keep::IfNew };
                self.visit_with(sample, at, Some(Value::cons(element, value.clone())), keep)?;
            }
            for (path, sign) in paths(value, 2).iter().flat_map(|path| [(path, 1), (path, -1)]) {
                self.sweep(sample, at, path, sign, dense && sign > 0)?;
            }
        }
        Continue(())
    }

    fn run(&mut self, formula: Term) -> Flow {
        let (mut tester, hypotheses) = (Tester::new(self.lab, formula), formula.as_implication().0);
        let (variables, mut constants) = (tester.variables(formula), constants(&reached(&self.lab.world, formula)));
        constants.retain(|constant| !constant.is_number() && !constant.is_nil());
        constants.insert(0, Value::Char(b'a'));
        tester.sampler.wild = false;
        let themes = [Theme::Naturals, Theme::Pairs, Theme::Mixed, Theme::Rows].into_iter().cycle();
        for (number, theme) in themes.take(16).enumerate() {
            tester.sampler.only = Some(theme);
            let fitting = tester.sample(10 * number, &variables, &hypotheses);
            if let Some(sample) = fitting.or_else(|| tester.sample(10 * number, &variables, &[])) {
                self.visit(sample, Keep::Always)?;
            }
        }
        let mut explored = 0;
        // The oldest of those that satisfy the most hypotheses comes first.
        let held = |behaviour: &Behaviour| behaviour.0.iter().filter(|&&holds| holds).count();
        while let Some(best) = (0..self.pending.len()).rev().max_by_key(|&at| held(&self.pending[at].0)) {
            let (_, sample, sides) = self.pending.remove(best);
            self.explore(&sample, &sides, &constants[..constants.len().min(8)], explored < 2)?;
            explored += 1;
        }
        Continue(())
    }
}

/// Closes in on where a test changes between two integers, and goes on into the fractions there.
fn bisect(mut near: Value, mut far: Value, mut is_near: impl FnMut(&Value) -> Flow<Option<bool>>) -> Flow {
    let (half, mut fractions) = (Value::Int(2).reciprocal(), 0);
    while fractions < FRACTION_BITS {
        let exact = near.add(&far).mul(&half);
        let whole = exact.to_rational().map(|middle| Value::from_rational(middle.floor()));
        let middle = whole.filter(|whole| fractions == 0 && *whole != near && *whole != far).unwrap_or(exact);
        if fractions == 0 && !middle.is_integer() {
            // The change may be to equality, with a third outcome just beyond it.
            is_near(&far.add(&far).add(&near.negate()))?;
        }
        fractions += usize::from(!middle.is_integer());
        match is_near(&middle)? {
            Some(true) => near = middle,
            Some(false) => far = middle,
            None => break,
        }
    }
    Continue(())
}

/// Values for which a logical formula evaluates to `nil` with all warrants true. Unless the search is `thorough`, it is
/// short, and made only for a formula with a number that random values do not reach.
pub(super) fn search(lab: &Lab, formula: Term, thorough: bool) -> Option<Sample> {
    let is_large = |value: &Value| value.is_integer() && value.bits() > 10;
    let has_large = reached(&lab.world, formula).iter().filter_map(|part| part.as_const()).any(is_large);
    if !thorough && !has_large {
        return None;
    }
    let sample_steps = if has_large { LARGE_STEPS } else { LARGE_STEPS / 10 };
    let steps_left = sample_steps * if thorough { THOROUGH_SAMPLES } else { QUICK_SAMPLES };
    let hypotheses = Term::list(&formula.as_implication().0);
    let watched = Term::list(&[&[formula, hypotheses], &comparisons(&lab.world, formula)[..]].concat());
    let mut explorer =
        Explorer { lab, watched, sample_steps, steps_left, seen: FxHashSet::default(), pending: Vec::new() };
    explorer.run(formula).break_value()?
}
