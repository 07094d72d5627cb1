//! Questions about the world: `:pe`, `:pf`, `:pr`, `:trans`, and searching the library.

use crate::builtins::LIBRARY_PACKAGE;
use crate::events::dispatch::expand_once;
use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, fill, laid_out, show, source_of, symbol, unquoted};
use crate::events::refusal::{Outcome, illegal};
use crate::events::state::{Effect, Event};
use crate::rewrite::{Class, Rune};
use crate::term::Term;
use crate::value::{Symbol, Value, read_one};

/// The form as a user of package `ACL2` would write it, who needs no prefix for the library's names.
fn unprefixed(form: &Value) -> Value {
    match form.as_symbol() {
        Some(name) if name.package() == LIBRARY_PACKAGE => Symbol::acl2(name.name()).into(),
        _ if form.is_cons() => Value::dotted(form.iter().map(unprefixed), unprefixed(form.final_cdr())),
        _ => form.clone(),
    }
}

/// The answer to a query, if the form is one.
pub fn query(engine: &Engine, form: &Value) -> Option<Outcome<String>> {
    let argument = unquoted(form.nth(1));
    Some(match acl2_name(form.car())? {
        "PE" => lookup(engine, argument).map(|(_, event)| laid_out(&unprefixed(&event.form))),
        "PF" => formula_named(engine, argument),
        "PR" => rules_named(engine, argument),
        "TRANS" => translation(engine, argument),
        "TRANS1" => match expand_once(engine, argument) {
            Ok(expansion) => {
                expansion.map_or_else(|| illegal("that is not a call of a macro"), |form| Ok(laid_out(&form)))
            }
            Err(refusal) => Err(refusal),
        },
        _ => return None,
    })
}

fn translation(engine: &Engine, form: &Value) -> Outcome<String> {
    let translator = engine.translator();
    let term =
        translator.theorem(form).or_else(|error| translator.top_level(form).map(|found| found.0).or(Err(error)))?;
    if term.size() > 1_000_000 {
        illegal("the translation is too large to print")
    } else {
        Ok(laid_out(&term.to_value()))
    }
}

fn lookup<'a>(engine: &'a Engine, name: &Value) -> Outcome<(Symbol, &'a Event)> {
    let given = symbol(if name.is_cons() { name.nth(1) } else { name }, "a name")?;
    let name = if engine.state.names.contains_key(&given) { given } else { engine.state.resolve(given) };
    match engine.state.event(name) {
        Some(event) => Ok((name, event)),
        None if engine.state.syntax.is_macro(name) => {
            illegal(format!("{name} is a built-in macro; :trans1 shows what it does"))
        }
        None => illegal(format!("{name} does not name an event")),
    }
}

fn formula_named(engine: &Engine, name: &Value) -> Outcome<String> {
    let (name, world) = (engine.state.resolve(lookup(engine, name)?.0), &engine.state.world);
    match world.theorem(name).or_else(|| Some(world.defined(name)?.equation())) {
        Some(formula) => Ok(laid_out(&unprefixed(&source_of(formula)))),
        None => illegal(format!("{name} has no formula")),
    }
}

fn rules_named(engine: &Engine, name: &Value) -> Outcome<String> {
    let (name, event) = lookup(engine, name)?;
    let (rules, mut lines) = (&engine.state.rules, Vec::new());
    let idle = |rune: &Rune| {
        rune.class == Class::Induction
            && engine.state.function(name).is_some()
            && engine.state.world.recursion(name).is_none()
    };
    for rune in rules.runes(name).into_iter().filter(|rune| !idle(rune)) {
        lines.push(format!("{rune}  {}", if rules.theory.enables(rune) { "enabled" } else { "disabled" }));
        let Effect::Theorem(_, classes, _) = &event.effect else { continue };
        for rule in classes.iter().filter(|rule| rule.class == rune.class) {
            lines.push(format!("  {}", laid_out(&unprefixed(&source_of(rule.formula))).replace('\n', "\n  ")));
        }
    }
    lines.extend(rules.patterns(name).into_iter().map(|pattern| format!("  matches {}", show(pattern))));
    if lines.is_empty() { illegal(format!("{name} makes no rule")) } else { Ok(lines.join("\n")) }
}

/// The theorems that a pattern finds, as `defthm` forms, oldest first. A word finds those with it in their names
/// and those that call it. A term finds those with a rule that matches a part of it, or with a part that it matches.
pub fn find_lemmas(engine: &Engine, pattern: &str) -> Outcome<Vec<String>> {
    let word = pattern.trim().to_uppercase();
    let term = match word.starts_with('(') {
        true => Some(engine.translator().theorem(&read_one(pattern).or_else(illegal)?)?.logical()),
        false => None,
    };
    let function = engine.state.resolve(Symbol::acl2(&word));
    let is_found = |name: Symbol, formula: Term| match term {
        None => name.name().contains(&word) || formula.functions().contains(&function),
        Some(term) => {
            let matches_within = |general: Term, within: Term| {
                general.head().is_some()
                    && within.subterms().into_iter().any(|part| general.matches(part, &mut Vec::new()))
            };
            let mut patterns = engine.state.rules.patterns(name).into_iter();
            matches_within(term, formula.logical()) || patterns.any(|pattern| matches_within(pattern.logical(), term))
        }
    };
    let theorems = engine.state.names.iter().filter(|entry| matches!(entry.1.event.effect, Effect::Theorem(..)));
    let mut found: Vec<(usize, String)> = Vec::new();
    for (&name, named) in theorems {
        if let Some(formula) = engine.state.world.theorem(name).filter(|&formula| is_found(name, formula)) {
            let head = if named.event.form.car().is(sym!("DEFAXIOM")) { "(defaxiom $0 $1)" } else { "(defthm $0 $1)" };
            found.push((named.position, laid_out(&unprefixed(&fill(head, &[&name.into(), &source_of(formula)])))));
        }
    }
    found.sort_unstable();
    Ok(found.into_iter().map(|entry| entry.1).collect())
}
