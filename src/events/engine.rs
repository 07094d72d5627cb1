//! What all events share: the state, where the form stands, and what has been found out about it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::findings::Finding;
use super::forms::heading;
use super::gaps::{Gap, Gaps};
use super::ledger::Ledger;
use super::options::Options;
use super::refusal::{Outcome, Refusal, illegal, illegal_at};
use super::report::{Report, Status};
use super::source::{Forms, Source};
use super::state::{Effect, Event, Standing, State};
use super::transcript::{Entry, Transcript};
use crate::eval::GuardChecking;
use crate::kernel::{Evidence, KernelError, Provenance, World};
use crate::term::Term;
use crate::translate::{Translator, Wanted, reserved, with_plain_loops};
use crate::value::{COMMON_LISP, Form, ReadContext, ReadError, Symbol, Value, sym};

/// How deeply events may nest, through macros too.
pub const DEEPEST_EVENT: usize = 1000;

/// Where the evidence for conjectures comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proofs {
    /// The prover.
    Search,
    /// The certificate of the book being run.
    Replay,
    /// There is none.
    Assume(Provenance),
}

/// Where the form being run stands.
#[derive(Clone)]
pub struct Context {
    pub proofs: Proofs,
    /// Whether a failed proof is to be assumed.
    pub assume_failed: bool,
    /// Whether only an event may stand here, as in a book or an `encapsulate`.
    pub embedded: bool,
    /// Whether an enclosing `encapsulate` has signatures, so that its local events are needed.
    pub witnessing: bool,
    /// Whether it is in a book that another file includes, or that is being certified.
    pub in_book: bool,
    /// Whether it is in a book that ACL2 has certified, of which all is taken that scion can express.
    pub trusting: bool,
    /// Whether it is in a built-in book.
    pub built_in: bool,
    pub package: Rc<str>,
    /// What relative book names are relative to.
    pub directory: Rc<Path>,
    /// The files that are being included or loaded, outermost first.
    pub open_files: Rc<[PathBuf]>,
    depth: usize,
}

impl Context {
    pub fn new(proofs: Proofs, assume_failed: bool) -> Context {
        Context {
            proofs,
            assume_failed,
            embedded: false,
            witnessing: false,
            in_book: false,
            trusting: false,
            built_in: false,
            package: "ACL2".into(),
            directory: Path::new(".").into(),
            open_files: Rc::new([]),
            depth: 0,
        }
    }

    /// Makes this the context of the forms of a file.
    pub fn enter(&mut self, file: &Path) {
        self.directory = file.parent().unwrap_or(file).into();
        self.open_files = self.open_files.iter().cloned().chain([file.to_owned()]).collect();
    }
}

/// How forms are evaluated. Undoing an event does not change this.
#[derive(Clone)]
pub struct Evaluation {
    pub guard_checking: GuardChecking,
    pub traced: Vec<Symbol>,
}

impl Default for Evaluation {
    fn default() -> Evaluation {
        Evaluation { guard_checking: GuardChecking::On, traced: Vec::new() }
    }
}

/// Where books come from.
pub trait Books {
    /// Runs an `include-book`.
    fn include(&self, engine: &mut Engine, form: &Value) -> Outcome;

    /// Includes the definition of a built-in that is loaded only when it is called, and tells whether there is one.
    fn supply(&self, engine: &mut Engine, name: Symbol) -> Outcome<bool>;
}

/// What runs a form.
pub type Handler = fn(&mut Engine, &Value) -> Outcome;

/// The machinery of a session.
pub struct Engine {
    pub options: Options,
    pub state: State,
    /// The state in which each book starts.
    pub initial: State,
    pub context: Context,
    /// The events so far of the innermost `encapsulate` or book, but for the local ones.
    pub log: Vec<Rc<Event>>,
    /// The proofs of the book being certified or verified.
    pub ledger: Option<Ledger>,
    /// What the innermost form has run so far, if that is being kept.
    pub transcript: Option<Transcript>,
    pub evaluation: Evaluation,
    /// When the proofs of this top-level form must stop.
    pub deadline: Option<Instant>,
    /// What has been found out about this top-level form.
    pub report: Report,
    pub findings: Vec<Finding>,
    /// Notes about the books that it includes, whose own reports are dropped.
    pub book_notes: Vec<String>,
    /// The first failure in this top-level form that was passed over by assuming.
    pub passed_over: Option<Box<Refusal>>,
    /// The imports of each package that this file or book has defined, though it may have been undone since.
    pub packages_defined: Rc<FxHashMap<String, Vec<Symbol>>>,
    /// What the forms of this file or book that were refused would have defined.
    pub gaps: Gaps,
    pub books: Rc<dyn Books>,
    dispatch: Handler,
}

impl Engine {
    /// An engine with an empty world, which runs each form through `dispatch`.
    pub fn new(options: Options, books: Rc<dyn Books>, dispatch: Handler) -> Engine {
        Engine {
            context: Context::new(Proofs::Search, options.assume_failed),
            options,
            state: State::default(),
            initial: State::default(),
            log: Vec::new(),
            ledger: None,
            transcript: None,
            evaluation: Evaluation::default(),
            deadline: None,
            report: Report::default(),
            findings: Vec::new(),
            book_notes: Vec::new(),
            passed_over: None,
            packages_defined: Rc::default(),
            gaps: Gaps::default(),
            books,
            dispatch,
        }
    }

    /// Runs a form. On failure the caller restores the state and the log.
    pub fn run(&mut self, form: &Value) -> Outcome {
        if self.context.depth >= DEEPEST_EVENT {
            return illegal(format!("events and the macros that make them are nested more than {DEEPEST_EVENT} deep"));
        }
        self.context.depth += 1;
        let outcome = if self.transcript.is_some() { self.transcribe(form) } else { (self.dispatch)(self, form) };
        self.context.depth -= 1;
        outcome.map_err(|refusal| refusal.at(form))
    }

    /// Runs a form, with its loops in the plain ACL2 in which they will be written, and adds it to the transcript.
    fn transcribe(&mut self, form: &Value) -> Outcome {
        let form = if self.state.syntax.more_loop_words { with_plain_loops(form) } else { form.clone() };
        let (before, package, logged) = (self.state.clone(), self.context.package.clone(), self.log.len());
        let outer = self.transcript.replace(Transcript::default());
        let outcome = (self.dispatch)(self, &form);
        let inside = std::mem::replace(&mut self.transcript, outer).unwrap_or_default();
        if let (Ok(()), Some(transcript)) = (&outcome, &mut self.transcript) {
            let (after, events) = (self.state.clone(), self.log[logged..].to_vec());
            transcript.entries.push(Rc::new(Entry { form, package, before, after, events, inside }));
        }
        outcome
    }

    /// Runs a form of a file by `job`, which changes nothing if it is refused. If it fails for want of a built-in that is
    /// loaded on demand, it is run again with that.
    pub fn run_whole(&mut self, form: &Value, mut job: impl FnMut(&mut Engine) -> Outcome) -> Outcome {
        let outcome = self.attempt(|engine| {
            loop {
                let Err(refusal) = engine.attempt(&mut job) else { return Ok(()) };
                match refusal.unknown {
                    Some((name, Wanted::Function))
                        if !engine.state.names.contains_key(&name) && engine.books.clone().supply(engine, name)? => {}
                    _ => return Err(refusal),
                }
            }
        });
        outcome.map_err(|refusal| {
            let refusal = self.excused(refusal);
            if let Some(lack) = &refusal.lack {
                self.gaps.add(Rc::new(Gap::left_by(form, lack)));
            }
            refusal
        })
    }

    /// Whether a name is in the package of a library of which a built-in book stands in for ACL2's.
    fn is_of_a_stand_in(&self, name: Symbol) -> bool {
        let is_std =
            |(path, standing): (&PathBuf, &Standing)| path.starts_with("std") && *standing == Standing::BuiltIn;
        name.package() == "STD" && &*self.context.package != "STD" && self.state.books.iter().any(is_std)
    }

    /// Makes a form unsupported, and not illegal, if it needs a name that a refused form might have defined.
    pub fn excused(&self, mut refusal: Box<Refusal>) -> Box<Refusal> {
        let Some((name, wanted)) = refusal.unknown.as_ref().filter(|_| refusal.status == Status::Error) else {
            return refusal;
        };
        let (certain, book) =
            (self.gaps.cause_for(*name).or(self.state.gaps.cause_for(*name)), self.gaps.refused_book());
        let (message, lack) = match (wanted, certain, book) {
            (Wanted::Variable | Wanted::Word(_), ..) => return refusal,
            (Wanted::Package, ..) if matches!(name.name(), "ACL2S" | "FTY") => {
                let lack = format!("scion does not support {}", if name.name() == "FTY" { "fty" } else { "ACL2s" });
                (lack.clone(), lack)
            }
            (Wanted::Package, _, Some(cause)) => {
                (format!("there is no package \"{}\", perhaps because {cause}", name.name()), cause.into())
            }
            (Wanted::Function | Wanted::Rule, None, None) if self.is_of_a_stand_in(*name) => {
                let lack = format!("scion has only a part of package {} built in", name.package());
                (format!("{name} is not defined, and {lack}"), lack)
            }
            (Wanted::Package, ..) | (_, None, None) => return refusal,
            (_, Some(cause), _) => (format!("{name} is not defined, as {cause}"), cause.into()),
            (_, None, Some(cause)) => (format!("{name} is not defined, perhaps because {cause}"), cause.into()),
        };
        (refusal.status, refusal.message, refusal.lack) = (Status::Unsupported, message, Some(lack));
        refusal
    }

    /// Runs `job` with what reading a form depends on: the packages and constants of this moment.
    pub fn reading<T>(&self, job: impl FnOnce(&ReadContext) -> T) -> T {
        let constant = |name| self.state.syntax.constant(name).cloned();
        job(&ReadContext { packages: self.state.packages(), package: &self.context.package, constant: &constant })
    }

    /// The next form.
    pub fn read(&self, forms: &mut Forms) -> Result<Option<Form>, ReadError> {
        self.reading(|context| forms.next(context))
    }

    /// Passes each form and its line to `visit`, until one cannot be read or is refused.
    pub fn for_each_form(
        &mut self,
        source: &Source,
        mut visit: impl FnMut(&mut Engine, &Value, usize) -> Outcome,
    ) -> Outcome {
        let mut forms = source.forms();
        loop {
            match self.read(&mut forms) {
                Ok(Some(form)) => visit(self, &form.value, form.line)?,
                Ok(None) => return Ok(()),
                Err(error) => {
                    let place = format!("{}:{}", source.name(), error.line);
                    return Err(self.excused(error.into()).within(place));
                }
            }
        }
    }

    /// Runs a form that is part of a larger one, so that a failure says `place`.
    pub fn run_part(&mut self, form: &Value, place: impl Fn() -> String) -> Outcome {
        let earlier = self.passed_over.take();
        let outcome = self.run(form).map_err(|refusal| refusal.within(place()));
        self.passed_over = earlier.or(self.passed_over.take().map(|refusal| refusal.within(place()).at(form)));
        outcome
    }

    /// Runs a form of a book that ACL2 has certified. If scion cannot express it, it is left out.
    pub fn run_or_leave_out(&mut self, form: &Value) -> Outcome {
        match self.run_whole(form, |engine| engine.run(form)) {
            Err(refusal) if refusal.status != Status::Timeout && !refusal.spoils_book => {
                let lack =
                    refusal.lack.unwrap_or_else(|| format!("scion refuses {}: {}", heading(form), refusal.message));
                self.commit(form, Effect::LeftOut(Rc::new(Gap::left_by(form, &lack).closed())))
            }
            outcome => outcome,
        }
    }

    /// Runs a form where only an event may stand.
    pub fn run_embedded(&mut self, form: &Value) -> Outcome {
        let outer = std::mem::replace(&mut self.context.embedded, true);
        let outcome = self.run(form);
        self.context.embedded = outer;
        outcome
    }

    /// Runs `job` in a changed context.
    pub fn within<T>(&mut self, change: impl FnOnce(&mut Context), job: impl FnOnce(&mut Engine) -> T) -> T {
        let outer = self.context.clone();
        change(&mut self.context);
        let result = job(self);
        self.context = outer;
        result
    }

    /// Runs `job`, and puts the state and the log back if it fails.
    pub fn attempt<T>(&mut self, job: impl FnOnce(&mut Engine) -> Outcome<T>) -> Outcome<T> {
        let (state, logged) = (self.state.clone(), self.log.len());
        job(self).inspect_err(|_| {
            self.state = state;
            self.log.truncate(logged);
        })
    }

    /// Gives what follows the whole of the time limit.
    pub fn start_clock(&mut self) {
        self.deadline = self.options.timeout.and_then(|limit| Instant::now().checked_add(limit));
    }

    /// Whether the built-in functions and axioms are being loaded.
    pub fn is_bootstrapping(&self) -> bool {
        self.context.proofs == Proofs::Assume(Provenance::Axiom)
    }

    /// Whether the form is scion's own, so that checks which only catch slips can be saved.
    pub fn is_own(&self) -> bool {
        matches!(self.context.proofs, Proofs::Assume(Provenance::Axiom | Provenance::Library))
    }

    /// Whether it is that, or ACL2 has made those checks.
    pub fn is_trusted(&self) -> bool {
        self.is_own() || self.context.trusting
    }

    pub fn translator(&self) -> Translator<'_> {
        let translator = self.state.translator();
        if self.is_bootstrapping() { translator.builtin() } else { translator }
    }

    /// Applies and logs an event whose logical part the world has.
    pub fn commit(&mut self, form: &Value, effect: Effect) -> Outcome {
        let event = Rc::new(Event { form: form.clone(), effect });
        self.state.apply(&event, self.context.trusting)?;
        self.log.push(event);
        self.report.redundant = false;
        Ok(())
    }

    /// Accepts a form that repeats `event`. It is logged, since the first may have been local.
    pub fn repeat(&mut self, event: Rc<Event>) -> Outcome {
        self.report.redundant = self.context.depth == 1;
        self.log.push(event);
        Ok(())
    }

    pub fn note(&mut self, note: String) {
        if !self.report.notes.contains(&note) {
            self.report.notes.push(note);
        }
    }

    /// Notes something about an included book.
    pub fn note_of_book(&mut self, note: String) {
        if !self.book_notes.contains(&note) {
            self.book_notes.push(note);
        }
    }

    /// Has the kernel check a formula that the event `name` needs.
    pub fn confirm(&mut self, name: Symbol, formula: Term, evidence: &Evidence) -> Outcome {
        self.checking(|world| world.confirm(name, formula, evidence))
    }

    /// Takes a step of the kernel, and counts its time. If it fails the world is lost, until the state is restored.
    pub fn checking(&mut self, step: impl FnOnce(World) -> Result<World, KernelError>) -> Outcome {
        let start = self.report.stats.is_some().then(Instant::now);
        self.state.world = step(std::mem::take(&mut self.state.world))?;
        if let Some((stats, start)) = self.report.stats.as_mut().zip(start) {
            *stats.phases.entry("kernel").or_default() += start.elapsed().as_secs_f64();
        }
        Ok(())
    }

    /// Succeeds if an event may introduce `name` as a function, macro or constant.
    pub fn claim(&self, name: Symbol) -> Outcome {
        self.claim_logical(name)?;
        if name.package() == COMMON_LISP && !self.is_trusted() {
            return illegal(format!("{name} belongs to Common Lisp, so it cannot be defined"));
        }
        Ok(())
    }

    /// Succeeds if an event may introduce `name` as a theorem, theory or label.
    pub fn claim_logical(&self, name: Symbol) -> Outcome {
        if self.state.yields(name) {
            return Ok(());
        }
        if self.state.names.contains_key(&name) {
            let whose = if self.state.is_built_in(name) { "is built in" } else { "is in use for something else" };
            return illegal_at(&name.into(), format!("the name {name} {whose}"));
        }
        if self.is_trusted() {
            return Ok(());
        }
        if name.is_keyword() || matches!(name, sym::T | sym::NIL) {
            return illegal(format!("{name} cannot name an event"));
        }
        if reserved(name) || self.state.syntax.is_macro(name) {
            return illegal_at(&name.into(), format!("the name {name} is built into ACL2"));
        }
        Ok(())
    }
}
