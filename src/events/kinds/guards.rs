//! Guard verification.

use crate::events::engine::Engine;
use crate::events::forms::{Keywords, arguments, symbol};
use crate::events::hints::hints_of;
use crate::events::prove::{Purpose, justify};
use crate::events::refusal::{Outcome, Refusal, illegal};
use crate::events::report::Status;
use crate::events::state::Effect;
use crate::kernel::{Evidence, World};
use crate::translate::{Obligation, Wanted};
use crate::value::{Symbol, Value, sym};

pub fn verify_guards(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name], options) = arguments(form, "HINTS OTF-FLG GUARD-DEBUG GUARD-SIMPLIFY")?;
    let name = engine.state.resolve(symbol(name, "the name whose guards are to be verified")?);
    match (engine.state.function(name), engine.state.world.theorem(name)) {
        (Some(function), _) if function.program => illegal(format!("{name} is in :program mode")),
        (Some(_), _) => {
            let hints = options.get("HINTS").cloned().unwrap_or_else(|| guard_hints_of(engine, name));
            verify_clique(engine, form, name, &hints)
        }
        (None, Some(_)) if engine.context.trusting => Ok(()),
        (None, Some(formula)) => {
            let obligations = engine.translator().formula_obligations(formula)?;
            discharge(engine, name, &obligations, options.or_nil("HINTS")).map(drop)
        }
        (None, None) => {
            let refusal = Refusal::new(Status::Error, format!("{name} is neither a function nor a theorem"));
            Err(refusal.for_want_of(form.nth(1), Wanted::Function))
        }
    }
}

/// The `:guard-hints` in the definitions of a function's clique.
fn guard_hints_of(engine: &Engine, name: Symbol) -> Value {
    let Some(event) = engine.state.event(name) else { return Value::NIL };
    let parts = event.form.iter().flat_map(|part| [part].into_iter().chain(part.iter()));
    let declared = parts.filter(|part| part.car().is(sym::DECLARE)).flat_map(|part| part.iter());
    let xargs = declared.filter(|each| each.car().is(sym!("XARGS"))).filter_map(|each| Keywords::any(each.cdr()).ok());
    Value::list(xargs.flat_map(|xargs| xargs.or_nil("GUARD-HINTS").iter().cloned()))
}

/// The functions that were defined together with this one.
pub fn clique_of(engine: &Engine, name: Symbol) -> Vec<Symbol> {
    match engine.state.event(name).map(|event| &event.effect) {
        Some(Effect::Functions(names)) => names.clone(),
        _ => vec![name],
    }
}

/// Verifies the guards of a function and its clique. Only what is proved, and not assumed, lets code run unchecked.
pub fn verify_clique(engine: &mut Engine, form: &Value, name: Symbol, hints: &Value) -> Outcome {
    let clique = clique_of(engine, name);
    let verified = engine.state.function(name).is_some_and(|function| function.guards_verified);
    let mut proof = None;
    if !verified && !engine.is_trusted() {
        let verification = engine.translator().guard_obligations(&clique)?;
        proof = discharge(engine, name, &verification.obligations, hints)?.then(|| verification.covered.into());
    }
    let verify = |world: World, &member: &Symbol| world.with_verified_guards(member, proof.clone());
    engine.checking(|world| Ok(clique.iter().fold(world, verify)))?;
    engine.commit(form, Effect::Guards(clique))?;
    engine.report.redundant = verified;
    Ok(())
}

/// Has the kernel accept each obligation, and tells whether all were proved.
fn discharge(engine: &mut Engine, name: Symbol, obligations: &[Obligation], hints: &Value) -> Outcome<bool> {
    let (world, hints, mut proved) = (engine.state.world.clone(), hints_of(engine, hints)?, true);
    for Obligation { formula, label, site } in obligations {
        let describe = || format!("the guards of {name} are not verified: {label}");
        let evidence = justify(engine, &world, *formula, &hints, Purpose::Obligation(&describe));
        let evidence = evidence.map_err(|refusal| Box::new(Refusal { site: *site, ..*refusal }))?;
        engine.confirm(name, *formula, &evidence)?;
        proved &= matches!(evidence, Evidence::Proof(_));
    }
    Ok(proved)
}
