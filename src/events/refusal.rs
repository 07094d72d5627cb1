//! Why a form is not accepted.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::report::{Report, Status};
use crate::eval::EvalError;
use crate::kernel::KernelError;
use crate::term::Term;
use crate::translate::{TranslateError, Wanted};
use crate::value::{Culprit, ReadError, ReadErrorKind, Symbol, Value};

/// The part of a report that explains a failure.
#[derive(Clone, Debug, Default)]
pub struct Refusal {
    pub status: Status,
    pub message: String,
    pub checkpoints: Vec<String>,
    pub stopped: Option<String>,
    pub missing_warrants: Vec<String>,
    pub counterexample: Option<BTreeMap<String, String>>,
    /// The name that means nothing here, if that is the cause.
    pub unknown: Option<(Symbol, Wanted)>,
    /// What scion lacks, as a clause, if that is the cause.
    pub lack: Option<String>,
    /// Whether a book that ACL2 has certified cannot be taken without the form.
    pub spoils_book: bool,
    /// The part at fault, and the forms around it from the innermost.
    pub trail: Vec<Culprit>,
    /// The translation of the call at fault, where its source is not known.
    pub site: Option<Term>,
}

/// The result of running a form or a part of one.
pub type Outcome<T = ()> = Result<T, Box<Refusal>>;

impl Refusal {
    pub fn new(status: Status, message: impl Display) -> Box<Refusal> {
        Box::new(Refusal { status, message: message.to_string(), ..Refusal::default() })
    }

    /// Says where the failure happened.
    pub fn within(mut self: Box<Self>, place: impl Display) -> Box<Refusal> {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// The refusal of legal ACL2, with a clause that says what scion lacks.
    pub fn for_lack(lack: String) -> Box<Refusal> {
        Box::new(Refusal { lack: Some(lack.clone()), ..*Refusal::new(Status::Unsupported, lack) })
    }

    /// Says that the fault lies in this part.
    pub fn at(mut self: Box<Self>, part: &Value) -> Box<Refusal> {
        self.trail.push(Culprit::of(part));
        self
    }

    /// Says that the cause is this name, which stands for nothing of the kind that is wanted.
    pub fn for_want_of(mut self: Box<Self>, name: &Value, wanted: Wanted) -> Box<Refusal> {
        self.unknown = name.as_symbol().map(|name| (name, wanted));
        self.at(name)
    }

    pub fn write_to(self, report: &mut Report) {
        report.status = self.status;
        report.message = Some(self.message);
        report.checkpoints = self.checkpoints;
        report.stopped = self.stopped;
        report.missing_warrants = self.missing_warrants;
        report.counterexample = self.counterexample;
    }
}

/// Refuses a form that ACL2 would refuse too.
pub fn illegal<T>(message: impl Display) -> Outcome<T> {
    Err(Refusal::new(Status::Error, message))
}

/// The same, for a fault in this part of it.
pub fn illegal_at<T>(part: &Value, message: impl Display) -> Outcome<T> {
    Err(Refusal::new(Status::Error, message).at(part))
}

/// Refuses a form that needs a feature that scion lacks.
pub fn unsupported<T>(feature: impl Display) -> Outcome<T> {
    Err(Refusal::for_lack(format!("scion does not support {feature}")))
}

impl From<KernelError> for Box<Refusal> {
    fn from(error: KernelError) -> Box<Refusal> {
        Refusal::new(Status::Error, error)
    }
}

impl From<Box<TranslateError>> for Box<Refusal> {
    fn from(error: Box<TranslateError>) -> Box<Refusal> {
        let TranslateError { message, unsupported, unknown, trail } = *error;
        let refusal = if unsupported { Refusal::for_lack(message) } else { Refusal::new(Status::Error, message) };
        Box::new(Refusal { unknown, trail, ..*refusal })
    }
}

impl From<EvalError> for Box<Refusal> {
    fn from(error: EvalError) -> Box<Refusal> {
        let stopped = matches!(error, EvalError::Timeout | EvalError::Interrupted);
        Refusal::new(if stopped { Status::Timeout } else { Status::Error }, error)
    }
}

impl From<ReadError> for Box<Refusal> {
    fn from(error: ReadError) -> Box<Refusal> {
        match error.kind {
            ReadErrorKind::Unsupported => Refusal::for_lack(error.message),
            ReadErrorKind::NoPackage(name) => {
                Refusal::new(Status::Error, error).for_want_of(&name.into(), Wanted::Package)
            }
            ReadErrorKind::Illegal | ReadErrorKind::Incomplete => Refusal::new(Status::Error, error),
        }
    }
}
