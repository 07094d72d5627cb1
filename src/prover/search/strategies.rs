//! Tries the strategies on a conjecture, in turn.

use super::invariants::Task;
use super::{Ending, Problem, Search};
use crate::conjecture;
use crate::kernel::Premise;
use crate::prover::goal::Goal;
use crate::prover::induction;
use crate::prover::limits::{self, Plan, STRATEGIES, When};
use crate::prover::report::Stop;
use crate::rewrite::{Limit, Limits};
use crate::term::Term;

/// What the strategies so far have shown of a problem.
#[derive(Default)]
struct Progress {
    /// The goal as the first rewriting left it, with the limits on that, until a strategy takes it up.
    rewritten: Option<(Limits, Goal)>,
    /// Whether the first rewriting was cut short, and the gravest limit that it met.
    swamped: bool,
    met: Option<Limit>,
    /// Whether any strategy has met a limit on rewriting, and whether any has run out of steps.
    limited: bool,
    cut_short: bool,
}

impl Progress {
    fn allows(&self, when: When, search: &Search, problem: &Problem) -> bool {
        match when {
            When::Always => true,
            When::Rewritten => !self.swamped,
            When::Met(least, most) => self.met.is_some_and(|met| (least..=most).contains(&met)),
            When::Variables => !problem.formula.is_ground(),
            When::Limited => self.limited,
            When::Needle => conjecture::hides_counterexamples(&search.context.lab, problem.formula),
            When::DoLoops(has) => has == search.loops.equations().next().is_some() && !problem.formula.is_ground(),
            When::Updates => conjecture::reaches(&search.context.lab, problem.formula, sym!("UPDATE-NTH")),
        }
    }

    /// Carries out a plan, and gives the ending if that settles the problem.
    fn follow(&mut self, search: &mut Search, problem: &Problem, plan: Plan) -> Option<Ending> {
        let context = search.context.clone();
        let (env, budget) = (&context.env, &context.env.budget);
        let step = match plan {
            Plan::Rewrite(limits) => {
                let goal = budget.exempting_work(|| search.rewritten(problem, limits));
                (self.swamped, self.met) = (budget.exhausted(), env.stage.take_met());
                let closed = goal.closed().map(|absurd| search.proved(problem, absurd));
                self.rewritten = Some((limits, goal)).filter(|_| !self.swamped);
                closed
            }
            Plan::Split(limits) => {
                let rewrite = || search.rewritten(problem, limits);
                let goal = if self.met == Some(Limit::Length) { rewrite() } else { budget.exempting_work(rewrite) };
                goal.refute(&mut |_| None).map(|absurd| search.proved(problem, absurd))
            }
            Plan::Search(effort) => match self.rewritten.take().filter(|known| known.0 == effort.limits) {
                Some((limits, goal)) => {
                    env.stage.set(limits);
                    search.solve_from(problem, &goal, effort)
                }
                None => search.solve(problem, effort),
            },
            Plan::Summaries(effort, keep) => search.by_summaries(problem, effort, keep),
            Plan::Elements(effort) => {
                conjecture::has_elements(&context.lab, problem.formula).then_some(())?;
                let goal = search.rewritten(problem, effort.limits);
                let mut close =
                    |stuck: &mut Goal| search.speculate(stuck, effort).or_else(|| search.by_elements(stuck, effort));
                goal.refute(&mut close).map(|absurd| search.proved(problem, absurd))
            }
            Plan::Invariants(effort) => {
                conjecture::Program::occurs_in(&context.lab, problem.formula).then_some(())?;
                let goal = search.rewritten(problem, effort.limits);
                let whole = budget.within_share(limits::SPLITTING, || {
                    search.by_invariants(&goal, Task::whole(problem.formula), effort)
                });
                let mut close = |stuck: &mut Goal| {
                    search
                        .speculate(stuck, effort)
                        .or_else(|| search.by_invariants(stuck, Task::whole(stuck.checkpoint().formula()), effort))
                };
                whole.or_else(|| goal.refute(&mut close)).map(|absurd| search.proved(problem, absurd))
            }
            Plan::Conjuncts => by_conjuncts(search, problem),
            Plan::Test(patience) => {
                let find = || conjecture::counterexample(&context.lab, problem.formula, patience);
                return env.meter.timed("counterexamples", find).map(Ending::Disproved);
            }
        };
        self.limited |= env.stage.take_met().or(self.met).is_some();
        self.cut_short |= budget.exhausted();
        step.map(Ending::Proved)
    }
}

/// Proves each conjunct of a conclusion by itself, as each may want an induction of its own.
fn by_conjuncts(search: &mut Search, problem: &Problem) -> Option<Premise> {
    let env = search.context.env.clone();
    let (hypotheses, conclusion) = problem.formula.as_implication();
    let conjuncts = induction::unfolded_as_written(&env, search.loops, conclusion).conjuncts();
    (problem.reported && conjuncts.len() > 1).then_some(())?;
    let mut uses = problem.uses.clone();
    for (at, &conjunct) in conjuncts.iter().enumerate() {
        let (own, conclusion) = conjunct.as_implication();
        let formula = Term::implies(&[&hypotheses[..], &own].concat(), conclusion);
        let part = Problem { uses: problem.uses.clone(), ..Problem::of(formula) };
        let share = if at + 1 < conjuncts.len() { limits::LEMMA } else { (1, 1) };
        let Ending::Proved(step) = env.budget.within_share(share, || run(search, &part, false)) else { return None };
        uses.push((step, formula));
    }
    let whole = Problem { uses, ..Problem::of(problem.formula) };
    search.rewritten(&whole, limits::BRIEF).refute(&mut |_| None).map(|absurd| search.proved(problem, absurd))
}

/// Proves a problem, or if `test`, perhaps refutes it.
pub(super) fn run(search: &mut Search, problem: &Problem, test: bool) -> Ending {
    let (context, mut progress) = (search.context.clone(), Progress::default());
    let (budget, before) = (&context.env.budget, context.env.budget.spent());
    context.env.stage.take_met();
    search.open.push(conjecture::canonical(problem.formula));
    let ending = STRATEGIES.iter().find_map(|strategy| {
        let is_wanted = test || !matches!(strategy.plan, Plan::Test(_));
        (is_wanted && progress.allows(strategy.when, search, problem) && !budget.exhausted()).then_some(())?;
        let follow = || budget.within_share(strategy.share, || progress.follow(search, problem, strategy.plan));
        let is_search = matches!(strategy.plan, Plan::Search(_));
        context
            .named(strategy.name, None, follow)
            .or_else(|| (is_search && search.lacks_loops()).then_some(Ending::Loops))
    });
    search.open.pop();
    // The shares of shares run out long before the whole does.
    let is_spent = progress.cut_short || budget.spent() - before > budget.remaining();
    ending.unwrap_or(Ending::Stuck(if is_spent { Stop::Steps(budget.total()) } else { Stop::Ideas }))
}
