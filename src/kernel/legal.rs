//! What a term or a package must be like before the kernel has anything to do with it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{KernelError, World};
use crate::term::{Kind, Term};
use crate::value::{Cons, Symbol, Value};

/// The package of the functions and variables that exist only within a proof. No value has such a symbol.
pub const LOCAL_PACKAGE: &str = "scion-local";

/// Checks terms, and remembers the parts that have passed.
pub(super) struct Legality<'a> {
    world: &'a World,
    /// Whether the names of [`LOCAL_PACKAGE`] may be used.
    in_proof: bool,
    /// Whether the terms are only to be run, so that they may call any function.
    only_run: bool,
    pub(super) terms: FxHashSet<Term>,
    /// Pairs of constants. A term is never freed, so their addresses are not used again.
    pairs: FxHashSet<*const Cons>,
}

impl World {
    pub(super) fn legality(&self, in_proof: bool) -> Legality<'_> {
        Legality { world: self, in_proof, only_run: false, terms: FxHashSet::default(), pairs: FxHashSet::default() }
    }

    /// Succeeds if `term` calls only `:logic` functions with the right arities, its `let`s are closed, and all its
    /// symbols and constants can exist.
    pub fn check_term(&self, term: Term) -> Result<(), KernelError> {
        self.legal_parts(term).map(drop)
    }

    /// The same, and gives parts of it that need no second look in this world or in a proof.
    pub(super) fn legal_parts(&self, term: Term) -> Result<FxHashSet<Term>, KernelError> {
        let mut legality = self.legality(self.is_in_proof());
        legality.term(term).map(|()| legality.terms)
    }

    /// The same for code that is only to be run, whose calls are not looked at.
    pub fn check_code(&self, term: Term) -> Result<(), KernelError> {
        Legality { only_run: true, ..self.legality(false) }.term(term)
    }

    /// `defpkg`. The imports decide what interning gives, so they are sorted and have distinct names.
    pub fn add_package(&self, name: &str, imports: &[Symbol]) -> Result<World, KernelError> {
        let refuse = |why: &str| Err(KernelError::Package(name.into(), why.into()));
        match self.definitions.packages().imports(name) {
            Some(known) if known == imports => return Ok(self.clone()),
            Some(_) => return refuse("it is defined already, with other imports"),
            None => {}
        }
        let is_standard = |byte: u8| matches!(byte, b' '..=b'~' | b'\n') && !byte.is_ascii_lowercase();
        if name.is_empty() || !name.bytes().all(is_standard) {
            return refuse("its name must have standard characters, and no lower-case letter");
        }
        if matches!(name, "LISP" | "ACL2-USER") || name.starts_with("ACL2_*1*_") {
            return refuse("ACL2 keeps that name for itself");
        }
        if let Some(pair) = imports.windows(2).find(|pair| pair[0].name() >= pair[1].name()) {
            return refuse(&format!("it cannot import both {} and {}", pair[0], pair[1]));
        }
        if imports.iter().any(|import| import.name() == "ACL2-PKG-WITNESS") {
            return refuse("it cannot import ACL2-PKG-WITNESS, as PKG-WITNESS needs one of its own");
        }
        imports.iter().try_for_each(|&import| self.legality(false).name(import))?;
        let mut next = self.clone();
        next.definitions.packages_mut().define(name, imports.to_vec());
        Rc::make_mut(&mut next.packages).push(name.into());
        Ok(next)
    }
}

impl Legality<'_> {
    /// Succeeds if the symbol may name a function, theorem or variable.
    pub(super) fn name(&self, name: Symbol) -> Result<(), KernelError> {
        let exists = self.world.definitions.packages().admits(name) || self.in_proof && name.package() == LOCAL_PACKAGE;
        if exists { Ok(()) } else { Err(KernelError::ImpossibleSymbol(name)) }
    }

    /// Takes a constant as legal, since the kernel has computed it.
    pub(super) fn trust(&mut self, constant: Term) {
        self.terms.insert(constant);
    }

    pub(super) fn term(&mut self, term: Term) -> Result<(), KernelError> {
        // In a small formula, a second look costs less than remembering the first.
        let is_long = term.size() > 30 || term.as_const().is_some_and(Value::is_cons);
        if (self.in_proof || is_long) && !self.terms.insert(term) {
            return Ok(());
        }
        match term.kind() {
            Kind::Var(name) => self.name(name)?,
            Kind::Const(value) => self.constant(value)?,
            Kind::App(function, _) if self.only_run => self.name(function)?,
            Kind::App(function, args) => match self.world.function(function)? {
                known if known.program => return Err(KernelError::ProgramFunction(function)),
                known if known.formals.len() != args.len() => return Err(KernelError::Malformed(term)),
                _ => {}
            },
            Kind::Let(formals, _, args) if formals.len() != args.len() => return Err(KernelError::Malformed(term)),
            Kind::Let(formals, body, _) => self.scope(formals, body)?,
        }
        term.args().iter().try_for_each(|&arg| self.term(arg))
    }

    /// Succeeds if the formals are distinct, and `body` is legal and has no other variable.
    pub(super) fn scope(&mut self, formals: &[Symbol], body: Term) -> Result<(), KernelError> {
        for (at, &formal) in formals.iter().enumerate() {
            self.name(formal)?;
            if formals[..at].contains(&formal) {
                return Err(KernelError::RepeatedFormal(formal));
            }
        }
        stray(body, formals).map_or_else(|| self.term(body), |variable| Err(KernelError::FreeVariable(variable)))
    }

    fn constant(&mut self, mut value: &'static Value) -> Result<(), KernelError> {
        let mut pending = Vec::new();
        loop {
            match value {
                _ if !value.is_canonical() => return Err(KernelError::MalformedConstant),
                &Value::Symbol(symbol) if !self.world.definitions.packages().admits(symbol) => {
                    return Err(KernelError::ImpossibleSymbol(symbol));
                }
                Value::Cons(_, pair) if Rc::strong_count(pair) == 1 || self.pairs.insert(Rc::as_ptr(pair)) => {
                    pending.extend([&pair.cdr, &pair.car]);
                }
                _ => {}
            }
            let Some(next) = pending.pop() else { return Ok(()) };
            value = next;
        }
    }
}

/// A variable of `term` that is not among the formals.
fn stray(term: Term, formals: &[Symbol]) -> Option<Symbol> {
    match term.as_var() {
        Some(variable) => Some(variable).filter(|variable| !formals.contains(variable)),
        // A large term may be so only because its parts are shared.
        None if term.size() > 500 => term.variables().into_iter().find(|variable| !formals.contains(variable)),
        None => term.args().iter().find_map(|&arg| stray(arg, formals)),
    }
}
