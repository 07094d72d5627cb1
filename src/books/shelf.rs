//! `include-book`: which way a book is had, among built-in books, checked ones and those that ACL2 has certified.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::acl2::trusted::TrustedBooks;
use super::apart::{import_book, run_apart, run_forms};
use super::certificate::Certificate;
use super::dependencies::forms_out_of_context;
use super::files::{Consulted, read_source};
use super::locate::{Location, locate};
use super::portcullis::define_packages;
use super::proved::{Certificates, CheckedBooks};
use crate::builtins::{self, BookKind};
use crate::events::engine::{Books, Engine, Proofs};
use crate::events::forms::acl2_name;
use crate::events::options::Options;
use crate::events::refusal::{Outcome, illegal};
use crate::events::report::Status;
use crate::events::source::Source;
use crate::events::state::{Book, Standing};
use crate::value::{Symbol, Value};

/// All the books of a session.
#[derive(Default)]
pub struct Shelf {
    pub files: Consulted,
    pub checked: CheckedBooks,
    trusted: TrustedBooks,
    /// The built-in books that have been run, by name and by whether they could bring ACL2's books with them.
    built_in: RefCell<FxHashMap<(&'static str, bool), Rc<Book>>>,
    /// Whether a built-in book is being run for a book that is being certified or verified.
    is_strict: Cell<bool>,
}

impl Books for Shelf {
    fn include(&self, engine: &mut Engine, form: &Value) -> Outcome {
        if !engine.context.in_book {
            self.forget_if_changed();
        }
        let name = form.nth(1).abbreviated(200);
        self.include_located(engine, form).map_err(|mut refusal| {
            // What needs the book is legal ACL2 if the book is, however scion failed on it.
            if refusal.status != Status::Error {
                let cause = refusal.lack.as_deref().map(|lack| format!(" ({lack})")).unwrap_or_default();
                refusal.lack = Some(format!("the book {name} was not included{cause}"));
            }
            refusal
        })
    }

    fn supply(&self, engine: &mut Engine, name: Symbol) -> Outcome<bool> {
        let Some(book) =
            builtins::on_demand(name).filter(|book| !engine.state.books.contains_key(Path::new(book.name)))
        else {
            return Ok(false);
        };
        let (book, redundant) = (self.built_in(engine, book, None)?, engine.report.redundant);
        import_book(engine, &name.into(), &book)?;
        engine.report.redundant = redundant;
        Ok(true)
    }
}

impl Shelf {
    /// Forgets the books that have been run if a file that they depend on has changed, and tells whether it did.
    pub fn forget_if_changed(&self) -> bool {
        let changed = self.files.any_changed();
        if changed {
            self.checked.clear();
            self.trusted.clear();
            self.built_in.borrow_mut().clear();
            self.files.clear();
        }
        changed
    }

    /// Whether a built-in book may give way to ACL2's, or bring those that ACL2's includes.
    fn prefers_acl2s(&self, engine: &Engine) -> bool {
        engine.options.trust_acl2 && self.checked.certificates.get() == Certificates::Use && !self.is_strict.get()
    }

    fn include_located(&self, engine: &mut Engine, form: &Value) -> Outcome {
        let (own, real) = match locate(form, &engine.context.directory, &engine.options, &self.files)? {
            Location::File(path) => return self.include_file(engine, form, &path),
            Location::BuiltIn(own, real) => (own, real),
        };
        let is_certified = |real: &Path| self.files.exists(&real.with_extension("cert"));
        let book = match (own.kind, real.filter(|real| is_certified(real))) {
            (BookKind::Packages, Some(real)) => {
                self.checked.aside(|| self.checked.book(engine, &real, &self.files, |_| Ok(None)))?
            }
            (BookKind::Lemmas | BookKind::Helpers, Some(real)) if self.prefers_acl2s(engine) => {
                return self.include_file(engine, form, &real);
            }
            (_, real) => self.built_in(engine, own, real.as_deref())?,
        };
        import_book(engine, form, &book)
    }

    fn include_file(&self, engine: &mut Engine, form: &Value, path: &Path) -> Outcome {
        if engine.context.trusting {
            return self.trusted.include_within(engine, form, path, &self.files);
        }
        let may_trust = engine.options.trust_acl2 && self.checked.certificates.get() != Certificates::Require;
        let trusted = |engine: &mut Engine| match may_trust {
            true => self.checked.aside(|| self.trusted.book(engine, path, &self.files)),
            false => Ok(None),
        };
        let book = self.checked.book(engine, path, &self.files, trusted).map_err(|mut refusal| {
            let is_outermost =
                !engine.context.in_book && !may_trust && self.checked.certificates.get() == Certificates::Use;
            if is_outermost && self.files.exists(&path.with_extension("cert")) {
                refusal.message += "; ACL2 has certified the book, and --trust-acl2 takes its word";
                // The fault is then scion's, whatever it looks like.
                refusal.status = if refusal.status == Status::Error { Status::Unsupported } else { refusal.status };
            }
            refusal
        })?;
        import_book(engine, form, &book)
    }

    /// A built-in book is run like any other. Its proofs are searched for, unless a certificate is embedded beside it.
    fn built_in(&self, engine: &mut Engine, own: builtins::Book, real: Option<&Path>) -> Outcome<Rc<Book>> {
        let key = (own.name, self.prefers_acl2s(engine));
        if let Some(book) = self.built_in.borrow().get(&key) {
            return Ok(book.clone());
        }
        let ledger = own.certificate.map(Certificate::decode).transpose().or_else(illegal)?.map(|all| all.ledger);
        let proofs = if ledger.is_some() { Proofs::Replay } else { Proofs::Search };
        let standing = if own.kind == BookKind::Lemmas { Standing::StandIn } else { Standing::BuiltIn };
        let job = |engine: &mut Engine| {
            (engine.context.built_in, engine.context.assume_failed) = (true, false);
            let source = Source::new(own.name, own.text);
            if own.kind == BookKind::Packages {
                return define_packages(engine, &source, &self.files);
            }
            run_forms(engine, &source, false)?;
            match real.filter(|_| key.1 && own.kind == BookKind::Macros) {
                Some(real) => include_what_it_includes(engine, real),
                None => Ok(()),
            }
        };
        // Its proofs are the same whatever the user asks of others.
        let Options { library, memory, trust_acl2, plain, ref system_books, .. } = engine.options;
        let usual = Options {
            library,
            memory,
            trust_acl2,
            plain,

            system_books: system_books.clone(),
            counterexamples: false,
            ..Options::default()
        };
        let (options, deadline) = (std::mem::replace(&mut engine.options, usual), engine.deadline.take());
        let was_strict = self.is_strict.replace(!key.1);
        let outcome = self.checked.aside(|| run_apart(engine, (Path::new(own.name), standing), proofs, ledger, job));
        self.is_strict.set(was_strict);
        (engine.options, engine.deadline) = (options, deadline);
        let book = Rc::new(outcome?.0);
        self.built_in.borrow_mut().insert(key, book.clone());
        Ok(book)
    }
}

/// Includes the books that a file of ACL2's includes at its top level, so far as that can be done.
fn include_what_it_includes(engine: &mut Engine, file: &Path) -> Outcome {
    let forms = forms_out_of_context(&read_source(file)?);
    let includes = forms.iter().filter(|form| acl2_name(form.car()) == Some("INCLUDE-BOOK"));
    engine.within(
        |context| context.enter(file),
        |engine| includes.for_each(|form| _ = engine.attempt(|engine| engine.run(form))),
    );
    Ok(())
}
