//! Running one form: what is shared by all events, and which function handles each.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::Status;
use super::books::{Book, Certificates};
use super::certificate::{Digest, Ledger};
use super::evaluate::Evaluation;
use super::forms::{acl2_name, arguments, brief, symbol};
use super::refusal::{Outcome, Refusal, illegal, unsupported};
use super::state::{Effect, Event, State};
use super::{Options, Report, derived, switches};
use crate::kernel::Provenance;
use crate::translate::{Translator, reserved};
use crate::value::{COMMON_LISP, Symbol, Value, sym};

/// How deeply events may nest, through macros too.
const DEEPEST_EVENT: usize = 1000;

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

/// The machinery of a session.
pub struct Engine {
    pub options: Options,
    pub state: State,
    /// The state in which each book starts.
    pub initial: State,
    pub context: Context,
    /// The events so far of the innermost `encapsulate` or book, but for the local ones.
    pub log: Vec<Rc<Event>>,
    /// The books that have been run, so that each is run once.
    pub library: FxHashMap<PathBuf, Rc<Book>>,
    /// The proofs of the book being certified or verified.
    pub ledger: Option<Ledger>,
    pub certificates: Certificates,
    /// The hashes of the books that the book being run has included so far.
    pub included: Vec<Digest>,
    /// The books whose certificates have been written.
    pub written: Vec<PathBuf>,
    /// The files that have been included or loaded, whether or not they were accepted.
    pub files_read: Vec<PathBuf>,
    pub evaluation: Evaluation,
    /// When the proofs of this top-level form must stop.
    pub deadline: Option<Instant>,
    /// What has been found out about this top-level form.
    pub report: Report,
    /// The first failure in this top-level form that was passed over by assuming.
    pub passed_over: Option<Box<Refusal>>,
    /// The imports of each package that this file or book has defined, though it may have been undone since.
    pub packages_defined: FxHashMap<String, Vec<Symbol>>,
    /// The names whose definitions were unsupported, each with the message that named the feature.
    lacking: FxHashMap<Symbol, String>,
}

type Handler = fn(&mut Engine, &Value) -> Outcome;

/// The events, those that share a handler together. `derived` and `switches` have more.
const EVENTS: &[(&[&str], Handler)] = &[
    (&["DEFUN", "DEFUND", "DEFUN-NX", "DEFUND-NX"], |engine, form| engine.defuns(form, &[form])),
    (&["MUTUAL-RECURSION", "DEFUNS"], Engine::mutual_recursion),
    (&["VERIFY-GUARDS"], Engine::verify_guards),
    (&["VERIFY-TERMINATION"], Engine::verify_termination),
    (&["DEFBADGE"], Engine::defbadge),
    (&["DEFWARRANT"], Engine::defwarrant),
    (&["DEFCHOOSE"], Engine::defchoose),
    (&["DEFTHM", "DEFTHMD", "DEFAXIOM"], Engine::defthm),
    (&["THM"], Engine::thm),
    (&["DEFCONST"], Engine::defconst),
    (&["DEFMACRO", "DEFABBREV"], Engine::defmacro),
    (&["ADD-MACRO-ALIAS", "ADD-MACRO-FN", "ADD-BINOP"], Engine::add_macro_alias),
    (&["DEFLABEL"], Engine::deflabel),
    (&["DEFTHEORY", "DEFTHEORY-STATIC"], Engine::deftheory),
    (&["IN-THEORY"], Engine::in_theory),
    (&["DEFPKG"], Engine::defpkg),
    (&["IN-PACKAGE"], Engine::in_package),
    (&["INCLUDE-BOOK"], Engine::include_book),
    (&["ENCAPSULATE"], Engine::encapsulate),
    (&["DEFSTUB"], Engine::defstub),
    (&["LOCAL"], Engine::local),
    (&["PROGN"], Engine::progn),
    (&["SKIP-PROOFS"], Engine::skip_proofs),
    (&["MAKE-EVENT"], Engine::make_event),
    (&["VALUE-TRIPLE"], Engine::value_triple),
    (&["ASSERT-EVENT", "ASSERT!"], Engine::assert_event),
    (&["MUST-FAIL", "MUST-FAIL!", "MUST-NOT-PROVE"], Engine::must_fail),
    (&["MUST-SUCCEED", "MUST-SUCCEED!", "MUST-SUCCEED*", "MUST-PROVE"], Engine::must_succeed),
    (&["WITH-GUARD-CHECKING-EVENT"], Engine::with_guard_checking),
    (&["WITH-OUTPUT", "WITH-OUTPUT!", "WITH-PROVER-STEP-LIMIT", "WITH-PROVER-TIME-LIMIT"], Engine::wrapped),
    (&["TRACE$", "UNTRACE$"], Engine::trace),
];

fn handler(name: &str) -> Option<Handler> {
    let listed = EVENTS.iter().find(|entry| entry.0.contains(&name)).map(|entry| entry.1);
    listed.or_else(|| derived::expander(name).map(|_| Engine::derived as Handler)).or_else(|| switches::handler(name))
}

/// The names of the commoner events.
pub fn event_names() -> impl Iterator<Item = &'static str> {
    EVENTS.iter().flat_map(|entry| entry.0).copied().chain([
        "DEFUN$",
        "DEFUN-SK",
        "DEFEQUIV",
        "DEFCONG",
        "SET-GUARD-CHECKING",
    ])
}

/// The events of ACL2 that scion lacks, with what they need.
fn lacking(name: &str) -> Option<&'static str> {
    Some(match name {
        "DEFSTOBJ" | "DEFABSSTOBJ" => "stobjs",
        "DEFTTAG" | "PROGN!" | "REMOVE-UNTOUCHABLE" | "DEFINE-TRUSTED-CLAUSE-PROCESSOR" => "trust tags",
        "DEFEVALUATOR" => "meta rules (defevaluator)",
        "DEFATTACH" | "DEFPROXY" => "attachments (defattach)",
        "PARTIAL-ENCAPSULATE" => "unknown constraints (partial-encapsulate)",
        "REDEF" | "REDEF!" | "REDEF+" | "SET-LD-REDEFINITION-ACTION" => "redefinition",
        "DEFINE-PC-MACRO" | "DEFINE-PC-ATOMIC-MACRO" | "DEFINE-PC-HELP" | "VERIFY" => "the proof-builder",
        "CERTIFY-BOOK" => "certify-book; use `scion certify`",
        "ADD-INCLUDE-BOOK-DIR" | "ADD-INCLUDE-BOOK-DIR!" => "book directories other than :system",
        _ => return None,
    })
}

impl Engine {
    pub fn new(options: Options) -> Engine {
        Engine {
            context: Context::new(Proofs::Search, options.assume_failed),
            evaluation: Evaluation::default(),
            files_read: Vec::new(),
            options,
            state: State::default(),
            initial: State::default(),
            log: Vec::new(),
            library: FxHashMap::default(),
            ledger: None,
            certificates: Certificates::Use,
            included: Vec::new(),
            written: Vec::new(),
            deadline: None,
            report: Report::default(),
            passed_over: None,
            packages_defined: FxHashMap::default(),
            lacking: FxHashMap::default(),
        }
    }

    /// The handler of the form's head, unless the user has taken that name.
    fn handler_of(&self, form: &Value) -> Option<Handler> {
        let head = form.car().as_symbol().filter(|head| !self.state.names.contains_key(head))?;
        // The library's package need not import the names of events.
        let known = head.is_in_acl2() || head.package() == crate::builtins::LIBRARY_PACKAGE;
        handler(head.name()).filter(|_| known)
    }

    /// Whether the form is a call of an event, not counting macros that expand to one.
    pub fn is_event(&self, form: &Value) -> bool {
        self.handler_of(form).is_some()
    }

    /// Runs a form. On failure the caller restores the state and the log.
    pub fn run(&mut self, form: &Value) -> Outcome {
        if self.context.depth >= DEEPEST_EVENT {
            return illegal(format!("events and the macros that make them are nested more than {DEEPEST_EVENT} deep"));
        }
        self.context.depth += 1;
        let outcome = self.dispatch(form);
        self.context.depth -= 1;
        outcome.map_err(|refusal| self.trace_lack(form, refusal))
    }

    /// Makes a form unsupported, and not illegal, if it calls a name whose definition was.
    fn trace_lack(&mut self, form: &Value, mut refusal: Box<Refusal>) -> Box<Refusal> {
        if let Some((name, cause)) = refusal.undefined.and_then(|name| self.lacking.get_key_value(&name)) {
            refusal = Refusal::new(Status::Unsupported, format!("{name} is not defined, as {cause}"));
        }
        let start = refusal.message.rfind("scion does not support").filter(|_| refusal.status == Status::Unsupported);
        let Some(cause) = start.map(|start| &refusal.message[start..]) else { return refusal };
        let is_clique = acl2_name(form.car()) == Some("MUTUAL-RECURSION");
        for definition in if is_clique { form.cdr().iter().collect() } else { vec![form] } {
            if definition.car().as_symbol().is_some_and(|head| head.name().starts_with("DEF")) {
                self.lacking.extend(definition.nth(1).as_symbol().map(|name| (name, cause.to_owned())));
            }
        }
        refusal
    }

    fn dispatch(&mut self, form: &Value) -> Outcome {
        if let Some(handler) = self.handler_of(form) {
            if !form.is_true_list() {
                return illegal(format!("{} is not a list", brief(form)));
            }
            self.label(form);
            return handler(self, form);
        }
        let head = acl2_name(form.car());
        if let Some(feature) = head.and_then(lacking) {
            return unsupported(feature);
        }
        if matches!(head, Some("DEFPRIMITIVE" | "DEFUNKNOWN")) && self.is_bootstrapping() {
            return self.bootstrap_form(form);
        }
        if head == Some("TIME$") && self.expands_to_event(form.nth(1)) {
            return self.run(form.nth(1));
        }
        let defined = form.car().as_symbol().and_then(|head| self.state.event(head));
        // The expansion of a built-in macro that is no event would only obscure what translation has to say.
        if (defined.is_some_and(|event| matches!(event.effect, Effect::Macro(_))) || self.expands_to_event(form))
            && let Some(expansion) = self.translator().macroexpand1(form)?
        {
            return self.run(&expansion);
        }
        if self.context.embedded {
            // Translation names the feature or the unknown macro, if that is what is wrong.
            self.translator().top_level(form)?;
            return illegal(format!("{} is not an event, so it cannot stand here", brief(form)));
        }
        self.print_value(form)
    }

    /// The report goes by the outermost event, and by the outermost name.
    fn label(&mut self, form: &Value) {
        if self.is_trusted() || self.report.name.is_some() {
            return;
        }
        let head = form.car().as_symbol().map_or("", Symbol::name);
        let wrapped =
            matches!(self.report.event.as_deref(), None | Some("LOCAL" | "SKIP-PROOFS" | "MAKE-EVENT" | "WITH-OUTPUT"));
        self.report.event.get_or_insert_with(|| head.into());
        let name = if head == "MUTUAL-RECURSION" { form.nth(1).nth(1) } else { form.nth(1) };
        if wrapped && !name.is_cons() && !name.is_nil() && !matches!(head, "THM" | "VALUE-TRIPLE" | "ASSERT-EVENT") {
            self.report.name = Some(brief(name));
        }
    }

    /// Runs a form where only an event may stand.
    pub fn run_embedded(&mut self, form: &Value) -> Outcome {
        let outer = std::mem::replace(&mut self.context.embedded, true);
        let outcome = self.run(form);
        self.context.embedded = outer;
        outcome
    }

    fn expands_to_event(&self, form: &Value) -> bool {
        let expansions = std::iter::successors(Some(form.clone()), |form| self.translator().macroexpand1(form).ok()?);
        expansions.take(DEEPEST_EVENT).any(|form| self.is_event(&form))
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
    pub fn is_trusted(&self) -> bool {
        matches!(self.context.proofs, Proofs::Assume(Provenance::Axiom | Provenance::Library))
    }

    pub fn translator(&self) -> Translator<'_> {
        let translator = self.state.translator();
        if self.is_bootstrapping() { translator.builtin() } else { translator }
    }

    /// Applies and logs an event whose logical part the world has.
    pub fn commit(&mut self, form: &Value, effect: Effect) -> Outcome {
        let event = Rc::new(Event { form: form.clone(), effect });
        self.state.apply(&event)?;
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
        if self.state.names.contains_key(&name) {
            let whose = if self.state.is_built_in(name) { "is built in" } else { "is in use for something else" };
            return illegal(format!("the name {name} {whose}"));
        }
        if self.is_trusted() {
            return Ok(());
        }
        if name.is_keyword() || matches!(name, sym::T | sym::NIL) {
            return illegal(format!("{name} cannot name an event"));
        }
        if reserved(name) || self.state.syntax.is_macro(name) {
            return illegal(format!("the name {name} is built into ACL2"));
        }
        Ok(())
    }

    fn derived(&mut self, form: &Value) -> Outcome {
        let name = symbol(form.car(), "an event")?.name();
        derived::expander(name).map_or(Ok(()), |expand| self.run(&expand(self, form)?))
    }

    /// A form that only changes how ACL2 runs or prints its last argument.
    fn wrapped(&mut self, form: &Value) -> Outcome {
        form.cdr()
            .iter()
            .last()
            .map_or_else(|| illegal(format!("{} needs an event", form.car())), |event| self.run(event))
    }

    fn deflabel(&mut self, form: &Value) -> Outcome {
        let ([name], _) = arguments(form, "")?;
        let name = symbol(name, "a label")?;
        self.claim_logical(name)?;
        self.commit(form, Effect::Label(name))
    }

    fn add_macro_alias(&mut self, form: &Value) -> Outcome {
        let (name, function) = (symbol(form.nth(1), "a macro's name")?, symbol(form.nth(2), "a function's name")?);
        if !self.state.syntax.is_macro(name) {
            return illegal(format!("{name} is not a macro"));
        }
        self.commit(form, Effect::Alias(name, function))
    }

    fn defmacro(&mut self, form: &Value) -> Outcome {
        let name = symbol(form.nth(1), "a macro's name")?;
        if let Some(event) = self.state.event(name).filter(|event| event.form == *form) {
            return self.repeat(event.clone());
        }
        self.claim(name)?;
        let translator = self.translator();
        let abbreviation = symbol(form.car(), "an event")?.name() == "DEFABBREV";
        let definition = if abbreviation { translator.defabbrev(form)? } else { translator.defmacro(form)? };
        self.commit(form, Effect::Macro(Rc::new(definition)))
    }
}
