//! Events that hold other events: `encapsulate`, `local`, `progn`, `skip-proofs` and the testing forms.

use std::rc::Rc;

use crate::eval::{Body, Function, interrupted};
use crate::events::engine::{Engine, Proofs};
use crate::events::forms::{
    Keywords, acl2_name, arguments, brief, fill, heading, is_among, items, keyword, list_of, symbol, symbols,
};
use crate::events::refusal::{Outcome, Refusal, illegal, unsupported};
use crate::events::report::{Report, Status};
use crate::events::state::{Effect, Event};
use crate::kernel::{LOCAL_PACKAGE, Provenance, World};
use crate::term::Term;
use crate::value::{Symbol, Value};

/// The events of a book that ACL2 has certified which put nothing into the logic.
const NOT_LOGICAL: &str = "ADD-MACRO-ALIAS ADD-MACRO-FN DEFABBREV DEFATTACH DEFCONST DEFLABEL DEFMACRO DEFTHEORY IN-THEORY \
    MEMOIZE TABLE VERIFY-GUARDS";

fn run_all(engine: &mut Engine, forms: &Value) -> Outcome {
    let run = |engine: &mut Engine, form: &Value| match engine.context.trusting {
        true => engine.run_or_leave_out(form),
        false => engine.run_part(form, || format!("in {}", heading(form))),
    };
    engine.within(|context| context.embedded = true, |engine| forms.iter().try_for_each(|form| run(engine, form)))
}

/// The first of the events that was left out, and may have put something into the logic.
pub fn left_out_of(events: &[Rc<Event>]) -> Option<&Value> {
    events.iter().find_map(|event| match &event.effect {
        Effect::Scope(inner) => left_out_of(inner),
        Effect::LeftOut(_) if !acl2_name(event.form.car()).is_some_and(|head| is_among(head, NOT_LOGICAL)) => {
            Some(&event.form)
        }
        _ => None,
    })
}

pub fn progn(engine: &mut Engine, form: &Value) -> Outcome {
    run_all(engine, form.cdr())
}

pub fn local(engine: &mut Engine, form: &Value) -> Outcome {
    let ([inner], _) = arguments(form, "")?;
    // No proof is sought that could need it.
    if engine.context.trusting || engine.is_own() && !engine.context.witnessing {
        return Ok(());
    }
    let (logged, defaults) = (engine.log.len(), engine.state.defaults);
    engine.run_embedded(inner)?;
    engine.log.truncate(logged);
    engine.state.defaults = defaults;
    Ok(())
}

pub fn skip_proofs(engine: &mut Engine, form: &Value) -> Outcome {
    let ([inner], _) = arguments(form, "")?;
    engine.within(|context| context.proofs = Proofs::Assume(Provenance::SkipProofs), |engine| engine.run(inner))
}

pub fn encapsulate(engine: &mut Engine, form: &Value) -> Outcome {
    if let Some(event) = engine.state.scopes.get(form).filter(|event| introduces_names(event)) {
        return engine.repeat(event.clone());
    }
    let signatures = items(form.nth(1), "the signatures")?.into_iter().map(|signature| signature_of(engine, signature));
    let signatures: Vec<Function> = signatures.collect::<Outcome<_>>()?;
    let names: Vec<Symbol> = signatures.iter().map(|signature| signature.name).collect();
    names.iter().try_for_each(|&name| engine.claim(name))?;

    let (outer, logged) = (engine.state.clone(), engine.log.len());
    if engine.context.trusting {
        // ACL2 has checked the witnesses, which are local.
        signatures.iter().try_for_each(|signature| engine.checking(|world| world.declare(signature.clone())))?;
    }
    engine.within(|context| context.witnessing |= !names.is_empty(), |engine| run_all(engine, form.cdr().cdr()))?;
    let mut events = engine.log.split_off(logged);
    if engine.context.trusting && names.is_empty() {
        // With nothing local, there is nothing to take back.
        let event = Rc::new(Event { form: form.clone(), effect: Effect::Scope(events) });
        engine.state.defaults = outer.defaults;
        engine.log.push(event);
        return Ok(());
    }
    if let Some(part) = left_out_of(&events) {
        // With a constraint missing, a functional instance could be false.
        return unsupported(format!("{}, which may constrain {}", heading(part), list_of(&names)));
    }
    if let Some(name) = events.iter().flat_map(|event| event.effect.names()).find(|name| names.contains(name)) {
        return illegal(format!("{name} has a signature, so its definition must be local"));
    }
    // The witnesses' guards are verified as a formality: a constrained function never runs.
    events.retain(|event| !matches!(&event.effect, Effect::Guards(clique) if names.contains(&clique[0])));
    events.splice(
        ..0,
        names.iter().map(|&name| Rc::new(Event { form: form.clone(), effect: Effect::Functions(vec![name]) })),
    );

    let inner = std::mem::replace(&mut engine.state, outer);
    let witnesses = Some(witnesses(&inner.world, &engine.state.world, &names)).filter(|all| !all.is_empty());
    events.extend(witnesses.map(|all| Rc::new(Event { form: form.clone(), effect: Effect::Witnesses(all) })));
    let event = Rc::new(Event { form: form.clone(), effect: Effect::Scope(events) });
    engine.state.import(&inner.world, &signatures, &event, engine.context.trusting)?;
    engine.log.push(event);
    Ok(())
}

/// The definitions that the signatures have inside, with their helpers under names that no later event can take.
fn witnesses(inner: &World, outer: &World, signatures: &[Symbol]) -> Vec<Function> {
    let is_helper = |name: Symbol| outer.definitions().get(name).is_none() && !signatures.contains(&name);
    let renamed = |name: Symbol| match is_helper(name) {
        true => Symbol::intern(LOCAL_PACKAGE, &format!("{name} OF {}", signatures[0])),
        false => name,
    };
    let (mut names, mut found) = (signatures.to_vec(), Vec::new());
    while let Some(&name) = names.get(found.len()) {
        let Some(own) = inner.defined(name) else { return Vec::new() };
        let body = own.body.logical();
        let helpers = Vec::from_iter(body.functions().into_iter().filter(|&f| is_helper(f) && !names.contains(&f)));
        names.extend(helpers);
        let body = body.rebuild(|part| part.head().map_or(part, |function| Term::app(renamed(function), part.args())));
        found.push(Function::new(renamed(name), own.formals.clone(), Body::Defined(body)));
    }
    found
}

/// `((f * *) => *)` or `(f (x y) t)`, with any options.
fn signature_of(engine: &Engine, form: &Value) -> Outcome<Function> {
    let is_star = |value: &Value| value.as_symbol().is_some_and(|symbol| symbol.name() == "*");
    let (name, inputs, result) = match form.car().as_cons() {
        Some((name, inputs)) if form.nth(1).as_symbol().is_some_and(|arrow| arrow.name() == "=>") => {
            (name, inputs, form.nth(2))
        }
        None if form.iter().count() >= 3 => (form.car(), form.nth(1), form.nth(2)),
        _ => return illegal(format!("{} is not a signature", brief(form))),
    };
    let (options, starred) = (Keywords::any(form.cdr().cdr().cdr())?, form.car().is_cons());
    let outputs = if acl2_name(result.car()) == Some("MV") { result.cdr().iter().collect() } else { vec![result] };
    let uses_stobj = if starred {
        !inputs.iter().chain(outputs.iter().copied()).all(is_star)
    } else {
        options.get("STOBJS").is_some() || inputs.iter().any(|input| input.is(sym!("STATE")))
    };
    if uses_stobj {
        return unsupported("state and stobjs");
    }
    let formals = match options.get("FORMALS") {
        _ if !starred => symbols(inputs, "the formals")?,
        Some(formals) => symbols(formals, "the formals")?,
        None => (1..=inputs.iter().count()).map(|at| Symbol::acl2(&format!("X{at}"))).collect(),
    };
    if formals.len() != inputs.iter().count() {
        return illegal(format!("the formals of the signature {} are not one for each input", brief(form)));
    }
    let guard = engine.translator().lambda(&formals, options.get("GUARD").unwrap_or(&Value::T))?;
    let mut function = Function::new(symbol(name, "a function's name")?, formals, Body::Constrained);
    (function.guard, function.outputs, function.guards_verified) = (guard, outputs.len(), true);
    Ok(function)
}

pub fn defstub(engine: &mut Engine, form: &Value) -> Outcome {
    let starred = form.nth(3).as_symbol().is_some_and(|arrow| arrow.name() == "=>");
    let shape = Value::cons(Value::cons(form.nth(1).clone(), form.nth(2).clone()), form.cdr().cdr().cdr().clone());
    let function = signature_of(engine, if starred { &shape } else { form.cdr() })?;
    let name = function.name;
    if let Some(event) = engine.state.event(name).filter(|event| event.form == *form) {
        return engine.repeat(event.clone());
    }
    engine.claim(name)?;
    if let Some(free) = function.guard.variables().iter().find(|variable| !function.formals.contains(variable)) {
        return illegal(format!("the guard mentions {free}, which is not among {}", list_of(&function.formals)));
    }
    engine.checking(|world| world.declare(function))?;
    engine.commit(form, Effect::Functions(vec![name]))
}

/// Runs forms for their verdict alone: the world stays as it was, and nothing is assumed.
fn try_out(engine: &mut Engine, form: &Value) -> Outcome {
    let head = symbol(form.car(), "an event")?.name();
    let body = match head {
        "MUST-PROVE" | "MUST-NOT-PROVE" => vec![fill("(thm . $0)", &[form.cdr()])],
        "MUST-SUCCEED*" => form.cdr().iter().take_while(|part| keyword(part).is_none()).cloned().collect(),
        _ => vec![form.nth(1).clone()],
    };
    let (state, logged, ledger) = (engine.state.clone(), engine.log.len(), engine.ledger.take());
    let outcome = engine.within(
        |context| (context.assume_failed, context.embedded) = (false, false),
        |engine| body.iter().try_for_each(|form| engine.run(form)),
    );
    (engine.state, engine.ledger, engine.report.value, engine.report.redundant) = (state, ledger, None, false);
    engine.log.truncate(logged);
    outcome
}

pub fn must_fail(engine: &mut Engine, form: &Value) -> Outcome {
    if form.cdr().is_nil() {
        return illegal(format!("{} takes a form", form.car()));
    }
    // A test leaves nothing in the world, so only a search has reason to run it.
    if engine.context.proofs != Proofs::Search {
        return Ok(());
    }
    let (report, found) = (engine.report.clone(), engine.findings.len());
    match try_out(engine, form).map_err(|refusal| engine.excused(refusal)) {
        Ok(()) => Err(Refusal::new(Status::Failed, format!("{} was accepted", heading(form.nth(1))))),
        Err(refusal) if refusal.status == Status::Unsupported || interrupted() => Err(refusal),
        Err(_) => {
            engine.findings.truncate(found);
            engine.report = Report { stats: engine.report.stats.take(), ..report };
            Ok(())
        }
    }
}

pub fn must_succeed(engine: &mut Engine, form: &Value) -> Outcome {
    if engine.context.proofs == Proofs::Search { try_out(engine, form) } else { Ok(()) }
}

fn introduces_names(event: &Event) -> bool {
    match &event.effect {
        Effect::Scope(events) => events.iter().any(|event| introduces_names(event)),
        effect => !effect.names().is_empty(),
    }
}

pub fn must_be_redundant(engine: &mut Engine, form: &Value) -> Outcome {
    for event in form.cdr().iter() {
        let before = engine.state.names.len();
        engine.run_embedded(event)?;
        if engine.state.names.len() > before {
            return Err(Refusal::new(Status::Failed, format!("{} is not redundant", heading(event))).at(event));
        }
    }
    Ok(())
}
