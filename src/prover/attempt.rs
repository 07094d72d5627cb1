//! One whole attempt: the hints, the warrants that were forced, and the report.

use std::rc::Rc;

use super::context::Context;
use super::do_loops::Loops;
use super::limits::{BUDGET, BUDGET_A_SUBTERM, LARGE_GOAL, WARRANT_STEPS};
use super::report::{Attempt, Forced, Hints, Invariant, Options, Stop, Verdict};
use super::search::{Ending, Found, Search};
use crate::builtins::LIBRARY_PACKAGE;
use crate::eval::tame_function;
use crate::kernel::{LOCAL_PACKAGE, Premise, Proof, Step, World, fresh_variable};
use crate::rewrite::{Environment, Forcing, RuleBook, Rune, Warrant, is_local_function, local_rune, normalized};
use crate::term::{Substitution, Term};
use crate::translate::is_variable;
use crate::value::{Symbol, sym};

/// The steps that may be spent on a logical formula.
pub(super) fn budget_for(formula: Term, options: &Options) -> u64 {
    let size = if formula.size() < LARGE_GOAL { 0 } else { formula.subterms().len() as u64 };
    options.steps.unwrap_or(BUDGET + BUDGET_A_SUBTERM * size) * u64::from(options.effort) / 100
}

/// Tries to prove a raw formula.
pub fn prove(world: &World, book: &RuleBook, formula: Term, hints: &Hints, options: &Options) -> Attempt {
    let formula = formula.logical();
    let budget = budget_for(formula, options);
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
        let retry_budget = (WARRANT_STEPS.0 + WARRANT_STEPS.1 * best.statistics.steps).min(budget);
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
            let context = Rc::new(context);
            let (mut search, env) = (Search::new(context.clone(), &loops), &context.env);
            for hypothesis in self.formula.as_implication().0 {
                if let Some(function) = hypothesis.head().and_then(|warrant| env.warranted_by(warrant)) {
                    env.warrants.assume(env, function, None);
                }
            }
            let ending = search.run(self.formula);
            let forced_any = env.warrants.all().iter().any(|warrant| warrant.forced_by.is_some());
            if !matches!(ending, Ending::Loops) {
                return (self.report(search, ending, &loops), forced_any);
            }
            drop(search);
            loops.define(self.book, &context.do_loops(), self.hints, self.options);
        }
    }

    fn report(self, search: Search<'_>, ending: Ending, loops: &Loops) -> Attempt {
        let needed = if let Ending::Proved(step) = ending {
            search.context.env.log.borrow().needed_by(step)
        } else {
            Vec::new()
        };
        let is_wanted = |step: Option<Premise>| match step {
            Some(step) => needed.get(step as usize) == Some(&true),
            None => matches!(ending, Ending::Stuck(_)),
        };
        let mut invariants =
            Vec::from_iter(search.invariants.into_iter().filter(|each| is_wanted(each.0)).map(|each| each.1));
        for Invariant { parts, open, .. } in &mut invariants {
            let terms = parts.iter_mut().chain(open.iter_mut().map(|each| &mut each.goal));
            terms.for_each(|term| *term = as_written(self.world, loops.restored(*term)));
        }
        let mut attempt = concluded(&search.context, self.formula, ending, &search.lemmas, &|term| {
            as_lemma(self.world, loops.restored(term))
        });
        match &mut attempt.verdict {
            Verdict::Proved(proof) => proof.definitions = loops.definitions(),
            Verdict::Failed(goals) | Verdict::Timeout(goals) => {
                goals.extend(search.checkpoints.iter().map(|&goal| as_written(self.world, loops.restored(goal))));
                attempt.abbreviations = loops.abbreviate(goals);
            }
            _ => {}
        }
        Attempt { snapshot: search.snapshot, invariants, ..attempt }
    }
}

/// A lemma as the user can state it: with the warrants that its loops need, and none of the proof's own variables.
fn as_lemma(world: &World, lemma: Term) -> Term {
    let (definitions, mut lemma) = (world.definitions(), as_written(world, lemma));
    for variable in lemma.variables().into_iter().filter(|variable| variable.package() == LOCAL_PACKAGE) {
        let (stem, taken) = (variable.name().trim_end_matches('\''), lemma.variables());
        let plain = Some(Symbol::acl2(stem)).filter(|plain| !taken.contains(plain) && is_variable(*plain));
        lemma = lemma.substitute(&[(
            variable,
            Term::var(plain.unwrap_or_else(|| fresh_variable(stem, |name| taken.contains(&name)))),
        )]);
    }
    let (own, conclusion) = lemma.as_implication();
    let loops = lemma.subterms().into_iter().filter(|part| part.head() == Some(sym::DO));
    let objects = loops.flat_map(|call| call.args()).filter_map(|arg| tame_function(definitions, arg.as_const()?));
    let mut warrants = Vec::from_iter(
        objects
            .flat_map(|tame| tame.warrants.clone())
            .filter_map(|name| Some(Term::app(definitions.get(name)?.warrant?, &[]))),
    );
    warrants.sort_unstable();
    warrants.dedup();
    warrants.retain(|warrant| !own.contains(warrant));
    if warrants.is_empty() { lemma } else { Term::implies(&[warrants, own].concat(), conclusion) }
}

/// Removes the assumption of one of a formula's hypotheses: were it false, the formula would be true.
pub(super) fn discharge(env: &Environment, formula: Term, proved: Premise, hypothesis: Term) -> Premise {
    let denied = env.push(Step::Assume(formula, false));
    let unmet = env.push(Step::Refute(hypothesis, false, env.push(Step::Meet(proved, denied))));
    let vacuous = env.push(Step::Tautology(formula, true, vec![unmet]));
    env.push(Step::Refute(formula, true, env.push(Step::Meet(vacuous, denied))))
}

/// The report of an attempt that has ended so. `restored` writes a lemma as the user would.
pub(super) fn concluded(
    context: &Context,
    formula: Term,
    ending: Ending,
    lemmas: &[Found],
    restored: &dyn Fn(Term) -> Term,
) -> Attempt {
    let (env, round) = (&context.env, context.forced.take());
    let (mut runes, mut discovered, mut stopped) = (Vec::new(), Vec::new(), None);
    let mut forced: Vec<Forced> =
        round.iter().map(|entry| entry.1.clone()).filter(|goal| !goal.proved).take(1).collect();
    let verdict = match ending {
        Ending::Proved(proved) => {
            let needed = env.log.borrow().needed_by(proved);
            let is_needed = |premise: Premise| needed[premise as usize];
            let used: Vec<Warrant> = env.warrants.all().into_iter().filter(|each| is_needed(each.assumption)).collect();
            runes = runes_used(env, &needed);
            let lemmas = lemmas.iter().filter(|lemma| is_needed(lemma.step));
            discovered = lemmas.map(|lemma| restored(lemma.with_warrants(env, &used))).collect();
            forced = round.iter().filter(|entry| is_needed(entry.0)).map(|entry| entry.1.clone()).collect();
            forced.extend(
                used.iter().filter_map(|each| Some(Forced { goal: each.term, rune: each.forced_by?, proved: false })),
            );
            let missing: Vec<Symbol> = used.iter().filter_map(|each| each.forced_by.and(Some(each.function))).collect();
            if missing.is_empty() {
                let last = used.iter().fold(proved, |proved, warrant| discharge(env, formula, proved, warrant.term));
                let log = env.log.take();
                let needed = if last == proved { needed } else { log.needed_by(last) };
                Verdict::Proved(Proof { definitions: Vec::new(), steps: log.into_steps(&needed) })
            } else {
                Verdict::MissingWarrants(missing)
            }
        }
        Ending::Disproved(values) => Verdict::Disproved(values),
        Ending::BadHint(reason) => Verdict::BadHint(reason),
        _ if env.budget.is_late() => {
            stopped = Some(Stop::Time);
            Verdict::Timeout(Vec::new())
        }
        Ending::Stuck(_) | Ending::Loops => {
            stopped = Some(if let Ending::Stuck(stop) = ending { stop } else { Stop::Ideas });
            Verdict::Failed(Vec::new())
        }
    };
    let (statistics, sightings) = (env.meter.finish(env.budget.spent()), env.meter.sightings.take());
    let (looping, trace) = (env.stage.looping(), context.trace.entries.take());
    let (invariants, abbreviations, snapshot) = Default::default();
    Attempt {
        verdict,
        stopped,
        looping,
        trace,
        runes,
        forced,
        discovered,
        invariants,
        abbreviations,
        statistics,
        snapshot,
        sightings,
    }
}

/// The user's and the library's rules that the needed steps use, sorted as they print.
fn runes_used(env: &Environment, needed: &[bool]) -> Vec<Rune> {
    let mut runes = Vec::new();
    for rune in env.log.borrow().uses(needed) {
        env.meter.count(rune, |counts| counts.uses += 1);
        runes.extend((!runes.contains(&rune)).then_some(rune));
    }
    runes.retain(|&rune: &Rune| rune != local_rune(rune.class) && !is_local_function(rune.name));
    runes.sort_by_key(|rune| (rune.class.name(), rune.name.name()));
    runes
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
