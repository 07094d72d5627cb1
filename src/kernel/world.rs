//! The world: the functions and theorems that have been admitted.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::summary::Summary;
use super::{Definition, KernelError, Proof, Recursion, check};
use crate::eval::{Body, Definitions, Function};
use crate::term::{Kind, Term};
use crate::value::Symbol;

/// A persistent map from names.
pub type NameMap<T> = im::GenericHashMap<Symbol, T, FxBuildHasher, im::shared_ptr::RcK>;

/// Why a formula is taken to be true without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// An axiom of the logic, or the termination of a built-in function.
    Axiom,
    /// Part of the lemma library, which the tests prove.
    Library,
    /// The user's `defaxiom`.
    Defaxiom,
    /// The user's `skip-proofs`.
    SkipProofs,
    /// The proof failed and the user asked to go on.
    Failed,
}

/// What is offered for a formula.
#[derive(Clone)]
pub enum Evidence {
    /// A proof, which is checked.
    Proof(Proof),
    /// Nothing. Unless it is built in, the world records that it rests on this.
    Assumed(Provenance),
}

/// An event that the user has had accepted without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// The theorem or function.
    pub name: Symbol,
    /// Why there is no proof.
    pub provenance: Provenance,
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
    pub(super) assumptions: Rc<Vec<Assumption>>,
    /// The packages that have been added.
    pub(super) packages: Rc<Vec<String>>,
}

impl World {
    /// Adds a package of scion's own source, which every world has and export therefore does not copy.
    pub fn assume_package(&self, name: &str, imports: Vec<Symbol>) -> World {
        let mut next = self.clone();
        next.definitions.packages_mut().define(name, imports);
        next
    }

    /// `defpkg`. The imports, which decide what interning gives, are sorted and have distinct names.
    pub fn add_package(&self, name: &str, imports: &[Symbol]) -> Result<World, KernelError> {
        let mut next = self.clone();
        match self.definitions.packages().imports(name) {
            Some(known) if known == imports => {}
            None if imports.is_sorted_by(|first, second| first.name() < second.name()) => {
                next.definitions.packages_mut().define(name, imports.to_vec());
                Rc::make_mut(&mut next.packages).push(name.into());
            }
            _ => return Err(KernelError::Package(name.into())),
        }
        Ok(next)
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

    /// What the user has had accepted without a proof, oldest first.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// Succeeds if `term` calls only `:logic` functions, with the right arities, and its `let`s are closed.
    pub fn check_term(&self, term: Term) -> Result<(), KernelError> {
        self.check_subterms(term, &mut FxHashSet::default())
    }

    fn check_subterms(&self, term: Term, seen: &mut FxHashSet<Term>) -> Result<(), KernelError> {
        if term.size() > 100 && !seen.insert(term) {
            return Ok(());
        }
        match term.kind() {
            Kind::App(function, args) => match self.definitions.get(function) {
                None => return Err(KernelError::UnknownFunction(function)),
                Some(known) if known.program => return Err(KernelError::ProgramFunction(function)),
                Some(known) if known.formals.len() != args.len() => return Err(KernelError::Malformed(term)),
                Some(_) => {}
            },
            Kind::Let(formals, body, args) => {
                if formals.len() != args.len() {
                    return Err(KernelError::Malformed(term));
                }
                closed(formals, body)?;
                self.check_subterms(body, seen)?;
            }
            Kind::Var(_) | Kind::Const(_) => {}
        }
        term.args().iter().try_for_each(|&arg| self.check_subterms(arg, seen))
    }

    /// Adds a theorem, or under `Provenance::Defaxiom` an axiom.
    pub fn add_theorem(self, name: Symbol, formula: Term, evidence: &Evidence) -> Result<World, KernelError> {
        self.unused(name)?;
        let mut next = self.confirm(name, formula, evidence)?;
        if matches!(evidence, Evidence::Assumed(Provenance::Defaxiom)) {
            Rc::make_mut(&mut next.axioms).push((name, formula));
        }
        next.theorems.insert(name, formula);
        Ok(next)
    }

    /// Checks a formula that the event `name` needs, and keeps nothing but a note if it was assumed.
    pub fn confirm(mut self, name: Symbol, formula: Term, evidence: &Evidence) -> Result<World, KernelError> {
        self.check_term(formula)?;
        match evidence {
            Evidence::Proof(proof) => check(&self, formula, proof)?,
            Evidence::Assumed(provenance) => self.note(Assumption { name, provenance: *provenance }),
        }
        Ok(self)
    }

    pub(super) fn note(&mut self, assumption: Assumption) {
        let built_in = matches!(assumption.provenance, Provenance::Axiom | Provenance::Library);
        if !built_in && !self.assumptions.contains(&assumption) {
            Rc::make_mut(&mut self.assumptions).push(assumption);
        }
    }

    /// Adds a function of which the logic says nothing yet, a built-in primitive, or a `:program` function.
    pub fn declare(mut self, mut function: Function) -> Result<World, KernelError> {
        self.unused(function.name)?;
        closed(&function.formals, Term::nil())?;
        (function.badge, function.warrant) = (None, None);
        match function.body {
            Body::Defined(_) if function.program => self.definitions.insert(function),
            Body::Primitive if function.builtin && !function.program => self.introduce(function, Origin::Primitive),
            Body::Constrained if !function.program => {
                let constraint = Constraint { functions: vec![function.name], axioms: Vec::new() };
                self.introduce(function, Origin::Constrained(Rc::new(constraint)));
            }
            _ => return Err(KernelError::NeedsAdmission(function.name)),
        }
        Ok(self)
    }

    /// Notes that a function's guards are verified. Guards have no logical meaning.
    pub fn with_verified_guards(self, function: Symbol) -> World {
        self.amend(function, |function| function.guards_verified = true)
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
        let taken = self.definitions.get(name).is_some() || self.theorems.contains_key(&name);
        if taken { Err(KernelError::NameInUse(name)) } else { Ok(()) }
    }

    pub(super) fn introduce(&mut self, function: Function, origin: Origin) {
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
}

/// Succeeds if the formals are distinct and `body` has no other variable.
pub(super) fn closed(formals: &[Symbol], body: Term) -> Result<(), KernelError> {
    if let Some(at) = (0..formals.len()).find(|&at| formals[..at].contains(&formals[at])) {
        return Err(KernelError::RepeatedFormal(formals[at]));
    }
    fn stray(term: Term, formals: &[Symbol]) -> Option<Symbol> {
        match term.as_var() {
            Some(variable) => Some(variable).filter(|variable| !formals.contains(variable)),
            // A large term may be so only because its parts are shared.
            None if term.size() > 500 => term.variables().into_iter().find(|variable| !formals.contains(variable)),
            None => term.args().iter().find_map(|&arg| stray(arg, formals)),
        }
    }
    match stray(body, formals) {
        Some(variable) => Err(KernelError::FreeVariable(variable)),
        None => Ok(()),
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
