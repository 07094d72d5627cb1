//! The words that the book `scion/loop` adds to a `FOR` loop, each put in terms of ACL2's own.

use crate::builtins::LIBRARY_PACKAGE;
use crate::translate::Result;
use crate::translate::form::brief;
use crate::value::{Symbol, Value, sym};

/// The functions of the base library that the words stand for.
pub const DOWNTO: &str = "FROM-DOWNTO-BY";
pub const STRIDE: &str = "EVERY-NTH";
pub const EXTREMES: [(&str, &str); 2] = [("MAXIMIZE", "LARGEST"), ("MINIMIZE", "SMALLEST")];

/// The functions that `BY` may name on a list, by the number of elements that each steps over.
pub const STEPS: [&str; 4] = ["CDR", "CDDR", "CDDDR", "CDDDDR"];

fn library(name: &str) -> Symbol {
    Symbol::intern(LIBRARY_PACKAGE, name)
}

fn word(part: Option<&&Value>) -> &'static str {
    part.and_then(|part| part.as_symbol()).map_or("", Symbol::name)
}

/// How many elements the `BY` of a list steps over.
fn stride(step: &Value) -> Result<usize> {
    let is_quoted = step.car().is(sym::QUOTE) || step.car().is(sym!("FUNCTION"));
    let name = step.nth(1).as_symbol().filter(|name| is_quoted && name.is_in_acl2()).map_or("", Symbol::name);
    match STEPS.iter().position(|&known| known == name || (known, name) == ("CDR", "REST")) {
        Some(at) => Ok(at + 1),
        None => illegal!(at step; "BY on a list takes #'CDR, #'CDDR, #'CDDDR or #'CDDDDR, not {}", brief(step)),
    }
}

/// The loop in plain ACL2 and the first word that it lacks, if there is one. Other faults are left for the parser.
pub fn rewritten(form: &Value) -> Result<Option<(Value, &Value)>> {
    let parts: Vec<&Value> = form.cdr().iter().collect();
    let (mut plain, mut first, mut around, mut at) = (Vec::new(), None, None, 0);
    // Each word has a form after it, and the word of a clause may have a guard before that.
    while word(parts.first()) == "FOR" && at + 1 < parts.len() {
        let guarded = parts[at + 1].is(sym!(":GUARD")) && at + 3 < parts.len();
        let (guard, subject) = if guarded { (&parts[at + 1..at + 3], parts[at + 3]) } else { (&[][..], parts[at + 1]) };
        let clause = |word: Symbol, body: Value| list![word; guard.iter().copied().chain([&body])];
        let (next, has) = (word(parts.get(at + 2)), |count: usize| at + count <= parts.len());
        let (words, lacked, taken) = match (word(parts.get(at)), next) {
            (target @ ("IN" | "ON"), "BY") if has(4) => {
                let list = if target == "ON" { call!("TAILS", subject) } else { subject.clone() };
                (call!("IN", list![library(STRIDE), stride(parts[at + 3])?, list]), 2, 4)
            }
            ("FROM", "BELOW") if has(4) => (call!("FROM", subject, sym!("TO"), call!("1-", parts[at + 3])), 2, 4),
            ("FROM", "DOWNTO") if has(4) => {
                let stepped = has(6) && word(parts.get(at + 4)) == "BY";
                let step = if stepped { parts[at + 5] } else { &Value::Int(1) };
                (call!("IN", list![library(DOWNTO), subject, parts[at + 3], step]), 2, if stepped { 6 } else { 4 })
            }
            ("UNLESS", _) => (clause(sym!("WHEN"), list![sym::NOT, subject]), 0, 2 + guard.len()),
            ("COUNT", _) => (clause(sym!("SUM"), list![sym::IF, subject, 1, 0]), 0, 2 + guard.len()),
            (name, _) if let Some(extreme) = EXTREMES.iter().find(|extreme| extreme.0 == name) => {
                around = Some(library(extreme.1));
                (clause(sym!("COLLECT"), call!("THE", sym!("RATIONAL"), subject)), 0, 2 + guard.len())
            }
            _ => {
                plain.extend(parts[at..at + 2 + guard.len()].iter().copied().cloned());
                at += 2 + guard.len();
                continue;
            }
        };
        plain.extend(words.iter().cloned());
        (first, at) = (first.or(Some(parts[at + lacked])), at + taken);
    }
    Ok(first.map(|first| {
        let plain = call!("LOOP$"; plain.iter().chain(parts[at..].iter().copied()));
        (around.map_or_else(|| plain.clone(), |function| list![function, &plain]), first)
    }))
}

/// The form with every loop outside a quotation in plain ACL2.
pub fn with_plain_loops(form: &Value) -> Value {
    if !form.is_cons() || form.car().is(sym::QUOTE) {
        return form.clone();
    }
    let form = Value::dotted(form.iter().map(with_plain_loops), form.final_cdr().clone());
    let plain = form.car().is(sym!("LOOP$")).then(|| rewritten(&form).ok().flatten()).flatten();
    plain.map_or_else(|| form.clone(), |(plain, _)| plain)
}
