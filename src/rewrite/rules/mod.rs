//! The rules that theorems and definitions give, indexed for matching.

mod directed;
mod enabled;
mod opener;
mod parse;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::rune::{Class, Rune, Theory};
use crate::eval::Function;
use crate::kernel::summary::summary;
use crate::kernel::types::Type;
use crate::kernel::{Induction, Premise, Source, World};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

pub use directed::{Directed, is_smaller};
pub use enabled::{Candidates, Heads, Profile, Rules, is_local_function, local_rune};
pub use opener::{Opener, Recursion};
pub use parse::{is_concrete_loop, is_interpreted, rules_of};

/// One rule class of a theorem.
#[derive(Clone)]
pub struct RuleClass {
    /// What kind of rule to make.
    pub class: Class,
    /// The kernel's theorem that has just this formula.
    pub theorem: Symbol,
    /// The raw formula: the theorem or its corollary.
    pub formula: Term,
    /// `:trigger-terms`, `:typed-term` or `:pattern`.
    pub triggers: Vec<Term>,
    /// The `:scheme` of an induction rule.
    pub scheme: Option<Term>,
}

impl RuleClass {
    /// A rule class with no options.
    pub fn new(class: Class, theorem: Symbol, formula: Term) -> RuleClass {
        RuleClass { class, theorem, formula, triggers: Vec::new(), scheme: None }
    }
}

/// Why a rule's formula holds.
#[derive(Clone)]
pub enum Origin {
    /// It is a formula of the world.
    Known(Source),
    /// This step of the current proof shows it.
    Proved(Premise),
    /// It is an induction hypothesis: the recursive call, its own variables, and the instance.
    Assumed(Induction, u32, Substitution, Substitution),
}

/// How a hypothesis is relieved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relief {
    /// By showing it.
    Shown,
    /// By showing it, or else by putting it off to a forcing round.
    Forced,
    /// By evaluating it on the matched terms themselves.
    Syntactic,
}

/// What a rule does once its hypotheses are shown.
#[derive(Clone)]
pub enum Effect {
    /// Joins the matched term to this one, which takes its place.
    Replace(Term),
    /// Gives the matched term the truth value of this one, which takes its place in tests.
    ReplaceTest(Term),
    /// Replaces a recursive call, when that is likely to help.
    Open(Rc<Opener>),
    /// Adds the conclusion as a fact.
    Assert,
    /// Adds the conclusion as a fact, but only to a goal that is stuck.
    Eliminate,
}

/// A rule. Its terms are logical.
#[derive(Clone)]
pub struct Rule {
    /// Its name.
    pub rune: Rune,
    /// Why it holds.
    pub origin: Origin,
    /// What must be shown, in order.
    pub hypotheses: Rc<[(Term, Relief)]>,
    /// What then follows.
    pub conclusion: Term,
    /// The pattern that sets it off.
    pub trigger: Term,
    /// What it does.
    pub effect: Effect,
    /// For a rule that only permutes variables, the first two that it swaps.
    pub swap: Option<(Term, Term)>,
    /// Later rules have greater numbers, and are tried first.
    pub serial: u32,
    /// Its form for the normaliser, once that has been asked for.
    pub compiled: OnceCell<Option<Rc<Directed>>>,
}

/// A function, with the position and function of a call among its arguments if the pattern has one.
pub type Key = (Symbol, Option<(usize, Symbol)>);

/// A term that suggests the induction of another.
#[derive(Clone)]
pub struct Suggestion {
    /// The rule's name.
    pub rune: Rune,
    /// The term to look for.
    pub pattern: Term,
    /// The call whose induction to use.
    pub scheme: Term,
}

type Map<K, V> = im::GenericHashMap<K, V, FxBuildHasher, im::shared_ptr::RcK>;

/// The functions among which predicates are looked for, and the most that are offered.
const LATEST: usize = 24;
const MOST_PREDICATES: usize = 3;

/// A persistent list, newest first.
struct Link(Rc<Rule>, Option<Rc<Link>>);

/// The rules of a world.
#[derive(Clone)]
pub struct RuleBook {
    /// The current theory.
    pub theory: Theory,
    /// A function that has any rule has an entry for itself alone.
    index: Map<Key, Option<Rc<Link>>>,
    /// A bit for each class of rune that a name has.
    names: Map<Symbol, u16>,
    suggestions: Rc<Vec<Suggestion>>,
    /// The loops that rules are about.
    loops: Rc<Vec<(Rune, Term)>>,
    /// The user's latest functions of one argument, newest first.
    unary: Rc<Vec<Symbol>>,
    /// What constrained functions were shown to be able to be.
    witnesses: im::Vector<Rc<Function>>,
    count: u32,
}

impl Default for RuleBook {
    fn default() -> RuleBook {
        let (index, names) = (Map::default(), Map::default());
        RuleBook {
            theory: Theory::everything(),
            index,
            names,
            suggestions: Rc::default(),
            loops: Rc::default(),
            unary: Rc::default(),
            witnesses: im::Vector::new(),
            count: 0,
        }
    }
}

/// A literal as its atom and the truth value that it claims.
pub fn signed(mut literal: Term) -> (Term, bool) {
    let mut truth = true;
    while literal.head() == Some(sym::NOT) {
        (literal, truth) = (literal.args()[0], !truth);
    }
    (literal, truth)
}

impl Rule {
    /// A rule with no hypothesis, which is not filed.
    pub fn new(rune: Rune, origin: Origin, conclusion: Term, trigger: Term, effect: Effect) -> Rule {
        let (hypotheses, compiled) = Default::default();
        Rule { rune, origin, hypotheses, conclusion, trigger, effect, swap: None, serial: 0, compiled }
    }

    /// Whether all that it does is to give the truth value of its trigger.
    pub fn decides_trigger(&self) -> bool {
        matches!(self.effect, Effect::Assert) && signed(self.conclusion).0 == self.trigger
    }

    fn key(&self) -> Option<Key> {
        let inner = self.trigger.args().iter().enumerate().find_map(|(position, arg)| Some((position, arg.head()?)));
        Some((self.trigger.head()?, inner))
    }
}

impl RuleBook {
    fn name(&mut self, name: Symbol, classes: &[Class]) {
        *self.names.entry(name).or_default() |= classes.iter().fold(0, |bits, &class| bits | 1 << class as u16);
        classes.iter().for_each(|&class| self.theory.set(Rune { class, name }, true));
    }

    /// Makes the runes of a function that has entered the world.
    pub fn add_function(&mut self, world: &World, function: Symbol) {
        let classes = [Class::Definition, Class::ExecutableCounterpart, Class::TypePrescription, Class::Induction];
        // Finding out whether each built-in recurs would slow start-up.
        self.name(function, &classes[..if world.definition(function).is_some() { 4 } else { 3 }]);
        if world.definitions().get(function).is_some_and(|defined| !defined.builtin && defined.formals.len() == 1) {
            self.unary = Rc::new([function].into_iter().chain(self.unary.iter().copied()).take(LATEST).collect());
        }
    }

    /// Keeps the witnesses of an `encapsulate`.
    pub fn add_witnesses(&mut self, functions: &[Function]) {
        self.witnesses.extend(functions.iter().cloned().map(Rc::new));
    }

    /// The witnesses of the constrained functions. What is false of them cannot be proved.
    pub fn witnesses(&self) -> impl Iterator<Item = &Rc<Function>> {
        self.witnesses.iter()
    }

    /// The user's latest predicates, which may say what a lemma needs of a value.
    pub fn predicates(&self, world: &World) -> Vec<Symbol> {
        let is_boolean = |&function: &Symbol| summary(world, function).of_call(&[Type::ANY]).within(Type::BOOLEAN);
        self.unary.iter().copied().filter(is_boolean).take(MOST_PREDICATES).collect()
    }

    /// Makes the rules of one class of a theorem, or says why it cannot give such rules.
    pub fn add_rule(&mut self, _: &World, name: Symbol, class: &RuleClass) -> Result<(), String> {
        let rune = Rune { class: class.class, name };
        if class.class == Class::Induction {
            let parts = class.triggers.first().zip(class.scheme);
            let (pattern, scheme) = parts.ok_or("an :induction rule needs a :pattern and a :scheme")?;
            let suggestion = Suggestion { rune, pattern: pattern.logical(), scheme: scheme.logical() };
            Rc::make_mut(&mut self.suggestions).push(suggestion);
        } else {
            let origin = Origin::Known(Source::Theorem(class.theorem));
            let rules = rules_of(self, rune, &origin, class.formula, &class.triggers)?;
            for rule in rules {
                self.note_loops(rune, rule.trigger);
                self.insert(rule);
            }
        }
        self.name(name, &[class.class]);
        Ok(())
    }

    fn note_loops(&mut self, rune: Rune, pattern: Term) {
        if is_concrete_loop(pattern) {
            Rc::make_mut(&mut self.loops).push((rune, pattern));
        } else {
            pattern.args().iter().filter(|arg| arg.size() < 200).for_each(|&arg| self.note_loops(rune, arg));
        }
    }

    /// The loops that rules are about, oldest first.
    pub fn loops(&self) -> &[(Rune, Term)] {
        &self.loops
    }

    /// Files a rule under its trigger.
    pub(super) fn insert(&mut self, mut rule: Rule) {
        let Some(key) = rule.key() else { return };
        self.count += 1;
        rule.serial = self.count;
        if key.1.is_some() && !self.has_rules(key.0) {
            self.index.insert((key.0, None), None);
        }
        let older = self.index.get(&key).cloned().flatten();
        self.index.insert(key, Some(Rc::new(Link(Rc::new(rule), older))));
    }

    fn has_rules(&self, function: Symbol) -> bool {
        self.index.contains_key(&(function, None))
    }

    /// The rules filed under a key, newest first.
    pub(super) fn filed(&self, key: Key) -> impl Iterator<Item = &Rc<Rule>> {
        std::iter::successors(self.index.get(&key).and_then(Option::as_ref), |link| link.1.as_ref()).map(|link| &link.0)
    }

    /// The induction rules, oldest first.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    fn is_equivalence(&self, function: Symbol) -> bool {
        self.filed((function, None)).any(|rule| rule.rune.class == Class::Equivalence)
    }

    /// The runes of a name.
    pub fn runes(&self, name: Symbol) -> Vec<Rune> {
        let bits = self.names.get(&name).copied().unwrap_or(0);
        let classes = Class::ALL.iter().map(|entry| entry.0).filter(|&class| bits >> class as u16 & 1 == 1);
        classes.map(|class| Rune { class, name }).collect()
    }

    /// Every rune.
    pub fn all_runes(&self) -> Vec<Rune> {
        self.names.keys().flat_map(|&name| self.runes(name)).collect()
    }

    /// The left sides and triggers of a theorem's rules.
    pub fn patterns(&self, name: Symbol) -> Vec<Term> {
        let mut rules: Vec<_> = self.index.keys().flat_map(|&key| self.filed(key)).collect();
        rules.retain(|rule| rule.rune.name == name);
        rules.sort_by_key(|rule| rule.serial);
        rules.iter().map(|rule| rule.trigger).collect()
    }
}
