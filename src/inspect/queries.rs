//! Questions about the world: `:pe`, `:pf`, `:pr`, `:pl`, `:doc`, `:trans`, and searching the library.

use super::manual;
use crate::events::dispatch::expand_once;
use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, brief, fill, laid_out, list_of, show, source_of, symbol, unprefixed, unquoted};
use crate::events::refusal::{Outcome, illegal};
use crate::events::state::{Effect, Event};
use crate::rewrite::{Class, Rune};
use crate::term::{Lambda, Term};
use crate::value::{Symbol, Value, read_one};

/// A larger translation, written as a tree, is not printed.
const LARGEST_SHOWN: usize = 1_000_000;

/// The answer to a query, if the form is one.
pub fn query(engine: &Engine, form: &Value) -> Option<Outcome<String>> {
    let argument = unquoted(form.nth(1));
    Some(match acl2_name(form.car())? {
        "PE" => lookup(engine, argument).map(|(_, event)| laid_out(&unprefixed(&event.form))),
        "PF" => formula_named(engine, argument),
        "PR" => rules_named(engine, argument),
        "PL" => lemmas_for(engine, argument),
        "DOC" => documentation(engine, argument),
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
    if term.size() > LARGEST_SHOWN {
        illegal("the translation is too large to print")
    } else {
        Ok(laid_out(&term.to_value()))
    }
}

/// What to show of a form that the user points at: the event of a name, or the meaning of a loop.
pub fn description(engine: &Engine, form: &Value) -> Option<String> {
    fn plain(term: Term) -> Term {
        let simpler = |Lambda { formals, body, .. }: Lambda| {
            fill("(lambda $0 $1)", &[&list_of(&formals), &plain(body).to_value()])
        };
        term.logical()
            .rebuild(|part| part.as_const().and_then(Lambda::read).map_or(part, |lambda| Term::quote(simpler(lambda))))
    }
    match form.is_cons() {
        true => engine
            .translator()
            .theorem(form)
            .ok()
            .filter(|term| term.logical().size() < LARGEST_SHOWN)
            .map(|term| laid_out(&plain(term).to_value())),
        false => lookup(engine, form).ok().map(|(_, event)| laid_out(&unprefixed(&event.form))),
    }
}

/// The answer to `:doc`: what the world has under the name, and what the manual says of it.
fn documentation(engine: &Engine, topic: &Value) -> Outcome<String> {
    let word =
        topic.as_string().or(topic.as_symbol().map(|name| name.name().to_owned())).unwrap_or_default().to_lowercase();
    let event = topic.as_symbol().and_then(|_| description(engine, topic));
    let is_macro = event.is_none() && topic.as_symbol().is_some_and(|name| engine.state.syntax.is_macro(name));
    let native = is_macro.then(|| {
        format!("{topic} is a built-in macro, and means what it does in ACL2. :trans1 shows what a call expands to.")
    });
    match Vec::from_iter(event.into_iter().chain(native).chain(manual::about(&word))) {
        found if found.is_empty() => {
            illegal(format!("the manual has nothing on {topic}; its pages are {}", manual::pages().join(", ")))
        }
        found => Ok(found.join("\n\n")),
    }
}

/// The answer to `:pl`: the theorems with a rule that matches a term, or some call of a function.
fn lemmas_for(engine: &Engine, subject: &Value) -> Outcome<String> {
    let function = subject
        .as_symbol()
        .map(|name| engine.state.resolve(name))
        .filter(|&name| engine.state.function(name).is_some());
    let term = engine.translator().theorem(if function.is_some() { &Value::NIL } else { subject })?.logical();
    let applies = |pattern: Term| {
        if function.is_some() {
            pattern.head() == function
        } else {
            pattern.head().is_some() && pattern.logical().matches(term, &mut Vec::new())
        }
    };
    let found = theorems_where(engine, |name, _| engine.state.rules.patterns(name).into_iter().any(applies));
    Ok(if found.is_empty() { format!("No lemma applies to {}.", brief(subject)) } else { found.join("\n") })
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
    Ok(theorems_where(engine, is_found))
}

/// The theorems that pass a test of their name and formula, as `defthm` forms, oldest first.
fn theorems_where(engine: &Engine, is_found: impl Fn(Symbol, Term) -> bool) -> Vec<String> {
    let theorems = engine.state.names.iter().filter(|entry| matches!(entry.1.event.effect, Effect::Theorem(..)));
    let mut found: Vec<(usize, String)> = Vec::new();
    for (&name, named) in theorems {
        if let Some(formula) = engine.state.world.theorem(name).filter(|&formula| is_found(name, formula)) {
            let head = if named.event.form.car().is(sym!("DEFAXIOM")) { "(defaxiom $0 $1)" } else { "(defthm $0 $1)" };
            found.push((named.position, laid_out(&unprefixed(&fill(head, &[&name.into(), &source_of(formula)])))));
        }
    }
    found.sort_unstable();
    found.into_iter().map(|entry| entry.1).collect()
}
