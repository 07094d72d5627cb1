//! `case-match`, which destructures a variable by patterns.

use crate::translate::form::brief;
use crate::translate::{Result, names};
use crate::value::{Packages, Symbol, Value, sym};

/// Expands `(case-match variable (pattern declaration... body) ...)`.
pub fn expand(form: &Value, packages: &Packages) -> Result<Value> {
    let subject = form.nth(1);
    if !form.cdr().is_cons() || subject.as_symbol().is_none() {
        illegal!("CASE-MATCH takes a variable to match, not {}", brief(subject));
    }
    let (mut clauses, mut exhausted) = (Vec::new(), false);
    for clause in form.iter().skip(2) {
        if exhausted || !clause.is_cons() || !clause.is_true_list() {
            illegal!("the CASE-MATCH clause {} is not (pattern body), or follows the pattern &", brief(clause));
        }
        exhausted = clause.car().is(sym!("&"));
        let (tests, bindings, repeated) = compile(subject, clause.car(), packages);
        let excuse = (!repeated.is_empty()).then(|| call!("DECLARE", call!("IGNORABLE"; repeated)));
        let body = excuse.iter().chain(clause.cdr().iter());
        clauses.push(list![call!("AND"; tests), call!("LET", Value::list(bindings); body)]);
    }
    if let Some(last) = clauses.last_mut().filter(|last| last.car().cdr().is_nil()) {
        *last = list![true, last.nth(1)];
    }
    Ok(call!("COND"; clauses))
}

/// The tests under which `subject` matches `pattern`, the bindings that the match makes, and the variables that it repeats.
fn compile(subject: &Value, pattern: &Value, packages: &Packages) -> (Vec<Value>, Vec<Value>, Vec<Symbol>) {
    let (mut tests, mut bindings, mut repeated) = (Vec::new(), Vec::<Value>::new(), Vec::new());
    let mut pending = vec![(subject.clone(), pattern)];
    while let Some((place, pattern)) = pending.pop() {
        match (pattern, pattern.as_quoted()) {
            (_, Some(constant)) => tests.push(same(place, constant, pattern)),
            (Value::Cons(..), None) if is_name_pattern(pattern) => {
                let name = pattern.nth(1).as_symbol().map_or("", Symbol::name);
                tests.push(call!("SYMBOL-NAME-EQUAL", place, Value::string(name)));
            }
            (Value::Cons(..), None) => {
                tests.push(list![sym::CONSP, &place]);
                pending.push((list![sym::CDR, &place], pattern.cdr()));
                pending.push((list![sym::CAR, place], pattern.car()));
            }
            (&Value::Symbol(name), None) if !matches!(name, sym::T | sym::NIL) && !name.is_keyword() => {
                let earlier = bindings.iter().find(|binding| binding.car().is(name));
                match (name.name().strip_prefix('!'), earlier) {
                    _ if name == sym!("&") => {}
                    _ if names::is_constant_name(name) => tests.push(list![sym::EQUAL, place, name]),
                    (Some(rest), _) => tests.push(list![sym::EQUAL, place, packages.beside(name, rest)]),
                    (None, Some(binding)) => {
                        tests.push(list![sym::EQUAL, place, binding.nth(1)]);
                        repeated.push(name);
                    }
                    (None, None) => bindings.push(list![name, place]),
                }
            }
            _ => tests.push(same(place, pattern, pattern)),
        }
    }
    (tests, bindings, repeated)
}

/// Whether the pattern is `(quote~ name)`, which matches that name in any package.
fn is_name_pattern(pattern: &Value) -> bool {
    let rest = pattern.cdr();
    pattern.car().is(sym!("QUOTE~")) && rest.is_cons() && rest.car().as_symbol().is_some() && rest.cdr().is_nil()
}

fn same(place: Value, constant: &Value, written: &Value) -> Value {
    let test = match constant {
        Value::Symbol(_) => sym::EQ,
        Value::Cons(..) | Value::String(_) => sym::EQUAL,
        _ => sym::EQL,
    };
    list![test, place, written]
}
