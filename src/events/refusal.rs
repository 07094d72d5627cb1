//! Why a form is not accepted.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::{Report, Status};
use crate::kernel::KernelError;
use crate::translate::TranslateError;
use crate::value::Symbol;

/// The part of a report that explains a failure.
#[derive(Clone, Debug, Default)]
pub struct Refusal {
    pub status: Status,
    pub message: String,
    pub checkpoints: Vec<String>,
    pub stopped: Option<String>,
    pub missing_warrants: Vec<String>,
    pub counterexample: Option<BTreeMap<String, String>>,
    /// The name whose want of a definition is the cause.
    pub undefined: Option<Symbol>,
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

/// Refuses a form that needs a feature that scion lacks.
pub fn unsupported<T>(feature: impl Display) -> Outcome<T> {
    Err(Refusal::new(Status::Unsupported, format!("scion does not support {feature}")))
}

impl From<KernelError> for Box<Refusal> {
    fn from(error: KernelError) -> Box<Refusal> {
        Refusal::new(Status::Error, error)
    }
}

impl From<TranslateError> for Box<Refusal> {
    fn from(error: TranslateError) -> Box<Refusal> {
        let status = if matches!(error, TranslateError::Unsupported(_)) { Status::Unsupported } else { Status::Error };
        let undefined = if let TranslateError::Undefined(name, _) = error { Some(name) } else { None };
        Box::new(Refusal { undefined, ..*Refusal::new(status, error) })
    }
}
