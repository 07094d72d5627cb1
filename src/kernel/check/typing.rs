//! Rules for types.

use smallvec::SmallVec;

use super::{Checker, Outcome, require};
use crate::eval::Function;
use crate::kernel::types::{Type, of_argument};
use crate::kernel::{Fact, Premise, summary};
use crate::term::{Kind, Term};

impl Checker<'_> {
    /// The function of a call that has the right number of arguments.
    pub(super) fn function_of(&self, call: Term) -> Outcome<&Function> {
        match call.head().and_then(|name| self.world.definitions().get(name)) {
            Some(function) if function.formals.len() == call.args().len() && !function.program => Ok(function),
            _ => Err("the term is not a legal call"),
        }
    }

    /// The type of a term: a constant's own, or else what the premise gives.
    fn type_by(&self, term: Term, premise: Option<Premise>) -> Outcome<Type> {
        match premise.map(|premise| self.typing(premise)).transpose()? {
            None => Ok(term.as_const().map_or(Type::ANY, Type::of)),
            Some((typed, set)) if typed == term => Ok(set),
            Some(_) => Err("a typing is about another term"),
        }
    }

    fn argument_types(&self, call: Term, typings: &[Option<Premise>]) -> Outcome<SmallVec<[Type; 4]>> {
        require(call.args().len() == typings.len(), "the typings do not match the arguments")?;
        call.args().iter().zip(typings).map(|(&arg, &premise)| self.type_by(arg, premise)).collect()
    }

    pub(super) fn forward(&self, term: Term, typings: &[Option<Premise>]) -> Outcome {
        let set = match term.kind() {
            Kind::Const(value) => Type::of(value),
            Kind::Var(_) => Type::ANY,
            _ => summary::of_call(self.world, self.function_of(term)?.name, &self.argument_types(term, typings)?),
        };
        Ok(Fact::Has(term, set))
    }

    pub(super) fn backward(&self, premise: Premise, position: usize, typings: &[Option<Premise>]) -> Outcome {
        let (call, result) = self.typing(premise)?;
        let (function, types) = (self.function_of(call)?.name, self.argument_types(call, typings)?);
        let arg = *call.args().get(position).ok_or("the call has no such argument")?;
        Ok(Fact::Has(arg, of_argument(function, result, position, &types)))
    }

    pub(super) fn meet(&self, first: Premise, second: Premise) -> Outcome {
        let (term, set) = self.typing(first)?;
        Ok(Fact::Has(term, set & self.type_by(term, Some(second))?))
    }

    pub(super) fn transport(&self, typing: Premise, equation: Premise) -> Outcome {
        let (term, set) = self.typing(typing)?;
        Ok(Fact::Has(self.across(term, equation)?, set))
    }

    pub(super) fn singleton(&self, typing: Premise) -> Outcome {
        let (term, set) = self.typing(typing)?;
        Ok(Fact::Equal(term, Term::quote(set.singleton().ok_or("the type has not just one value")?)))
    }

    pub(super) fn absurd(&self, premise: Premise) -> Outcome {
        let absurd = match self.facts.get(premise as usize) {
            Some(Fact::Equal(left, right)) => left.as_const().zip(right.as_const()).is_some_and(|(a, b)| a != b),
            Some(Fact::Compares(polynomial, relation)) => polynomial.contradicts(*relation),
            _ => false,
        };
        require(absurd, "the premise is not plainly false")?;
        Ok(Fact::Has(Term::nil(), Type::EMPTY))
    }
}
