//! Worlds and terms for the unit tests of the modules below this one.

use std::cell::OnceCell;
use std::path::Path;

use crate::books::shelf::Shelf;
use crate::eval::{Limits, TopLevel, execute};
use crate::events::dispatch::dispatch;
use crate::events::engine::{Engine, Proofs};
use crate::events::options::{Library, Options};
use crate::events::prove::{Purpose, justify};
use crate::events::refusal::Outcome;
use crate::events::source::Source;
use crate::events::startup::start_up;
use crate::events::state::State;
use crate::kernel::{Provenance, World};
use crate::rewrite::RuleBook;
use crate::term::Term;
use crate::value::{Symbol, Value, read_one};

thread_local! {
    static STARTED: [OnceCell<State>; 3] = Default::default();
}

fn engine_with(options: Options) -> Engine {
    Engine::new(options, std::rc::Rc::new(Shelf::default()), dispatch)
}

/// A world made from source text.
pub struct Fixture(Engine);

impl Clone for Fixture {
    fn clone(&self) -> Fixture {
        let mut engine = engine_with(self.0.options.clone());
        (engine.state, engine.initial, engine.context) =
            (self.0.state.clone(), self.0.initial.clone(), self.0.context.clone());
        engine.packages_defined = self.0.packages_defined.clone();
        Fixture(engine)
    }
}

impl Fixture {
    /// The initial world, in which events need proofs and books are in `folder`.
    pub fn proving(library: Library, folder: &Path) -> Fixture {
        let mut fixture = Fixture::new(library, "");
        (fixture.0.context.proofs, fixture.0.context.directory) = (Proofs::Search, folder.into());
        fixture
    }

    /// The same fixture with so many steps for each proof.
    pub fn with_steps(mut self, steps: u64) -> Fixture {
        self.0.options.steps = Some(steps);
        self
    }

    /// Runs one form, which changes nothing if it is refused.
    pub fn run(&mut self, form: &Value) -> Outcome {
        self.0.report = Default::default();
        self.0.run_whole(form, |engine| engine.run(form))
    }

    /// The value of a form at the top level.
    pub fn value(&self, form: &Value) -> Outcome<Value> {
        let top = TopLevel { limits: Limits::steps(1_000_000), ..TopLevel::default() };
        Ok(execute(self.world().definitions(), self.translator().top_level(form)?.0, &top)?)
    }

    /// Has the prover prove a formula of `world`, and the kernel check the proof.
    pub fn prove(&mut self, world: &World, formula: Term) -> Outcome {
        let evidence = justify(&mut self.0, world, formula, &Default::default(), Purpose::Theorem)?;
        Ok(world.clone().confirm(sym!("THM"), formula, &evidence).map(drop)?)
    }

    /// The names of the events, sorted.
    pub fn names(&self) -> Vec<Symbol> {
        let mut names: Vec<Symbol> = self.0.state.names.keys().copied().collect();
        names.sort();
        names
    }

    /// The initial world with this much library, after the events of `text` with all their proofs skipped.
    pub fn new(library: Library, text: &str) -> Fixture {
        let mut engine = engine_with(Options { library, ..Options::default() });
        // The kernel copies only between the worlds of one start-up.
        let started = STARTED.with(|states| {
            states[library as usize]
                .get_or_init(|| start_up(&mut engine).map(|()| engine.state.clone()).unwrap())
                .clone()
        });
        (engine.initial, engine.state) = (started.clone(), started);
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
