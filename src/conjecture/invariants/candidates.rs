//! Formulas that hold in every state that a program was seen in.

use super::Program;
use super::numbers::{Bound, Number};
use super::states::States;
use super::strays::Strays;
use crate::conjecture::clause::tidy;
use crate::conjecture::{Lab, Sample, distinct};
use crate::eval::tame_function;
use crate::kernel::applied;
use crate::rewrite::is_interpreted;
use crate::term::{Kind, ScionCall, Term};
use crate::value::{Symbol, Value, sym};

/// The fewest states from which anything is guessed.
const FEWEST_STATES: usize = 12;
/// The types that a variable may keep, strongest first within each kind.
const TYPES: [&[&str]; 3] = [
    &["POSP", "NATP", "INTEGERP", "RATIONALP", "ACL2-NUMBERP"],
    &["NAT-LISTP", "INTEGER-LISTP", "RATIONAL-LISTP", "TRUE-LISTP"],
    &["BOOLEANP"],
];

pub(super) fn plus(number: i64, term: Term) -> Term {
    if number == 0 { term } else { Term::app(sym::PLUS, &[Term::quote(number), term]) }
}

pub(super) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    (0..items.len()).flat_map(move |one| {
        (0..items.len()).filter(move |&other| other != one).map(move |other| (&items[one], &items[other]))
    })
}

/// The tests and branches of a term that are not connectives themselves.
fn atoms(term: Term, found: &mut Vec<Term>) {
    match term.head() {
        Some(sym::IF | sym::NOT | sym::IMPLIES | sym::IFF) => term.args().iter().for_each(|&arg| atoms(arg, found)),
        _ => found.extend((!term.is_ground()).then_some(term)),
    }
}

/// A term with the parts of explicit conses taken.
pub(super) fn selected(term: Term) -> Term {
    term.rebuild(|part| match (part.head(), part.args().first().map(|arg| arg.kind())) {
        (Some(accessor @ (sym::CAR | sym::CDR)), Some(Kind::App(sym::CONS, parts))) => {
            parts[usize::from(accessor == sym::CDR)]
        }
        _ => part,
    })
}

/// What a program was seen to do, and the terms that guesses are made of.
pub(super) struct Guesser<'a> {
    pub program: &'a Program,
    pub states: States<'a>,
    /// The variables of the goal and of the state: those that hold lists, and those that hold numbers.
    pub lists: Vec<Term>,
    pub counters: Vec<Term>,
    /// Those that what is wanted computes with.
    operands: Vec<Term>,
    /// The tests of the body, and what is wanted of each result.
    pub tests: Vec<Term>,
    pub goals: Vec<Term>,
    /// Terms that were always numbers, with their values. Those of the state come last.
    pub numbers: Vec<Number>,
}

/// What kind of formula a guess is, which decides how readily it is assumed and how hard it is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    /// A type, or the user's own. It is always assumed.
    Basic,
    /// An equation, or a part of what is wanted.
    Principal,
    /// A bound that arithmetic alone speaks of.
    Bound,
    /// A part of what is wanted, under a condition that brings case splits.
    Conditional,
    /// A bound that is likely to be chance, or what holds in one mode.
    Remote,
}

/// Guesses at a program's invariant.
pub struct Candidates {
    /// The likeliest come first.
    pub guesses: Vec<Term>,
    pub ranks: Vec<Rank>,
    /// States that the program does not reach.
    pub strays: Strays,
    /// Those of the user's that are false, each with a state that the program reaches and that shows it.
    pub broken: Vec<(Term, Sample)>,
    /// The states that were seen.
    pub states: Vec<Sample>,
}

/// Guesses at a program's invariant, of which the user has `stated` some. `outer` has the states of a loop around it.
pub fn candidates(lab: &Lab, program: &Program, stated: &[Term], outer: &[Sample]) -> Candidates {
    let states = States::of(lab, program, outer);
    let breach = |&each: &Term| {
        Some((each, states.all.iter().find(|state| states.tester.holds(each, state) == Some(false))?.clone()))
    };
    let broken: Vec<(Term, Sample)> = stated.iter().filter_map(breach).collect();
    let (mut guesses, mut ranks) = (Vec::new(), Vec::new());
    let mut add = |formulas: Vec<Term>, rank: Rank| {
        guesses = distinct(guesses.iter().copied().chain(formulas));
        ranks.resize(guesses.len(), rank);
    };
    add(stated.iter().copied().filter(|&each| broken.iter().all(|entry| entry.0 != each)).collect(), Rank::Basic);
    if states.all.len() < FEWEST_STATES {
        return Candidates { guesses, ranks, strays: Strays::default(), broken, states: states.all };
    }
    let mut guesser = Guesser::new(program, states);
    let rows = Vec::from_iter(0..guesser.states.all.len());
    let held = |terms: Vec<Term>| {
        Vec::from_iter(distinct(terms).into_iter().filter(|&each| program.varies(each) && guesser.states.support(each)))
    };
    let (bounds, identities) = (guesser.bounds(&rows), program.ghosts.iter().map(|ghost| ghost.identity).collect());
    let formulas =
        |plain: bool| bounds.iter().filter(|bound| bound.is_plain() == plain).copied().map(Bound::formula).collect();
    add(program.start.iter().flat_map(|entry| guesser.types(Term::var(entry.0), &rows)).collect(), Rank::Basic);
    add(held(identities), Rank::Basic);
    let (linear, curved): (Vec<Term>, Vec<Term>) =
        held(guesser.equations(&rows, true)).into_iter().partition(|&each| super::numbers::is_linear(each));
    add([linear, held(guesser.shaped())].concat(), Rank::Principal);
    add(formulas(true), Rank::Bound);
    // A polynomial can tell a few modes apart, but says it worse.
    let modes = Vec::from_iter(guesser.modes().iter().map(|tests| tests[0].args()[0]));
    let (modal, curved) = curved.into_iter().partition(|each: &Term| modes.iter().any(|&mode| each.contains(mode)));
    add(
        [held([guesser.congruences(), guesser.relations(), guesser.last_moves()].concat()), curved].concat(),
        Rank::Principal,
    );
    add(guesser.in_modes(&bounds), Rank::Remote);
    add(guesser.in_phases(&bounds), Rank::Conditional);
    add([formulas(false), modal].concat(), Rank::Remote);
    let strays = Strays::of(program, &mut guesser.states);
    Candidates { guesses, ranks, strays, broken, states: guesser.states.all }
}

impl<'a> Guesser<'a> {
    fn new(program: &'a Program, mut states: States<'a>) -> Guesser<'a> {
        // What only the hypotheses speak of has no bearing on the loop.
        let own = Term::list(&Vec::from_iter(program.start.iter().map(|entry| entry.1).chain([program.wanted])));
        let inputs = states.all[0]
            .iter()
            .skip(program.start.len())
            .map(|entry| entry.0)
            .filter(|&name| own.contains(Term::var(name)));
        let variables: Vec<Term> = inputs.chain(program.start.iter().map(|entry| entry.0)).map(Term::var).collect();
        let often = |is_kind: fn(&Value) -> bool| -> Vec<Term> {
            let count = |&variable: &Term| {
                states.values(variable).map_or(0, |values| values.iter().filter(|value| is_kind(value)).count())
            };
            variables.iter().copied().filter(|variable| 3 * count(variable) > states.all.len()).collect()
        };
        let (lists, counters, mut tests) = (often(Value::is_cons), often(Value::is_rational), Vec::new());
        program.paths.iter().flat_map(|path| &path.tests).for_each(|test| atoms(test.0, &mut tests));
        let changes =
            program.paths.iter().flat_map(|path| path.next.iter().flatten()).flat_map(|change| change.1.subterms());
        changes.filter(|part| part.head() == Some(sym::IF)).for_each(|part| atoms(part.args()[0], &mut tests));
        // That the measure falls is tested on some paths, and says nothing of the program.
        let is_of_measure = |test: Term| {
            test.args().iter().all(|side| side.head() == Some(sym!("NFIX"))) && test.head().is_some()
                || test.head() == Some(sym!("O<"))
        };
        tests.retain(|&test| !is_of_measure(test));
        let exits = program
            .paths
            .iter()
            .filter(|path| path.next.is_none() && path.tests.last().is_none_or(|test| !is_of_measure(test.0)));
        let exits = exits.flat_map(|path| path.end.branches());
        let usages = states.tester.variables(program.wanted);
        let operands = usages.into_iter().filter(|entry| entry.1.number).map(|entry| Term::var(entry.0)).collect();
        let goals = distinct(exits.map(|result| selected(program.wanted_of(result))));
        let mut guesser =
            Guesser { program, states, lists, counters, operands, tests: distinct(tests), goals, numbers: Vec::new() };
        guesser.numbers = guesser.find_numbers();
        guesser
    }

    pub(super) fn is_state(&self, term: Term) -> bool {
        self.program.varies(term)
    }

    /// The calls in what is known and wanted, with each other list in the place of a list that they are given.
    pub(super) fn observations(&self) -> Vec<Term> {
        let parts = Term::list(&[&self.goals[..], &self.program.given, &self.bodies()].concat()).subterms();
        // The ghosts come last, and so count where two variables start at one input.
        let started = Vec::from_iter(self.program.start.iter().rev().filter(|entry| entry.1.as_var().is_some()));
        let is_plumbing = |function: Symbol| {
            matches!(function, sym::CAR | sym::CDR | sym::CONS | sym::NOT)
                || is_interpreted(function)
                || [sym!("LOOP$-AS"), sym!("NFIX"), sym!("FROM-TO-BY")].contains(&function)
        };
        let mut found = Vec::new();
        for call in parts.into_iter().filter(|part| part.head().is_some_and(|function| !is_plumbing(function))) {
            found.push(call);
            // What is left to do may be the same task on the state.
            found.push(
                call.replace(|part| started.iter().find(|entry| entry.1 == part).map(|entry| Term::var(entry.0))),
            );
            // A recurrence that looks two back is kept in two variables.
            let recursion = call.head().and_then(|function| self.states.tester.lab.world.recursion(function));
            if let (&[input], true) = (call.args(), recursion.is_some_and(|recursion| recursion.calls.len() > 1)) {
                let is_step = |counter: Term, next: Term| tidy(next.minus(counter)).is_ground();
                let steps = |counter: Term| {
                    self.program
                        .changes()
                        .iter()
                        .any(|change| Term::var(change.0) == counter && is_step(counter, change.1))
                };
                let counters =
                    self.counters.iter().filter(|&&counter| self.counters.contains(&input) && steps(counter));
                found.extend(
                    counters.flat_map(|&counter| [0, 1, -1].map(|step| call.map_args(|_| plus(step, counter)))),
                );
            }
            for (&old, &new) in pairs(&self.lists).filter(|&(&old, &new)| call.contains(old) && self.is_state(new)) {
                found.push(call.replace(|part| (part == old).then_some(new)));
            }
        }
        distinct(found)
    }

    /// What a variable that is kept as a remainder is congruent to: another number, or the difference of two.
    fn congruences(&self) -> Vec<Term> {
        let calls = Vec::from_iter(self.numbers.iter().map(|number| number.0).filter(|term| term.head().is_some()));
        let alike = pairs(&calls).filter(|(one, other)| one.head() == other.head() && self.is_state(**other));
        let others = Vec::from_iter(alike.map(|(&one, &other)| one.minus(other)).chain(calls.iter().copied()));
        let remainders = self.program.changes().into_iter().filter(|change| change.1.head() == Some(sym!("MOD")));
        let congruent = |(name, next): (Symbol, Term)| {
            let remainder = move |&other: &Term| Term::app(sym!("MOD"), &[other, next.args()[1]]);
            others.iter().map(move |other| Term::equal(Term::var(name), remainder(other)))
        };
        remainders.flat_map(congruent).collect()
    }

    /// The strongest type of each kind that a term had in some states; and the same without its sign, which may be
    /// harder to show.
    pub(super) fn types(&self, term: Term, rows: &[usize]) -> Vec<Term> {
        let holds = |typing: &Term| {
            rows.iter().rev().all(|&row| self.states.tester.holds(*typing, &self.states.all[row]) != Some(false))
        };
        let of_kind = |kind: &[&str]| {
            let typings = Vec::from_iter(kind.iter().map(|&name| Term::app(Symbol::acl2(name), &[term])));
            let strongest = typings.iter().position(holds).unwrap_or(kind.len());
            let unsigned = kind.iter().position(|name| name.starts_with("INTEGER")).unwrap_or(0);
            Vec::from_iter(typings.into_iter().take(unsigned.max(strongest) + 1).skip(strongest))
        };
        TYPES.into_iter().flat_map(of_kind).collect()
    }

    /// A term with a list in the place of each of the theorem's that it speaks of, in turn.
    pub(super) fn with_list(&self, term: Term, new: Term) -> Vec<Term> {
        let olds = self.lists.iter().filter(|&&old| !self.is_state(old) && term.contains(old));
        olds.map(|&old| term.replace(|part| (part == old).then_some(new))).collect()
    }

    /// The body of each loop over a range in what is wanted, at each counter of the state.
    fn bodies(&self) -> Vec<Term> {
        let definitions = self.states.tester.lab.world.definitions();
        let at = |call: &ScionCall, counter: Term| {
            let range = if call.globals.is_some() { *call.target.args().first()?.args().first()? } else { call.target };
            let tame = tame_function(definitions, call.function.as_const()?)
                .filter(|_| range.head() == Some(sym!("FROM-TO-BY")))?;
            let args = call.globals.map_or(vec![counter], |globals| vec![globals, Term::list(&[counter])]);
            Some(selected(applied(&tame, Term::list(&args)).logical()))
        };
        let counters = Vec::from_iter(
            self.program.ghosts.iter().map(|ghost| Term::var(ghost.name)).filter(|ghost| self.counters.contains(ghost)),
        );
        let loops = Term::list(&self.goals).subterms().into_iter().filter_map(ScionCall::of);
        loops.flat_map(|call| Vec::from_iter(counters.iter().filter_map(|&counter| at(&call, counter)))).collect()
    }

    /// What the tests on the way said of the element that was last put on a list.
    fn last_moves(&self) -> Vec<Term> {
        let mut found = Vec::new();
        for path in &self.program.paths {
            for &(name, next) in path.next.iter().flatten() {
                let (list, Kind::App(sym::CONS, &[moved, _])) = (Term::var(name), next.kind()) else { continue };
                let mut tests = Vec::new();
                path.tests.iter().for_each(|test| atoms(test.0, &mut tests));
                let of_last = |test: Term| test.replace(|part| (part == moved).then(|| Term::app(sym::CAR, &[list])));
                let said = tests
                    .into_iter()
                    .filter(|test| test.contains(moved))
                    .map(of_last)
                    .flat_map(|test| [test, test.negate()]);
                found.extend(said.map(|test| Term::implies(&[Term::app(sym::CONSP, &[list])], test)));
            }
        }
        found
    }

    /// What is wanted, as it would be of the state now: in parts, and with a counter in the place of an input.
    fn shaped(&self) -> Vec<Term> {
        let mut found = Vec::new();
        let firsts = Vec::from_iter(self.program.start.iter().map(|entry| entry.1));
        for &goal in &self.goals {
            found.push(goal);
            let (after, conclusion) = goal.as_implication();
            found.extend(after.into_iter().map(Term::negate).chain([conclusion]).chain(conclusion.conjuncts()));
            let histories = self
                .program
                .ghosts
                .iter()
                .map(|ghost| Term::var(ghost.name))
                .filter(|ghost| self.lists.contains(ghost));
            found.extend(histories.flat_map(|done| self.with_list(goal, done)));
            // Another loop that is given the result may take up where this one has got to.
            for call in Program::calls_in(self.states.tester.lab, goal).into_iter().filter(|&call| self.is_state(call))
            {
                let resumed = |(&first, &counter): (&Term, &Term)| {
                    let resumed = call.map_args(|arg| if arg == first { counter } else { arg });
                    goal.replace(|part| (part == call).then_some(resumed))
                };
                let firsts = call.args().iter().filter(|arg| arg.is_ground());
                found.extend(
                    firsts.flat_map(|first| self.counters.iter().map(move |counter| (first, counter))).map(resumed),
                );
            }
            let inputs = self
                .numbers
                .iter()
                .map(|number| number.0)
                .filter(|&input| !self.is_state(input) && goal.contains(input))
                .filter(|&input| input.head().is_some() || self.operands.contains(&input) || firsts.contains(&input));
            for (input, &counter) in inputs.flat_map(|input| self.counters.iter().map(move |counter| (input, counter)))
            {
                let variants = [0, -1, 1].map(|step| goal.replace(|part| (part == input).then(|| plus(step, counter))));
                // A counter that starts at the input has done as many turns as it has fallen.
                let falls = self.program.start.iter().any(|entry| Term::var(entry.0) == counter && entry.1 == input);
                let done = input.minus(counter);
                found.extend(falls.then(|| goal.replace(|part| (part == input).then_some(done))));
                found.extend(variants.into_iter().filter(|_| self.is_state(counter)));
            }
        }
        found
    }

    /// Properties of the lists, how they make up an input, and which numbers divide others.
    fn relations(&self) -> Vec<Term> {
        let varying: Vec<Term> = self.lists.iter().copied().filter(|&list| self.is_state(list)).collect();
        let joins = pairs(&varying).map(|(&done, &rest)| Term::app(sym!("REVAPPEND"), &[done, rest]));
        let (mut found, joins): (_, Vec<Term>) = (self.observations(), joins.collect());
        found
            .retain(|&call| self.states.values(call).is_some_and(|values| values.iter().all(|value| value.is(sym::T))));
        for &join in &joins {
            found.extend(
                self.lists.iter().filter(|&&input| !self.is_state(input)).map(|&input| Term::equal(join, input)),
            );
            found.push(self.program.wanted_of(join));
            found.extend(
                self.program.given.iter().filter(|each| each.size() > 2).flat_map(|&each| self.with_list(each, join)),
            );
        }
        // The part of an array that a counter has yet to reach is as it was.
        let is_update = |change: &(Symbol, Term)| change.1.head() == Some(sym!("UPDATE-NTH"));
        let is_updated =
            |name: Symbol| self.program.changes().iter().any(|change| change.0 == name && is_update(change));
        for &(name, first) in self.program.start.iter().filter(|entry| is_updated(entry.0)) {
            let rest = |counter: Term, list: Term| Term::app(sym!("NTHCDR"), &[counter, list]);
            let counters = self.counters.iter().filter(|&&counter| self.is_state(counter));
            found.extend(counters.map(|&counter| Term::equal(rest(counter, Term::var(name)), rest(counter, first))));
        }
        let is_fraction = |values: Vec<Value>| {
            values.iter().any(|value| value.is_rational() && value.as_i64().is_none_or(|n| n.abs() > 1))
        };
        for (&one, &other) in
            pairs(&self.counters).filter(|&(&one, &other)| self.is_state(one) && !self.is_state(other))
        {
            let quotient = Term::app(sym::TIMES, &[one, Term::app(sym::RECIPROCAL, &[other])]);
            found.extend(
                self.states.values(quotient).is_some_and(is_fraction).then(|| Term::app(sym::INTEGERP, &[quotient])),
            );
        }
        found
    }
}
