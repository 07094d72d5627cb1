//! Events that only name something: macros, labels and theories.

use std::rc::Rc;

use crate::events::engine::Engine;
use crate::events::forms::{arguments, symbol, symbols};
use crate::events::gaps::Gap;
use crate::events::refusal::{Outcome, illegal};
use crate::events::state::Effect;
use crate::value::Value;

pub fn deflabel(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name], _) = arguments(form, "")?;
    let name = symbol(name, "a label")?;
    engine.claim_logical(name)?;
    engine.commit(form, Effect::Label(name))
}

pub fn add_macro_alias(engine: &mut Engine, form: &Value) -> Outcome {
    let (name, function) = (symbol(form.nth(1), "a macro's name")?, symbol(form.nth(2), "a function's name")?);
    if !engine.state.syntax.is_macro(name) {
        return illegal(format!("{name} is not a macro"));
    }
    engine.commit(form, Effect::Alias(name, function))
}

pub fn defmacro(engine: &mut Engine, form: &Value) -> Outcome {
    let name = symbol(form.nth(1), "a macro's name")?;
    if let Some(event) = engine.state.event(name).filter(|event| event.form == *form) {
        return engine.repeat(event.clone());
    }
    engine.claim(name)?;
    let translator = engine.translator();
    let abbreviation = symbol(form.car(), "an event")?.name() == "DEFABBREV";
    let mut definition = if abbreviation { translator.defabbrev(form)? } else { translator.defmacro(form)? };
    definition.yields = engine.context.built_in;
    engine.commit(form, Effect::Macro(Rc::new(definition)))
}

pub fn in_theory(engine: &mut Engine, form: &Value) -> Outcome {
    let ([expression], _) = arguments(form, "")?;
    if !engine.is_trusted() {
        engine.state.theory_of(expression, &mut engine.report.notes)?;
    }
    engine.commit(form, Effect::InTheory(expression.clone()))
}

/// Disables the rules that the designators name, as the second half of a `defund` or `defthmd`.
pub fn disable_rules(engine: &mut Engine, designators: Vec<Value>) -> Outcome {
    if designators.is_empty() {
        return Ok(());
    }
    let (expression, redundant) =
        (Value::cons(sym!("DISABLE").into(), Value::list(designators)), engine.report.redundant);
    let form = Value::list([sym!("IN-THEORY").into(), expression.clone()]);
    engine.commit(&form, Effect::InTheory(expression))?;
    engine.report.redundant = redundant;
    Ok(())
}

pub fn deftheory(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name, expression], _) = arguments(form, "REDUNDANT-OKP")?;
    let name = symbol(name, "a theory's name")?;
    if let Some(event) = engine.state.event(name).filter(|event| event.form == *form) {
        return engine.repeat(event.clone());
    }
    engine.claim_logical(name)?;
    engine.commit(form, Effect::Theory(name, expression.clone()))
}

/// `(leave-out "feature" name...)`, by which a built-in book says what it lacks of ACL2's.
pub fn leave_out(engine: &mut Engine, form: &Value) -> Outcome {
    let cause = format!("scion does not support {}", form.nth(1).as_string().unwrap_or_default());
    engine.commit(form, Effect::LeftOut(Rc::new(Gap::of(symbols(form.cdr().cdr(), "names")?, cause))))
}
