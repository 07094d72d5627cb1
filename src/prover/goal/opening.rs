//! When to open a definition.
//!
//! A recursive call is opened when its tests lead to a base case, when it is on an explicit value,
//! or when what it recurs on is already in the goal.

use std::rc::Rc;

use egg::Id;
use smallvec::SmallVec;

use super::Goal;
use super::Venture;
use super::bindings::Bindings;
use super::firing::Partial;
use super::graph::{Args, Level, Node, Op};
use super::matching::Reach;
use super::simplify::{DEEPEST, Need};
use crate::kernel::types::Type;
use crate::kernel::types::of_builtin;
use crate::prover::rules::{Descent, Effect, Opener, Rule};
use crate::prover::rune::Class;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The greatest number that is counted down to open a call.
const LARGEST_COUNT: i64 = 24;
/// The longest constant list that is walked to open a call.
const LONGEST_LIST: usize = 300;

/// How good the case for opening a call is, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    /// It reaches a base case, or works through an explicit value.
    Certain,
    /// One of its recursive calls is in the goal.
    Called,
    /// What it recurs on is in the goal.
    Present,
    /// Some of its tests are decided.
    Decided,
    /// Nothing speaks for it.
    Blind,
}

impl Goal {
    /// The definition of a function, if it is enabled and of any use.
    fn definition(&self, function: Symbol, arity: usize) -> Option<Rc<Rule>> {
        let opaque =
            matches!(function, sym::HIDE | sym::DO) || of_builtin(function, &[Type::ANY; 3][..arity.min(3)]).is_some();
        (!opaque && self.context.enables(Class::Definition, function)).then(|| self.context.definition(function))?
    }

    /// Opens a call if that is sure to help, and otherwise leaves it waiting.
    pub(super) fn open(&mut self, node: Id, function: Symbol) -> bool {
        if let Some(rule) = self.definition(function, self.args(node).len())
            && matches!(rule.effect, Effect::Replace(_))
        {
            self.try_rule(node, &rule, Reach::Live, Venture::Safe);
            return self.is_finished(node);
        }
        let (opened, recursive) = self.open_recursive(node, Prospect::Certain);
        if recursive && !opened && !std::mem::replace(&mut self.info_mut(node).waiting, true) {
            self.unopened.push(node);
        }
        opened
    }

    /// Opens the waiting calls whose time has come. Returns whether anything changed.
    pub(super) fn open_waiting(&mut self) -> bool {
        let (version, size) = (self.version, self.size());
        let needed = if self.context.is_shy() { Prospect::Called } else { Prospect::Present };
        let mut kept = Vec::with_capacity(self.unopened.len());
        for node in std::mem::take(&mut self.unopened) {
            if self.is_finished(node) || self.open_recursive(node, needed).0 {
                self.info_mut(node).waiting = false;
            } else {
                kept.push(node);
            }
            // What stands around a call that has just opened is rewritten before it may open in turn.
            while let Some(woken) = self.agenda.pop() {
                self.visit(woken);
            }
        }
        kept.append(&mut self.unopened);
        self.unopened = kept;
        self.version != version || self.size() != size
    }

    /// Opens a call by the best of its recursive equations, if its prospect is good enough.
    /// Returns whether it did, and whether there is such an equation.
    pub(super) fn open_recursive(&mut self, node: Id, needed: Prospect) -> (bool, bool) {
        let Some(function) = self.function(node) else { return (false, false) };
        let mut rules = self.candidates(node, function, Reach::Live);
        rules.extend(self.definition(function, self.args(node).len()));
        let mut options: SmallVec<[(Prospect, Partial); 2]> = SmallVec::new();
        for rule in &rules {
            let Effect::Open(opener) = &rule.effect else { continue };
            if let Some(mut bindings) = self.matches(rule.trigger, node, Bindings::default(), Reach::Live).pop() {
                self.context.spend(2);
                let prospect = self.descending(node, Venture::Safe, |goal| goal.prospect(node, opener, &mut bindings));
                options.push((prospect, Partial::new(rule, node, bindings)));
                // A rule for a special form of the call stands in for the function's own definition.
                if rule.trigger.args().iter().any(|arg| arg.head().is_some()) {
                    break;
                }
            }
        }
        let recursive = !options.is_empty();
        options.sort_by_key(|option| option.0);
        for (prospect, partial) in options.into_iter().take_while(|option| option.0 <= needed) {
            let venture = match prospect {
                Prospect::Certain => Venture::Safe,
                Prospect::Called | Prospect::Present => Venture::Unfolding,
                Prospect::Decided | Prospect::Blind => Venture::Guess,
            };
            if self.is_fertile(node) && !self.is_finished(node) {
                self.take_up(Partial { venture, ..partial });
            }
        }
        (recursive && self.is_finished(node), recursive)
    }

    fn prospect(&mut self, node: Id, opener: &Opener, bindings: &mut Bindings) -> Prospect {
        let own = self.info(node).level;
        let level = own.saturating_add(1);
        let explicit_function =
            |goal: &Goal| goal.is_explicit(goal.args(node)[0]) && goal.value(goal.args(node)[0]).is_none();
        if own > DEEPEST || self.function(node) == Some(sym::APPLY) && !explicit_function(self) {
            return Prospect::Blind;
        }
        let (mut rest, mut decided) = (opener.body, false);
        while let Kind::App(sym::IF, &[test, then, otherwise]) = rest.kind()
            && opener.recurs(rest)
            && !opener.recurs(test)
            && let Some((truth, _)) = self.decide(test, bindings, level)
        {
            (rest, decided) = (if truth { then } else { otherwise }, true);
        }
        if !opener.recurs(rest) {
            return Prospect::Certain;
        }
        // A test made of several counts once its first part is decided.
        let parts = std::iter::successors(Some(rest), |term| {
            term.args().first().copied().filter(|_| term.head() == Some(sym::IF))
        });
        decided |= parts.skip(2).filter_map(|part| bindings.get(part)).any(|part| self.truth(part).is_some());
        let mut best = if decided { Prospect::Decided } else { Prospect::Blind };
        // One call that takes an explicit value apart is not enough, as another may build it up again.
        let mut shrinks = |descent: &Descent| {
            descent.changes.iter().any(|&(old, new)| self.takes_apart(node, old, new, decided, bindings, level))
        };
        let (certain, others): (Vec<&Descent>, Vec<&Descent>) =
            opener.descents_in(rest).partition(|descent| shrinks(descent));
        let selects = |descent: &&Descent| descent.changes.iter().all(|change| selection(change.1).is_some());
        if !certain.is_empty() {
            let is_safe = others.iter().all(selects) && others.len() <= certain.len() && decided;
            if others.is_empty() || is_safe && self.info(node).descent.unfoldings < 2 {
                return if others.is_empty() { Prospect::Certain } else { Prospect::Present };
            }
        }
        for descent in opener.descents_in(rest) {
            best = best.min(self.prospect_of_descent(node, descent, decided, bindings, level));
        }
        best
    }

    fn prospect_of_descent(
        &mut self,
        node: Id,
        descent: &Descent,
        decided: bool,
        bindings: &mut Bindings,
        level: Level,
    ) -> Prospect {
        let changes = &descent.changes;
        let unfoldings = self.info(node).descent.unfoldings;
        let mut present = decided && !changes.is_empty();
        for &(old, new) in changes {
            let arg = if decided || new.head() == Some(sym::PLUS) { Some(self.build(new, bindings)) } else { None };
            arg.into_iter().for_each(|arg| self.simplify(arg, level, Need::Value));
            let is_cons = |member: Id| self.function(member) == Some(sym::CONS);
            present &= arg.is_some_and(|arg| self.graph[arg].data.anchored && self.value(arg).is_none())
                || new.args() == [old]
                    && bindings.get(old).is_some_and(|old| self.matchable(old, Reach::Live).any(is_cons));
        }
        let implied = level > 1 && self.truth(node).is_some();
        let call = self.find(descent.call, bindings);
        let is_other_call = |call: Id| !self.same(call, node) || self.value(call).is_some();
        let call = call.filter(|&call| self.is_active(call) && is_other_call(call));
        // A rule that asks about the recursive call may get its answer from this one.
        let asked = |call: Id| {
            level == 1 && !self.info(call).valued && self.truth(call).is_none() && self.truth(node).is_some()
        };
        let given = |call: Id| self.info(call).level == 0 && self.info(call).descent.unfoldings == 0;
        let called = call.is_some_and(|call| given(call) || asked(call));
        let is_inducted_on = present && self.assumed.iter().any(|case| case.call == Some(self.term(node)));
        match unfoldings {
            0 if is_inducted_on => Prospect::Called,
            0 if called && (decided || !implied) => Prospect::Called,
            1 if called && decided => Prospect::Called,
            0 | 1 if present && !implied => Prospect::Present,
            _ => Prospect::Blind,
        }
    }

    /// Whether a recursive call goes from an explicit value to a part of it, which cannot go on for ever.
    /// The old value is a formal, or for another function of the clique, any of the call's arguments.
    fn takes_apart(
        &mut self,
        node: Id,
        old: Term,
        new: Term,
        decided: bool,
        bindings: &mut Bindings,
        level: Level,
    ) -> bool {
        let olds =
            if old.as_var().is_some() { bindings.get(old).into_iter().collect() } else { self.copied_args(node) };
        let accessors = selection(new).filter(|accessors| !accessors.is_empty());
        olds.into_iter().any(|old| match self.value(old) {
            None => accessors.as_ref().is_some_and(|accessors| {
                let step = |whole: Id, &position: &usize| match self.value(whole) {
                    Some(_) => Some(whole),
                    None => self.is_explicit(whole).then(|| self.args(self.current(whole))[position]),
                };
                accessors.iter().try_fold(old, step).is_some()
            }),
            Some(value) if value.is_cons() || decided => {
                let part = self.build(new, bindings);
                self.simplify(part, level, Need::Value);
                self.value(part).is_some_and(|part| is_small_step(value, part))
            }
            Some(_) => false,
        })
    }

    /// Whether a node has been simplified to a `cons`. One that is only equal to it does not count,
    /// as opening calls on it may show the same of its parts, and so on for ever.
    fn is_explicit(&self, node: Id) -> bool {
        self.function(self.current(node)) == Some(sym::CONS)
    }

    /// The node of a term under some bindings, if it is there already.
    fn find(&mut self, term: Term, bindings: &Bindings) -> Option<Id> {
        if let Some(node) = bindings.get(term) {
            return Some(node);
        }
        let op = term.head().map_or(Op::Leaf(term), Op::Call);
        let args: Args = term.args().iter().map(|&arg| self.find(arg, bindings)).collect::<Option<_>>()?;
        self.graph.lookup(Node { op, args: args.clone() }).map(|_| self.add(op, &args))
    }

    /// Opens a call that an `:expand` hint names.
    pub(super) fn expand_by_hint(&mut self, node: Id, function: Symbol) -> bool {
        let context = self.context.clone();
        for (free, pattern) in context.hints.expand.iter().filter(|hint| hint.1.head() == Some(function)) {
            let mut fixed = Bindings::default();
            for name in pattern.variables().into_iter().filter(|name| !free.contains(name)) {
                self.build(Term::var(name), &mut fixed);
            }
            // Arithmetic in the hint may be spelled otherwise in the goal, so its parts are added to be compared.
            for &arg in pattern.args() {
                if fixed.cover(arg) {
                    let part = self.build(arg, &mut fixed);
                    self.simplify(part, 2, Need::Value);
                }
            }
            if self.info(node).descent.guesses < 3 && !self.matches(*pattern, node, fixed, Reach::All).is_empty() {
                let rules = self.candidates(node, function, Reach::Live);
                let given = rules.into_iter().find(|rule| rule.rune.class == Class::Definition);
                if let Some(rule) = given.into_iter().chain(context.definition(function)).next() {
                    self.try_rule(
                        node,
                        &rule,
                        Reach::Live,
                        if free.is_empty() { Venture::Safe } else { Venture::Guess },
                    );
                }
                return self.is_finished(node);
            }
        }
        false
    }
}

/// Whether going from one constant to another is a step that can be repeated only a few times.
fn is_small_step(old: &Value, new: &Value) -> bool {
    match (old.as_i64(), new.as_i64()) {
        (Some(old), Some(new)) => {
            new.unsigned_abs() < old.unsigned_abs() && (-LARGEST_COUNT..=LARGEST_COUNT).contains(&old)
        }
        _ => old.is_cons() && is_part(new, old, 4) && old.iter().nth(LONGEST_LIST).is_none(),
    }
}

/// Whether a value stands in another, at most `depth` conses down.
fn is_part(part: &Value, whole: &Value, depth: usize) -> bool {
    let within = |inner: &Value| inner == part || is_part(part, inner, depth - 1);
    depth > 0 && whole.as_cons().is_some_and(|(car, cdr)| within(cdr) || within(car))
}

/// The way from a variable to a term that is a part of it: 0 for each `car` and 1 for each `cdr`.
fn selection(term: Term) -> Option<SmallVec<[usize; 4]>> {
    match term.kind() {
        Kind::Var(_) => Some(SmallVec::new()),
        Kind::App(accessor @ (sym::CAR | sym::CDR), &[whole]) => {
            selection(whole).map(|way| way.into_iter().chain([usize::from(accessor == sym::CDR)]).collect())
        }
        _ => None,
    }
}
