//! When to open a definition.
//!
//! A recursive call is opened when its tests lead to a base case, when it is on an explicit value,
//! or when what it recurs on is already in the goal.

use egg::Id;
use smallvec::SmallVec;

use super::graph::Op;
use super::matching::{Reach, candidates, matchable, matches};
use super::rules::{Opener, Profile, Recursion};
use super::{
    Args, Bindings, Class, Effect, Expansion, Graph, Inference, Level, Limit, Limits, Need, Partial, Rewriter,
};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// How many conses down a recursive call may take a constant apart in one step.
const DEEPEST_PART: usize = 4;

/// The elements of a constant list that are walked for each unit of `Limits::count`, where each leaves a case to split.
const ELEMENTS_A_COUNT: u64 = 12;

/// How many guesses deep a hint with free variables still opens calls, which it would otherwise do for ever.
const HINTED_GUESSES: u8 = 3;

/// Opens a call if that is sure to help, and otherwise leaves it waiting. Returns whether it did.
pub(super) fn open(rewriter: &mut Rewriter, node: Id, function: Symbol, profile: &Profile) -> bool {
    if let Some(rule) = rewriter.graph.env.rules.useful_definition(function, profile)
        && matches!(rule.effect, Effect::Replace(_))
    {
        rewriter.try_rule(node, rule, Reach::Live, Inference::Simplifying);
        return rewriter.is_finished(node);
    }
    let (opened, recursive) = open_recursive(rewriter, node, Expansion::Terminating);
    if recursive && !opened && !std::mem::replace(&mut rewriter.graph.info_mut(node).waiting, true) {
        rewriter.unopened.push(node);
    }
    opened
}

/// Opens the waiting calls whose time has come. Returns whether anything changed.
pub fn open_waiting(rewriter: &mut Rewriter) -> bool {
    let before = (rewriter.graph.version(), rewriter.graph.size());
    let needed = rewriter.graph.env.stage.limits().expansion;
    let mut kept = Vec::with_capacity(rewriter.unopened.len());
    for node in std::mem::take(&mut rewriter.unopened) {
        if rewriter.is_finished(node) || open_recursive(rewriter, node, needed).0 {
            rewriter.graph.info_mut(node).waiting = false;
        } else {
            kept.push(node);
        }
        // What stands around a call that has just opened is rewritten before it may open in turn.
        while let Some(woken) = rewriter.graph.agenda.pop() {
            rewriter.visit(woken);
        }
    }
    kept.append(&mut rewriter.unopened);
    rewriter.unopened = kept;
    (rewriter.graph.version(), rewriter.graph.size()) != before
}

/// Opens a call by the best of its recursive equations, if the case for that is good enough.
/// Returns whether it did, and whether there is such an equation.
pub fn open_recursive(rewriter: &mut Rewriter, node: Id, needed: Expansion) -> (bool, bool) {
    let Some(function) = rewriter.graph.function(node) else { return (false, false) };
    let profile = rewriter.graph.env.rules.profile(function);
    let rules = candidates(&rewriter.graph, node, &profile, Reach::Live);
    let mut options: SmallVec<[(Expansion, Partial); 2]> = SmallVec::new();
    for rule in rules.iter().chain(rewriter.graph.env.rules.useful_definition(function, &profile)) {
        let Effect::Open(opener) = &rule.effect else { continue };
        if let Some(mut bindings) =
            matches(&mut rewriter.graph, rule.trigger, node, Bindings::default(), Reach::Live).pop()
        {
            rewriter.graph.env.budget.spend(2);
            let level = rewriter.graph.info(node).level.saturating_add(1);
            let case = rewriter.descending(node, Inference::Simplifying, |rewriter| {
                Trial { rewriter, node, bindings: &mut bindings, level, decided: false }.judge(opener)
            });
            let inference = match case {
                Expansion::Terminating => Inference::Simplifying,
                Expansion::CallPresent | Expansion::ArgumentsPresent => Inference::Unfolding,
                Expansion::TestsDecided | Expansion::Blind => Inference::Speculative,
            };
            options.push((case, Partial::new(rule, node, bindings, inference)));
            // A rule for a special form of the call stands in for the function's own definition.
            if rule.trigger.args().iter().any(|arg| arg.head().is_some()) {
                break;
            }
        }
    }
    let recursive = !options.is_empty();
    options.sort_by_key(|option| option.0);
    for (_, partial) in options.into_iter().take_while(|option| option.0 <= needed) {
        if rewriter.may_rewrite(node) && !rewriter.is_finished(node) {
            rewriter.take_up(partial);
        }
    }
    (recursive && rewriter.is_finished(node), recursive)
}

/// Opens a call that an `:expand` hint names. Returns whether it did.
pub(super) fn expand_by_hint(rewriter: &mut Rewriter, node: Id, function: Symbol) -> bool {
    let rules = rewriter.graph.env.rules.clone();
    for (free, pattern) in rules.expand.iter().filter(|hint| hint.1.head() == Some(function)) {
        let mut fixed = Bindings::default();
        for name in pattern.variables().into_iter().filter(|name| !free.contains(name)) {
            rewriter.graph.build(Term::var(name), &mut fixed);
        }
        // Arithmetic in the hint may be spelled otherwise in the goal, so its parts are added to be compared.
        for &arg in pattern.args() {
            if fixed.cover(arg) {
                let part = rewriter.graph.build(arg, &mut fixed);
                rewriter.simplify(part, 2, Need::Value);
            }
        }
        let graph = &mut rewriter.graph;
        if graph.info(node).descent.guesses < HINTED_GUESSES
            && !matches(graph, *pattern, node, fixed, Reach::All).is_empty()
        {
            let all = candidates(graph, node, &rules.profile(function), Reach::Live);
            let given = all.iter().find(|rule| rule.rune.class == Class::Definition).cloned();
            if let Some(rule) = given.or_else(|| rules.definition(function)) {
                let inference = if free.is_empty() { Inference::Simplifying } else { Inference::Speculative };
                rewriter.try_rule(node, &rule, Reach::Live, inference);
            }
            return rewriter.is_finished(node);
        }
    }
    false
}

/// A look into the body of a recursive call, to see what opening it would give.
struct Trial<'a> {
    rewriter: &'a mut Rewriter,
    node: Id,
    bindings: &'a mut Bindings,
    level: Level,
    /// Whether some test on the way to the recursive calls is decided.
    decided: bool,
}

impl Trial<'_> {
    fn judge(&mut self, opener: &Opener) -> Expansion {
        let (graph, node) = (&self.rewriter.graph, self.node);
        let deepest = graph.env.stage.limits().depth.max(Limits::USUAL.depth);
        if graph.info(node).level > deepest || is_opaque_application(graph, graph.function(node), graph.args(node)) {
            return Expansion::Blind;
        }
        let mut rest = opener.body;
        while let Kind::App(sym::IF, &[test, then, otherwise]) = rest.kind()
            && opener.recurs(rest)
            && !opener.recurs(test)
            && let Some((truth, _)) = self.rewriter.decide(test, self.bindings, self.level)
        {
            (rest, self.decided) = (if truth { then } else { otherwise }, true);
        }
        if !opener.recurs(rest) {
            return Expansion::Terminating;
        }
        // A test made of several counts once its first part is decided.
        let parts = std::iter::successors(Some(rest), |term| {
            term.args().first().copied().filter(|_| term.head() == Some(sym::IF))
        });
        let mut parts = parts.skip(2).filter_map(|part| self.bindings.get(part));
        self.decided |= parts.any(|part| self.rewriter.graph.truth(part).is_some());
        let branches = rest.head() == Some(sym::IF);
        // One call that takes an explicit value apart is not enough, as another may build it up again.
        let mut shrinks =
            |call: &Recursion| call.changes.iter().any(|&(old, new)| self.takes_apart(old, new, branches));
        let (certain, others): (Vec<&Recursion>, Vec<&Recursion>) =
            opener.recursions_in(rest).partition(|call| shrinks(call));
        let selects = |call: &&Recursion| call.changes.iter().all(|change| selection(change.1).is_some());
        if !certain.is_empty() {
            let is_safe = others.iter().all(selects) && others.len() <= certain.len() && self.decided;
            if others.is_empty() || is_safe && self.rewriter.graph.info(node).descent.unfoldings < 2 {
                return if others.is_empty() { Expansion::Terminating } else { Expansion::ArgumentsPresent };
            }
        }
        let least = if self.decided { Expansion::TestsDecided } else { Expansion::Blind };
        opener.recursions_in(rest).fold(least, |best, call| best.min(self.judge_recursion(call)))
    }

    fn judge_recursion(&mut self, recursion: &Recursion) -> Expansion {
        let (node, decided, level) = (self.node, self.decided, self.level);
        let unfoldings = self.rewriter.graph.info(node).descent.unfoldings;
        let mut present = decided && !recursion.changes.is_empty();
        for &(old, new) in &recursion.changes {
            let arg = (decided || new.head() == Some(sym::PLUS)).then(|| self.simplified(new));
            let graph = &self.rewriter.graph;
            let has_cons =
                |old: Id| matchable(graph, old, Reach::Live).any(|each| graph.function(each) == Some(sym::CONS));
            present &= arg.is_some_and(|arg| graph.value(arg).is_none() && graph.is_anchored(arg))
                || new.args() == [old] && self.bindings.get(old).is_some_and(has_cons);
        }
        let implied = level > 1 && self.rewriter.graph.truth(node).is_some();
        let call = find(&mut self.rewriter.graph, recursion.call, self.bindings);
        let graph = &self.rewriter.graph;
        let call =
            call.filter(|&call| graph.is_active(call) && (!graph.same(call, node) || graph.value(call).is_some()));
        // A rule that asks about the recursive call may get its answer from this one.
        let asked = |call: Id| {
            level == 1 && !graph.info(call).valued && graph.truth(call).is_none() && graph.truth(node).is_some()
        };
        let given = |call: Id| graph.info(call).level == 0 && graph.info(call).descent.unfoldings == 0;
        let called = call.is_some_and(|call| given(call) || asked(call));
        match unfoldings {
            0 if present && self.rewriter.favoured.iter().any(|&call| call == graph.term(node)) => {
                Expansion::CallPresent
            }
            0 if called && (decided || !implied) => Expansion::CallPresent,
            1 if called && decided => Expansion::CallPresent,
            0 | 1 if present && !implied => Expansion::ArgumentsPresent,
            _ => Expansion::Blind,
        }
    }

    fn simplified(&mut self, term: Term) -> Id {
        let node = self.rewriter.graph.build(term, self.bindings);
        self.rewriter.simplify(node, self.level, Need::Value);
        node
    }

    /// The old value is a formal, or for another function of the clique, any of the call's arguments.
    fn takes_apart(&mut self, old: Term, new: Term, branches: bool) -> bool {
        let graph = &self.rewriter.graph;
        let olds = if old.as_var().is_some() {
            self.bindings.get(old).into_iter().collect()
        } else {
            graph.copied_args(self.node)
        };
        olds.into_iter().any(|old| match step(&self.rewriter.graph, old, new, self.decided) {
            Step::Settled(shrinks) => shrinks,
            Step::From(old) => {
                let new = self.simplified(new);
                is_small_step(&self.rewriter.graph, old, new, branches)
            }
        })
    }
}

/// Whether a recursive call goes from an explicit value to a part of it, which cannot go on for ever.
pub(super) enum Step {
    /// It does, or does not.
    Settled(bool),
    /// That depends on what the new argument comes to, as the old is this constant.
    From(&'static Value),
}

/// What can be told of a step from an argument to a term, without working the term out.
pub(super) fn step(graph: &Graph, old: Id, new: Term, decided: bool) -> Step {
    let select = |whole: Id, &position: &usize| match graph.value(whole) {
        Some(_) => Some(whole),
        None => is_explicit(graph, whole).then(|| graph.args(graph.current(whole))[position]),
    };
    match graph.value(old) {
        None => Step::Settled(
            selection(new).is_some_and(|way| !way.is_empty() && way.iter().try_fold(old, select).is_some()),
        ),
        Some(value) if value.is_cons() || decided => Step::From(value),
        Some(_) => Step::Settled(false),
    }
}

/// Whether going from a constant to a node is a step that the limits allow to be repeated to its end.
/// If it `branches`, the recursion stands under a test that is not decided.
pub(super) fn is_small_step(graph: &Graph, old: &Value, new: Id, branches: bool) -> bool {
    let (Some(new), stage) = (graph.value(new), &graph.env.stage) else { return false };
    let count = stage.limits().count;
    let is_small = match old.as_i64().zip(new.as_i64()) {
        // The function terminates, so with no limit its tests may be followed wherever they lead.
        Some((old, new)) if count == u64::MAX => old != new,
        Some((old, new)) => new.unsigned_abs() < old.unsigned_abs() && old.unsigned_abs() <= count,
        None if !is_part(new, old, DEEPEST_PART) => return false,
        None => !branches || count == u64::MAX || old.iter().nth((count * ELEMENTS_A_COUNT) as usize).is_none(),
    };
    if !is_small {
        stage.meet(Limit::Count);
    }
    is_small
}

/// Whether a call applies something that is not an explicit `cons` with unknown parts. Constants have a step of their own.
pub(super) fn is_opaque_application(graph: &Graph, function: Option<Symbol>, args: &[Id]) -> bool {
    function == Some(sym::APPLY) && !(is_explicit(graph, args[0]) && graph.value(args[0]).is_none())
}

/// Whether a node has been simplified to a `cons`. One that is only equal to it does not count,
/// as opening calls on it may show the same of its parts, and so on for ever.
fn is_explicit(graph: &Graph, node: Id) -> bool {
    graph.function(graph.current(node)) == Some(sym::CONS)
}

/// The node of a term under some bindings, if it is there already.
fn find(graph: &mut Graph, term: Term, bindings: &Bindings) -> Option<Id> {
    if let Some(node) = bindings.get(term) {
        return Some(node);
    }
    let op = term.head().map_or(Op::Leaf(term), Op::Call);
    let args: Args = term.args().iter().map(|&arg| find(graph, arg, bindings)).collect::<Option<_>>()?;
    graph.has(op, &args).then(|| graph.add(op, &args))
}

/// Whether a value stands in another, at most `depth` conses down.
pub(super) fn is_part(part: &Value, whole: &Value, depth: usize) -> bool {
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
