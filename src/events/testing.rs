//! Worlds and terms for the unit tests of the modules below this one.

use super::engine::{Engine, Proofs};
use super::{Library, Options, Source};
use crate::kernel::{Provenance, World};
use crate::prover::RuleBook;
use crate::term::Term;
use crate::value::read_one;

/// A world made from source text.
pub struct Fixture(Engine);

impl Fixture {
    /// The initial world with this much library, after the events of `text` with all their proofs skipped.
    pub fn new(library: Library, text: &str) -> Fixture {
        let mut engine = Engine::new(Options { library, ..Options::default() });
        engine.start_up().unwrap();
        let mut fixture = Fixture(engine);
        fixture.add(text);
        fixture
    }

    /// Runs more events with their proofs skipped.
    pub fn add(&mut self, text: &str) {
        self.0.context.proofs = Proofs::Assume(Provenance::SkipProofs);
        self.0.for_each_form(&Source::new("fixture", text), |engine, form, _| engine.run(form)).unwrap();
    }

    pub fn world(&self) -> &World {
        &self.0.state.world
    }

    pub fn rules(&self) -> &RuleBook {
        &self.0.state.rules
    }

    pub fn translator(&self) -> crate::translate::Translator<'_> {
        self.0.translator()
    }

    /// The raw translation of a formula.
    pub fn term(&self, text: &str) -> Term {
        self.0.translator().theorem(&read_one(text).unwrap()).unwrap()
    }
}
