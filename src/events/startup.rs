//! The initial world: built-in functions, axioms and the lemma library, all embedded and none proved here.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use super::engine::{Context, Engine, Proofs};
use super::forms::heading;
use super::options::Library;
use super::refusal::{Outcome, illegal};
use super::source::Source;
use super::state::Standing;
use crate::builtins::{self, LIBRARY_PACKAGE};
use crate::kernel::{Provenance, World};

static LEMMAS: Dir = include_dir!("$CARGO_MANIFEST_DIR/lemmas");

const AXIOMS: &str = include_str!("../kernel/axioms.lisp");

/// Builds the state in which every file and book starts.
pub fn start_up(engine: &mut Engine) -> Outcome {
    engine.state.world = World::begin(engine.options.plain);
    for &(name, text) in builtins::SOURCES.iter().chain(&[("axioms.lisp", AXIOMS)]) {
        run_own(engine, name, text, Provenance::Axiom)?;
    }
    let imports = engine.state.names.keys().copied().chain(builtins::usual_imports()).collect();
    engine.checking(|world| Ok(world.end_ground(LIBRARY_PACKAGE, imports)))?;
    for (book, needed) in [("base", Library::Base), ("top", Library::Full)] {
        if engine.options.library >= needed {
            include_library_book(engine, book)?;
        }
    }
    engine.checking(|world| Ok(world.end_library()))?;
    engine.state.ground = Some((engine.state.names.len(), engine.state.rules.theory.clone()));
    engine.initial = engine.state.clone();
    engine.log.clear();
    Ok(())
}

/// The source of a book of the library.
pub fn library_text(name: &str) -> Option<&'static str> {
    LEMMAS.get_file(format!("{name}.lisp"))?.contents_utf8()
}

/// Runs a book of the library, unless the state has it.
pub fn include_library_book(engine: &mut Engine, name: &str) -> Outcome {
    let file = format!("{name}.lisp");
    if engine.state.books.insert(PathBuf::from("lemmas").join(&file), Standing::Checked).is_some() {
        return Ok(());
    }
    match library_text(name) {
        Some(text) => run_own(engine, &file, text, Provenance::Library),
        None => illegal(format!("the library has no book {name}")),
    }
}

/// Runs source that is part of scion, assuming all that it would have to prove.
fn run_own(engine: &mut Engine, name: &str, text: &str, provenance: Provenance) -> Outcome {
    let (source, defaults) = (Source::new(name, text), std::mem::take(&mut engine.state.defaults));
    let outcome = engine.within(
        |context| *context = Context::new(Proofs::Assume(provenance), false),
        |engine| {
            engine.for_each_form(&source, |engine, form, line| {
                engine.run_part(form, || format!("{name}:{line}: in {}", heading(form)))
            })
        },
    );
    engine.state.defaults = defaults;
    outcome
}
