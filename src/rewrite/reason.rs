//! Reasons for facts. They are cheap to make, and become steps only if a contradiction rests on them.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use egg::Id;
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::graph::Args;
use super::{Rule, Rune};
use crate::kernel::{Polynomial, Premise};
use crate::term::Term;
use crate::value::Symbol;

/// A typing for each argument of a node.
pub type Typings = SmallVec<[Option<Why>; 3]>;

/// A function and the nodes of its arguments. The graph need not have the call.
pub type Call = (Symbol, Args);

/// A use of a rule.
pub struct Firing {
    /// The rule.
    pub rule: Rc<Rule>,
    /// The nodes of its terms.
    pub bindings: Bindings,
    /// Each hypothesis, and why its node is true.
    pub hypotheses: Vec<(Term, Why)>,
}

/// Why a fact holds of the terms that some nodes were added as. Most mirror a step of the kernel.
pub enum Reason {
    /// This step shows it.
    Step(Premise),
    /// The step types a term, and the fact is that typing of the term's node.
    Stated(Premise, Term, Box<Bindings>),
    /// A typing of a term's node, as one of the term itself.
    Restated(Why, Term, Box<Bindings>),
    /// An assumption, which an enclosing `Refute` discharges.
    Assume(Id, bool),
    /// The node has this truth value, as the opposite gives this contradiction.
    Refute(Id, bool, Why),
    /// Two nodes of one class are equal, in this order.
    Same(Id, Id),
    /// Two calls whose arguments are pairwise in one class are equal.
    Congruent(Id, Id),
    /// The node of the rule's conclusion is true.
    Concluded(Box<Firing>),
    /// The nodes of the two sides of the rule's conclusion are equal.
    Rewritten(Box<Firing>),
    /// The call of this reduction of the normaliser equals its result.
    Reduced(u32),
    /// The call equals the second node, by way of the first, which is congruent to it.
    Reaches(Call, Id, Id),
    /// The call equals the one value that the types of its arguments allow.
    Typed(Call, Typings),
    /// A call of `equal` on two nodes of one class equals `t`.
    Identical(Id, Id),
    /// The node equals where these equations lead from it.
    Chain(Id, Vec<Why>),
    /// The call equals the call with its arguments exchanged by these equations.
    Congruence(Id, Vec<Why>),
    /// A typing, passed across an equation.
    Transport(Why, Why),
    /// A contradiction from others, by resolution.
    Resolve(Vec<Why>),
    /// The sides of a true `equal` are equal.
    EqualElim(Why),
    /// An `equal` is true, as its sides are equal.
    EqualIntro(Id, Why),
    /// Two calls of a commutative function, with the same arguments in opposite orders, are equal.
    Commuted(Id, Id),
    /// An `if` equals the branch that its test selects.
    Branch(Id, Why),
    /// A call has its value: the constant nodes for its arguments, if it is not ground, and the warrants.
    Evaluate(Call, Option<Box<[Id]>>, Box<[Why]>),
    /// `apply$` of the constant node equals the node of this body, under the warrants.
    Apply(Id, Id, Term, Box<Bindings>, Vec<Why>),
    /// The call, with this constant at this position, equals the node that has the other constant there.
    SameFunction(Id, usize, [Id; 2], Id, Vec<Why>),
    /// A type from those of the arguments.
    Forward(Id, Typings),
    /// An argument's type from that of the call.
    Backward(Why, usize, Typings),
    /// Both types.
    Meet(Why, Why),
    /// A typing of the first node, as one of the second.
    Moved(Why, Id, Id),
    /// The one value of a type.
    Singleton(Why),
    /// A contradiction.
    Absurd(Why),
    /// What a sum, product or negation is.
    Unfold(Id),
    /// An equation or inequality as a comparison.
    Compare(Why),
    /// A type's lower or upper bound.
    Bound(Why, bool),
    /// A sum of multiples of comparisons.
    Combine(Vec<(Polynomial<Id>, Why)>),
    /// Zero, from two opposite inequalities.
    Squeeze(Why, Why),
    /// A product of inequalities.
    Product(Why, Why, Vec<Why>),
    /// A square.
    Square(Polynomial<Id>, Vec<Why>),
    /// An inequality over integers, rounded.
    Tighten(Why, Vec<Why>),
    /// Two numbers that do not differ.
    SameNumber(Id, Id, Why, Vec<Why>),
    /// An integer or rational, as a polynomial in such.
    Closure(Id, Why, Vec<Why>),
    /// The same fact, to which a rule contributed.
    Credited(Why, Rune),
}

/// A shared reason, with its step once it has one. Cases that split later share both.
#[derive(Clone)]
pub struct Why(Rc<(Reason, Cell<Option<Premise>>)>);

impl Why {
    /// The reason.
    pub fn reason(&self) -> &Reason {
        &self.0.0
    }

    /// Where its step is kept.
    pub fn step(&self) -> &Cell<Option<Premise>> {
        &self.0.1
    }
}

impl From<Reason> for Why {
    fn from(reason: Reason) -> Why {
        Why(Rc::new((reason, Cell::new(None))))
    }
}

impl fmt::Debug for Why {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Why({:?})", self.step().get())
    }
}
