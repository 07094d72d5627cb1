//! Case splits: the search for a contradiction in every case.

use std::rc::Rc;

use egg::Id;

use super::Venture;
use super::bindings::Bindings;
use super::firing::Partial;
use super::matching::Reach;
use super::simplify::Need;
use super::{Goal, Reason, Role};
use crate::kernel::types::Type;
use crate::kernel::{Premise, Step};
use crate::prover::log::split_bit;
use crate::prover::report::Forced;
use crate::prover::rules::{Effect, Relief, Rule};
use crate::prover::rune::Rune;
use crate::term::Term;
use crate::value::sym;

/// The induction hypotheses for one recursive call.
#[derive(Default)]
pub struct InductionCase {
    /// What must hold for them to apply.
    pub tests: Vec<Term>,
    /// Instances to assume outright, each with its step.
    pub instances: Vec<(Premise, Term)>,
    /// The hypothesis as rules over the variables that the measure leaves free.
    pub rules: Vec<Rc<Rule>>,
    /// The terms in those rules that stand for themselves.
    pub fixed: Vec<Term>,
    /// The call whose recursion the induction follows.
    pub call: Option<Term>,
}

/// A test to split on.
pub struct Split {
    pub(super) test: Id,
    /// The case to try first.
    pub(super) truth: bool,
    /// The rule that forces the first case; the other is then a goal of the forcing round.
    pub(super) forced_by: Option<Rune>,
}

impl Split {
    pub(super) fn on(test: Id) -> Split {
        Split { test, truth: true, forced_by: None }
    }
}

impl Goal {
    /// Adds the cases of an induction, or with no instances and rules, of a `:cases` hint.
    pub fn add_cases(&mut self, cases: impl IntoIterator<Item = InductionCase>) {
        self.cases.extend(cases.into_iter().map(Rc::new));
    }

    /// The first test of a case that is not known to be true.
    fn open_test(&mut self, case: &InductionCase) -> Option<Id> {
        let mut bindings = Bindings::default();
        case.tests.iter().find_map(|&test| {
            let node = self.build(test, &mut bindings);
            if self.truth(node).is_none() {
                self.simplify(node, 0, Need::Truth);
            }
            (self.truth(node) != Some(true)).then_some(node)
        })
    }

    /// Assumes the induction hypotheses whose tests now hold. Returns whether there were any.
    pub(super) fn admit_cases(&mut self) -> bool {
        let before = (self.roots.len(), self.version);
        for case in std::mem::take(&mut self.cases) {
            match self.open_test(&case).map(|test| self.truth(test)) {
                Some(None) => self.cases.push(case),
                Some(Some(_)) => {}
                None => {
                    case.instances
                        .iter()
                        .for_each(|&(step, formula)| self.assert(step, formula, true, Role::Inductive));
                    self.assumed.push(case);
                }
            }
        }
        (self.roots.len(), self.version) != before
    }

    /// Seeks a contradiction in every case, and hands each case that is stuck to `stuck`.
    pub fn refute(mut self, stuck: &mut dyn FnMut(&mut Goal) -> Option<Premise>) -> Option<Premise> {
        let context = self.context.clone();
        let mut forced = Vec::new();
        let closed = loop {
            self.saturate();
            if let Some(conflict) = &self.graph.analysis.conflict {
                break context.timed("explanation", || self.justify(conflict));
            }
            let split = if context.exhausted() { None } else { self.choose_split() };
            let Some(split) = split.or_else(|| self.forced_split()) else {
                if !context.exhausted() && (self.use_hypothesis_rules() || self.eliminate() || self.speculate()) {
                    continue;
                }
                break stuck(&mut self)?;
            };
            let (bit, test) = (split_bit(self.depth), self.term(split.test));
            let assumption = context.log.borrow_mut().push_toggling(Step::Assume(test, split.truth), bit);
            context.records.borrow_mut().statistics.splits += 1;
            context.spend(4 + self.size() as u64 / 6);
            let mut case = context.timed("case splits", || self.clone());
            case.depth += 1;
            case.assume(split.test, split.truth, Reason::Step(assumption).into(), Role::Hypothesis);
            let closed = case.refute(stuck)?;
            if bit != 0 && context.log.borrow().splits(closed) & bit == 0 {
                break closed;
            }
            let opposite = context.log.borrow_mut().push_toggling(Step::Refute(test, !split.truth, closed), bit);
            if let Some(rune) = split.forced_by {
                let goal = self.checkpoint().implying(self.shown(split.test));
                self.forced = Some(goal);
                let round = &mut context.records.borrow_mut().forced;
                forced.push(round.len());
                round.push((opposite, Forced { goal, rune, proved: false }));
            }
            self.assume(split.test, !split.truth, Reason::Step(opposite).into(), Role::Hypothesis);
        };
        forced.into_iter().for_each(|position| context.records.borrow_mut().forced[position].1.proved = true);
        Some(closed)
    }

    fn choose_split(&mut self) -> Option<Split> {
        let mut seen = vec![false; self.size()];
        if let Some(case) = self.cases.first().cloned()
            && let Some(test) = self.open_test(&case)
        {
            seen.resize(self.size(), false);
            return Some(Split::on(self.first_open_test(test, Need::Truth, &mut seen).unwrap_or(self.atom(test))));
        }
        let found = self.roots.iter().find_map(|&(root, _)| self.first_open_test(root, Need::Truth, &mut seen));
        found.map(Split::on).or_else(|| self.optional_split())
    }

    /// A test without its negations.
    pub(super) fn atom(&self, test: Id) -> Id {
        let test = self.current_test(test);
        if self.function(test) == Some(sym::NOT) && self.truth(self.args(test)[0]).is_none() {
            self.atom(self.args(test)[0])
        } else {
            test
        }
    }

    /// The innermost undecided test on which a node depends.
    pub(super) fn first_open_test(&self, node: Id, need: Need, seen: &mut [bool]) -> Option<Id> {
        if std::mem::replace(&mut seen[usize::from(node)], true) {
            return None;
        }
        let (info, args) = (self.info(node), self.args(node));
        let decided_test = |test: Id, seen: &mut [bool]| {
            // A test that was decided by assumption may have cases of its own.
            self.info(test).asserted.then(|| self.first_open_test(test, Need::Truth, seen)).flatten()
        };
        let test = |test: Id, seen: &mut [bool]| match self.truth(test) {
            None => self.first_open_test(test, Need::Truth, seen).or(Some(self.atom(test))),
            Some(_) => decided_test(test, seen),
        };
        if let Some(next) = info.successor {
            let own = (self.function(node) == Some(sym::IF)).then(|| decided_test(args[0], seen)).flatten();
            // An assumption may have made constants of its own arguments, whose cases are still to be told apart.
            let inside = args.iter().filter(|&&arg| info.evaluated && !info.ground && self.is_active(arg));
            let own = own.or_else(|| inside.into_iter().find_map(|&arg| self.first_open_test(arg, Need::Value, seen)));
            return own.or_else(|| self.first_open_test(next, need, seen));
        }
        match (info.test_successor, self.function(node)?) {
            (Some(next), _) if need == Need::Truth => self.first_open_test(next, need, seen),
            (Some(next), _) if self.type_of(node).within(Type::BOOLEAN) => test(next, seen),
            (_, sym::IF) => test(args[0], seen),
            (_, sym::IMPLIES) => test(args[0], seen).or_else(|| {
                (self.truth(args[0]) == Some(true)).then(|| self.first_open_test(args[1], Need::Truth, seen))?
            }),
            (_, sym::IFF) => test(args[0], seen).or_else(|| self.first_open_test(args[1], Need::Truth, seen)),
            (_, sym::NOT) => self.first_open_test(args[0], Need::Truth, seen),
            (_, sym::HIDE) => None,
            (_, function) => args.iter().find_map(|&arg| self.first_open_test(arg, Need::Value, seen)).or_else(|| {
                // Booleans that differ are easier to think about one case at a time.
                let boolean = |&arg: &Id| self.type_of(arg) == Type::BOOLEAN;
                let compared = function == sym::EQUAL && self.truth(node) == Some(false) && args.iter().all(boolean);
                compared.then(|| args[0])
            }),
        }
    }

    /// A hypothesis that a rule forces and the context does not give.
    fn forced_split(&self) -> Option<Split> {
        self.partials.iter().filter(|_| !self.context.exhausted()).find_map(|partial| {
            let test = partial.awaited.filter(|&test| self.truth(test).is_none())?;
            let forced = partial.rule.hypotheses[partial.next].1 == Relief::Forced;
            let is_warrant = self.function(test).is_some_and(|f| self.context.warranted_by(f).is_some());
            let wanted = self.info(partial.node).level == 0 && self.info(partial.node).descent.guesses < 2;
            (forced && wanted && !is_warrant).then_some(Split { test, truth: true, forced_by: Some(partial.rule.rune) })
        })
    }

    /// Uses the induction hypotheses at other values of their free variables. Returns whether anything changed.
    fn use_hypothesis_rules(&mut self) -> bool {
        let before = (self.version, self.roots.len());
        for case in self.assumed.clone() {
            let mut fixed = Bindings::default();
            if !case.rules.is_empty() {
                case.fixed.iter().for_each(|&term| _ = self.build(term, &mut fixed));
            }
            for rule in &case.rules {
                for node in rule.trigger.head().map_or_else(Vec::new, |function| self.calls_of(function)) {
                    let info = self.info(node);
                    if info.level <= 1 && info.descent.guesses < 3 && !info.descent.inductive && !self.halted() {
                        for bindings in self.matches(rule.trigger, node, fixed.clone(), Reach::All) {
                            self.take_up(Partial {
                                retires: false,
                                venture: Venture::Guess,
                                ..Partial::new(rule, node, bindings)
                            });
                        }
                    }
                }
            }
        }
        (self.version, self.roots.len()) != before
    }

    /// Writes what the goal takes apart as a constructor of its parts. Returns whether anything changed.
    fn eliminate(&mut self) -> bool {
        let before = self.version;
        for node in self.nodes() {
            let wanted = self.info(node).level == 0 && self.is_live(node) && self.info(node).descent.guesses < 2;
            let Some(function) = self.function(node).filter(|_| wanted && !self.halted()) else { continue };
            // Taking a constant apart again would only say what it is.
            if self.args(node).iter().any(|&arg| self.value(arg).is_none()) {
                let rules = self.context.rules((function, None));
                for rule in rules.iter().filter(|rule| matches!(rule.effect, Effect::Eliminate)) {
                    self.try_rule(node, rule, Reach::All, Venture::Guess);
                }
            }
        }
        self.version != before
    }
}
