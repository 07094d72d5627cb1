//! Relieves the hypotheses of a rule that has matched at a node, and fires it.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::matching::{Reach, matches, matches_in_class};
use super::reason::Firing;
use super::rules::{is_smaller, signed};
use super::{
    Bindings, Class, Effect, Graph, Inference, Level, Limit, Limits, Need, Origin, Reason, Relief, Rewriter, Role,
    Rule, Rune, Sighting, Why, application, is_interpreted, shown,
};
use crate::eval;
use crate::kernel::types::{Type, recognized};
use crate::term::{Kind, Term};
use crate::value::sym;

/// How often one rule may join facts on the way to a goal, and twice more for each node of the goal.
const MOST_JOINS: usize = 300;

/// The deepest level at which a forward-chaining rule may bring new terms.
const FORWARD_REACH: Level = 1;

/// The levels that a hypothesis of a rule that only adds a fact costs. Such rules are many, and seldom decisive.
const PASSIVE_COST: Level = 3;

/// The most variables of the goal that are tried for a free variable of which only a type is asked.
const MOST_TYPED_VARIABLES: usize = 8;

/// The steps of evaluation for a `syntaxp` hypothesis.
const SYNTACTIC_STEPS: u64 = 100_000;

/// A match whose hypotheses are not all shown yet.
#[derive(Clone)]
pub struct Partial {
    /// The rule.
    pub rule: Rc<Rule>,
    /// The node that set the rule off.
    pub node: Id,
    /// What it has matched.
    pub bindings: Bindings,
    /// The first hypothesis that is not shown.
    pub next: usize,
    /// The node of that hypothesis; none if it has variables to bind.
    pub awaited: Option<Id>,
    /// Whether the result may take the node's place.
    pub retires: bool,
    /// Whether a known fact has bound some of its variables.
    pub joined: bool,
    /// How sure it is to help.
    pub inference: Inference,
}

impl Partial {
    /// A match before any hypothesis has been looked at.
    pub fn new(rule: &Rc<Rule>, node: Id, bindings: Bindings, inference: Inference) -> Partial {
        Partial { rule: rule.clone(), node, bindings, next: 0, awaited: None, retires: true, joined: false, inference }
    }
}

/// The matches that a rewriter has met.
#[derive(Clone, Default)]
pub(super) struct Matches {
    /// Those that wait for a hypothesis.
    partials: Vec<Rc<Partial>>,
    /// The graph's version when those were last looked at.
    retried: u64,
    /// Fingerprints of those that have been taken up.
    tried: FxHashSet<u64>,
    /// How often each rule has joined facts.
    joins: FxHashMap<Rune, usize>,
    /// The rules of those that are being worked on, outermost first.
    under_way: Vec<Rune>,
    /// How many have replaced a term.
    pub rewrites: u32,
}

impl Matches {
    /// The rules that come round again and again among the latest that are under way.
    pub fn recurring(&self) -> Vec<Rune> {
        const LATEST: usize = 64;
        const OFTEN: usize = 4;
        let latest = &self.under_way[self.under_way.len().saturating_sub(LATEST)..];
        latest.iter().copied().filter(|rune| latest.iter().filter(|&each| each == rune).count() >= OFTEN).collect()
    }
}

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

/// A rule that permutes variables is used only to move smaller terms to the left.
pub(super) fn improves_order(graph: &Graph, rule: &Rule, node_of: impl Fn(Term) -> Option<Id>) -> bool {
    let rank = |variable: Term| {
        let node = node_of(variable)?;
        Some((graph.value(node).is_none(), graph.info(graph.current(node)).size, graph.representative(node)))
    };
    rule.swap.is_none_or(|(left, right)| rank(right) < rank(left))
}

/// Whether the terms that a rule has matched pass a `syntaxp` test.
pub(super) fn passes_syntactic_test(graph: &Graph, test: Term, node_of: impl Fn(Term) -> Option<Id>) -> bool {
    // The commonest test needs no term to be read out of the graph.
    let (atom, truth) = signed(test);
    if let (Some(node), true) = (atom.args().first().and_then(|&arg| node_of(arg)), atom.head() == Some(sym!("QUOTEP")))
        && atom.args()[0].as_var().is_some()
        && !graph.function(graph.current(node)).is_some_and(is_interpreted)
    {
        return graph.value(node).is_some() == truth;
    }
    if graph.env.budget.exhausted() {
        return false;
    }
    let value = |name| {
        let term = shown(graph, node_of(Term::var(name))?);
        graph.env.budget.spend(term.subterms().len() as u64 - 1);
        Some((name, term.to_value()))
    };
    let Some(values) = test.variables().into_iter().map(value).collect::<Option<Vec<_>>>() else { return false };
    let result = eval::evaluate(graph.env.world.definitions(), test, &values, &eval::Limits::steps(SYNTACTIC_STEPS));
    result.is_ok_and(|result| !result.value.is_nil())
}

/// The level at which to work on a hypothesis that would be at `level`, if it may be worked on.
pub(super) fn hypothesis_level(graph: &Graph, level: Level, is_smaller: impl FnOnce() -> bool) -> Option<Level> {
    let deepest = graph.env.stage.limits().depth;
    if level <= deepest || is_smaller() {
        return Some(level.min(deepest));
    }
    graph.env.stage.meet(Limit::Depth);
    None
}

impl Rewriter {
    /// The matches that wait for a hypothesis.
    pub fn partials(&self) -> &[Rc<Partial>] {
        &self.matches.partials
    }

    /// Matches a rule at a node and takes up each new match.
    pub fn try_rule(&mut self, node: Id, rule: &Rc<Rule>, reach: Reach, inference: Inference) {
        if self.is_settled(node, rule) {
            return;
        }
        let start = self.graph.env.meter.start_rule();
        self.graph.env.budget.spend(1);
        for bindings in matches(&mut self.graph, rule.trigger, node, Bindings::default(), reach) {
            let retires = reach == Reach::Live;
            if !retires || !self.is_finished(node) && improves_order(&self.graph, rule, |term| bindings.get(term)) {
                self.take_up(Partial { retires, ..Partial::new(rule, node, bindings, inference) });
            }
        }
        self.graph.env.meter.end_rule(rule.rune, start);
    }

    /// Whether a rule could only say of a node what is known.
    fn is_settled(&self, node: Id, rule: &Rule) -> bool {
        rule.decides_trigger() && self.graph.truth(node) == Some(signed(rule.conclusion).1)
    }

    /// Works on a match, unless the same one has been seen.
    pub fn take_up(&mut self, partial: Partial) {
        let (mut hasher, tried) = (FxHasher::default(), &mut self.matches.tried);
        (partial.rule.conclusion, partial.rule.trigger, partial.rule.serial, partial.next).hash(&mut hasher);
        for (variable, node) in partial.bindings.variables() {
            (variable, self.graph.representative(node)).hash(&mut hasher);
        }
        if partial.retires {
            // Another node of the class may have the same match, and must be retired too.
            let fresh = tried.insert(hasher.finish());
            partial.node.hash(&mut hasher);
            if !tried.insert(hasher.finish()) || !fresh && matches!(partial.rule.effect, Effect::Assert) {
                return;
            }
        } else if !tried.insert(hasher.finish()) {
            return;
        }
        if partial.joined {
            *self.matches.joins.entry(partial.rule.rune).or_default() += 1;
        }
        self.graph.env.meter.count(partial.rule.rune, |counts| counts.matches += u64::from(partial.next == 0));
        self.advance(partial);
    }

    fn advance(&mut self, partial: Partial) {
        let graph = &self.graph;
        let matched = partial.bindings.calls().map(|node| graph.info(node).descent.guesses).max().unwrap_or(0);
        let own = graph.info(partial.node).descent.guesses;
        let values = partial.bindings.variables().map(|entry| graph.current(entry.1));
        let conses = values.filter(|&value| {
            matches!(partial.rule.effect, Effect::Open(_)) && graph.function(value) == Some(sym::CONS)
        });
        let unfolded = conses.map(|cons| graph.info(cons).descent.unfoldings).max().unwrap_or(0);
        self.matches.under_way.push(partial.rule.rune);
        self.descending(partial.node, partial.inference, |rewriter| {
            // What rests on a guess anywhere in the match is a guess too, and likewise for an unfolding.
            let descent = &mut rewriter.graph.descent;
            descent.guesses = descent.guesses.saturating_add(matched.saturating_sub(own));
            descent.unfoldings = descent.unfoldings.max(descent.guesses).max(unfolded);
            descent.assumed |= matches!(partial.rule.origin, Origin::Assumed(..));
            if let Some(partial) = rewriter.relieve(partial) {
                rewriter.fire(partial);
            }
        });
        self.matches.under_way.pop();
    }

    /// Shows the hypotheses in turn. One that is not decided leaves the match waiting.
    fn relieve(&mut self, mut partial: Partial) -> Option<Partial> {
        let rule = partial.rule.clone();
        while let Some(&(hypothesis, relief)) = rule.hypotheses.get(partial.next) {
            if relief == Relief::Syntactic {
                passes_syntactic_test(&self.graph, hypothesis, |term| partial.bindings.get(term)).then_some(())?;
            } else if !partial.bindings.cover(hypothesis) {
                self.bind_free_variables(&partial);
                self.matches.partials.push(Rc::new(Partial { awaited: None, ..partial }));
                return None;
            } else {
                let node = self.ask(hypothesis, &mut partial);
                let (graph, truth) = (&self.graph, self.graph.truth(node));
                if truth != Some(true) {
                    let sighting = || {
                        Sighting::Unrelieved(
                            matched(graph, rule.trigger, &partial.bindings),
                            matched(graph, hypothesis, &partial.bindings),
                        )
                    };
                    graph.env.meter.sight(rule.rune, sighting);
                    let waiting = truth.is_none().then(|| Rc::new(Partial { awaited: Some(node), ..partial }));
                    self.matches.partials.extend(waiting);
                    return None;
                }
            }
            partial.next += 1;
        }
        (!self.graph.halted()).then_some(partial)
    }

    /// Adds a hypothesis and tries to decide it.
    fn ask(&mut self, hypothesis: Term, partial: &mut Partial) -> Id {
        let before = self.graph.size();
        let node = self.graph.build(hypothesis, &mut partial.bindings);
        let ((atom, _), rule) = (signed(hypothesis), &partial.rule);
        let constant = atom.head().filter(|_| atom.args().is_empty());
        if let Some(function) = constant.and_then(|warrant| self.graph.env.warranted_by(warrant)) {
            application::warrant(&mut self.graph, function, rule.rune);
        } else if self.graph.truth(node).is_none() {
            // A hypothesis with new terms in it may lead on for ever, so it costs more.
            let grows = self.graph.size() - before > 1 + hypothesis.size() - atom.size();
            let own = self.graph.info(partial.node).level;
            let (passive, deepest) = (own.saturating_add(PASSIVE_COST), self.graph.env.stage.limits().depth);
            let level = match rule.rune.class {
                Class::Rewrite | Class::Definition | Class::Linear => {
                    let level = own.saturating_add(1 + Level::from(grows));
                    hypothesis_level(&self.graph, level, || {
                        deepest >= Limits::USUAL.depth && is_smaller(atom, rule.trigger)
                    })
                }
                Class::ForwardChaining => Some(passive).filter(|&level| level <= PASSIVE_COST.min(deepest)),
                _ => hypothesis_level(&self.graph, passive, || false),
            };
            if level.is_none() && deepest > Limits::USUAL.depth {
                self.matches.recurring().into_iter().for_each(|rune| self.graph.env.stage.suspect(rune));
            }
            level.into_iter().for_each(|level| self.simplify(node, level, Need::Truth));
        }
        node
    }

    /// Takes up each way of binding the next hypothesis's variables so that it is a known fact.
    fn bind_free_variables(&mut self, partial: &Partial) {
        // A rule that joins facts, as transitivity does, can feed on its results without end.
        if self.matches.joins.get(&partial.rule.rune).is_some_and(|&joins| joins > MOST_JOINS + 2 * self.given) {
            return;
        }
        let (atom, truth) = signed(partial.rule.hypotheses[partial.next].0);
        let mut bindings = partial.bindings.clone();
        let mut found = Vec::new();
        let sides = if truth && atom.head() == Some(sym::EQUAL) { atom.args() } else { &[] };
        if let Some(known) = sides.iter().position(|&side| bindings.cover(side) && !side.is_ground()) {
            let node = self.graph.build(sides[known], &mut bindings);
            let level = self.graph.info(partial.node).level.saturating_add(2).min(Limits::USUAL.depth);
            self.simplify(node, level, Need::Value);
            found = matches_in_class(&mut self.graph, sides[1 - known], node, bindings.clone());
        } else if let (Some(accepted), &[variable]) = (atom.head().and_then(recognized).filter(|_| truth), atom.args())
            && variable.as_var().is_some()
        {
            // A type may be known without having been asked in this very spelling.
            let graph = &self.graph;
            let is_variable = |&node: &Id| graph.function(node).is_none() && graph.literal_value(node).is_none();
            let is_typed = |&node: &Id| graph.info(node).level == 0 && graph.type_of(node).within(accepted);
            for node in graph.nodes().filter(is_variable).filter(is_typed).take(MOST_TYPED_VARIABLES) {
                found.push(bindings.clone());
                found.last_mut().into_iter().for_each(|bindings| bindings.insert(variable, node));
            }
        }
        if let Some(function) = atom.head().filter(|_| sides.is_empty() || found.is_empty()) {
            for fact in self.graph.calls_of(function) {
                if self.graph.truth(fact) == Some(truth) {
                    self.graph.env.budget.spend(1);
                    found.extend(matches(&mut self.graph, atom, fact, bindings.clone(), Reach::All));
                }
            }
        }
        for bindings in found {
            self.take_up(Partial { bindings, awaited: None, rule: partial.rule.clone(), joined: true, ..*partial });
        }
    }

    /// Goes on with the matches whose hypotheses may now be shown. Returns whether anything changed.
    pub fn resume_partials(&mut self) -> bool {
        let before = self.graph.version();
        if std::mem::replace(&mut self.matches.retried, before) == before {
            return false;
        }
        self.graph.env.budget.spend(self.matches.partials.len() as u64 / 16);
        let mut kept = Vec::with_capacity(self.matches.partials.len());
        for partial in std::mem::take(&mut self.matches.partials) {
            match partial.awaited.map(|node| self.graph.truth(node)) {
                _ if self.graph.halted() || self.is_settled(partial.node, &partial.rule) => {}
                Some(Some(true)) => self.advance(Rc::unwrap_or_clone(partial)),
                Some(Some(false)) => {}
                Some(None) => kept.push(partial),
                None => {
                    self.descending(partial.node, partial.inference, |rewriter| rewriter.bind_free_variables(&partial));
                    kept.push(partial);
                }
            }
        }
        kept.append(&mut self.matches.partials);
        self.matches.partials = kept;
        self.graph.version() != before || !self.graph.agenda.is_empty()
    }

    fn firing(&self, rule: &Rc<Rule>, bindings: Bindings) -> Box<Firing> {
        let shown = rule.hypotheses.iter().filter(|hypothesis| hypothesis.1 != Relief::Syntactic);
        let hypotheses = shown.filter_map(|&(term, _)| Some((term, self.graph.typing(bindings.get(term)?)?))).collect();
        Box::new(Firing { rule: rule.clone(), bindings, hypotheses })
    }

    fn fire(&mut self, partial: Partial) {
        let Partial { rule, node, mut bindings, retires, .. } = partial;
        let (meter, level) = (&self.graph.env.meter, self.graph.info(node).level);
        meter.count(rule.rune, |counts| counts.applications += 1);
        let fired = if self.stuck { Sighting::FiredLate } else { Sighting::Fired };
        meter.sight(rule.rune, || fired(matched(&self.graph, rule.trigger, &bindings)));
        let right = match &rule.effect {
            Effect::Replace(right) => *right,
            Effect::Open(opener) => opener.body,
            _ => return self.fire_fact(&rule, node, bindings, retires),
        };
        self.matches.rewrites += 1;
        let better = self.build_taken(right, &mut bindings, level.saturating_add(1));
        // The match may be at a variant of the node, such as one with its arguments exchanged.
        let matched = bindings.get(rule.trigger).unwrap_or(node);
        let why = Reason::Rewritten(self.firing(&rule, bindings)).into();
        if retires {
            let opened = self.graph.is_live(node) && rule.rune.class == Class::Definition;
            self.graph.info_mut(node).opened |= opened;
            self.graph.retire(node, better);
        }
        if self.graph.union(matched, better, why) || retires {
            self.hand_on(node, better);
        }
    }

    fn fire_fact(&mut self, rule: &Rc<Rule>, node: Id, mut bindings: Bindings, retires: bool) {
        let (level, was_open) = (self.graph.info(node).level, self.graph.truth(node).is_none());
        // Facts that bring new terms bring more facts, so they are drawn only near the goal.
        if rule.rune.class == Class::ForwardChaining
            && level > FORWARD_REACH
            && brings_terms(rule.conclusion, &bindings)
        {
            return;
        }
        let fact = self.graph.build(rule.conclusion, &mut bindings);
        let right = if let Effect::ReplaceTest(right) = rule.effect { bindings.get(right) } else { None };
        let why = Reason::Concluded(self.firing(rule, bindings)).into();
        if matches!(rule.origin, Origin::Assumed(..)) {
            if self.graph.truth(fact) != Some(true) {
                self.assume(fact, true, why, Role::Generalized);
            }
            return;
        }
        let news = self.graph.narrow(fact, Type::TRUE, why);
        let retires = retires && self.graph.info(node).test_successor.is_none();
        if let Some(right) = right {
            if retires && self.graph.current_test(right) != node {
                self.graph.info_mut(node).test_successor = Some(right);
            }
            self.simplify(right, level, Need::Truth);
        } else if rule.rune.class == Class::Rewrite && rule.decides_trigger() {
            if retires && was_open {
                let truth = self.graph.add_constant(signed(rule.conclusion).1);
                self.graph.info_mut(node).test_successor = Some(truth);
            }
        } else if news && level < self.graph.env.stage.limits().depth {
            self.simplify(fact, level + 1, Need::Truth);
        }
    }

    /// Builds a term, but of an `if` at the top whose test can be decided, just the branch that is taken.
    pub(super) fn build_taken(&mut self, term: Term, bindings: &mut Bindings, level: Level) -> Id {
        if let (Kind::App(sym::IF, &[test, then, otherwise]), None) = (term.kind(), bindings.get(term))
            && let Some((truth, why)) = self.decide(test, bindings, level)
        {
            bindings.get(test).into_iter().for_each(|test| self.graph.info_mut(test).decisive |= level <= 1);
            let node = self.build_taken(if truth { then } else { otherwise }, bindings, level);
            bindings.decided.push((term, truth, why));
            bindings.insert(term, node);
            return node;
        }
        self.graph.build(term, bindings)
    }

    /// Simplifies a test, and gives its truth value if that is then known.
    pub(super) fn decide(&mut self, test: Term, bindings: &mut Bindings, level: Level) -> Option<(bool, Why)> {
        let node = self.graph.build(test, bindings);
        if self.graph.truth(node).is_none() {
            self.simplify(node, level, Need::Truth);
        }
        self.graph.truth(node).zip(self.graph.typing(node))
    }
}

/// The instance of a part of a rule, as a user would want to see it.
fn matched(graph: &Graph, pattern: Term, bindings: &Bindings) -> Term {
    pattern.replace(|part| part.as_var().and_then(|_| bindings.get(part)).map(|node| shown(graph, node)))
}
