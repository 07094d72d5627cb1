//! The public face of the library.

#[cfg(test)]
mod built_in_tests;
pub mod commands;
pub mod export;
#[cfg(test)]
mod hunt;
pub mod stack;
#[cfg(test)]
pub mod testing;
pub mod trail;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use self::commands::{
    Command, History, KEYWORD_COMMANDS, help, history_command, is_exit, read_command, unknown_command,
};
use self::export::{require_proved, take_transcript};
use self::stack::on_large_stack;
use self::trail::Step;
use crate::books::export::{Accepted, Wording};
use crate::books::files::read_source;
use crate::books::locate::DEEPEST_INCLUDE;
use crate::books::portcullis::run_portcullis;
use crate::books::proved::Certificates;
use crate::books::shelf::Shelf;
use crate::eval::{GuardChecking, interrupted};
use crate::events::dispatch::{dispatch, event_names};
use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, as_accepted, keyword};
use crate::events::options::Options;
use crate::events::prove::tell_of_compiled;
use crate::events::refusal::{Outcome, Refusal, illegal, unsupported};
use crate::events::report::{Report, Span, Status};
use crate::events::source::{Forms, Source};
use crate::events::startup::start_up;

use crate::inspect::faults::{extent_of, suggestion};
use crate::inspect::queries::{find_lemmas, query};
use crate::inspect::report_findings;
use crate::inspect::simplify::simplify;
use crate::kernel::{Assumption, Provenance};
use crate::value::{Form, ReadErrorKind, Value};

/// Why a book that was taken on ACL2's word has no proof.
pub const BY_ACL2: &str = "certified by ACL2";

/// An ACL2 world, and all that is needed to run forms in it.
///
/// A session belongs to the thread that made it.
pub struct Session {
    pub(crate) engine: Engine,
    shelf: Rc<Shelf>,
    history: History,
    /// The forms of the last source given to `reload`, as far as they were run.
    pub(crate) trail: Vec<Step>,
    /// The forms that have been accepted while the engine keeps a transcript.
    accepted: Vec<Accepted>,
    finished: bool,
}

impl Session {
    /// A session with the built-in functions, the axioms, and as much of the lemma library as the options ask for.
    ///
    /// # Panics
    /// If the source that is embedded in scion is illegal, which the tests rule out.
    pub fn new(options: Options) -> Session {
        let shelf = Rc::new(Shelf::default());
        let mut engine = Engine::new(options, shelf.clone(), dispatch);
        if let Err(refusal) = on_large_stack(|| start_up(&mut engine)) {
            panic!("the embedded source does not load: {}", refusal.message);
        }
        Session { engine, shelf, history: History::default(), trail: Vec::new(), accepted: Vec::new(), finished: false }
    }

    /// Runs every form of `text`, and gives a report for each. A form that is not accepted changes nothing.
    pub fn run(&mut self, text: &str) -> Vec<Report> {
        let mut reports = Vec::new();
        self.load(&Source::new("<text>", text), |report| {
            reports.push(report.clone());
            true
        });
        reports
    }

    /// Runs the forms of `source` in order, passing the report of each to `go_on`, until that returns false.
    pub fn load(&mut self, source: &Source, mut go_on: impl FnMut(&Report) -> bool) {
        on_large_stack(|| self.load_source(source, None, &mut go_on));
    }

    /// Like `load` in a fresh world, but the forms with which `source` began last time are not run again,
    /// unless a book has changed. Gives the number of forms that were skipped.
    pub(crate) fn reload(&mut self, source: &Source, mut go_on: impl FnMut(&Report) -> bool) -> usize {
        let mut trail = std::mem::take(&mut self.trail);
        if self.shelf.forget_if_changed() {
            trail.clear();
        }
        self.reset();
        let skipped = on_large_stack(|| self.load_source(source, Some(&mut trail), &mut go_on));
        self.trail = trail;
        skipped
    }

    /// Goes back to the initial world. Books that have been run are remembered.
    pub fn reset(&mut self) {
        let engine = &mut self.engine;
        (engine.state, engine.context.package, engine.evaluation) =
            (engine.initial.clone(), "ACL2".into(), Default::default());
        engine.packages_defined = Rc::default();
        engine.gaps = Default::default();
        self.history = History::default();
        self.finished = false;
    }

    /// Proves a book and what it includes, and writes the certificate of each that lacks a current one.
    pub fn certify(&mut self, book: impl AsRef<Path>) -> Report {
        let mut report = self.run_book(book.as_ref(), Certificates::Write, "CERTIFY");
        report.redundant = report.is_ok() && !self.shelf.checked.has_written.take();
        report
    }

    /// Has the kernel check the certificates of a book and of what it includes. Nothing is searched for.
    pub fn verify(&mut self, book: impl AsRef<Path>) -> Report {
        self.run_book(book.as_ref(), Certificates::Require, "VERIFY")
    }

    /// The library's theorems that a pattern finds, as `defthm` forms. A word finds those that have it in their names or
    /// call it; a term finds those with a rule that matches a part of it, or with a part that it matches.
    pub fn lemmas(&self, pattern: &str) -> Result<Vec<String>, String> {
        on_large_stack(|| find_lemmas(&self.engine, pattern)).map_err(|refusal| refusal.message)
    }

    /// What the world rests on that was not proved: each event's name, and why it has no proof.
    pub fn assumptions(&self) -> Vec<(String, &'static str)> {
        let name = |each: &Assumption| match each.provenance {
            Provenance::Acl2(book) => book.name().to_owned(),
            _ => each.name.to_string(),
        };
        let why = |provenance| match provenance {
            Provenance::Defaxiom => "defaxiom",
            Provenance::Failed => "its proof failed",
            Provenance::Acl2(_) => BY_ACL2,
            _ => "skip-proofs",
        };
        self.engine.state.world.record().assumptions.iter().map(|each| (name(each), why(each.provenance))).collect()
    }

    /// Whether a form has asked to end the session, as `:q` does.
    pub(crate) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The prompt as ACL2 writes it: the package, `p` in `:program` mode, and `!` if guards are checked.
    pub(crate) fn prompt(&self) -> String {
        let mode = if self.engine.state.defaults.program { "p" } else { "" };
        let checked = matches!(self.engine.evaluation.guard_checking, GuardChecking::On | GuardChecking::All);
        format!("{} {mode}{}>", self.engine.context.package, if checked { "!" } else { "" })
    }

    /// Whether `text` ends between forms, so that a prompt need not wait for more.
    pub(crate) fn is_complete(&self, text: &[u8]) -> bool {
        let source = Source::new("", text);
        let mut forms = source.forms();
        let mut results = std::iter::from_fn(|| read_command(&self.engine, &mut forms).transpose());
        on_large_stack(|| !results.any(|result| result.is_err_and(|error| error.kind == ReadErrorKind::Incomplete)))
    }

    /// The names of the functions, theorems, macros, constants, events and keyword commands, in upper case.
    pub(crate) fn names(&self) -> Vec<String> {
        let state = &self.engine.state;
        let symbols = state.names.keys().copied().chain(state.syntax.names()).map(|name| name.name().to_owned());
        let commands =
            KEYWORD_COMMANDS.iter().map(|command| format!(":{}", command.0.split(' ').next().unwrap_or_default()));
        let mut names: Vec<String> = symbols.chain(commands).chain(event_names().map(str::to_owned)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether a file that the forms so far depend on has changed, appeared or gone.
    pub(crate) fn is_stale(&self) -> bool {
        self.shelf.files.any_changed()
    }

    fn run_book(&mut self, book: &Path, certificates: Certificates, event: &str) -> Report {
        let report = Report {
            file: book.to_string_lossy().into(),
            line: 1,
            column: 1,
            event: Some(event.into()),
            ..Report::default()
        };
        let shelf = self.shelf.clone();
        shelf.forget_if_changed();
        shelf.checked.certificates.set(certificates);
        let job = |engine: &mut Engine| {
            let path =
                book.canonicalize().or_else(|error| illegal(format!("cannot read {}: {error}", book.display())))?;
            let world = &shelf.checked.book(engine, &path, &shelf.files, |_| Ok(None))?.world;
            tell_of_compiled(&mut engine.report, &world.record().compiled);
            if engine.options.formulas {
                engine.report.formulas = world.record().accepted.iter().map(as_accepted).collect();
            }
            Ok(())
        };
        let report = on_large_stack(|| self.report_on(report, None, |session| job(&mut session.engine)));
        shelf.checked.certificates.set(Certificates::Use);
        report
    }

    /// Runs a source's forms, but those that begin `trail`, and makes `trail` that of this source.
    fn load_source(
        &mut self,
        source: &Source,
        mut trail: Option<&mut Vec<Step>>,
        go_on: &mut dyn FnMut(&Report) -> bool,
    ) -> usize {
        let outer = self.engine.context.clone();
        self.engine.report = Report::default();
        if let Some(path) = source.path() {
            self.engine.context.enter(path);
            self.engine.start_clock();
            self.shelf.forget_if_changed();
            run_portcullis(&mut self.engine, path, &self.shelf.files);
            self.accepted.extend(take_transcript(&mut self.engine, Wording::default(), true));
        }
        let mut notes = std::mem::take(&mut self.engine.report.notes);
        notes.append(&mut self.engine.book_notes);
        let (mut forms, mut skipped, mut running) = (source.forms(), 0, false);
        while !self.finished {
            let Some(read) = read_command(&self.engine, &mut forms).transpose() else { break };
            if let Some(trail) = trail.as_deref_mut().filter(|_| !running) {
                if let Some(step) = trail.get_mut(skipped).filter(|step| step.is_repeated_by(&read)) {
                    step.repeat(&read, &mut self.engine, &mut self.history);
                    skipped += 1;
                    continue;
                }
                trail.truncate(skipped);
            }
            running = true;
            let mut report =
                Report { file: source.name().into(), notes: std::mem::take(&mut notes), ..Report::default() };
            match &read {
                Ok(form) => report = self.run_form(form, (source, &mut forms), report, go_on),
                Err(error) => {
                    (report.line, report.column) = (error.line, error.column);
                    let (line, column) = (error.line, error.column);
                    report.span = Some(Span { line, column, end_line: line, end_column: column + 1 });
                    self.engine.excused(error.clone().into()).write_to(&mut report);
                }
            }
            let goes_on = go_on(&report);
            trail = trail.filter(|_| !self.finished && !interrupted());
            trail
                .iter_mut()
                .for_each(|trail| trail.push(Step::taken(read.clone(), report.clone(), &self.engine, &self.history)));
            if !goes_on {
                break;
            }
        }
        // The source may now end sooner.
        trail.filter(|_| !running).into_iter().for_each(|trail| trail.truncate(skipped));
        let package = std::mem::replace(&mut self.engine.context, outer).package;
        self.engine.context.package = package;
        skipped
    }

    fn run_form(
        &mut self,
        form: &Form,
        (source, forms): (&Source, &mut Forms),
        mut report: Report,
        go_on: &mut dyn FnMut(&Report) -> bool,
    ) -> Report {
        (report.line, report.column) = (form.line, form.column);
        report.notes.extend(form.warnings.iter().cloned());
        let value = &form.value;
        let taken = value.car().as_symbol().is_some_and(|head| self.engine.state.names.contains_key(&head));
        if !taken && acl2_name(value.car()) == Some("LD") {
            return self.ld(value, report, go_on);
        }
        let (before, is_exported) = (self.engine.state.clone(), self.engine.transcript.is_some());
        let is_worded = is_exported && &*self.engine.context.package == "ACL2";
        let places = is_worded.then(|| self.engine.reading(|context| forms.places(form, context))).flatten();
        let wording = places.map(|places| Wording::of(&places, source.bytes())).unwrap_or_default();
        let report = self.report_on(report, Some((form, forms)), |session| {
            session.finished = !taken && is_exit(value);
            let answer = if taken { None } else { session.answer(value) };
            let engine = &mut session.engine;
            match answer {
                Some(answer) => answer.map(|text| engine.report.output = text + "\n"),
                None if session.finished => Ok(()),
                None if !taken && acl2_name(value.car()) == Some("SIMPLIFY") => {
                    engine.run_whole(value, |engine| simplify(engine, value))
                }
                None => {
                    engine.run_whole(value, |engine| engine.run(value)).and_then(|()| require_proved(engine, &before))
                }
            }
        });
        self.accepted.extend(take_transcript(&mut self.engine, wording, false).filter(|_| report.is_ok()));
        let changed = !self.engine.log.is_empty() || self.engine.state.names.len() > before.names.len();
        if changed && !report.redundant && (taken || acl2_name(value.car()) != Some("OOPS")) {
            self.history.done.push_back(Command { form: value.clone(), before });
        }
        report
    }

    /// What to print for a form that asks something or undoes history, if it is one.
    fn answer(&mut self, form: &Value) -> Option<Outcome<String>> {
        match acl2_name(form.car()) {
            _ if keyword(form).is_some() => Some(unknown_command(form)),
            Some("HELP") => Some(Ok(help())),
            Some("EXPORT") => Some(export::theorem(self, form.nth(1))),
            _ => query(&self.engine, form).or_else(|| history_command(&mut self.engine, form, &mut self.history)),
        }
    }

    /// Runs one top-level job, so that if it fails, even by a fault of scion's, the world is as it was.
    fn report_on(
        &mut self,
        report: Report,
        read: Option<(&Form, &mut Forms)>,
        job: impl FnOnce(&mut Session) -> Outcome,
    ) -> Report {
        let (start, engine) = (Instant::now(), &mut self.engine);
        let (state, context) = (engine.state.clone(), engine.context.clone());
        (engine.report, engine.passed_over, engine.ledger) = (report, None, None);
        engine.log.clear();
        engine.findings.clear();
        engine.start_clock();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let outcome = job(self);
            report_findings(&mut self.engine);
            outcome
        }))
        .unwrap_or_else(|panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            illegal(format!("internal error, which is a fault in scion: {}", cause.unwrap_or("a panic")))
        });
        let engine = &mut self.engine;
        let mut report = std::mem::take(&mut engine.report);
        let compiled = engine.state.world.record().compiled.get(state.world.record().compiled.len()..);
        report.notes.append(&mut engine.book_notes);
        tell_of_compiled(&mut report, compiled.filter(|_| outcome.is_ok()).unwrap_or_default());
        let refusal = outcome.err();
        report.assumed = refusal.is_none() && engine.passed_over.is_some();
        if refusal.is_some() {
            (engine.state, engine.context, report.redundant, report.value) = (state, context, false, None);
            engine.log.clear();
        }
        if let Some(mut refusal) = refusal.or(engine.passed_over.take()) {
            if let Some((form, forms)) = read {
                let places = engine.reading(|context| forms.places(form, context));
                report.span = places.and_then(|places| forms.span(&extent_of(engine, &refusal, &places)));
                let meant = suggestion(engine, &refusal, &form.value);
                refusal.message.extend(meant.map(|meant| format!("; did you mean {meant}?")));
            }
            refusal.write_to(&mut report);
        }
        report.interrupted = report.status == Status::Timeout && interrupted();
        report.seconds = start.elapsed().as_secs_f64();
        report.stats.iter_mut().for_each(|stats| stats.complete(report.seconds));
        report
    }

    /// Runs a file's forms as commands, up to the first that is refused. Those before it stay, as in ACL2.
    fn ld(&mut self, form: &Value, mut report: Report, go_on: &mut dyn FnMut(&Report) -> bool) -> Report {
        let (start, package) = (Instant::now(), self.engine.context.package.clone());
        (report.event, report.name) = (Some("LD".into()), Some(form.nth(1).abbreviated(80)));
        let mut outcome = Ok(());
        match self.file_to_load(form) {
            Err(refusal) => outcome = Err(refusal),
            Ok(source) => {
                _ = self.load_source(&source, None, &mut |inner| {
                    go_on(&Report { nested: true, ..inner.clone() });
                    if !inner.is_ok() && !inner.nested {
                        let cause = inner.message.as_deref().unwrap_or_default();
                        outcome = Err(Refusal::new(inner.status, format!("{}:{}: {cause}", inner.file, inner.line)));
                    }
                    inner.status == Status::Ok || inner.assumed
                })
            }
        }
        if let Err(refusal) = outcome {
            refusal.write_to(&mut report);
        }
        (self.engine.context.package, self.finished, report.seconds) = (package, false, start.elapsed().as_secs_f64());
        report
    }

    fn file_to_load(&mut self, form: &Value) -> Outcome<Source> {
        let context = &self.engine.context;
        let Some(name) = form.nth(1).as_bytes().map(String::from_utf8_lossy) else {
            return unsupported("ld of anything but a file's name");
        };
        let system = self.engine.options.system_books.as_deref().filter(|_| keyword(form.nth(3)) == Some("SYSTEM"));
        let path = system.unwrap_or(&context.directory).join(&*name);
        self.shelf.files.exists(&path);
        let source = read_source(&path)?;
        if context.open_files.iter().any(|open| Some(open.as_path()) == source.path())
            || context.open_files.len() >= DEEPEST_INCLUDE
        {
            return illegal(format!("{name} loads itself"));
        }

        Ok(source)
    }
}
