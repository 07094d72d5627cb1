//! What proving a form leaves for those who look at it afterwards. Each is kept only if an option asks for it.

use std::rc::Rc;

use super::state::State;
use crate::kernel::{Proof, World};
use crate::prover::Hints;
use crate::rewrite::{Sighting, SnapshotClass};
use crate::term::Term;
use crate::value::Symbol;

/// A formula with its proof.
#[derive(Clone)]
pub struct Proved {
    /// The world in which it was proved.
    pub world: World,
    pub formula: Term,
    pub proof: Proof,
    /// The lemmas that the prover found for it.
    pub discovered: Vec<Term>,
}

/// A theorem that has just been proved.
pub struct NewTheorem {
    pub name: Symbol,
    pub formula: Term,
    pub hints: Hints,
    /// The state in which it was proved, and the state that has it.
    pub before: State,
    pub after: State,
    /// Whether it stands in an `encapsulate` with signatures.
    pub witnessing: bool,
}

/// What became of the rule that is watched, in one proof.
pub struct Watch {
    pub rule: Symbol,
    pub state: State,
    pub hints: Hints,
    pub sightings: Vec<Sighting>,
}

/// One thing to look at.
pub enum Finding {
    Proof(Rc<Proved>),
    Theorem(Box<NewTheorem>),
    Watch(Box<Watch>),
    /// The e-graph of a goal that was stuck.
    Stuck(Vec<SnapshotClass>),
}
