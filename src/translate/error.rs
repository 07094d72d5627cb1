//! Why a form has no translation, and which part of it is at fault.

use crate::value::{Culprit, Symbol, Value};

/// The kind of name that a form should have had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// That of a function or a macro.
    Function,
    Constant,
    Variable,
    /// That of a theorem, a function or a theory.
    Rule,
    /// That of a package, as a keyword.
    Package,
    /// One of these words.
    Word(Vec<&'static str>),
}

/// Why a form has no translation.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct TranslateError {
    pub message: String,
    /// Whether it is legal ACL2 that needs something that scion lacks.
    pub unsupported: bool,
    /// The name that means nothing here, if that is the cause.
    pub unknown: Option<(Symbol, Wanted)>,
    /// The part at fault, and the forms around it from the innermost.
    pub trail: Vec<Culprit>,
}

impl TranslateError {
    /// ACL2 refuses the form too.
    pub fn illegal(message: String) -> Box<TranslateError> {
        Box::new(TranslateError { message, unsupported: false, unknown: None, trail: Vec::new() })
    }

    /// The form needs the named feature of ACL2.
    pub fn unsupported(feature: &str) -> Box<TranslateError> {
        let message = format!("scion does not support {feature}");
        Box::new(TranslateError { unsupported: true, ..*TranslateError::illegal(message) })
    }

    /// Says that the fault lies in this part.
    #[cold]
    pub fn at(mut self: Box<Self>, part: &Value) -> Box<TranslateError> {
        self.trail.push(Culprit::of(part));
        self
    }

    /// Says that the cause is this name, which stands for nothing of the kind that is wanted.
    pub fn for_want_of(mut self: Box<Self>, name: &Value, wanted: Wanted) -> Box<TranslateError> {
        self.unknown = name.as_symbol().map(|name| (name, wanted));
        self.at(name)
    }
}
