//! The world: the functions and theorems that have been admitted.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::check::check_legal;
use super::record::add_new;
use super::summary::Summary;
use super::{Accepted, Assumption, Definition, KernelError, Proof, Provenance, Record, Recursion};
use crate::eval::{Body, Definitions, Function, needs_no_warrant};
use crate::term::Term;
use crate::value::{Symbol, sym};

/// A persistent map from names.
pub type NameMap<T> = im::GenericHashMap<Symbol, T, FxBuildHasher, im::shared_ptr::RcK>;

/// What is offered for a formula.
#[derive(Clone)]
pub enum Evidence {
    /// A proof, which is checked.
    Proof(Proof),
    /// Nothing. Unless it is built in, the world records that it rests on this.
    Assumed(Provenance),
}

/// How far start-up has come. A world never goes back.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// The built-in functions and the axioms are being added.
    Ground,
    /// The lemma library is being added.
    Library,
    /// Start-up is over.
    #[default]
    User,
    /// The world exists only within a proof.
    Proof,
}

/// Functions with the only formulas that say what they are.
#[derive(PartialEq)]
pub(super) struct Constraint {
    pub(super) functions: Vec<Symbol>,
    pub(super) axioms: Vec<Term>,
}

/// The principle that admitted a function.
#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    /// Built in, and known only through the axioms of the logic.
    Primitive,
    /// Defined together with the rest of this clique.
    Defined(Rc<[Definition]>),
    /// Witnessed in an encapsulation, so its axioms hold of some function.
    Constrained(Rc<Constraint>),
    /// A choice function with this axiom, which some function satisfies whatever the others are.
    Chosen(Term),
    /// The warrant of a function, with the axiom that says what follows from it.
    Warrant(Symbol, Term),
}

/// A `:logic` function, with what has been worked out about it so far.
pub(super) struct Introduction {
    pub(super) origin: Origin,
    recursion: OnceCell<Option<Recursion>>,
    summary: OnceCell<Summary>,
}

/// All that has been admitted. Each principle gives a new world or an error, never a world that is half changed.
/// Cloning is cheap, but the steps that start-up takes by the thousand consume the old world to save even that.
#[derive(Clone, Default)]
pub struct World {
    pub(super) definitions: Definitions,
    pub(super) functions: NameMap<Rc<Introduction>>,
    pub(super) theorems: NameMap<Term>,
    /// The user's axioms. Unlike theorems, they may say something new about old functions.
    pub(super) axioms: Rc<Vec<(Symbol, Term)>>,
    /// The packages that have been added.
    pub(super) packages: Rc<Vec<String>>,
    pub(super) record: Record,
    pub(super) stage: Stage,
    /// Shared by the worlds that come from one start-up.
    pub(super) ground: Rc<()>,
    /// Whether proofs must do without the compiled evaluator.
    pub(super) plain: bool,
}

impl World {
    /// The empty world from which start-up builds. Until `end_ground`, every function that is added is built in.
    /// If `plain`, it and all that come from it never take a value from the compiled evaluator.
    pub fn begin(plain: bool) -> World {
        World { stage: Stage::Ground, plain, ..World::default() }
    }

    /// Fixes what is built in and the axioms, and adds the library's package, which export need not copy.
    pub fn end_ground(mut self, package: &str, imports: Vec<Symbol>) -> World {
        if self.stage == Stage::Ground {
            self.stage = Stage::Library;
            self.definitions.packages_mut().define(package, imports);
        }
        self
    }

    /// Fixes the library. From now on, the record has all that is accepted.
    pub fn end_library(self) -> World {
        World { stage: self.stage.max(Stage::User), ..self }
    }

    /// The world as a proof may extend it, with functions and variables of its own. Nothing is copied out of that.
    pub fn within_proof(&self) -> World {
        World { stage: Stage::Proof, ..self.clone() }
    }

    pub(super) fn is_in_proof(&self) -> bool {
        self.stage == Stage::Proof
    }

    /// Every function, `:program` ones included, as the evaluator needs them.
    pub fn definitions(&self) -> &Definitions {
        &self.definitions
    }

    /// The raw formula of a theorem or axiom. A choice function's axiom goes by the function's name, as does the
    /// equation of a recursive function that an encapsulation has left without its induction.
    pub fn theorem(&self, name: Symbol) -> Option<Term> {
        self.theorems.get(&name).copied()
    }

    /// The theorems that constrain a function, in the order of their names.
    pub fn constraints(&self, function: Symbol) -> Vec<(Symbol, Term)> {
        let Some(Origin::Constrained(own)) = self.origin(function) else { return Vec::new() };
        let mut found = Vec::from_iter(
            self.theorems.iter().map(|(&name, &formula)| (name, formula)).filter(|each| own.axioms.contains(&each.1)),
        );
        found.sort_unstable();
        found
    }

    /// The raw body of `function`, if its defining equation is an axiom.
    pub fn definition(&self, function: Symbol) -> Option<Term> {
        self.defined(function).map(|definition| definition.body)
    }

    /// The definition that admitted `function`.
    pub fn defined(&self, function: Symbol) -> Option<&Definition> {
        self.clique(function)?.iter().find(|definition| definition.name == function)
    }

    pub(super) fn clique(&self, function: Symbol) -> Option<&[Definition]> {
        if let Origin::Defined(clique) = self.origin(function)? { Some(clique) } else { None }
    }

    pub(super) fn origin(&self, function: Symbol) -> Option<&Origin> {
        self.functions.get(&function).map(|introduction| &introduction.origin)
    }

    /// How `function` recurs, if it does.
    pub fn recursion(&self, function: Symbol) -> Option<&Recursion> {
        let cell = &self.functions.get(&function)?.recursion;
        cell.get_or_init(|| Recursion::of(self.defined(function)?, self.clique(function)?)).as_ref()
    }

    /// Where the type prescription of a defined function is kept once it is known.
    pub fn summary_cell(&self, function: Symbol) -> Option<&OnceCell<Summary>> {
        let introduction = self.functions.get(&function)?;
        matches!(introduction.origin, Origin::Defined(_)).then_some(&introduction.summary)
    }

    /// What has been accepted since start-up, and on what it rests.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// Adds a theorem, or under `Provenance::Defaxiom` an axiom.
    pub fn add_theorem(self, name: Symbol, formula: Term, evidence: &Evidence) -> Result<World, KernelError> {
        self.unused(name)?;
        let mut next = self.accept("theorem", name, formula, evidence)?;
        if matches!(evidence, Evidence::Assumed(Provenance::Defaxiom)) {
            Rc::make_mut(&mut next.axioms).push((name, formula));
        }
        next.rest_on(name, formula, std::slice::from_ref(evidence));
        next.theorems.insert(name, formula);
        Ok(next)
    }

    /// Checks a formula that the event `name` needs, and keeps nothing but the record of it.
    pub fn confirm(self, name: Symbol, formula: Term, evidence: &Evidence) -> Result<World, KernelError> {
        self.accept("conjecture", name, formula, evidence)
    }

    fn accept(mut self, role: &'static str, name: Symbol, formula: Term, by: &Evidence) -> Result<World, KernelError> {
        let legal = self.legal_parts(formula)?;
        match *by {
            Evidence::Proof(ref proof) => {
                for term in check_legal(&self, formula, legal, proof)?.compiled {
                    Rc::make_mut(&mut self.record.compiled).push(term);
                }
            }
            Evidence::Assumed(Provenance::Axiom) if self.stage == Stage::Ground => {}
            Evidence::Assumed(Provenance::Library) if self.stage == Stage::Library => {}
            Evidence::Assumed(Provenance::Axiom | Provenance::Library) => return Err(KernelError::NotBuiltIn(name)),
            Evidence::Assumed(provenance @ Provenance::Acl2(book)) => {
                add_new(&mut self.record.assumptions, Assumption { name: book, provenance })
            }
            Evidence::Assumed(provenance) => add_new(&mut self.record.assumptions, Assumption { name, provenance }),
        }
        self.note(role, name, formula);
        Ok(self)
    }

    pub(super) fn note(&mut self, role: &'static str, name: Symbol, formula: Term) {
        if self.stage == Stage::User {
            self.record.accepted.push_back(Accepted { role, name, formula });
        }
    }

    /// Records that the world has a formula on the user's word, unless all the evidence is proofs or ACL2's word.
    pub(super) fn rest_on(&mut self, name: Symbol, formula: Term, evidence: &[Evidence]) {
        let is_users = |each: &Evidence| !matches!(each, Evidence::Proof(_) | Evidence::Assumed(Provenance::Acl2(_)));
        if self.stage >= Stage::User && evidence.iter().any(is_users) {
            add_new(&mut self.record.assumed, (name, formula));
        }
    }

    /// Adds a function of which the logic says nothing yet, a built-in primitive, or a `:program` function.
    pub fn declare(mut self, function: Function) -> Result<World, KernelError> {
        self.new_function(function.name)?;
        self.legality(false).scope(&function.formals, Term::nil())?;
        self.check_code(function.guard)?;
        let function = Function { builtin: false, badge: None, warrant: None, guard_proof: None, ..function };
        match function.body {
            Body::Defined(body) if function.program => {
                self.check_code(body)?;
                self.definitions.insert(function);
            }
            Body::Primitive if self.stage == Stage::Ground && !function.program => {
                self.introduce(function, Origin::Primitive)
            }
            Body::Constrained if !function.program => {
                let constraint = Constraint { functions: vec![function.name], axioms: Vec::new() };
                self.introduce(function, Origin::Constrained(Rc::new(constraint)));
            }
            _ => return Err(KernelError::NeedsAdmission(function.name)),
        }
        Ok(self)
    }

    /// Notes that a function's guards are verified, and what a proof of them covers. Guards have no logical meaning.
    pub fn with_verified_guards(self, function: Symbol, proof: Option<Rc<[Term]>>) -> World {
        self.amend(function, |function| {
            (function.guards_verified, function.guard_proof) = (true, function.guard_proof.take().or(proof))
        })
    }

    pub(super) fn amend(mut self, name: Symbol, change: impl FnOnce(&mut Function)) -> World {
        if let Some(function) = self.definitions.get(name) {
            let mut function = Function::clone(function);
            change(&mut function);
            self.definitions.insert(function);
        }
        self
    }

    pub(super) fn function(&self, name: Symbol) -> Result<&Function, KernelError> {
        self.definitions.get(name).map(Rc::as_ref).ok_or(KernelError::UnknownFunction(name))
    }

    pub(super) fn unused(&self, name: Symbol) -> Result<(), KernelError> {
        self.legality(self.is_in_proof()).name(name)?;
        let taken = self.definitions.get(name).is_some() || self.theorems.contains_key(&name);
        if taken { Err(KernelError::NameInUse(name)) } else { Ok(()) }
    }

    /// Succeeds if a new function may have this name, which `apply$` and `ev$` must not know already.
    pub(super) fn new_function(&self, name: Symbol) -> Result<(), KernelError> {
        let reserved = self.stage > Stage::Ground && (needs_no_warrant(name) || name == sym::QUOTE);
        if reserved { Err(KernelError::NameInUse(name)) } else { self.unused(name) }
    }

    /// Adds a `:logic` function. One that was in `:program` mode keeps its badge.
    pub(super) fn introduce(&mut self, mut function: Function, origin: Origin) {
        function.builtin = self.stage == Stage::Ground;
        function.badge = self.definitions.get(function.name).and_then(|old| old.badge.clone());
        // The tests verify the guards of what is built in.
        function.guard_proof = function.builtin.then(Rc::default);
        let introduction = Introduction { origin, recursion: OnceCell::new(), summary: OnceCell::new() };
        self.functions.insert(function.name, Rc::new(introduction));
        self.definitions.insert(function);
    }

    /// The formulas that say what `function` is.
    pub(super) fn axioms_of(&self, function: Symbol) -> Vec<Term> {
        match self.origin(function) {
            None | Some(Origin::Primitive) => Vec::new(),
            Some(Origin::Defined(clique)) => clique.iter().map(Definition::equation).collect(),
            Some(Origin::Constrained(constraint)) => constraint.axioms.clone(),
            Some(Origin::Chosen(axiom) | Origin::Warrant(_, axiom)) => vec![*axiom],
        }
    }

    /// The functions of the formulas, and all that their meaning rests on: through bodies, constraints, choice axioms
    /// and warrants, and the bodies of `:program` functions. The walk does not go on from one that is `settled`.
    pub(super) fn ancestors<F: Fn(Symbol) -> bool>(
        &self,
        formulas: &[Term],
        settled: F,
    ) -> impl Iterator<Item = Symbol> + use<'_, F> {
        let mut pending: Vec<Symbol> = formulas.iter().flat_map(|formula| formula.functions()).collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(|&function| seen.insert(function))?;
            let about = match self.function(next) {
                _ if settled(next) => Vec::new(),
                Ok(&Function { program: true, body: Body::Defined(body), .. }) => vec![body],
                _ => self.axioms_of(next),
            };
            pending.extend(about.into_iter().flat_map(|formula| formula.logical().functions()));
            Some(next)
        })
    }
}

/// `(function variables...)`.
pub fn call_on(function: Symbol, variables: &[Symbol]) -> Term {
    Term::app(function, &variables.iter().map(|&name| Term::var(name)).collect::<Vec<_>>())
}

/// A variable named after `base` for which `taken` is false.
pub fn fresh_variable(base: &str, taken: impl Fn(Symbol) -> bool) -> Symbol {
    let mut candidate = Symbol::acl2(&format!("{base}0"));
    let mut count = 0;
    while taken(candidate) {
        count += 1;
        candidate = Symbol::acl2(&format!("{base}{count}"));
    }
    candidate
}
