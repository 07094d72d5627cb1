//! Questions about the world: `:pe`, `:pf`, `:pr`, `:trans`, and searching the library.

use super::engine::Engine;
use super::forms::{acl2_name, fill, laid_out, show, source_of, symbol, unquoted};
use super::refusal::{Outcome, illegal};
use super::state::{Effect, Event};
use crate::builtins::LIBRARY_PACKAGE;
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

impl Engine {
    /// The answer to a query, if the form is one.
    pub fn query(&self, form: &Value) -> Option<Outcome<String>> {
        let argument = unquoted(form.nth(1));
        Some(match acl2_name(form.car())? {
            "PE" => self.lookup(argument).map(|(_, event)| laid_out(&unprefixed(&event.form))),
            "PF" => self.formula_named(argument),
            "PR" => self.rules_named(argument),
            "TRANS" => self.translation(argument),
            "TRANS1" => match self.translator().macroexpand1(argument) {
                Ok(expansion) => {
                    expansion.map_or_else(|| illegal("that is not a call of a macro"), |form| Ok(laid_out(&form)))
                }
                Err(error) => Err(error.into()),
            },
            _ => return None,
        })
    }

    fn translation(&self, form: &Value) -> Outcome<String> {
        let translator = self.translator();
        let term =
            translator.theorem(form).or_else(|error| translator.top_level(form).map(|found| found.0).or(Err(error)))?;
        if term.size() > 1_000_000 {
            illegal("the translation is too large to print")
        } else {
            Ok(laid_out(&term.to_value()))
        }
    }

    fn lookup(&self, name: &Value) -> Outcome<(Symbol, &Event)> {
        let given = symbol(if name.is_cons() { name.nth(1) } else { name }, "a name")?;
        let name = if self.state.names.contains_key(&given) { given } else { self.state.resolve(given) };
        match self.state.event(name) {
            Some(event) => Ok((name, event)),
            None if self.state.syntax.is_macro(name) => {
                illegal(format!("{name} is a built-in macro; :trans1 shows what it does"))
            }
            None => illegal(format!("{name} does not name an event")),
        }
    }

    fn formula_named(&self, name: &Value) -> Outcome<String> {
        let (name, world) = (self.state.resolve(self.lookup(name)?.0), &self.state.world);
        match world.theorem(name).or_else(|| Some(world.defined(name)?.equation())) {
            Some(formula) => Ok(laid_out(&unprefixed(&source_of(formula)))),
            None => illegal(format!("{name} has no formula")),
        }
    }

    fn rules_named(&self, name: &Value) -> Outcome<String> {
        let (name, event) = self.lookup(name)?;
        let (rules, mut lines) = (&self.state.rules, Vec::new());
        let idle = |rune: &Rune| {
            rune.class == Class::Induction
                && self.state.function(name).is_some()
                && self.state.world.recursion(name).is_none()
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
    pub fn find_lemmas(&self, pattern: &str) -> Outcome<Vec<String>> {
        let word = pattern.trim().to_uppercase();
        let term = match word.starts_with('(') {
            true => Some(self.translator().theorem(&read_one(pattern).or_else(illegal)?)?.logical()),
            false => None,
        };
        let function = self.state.resolve(Symbol::acl2(&word));
        let is_found = |name: Symbol, formula: Term| match term {
            None => name.name().contains(&word) || formula.functions().contains(&function),
            Some(term) => {
                let matches_within = |general: Term, within: Term| {
                    general.head().is_some()
                        && within.subterms().into_iter().any(|part| general.matches(part, &mut Vec::new()))
                };
                let mut patterns = self.state.rules.patterns(name).into_iter();
                matches_within(term, formula.logical())
                    || patterns.any(|pattern| matches_within(pattern.logical(), term))
            }
        };
        let theorems = self.state.names.iter().filter(|entry| matches!(entry.1.event.effect, Effect::Theorem(..)));
        let mut found: Vec<(usize, String)> = Vec::new();
        for (&name, named) in theorems {
            if let Some(formula) = self.state.world.theorem(name).filter(|&formula| is_found(name, formula)) {
                let head =
                    if named.event.form.car().is(sym!("DEFAXIOM")) { "(defaxiom $0 $1)" } else { "(defthm $0 $1)" };
                found.push((named.position, laid_out(&unprefixed(&fill(head, &[&name.into(), &source_of(formula)])))));
            }
        }
        found.sort_unstable();
        Ok(found.into_iter().map(|entry| entry.1).collect())
    }
}
