//! Where the proof of a formula is to be had: from the transcript, or by proving a lemma of the library again.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Accepted;
use crate::books::apart::{import_book, run_apart, run_forms};
use crate::events::dispatch::dispatch;
use crate::events::engine::{Books, Context, Engine, Proofs};
use crate::events::findings::Proved;
use crate::events::forms::fill;
use crate::events::options::{Library, Options};
use crate::events::refusal::Outcome;
use crate::events::source::Source;
use crate::events::startup::{library_text, start_up};
use crate::events::state::{Book, Standing, State};
use crate::events::transcript::{Entry, Transcript, all_within};
use crate::kernel::{Provenance, World};
use crate::term::Term;
use crate::value::{Symbol, Value};

/// The library's books, each run as it is when it is certified, but with its proofs skipped.
#[derive(Default)]
struct Embedded(RefCell<FxHashMap<String, Rc<Book>>>);

impl Books for Embedded {
    fn include(&self, engine: &mut Engine, form: &Value) -> Outcome {
        let name = form.nth(1).as_string().unwrap_or_default();
        if !self.0.borrow().contains_key(&name) {
            let (source, place) = (Source::new(&name, library_text(&name).unwrap_or_default()), Path::new(&name));
            let skipped = Proofs::Assume(Provenance::SkipProofs);
            let book = run_apart(engine, (place, Standing::Checked), skipped, None, |engine| {
                run_forms(engine, &source, false)
            })?;
            self.0.borrow_mut().insert(name.clone(), Rc::new(book.0));
        }
        let book = self.0.borrow()[&name].clone();
        import_book(engine, form, &book)
    }

    fn supply(&self, _: &mut Engine, _: Symbol) -> Outcome<bool> {
        Ok(false)
    }
}

fn engine_with(library: Library) -> Engine {
    let mut engine = Engine::new(Options { library, ..Options::default() }, Rc::new(Embedded::default()), dispatch);
    start_up(&mut engine).expect("the embedded source loads");
    engine.transcript = Some(Transcript::default());
    engine
}

/// The events of the library, by the logical form of each formula that they have to prove.
type Index = FxHashMap<Term, Vec<Rc<Entry>>>;

fn library_index() -> Index {
    let mut index: Index = FxHashMap::default();
    for (book, library) in [("base", Library::Axioms), ("top", Library::Base)] {
        let mut engine = engine_with(library);
        engine.run(&fill("(include-book $0)", &[&Value::string(book)])).expect("the library loads");
        let entries = engine.transcript.unwrap_or_default().entries;
        let is_event =
            |entry: &&Rc<Entry>| entry.inside.entries.is_empty() && !entry.form.car().is(sym!("INCLUDE-BOOK"));
        for entry in all_within(&entries).into_iter().filter(is_event) {
            let new = entry.after.world.record().accepted.skip(entry.before.world.record().accepted.len());
            for accepted in new.iter().filter(|accepted| accepted.role != "definition") {
                index.entry(accepted.formula.logical()).or_default().push(entry.clone());
            }
        }
    }
    index
}

/// Whether two worlds mean the same by a function, so far as its own definition tells.
pub fn agree_on(function: Symbol, one: &World, other: &World) -> bool {
    let equation = |world: &World| world.defined(function).map(|definition| definition.equation());
    let both_have = [one, other].iter().all(|world| world.definitions().get(function).is_some());
    both_have && equation(one).zip(equation(other)).is_none_or(|(own, others)| own == others)
}

/// All the proofs that an export can draw on.
pub struct Archive {
    /// The state in which every book starts.
    pub initial: State,
    /// By the logical form of what they prove, oldest first.
    recorded: RefCell<FxHashMap<Term, Vec<Rc<Proved>>>>,
    library: OnceCell<(Index, RefCell<Engine>)>,
    /// The proofs of each event of the library that has been proved again, by its form.
    proved_again: RefCell<FxHashMap<Value, Vec<Rc<Proved>>>>,
}

impl Archive {
    /// The library's proofs and those of these forms.
    pub fn of(forms: &[Accepted], initial: &State) -> Archive {
        let (recorded, library, proved_again) = Default::default();
        let archive = Archive { initial: initial.clone(), recorded, library, proved_again };
        let entries = forms.iter().flat_map(|form| all_within(&form.entries));
        entries.flat_map(|entry| &entry.inside.proofs).for_each(|proved| archive.record(proved.clone()));
        archive
    }

    /// Adds a proof.
    pub fn record(&self, proved: Rc<Proved>) {
        self.recorded.borrow_mut().entry(proved.formula.logical()).or_default().push(proved);
    }

    /// The oldest proof of a logical formula of `world`. If that is a theorem, the proof is older, so it cannot rest on it.
    pub fn proof_of(&self, world: &World, formula: Term, theorem: Option<Symbol>) -> Option<Rc<Proved>> {
        let functions = formula.functions();
        let fits = |other: &World| functions.iter().all(|&function| agree_on(function, world, other));
        let is_older =
            |other: &World| theorem.is_none_or(|name| other.theorem(name).map(Term::logical) != Some(formula));
        let (index, engine) =
            self.library.get_or_init(|| (library_index(), RefCell::new(engine_with(Library::Axioms))));
        if let Some(entry) = index
            .get(&formula)
            .and_then(|entries| entries.iter().find(|entry| fits(&entry.after.world) && is_older(&entry.before.world)))
        {
            let mut known = self.proved_again.borrow_mut();
            let proofs =
                known.entry(entry.form.clone()).or_insert_with(|| prove_again(&mut engine.borrow_mut(), entry));
            return proofs.iter().find(|proved| proved.formula.logical() == formula).cloned();
        }
        self.recorded
            .borrow()
            .get(&formula)?
            .iter()
            .find(|proved| fits(&proved.world) && is_older(&proved.world))
            .cloned()
    }
}

fn prove_again(engine: &mut Engine, entry: &Entry) -> Vec<Rc<Proved>> {
    (engine.state, engine.context) = (entry.before.clone(), Context::new(Proofs::Search, false));
    engine.context.package = entry.package.clone();
    // If it is refused there is no entry, and so no proof.
    _ = engine.run(&entry.form);
    let entries = engine.transcript.replace(Transcript::default()).unwrap_or_default().entries;
    entries.iter().flat_map(|entry| entry.inside.proofs.iter().cloned()).collect()
}
