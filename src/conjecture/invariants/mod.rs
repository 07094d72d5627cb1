//! A goal about a tail-recursive call, read as a program with a postcondition, and guesses at the program's invariant.

mod candidates;
mod ghosts;
mod numbers;
mod phases;
mod polynomials;
mod states;
mod strays;

use super::clause::Clause;
use super::usage::reached;
use super::{Checkpoint, Lab, fresh};
use crate::builtins::LIBRARY_PACKAGE;
use crate::eval::tame_function;
use crate::kernel::{World, applied};
use crate::rewrite::is_local_function;
use crate::term::{Kind, Operator, ScionCall, Substitution, Term};
use crate::value::{Symbol, sym};

pub use candidates::{Candidates, Rank, candidates};
use ghosts::Ghost;

/// The largest goal, and the most ways through a loop's body, that are read as a program.
const LARGEST_GOAL: usize = 1_500;
const MOST_PATHS: usize = 24;

/// One way through a loop's body.
#[derive(Clone)]
pub struct Path {
    /// The tests on the way, each with its truth value.
    pub tests: Vec<(Term, bool)>,
    /// The recursive call or the result that it ends in.
    pub end: Term,
    /// The values of the state's variables at the next turn, if there is one.
    pub next: Option<Substitution>,
}

/// A loop in a general state, with what is known before it and wanted after it.
#[derive(Clone)]
pub struct Program {
    /// The call, with a variable for each argument that changes.
    pub call: Term,
    /// What the call equals.
    pub body: Term,
    /// The ways through that.
    pub paths: Vec<Path>,
    /// The first value of each of those variables.
    pub start: Substitution,
    /// The hypotheses that do not speak of the call.
    pub given: Vec<Term>,
    /// What is to be shown of the call.
    pub wanted: Term,
    /// What the variables that the goal lacks stand for in it.
    pub named: Substitution,
    /// The variables of the state that the loop itself lacks.
    ghosts: Vec<Ghost>,
}

/// Adds the ways through a body. There are none unless it calls `function` only last of all.
fn paths(body: Term, function: Symbol, tests: &mut Vec<(Term, bool)>, found: &mut Vec<Path>) -> Option<()> {
    let recurs = |term: Term| term.functions().contains(&function);
    match body.kind() {
        _ if found.len() >= MOST_PATHS => return None,
        Kind::App(sym::IF, &[test, then, otherwise]) if recurs(body) && !recurs(test) => {
            for (truth, branch) in [(true, then), (false, otherwise)] {
                tests.push((test, truth));
                paths(branch, function, tests, found)?;
                tests.pop();
            }
        }
        _ if body.args().iter().any(|&arg| recurs(arg)) => return None,
        _ => found.push(Path { tests: tests.clone(), end: body, next: None }),
    }
    Some(())
}

/// The positions of the arguments that change, if a function is a loop: a `DO` loop, or the user's own tail recursion
/// with an accumulator.
pub(super) fn changing(world: &World, function: Symbol) -> Option<Vec<usize>> {
    let (known, recursion) = (world.definitions().get(function)?, world.recursion(function)?);
    (!known.builtin && function.package() != LIBRARY_PACKAGE && recursion.clique.len() == 1).then_some(())?;
    let changes = |&at: &usize| recursion.calls.iter().any(|call| call.args[at] != Term::var(known.formals[at]));
    let positions: Vec<usize> = (0..known.formals.len()).filter(changes).collect();
    paths(world.definition(function)?.logical(), function, &mut Vec::new(), &mut Vec::new())?;
    let is_consumed = |&at: &usize| {
        let formal = Term::var(known.formals[at]);
        let less = [Term::app(sym::CDR, &[formal]), Term::app(sym::PLUS, &[Term::quote(-1), formal]), formal];
        recursion.calls.iter().all(|call| less.contains(&super::clause::tidy(call.args[at].logical())))
    };
    (positions.len() > 1 && !positions.iter().all(is_consumed) || is_local_function(function)).then_some(positions)
}

/// The calls of loops in a term, innermost first.
fn loop_calls(world: &World, term: Term) -> Vec<Term> {
    let mut calls = if term.size() > LARGEST_GOAL { Vec::new() } else { term.subterms() };
    calls.retain(|call| !call.is_ground() && call.head().is_some_and(|function| changing(world, function).is_some()));
    calls
}

/// A clause that concludes an `ALWAYS` over a range, as one about the index at which that would fail.
fn pointwise(world: &World, clause: &Clause) -> Option<Clause> {
    let call = ScionCall::of(clause.conclusion).filter(|call| call.operator == Operator::Always)?;
    let tame = tame_function(world.definitions(), call.function.as_const()?)?;
    let name = if call.globals.is_some() { "FAILURE$+" } else { "FAILURE$" };
    let witness = Some(Symbol::intern(LIBRARY_PACKAGE, name)).filter(|&name| world.definition(name).is_some())?;
    let (witness, mut clause) = (Term::app(witness, clause.conclusion.args()), clause.clone());
    let (target, element, args) = match (call.globals, call.target.kind()) {
        (None, _) => {
            let element = clause.name(witness, "K");
            (call.target, element, vec![element])
        }
        (Some(globals), Kind::App(function, &[lists])) if function == sym!("LOOP$-AS") => {
            let &[target, rest] = lists.args() else { return None };
            let element = rest.is_nil().then(|| clause.name(Term::app(sym::CAR, &[witness]), "K"))?;
            (target, element, vec![globals, Term::list(&[element])])
        }
        _ => return None,
    };
    let at_most = |one: Term, other: Term| Term::app(sym::LESS, &[other, one]).negate();
    let &[low, high, step] = target.args() else { return None };
    (target.head() == Some(sym!("FROM-TO-BY")) && step == Term::quote(1)).then_some(())?;
    let within = [Term::app(sym::INTEGERP, &[element]), at_most(low, element), at_most(element, high)];
    clause.conclusion = candidates::selected(applied(&tame, Term::list(&args)).logical());
    Some(within.into_iter().rev().fold(clause, |clause, hypothesis| clause.assuming(hypothesis)))
}

impl Program {
    /// Whether a formula speaks of a loop, perhaps through a function that is no loop itself.
    pub fn occurs_in(lab: &Lab, formula: Term) -> bool {
        let is_loop = |function| function == sym::DO || changing(&lab.world, function).is_some();
        reached(&lab.world, formula).into_iter().filter_map(Term::head).any(is_loop)
    }

    /// The calls of loops in a term, innermost first.
    pub fn calls_in(lab: &Lab, term: Term) -> Vec<Term> {
        loop_calls(&lab.world, term)
    }

    /// The programs that a formula is about.
    pub fn all_in(lab: &Lab, formula: Term) -> Vec<Program> {
        let (mut whole, world) = (Clause::of(&Checkpoint::of(formula)), &*lab.world);
        whole
            .hypotheses
            .retain(|each| each.0.head().is_none_or(|name| world.definitions().warranted_by(name).is_none()));
        let programs = |clause: Clause| {
            let calls = loop_calls(world, clause.formula());
            calls.into_iter().filter_map(move |call| Program::of(world, &clause, call))
        };
        // An invariant about one index is the easier to prove, but a turn may need it of another.
        pointwise(world, &whole).into_iter().chain([whole]).flat_map(programs).collect()
    }

    fn of(world: &World, clause: &Clause, first: Term) -> Option<Program> {
        let function = first.head()?;
        let (formals, positions) = (&world.definitions().get(function)?.formals, changing(world, function)?);
        let mut taken: Vec<Symbol> =
            clause.formula().variables().into_iter().chain(clause.instance.iter().map(|e| e.0)).collect();
        let (mut args, mut start) = (first.args().to_vec(), Substitution::new());
        for &at in &positions {
            let name = fresh(formals[at].name().trim_end_matches('\''), &taken);
            taken.push(name);
            start.push((name, std::mem::replace(&mut args[at], Term::var(name))));
        }
        let (call, body) =
            (Term::app(function, &args), world.definition(function)?.logical().instantiate(formals, &args));
        let mut found = Vec::new();
        paths(body, function, &mut Vec::new(), &mut found)?;
        for path in found.iter_mut().filter(|path| path.end.head() == Some(function)) {
            path.next = Some(start.iter().zip(&positions).map(|(entry, &at)| (entry.0, path.end.args()[at])).collect());
        }
        let (after, given): (Vec<Term>, Vec<Term>) = clause.terms().into_iter().partition(|each| each.contains(first));
        let wanted = Term::implies(&after, clause.conclusion).replace(|part| (part == first).then_some(call));
        Some(Program {
            call,
            body,
            paths: found,
            start,
            given,
            wanted,
            named: clause.instance.clone(),
            ghosts: Vec::new(),
        })
    }

    /// What is wanted, of some other term than the call.
    pub fn wanted_of(&self, result: Term) -> Term {
        self.wanted.replace(|part| (part == self.call).then_some(result))
    }

    /// That the hypotheses and an invariant give what is wanted.
    pub fn lemma(&self, invariant: &[Term]) -> Term {
        Term::implies(&[&self.given, invariant].concat(), self.wanted)
    }

    /// Each variable with each of its next values.
    fn changes(&self) -> Vec<(Symbol, Term)> {
        self.paths.iter().flat_map(|path| path.next.iter().flatten()).copied().collect()
    }

    /// Whether a term speaks of the state.
    fn varies(&self, term: Term) -> bool {
        self.start.iter().any(|entry| term.contains(Term::var(entry.0)))
    }
}
