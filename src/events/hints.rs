//! Translating `:hints`.

use super::engine::{Engine, Proofs};
use super::forms::{Keywords, acl2_name, brief, items, keyword, list_of, symbol, symbols, unknown_word};
use super::kinds::guards::clique_of;
use super::refusal::{Outcome, Refusal, illegal, illegal_at};
use super::report::Status;
use super::rule_classes::class_named;
use super::state::Effect;
use crate::kernel::{FunctionMap, Source};
use crate::prover::{Hints, Lemma};
use crate::term::Term;
use crate::translate::Wanted;
use crate::value::{Symbol, Value, sym};

/// The hints that only steer ACL2's own heuristics.
const STEERING: &str = "BACKCHAIN-LIMIT-RW BACKTRACK BDD CASE-SPLIT-LIMITATIONS CLAUSE-PROCESSOR DO-NOT INSTRUCTIONS \
                        NO-OP NO-THANKS NONLINEARP REORDER RESTRICT RW-CACHE-STATE";

/// The hints that are used, and the commonest of the others.
const KEYWORDS: &str = "BY CASES DO-NOT DO-NOT-INDUCT EXPAND HANDS-OFF IN-THEORY INDUCT NONLINEARP OR RESTRICT USE";

/// Whether ACL2 could call a goal so: `Goal''`, `Subgoal *1/2.3'`, `[1]Subgoal 4`.
fn is_goal_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(&*name, |parts| parts.1);
    let rest = name.strip_prefix("goal").or(name.strip_prefix("subgoal "));
    rest.is_some_and(|rest| rest.chars().all(|each| each.is_ascii_digit() || "'*./d".contains(each)))
}

/// The settings that a computed hint gives whenever it gives any: `'(...)` or `(and test... '(...))`.
fn constant_settings(hint: &Value) -> Option<&Value> {
    let last = if acl2_name(hint.car()) == Some("AND") { hint.iter().last()? } else { hint };
    last.as_quoted().filter(|settings| keyword(settings.car()).is_some())
}

/// A lemma instance and the variables that are left to instantiate.
struct Instance {
    lemma: Lemma,
    variables: Vec<Symbol>,
    /// Whether it is one of ours, whose variables need not have the names that ACL2's have.
    built_in: bool,
}

/// The hints for `"Goal"`, with those for other goals as its advice. Only a search needs any.
pub fn hints_of(engine: &mut Engine, list: &Value) -> Outcome<Hints> {
    let (mut main, mut advice) = (None, Vec::new());
    if engine.context.proofs != Proofs::Search {
        return Ok(Hints::default());
    }
    for hint in items(list, ":hints")? {
        let settings = |engine: &mut Engine| settings_of(engine, hint.cdr()).map_err(|refusal| refusal.at(hint));
        match hint.car().as_string() {
            Some(goal) if goal.eq_ignore_ascii_case("Goal") && main.is_none() => main = Some(settings(engine)?),
            Some(goal) => {
                if !is_goal_name(&goal) {
                    engine.note(format!(
                        "no goal is called {}, so its hint is only advice; the conjecture itself is \"Goal\"",
                        hint.car()
                    ));
                }
                advice.push(settings(engine)?);
            }
            None => match constant_settings(hint).map(|settings| settings_of(engine, settings)) {
                Some(Ok(settings)) => advice.push(settings),
                _ => engine.note(format!("the computed hint {} was not used", brief(hint))),
            },
        }
    }
    let mut hints = main.unwrap_or_default();
    hints.advice.extend(advice);
    Ok(hints)
}

fn settings_of(engine: &mut Engine, settings: &Value) -> Outcome<Hints> {
    let mut hints = Hints::default();
    for (key, value) in Keywords::any(settings)?.0 {
        match key {
            "IN-THEORY" => hints.theory = Some(engine.state.theory_of(value, &mut engine.report.notes)?),
            "USE" | "BY" => {
                let lone = key == "BY" || !value.is_cons() || keyword(value.car()).is_some();
                let given = if lone { vec![value] } else { items(value, "a :use hint")? };
                for instance in given.into_iter().filter(|instance| !instance.is_nil()) {
                    hints.uses.extend(instance_of(engine, instance)?.map(|instance| instance.lemma));
                }
            }
            "INDUCT" => hints.induct = Some(engine.translator().theorem(value)?).filter(|term| !term.is_nil()),
            "EXPAND" => {
                let lone = !value.is_nil() && (!value.car().is_cons() || value.car().car().is(sym::LAMBDA));
                let lone = lone && keyword(value.car()) != Some("LAMBDAS");
                for form in if lone { vec![value] } else { items(value, "an :expand hint")? } {
                    hints.expand.extend(expansion(engine, form)?);
                }
            }
            "CASES" => {
                let cases = items(value, "a :cases hint")?.into_iter().map(|case| engine.translator().theorem(case));
                hints.cases = cases.collect::<Result<_, _>>()?;
            }
            "HANDS-OFF" => {
                let names = symbols(value, "a :hands-off hint")?;
                hints.hands_off = names.into_iter().map(|name| engine.state.resolve(name)).collect();
            }
            "DO-NOT-INDUCT" => hints.do_not_induct = !value.is_nil(),
            "OR" => {
                for alternative in items(value, "an :or hint")? {
                    hints.advice.push(settings_of(engine, alternative)?);
                }
            }
            _ if STEERING.split_ascii_whitespace().any(|known| known == key) => {
                engine.note(format!("the hint :{} was not used", key.to_lowercase()));
            }
            _ => return unknown_word(key, KEYWORDS, format!(":{key} is not a hint")),
        }
    }
    Ok(hints)
}

fn expansion(engine: &Engine, form: &Value) -> Outcome<Option<(Vec<Symbol>, Term)>> {
    match keyword(form.car()) {
        // No term that the prover sees has a `let`.
        _ if keyword(form) == Some("LAMBDAS") => Ok(None),
        Some("WITH") => expansion(engine, form.nth(2)),
        Some("FREE") => {
            let free = symbols(form.nth(1), "the variables of :free")?;
            Ok(expansion(engine, form.nth(2))?.map(|(inner, term)| ([free, inner].concat(), term)))
        }
        _ => match engine.translator().theorem(form)? {
            term if term.as_var().is_some() => illegal(format!("the variable {term} cannot be expanded")),
            term => Ok(Some((Vec::new(), term))),
        },
    }
}

/// A lemma instance, unless it names one of ACL2's theorems that scion does without.
fn instance_of(engine: &mut Engine, form: &Value) -> Outcome<Option<Instance>> {
    let stated =
        |formula: Term| Instance { lemma: Lemma::Theorem(formula), variables: formula.variables(), built_in: false };
    let Some(kind) = keyword(form.car()) else { return named_lemma(engine, form, None) };
    let argument = form.nth(1);
    Ok(match kind {
        "THEOREM" => Some(stated(engine.translator().theorem(argument)?)),
        "INSTANCE" => {
            instance_of(engine, argument)?.map(|inner| substituted(engine, inner, form.cdr().cdr())).transpose()?
        }
        "FUNCTIONAL-INSTANCE" => {
            let Some(Instance { lemma, mut variables, built_in }) = instance_of(engine, argument)? else {
                return Ok(None);
            };
            let map = function_map(engine, form.cdr().cdr())?;
            for (_, formals, body) in &map {
                variables.extend(body.variables().into_iter().filter(|variable| !formals.contains(variable)));
            }
            Some(Instance { lemma: Lemma::FunctionalInstance(Box::new(lemma), map), variables, built_in })
        }
        "GUARD-THEOREM" => {
            let clique = clique_of(engine, engine.state.resolve(symbol(argument, "a function's name")?));
            let obligations = engine.translator().guard_obligations(&clique)?.obligations;
            Some(stated(Term::and(&obligations.iter().map(|obligation| obligation.formula).collect::<Vec<_>>())))
        }
        "TERMINATION-THEOREM" | "TERMINATION-THEOREM!" => {
            engine.note(format!("the hint {} was not used", brief(form)));
            None
        }
        _ => named_lemma(engine, argument, Some((kind, form.cdr().cdr().as_i64().unwrap_or(1))))?,
    })
}

/// The formula of a name, or of the rule of that name with this class and number.
fn named_lemma(engine: &mut Engine, given: &Value, rune: Option<(&str, i64)>) -> Outcome<Option<Instance>> {
    let name = engine.state.resolve(symbol(given, "the name of a lemma")?);
    let mut theorem = name;
    if let Some((class, number)) = rune
        && let Some(Effect::Theorem(_, rules, _)) = engine.state.event(name).map(|event| &event.effect)
    {
        let of_class = rules.iter().filter(|rule| Some(rule.class) == class_named(class));
        theorem = of_class.take(number.max(1) as usize).last().map_or(name, |rule| rule.theorem);
    }
    let (source, variables) = match (engine.state.world.theorem(theorem), engine.state.world.defined(name)) {
        (Some(formula), _) => (Source::Theorem(theorem), formula.variables()),
        (None, Some(definition)) => (Source::Definition(name), definition.formals.clone()),
        (None, None) if engine.state.names.contains_key(&name) || engine.state.lacks_rule(name) => {
            engine.note(format!("{name} has no formula in scion, so the hint that names it was not used"));
            return Ok(None);
        }
        (None, None) => {
            let refusal =
                Refusal::new(Status::Error, format!("a hint names {name}, which is neither a theorem nor a function"));
            return Err(refusal.for_want_of(given, Wanted::Rule));
        }
    };
    let built_in = engine.state.is_built_in(name)
        || engine.state.stands_in(name)
        || engine.state.function(name).is_some_and(|known| known.builtin);
    Ok(Some(Instance { lemma: Lemma::Known(source), variables, built_in }))
}

fn substituted(engine: &mut Engine, inner: Instance, bindings: &Value) -> Outcome<Instance> {
    let extra_ok = keyword(bindings.car()) == Some("EXTRA-BINDINGS-OK");
    let mut substitution = Vec::new();
    for binding in items(if extra_ok { bindings.cdr() } else { bindings }, "the bindings of :instance")? {
        let &[variable, term] = items(binding, "a binding of :instance")?.as_slice() else {
            return illegal(format!("{} is not a variable and a term", brief(binding)));
        };
        let (given, term) = (symbol(variable, "a variable")?, engine.translator().theorem(term)?);
        let exact = inner.variables.iter().find(|&&variable| variable == given);
        match exact.or_else(|| inner.variables.iter().find(|variable| variable.name() == given.name())) {
            Some(&variable) => substitution.push((variable, term)),
            None if extra_ok => {}
            None if inner.built_in => {
                engine.note(format!("a built-in lemma has no variable {given}, but {}", list_of(&inner.variables)))
            }
            None => {
                return illegal_at(variable, format!("an :instance binds {given}, which its lemma does not mention"));
            }
        }
    }
    let images = inner.variables.iter().map(|&variable| Term::var(variable).substitute(&substitution));
    let variables = Term::list(&images.collect::<Vec<_>>()).variables();
    Ok(Instance { lemma: Lemma::Instance(Box::new(inner.lemma), substitution), variables, ..inner })
}

fn function_map(engine: &Engine, pairs: &Value) -> Outcome<FunctionMap> {
    let mut map = Vec::new();
    for pair in items(pairs, "a functional substitution")? {
        let &[name, image] = items(pair, "a pair of :functional-instance")?.as_slice() else {
            return illegal(format!("{} is not a function and its replacement", brief(pair)));
        };
        let name = engine.state.resolve(symbol(name, "a function's name")?);
        let Some(function) = engine.state.function(name) else { return illegal(format!("{name} is not a function")) };
        let (formals, body) = match acl2_name(image.car()) {
            Some("LAMBDA") => (symbols(image.nth(1), "the formals")?, image.iter().last().unwrap_or(image).clone()),
            _ => {
                let replacement = engine.state.resolve(symbol(image, "a function's replacement")?);
                (function.formals.clone(), Value::cons(replacement.into(), list_of(&function.formals)))
            }
        };
        let body = engine.translator().lambda(&formals, &body)?;
        map.push((name, formals, body));
    }
    Ok(map)
}
