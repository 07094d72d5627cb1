//! What a stuck goal offers to the rules that speak of one index of a list at a time.

use super::testing::{Evidence, Tester};
use super::{Checkpoint, Lab, library};
use crate::builtins::LIBRARY_PACKAGE;
use crate::rewrite::Role;
use crate::term::{ScionCall, Term};
use crate::value::sym;

/// Whether a term is an index that a rule has named. Its arguments only say where it came from.
pub fn is_witness(term: Term) -> bool {
    term.head().is_some_and(|function| function.package() == LIBRARY_PACKAGE && function.name().contains("-INDEX"))
}

/// Whether a formula reaches both a `FOR` loop and an index, and no loop that calls for an invariant.
pub fn has_elements(lab: &Lab, formula: Term) -> bool {
    let parts = super::usage::reached(&lab.world, formula);
    let is_indexed =
        |part: &Term| part.head().is_some_and(|function| [sym!("NTH"), sym!("FROM-TO-BY")].contains(&function));
    parts.iter().any(|&part| ScionCall::of(part).is_some())
        && parts.iter().any(is_indexed)
        && !super::Program::occurs_in(lab, formula)
}

/// A goal as a formula, with a variable for each witness.
pub fn in_brief(checkpoint: &Checkpoint) -> Term {
    super::clause::Clause::of(checkpoint).with_named_witnesses().formula()
}

/// The parts of a literal, other than its own atom and what stands inside witnesses.
fn parts(literal: Term, found: &mut Vec<Term>) {
    for &arg in literal.args().iter().filter(|_| !is_witness(literal)) {
        let is_atom = literal.head() == Some(sym::NOT);
        if arg.head().is_some() && !found.contains(&arg) {
            found.extend((!is_atom).then_some(arg));
            parts(arg, found);
        }
    }
}

/// A goal's literals, and the terms in them. What lemmas have brought is left out of the latter, or there would be no end.
pub fn offered(checkpoint: &Checkpoint) -> Vec<Term> {
    let mut found = Vec::new();
    let own = checkpoint.literals.iter().rev().filter(|literal| literal.role != Role::Lemma);
    own.for_each(|literal| parts(literal.term, &mut found));
    let witnesses = found.iter().copied().filter(|&term| is_witness(term));
    let near = neighbours(witnesses);
    checkpoint.literals.iter().rev().map(|literal| literal.term).chain(found).chain(near).collect()
}

fn neighbours(indices: impl Iterator<Item = Term>) -> Vec<Term> {
    let near = indices.flat_map(|index| [index, Term::quote(-1).plus(index), Term::quote(1).plus(index)]);
    near.map(|index| library("NEIGHBOUR", &[index])).collect()
}

/// The indices at which a goal reads cells.
pub(super) fn indices(terms: &[Term]) -> Vec<Term> {
    super::distinct(terms.iter().filter(|term| term.head() == Some(sym!("NTH"))).map(|cell| cell.args()[0]))
}

/// The neighbours of the variables at which some terms read cells.
pub fn further(terms: &[Term]) -> Vec<Term> {
    neighbours(indices(terms).into_iter().filter(|index| index.as_var().is_some()))
}

/// That a list of which the goal reads several cells is in order, where what is assumed of it alone seems to say so.
pub fn orders(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Term> {
    let cells = offered(checkpoint).into_iter().filter(|term| term.head() == Some(sym!("NTH")));
    let lists = Vec::from_iter(cells.map(|cell| cell.args()[1]));
    let is_repeated = |&(at, list): &(usize, &Term)| lists[..at].iter().filter(|&other| other == list).count() == 1;
    let ordered = |(_, &list): (usize, &Term)| {
        let (name, claim) = (list.as_var()?, library("ASCENDING", &[list]));
        let literals = checkpoint.literals.iter().map(|literal| literal.term);
        let own = Vec::from_iter(
            literals.filter(|each| each.variables() == [name] && !each.subterms().into_iter().any(is_witness)),
        );
        (Tester::new(lab, claim).test(&own, claim) == Evidence::Supported).then_some(claim)
    };
    lists.iter().enumerate().filter(is_repeated).filter_map(ordered).collect()
}
