//! What is tried on a copy of a stuck goal: steps that may help, but that would clutter a goal if they did not.

use egg::Id;

use super::Goal;
use super::Venture;
use super::opening::Prospect;
use super::simplify::Need;
use super::split::Split;
use crate::kernel::Premise;
use crate::kernel::types::Type;
use crate::prover::rules::Effect;
use crate::prover::rune::Class;
use crate::value::sym;

/// The splits that nothing demands, for each round.
const OPTIONAL_SPLITS: u8 = 4;

/// How far speculation has gone on a path.
#[derive(Clone, Copy, Default)]
pub struct State {
    round: u8,
    last_round: u8,
    splits_left: u8,
}

impl State {
    /// The rounds that have begun.
    pub fn round(self) -> u8 {
        self.round
    }
}

impl Goal {
    /// Seeks a contradiction by up to `rounds` rounds of speculation, leaving the goal as it is.
    pub fn refute_speculatively(&self, rounds: u8) -> Option<Premise> {
        self.context.spend(self.size() as u64 / 6);
        let mut copy = self.clone();
        copy.speculation.last_round = rounds;
        copy.refute(&mut |_| None)
    }

    /// Starts the next round, if there is one.
    pub(super) fn speculate(&mut self) -> bool {
        let state = &mut self.speculation;
        if state.round >= state.last_round {
            return false;
        }
        (state.round, state.splits_left, self.computed) = (state.round + 1, OPTIONAL_SPLITS, 0);
        let round = state.round;
        for node in self.nodes() {
            let info = self.info(node);
            let Some(function) = self.function(node) else { continue };
            if info.level > 1 + round / 2 || info.descent.guesses > round || info.duplicate || self.halted() {
                continue;
            }
            let (level, guesses) = (info.level, info.descent.guesses);
            if self.is_fertile(node) && !self.context.hints.hands_off.contains(&function) {
                self.rematch(node, Venture::Guess);
                let blind = round > 1 && level == 0 && guesses < round - 1;
                self.open_recursive(node, if blind { Prospect::Blind } else { Prospect::Decided });
            }
            self.compare_parts(node);
        }
        true
    }

    /// Unequal conses differ in a part, and a number that is no integer or rational may be shown one.
    fn compare_parts(&mut self, node: Id) {
        let args = self.copied_args(node);
        match (self.function(node), self.truth(node)) {
            (Some(sym::EQUAL), Some(false)) if args.iter().all(|&arg| self.type_of(arg).within(Type::CONS)) => {
                self.descending(node, Venture::Guess, |goal| {
                    for arg in args {
                        let part = goal.add_call(sym::CAR, &[arg]);
                        goal.simplify(part, 0, Need::Value);
                    }
                });
            }
            (Some(sym::RATIONALP | sym::ACL2_NUMBERP), Some(false) | None) => {
                let narrower = if self.function(node) == Some(sym::RATIONALP) { sym::INTEGERP } else { sym::RATIONALP };
                let probe = self.add_call(narrower, &args);
                self.simplify(probe, 1, Need::Truth);
                self.compare_parts(probe);
            }
            _ => {}
        }
    }

    /// A split that may let a rule fire, or settle a fact that is off the goal's own path.
    pub(super) fn optional_split(&mut self) -> Option<Split> {
        if self.speculation.round == 0 {
            return None;
        }
        // What rules added without retiring anything is as much a part of the goal as the rest.
        let mut seen = vec![false; self.size()];
        let mut within = |goal: &Goal, level: u8| {
            let mut nodes = goal.nodes().filter(|&node| goal.info(node).level == level && goal.is_live(node));
            nodes.find_map(|node| goal.first_open_test(node, Need::Value, &mut seen))
        };
        if let Some(test) = within(self, 0) {
            return Some(Split::on(test));
        }
        if self.speculation.splits_left == 0 {
            return None;
        }
        let test = self.awaited_test(true).or_else(|| self.disequality_test());
        let test = test.or_else(|| self.awaited_test(false)).or_else(|| within(self, 1))?;
        self.speculation.splits_left -= 1;
        Some(Split::on(test))
    }

    /// The undecided hypothesis of a waiting rule; if `decisive`, of one whose conclusion is known to be false.
    fn awaited_test(&self, decisive: bool) -> Option<Id> {
        self.partials.iter().find_map(|partial| {
            let test = partial.awaited.filter(|&test| self.truth(test).is_none())?;
            let (rule, info) = (&partial.rule, self.info(partial.node));
            let is_warrant = self.function(test).is_some_and(|f| self.context.warranted_by(f).is_some());
            let denied = matches!(rule.effect, Effect::Assert)
                && rule.decides_trigger()
                && self.truth(partial.node) == Some(rule.conclusion != rule.trigger);
            let rewrites =
                matches!(rule.effect, Effect::Replace(_) | Effect::ReplaceTest(_)) || rule.rune.class == Class::Linear;
            let wanted = if decisive { denied && info.level <= 1 } else { rewrites && info.level == 0 };
            (wanted && !is_warrant).then_some(test)
        })
    }

    /// A test on which two unequal terms may differ: which is the less, or whether one is a cons.
    fn disequality_test(&mut self) -> Option<Id> {
        for node in self.calls_of(sym::EQUAL) {
            let args = self.copied_args(node);
            match self.truth(node).filter(|_| self.info(node).level == 0) {
                Some(true) if self.type_of(args[0]) == Type::BOOLEAN => return Some(args[0]),
                Some(false) => {}
                _ => continue,
            }
            for (one, other) in [(args[0], args[1]), (args[1], args[0])] {
                let (own, theirs) = (self.type_of(one), self.type_of(other));
                let test = match () {
                    () if own.within(Type::NUMBER) && theirs.within(Type::NUMBER) => {
                        self.add_call(sym::LESS, &[one, other])
                    }
                    () if own.within(Type::NUMBER) => self.add_call(sym::ACL2_NUMBERP, &[other]),
                    () if own.within(Type::CONS) || own.within(Type::TRUE_LIST) => self.add_call(sym::CONSP, &[other]),
                    () if own == Type::BOOLEAN => one,
                    () => continue,
                };
                let ordered = self.function(test) == Some(sym::LESS) && self.is_ordered(other, one);
                if self.truth(test).is_none() && !ordered {
                    return Some(test);
                }
            }
        }
        None
    }

    fn is_ordered(&mut self, less: Id, greater: Id) -> bool {
        let node = self.add_call(sym::LESS, &[less, greater]);
        self.truth(node) == Some(true)
    }
}
