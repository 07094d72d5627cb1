//! The search of one goal: simplify, then induct, and at each case that stays stuck look for a lemma.

mod elements;
mod hints;
mod houdini;
mod invariants;
mod lemmas;
mod strategies;
mod summaries;
mod turns;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::do_loops::Loops;
use super::goal::{Goal, InductionCase};
use super::induction::{self, Scheme};
use super::limits::{self, Effort, Manner};
use super::report::{Invariant, Stop};
use super::trace::Method;
use crate::conjecture::{self, Checkpoint, Conjecture};
use crate::kernel::{Premise, Step};
use crate::rewrite::{Environment, Limits, Role, SnapshotClass, Warrant, snapshot};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};
use lemmas::remembered;

/// How a search ended.
pub enum Ending {
    /// This step shows the formula, assuming only warrants.
    Proved(Premise),
    /// The formula is false for these values.
    Disproved(Vec<(Symbol, Value)>),
    /// It met `DO` loops that should be read as functions first.
    Loops,
    /// A hint cannot be applied.
    BadHint(String),
    /// It gave up.
    Stuck(Stop),
}

/// A lemma that the search found and proved.
pub struct Found {
    /// What it says.
    pub formula: Term,
    /// The step that shows it.
    pub step: Premise,
}

impl Found {
    /// The lemma with the warrants that it rests on as hypotheses.
    pub fn with_warrants(&self, env: &Environment, warrants: &[Warrant]) -> Term {
        let needed = env.log.borrow().needed_by(self.step);
        let (own, conclusion) = self.formula.as_implication();
        let warrants = warrants.iter().filter(|warrant| needed[warrant.assumption as usize]);
        Term::implies(&warrants.map(|warrant| warrant.term).chain(own).collect::<Vec<_>>(), conclusion)
    }
}

/// A formula to prove, with what the user said about it.
struct Problem {
    formula: Term,
    /// Lemma instances to assume, each with its step.
    uses: Vec<(Premise, Term)>,
    cases: Vec<Term>,
    induct: Option<Term>,
    /// Whether its stuck goals are the ones to report.
    reported: bool,
}

impl Problem {
    fn of(formula: Term) -> Problem {
        Problem { formula, uses: Vec::new(), cases: Vec::new(), induct: None, reported: false }
    }
}

/// The state of a search.
pub struct Search<'a> {
    /// What all goals share.
    pub context: Rc<Context>,
    /// The lemmas found so far.
    pub lemmas: Vec<Found>,
    /// What was found of loops' invariants, each with the step of its lemma if that was proved.
    pub invariants: Vec<(Option<Premise>, Invariant)>,
    /// The stuck goals to report.
    pub checkpoints: Vec<Term>,
    /// The e-graph of the first of them.
    pub snapshot: Vec<SnapshotClass>,
    loops: &'a Loops,
    /// For each conjecture that was not proved by some manner of search, the levels of lemmas that it was allowed.
    failed: FxHashMap<(Term, Manner), u8>,
    /// The lemma instances that hints give for subgoals, each with its step.
    advised: Vec<(Premise, Term)>,
    /// The conjectures that are being proved.
    open: Vec<Term>,
    /// Those of them that are guesses, as they were made.
    guessed: Vec<Term>,
    /// The conjectures of each stuck goal, which are costly to find.
    conjectures: FxHashMap<Term, Rc<[Conjecture]>>,
    /// Each formula with its accumulators freed.
    freed: FxHashMap<Term, Rc<[Conjecture]>>,
    /// The rules guessed for each stuck call or goal.
    guesses: FxHashMap<Term, Rc<[Term]>>,
    /// How the sums of each stuck goal line up.
    alignments: FxHashMap<Term, Rc<[Term]>>,
    learned: FxHashSet<Term>,
    /// Whether the conjecture that is being proved has led to a goal that testing refutes.
    falsified: bool,
    /// For each goal that speculation did not close with so many rules learned, the rounds and steps that it had.
    resistant: FxHashMap<(Term, usize), (u8, u64)>,
}

/// The most stuck goals that are reported.
const CHECKPOINTS: usize = 3;

impl<'a> Search<'a> {
    /// A search that has not begun.
    pub fn new(context: Rc<Context>, loops: &'a Loops) -> Search<'a> {
        Search {
            context,
            lemmas: Vec::new(),
            invariants: Vec::new(),
            checkpoints: Vec::new(),
            snapshot: Vec::new(),
            loops,
            failed: FxHashMap::default(),
            advised: Vec::new(),
            open: Vec::new(),
            guessed: Vec::new(),
            conjectures: FxHashMap::default(),
            freed: FxHashMap::default(),
            guesses: FxHashMap::default(),
            alignments: FxHashMap::default(),
            learned: FxHashSet::default(),
            falsified: false,
            resistant: FxHashMap::default(),
        }
    }

    /// Whether `DO` loops have been met that should be read as functions before the search goes on.
    fn lacks_loops(&self) -> bool {
        self.loops.lacks_any(&self.context.do_loops())
    }

    /// The goal of refuting a problem's formula, rewritten under some limits.
    fn rewritten(&self, problem: &Problem, limits: Limits) -> Goal {
        let (mut goal, env) = (Goal::new(&self.context), &self.context.env);
        env.stage.set(limits);
        env.meter.timed("rewriting", || {
            goal.rewriter.assert(
                env.push(Step::Assume(problem.formula, false)),
                problem.formula,
                false,
                Role::Conclusion,
            );
            problem.uses.iter().for_each(|&(step, formula)| goal.rewriter.assert(step, formula, true, Role::Lemma));
        });
        goal.hypotheses
            .add(problem.cases.iter().map(|&test| InductionCase { tests: vec![test], ..InductionCase::default() }));
        goal.saturate();
        goal
    }

    /// The step that shows a problem's formula, from one that refutes its goal.
    fn proved(&self, problem: &Problem, absurd: Premise) -> Premise {
        self.context.env.push(Step::Refute(problem.formula, true, absurd))
    }

    /// One search of a problem.
    fn solve(&mut self, problem: &Problem, effort: Effort) -> Option<Premise> {
        let goal = self.rewritten(problem, effort.limits);
        self.solve_from(problem, &goal, effort)
    }

    /// The same, given its goal rewritten.
    fn solve_from(&mut self, problem: &Problem, goal: &Goal, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let (env, mut checkpoint) = (&context.env, None);
        if env.budget.exhausted() && goal.graph().size() > limits::SWAMPED && goal.graph().conflict().is_none() {
            return None;
        }
        if let Some(absurd) = goal.closed().or_else(|| self.by_splitting(problem, goal, effort, &mut checkpoint)) {
            return Some(self.proved(problem, absurd));
        }
        if self.lacks_loops() {
            return None;
        }
        let inducts = !context.hints.do_not_induct || problem.induct.is_some() || !problem.reported;
        let hinted = problem.induct.filter(|term| !term.is_true());
        let suggest = || induction::schemes(env, self.loops, problem.formula, checkpoint.as_ref(), hinted);
        let mut schemes = if inducts { suggest() } else { Vec::new() };
        schemes.truncate(effort.schemes);
        let effort = Effort { lemmas: if context.hints.do_not_induct { 0 } else { effort.lemmas }, ..effort };
        // Lemmas for the goal as it stands come after the best induction, or before it if that is sure to fail or has failed.
        let started = |each: &&Checkpoint| conjecture::has_started_accumulator(&context.lab, each);
        let hopeless = checkpoint.as_ref().filter(|_| effort.lemmas > 0 && hinted.is_none()).filter(started);
        if let Some(absurd) = hopeless.and_then(|checkpoint| self.by_freeing(problem, goal, checkpoint, effort)) {
            return Some(self.proved(problem, absurd));
        }
        let is_tight = |each: &Checkpoint| !conjecture::bounds_with_slack(&context.lab, each).is_empty();
        let needs_slack = effort.lemmas > 0 && problem.reported && checkpoint.as_ref().is_some_and(is_tight);
        let inducts_first = !(hopeless.is_some() || needs_slack || effort.laws_first && problem.reported);
        let direct = if effort.lemmas == 0 { schemes.len() } else { usize::from(inducts_first).min(schemes.len()) };
        for position in 0..=schemes.len() {
            if let Some(absurd) =
                (position == direct).then(|| self.directly(goal, effort, direct < schemes.len())).flatten()
            {
                return Some(self.proved(problem, absurd));
            }
            let (scheme, reported) = (schemes.get(position)?, problem.reported && position == 0);
            let share = if position == 0 && hinted.is_some() { limits::HINTED_INDUCTION } else { limits::INDUCTION };
            let induct =
                || env.budget.within_share(share, || self.induct(problem, goal.clone(), scheme, effort, reported));
            if let Some(step) = context.named(Method::Induction.name(), Some(scheme.call), induct) {
                return Some(step);
            }
        }
        None
    }

    /// Refutes a goal by its cases, or gives the first that is stuck.
    fn by_splitting(
        &mut self,
        problem: &Problem,
        goal: &Goal,
        effort: Effort,
        first: &mut Option<Checkpoint>,
    ) -> Option<Premise> {
        self.context.clone().env.budget.within_share(limits::SPLITTING, || {
            goal.clone().refute(&mut |stuck| {
                let (least, each) = limits::QUICK_SPECULATION;
                let quick = Effort { rounds: 1, speculation: least + each * stuck.graph().size() as u64, ..effort };
                let closed = self.speculate(stuck, if effort.wide { effort } else { quick });
                *first = closed.is_none().then(|| self.note(problem, stuck));
                closed
            })
        })
    }

    /// The cases of an equivalence lose what an accumulator's start makes of the other side, so there the whole
    /// formula is freed of its starts.
    fn by_freeing(&mut self, problem: &Problem, goal: &Goal, stuck: &Checkpoint, effort: Effort) -> Option<Premise> {
        let (context, relation) = (self.context.clone(), |formula: Term| formula.as_implication().1.head());
        (matches!(relation(problem.formula), Some(sym::IFF | sym::EQUAL))
            && relation(stuck.formula()) != Some(sym::EQUAL))
        .then_some(())?;
        context.by(Method::FreeAccumulators, || {
            let whole = induction::unfolded(&context.env, self.loops, problem.formula);
            let freed =
                remembered(&context, &mut self.freed, whole, || Vec::from_iter(conjecture::freed(&context.lab, whole)));
            context.env.budget.within_share(limits::BEFORE_INDUCTION, || self.by_conjectures(goal, &freed, effort))
        })
    }

    /// Refutes a goal with lemmas, and no induction of its own.
    fn directly(&mut self, goal: &Goal, effort: Effort, inductions_remain: bool) -> Option<Premise> {
        let context = self.context.clone();
        let mut resort = |stuck: &mut Goal| {
            self.speculate(stuck, effort)
                .or_else(|| context.env.budget.within(limits::ELEMENT_STEPS, || self.by_elements(stuck, effort)))
        };
        let resorts = effort.lemmas > 0 && (effort.laws_first || effort.wide);
        resorts.then(|| goal.clone().refute(&mut resort)).flatten().or_else(|| {
            let share = if inductions_remain { limits::BEFORE_INDUCTION } else { (1, 1) };
            context.env.budget.within_share(share, || goal.clone().refute(&mut |stuck| self.unstick(stuck, effort)))
        })
    }

    fn induct(
        &mut self,
        problem: &Problem,
        mut goal: Goal,
        scheme: &Scheme,
        effort: Effort,
        reported: bool,
    ) -> Option<Premise> {
        let env = self.context.env.clone();
        env.meter.statistics.borrow_mut().inductions += 1;
        let (induction, cases) = scheme.cases(&env, problem.formula);
        goal.hypotheses.add(cases);
        let absurd = goal.refute(&mut |stuck| {
            let closed = self.unstick(stuck, effort);
            if closed.is_none() && reported {
                self.note(problem, stuck);
            }
            closed
        })?;
        let step = Step::Induct(induction, self.proved(problem, absurd));
        Some(env.log.borrow_mut().push_using(step, scheme.rune))
    }

    /// Keeps a stuck goal for the report.
    fn note(&mut self, problem: &Problem, stuck: &Goal) -> Checkpoint {
        let checkpoint = stuck.checkpoint();
        if problem.reported && self.checkpoints.len() < CHECKPOINTS && !self.checkpoints.contains(&checkpoint.formula())
        {
            self.checkpoints.push(checkpoint.formula());
            if self.context.options.snapshot && self.snapshot.is_empty() {
                self.snapshot = snapshot(stuck.graph());
            }
        }
        checkpoint
    }

    fn speculate(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let (context, budget) = (&self.context, &self.context.env.budget);
        let steps =
            (effort.speculation + limits::SPECULATION_A_NODE * stuck.graph().size() as u64).min(budget.remaining());
        // The strategies meet the same goals again.
        let key = std::cell::LazyCell::new(|| (stuck.checkpoint().formula(), self.learned.len()));
        let tried = (!self.resistant.is_empty()).then(|| self.resistant.get(&*key)).flatten();
        let enough = steps / limits::RESISTED.1 * limits::RESISTED.0;
        if steps == 0 || tried.is_some_and(|&(rounds, spent)| rounds >= effort.rounds && spent >= enough) {
            return None;
        }
        let closed =
            context.by(Method::Speculation, || budget.within(steps, || stuck.refute_speculatively(effort.rounds)));
        self.resistant.extend(closed.is_none().then(|| (*key, (effort.rounds, steps))));
        closed
    }
}
