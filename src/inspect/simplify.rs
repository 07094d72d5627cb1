//! `(simplify term assumptions...)`: a term as the rewriter leaves it.

use crate::events::engine::Engine;
use crate::events::forms::laid_out;
use crate::events::prove::{add_findings, counted, proof_of, prover_options, stopped, tell_of_compiled};
use crate::events::refusal::{Outcome, illegal};
use crate::kernel::Evidence;
use crate::prover;
use crate::term::Term;
use crate::translate::untranslate;
use crate::value::Value;

/// The largest result that is written out, as a tree. Sharing can make it far larger than the graph.
const LARGEST_RESULT: usize = 1_000_000;

fn printed(term: Term) -> String {
    if term.size() > LARGEST_RESULT {
        format!("\"a term of {} distinct subterms, too large to print\"", term.subterms().len())
    } else {
        laid_out(&untranslate(term))
    }
}

/// Makes the rewritten term the form's value, once the kernel has checked that the two are equal.
pub fn simplify(engine: &mut Engine, form: &Value) -> Outcome {
    let translate = |form: &Value| Ok(engine.translator().theorem(form)?);
    let terms = form.iter().skip(1).map(translate).collect::<Outcome<Vec<Term>>>()?;
    let Some((&term, assumptions)) = terms.split_first().filter(|_| form.final_cdr().is_nil()) else {
        return illegal("simplify needs a term, and then any assumptions");
    };
    let (world, options) = (engine.state.world.clone(), prover_options(engine, false));
    let run = |rules: &_| prover::simplify(&world, rules, term, assumptions, &options);
    let simplified = counted(engine, run, |simplified| &simplified.attempt);
    add_findings(engine, &simplified.attempt);
    // The term is all that was asked for, and `--stats` lists the rules.
    engine.report.rules = None;
    if simplified.vacuous {
        engine.note("the assumptions contradict each other".into());
    }
    let (cut_short, proof) = (stopped(&simplified.attempt), proof_of(simplified.attempt)?);
    // The equation is no event, so the world stays as it was.
    engine.confirm(sym!("SIMPLIFY"), simplified.formula, &Evidence::Proof(proof))?;
    let compiled = &engine.state.world.record().compiled[world.record().compiled.len()..];
    tell_of_compiled(&mut engine.report, compiled);
    engine.state.world = world;
    (engine.report.value, engine.report.stopped) = (Some(printed(simplified.term)), cut_short);
    Ok(())
}
