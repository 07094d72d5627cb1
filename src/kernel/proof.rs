//! Proofs: lists of steps, each of which derives a fact from earlier ones.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::types::Type;
use super::{Definition, FunctionMap, Polynomial, Rational, Relation};
use crate::term::{Substitution, Term};
use crate::value::Symbol;

/// The position of an earlier step.
pub type Premise = u32;

/// A proof of a formula: its last step shows the formula true with no assumption left.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Proof {
    /// Functions that exist only within the proof, each with the proofs of its termination conditions.
    pub definitions: Vec<(Definition, Vec<Proof>)>,
    /// The steps.
    pub steps: Vec<Step>,
}

/// What a step shows. All terms are logical.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Two terms are equal. Every rule takes an equation either way round.
    Equal(Term, Term),
    /// A term's value has a type. Truth is the type of all but `nil`, and the empty type is a contradiction.
    Has(Term, Type),
    /// A polynomial compares so with zero.
    Compares(Polynomial<Term>, Relation),
}

/// A formula of the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Source {
    /// A theorem or axiom.
    Theorem(Symbol),
    /// `(equal (f formals...) body)`.
    Definition(Symbol),
}

/// An induction: on the measure of `call`'s function, taken of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Induction {
    /// What is being proved.
    pub formula: Term,
    /// A call of a recursive function.
    pub call: Term,
}

/// A polynomial as a proof writes it: any multiples of any products of terms.
pub type Multiplier = Vec<(Vec<Term>, Rational)>;

/// One choice in a `Rewrite`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Move {
    /// Leaves the term as it is, or the test undecided.
    Keep,
    /// Exchanges the term by an equation, or decides the test by a typing.
    Cite(Premise),
    /// Rewrites the call by a true formula that is a conditional equation.
    Rule(Premise),
}

/// One inference. New kinds go at the end, as stored proofs know them by position.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Step {
    /// Assumes that the term is true, or `nil`.
    Assume(Term, bool),
    /// The term has this truth value, as the premise derives a contradiction from the opposite assumption.
    Refute(Term, bool, Premise),
    /// A formula of the world is true.
    Known(Source),
    /// An instance of a typing whose assumptions have no variables.
    Instance(Premise, Substitution),
    /// The term has this truth value, as otherwise the connectives contradict the premises.
    Tautology(Term, bool, Vec<Premise>),
    /// The term equals where the equations, followed in turn, lead from it.
    Chain(Term, Vec<Premise>),
    /// The call equals the call with arguments exchanged by the equations given.
    Congruence(Term, Vec<Option<Premise>>),
    /// A call of `equal`, `+` or `*` equals the call with its arguments exchanged.
    Commute(Term),
    /// `(equal a b)` is true, so `a` equals `b`.
    EqualElim(Premise),
    /// The call `(equal a b)` is `t`, by an equation.
    EqualIntro(Term, Premise),
    /// The `if` equals the branch that the typing of its test selects.
    Branch(Term, Premise),
    /// The ground term equals its value, given the warrants that the premises show.
    Evaluate(Term, Vec<Premise>),
    /// `apply$` of a constant tame function equals its body, given the warrants that the premises show.
    Apply(Term, Vec<Premise>),
    /// The call equals the call with the function object at this position exchanged for one with the same
    /// body, given the warrants that the premises show.
    SameFunction(Term, u32, Term, Vec<Premise>),
    /// The term has the type that follows from the typings of its arguments.
    Forward(Term, Vec<Option<Premise>>),
    /// The argument at this position has the only types that agree with the typings of the call and its arguments.
    Backward(Premise, u32, Vec<Option<Premise>>),
    /// A term has both types.
    Meet(Premise, Premise),
    /// A typing passes across an equation.
    Transport(Premise, Premise),
    /// A term whose type has one value equals that value.
    Singleton(Premise),
    /// A contradiction, from an equation between distinct constants or a false comparison of numbers.
    Absurd(Premise),
    /// A sum, product or negation less what its arguments give is zero.
    Unfold(Term),
    /// The comparison that an equation, or the truth value of a call of `<`, states.
    Compare(Premise),
    /// The comparison that a typing states: a lower bound, or an upper one if the flag is false.
    Bound(Premise, bool),
    /// A sum of comparisons. An equation may be multiplied by anything, an inequality by a positive number.
    Combine(Vec<(Multiplier, Premise)>),
    /// A polynomial that is neither below nor above zero is zero.
    Squeeze(Premise, Premise),
    /// The product of two inequalities, the first over terms that the typings show rational.
    Product(Premise, Premise, Vec<Premise>),
    /// A square, over terms that the typings show rational, is not negative.
    Square(Multiplier, Vec<Premise>),
    /// An inequality with integer coefficients, over terms that the typings show integers, is rounded.
    Tighten(Premise, Vec<Premise>),
    /// Two terms whose difference is zero, and that the typings show numbers, are equal.
    SameNumber(Term, Term, Premise, Vec<Premise>),
    /// A number that an equation gives as a polynomial in integers, or in rationals, is one too.
    Closure(Term, Premise, Vec<Premise>),
    /// Assumes the induction, and gives `(implies tests instance)` for one recursive call. The first substitution
    /// gives any of the call's variables that its measure does not have, and the second the instance.
    Hypothesis(Induction, u32, Substitution, Substitution),
    /// The formula is true, as the premise shows it assuming only the induction and what has no variables.
    Induct(Induction, Premise),
    /// A functional instance of a theorem, given theorems for the constraints.
    FunctionalInstance(Premise, FunctionMap, Vec<Premise>),
    /// The call equals what the moves rewrite it to. Its arguments are taken as they are.
    Rewrite(Term, Vec<Move>),
    /// A contradiction from others. Each in turn assumes the opposite of an assumption so far, and both are dropped.
    Resolve(Vec<Premise>),
}

/// Visits the premises of a step, by shared or by unique reference.
macro_rules! visit_premises {
    ($step:expr, $iter:ident, $visit:expr) => {{
        use Step::*;
        let mut visit = $visit;
        match $step {
            Assume(..) | Known(_) | Commute(_) | Unfold(_) | Hypothesis(..) => {}
            Refute(_, _, one) | Instance(one, _) | EqualElim(one) | EqualIntro(_, one) | Branch(_, one) => visit(one),
            Singleton(one) | Absurd(one) | Compare(one) | Bound(one, _) | Induct(_, one) => visit(one),
            Meet(first, second) | Transport(first, second) | Squeeze(first, second) => {
                [first, second].into_iter().for_each(visit)
            }
            Tautology(_, _, many) | Chain(_, many) | Evaluate(_, many) | Apply(_, many) => many.$iter().for_each(visit),
            SameFunction(_, _, _, many) | Square(_, many) | Resolve(many) => many.$iter().for_each(visit),
            Rewrite(_, moves) => moves.$iter().for_each(|each| match each {
                Move::Keep => {}
                Move::Cite(premise) | Move::Rule(premise) => visit(premise),
            }),
            Congruence(_, some) | Forward(_, some) => some.$iter().flatten().for_each(visit),
            Backward(one, _, some) => some.$iter().flatten().chain([one]).for_each(visit),
            Combine(parts) => parts.$iter().for_each(|(_, premise)| visit(premise)),
            Product(first, second, many) => many.$iter().chain([first, second]).for_each(visit),
            Tighten(one, many) | SameNumber(_, _, one, many) | Closure(_, one, many) => {
                many.$iter().chain([one]).for_each(visit)
            }
            FunctionalInstance(one, _, many) => many.$iter().chain([one]).for_each(visit),
        }
    }};
}

impl Step {
    /// The steps that it cites.
    pub fn premises(&self) -> SmallVec<[Premise; 8]> {
        let mut found = SmallVec::new();
        visit_premises!(self, iter, |premise: &Premise| found.push(*premise));
        found
    }

    /// Visits every term that it has, until one is refused.
    pub fn try_terms<E>(&self, mut visit: impl FnMut(Term) -> Result<(), E>) -> Result<(), E> {
        use Step::*;
        let mut atoms =
            |multiplier: &Multiplier| multiplier.iter().flat_map(|part| &part.0).try_for_each(|&a| visit(a));
        match self {
            Combine(parts) => parts.iter().try_for_each(|part| atoms(&part.0)),
            Square(root, _) => atoms(root),
            Assume(term, _) | Refute(term, ..) | Tautology(term, ..) | Chain(term, _) | Congruence(term, _) => {
                visit(*term)
            }
            Commute(term) | EqualIntro(term, _) | Branch(term, _) | Evaluate(term, _) | Apply(term, _) => visit(*term),
            Forward(term, _) | Unfold(term) | Closure(term, ..) | Rewrite(term, _) => visit(*term),
            SameFunction(one, _, other, _) | SameNumber(one, other, ..) => visit(*one).and_then(|()| visit(*other)),
            Instance(_, substitution) => substitution.iter().map(|entry| entry.1).try_for_each(visit),
            Hypothesis(induction, _, extra, instance) => {
                let images = extra.iter().chain(instance).map(|entry| entry.1);
                images.chain([induction.formula, induction.call]).try_for_each(visit)
            }
            Induct(induction, _) => [induction.formula, induction.call].into_iter().try_for_each(visit),
            FunctionalInstance(_, map, _) => map.iter().map(|entry| entry.2).try_for_each(visit),
            Known(_) | EqualElim(_) | Backward(..) | Meet(..) | Transport(..) | Singleton(_) | Absurd(_) => Ok(()),
            Compare(_) | Bound(..) | Squeeze(..) | Product(..) | Tighten(..) | Resolve(_) => Ok(()),
        }
    }

    /// Changes the steps that it cites.
    pub fn renumber(&mut self, mut change: impl FnMut(Premise) -> Premise) {
        visit_premises!(self, iter_mut, |premise: &mut Premise| *premise = change(*premise));
    }
}
