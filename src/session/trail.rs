//! What each form of a source left behind, so that after an edit only the forms from the first changed one are run.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::commands::History;
use crate::events::engine::{Engine, Evaluation};
use crate::events::gaps::Gaps;
use crate::events::report::Report;
use crate::events::state::State;
use crate::value::{Form, ReadError, Symbol};

/// A form that has been run, or that could not be read.
pub struct Step {
    read: Result<Form, ReadError>,
    pub report: Report,
    /// The state after it.
    pub state: State,
    package: Rc<str>,
    evaluation: Evaluation,
    packages_defined: Rc<FxHashMap<String, Vec<Symbol>>>,
    gaps: Gaps,
    history: History,
}

impl Step {
    /// The step that has just been taken.
    pub fn taken(read: Result<Form, ReadError>, report: Report, engine: &Engine, history: &History) -> Step {
        Step {
            read,
            report,
            state: engine.state.clone(),
            package: engine.context.package.clone(),
            evaluation: engine.evaluation.clone(),
            packages_defined: engine.packages_defined.clone(),
            gaps: engine.gaps.clone(),
            history: history.clone(),
        }
    }

    /// Whether what has been read is the same again. A fault must also stand where it stood, as its report says where.
    pub fn is_repeated_by(&self, read: &Result<Form, ReadError>) -> bool {
        let place = |form: &Form| (form.line, form.column, form.extent.len());
        match (&self.read, read) {
            (Ok(old), Ok(new)) => old.value == new.value && (self.report.is_ok() || place(old) == place(new)),
            (Err(old), Err(new)) => (old.line, old.column, &old.message) == (new.line, new.column, &new.message),
            _ => false,
        }
    }

    /// Takes the step again without running it.
    pub fn repeat(&mut self, read: &Result<Form, ReadError>, engine: &mut Engine, history: &mut History) {
        if let Ok(form) = read {
            (self.report.line, self.report.column) = (form.line, form.column);
        }
        (engine.state, engine.context.package) = (self.state.clone(), self.package.clone());
        (engine.evaluation, engine.packages_defined) = (self.evaluation.clone(), self.packages_defined.clone());
        (engine.gaps, *history) = (self.gaps.clone(), self.history.clone());
    }
}
