//! Guesses what a goal's hypotheses say of its recursive calls: their types and signs, and what they equal.

use super::clause::Clause;
use super::generalize::{Generalizer, RESTRICTIONS};
use super::testing::Sample;
use super::{Checkpoint, Lab};
use crate::kernel::types::Type;
use crate::rewrite::{Role, is_interpreted};
use crate::term::Term;
use crate::value::{Value, sym};

/// The most guesses of one kind for a goal.
const MOST_GUESSES: usize = 6;
/// The samples on which terms are compared, and the most that are drawn to find them.
const SAMPLES: usize = 16;
const DRAWN: usize = 60;
/// The parts of a goal larger than this are not compared.
const LARGEST_GOAL: usize = 300;

pub(super) fn is_recursive_call(lab: &Lab, term: Term) -> bool {
    term.head().is_some_and(|function| function != sym::APPLY && lab.world.recursion(function).is_some())
}

/// A claim about a call under the hypotheses that it needs. Those with other variables are a last resort, as a rule
/// would have to guess their values. Those on the call's own arguments stay, as tests are bad at showing that they matter.
fn about(generalizer: &mut Generalizer, claim: &Clause, call: Term) -> Option<Clause> {
    let mut own = claim.clone();
    own.hypotheses.retain(|each| each.0.variables().into_iter().all(|name| call.contains(Term::var(name))));
    let mut focused = generalizer
        .focused(&own)
        .or_else(|| (own.hypotheses.len() < claim.hypotheses.len()).then(|| generalizer.focused(claim))?)?;
    for &(hypothesis, role) in &own.hypotheses {
        let atom = if hypothesis.head() == Some(sym::NOT) { hypothesis.negate() } else { hypothesis };
        let is_on_arguments = is_recursive_call(generalizer.lab, atom)
            && atom.args().iter().all(|arg| arg.is_ground() || call.args().contains(arg));
        focused
            .hypotheses
            .extend((is_on_arguments && !focused.terms().contains(&hypothesis)).then_some((hypothesis, role)));
    }
    Some(focused)
}

/// Facts about the types and signs of a goal's recursive calls, each under the hypotheses that it seems to need.
pub fn properties(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let clause = Clause::of(checkpoint);
    let formula = clause.formula();
    let mut generalizer = Generalizer::new(lab, checkpoint, formula);
    let parts = formula.subterms();
    let mut found = Vec::new();
    for &call in parts.iter().filter(|call| is_recursive_call(lab, **call)) {
        let known = checkpoint.types.get(&call).copied().unwrap_or(Type::ANY);
        let mut claims = Vec::new();
        if known.within(Type::NUMBER) {
            let types = RESTRICTIONS.iter().rev().skip(1).take(3).take_while(|entry| !known.within(entry.1));
            claims.push(types.map(|entry| Term::app(entry.0, &[call])).collect());
            claims.extend(
                known.bound(true).is_none().then(|| vec![Term::app(sym::LESS, &[call, Term::quote(0)]).negate()]),
            );
            // The sign of a product turns on whether its factors are zero.
            let is_factor = parts.iter().any(|outer| outer.head() == Some(sym::TIMES) && outer.args().contains(&call));
            claims.extend(
                (is_factor && known.meets(Type::ZERO)).then(|| vec![Term::equal(call, Term::quote(0)).negate()]),
            );
        } else if !known.within(Type::BOOLEAN)
            && parts
                .iter()
                .any(|outer| outer.args().contains(&call) && outer.head().is_some_and(|f| !is_interpreted(f)))
        {
            // What the goal says of an argument may hold of the result.
            let inherited = clause
                .terms()
                .into_iter()
                .filter(|each| matches!(each.args(), &[arg] if call.contains(arg) && arg != call));
            let predicates = inherited.filter_map(|each| each.head().filter(|&f| lab.world.recursion(f).is_some()));
            claims.extend(predicates.map(|predicate| vec![Term::app(predicate, &[call])]));
        }
        for strongest_first in claims
            .into_iter()
            .filter(|_| found.len() < MOST_GUESSES && !lab.budget.exhausted())
            .collect::<Vec<Vec<Term>>>()
        {
            let mut claims = strongest_first.into_iter().filter(|claim| !parts.contains(claim));
            let claim =
                claims.find_map(|conclusion| about(&mut generalizer, &Clause { conclusion, ..clause.clone() }, call));
            let general = claim.map(|claim| generalizer.abstract_selectors(claim, call).formula());
            found.extend(general.filter(|general| !found.contains(general)));
        }
    }
    found
}

/// Equations between a recursive call and a simpler term of the goal that has the same values wherever the goal's
/// hypotheses hold, each under the hypotheses that it seems to need.
pub fn coincidences(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let whole = Clause::of(checkpoint);
    let (formula, mut clause) = (whole.formula(), whole.clone());
    clause.hypotheses.retain(|each| !matches!(each.1, Role::Inductive | Role::Generalized));
    if formula.size() > LARGEST_GOAL {
        return Vec::new();
    }
    let mut generalizer = Generalizer::new(lab, checkpoint, formula);
    let (variables, mut hypotheses) = (generalizer.tester.variables(formula), clause.terms());
    hypotheses.sort_by_key(|hypothesis| hypothesis.size());
    let drawn = (0..DRAWN)
        .take_while(|_| !lab.budget.exhausted())
        .filter_map(|number| generalizer.tester.sample(number, &variables, &hypotheses));
    let samples: Vec<Sample> = drawn.take(SAMPLES).collect();
    let mut parts = Term::list(&[&[Term::quote(0)], &whole.terms()[..], &[clause.conclusion]].concat()).subterms();
    parts.retain(|&part| samples.len() == SAMPLES && !matches!(part.head(), Some(sym::CONS | sym::EQUAL | sym::NOT)));
    parts.sort_by_key(|&part| (part.size(), !part.is_ground(), clause.conclusion.contains(part)));
    let values = |part: Term| {
        samples.iter().map(|sample| generalizer.tester.value(part, sample)).collect::<Option<Vec<Value>>>()
    };
    let parts: Vec<(Term, Vec<Value>)> = parts.into_iter().filter_map(|part| Some((part, values(part)?))).collect();
    let (mut found, mut explained): (Vec<Term>, Vec<Term>) = Default::default();
    for (at, (call, values)) in parts
        .iter()
        .enumerate()
        .filter(|entry| is_recursive_call(lab, entry.1.0) && clause.conclusion.contains(entry.1.0))
    {
        let is_flag = values.iter().all(|value| value.is_nil() || *value == Value::T);
        let is_news =
            |simpler: &Term| ![Term::equal(*call, *simpler), Term::equal(*simpler, *call)].contains(&clause.conclusion);
        let simpler = parts[..at]
            .iter()
            .find(|other| other.1 == *values)
            .map(|other| other.0)
            .filter(is_news)
            .filter(|simpler| !is_flag || simpler.is_ground());
        if let Some(simpler) =
            simpler.filter(|_| !explained.iter().any(|&inner| call.contains(inner)) && found.len() < MOST_GUESSES / 2)
            && let Some(claim) =
                generalizer.focused(&Clause { conclusion: Term::equal(*call, simpler), ..clause.clone() })
        {
            explained.push(*call);
            found.push(generalizer.abstract_selectors(claim, *call).formula());
        }
    }
    found
}
