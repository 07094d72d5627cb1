//! Finds guesses that together make an invariant: they hold at the start, survive a turn, and give what is wanted.
//!
//! Each obligation is given the guesses that tests say it needs. Only those that a proof turns out to use are checked,
//! and one that fails is dropped with all that rested on it, as in Houdini.

use rustc_hash::FxHashMap;

use super::Search;
use super::invariants::Task;
use super::turns::Obligation;
use crate::conjecture::{self, Candidates, Program, Rank};
use crate::kernel::{Premise, Step};
use crate::prover::goal::Goal;
use crate::prover::induction::unfolded_as_written;
use crate::prover::limits::{self, Effort};
use crate::prover::report::{Invariant, Open};
use crate::rewrite::Role;
use crate::term::Term;

/// How hard one run tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Round {
    /// An obligation may have all the guesses but the conditional and the remote.
    Narrow,
    /// It may have those too.
    Wide,
    /// Lemmas are sought for it.
    Lemmas,
}

/// How an obligation was met.
struct Shown {
    step: Premise,
    /// The positions of the guesses that it rests on, and of the hypotheses.
    guesses: Vec<usize>,
    given: Vec<usize>,
}

/// The guesses at one program's invariant, and what has been shown of them.
pub(super) struct Houdini {
    pub program: Program,
    candidates: Candidates,
    /// What the user has said of the loop.
    stated: Vec<Term>,
    /// The step that assumes each guess, and each hypothesis.
    assumptions: Vec<Premise>,
    given: Vec<Premise>,
    /// Whether each guess stands in this run.
    standing: Vec<bool>,
    shown: FxHashMap<Obligation, Shown>,
    /// The obligations that were not met, each with whether lemmas were sought and with the guesses that it had.
    failed: Vec<(Obligation, bool, Vec<usize>)>,
    /// What this run has left open: the exit, and what the user stated.
    open: Vec<Open>,
}

impl Houdini {
    /// Guesses at a program's invariant.
    pub fn new(search: &Search, program: Program, task: &Task) -> Houdini {
        let (context, stated) = (&search.context, search.loops.guards(program.call));
        let guess = || conjecture::candidates(&context.lab, &program, &stated, task.outer);
        let candidates = context.env.meter.timed("conjecturing", guess);
        let assume = |term: Term| context.env.push(Step::Assume(term, true));
        let assumptions = candidates.guesses.iter().map(|&guess| assume(guess)).collect();
        let given = program.given.iter().copied().map(assume).collect();
        let (standing, shown, failed, open) = Default::default();
        Houdini { program, candidates, stated, assumptions, given, standing, shown, failed, open }
    }

    /// The guess at a position.
    pub fn guess(&self, at: usize) -> Term {
        self.candidates.guesses[at]
    }

    /// The step that meets an obligation of the invariant that has been found.
    pub fn step(&self, obligation: Obligation) -> Premise {
        self.shown[&obligation].step
    }

    fn paths(&self, turns: bool) -> impl Iterator<Item = usize> + '_ {
        (0..self.program.paths.len()).filter(move |&at| self.program.paths[at].next.is_some() == turns)
    }

    /// How an obligation is met by guesses that stand.
    fn met(&self, obligation: Obligation, standing: &[bool]) -> Option<&Shown> {
        self.shown.get(&obligation).filter(|shown| shown.guesses.iter().all(|&at| standing[at]))
    }

    /// The guesses and the hypotheses that the exits rest on, however remotely; or the first obligation that is not met.
    fn needed(&self) -> Result<(Vec<usize>, Vec<Term>), Obligation> {
        let (mut needed, mut given) = (Vec::new(), Vec::<usize>::new());
        let (mut pending, mut next) = (Vec::from_iter(self.paths(false).map(Obligation::Exit)), 0);
        while let Some(&obligation) = pending.get(next) {
            let shown = self.met(obligation, &self.standing).ok_or(obligation)?;
            given.extend(&shown.given);
            for &guess in &shown.guesses {
                if !needed.contains(&guess) {
                    needed.push(guess);
                    pending.push(Obligation::Start(guess));
                    pending.extend(self.paths(true).map(|path| Obligation::Step(path, guess)));
                }
            }
            next += 1;
        }
        needed.sort_unstable();
        Ok((needed, (0..self.given.len()).filter(|at| given.contains(at)).map(|at| self.program.given[at]).collect()))
    }

    /// The path on which an obligation arises, and the formula to show there.
    fn claim(&self, obligation: Obligation) -> Option<(Option<usize>, Term)> {
        let paths = &self.program.paths;
        Some(match obligation {
            Obligation::Start(at) => (None, self.guess(at).substitute(&self.program.start)),
            Obligation::Step(path, at) => (Some(path), self.guess(at).substitute(paths[path].next.as_ref()?)),
            Obligation::Exit(path) => (Some(path), self.program.wanted_of(paths[path].end)),
        })
    }

    fn tests(&self, path: Option<usize>) -> Vec<Term> {
        let tests = path.into_iter().flat_map(|path| &self.program.paths[path].tests);
        tests.map(|&(test, truth)| if truth { test } else { test.negate() }).collect()
    }

    /// The goal of an obligation, under the hypotheses, the tests of its path and some guesses.
    fn goal(&self, search: &Search, (path, claim): (Option<usize>, Term), assumed: &[usize]) -> Goal {
        let (mut goal, env) = (Goal::new(&search.context), &search.context.env);
        for (&term, &step) in self.program.given.iter().zip(&self.given) {
            goal.rewriter.assert(step, term, true, Role::Hypothesis);
        }
        for &(test, truth) in path.into_iter().flat_map(|path| &self.program.paths[path].tests) {
            goal.rewriter.assert(env.push(Step::Assume(test, truth)), test, truth, Role::Hypothesis);
        }
        assumed
            .iter()
            .for_each(|&at| goal.rewriter.assert(self.assumptions[at], self.guess(at), true, Role::Hypothesis));
        goal.rewriter.assert(env.push(Step::Assume(claim, false)), claim, false, Role::Conclusion);
        goal
    }

    /// An obligation as a task for the loops that the turn itself runs, or that follow the exit, if there are any.
    fn inner_task(&self, search: &Search, obligation: Obligation, assumed: &[usize]) -> Option<Task<'_>> {
        let ((path, claim), context) = (self.claim(obligation)?, &search.context);
        let (tests, next) = (self.tests(path), self.program.paths[path?].next.iter().flatten());
        let run = if let Obligation::Exit(_) = obligation {
            vec![claim]
        } else {
            next.map(|change| change.1).filter(|&value| claim.contains(value)).collect()
        };
        let run = unfolded_as_written(&context.env, search.loops, Term::list(&[&run[..], &tests].concat()));
        let calls = Some(Program::calls_in(&context.lab, run)).filter(|calls| !calls.is_empty())?;
        let known = Vec::from_iter(
            self.program.given.iter().copied().chain(tests).chain(assumed.iter().map(|&at| self.guess(at))),
        );
        Some(Task { formula: Term::implies(&known, claim), calls: Some(calls), outer: &self.candidates.states })
    }

    /// The sets of guesses with which to try an obligation, in turn; none if tests show that it cannot be met.
    fn selections(&mut self, search: &Search, obligation: Obligation, round: Round) -> Option<Vec<Vec<usize>>> {
        let (Some(path), claim) = self.claim(obligation)? else { return Some(vec![Vec::new()]) };
        let Candidates { guesses, ranks, strays, .. } = &mut self.candidates;
        let standing = Vec::from_iter((0..guesses.len()).filter(|&at| self.standing[at]));
        let basic = standing.iter().copied().filter(|&at| ranks[at] == Rank::Basic || obligation.guess() == Some(at));
        let find = || strays.needed(&search.context.lab, (path, claim), guesses, basic.collect(), &standing);
        let needed = search.context.env.meter.timed("conjecturing", find)?;
        let with = |more: &[Rank]| {
            Vec::from_iter(standing.iter().copied().filter(|at| needed.contains(at) || more.contains(&ranks[*at])))
        };
        // Where one case of a claim is needed, tests are apt to miss its other cases.
        let is_by_cases = needed.iter().any(|&at| ranks[at] == Rank::Conditional);
        let more = [Rank::Bound, Rank::Principal, Rank::Conditional];
        Some(
            [with(&[]), with(&more[..1]), with(&more[..2 + usize::from(is_by_cases)])]
                .into_iter()
                .chain((round == Round::Wide).then(|| standing.clone()))
                .collect(),
        )
    }

    /// Tries to meet an obligation with some guesses.
    fn attempt(
        &mut self,
        search: &mut Search,
        obligation: Obligation,
        assumed: Vec<usize>,
        round: Round,
        effort: Effort,
    ) -> Option<()> {
        let ((path, claim), context) = (self.claim(obligation)?, search.context.clone());
        let env = &context.env;
        // Most wrong guesses are bounds, and arithmetic needs no lemma.
        let is_principal =
            obligation.guess().is_none_or(|at| !matches!(self.candidates.ranks[at], Rank::Bound | Rank::Remote));
        let is_recursive = |function| env.world.recursion(function).is_some() && function != sym!("LEN");
        let has_lemmas = round == Round::Lemmas
            && is_principal
            && unfolded_as_written(env, search.loops, claim).functions().into_iter().any(is_recursive);
        let is_no_better = |(failed, had_lemmas, had): &(Obligation, bool, Vec<usize>)| {
            *failed == obligation && *had_lemmas >= has_lemmas && *had == assumed
        };
        (!self.failed.iter().any(is_no_better)).then_some(())?;
        let (goal, inner) = (self.goal(search, (path, claim), &assumed), self.inner_task(search, obligation, &assumed));
        let mut close = |stuck: &mut Goal| {
            let by_elements =
                |search: &mut Search| env.budget.within(limits::ELEMENT_STEPS, || search.by_elements(stuck, effort));
            let by_lemmas = |search: &mut Search| {
                env.budget.within(limits::OBLIGATION_LEMMA_STEPS, || search.unstick(stuck, effort))
            };
            (search.speculate(stuck, effort))
                .or_else(|| (is_principal && inner.is_none()).then(|| by_elements(search))?)
                .or_else(|| (has_lemmas && inner.is_none()).then(|| by_lemmas(search))?)
        };
        let subject = Term::implies(
            &Vec::from_iter(
                assumed.iter().filter(|&&at| self.candidates.ranks[at] != Rank::Basic).map(|&at| self.guess(at)),
            ),
            claim,
        );
        let (name, subject) = (obligation.name(), context.options.trace.then_some(subject));
        let absurd = context.named(name, subject, || {
            env.budget.within_share(limits::OBLIGATION, || {
                env.budget.within(limits::GUESS_STEPS, || goal.copy().refute(&mut close))
            })
        });
        let absurd = absurd
            .or_else(|| env.budget.within_share(limits::OBLIGATION, || search.by_invariants(&goal, inner?, effort)));
        let Some(absurd) = absurd else {
            self.failed.push((obligation, has_lemmas, assumed));
            return None;
        };
        let used = env.log.borrow().needed_by(absurd);
        let among = |steps: &[Premise]| (0..steps.len()).filter(|&at| used[steps[at] as usize]).collect();
        let step = env.push(Step::Refute(claim, true, absurd));
        self.shown.insert(obligation, Shown { step, guesses: among(&self.assumptions), given: among(&self.given) });
        Some(())
    }

    /// The positions of guesses that make an invariant, if some do, and the hypotheses that they need.
    pub fn run(&mut self, search: &mut Search, round: Round, effort: Effort) -> Option<(Vec<usize>, Vec<Term>)> {
        self.standing = vec![true; self.candidates.guesses.len()];
        self.open.clear();
        while !search.context.env.budget.exhausted() {
            let obligation = match self.needed() {
                Ok(needed) => return Some(needed),
                Err(obligation) => obligation,
            };
            let mut selections = self.selections(search, obligation, round).into_iter().flatten();
            if selections.find_map(|assumed| self.attempt(search, obligation, assumed, round, effort)).is_none() {
                let (path, claim) = self.claim(obligation)?;
                let open = Open { part: obligation.name(), goal: Term::implies(&self.tests(path), claim) };
                self.open
                    .extend(obligation.guess().is_none_or(|at| self.stated.contains(&self.guess(at))).then_some(open));
                self.standing[obligation.guess()?] = false;
            }
        }
        None
    }

    /// The guesses that hold at the start and that together survive a turn, as far as has been shown.
    fn established(&self) -> Vec<usize> {
        let mut kept = self.standing.clone();
        loop {
            let is_met = |obligation| self.met(obligation, &kept).is_some();
            let is_kept = |at: usize| {
                is_met(Obligation::Start(at)) && self.paths(true).all(|path| is_met(Obligation::Step(path, at)))
            };
            match (0..kept.len()).find(|&at| kept[at] && !is_kept(at)) {
                Some(fallen) => kept[fallen] = false,
                None => return (0..kept.len()).filter(|&at| kept[at]).collect(),
            }
        }
    }

    /// What to tell the user: of the invariant that was `found`, or else of the last run.
    pub fn report(&mut self, found: Option<&[usize]>) -> Invariant {
        let parts = found.map_or_else(|| self.established(), <[usize]>::to_vec);
        Invariant {
            variables: self.program.variables(),
            parts: parts.into_iter().map(|at| self.program.without_ghosts(self.guess(at))).collect(),
            open: if found.is_some() { Vec::new() } else { std::mem::take(&mut self.open) },
            broken: self.candidates.broken.clone(),
        }
    }
}
