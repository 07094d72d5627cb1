//! How formulas become rules.

use super::*;
use crate::Library;
use crate::session::testing::Fixture;

/// Each rule of a formula as its trigger and the name of its effect, or why there are none.
fn read(class: Class, formula: &str) -> Result<Vec<String>, String> {
    let fixture = Fixture::new(Library::Axioms, "(defstub f (x) t) (defstub g (x y) t)");
    let name = Symbol::acl2("RULE");
    let origin = Origin::Known(Source::Theorem(name));
    let rules = rules_of(fixture.rules(), Rune { class, name }, &origin, fixture.term(formula), &[])?;
    let effect = |rule: &Rule| match rule.effect {
        Effect::Replace(_) if rule.swap.is_some() => "permutes",
        Effect::Replace(_) => "replaces",
        Effect::ReplaceTest(_) => "replaces test",
        Effect::Open(_) => "opens",
        Effect::Assert => "asserts",
        Effect::Eliminate => "eliminates",
    };
    Ok(rules.iter().map(|rule| format!("{} {} after {}", effect(rule), rule.trigger, rule.hypotheses.len())).collect())
}

#[test]
fn each_conjunct_of_a_conclusion_is_a_rule_under_its_own_hypotheses() {
    let rules = read(Class::Rewrite, "(implies (consp x) (and (equal (f x) x) (implies y (iff (g x y) y))))");
    assert_eq!(rules.unwrap(), ["replaces (F X) after 1", "replaces test (G X Y) after 2"]);
}

#[test]
fn a_type_is_given_to_the_term_itself() {
    assert_eq!(read(Class::Rewrite, "(natp (f x))").unwrap(), ["asserts (F X) after 0"]);
    assert_eq!(read(Class::Linear, "(<= (f x) (g x y))").unwrap(), ["asserts (G X Y) after 0"]);
}

#[test]
fn ring_identities_give_no_rule_and_other_permutations_are_ordered() {
    assert!(read(Class::Rewrite, "(equal (+ a b c) (+ b a c))").unwrap().is_empty());
    assert_eq!(read(Class::Rewrite, "(equal (g x y) (g y x))").unwrap(), ["permutes (G X Y) after 0"]);
}

#[test]
fn a_definition_rule_opens_only_if_it_recurs() {
    assert_eq!(read(Class::Definition, "(equal (f x) (if (consp x) (f (cdr x)) x))").unwrap(), ["opens (F X) after 0"]);
    assert_eq!(read(Class::Definition, "(equal (f x) (g x x))").unwrap(), ["replaces (F X) after 0"]);
}

#[test]
fn a_rule_may_not_rewrite_a_term_to_itself() {
    assert_eq!(read(Class::Rewrite, "(equal (f x) (f x))").unwrap_err(), "it would rewrite (F X) to itself");
}
