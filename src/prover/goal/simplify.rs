//! Visits nodes from the leaves up, and tries on each what may improve it.

use std::rc::Rc;

use egg::Id;
use smallvec::SmallVec;

use super::Venture;
use super::graph::{Args, Level, Node, Op};
use super::matching::Reach;
use super::{Descent, Goal, Reason, Why};
use crate::kernel::types::Type;
use crate::prover::rules::{Effect, Rule};
use crate::prover::rune::Class;
use crate::value::{Symbol, sym};

/// What is needed of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Only whether it is `nil`.
    Truth,
    /// Its value.
    Value,
}

/// The deepest level at which hypotheses are still worked on.
pub const DEEPEST: Level = 7;

impl Goal {
    /// Simplifies a node and what it needs, unless that has been done at this level.
    pub(super) fn simplify(&mut self, node: Id, level: Level, need: Need) {
        let ambient = self.descent;
        let info = self.info_mut(node);
        let flag = if need == Need::Truth { &mut info.tested } else { &mut info.valued };
        if std::mem::replace(flag, true) && info.level <= level {
            return;
        }
        if level == 0 && info.level > 0 {
            // A node made as a mere question answers, from here on, to what brought it into the goal.
            info.descent.guesses = info.descent.guesses.max(ambient.guesses);
            info.descent.unfoldings = info.descent.unfoldings.max(ambient.unfoldings);
        }
        info.level = info.level.min(level);
        let (level, successor, test_successor) = (info.level, info.successor, info.test_successor);
        let anchored = level == 0 && ambient.unfoldings == 0 && self.info(node).descent.unfoldings == 0;
        self.graph[node].data.anchored |= anchored;
        if let Some(next) = successor.or(test_successor.filter(|_| need == Need::Truth)) {
            return self.simplify(next, level, need);
        }
        let Some(function) = self.function(node).filter(|_| !self.halted()) else { return };
        self.info_mut(node).queued = true;
        if !self.evaluate_whole(node) {
            let args = self.copied_args(node);
            match function {
                sym::IF | sym::IMPLIES => self.simplify(args[0], level, Need::Truth),
                sym::NOT | sym::IFF => args.iter().for_each(|&arg| self.simplify(arg, level, Need::Truth)),
                sym::HIDE => {}
                _ => args.iter().for_each(|&arg| self.simplify(arg, level, Need::Value)),
            }
        }
        self.visit(node);
    }

    /// Simplifies `next` as far as `node` is needed.
    pub(super) fn hand_on(&mut self, node: Id, next: Id) {
        let info = self.info(node);
        let (level, valued, tested) = (info.level, info.valued, info.tested);
        if valued {
            self.simplify(next, level, Need::Value);
        }
        if tested {
            self.simplify(next, level, Need::Truth);
        }
    }

    /// Lets a better node take a node's place, unless it leads back to it.
    pub(super) fn retire(&mut self, node: Id, better: Id) {
        if self.info(node).successor.is_none() && self.current(better) != node {
            self.info_mut(node).successor = Some(better);
        }
    }

    /// Joins a node to a better one, which takes its place.
    pub(super) fn replace(&mut self, node: Id, better: Id, why: Why) {
        self.retire(node, better);
        self.union(node, better, why);
        self.hand_on(node, better);
    }

    /// Lets a simpler node of its class take a node's place.
    pub fn prefer(&mut self, node: Id, simpler: Id) {
        if self.is_live(node) && self.current(simpler) != node {
            self.info_mut(node).successor = Some(simpler);
            self.agenda.push(node);
        }
    }

    /// Whether an active node is written with fewer nodes than another.
    pub fn is_simpler(&self, node: Id, than: Id) -> bool {
        self.is_active(node) && self.info(self.current(node)).size < self.info(than).size
    }

    /// Counts a node among those that something has asked about, without simplifying it.
    pub fn consider(&mut self, node: Id) {
        let info = self.info_mut(node);
        info.level = info.level.min(DEEPEST);
    }

    /// Runs a job whose new nodes descend from `node`.
    pub(super) fn descending<T>(&mut self, node: Id, venture: Venture, job: impl FnOnce(&mut Goal) -> T) -> T {
        let Descent { generation, guesses, unfoldings, inductive } = self.info(node).descent;
        let descent = Descent {
            inductive,
            generation: generation + 1,
            guesses: guesses.saturating_add(u8::from(venture == Venture::Guess)),
            unfoldings: unfoldings.saturating_add(u8::from(venture != Venture::Safe)),
        };
        let outer = std::mem::replace(&mut self.descent, descent);
        let result = job(self);
        self.descent = outer;
        result
    }

    /// Whether rules may still act on a node. Rules that loop come to a stop here.
    pub(super) fn is_fertile(&self, node: Id) -> bool {
        (self.info(node).descent.generation as usize) < 150 + 2 * self.given && self.size() < 12_000 + 60 * self.given
    }

    /// Tries what may improve a node whose arguments are simplified.
    pub(super) fn visit(&mut self, node: Id) {
        // What the visit brings into the goal answers to what brought the node, however much later it comes.
        let own = self.info(node).descent;
        let outer = std::mem::replace(&mut self.descent, own);
        self.improve(node);
        self.descent = outer;
    }

    fn improve(&mut self, node: Id) {
        self.info_mut(node).queued = false;
        if self.halted() {
            return;
        }
        if let Some(next) = self.info(node).successor {
            return self.hand_on(node, next);
        }
        let Some(function) = self.function(node) else { return };
        self.context.spend(1);
        if self.merge_congruent(node, function) || self.builtin(node, function) || self.evaluate_call(node) {
            return;
        }
        if !self.is_fertile(node) || self.context.hints.hands_off.contains(&function) {
            return;
        }
        let done = self.expand_by_hint(node, function)
            || self.share_function_objects(node, function)
            || self.apply_rules(node, function)
            || self.open(node, function);
        if !done {
            self.probe(node, function);
        }
    }

    /// Finds a congruent node now rather than at the next rebuild, so that no work is done twice.
    fn merge_congruent(&mut self, node: Id, function: Symbol) -> bool {
        let args = self.copied_args(node);
        let find = |goal: &Goal, args: Args| goal.graph.lookup(Node { op: Op::Call(function), args }).is_some();
        if args.iter().any(|&arg| self.class(arg) != arg) && find(self, args.clone()) {
            let twin = self.add_call(function, &args);
            if !self.same(node, twin) {
                self.mark_duplicate(node, twin);
                self.union(node, twin, Reason::Congruent(node, twin).into());
            }
        }
        if function == sym::EQUAL && !self.same(args[0], args[1]) && find(self, Args::from_slice(&[args[1], args[0]])) {
            self.commuted(node);
        }
        self.info(node).successor.is_some()
    }

    /// The call of a commutative function with its arguments exchanged, in the same class.
    pub(super) fn commuted(&mut self, node: Id) -> Id {
        let (function, args) = (self.function(node).unwrap_or(sym::EQUAL), self.copied_args(node));
        let other = self.add_call(function, &[args[1], args[0]]);
        self.union(node, other, Reason::Commuted(node, other).into());
        other
    }

    /// What the prover itself knows of a function. Returns whether there is no more to do.
    fn builtin(&mut self, node: Id, function: Symbol) -> bool {
        let args = self.copied_args(node);
        match function {
            sym::IF => match self.truth(args[0]).zip(self.typing(args[0])) {
                Some((truth, why)) => {
                    self.replace(node, args[if truth { 1 } else { 2 }], Reason::Branch(node, why).into())
                }
                None => return false,
            },
            sym::IMPLIES if self.truth(args[0]) == Some(true) => {
                self.simplify(args[1], self.info(node).level, Need::Truth)
            }
            sym::IMPLIES | sym::NOT | sym::IFF => {}
            sym::EQUAL if self.current(args[0]) == self.current(args[1]) => {}
            sym::CONS => {
                self.take_apart(node);
                return false;
            }
            sym::DO => {
                let loops = &mut self.context.records.borrow_mut().loops;
                let pattern = crate::prover::do_loops::pattern_of(self.shown(node)).filter(|met| !loops.contains(met));
                loops.extend(pattern);
                return false;
            }
            sym::APPLY => return self.beta_reduce(node),
            _ if args.is_empty() => return self.settle_warrant(node, function),
            _ => return false,
        }
        true
    }

    /// Equal conses have equal parts, which the rules for `car` and `cdr` find once those calls exist.
    fn take_apart(&mut self, node: Id) {
        let data = &self.graph[node].data;
        let rival =
            |&other: &Id| other != node && self.function(other) == Some(sym::CONS) && !self.info(other).duplicate;
        let constant = data.constant.is_some() && self.args(node).iter().any(|&arg| self.value(arg).is_none());
        if constant || data.constant.is_none() && data.members.iter().any(rival) {
            for accessor in [sym::CAR, sym::CDR] {
                let part = self.add_call(accessor, &[node]);
                self.simplify(part, self.info(node).level.saturating_add(1), Need::Value);
                self.rematch(part, Venture::Safe);
            }
        }
    }

    /// Asks the questions on which a numeric predicate turns, as rules and arithmetic answer only those.
    fn probe(&mut self, node: Id, function: Symbol) {
        if !matches!(function, sym::NATP | sym::POSP | sym::ZP | sym::ZIP | sym::BITP) {
            return;
        }
        let (arg, level) = (self.args(node)[0], self.info(node).level);
        if self.truth(node).is_some() && (self.function(self.current(arg)).is_none() || !self.info(node).asserted) {
            return;
        }
        let zero = self.add_constant(0);
        let sign = match function {
            sym::ZIP => self.add_call(sym::EQUAL, &[arg, zero]),
            sym::POSP | sym::ZP => self.add_call(sym::LESS, &[zero, arg]),
            _ => self.add_call(sym::LESS, &[arg, zero]),
        };
        let mut probes = vec![self.add_call(sym::INTEGERP, &[arg]), sign];
        if function == sym::BITP {
            let one = self.add_constant(1);
            probes.push(self.add_call(sym::LESS, &[one, arg]));
        }
        probes.into_iter().for_each(|probe| self.simplify(probe, level.max(1), Need::Truth));
    }

    /// The enabled rules that may match a node, newest first.
    pub(super) fn candidates(&self, node: Id, function: Symbol, reach: Reach) -> SmallVec<[Rc<Rule>; 8]> {
        let mut rules: SmallVec<[Rc<Rule>; 8]> = self.context.rules((function, None)).iter().cloned().collect();
        let mut keys: SmallVec<[(usize, Symbol); 8]> = SmallVec::new();
        for (position, &arg) in self.args(node).iter().enumerate() {
            let constructed = self.value(arg).filter(|value| value.is_cons()).map(|_| sym::CONS);
            for inner in self.matchable(arg, reach).filter_map(|member| self.function(member)).chain(constructed) {
                let commutes = matches!(function, sym::EQUAL | sym::PLUS | sym::TIMES);
                for key in [(position, inner)].into_iter().chain(commutes.then(|| (1 - position, inner))) {
                    if !keys.contains(&key) {
                        keys.push(key);
                        rules.extend(self.context.rules((function, Some(key))).iter().cloned());
                    }
                }
            }
        }
        if rules.len() > 1 {
            rules.sort_unstable_by_key(|rule| std::cmp::Reverse(rule.serial));
        }
        rules
    }

    /// Whether a rule is of any use to a node, given what is needed of it.
    pub(super) fn suits(&self, node: Id, rule: &Rule) -> bool {
        let info = self.info(node);
        match rule.effect {
            Effect::ReplaceTest(_) => info.tested || self.type_of(node).within(Type::BOOLEAN),
            Effect::Replace(_) | Effect::Assert => true,
            Effect::Open(_) | Effect::Eliminate => false,
        }
    }

    /// Tries the rules on a node: facts about it first, then rewrites until one fires, then bounds.
    fn apply_rules(&mut self, node: Id, function: Symbol) -> bool {
        let rules = self.candidates(node, function, Reach::Live);
        let stage = |rule: &Rule| match (rule.rune.class, &rule.effect) {
            (Class::Rewrite, Effect::Assert) if rule.decides_trigger() => 1,
            (Class::Rewrite | Class::Linear | Class::Congruence | Class::Generalize, Effect::Assert) => 2,
            (_, Effect::Assert) => 0,
            _ => 1,
        };
        for now in 0..3 {
            for rule in rules.iter().filter(|rule| stage(rule) == now) {
                if self.is_finished(node) {
                    return true;
                }
                if self.suits(node, rule) {
                    self.try_rule(node, rule, Reach::Live, Venture::Safe);
                }
            }
        }
        self.is_finished(node)
    }

    /// Whether all that is needed of a node has been handed on or settled.
    pub(super) fn is_finished(&self, node: Id) -> bool {
        let info = self.info(node);
        let by_test = info.test_successor.is_some() && (!info.valued || self.type_of(node).within(Type::BOOLEAN));
        info.successor.is_some() || by_test || self.halted()
    }

    /// Tries every rule on a node in every way, through retired nodes too, and retires nothing.
    pub(super) fn rematch(&mut self, node: Id, venture: Venture) {
        let Some(function) = self.function(node) else { return };
        for rule in self.candidates(node, function, Reach::All) {
            if self.suits(node, &rule) && !self.halted() {
                self.try_rule(node, &rule, Reach::All, venture);
            }
        }
    }
}
