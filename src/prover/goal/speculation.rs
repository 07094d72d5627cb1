//! What is tried on a copy of a stuck goal: steps that may help, but that would clutter a goal if they did not.

use egg::Id;

use super::splits::{Tests, awaited};
use crate::kernel::types::Type;
use crate::prover::limits::OPTIONAL_SPLITS;
use crate::rewrite::{Class, Effect, Expansion, Graph, Inference, Level, Need, Reach, Rewriter, open_recursive};
use crate::value::sym;

/// How far speculation has gone on a path.
#[derive(Clone, Copy, Default)]
pub struct Speculation {
    /// The rounds that have begun, and the most that may.
    pub round: u8,
    pub last_round: u8,
    splits_left: u8,
}

impl Speculation {
    /// Starts the next round, if there is one. Each reaches further from the goal, and builds on more guesses.
    pub fn next_round(&mut self, rewriter: &mut Rewriter) -> bool {
        if self.round >= self.last_round {
            return false;
        }
        (self.round, self.splits_left, rewriter.stuck) = (self.round + 1, OPTIONAL_SPLITS, true);
        let round = self.round;
        for node in rewriter.graph.nodes() {
            let (graph, info) = (&rewriter.graph, rewriter.graph.info(node));
            let Some(function) = graph.function(node) else { continue };
            if info.level > Level::from(1 + round / 2)
                || info.descent.guesses > round
                || info.duplicate
                || graph.halted()
            {
                continue;
            }
            let blind = round > 1 && info.level == 0 && info.descent.guesses < round - 1;
            if rewriter.may_rewrite(node) && !graph.env.rules.hands_off.contains(&function) {
                rewriter.rematch(node, Inference::Speculative);
                open_recursive(rewriter, node, if blind { Expansion::Blind } else { Expansion::TestsDecided });
                open_settled(rewriter, node);
            }
            compare_parts(rewriter, node);
        }
        true
    }

    /// A split that may let a rule fire, or settle a fact that is off the goal's own path.
    pub fn optional_split(&mut self, rewriter: &mut Rewriter) -> Option<Id> {
        if self.round == 0 {
            return None;
        }
        // What rules added without retiring anything is as much a part of the goal as the rest.
        if let Some(test) = test_at(&rewriter.graph, 0) {
            return Some(test);
        }
        self.splits_left.checked_sub(1)?;
        let test = awaited_test(rewriter, true).or_else(|| disequality_test(&mut rewriter.graph));
        let test = test.or_else(|| awaited_test(rewriter, false)).or_else(|| test_at(&rewriter.graph, 1))?;
        self.splits_left -= 1;
        Some(test)
    }
}

/// Writes what the goal takes apart as a constructor of its parts. Returns whether anything changed.
pub fn eliminate_destructors(rewriter: &mut Rewriter) -> bool {
    let before = rewriter.graph.version();
    for node in rewriter.graph.nodes() {
        let graph = &rewriter.graph;
        let wanted = graph.info(node).level == 0 && graph.is_live(node) && graph.info(node).descent.guesses < 2;
        let Some(function) = graph.function(node).filter(|_| wanted && !graph.halted()) else { continue };
        // Taking a constant apart again would only say what it is.
        if graph.args(node).iter().any(|&arg| graph.value(arg).is_none()) {
            let rules = graph.env.rules.candidates(function, &graph.env.rules.profile(function), Default::default);
            for rule in rules.iter().filter(|rule| matches!(rule.effect, Effect::Eliminate)) {
                rewriter.try_rule(node, rule, Reach::All, Inference::Speculative);
            }
        }
    }
    rewriter.graph.version() != before
}

/// Opens a call that a rule has shown true, as that must not hide what the function's definition says.
fn open_settled(rewriter: &mut Rewriter, node: Id) -> Option<()> {
    let (graph, info) = (&rewriter.graph, rewriter.graph.info(node));
    let (function, env) = (graph.function(node)?, &graph.env);
    let is_settled = graph.literal_value(info.successor.or(info.test_successor)?).is_some() && !info.ground;
    let is_plain = !env.world.definitions().get(function)?.builtin && env.world.recursion(function).is_none();
    let is_wanted = is_settled && is_plain && graph.truth(node)? && env.rules.enables(Class::Definition, function);
    let rule = env.rules.definition(function).filter(|_| is_wanted)?;
    rewriter.try_rule(node, &rule, Reach::All, Inference::Speculative);
    Some(())
}

/// Unequal conses differ in a part, and a number that is no integer or rational may be shown one.
fn compare_parts(rewriter: &mut Rewriter, node: Id) {
    let (graph, args) = (&rewriter.graph, rewriter.graph.copied_args(node));
    match (graph.function(node), graph.truth(node)) {
        (Some(sym::EQUAL), Some(false)) if args.iter().all(|&arg| graph.type_of(arg).within(Type::CONS)) => {
            rewriter.descending(node, Inference::Speculative, |rewriter| {
                for arg in args {
                    let part = rewriter.graph.add_call(sym::CAR, &[arg]);
                    rewriter.simplify(part, 0, Need::Value);
                }
            });
        }
        (Some(wider @ (sym::RATIONALP | sym::ACL2_NUMBERP)), Some(false) | None) => {
            let narrower = if wider == sym::RATIONALP { sym::INTEGERP } else { sym::RATIONALP };
            let probe = rewriter.graph.add_call(narrower, &args);
            rewriter.simplify(probe, 1, Need::Truth);
            compare_parts(rewriter, probe);
        }
        _ => {}
    }
}

/// An undecided test of any live node at a level.
fn test_at(graph: &Graph, level: Level) -> Option<Id> {
    let mut tests = Tests::new(graph);
    let mut nodes = graph.nodes().filter(|&node| graph.info(node).level == level && graph.is_live(node));
    nodes.find_map(|node| tests.first(node, Need::Value))
}

/// The undecided hypothesis of a waiting rule; if `decisive`, of one whose conclusion is known to be false.
fn awaited_test(rewriter: &Rewriter, decisive: bool) -> Option<Id> {
    let graph = &rewriter.graph;
    rewriter.partials().iter().find_map(|partial| {
        let (test, rule, level) = (awaited(graph, partial)?, &partial.rule, graph.info(partial.node).level);
        let denied = rule.decides_trigger() && graph.truth(partial.node) == Some(rule.conclusion != rule.trigger);
        let rewrites =
            matches!(rule.effect, Effect::Replace(_) | Effect::ReplaceTest(_)) || rule.rune.class == Class::Linear;
        if decisive { denied && level <= 1 } else { rewrites && level == 0 }.then_some(test)
    })
}

/// A test on which two unequal terms may differ: which is the less, or whether one is a cons.
fn disequality_test(graph: &mut Graph) -> Option<Id> {
    for node in graph.calls_of(sym::EQUAL) {
        let args = graph.copied_args(node);
        match graph.truth(node).filter(|_| graph.info(node).level == 0) {
            Some(true) if graph.type_of(args[0]) == Type::BOOLEAN => return Some(args[0]),
            Some(false) => {}
            _ => continue,
        }
        for (one, other) in [(args[0], args[1]), (args[1], args[0])] {
            let (own, theirs) = (graph.type_of(one), graph.type_of(other));
            let test = match () {
                () if own.within(Type::NUMBER) && theirs.within(Type::NUMBER) => {
                    graph.add_call(sym::LESS, &[one, other])
                }
                () if own.within(Type::NUMBER) => graph.add_call(sym::ACL2_NUMBERP, &[other]),
                () if own.within(Type::CONS) || own.within(Type::TRUE_LIST) => graph.add_call(sym::CONSP, &[other]),
                () if own == Type::BOOLEAN => one,
                () => continue,
            };
            let opposite = (graph.function(test) == Some(sym::LESS)).then(|| graph.add_call(sym::LESS, &[other, one]));
            if graph.truth(test).is_none() && opposite.is_none_or(|opposite| graph.truth(opposite) != Some(true)) {
                return Some(test);
            }
        }
    }
    None
}
