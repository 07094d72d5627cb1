//! Translating `:hints`.

use super::engine::{Engine, Proofs};
use super::forms::{Keywords, acl2_name, brief, items, keyword, list_of, symbol, symbols};
use super::refusal::{Outcome, illegal};
use super::rule_classes::class_named;
use super::state::Effect;
use crate::kernel::{FunctionMap, Source};
use crate::prover::{Hints, Lemma};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The hints that only steer ACL2's own heuristics.
const STEERING: &str = "BACKCHAIN-LIMIT-RW BACKTRACK BDD CASE-SPLIT-LIMITATIONS CLAUSE-PROCESSOR DO-NOT INSTRUCTIONS \
                        NO-OP NO-THANKS NONLINEARP REORDER RESTRICT RW-CACHE-STATE";

/// A lemma instance and the variables that are left to instantiate.
struct Instance {
    lemma: Lemma,
    variables: Vec<Symbol>,
    /// Whether it is one of ours, whose variables need not have the names that ACL2's have.
    built_in: bool,
}

impl Engine {
    /// The hints for `"Goal"`, with those for other goals as its advice. Only a search needs any.
    pub fn hints(&mut self, list: &Value) -> Outcome<Hints> {
        let (mut main, mut advice) = (None, Vec::new());
        if self.context.proofs != Proofs::Search {
            return Ok(Hints::default());
        }
        for hint in items(list, ":hints")? {
            match hint.car().as_string() {
                Some(goal) if goal.eq_ignore_ascii_case("Goal") && main.is_none() => {
                    main = Some(self.hint(hint.cdr())?)
                }
                Some(_) => advice.push(self.hint(hint.cdr())?),
                None => self.note(format!("the computed hint {} was not used", brief(hint))),
            }
        }
        let mut hints = main.unwrap_or_default();
        hints.advice.extend(advice);
        Ok(hints)
    }

    fn hint(&mut self, settings: &Value) -> Outcome<Hints> {
        let mut hints = Hints::default();
        for (key, value) in Keywords::any(settings)?.0 {
            match key {
                "IN-THEORY" => hints.theory = Some(self.state.theory_of(value, &mut self.report.notes)?),
                "USE" | "BY" => {
                    let lone = key == "BY" || !value.is_cons() || keyword(value.car()).is_some();
                    let given = if lone { vec![value] } else { items(value, "a :use hint")? };
                    for instance in given.into_iter().filter(|instance| !instance.is_nil()) {
                        hints.uses.extend(self.instance(instance)?.map(|instance| instance.lemma));
                    }
                }
                "INDUCT" => hints.induct = Some(self.translator().theorem(value)?).filter(|term| !term.is_nil()),
                "EXPAND" => {
                    let lone = !value.is_nil() && (!value.car().is_cons() || value.car().car().is(sym::LAMBDA));
                    let lone = lone && keyword(value.car()) != Some("LAMBDAS");
                    for form in if lone { vec![value] } else { items(value, "an :expand hint")? } {
                        hints.expand.extend(self.expansion(form)?);
                    }
                }
                "CASES" => {
                    let cases = items(value, "a :cases hint")?.into_iter().map(|case| self.translator().theorem(case));
                    hints.cases = cases.collect::<Result<_, _>>()?;
                }
                "HANDS-OFF" => {
                    let names = symbols(value, "a :hands-off hint")?;
                    hints.hands_off = names.into_iter().map(|name| self.state.resolve(name)).collect();
                }
                "DO-NOT-INDUCT" => hints.do_not_induct = !value.is_nil(),
                "OR" => {
                    for alternative in items(value, "an :or hint")? {
                        hints.advice.push(self.hint(alternative)?);
                    }
                }
                _ if STEERING.split_ascii_whitespace().any(|known| known == key) => {
                    self.note(format!("the hint :{} was not used", key.to_lowercase()));
                }
                _ => return illegal(format!(":{key} is not a hint")),
            }
        }
        Ok(hints)
    }

    fn expansion(&self, form: &Value) -> Outcome<Option<(Vec<Symbol>, Term)>> {
        match keyword(form.car()) {
            // No term that the prover sees has a `let`.
            _ if keyword(form) == Some("LAMBDAS") => Ok(None),
            Some("WITH") => self.expansion(form.nth(2)),
            Some("FREE") => {
                let free = symbols(form.nth(1), "the variables of :free")?;
                Ok(self.expansion(form.nth(2))?.map(|(inner, term)| ([free, inner].concat(), term)))
            }
            _ => match self.translator().theorem(form)? {
                term if term.as_var().is_some() => illegal(format!("the variable {term} cannot be expanded")),
                term => Ok(Some((Vec::new(), term))),
            },
        }
    }

    /// A lemma instance, unless it names one of ACL2's theorems that scion does without.
    fn instance(&mut self, form: &Value) -> Outcome<Option<Instance>> {
        let stated = |formula: Term| Instance {
            lemma: Lemma::Theorem(formula),
            variables: formula.variables(),
            built_in: false,
        };
        let Some(kind) = keyword(form.car()) else { return self.named_lemma(form, None) };
        let argument = form.nth(1);
        Ok(match kind {
            "THEOREM" => Some(stated(self.translator().theorem(argument)?)),
            "INSTANCE" => {
                self.instance(argument)?.map(|inner| self.substituted(inner, form.cdr().cdr())).transpose()?
            }
            "FUNCTIONAL-INSTANCE" => {
                let Some(Instance { lemma, mut variables, built_in }) = self.instance(argument)? else {
                    return Ok(None);
                };
                let map = self.function_map(form.cdr().cdr())?;
                for (_, formals, body) in &map {
                    variables.extend(body.variables().into_iter().filter(|variable| !formals.contains(variable)));
                }
                Some(Instance { lemma: Lemma::FunctionalInstance(Box::new(lemma), map), variables, built_in })
            }
            "GUARD-THEOREM" => {
                let clique = self.clique_of(self.state.resolve(symbol(argument, "a function's name")?));
                let obligations = self.translator().guard_obligations(&clique)?.obligations;
                Some(stated(Term::and(&obligations.iter().map(|obligation| obligation.formula).collect::<Vec<_>>())))
            }
            "TERMINATION-THEOREM" | "TERMINATION-THEOREM!" => {
                self.note(format!("the hint {} was not used", brief(form)));
                None
            }
            _ => self.named_lemma(argument, Some((kind, form.cdr().cdr().as_i64().unwrap_or(1))))?,
        })
    }

    /// The formula of a name, or of the rule of that name with this class and number.
    fn named_lemma(&mut self, name: &Value, rune: Option<(&str, i64)>) -> Outcome<Option<Instance>> {
        let name = self.state.resolve(symbol(name, "the name of a lemma")?);
        let mut theorem = name;
        if let Some((class, number)) = rune
            && let Some(Effect::Theorem(_, rules, _)) = self.state.event(name).map(|event| &event.effect)
        {
            let of_class = rules.iter().filter(|rule| Some(rule.class) == class_named(class));
            theorem = of_class.take(number.max(1) as usize).last().map_or(name, |rule| rule.theorem);
        }
        let (source, variables) = match (self.state.world.theorem(theorem), self.state.world.defined(name)) {
            (Some(formula), _) => (Source::Theorem(theorem), formula.variables()),
            (None, Some(definition)) => (Source::Definition(name), definition.formals.clone()),
            (None, None) if self.state.names.contains_key(&name) || self.state.lacks_rule(name) => {
                self.note(format!("{name} has no formula in scion, so the hint that names it was not used"));
                return Ok(None);
            }
            (None, None) => return illegal(format!("a hint names {name}, which is neither a theorem nor a function")),
        };
        let built_in = self.state.is_built_in(name) || self.state.function(name).is_some_and(|known| known.builtin);
        Ok(Some(Instance { lemma: Lemma::Known(source), variables, built_in }))
    }

    fn substituted(&mut self, inner: Instance, bindings: &Value) -> Outcome<Instance> {
        let extra_ok = keyword(bindings.car()) == Some("EXTRA-BINDINGS-OK");
        let mut substitution = Vec::new();
        for binding in items(if extra_ok { bindings.cdr() } else { bindings }, "the bindings of :instance")? {
            let &[variable, term] = items(binding, "a binding of :instance")?.as_slice() else {
                return illegal(format!("{} is not a variable and a term", brief(binding)));
            };
            let (given, term) = (symbol(variable, "a variable")?, self.translator().theorem(term)?);
            let exact = inner.variables.iter().find(|&&variable| variable == given);
            match exact.or_else(|| inner.variables.iter().find(|variable| variable.name() == given.name())) {
                Some(&variable) => substitution.push((variable, term)),
                None if extra_ok => {}
                None if inner.built_in => {
                    self.note(format!("a built-in lemma has no variable {given}, but {}", list_of(&inner.variables)))
                }
                None => return illegal(format!("an :instance binds {given}, which its lemma does not mention")),
            }
        }
        let images = inner.variables.iter().map(|&variable| Term::var(variable).substitute(&substitution));
        let variables = Term::list(&images.collect::<Vec<_>>()).variables();
        Ok(Instance { lemma: Lemma::Instance(Box::new(inner.lemma), substitution), variables, ..inner })
    }

    fn function_map(&self, pairs: &Value) -> Outcome<FunctionMap> {
        let mut map = Vec::new();
        for pair in items(pairs, "a functional substitution")? {
            let &[name, image] = items(pair, "a pair of :functional-instance")?.as_slice() else {
                return illegal(format!("{} is not a function and its replacement", brief(pair)));
            };
            let name = self.state.resolve(symbol(name, "a function's name")?);
            let Some(function) = self.state.function(name) else { return illegal(format!("{name} is not a function")) };
            let (formals, body) = match acl2_name(image.car()) {
                Some("LAMBDA") => (symbols(image.nth(1), "the formals")?, image.iter().last().unwrap_or(image).clone()),
                _ => {
                    let replacement = self.state.resolve(symbol(image, "a function's replacement")?);
                    (function.formals.clone(), Value::cons(replacement.into(), list_of(&function.formals)))
                }
            };
            let body = self.translator().lambda(&formals, &body)?;
            map.push((name, formals, body));
        }
        Ok(map)
    }
}
