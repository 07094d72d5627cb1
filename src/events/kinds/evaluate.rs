//! Forms that evaluate: the top level, `defconst`, `assert-event`, `value-triple` and `make-event`.

use std::cell::RefCell;

use crate::eval::{GuardChecking, Limits, TopLevel, execute};
use crate::events::engine::Engine;
use crate::events::forms::{Keywords, acl2_name, arguments, brief, items, keyword, list_of, symbol, unquoted};
use crate::events::refusal::{Outcome, Refusal, illegal};
use crate::events::report::Status;
use crate::events::state::Effect;
use crate::events::state::tables::with_answers;
use crate::native;
use crate::term::Term;
use crate::translate::is_constant_name;
use crate::value::Value;

/// What one form prints past this many bytes is dropped.
const MOST_OUTPUT: usize = 16 << 20;

/// Where a printed value is cut short. One that shares its parts can be exponentially long.
const LONGEST_VALUE: usize = 256 << 20;

/// A constant of a book that ACL2 has certified is left out if it takes more steps than this.
const STEPS_IN_A_TRUSTED_BOOK: u64 = 200_000_000;

fn guard_checking(value: &Value) -> Outcome<GuardChecking> {
    match keyword(value) {
        None if value.is_nil() => Ok(GuardChecking::Off),
        None if *value == Value::T => Ok(GuardChecking::On),
        Some("NOWARN") => Ok(GuardChecking::On),
        Some("NONE") => Ok(GuardChecking::None),
        Some("ALL") => Ok(GuardChecking::All),
        _ => illegal(format!("guard checking can be t, nil, :nowarn, :all or :none, but not {}", brief(value))),
    }
}

/// The form with `x` for each result that is `(value x)`, which mentions `state` only to hand it back.
fn without_error_triples(form: &Value) -> Value {
    let last = form.iter().count().saturating_sub(1);
    let results = |is_result: &dyn Fn(usize) -> bool, change: fn(&Value) -> Value| {
        let parts = form.iter().enumerate().map(|(at, part)| if is_result(at) { change(part) } else { part.clone() });
        Value::dotted(parts, form.final_cdr().clone())
    };
    match acl2_name(form.car()) {
        Some("VALUE" | "VALUE-TRIPLE") if last == 1 => form.nth(1).clone(),
        Some("MV") if last == 3 && form.nth(1).is_nil() && form.nth(3).is(sym!("STATE")) => form.nth(2).clone(),
        Some("LET" | "LET*" | "MV-LET" | "PROG2$") => results(&|at| at == last, without_error_triples),
        Some("IF") => results(&|at| at >= 2, without_error_triples),
        Some("COND") => results(&|at| at >= 1, |clause| match clause.iter().count() {
            2 => Value::list([clause.car().clone(), without_error_triples(clause.nth(1))]),
            _ => clause.clone(),
        }),
        _ => form.clone(),
    }
}

/// Machine code runs only if the value is just to be shown or tested, so that no event depends on it.
fn value_of(engine: &mut Engine, term: Term, natively: bool) -> Outcome<Value> {
    if let Some(value) = term.as_const() {
        return Ok(value.clone());
    }
    let steps = if engine.context.trusting { STEPS_IN_A_TRUSTED_BOOK } else { u64::MAX };
    let printed = RefCell::new(&mut engine.report.output);
    let output = |text: &str| {
        let mut printed = printed.borrow_mut();
        if printed.len() < MOST_OUTPUT {
            printed.push_str(text);
        }
    };
    let settings = TopLevel {
        guard_checking: engine.evaluation.guard_checking,
        limits: Limits { deadline: engine.deadline, memory: engine.options.memory, steps },
        output: &output,
        traced: &engine.evaluation.traced,
        memoized: &engine.state.memoized,
        accelerator: natively.then_some(native::accelerator),
    };
    Ok(execute(engine.state.world.definitions(), term, &settings)?)
}

/// The value of a closed form, or the list of its values, and how many it has.
fn values_of(engine: &mut Engine, form: &Value, natively: bool) -> Outcome<(Value, usize)> {
    let (term, outputs) = engine.translator().top_level(form)?;
    Ok((value_of(engine, term, natively)?, outputs))
}

fn first_value_of(engine: &mut Engine, form: &Value) -> Outcome<Value> {
    values_of(engine, form, true).map(|(value, outputs)| if outputs > 1 { value.car().clone() } else { value })
}

pub fn value_of_constant(engine: &mut Engine, form: &Value) -> Outcome<Value> {
    value_of(engine, engine.translator().constant(form)?, false)
}

pub fn print_value(engine: &mut Engine, form: &Value) -> Outcome {
    engine.report.value = Some(values_of(engine, form, true)?.0.abbreviated(LONGEST_VALUE));
    Ok(())
}

pub fn defconst(engine: &mut Engine, form: &Value) -> Outcome {
    let (&[name, body] | &[name, body, _]) = items(form.cdr(), "a form")?.as_slice() else {
        return illegal("defconst takes a name and a form");
    };
    let Some(name) = name.as_symbol().filter(|&name| is_constant_name(name)) else {
        return illegal(format!("{} cannot name a constant, whose name starts and ends with *", brief(name)));
    };
    let earlier = engine.state.event(name).cloned();
    let value = match earlier {
        Some(event) if event.form == *form => return engine.repeat(event),
        _ => value_of_constant(engine, body)?,
    };
    if let Some(event) = earlier.filter(|_| engine.state.syntax.constant(name) == Some(&value)) {
        return engine.repeat(event);
    }
    engine.claim(name)?;
    engine.commit(form, Effect::Constant(name, value))
}

pub fn assert_event(engine: &mut Engine, form: &Value) -> Outcome {
    let bang = symbol(form.car(), "an event")?.name() == "ASSERT!";
    let options = Keywords::any(if bang { &Value::NIL } else { form.cdr().cdr() })?;
    if !engine.context.trusting && first_value_of(engine, form.nth(1))?.is_nil() {
        let said = options.get("MSG").and_then(Value::as_string).map(|message| format!(" ({message})"));
        let message = format!("the assertion is false{}: {}", said.unwrap_or_default(), brief(form.nth(1)));
        return Err(Refusal::new(Status::Failed, message).at(form.nth(1)));
    }
    let then = if bang { form.nth(2) } else { options.or_nil("EVENT") };
    if then.is_nil() { Ok(()) } else { engine.run(then) }
}

pub fn value_triple(engine: &mut Engine, form: &Value) -> Outcome {
    let ([body], options) = arguments(form, "CHECK ON-SKIP-PROOFS SAFE-MODE STOBJS-OUT CTX")?;
    if engine.context.trusting {
        return Ok(());
    }
    let value = first_value_of(engine, body)?;
    if value.is_nil() && !options.or_nil("CHECK").is_nil() {
        return Err(Refusal::new(Status::Failed, format!("the assertion is false: {}", brief(body))));
    }
    if !engine.context.embedded && keyword(&value) != Some("INVISIBLE") {
        engine.report.value = Some(value.abbreviated(LONGEST_VALUE));
    }
    Ok(())
}

pub fn make_event(engine: &mut Engine, form: &Value) -> Outcome {
    let ([body], options) = arguments(form, "CHECK-EXPANSION EXPANSION? ON-BEHALF-OF SAVE-EVENT-DATA")?;
    // ACL2 leaves an expansion out of its certificate if the form has it.
    let recorded =
        ["CHECK-EXPANSION", "EXPANSION?"].into_iter().map(|key| options.or_nil(key)).find(|given| given.is_cons());
    if let Some(expansion) = recorded.filter(|_| engine.context.trusting) {
        return engine.run_embedded(expansion);
    }
    let (state, logged) = (engine.state.clone(), engine.log.len());
    let expansion = expansion_of(engine, body)?;
    engine.state = state;
    engine.log.truncate(logged);
    // It may have symbols of a package that has just been undone.
    engine.state.world.check_code(Term::quote(expansion.clone()))?;
    run_expansion(engine, &expansion)
}

/// The event that the body of a `make-event` gives. Events may run on the way; the caller undoes them.
fn expansion_of(engine: &mut Engine, body: &Value) -> Outcome<Value> {
    if acl2_name(body.car()) == Some("ER-PROGN") && body.cdr().is_cons() {
        let steps: Vec<&Value> = body.cdr().iter().collect();
        for step in &steps[..steps.len() - 1] {
            engine.run_embedded(step)?;
        }
        return expansion_of(engine, steps[steps.len() - 1]);
    }
    match values_of(engine, &with_answers(&engine.state, &without_error_triples(body))?, false)? {
        (expansion, 1) => Ok(expansion),
        _ => illegal("the form of make-event must have one value"),
    }
}

fn run_expansion(engine: &mut Engine, expansion: &Value) -> Outcome {
    match (keyword(expansion.car()), expansion.cdr()) {
        (Some("DO-PROOFS"), rest) => run_expansion(engine, rest.car()),
        (Some("OR"), alternatives) if alternatives.cdr().is_nil() => run_expansion(engine, alternatives.car()),
        (Some("OR"), alternatives) => {
            let first = |engine: &mut Engine| engine.attempt(|engine| run_expansion(engine, alternatives.car()));
            let outcome = engine.within(|context| context.assume_failed = false, first);
            outcome
                .or_else(|_| run_expansion(engine, &Value::cons(expansion.car().clone(), alternatives.cdr().clone())))
        }
        _ => engine.run_embedded(expansion),
    }
}

pub fn set_guard_checking(engine: &mut Engine, form: &Value) -> Outcome {
    let ([value], _) = arguments(form, "")?;
    engine.evaluation.guard_checking = guard_checking(unquoted(value))?;
    Ok(())
}

pub fn with_guard_checking(engine: &mut Engine, form: &Value) -> Outcome {
    let ([value, event], _) = arguments(form, "")?;
    let outer = std::mem::replace(&mut engine.evaluation.guard_checking, guard_checking(unquoted(value))?);
    let outcome = engine.run(event);
    engine.evaluation.guard_checking = outer;
    outcome
}

/// `trace$` and `untrace$`.
pub fn trace(engine: &mut Engine, form: &Value) -> Outcome {
    let mut names = Vec::new();
    for specification in form.cdr().iter() {
        let name = if specification.is_cons() { specification.car() } else { specification };
        match engine.state.resolve(symbol(name, "a function's name")?) {
            name if engine.state.function(name).is_some() => names.push(name),
            name => return illegal(format!("{name} is not a function")),
        }
    }
    let (traced, tracing) = (&mut engine.evaluation.traced, form.car().is(sym!("TRACE$")));
    traced.retain(|name| !names.contains(name) && (tracing || !names.is_empty()));
    traced.extend(names.into_iter().filter(|_| tracing));
    engine.report.value = Some(list_of(traced).to_string());
    Ok(())
}
