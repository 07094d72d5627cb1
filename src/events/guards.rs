//! Guard verification, and what becomes of a guard proof when its function is exported.

use super::engine::Engine;
use super::forms::{arguments, symbol};
use super::prove::Purpose;
use super::refusal::{Outcome, illegal};
use super::state::Effect;
use crate::eval::{Body, Function, tame_function};
use crate::kernel::{Evidence, Item, World};
use crate::term::{Lambda, Term};
use crate::translate::Obligation;
use crate::value::{Symbol, Value};

impl Engine {
    pub fn verify_guards(&mut self, form: &Value) -> Outcome {
        let ([name], options) = arguments(form, "HINTS OTF-FLG GUARD-DEBUG GUARD-SIMPLIFY")?;
        let name = self.state.resolve(symbol(name, "the name whose guards are to be verified")?);
        match (self.state.function(name), self.state.world.theorem(name)) {
            (Some(function), _) if function.program => illegal(format!("{name} is in :program mode")),
            (Some(_), _) => self.verify_clique(form, name, options.or_nil("HINTS")),
            (None, Some(formula)) => {
                let obligations = self.translator().formula_obligations(formula)?;
                self.discharge(name, &obligations, options.or_nil("HINTS")).map(drop)
            }
            (None, None) => illegal(format!("{name} is neither a function nor a theorem")),
        }
    }

    /// The functions that were defined together with this one.
    pub fn clique_of(&self, name: Symbol) -> Vec<Symbol> {
        match self.state.event(name).map(|event| &event.effect) {
            Some(Effect::Functions(names)) => names.clone(),
            _ => vec![name],
        }
    }

    /// Verifies the guards of a function and its clique. Only what is proved, and not assumed, lets code run unchecked.
    pub fn verify_clique(&mut self, form: &Value, name: Symbol, hints: &Value) -> Outcome {
        let clique = self.clique_of(name);
        let verified = self.state.function(name).is_some_and(|function| function.guards_verified);
        let mut proof = None;
        if !verified && !self.is_trusted() {
            let verification = self.translator().guard_obligations(&clique)?;
            proof = self.discharge(name, &verification.obligations, hints)?.then(|| verification.covered.into());
        }
        let verify = |world: World, &member: &Symbol| world.with_verified_guards(member, proof.clone());
        self.checking(|world| Ok(clique.iter().fold(world, verify)))?;
        self.commit(form, Effect::Guards(clique))?;
        self.report.redundant = verified;
        Ok(())
    }

    /// Has the kernel accept each obligation, and tells whether all were proved.
    fn discharge(&mut self, name: Symbol, obligations: &[Obligation], hints: &Value) -> Outcome<bool> {
        let (world, hints, mut proved) = (self.state.world.clone(), self.hints(hints)?, true);
        for Obligation { formula, label } in obligations {
            let describe = || format!("the guards of {name} are not verified: {label}");
            let evidence = self.justify(&world, *formula, &hints, Purpose::Obligation(&describe))?;
            self.confirm(name, *formula, &evidence)?;
            proved &= matches!(evidence, Evidence::Proof(_));
        }
        Ok(proved)
    }
}

/// `world`, which has just taken `items` from `source`, with each guard proof of theirs that still covers its code.
pub fn with_guard_proofs(mut world: World, source: &World, items: &[Item]) -> Outcome<World> {
    let mut agrees = world.agreement(source);
    for &item in items {
        let (Item::Function(name) | Item::Guards(name) | Item::Program(name)) = item else { continue };
        let Some(function) = source.definitions().get(name) else { continue };
        if let Item::Program(_) = item {
            require_callees(function, source, &world)?;
        } else if let Some(covered) = &function.guard_proof {
            // The proof spoke of the guards and the warrants that the source has.
            let (called, warranted) = subjects(function, covered, source);
            let mut is_same = |name: Symbol| {
                let both = source.definitions().get(name).zip(world.definitions().get(name));
                both.is_some_and(|(theirs, ours)| {
                    theirs.guard == ours.guard && theirs.guard.functions().into_iter().chain([name]).all(&mut agrees)
                })
            };
            if called.into_iter().chain(warranted).chain([name]).all(&mut is_same) {
                world = world.with_verified_guards(name, Some(covered.clone()));
            }
        }
    }
    Ok(world)
}

fn code_of(function: &Function) -> Vec<Term> {
    let body = if let Body::Defined(body) = function.body { Some(body) } else { None };
    body.into_iter().chain([function.guard]).collect()
}

/// Refuses a `:program` function that calls one that was left behind.
fn require_callees(function: &Function, source: &World, world: &World) -> Outcome {
    let arity = |world: &World, name| world.definitions().get(name).map(|callee| callee.formals.len());
    let mut callees = code_of(function).into_iter().flat_map(Term::functions);
    match callees.find(|&callee| arity(source, callee) != arity(world, callee)) {
        Some(callee) => illegal(format!("{callee} is local, so {}, which calls it, cannot be exported", function.name)),
        None => Ok(()),
    }
}

/// The functions that a guard proof speaks of: those that its code calls, and the warrants that it may assume.
fn subjects(function: &Function, covered: &[Term], source: &World) -> (Vec<Symbol>, Vec<Symbol>) {
    let objects = covered.iter().flat_map(|call| call.args()).filter_map(|arg| Lambda::read(arg.as_const()?));
    let mut code = code_of(function);
    code.extend(objects.flat_map(|lambda| [lambda.body].into_iter().chain(lambda.guard())));
    let parts = code.iter().filter(|_| !covered.is_empty()).flat_map(|term| term.expand_lets().subterms());
    let applied = parts.filter_map(|part| tame_function(source.definitions(), part.as_const()?));
    let warrants =
        applied.flat_map(|tame| tame.warrants.clone()).filter_map(|name| source.definitions().get(name)?.warrant);
    (code.iter().flat_map(|term| term.functions()).collect(), warrants.collect())
}
