//! Functional instantiation: a theorem holds of any functions that satisfy the axioms of those it mentions.

use super::world::{Origin, fresh_variable};
use super::{KernelError, World};
use crate::term::{Kind, Term};
use crate::value::Symbol;

/// Functions, each with the formals and body that replace it. A body may have free variables.
pub type FunctionMap = Vec<(Symbol, Vec<Symbol>, Term)>;

impl World {
    /// The instance of a logical theorem by `map`, and what must be proved for it to be a theorem too.
    pub fn functional_instance(&self, formula: Term, map: &FunctionMap) -> Result<(Term, Vec<Term>), KernelError> {
        let mut parameters = Vec::new();
        for (name, formals, body) in map {
            let refuse = |reason| Err(KernelError::NotInstantiable(*name, reason));
            let function = self.function(*name)?;
            match self.origin(*name) {
                None => return Err(KernelError::ProgramFunction(*name)),
                // The axioms of the logic, evaluation and the decision procedures know these by name.
                Some(Origin::Primitive | Origin::Warrant(..)) => return refuse("it is built in or a warrant"),
                Some(_) if function.builtin => return refuse("it is built in"),
                Some(_) if function.formals.len() != formals.len() => return refuse("the arities differ"),
                Some(_) => {}
            }
            let mut legality = self.legality(true);
            legality.scope(formals, Term::nil()).and_then(|()| legality.term(*body))?;
            parameters.extend(body.variables().into_iter().filter(|variable| !formals.contains(variable)));
        }
        let mut obligations = Vec::new();
        for axiom in self.supporting_axioms(formula) {
            // An axiom holds for all values of its variables, whatever the parameters are.
            let axiom = renamed_apart(axiom, &parameters);
            let instance = replace_functions(axiom, map);
            if instance != axiom && !obligations.contains(&instance) {
                obligations.push(instance);
            }
        }
        Ok((replace_functions(formula.logical(), map), obligations))
    }

    /// The user's axioms, and those of every function that they or `formula` depend on. Every other function came by a
    /// conservative extension, so these are enough to prove `formula`.
    fn supporting_axioms(&self, formula: Term) -> Vec<Term> {
        let assumed: Vec<Term> = self.axioms.iter().map(|axiom| axiom.1.logical()).collect();
        // No built-in function has an ancestor that can be replaced.
        let is_built_in = |function| self.function(function).is_ok_and(|known| known.builtin);
        let ancestors = self.ancestors(&[&assumed[..], &[formula]].concat(), is_built_in).collect::<Vec<_>>();
        let own = ancestors.into_iter().filter(|&each| !is_built_in(each)).flat_map(|each| self.axioms_of(each));
        assumed.into_iter().chain(own.map(Term::logical)).collect()
    }
}

fn renamed_apart(formula: Term, avoid: &[Symbol]) -> Term {
    let mut taken = [&formula.variables(), avoid].concat();
    let mut renaming = Vec::new();
    for variable in formula.variables().into_iter().filter(|variable| avoid.contains(variable)) {
        let fresh = fresh_variable(variable.name(), |candidate| taken.contains(&candidate));
        taken.push(fresh);
        renaming.push((variable, Term::var(fresh)));
    }
    formula.substitute(&renaming)
}

/// `formula` has no `let`, so nothing in it can capture a parameter.
fn replace_functions(formula: Term, map: &FunctionMap) -> Term {
    formula.rebuild(|term| match term.kind() {
        Kind::App(function, args) => match map.iter().find(|entry| entry.0 == function) {
            Some((_, formals, body)) => body.logical().instantiate(formals, args),
            None => term,
        },
        _ => term,
    })
}
