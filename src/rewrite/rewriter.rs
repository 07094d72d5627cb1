//! Visits nodes from the leaves up, as a goal comes to need them, and tries on each what may improve it.

use std::rc::Rc;

use egg::Id;
use rustc_hash::FxHashMap;

use super::firing::Matches;
use super::graph::{Descent, Op};
use super::matching::{self, Reach};
use super::rules::Profile;
use super::{
    Bindings, Class, Effect, Environment, Graph, Level, Limit, Reason, Rule, Why, application, normalize, opening,
    shown,
};
use crate::kernel::Premise;
use crate::kernel::types::Type;
use crate::term::Term;
use crate::value::{Symbol, sym};

/// What is needed of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Only whether it is `nil`.
    Truth,
    /// Its value.
    Value,
}

/// What part a fact plays in its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The denied conclusion.
    Conclusion,
    /// A hypothesis, or the assumption of a case.
    Hypothesis,
    /// An induction hypothesis.
    Inductive,
    /// An induction hypothesis at other values of its free variables.
    Generalized,
    /// An instance of a lemma.
    Lemma,
}

/// How sure a step is to help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inference {
    /// It simplifies.
    Simplifying,
    /// It opens a recursive call, which could go on for ever.
    Unfolding,
    /// It is tried because the goal is stuck.
    Speculative,
}

/// The generations and the nodes that each node of the goal's own formulas adds to the limits.
const GENERATIONS_A_NODE: usize = 2;
const NODES_A_NODE: usize = 60;

/// An e-graph with its assumptions and the rewriting that remains.
#[derive(Clone)]
pub struct Rewriter {
    /// The e-graph.
    pub graph: Graph,
    /// The calls that count as having their recursive calls in the goal.
    pub favoured: Vec<Term>,
    /// Whether the goal has been stuck, so that what fires now is told as late.
    pub stuck: bool,
    roots: Vec<(Id, Role)>,
    /// How many roots have been simplified.
    settled: usize,
    /// Whether the branches of the goal's undecided tests are simplified too.
    both_branches: bool,
    /// The nodes that the goal's own formulas take.
    pub(super) given: usize,
    pub(super) matches: Matches,
    /// Recursive calls that may yet be worth opening.
    pub(super) unopened: Vec<Id>,
    /// The constant that stands for each function body met in a function slot.
    pub(super) objects: FxHashMap<Term, Id>,
    pub(super) normal_forms: normalize::NormalForms,
}

impl Rewriter {
    /// A rewriter with nothing in its graph.
    pub fn new(env: &Rc<Environment>) -> Rewriter {
        Rewriter {
            graph: Graph::new(env),
            favoured: Vec::new(),
            stuck: false,
            roots: Vec::new(),
            settled: 0,
            both_branches: false,
            given: 0,
            matches: Matches::default(),
            unopened: Vec::new(),
            objects: FxHashMap::default(),
            normal_forms: normalize::NormalForms::default(),
        }
    }

    /// What has been assumed, oldest first.
    pub fn roots(&self) -> &[(Id, Role)] {
        &self.roots
    }

    /// Adds a term of the goal's own.
    pub fn give(&mut self, term: Term, bindings: &mut Bindings) -> Id {
        let before = self.graph.size();
        let node = self.graph.build(term, bindings);
        self.given += self.graph.size() - before;
        node
    }

    /// Takes in a step that shows `formula` to have a truth value. `settle` then simplifies it.
    pub fn assert(&mut self, step: Premise, formula: Term, truth: bool, role: Role) {
        let mut bindings = Bindings::default();
        let node = self.give(formula, &mut bindings);
        let is_itself = self.graph.term(node) == formula;
        let why = if is_itself { Reason::Step(step) } else { Reason::Stated(step, formula, bindings.into()) };
        self.assume(node, truth, why.into(), role);
    }

    /// Takes in that a node has a truth value.
    pub fn assume(&mut self, node: Id, truth: bool, why: Why, role: Role) {
        self.roots.push((node, role));
        self.graph.info_mut(node).asserted = true;
        self.graph.narrow(node, Type::of_truth(truth), why);
    }

    /// Simplifies what has been assumed, and all that this changes.
    pub fn settle(&mut self) {
        while !self.graph.halted() {
            if let Some(&(root, _)) = self.roots.get(self.settled) {
                self.settled += 1;
                self.simplify(root, 0, Need::Truth);
            } else if let Some(node) = self.graph.agenda.pop() {
                self.visit(node);
            } else if !self.graph.rebuild() {
                break;
            }
        }
    }

    /// From now on simplifies both branches of each undecided test of the goal, without assuming anything for either.
    pub fn enter_branches(&mut self) {
        self.both_branches = true;
        for function in [sym::IF, sym::IMPLIES] {
            self.graph.calls_of(function).into_iter().for_each(|node| self.graph.wake(node));
        }
    }

    /// Simplifies a node and what it needs, unless that has been done at this level.
    #[inline(never)]
    pub fn simplify(&mut self, node: Id, level: Level, need: Need) {
        if !self.want(node, level, need) {
            return;
        }
        let info = self.graph.info(node);
        let level = info.level;
        if let Some(next) = info.successor.or(info.test_successor.filter(|_| need == Need::Truth)) {
            return self.simplify(next, level, need);
        }
        let Some(function) = self.graph.function(node).filter(|_| !self.graph.halted()) else { return };
        self.graph.info_mut(node).queued = true;
        if !application::evaluate_whole(self, node, function) {
            let args = self.graph.copied_args(node);
            match function {
                sym::IF | sym::IMPLIES => self.simplify(args[0], level, Need::Truth),
                sym::NOT | sym::IFF => args.iter().for_each(|&arg| self.simplify(arg, level, Need::Truth)),
                sym::HIDE => {}
                _ => args.iter().for_each(|&arg| self.simplify(arg, level, Need::Value)),
            }
        }
        self.visit(node);
    }

    /// Notes what is needed of a node. Returns whether that is news.
    pub(super) fn want(&mut self, node: Id, level: Level, need: Need) -> bool {
        let ambient = self.graph.descent;
        let info = self.graph.info_mut(node);
        let flag = if need == Need::Truth { &mut info.tested } else { &mut info.valued };
        if std::mem::replace(flag, true) && info.level <= level {
            return false;
        }
        if level == 0 && info.level > 0 {
            // A node made as a mere question answers, from here on, to what brought it into the goal.
            info.descent.guesses = info.descent.guesses.max(ambient.guesses);
            info.descent.unfoldings = info.descent.unfoldings.max(ambient.unfoldings);
        }
        info.level = info.level.min(level);
        info.anchored |= info.level == 0 && ambient.unfoldings == 0 && info.descent.unfoldings == 0;
        true
    }

    /// Simplifies `next` as far as `node` is needed.
    pub(super) fn hand_on(&mut self, node: Id, next: Id) {
        let info = self.graph.info(node);
        let (level, valued, tested) = (info.level, info.valued, info.tested);
        if valued {
            self.simplify(next, level, Need::Value);
        }
        if tested {
            self.simplify(next, level, Need::Truth);
        }
    }

    /// Joins a node to a better one, which takes its place.
    pub(super) fn replace(&mut self, node: Id, better: Id, why: Why) {
        self.graph.retire(node, better);
        self.graph.union(node, better, why);
        self.hand_on(node, better);
    }

    /// Runs a job whose new nodes descend from `node`.
    pub fn descending<T>(&mut self, node: Id, inference: Inference, job: impl FnOnce(&mut Rewriter) -> T) -> T {
        let Descent { generation, guesses, unfoldings, assumed } = self.graph.info(node).descent;
        let descent = Descent {
            assumed,
            generation: generation + 1,
            guesses: guesses.saturating_add(u8::from(inference == Inference::Speculative)),
            unfoldings: unfoldings.saturating_add(u8::from(inference != Inference::Simplifying)),
        };
        let outer = std::mem::replace(&mut self.graph.descent, descent);
        let result = job(self);
        self.graph.descent = outer;
        result
    }

    /// Whether rules may still act on a node. Rules that loop and keep their history come to a stop here.
    pub fn may_rewrite(&self, node: Id) -> bool {
        let (stage, made) = (&self.graph.env.stage, self.graph.size() - self.normal_forms.nodes);
        let generations = stage.limits().generations as usize + GENERATIONS_A_NODE * self.given;
        let is_young = (self.graph.info(node).descent.generation as usize) < generations;
        let has_room = made < stage.limits().nodes as usize + NODES_A_NODE * self.given;
        if !is_young {
            self.matches.recurring().into_iter().for_each(|rune| stage.suspect(rune));
        }
        if !(is_young && has_room) {
            stage.meet(Limit::Length);
        }
        is_young && has_room
    }

    /// Tries what may improve a node whose arguments are simplified.
    pub(super) fn visit(&mut self, node: Id) {
        // What the visit brings into the goal answers to what brought the node, however much later it comes.
        let own = self.graph.info(node).descent;
        let outer = std::mem::replace(&mut self.graph.descent, own);
        self.improve(node);
        self.graph.descent = outer;
    }

    fn improve(&mut self, node: Id) {
        let info = self.graph.info_mut(node);
        info.queued = false;
        let (normal, successor) = (std::mem::take(&mut info.normal), info.successor);
        if self.graph.halted() {
            return;
        }
        if let Some(next) = successor {
            return self.hand_on(node, next);
        }
        let Some(function) = self.graph.function(node) else { return };
        self.graph.env.budget.spend(1);
        let profile = self.graph.env.rules.profile(function);
        if self.merge_congruent(node, function) || profile.inert || self.builtin(node, function) {
            return;
        }
        if profile.evaluable && application::evaluate_call(self, node) || !self.may_rewrite(node) || profile.hands_off {
            return;
        }
        let done = profile.expanded && opening::expand_by_hint(self, node, function)
            || application::share_function_objects(self, node, &profile)
            || self.apply_rules(node, &profile, normal)
            || opening::open(self, node, function, &profile);
        if !done {
            self.probe(node, function);
        }
    }

    /// Finds a congruent node now rather than at the next rebuild, so that no work is done twice.
    fn merge_congruent(&mut self, node: Id, function: Symbol) -> bool {
        let (graph, op) = (&mut self.graph, Op::Call(function));
        let args = graph.copied_args(node);
        if args.iter().any(|&arg| graph.class(arg) != arg) && graph.has(op, &args) {
            let other = graph.add(op, &args);
            if !graph.same(node, other) {
                graph.mark_duplicate(node, other);
                graph.union(node, other, Reason::Congruent(node, other).into());
            }
        }
        if function == sym::EQUAL && !graph.same(args[0], args[1]) && graph.has(op, &[args[1], args[0]]) {
            graph.commuted(node);
        }
        graph.info(node).successor.is_some()
    }

    /// What the rewriter itself knows of a function. Returns whether there is no more to do.
    fn builtin(&mut self, node: Id, function: Symbol) -> bool {
        let (args, level) = (self.graph.copied_args(node), self.graph.info(node).level);
        let enters = self.both_branches && level == 0;
        match function {
            sym::IF => match self.graph.truth(args[0]).zip(self.graph.typing(args[0])) {
                Some((truth, why)) => {
                    self.replace(node, args[if truth { 1 } else { 2 }], Reason::Branch(node, why).into())
                }
                None => {
                    args[1..].iter().filter(|_| enters).for_each(|&branch| self.hand_on(node, branch));
                    return false;
                }
            },
            sym::IMPLIES if self.graph.truth(args[0]).unwrap_or(enters) => self.simplify(args[1], level, Need::Truth),
            sym::IMPLIES | sym::NOT | sym::IFF => {}
            sym::EQUAL if self.graph.current(args[0]) == self.graph.current(args[1]) => {}
            sym::CONS => {
                self.take_apart(node);
                return false;
            }
            sym::DO => {
                let (call, mut met) = (shown(&self.graph, node), self.graph.env.do_loops.borrow_mut());
                if !met.contains(&call) {
                    met.push(call);
                }
                return false;
            }
            sym::APPLY => return application::beta_reduce(self, node),
            _ if args.is_empty() => return application::settle_warrant(&mut self.graph, node, function),
            _ => return false,
        }
        true
    }

    /// Equal conses have equal parts, which the rules for `car` and `cdr` find once those calls exist.
    fn take_apart(&mut self, node: Id) {
        let graph = &self.graph;
        let rival =
            |&other: &Id| other != node && graph.function(other) == Some(sym::CONS) && !graph.info(other).duplicate;
        let wanted = match graph.constant(node) {
            Some(_) => graph.args(node).iter().any(|&arg| graph.value(arg).is_none()),
            None => graph.members(node).iter().any(rival),
        };
        for accessor in [sym::CAR, sym::CDR].into_iter().filter(|_| wanted) {
            let part = self.graph.add_call(accessor, &[node]);
            self.simplify(part, self.graph.info(node).level.saturating_add(1), Need::Value);
            self.rematch(part, Inference::Simplifying);
        }
    }

    /// Asks the questions on which a numeric predicate turns, as rules and arithmetic answer only those.
    fn probe(&mut self, node: Id, function: Symbol) {
        if !matches!(function, sym::NATP | sym::POSP | sym::ZP | sym::ZIP | sym::BITP) {
            return;
        }
        let graph = &mut self.graph;
        let (arg, level) = (graph.args(node)[0], graph.info(node).level);
        if graph.truth(node).is_some() && (graph.function(graph.current(arg)).is_none() || !graph.info(node).asserted) {
            return;
        }
        let zero = graph.add_constant(0);
        let sign = match function {
            sym::ZIP => graph.add_call(sym::EQUAL, &[arg, zero]),
            sym::POSP | sym::ZP => graph.add_call(sym::LESS, &[zero, arg]),
            _ => graph.add_call(sym::LESS, &[arg, zero]),
        };
        let mut probes = vec![graph.add_call(sym::INTEGERP, &[arg]), sign];
        if function == sym::BITP {
            let one = graph.add_constant(1);
            probes.push(graph.add_call(sym::LESS, &[one, arg]));
        }
        probes.into_iter().for_each(|probe| self.simplify(probe, level.max(1), Need::Truth));
    }

    /// Whether a rule is of any use to a node, given what is needed of it.
    fn suits(&self, node: Id, rule: &Rule) -> bool {
        match rule.effect {
            Effect::ReplaceTest(_) => self.graph.info(node).tested || self.graph.type_of(node).within(Type::BOOLEAN),
            Effect::Replace(_) | Effect::Assert => true,
            Effect::Open(_) | Effect::Eliminate => false,
        }
    }

    /// Tries the rules on a node: facts about it first, then rewrites until one fires, then bounds.
    fn apply_rules(&mut self, node: Id, profile: &Profile, normal: bool) -> bool {
        let rules = matching::candidates(&self.graph, node, profile, Reach::Live);
        let stage = |rule: &Rule| match (rule.rune.class, &rule.effect) {
            (Class::Rewrite, Effect::Assert) if rule.decides_trigger() => 1,
            (Class::Rewrite | Class::Linear | Class::Congruence | Class::Generalize, Effect::Assert) => 2,
            (_, Effect::Assert) => 0,
            _ => 1,
        };
        for now in 0..3 {
            if now == 1 && !normal && !self.keeps_history(node) && !self.is_finished(node) {
                normalize::normalize(self, node, profile);
            }
            for rule in rules.iter().filter(|rule| stage(rule) == now) {
                if self.is_finished(node) {
                    return true;
                }
                if self.suits(node, rule) {
                    self.try_rule(node, rule, Reach::Live, Inference::Simplifying);
                }
            }
        }
        self.is_finished(node)
    }

    /// Whether the terms through which a node is rewritten are to stay in the graph.
    fn keeps_history(&self, node: Id) -> bool {
        let limits = self.graph.env.stage.limits();
        self.graph.info(node).descent.generation < limits.history_length && self.matches.rewrites < limits.history_size
    }

    /// Whether all that is needed of a node has been handed on or settled.
    pub(super) fn is_finished(&self, node: Id) -> bool {
        let info = self.graph.info(node);
        let by_test = info.test_successor.is_some() && (!info.valued || self.graph.type_of(node).within(Type::BOOLEAN));
        info.successor.is_some() || by_test || self.graph.halted()
    }

    /// Tries every rule on a node in every way, through retired nodes too, and retires nothing.
    pub fn rematch(&mut self, node: Id, inference: Inference) {
        let Some(function) = self.graph.function(node) else { return };
        let profile = self.graph.env.rules.profile(function);
        for rule in matching::candidates(&self.graph, node, &profile, Reach::All).iter() {
            if self.suits(node, rule) && !self.graph.halted() {
                self.try_rule(node, rule, Reach::All, inference);
            }
        }
    }
}
