//! Searches for a counterexample by filling in only those parts of the values that the formula looks at.
//!
//! The formula is evaluated on values with holes. If that needs a hole, each way of filling it is tried; if it comes
//! out true without, no filling can help. This is lazy narrowing, as in Lazy SmallCheck, with random restarts.

use std::rc::Rc;

use super::testing::{Sample, Tester};
use crate::kernel::types::{Type, recognized};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The most conses in a sample, for each restart in turn.
const SIZES: [usize; 6] = [6, 12, 18, 26, 36, 48];
/// The evaluations in a restart, for each of those conses.
const TRIALS_A_CONS: usize = 12;
/// The subterms that one evaluation may visit, and those that make one step of the budget.
const FUEL: u64 = 20_000;
const VISITS_A_STEP: u64 = 8;
/// The numbers that a hole is filled with.
const NUMBERS: [i64; 5] = [0, 1, 2, -1, 3];

/// What an evaluation must know of a hole.
#[derive(Clone)]
enum Question {
    Has(Type),
    Is(Value),
    Value,
}

/// A value of which parts may be unknown.
#[derive(Clone)]
enum Partial {
    Known(Value),
    Pair(Rc<[Partial; 2]>),
    /// A part of the sample.
    Hole(usize),
    /// A result that waits for an answer about a hole.
    Blocked(usize, Question),
}

/// What has been decided of a part of the sample.
#[derive(Clone)]
enum Hole {
    /// Its type, and values that it is not.
    Open(Type, Vec<Value>),
    Filled(Value),
    /// It is a cons of this hole and the next.
    Pair(usize),
}

fn pair(car: Partial, cdr: Partial) -> Partial {
    match (car, cdr) {
        (Partial::Known(car), Partial::Known(cdr)) => Partial::Known(Value::cons(car, cdr)),
        (car, cdr) => Partial::Pair(Rc::new([car, cdr])),
    }
}

fn known(truth: bool) -> Partial {
    Partial::Known(truth.into())
}

impl Partial {
    fn is(&self, truth: bool) -> bool {
        matches!(self, Partial::Known(value) if value.is_nil() != truth)
    }

    /// What stands in the way of knowing all of it.
    fn obstacle(&self) -> Option<Partial> {
        match self {
            Partial::Known(_) => None,
            Partial::Pair(parts) => parts.iter().find_map(Partial::obstacle),
            Partial::Hole(hole) => Some(Partial::Blocked(*hole, Question::Value)),
            Partial::Blocked(..) => Some(self.clone()),
        }
    }
}

struct Narrower<'a> {
    tester: Tester<'a>,
    variables: Vec<Symbol>,
    /// What a counterexample makes true. The denied conclusion is first, as its needs should lead.
    wanted: Vec<Term>,
    holes: Vec<Hole>,
    fuel: u64,
}

impl Narrower<'_> {
    fn value(&self, hole: usize) -> Partial {
        match &self.holes[hole] {
            Hole::Open(..) => Partial::Hole(hole),
            Hole::Filled(value) => Partial::Known(value.clone()),
            Hole::Pair(car) => pair(self.value(*car), self.value(car + 1)),
        }
    }

    /// Whether a value has a type that does not look inside conses.
    fn has(&self, value: &Partial, wanted: Type) -> Partial {
        match value {
            Partial::Known(value) => known(Type::of(value).within(wanted)),
            Partial::Pair(_) => known(wanted.meets(Type::CONS)),
            Partial::Hole(hole) => match self.holes[*hole] {
                Hole::Open(set, _) if set.within(wanted) || !set.meets(wanted) => known(set.meets(wanted)),
                _ => Partial::Blocked(*hole, Question::Has(wanted)),
            },
            Partial::Blocked(..) => value.clone(),
        }
    }

    fn part(&self, value: &Partial, side: usize) -> Partial {
        match (value, self.has(value, Type::CONS)) {
            (Partial::Known(value), _) => Partial::Known([value.car(), value.cdr()][side].clone()),
            (Partial::Pair(parts), _) => parts[side].clone(),
            (_, atom_or_blocked) => atom_or_blocked,
        }
    }

    fn equal(&self, one: &Partial, other: &Partial) -> Partial {
        match (one, other) {
            (Partial::Known(one), Partial::Known(other)) => known(one == other),
            (blocked @ Partial::Blocked(..), _) | (_, blocked @ Partial::Blocked(..)) => blocked.clone(),
            (Partial::Hole(one), Partial::Hole(other)) if one == other => known(true),
            (Partial::Hole(one), Partial::Hole(_)) => Partial::Blocked(*one, Question::Value),
            (Partial::Hole(hole), Partial::Known(value)) | (Partial::Known(value), Partial::Hole(hole))
                if !value.is_cons() =>
            {
                match &self.holes[*hole] {
                    Hole::Open(set, others) if !set.meets(Type::of(value)) || others.contains(value) => known(false),
                    _ => Partial::Blocked(*hole, Question::Is(value.clone())),
                }
            }
            _ => {
                let shapes = [one, other].map(|side| self.has(side, Type::CONS));
                if let Some(undone) = shapes.into_iter().find(|shape| !shape.is(true)) {
                    return undone;
                }
                let [car, cdr] = [0, 1].map(|side| self.equal(&self.part(one, side), &self.part(other, side)));
                if car.is(true) || cdr.is(false) { cdr } else { car }
            }
        }
    }

    /// A conjunction or disjunction is settled by either side, whichever is known.
    fn branch(&mut self, [test, then, otherwise]: [Term; 3], scope: &[(Symbol, Partial)]) -> Option<Partial> {
        let value = self.evaluate(test, scope)?;
        let (truth, is_or) = (self.has(&value, Type::TRUE), then == test || then.is_true());
        if truth.is(true) {
            return if then == test { Some(value) } else { self.evaluate(then, scope) };
        } else if truth.is(false) {
            return self.evaluate(otherwise, scope);
        }
        let other = if otherwise.is_nil() {
            then
        } else if is_or || then.is_nil() {
            otherwise
        } else {
            return Some(truth);
        };
        let other = self.evaluate(other, scope)?;
        // Asking for a whole value is the blindest question, so any other comes first.
        let is_blind = matches!(truth, Partial::Blocked(_, Question::Value)) && matches!(other, Partial::Blocked(..));
        Some(if other.is(is_or && !otherwise.is_nil()) || is_blind { other } else { truth })
    }

    fn evaluate(&mut self, term: Term, scope: &[(Symbol, Partial)]) -> Option<Partial> {
        self.fuel = self.fuel.checked_sub(1)?;
        match term.kind() {
            Kind::Const(value) => return Some(Partial::Known(value.clone())),
            Kind::Var(name) => return scope.iter().find(|entry| entry.0 == name).map(|entry| entry.1.clone()),
            Kind::App(sym::IF, &[test, then, otherwise]) => return self.branch([test, then, otherwise], scope),
            Kind::App(sym::RETURN_LAST, &[_, _, last]) => return self.evaluate(last, scope),
            _ => {}
        }
        let args: Vec<Partial> = term.args().iter().map(|&arg| self.evaluate(arg, scope)).collect::<Option<_>>()?;
        match term.kind() {
            Kind::Let(formals, body, _) => self.evaluate(body, &Vec::from_iter(formals.iter().copied().zip(args))),
            _ => self.call(term.head()?, args),
        }
    }

    fn call(&mut self, function: Symbol, args: Vec<Partial>) -> Option<Partial> {
        match (function, &args[..]) {
            (sym::CAR | sym::CDR, [value]) => return Some(self.part(value, usize::from(function == sym::CDR))),
            (sym::CONS, [car, cdr]) => return Some(pair(car.clone(), cdr.clone())),
            (sym::NOT | sym::NULL, [value]) => return Some(self.has(value, Type::NIL)),
            (sym::EQUAL, [one, other]) => return Some(self.equal(one, other)),
            (_, [value])
                if function != sym::TRUE_LISTP
                    && let Some(wanted) = recognized(function) =>
            {
                return Some(self.has(value, wanted));
            }
            _ => {}
        }
        let values = args.iter().map(|arg| if let Partial::Known(value) = arg { Some(value.clone()) } else { None });
        if let Some(values) = values.collect::<Option<Vec<Value>>>() {
            return self.tester.call(function, &values).map(Partial::Known);
        }
        let world = &self.tester.lab.world;
        let Some(body) = world.definition(function) else { return args.iter().find_map(Partial::obstacle) };
        let scope = Vec::from_iter(world.definitions().get(function)?.formals.iter().copied().zip(args));
        // Looking past a test that is not known would otherwise go round a recursion for ever.
        let is_measured =
            |name: Symbol| world.recursion(function).is_some_and(|own| own.measure.contains(Term::var(name)));
        match scope.iter().find(|entry| matches!(entry.1, Partial::Blocked(..)) && is_measured(entry.0)) {
            Some(blocked) => Some(blocked.1.clone()),
            None => self.evaluate(body, &scope),
        }
    }

    /// The ways to answer a question about a hole, in the order to try them.
    fn answers(&mut self, hole: usize, question: Question, has_room: bool) -> Vec<Hole> {
        let Hole::Open(set, others) = self.holes[hole].clone() else { return Vec::new() };
        let next = self.holes.len();
        let narrowed = |set: Type| match set.singleton() {
            Some(value) => (!others.contains(&value)).then_some(Hole::Filled(value)),
            None if set.within(Type::CONS) => (has_room && set != Type::EMPTY).then_some(Hole::Pair(next)),
            None => Some(Hole::Open(set, others.clone())),
        };
        let mut found: Vec<Hole> = match question {
            Question::Has(wanted) => [set & wanted, set & !wanted].into_iter().filter_map(narrowed).collect(),
            Question::Is(value) => {
                vec![Hole::Open(set, [&others[..], std::slice::from_ref(&value)].concat()), Hole::Filled(value)]
            }
            Question::Value => {
                let symbols = self.tester.sampler.constants.iter().filter(|value| value.as_symbol().is_some()).cloned();
                let values = NUMBERS.into_iter().map(Value::Int).chain(symbols);
                let fitting = values.filter(|value| set.meets(Type::of(value)) && !others.contains(value));
                fitting.map(Hole::Filled).chain(narrowed(set & Type::CONS)).collect()
            }
        };
        self.tester.sampler.rng.shuffle(&mut found);
        found
    }

    /// Fills holes until all that is wanted is true. Returns whether it could, within so many evaluations.
    fn search(&mut self, size: usize, trials: &mut usize) -> Option<bool> {
        *trials = trials.checked_sub(1).filter(|_| !self.tester.lab.budget.exhausted())?;
        let scope = Vec::from_iter(self.variables.iter().enumerate().map(|(hole, &name)| (name, self.value(hole))));
        let (mut open, mut is_possible) = (None, true);
        self.fuel = FUEL;
        for at in (0..self.wanted.len()).rev() {
            match self.evaluate(self.wanted[at], &scope).map(|value| self.has(&value, Type::TRUE)) {
                Some(Partial::Blocked(hole, question)) => open = Some((hole, question)),
                truth => is_possible = truth.is_some_and(|truth| truth.is(true)),
            }
            if !is_possible {
                break;
            }
        }
        self.tester.lab.budget.spend(1 + (FUEL - self.fuel) / VISITS_A_STEP);
        let Some((hole, question)) = open.filter(|_| is_possible) else { return Some(is_possible) };
        let (before, count) = (self.holes[hole].clone(), self.holes.len());
        for answer in self.answers(hole, question, count < self.variables.len() + 2 * size) {
            self.holes
                .resize(count + if matches!(answer, Hole::Pair(_)) { 2 } else { 0 }, Hole::Open(Type::ANY, Vec::new()));
            self.holes[hole] = answer;
            if self.search(size, trials)? {
                return Some(true);
            }
            self.holes.truncate(count);
        }
        self.holes[hole] = before;
        Some(false)
    }

    /// The value of a hole, with any value that fits for each part that nothing has looked at.
    fn completed(&mut self, hole: usize) -> Value {
        match self.holes[hole].clone() {
            Hole::Filled(value) => value,
            Hole::Pair(car) => Value::cons(self.completed(car), self.completed(car + 1)),
            Hole::Open(set, others) => {
                let mut values = [Value::NIL].into_iter().chain(NUMBERS.map(Value::Int)).chain([sym!("A").into()]);
                values.find(|value| set.meets(Type::of(value)) && !others.contains(value)).unwrap_or_default()
            }
        }
    }
}

/// Values that `refutes` accepts as a counterexample to a formula, if some are found before the steps run out.
pub(super) fn search(tester: Tester, formula: Term, refutes: &dyn Fn(&Sample) -> bool) -> Option<Sample> {
    let (hypotheses, conclusion) = formula.as_implication();
    let wanted = [conclusion.negate()].into_iter().chain(hypotheses).collect();
    let mut narrower = Narrower { tester, variables: formula.variables(), wanted, holes: Vec::new(), fuel: 0 };
    for &size in SIZES.iter().cycle() {
        narrower.holes = vec![Hole::Open(Type::ANY, Vec::new()); narrower.variables.len()];
        let outcome = narrower.search(size, &mut (TRIALS_A_CONS * size));
        if outcome == Some(true) {
            let sample = (0..narrower.variables.len())
                .map(|hole| (narrower.variables[hole], narrower.completed(hole)))
                .collect();
            if refutes(&sample) {
                return Some(sample);
            }
        } else if narrower.tester.lab.budget.exhausted() || outcome.is_some() && Some(&size) == SIZES.last() {
            break;
        }
    }
    None
}
