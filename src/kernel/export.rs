//! Copying part of one world into another, which is how `encapsulate`, `local` and books work.
//!
//! Every principle but `defaxiom` is conservative. So if two worlds agree on the functions that a theorem of one
//! depends on, it is a theorem of the other. A signature's function is copied without its definition, and the copied
//! theorems that depend on it become its constraint.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::define::conditions;
use super::world::{Constraint, Origin, call_on};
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
    /// That a function's guards are verified.
    Guards(Symbol),
}

struct Copying<'a> {
    source: &'a World,
    target: World,
    /// The functions known to mean the same in both worlds, but for what the signatures hide.
    agreed: FxHashSet<Symbol>,
    /// The functions whose meaning depends on the signatures.
    dependent: FxHashSet<Symbol>,
    constraint: Constraint,
    /// Copied constraints and guards may mention functions that are copied later.
    unchecked: Vec<Term>,
}

impl World {
    /// A test of whether a function means the same here as in `source`.
    pub fn agreement<'a>(&self, source: &'a World) -> impl FnMut(Symbol) -> bool + 'a {
        let mut copying = Copying::new(source, self, &[]);
        // What was taken as agreed on the way to a difference may not be.
        move |function| copying.agree(function).inspect_err(|_| copying.agreed.clear()).is_ok()
    }

    /// Adds the signatures' functions, which `source` witnesses, and then `items` of `source` in order.
    /// An item that is here already must be the same.
    pub fn import(&self, source: &World, signatures: &[Function], items: &[Item]) -> Result<World, KernelError> {
        if !Rc::ptr_eq(&self.ground, &source.ground) || self.stage != source.stage {
            return Err(KernelError::OtherGround);
        }
        let mut copying = Copying::new(source, self, signatures);
        // Even a local package bears on theorems about interning.
        let (ours, theirs) = (self.definitions.packages(), source.definitions.packages());
        for name in source.packages.iter().filter(|name| !ours.agree_on(theirs, name)) {
            let imports = theirs.imports(name).unwrap_or_default();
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
        copying.finish(self, items)
    }
}

impl<'a> Copying<'a> {
    fn new(source: &'a World, target: &World, signatures: &[Function]) -> Copying<'a> {
        let names: Vec<Symbol> = signatures.iter().map(|signature| signature.name).collect();
        Copying {
            source,
            target: target.clone(),
            agreed: names.iter().copied().collect(),
            dependent: names.iter().copied().collect(),
            constraint: Constraint { functions: names, axioms: Vec::new() },
            unchecked: Vec::new(),
        }
    }

    fn item(&mut self, item: Item) -> Result<(), KernelError> {
        match item {
            Item::Function(name) => self.function(name)?,
            Item::Program(name) if self.target.function(name).is_err() => {
                let function = Function { program: true, guards_verified: false, ..self.copy(name)? };
                self.target = std::mem::take(&mut self.target).declare(function)?;
            }
            Item::Program(name) => self.same_code(name)?,
            Item::Theorem(name) => self.theorem(name)?,
            Item::Badge(name) => self.target = self.target.add_badge(name)?,
            Item::Warrant(name) => {
                self.agree(name)?;
                // The source's proof is of the source's measure.
                let condition = self.target.warrant_condition(name)?;
                if condition.is_some() && condition != self.source.warrant_condition(name)? {
                    return Err(KernelError::Differs(name, "measure"));
                }
                self.mentions(condition.as_slice())?;
                self.target = self.target.warranted(name)?;
                let warrant = self.target.function(name)?.warrant.ok_or(KernelError::NotExported(name))?;
                self.agree(warrant)?;
                if self.dependent.contains(&name) {
                    self.dependent.insert(warrant);
                }
            }
            Item::Guards(name) => {
                self.agree(name).and_then(|()| self.same_code(name))?;
                self.target = std::mem::take(&mut self.target).with_verified_guards(name, None);
            }
        }
        Ok(())
    }

    /// Succeeds if both worlds have one event for a function, but that either may have left `:program` mode.
    fn same_code(&self, name: Symbol) -> Result<(), KernelError> {
        let (theirs, ours) = (self.source.function(name)?, self.target.function(name)?);
        let measured = |world: &World| {
            let variables = world.recursion(name).map(|recursion| recursion.measure.variables());
            variables.map(FxHashSet::from_iter)
        };
        let differences = [
            ("body", theirs.body != ours.body || theirs.body != Body::Constrained && theirs.formals != ours.formals),
            ("guard", theirs.guard != ours.guard),
            ("mode", (theirs.executable, theirs.outputs) != (ours.executable, ours.outputs)),
            ("measure", measured(self.source).zip(measured(&self.target)).is_some_and(|both| both.0 != both.1)),
        ];
        differences.iter().find(|each| each.1).map_or(Ok(()), |each| Err(KernelError::Differs(name, each.0)))
    }

    fn theorem(&mut self, name: Symbol) -> Result<(), KernelError> {
        let formula = self.source.theorem(name).ok_or(KernelError::UnknownTheorem(name))?;
        if self.mentions(&[formula])? {
            self.constraint.axioms.extend(formula.conjuncts());
        }
        if self.target.theorem(name) != Some(formula) {
            self.target.unused(name)?;
            self.target.note("theorem", name, formula);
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
            self.agree(name).map_err(|_| KernelError::NameInUse(name))?;
            return self.same_code(name);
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
        let mut ancestors = self.source.ancestors(&[call_on(function, &[])], |each| self.is_shared(each));
        !self.dependent.is_empty() && ancestors.any(|each| self.dependent.contains(&each))
    }

    fn undefined(&mut self, name: Symbol, origin: &Origin) -> Result<(), KernelError> {
        self.target.new_function(name)?;
        self.target.introduce(self.copy(name)?, origin.clone());
        self.agreed.insert(name);
        self.unchecked.push(self.source.function(name)?.guard);
        self.target.axioms_of(name).into_iter().for_each(|axiom| self.target.note("constraint", name, axiom));
        if let Some(axiom) = self.source.theorem(name) {
            self.target.theorems.insert(name, axiom);
        }
        Ok(())
    }

    /// A function's badge and warrant are items of their own.
    fn copy(&self, name: Symbol) -> Result<Function, KernelError> {
        Ok(Function { badge: None, warrant: None, ..self.source.function(name)?.clone() })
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
        for known in clique.iter().filter_map(|member| self.target.definitions.get(member.name)) {
            self.same_code(known.name)?;
            if subversive {
                return Err(KernelError::Differs(known.name, "measure"));
            }
        }
        self.target = std::mem::take(&mut self.target).add_stubs(clique)?;
        for (member, equation) in clique.iter().zip(equations) {
            let mut function = self.copy(member.name)?;
            self.unchecked.push(function.guard);
            self.target.note(if subversive { "constraint" } else { "definition" }, member.name, equation);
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

    fn finish(mut self, before: &World, items: &[Item]) -> Result<World, KernelError> {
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
        for &item in items {
            // Only now is it known whether the signatures reach `apply$`.
            if let Item::Badge(name) | Item::Warrant(name) | Item::Function(name) = item
                && hides
                && let Function { badge: Some(_), warrant, .. } = target.function(name)?
            {
                target.infer_badge(name)?;
                warrant.map(|_| target.warrant_condition(name)).transpose()?;
            }
        }
        target.record.inherit(&source.record);
        Ok(target)
    }
}
