//! Copying part of one world into another, which is how `encapsulate`, `local` and books work.
//!
//! Every principle but `defaxiom` is conservative. So if two worlds agree on the functions that a theorem of one
//! depends on, it is a theorem of the other. A signature's function is copied without its definition, and the copied
//! theorems that depend on it become its constraint.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::define::conditions;
use super::world::{Constraint, Origin};
use super::{Definition, KernelError, World};
use crate::eval::{Body, Function};
use crate::term::Term;
use crate::value::Symbol;

/// Something that a world holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A function, with those that were introduced together with it.
    Function(Symbol),
    /// A function as it was in `:program` mode.
    Program(Symbol),
    /// A theorem or axiom.
    Theorem(Symbol),
    /// A function's badge.
    Badge(Symbol),
    /// A function's warrant, with its badge.
    Warrant(Symbol),
}

struct Copying<'a> {
    source: &'a World,
    target: World,
    /// The functions known to mean the same in both worlds, but for what the signatures hide.
    agreed: FxHashSet<Symbol>,
    /// The functions whose meaning depends on the signatures.
    dependent: FxHashSet<Symbol>,
    constraint: Constraint,
    /// Copied constraints may mention functions that are copied later.
    unchecked: Vec<Term>,
}

impl World {
    /// Adds the signatures' functions, which `source` witnesses, and then `items` of `source` in order.
    /// An item that is here already must be the same.
    pub fn import(&self, source: &World, signatures: &[Function], items: &[Item]) -> Result<World, KernelError> {
        let names: Vec<Symbol> = signatures.iter().map(|signature| signature.name).collect();
        let mut copying = Copying {
            source,
            target: self.clone(),
            agreed: names.iter().copied().collect(),
            dependent: names.iter().copied().collect(),
            constraint: Constraint { functions: names, axioms: Vec::new() },
            unchecked: Vec::new(),
        };
        // Even a local package bears on theorems about interning.
        for name in source.packages.iter() {
            let imports = source.definitions.packages().imports(name).unwrap_or_default();
            copying.target = copying.target.add_package(name, &imports)?;
        }
        for signature in signatures {
            let fits = |witness: &Function| {
                !witness.program
                    && (witness.formals.len(), witness.outputs) == (signature.formals.len(), signature.outputs)
            };
            if !source.function(signature.name).is_ok_and(fits) || !matches!(signature.body, Body::Constrained) {
                return Err(KernelError::NoWitness(signature.name));
            }
            copying.target = copying.target.declare(signature.clone())?;
        }
        items.iter().try_for_each(|&item| copying.item(item))?;
        copying.finish(self)
    }
}

impl Copying<'_> {
    fn item(&mut self, item: Item) -> Result<(), KernelError> {
        match item {
            Item::Function(name) => self.function(name)?,
            Item::Program(name) if self.target.function(name).is_err() => {
                let mut function = self.copy(name)?;
                (function.program, function.guards_verified) = (true, false);
                self.target = std::mem::take(&mut self.target).declare(function)?;
            }
            Item::Program(_) => {}
            Item::Theorem(name) => self.theorem(name)?,
            Item::Badge(name) => self.target = self.target.add_badge(name)?,
            Item::Warrant(name) => {
                self.agree(name)?;
                self.target = self.target.warranted(name)?;
                let warrant = self.target.function(name)?.warrant.ok_or(KernelError::NotExported(name))?;
                self.agree(warrant)?;
                if self.dependent.contains(&name) {
                    self.dependent.insert(warrant);
                }
            }
        }
        Ok(())
    }

    fn theorem(&mut self, name: Symbol) -> Result<(), KernelError> {
        let formula = self.source.theorem(name).ok_or(KernelError::UnknownTheorem(name))?;
        if self.mentions(&[formula])? {
            self.constraint.axioms.extend(formula.conjuncts());
        }
        if self.target.theorem(name) != Some(formula) {
            self.target.unused(name)?;
            self.target.theorems.insert(name, formula);
        }
        if self.source.axioms.contains(&(name, formula)) && !self.target.axioms.contains(&(name, formula)) {
            Rc::make_mut(&mut self.target.axioms).push((name, formula));
        }
        Ok(())
    }

    fn function(&mut self, name: Symbol) -> Result<(), KernelError> {
        let origin = self.source.origin(name).ok_or(KernelError::UnknownFunction(name))?;
        if self.target.origin(name).is_some() {
            return self.agree(name).map_err(|_| KernelError::NameInUse(name));
        }
        match origin {
            Origin::Defined(clique) => self.clique(clique)?,
            Origin::Constrained(constraint) => {
                constraint.functions.iter().try_for_each(|&member| self.undefined(member, origin))?;
                self.unchecked.extend(&constraint.axioms);
            }
            Origin::Chosen(axiom) => {
                self.undefined(name, origin)?;
                if self.mentions(&[*axiom])? {
                    self.dependent.insert(name);
                }
            }
            Origin::Primitive => self.undefined(name, origin)?,
            Origin::Warrant(function, _) => self.item(Item::Warrant(*function))?,
        }
        if let Origin::Constrained(constraint) = origin
            && self.depends(name)
        {
            // Its witnesses may have relied on the ones now hidden, so its axioms must be met along with theirs.
            self.dependent.extend(&constraint.functions);
            self.constraint.axioms.extend(&constraint.axioms);
        }
        Ok(())
    }

    /// Whether a dependent function is among the ancestors that `function` has in the source.
    fn depends(&self, function: Symbol) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![function]);
        while let Some(next) = pending.pop().filter(|_| !self.dependent.is_empty()) {
            if self.dependent.contains(&next) {
                return true;
            }
            if seen.insert(next) && !self.is_shared(next) {
                pending.extend(self.source.axioms_of(next).into_iter().flat_map(Term::functions));
            }
        }
        false
    }

    fn undefined(&mut self, name: Symbol, origin: &Origin) -> Result<(), KernelError> {
        self.target.unused(name)?;
        self.target.introduce(self.copy(name)?, origin.clone());
        self.agreed.insert(name);
        if let Some(axiom) = self.source.theorem(name) {
            self.target.theorems.insert(name, axiom);
        }
        Ok(())
    }

    /// A function's badge and warrant are items of their own.
    fn copy(&self, name: Symbol) -> Result<Function, KernelError> {
        let mut function = self.source.function(name)?.clone();
        (function.badge, function.warrant) = (None, None);
        Ok(function)
    }

    fn clique(&mut self, clique: &Rc<[Definition]>) -> Result<(), KernelError> {
        let names = clique.iter().map(|member| member.name);
        self.agreed.extend(names.clone());
        // The conditions were proved with nothing known of the clique, so it does not count as dependent in them.
        let subversive = self.mentions(&conditions(clique))?;
        let equations: Vec<Term> = clique.iter().map(Definition::equation).collect();
        if self.mentions(&equations)? || subversive {
            self.dependent.extend(names);
        }
        self.target = std::mem::take(&mut self.target).add_stubs(clique)?;
        for (member, equation) in clique.iter().zip(equations) {
            let mut function = self.copy(member.name)?;
            if subversive {
                // Termination may rest on the witnesses, so only the equation is left, as a constraint.
                function.body = Body::Constrained;
                self.target.introduce(function, Origin::Primitive);
                self.target.theorems.insert(member.name, equation);
                self.constraint.functions.push(member.name);
                self.constraint.axioms.push(equation);
            } else {
                self.target.introduce(function, Origin::Defined(clique.clone()));
            }
        }
        Ok(())
    }

    /// Checks that the worlds agree on the formulas' functions, and tells whether one of them is dependent.
    fn mentions(&mut self, formulas: &[Term]) -> Result<bool, KernelError> {
        let mut dependent = false;
        for function in formulas.iter().flat_map(|formula| formula.functions()) {
            self.agree(function)?;
            dependent |= self.dependent.contains(&function);
        }
        Ok(dependent)
    }

    /// Whether both worlds have `function` from a common ancestor.
    fn is_shared(&self, function: Symbol) -> bool {
        let both = self.source.functions.get(&function).zip(self.target.functions.get(&function));
        both.is_some_and(|(theirs, ours)| Rc::ptr_eq(theirs, ours))
    }

    fn agree(&mut self, function: Symbol) -> Result<(), KernelError> {
        if self.is_shared(function) || self.agreed.contains(&function) {
            return Ok(());
        }
        let arity = |world: &World| world.function(function).ok().map(|known| known.formals.len());
        let same = match (self.source.origin(function), self.target.origin(function)) {
            (Some(Origin::Defined(_)), Some(Origin::Defined(_))) => true,
            (Some(theirs), Some(ours)) => theirs == ours && arity(self.source) == arity(&self.target),
            _ => false,
        };
        let axioms = self.source.axioms_of(function);
        if !same || axioms != self.target.axioms_of(function) {
            return Err(KernelError::NotExported(function));
        }
        self.agreed.insert(function);
        self.mentions(&axioms).map(drop)
    }

    fn finish(mut self, before: &World) -> Result<World, KernelError> {
        let unchecked = std::mem::take(&mut self.unchecked);
        self.mentions(&unchecked)?;
        let hides = !self.constraint.functions.is_empty();
        for axiom in self.source.axioms.iter() {
            if !if hides { before } else { &self.target }.axioms.contains(axiom) || self.mentions(&[axiom.1])? {
                return Err(KernelError::HiddenAxiom(axiom.0));
            }
        }
        let Copying { source, mut target, constraint, .. } = self;
        let constraint = Rc::new(constraint);
        for &name in &constraint.functions {
            target.introduce(target.function(name)?.clone(), Origin::Constrained(constraint.clone()));
        }
        source.assumptions.iter().for_each(|&assumption| target.note(assumption));
        Ok(target)
    }
}
