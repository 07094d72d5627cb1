//! Running a book in a world of its own, and copying what it exports to where it is included.

use std::mem;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::locate::DEEPEST_INCLUDE;
use crate::events::engine::{Context, Engine, Proofs};
use crate::events::forms::heading;
use crate::events::gaps::Gap;
use crate::events::ledger::Ledger;
use crate::events::refusal::{Outcome, Refusal, illegal};
use crate::events::report::Status;
use crate::events::source::Source;
use crate::events::state::{Book, Effect, Event, Standing};
use crate::value::Value;

/// Runs `job` from the initial state, in the context of a book's forms, and gives the book that it leaves and its ledger.
pub fn run_apart(
    engine: &mut Engine,
    (path, standing): (&Path, Standing),
    proofs: Proofs,
    ledger: Option<Ledger>,
    job: impl FnOnce(&mut Engine) -> Outcome,
) -> Outcome<(Book, Option<Ledger>)> {
    let mut context = Context::new(proofs, engine.context.assume_failed && proofs == Proofs::Search);
    (context.embedded, context.in_book, context.open_files) = (true, true, engine.context.open_files.clone());
    context.enter(path);
    let state = mem::replace(&mut engine.state, engine.initial.clone());
    let (ledger, log) = (mem::replace(&mut engine.ledger, ledger), mem::take(&mut engine.log));
    let (packages, gaps) = (mem::take(&mut engine.packages_defined), mem::take(&mut engine.gaps));
    // What its events report does not concern the form that includes it.
    let report = mem::take(&mut engine.report);
    let outcome = engine.within(|own| *own = context, job);
    (engine.packages_defined, engine.gaps, engine.report) = (packages, gaps, report);
    let (world, events) = (mem::replace(&mut engine.state, state).world, mem::replace(&mut engine.log, log));
    let ledger = mem::replace(&mut engine.ledger, ledger);
    // The parts of its forms are not in the text that includes it.
    outcome.map_err(|refusal| Box::new(Refusal { trail: Vec::new(), site: None, unknown: None, ..*refusal }))?;
    Ok((Book { path: PathBuf::from(path), events, world, standing }, ledger))
}

/// Runs the forms of a book. `each_timed` gives each the whole of the time limit.
pub fn run_forms(engine: &mut Engine, source: &Source, each_timed: bool) -> Outcome {
    engine.for_each_form(source, |engine, form, line| {
        if each_timed {
            engine.start_clock();
        }
        let place = || format!("{}:{line}: in {}", source.name(), heading(form));
        match engine.run_whole(form, |engine| engine.run_part(form, place)) {
            Err(refusal) if engine.context.assume_failed && refusal.status == Status::Unsupported => {
                engine.note_of_book(format!("{} was left out, as scion does not support it", place()));
                engine.passed_over.get_or_insert(Box::new(Refusal { trail: Vec::new(), ..*refusal }));
                let lack = format!("{} was left out", place());
                engine.commit(form, Effect::LeftOut(Rc::new(Gap::left_by(form, &lack))))
            }
            outcome => outcome,
        }
    })
}

/// Copies a book's events into the state, unless it has them.
pub fn import_book(engine: &mut Engine, form: &Value, book: &Rc<Book>) -> Outcome {
    let event = Rc::new(Event { form: form.clone(), effect: Effect::Book(book.clone()) });
    if engine.state.books.contains_key(&book.path) {
        return engine.repeat(event);
    }
    engine.state.import(&book.world, &[], &event, false).map_err(|refusal| refusal.within(book.path.display()))?;
    engine.log.push(event);
    engine.report.redundant = false;
    Ok(())
}

/// Refuses a book that is being run already, or that is too far down.
pub fn check_nesting(engine: &Engine, path: &Path) -> Outcome {
    if engine.context.open_files.iter().any(|open| open == path) {
        return illegal(format!("{} includes itself", path.display()));
    }
    if engine.context.open_files.len() >= DEEPEST_INCLUDE {
        return illegal(format!("books are included more than {DEEPEST_INCLUDE} deep"));
    }
    Ok(())
}
