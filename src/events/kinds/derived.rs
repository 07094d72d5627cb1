//! Events that are abbreviations for others.

use crate::events::engine::Engine;
use crate::events::forms::{Keywords, acl2_name, arguments, brief, fill, items, keyword, list_of, symbol, symbols};
use crate::events::refusal::{Outcome, illegal};
use crate::value::{Symbol, Value, sym};

type Expander = fn(&Engine, &Value) -> Outcome<Value>;

/// What turns a form with this head into simpler events, if it is an abbreviation.
pub fn expander(name: &str) -> Option<Expander> {
    Some(match name {
        "DEFUN$" => |_, form| Ok(fill("(progn (defun . $0) (defwarrant $1))", &[form.cdr(), form.nth(1)])),
        "DEFN" => |_, form| Ok(with_guard_t("(defun $0 $1 (declare (xargs :guard t)) . $2)", form)),
        "DEFND" => |_, form| Ok(with_guard_t("(defund $0 $1 (declare (xargs :guard t)) . $2)", form)),
        "DEFUN-INLINE" | "DEFUND-INLINE" | "DEFUN-NOTINLINE" | "DEFUND-NOTINLINE" => defun_inline,
        "VERIFY-GUARDS+" => |_, form| Ok(fill("(verify-guards . $0)", &[form.cdr()])),
        "DEFUN-SK" => defun_sk,
        "DEFEQUIV" => defequiv,
        "DEFREFINEMENT" => defrefinement,
        "DEFCONG" => defcong,
        _ => return None,
    })
}

fn with_guard_t(template: &str, form: &Value) -> Value {
    fill(template, &[form.nth(1), form.nth(2), form.cdr().cdr().cdr()])
}

fn suffixed(engine: &Engine, name: Symbol, suffix: &str) -> Value {
    engine.state.packages().beside(name, &format!("{}{suffix}", name.name())).into()
}

fn defun_inline(engine: &Engine, form: &Value) -> Outcome<Value> {
    let (head, name) = (symbol(form.car(), "an event")?.name(), symbol(form.nth(1), "a function's name")?);
    let (defun, suffix) = head.split_once('-').unwrap_or_default();
    let function = suffixed(engine, name, &format!("${suffix}"));
    let template = "(progn (defmacro $0 $1 (list '$2 . $1)) (add-macro-alias $0 $2) ($3 $2 . $4))";
    Ok(fill(template, &[form.nth(1), form.nth(2), &function, &Symbol::acl2(defun).into(), form.cdr().cdr()]))
}

/// A quantifier becomes a call of a witness function, constrained as ACL2 constrains it.
fn defun_sk(engine: &Engine, form: &Value) -> Outcome<Value> {
    let (name, formals) = (symbol(form.nth(1), "a function's name")?, form.nth(2));
    let (mut declarations, mut rest) = (Vec::new(), form.cdr().cdr().cdr());
    while rest.car().car().is(sym::DECLARE) || rest.car().as_bytes().is_some() {
        declarations.extend(Some(rest.car().clone()).filter(Value::is_cons));
        rest = rest.cdr();
    }
    let (quantified, options) = (rest.car(), Keywords::any(rest.cdr())?);
    let (universal, bound, body) = match items(quantified, "the body of defun-sk")?.as_slice() {
        &[quantifier, bound, body] if matches!(acl2_name(quantifier), Some("FORALL" | "EXISTS")) => {
            (acl2_name(quantifier) == Some("FORALL"), list_of(&symbols(bound, "the quantified variables")?), body)
        }
        _ => return illegal(format!("the body of defun-sk must be a forall or an exists, not {}", brief(quantified))),
    };
    declarations.extend(options.or_nil("WITNESS-DCLS").iter().cloned());
    let executable = options.get("WITNESS-DCLS").is_some();
    let named = |key, suffix| options.get(key).cloned().unwrap_or_else(|| suffixed(engine, name, suffix));
    let (witness, theorem) =
        (named("SKOLEM-NAME", "-WITNESS"), named("THM-NAME", if universal { "-NECC" } else { "-SUFF" }));
    let (name, call) = (form.nth(1), Value::cons(name.into(), formals.clone()));

    let lone = bound.cdr().is_nil();
    let result = if lone { Value::T } else { Value::cons(sym!("MV").into(), bound.clone()) };
    let binding = if lone {
        "(let (($4 ($1 . $2))) (declare (ignorable $4)) $3)"
    } else {
        "(mv-let $0 ($1 . $2) (declare (ignorable . $0)) $3)"
    };
    let definition = fill(binding, &[&bound, &witness, formals, body, bound.car()]);
    let rule = match (universal, options.get("REWRITE").map(|rewrite| (keyword(rewrite), rewrite))) {
        (false, _) => fill("(implies $0 $1)", &[body, &call]),
        (true, None | Some((Some("DEFAULT"), _))) => fill("(implies (not $0) (not $1))", &[body, &call]),
        (true, Some((Some("DIRECT"), _))) => fill("(implies $1 $0)", &[body, &call]),
        (true, Some((_, given))) => given.clone(),
    };
    let chosen = if universal { fill("(not $0)", &[body]) } else { body.clone() };
    let strengthen = options.or_nil("STRENGTHEN");
    let choice = fill("(defchoose $0 $1 $2 $3 :strengthen $4)", &[&witness, &bound, formals, &chosen, strengthen]);
    let defun = if executable {
        "(defun $0 $1 (declare (ignorable . $1)) . $2)"
    } else {
        "(defun-nx $0 $1 (declare (ignorable . $1)) . $2)"
    };
    let defun = fill(defun, &[name, formals, &Value::list(declarations.into_iter().chain([definition.clone()]))]);

    let hints = fill("((\"Goal\" :use ($0 $1) :in-theory (theory 'minimal-theory)))", &[&witness, name]);
    let mut signatures = vec![Value::list([witness.clone(), formals.clone(), result])];
    let mut events = vec![fill("(logic)", &[]), fill("(local $0)", &[&choice])];
    match options.get("CONSTRAIN").filter(|constrain| !constrain.is_nil()) {
        Some(constrain) => {
            let equation = if *constrain == Value::T { named("", "-DEFINITION") } else { constrain.clone() };
            signatures.push(Value::list([name.clone(), formals.clone(), Value::T]));
            events.push(fill("(local $0)", &[&defun]));
            let template = "(defthm $0 (equal $1 $2) :rule-classes :definition :hints $3)";
            events.push(fill(template, &[&equation, &call, &definition, &hints]));
        }
        None => events.extend([defun, fill("(in-theory (disable ($0)))", &[name])]),
    }
    events.push(fill("(defthm $0 $1 :hints $2)", &[&theorem, &rule, &hints]));
    if !strengthen.is_nil() {
        // The choice function's own axiom says more than a theorem here could, so it is exported whole.
        events[1] = choice;
        signatures.remove(0);
    }
    Ok(fill("(encapsulate $0 . $1)", &[&Value::list(signatures), &Value::list(events)]))
}

const OPTIONS: &str = "PACKAGE EVENT-NAME RULE-CLASSES INSTRUCTIONS HINTS OTF-FLG";

/// The symbol of this name in the package that an event's `:package` option asks for.
fn generated(engine: &Engine, options: &Keywords, witness: &Value, name: &str) -> Outcome<Value> {
    Ok(match options.get("PACKAGE").and_then(keyword) {
        None | Some("CURRENT") => {
            engine.state.packages().intern(&engine.context.package, name).map_or(Value::NIL, Value::from)
        }
        Some(_) => engine.state.packages().beside(symbol(witness, "a relation")?, name).into(),
    })
}

/// The `defthm` of a formula, with the options of the event that made it.
fn theorem(name: Value, formula: &Value, class: &str, options: &Keywords) -> Value {
    let class = Value::from(Symbol::keyword(class));
    let parts = [
        options.get("EVENT-NAME").unwrap_or(&name),
        formula,
        options.get("RULE-CLASSES").unwrap_or(&class),
        options.or_nil("HINTS"),
    ];
    fill("(defthm $0 $1 :rule-classes $2 :hints $3)", &parts)
}

fn name_of(value: &Value) -> Outcome<&'static str> {
    symbol(value, "a relation or function").map(Symbol::name)
}

fn defequiv(engine: &Engine, form: &Value) -> Outcome<Value> {
    let ([relation], options) = arguments(form, OPTIONS)?;
    let new = |name: &str| generated(engine, &options, relation, name);
    let template = "(and (booleanp ($0 $1 $2)) ($0 $1 $1) (implies ($0 $1 $2) ($0 $2 $1))
                         (implies (and ($0 $1 $2) ($0 $2 $3)) ($0 $1 $3)))";
    let formula = fill(template, &[relation, &new("X")?, &new("Y")?, &new("Z")?]);
    Ok(theorem(new(&format!("{}-IS-AN-EQUIVALENCE", name_of(relation)?))?, &formula, "EQUIVALENCE", &options))
}

fn defrefinement(engine: &Engine, form: &Value) -> Outcome<Value> {
    let ([finer, coarser], options) = arguments(form, OPTIONS)?;
    let new = |name: &str| generated(engine, &options, finer, name);
    let formula = fill("(implies ($0 $2 $3) ($1 $2 $3))", &[finer, coarser, &new("X")?, &new("Y")?]);
    Ok(theorem(new(&format!("{}-REFINES-{}", name_of(finer)?, name_of(coarser)?))?, &formula, "REFINEMENT", &options))
}

fn defcong(engine: &Engine, form: &Value) -> Outcome<Value> {
    let ([inner, outer, call, position], options) = arguments(form, OPTIONS)?;
    let new = |name: &str| generated(engine, &options, inner, name);
    let mut changed: Vec<Value> = items(call, "the call in defcong")?.into_iter().cloned().collect();
    let Some(at) =
        position.as_i64().and_then(|at| usize::try_from(at).ok()).filter(|at| (1..changed.len()).contains(at))
    else {
        return illegal(format!("{} has no argument {}", brief(call), brief(position)));
    };
    changed[at] = new(&format!("{}-EQUIV", symbol(call.nth(at), "the argument that defcong changes")?.name()))?;
    let parts = [inner, call.nth(at), &changed[at], outer, call, &Value::list(changed.clone())];
    let name = format!("{}-IMPLIES-{}-{}-{at}", name_of(inner)?, name_of(outer)?, name_of(call.car())?);
    Ok(theorem(new(&name)?, &fill("(implies ($0 $1 $2) ($3 $4 $5))", &parts), "CONGRUENCE", &options))
}
