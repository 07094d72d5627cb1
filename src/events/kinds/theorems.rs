//! `defthm`, `thm` and `defaxiom`, and the rules that they make.

use super::names::disable_rules;
use crate::events::engine::{Engine, Proofs};
use crate::events::findings::{Finding, NewTheorem};
use crate::events::forms::{Keywords, arguments, items, symbol};
use crate::events::hints::hints_of;
use crate::events::prove::{Purpose, justify};
use crate::events::refusal::{Outcome, illegal};
use crate::events::rule_classes::{ClassForm, class_forms, class_named, objection};
use crate::events::state::Effect;
use crate::kernel::{Evidence, Order, Provenance, Source};
use crate::prover::{Hints, Lemma};
use crate::rewrite::RuleClass;
use crate::term::Term;
use crate::value::{Symbol, Value};

pub fn thm(engine: &mut Engine, form: &Value) -> Outcome {
    let ([formula], options) = arguments(form, "HINTS INSTRUCTIONS OTF-FLG")?;
    if engine.context.trusting {
        return Ok(());
    }
    let formula = engine.translator().theorem(formula)?;
    let evidence = prove_as_stated(engine, formula, &options)?;
    engine.confirm(sym!("THM"), formula, &evidence)
}

fn prove_as_stated(engine: &mut Engine, formula: Term, options: &Keywords) -> Outcome<Evidence> {
    let hints = hints_of(engine, options.or_nil("HINTS"))?;
    if options.get("INSTRUCTIONS").is_some() && engine.context.proofs == Proofs::Search {
        engine.note(":instructions were not used".into());
    }
    justify(engine, &engine.state.world.clone(), formula, &hints, Purpose::Theorem)
}

pub fn defthm(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name, formula], options) = arguments(form, "RULE-CLASSES HINTS INSTRUCTIONS OTF-FLG")?;
    let (kind, name) = (symbol(form.car(), "an event")?.name(), symbol(name, "a theorem's name")?);
    let formula = engine.translator().theorem(formula)?;
    let classes = class_forms(options.get("RULE-CLASSES"))?;
    if engine.state.defaults.program && !engine.is_own() {
        engine.note(format!("{name} was skipped, as ACL2 skips theorems while the default mode is :program"));
        return Ok(());
    }
    match engine.state.event(name).cloned().filter(|event| matches!(event.effect, Effect::Theorem(..))) {
        Some(event) if engine.state.world.theorem(name) == Some(formula) => engine.repeat(event)?,
        // A book may repeat ACL2's wording of a built-in theorem, which need not be ours.
        Some(event) if engine.state.is_built_in(name) || engine.state.stands_in(name) => {
            let evidence = prove_as_stated(engine, formula, &options)?;
            engine.confirm(name, formula, &evidence)?;
            engine.repeat(event)?;
        }
        _ => {
            engine.claim_logical(name)?;
            let evidence = match kind {
                "DEFAXIOM" if !engine.is_own() => Evidence::Assumed(Provenance::Defaxiom),
                _ => prove_as_stated(engine, formula, &options)?,
            };
            let linted = engine.options.lint && !engine.context.in_book && matches!(evidence, Evidence::Proof(_));
            let before =
                if linted { Some((engine.state.clone(), hints_of(engine, options.or_nil("HINTS"))?)) } else { None };
            engine.checking(|world| world.add_theorem(name, formula, &evidence))?;
            let effect = rules_of(engine, name, formula, &classes)?;
            engine.commit(form, effect)?;
            if let Some((before, hints)) = before {
                let (after, witnessing) = (engine.state.clone(), engine.context.witnessing);
                let theorem = NewTheorem { name, formula, hints, before, after, witnessing };
                engine.findings.push(Finding::Theorem(Box::new(theorem)));
            }
        }
    }
    disable_rules(engine, if kind == "DEFTHMD" { vec![name.into()] } else { Vec::new() })
}

/// Proves the corollaries of a new theorem, and says what rules it makes.
fn rules_of(engine: &mut Engine, name: Symbol, formula: Term, classes: &[ClassForm]) -> Outcome<Effect> {
    let (mut rules, mut order) = (Vec::new(), None);
    for (at, ClassForm { name: class_name, fields }) in classes.iter().enumerate() {
        let Some(class) = class_named(class_name) else {
            if *class_name == "WELL-FOUNDED-RELATION" {
                let why = || illegal(format!("{name} does not have the shape of a :well-founded-relation rule"));
                order = Some(Order::embedded_by(name, formula).map_or_else(why, Ok)?);
            } else {
                engine.note(format!("a :{} rule has no effect in scion", class_name.to_lowercase()));
            }
            continue;
        };
        let mut rule = RuleClass::new(class, name, formula);
        if let Some(corollary) = fields.get("COROLLARY") {
            rule.formula = engine.translator().theorem(corollary)?;
            if rule.formula != formula {
                rule.theorem = engine.state.packages().beside(name, &format!("{} corollary {}", name.name(), at + 1));
                prove_corollary(engine, name, &rule, fields.or_nil("HINTS"))?;
            }
        }
        let mut triggers = items(fields.or_nil("TRIGGER-TERMS"), ":trigger-terms")?;
        triggers.extend(fields.get("TYPED-TERM").or(fields.get("PATTERN")));
        let translate = |form| engine.translator().theorem(form);
        rule.triggers = triggers.into_iter().map(translate).collect::<Result<_, _>>()?;
        rule.scheme = fields.get("SCHEME").map(translate).transpose()?;
        if let Some(why) = (!engine.is_trusted()).then(|| objection(&rule)).flatten() {
            return illegal(format!("{name} cannot be a :{class_name} rule: {why}"));
        }
        rules.push(rule);
    }
    Ok(Effect::Theorem(name, rules, order))
}

fn prove_corollary(engine: &mut Engine, name: Symbol, rule: &RuleClass, hints: &Value) -> Outcome {
    let mut hints: Hints = hints_of(engine, hints)?;
    hints.uses.push(Lemma::Known(Source::Theorem(name)));
    let describe = || format!("a :corollary of {name} is not shown to follow from it");
    let evidence = justify(engine, &engine.state.world.clone(), rule.formula, &hints, Purpose::Obligation(&describe))?;
    engine.checking(|world| world.add_theorem(rule.theorem, rule.formula, &evidence))
}
