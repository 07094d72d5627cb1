//! Instances of the constraints of a stuck goal's functions, which say all that is known of those whether or not they
//! are rules. The theorem of a `defun-sk` is one, and its instance is the value that is given to the quantifier.

use super::{Checkpoint, Lab, distinct};
use crate::rewrite::is_interpreted;
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

/// The most instances for one goal.
const MOST_INSTANCES: usize = 32;

/// The atoms of a formula.
fn atoms(formula: Term) -> Vec<Term> {
    let is_connective = |term: &Term| matches!(term.head(), Some(sym::IF | sym::NOT | sym::IMPLIES | sym::IFF));
    let connectives = formula.subterms().into_iter().filter(is_connective);
    distinct(
        connectives.flat_map(|each| each.args().iter().copied()).chain([formula]).filter(|each| !is_connective(each)),
    )
}

/// Theorems, each with the values of its variables, that may close a goal.
pub fn premises(lab: &Lab, checkpoint: &Checkpoint) -> Vec<(Symbol, Substitution)> {
    let (formula, world) = (checkpoint.formula(), &lab.world);
    let is_constrained = |function: Symbol| {
        world.definition(function).is_none() && world.definitions().get(function).is_some_and(|known| !known.builtin)
    };
    let calls = Vec::from_iter(formula.subterms().into_iter().filter(|call| call.head().is_some_and(is_constrained)));
    let (mut found, mut functions) = (Vec::new(), Vec::from_iter(calls.iter().filter_map(|call| call.head())));
    functions.sort_unstable();
    functions.dedup();
    let known = |function: Symbol| {
        let choice = world.theorem(function).map(|axiom| (function, axiom));
        choice
            .into_iter()
            .chain(world.constraints(function))
            .map(move |(name, theorem)| (function, name, theorem.logical()))
    };
    let theorems = Vec::from_iter(functions.into_iter().flat_map(known));
    let quantified = |&(function, name, theorem): &(Symbol, Symbol, Term)| {
        let formals = &world.definitions().get(function)?.formals;
        let others = Vec::from_iter(theorem.variables().into_iter().filter(|name| !formals.contains(name)));
        let calls_it = |other: Symbol| world.definition(other).is_some_and(|body| body.functions().contains(&function));
        let has_formals = !formals.is_empty() && formals.iter().all(|&formal| theorem.contains(Term::var(formal)));
        let functions = theorem.functions();
        let is_about_it =
            name == function || !functions.contains(&function) && (has_formals || functions.into_iter().any(calls_it));
        (is_about_it && others.len() == 1).then(|| (formals, others[0]))
    };
    let is_witness =
        |call: &Term| theorems.iter().any(|each| Some(each.0) == call.head() && quantified(each).is_some());
    let witnesses = Vec::from_iter(calls.iter().copied().filter(is_witness));
    for each @ &(function, name, theorem) in &theorems {
        let mut matches = Vec::new();
        if let Some((formals, bound)) = quantified(each) {
            for &call in calls.iter().filter(|call| call.head() == Some(function)) {
                let given = formals.iter().copied().zip(call.args().iter().copied());
                let values = values(formula, &witnesses, call);
                matches.extend(values.map(|value| given.clone().chain([(bound, value)]).collect()));
            }
        } else if theorem.functions().contains(&function) {
            let is_telling =
                |atom: &Term| atom.args().iter().any(|arg| arg.head().is_some_and(|head| !is_interpreted(head)));
            for (pattern, atom) in atoms(theorem)
                .into_iter()
                .filter(is_telling)
                .flat_map(|each| atoms(formula).into_iter().map(move |atom| (each, atom)))
            {
                let mut bound = Substitution::new();
                matches.extend(pattern.matches(atom, &mut bound).then_some(bound));
            }
        }
        for values in matches {
            found.extend((!found.contains(&(name, values.clone()))).then_some((name, values)));
        }
    }
    found.truncate(MOST_INSTANCES);
    found
}

/// What a quantifier may be given: another witness, a part of one, or one with an element more.
fn values(formula: Term, witnesses: &[Term], own: Term) -> impl Iterator<Item = Term> {
    let witnesses = Vec::from_iter(witnesses.iter().copied().filter(|&call| call != own));
    let elements = Vec::from_iter(formula.variables().into_iter().map(Term::var).chain(witnesses.iter().copied()));
    let near = witnesses.iter().flat_map(|&witness| {
        let longer = elements
            .iter()
            .filter(move |&&each| each != witness)
            .map(move |&each| Term::app(sym::CONS, &[each, witness]));
        [sym::CDR, sym::CAR].map(|part| Term::app(part, &[witness])).into_iter().chain(longer)
    });
    distinct(witnesses.iter().copied().chain(near).chain(elements.iter().copied()).chain([Term::nil()])).into_iter()
}
