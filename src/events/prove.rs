//! Getting evidence for a conjecture, and putting what the prover found into the report.

use std::rc::Rc;
use std::time::Instant;

use super::engine::{Engine, Proofs};
use super::findings::{Finding, Proved, Watch};
use super::forms::{brief, fill, laid_out, list_of, show, source_of};
use super::refusal::{Outcome, Refusal};
use super::report::{ForcedGoal, Report, Status};
use super::rule_classes::objection;
use crate::eval::{self, Limits, interrupted};
use crate::kernel::{EVALUATION_STEPS, Evidence, Proof, Provenance, World};
use crate::prover::{self, Attempt, Hints, Invariant, Stop, Tried, Verdict};
use crate::rewrite::{Class, RuleBook, RuleClass};
use crate::term::Term;
use crate::value::{Symbol, Value, read_one};

/// The share of the prover's usual budget, in per cent, for a conjecture that may well be false.
const EFFORT_FOR_A_GUESS: u32 = 10;

/// The steps for evaluating an assumed formula on a counterexample. An assumed definition need not even end.
const STEPS_FOR_AN_ASSUMPTION: u64 = 100_000;

/// The most characters of a term in the log of the search.
const TRACED_WIDTH: usize = 600;

/// Why a conjecture is put to the prover.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The user stated it.
    Theorem,
    /// An event needs it; the function says what is wrong if it fails.
    Obligation(&'a dyn Fn() -> String),
    /// There are other things to try if it fails, so it is never assumed for failing.
    Guess,
}

/// Evidence for `formula` in `world`. The kernel has yet to check it.
pub fn justify(
    engine: &mut Engine,
    world: &World,
    formula: Term,
    hints: &Hints,
    purpose: Purpose,
) -> Outcome<Evidence> {
    let found = match engine.context.proofs {
        Proofs::Assume(provenance) => return Ok(Evidence::Assumed(provenance)),
        Proofs::Replay => match engine.ledger.as_ref().and_then(|ledger| ledger.proof_of(world, formula)).cloned() {
            Some(proof) => Ok(kept(engine, world, formula, proof, Vec::new())),
            None => Err(Refusal::new(Status::Failed, format!("it has no proof of {}", show(formula)))),
        },
        Proofs::Search => search(engine, world, formula, hints, purpose),
    };
    let mut refusal = match found {
        Ok(evidence) => return Ok(evidence),
        Err(refusal) => refusal,
    };
    match purpose {
        Purpose::Guess => return Err(refusal),
        Purpose::Obligation(describe) => refusal = as_obligation(refusal, formula).within(describe()),
        Purpose::Theorem => {}
    }
    if !engine.context.assume_failed || refusal.status == Status::Error || interrupted() {
        return Err(refusal);
    }
    engine.passed_over.get_or_insert(refusal);
    Ok(Evidence::Assumed(Provenance::Failed))
}

/// What the prover is to do and record.
pub fn prover_options(engine: &Engine, guess: bool) -> prover::Options {
    let rune = engine.options.why.as_ref().and_then(|name| read_one(name).ok());
    let watched = rune.and_then(|rune| rune.as_symbol().or(rune.nth(1).as_symbol()));
    prover::Options {
        deadline: engine.deadline,
        steps: engine.options.steps,
        counterexamples: engine.options.counterexamples,
        effort: if guess { EFFORT_FOR_A_GUESS } else { 100 },
        statistics: engine.options.statistics,
        snapshot: engine.options.dot && !guess,
        watch: watched.map(|name| engine.state.resolve(name)),
        trace: engine.options.trace_search && !engine.context.in_book,
        without: engine.options.without.clone(),
    }
}

/// Runs the prover, and reports what its attempt cost and tried.
pub fn counted<T>(engine: &mut Engine, job: impl FnOnce(&RuleBook) -> T, attempt: impl Fn(&T) -> &Attempt) -> T {
    let start = Instant::now();
    let result = job(&engine.state.rules);
    if engine.options.statistics {
        engine.report.stats.get_or_insert_default().add(&attempt(&result).statistics, start.elapsed());
    }
    engine.report.trace.extend(attempt(&result).trace.iter().map(traced));
    result
}

fn search(engine: &mut Engine, world: &World, formula: Term, hints: &Hints, purpose: Purpose) -> Outcome<Evidence> {
    let guess = matches!(purpose, Purpose::Guess);
    let options = prover_options(engine, guess);
    let mut attempt = counted(engine, |rules| prover::prove(world, rules, formula, hints, &options), |attempt| attempt);
    if let Verdict::Disproved(values) = &attempt.verdict
        && let Some(assumed) = assumption_against(world, formula, values)
    {
        let when: Vec<String> = values.iter().map(|(variable, value)| format!(" {variable} = {value}")).collect();
        let when = if when.is_empty() { String::new() } else { format!(" for{}", when.join(",")) };
        engine.note(format!("the conjecture evaluates to NIL{when}, but {assumed} is assumed and may say otherwise"));
        let options = prover::Options { counterexamples: false, ..options.clone() };
        attempt = counted(engine, |rules| prover::prove(world, rules, formula, hints, &options), |attempt| attempt);
    }
    if !guess || matches!(attempt.verdict, Verdict::Proved(_)) {
        add_findings(engine, &attempt);
    }
    if let Some(rule) = options.watch.filter(|_| matches!(purpose, Purpose::Theorem) && !engine.context.in_book) {
        let (state, hints, sightings) = (engine.state.clone(), hints.clone(), std::mem::take(&mut attempt.sightings));
        engine.findings.push(Finding::Watch(Box::new(Watch { rule, state, hints, sightings })));
    }
    let (discovered, proof) = (attempt.discovered.clone(), proof_of(attempt)?);
    if let Some(ledger) = &mut engine.ledger {
        ledger.record(formula, proof.clone());
    }
    Ok(kept(engine, world, formula, proof, discovered))
}

/// A proof as evidence, with a copy for whoever will explain or export it.
fn kept(engine: &mut Engine, world: &World, formula: Term, proof: Proof, discovered: Vec<Term>) -> Evidence {
    let is_explained = engine.options.explain && !engine.context.in_book;
    if is_explained || engine.transcript.is_some() {
        let proved = Rc::new(Proved { world: world.clone(), formula, proof: proof.clone(), discovered });
        engine.findings.extend(is_explained.then(|| Finding::Proof(proved.clone())));
        engine.transcript.iter_mut().for_each(|transcript| transcript.proofs.push(proved.clone()));
    }
    Evidence::Proof(proof)
}

/// Puts what an attempt found into the report.
pub fn add_findings(engine: &mut Engine, attempt: &Attempt) {
    let report = &mut engine.report;
    if matches!(attempt.verdict, Verdict::Proved(_)) {
        let rules = report.rules.get_or_insert_default();
        rules.extend(attempt.runes.iter().map(ToString::to_string));
        rules.sort_unstable();
        rules.dedup();
    }
    for forced in &attempt.forced {
        let (goal, rule) = (show(forced.goal), forced.rune.to_string());
        report.forcing.push(ForcedGoal { goal, rule, proved: forced.proved });
    }
    for &lemma in &attempt.discovered {
        let stem = report.name.as_deref().and_then(|name| read_one(name).ok()?.as_symbol());
        let name = format!("{}-LEMMA-{}", stem.map_or("THM", Symbol::name), report.discovered.len() + 1);
        let name = Symbol::acl2(&name);
        let template = match objection(&RuleClass::new(Class::Rewrite, name, lemma)) {
            None => "(defthm $0 $1)",
            Some(_) => "(defthm $0 $1 :rule-classes nil)",
        };
        report.discovered.push(laid_out(&fill(template, &[&name.into(), &source_of(lemma)])));
    }
    let named =
        attempt.abbreviations.iter().map(|&(call, whole)| format!("{} stands for\n{}", show(call), show(whole)));
    report.notes.extend(named.chain(attempt.invariants.iter().flat_map(invariant_notes)));
    let kept = attempt.invariants.iter().filter(|invariant| !invariant.parts.is_empty());
    let names = |invariant: &Invariant| invariant.variables.iter().map(|variable| variable.name().to_owned()).collect();
    report.invariants.extend(kept.map(|invariant| (names(invariant), show(Term::and(&invariant.parts)))));
    if !attempt.snapshot.is_empty() {
        engine.findings.push(Finding::Stuck(attempt.snapshot.clone()));
    }
}

/// Something assumed that stands against a counterexample: it may deny a warrant on which the evaluation relies, or
/// is itself false for those values.
fn assumption_against(world: &World, formula: Term, values: &[(Symbol, Value)]) -> Option<Symbol> {
    let assumed = Some(&world.record().assumed).filter(|assumed| !assumed.is_empty())?;
    let value = |term: Term, steps| eval::evaluate(world.definitions(), term, values, &Limits::steps(steps)).ok();
    let relies = value(formula.logical(), EVALUATION_STEPS).is_none_or(|result| !result.warrants.is_empty());
    let is_false = |assumed: Term| {
        value(assumed, STEPS_FOR_AN_ASSUMPTION)
            .is_some_and(|result| result.value.is_nil() && result.warrants.is_empty())
    };
    assumed.iter().find(|each| relies && world.bears_on_warrants(each.1) || is_false(each.1)).map(|each| each.0)
}

/// Says that the kernel believed the compiled evaluator on these terms, if there are any.
pub fn tell_of_compiled(report: &mut Report, terms: &[Term]) {
    if let [first, others @ ..] = terms {
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        let call = brief(&source_of(*first));
        report.notes.push(format!("the kernel relied on the compiled evaluator for the value of {call}{more}"));
        report.compiled_evaluation = true;
    }
}

/// What was found of a loop's invariant, in words.
fn invariant_notes(invariant: &Invariant) -> Vec<String> {
    let variables = list_of(&invariant.variables);
    let broken = invariant.broken.iter().map(|(stated, state)| {
        let values = Vec::from_iter(state.iter().map(|(name, value)| format!("{name} = {value}")));
        format!("the loop over {variables} breaks its guard {} at {}", show(*stated), values.join(", "))
    });
    let kept = (!invariant.parts.is_empty()).then(|| {
        format!("the loop over {variables} keeps this invariant:\n:GUARD {}", show(Term::and(&invariant.parts)))
    });
    let open = (invariant.open.iter())
        .map(|open| format!("the {} of the loop over {variables} is open:\n{}", open.part, show(open.goal)));
    broken.chain(kept).chain(open).collect()
}

/// A line of the log of the search.
fn traced(tried: &Tried) -> String {
    let subject =
        tried.subject.map(|term| format!(" {}", source_of(term).abbreviated(TRACED_WIDTH))).unwrap_or_default();
    let outcome = if tried.succeeded { "succeeded" } else { "failed" };
    format!("{}{}{subject}: {outcome}, {} steps", "  ".repeat(tried.depth), tried.name, tried.steps)
}

/// What ended a search, in words.
pub fn stopped(attempt: &Attempt) -> Option<String> {
    let cause = match attempt.stopped? {
        Stop::Ideas => "the search ran out of things to try".into(),
        Stop::Steps(steps) => format!("the search met its limit of {steps} steps, which --steps changes"),
        Stop::Time if interrupted() => "the search was interrupted".into(),
        Stop::Time => "the search met its time limit, which --timeout changes".into(),
        Stop::Loop => "the search met its limit on the length of a line of rewrites".into(),
    };
    let rules: Vec<String> = attempt.looping.iter().map(ToString::to_string).collect();
    Some(if rules.is_empty() { cause } else { format!("{cause}; these rules seem to loop: {}", rules.join(" ")) })
}

/// The proof that an attempt found, or why there is none.
pub fn proof_of(attempt: Attempt) -> Outcome<Proof> {
    let stopped = stopped(&attempt);
    let stuck = |status, message: &str, goals: Vec<Term>| {
        let checkpoints = goals.into_iter().map(show).collect();
        Box::new(Refusal { checkpoints, stopped, ..*Refusal::new(status, message) })
    };
    Err(match attempt.verdict {
        Verdict::Failed(goals) => stuck(Status::Failed, "no proof was found", goals),
        Verdict::Timeout(goals) if interrupted() => stuck(Status::Timeout, "the proof was interrupted", goals),
        Verdict::Timeout(goals) => stuck(Status::Timeout, "no proof was found in the time allowed", goals),
        Verdict::MissingWarrants(functions) => {
            let hypothesis = Value::cons(sym!("WARRANT").into(), list_of(&functions));
            let message = format!("the forcing round failed for want of warrants; add the hypothesis {hypothesis}");
            let missing_warrants = functions.iter().map(ToString::to_string).collect();
            Box::new(Refusal { missing_warrants, ..*Refusal::new(Status::Failed, message) })
        }
        Verdict::Disproved(values) => {
            let values = values.iter().map(|(variable, value)| (variable.to_string(), value.to_string()));
            let counterexample = Some(values.collect());
            Box::new(Refusal { counterexample, ..*Refusal::new(Status::Disproved, "the conjecture is false") })
        }
        Verdict::BadHint(why) => Refusal::new(Status::Error, why),
        Verdict::Proved(proof) => return Ok(proof),
    })
}

/// A false obligation refutes a measure or a guard, not anything that the user claimed.
fn as_obligation(mut refusal: Box<Refusal>, formula: Term) -> Box<Refusal> {
    if let Some(values) = refusal.counterexample.take() {
        let values: Vec<String> = values.iter().map(|(variable, value)| format!("{variable} = {value}")).collect();
        let when = if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) };
        (refusal.status, refusal.message) = (Status::Failed, format!("this conjecture is false{when}"));
        refusal.checkpoints = vec![show(formula)];
    }
    refusal
}
