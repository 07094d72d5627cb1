//! One whole attempt: the hints, the warrants that were forced, and the report.

use std::rc::Rc;

use super::arithmetic::normalized;
use super::context::{Context, Forcing, Warrant, is_local_function, local_rune};
use super::do_loops::Loops;
use super::report::{Attempt, Forced, Hints, Options, Statistics, Verdict};
use super::rules::RuleBook;
use super::rune::Rune;
use super::search::{Ending, Search};
use crate::builtins::LIBRARY_PACKAGE;
use crate::kernel::{Premise, Proof, Step, World};
use crate::term::{Substitution, Term};
use crate::value::Symbol;

/// The steps that an attempt may spend, and more for each part of the conjecture.
const BUDGET: u64 = 6_000_000;
const BUDGET_A_SUBTERM: u64 = 2_000;
/// The least that is spent on finding out whether a proof can do without a warrant.
const WARRANT_BUDGET: u64 = 150_000;

/// Tries to prove a raw formula.
pub fn prove(world: &World, book: &RuleBook, formula: Term, hints: &Hints, options: &Options) -> Attempt {
    let formula = formula.logical();
    let size = if formula.size() < 500 { 0 } else { formula.subterms().len() as u64 };
    let budget = options.steps.unwrap_or(BUDGET + BUDGET_A_SUBTERM * size) / 100 * u64::from(options.effort);
    let plans = plans(hints);
    let mut first = None;
    for hints in &plans {
        let task = Task { world, book, formula, hints, options };
        let attempt = task.with_fewest_warrants(budget / plans.len().min(2) as u64);
        if !matches!(attempt.verdict, Verdict::Failed(_)) {
            return attempt;
        }
        first.get_or_insert(attempt);
    }
    first.expect("there is always a plan")
}

/// The hints to try in turn: all the advice at once, under each theory that it names.
fn plans(hints: &Hints) -> Vec<Hints> {
    let mut all = hints.clone();
    for advice in &hints.advice {
        all.expand.extend(advice.expand.iter().cloned());
        all.induct = all.induct.or(advice.induct.filter(|_| !hints.do_not_induct));
    }
    all.expand.iter_mut().for_each(|hint| hint.1 = hint.1.logical());
    let theories = hints.advice.iter().filter_map(|advice| advice.theory.clone());
    let mut plans = vec![all.clone()];
    if let Some(union) = theories.clone().chain(hints.theory.clone()).reduce(|one, other| one.union(&other)) {
        let wanted = theories.clone().next().is_some();
        plans.splice(0..0, wanted.then(|| Hints { theory: Some(union), ..all.clone() }));
    }
    plans.extend(theories.take(2).map(|theory| Hints { theory: Some(theory), ..all.clone() }));
    plans
}

#[derive(Clone, Copy)]
struct Task<'a> {
    world: &'a World,
    book: &'a RuleBook,
    formula: Term,
    hints: &'a Hints,
    options: &'a Options,
}

impl Task<'_> {
    /// Proves with any warrants forced, and then tries to do without each of those that the proof used.
    fn with_fewest_warrants(self, budget: u64) -> Attempt {
        let (mut best, forced_any) = self.run(Forcing::Except(Vec::new()), budget);
        let quiet = Options { counterexamples: false, ..self.options.clone() };
        let task = Task { options: &quiet, ..self };
        let retry_budget = (WARRANT_BUDGET + 4 * best.statistics.steps).min(budget);
        if forced_any && matches!(best.verdict, Verdict::Failed(_) | Verdict::MissingWarrants(_)) {
            let (plain, _) = task.run(Forcing::Never, retry_budget.min(budget / 3));
            if matches!(plain.verdict, Verdict::Proved(_)) {
                return plain;
            }
        }
        let (mut banned, mut needed): (Vec<Symbol>, Vec<Symbol>) = (Vec::new(), Vec::new());
        while let Verdict::MissingWarrants(missing) = &best.verdict
            && missing.len() > 1
            && let Some(&function) = missing.iter().find(|function| !needed.contains(function))
        {
            let (without, _) = task.run(Forcing::Except([&banned[..], &[function]].concat()), retry_budget);
            match &without.verdict {
                Verdict::Proved(_) => return without,
                Verdict::MissingWarrants(fewer) if fewer.len() < missing.len() => {
                    banned.push(function);
                    best = without;
                }
                _ => needed.push(function),
            }
        }
        best
    }

    /// One search, and another if the first met `DO` loops. Also says whether any warrant was forced.
    fn run(self, forcing: Forcing, budget: u64) -> (Attempt, bool) {
        let mut loops = Loops::new(self.world);
        loop {
            let hints = loops.hints(self.hints);
            let context = Context::new(loops.world().clone(), self.book, &hints, self.options, forcing.clone(), budget);
            let mut search = Search::new(Rc::new(context), &loops);
            for hypothesis in self.formula.as_implication().0 {
                if let Some(function) = hypothesis.head().and_then(|warrant| search.context.warranted_by(warrant)) {
                    search.context.assume_warrant(function, None);
                }
            }
            let ending = search.run(self.formula);
            let met = search.context.records.borrow().loops.clone();
            let forced_any = search.context.warrants.borrow().iter().any(|warrant| warrant.forced_by.is_some());
            if !matches!(ending, Ending::Loops) {
                return (self.report(search, ending, &loops), forced_any);
            }
            drop(search);
            loops.define(self.book, &met, self.hints, self.options);
        }
    }

    /// Removes the assumption of a warrant that is a hypothesis: were it false, the formula would be true.
    fn discharge(self, context: &Context, proved: Premise, warrant: Term) -> Premise {
        let denied = context.push(Step::Assume(self.formula, false));
        let unwarranted = context.push(Step::Refute(warrant, false, context.push(Step::Meet(proved, denied))));
        let vacuous = context.push(Step::Tautology(self.formula, true, vec![unwarranted]));
        context.push(Step::Refute(self.formula, true, context.push(Step::Meet(vacuous, denied))))
    }

    fn report(self, search: Search<'_>, ending: Ending, loops: &Loops) -> Attempt {
        let context = &search.context;
        let mut records = context.records.take();
        let (mut runes, mut discovered) = (Vec::new(), Vec::new());
        let mut forced: Vec<Forced> =
            records.forced.iter().map(|entry| entry.1.clone()).filter(|f| !f.proved).take(1).collect();
        let checkpoints =
            || search.checkpoints.iter().map(|&goal| as_written(self.world, loops.restored(goal))).collect();
        let verdict = match ending {
            Ending::Proved(mut proved) => {
                let needed = context.log.borrow().needed_by(proved);
                let is_needed = |premise: Premise| needed[premise as usize];
                let used: Vec<Warrant> =
                    context.warrants.take().into_iter().filter(|w| is_needed(w.assumption)).collect();
                for rune in context.log.borrow().uses(&needed) {
                    if self.options.statistics {
                        records.rules.entry(rune).or_default().uses += 1;
                    }
                    if !runes.contains(&rune) && rune != local_rune(rune.class) && !is_local_function(rune.name) {
                        runes.push(rune);
                    }
                }
                runes.sort_by_key(|rune: &Rune| (rune.class.name(), rune.name.name()));
                let given: Vec<Term> = used.iter().map(|warrant| warrant.term).collect();
                let lemmas = search.lemmas.iter().filter(|lemma| is_needed(lemma.step));
                discovered = lemmas.map(|lemma| loops.restored(lemma.with_warrants(context, &used))).collect();
                forced =
                    records.forced.iter().filter(|entry| is_needed(entry.0)).map(|entry| entry.1.clone()).collect();
                let missing = used.iter().filter_map(|warrant| Some((warrant, warrant.forced_by?)));
                forced.extend(missing.clone().map(|(warrant, rune)| Forced {
                    goal: warrant.term,
                    rune,
                    proved: false,
                }));
                let missing: Vec<Symbol> = missing.map(|entry| entry.0.function).collect();
                if missing.is_empty() {
                    given.into_iter().for_each(|warrant| proved = self.discharge(context, proved, warrant));
                    let log = context.log.take();
                    let needed = log.needed_by(proved);
                    Verdict::Proved(Proof { definitions: loops.definitions(), steps: log.into_steps(&needed) })
                } else {
                    Verdict::MissingWarrants(missing)
                }
            }
            Ending::Disproved(values) => Verdict::Disproved(values),
            Ending::BadHint(reason) => Verdict::BadHint(reason),
            _ if context.stopped() => Verdict::Timeout(checkpoints()),
            Ending::Stuck | Ending::Loops => Verdict::Failed(checkpoints()),
        };
        let mut rules: Vec<_> = records.rules.into_iter().collect();
        rules.sort_by_key(|entry| (entry.0.name.name(), entry.0.class));
        let statistics = Statistics { steps: context.spent(), rules, ..records.statistics };
        Attempt {
            verdict,
            runes,
            forced,
            discovered,
            statistics,
            snapshot: search.snapshot,
            sightings: records.sightings,
        }
    }
}

/// A term with the user's own words back in the place of each function `F` for which the library has `F-AS-WRITTEN`.
fn as_written(world: &World, term: Term) -> Term {
    let written = |call: Term| {
        let function = call.head().filter(|function| function.package() == LIBRARY_PACKAGE)?;
        let theorem = world.theorem(Symbol::intern(LIBRARY_PACKAGE, &format!("{}-AS-WRITTEN", function.name())))?;
        let (&[own, usual], mut bound) = (theorem.logical().as_implication().1.args(), Substitution::new()) else {
            return None;
        };
        own.matches(call, &mut bound).then(|| usual.substitute(&bound).rebuild(|part| normalized(part, &|_| true)))
    };
    term.rebuild(|call| written(call).unwrap_or(call))
}
