//! Evaluation, `apply$`, and the warrants that both rely on.

use egg::Id;

use super::Venture;
use super::bindings::Bindings;
use super::{Goal, Reason, Why};
use crate::eval::{self, Ilk, Limits};
use crate::kernel::types::Type;
use crate::kernel::{EVALUATION_STEPS, applied};
use crate::prover::rules::is_interpreted;
use crate::prover::rune::{Class, Rune};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The steps for evaluating a call that rules made, rather than the user.
const DERIVED_CALL_STEPS: u64 = 2_000_000;
/// The steps of evaluation that count as one of the search.
const STEPS_IN_ONE: u64 = 50;

impl Goal {
    /// The rule that a warrant brings.
    fn warrant_rune(&self, function: Symbol) -> Rune {
        Rune { class: Class::Rewrite, name: self.context.world.apply_rule_name(function) }
    }

    /// Why a function's warrant holds. If the context does not give it, it is forced in the name of `rune`.
    pub(super) fn warrant(&mut self, function: Symbol, rune: Rune) -> Option<Why> {
        let node = self.add_call(self.context.world.definitions().get(function)?.warrant?, &[]);
        if self.truth(node).is_none() {
            let warrant = self.context.assume_warrant(function, Some(rune))?;
            self.narrow(node, Type::TRUE, Reason::Step(warrant.assumption).into());
        }
        self.typing(node).filter(|_| self.truth(node) == Some(true))
    }

    fn warrants(&mut self, functions: &[Symbol]) -> Option<Vec<Why>> {
        let shown = |&function: &Symbol| {
            let rune = self.warrant_rune(function);
            Some(Reason::Credited(self.warrant(function, rune)?, rune).into())
        };
        functions.iter().map(shown).collect()
    }

    /// Gives a warrant that stands in a formula the truth that the proof assumes. Returns whether it is a warrant.
    pub(super) fn settle_warrant(&mut self, node: Id, warrant: Symbol) -> bool {
        let Some(function) = self.context.warranted_by(warrant) else { return false };
        if self.truth(node).is_none() {
            self.warrant(function, self.warrant_rune(function));
        }
        true
    }

    fn has_function_slot(&self, function: Symbol) -> impl Iterator<Item = usize> + use<> {
        let badge = self.context.world.definitions().get(function).and_then(|function| function.badge.as_ref());
        let slots = badge.iter().flat_map(|badge| badge.ilks.iter().enumerate().filter(|ilk| *ilk.1 == Ilk::Function));
        slots.map(|slot| slot.0).collect::<smallvec::SmallVec<[usize; 4]>>().into_iter()
    }

    /// Evaluates a ground loop in one piece, so that it runs fused and builds no list.
    pub(super) fn evaluate_whole(&mut self, node: Id) -> bool {
        let is_loop = |goal: &Goal| goal.function(node).is_some_and(|f| goal.has_function_slot(f).next().is_some());
        let nested = self.info(node).ground && self.args(node).iter().any(|&arg| self.function(arg).is_some());
        if !nested || !is_loop(self) || self.info(node).evaluated {
            return false;
        }
        let done = self.evaluate(node, self.term(node), None);
        self.info_mut(node).evaluated = done;
        done
    }

    /// Evaluates a call whose arguments are all constants.
    pub(super) fn evaluate_call(&mut self, node: Id) -> bool {
        let constants = self.args(node).iter().map(|&arg| self.graph[arg].data.constant);
        if self.info(node).evaluated || constants.clone().any(|constant| constant.is_none()) {
            return false;
        }
        let constants: Vec<Id> = constants.flatten().collect();
        let Some(function) = self.function(node).filter(|&function| function != sym::HIDE) else { return false };
        let call = Term::app(function, &constants.iter().map(|&constant| self.term(constant)).collect::<Vec<_>>());
        self.info_mut(node).evaluated = true;
        self.evaluate(node, call, Some(constants))
    }

    fn evaluate(&mut self, node: Id, term: Term, constants: Option<Vec<Id>>) -> bool {
        let context = self.context.clone();
        let enabled = |f| {
            context.enables(Class::ExecutableCounterpart, f)
                || is_interpreted(f)
                || context.world.definition(f).is_none()
        };
        if !term.head().is_some_and(enabled) {
            return false;
        }
        let given = self.info(node).descent.generation <= 2 && self.info(node).level == 0 && self.depth == 0;
        let steps = if given && !context.overran.get() { EVALUATION_STEPS } else { DERIVED_CALL_STEPS };
        let result = context.evaluated(term, || {
            let mut limits = Limits::steps(steps);
            limits.deadline = context.options.deadline;
            let result =
                context.timed("evaluation", || eval::evaluate(context.world.definitions(), term, &[], &limits));
            context
                .overran
                .update(|overran| overran || given && result.as_ref().is_err_and(|error| error.is_exhausted()));
            let spent = result.as_ref().map_or_else(|error| if error.is_exhausted() { steps } else { 0 }, |r| r.steps);
            context.spend(if given { spent.min(DERIVED_CALL_STEPS) } else { spent } / STEPS_IN_ONE);
            result.ok().map(|result| (Term::quote(result.value), result.warrants.into()))
        });
        let Some((value, functions)) = result else { return false };
        let Some(warrants) = self.warrants(&functions) else { return false };
        let value = self.build(value, &mut Bindings::default());
        self.replace(node, value, Reason::Evaluate(node, constants, warrants).into());
        true
    }

    /// Applies a constant function object.
    pub(super) fn beta_reduce(&mut self, node: Id) -> bool {
        let (object, args) = (self.graph[self.args(node)[0]].data.constant, self.args(node)[1]);
        let Some((object, (body, functions))) = object.and_then(|id| Some((id, self.body_of(self.term(id))?))) else {
            return false;
        };
        let Some(warrants) = self.is_fertile(node).then(|| self.warrants(&functions)).flatten() else { return false };
        self.descending(node, Venture::Safe, |goal| {
            let mut bindings = Bindings::default();
            bindings.insert(Term::var(sym!("ARGS")), args);
            let better = goal.build_taken(body, &mut bindings, goal.info(node).level.saturating_add(1));
            goal.replace(node, better, Reason::Apply(node, object, body, bindings, warrants).into());
        });
        true
    }

    /// What a tame function object does to the list `ARGS`, and the functions whose warrants say so.
    fn body_of(&self, object: Term) -> Option<(Term, std::rc::Rc<[Symbol]>)> {
        let value = object.as_const().filter(|value| matches!(value, Value::Cons(..) | Value::Symbol(_)))?;
        self.context.body(object, || {
            let tame = eval::tame_function(self.context.world.definitions(), value)?;
            Some((applied(&tame, Term::var(sym!("ARGS"))), tame.warrants.as_slice().into()))
        })
    }

    /// The call with another object of the same body in a function slot, joined to the call.
    fn exchange_object(&mut self, node: Id, position: usize, new: Id) -> Option<(Id, Why)> {
        let function = self.function(node)?;
        let defined = self.context.world.definitions().get(function)?;
        let old = self.graph[self.args(node)[position]].data.constant?;
        let ((old_body, old_needs), (new_body, new_needs)) =
            (self.body_of(self.term(old))?, self.body_of(self.term(new))?);
        if old == new || old_body != new_body || defined.warrant.is_none() && !defined.builtin {
            return None;
        }
        let warrants = self.warrants(&[&old_needs[..], &new_needs].concat())?;
        let mut args = self.copied_args(node);
        args[position] = new;
        let other = self.add_call(function, &args);
        Some((other, Reason::SameFunction(node, position, [old, new], other, warrants).into()))
    }

    /// Loops whose bodies differ only in names and declarations come to share one function object.
    pub(super) fn share_function_objects(&mut self, node: Id, function: Symbol) -> bool {
        for position in self.has_function_slot(function) {
            let Some(object) = self.graph[self.args(node)[position]].data.constant else { continue };
            let Some((body, _)) = self.body_of(self.term(object)) else { continue };
            match self.objects.iter().find(|entry| entry.0 == body) {
                None => self.objects.push((body, object)),
                Some(&(_, first)) => {
                    if let Some((other, why)) = self.exchange_object(node, position, first) {
                        self.replace(node, other, why);
                        return self.is_finished(node);
                    }
                }
            }
        }
        false
    }

    /// A node equal to this one that has the pattern's own function objects, where the bodies agree.
    pub(super) fn with_objects_of(&mut self, pattern: Term, mut node: Id) -> Id {
        let is_object = |arg: &Term| arg.as_const().is_some_and(|value| value.car().is(sym::LAMBDA));
        let Some(function) = pattern.head().filter(|_| pattern.args().iter().any(is_object)) else { return node };
        for position in self.has_function_slot(function) {
            let wanted = pattern.args()[position];
            let had = self.graph[self.args(node)[position]].data.constant.map(|constant| self.term(constant));
            let body = |object: Term| self.body_of(object).map(|body| body.0);
            if had.is_some_and(|had| had != wanted && body(had).is_some() && body(had) == body(wanted)) {
                let wanted = self.build(wanted, &mut Bindings::default());
                if let Some((other, why)) = self.exchange_object(node, position, wanted) {
                    self.union(node, other, why);
                    node = other;
                }
            }
        }
        node
    }
}
