//! `defthm`, `thm` and `defaxiom`, and the rules that they make.

use super::engine::{Engine, Proofs};
use super::forms::{Keywords, arguments, items, symbol};
use super::prove::Purpose;
use super::refusal::{Outcome, illegal};
use super::rule_classes::{ClassForm, class_forms, class_named, objection};
use super::state::Effect;
use crate::kernel::{Evidence, Order, Provenance, Source};
use crate::prover::{Hints, Lemma};
use crate::rewrite::RuleClass;
use crate::term::Term;
use crate::value::{Symbol, Value};

impl Engine {
    pub fn thm(&mut self, form: &Value) -> Outcome {
        let ([formula], options) = arguments(form, "HINTS INSTRUCTIONS OTF-FLG")?;
        let formula = self.translator().theorem(formula)?;
        let evidence = self.prove_as_stated(formula, &options)?;
        self.confirm(sym!("THM"), formula, &evidence)
    }

    fn prove_as_stated(&mut self, formula: Term, options: &Keywords) -> Outcome<Evidence> {
        let hints = self.hints(options.or_nil("HINTS"))?;
        if options.get("INSTRUCTIONS").is_some() && self.context.proofs == Proofs::Search {
            self.note(":instructions were not used".into());
        }
        self.justify(&self.state.world.clone(), formula, &hints, Purpose::Theorem)
    }

    pub fn defthm(&mut self, form: &Value) -> Outcome {
        let ([name, formula], options) = arguments(form, "RULE-CLASSES HINTS INSTRUCTIONS OTF-FLG")?;
        let (kind, name) = (symbol(form.car(), "an event")?.name(), symbol(name, "a theorem's name")?);
        let formula = self.translator().theorem(formula)?;
        let classes = class_forms(options.get("RULE-CLASSES"))?;
        if self.state.defaults.program && !self.is_trusted() {
            self.note(format!("{name} was skipped, as ACL2 skips theorems while the default mode is :program"));
            return Ok(());
        }
        match self.state.event(name).cloned().filter(|event| matches!(event.effect, Effect::Theorem(..))) {
            Some(event) if self.state.world.theorem(name) == Some(formula) => self.repeat(event)?,
            // A book may repeat ACL2's wording of a built-in theorem, which need not be ours.
            Some(event) if self.state.is_built_in(name) => {
                let evidence = self.prove_as_stated(formula, &options)?;
                self.confirm(name, formula, &evidence)?;
                self.repeat(event)?;
            }
            _ => {
                self.claim_logical(name)?;
                let evidence = match kind {
                    "DEFAXIOM" if !self.is_trusted() => Evidence::Assumed(Provenance::Defaxiom),
                    _ => self.prove_as_stated(formula, &options)?,
                };
                let linted = self.options.lint && !self.context.in_book && matches!(evidence, Evidence::Proof(_));
                let before =
                    if linted { Some((self.state.clone(), self.hints(options.or_nil("HINTS"))?)) } else { None };
                self.checking(|world| world.add_theorem(name, formula, &evidence))?;
                let effect = self.rules_of(name, formula, &classes)?;
                self.commit(form, effect)?;
                if let Some((before, hints)) = before {
                    self.lint(&before, name, formula, &hints);
                }
            }
        }
        self.disable(if kind == "DEFTHMD" { vec![name.into()] } else { Vec::new() })
    }

    /// Proves the corollaries of a new theorem, and says what rules it makes.
    fn rules_of(&mut self, name: Symbol, formula: Term, classes: &[ClassForm]) -> Outcome<Effect> {
        let (mut rules, mut order) = (Vec::new(), None);
        for (at, ClassForm { name: class_name, fields }) in classes.iter().enumerate() {
            let Some(class) = class_named(class_name) else {
                if *class_name == "WELL-FOUNDED-RELATION" {
                    let why = || illegal(format!("{name} does not have the shape of a :well-founded-relation rule"));
                    order = Some(Order::embedded_by(name, formula).map_or_else(why, Ok)?);
                } else {
                    self.note(format!("a :{} rule has no effect in scion", class_name.to_lowercase()));
                }
                continue;
            };
            let mut rule = RuleClass::new(class, name, formula);
            if let Some(corollary) = fields.get("COROLLARY") {
                rule.formula = self.translator().theorem(corollary)?;
                if rule.formula != formula {
                    rule.theorem = self.state.packages().beside(name, &format!("{} corollary {}", name.name(), at + 1));
                    self.prove_corollary(name, &rule, fields.or_nil("HINTS"))?;
                }
            }
            let mut triggers = items(fields.or_nil("TRIGGER-TERMS"), ":trigger-terms")?;
            triggers.extend(fields.get("TYPED-TERM").or(fields.get("PATTERN")));
            let translate = |form| self.translator().theorem(form);
            rule.triggers = triggers.into_iter().map(translate).collect::<Result<_, _>>()?;
            rule.scheme = fields.get("SCHEME").map(translate).transpose()?;
            if let Some(why) = (!self.is_trusted()).then(|| objection(&rule)).flatten() {
                return illegal(format!("{name} cannot be a :{class_name} rule: {why}"));
            }
            rules.push(rule);
        }
        Ok(Effect::Theorem(name, rules, order))
    }

    fn prove_corollary(&mut self, name: Symbol, rule: &RuleClass, hints: &Value) -> Outcome {
        let mut hints: Hints = self.hints(hints)?;
        hints.uses.push(Lemma::Known(Source::Theorem(name)));
        let describe = || format!("a :corollary of {name} is not shown to follow from it");
        let evidence = self.justify(&self.state.world.clone(), rule.formula, &hints, Purpose::Obligation(&describe))?;
        self.checking(|world| world.add_theorem(rule.theorem, rule.formula, &evidence))
    }
}
