//! Irrelevant formals: those that are only passed round a recursion, and so never bear on its value.

use rustc_hash::FxHashMap;

use super::{Defun, Result};
use crate::term::{Kind, Term};
use crate::value::Symbol;

/// Finds the variables that bear on terms, given the formals that are known to be relevant so far.
struct Pass<'a> {
    clique: &'a [Defun],
    relevant: &'a [Vec<Symbol>],
    done: FxHashMap<Term, Vec<Symbol>>,
}

impl Pass<'_> {
    fn needs(&mut self, term: Term) -> Vec<Symbol> {
        if let Some(names) = self.done.get(&term) {
            return names.clone();
        }
        let chosen = |formals: &[Symbol], wanted: &[Symbol]| -> Vec<Term> {
            formals.iter().zip(term.args()).filter(|pair| wanted.contains(pair.0)).map(|pair| *pair.1).collect()
        };
        let args = match term.kind() {
            Kind::Var(name) => return vec![name],
            Kind::Let(formals, body, _) => chosen(formals, &self.needs(body)),
            Kind::App(name, _) if let Some(at) = self.clique.iter().position(|member| member.name == name) => {
                chosen(&self.clique[at].formals, &self.relevant[at])
            }
            _ => term.args().to_vec(),
        };
        let mut names: Vec<Symbol> = args.into_iter().flat_map(|arg| self.needs(arg)).collect();
        names.sort_unstable_by_key(|name| name.index());
        names.dedup();
        self.done.insert(term, names.clone());
        names
    }
}

/// Requires that the irrelevant formals of a clique be just those that it declares so.
pub fn require_relevant(clique: &[Defun]) -> Result<()> {
    let mut relevant: Vec<Vec<Symbol>> = clique.iter().map(|member| member.excused.clone()).collect();
    loop {
        let mut pass = Pass { clique, relevant: &relevant, done: FxHashMap::default() };
        let mut grow = |(member, known): (&Defun, &Vec<Symbol>)| -> Vec<Symbol> {
            let needed = pass.needs(member.body);
            member.formals.iter().copied().filter(|name| known.contains(name) || needed.contains(name)).collect()
        };
        let grown: Vec<Vec<Symbol>> = clique.iter().zip(&relevant).map(&mut grow).collect();
        if std::mem::replace(&mut relevant, grown) == relevant {
            break;
        }
    }
    for (Defun { name, formals, irrelevant, .. }, relevant) in clique.iter().zip(&relevant) {
        for formal in formals {
            match (relevant.contains(formal), irrelevant.contains(formal)) {
                (false, false) => illegal!(
                    "the formal {formal} never bears on the value of {name}; use it, or (DECLARE (IRRELEVANT {formal}))"
                ),
                (true, true) => illegal!("the formal {formal} of {name} is declared irrelevant, but is not"),
                _ => {}
            }
        }
    }
    Ok(())
}
