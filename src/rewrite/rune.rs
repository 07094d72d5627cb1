//! Runes name rules, and a theory says which are enabled.

use std::fmt;

use rustc_hash::FxBuildHasher;

use crate::builtins::LIBRARY_PACKAGE;
use crate::value::Symbol;

/// What a rule does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// Rewrites a term.
    Rewrite,
    /// Bounds a term.
    Linear,
    /// Gives the type of a call.
    TypePrescription,
    /// Adds a fact.
    ForwardChaining,
    /// Opens a call.
    Definition,
    /// Evaluates a call.
    ExecutableCounterpart,
    /// Suggests an induction.
    Induction,
    /// Writes a term as a constructor of its parts.
    Elim,
    /// Gives the type of a recogniser's argument.
    CompoundRecognizer,
    /// Keeps a fact about a term that is generalised.
    Generalize,
    /// Makes a relation an equivalence.
    Equivalence,
    /// Says that a function respects an equivalence.
    Congruence,
    /// Says that one equivalence implies another.
    Refinement,
}

impl Class {
    /// Every class, with the name of its keyword.
    pub const ALL: [(Class, &'static str); 13] = [
        (Class::Rewrite, "REWRITE"),
        (Class::Linear, "LINEAR"),
        (Class::TypePrescription, "TYPE-PRESCRIPTION"),
        (Class::ForwardChaining, "FORWARD-CHAINING"),
        (Class::Definition, "DEFINITION"),
        (Class::ExecutableCounterpart, "EXECUTABLE-COUNTERPART"),
        (Class::Induction, "INDUCTION"),
        (Class::Elim, "ELIM"),
        (Class::CompoundRecognizer, "COMPOUND-RECOGNIZER"),
        (Class::Generalize, "GENERALIZE"),
        (Class::Equivalence, "EQUIVALENCE"),
        (Class::Congruence, "CONGRUENCE"),
        (Class::Refinement, "REFINEMENT"),
    ];

    /// The name of the class's keyword.
    pub fn name(self) -> &'static str {
        Class::ALL[self as usize].1
    }
}

/// The name of the rules of one class that one event made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rune {
    /// What the rules do.
    pub class: Class,
    /// The theorem or function.
    pub name: Symbol,
}

impl fmt::Display for Rune {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.name.package() == LIBRARY_PACKAGE { Symbol::acl2(self.name.name()) } else { self.name };
        write!(out, "(:{} {name})", self.class.name())
    }
}

/// A set of runes, kept as a list of members or of non-members so that both `disable` and a short list are cheap.
#[derive(Clone)]
pub struct Theory {
    complement: bool,
    listed: im::GenericHashSet<Rune, FxBuildHasher, im::shared_ptr::RcK>,
}

impl Theory {
    /// The theory of every rune.
    pub fn everything() -> Theory {
        Theory { complement: true, listed: Default::default() }
    }

    /// The theory of just these runes.
    pub fn only(runes: impl IntoIterator<Item = Rune>) -> Theory {
        Theory { complement: false, listed: runes.into_iter().collect() }
    }

    /// Whether the rune is enabled.
    pub fn enables(&self, rune: Rune) -> bool {
        self.listed.contains(&rune) != self.complement
    }

    /// The runes that either theory enables.
    pub fn union(&self, other: &Theory) -> Theory {
        let mut union = Theory { complement: self.complement || other.complement, listed: Default::default() };
        for &rune in self.listed.iter().chain(&other.listed) {
            union.set(rune, self.enables(rune) || other.enables(rune));
        }
        union
    }

    /// Enables or disables a rune.
    pub fn set(&mut self, rune: Rune, enabled: bool) {
        if enabled != self.complement {
            self.listed.insert(rune);
        } else if self.listed.contains(&rune) {
            self.listed.remove(&rune);
        }
    }
}
