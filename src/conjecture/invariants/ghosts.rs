//! Ghost variables: parts of a program's history that its state lacks, and that an invariant may speak of.

use super::Program;
use crate::conjecture::fresh;
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// A variable that has been added to a program's state.
#[derive(Clone)]
pub(super) struct Ghost {
    pub name: Symbol,
    /// How it is tied to the loop's own variables.
    pub identity: Term,
    /// What it equals, if that can be said in those.
    meaning: Option<Term>,
    /// The variable that is only its remainder.
    pub reduced: Option<Symbol>,
}

/// A term with each remainder by a modulus replaced by its dividend.
fn unreduced(term: Term, modulus: Term) -> Term {
    term.rebuild(|part| match part.kind() {
        Kind::App(function, &[dividend, divisor]) if function == sym!("MOD") && divisor == modulus => dividend,
        _ => part,
    })
}

impl Program {
    /// The same program with ghosts, in each way that suits it.
    pub fn with_ghosts(&self) -> Vec<Program> {
        [self.with_history(), self.without_remainders()].into_iter().flatten().collect()
    }

    /// An invariant in the loop's own variables, as far as its ghosts can be put so.
    pub fn without_ghosts(&self, term: Term) -> Term {
        term.substitute(&Vec::from_iter(self.ghosts.iter().filter_map(|ghost| Some((ghost.name, ghost.meaning?)))))
    }

    /// The variables that the loop itself changes.
    pub fn variables(&self) -> Vec<Symbol> {
        self.start[..self.start.len() - self.ghosts.len()].iter().map(|entry| entry.0).collect()
    }

    fn new_name(&self, stem: &str) -> Symbol {
        let known = self.start.iter().chain(&self.named).map(|entry| entry.0);
        let terms = Vec::from_iter(self.start.iter().map(|entry| entry.1).chain([self.lemma(&[])]));
        fresh(stem, &Vec::from_iter(known.chain(Term::list(&terms).variables())))
    }

    fn add(&mut self, ghost: Ghost, first: Term, next: impl Fn(&Substitution) -> Term) {
        self.start.push((ghost.name, first));
        for changes in self.paths.iter_mut().filter_map(|path| path.next.as_mut()) {
            changes.push((ghost.name, next(changes)));
        }
        self.ghosts.push(ghost);
    }

    /// With the part of a list that has been walked; or with its length, if what is wanted speaks of indices.
    fn with_history(&self) -> Option<Program> {
        let (changes, tail) = (self.changes(), |name: Symbol| Term::app(sym::CDR, &[Term::var(name)]));
        let is_walked = |name: Symbol| {
            let mut own = changes.iter().filter(|change| change.0 == name);
            changes.contains(&(name, tail(name))) && own.all(|change| [tail(name), Term::var(name)].contains(&change.1))
        };
        let &(walked, whole) = self.start.iter().find(|entry| is_walked(entry.0))?;
        let (rest, mut program) = (Term::var(walked), self.clone());
        let count = whole.length().minus(rest.length());
        let is_over_whole = |part: &Term| part.head() == Some(sym!("FROM-TO-BY")) && part.contains(whole.length());
        let is_counted = self.wanted.subterms().iter().any(is_over_whole);
        let name = self.new_name(if is_counted { "TURNS" } else { "DONE" });
        let own = Term::var(name);
        let append = |one: Term, other: Term| Term::app(sym::BINARY_APPEND, &[one, other]);
        let (identity, meaning, first, next) = if is_counted {
            (
                Term::equal(rest, Term::app(sym!("NTHCDR"), &[own, whole])),
                count,
                Term::quote(0),
                Term::quote(1).plus(own),
            )
        } else {
            let longer = append(own, Term::list(&[Term::app(sym::CAR, &[rest])]));
            (Term::equal(append(own, rest), whole), Term::app(sym!("TAKE"), &[count, whole]), Term::nil(), longer)
        };
        let ghost = Ghost { name, identity, meaning: Some(meaning), reduced: None };
        program.add(ghost, first, |changes| if changes.contains(&(walked, tail(walked))) { next } else { own });
        Some(program)
    }

    /// With each number that is kept as a remainder also kept whole.
    fn without_remainders(&self) -> Option<Program> {
        let changes = self.changes();
        let modulus_of =
            |next: Term| next.args().get(1).copied().filter(|&by| next.head() == Some(sym!("MOD")) && !self.varies(by));
        let modulus = changes.iter().find_map(|change| modulus_of(change.1))?;
        let is_reduced = |name| changes.iter().any(|change| change.0 == name && modulus_of(change.1) == Some(modulus));
        let reduced = Vec::from_iter(self.start.iter().copied().filter(|entry| is_reduced(entry.0)));
        let whole = |name: Symbol| self.new_name(&format!("WHOLE-{}", name.name()));
        let (renaming, mut program) =
            (Vec::from_iter(reduced.iter().map(|entry| (entry.0, Term::var(whole(entry.0))))), self.clone());
        for (own, first) in reduced {
            let identity = Term::equal(Term::var(own), Term::app(sym!("MOD"), &[Term::var(whole(own)), modulus]));
            let next =
                |changes: &Substitution| unreduced(Term::var(own).substitute(changes), modulus).substitute(&renaming);
            program.add(
                Ghost { name: whole(own), identity, meaning: None, reduced: Some(own) },
                unreduced(first, modulus),
                next,
            );
        }
        Some(program)
    }
}
