//! Proves a goal about a loop by an invariant, trying the cheap ways on every reading of the goal before the dear ones.

use super::houdini::{Houdini, Round};
use super::turns::{by_turns, from_the_start};
use super::{Found, Search};
use crate::conjecture::{Program, Sample};
use crate::kernel::{Premise, Step};
use crate::prover::goal::Goal;
use crate::prover::induction::unfolded_as_written;
use crate::prover::limits::{self, Effort};
use crate::prover::trace::Method;
use crate::rewrite::Role;
use crate::term::Term;

/// A formula about loops that would close a goal.
pub(super) struct Task<'a> {
    pub formula: Term,
    /// The loops whose invariants to seek, if not all.
    pub calls: Option<Vec<Term>>,
    /// The states of the loop around them.
    pub outer: &'a [Sample],
}

impl Task<'_> {
    /// The task for all the loops of a formula.
    pub fn whole(formula: Term) -> Task<'static> {
        Task { formula, calls: None, outer: &[] }
    }
}

impl Search<'_> {
    /// Closes a goal by an invariant of one of its loops.
    pub(super) fn by_invariants(&mut self, goal: &Goal, task: Task, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let inner = Effort { invariants: effort.invariants.checked_sub(1)?, ..effort };
        let mut programs = Program::all_in(&context.lab, unfolded_as_written(&context.env, self.loops, task.formula));
        programs.retain(|program| {
            task.calls.as_ref().is_none_or(|calls| calls.contains(&program.call.substitute(&program.start)))
        });
        programs.truncate(limits::PROGRAMS);
        programs.extend(Vec::from_iter(programs.iter().flat_map(Program::with_ghosts)));
        let mut searches: Vec<Houdini> = Vec::new();
        for round in [Round::Narrow, Round::Wide, Round::Lemmas] {
            for (at, program) in programs.iter().enumerate().take_while(|_| !context.env.budget.exhausted()) {
                let closed = context.named(Method::Invariant.name(), Some(self.loops.restored(program.call)), || {
                    searches.extend((at == searches.len()).then(|| Houdini::new(self, program.clone(), &task)));
                    let houdini = searches.get_mut(at)?;
                    let (parts, given) =
                        context.env.budget.within_share(limits::GUESSES, || houdini.run(self, round, inner))?;
                    self.by_invariant(goal, houdini, &parts, given, effort)
                });
                if closed.is_some() {
                    return closed;
                }
            }
        }
        // The inner loops of a wrong guess are of no interest.
        let is_first = task.calls.is_none() && self.invariants.iter().all(|each| each.0.is_some());
        self.invariants.extend(searches.first_mut().filter(|_| is_first).map(|houdini| (None, houdini.report(None))));
        None
    }

    /// Closes a goal with the invariant that has been found, and keeps that as a lemma.
    fn by_invariant(
        &mut self,
        goal: &Goal,
        houdini: &mut Houdini,
        parts: &[usize],
        given: Vec<Term>,
        effort: Effort,
    ) -> Option<Premise> {
        let (env, mut program) = (self.context.env.clone(), houdini.program.clone());
        program.given = given;
        let invariant = Vec::from_iter(parts.iter().map(|&at| (at, houdini.guess(at))));
        let formula = program.lemma(&Vec::from_iter(invariant.iter().map(|part| part.1)));
        let shown = |obligation| houdini.step(obligation);
        let step = by_turns(&env, &program, formula, &invariant, &shown)?;
        let (started, claim) = from_the_start(&env, &program, step, &invariant, &shown);
        self.lemmas.push(Found { formula, step });
        self.invariants.push((Some(step), houdini.report(Some(parts))));
        let mut goal = goal.copy();
        let instance = env.push(Step::Instance(started, program.named.clone()));
        goal.rewriter.assert(instance, claim.substitute(&program.named), true, Role::Lemma);
        goal.refute(&mut |stuck| self.speculate(stuck, effort))
    }
}
