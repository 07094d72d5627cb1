//! No value is a part of itself: an equation that says so is refuted by the sizes of its sides.

use super::testing::{Evidence, Tester};
use super::{Checkpoint, Conjecture, Lab};
use crate::term::{Kind, Term};
use crate::value::sym;

/// For each of a goal's equations between a term and a part of it, that the part is the smaller.
pub fn smaller_parts(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Conjecture> {
    let literals: Vec<Term> = checkpoint.literals.iter().map(|literal| literal.term).collect();
    let builds = |term: Term| matches!(term.head(), Some(sym::CONS | sym::BINARY_APPEND));
    let mut found = Vec::new();
    for &literal in &literals {
        let Kind::App(sym::EQUAL, &[left, right]) = literal.kind() else { continue };
        let (whole, part) = if left.size() > right.size() { (left, right) } else { (right, left) };
        if !builds(whole) || part.is_ground() || !whole.contains(part) {
            continue;
        }
        let conses: Vec<Term> = literals.iter().copied().filter(|each| each.head() == Some(sym::CONSP)).collect();
        let smaller = |size| Term::app(sym::LESS, &[Term::app(size, &[part]), Term::app(size, &[whole])]);
        let mut claims = [sym!("LEN"), sym!("ACL2-COUNT")].map(smaller).into_iter();
        let claim = claims.find(|&claim| Tester::new(lab, claim).test(&conses, claim) == Evidence::Supported);
        found.extend(claim.map(|claim| Conjecture::plain(Term::implies(&conses, claim))));
    }
    found
}
