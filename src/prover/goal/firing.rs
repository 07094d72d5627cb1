//! Relieves the hypotheses of a rule that has matched, and fires it.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::time::Instant;

use egg::Id;
use rustc_hash::FxHasher;

use super::Venture;
use super::bindings::Bindings;
use super::matching::Reach;
use super::reason::Firing;
use super::simplify::{DEEPEST, Need};
use super::{Goal, Reason, Role};
use crate::eval::{self, Limits};
use crate::kernel::types::{Type, recognized};
use crate::prover::report::Sighting;
use crate::prover::rules::{Effect, Origin, Relief, Rule, is_interpreted};
use crate::prover::rune::Class;
use crate::term::{Kind, Term};
use crate::value::sym;

/// A match whose hypotheses are not all shown yet.
#[derive(Clone)]
pub struct Partial {
    pub(super) rule: Rc<Rule>,
    /// The node that set the rule off.
    pub(super) node: Id,
    pub(super) bindings: Bindings,
    /// The first hypothesis that is not shown.
    pub(super) next: usize,
    /// The node of that hypothesis; none if it has variables to bind.
    pub(super) awaited: Option<Id>,
    /// Whether the result may take the node's place.
    pub(super) retires: bool,
    /// Whether a known fact has bound some of its variables.
    pub(super) joined: bool,
    /// How sure it is to help.
    pub(super) venture: Venture,
}

impl Partial {
    /// A match before any hypothesis has been looked at.
    pub(super) fn new(rule: &Rc<Rule>, node: Id, bindings: Bindings) -> Partial {
        Partial {
            rule: rule.clone(),
            node,
            bindings,
            next: 0,
            awaited: None,
            retires: true,
            joined: false,
            venture: Venture::Safe,
        }
    }
}

/// A literal as its atom and the truth value that it claims.
fn signed(literal: Term) -> (Term, bool) {
    match literal.kind() {
        Kind::App(sym::NOT, &[inner]) => (signed(inner).0, !signed(inner).1),
        _ => (literal, true),
    }
}

/// How often one rule may join facts on the way to a goal, and more for a large goal.
const MOST_JOINS: usize = 300;

/// The deepest level at which a forward-chaining rule may bring new terms.
const FORWARD_REACH: u8 = 1;

/// Whether a fact has, as an argument of an uninterpreted function, a call that the match did not.
fn brings_terms(fact: Term, bindings: &Bindings) -> bool {
    let is_new = |arg: &Term| {
        arg.head().is_some_and(|f| !matches!(f, sym::CAR | sym::CDR | sym::CONS)) && bindings.get(*arg).is_none()
    };
    match fact.head() {
        Some(function) if is_interpreted(function) => fact.args().iter().any(|&part| brings_terms(part, bindings)),
        _ => fact.args().iter().any(is_new),
    }
}

impl Rule {
    /// Whether its conclusion gives the truth value of its trigger.
    pub(super) fn decides_trigger(&self) -> bool {
        signed(self.conclusion).0 == self.trigger
    }
}

impl Goal {
    /// Matches a rule at a node and takes up each new match.
    pub(super) fn try_rule(&mut self, node: Id, rule: &Rc<Rule>, reach: Reach, venture: Venture) {
        if self.is_settled(node, rule) {
            return;
        }
        let start = self.context.options.statistics.then(|| (Instant::now(), self.context.records.borrow().in_rules));
        self.context.spend(1);
        for bindings in self.matches(rule.trigger, node, Bindings::default(), reach) {
            let retires = reach == Reach::Live;
            if retires && (self.is_finished(node) || !self.improves_order(rule, &bindings)) {
                continue;
            }
            self.take_up(Partial { retires, venture, ..Partial::new(rule, node, bindings) });
        }
        if let Some((start, before)) = start {
            // The rules that ran on its hypotheses and its result have their own times.
            let total = before + start.elapsed();
            let counted = std::mem::replace(&mut self.context.records.borrow_mut().in_rules, total);
            self.context.count(rule.rune, |counts| counts.time += total.saturating_sub(counted));
        }
    }

    /// Whether a rule could only say of a node what is known.
    fn is_settled(&self, node: Id, rule: &Rule) -> bool {
        let only_decides = matches!(rule.effect, Effect::Assert) && rule.decides_trigger();
        only_decides && self.truth(node) == Some(signed(rule.conclusion).1)
    }

    /// A rule that permutes variables is used only to move smaller terms to the left.
    fn improves_order(&self, rule: &Rule, bindings: &Bindings) -> bool {
        let rank = |variable: Term| {
            let node = bindings.get(variable)?;
            Some((self.value(node).is_none(), self.info(self.current(node)).size, self.representative(node)))
        };
        rule.swap.is_none_or(|(left, right)| rank(right) < rank(left))
    }

    /// Works on a match, unless the same one has been seen.
    pub(super) fn take_up(&mut self, partial: Partial) {
        let mut hasher = FxHasher::default();
        (partial.rule.conclusion, partial.rule.trigger, partial.rule.serial, partial.next).hash(&mut hasher);
        for (variable, node) in partial.bindings.variables() {
            (variable, self.representative(node)).hash(&mut hasher);
        }
        if partial.retires {
            // Another node of the class may have the same match, and must be retired too.
            let fresh = self.tried.insert(hasher.finish());
            partial.node.hash(&mut hasher);
            if !self.tried.insert(hasher.finish()) || !fresh && matches!(partial.rule.effect, Effect::Assert) {
                return;
            }
        } else if !self.tried.insert(hasher.finish()) {
            return;
        }
        if partial.joined {
            *self.joins.entry(partial.rule.rune).or_default() += 1;
        }
        self.context.count(partial.rule.rune, |counts| counts.matches += u64::from(partial.next == 0));
        self.advance(partial);
    }

    fn advance(&mut self, partial: Partial) {
        let matched = partial.bindings.calls().map(|node| self.info(node).descent.guesses).max().unwrap_or(0);
        let own = self.info(partial.node).descent.guesses;
        let values = partial.bindings.variables().map(|entry| self.current(entry.1));
        let conses = values
            .filter(|&value| matches!(partial.rule.effect, Effect::Open(_)) && self.function(value) == Some(sym::CONS));
        let unfolded = conses.map(|cons| self.info(cons).descent.unfoldings).max().unwrap_or(0);
        self.descending(partial.node, partial.venture, |goal| {
            // What rests on a guess anywhere in the match is a guess too, and likewise for an unfolding.
            goal.descent.guesses = goal.descent.guesses.saturating_add(matched.saturating_sub(own));
            goal.descent.unfoldings = goal.descent.unfoldings.max(goal.descent.guesses).max(unfolded);
            goal.descent.inductive |= matches!(partial.rule.origin, Origin::Assumed(..));
            if let Some(partial) = goal.relieve(partial) {
                goal.fire(partial);
            }
        });
    }

    /// Shows the hypotheses in turn. One that is not decided leaves the match waiting.
    fn relieve(&mut self, mut partial: Partial) -> Option<Partial> {
        let rule = partial.rule.clone();
        while let Some(&(hypothesis, relief)) = rule.hypotheses.get(partial.next) {
            if relief == Relief::Syntactic {
                self.passes_syntactic_test(hypothesis, &partial.bindings).then_some(())?;
            } else if !partial.bindings.cover(hypothesis) {
                self.bind_free_variables(&partial);
                self.partials.push(Rc::new(Partial { awaited: None, ..partial }));
                return None;
            } else {
                let node = self.ask(hypothesis, &mut partial);
                let truth = self.truth(node);
                if truth != Some(true) {
                    self.sight(&rule, |goal| Sighting::Unrelieved(goal.shown(partial.node), goal.shown(node)));
                    self.partials.extend(truth.is_none().then(|| Rc::new(Partial { awaited: Some(node), ..partial })));
                    return None;
                }
            }
            partial.next += 1;
        }
        (!self.halted()).then_some(partial)
    }

    fn sight(&self, rule: &Rule, sighting: impl FnOnce(&Goal) -> Sighting) {
        if self.context.options.watch == Some(rule.rune.name) {
            let (sighting, sightings) = (sighting(self), &mut self.context.records.borrow_mut().sightings);
            if sightings.len() < 20 && !sightings.contains(&sighting) {
                sightings.push(sighting);
            }
        }
    }

    /// Adds a hypothesis and tries to decide it.
    fn ask(&mut self, hypothesis: Term, partial: &mut Partial) -> Id {
        let before = self.size();
        let node = self.build(hypothesis, &mut partial.bindings);
        let (atom, _) = signed(hypothesis);
        if let Some(function) =
            atom.head().filter(|_| atom.args().is_empty()).and_then(|f| self.context.warranted_by(f))
        {
            self.warrant(function, partial.rule.rune);
        } else if self.truth(node).is_none() {
            // A hypothesis with new terms in it may lead on for ever, so it costs more.
            let grows = self.size() - before > 1 + hypothesis.size() - atom.size();
            let passive = !matches!(partial.rule.rune.class, Class::Rewrite | Class::Definition | Class::Linear);
            let cost = if passive { 3 } else { 1 + u8::from(grows) };
            let level = self.info(partial.node).level.saturating_add(cost);
            if level <= self.context.deepest() && partial.rule.rune.class != Class::ForwardChaining
                || level <= 3.min(self.context.deepest())
            {
                self.simplify(node, level, Need::Truth);
            }
        }
        node
    }

    fn passes_syntactic_test(&self, test: Term, bindings: &Bindings) -> bool {
        let value = |name| Some((name, self.shown(bindings.get(Term::var(name))?).to_value()));
        let Some(values) = test.variables().into_iter().map(value).collect::<Option<Vec<_>>>() else { return false };
        let result = eval::evaluate(self.context.world.definitions(), test, &values, &Limits::steps(100_000));
        result.is_ok_and(|result| !result.value.is_nil())
    }

    /// Takes up each way of binding the next hypothesis's variables so that it is a known fact.
    fn bind_free_variables(&mut self, partial: &Partial) {
        // A rule that joins facts, as transitivity does, can feed on its results without end.
        if self.joins.get(&partial.rule.rune).is_some_and(|&joins| joins > MOST_JOINS + 2 * self.given) {
            return;
        }
        let (atom, truth) = signed(partial.rule.hypotheses[partial.next].0);
        let mut bindings = partial.bindings.clone();
        let mut found = Vec::new();
        let sides = if truth && atom.head() == Some(sym::EQUAL) { atom.args() } else { &[] };
        if let Some(known) = sides.iter().position(|&side| bindings.cover(side) && !side.is_ground()) {
            let node = self.build(sides[known], &mut bindings);
            self.simplify(node, self.info(partial.node).level.saturating_add(2).min(DEEPEST), Need::Value);
            found = self.matches_in_class(sides[1 - known], node, bindings.clone());
        } else if let (Some(accepted), &[variable]) = (atom.head().and_then(recognized).filter(|_| truth), atom.args())
            && variable.as_var().is_some()
        {
            // A type may be known without having been asked in this very spelling.
            let is_typed = |&node: &Id| {
                self.info(node).level == 0 && self.function(node).is_none() && self.type_of(node).within(accepted)
            };
            for node in self.nodes().filter(is_typed).filter(|&node| self.literal_value(node).is_none()).take(8) {
                found.push(bindings.clone());
                found.last_mut().into_iter().for_each(|bindings| bindings.insert(variable, node));
            }
        }
        if let Some(function) = atom.head().filter(|_| sides.is_empty() || found.is_empty()) {
            for fact in self.calls_of(function) {
                if self.truth(fact) == Some(truth) {
                    self.context.spend(1);
                    found.extend(self.matches(atom, fact, bindings.clone(), Reach::All));
                }
            }
        }
        for bindings in found {
            self.take_up(Partial { bindings, awaited: None, rule: partial.rule.clone(), joined: true, ..*partial });
        }
    }

    /// Goes on with the matches whose hypotheses may now be shown. Returns whether anything changed.
    pub(super) fn resume_partials(&mut self) -> bool {
        let before = self.version;
        if std::mem::replace(&mut self.retried, before) == before {
            return false;
        }
        self.context.spend(self.partials.len() as u64 / 16);
        let mut kept = Vec::with_capacity(self.partials.len());
        for partial in std::mem::take(&mut self.partials) {
            match partial.awaited.map(|node| self.truth(node)) {
                _ if self.halted() || self.is_settled(partial.node, &partial.rule) => {}
                Some(Some(true)) => self.advance(Rc::unwrap_or_clone(partial)),
                Some(Some(false)) => {}
                Some(None) => kept.push(partial),
                None => {
                    self.descending(partial.node, partial.venture, |goal| goal.bind_free_variables(&partial));
                    kept.push(partial);
                }
            }
        }
        kept.append(&mut self.partials);
        self.partials = kept;
        self.version != before || !self.agenda.is_empty()
    }

    fn firing(&self, rule: &Rc<Rule>, bindings: Bindings) -> Firing {
        let shown = rule.hypotheses.iter().filter(|hypothesis| hypothesis.1 != Relief::Syntactic);
        let hypotheses = shown.filter_map(|&(term, _)| Some((term, self.typing(bindings.get(term)?)?))).collect();
        Firing { rule: rule.clone(), bindings, hypotheses }
    }

    fn fire(&mut self, partial: Partial) {
        let Partial { rule, node, mut bindings, retires, .. } = partial;
        self.context.count(rule.rune, |counts| counts.applications += 1);
        let fired = if self.speculation.round() == 0 { Sighting::Fired } else { Sighting::FiredLate };
        self.sight(&rule, |goal| fired(goal.shown(node)));
        let level = self.info(node).level;
        let right = match &rule.effect {
            Effect::Replace(right) => *right,
            Effect::Open(opener) => opener.body,
            _ => return self.fire_fact(&rule, node, bindings, retires),
        };
        let better = self.build_taken(right, &mut bindings, level.saturating_add(1));
        // The match may be at a variant of the node, such as one with its arguments exchanged.
        let matched = bindings.get(rule.trigger).unwrap_or(node);
        let why = Reason::Rewritten(self.firing(&rule, bindings)).into();
        if retires {
            self.info_mut(node).opened |= self.is_live(node) && rule.rune.class == Class::Definition;
            self.retire(node, better);
        }
        if self.union(matched, better, why) || retires {
            self.hand_on(node, better);
        }
    }

    fn fire_fact(&mut self, rule: &Rc<Rule>, node: Id, mut bindings: Bindings, retires: bool) {
        let (level, was_open) = (self.info(node).level, self.truth(node).is_none());
        // Facts that bring new terms bring more facts, so they are drawn only near the goal.
        if rule.rune.class == Class::ForwardChaining
            && level > FORWARD_REACH
            && brings_terms(rule.conclusion, &bindings)
        {
            return;
        }
        let fact = self.build(rule.conclusion, &mut bindings);
        let right = if let Effect::ReplaceTest(right) = rule.effect { bindings.get(right) } else { None };
        let why = Reason::Concluded(self.firing(rule, bindings)).into();
        if matches!(rule.origin, Origin::Assumed(..)) {
            if self.truth(fact) != Some(true) {
                self.assume(fact, true, why, Role::Generalized);
            }
            return;
        }
        let news = self.narrow(fact, Type::TRUE, why);
        if let Some(right) = right {
            if retires && self.info(node).test_successor.is_none() && self.current_test(right) != node {
                self.info_mut(node).test_successor = Some(right);
            }
            self.simplify(right, level, Need::Truth);
        } else if rule.rune.class == Class::Rewrite && rule.decides_trigger() {
            if retires && was_open && self.info(node).test_successor.is_none() {
                let truth = self.add_constant(signed(rule.conclusion).1);
                self.info_mut(node).test_successor = Some(truth);
            }
        } else if news && level < self.context.deepest() {
            self.simplify(fact, level + 1, Need::Truth);
        }
    }

    /// The node that has finally taken a node's place in tests.
    pub(super) fn current_test(&self, mut node: Id) -> Id {
        // Two rules may point at each other through nodes that were retired in between.
        for _ in 0..64 {
            node = self.current(node);
            let Some(next) = self.info(node).test_successor else { break };
            node = next;
        }
        node
    }
}
