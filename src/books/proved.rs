//! Books in files, which the kernel checks: from their certificates, or from proofs that are searched for.

use std::cell::{Cell, RefCell};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::apart::{check_nesting, run_apart, run_forms};
use super::certificate::{Certificate, certificate_path};
use super::files::{Consulted, Digest, digest, read_source};
use super::portcullis::{portcullis_of, run_portcullis};
use crate::events::engine::{Engine, Proofs};
use crate::events::ledger::Ledger;
use crate::events::refusal::{Outcome, Refusal, illegal};
use crate::events::report::Status;
use crate::events::state::{Book, Standing};
use crate::kernel::Provenance;

/// What is done about the certificates of books.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Certificates {
    /// A current one is used, and otherwise the book is proved.
    #[default]
    Use,
    /// As `Use`, and a book that is proved gets one.
    Write,
    /// Every book must have a current one.
    Require,
}

/// A book that has been run.
#[derive(Clone)]
struct Checked {
    book: Rc<Book>,
    /// The hash of its text and of all that it includes.
    closure: Digest,
    /// Whether it and all that it includes have current certificates.
    certified: bool,
}

/// The books that have been run, so that each is run once.
#[derive(Default)]
pub struct CheckedBooks {
    known: RefCell<FxHashMap<PathBuf, Checked>>,
    pub certificates: Cell<Certificates>,
    /// The hashes of the books that each book being run has included so far, the innermost last.
    included: RefCell<Vec<Vec<Digest>>>,
    /// Whether a certificate has been written.
    pub has_written: Cell<bool>,
}

fn text_digest(path: &Path, files: &Consulted) -> Digest {
    let files = [Some(path.to_owned()), portcullis_of(path, files)];
    let texts: Vec<Vec<u8>> = files.into_iter().flatten().map(|file| fs::read(file).unwrap_or_default()).collect();
    digest(texts.iter().map(Vec::as_slice))
}

impl CheckedBooks {
    /// Forgets them all.
    pub fn clear(&self) {
        self.known.borrow_mut().clear();
    }

    /// Runs `job`, whose includes are no part of any certificate and get none.
    pub fn aside<T>(&self, job: impl FnOnce() -> T) -> T {
        let certificates = self.certificates.take();
        self.included.borrow_mut().push(Vec::new());
        let result = job();
        self.included.borrow_mut().pop();
        self.certificates.set(certificates);
        result
    }

    /// The book in this file, from its certificate if that is current. If it is not, the book is proved, unless
    /// `instead` gives it in another way.
    pub fn book(
        &self,
        engine: &mut Engine,
        path: &Path,
        files: &Consulted,
        instead: impl FnOnce(&mut Engine) -> Outcome<Option<Rc<Book>>>,
    ) -> Outcome<Rc<Book>> {
        check_nesting(engine, path)?;
        let mode = self.certificates.get();
        let failed =
            |book: &Book| book.world.record().assumptions.iter().any(|each| each.provenance == Provenance::Failed);
        let serves = |known: &Checked| match mode {
            Certificates::Use => engine.context.assume_failed || !failed(&known.book),
            Certificates::Write | Certificates::Require => known.certified,
        };
        let mut found = self.known.borrow().get(path).cloned().filter(serves);
        if found.is_none() {
            files.exists(path);
            // A certificate does not say which lemmas were found, nor is it of loops as they are exported.
            let certificate = engine.transcript.is_none().then(|| Certificate::read(path)).flatten();
            match certificate.map(|certificate| self.replay(engine, path, certificate, files)) {
                Some(Ok(checked)) => found = Some(checked),
                None if mode == Certificates::Require => {
                    return Err(Refusal::new(Status::Failed, format!("{} has no certificate", path.display())));
                }
                Some(Err(refusal)) if mode == Certificates::Require => return Err(refusal),
                Some(Err(refusal)) => engine.note_of_book(format!("{}; the book was run without it", refusal.message)),
                None => {}
            }
        }
        let checked = match found {
            Some(checked) => checked,
            None if let Some(book) = instead(engine)? => return Ok(book),
            None => self.prove(engine, path, files)?,
        };
        self.known.borrow_mut().insert(path.to_owned(), checked.clone());
        self.included.borrow_mut().last_mut().into_iter().for_each(|hashes| hashes.push(checked.closure.clone()));
        Ok(checked.book)
    }

    fn replay(
        &self,
        engine: &mut Engine,
        path: &Path,
        certificate: Result<Certificate, String>,
        files: &Consulted,
    ) -> Outcome<Checked> {
        let name = certificate_path(path);
        let refuse = |why: &str| Refusal::new(Status::Failed, format!("the certificate {} {why}", name.display()));
        let certificate = certificate.map_err(|why| refuse(&why))?;
        if certificate.text != text_digest(path, files) {
            return Err(refuse("is stale: the book has changed"));
        }
        if certificate.library > engine.options.library {
            return Err(refuse("needs the lemma library"));
        }
        let replayed = self.run(engine, path, &certificate.text, Proofs::Replay, Some(certificate.ledger), files);
        let checked = replayed.map_err(|refusal| refuse(&format!("does not hold: {}", refusal.message)))?.0;
        match &checked.book.world.record().assumptions[..] {
            _ if checked.closure != certificate.closure => Err(refuse("is stale: an included book has changed")),
            [assumption, ..] => Err(refuse(&format!("does not cover {}, which is assumed", assumption.name))),
            [] => Ok(checked),
        }
    }

    fn prove(&self, engine: &mut Engine, path: &Path, files: &Consulted) -> Outcome<Checked> {
        let (ledger, text) =
            ((self.certificates.get() == Certificates::Write).then(Ledger::default), text_digest(path, files));
        let (checked, ledger) = self.run(engine, path, &text, Proofs::Search, ledger, files)?;
        let Some(ledger) = ledger else { return Ok(checked) };
        if let Some(assumption) = checked.book.world.record().assumptions.first() {
            let why = match assumption.provenance {
                Provenance::Acl2(book) => format!("it takes {} on ACL2's word; leave out --trust-acl2", book.name()),
                _ => format!("it assumes {}", assumption.name),
            };
            return Err(Refusal::new(Status::Failed, format!("{} cannot be certified, as {why}", path.display())));
        }
        let certificate =
            Certificate { library: engine.options.library, text, closure: checked.closure.clone(), ledger };
        let unwritten = |error| illegal(format!("cannot write {}: {error}", certificate_path(path).display()));
        certificate.write(path).or_else(unwritten)?;
        self.has_written.set(true);
        Ok(checked)
    }

    fn run(
        &self,
        engine: &mut Engine,
        path: &Path,
        text: &Digest,
        proofs: Proofs,
        ledger: Option<Ledger>,
        files: &Consulted,
    ) -> Outcome<(Checked, Option<Ledger>)> {
        let (source, certified) = (read_source(path)?, self.certificates.get() != Certificates::Use);
        self.included.borrow_mut().push(Vec::new());
        let outcome = run_apart(engine, (path, Standing::Checked), proofs, ledger, |engine| {
            run_portcullis(engine, path, files);
            run_forms(engine, &source, certified)
        });
        let (included, (book, ledger)) = (self.included.borrow_mut().pop().unwrap_or_default(), outcome?);
        let closure = digest([text].into_iter().chain(&included).map(String::as_bytes));
        Ok((Checked { book: Rc::new(book), closure, certified }, ledger))
    }
}
