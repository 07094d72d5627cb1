//! Evaluation, `apply$`, and the warrants that both rely on.

use std::rc::Rc;

use egg::Id;

use super::environment::Warranted;
use super::graph::Op;
use super::rules::Profile;
use super::{
    Args, Bindings, Class, Effect, Environment, Graph, Inference, Origin, Reason, Rewriter, Rule, Rune, Why, local_rune,
};
use crate::eval;
use crate::kernel::types::Type;
use crate::kernel::{EVALUATION_STEPS, Step, applied};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The steps for evaluating a call that rules made, rather than the user.
const DERIVED_CALL_STEPS: u64 = 2_000_000;
/// The steps of evaluation that count as one of the search.
const STEPS_IN_ONE: u64 = 50;
/// Making a term of a list reads about so many of its elements, at two steps of evaluation each.
const HASHED_ELEMENTS: usize = 500;
/// A call so few rules away from the goal is still the user's own: it may be the body of the user's function.
const USERS_GENERATIONS: u32 = 2;

/// The rule that a warrant brings.
fn warrant_rune(env: &Environment, function: Symbol) -> Rune {
    Rune { class: Class::Rewrite, name: env.world.apply_rule_name(function) }
}

/// Why a function's warrant holds. If the graph does not give it, it is forced in the name of `rune`.
pub(super) fn warrant(graph: &mut Graph, function: Symbol, rune: Rune) -> Option<Why> {
    let node = graph.add_call(graph.env.world.definitions().get(function)?.warrant?, &[]);
    if graph.truth(node).is_none() {
        let warrant = graph.env.warrants.assume(&graph.env, function, Some(rune))?;
        graph.narrow(node, Type::TRUE, Reason::Step(warrant.assumption).into());
    }
    graph.typing(node).filter(|_| graph.truth(node) == Some(true))
}

fn warrants(graph: &mut Graph, functions: &[Symbol]) -> Option<Vec<Why>> {
    let shown = |&function: &Symbol| {
        let rune = warrant_rune(&graph.env, function);
        Some(Reason::Credited(warrant(graph, function, rune)?, rune).into())
    };
    functions.iter().map(shown).collect()
}

/// Gives a warrant that stands in a formula the truth that the proof assumes. Returns whether it is a warrant.
pub(super) fn settle_warrant(graph: &mut Graph, node: Id, name: Symbol) -> bool {
    let Some(function) = graph.env.warranted_by(name) else { return false };
    if graph.truth(node).is_none() {
        warrant(graph, function, warrant_rune(&graph.env, function));
    }
    true
}

/// The node of a ground term's value, and why the warrants that it rests on hold.
fn evaluate(graph: &mut Graph, term: Term, is_users: bool) -> Option<(Id, Box<[Why]>)> {
    let env = &*graph.env;
    let mut memory = env.memory.borrow_mut();
    let steps = if is_users && !memory.overran { EVALUATION_STEPS } else { DERIVED_CALL_STEPS };
    let mut overran = false;
    let known = memory.values.entry(term).or_insert_with(|| {
        let limits = eval::Limits { deadline: env.budget.deadline, ..eval::Limits::steps(steps) };
        let result = env.meter.timed("evaluation", || eval::evaluate(env.world.definitions(), term, &[], &limits));
        overran = result.as_ref().is_err_and(|error| error.is_exhausted());
        let spent = result.as_ref().map_or(if overran { steps } else { 0 }, |result| result.steps);
        let elements = result.as_ref().map_or(0, |result| result.value.iter().take(HASHED_ELEMENTS).count() as u64);
        env.budget.spend((spent.min(DERIVED_CALL_STEPS) + 2 * elements) / STEPS_IN_ONE);
        result.ok().map(|result| (Term::quote(result.value), result.warrants.into()))
    });
    let known = known.clone();
    memory.overran |= overran && is_users;
    drop(memory);
    let (value, functions) = known?;
    let warrants = warrants(graph, &functions)?;
    Some((graph.add(Op::Leaf(value), &[]), warrants.into()))
}

fn is_users(graph: &Graph, node: Id) -> bool {
    graph.info(node).descent.generation <= USERS_GENERATIONS && graph.info(node).level == 0 && !graph.in_case
}

/// The value of a call whose arguments are all constants, and why.
pub(super) fn value_of(graph: &mut Graph, function: Symbol, args: &[Id], is_users: bool) -> Option<(Id, Why)> {
    let constants: Args = args.iter().map(|&arg| graph.constant(arg)).collect::<Option<_>>()?;
    let (value, warrants) = evaluate(graph, graph.call_term(function, &constants), is_users)?;
    Some((value, Reason::Evaluate((function, args.into()), Some(constants[..].into()), warrants).into()))
}

/// The same for a node.
pub(super) fn value_of_call(graph: &mut Graph, node: Id) -> Option<(Id, Why)> {
    graph.info_mut(node).evaluated = true;
    value_of(graph, graph.function(node)?, &graph.copied_args(node), is_users(graph, node))
}

/// Replaces a call whose arguments are all constants by its value. Returns whether it did.
pub(super) fn evaluate_call(rewriter: &mut Rewriter, node: Id) -> bool {
    let graph = &mut rewriter.graph;
    let is_due = !graph.info(node).evaluated && graph.args(node).iter().all(|&arg| graph.constant(arg).is_some());
    let Some((value, why)) = is_due.then(|| value_of_call(graph, node)).flatten() else { return false };
    rewriter.replace(node, value, why);
    true
}

/// Evaluates a ground loop in one piece, so that it runs fused and builds no list. Returns whether it did.
pub(super) fn evaluate_whole(rewriter: &mut Rewriter, node: Id, function: Symbol) -> bool {
    let graph = &mut rewriter.graph;
    let nested = graph.info(node).ground && graph.args(node).iter().any(|&arg| graph.function(arg).is_some());
    let is_loop = |profile: Rc<Profile>| profile.evaluable && !profile.slots.is_empty();
    if !nested || graph.info(node).evaluated || !is_loop(graph.env.rules.profile(function)) {
        return false;
    }
    let Some((value, warrants)) = evaluate(graph, graph.term(node), is_users(graph, node)) else { return false };
    let why = Reason::Evaluate((function, graph.copied_args(node)), None, warrants);
    rewriter.replace(node, value, why.into());
    rewriter.graph.info_mut(node).evaluated = true;
    true
}

/// What a tame function object does to the list `ARGS`, and the functions whose warrants say so.
fn body_of(env: &Environment, object: Term) -> Option<Warranted> {
    let value = object.as_const().filter(|value| matches!(value, Value::Cons(..) | Value::Symbol(_)))?;
    let read = || {
        let tame = eval::tame_function(env.world.definitions(), value)?;
        Some((applied(&tame, Term::var(sym!("ARGS"))), tame.warrants.as_slice().into()))
    };
    env.memory.borrow_mut().bodies.entry(object).or_insert_with(read).clone()
}

/// Applies a constant function object. Returns whether it did.
pub(super) fn beta_reduce(rewriter: &mut Rewriter, node: Id) -> bool {
    let graph = &rewriter.graph;
    let (Some(object), args) = (graph.constant(graph.args(node)[0]), graph.args(node)[1]) else { return false };
    let Some((body, functions)) = body_of(&graph.env, graph.term(object)) else { return false };
    let Some(warrants) = rewriter.may_rewrite(node).then(|| warrants(&mut rewriter.graph, &functions)).flatten() else {
        return false;
    };
    rewriter.descending(node, Inference::Simplifying, |rewriter| {
        let mut bindings = Bindings::default();
        bindings.insert(Term::var(sym!("ARGS")), args);
        let better = rewriter.build_taken(body, &mut bindings, rewriter.graph.info(node).level.saturating_add(1));
        rewriter.replace(node, better, Reason::Apply(node, object, body, bindings.into(), warrants).into());
    });
    true
}

/// The rule that applies a constant function object, if the whole proof assumes the warrants that it needs.
pub(super) fn application_rule(env: &Environment, object: Term) -> Option<Rc<Rule>> {
    if let Some(known) = env.memory.borrow().applications.get(&object) {
        return Some(known.clone());
    }
    let (body, functions) = body_of(env, object)?;
    let warrants =
        functions.iter().map(|&function| Some(env.warrants.of(function)?.assumption)).collect::<Option<_>>()?;
    let trigger = Term::app(sym::APPLY, &[object, Term::var(sym!("ARGS"))]);
    let (conclusion, applied) = (Term::equal(trigger, body), env.push(Step::Apply(trigger, warrants)));
    functions.iter().for_each(|&function| env.log.borrow_mut().credit(applied, warrant_rune(env, function)));
    let origin = Origin::Proved(env.push(Step::EqualIntro(conclusion, applied)));
    let rule = Rc::new(Rule::new(local_rune(Class::Rewrite), origin, conclusion, trigger, Effect::Replace(body)));
    env.memory.borrow_mut().applications.insert(object, rule.clone());
    Some(rule)
}

/// The call with another object of the same body in a function slot, and why it equals the call.
fn exchange_object(graph: &mut Graph, node: Id, position: usize, new: Id) -> Option<(Id, Why)> {
    let (function, env) = (graph.function(node)?, &graph.env);
    let defined = env.world.definitions().get(function)?;
    let old = graph.constant(graph.args(node)[position]).filter(|&old| old != new)?;
    let ((old_body, old_needs), (new_body, new_needs)) =
        (body_of(env, graph.term(old))?, body_of(env, graph.term(new))?);
    if old_body != new_body || defined.warrant.is_none() && !defined.builtin {
        return None;
    }
    let warrants = warrants(graph, &[&old_needs[..], &new_needs].concat())?;
    let mut args = graph.copied_args(node);
    args[position] = new;
    let other = graph.add_call(function, &args);
    Some((other, Reason::SameFunction(node, position, [old, new], other, warrants).into()))
}

/// Loops whose bodies differ only in names and declarations come to share one function object.
pub(super) fn share_function_objects(rewriter: &mut Rewriter, node: Id, profile: &Profile) -> bool {
    for &position in &profile.slots {
        let graph = &mut rewriter.graph;
        let Some(object) = graph.constant(graph.args(node)[position]) else { continue };
        let Some((body, _)) = body_of(&graph.env, graph.term(object)) else { continue };
        let first = *rewriter.objects.entry(body).or_insert(object);
        if let Some((other, why)) = exchange_object(graph, node, position, first) {
            rewriter.replace(node, other, why);
            return rewriter.is_finished(node);
        }
    }
    false
}

/// A node equal to this one that has the pattern's own function objects, where the bodies agree.
pub(super) fn with_objects_of(graph: &mut Graph, pattern: Term, mut node: Id) -> Id {
    let is_object = |arg: &Term| arg.as_const().is_some_and(|value| value.car().is(sym::LAMBDA));
    let Some(function) = pattern.head().filter(|_| pattern.args().iter().any(is_object)) else { return node };
    for &position in &graph.env.rules.profile(function).slots {
        let wanted = pattern.args()[position];
        let had = graph.constant(graph.args(node)[position]).map(|constant| graph.term(constant));
        let body = |object: Term| body_of(&graph.env, object).map(|body| body.0);
        if had.is_some_and(|had| had != wanted && body(had).is_some() && body(had) == body(wanted)) {
            let wanted = graph.add(Op::Leaf(wanted), &[]);
            if let Some((other, why)) = exchange_object(graph, node, position, wanted) {
                graph.union(node, other, why);
                node = other;
            }
        }
    }
    node
}
