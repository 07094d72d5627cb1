//! `include-book`. A book is run once, in a world of its own, and what it exports is copied to where it is included.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::certificate::{self, Certificate, Digest, Ledger, digest};
use super::engine::{Context, Engine, Proofs};
use super::forms::{acl2_name, arguments, brief, fill, keyword};
use super::refusal::{Outcome, Refusal, illegal, unsupported};
use super::scopes::heading;
use super::source::Source;
use super::state::{Effect, Event};
use super::{Options, Status};
use crate::builtins;
use crate::kernel::{Provenance, World};
use crate::value::Value;

/// How deeply books may include one another.
pub const DEEPEST_INCLUDE: usize = 200;

/// A book that has been run.
pub struct Book {
    /// Its file, or the name of a built-in book.
    pub path: PathBuf,
    /// Its events, but for the local ones.
    pub events: Vec<Rc<Event>>,
    /// The world at its end, local events and all.
    pub world: World,
    /// The hash of its own text.
    text: Digest,
    /// The hash of its text and of all that it includes.
    closure: Digest,
    /// Whether it and all that it includes have current certificates.
    certified: bool,
}

/// What is done about the certificates of books.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certificates {
    /// A current one is used, and otherwise the book is proved.
    Use,
    /// As `Use`, and a book that is proved gets one.
    Write,
    /// Every book must have a current one.
    Require,
}

/// What the name of a book stands for.
pub enum Location {
    BuiltIn(String),
    File(PathBuf),
}

/// Finds the book that an `include-book` in `directory` names.
pub fn locate(form: &Value, directory: &Path, options: &Options) -> Outcome<Location> {
    const OPTIONS: &str = "DIR UNCERTIFIED-OKP DEFAXIOMS-OKP SKIP-PROOFS-OKP TTAGS LOAD-COMPILED-FILE DOC";
    let ([name], keywords) = arguments(form, OPTIONS)?;
    let Some(name) = name.as_bytes().map(|name| String::from_utf8_lossy(name).into_owned()) else {
        return illegal(format!("the name of a book must be a string, not {}", brief(name)));
    };
    let system = options.system_books.as_deref().and_then(|books| books.canonicalize().ok());
    let directory = match keywords.get("DIR").filter(|given| !given.is_nil()) {
        None => directory,
        Some(other) if keyword(other) != Some("SYSTEM") => return unsupported(format!("the book directory {other}")),
        Some(_) if builtins::book(&name).is_some() => return Ok(Location::BuiltIn(name)),
        Some(_) => match &system {
            Some(system) => system,
            None => return illegal(format!("{name} is not built in; set ACL2_SYSTEM_BOOKS to ACL2's books directory")),
        },
    };
    let path = directory.join(format!("{name}.lisp"));
    let path = path.canonicalize().or_else(|error| illegal(format!("cannot read {}: {error}", path.display())))?;
    // A system book is built in by whatever path it is reached.
    let within_system =
        system.and_then(|system| Some(path.strip_prefix(system).ok()?.with_extension("").to_str()?.to_owned()));
    Ok(within_system.filter(|name| builtins::book(name).is_some()).map_or(Location::File(path), Location::BuiltIn))
}

/// The file of commands that ACL2's build system runs before a book.
pub fn portcullis_of(book: &Path) -> Option<PathBuf> {
    let candidates = [book.with_extension("acl2"), book.with_file_name("cert.acl2")];
    candidates.into_iter().find(|path| path != book && path.is_file())
}

/// Reads a file that a form names.
pub fn read(path: &Path) -> Outcome<Source> {
    Source::read(path).or_else(|error| illegal(format!("cannot read {}: {error}", path.display())))
}

fn text_digest(path: &Path) -> Digest {
    let files = [Some(path.to_owned()), portcullis_of(path)];
    let texts: Vec<Vec<u8>> = files.into_iter().flatten().map(|file| fs::read(file).unwrap_or_default()).collect();
    digest(texts.iter().map(Vec::as_slice))
}

impl Book {
    /// Whether its file is as it was when it was run.
    pub fn is_current(&self) -> bool {
        self.text == text_digest(&self.path)
    }
}

impl Engine {
    pub fn include_book(&mut self, form: &Value) -> Outcome {
        if self.context.proofs == Proofs::Assume(Provenance::Library) {
            return self.include_library_book(&form.nth(1).as_string().unwrap_or_default());
        }
        match locate(form, &self.context.directory, &self.options)? {
            Location::BuiltIn(name) => self.include_built_in(form, &name),
            Location::File(path) => {
                let book = self.book(&path)?;
                self.included.push(book.closure.clone());
                self.import_book(form, book)
            }
        }
    }

    fn import_book(&mut self, form: &Value, book: Rc<Book>) -> Outcome {
        let event = Rc::new(Event { form: form.clone(), effect: Effect::Book(book.clone()) });
        if self.state.books.contains(&book.path) {
            return self.repeat(event);
        }
        self.state.import(&book.world, &[], &event).map_err(|refusal| refusal.within(book.path.display()))?;
        self.log.push(event);
        self.report.redundant = false;
        Ok(())
    }

    /// A built-in book is run like any other, with the proofs of the certificate that is embedded beside it.
    fn include_built_in(&mut self, form: &Value, name: &str) -> Outcome {
        if name.starts_with("xdoc/") && !self.state.packages().contains("XDOC") {
            // Where the system books have the real package, other books will define it, and a stand-in would clash.
            let real = self.options.system_books.as_ref().map(|books| books.join("xdoc/package.lsp"));
            match real.filter(|file| file.is_file()) {
                Some(file) => self.run_commands(&file),
                None => self.run(&fill(builtins::XDOC_PACKAGE, &[]))?,
            }
        }
        let own = builtins::book(name).unwrap_or_default();
        let path = PathBuf::from(if own.text.is_empty() { name } else { own.name });
        if !self.library.contains_key(&path) {
            let ledger = own.certificate.map(Certificate::decode).transpose().or_else(illegal)?.map(|all| all.ledger);
            let source = Source::new(own.name, own.text);
            let (book, _) = self.run_book(&source, &Digest::new(), Proofs::Replay, ledger)?;
            self.library.insert(path.clone(), Rc::new(Book { path: path.clone(), ..book }));
        }
        self.import_book(form, self.library[&path].clone())
    }

    /// Forgets the books that have been run if a file of one has changed, and tells whether it did.
    pub fn forget_changed_books(&mut self) -> bool {
        let changed = self.library.values().any(|book| book.path.is_absolute() && !book.is_current());
        self.library.retain(|path, _| !changed || path.is_relative());
        changed
    }

    /// The book in this file, from its certificate if that is current.
    pub fn book(&mut self, path: &Path) -> Outcome<Rc<Book>> {
        if self.context.open_files.iter().any(|open| open == path) {
            return illegal(format!("{} includes itself", path.display()));
        }
        if self.context.open_files.len() >= DEEPEST_INCLUDE {
            return illegal(format!("books are included more than {DEEPEST_INCLUDE} deep"));
        }
        if !self.context.in_book {
            self.forget_changed_books();
        }
        let failed =
            |book: &Book| book.world.record().assumptions.iter().any(|each| each.provenance == Provenance::Failed);
        let serves = |book: &&Rc<Book>| match self.certificates {
            Certificates::Use => self.context.assume_failed || !failed(book),
            Certificates::Write | Certificates::Require => book.certified,
        };
        if let Some(book) = self.library.get(path).filter(serves) {
            return Ok(book.clone());
        }
        if !self.files_read.iter().any(|file| file == path) {
            self.files_read.push(path.to_owned());
        }
        let source = read(path)?;
        let text = text_digest(path);
        let book = match Certificate::read(path).map(|certificate| self.replay_book(&source, &text, certificate)) {
            Some(Ok(book)) => book,
            None if self.certificates == Certificates::Require => {
                return Err(Refusal::new(Status::Failed, format!("{} has no certificate", path.display())));
            }
            Some(Err(refusal)) if self.certificates == Certificates::Require => return Err(refusal),
            stale => {
                if let Some(Err(refusal)) = stale {
                    self.note(format!("{}; the book was run without it", refusal.message));
                }
                self.prove_book(&source, &text)?
            }
        };
        let book = Rc::new(book);
        self.library.insert(path.to_owned(), book.clone());
        Ok(book)
    }

    fn replay_book(
        &mut self,
        source: &Source,
        text: &Digest,
        certificate: Result<Certificate, String>,
    ) -> Outcome<Book> {
        let name = certificate::path_of(Path::new(source.name()));
        let refuse = |why: &str| Refusal::new(Status::Failed, format!("the certificate {} {why}", name.display()));
        let certificate = certificate.map_err(|why| refuse(&why))?;
        if certificate.text != *text {
            return Err(refuse("is stale: the book has changed"));
        }
        if certificate.library > self.options.library {
            return Err(refuse("needs the lemma library"));
        }
        let replayed = self.run_book(source, text, Proofs::Replay, Some(certificate.ledger));
        let book = replayed.map_err(|refusal| refuse(&format!("does not hold: {}", refusal.message)))?.0;
        match &book.world.record().assumptions[..] {
            _ if book.closure != certificate.closure => Err(refuse("is stale: an included book has changed")),
            [assumption, ..] => Err(refuse(&format!("does not cover {}, which is assumed", assumption.name))),
            [] => Ok(book),
        }
    }

    fn prove_book(&mut self, source: &Source, text: &Digest) -> Outcome<Book> {
        let ledger = (self.certificates == Certificates::Write).then(Ledger::default);
        let (book, ledger) = self.run_book(source, text, Proofs::Search, ledger)?;
        let Some(ledger) = ledger else { return Ok(book) };
        if let Some(assumption) = book.world.record().assumptions.first() {
            let why = format!("{} cannot be certified, as it assumes {}", source.name(), assumption.name);
            return Err(Refusal::new(Status::Failed, why));
        }
        let certificate =
            Certificate { library: self.options.library, text: text.clone(), closure: book.closure.clone(), ledger };
        let unwritten =
            |error| illegal(format!("cannot write {}: {error}", certificate::path_of(&book.path).display()));
        certificate.write(&book.path).or_else(unwritten)?;
        self.written.push(book.path.clone());
        Ok(book)
    }

    fn run_book(
        &mut self,
        source: &Source,
        text: &Digest,
        proofs: Proofs,
        ledger: Option<Ledger>,
    ) -> Outcome<(Book, Option<Ledger>)> {
        let path = source.path().unwrap_or(Path::new("")).to_owned();
        let mut context = Context::new(proofs, self.context.assume_failed && proofs == Proofs::Search);
        (context.embedded, context.in_book, context.open_files) = (true, true, self.context.open_files.clone());
        context.enter(&path);
        let outer = (
            std::mem::replace(&mut self.state, self.initial.clone()),
            std::mem::replace(&mut self.ledger, ledger),
            std::mem::take(&mut self.log),
            std::mem::take(&mut self.included),
            self.report.clone(),
        );
        let packages = std::mem::take(&mut self.packages_defined);
        let outcome = self.within(|own| *own = context, |engine| engine.run_book_forms(source));
        self.packages_defined = packages;
        let (state, ledger) =
            (std::mem::replace(&mut self.state, outer.0), std::mem::replace(&mut self.ledger, outer.1));
        let (events, included) =
            (std::mem::replace(&mut self.log, outer.2), std::mem::replace(&mut self.included, outer.3));
        // Of all that its events reported, only what became of certificates concerns the form that includes it.
        let mut notes = std::mem::replace(&mut self.report, outer.4).notes;
        notes.retain(|note| note.starts_with("the certificate") || note.contains("was left out"));
        notes.into_iter().for_each(|note| self.note(note));
        outcome?;
        let certified = self.certificates != Certificates::Use;
        let closure = digest([text].into_iter().chain(&included).map(String::as_bytes));
        Ok((Book { path, events, world: state.world, text: text.clone(), closure, certified }, ledger))
    }

    fn run_book_forms(&mut self, source: &Source) -> Outcome {
        source.path().inspect(|path| self.run_portcullis(path));
        self.for_each_form(source, |engine, form, line| {
            if engine.certificates != Certificates::Use {
                engine.start_clock();
            }
            let place = || format!("{}:{line}: in {}", source.name(), heading(form));
            match engine.attempt(|engine| engine.run_part(form, place)) {
                Err(refusal) if engine.context.assume_failed && refusal.status == Status::Unsupported => {
                    engine.note(format!("{} was left out, as scion does not support it", place()));
                    engine.passed_over.get_or_insert(refusal);
                    Ok(())
                }
                outcome => outcome,
            }
        })
    }

    /// Runs the commands that come before a book, for the packages and macros that it expects. A command that is
    /// refused is only noted, as the book may well do without it.
    pub fn run_portcullis(&mut self, book: &Path) {
        if let Some(commands) = portcullis_of(book) {
            self.run_commands(&commands);
        }
    }

    fn run_commands(&mut self, file: &Path) {
        let command = |engine: &mut Engine, form: &Value, _| {
            let outcome = match (acl2_name(form.car()), form.nth(1).as_string()) {
                (Some("LD"), Some(name)) => {
                    let system = engine.options.system_books.clone().filter(|_| keyword(form.nth(3)) == Some("SYSTEM"));
                    engine.run_commands(&system.as_deref().unwrap_or(&engine.context.directory).join(name));
                    Ok(())
                }
                (Some("CERTIFY-BOOK"), _) => Ok(()),
                _ if form.is_cons() => engine.attempt(|engine| engine.run(form)),
                _ => Ok(()),
            };
            if let Err(refusal) = outcome {
                engine.note(format!("{} of {} was left out: {}", heading(form), file.display(), refusal.message));
            }
            Ok(())
        };
        let enter = |context: &mut Context| {
            context.embedded = true;
            context.enter(file);
        };
        let outcome = match self.context.open_files.len() {
            ..DEEPEST_INCLUDE if !self.context.open_files.iter().any(|open| open == file) => {
                read(file).and_then(|source| self.within(enter, |engine| engine.for_each_form(&source, command)))
            }
            _ => illegal("it loads itself"),
        };
        if let Err(refusal) = outcome {
            self.note(format!("the rest of {} was left out: {}", file.display(), refusal.message));
        }
    }
}
