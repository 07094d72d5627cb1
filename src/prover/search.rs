//! The strategy: simplify, then induct, and at each goal that stays stuck look for a lemma.
//!
//! The search deepens by passes. Each pass lets lemmas need lemmas one level further down.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Warrant, local_rune};
use super::discovery::{self, Conjecture};
use super::do_loops::Loops;
use super::goal::{Checkpoint, Goal, InductionCase, Role};
use super::induction::{self, Scheme};
use super::report::{Lemma, SnapshotClass};
use super::rules::{Origin, rules_of};
use super::rune::Class;
use crate::kernel::types::recognized;
use crate::kernel::{Premise, Step};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, Value, sym};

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

/// What one pass may do.
#[derive(Clone, Copy)]
struct Effort {
    /// The levels of lemmas below this goal.
    lemmas: u8,
    /// The rounds of speculation at a stuck goal, and the steps for them.
    rounds: u8,
    speculation: u64,
    /// How many hypotheses deep rules are followed.
    depth: u8,
    /// The inductions to try.
    schemes: usize,
    /// Whether to try more than the likeliest conjecture for a stuck goal.
    wide: bool,
    /// Whether to open few calls, and to look for laws of those that are stuck before generalising the goal.
    shy: bool,
}

const NARROW: Effort =
    Effort { lemmas: 3, rounds: 2, speculation: 5_000, depth: 7, schemes: 1, wide: false, shy: false };
const WIDE: Effort = Effort { lemmas: 1, rounds: 3, speculation: 30_000, schemes: 4, wide: true, ..NARROW };

/// The passes, each with the part of the remaining budget that it may spend. The second and third follow their noses
/// a long way, as ACL2 does. The fourth is for rules that swamp the graph, and the later ones look around.
const PASSES: [(Effort, u64); 7] = [
    (Effort { lemmas: 0, speculation: 4_000, schemes: 2, ..NARROW }, 3),
    (NARROW, 10),
    (Effort { schemes: 2, shy: true, ..NARROW }, 5),
    (Effort { lemmas: 2, speculation: 8_000, depth: 2, schemes: 3, ..NARROW }, 8),
    (WIDE, 3),
    (Effort { lemmas: 2, depth: 5, shy: true, ..WIDE }, 2),
    (Effort { lemmas: 4, rounds: 4, speculation: 60_000, schemes: 5, ..WIDE }, 1),
];

/// What sets one kind of search apart from another, whatever its size.
type Manner = (bool, bool, u8);

impl Effort {
    fn manner(self) -> Manner {
        (self.wide, self.shy, self.depth)
    }

    /// What the proof of a lemma may do.
    fn below(self) -> Effort {
        let (speculation, schemes) = if self.wide { (12_000, 3) } else { (5_000, 2) };
        Effort { lemmas: self.lemmas - 1, rounds: 2, speculation, schemes, ..self }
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
    /// The conjectures that are being proved.
    open: Vec<Term>,
    /// The conjectures of each stuck goal, which are costly to find.
    conjectures: FxHashMap<Term, Rc<[Conjecture]>>,
    /// Each formula with its accumulators freed.
    freed: FxHashMap<Term, Rc<[Conjecture]>>,
    /// The rules guessed for each stuck call or goal.
    guesses: FxHashMap<Term, Rc<[Term]>>,
    learned: FxHashSet<Term>,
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
            open: Vec::new(),
            conjectures: FxHashMap::default(),
            freed: FxHashMap::default(),
            guesses: FxHashMap::default(),
            learned: FxHashSet::default(),
            resistant: FxHashMap::default(),
        }
    }

    /// Tries to prove a logical formula under the context's hints.
    pub fn run(&mut self, formula: Term) -> Ending {
        let context = self.context.clone();
        for (equation, call) in self.loops.equations() {
            let problem = Problem { induct: Some(call), ..Problem::of(equation) };
            if let Some(step) = context.within(context.remaining() / 8, || self.solve(&problem, PASSES[0].0)) {
                self.learn(equation, step);
            }
        }
        let (hints, mut uses) = (&context.hints, Vec::new());
        for lemma in &hints.uses {
            match self.instance(lemma) {
                Ok(instance) => uses.push(instance),
                Err(ending) => return ending,
            }
        }
        // Advice for one of ACL2's subgoals may speak of variables that only that subgoal has.
        let own = formula.variables();
        let applies = |term: &Term| term.variables().iter().all(|name| own.contains(name));
        for lemma in hints.advice.iter().flat_map(|advice| &advice.uses) {
            match self.instance(lemma) {
                Ok(instance) => uses.extend(Some(instance).filter(|instance| applies(&instance.1))),
                Err(Ending::Stuck) => self.checkpoints.clear(),
                Err(ending) => return ending,
            }
        }
        let advised = hints.advice.iter().flat_map(|advice| advice.cases.iter().copied()).filter(applies);
        let (cases, induct) =
            (hints.cases.iter().copied().chain(advised).map(Term::logical).collect(), hints.induct.map(Term::logical));
        self.deepen(&Problem { formula, uses, cases, induct, reported: true }, context.options.counterexamples)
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

    /// The step and the formula of a lemma instance.
    fn instance(&mut self, lemma: &Lemma) -> Result<(Premise, Term), Ending> {
        let context = self.context.clone();
        Ok(match lemma {
            Lemma::Known(source) => {
                let formula = source.formula(&context.world);
                let formula =
                    formula.ok_or_else(|| Ending::BadHint("a :use hint names no theorem or definition".into()))?;
                (context.log.borrow_mut().known(*source), formula)
            }
            Lemma::Theorem(formula) => (self.obligation(formula.logical())?, formula.logical()),
            Lemma::Instance(lemma, substitution) => {
                let (step, formula) = self.instance(lemma)?;
                let substitution: Substitution =
                    substitution.iter().map(|&(name, term)| (name, term.logical())).collect();
                let formula = formula.substitute(&substitution);
                (context.push(Step::Instance(step, substitution)), formula)
            }
            Lemma::FunctionalInstance(lemma, map) => {
                let (step, formula) = self.instance(lemma)?;
                let instance = context.world.functional_instance(formula, map);
                let (formula, constraints) = instance.map_err(|error| Ending::BadHint(error.to_string()))?;
                let shown = constraints.into_iter().map(|each| self.obligation(each)).collect::<Result<_, _>>()?;
                (context.push(Step::FunctionalInstance(step, map.clone(), shown)), formula)
            }
        })
    }

    /// Proves what a hint leaves to be proved.
    fn obligation(&mut self, formula: Term) -> Result<Premise, Ending> {
        match self.deepen(&Problem { reported: true, ..Problem::of(formula) }, false) {
            Ending::Proved(step) => {
                self.checkpoints.clear();
                Ok(step)
            }
            ending => Err(ending),
        }
    }

    /// The goal of refuting a problem's formula.
    fn goal(&self, problem: &Problem) -> Goal {
        let mut goal = Goal::new(&self.context);
        goal.assert(self.context.push(Step::Assume(problem.formula, false)), problem.formula, false, Role::Conclusion);
        problem.uses.iter().for_each(|&(step, formula)| goal.assert(step, formula, true, Role::Lemma));
        let case = |&test: &Term| InductionCase { tests: vec![test], instances: vec![], rules: vec![], fixed: vec![] };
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
        // Lemmas for the goal as it stands come after the best induction, or before it if that is sure to fail.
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
        let direct = if effort.lemmas == 0 { schemes.len() } else { usize::from(!hopeless).min(schemes.len()) };
        for position in 0..=schemes.len() {
            if position == direct {
                let is_last_resort = effort.lemmas > 0 && (effort.shy || effort.wide) && !context.hints.do_not_induct;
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

    /// Closes a stuck goal by speculation or with lemmas.
    fn unstick(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let closed = self.speculate(stuck, effort);
        if closed.is_some() || effort.lemmas == 0 || context.exhausted() {
            return closed;
        }
        // A goal of the forcing round may need an induction of its own.
        let forced = stuck.forced.map(|formula| Conjecture { formula, instance: Substitution::new() });
        if let Some(closed) = self.by_conjectures(stuck, forced.as_slice(), effort) {
            return Some(closed);
        }
        let checkpoint = stuck.checkpoint();
        let find = || discovery::conjectures(&context, &checkpoint);
        let conjectures = remembered(&context, &mut self.conjectures, checkpoint.formula(), find);
        if conjectures.is_empty() || context.exhausted() {
            // Testing shows that the goal is false, so no lemma can close it.
            return None;
        }
        let (likely, others) = (&conjectures[..1], if effort.wide { &conjectures[1..] } else { &[] });
        let (before, after) = if effort.shy { (&[][..], likely) } else { (likely, &[][..]) };
        self.by_conjectures(stuck, before, effort)
            .or_else(|| self.by_equations(stuck, &checkpoint, effort))
            .or_else(|| self.by_conjectures(stuck, after, effort))
            .or_else(|| self.by_properties(stuck, &checkpoint, effort))
            .or_else(|| self.by_conjectures(stuck, &discovery::bounds_with_slack(&context, &checkpoint), effort))
            .or_else(|| self.by_conjectures(stuck, others, effort))
    }

    /// Assumes the theorems whose triggers, under `hide`, match a literal of a stuck goal. They bring new terms that
    /// would swamp most goals, such as the index at which two lists differ.
    fn by_last_resort(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let (context, checkpoint, mut goal) = (self.context.clone(), stuck.checkpoint(), stuck.clone());
        let is_possible = |hypothesis: Term| {
            let known = hypothesis.args().first().and_then(|arg| checkpoint.types.get(arg));
            hypothesis.head().and_then(recognized).zip(known).is_none_or(|(wanted, known)| known.meets(wanted))
        };
        for literal in checkpoint.literals.iter().map(|literal| literal.term) {
            for rule in context.rules((sym::HIDE, literal.head().map(|head| (0, head)))).iter() {
                let mut bound = Substitution::new();
                if let Origin::Known(source) = rule.origin
                    && rule.trigger.matches(Term::app(sym::HIDE, &[literal]), &mut bound)
                    && rule.hypotheses.iter().all(|each| is_possible(each.0.substitute(&bound)))
                {
                    let known = context.log.borrow_mut().known(source);
                    let instance = source.formula(&context.world)?.substitute(&bound);
                    let step = context.log.borrow_mut().push_using(Step::Instance(known, bound), rule.rune);
                    goal.assert(step, instance, true, Role::Lemma);
                }
            }
        }
        (goal.size() > stuck.size()).then_some(())?;
        context.within(10 * effort.speculation, || goal.refute(&mut |stuck| self.speculate(stuck, effort)))
    }

    fn by_conjectures(&mut self, stuck: &Goal, conjectures: &[Conjecture], effort: Effort) -> Option<Premise> {
        conjectures.iter().find_map(|conjecture| {
            let (step, formula) = self.lemma(conjecture.formula, effort)?;
            let mut renaming = Substitution::new();
            formula.matches(conjecture.formula, &mut renaming);
            renaming.iter_mut().for_each(|entry| entry.1 = entry.1.substitute(&conjecture.instance));
            let (mut goal, instance) = (stuck.clone(), formula.substitute(&renaming));
            goal.assert(self.context.push(Step::Instance(step, renaming)), instance, true, Role::Lemma);
            goal.refute(&mut |stuck| self.speculate(stuck, effort))
        })
    }

    /// Guesses equations for the calls at which a goal is stuck, and rewrites it with those that can be proved.
    fn by_equations(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let fitted = discovery::numeric_calls(&context, checkpoint).into_iter().map(|call| (call, true));
        for (call, fit) in
            fitted.chain(discovery::stuck_calls(&context, checkpoint).into_iter().map(|call| (call, false)))
        {
            let guess = || {
                if fit {
                    discovery::closed_forms(&context, call)
                } else {
                    discovery::equations(&context, checkpoint, call)
                }
            };
            for &equation in remembered(&context, &mut self.guesses, call, guess).iter() {
                if self.learned.contains(&equation) {
                    break;
                }
                if self.adopt(equation, effort) {
                    return self.retry(stuck, effort);
                }
            }
        }
        None
    }

    /// Guesses which of a goal's loops are the same, and the types and signs of its calls, and goes on with those that can be proved.
    fn by_properties(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let kinds = [discovery::twin_loops, discovery::properties, discovery::coincidences];
        let guess = || kinds.iter().flat_map(|find| find(&context, checkpoint)).collect();
        let guesses = remembered(&context, &mut self.guesses, checkpoint.formula(), guess);
        let adopted = guesses.iter().filter(|&&guess| {
            !self.learned.contains(&guess) && self.adopt(guess, Effort { lemmas: effort.lemmas.min(2), ..effort })
        });
        (adopted.count() > 0).then(|| self.retry(stuck, effort))?
    }

    /// Proves a guess and makes it a rule. Returns whether it could.
    fn adopt(&mut self, guess: Term, effort: Effort) -> bool {
        let Some((step, formula)) = self.lemma(guess, effort) else { return false };
        self.learned.insert(guess);
        self.learn(formula, step);
        true
    }

    /// Goes on with a stuck goal now that there are new rules.
    fn retry(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let mut goal = stuck.clone();
        goal.revisit();
        goal.refute(&mut |stuck| self.unstick(stuck, effort))
    }

    fn learn(&self, formula: Term, step: Premise) {
        let (context, rune) = (&self.context, local_rune(Class::Rewrite));
        let rules = rules_of(&context.book(), rune, &Origin::Proved(step), formula, &[]);
        context.learn(rules.unwrap_or_default().into_iter().map(discovery::guarded).collect());
    }

    /// Proves a conjecture, and gives it as it was proved: perhaps earlier, with other names for its variables.
    fn lemma(&mut self, formula: Term, effort: Effort) -> Option<(Premise, Term)> {
        let (context, key) = (self.context.clone(), discovery::canonical(formula));
        if let Some(found) = self.lemmas.iter().find(|found| discovery::canonical(found.formula) == key) {
            return Some((found.step, found.formula));
        }
        if self.open.contains(&key)
            || self.failed.get(&(key, effort.manner())).is_some_and(|&allowed| allowed >= effort.lemmas)
        {
            return None;
        }
        self.open.push(key);
        let below = effort.below();
        let shallow = (below.lemmas > 0 && effort.wide && !self.failed.contains_key(&(key, effort.manner())))
            .then_some(Effort { lemmas: 0, ..below });
        let mut efforts = shallow.into_iter().chain([below]);
        let step =
            context.within(context.remaining() / 3 * 2, || efforts.find_map(|e| self.solve(&Problem::of(formula), e)));
        self.open.pop();
        match step {
            Some(step) => self.lemmas.push(Found { formula, step }),
            None => _ = self.failed.insert((key, effort.manner()), effort.lemmas),
        }
        step.map(|step| (step, formula))
    }
}

/// The guesses for a key. Those made with too few steps left may be incomplete, so they are not kept.
fn remembered<T>(
    context: &Context,
    known: &mut FxHashMap<Term, Rc<[T]>>,
    key: Term,
    guess: impl FnOnce() -> Vec<T>,
) -> Rc<[T]> {
    if let Some(guesses) = known.get(&key) {
        return guesses.clone();
    }
    let (guesses, complete) = context.sharing(|| (context.timed("conjecturing", guess), !context.exhausted()));
    let guesses: Rc<[T]> = guesses.into();
    known.extend(complete.then(|| (key, guesses.clone())));
    guesses
}
