//! Why the kernel refuses an event.

use thiserror::Error;

use super::ProofError;
use crate::term::Term;
use crate::value::Symbol;

/// A breach of one of the principles.
#[derive(Debug, Error)]
pub enum KernelError {
    #[error("the kernel refused the proof: {0}")]
    Proof(#[from] ProofError),
    #[error("the name {0} is in use")]
    NameInUse(Symbol),
    #[error("the package \"{0}\" is refused: {1}")]
    Package(String, String),
    #[error("there is no symbol {0} here: its package is not defined, or imports another of that name")]
    ImpossibleSymbol(Symbol),
    #[error("a constant is not a value of the logic")]
    MalformedConstant,
    #[error("{0} is not built in, and nothing can be after start-up")]
    NotBuiltIn(Symbol),
    #[error("the two worlds do not come from one start-up")]
    OtherGround,
    #[error("{0} is in use for a definition with another {1}")]
    Differs(Symbol, &'static str),
    #[error("{0} is not a function here")]
    UnknownFunction(Symbol),
    #[error("{0} is not a theorem here")]
    UnknownTheorem(Symbol),
    #[error("{0} is in :program mode, so the logic cannot use it")]
    ProgramFunction(Symbol),
    #[error("{0} has the wrong number of arguments")]
    Malformed(Term),
    #[error("the formal {0} is repeated")]
    RepeatedFormal(Symbol),
    #[error("the variable {0} is free")]
    FreeVariable(Symbol),
    #[error("{0} must be admitted by a definitional principle")]
    NeedsAdmission(Symbol),
    #[error("{0} conditions must be proved, but {1} proofs were given")]
    WrongCount(usize, usize),
    #[error("{0} is recursive and has no measure")]
    NoMeasure(Symbol),
    #[error("{0} is not known to be a well-founded relation")]
    NotWellFounded(Symbol),
    #[error("{0} has no local witness with the number of arguments and results of its signature")]
    NoWitness(Symbol),
    #[error("{0} is local, or means something else here, so what mentions it cannot be exported")]
    NotExported(Symbol),
    #[error("the axiom {0} cannot be local or stand in an encapsulate with signatures")]
    HiddenAxiom(Symbol),
    #[error("{0} cannot be functionally instantiated: {1}")]
    NotInstantiable(Symbol, &'static str),
    #[error("{0} cannot have a badge or a warrant: {1}")]
    Untame(Symbol, String),
}
