//! Guesses what a stuck call equals, by building small terms until one has the same values.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::samples::Theme;
use super::testing::{Evidence, Sample, Tester};
use super::usage::Usage;
use super::{Checkpoint, Lab, fresh};
use crate::eval;
use crate::rewrite::{Effect, Relief, Rule, is_interpreted};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, Value, sym};

/// The samples on which terms are compared.
const SAMPLES: usize = 14;
/// The most calls in a term that is built, and the steps that building may cost.
const MOST_CALLS: usize = 3;
const BUDGET: u64 = 120_000;
/// The most stuck calls of one goal that are studied, and the most guesses for one.
const MOST_STUCK: usize = 5;
const MOST_GUESSES: usize = 2;

fn is_object(term: Term) -> bool {
    term.as_const().is_some_and(|value| {
        value.car().is(sym::LAMBDA)
            || value.as_symbol().is_some_and(|name| !matches!(name, sym::NIL | sym::T) && !name.is_keyword())
    })
}

/// Whether a recursive function changes the argument at a position, and whether its measure looks at it.
fn role(lab: &Lab, function: Symbol, position: usize) -> Option<(bool, bool)> {
    let recursion = lab.world.recursion(function).filter(|_| !matches!(function, sym::APPLY | sym::DO))?;
    let formal = Term::var(lab.world.definitions().get(function)?.formals[position]);
    let varies = recursion.calls.iter().any(|call| call.function == function && call.args[position] != formal);
    Some((varies, recursion.measure.contains(formal)))
}

/// Whether a recursive function only ever sets the argument at a position to constants.
pub(super) fn is_flag(lab: &Lab, function: Symbol, position: usize) -> bool {
    let calls = lab.world.recursion(function).map_or(&[][..], |recursion| &recursion.calls);
    let own = || calls.iter().filter(|call| call.function == function).map(|call| call.args[position]);
    own().all(|arg| arg.head().is_none()) && own().any(Term::is_ground)
}

/// A call on new variables, but for its function objects, its flags and the argument that `keep` gives.
fn skeleton(lab: &Lab, call: Term, taken: &mut Vec<Symbol>, keep: Option<(usize, Term)>) -> Term {
    let mut position = 0;
    call.map_args(|arg| {
        position += 1;
        match keep {
            Some((at, kept)) if at == position - 1 => kept,
            _ if is_object(arg) => arg,
            _ if arg.is_ground() && call.head().is_some_and(|function| is_flag(lab, function, position - 1)) => arg,
            // The globals and the lists of a fancy loop stand in lists, which belong to the shape of the call.
            _ if is_tuple(call, position - 1) && (arg.head() == Some(sym::CONS) || arg.is_nil()) => {
                tuple_skeleton(arg, taken)
            }
            _ => variable(taken),
        }
    })
}

fn is_tuple(call: Term, position: usize) -> bool {
    call.head().is_some_and(|function| function == sym!("LOOP$-AS") || position == 1 && function.name().ends_with("$+"))
}

fn variable(taken: &mut Vec<Symbol>) -> Term {
    let name = fresh("X", taken);
    taken.push(name);
    Term::var(name)
}

fn tuple_skeleton(tuple: Term, taken: &mut Vec<Symbol>) -> Term {
    match *tuple.args() {
        [_, rest] if tuple.head() == Some(sym::CONS) => {
            Term::app(sym::CONS, &[variable(taken), tuple_skeleton(rest, taken)])
        }
        _ => tuple,
    }
}

/// A call's shape with one variable wherever the call has the same term, if it has any term twice.
fn tied(shape: Term, call: Term) -> Option<Term> {
    let mut bound = Substitution::new();
    shape.matches(call, &mut bound).then_some(())?;
    let first = |&(name, term): &(Symbol, Term)| Some((name, Term::var(bound.iter().find(|entry| entry.1 == term)?.0)));
    let ties: Substitution = bound.iter().filter(|entry| !entry.1.is_ground()).filter_map(first).collect();
    Some(shape.substitute(&ties)).filter(|&tied| tied != shape)
}

/// The general shapes of the calls that cannot open: on a call that they recur on, or on a started accumulator.
pub fn stuck_calls(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let mut found = Vec::new();
    let (hypotheses, conclusion) = checkpoint.formula().as_implication();
    for call in Term::list(&[&[conclusion], &hypotheses[..]].concat()).subterms() {
        let Some(function) = call.head() else { continue };
        for (position, &arg) in call.args().iter().enumerate() {
            let inner = arg.head().filter(|&inner| {
                lab.world.recursion(inner).is_some() && inner != sym::APPLY
                    || inner == sym::PLUS && arg.args().iter().all(|part| part.as_const().is_none())
            });
            let mut taken = Vec::new();
            let shape = match role(lab, function, position) {
                Some((true, true)) if inner.is_some() && inner != Some(sym!("LOOP$-AS")) => {
                    let inner = skeleton(lab, arg, &mut taken, None);
                    skeleton(lab, call, &mut taken, Some((position, inner)))
                }
                Some((true, false)) if arg.as_var().is_none() && is_accumulator(lab, function, position) => {
                    skeleton(lab, call, &mut taken, None)
                }
                _ => continue,
            };
            for shape in [Some(shape), tied(shape, call)].into_iter().flatten() {
                if !found.contains(&shape) {
                    found.push(shape);
                }
            }
        }
    }
    // A function of an `append` nearly always has a law, and the library has those of `append` itself.
    let appends = |term: &Term| term.head() == Some(sym!("BINARY-APPEND"));
    found.sort_by_key(|shape| (appends(shape), !shape.args().iter().any(appends)));
    found.truncate(MOST_STUCK);
    found
}

/// Whether a goal starts some accumulator at a constant, so that no induction on it as it stands can work.
pub fn has_started_accumulator(lab: &Lab, checkpoint: &Checkpoint) -> bool {
    checkpoint.formula().subterms().into_iter().any(|call| {
        let started = |(position, arg): (usize, &Term)| {
            let function = call.head().filter(|&function| function != sym!("REVAPPEND") && arg.as_const().is_some());
            function.is_some_and(|f| role(lab, f, position) == Some((true, false)) && is_accumulator(lab, f, position))
        };
        call.args().iter().enumerate().any(started)
    })
}

/// Whether an argument grows as the function recurs, rather than being taken apart.
fn is_accumulator(lab: &Lab, function: Symbol, position: usize) -> bool {
    let calls = lab.world.recursion(function).map_or(&[][..], |recursion| &recursion.calls);
    let shrinks = |arg: Term| {
        arg.head() == Some(sym::CDR) || arg.head() == Some(sym::PLUS) && arg.args().contains(&Term::quote(-1))
    };
    calls.iter().all(|call| call.function != function || !shrinks(call.args[position]))
}

/// The values of a term on the samples.
type Values = Rc<[Value]>;

struct Builder<'a> {
    tester: Tester<'a>,
    target: Term,
    wanted: Values,
    /// The terms with each number of calls, no two with the same values.
    terms: Vec<Vec<(Term, Values)>>,
    known: FxHashMap<Values, Term>,
    found: Vec<Term>,
}

impl Builder<'_> {
    /// Whether rewriting the target to a term with this call in it would go in circles.
    fn is_circular(&self, call: Term) -> bool {
        let starts = call.args().iter().enumerate().filter(|(at, _)| {
            call.head().and_then(|function| role(self.tester.lab, function, *at)) == Some((true, false))
        });
        let is_flat = self.target.args().iter().all(|arg| arg.head().is_none());
        let started = is_flat && starts.clone().count() > 0 && starts.clone().all(|entry| entry.1.as_const().is_some());
        let mut inner =
            self.target.args().iter().zip(call.args()).filter(|pair| pair.0.head().is_some_and(|f| f != sym::CONS));
        let rewraps = call.head() == self.target.head() && inner.any(|(&own, other)| other.contains(own));
        // Where a function's body has the target's shape, this would undo the opening of its calls.
        let folds = call.head().filter(|&head| self.target.args().iter().any(|arg| arg.head() == Some(head)));
        let body = folds.and_then(|head| self.tester.lab.world.definition(head)).map(Term::logical);
        let is_target = |part: &Term| self.target.matches(*part, &mut Substitution::new());
        let undoes = body.is_some_and(|body| body.subterms().iter().any(is_target));
        // The law of an accumulator changes its start, and not what the function walks.
        let is_walked = |at: usize| call.head().and_then(|f| role(self.tester.lab, f, at)) == Some((true, true));
        let walks_another = call.head() == self.target.head()
            && call.args().iter().enumerate().any(|(at, arg)| arg.head().is_some() && is_walked(at));
        is_target(&call) && !started || rewraps || undoes || walks_another && is_flat
    }

    fn offer(&mut self, term: Term, values: Values, calls: usize) {
        if values == self.wanted {
            self.found.push(term);
        } else if !self.known.contains_key(&values) {
            self.known.insert(values.clone(), term);
            self.terms[calls].push((term, values));
        }
    }

    /// Fills the holes of a call from `position` on, with terms that have `left` calls in all.
    fn fill(&mut self, call: Term, chosen: &mut Vec<(Term, Option<Values>)>, left: usize, calls: usize) {
        if self.tester.lab.budget.exhausted() || self.found.len() >= MOST_GUESSES {
            return;
        }
        let Some(&arg) = call.args().get(chosen.len()) else {
            return if left == 0 {
                self.complete(call, chosen, calls)
            };
        };
        if arg.as_var().is_none() {
            chosen.push((arg, None));
            self.fill(call, chosen, left, calls);
            chosen.pop();
            return;
        }
        let is_last = call.args()[chosen.len() + 1..].iter().all(|arg| arg.as_var().is_none());
        let usage = call.head().map_or_else(Usage::default, |function| self.tester.usage_of(function, chosen.len()));
        // What the target's function passes along unchanged is given as the target gives it.
        let is_passed_along =
            call.head().and_then(|function| role(self.tester.lab, function, chosen.len())).is_some_and(|role| !role.0);
        let is_own = is_passed_along && call.head() == self.target.head() && call.args().len() > 2;
        let given = is_own.then(|| self.target.args()[chosen.len()]).filter(|arg| arg.as_var().is_some());
        for own in if is_last { left } else { 0 }..=left {
            for at in 0..self.terms[own].len() {
                let (term, values) = self.terms[own][at].clone();
                let numbers = values.iter().filter(|value| value.is_number()).count();
                let misfit = usage.number && !usage.list && numbers < SAMPLES / 2
                    || usage.list && !usage.tree && !usage.number && numbers > SAMPLES / 2;
                if !misfit && given.is_none_or(|given| given == term) {
                    chosen.push((term, Some(values)));
                    self.fill(call, chosen, left - own, calls);
                    chosen.pop();
                }
            }
        }
    }

    fn complete(&mut self, call: Term, chosen: &[(Term, Option<Values>)], calls: usize) {
        let Some(function) = call.head() else { return };
        let commuted = matches!(function, sym::PLUS | sym::TIMES) && chosen[0].0 > chosen[1].0;
        if commuted || chosen.iter().all(|arg| arg.0.is_ground()) {
            return;
        }
        self.tester.lab.budget.spend(2);
        let value = |at: usize| {
            let arg = |(term, values): &(Term, Option<Values>)| {
                values.as_ref().map_or_else(|| term.as_const().cloned(), |values| Some(values[at].clone()))
            };
            self.tester.call(function, &chosen.iter().map(arg).collect::<Option<SmallVec<[Value; 4]>>>()?)
        };
        // A term of the last size is of use only as the answer, or as a summand of it.
        let is_last = calls == MOST_CALLS;
        let values = (0..self.wanted.len()).map(|at| value(at).filter(|value| !is_last || *value == self.wanted[at]));
        let Some(values) = values.collect::<Option<Values>>() else { return };
        if values == self.wanted || !self.known.contains_key(&values) {
            let term = Term::app(function, &chosen.iter().map(|arg| arg.0).collect::<Vec<_>>());
            if !self.is_circular(term) {
                self.offer(term, values, calls);
            }
        }
    }

    /// Finds the target as a sum of two terms, or two lists appended, without building every such term.
    fn split_target(&mut self) {
        for (term, values) in self.terms.iter().flatten() {
            let rest = |(whole, part): (&Value, &Value)| match whole.is_number() {
                true => part.is_number().then(|| whole.add(&part.negate())),
                false => part
                    .iter()
                    .try_fold(whole, |rest, item| (rest.is_cons() && rest.car() == item).then(|| rest.cdr()))
                    .cloned(),
            };
            let rest: Option<Values> = self.wanted.iter().zip(values.iter()).map(rest).collect();
            if let Some(&other) = rest.and_then(|rest| self.known.get(&rest)).filter(|_| self.found.is_empty()) {
                let function = if self.wanted[0].is_number() { sym::PLUS } else { sym!("BINARY-APPEND") };
                let whole = Term::app(function, &[*term, other]);
                self.found.extend(Some(whole).filter(|&whole| !self.is_circular(whole)));
            }
        }
    }
}

/// The calls from which right sides are built: those of the target, of the bodies of its functions, and of the goal.
fn components(lab: &Lab, checkpoint: &Checkpoint, target: Term) -> Vec<Term> {
    let bodies =
        target.functions().into_iter().filter_map(|function| lab.world.definition(function)).map(Term::logical);
    let objects =
        target.subterms().into_iter().filter_map(|part| eval::tame_function(lab.world.definitions(), part.as_const()?));
    let bodies = objects.map(|tame| tame.body.logical()).chain(bodies);
    let sources: Vec<Term> = [target].into_iter().chain(bodies).chain([checkpoint.formula()]).collect();
    let mut found = Vec::new();
    let usual = [sym::PLUS, sym::TIMES, sym::CONS, sym!("BINARY-APPEND")]
        .map(|function| Term::app(function, &[Term::nil(); 2]));
    for call in Term::list(&sources).subterms().into_iter().chain(usual) {
        let useful = |function: Symbol| match function {
            sym::PLUS | sym::TIMES | sym::CONS => true,
            sym::CAR | sym::CDR | sym::APPLY | sym::DO => false,
            _ => {
                !is_interpreted(function)
                    && function != sym!("FIX")
                    && function != sym!("LOOP$-AS")
                    && (1..=4).contains(&call.args().len())
            }
        };
        let shape = if call.head() == Some(sym::CONS) { call.map_args(|_| Term::nil()) } else { call };
        let shape = skeleton(lab, shape, &mut Vec::new(), None);
        let is_simple = shape.args().iter().all(|arg| arg.head().is_none());
        if call.head().is_some_and(useful) && is_simple && !found.contains(&shape) {
            found.push(shape);
        }
    }
    found.truncate(12);
    found
}

/// Equations for a stuck call that survive testing, each with the hypotheses on types that it needs.
pub fn equations(lab: &Lab, checkpoint: &Checkpoint, target: Term) -> Vec<Term> {
    let found = equations_on(lab, checkpoint, target, None);
    if found.is_empty() { equations_on(lab, checkpoint, target, Some(Theme::Naturals)) } else { found }
}

fn equations_on(lab: &Lab, checkpoint: &Checkpoint, target: Term, theme: Option<Theme>) -> Vec<Term> {
    let mut tester = Tester::new(lab, target);
    let mut variables = tester.variables(target);
    variables.iter_mut().for_each(|entry| entry.1.number |= theme.is_some() && entry.1 == Usage::default());
    (tester.sampler.wild, tester.sampler.only) = (false, theme);
    let numbers = (0..).filter(|number| [0, 2, 3, 4, 6, 9].contains(&(number % 10))).skip(6).take(SAMPLES);
    let samples: Vec<Sample> = numbers.filter_map(|number| tester.sample(number, &variables, &[])).collect();
    let values = |tester: &Tester, term: Term| {
        samples.iter().map(|sample| tester.value(term, sample)).collect::<Option<Values>>()
    };
    let Some(wanted) = values(&tester, target).filter(|wanted| wanted.len() == SAMPLES) else { return Vec::new() };
    let terms = vec![Vec::new(); MOST_CALLS + 1];
    let mut builder = Builder { tester, target, wanted, terms, known: FxHashMap::default(), found: Vec::new() };
    let leaves = variables.iter().map(|entry| Term::var(entry.0)).chain([
        Term::nil(),
        Term::quote(0),
        Term::quote(1),
        Term::t(),
    ]);
    for leaf in leaves {
        values(&builder.tester, leaf).into_iter().for_each(|values| builder.offer(leaf, values, 0));
    }
    let components = components(lab, checkpoint, target);
    lab.budget.within(BUDGET, || {
        for calls in 1..=MOST_CALLS {
            if builder.found.is_empty() {
                components.iter().for_each(|&call| builder.fill(call, &mut Vec::new(), calls - 1, calls));
            }
            if calls < MOST_CALLS {
                builder.split_target();
            }
        }
    });
    let Builder { mut tester, found, .. } = builder;
    (tester.sampler.wild, tester.sampler.only) = (true, None);
    found.into_iter().flat_map(|right| with_types(&mut tester, &variables, Term::equal(target, right))).collect()
}

/// An equation with the weakest hypotheses on the types of its variables that testing accepts, and then
/// with more: an induction may pass the values around, and tests miss things.
fn with_types(tester: &mut Tester, variables: &[(Symbol, Usage)], equation: Term) -> Vec<Term> {
    let ladder = |&(name, usage): &(Symbol, Usage)| {
        let predicates: &[Symbol] = match usage {
            Usage { list: true, .. } => &[sym::TRUE_LISTP],
            Usage { number: true, .. } => &[sym::NATP, sym::INTEGERP, sym::RATIONALP, sym::ACL2_NUMBERP],
            _ => &[],
        };
        predicates.iter().map(|&predicate| Term::app(predicate, &[Term::var(name)])).collect::<Vec<_>>()
    };
    let ladders: Vec<Vec<Term>> = variables.iter().map(ladder).filter(|each| !each.is_empty()).collect();
    let mut rungs = vec![0; ladders.len()];
    let hypotheses =
        |rungs: &[usize]| ladders.iter().zip(rungs).filter_map(|(each, &at)| each.get(at).copied()).collect::<Vec<_>>();
    if tester.test(&hypotheses(&rungs), equation) != Evidence::Supported {
        return Vec::new();
    }
    let strongest = rungs.clone();
    for at in 0..ladders.len() {
        let mut passes = |rung: &usize| {
            rungs[at] = *rung;
            *rung == 0 || tester.test(&hypotheses(&rungs), equation) == Evidence::Supported
        };
        (0..=ladders[at].len()).rev().find(&mut passes);
    }
    let found_is_free = hypotheses(&rungs).is_empty();
    let typed: Vec<usize> = rungs.iter().zip(&ladders).map(|(&rung, ladder)| rung.min(ladder.len() - 1)).collect();
    let mut found: Vec<Term> =
        [rungs, typed, strongest].iter().map(|rungs| Term::implies(&hypotheses(rungs), equation)).collect();
    found.dedup();
    found.retain(|&each| each == equation || variables.iter().any(|entry| entry.1.number) || !found_is_free);
    found
}

/// A rule whose right side has the left in it, on constants, must leave such calls alone.
pub fn guarded(mut rule: Rule) -> Rule {
    let Effect::Replace(right) = rule.effect else { return rule };
    let mut tests = Vec::new();
    for call in right.subterms() {
        let mut bound = Substitution::new();
        if rule.trigger.matches(call, &mut bound) {
            let fixed = bound.iter().filter(|entry| entry.1.as_const().is_some());
            let same: Vec<Term> =
                fixed.map(|&(name, value)| Term::equal(Term::var(name), Term::quote(value.to_value()))).collect();
            tests.push((Term::and(&same).negate(), Relief::Syntactic));
        }
    }
    rule.hypotheses = tests.into_iter().chain(rule.hypotheses.iter().copied()).collect();
    rule
}
