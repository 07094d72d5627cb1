//! Proves a goal about a loop by an invariant: one that holds at the start, survives a turn, and gives what is wanted.
//!
//! All the guesses are assumed at first. Only those that a proof turns out to use are checked, and one that fails is
//! dropped with all that rested on it, as in Houdini.

use rustc_hash::FxHashMap;

use super::turns::by_turns;
use super::{Found, Search};
use crate::conjecture::{self, Candidates, Program};
use crate::kernel::{Premise, Step};
use crate::prover::goal::Goal;
use crate::prover::limits::{self, Effort};
use crate::prover::report::{Invariant, Open};
use crate::prover::trace::Method;
use crate::rewrite::Role;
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
    fn name(self) -> &'static str {
        match self {
            Obligation::Start(_) => "start",
            Obligation::Step(..) => "step",
            Obligation::Exit(_) => "exit",
        }
    }
}

/// The guesses at one program's invariant, and what has been shown of them.
struct Houdini<'a> {
    program: &'a Program,
    /// Each guess that stands, with the step that assumes it.
    guesses: Vec<Option<(Term, Premise)>>,
    /// For each obligation that has been met, the step that shows it and the guesses that it rests on.
    shown: FxHashMap<Obligation, (Premise, Vec<usize>)>,
    /// For each path, and for the start, a goal that assumes what is known there.
    goals: FxHashMap<Option<usize>, Goal>,
    /// The obligations that were not met, each with the guess that it is about.
    open: Vec<(Option<Term>, Open)>,
}

impl Houdini<'_> {
    /// The guesses that the exits rest on, however remotely; or the first obligation of theirs that is not met.
    fn needed(&self) -> Result<Vec<usize>, Obligation> {
        let paths = |turns: bool| {
            (0..self.program.paths.len()).filter(move |&at| self.program.paths[at].next.is_some() == turns)
        };
        let (mut needed, mut pending) = (Vec::new(), Vec::from_iter(paths(false).map(Obligation::Exit)));
        let mut next = 0;
        while let Some(&obligation) = pending.get(next) {
            for &guess in &self.shown.get(&obligation).ok_or(obligation)?.1 {
                if !needed.contains(&guess) {
                    needed.push(guess);
                    pending.push(Obligation::Start(guess));
                    pending.extend(paths(true).map(|path| Obligation::Step(path, guess)));
                }
            }
            next += 1;
        }
        needed.sort_unstable();
        Ok(needed)
    }

    /// The path on which an obligation arises, and the formula to show there.
    fn claim(&self, obligation: Obligation) -> Option<(Option<usize>, Term)> {
        let (paths, guess) = (&self.program.paths, |at: usize| self.guesses[at].map(|guess| guess.0));
        Some(match obligation {
            Obligation::Start(at) => (None, guess(at)?.substitute(&self.program.start)),
            Obligation::Step(path, at) => (Some(path), guess(at)?.substitute(paths[path].next.as_ref()?)),
            Obligation::Exit(path) => (Some(path), self.program.wanted_of(paths[path].end)),
        })
    }

    /// A goal that assumes the hypotheses, and on a path, its tests and the guesses.
    fn goal(&mut self, search: &Search, path: Option<usize>) -> Goal {
        let (program, guesses, env) = (self.program, &self.guesses, &search.context.env);
        let make = || {
            let mut goal = Goal::new(&search.context);
            let tests = path.into_iter().flat_map(|path| program.paths[path].tests.iter().copied());
            for (term, truth) in program.given.iter().map(|&each| (each, true)).chain(tests) {
                goal.rewriter.assert(env.push(Step::Assume(term, truth)), term, truth, Role::Hypothesis);
            }
            for &(guess, step) in guesses.iter().flatten().filter(|_| path.is_some()) {
                goal.rewriter.assert(step, guess, true, Role::Hypothesis);
            }
            goal.saturate();
            goal
        };
        self.goals.entry(path).or_insert_with(make).copy()
    }

    fn attempt(&mut self, search: &mut Search, obligation: Obligation, effort: Effort) -> Option<()> {
        let ((path, claim), context) = (self.claim(obligation)?, search.context.clone());
        let (env, name) = (&context.env, obligation.name());
        let (has_loop, (parts, whole)) = (Program::occurs_in(&context.lab, claim), limits::OBLIGATION);
        let is_cheap = !has_loop && !matches!(obligation, Obligation::Exit(_));
        let steps = (env.budget.remaining() / whole * parts).min(if is_cheap { limits::GUESS_STEPS } else { u64::MAX });
        let absurd = context.named(name, Some(search.loops.restored(claim)), || {
            env.budget.within(steps, || {
                let mut goal = self.goal(search, path);
                goal.rewriter.assert(env.push(Step::Assume(claim, false)), claim, false, Role::Conclusion);
                goal.refute(&mut |stuck| {
                    search
                        .speculate(stuck, effort)
                        .or_else(|| has_loop.then(|| search.by_invariants(stuck, effort))?)
                        .or_else(|| search.by_easy_lemmas(stuck, claim, effort))
                })
            })
        })?;
        let used = env.log.borrow().needed_by(absurd);
        let rests_on =
            (0..self.guesses.len()).filter(|&at| self.guesses[at].is_some_and(|guess| used[guess.1 as usize]));
        self.shown.insert(obligation, (env.push(Step::Refute(claim, true, absurd)), rests_on.collect()));
        Some(())
    }

    /// The guesses that hold at the start and that together survive a turn, as far as has been shown.
    fn established(&self) -> Vec<Term> {
        let turns = Vec::from_iter((0..self.program.paths.len()).filter(|&at| self.program.paths[at].next.is_some()));
        let mut kept = Vec::from_iter((0..self.guesses.len()).filter(|&at| self.guesses[at].is_some()));
        loop {
            let is_met = |each| self.shown.get(&each).is_some_and(|proof| proof.1.iter().all(|at| kept.contains(at)));
            let is_kept = |&at: &usize| {
                is_met(Obligation::Start(at)) && turns.iter().all(|&path| is_met(Obligation::Step(path, at)))
            };
            let Some(fallen) = kept.iter().position(|at| !is_kept(at)) else {
                return kept.into_iter().filter_map(|at| Some(self.guesses[at]?.0)).collect();
            };
            kept.remove(fallen);
        }
    }

    /// The positions of guesses that make an invariant, if some do.
    fn run(&mut self, search: &mut Search, effort: Effort) -> Option<Vec<usize>> {
        loop {
            let obligation = match self.needed() {
                Ok(needed) => return Some(needed),
                Err(obligation) => obligation,
            };
            if self.attempt(search, obligation, effort).is_none() {
                let (path, claim) = self.claim(obligation)?;
                let tests = path.into_iter().flat_map(|path| &self.program.paths[path].tests);
                let tests = Vec::from_iter(tests.map(|&(test, truth)| if truth { test } else { test.negate() }));
                let open = Open { part: obligation.name(), goal: Term::implies(&tests, claim) };
                let (Obligation::Start(guess) | Obligation::Step(_, guess)) = obligation else {
                    self.open.push((None, open));
                    return None;
                };
                self.open.push((self.guesses[guess].map(|guess| guess.0), open));
                self.guesses[guess] = None;
                self.shown.retain(|_, proof| !proof.1.contains(&guess));
                self.goals.retain(|path, _| path.is_none());
            }
        }
    }
}

impl Search<'_> {
    /// Closes a stuck goal by an invariant of one of its loops.
    pub(super) fn by_invariants(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let inner = Effort { invariants: effort.invariants.checked_sub(1)?, ..effort };
        let programs = Program::all_in(&context.lab, &stuck.checkpoint());
        programs.iter().take(limits::PROGRAMS).find_map(|program| {
            context.named(Method::Invariant.name(), Some(self.loops.restored(program.call)), || {
                let stated = self.loops.guards(program.call);
                let guess = || conjecture::candidates(&context.lab, program, &stated);
                let Candidates { plain, conditional, broken } = context.env.meter.timed("conjecturing", guess);
                let variables = program.start.iter().map(|entry| entry.0).collect();
                let mut finding = Invariant { variables, broken, ..Invariant::default() };
                // Conditions bring case splits, so they are left out at first.
                let all = (!conditional.is_empty()).then(|| [&plain[..], &conditional].concat());
                let first = if all.is_some() { limits::PLAIN_INVARIANT } else { (1, 1) };
                let mut prove = |guesses: &[Term]| self.invariant(program, guesses, &stated, &mut finding, inner);
                let lemma = context.env.budget.within_share(first, || prove(&plain)).or_else(|| prove(&all?));
                // The inner loops of a wrong guess are of no interest.
                let is_first =
                    inner.invariants + 1 == limits::NESTED_LOOPS && self.invariants.iter().all(|each| each.0.is_some());
                let step = lemma.as_ref().and(self.lemmas.last()).map(|found| found.step);
                self.invariants.extend((step.is_some() || is_first).then_some((step, finding)));
                self.by_conjectures(stuck, &[lemma?], effort)
            })
        })
    }

    /// Proves that some of the guesses give what is wanted of a loop in any state, and keeps that as a lemma.
    fn invariant(
        &mut self,
        program: &Program,
        guesses: &[Term],
        stated: &[Term],
        finding: &mut Invariant,
        effort: Effort,
    ) -> Option<conjecture::Conjecture> {
        let env = self.context.env.clone();
        let assumed = guesses.iter().map(|&guess| Some((guess, env.push(Step::Assume(guess, true))))).collect();
        let (shown, goals, open) = Default::default();
        let mut houdini = Houdini { program, guesses: assumed, shown, goals, open };
        let Some(needed) = houdini.run(self, effort) else {
            finding.parts = houdini.established();
            let wanted = houdini.open.into_iter().filter(|each| each.0.is_none_or(|guess| stated.contains(&guess)));
            finding.open = wanted.map(|each| each.1).collect();
            return None;
        };
        let invariant: Vec<(usize, Term)> = needed.into_iter().map(|at| (at, guesses[at])).collect();
        (finding.parts, finding.open) = (invariant.iter().map(|part| part.1).collect(), Vec::new());
        let lemma = program.lemma(&finding.parts);
        let step = by_turns(&env, program, lemma.formula, &invariant, &|obligation| houdini.shown[&obligation].0)?;
        self.lemmas.push(Found { formula: lemma.formula, step });
        Some(lemma)
    }

    /// Arithmetic needs no lemma, and most wrong guesses are of that kind, so only other claims are worth the search.
    fn by_easy_lemmas(&mut self, stuck: &Goal, claim: Term, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let is_recursive = |function| context.env.world.recursion(function).is_some() && function != sym!("LEN");
        claim.functions().into_iter().any(is_recursive).then_some(())?;
        context.env.budget.within(limits::OBLIGATION_LEMMA_STEPS, || self.unstick(stuck, effort))
    }
}
