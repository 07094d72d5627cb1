//! The strategy: simplify, then induct, and at each goal that stays stuck look for a lemma.
//!
//! The search deepens by passes. Each pass lets lemmas need lemmas one level further down.

mod effort;
mod hints;
mod lemmas;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Warrant};
use super::discovery::{self, Conjecture};
use super::do_loops::Loops;
use super::goal::{Checkpoint, Goal, InductionCase, Role};
use super::induction::{self, Scheme};
use super::report::SnapshotClass;
use crate::kernel::{Premise, Step};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};
use effort::{Effort, Manner, PASSES};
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
    Stuck,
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
    pub fn with_warrants(&self, context: &Context, warrants: &[Warrant]) -> Term {
        let needed = context.log.borrow().needed_by(self.step);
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
    /// The conjectures of each stuck goal, which are costly to find.
    conjectures: FxHashMap<Term, Rc<[Conjecture]>>,
    /// Each formula with its accumulators freed.
    freed: FxHashMap<Term, Rc<[Conjecture]>>,
    /// The rules guessed for each stuck call or goal.
    guesses: FxHashMap<Term, Rc<[Term]>>,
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
            checkpoints: Vec::new(),
            snapshot: Vec::new(),
            loops,
            failed: FxHashMap::default(),
            advised: Vec::new(),
            open: Vec::new(),
            conjectures: FxHashMap::default(),
            freed: FxHashMap::default(),
            guesses: FxHashMap::default(),
            learned: FxHashSet::default(),
            falsified: false,
            resistant: FxHashMap::default(),
        }
    }

    fn deepen(&mut self, problem: &Problem, test: bool) -> Ending {
        let context = self.context.clone();
        self.open.push(discovery::canonical(problem.formula));
        let mut ending = Ending::Stuck;
        for (pass, &(effort, share)) in PASSES.iter().enumerate() {
            if let Some(step) = context.within(context.remaining() / share, || self.solve(problem, effort)) {
                ending = Ending::Proved(step);
                break;
            }
            if self.loops.lacks_any(&context.records.borrow().loops) {
                return Ending::Loops;
            }
            if test && (pass == 0 || pass == 2) {
                let search = || discovery::counterexample(&context, problem.formula, pass > 1);
                if let Some(values) = context.timed("counterexamples", search) {
                    return Ending::Disproved(values);
                }
            }
            if problem.formula.is_ground() && pass > 1 || context.exhausted() {
                break;
            }
        }
        self.open.pop();
        ending
    }

    /// The goal of refuting a problem's formula.
    fn goal(&self, problem: &Problem) -> Goal {
        let mut goal = Goal::new(&self.context);
        goal.assert(self.context.push(Step::Assume(problem.formula, false)), problem.formula, false, Role::Conclusion);
        problem.uses.iter().for_each(|&(step, formula)| goal.assert(step, formula, true, Role::Lemma));
        let case = |&test: &Term| InductionCase { tests: vec![test], ..InductionCase::default() };
        goal.add_cases(problem.cases.iter().map(case));
        goal
    }

    /// One pass over a problem.
    fn solve(&mut self, problem: &Problem, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let proved = |absurd: Premise| context.push(Step::Refute(problem.formula, true, absurd));
        let mut goal = self.goal(problem);
        context.simplify_with(effort.depth, effort.shy);
        goal.saturate();
        if goal.closed() {
            return goal.refute(&mut |_| None).map(proved);
        }
        // Most goals that need induction fail to simplify at once, and speculation there is wasted.
        let mut checkpoint = None;
        let simple = context.within(context.remaining() / 4 * 3, || {
            goal.clone().refute(&mut |stuck| {
                let quick = Effort { rounds: 1, speculation: 1_000 + 4 * stuck.size() as u64, ..effort };
                let closed = self.speculate(stuck, if !effort.wide { quick } else { effort });
                checkpoint = closed.is_none().then(|| self.note(problem, stuck));
                closed
            })
        });
        if let Some(absurd) = simple {
            return Some(proved(absurd));
        }
        if self.loops.lacks_any(&context.records.borrow().loops) {
            return None;
        }
        let inducts = !context.hints.do_not_induct || problem.induct.is_some() || !problem.reported;
        let hinted = problem.induct.filter(|term| !term.is_true());
        let mut schemes = match inducts {
            true => induction::schemes(&context, self.loops, problem.formula, checkpoint.as_ref(), hinted),
            false => Vec::new(),
        };
        schemes.truncate(effort.schemes);
        let effort = Effort { lemmas: if context.hints.do_not_induct { 0 } else { effort.lemmas }, ..effort };
        // Lemmas for the goal as it stands come after the best induction, or before it if that is sure to fail or has failed.
        let hopeless = effort.lemmas > 0
            && hinted.is_none()
            && checkpoint.as_ref().is_some_and(|each| discovery::has_started_accumulator(&context, each));
        // The cases of an equivalence lose what a start makes of the other side, so there the whole is freed.
        let is_split =
            checkpoint.as_ref().is_some_and(|each| each.formula().as_implication().1.head() != Some(sym::EQUAL));
        if hopeless && is_split && matches!(problem.formula.as_implication().1.head(), Some(sym::IFF | sym::EQUAL)) {
            let whole = induction::unfolded(&context, self.loops, problem.formula, 0);
            let freed =
                remembered(&context, &mut self.freed, whole, || Vec::from_iter(discovery::freed(&context, whole)));
            if let Some(absurd) = context.within(context.remaining() / 2, || self.by_conjectures(&goal, &freed, effort))
            {
                return Some(proved(absurd));
            }
        }
        let inducts_first = !(hopeless || effort.laws_first && problem.reported);
        let direct = if effort.lemmas == 0 { schemes.len() } else { usize::from(inducts_first).min(schemes.len()) };
        for position in 0..=schemes.len() {
            if position == direct {
                let is_last_resort =
                    effort.lemmas > 0 && (effort.laws_first || effort.wide) && !context.hints.do_not_induct;
                let resort = |search: &mut Self| {
                    goal.clone().refute(&mut |stuck| {
                        search.speculate(stuck, effort).or_else(|| search.by_last_resort(stuck, effort))
                    })
                };
                if let Some(absurd) = is_last_resort.then(|| resort(self)).flatten() {
                    return Some(proved(absurd));
                }
                let share = if direct < schemes.len() { context.remaining() / 2 } else { context.remaining() };
                if let Some(absurd) =
                    context.within(share, || goal.clone().refute(&mut |stuck| self.unstick(stuck, effort)))
                {
                    return Some(proved(absurd));
                }
            }
            let scheme = schemes.get(position)?;
            let share = context.remaining() / if position == 0 && hinted.is_some() { 4 } else { 6 } * 3;
            let reported = problem.reported && position == 0;
            if let Some(step) = context.within(share, || self.induct(problem, goal.clone(), scheme, effort, reported)) {
                return Some(step);
            }
        }
        None
    }

    fn induct(
        &mut self,
        problem: &Problem,
        mut goal: Goal,
        scheme: &Scheme,
        effort: Effort,
        reported: bool,
    ) -> Option<Premise> {
        let context = self.context.clone();
        context.records.borrow_mut().statistics.inductions += 1;
        let (induction, cases) = scheme.cases(&context, problem.formula);
        goal.add_cases(cases);
        let absurd = goal.refute(&mut |stuck| {
            let closed = self.unstick(stuck, effort);
            if closed.is_none() && reported {
                self.note(problem, stuck);
            }
            closed
        })?;
        let proved = context.push(Step::Refute(problem.formula, true, absurd));
        Some(context.log.borrow_mut().push_using(Step::Induct(induction, proved), scheme.rune))
    }

    /// Keeps a stuck goal for the report.
    fn note(&mut self, problem: &Problem, stuck: &Goal) -> Checkpoint {
        let checkpoint = stuck.checkpoint();
        if problem.reported && self.checkpoints.len() < CHECKPOINTS && !self.checkpoints.contains(&checkpoint.formula())
        {
            self.checkpoints.push(checkpoint.formula());
            if self.context.options.snapshot && self.snapshot.is_empty() {
                self.snapshot = stuck.snapshot();
            }
        }
        checkpoint
    }

    fn speculate(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let steps = (effort.speculation + 8 * stuck.size() as u64).min(self.context.remaining());
        // The passes meet the same goals again.
        let key = std::cell::LazyCell::new(|| (stuck.checkpoint().formula(), self.learned.len()));
        let tried = (!self.resistant.is_empty()).then(|| self.resistant.get(&*key)).flatten();
        if steps == 0 || tried.is_some_and(|&(rounds, spent)| rounds >= effort.rounds && spent >= steps / 4 * 3) {
            return None;
        }
        let closed = self.context.within(steps, || stuck.refute_speculatively(effort.rounds));
        self.resistant.extend(closed.is_none().then(|| (*key, (effort.rounds, steps))));
        closed
    }
}
