//! Runs directed rules to the normal form, at a cost in proportion to the rewrites.
//!
//! A call on normal forms is matched against the normal form of each class, and its hypotheses and tests are decided
//! by what the graph knows. Only a call that nothing rewrites becomes a node, and is then visited like any other.
//! The choices are made in the order in which the kernel's `Rewrite` replays them.

use std::hash::BuildHasher;
use std::rc::Rc;

use egg::Id;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::firing::{hypothesis_level, improves_order, passes_syntactic_test};
use super::graph::Op;
use super::matching::spelled_out;
use super::opening::{Step, is_opaque_application, is_part, is_small_step, step};
use super::rules::{Candidates, Directed, Opener, Profile};
use super::script::Choice;
use super::{
    Args, Effect, Environment, Graph, Inference, Level, Limit, Limits, Need, Reach, Reason, Rewriter, Rule, Rune,
    Sighting, application, shown,
};
use crate::kernel::types::{Type, of_builtin};
use crate::kernel::{Part, Schema};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The steps for a reduction and for a normal form, in proportion to the memory that each holds.
const REDUCTION_STEPS: u64 = 2;
const NODE_STEPS: u64 = 3;

/// A line of rewrites is followed by recursion. With less than the first of these left, it goes on on a new stack.
const STACK: (usize, usize) = (32 << 20, 1 << 30);

/// A call whose rules are being tried.
struct UnderWay {
    args: Args,
    rule: Option<Rune>,
    /// How many calls of the same function it stands in, since an argument last shrank.
    repeats: u32,
    /// How many it stands in at all, and the position of the last for which that was a power of two. A cycle of any
    /// length comes back to that one, as in Brent's method.
    depth: u32,
    anchor: usize,
}

/// What the normaliser keeps between runs.
#[derive(Default)]
pub(super) struct NormalForms {
    /// The nodes that it has added.
    pub nodes: usize,
    /// The position of each call's reduction, with half of the call's hash.
    known: HashTable<(u32, u32)>,
    under_way: Vec<UnderWay>,
    /// The choices of the reductions under way.
    choices: Vec<Choice>,
    /// For each rule under way, the node of each part that has been met.
    values: Vec<Option<Id>>,
}

/// A copy of a graph is made to assume more, so it works its reductions out afresh.
impl Clone for NormalForms {
    fn clone(&self) -> NormalForms {
        NormalForms { nodes: self.nodes, ..NormalForms::default() }
    }
}

fn hash(function: Symbol, args: &[Id]) -> u32 {
    FxBuildHasher.hash_one((function, args)) as u32
}

/// The table wants a hash whose top bits vary too.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Replaces a node by its normal form, if a directed rule applies to it.
pub(super) fn normalize(rewriter: &mut Rewriter, node: Id, profile: &Profile) {
    rewriter.graph.keep_congruence();
    let (graph, env) = (&rewriter.graph, rewriter.graph.env.clone());
    let (Some(function), args) = (graph.function(node), graph.copied_args(node)) else { return };
    let (level, need) = (graph.info(node).level, if graph.info(node).valued { Need::Value } else { Need::Truth });
    let reduction = rewriter.descending(node, Inference::Simplifying, |rewriter| {
        let mut normalizer = Normalizer { rewriter, env: &env, level };
        let mark = normalizer.choices().len();
        normalizer.recall(function, &args).or_else(|| {
            let (result, rule) = env.budget.work(|| normalizer.by_rules(function, profile, &args, need))?;
            Some(normalizer.record((function, &args), Some(rule), mark, result))
        })
    });
    if let Some((reduction, result)) = reduction.filter(|found| found.1 != node) {
        rewriter.replace(node, result, Reason::Reduced(reduction).into());
    }
}

/// Whether some argument is smaller than it was: as a term, or as a constant.
fn shrinks(graph: &Graph, old: &[Id], new: &[Id]) -> bool {
    old.iter().zip(new).any(|(&old, &new)| match graph.literal_value(old).zip(graph.literal_value(new)) {
        Some((&Value::Int(old), &Value::Int(new))) => new.unsigned_abs() < old.unsigned_abs(),
        Some((old, new)) => is_part(new, old, 2),
        None => graph.info(new).size < graph.info(old).size,
    })
}

/// One use of a rule: its schema, and where its values start.
type Frame<'a> = (&'a Schema, usize);

struct Normalizer<'a> {
    rewriter: &'a mut Rewriter,
    env: &'a Environment,
    level: Level,
}

// A line of rewrites is a recursion through `instance`, `reduce` and `by_rules`. All else is kept out of their frames,
// since a deep stack falls out of the cache.
impl Normalizer<'_> {
    fn choices(&mut self) -> &mut Vec<Choice> {
        &mut self.rewriter.normal_forms.choices
    }

    fn value(&mut self, frame: Frame, part: Part) -> &mut Option<Id> {
        &mut self.rewriter.normal_forms.values[frame.1 + part]
    }

    fn node_of(&self, frame: Frame, term: Term) -> Option<Id> {
        self.rewriter.normal_forms.values[frame.1 + frame.0.numbers.get(&term)?]
    }

    fn cite(&mut self, why: impl Into<super::Why>) {
        let choice = self.rewriter.graph.scripts.borrow_mut().cite(why.into());
        self.choices().push(choice);
    }

    /// The reduction of a call that has been met before, and its result.
    #[inline(never)]
    fn recall(&self, function: Symbol, args: &[Id]) -> Option<(u32, Id)> {
        let (hash, mut scripts) = (hash(function, args), self.rewriter.graph.scripts.borrow_mut());
        let is_call = |entry: &(u32, u32)| entry.0 == hash && scripts.call(entry.1) == (function, args);
        let position = self.rewriter.normal_forms.known.find(spread(hash), is_call)?.1;
        let reduction = &mut scripts.reductions[position as usize];
        reduction.shared = true;
        Some((position, reduction.result))
    }

    /// Makes a reduction of the choices since `mark`.
    #[inline(never)]
    fn record(&mut self, call: (Symbol, &[Id]), rule: Option<Rc<Rule>>, mark: usize, result: Id) -> (u32, Id) {
        let (forms, hash) = (&mut self.rewriter.normal_forms, hash(call.0, call.1));
        let position = self.rewriter.graph.scripts.borrow_mut().record(call, rule, &forms.choices[mark..], result);
        forms.choices.truncate(mark);
        forms.known.insert_unique(spread(hash), (hash, position), |entry| spread(entry.0));
        (position, result)
    }

    /// The normal form of a call on normal forms. It takes one choice.
    fn reduce(&mut self, function: Symbol, args: &[Id], need: Need) -> Id {
        let profile = self.env.rules.profile(function);
        if profile.inert {
            return self.keep(function, args, Some(need), true);
        }
        let (position, result) = self.recall(function, args).unwrap_or_else(|| {
            self.env.budget.spend(REDUCTION_STEPS);
            let mark = self.choices().len();
            let (result, rule) = match self.by_values(function, &profile, args) {
                Some(result) => (result, None),
                None => match self.by_rules(function, &profile, args, need) {
                    Some((result, rule)) => (result, Some(rule)),
                    None => (self.keep(function, args, Some(need), false), None),
                },
            };
            self.record((function, args), rule, mark, result)
        });
        self.choices().push(Choice::Reduce(position));
        self.rewriter.simplify(result, self.level, need);
        result
    }

    /// Makes a call a node, which is visited if something is needed of it. It takes one choice.
    #[inline(never)]
    fn keep(&mut self, function: Symbol, args: &[Id], need: Option<Need>, inert: bool) -> Id {
        let (before, level) = (self.rewriter.graph.size(), self.level);
        let node = self.rewriter.graph.add_call(function, args);
        let is_new = usize::from(node) == before;
        if is_new {
            self.rewriter.normal_forms.nodes += 1;
            self.env.budget.spend(NODE_STEPS);
        }
        let mut result = node;
        match need {
            Some(need) if is_new && inert => {
                self.rewriter.want(node, level, need);
                args.iter().for_each(|&arg| self.rewriter.simplify(arg, level, Need::Value));
            }
            Some(need) => {
                self.rewriter.graph.info_mut(node).normal = !self.rewriter.graph.is_active(node);
                self.rewriter.simplify(node, level, need);
                result = self.rewriter.graph.constant(node).unwrap_or_else(|| self.rewriter.graph.current(node));
            }
            None => {}
        }
        if result == node && (is_new || self.rewriter.graph.args(node) == args) {
            self.choices().push(Choice::Keep);
        } else {
            self.cite(Reason::Reaches((function, args.into()), node, result));
        }
        result
    }

    /// The constant that a call comes to by the types or the values of its arguments. It takes one choice.
    #[inline(never)]
    fn by_values(&mut self, function: Symbol, profile: &Profile, args: &[Id]) -> Option<Id> {
        let graph = &mut self.rewriter.graph;
        let types = || args.iter().map(|&arg| graph.type_of(arg)).collect::<SmallVec<[Type; 4]>>();
        let (value, why) = if function == sym::EQUAL && graph.same(args[0], args[1]) {
            (graph.add_constant(Value::T), Reason::Identical(args[0], args[1]).into())
        } else if let Some(value) = profile.builtin.then(|| of_builtin(function, &types())?.singleton()).flatten() {
            let typing = |&arg: &Id| graph.literal_value(arg).is_none().then(|| graph.typing(arg))?;
            let why = Reason::Typed((function, args.into()), args.iter().map(typing).collect());
            (graph.add_constant(value), why.into())
        } else if profile.evaluable {
            application::value_of(graph, function, args, false)?
        } else {
            return None;
        };
        self.cite(why);
        Some(value)
    }

    /// The normal form of a call by the first rule that applies, and that rule. Its choices follow the rule's move.
    fn by_rules(&mut self, function: Symbol, profile: &Profile, args: &[Id], need: Need) -> Option<(Id, Rc<Rule>)> {
        let (env, (rules, definition)) = (self.env, self.rules_for(function, profile, args)?);
        let outer = self.enter(profile, args)?;
        let found = stacker::maybe_grow(STACK.0, STACK.1, || {
            // As at a node, recursive equations come last.
            for recursive in [false, true] {
                for rule in rules.iter().chain(&definition) {
                    if matches!(rule.effect, Effect::Open(_)) == recursive
                        && !env.stage.is_suspect(rule.rune)
                        && let Some(result) = rule.directed().and_then(|each| self.try_rule(rule, each, args, need))
                    {
                        return Some((result, rule.clone()));
                    }
                }
            }
            None
        });
        self.rewriter.normal_forms.under_way.pop();
        profile.under_way.set(outer);
        found
    }

    /// The rules that may apply to a call, and its definition, if there is any of those to try.
    #[inline(never)]
    fn rules_for(&self, function: Symbol, profile: &Profile, args: &[Id]) -> Option<(Candidates, Option<Rc<Rule>>)> {
        let (graph, env) = (&self.rewriter.graph, self.env);
        let heads = || {
            let head = |arg: Id| match graph.op(graph.current(arg)) {
                Op::Call(inner) => Some(inner),
                Op::Leaf(leaf) => leaf.as_const()?.is_cons().then_some(sym::CONS),
            };
            let mut heads = SmallVec::new();
            args.iter().enumerate().filter_map(|(at, &arg)| Some((at, head(arg)?))).for_each(|each| heads.push(each));
            heads
        };
        let rules = env.rules.candidates(function, profile, heads);
        let definition = if is_opaque_application(graph, Some(function), args) {
            application::application_rule(env, graph.term(graph.constant(args[0])?))
        } else {
            env.rules.useful_definition(function, profile).cloned()
        };
        let is_idle = rules.is_empty() && definition.is_none() || profile.hands_off || profile.expanded;
        (!is_idle && !graph.halted()).then_some((rules, definition))
    }

    /// Notes that a call is under way, and gives what that displaces; or nothing if its rules seem to loop.
    #[inline(never)]
    fn enter(&mut self, profile: &Profile, args: &[Id]) -> Option<Option<usize>> {
        let (under_way, outer) = (&mut self.rewriter.normal_forms.under_way, profile.under_way.get());
        let repeats = match outer.map(|position| &under_way[position]) {
            // The graph takes a cycle in its stride.
            Some(outer) if outer.args[..] == *args || under_way[outer.anchor].args[..] == *args => return None,
            Some(outer) if !shrinks(&self.rewriter.graph, &outer.args, args) => outer.repeats + 1,
            _ => 0,
        };
        if repeats == Limits::USUAL.repeats + 1 {
            under_way[outer?..].iter().filter_map(|call| call.rule).for_each(|rune| self.env.stage.suspect(rune));
        }
        if repeats > self.env.stage.limits().repeats {
            self.env.stage.meet(Limit::Length);
            return None;
        }
        profile.under_way.set(Some(under_way.len()));
        let depth = outer.map_or(1, |position| under_way[position].depth + 1);
        let anchor = outer.filter(|_| !depth.is_power_of_two()).map_or(under_way.len(), |at| under_way[at].anchor);
        under_way.push(UnderWay { args: args.into(), rule: None, repeats, depth, anchor });
        Some(outer)
    }

    fn try_rule(&mut self, rule: &Rule, directed: &Directed, args: &[Id], need: Need) -> Option<Id> {
        let (forms, schema, meter) = (&mut self.rewriter.normal_forms, &directed.schema, &self.env.meter);
        let (frame, mark, start) = ((schema, forms.values.len()), forms.choices.len(), meter.start_rule());
        forms.values.resize(frame.1 + schema.parts.len(), None);
        let result = self.fire(rule, directed, frame, args).map(|right| self.instance(frame, right, Some(need)));
        self.rewriter.normal_forms.values.truncate(frame.1);
        if result.is_none() {
            self.choices().truncate(mark);
        }
        meter.end_rule(rule.rune, start);
        result
    }

    /// Matches a part of a left side against the normal form of a node's class.
    fn bind(&mut self, frame: Frame, part: Part, node: Id) -> bool {
        let ((pattern, patterns), bound) = (&frame.0.parts[part], *self.value(frame, part));
        let graph = &mut self.rewriter.graph;
        let found = match (bound, pattern.kind()) {
            (Some(bound), _) => graph.same(bound, node).then_some(bound),
            (_, Kind::App(function, _)) => Some(graph.current(node))
                .filter(|&current| graph.function(current) == Some(function))
                .or_else(|| spelled_out(graph, *pattern, node, Reach::Live)),
            (_, Kind::Const(_)) => graph.constant(node).filter(|&constant| graph.op(constant) == Op::Leaf(*pattern)),
            _ => {
                *self.value(frame, part) = Some(node);
                return true;
            }
        };
        let Some(found) = found else { return false };
        self.choices().push(if found == node { Choice::Keep } else { Choice::Same(node, found) });
        let mut inner = patterns.iter().enumerate();
        let matched =
            bound.is_some() || inner.all(|(at, &part)| self.bind(frame, part, self.rewriter.graph.args(found)[at]));
        *self.value(frame, part) = Some(found);
        matched
    }

    /// The part of a rule that takes a call's place, if the rule applies.
    #[inline(never)]
    fn fire(&mut self, rule: &Rule, directed: &Directed, frame: Frame, args: &[Id]) -> Option<Part> {
        let patterns = &frame.0.parts[frame.0.left].1;
        patterns.iter().zip(args).all(|(&part, &arg)| self.bind(frame, part, arg)).then_some(())?;
        let (graph, node_of, meter) = (&self.rewriter.graph, |term| self.node_of(frame, term), &self.env.meter);
        improves_order(graph, rule, node_of).then_some(())?;
        meter.count(rule.rune, |counts| counts.matches += 1);
        directed.syntactic.iter().all(|&test| passes_syntactic_test(graph, test, node_of)).then_some(())?;
        self.rewriter.normal_forms.under_way.last_mut()?.rule = Some(rule.rune);
        for (&hypothesis, &smaller) in frame.0.hypotheses.iter().zip(&directed.smaller) {
            let level = hypothesis_level(&self.rewriter.graph, self.level.saturating_add(1), || smaller)?;
            self.decide(frame, hypothesis, level, true).filter(|&truth| truth)?;
        }
        let right = match &rule.effect {
            Effect::Open(opener) => self.taken_branch(frame, opener, args)?,
            _ => frame.0.right,
        };
        meter.count(rule.rune, |counts| counts.applications += 1);
        meter.sight(rule.rune, || {
            let mut args = args.iter();
            Sighting::Fired(
                rule.trigger.map_args(|own| args.next().map_or(own, |&arg| shown(&self.rewriter.graph, arg))),
            )
        });
        Some(right)
    }

    /// The truth value of a part, if it can be told. It takes the choices for the part and for its truth.
    #[inline(never)]
    fn decide(&mut self, frame: Frame, part: Part, level: Level, is_live: bool) -> Option<bool> {
        let outer = std::mem::replace(&mut self.level, level);
        let node = self.instance(frame, part, is_live.then_some(Need::Truth));
        self.level = outer;
        let graph = &self.rewriter.graph;
        if let Some(value) = graph.literal_value(node) {
            return Some(!value.is_nil());
        }
        let known = graph.truth(node).zip(graph.typing(node));
        let truth = known.as_ref().map(|known| known.0);
        match known {
            Some((_, why)) => self.cite(why),
            None => self.choices().push(Choice::Keep),
        }
        truth
    }

    /// The node of a part: its normal form if something is needed of it, and otherwise the part as it stands.
    fn instance(&mut self, frame: Frame, part: Part, need: Option<Need>) -> Id {
        let (term, parts) = &frame.0.parts[part];
        if let Some(node) = *self.value(frame, part) {
            // It may have been met in a branch that nothing needed.
            need.filter(|_| !self.rewriter.graph.is_active(node))
                .inspect(|&need| self.rewriter.simplify(node, self.level, need));
            return node;
        }
        let Some(function) = term.head() else { return self.rewriter.graph.add(Op::Leaf(*term), &[]) };
        let truth =
            (function == sym::IF).then(|| self.decide(frame, parts[0], self.level.max(1), need.is_some())).flatten();
        let node = if let Some(truth) = truth {
            self.instance(frame, parts[if truth { 1 } else { 2 }], need)
        } else {
            let inner = match function {
                sym::IF | sym::HIDE => None,
                sym::NOT | sym::IFF | sym::IMPLIES => need.and(Some(Need::Truth)),
                _ => need.and(Some(Need::Value)),
            };
            let mut args = Args::new();
            parts.iter().for_each(|&arg| args.push(self.instance(frame, arg, inner)));
            match need {
                Some(need) if function != sym::IF => self.reduce(function, &args, need),
                _ => self.keep(function, &args, need, false),
            }
        };
        *self.value(frame, part) = Some(node);
        node
    }

    /// What the tests of a recursive body select, if opening the call is sure to end.
    fn taken_branch(&mut self, frame: Frame, opener: &Opener, args: &[Id]) -> Option<Part> {
        let (schema, mut decided) = (frame.0, false);
        let mut rest = schema.right;
        while let (Kind::App(sym::IF, &[test, ..]), parts) = (schema.parts[rest].0.kind(), &schema.parts[rest].1)
            && opener.recurs(schema.parts[rest].0)
            && !opener.recurs(test)
            && self.value(frame, rest).is_none()
        {
            let Some(truth) = self.decide(frame, parts[0], self.level.max(1), true) else {
                // The test is asked again with the rest of the `if`.
                self.choices().pop();
                break;
            };
            (rest, decided) = (parts[if truth { 1 } else { 2 }], true);
        }
        let branches = schema.parts[rest].0.head() == Some(sym::IF);
        let mut calls = opener.recursions_in(schema.parts[rest].0);
        let mut takes_apart = |&(old, new): &(Term, Term)| {
            let olds =
                if old.as_var().is_some() { self.node_of(frame, old).into_iter().collect() } else { Args::from(args) };
            olds.into_iter().any(|old| match step(&self.rewriter.graph, old, new, decided) {
                Step::Settled(shrinks) => shrinks,
                Step::From(old) => {
                    self.aside(frame, new).is_some_and(|new| is_small_step(&self.rewriter.graph, old, new, branches))
                }
            })
        };
        calls.all(|call| call.changes.iter().any(&mut takes_apart)).then_some(rest)
    }

    /// The normal form of a subterm of a rule, worked out ahead of its turn.
    fn aside(&mut self, frame: Frame, term: Term) -> Option<Id> {
        let (part, forms) = (*frame.0.numbers.get(&term)?, &mut self.rewriter.normal_forms);
        let (copy, mark) = ((frame.0, forms.values.len()), forms.choices.len());
        forms.values.extend_from_within(frame.1..frame.1 + frame.0.parts.len());
        let node = self.instance(copy, part, Some(Need::Value));
        self.rewriter.normal_forms.values.truncate(copy.1);
        self.choices().truncate(mark);
        Some(node)
    }
}
