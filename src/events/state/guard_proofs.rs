//! What becomes of a guard proof when its function is exported.

use crate::eval::{Body, Function, tame_function};
use crate::events::refusal::{Outcome, illegal};
use crate::kernel::{Item, World};
use crate::term::{Lambda, Term};
use crate::value::Symbol;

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
