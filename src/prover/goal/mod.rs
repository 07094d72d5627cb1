//! A goal: a rewriter in which a conjecture is assumed false, and the search for a contradiction in every case.

mod checkpoint;
mod hypotheses;
mod speculation;
mod splits;

use std::rc::Rc;

use super::context::Context;
use super::limits::{BRANCH_STEPS, COPIED_A_STEP, MANY_TESTS, SOLVER_FAILURES, SPLIT_STEPS};
use super::report::Forced;
use super::trace::Method;
use crate::conjecture::Checkpoint;
use crate::decide::arithmetic::Arithmetic;
use crate::decide::cases;
use crate::kernel::{Premise, Step};
use crate::rewrite::{Graph, Reason, Rewriter, Role, justify, open_waiting, shown, split_bit};
use crate::term::Term;

use hypotheses::Hypotheses;
pub use hypotheses::InductionCase;
use speculation::Speculation;
use splits::Split;

/// A rewriter with the cases that remain to be told apart.
#[derive(Clone)]
pub struct Goal {
    context: Rc<Context>,
    /// The e-graph, and the rewriting that remains.
    pub rewriter: Rewriter,
    /// The cases of its induction or `:cases` hint.
    pub hypotheses: Hypotheses,
    /// If it is a goal of the forcing round, what was forced, as a formula of its own.
    pub forced: Option<Term>,
    speculation: Speculation,
    arithmetic: Arithmetic,
    /// The state of the graph at the last arithmetic pass.
    computed: Option<(u64, usize)>,
    /// The case splits above it.
    depth: usize,
}

impl Goal {
    /// A goal with nothing in it.
    pub fn new(context: &Rc<Context>) -> Goal {
        let (rewriter, (hypotheses, speculation, arithmetic)) = (Rewriter::new(&context.env), Default::default());
        Goal {
            context: context.clone(),
            rewriter,
            hypotheses,
            forced: None,
            speculation,
            arithmetic,
            computed: None,
            depth: 0,
        }
    }

    /// The e-graph.
    pub fn graph(&self) -> &Graph {
        &self.rewriter.graph
    }

    /// The goal as it stands.
    pub fn checkpoint(&self) -> Checkpoint {
        checkpoint::read(&self.rewriter)
    }

    /// The step that shows a contradiction, if one has been found.
    pub fn closed(&self) -> Option<Premise> {
        Some(justify(self.graph(), self.graph().conflict()?))
    }

    /// Runs all that needs no case split.
    pub fn saturate(&mut self) {
        let env = self.context.env.clone();
        env.meter.timed("rewriting", || {
            self.rewriter.settle();
            while !self.graph().halted() && self.advance() {
                self.rewriter.settle();
            }
        });
        let mut statistics = env.meter.statistics.borrow_mut();
        if self.graph().size() > statistics.nodes {
            (statistics.nodes, statistics.classes) = (self.graph().size(), self.graph().class_count());
        }
    }

    /// Does the first thing that may give the rewriter more to do. Returns whether there was one.
    fn advance(&mut self) -> bool {
        let rewriter = &mut self.rewriter;
        self.hypotheses.admit(rewriter) || rewriter.resume_partials() || open_waiting(rewriter) || self.compute()
    }

    /// Runs the arithmetic pass if anything is new. Returns whether it found anything.
    fn compute(&mut self) -> bool {
        let graph = &mut self.rewriter.graph;
        let before = (graph.version(), graph.size());
        if self.computed.replace(before) == Some(before) {
            return false;
        }
        self.context.env.meter.timed("arithmetic", || self.arithmetic.run(graph, self.speculation.round));
        graph.version() != before.0
    }

    /// A copy in which to assume or try more.
    pub fn copy(&self) -> Goal {
        self.context.env.budget.spend(self.graph().size() as u64 / COPIED_A_STEP);
        self.context.env.meter.timed("case splits", || self.clone())
    }

    /// Seeks a contradiction by up to `rounds` rounds of speculation, leaving the goal as it is.
    pub fn refute_speculatively(&self, rounds: u8) -> Option<Premise> {
        let mut copy = self.copy();
        copy.speculation.last_round = rounds;
        copy.refute(&mut |_| None)
    }

    /// Seeks a contradiction in every case, and hands each case that is stuck to `stuck`.
    pub fn refute(mut self, stuck: &mut dyn FnMut(&mut Goal) -> Option<Premise>) -> Option<Premise> {
        let (context, env) = (self.context.clone(), self.context.env.clone());
        let mut forced = Vec::new();
        let closed = loop {
            self.saturate();
            if let Some(closed) = self.closed().or_else(|| self.by_solver()) {
                break closed;
            }
            let Some(split) = (!env.budget.exhausted()).then(|| self.choose_split()).flatten() else {
                if !env.budget.exhausted() && self.guess() {
                    continue;
                }
                break stuck(&mut self)?;
            };
            let (bit, test) = (split_bit(self.depth), self.graph().term(split.test));
            let assumption = env.log.borrow_mut().push_toggling(Step::Assume(test, true), bit);
            env.meter.statistics.borrow_mut().splits += 1;
            env.budget.spend(SPLIT_STEPS);
            let mut case = self.copy();
            (case.depth, case.rewriter.graph.in_case) = (self.depth + 1, true);
            case.rewriter.assume(split.test, true, Reason::Step(assumption).into(), Role::Hypothesis);
            let closed = case.refute(stuck)?;
            if bit != 0 && env.log.borrow().splits(closed) & bit == 0 {
                break closed;
            }
            let opposite = env.log.borrow_mut().push_toggling(Step::Refute(test, false, closed), bit);
            if let Some(rune) = split.forced_by {
                let goal = self.checkpoint().implying(shown(self.graph(), split.test));
                self.forced = Some(goal);
                forced.push(context.forced.borrow().len());
                context.forced.borrow_mut().push((opposite, Forced { goal, rune, proved: false }));
            }
            self.rewriter.assume(split.test, false, Reason::Step(opposite).into(), Role::Hypothesis);
        };
        forced.into_iter().for_each(|position| context.forced.borrow_mut()[position].1.proved = true);
        Some(closed)
    }

    /// The first stuck case of which `read` makes something. Nothing is proved of the cases before it.
    pub fn find_case<T>(mut self, read: &dyn Fn(&Goal) -> Option<T>) -> Option<(Goal, T)> {
        self.saturate();
        (!self.graph().halted()).then_some(())?;
        let Some(split) = self.choose_split() else { return read(&self).map(|found| (self, found)) };
        [true, false].into_iter().find_map(|truth| {
            let (mut case, step) =
                (self.copy(), self.context.env.push(Step::Assume(self.graph().term(split.test), truth)));
            case.rewriter.assume(split.test, truth, Reason::Step(step).into(), Role::Hypothesis);
            case.find_case(read)
        })
    }

    fn choose_split(&mut self) -> Option<Split> {
        let rewriter = &mut self.rewriter;
        let test = match self.hypotheses.open_test(rewriter) {
            Some(test) => Some(splits::within(&rewriter.graph, test)),
            None => splits::demanded(rewriter).or_else(|| self.speculation.optional_split(rewriter)),
        };
        test.map(|test| Split { test, forced_by: None }).or_else(|| splits::forced(rewriter))
    }

    /// Adds what may help a goal that has nothing to split on. Returns whether there was anything.
    fn guess(&mut self) -> bool {
        let (rewriter, meter) = (&mut self.rewriter, &self.context.env.meter);
        meter.timed("rewriting", || {
            self.hypotheses.generalize(rewriter)
                || speculation::eliminate_destructors(rewriter)
                || self.speculation.next_round(rewriter).then(|| self.computed = None).is_some()
        })
    }

    /// Has the SAT solver settle all cases at once, if there are many. It sees each branch simplified, but not under
    /// the branch's own test, so cases that need that are still split one by one.
    fn by_solver(&self) -> Option<Premise> {
        let (context, budget) = (&self.context, &self.context.env.budget);
        let (before, wasted) = (budget.spent(), context.wasted.get());
        let is_affordable = !budget.exhausted() && wasted * SOLVER_FAILURES.1 <= before * SOLVER_FAILURES.0;
        (is_affordable && self.speculation.last_round == 0 && splits::has_tests(&self.rewriter, MANY_TESTS))
            .then_some(())?;
        let closed = context.by(Method::CaseAnalysis, || {
            let mut whole = self.copy();
            whole.rewriter.enter_branches();
            whole.rewriter.graph.in_case = true;
            budget.within(BRANCH_STEPS.0 + BRANCH_STEPS.1 * self.graph().size() as u64, || whole.saturate());
            let graph = &mut whole.rewriter.graph;
            let mut solve = || context.env.meter.timed("case analysis", || budget.work(|| cases::refute(graph)));
            let why = if wasted == 0 { budget.exempting_work(solve) } else { solve() }?;
            Some(justify(graph, &why))
        });
        context.wasted.set(wasted + if closed.is_none() { budget.spent() - before } else { 0 });
        closed
    }
}
