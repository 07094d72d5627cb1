//! Guesses that two loops are the same: two in a goal, or one in a goal and one that a rule is about.

use super::testing::Tester;
use super::{Checkpoint, Lab};
use crate::rewrite::{Role, is_concrete_loop};
use crate::term::{Substitution, Term};
use crate::value::sym;

/// The most pairs that are tested, and the most guesses that are made.
const MOST_PAIRS: usize = 200;
const MOST_GUESSES: usize = 3;

/// The lists, bounds and globals that a loop is given.
fn inputs(term: Term, found: &mut Vec<Term>) {
    let plumbing = [sym::CONS, sym!("LOOP$-AS"), sym!("TAILS"), sym!("FROM-TO-BY")];
    if is_concrete_loop(term) || term.head().is_some_and(|function| plumbing.contains(&function)) {
        term.args().iter().for_each(|&arg| inputs(arg, found));
    } else if let Some(value) = term.as_const().filter(|value| value.is_cons() || value.is_nil()) {
        let is_object = value.car().is(sym::LAMBDA);
        found.extend(value.iter().take(if is_object { 0 } else { 3 }).map(|global| Term::quote(global.clone())));
    } else if !found.contains(&term) {
        found.push(term);
    }
}

/// A pattern with its variables replaced by these terms, in every way.
fn instances(pattern: Term, terms: &[Term]) -> Vec<Term> {
    let extend = |partial: Vec<Substitution>, name| {
        let longer =
            partial.iter().flat_map(|known| terms.iter().map(move |&term| [&known[..], &[(name, term)]].concat()));
        longer.take(MOST_PAIRS).collect()
    };
    let all: Vec<Substitution> = pattern.variables().into_iter().fold(vec![Substitution::new()], extend);
    all.iter().map(|substitution| pattern.substitute(substitution)).collect()
}

/// Equations between loops that agree on samples, each under the hypotheses of the goal that it needs.
pub fn equal_loops(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let formula = checkpoint.formula();
    let mut loops = formula.subterms();
    loops.retain(|&term| is_concrete_loop(term));
    let mut pairs = Vec::new();
    for (position, &one) in loops.iter().enumerate() {
        // Two loops that the goal compares outright are the goal itself.
        let apart = |&&other: &&Term| {
            !one.contains(other)
                && ![Term::equal(one, other), Term::equal(other, one)].iter().any(|&both| formula.contains(both))
        };
        pairs.extend(loops[..position].iter().filter(apart).map(|&other| (one, other)));
    }
    let known: Vec<Term> = lab
        .rules
        .book()
        .loops()
        .iter()
        .filter(|entry| lab.rules.enables(entry.0.class, entry.0.name))
        .map(|entry| entry.1)
        .collect();
    for &one in
        loops.iter().rev().filter(|&&one| !known.iter().any(|pattern| pattern.matches(one, &mut Substitution::new())))
    {
        let mut given = Vec::new();
        inputs(one, &mut given);
        pairs.extend(
            known
                .iter()
                .rev()
                .flat_map(|&pattern| instances(pattern, &given))
                .take(MOST_PAIRS)
                .map(|other| (one, other)),
        );
    }
    let mut tester = Tester::new(lab, formula);
    let stated = checkpoint.literals.iter().filter(|literal| literal.role == Role::Hypothesis);
    let hypotheses: Vec<Term> = stated.map(|literal| literal.term).collect();
    let guess = |(one, other): (Term, Term)| {
        let equation = Term::equal(one, other);
        Some(Term::implies(&tester.needed_hypotheses(&hypotheses, equation)?, equation))
    };
    pairs
        .into_iter()
        .take(MOST_PAIRS)
        .take_while(|_| !lab.budget.exhausted())
        .filter_map(guess)
        .take(MOST_GUESSES)
        .collect()
}
