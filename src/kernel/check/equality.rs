//! Rules for equality, evaluation and `apply$`.

use std::rc::Rc;

use super::{Checker, Outcome, require};
use crate::eval::{self, EvalError, Evaluated, Ilk, Limits, Tame, plain};
use crate::kernel::types::Type;
use crate::kernel::{Fact, Premise};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

/// The steps of the compiled evaluator that one `Evaluate` may take.
pub const EVALUATION_STEPS: u64 = 2_000_000_000;

/// The steps that the plain interpreter takes before the kernel asks how long the computation is. Most need no more.
const QUICK_STEPS: u64 = 10_000;

/// A computation of more calls and turns than this would hold a proof up for over about a tenth of a second.
const LONG_COMPUTATION: u64 = 100_000;

/// The steps that the plain interpreter has for a computation that is not long: two hundred for each call or turn.
const PLAIN_STEPS: u64 = 200 * LONG_COMPUTATION;

/// The body of a tame function, on the elements of the list `args`.
pub fn applied(function: &Tame, args: Term) -> Term {
    let tails = std::iter::successors(Some(args), |&tail| Some(Term::app(sym::CDR, &[tail])));
    let elements: Vec<Term> = tails.take(function.formals.len()).map(|tail| Term::app(sym::CAR, &[tail])).collect();
    function.body.logical().instantiate(&function.formals, &elements)
}

pub(super) fn commute(call: Term) -> Outcome {
    match call.kind() {
        Kind::App(function @ (sym::EQUAL | sym::PLUS | sym::TIMES), &[left, right]) => {
            Ok(Fact::Equal(call, Term::app(function, &[right, left])))
        }
        _ => Err("the function does not commute"),
    }
}

impl Checker<'_> {
    pub(super) fn chain(&self, start: Term, equations: &[Premise]) -> Outcome {
        let end = equations.iter().try_fold(start, |term, &equation| self.across(term, equation))?;
        Ok(Fact::Equal(start, end))
    }

    pub(super) fn congruence(&self, call: Term, equations: &[Option<Premise>]) -> Outcome {
        let function = call.head().ok_or("the term is not a call")?;
        require(call.args().len() == equations.len(), "the equations do not match the arguments")?;
        let exchange = |(&arg, equation): (&Term, &Option<Premise>)| equation.map_or(Ok(arg), |e| self.across(arg, e));
        let args = call.args().iter().zip(equations).map(exchange).collect::<Outcome<Vec<Term>>>()?;
        Ok(Fact::Equal(call, Term::app(function, &args)))
    }

    pub(super) fn equal_elim(&self, premise: Premise) -> Outcome {
        match self.true_term(premise)?.kind() {
            Kind::App(sym::EQUAL, &[left, right]) => Ok(Fact::Equal(left, right)),
            _ => Err("the premise is not a call of equal"),
        }
    }

    pub(super) fn equal_intro(&self, call: Term, equation: Premise) -> Outcome {
        match call.kind() {
            Kind::App(sym::EQUAL, &[left, right]) if self.across(left, equation)? == right => {
                Ok(Fact::Has(call, Type::T))
            }
            _ => Err("the equation does not join the arguments of a call of equal"),
        }
    }

    pub(super) fn branch(&self, call: Term, premise: Premise) -> Outcome {
        match (call.kind(), self.truth(premise)?) {
            (Kind::App(sym::IF, &[test, then, otherwise]), (term, truth)) if term == test => {
                Ok(Fact::Equal(call, if truth { then } else { otherwise }))
            }
            _ => Err("the premise does not decide the test of an if"),
        }
    }

    /// Requires that the premises show the warrant of each function.
    fn warranted(&self, functions: &[Symbol], premises: &[Premise]) -> Outcome<()> {
        let shown = premises.iter().map(|&premise| self.true_term(premise)).collect::<Outcome<Vec<Term>>>()?;
        let warrant = |&function: &Symbol| self.world.definitions().get(function)?.warrant;
        let is_shown = |warrant: Option<Symbol>| warrant.is_some_and(|name| shown.contains(&Term::app(name, &[])));
        require(functions.iter().map(warrant).all(is_shown), "a warrant is not shown")
    }

    fn tame(&self, object: Term, warrants: &[Premise]) -> Outcome<Rc<Tame>> {
        let tame = object.as_const().and_then(|value| eval::tame_function(self.world.definitions(), value));
        let tame = tame.ok_or("the term is not a constant tame function")?;
        self.warranted(&tame.warrants, warrants).map(|()| tame)
    }

    /// The plain interpreter gives the value. The compiled evaluator is believed only where that cannot, and the
    /// record then says so.
    pub(super) fn evaluate(&mut self, call: Term, warrants: &[Premise]) -> Outcome {
        require(call.is_ground(), "the term is not ground")?;
        let definitions = self.world.definitions();
        let plainly = |steps| self.value(plain::evaluate(definitions, call, &[], &Limits::steps(steps)), warrants);
        let value = match plainly(if self.world.plain { 10 * EVALUATION_STEPS } else { QUICK_STEPS }) {
            Err(_) if !self.world.plain => {
                let compiled = eval::evaluate(definitions, call, &[], &Limits::steps(EVALUATION_STEPS));
                let is_short = compiled.as_ref().is_ok_and(|result| result.steps <= LONG_COMPUTATION);
                let compiled = self.value(compiled, warrants)?;
                let again = plainly(if is_short { PLAIN_STEPS } else { 0 });
                self.compiled.extend(again.is_err().then_some(call));
                again.unwrap_or(compiled)
            }
            outcome => outcome?,
        };
        self.legality.trust(value);
        Ok(Fact::Equal(call, value))
    }

    /// The value of an evaluation, if the premises show the warrants on which it relies.
    fn value(&self, result: Result<Evaluated, EvalError>, warrants: &[Premise]) -> Outcome<Term> {
        let unknown = |error: EvalError| match error.is_exhausted() {
            true => "the evaluation takes more steps or memory than it may",
            false => "the call has no known value",
        };
        let result = result.map_err(unknown)?;
        self.warranted(&result.warrants, warrants).map(|()| Term::quote(result.value))
    }

    pub(super) fn apply(&self, call: Term, warrants: &[Premise]) -> Outcome {
        match call.kind() {
            Kind::App(sym::APPLY, &[object, args]) => {
                Ok(Fact::Equal(call, applied(&*self.tame(object, warrants)?, args)))
            }
            _ => Err("the term is not a call of apply$"),
        }
    }

    /// A formal of ilk `:FN` is only ever applied, or tested for tameness, so the two objects cannot be told apart.
    pub(super) fn same_function(&self, call: Term, position: usize, other: Term, warrants: &[Premise]) -> Outcome {
        let function = self.function_of(call)?;
        let ilk = function.badge.as_ref().and_then(|badge| badge.ilks.get(position));
        require(ilk == Some(&Ilk::Function) && position < call.args().len(), "the position is not a function slot")?;
        require(function.warrant.is_some() || function.builtin, "the function is not warranted")?;
        let (old, new) = (self.tame(call.args()[position], warrants)?, self.tame(other, warrants)?);
        let any = Term::var(sym!("ARGS"));
        require(applied(&old, any) == applied(&new, any), "the bodies differ")?;
        let mut args = call.args().to_vec();
        args[position] = other;
        Ok(Fact::Equal(call, Term::app(function.name, &args)))
    }
}
