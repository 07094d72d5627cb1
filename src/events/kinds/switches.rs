//! Packages, tables, and the forms that set a default or only tune ACL2.

use std::rc::Rc;

use super::evaluate::{set_guard_checking, value_of_constant};
use super::functions::order_of;
use crate::events::engine::{Engine, Handler};
use crate::events::forms::{arguments, brief, items, keyword, symbol, unquoted};
use crate::events::refusal::{Outcome, Refusal, illegal};
use crate::events::report::Status;
use crate::events::state::Effect;
use crate::translate::Wanted;
use crate::value::{Symbol, Value};

/// Forms that steer ACL2's heuristics, output or compiler. They are accepted and do nothing.
const WITHOUT_EFFECT: &str = "
    ADD-DEFAULT-HINTS ADD-DEFAULT-HINTS! ADD-INVISIBLE-FNS ADD-MATCH-FREE-OVERRIDE ADD-NTH-ALIAS ADD-OVERRIDE-HINTS
    ADD-OVERRIDE-HINTS! COMP DEFINDUCTOR DISABLE-FORCING DISABLE-IMMEDIATE-FORCE-MODEP ENABLE-FORCING
    ENABLE-IMMEDIATE-FORCE-MODEP EXTEND-PE-TABLE IN-ARITHMETIC-THEORY NEVER-MEMOIZE PUSH-UNTOUCHABLE REGENERATE-TAU-DATABASE
    REMOVE-DEFAULT-HINTS REMOVE-DEFAULT-HINTS! REMOVE-INVISIBLE-FNS REMOVE-OVERRIDE-HINTS SET-BACKCHAIN-LIMIT SET-BODY
    SET-BOGUS-DEFUN-HINTS-OK SET-BOGUS-MUTUAL-RECURSION-OK SET-CASE-SPLIT-LIMITATIONS SET-CHECKPOINT-SUMMARY-LIMIT
    SET-COMPILE-FNS SET-DEBUGGER-ENABLE SET-DEFAULT-BACKCHAIN-LIMIT SET-DEFAULT-HINTS SET-DEFAULT-HINTS!
    SET-ENFORCE-REDUNDANCY SET-EVISC-TUPLE SET-FMT-HARD-RIGHT-MARGIN SET-FMT-SOFT-RIGHT-MARGIN SET-GAG-MODE
    SET-INDUCTION-DEPTH-LIMIT SET-INDUCTION-DEPTH-LIMIT! SET-INHIBIT-ER SET-INHIBIT-OUTPUT-LST SET-INHIBIT-WARNINGS
    SET-INHIBIT-WARNINGS! SET-INHIBITED-SUMMARY-TYPES SET-INVISIBLE-FNS-TABLE SET-LET*-ABSTRACTIONP
    SET-MATCH-FREE-DEFAULT SET-MATCH-FREE-ERROR SET-MEASURE-FUNCTION SET-NON-LINEAR
    SET-NON-LINEARP SET-OVERRIDE-HINTS SET-PRINT-CLAUSE-IDS SET-PROVER-STEP-LIMIT SET-REWRITE-STACK-LIMIT
    SET-RULER-EXTENDERS SET-RW-CACHE-STATE SET-RW-CACHE-STATE! SET-SPLITTER-OUTPUT SET-STATE-OK SET-TAU-AUTO-MODE
    SET-WATERFALL-PARALLELISM THEORY-INVARIANT
    DO-NOT-PREFER-POSITIVE-ADDENDS DO-NOT-PREFER-POSITIVE-EXPONENTS GATHER-EXPONENTS PREFER-POSITIVE-ADDENDS
    PREFER-POSITIVE-EXPONENTS SCATTER-EXPONENTS";

/// The handler of the form with this head, if it is one of this file's.
pub fn switch(name: &str) -> Option<Handler> {
    Some(match name {
        "PROGRAM" => |engine, _| set_default(engine, "DEFUN-MODE", &sym!(":PROGRAM").into()),
        "LOGIC" => |engine, _| set_default(engine, "DEFUN-MODE", &sym!(":LOGIC").into()),
        "SET-VERIFY-GUARDS-EAGERNESS"
        | "SET-WELL-FOUNDED-RELATION"
        | "SET-BOGUS-MEASURE-OK"
        | "SET-IGNORE-OK"
        | "SET-IRRELEVANT-FORMALS-OK" => |engine, form| {
            let ([value], _) = arguments(form, "")?;
            set_default(engine, symbol(form.car(), "an event")?.name().trim_start_matches("SET-"), value)
        },
        "TABLE" => table,
        "MEMOIZE" | "UNMEMOIZE" => memoize,
        "SET-GUARD-CHECKING" => set_guard_checking,
        _ if WITHOUT_EFFECT.split_ascii_whitespace().any(|known| known == name) => |engine, form| {
            engine.note(format!("{} has no effect in scion", form.car()));
            Ok(())
        },
        _ => return None,
    })
}

fn set_default(engine: &mut Engine, key: &str, value: &Value) -> Outcome {
    let mut defaults = engine.state.defaults;
    match (key, keyword(value), value.as_i64()) {
        ("DEFUN-MODE", Some(mode @ ("PROGRAM" | "LOGIC")), _) => defaults.program = mode == "PROGRAM",
        ("VERIFY-GUARDS-EAGERNESS", _, Some(level @ 0..=3)) => defaults.guard_eagerness = level,
        ("DEFUN-MODE" | "VERIFY-GUARDS-EAGERNESS", ..) => return illegal(format!("{value} is no value for {key}")),
        ("WELL-FOUNDED-RELATION", ..) => defaults.order = order_of(engine, symbol(value, "a relation")?)?,
        ("BOGUS-MEASURE-OK", ..) => defaults.bogus_measure_ok = !value.is_nil(),
        ("IRRELEVANT-FORMALS-OK", ..) => defaults.irrelevant_formals_ok = !value.is_nil(),
        ("IGNORE-OK", ..) => engine.state.syntax.ignore_ok = !value.is_nil(),
        _ => engine.note(format!("the default :{key} has no effect in scion")),
    }
    engine.state.defaults = defaults;
    Ok(())
}

/// A `:condition` and the other options bear only on speed, so they are not read.
fn memoize(engine: &mut Engine, form: &Value) -> Outcome {
    let name = engine.state.resolve(symbol(unquoted(form.nth(1)), "a function's name")?);
    if engine.state.function(name).is_none() {
        return Err(Refusal::new(Status::Error, format!("{name} is not a function"))
            .for_want_of(unquoted(form.nth(1)), Wanted::Function));
    }
    engine.commit(form, Effect::Memoized(name, form.car().is(sym!("MEMOIZE"))))
}

fn table(engine: &mut Engine, form: &Value) -> Outcome {
    let name = symbol(form.nth(1), "a table's name")?;
    let (key, value) = (unquoted(form.nth(2)), unquoted(form.nth(3)));
    match (name.name(), key.as_symbol(), value.as_symbol()) {
        ("ACL2-DEFAULTS-TABLE", Some(key), _) if key.is_keyword() => set_default(engine, key.name(), value),
        ("MACRO-ALIASES-TABLE", Some(alias), Some(function)) if !key.is_nil() => {
            engine.commit(form, Effect::Alias(alias, function))
        }
        _ if form.iter().count() > 3 && matches!(keyword(form.nth(4)), None | Some("PUT" | "CLEAR")) => {
            engine.commit(form, Effect::Table(name))
        }
        _ => {
            engine.note(format!("scion neither prints the table {name} nor checks a guard for it"));
            Ok(())
        }
    }
}

pub fn in_package(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name], _) = arguments(form, "")?;
    match name.as_string().filter(|name| engine.state.packages().contains(name)) {
        Some(name) => engine.context.package = name.into(),
        None => {
            let refusal = Refusal::new(Status::Error, format!("there is no package {}", brief(name)));
            let key = Symbol::keyword(&name.as_string().unwrap_or_default());
            return Err(refusal.for_want_of(&key.into(), Wanted::Package).at(name));
        }
    }
    Ok(())
}

pub fn defpkg(engine: &mut Engine, form: &Value) -> Outcome {
    let Some(name) = form.nth(1).as_string() else { return illegal("a package's name must be a string") };
    let imports = value_of_constant(engine, form.nth(2))?;
    let imports = items(&imports, "the imports of a package")?.into_iter().map(|each| symbol(each, "an import"));
    let mut imports: Vec<Symbol> = imports.collect::<Outcome<_>>()?;
    imports.sort_unstable();
    imports.dedup();
    engine.state.world = engine.state.world.add_package(&name, &imports)?;
    if *Rc::make_mut(&mut engine.packages_defined).entry(name.clone()).or_insert_with(|| imports.clone()) != imports {
        return illegal(format!("the package \"{name}\" had other imports before it was undone, and must keep them"));
    }
    engine.commit(form, Effect::Package)
}
