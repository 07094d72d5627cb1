//! The initial world: built-in functions, axioms and the lemma library, all embedded and none proved here.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use super::Library;
use super::engine::{Context, Engine, Proofs};
use super::refusal::{Outcome, illegal};
use super::scopes::heading;
use super::source::Source;
use crate::builtins::{self, LIBRARY_PACKAGE};
use crate::kernel::{Provenance, World};

static LEMMAS: Dir = include_dir!("$CARGO_MANIFEST_DIR/lemmas");

const AXIOMS: &str = include_str!("../kernel/axioms.lisp");

impl Engine {
    /// Builds the state in which every file and book starts.
    pub fn start_up(&mut self) -> Outcome {
        self.state.world = World::begin(self.options.plain);
        for &(name, text) in builtins::SOURCES.iter().chain(&[("axioms.lisp", AXIOMS)]) {
            self.run_own(name, text, Provenance::Axiom)?;
        }
        let imports = self.state.names.keys().copied().chain(builtins::usual_imports()).collect();
        self.checking(|world| Ok(world.end_ground(LIBRARY_PACKAGE, imports)))?;
        for (book, needed) in [("base", Library::Base), ("top", Library::Full)] {
            if self.options.library >= needed {
                self.include_library_book(book)?;
            }
        }
        self.checking(|world| Ok(world.end_library()))?;
        self.state.ground = Some((self.state.names.len(), self.state.rules.theory.clone()));
        self.initial = self.state.clone();
        self.log.clear();
        Ok(())
    }

    /// Runs a book of the library, unless the state has it.
    pub fn include_library_book(&mut self, name: &str) -> Outcome {
        let file = format!("{name}.lisp");
        if self.state.books.insert(PathBuf::from("lemmas").join(&file)).is_some() {
            return Ok(());
        }
        match LEMMAS.get_file(&file).and_then(|file| file.contents_utf8()) {
            Some(text) => self.run_own(&file, text, Provenance::Library),
            None => illegal(format!("the library has no book {name}")),
        }
    }

    /// Runs source that is part of scion, assuming all that it would have to prove.
    fn run_own(&mut self, name: &str, text: &str, provenance: Provenance) -> Outcome {
        let (source, defaults) = (Source::new(name, text), std::mem::take(&mut self.state.defaults));
        let outcome = self.within(
            |context| *context = Context::new(Proofs::Assume(provenance), false),
            |engine| {
                engine.for_each_form(&source, |engine, form, line| {
                    engine.run_part(form, || format!("{name}:{line}: in {}", heading(form)))
                })
            },
        );
        self.state.defaults = defaults;
        outcome
    }
}
