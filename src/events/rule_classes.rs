//! The syntax of `:rule-classes`, and the formulas that ACL2 refuses as rules of each class.

use super::forms::{Keywords, brief, items, keyword, show, unknown_word};
use super::refusal::{Outcome, illegal, illegal_at, unsupported};
use crate::kernel::types::recognized;
use crate::rewrite::{Class, RuleClass};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

const COMMON_CLASSES: &str = "COMPOUND-RECOGNIZER CONGRUENCE DEFINITION ELIM EQUIVALENCE FORWARD-CHAINING GENERALIZE \
    INDUCTION LINEAR REFINEMENT REWRITE TYPE-PRESCRIPTION";

/// One entry of `:rule-classes`.
pub struct ClassForm<'a> {
    pub name: &'static str,
    pub fields: Keywords<'a>,
}

/// The entries of a theorem's `:rule-classes`, if it gives any.
pub fn class_forms(classes: Option<&Value>) -> Outcome<Vec<ClassForm<'_>>> {
    let entries = match classes {
        None => return Ok(vec![ClassForm { name: "REWRITE", fields: Keywords(Vec::new()) }]),
        Some(lone) if keyword(lone).is_some() => vec![lone],
        Some(list) => items(list, ":rule-classes")?,
    };
    let mut found = Vec::new();
    for entry in entries {
        let name = keyword(entry).or(keyword(entry.car())).unwrap_or_default();
        match name {
            "META" | "CLAUSE-PROCESSOR" => return unsupported(format!(":{} rules", name.to_lowercase())),
            "WELL-FOUNDED-RELATION" | "TAU-SYSTEM" | "BUILT-IN-CLAUSE" | "TYPE-SET-INVERTER" => {}
            "REWRITE-QUOTED-CONSTANT" => {}
            _ if class_named(name).is_some() => {}
            _ if !name.is_empty() => {
                return unknown_word(name, COMMON_CLASSES, format!("{} is not a rule class", brief(entry)));
            }
            _ => return illegal_at(entry, format!("{} is not a rule class", brief(entry))),
        }
        let fields = Keywords::any(entry.cdr())?;
        if let Some((field, _)) = fields.0.iter().find(|field| !has_field(name, field.0)) {
            return illegal(format!("a :{name} rule has no field :{field}"));
        }
        found.push(ClassForm { name, fields });
    }
    Ok(found)
}

/// The class of a rule or rune with this keyword.
pub fn class_named(name: &str) -> Option<Class> {
    Class::ALL.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
}

fn has_field(class: &str, field: &str) -> bool {
    let rewrites = matches!(class, "REWRITE" | "REWRITE-QUOTED-CONSTANT");
    match field {
        "COROLLARY" | "HINTS" | "INSTRUCTIONS" | "OTF-FLG" => true,
        "LOOP-STOPPER" => rewrites,
        "BACKCHAIN-LIMIT-LST" => rewrites || matches!(class, "LINEAR" | "TYPE-PRESCRIPTION"),
        "MATCH-FREE" => rewrites || matches!(class, "LINEAR" | "FORWARD-CHAINING"),
        "TRIGGER-TERMS" => matches!(class, "LINEAR" | "FORWARD-CHAINING"),
        "TYPED-TERM" => class == "TYPE-PRESCRIPTION",
        "CLIQUE" | "CONTROLLER-ALIST" | "INSTALL-BODY" => class == "DEFINITION",
        "PATTERN" | "CONDITION" | "SCHEME" => class == "INDUCTION",
        "TYPE-SET" => class == "TYPE-SET-INVERTER",
        _ => false,
    }
}

/// What a formula concludes, under its implications and conjunctions.
fn conclusions(formula: Term) -> Vec<Term> {
    match formula.kind() {
        Kind::Let(formals, body, args) => conclusions(body.instantiate(formals, args)),
        Kind::App(sym::IMPLIES, &[_, consequent]) => conclusions(consequent),
        Kind::App(sym::IF, &[first, rest, otherwise]) if otherwise.is_nil() && !rest.is_true() => {
            [conclusions(first), conclusions(rest)].concat()
        }
        _ => vec![formula],
    }
}

/// The term that a conclusion rewrites.
fn left_side(conclusion: Term) -> Term {
    match (conclusion.head().map_or("", |function| function.name()), conclusion.args()) {
        ("EQUAL" | "IFF" | "=" | "EQ" | "EQL", &[left, _]) | ("NOT", &[left]) => left.expand_lets(),
        _ => conclusion,
    }
}

/// Why the rule is plainly not one of its class. Such a rule would seldom or never be used.
pub fn objection(rule: &RuleClass) -> Option<String> {
    let conclusions = conclusions(rule.formula);
    let is_bare = |term: &Term| matches!(term.kind(), Kind::Var(_) | Kind::Const(_));
    let untriggered = rule.triggers.is_empty();
    let why = match (rule.class, &conclusions[..]) {
        (Class::Rewrite, _) => {
            let left = conclusions.iter().map(|&conclusion| left_side(conclusion)).find(is_bare)?;
            return Some(format!("it would rewrite {}, which is no call; try :rule-classes nil", show(left)));
        }
        (Class::Linear, &[bound]) if untriggered && bound.functions().iter().all(is_linear) => {
            "its conclusion has no call to bound"
        }
        (Class::TypePrescription, &[claim])
            if untriggered
                && claim.head().is_some_and(|function| recognized(function).is_some())
                && claim.args().iter().all(is_bare) =>
        {
            "its conclusion has no call to give a type to"
        }
        (Class::ForwardChaining, _) if untriggered && !rule.formula.functions().contains(&sym::IMPLIES) => {
            "it has no hypothesis and no :trigger-terms"
        }
        (Class::Equivalence, [] | [_] | [_, _]) => {
            "it must say that a relation is Boolean, reflexive, symmetric and transitive, as defequiv does"
        }
        (Class::Congruence | Class::Refinement, _) if !rule.formula.functions().contains(&sym::IMPLIES) => {
            "it must have an equivalence as its hypothesis"
        }
        _ => return None,
    };
    Some(why.into())
}

fn is_linear(function: &Symbol) -> bool {
    matches!(*function, sym::LESS | sym::NOT | sym::PLUS | sym::NEGATE)
}
