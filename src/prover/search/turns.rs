//! Puts the obligations of an invariant together into an induction on the turns of its loop.

use rustc_hash::FxHashMap;

use crate::conjecture::Program;
use crate::kernel::{Induction, Premise, Source, Step};
use crate::rewrite::Environment;
use crate::term::Term;

/// Something that an invariant must do.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Obligation {
    /// The guess at this position holds at the start.
    Start(usize),
    /// The path keeps the guess true.
    Step(usize, usize),
    /// The path, which leaves the loop, gives what is wanted.
    Exit(usize),
}

impl Obligation {
    pub fn name(self) -> &'static str {
        match self {
            Obligation::Start(_) => "start",
            Obligation::Step(..) => "step",
            Obligation::Exit(_) => "exit",
        }
    }

    /// The position of the guess that it is about.
    pub fn guess(self) -> Option<usize> {
        if let Obligation::Start(at) | Obligation::Step(_, at) = self { Some(at) } else { None }
    }
}

struct Writer<'a> {
    env: &'a Environment,
    program: &'a Program,
    induction: Induction,
    /// The parts of the invariant, each with its position among the guesses.
    invariant: &'a [(usize, Term)],
    shown: &'a dyn Fn(Obligation) -> Premise,
    /// The step that shows what is wanted of the call to be false.
    denied: Premise,
    /// The paths that have been written.
    paths: usize,
}

/// The step that shows `lemma`, by which the hypotheses and the invariant give what is wanted. Each obligation has been
/// `shown`, assuming no more than those and the tests of its path.
pub(super) fn by_turns(
    env: &Environment,
    program: &Program,
    lemma: Term,
    invariant: &[(usize, Term)],
    shown: &dyn Fn(Obligation) -> Premise,
) -> Option<Premise> {
    let (function, induction) = (program.call.head()?, Induction { formula: lemma, call: program.call });
    let formals = env.world.definitions().get(function)?.formals.iter().copied();
    let definition = env.log.borrow_mut().known(Source::Definition(function));
    let opened = env.push(Step::EqualElim(
        env.push(Step::Instance(definition, formals.zip(program.call.args().iter().copied()).collect())),
    ));
    let refuted = env.push(Step::Assume(lemma, false));
    let denied = env.push(Step::Tautology(program.wanted, false, vec![refuted]));
    let absurd =
        Writer { env, program, induction, invariant, shown, denied, paths: 0 }.cases(program.body, vec![opened])?;
    let assumed = program.given.iter().copied().chain(invariant.iter().map(|part| part.1));
    Some(env.push(Step::Induct(induction, discharged(env, lemma, refuted, assumed, absurd))))
}

/// The step that shows a formula, from a contradiction of its denial with its hypotheses `assumed`.
fn discharged(
    env: &Environment,
    formula: Term,
    refuted: Premise,
    assumed: impl Iterator<Item = Term>,
    absurd: Premise,
) -> Premise {
    let discharge = |absurd, hypothesis| {
        let given = env.push(Step::Tautology(hypothesis, true, vec![refuted]));
        env.push(Step::Meet(given, env.push(Step::Refute(hypothesis, false, absurd))))
    };
    env.push(Step::Refute(formula, true, assumed.fold(absurd, discharge)))
}

/// The step that shows the hypotheses to give what is wanted of the loop from its start, and that formula.
pub(super) fn from_the_start(
    env: &Environment,
    program: &Program,
    lemma: Premise,
    invariant: &[(usize, Term)],
    shown: &dyn Fn(Obligation) -> Premise,
) -> (Premise, Term) {
    let wanted = program.wanted.substitute(&program.start);
    let formula = Term::implies(&program.given, wanted);
    let refuted = env.push(Step::Assume(formula, false));
    let mut premises = vec![env.push(Step::Instance(lemma, program.start.clone()))];
    premises.extend(program.given.iter().map(|&each| env.push(Step::Assume(each, true))));
    premises.extend(invariant.iter().map(|part| shown(Obligation::Start(part.0))));
    let [held, denied] =
        [(true, premises), (false, vec![refuted])].map(|(truth, by)| env.push(Step::Tautology(wanted, truth, by)));
    (discharged(env, formula, refuted, program.given.iter().copied(), env.push(Step::Meet(held, denied))), formula)
}

impl Writer<'_> {
    /// A contradiction, given equations that lead from the call to this part of its body.
    fn cases(&mut self, part: Term, equations: Vec<Premise>) -> Option<Premise> {
        let (env, position) = (self.env, self.paths);
        let path = self.program.paths.get(position)?;
        if path.tests.len() >= equations.len() {
            let test = part.args()[0];
            let mut case = |truth: bool| {
                let taken = env.push(Step::Branch(part, env.push(Step::Assume(test, truth))));
                let absurd = self.cases(part.args()[if truth { 1 } else { 2 }], [&equations[..], &[taken]].concat())?;
                Some(env.push(Step::Refute(test, !truth, absurd)))
            };
            return Some(env.push(Step::Meet(case(true)?, case(false)?)));
        }
        self.paths += 1;
        let wanted =
            if path.next.is_some() { self.by_hypothesis(position)? } else { (self.shown)(Obligation::Exit(position)) };
        let mut changed =
            FxHashMap::from_iter([(self.program.call, Some(env.push(Step::Chain(self.program.call, equations))))]);
        let same = self.congruence(self.program.wanted, &mut changed)?;
        Some(env.push(Step::Meet(env.push(Step::Transport(self.denied, same)), wanted)))
    }

    /// The step that shows what is wanted of a path's recursive call.
    fn by_hypothesis(&self, position: usize) -> Option<Premise> {
        let (env, path, call) = (self.env, &self.program.paths[position], self.program.call);
        let (function, next) = (call.head()?, path.next.as_ref()?);
        let formals = &env.world.definitions().get(function)?.formals;
        let calls = env.world.recursion(function)?.calls.iter().enumerate();
        let own =
            calls.filter(|(_, each)| Term::app(function, &each.args).instantiate(formals, call.args()) == path.end);
        let mut premises: Vec<Premise> = own
            .map(|(at, _)| env.push(Step::Hypothesis(self.induction, at as u32, Vec::new(), next.clone())))
            .collect();
        let known = self.program.given.iter().map(|&each| (each, true)).chain(path.tests.iter().copied());
        premises.extend(known.map(|(term, truth)| env.push(Step::Assume(term, truth))));
        premises.extend(self.invariant.iter().map(|part| (self.shown)(Obligation::Step(position, part.0))));
        Some(env.push(Step::Tautology(self.program.wanted.substitute(next), true, premises)))
    }

    /// The equation that changes a term as `changed` changes its parts; none if it stays as it is.
    fn congruence(&self, term: Term, changed: &mut FxHashMap<Term, Option<Premise>>) -> Option<Premise> {
        if let Some(&known) = changed.get(&term) {
            return known;
        }
        let equations: Vec<Option<Premise>> = term.args().iter().map(|&arg| self.congruence(arg, changed)).collect();
        let step = equations.iter().any(Option::is_some).then(|| self.env.push(Step::Congruence(term, equations)));
        changed.insert(term, step);
        step
    }
}
