//! Formulas that hold in every state that a program was seen in.

use super::Program;
use super::polynomials::{equations, residue};
use super::states::States;
use crate::conjecture::clause::tidy;
use crate::conjecture::{Lab, Sample};
use crate::kernel::{Polynomial, Rational};
use crate::rewrite::{is_arithmetic, is_interpreted, term_of};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The fewest states from which anything is guessed.
const FEWEST_STATES: usize = 12;
/// The most numbers that are compared, and the highest degree of an equation among them.
const MOST_NUMBERS: usize = 18;
const HIGHEST_DEGREE: usize = 5;
/// The fewest values that a number must take to be in an equation that is not linear.
const FEWEST_VALUES: usize = 4;
/// The furthest that one number may be from another for a bound between them to be more than chance.
const NEAR: i64 = 3;

/// The types that a variable may keep, strongest first within each kind.
const TYPES: [&[&str]; 3] = [
    &["POSP", "NATP", "INTEGERP", "RATIONALP", "ACL2-NUMBERP"],
    &["NAT-LISTP", "INTEGER-LISTP", "RATIONAL-LISTP", "TRUE-LISTP"],
    &["BOOLEANP"],
];

pub(super) fn less(one: Term, other: Term) -> Term {
    Term::app(sym::LESS, &[one, other])
}

pub(super) fn plus(number: i64, term: Term) -> Term {
    if number == 0 { term } else { Term::app(sym::PLUS, &[Term::quote(number), term]) }
}

fn minus(one: Term, other: Term) -> Term {
    Term::app(sym::PLUS, &[one, Term::app(sym::NEGATE, &[other])])
}

pub(super) fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    terms.into_iter().filter(|&term| seen.insert(term)).collect()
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

/// The branches of a nest of `if`s.
fn results(term: Term) -> Vec<Term> {
    if let Kind::App(sym::IF, &[_, then, otherwise]) = term.kind() {
        [results(then), results(otherwise)].concat()
    } else {
        vec![term]
    }
}

/// What a program was seen to do, and the terms that guesses are made of.
pub(super) struct Guesser<'a> {
    pub program: &'a Program,
    pub states: States<'a>,
    /// The variables of the goal and of the state: those that hold lists, and those that hold numbers.
    pub lists: Vec<Term>,
    pub counters: Vec<Term>,
    /// The tests of the body, and what is wanted of each result.
    pub tests: Vec<Term>,
    pub goals: Vec<Term>,
    /// Terms that were always numbers, with their values. Those of the state come last.
    numbers: Vec<(Term, Vec<Value>)>,
}

/// Guesses at a program's invariant.
pub struct Candidates {
    /// Those that hold outright. The user's own come first.
    pub plain: Vec<Term>,
    /// Those that hold under a condition.
    pub conditional: Vec<Term>,
    /// Those of the user's that are false, each with a state that the program reaches and that shows it.
    pub broken: Vec<(Term, Sample)>,
}

/// Guesses at a program's invariant, of which the user has `stated` some.
pub fn candidates(lab: &Lab, program: &Program, stated: &[Term]) -> Candidates {
    let states = States::of(lab, program);
    let breach = |&each: &Term| {
        Some((each, states.all.iter().find(|state| states.tester.holds(each, state) == Some(false))?.clone()))
    };
    let broken: Vec<(Term, Sample)> = stated.iter().filter_map(breach).collect();
    let stated = distinct(stated.iter().copied().filter(|&each| broken.iter().all(|entry| entry.0 != each)));
    if states.all.len() < FEWEST_STATES {
        return Candidates { plain: stated, conditional: Vec::new(), broken };
    }
    let guesser = Guesser::new(program, states);
    let (bounds, almost) = guesser.bounds();
    let tested = [guesser.congruences(), guesser.shaped(), guesser.relations()]
        .concat()
        .into_iter()
        .filter(|&each| guesser.states.support(each));
    let mut plain = distinct([stated, guesser.types(), guesser.equations(), bounds].concat().into_iter().chain(tested));
    plain.retain(|&each| program.varies(each));
    Candidates { plain, conditional: guesser.conditional(almost), broken }
}

impl<'a> Guesser<'a> {
    fn new(program: &'a Program, states: States<'a>) -> Guesser<'a> {
        let inputs = states.all[0].iter().skip(program.start.len()).map(|entry| entry.0);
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
        tests.retain(|test| {
            !test.args().iter().all(|side| side.head() == Some(sym!("NFIX"))) && test.head() != Some(sym!("O<"))
        });
        let exits = program.paths.iter().filter(|path| path.next.is_none()).flat_map(|path| results(path.end));
        let goals = distinct(exits.map(|result| selected(program.wanted_of(result))));
        let mut guesser =
            Guesser { program, states, lists, counters, tests: distinct(tests), goals, numbers: Vec::new() };
        guesser.numbers = guesser.find_numbers();
        guesser
    }

    pub(super) fn is_state(&self, term: Term) -> bool {
        self.program.varies(term)
    }

    /// The calls in what is known and wanted, with each other list in the place of a list that they are given.
    fn observations(&self) -> Vec<Term> {
        let parts = Term::list(&[&self.goals[..], &self.program.given].concat()).subterms();
        let is_plumbing = |function: Symbol| {
            matches!(function, sym::CAR | sym::CDR | sym::CONS | sym::NOT) || is_interpreted(function)
        };
        let mut found = Vec::new();
        for call in parts.into_iter().filter(|part| part.head().is_some_and(|function| !is_plumbing(function))) {
            found.push(call);
            // A recurrence that looks two back is kept in two variables.
            let recursion = call.head().and_then(|function| self.states.tester.lab.world.recursion(function));
            if let (&[input], true) = (call.args(), recursion.is_some_and(|recursion| recursion.calls.len() > 1)) {
                let is_step = |counter: Term, next: Term| tidy(minus(next, counter)).is_ground();
                let steps = |counter: Term| {
                    self.changes().iter().any(|change| Term::var(change.0) == counter && is_step(counter, change.1))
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

    /// How many elements have been taken off each list that is walked.
    fn consumed(&self) -> Vec<Term> {
        let (length, changes) = (|list| Term::app(sym!("LEN"), &[list]), self.changes());
        let is_walked = |name| changes.contains(&(name, Term::app(sym::CDR, &[Term::var(name)])));
        let walked = self.program.start.iter().filter(|entry| is_walked(entry.0));
        walked.map(|&(name, first)| minus(length(first), length(Term::var(name)))).collect()
    }

    /// Each variable with each of its next values.
    fn changes(&self) -> Vec<(Symbol, Term)> {
        self.program.paths.iter().flat_map(|path| path.next.iter().flatten()).copied().collect()
    }

    /// What a variable that is kept as a remainder is congruent to: another number, or the difference of two.
    fn congruences(&self) -> Vec<Term> {
        let calls = Vec::from_iter(self.numbers.iter().map(|number| number.0).filter(|term| term.head().is_some()));
        let alike = pairs(&calls).filter(|(one, other)| one.head() == other.head() && self.is_state(**other));
        let others = Vec::from_iter(alike.map(|(&one, &other)| minus(one, other)).chain(calls.iter().copied()));
        let remainders = self.changes().into_iter().filter(|change| change.1.head() == Some(sym!("MOD")));
        let congruent = |(name, next): (Symbol, Term)| {
            let remainder = move |&other: &Term| Term::app(sym!("MOD"), &[other, next.args()[1]]);
            others.iter().map(move |other| Term::equal(Term::var(name), remainder(other)))
        };
        remainders.flat_map(congruent).collect()
    }

    fn find_numbers(&self) -> Vec<(Term, Vec<Value>)> {
        let lengths = self.lists.iter().map(|&list| Term::app(sym!("LEN"), &[list]));
        let compared = self
            .tests
            .iter()
            .filter(|test| matches!(test.head(), Some(sym::LESS | sym::EQUAL)))
            .flat_map(|test| test.args());
        let starts = self.program.start.iter().map(|entry| entry.1);
        let terms = self
            .counters
            .iter()
            .copied()
            .chain(lengths)
            .chain(self.consumed())
            .chain(self.observations())
            .chain(compared.copied())
            .chain(starts);
        let number = |term: Term| {
            let values = self.states.values(term)?;
            // A variable that is no number counts as zero, so such states need not be left out.
            (2 * values.iter().filter(|value| value.is_rational()).count() > values.len()).then_some(())?;
            Some((
                term,
                values.into_iter().map(|value| if value.is_number() { value } else { Value::Int(0) }).collect(),
            ))
        };
        let mut numbers: Vec<_> = distinct(terms)
            .into_iter()
            .filter(|term| !term.is_ground())
            .filter_map(number)
            .take(MOST_NUMBERS)
            .collect();
        numbers.sort_by_key(|number| self.is_state(number.0));
        numbers
    }

    fn types(&self) -> Vec<Term> {
        let variables = self.program.start.iter().map(|entry| Term::var(entry.0));
        let strongest = |variable: Term| {
            let holding = TYPES
                .iter()
                .flat_map(move |kind| kind.iter().map(move |&name| Term::app(Symbol::acl2(name), &[variable])));
            holding.filter(|&typing| self.states.support(typing))
        };
        variables.flat_map(strongest).collect()
    }

    /// Linear equations among all the numbers, and then polynomial ones among those that are left.
    fn equations(&self) -> Vec<Term> {
        let numbers: Vec<_> = self.numbers.iter().filter(|number| !is_arithmetic(number.0)).collect();
        let rows = (0..self.states.all.len()).filter(|&row| numbers.iter().all(|number| number.1[row].is_rational()));
        let columns: Vec<Vec<u64>> =
            numbers.iter().map(|number| rows.clone().filter_map(|row| residue(&number.1[row])).collect()).collect();
        let (budget, mut unknowns) = (&self.states.tester.lab.budget, Vec::from_iter(0..numbers.len()));
        let mut found = equations(&columns, &mut unknowns, 1, budget);
        // A number that took few values is a root of many polynomials.
        unknowns.retain(|&at| rustc_hash::FxHashSet::from_iter(&columns[at]).len() >= FEWEST_VALUES);
        found.extend(equations(&columns, &mut unknowns.clone(), 2, budget));
        unknowns.retain(|&at| numbers[at].0.as_var().is_some());
        let higher = equations(&columns, &mut unknowns, HIGHEST_DEGREE, budget);
        found.extend(higher.into_iter().filter(|zero| zero.terms().iter().any(|term| term.0.len() > 2)));
        let equation = |zero: Polynomial<usize>| {
            let side = |sign: &Rational| {
                let terms = zero
                    .terms()
                    .iter()
                    .map(|(atoms, factor)| (atoms.iter().map(|&at| numbers[at].0).collect(), factor * sign));
                let side = term_of(&Polynomial::new(terms.filter(|term| term.1.sign().is_gt())));
                // A lone term may be no number, and is then equal to a sum only as a number.
                if side.as_var().is_some() && !self.states.support(Term::app(sym::ACL2_NUMBERP, &[side])) {
                    Term::app(sym::PLUS, &[Term::quote(0), side])
                } else {
                    side
                }
            };
            Term::equal(side(&Rational::ONE), side(&Rational::MINUS_ONE))
        };
        found.into_iter().map(equation).filter(|&each| self.states.support(each)).collect()
    }

    /// The tightest bound of each number by each other, or by a constant: those that always held, and those that held
    /// once the loop had made a turn.
    fn bounds(&self) -> (Vec<Term>, Vec<Term>) {
        let zero = (Term::quote(0), vec![Value::Int(0); self.states.all.len()]);
        let (numbers, mut found) = ([&self.numbers[..], &[zero]].concat(), (Vec::new(), Vec::new()));
        for (low, high) in pairs(&numbers).filter(|(low, high)| self.is_state(low.0) || self.is_state(high.0)) {
            self.states.tester.lab.budget.spend(low.1.len() as u64 / 32);
            let most = |from_start: bool| {
                let rows = (0..low.1.len()).filter(|&row| from_start || !self.states.first[row]);
                let most = rows.map(|row| low.1[row].add(&high.1[row].negate())).max_by(Value::compare_numbers)?;
                // What a function gives is seldom large on small values, so only a plain order counts there.
                let is_plain = |term: Term| term.functions().into_iter().all(|f| is_interpreted(f) || f == sym!("LEN"));
                let near = if is_plain(low.0) && is_plain(high.0) { -NEAR..=NEAR } else { -1..=0 };
                most.as_i64().filter(|most| near.contains(most))
            };
            let bound = |most: i64| less(plus(most, high.0), low.0).negate();
            found.0.extend(most(true).map(bound));
            let is_tested = |term: Term| self.tests.iter().any(|test| test.args().contains(&term));
            found.1.extend(
                most(false).filter(|_| most(false) != most(true) && is_tested(low.0) && is_tested(high.0)).map(bound),
            );
        }
        found
    }

    /// What is wanted, as it would be of the state now: in parts, and with a counter in the place of an input.
    fn shaped(&self) -> Vec<Term> {
        let mut found = Vec::new();
        for &goal in &self.goals {
            found.push(goal);
            let (after, conclusion) = goal.as_implication();
            found.extend(after.into_iter().map(Term::negate).chain([conclusion]));
            let inputs = self
                .numbers
                .iter()
                .map(|number| number.0)
                .filter(|&input| !self.is_state(input) && goal.contains(input));
            for (input, &counter) in inputs.flat_map(|input| self.counters.iter().map(move |counter| (input, counter)))
            {
                let variants = [0, -1, 1].map(|step| goal.replace(|part| (part == input).then(|| plus(step, counter))));
                // A counter that starts at the input has done as many turns as it has fallen.
                let falls = self.program.start.iter().any(|entry| Term::var(entry.0) == counter && entry.1 == input);
                let done = minus(input, counter);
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
        }
        // The part of an array that a counter has yet to reach is as it was.
        let is_update = |change: &(Symbol, Term)| change.1.head() == Some(sym!("UPDATE-NTH"));
        let is_updated = |name: Symbol| self.changes().iter().any(|change| change.0 == name && is_update(change));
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
