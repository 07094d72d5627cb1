//! Taking a book on ACL2's word, as ACL2's own `include-book` does.
//!
//! The book is run with no proof and no local event, in a world that has only what ACL2 certified it with. So if a
//! definition is left out, its name means nothing there, and what is said of it is left out too. Run where the user
//! has that name, it would be said of the user's function.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cert::Cert;
use crate::books::apart::{check_nesting, import_book, run_apart};
use crate::books::files::{Consulted, digest, read_source};
use crate::books::locate::system_name;
use crate::events::engine::{Context, Engine, Proofs};
use crate::events::forms::fill;
use crate::events::forms::heading;
use crate::events::kinds::scopes::left_out_of;
use crate::events::refusal::{Outcome, Refusal};
use crate::events::source::Source;
use crate::events::state::{Book, Effect, Event, Standing};
use crate::kernel::{Evidence, Provenance};
use crate::term::Term;
use crate::value::{Symbol, Value};

/// A book that has been taken.
#[derive(Clone)]
struct Taken {
    book: Rc<Book>,
    /// How the certificates of other books know it.
    identity: Value,
}

/// The books that have been taken on ACL2's word.
#[derive(Default)]
pub struct TrustedBooks {
    known: RefCell<FxHashMap<PathBuf, Taken>>,
    /// The certificates of the books being run, the innermost last.
    open: RefCell<Vec<Rc<Cert>>>,
}

fn spoilt(book: &Path, why: impl std::fmt::Display) -> Box<Refusal> {
    let message = format!("ACL2's certificate {} {why}", book.with_extension("cert").display());
    Box::new(Refusal { spoils_book: true, ..*Refusal::for_lack(message) })
}

impl TrustedBooks {
    /// Forgets them all.
    pub fn clear(&self) {
        self.known.borrow_mut().clear();
    }

    /// The book, unless ACL2 has not certified it as it is now.
    pub fn book(&self, engine: &mut Engine, path: &Path, files: &Consulted) -> Outcome<Option<Rc<Book>>> {
        if !files.exists(&path.with_extension("cert")) {
            return Ok(None);
        }
        if let Some(known) = self.known.borrow().get(path).filter(|_| engine.state.books.contains_key(path)) {
            return Ok(Some(known.book.clone()));
        }
        let mut found = None;
        let outer = self.open.take();
        let outcome = run_apart(engine, (Path::new(""), Standing::Trusted), Proofs::Search, None, |engine| {
            (engine.context.trusting, engine.state.bare) = (true, true);
            self.take(engine, &Value::NIL, path, files).map(|book| found = Some(book))
        });
        self.open.replace(outer);
        match outcome {
            Err(refusal) if refusal.spoils_book => {
                engine.note_of_book(format!("{}; {} was not taken on ACL2's word", refusal.message, path.display()));
                Ok(None)
            }
            // Its own world may have had others before it, whose packages and assumptions would come along.
            outcome => Ok(found.zip(Some(outcome?.0.world)).map(|(book, world)| {
                Rc::new(Book {
                    path: book.path.clone(),
                    events: book.events.clone(),
                    world,
                    standing: Standing::Trusted,
                })
            })),
        }
    }

    /// Includes a book in one that is being taken.
    pub fn include_within(&self, engine: &mut Engine, form: &Value, path: &Path, files: &Consulted) -> Outcome {
        check_nesting(engine, path).map_err(|refusal| spoilt(path, format!("is of no use, as {}", refusal.message)))?;
        self.take(engine, form, path, files).map(drop)
    }

    fn take(&self, engine: &mut Engine, form: &Value, path: &Path, files: &Consulted) -> Outcome<Rc<Book>> {
        let known = self.known.borrow().get(path).cloned();
        let taken = match known {
            // It may lean on a repeated definition of a book that it was run after, and must then be run again.
            Some(known) if engine.attempt(|engine| import_book(engine, form, &known.book)).is_ok() => known,
            _ => self.run(engine, form, path, files)?,
        };
        match self.open.borrow().last() {
            Some(outer) if !outer.includes(&taken.identity) => {
                Err(spoilt(path, "is not the one that a book which includes it was certified with"))
            }
            _ => Ok(taken.book),
        }
    }

    /// Runs a book where it is included.
    fn run(&self, engine: &mut Engine, form: &Value, path: &Path, files: &Consulted) -> Outcome<Taken> {
        files.exists(path);
        files.exists(&path.with_extension("cert"));
        let (cert, source) = (Rc::new(Cert::of(path).map_err(|why| spoilt(path, why))?), read_source(path)?);
        let mut name =
            system_name(path, &engine.options).unwrap_or_else(|| path.with_extension("").display().to_string());
        for (annotation, caveat) in
            [("SKIPPED-PROOFSP", "skipped proofs"), ("AXIOMSP", "axioms"), ("TTAGS", "trust tags")]
        {
            name.extend(cert.says(annotation).then(|| format!(" [with {caveat}]")));
        }
        let word = Provenance::Acl2(Symbol::keyword(&name));
        engine.confirm(sym!("INCLUDE-BOOK"), Term::t(), &Evidence::Assumed(word))?;

        let (logged, defaults) = (engine.log.len(), std::mem::take(&mut engine.state.defaults));
        engine.state.syntax.ignore_ok = true;
        let enter = |context: &mut Context| {
            (context.proofs, context.package) = (Proofs::Assume(word), "ACL2".into());
            context.enter(path);
        };
        self.open.borrow_mut().push(cert.clone());
        let outcome = engine.within(enter, |engine| run_certified(engine, &source, &cert));
        self.open.borrow_mut().pop();
        outcome?;
        engine.state.defaults = defaults;
        let events = engine.log.split_off(logged);
        if let Some(part) = left_out_of(&events).filter(|_| cert.says("AXIOMSP")) {
            // An axiom limits which functional instances are true, so none may go missing.
            return Err(spoilt(path, format!("has axioms, and scion cannot express {}", heading(part))));
        }

        let world = engine.state.world.clone();
        let book = Rc::new(Book { path: path.to_owned(), events, world, standing: Standing::Trusted });
        engine.state.books.insert(path.to_owned(), Standing::Trusted);
        engine.log.push(Rc::new(Event { form: form.clone(), effect: Effect::Book(book.clone()) }));
        let taken = Taken { book, identity: cert.identity() };
        self.known.borrow_mut().insert(path.to_owned(), taken.clone());
        Ok(taken)
    }
}

/// Runs the commands before a book and then its forms, each as the certificate has it expanded.
fn run_certified(engine: &mut Engine, source: &Source, cert: &Cert) -> Outcome {
    cert.commands.iter().try_for_each(|command| engine.run_or_leave_out(command))?;
    let mut forms = source.forms();
    for position in 0.. {
        let Some(read) = engine.read(&mut forms).transpose() else { break };
        match cert.expansions.get(&position).or(read.as_ref().ok().map(|form| &form.value)) {
            Some(form) => engine.run_or_leave_out(form)?,
            None => engine.commit(&Value::NIL, Effect::LeftOut(Rc::default()))?,
        }
    }
    engine.state.defaults.program = false;
    for (call, formula) in &cert.types {
        let Some(function) = call.car().as_symbol().filter(|&name| engine.state.function(name).is_some()) else {
            continue;
        };
        // Two books may define one function alike, and know different types of it.
        let mark = digest([formula.to_string().as_bytes()]);
        let name = engine.state.packages().beside(function, &format!("{} type {}", function.name(), &mark[..8])).into();
        let theorem =
            fill("(defthm $0 $1 :rule-classes ((:type-prescription :typed-term $2)))", &[&name, formula, call]);
        // The book is whole without it.
        _ = engine.attempt(|engine| engine.run(&theorem));
    }
    Ok(())
}
