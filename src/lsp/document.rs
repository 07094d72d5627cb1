//! An open document, with a session that has checked it as far as there has been time.

use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use serde_json::{Value as Json, json};

use super::syntax::Syntax;
use crate::eval::interrupted;
use crate::events::options::{Library, Options};
use crate::events::report::{Report, Status};
use crate::events::source::Source;
use crate::session::Session;

/// How long a check goes on before it publishes what it has found so far.
const BETWEEN_REPORTS: Duration = Duration::from_millis(300);

/// The severities of the protocol.
const ERROR: u32 = 1;
const WARNING: u32 = 2;
const INFORMATION: u32 = 3;

/// A text that is being edited.
pub struct Document {
    pub uri: String,
    pub version: Json,
    pub syntax: Syntax,
    pub session: Session,
    /// Whether the session's trail is that of the whole text as it now is.
    pub is_checked: bool,
}

impl Document {
    /// One that has not been checked. A failed proof is assumed, so that it does not fail all that follows.
    pub fn open(uri: &str, text: &str, version: &Json, options: &Options) -> Document {
        let library =
            if Source::new(uri, text).is_library_book() { options.library.min(Library::Base) } else { options.library };
        let session = Session::new(Options { library, assume_failed: true, ..options.clone() });
        Document { uri: uri.into(), version: version.clone(), syntax: Syntax::of(text), session, is_checked: false }
    }

    /// Takes the text after an edit.
    pub fn change(&mut self, text: &str, version: &Json) {
        (self.syntax, self.version, self.is_checked) = (Syntax::of(text), version.clone(), false);
    }

    fn path(&self) -> Option<PathBuf> {
        let path = PathBuf::from(&*percent_decode_str(self.uri.strip_prefix("file://")?).decode_utf8().ok()?);
        Some(path.canonicalize().unwrap_or(path))
    }

    /// Checks on from the first form that has changed, until there is something to tell or something else to do.
    /// Tells whether the text is still the editor's.
    pub fn check(&mut self, is_undisturbed: impl Fn() -> bool) -> bool {
        let (source, start) = (Source::new(&self.uri, &self.syntax.text).saved_as(self.path()), Instant::now());
        let mut goes_on = true;
        self.session.reload(&source, |report| {
            goes_on = report.is_ok() && start.elapsed() < BETWEEN_REPORTS && is_undisturbed();
            goes_on
        });
        self.is_checked = goes_on && !interrupted();
        !interrupted()
    }

    /// The report of the form that starts at this byte.
    pub fn report_at(&self, start: usize) -> Option<&Report> {
        self.session
            .trail
            .iter()
            .map(|step| &step.report)
            .find(|report| self.syntax.at(report.line, report.column) == start)
    }

    /// The bytes to mark for a report. Of a whole event, only its head and name.
    pub fn marked(&self, report: &Report) -> Range<usize> {
        let (syntax, start) = (&self.syntax, self.syntax.at(report.line, report.column));
        let extent = report
            .span
            .map_or(start..start, |span| syntax.at(span.line, span.column)..syntax.at(span.end_line, span.end_column));
        let node = syntax.around(extent.start).next().filter(|node| node.extent.start == extent.start);
        let is_event = node
            .is_some_and(|node| node.parent.is_none() || syntax.is_call(node, &["defun", "defthm", "defthmd", "thm"]));
        let heading = node.and_then(|node| {
            syntax.children(node).take(2).filter(|part| !syntax.text_of(part).starts_with('(')).last()
        });
        heading
            .filter(|_| is_event && report.event.is_some())
            .map_or(extent.clone(), |last| extent.start..last.extent.end)
    }

    /// What is wrong with the forms that have been checked, and what was found for them.
    pub fn diagnostics(&self) -> Vec<Json> {
        let mut found = Vec::new();
        for report in self.session.trail.iter().map(|step| &step.report) {
            let severity = if matches!(report.status, Status::Unsupported | Status::Timeout) { WARNING } else { ERROR };
            let lemmas = report.discovered.iter().map(|lemma| format!("scion found this lemma:\n{lemma}"));
            let remarks = report.notes.iter().cloned().chain(lemmas).map(|remark| (INFORMATION, remark));
            for (severity, message) in (!report.is_ok()).then(|| (severity, failure(report))).into_iter().chain(remarks)
            {
                let range = self.syntax.range(&self.marked(report));
                found.push(json!({ "range": range, "severity": severity, "source": "scion", "code": report.status, "message": message }));
            }
        }
        found
    }
}

/// Why a form is not accepted, the cause first.
fn failure(report: &Report) -> String {
    let values = report.counterexample.iter().flatten().map(|(variable, value)| format!("{variable} = {value}"));
    let stuck = report.checkpoints.iter().map(|checkpoint| format!("Checkpoint:\n{checkpoint}"));
    Vec::from_iter(report.message.iter().chain(&report.stopped).cloned().chain(values).chain(stuck)).join("\n")
}
