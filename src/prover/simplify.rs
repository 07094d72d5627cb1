//! Rewriting alone: a term as the rewriter leaves it, with the proof that the two are equal.

use std::rc::Rc;

use super::attempt::{budget_for, concluded, discharge};
use super::context::Context;
use super::goal::Goal;
use super::limits::{FAR, LIFTED};
use super::report::{Attempt, Hints, Options, Stop, Verdict};
use super::search::Ending;
use crate::kernel::{Premise, Step, World};
use crate::rewrite::{Bindings, Extractor, Forcing, Limits, Need, Reason, Role, RuleBook, justify};
use crate::term::Term;

/// What a term came to.
pub struct Simplified {
    /// The term, rewritten.
    pub term: Term,
    /// Whether the assumptions were found contradictory, so that the term was left as it is.
    pub vacuous: bool,
    /// That the assumptions imply the two equal.
    pub formula: Term,
    /// The proof of that formula, and what it cost.
    pub attempt: Attempt,
}

/// Rewrites a raw term under some assumptions, as far as the budget allows.
pub fn simplify(world: &World, book: &RuleBook, term: Term, assumptions: &[Term], options: &Options) -> Simplified {
    let (term, assumed) = (term.logical(), Term::and(assumptions).logical());
    let steps = budget_for(Term::equal(term, assumed), options);
    let forcing = Forcing::Except(Vec::new());
    let context = Rc::new(Context::new(world.clone(), book, &Hints::default(), options, forcing, steps));
    let env = &context.env;
    for function in assumed.conjuncts().into_iter().filter_map(|each| env.warranted_by(each.head()?)) {
        env.warrants.assume(env, function, None);
    }
    // There is no other strategy to keep steps for, and a long line of rewrites may well be what is wanted.
    env.stage.set(Limits { repeats: LIFTED.repeats, ..FAR });
    let (result, equal, vacuous) = rewritten(&context, term, assumed);
    let formula = Term::implies(&assumed.conjuncts(), Term::equal(term, result));
    let proved = discharge(env, formula, env.push(Step::Tautology(formula, true, vec![equal])), assumed);
    let mut attempt = concluded(&context, formula, Ending::Proved(proved), &[], &|term| term);
    attempt.stopped = match env.stage.take_met() {
        _ if env.budget.is_late() => Some(Stop::Time),
        _ if env.budget.exhausted() => Some(Stop::Steps(steps)),
        met => met.map(|_| Stop::Loop),
    };
    if matches!(attempt.stopped, Some(Stop::Time)) {
        attempt.verdict = Verdict::Timeout(Vec::new());
    }
    Simplified { term: result, vacuous, formula, attempt }
}

/// The simplest form of a term, and the step that shows the call of `equal` on the two true, assuming `assumed`.
/// Also tells whether that assumption is contradictory.
fn rewritten(context: &Rc<Context>, term: Term, assumed: Term) -> (Term, Premise, bool) {
    let (env, mut goal, mut bindings) = (&context.env, Goal::new(context), Bindings::default());
    goal.rewriter.assert(env.push(Step::Assume(assumed, true)), assumed, true, Role::Hypothesis);
    goal.rewriter.enter_branches();
    goal.saturate();
    let node = goal.rewriter.give(term, &mut bindings);
    env.meter.timed("rewriting", || goal.rewriter.simplify(node, 0, Need::Value));
    goal.saturate();
    // Sums are read out tidily, and the graph must then agree with that reading.
    for is_tidy in [true, false].into_iter().filter(|_| goal.graph().conflict().is_none()).collect::<Vec<_>>() {
        let result = env.meter.timed("explanation", || Extractor::new(goal.graph()).tidy(is_tidy).term(node));
        let equation = Term::equal(term, result);
        let mut both = bindings.clone();
        let call = goal.rewriter.give(equation, &mut both);
        if goal.graph().truth(call).is_none() {
            goal.rewriter.simplify(call, 0, Need::Truth);
            goal.saturate();
        }
        if let (Some(true), Some(why)) = (goal.graph().truth(call), goal.graph().typing(call)) {
            return (result, justify(goal.graph(), &Reason::Restated(why, equation, both.into()).into()), false);
        }
    }
    (
        term,
        env.push(Step::EqualIntro(Term::equal(term, term), env.push(Step::Chain(term, Vec::new())))),
        goal.graph().conflict().is_some(),
    )
}
