//! What a library's author would want to know about a lemma that has just been proved.

use crate::events::engine::Engine;
use crate::events::findings::NewTheorem;
use crate::events::forms::show;
use crate::events::state::State;
use crate::kernel::{check, fresh_variable};
use crate::prover::{Attempt, Hints, Options, Verdict, prove};
use crate::rewrite::{Class, Sighting};
use crate::term::Term;
use crate::value::Symbol;

/// The share of the prover's usual budget, in per cent, that each question gets.
const EFFORT: u32 = 30;

/// A rule that fires this often on nothing but its own left side is feeding itself.
const RUNAWAY: u64 = 4;

/// What could be better in a theorem.
pub fn lint(engine: &Engine, theorem: &NewTheorem) -> Vec<String> {
    let NewTheorem { name, formula, ref hints, ref before, ref after, witnessing } = *theorem;
    let mut findings = Vec::new();
    // What a witness makes trivial may still be needed as a constraint.
    if !witnessing {
        findings.extend(already_given(engine, before, after, name, formula));
        findings.extend(needless_hypotheses(engine, before, name, formula, hints));
    }
    let patterns = after.rules.patterns(name).into_iter();
    findings.extend(patterns.filter_map(|pattern| misfiring(engine, after, name, formula, pattern)));
    findings
}

fn ask(engine: &Engine, state: &State, formula: Term, hints: &Hints, watch: Option<Symbol>) -> Attempt {
    let (deadline, statistics) = (engine.deadline, watch.is_some());
    let options =
        Options { deadline, effort: EFFORT, statistics, counterexamples: watch.is_none(), watch, ..Options::default() };
    prove(&state.world, &state.rules, formula, hints, &options)
}

fn already_given(engine: &Engine, before: &State, after: &State, name: Symbol, formula: Term) -> Option<String> {
    // A lemma that is there to be used in hints, or that spares opening a definition, has a purpose.
    if !after.rules.runes(name).iter().any(|rune| rune.class == Class::Rewrite) {
        return None;
    }
    let mut theory = before.rules.theory.clone();
    for rune in before.rules.all_runes().into_iter().filter(|rune| rune.class == Class::Definition) {
        if before.world.recursion(rune.name).is_some() || before.function(rune.name).is_some_and(|own| !own.builtin) {
            theory.set(rune, false);
        }
    }
    let attempt =
        ask(engine, before, formula, &Hints { theory: Some(theory), do_not_induct: true, ..Hints::default() }, None);
    let rules = attempt.runes.iter().filter(|rune| matches!(rune.class, Class::Rewrite | Class::Linear));
    let rules: Vec<String> = rules.map(ToString::to_string).collect();
    let with = if rules.is_empty() { "alone".into() } else { format!("with {}", rules.join(", ")) };
    proves(before, formula, &attempt).then(|| format!("{name} follows by rewriting {with}"))
}

/// Hypotheses are dropped for good as they are found needless, so all those reported can go together.
fn needless_hypotheses(engine: &Engine, before: &State, name: Symbol, formula: Term, hints: &Hints) -> Vec<String> {
    let (mut kept, conclusion) = formula.as_implication();
    let mut findings = Vec::new();
    for hypothesis in kept.clone().into_iter().filter(|hypothesis| !hypothesis.logical().is_true()) {
        let others: Vec<Term> = kept.iter().copied().filter(|&other| other != hypothesis).collect();
        let stronger = Term::implies(&others, conclusion);
        if proves(before, stronger, &ask(engine, before, stronger, hints, None)) {
            findings.push(format!("{name} does not need the hypothesis {}", show(hypothesis)));
            kept = others;
        }
    }
    findings
}

/// Puts the rule's own left side to the prover, and watches the rule.
fn misfiring(engine: &Engine, after: &State, name: Symbol, formula: Term, pattern: Term) -> Option<String> {
    let other = fresh_variable("OTHER", |candidate| formula.variables().contains(&candidate));
    let goal = Term::implies(&formula.as_implication().0, Term::equal(pattern, Term::var(other)));
    let runes = after.rules.runes(name);
    let mut theory = after.rules.theory.clone();
    runes.iter().for_each(|&rune| theory.set(rune, true));
    let attempt =
        ask(engine, after, goal, &Hints { theory: Some(theory), do_not_induct: true, ..Hints::default() }, Some(name));
    let fired = attempt.sightings.iter().filter(|sighting| matches!(sighting, Sighting::Fired(_))).count() as u64;
    let is_late = |sighting: &Sighting| matches!(sighting, Sighting::FiredLate(_));
    if attempt.sightings.iter().all(is_late) && runes.iter().all(|rune| rune.class == Class::Rewrite) {
        return Some(format!(
            "{name} can never match while a goal is simplified: other rules rewrite {} first",
            show(pattern)
        ));
    }
    (fired >= RUNAWAY)
        .then(|| format!("{name} blows up the e-graph: on {} alone it keeps firing on its own results", show(pattern)))
}

fn proves(state: &State, formula: Term, attempt: &Attempt) -> bool {
    matches!(&attempt.verdict, Verdict::Proved(proof) if check(&state.world, formula, proof).is_ok())
}
