//! Reads a formula as rules of a class.

use std::rc::Rc;

use super::{Effect, Opener, Origin, Relief, Rule, RuleBook, signed};
use crate::kernel::types::recognized;
use crate::rewrite::{Class, Rune, polynomial_of};
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

type Hypotheses = Vec<(Term, Relief)>;

/// Whether the type table or arithmetic already knows all about a function.
pub fn is_interpreted(function: Symbol) -> bool {
    matches!(
        function,
        sym::IF | sym::IMPLIES | sym::IFF | sym::EQUAL | sym::LESS | sym::PLUS | sym::TIMES | sym::NEGATE
    ) || recognized(function).is_some()
}

/// Whether a term is a call of some scion on a constant function object.
pub fn is_concrete_loop(term: Term) -> bool {
    let first = term.args().first().and_then(|arg| arg.as_const()).filter(|_| term.head() != Some(sym::APPLY));
    let is_scion = || term.head().is_some_and(|function| function.name().trim_end_matches('+').ends_with('$'));
    first.is_some_and(|object| object.car().is(sym::LAMBDA) || object.as_symbol().is_some() && is_scion())
}

/// The outermost calls of functions that are not interpreted.
fn outer_calls(term: Term, found: &mut Vec<Term>) {
    match term.head() {
        Some(function) if is_interpreted(function) => term.args().iter().for_each(|&arg| outer_calls(arg, found)),
        Some(_) if !found.contains(&term) => found.push(term),
        _ => {}
    }
}

/// The outermost uninterpreted calls in `term` that mention all the variables `needed`.
pub fn covering_calls(term: Term, needed: &[Symbol]) -> Vec<Term> {
    let mut calls = Vec::new();
    outer_calls(term, &mut calls);
    calls.retain(|call| needed.iter().all(|&name| call.contains(Term::var(name))));
    calls
}

/// Takes off `let`s and guard holders, to show the outermost connective of a raw term.
fn exposed(term: Term) -> Term {
    match term.kind() {
        Kind::Let(formals, body, args) => exposed(body.instantiate(formals, args)),
        Kind::App(sym::RETURN_LAST, &[_, _, value]) => exposed(value),
        _ => term,
    }
}

fn read_hypotheses(raw: Term, relief: Relief, found: &mut Hypotheses) {
    let raw = exposed(raw);
    match raw.kind() {
        Kind::App(sym::IF, &[first, rest, otherwise]) if otherwise.is_nil() => {
            read_hypotheses(first, relief, found);
            read_hypotheses(rest, relief, found);
        }
        Kind::App(sym::FORCE | sym::CASE_SPLIT, &[inner]) => read_hypotheses(inner, Relief::Forced, found),
        // `bind-free` has variables in the first place. Matching finds its bindings here, so it is left out.
        Kind::App(sym::SYNP, &[variables, _, test]) if variables.is_nil() => {
            found.extend(test.as_const().and_then(Term::read).map(|test| (test, Relief::Syntactic)));
        }
        _ if raw.logical().is_true() => {}
        _ => found.push((raw.logical(), relief)),
    }
}

/// Each conclusion of a raw formula, with the hypotheses that govern it.
fn read_clauses(raw: Term, hypotheses: &Hypotheses, found: &mut Vec<(Hypotheses, Term)>) {
    let raw = exposed(raw);
    match raw.kind() {
        Kind::App(sym::IMPLIES, &[antecedent, consequent]) => {
            let mut more = hypotheses.clone();
            read_hypotheses(antecedent, Relief::Shown, &mut more);
            read_clauses(consequent, &more, found);
        }
        Kind::App(sym::IF, &[first, rest, otherwise]) if otherwise.is_nil() => {
            read_clauses(first, hypotheses, found);
            read_clauses(rest, hypotheses, found);
        }
        _ => found.push((hypotheses.clone(), raw.logical())),
    }
}

/// The first two variables that the rule exchanges, if its sides differ in nothing else.
fn swap(left: Term, right: Term) -> Option<(Term, Term)> {
    let mut renaming = Substitution::new();
    if left.size() != right.size() || !left.matches(right, &mut renaming) {
        return None;
    }
    let permutes = |&(_, image): &(Symbol, Term)| renaming.iter().any(|entry| image.as_var() == Some(entry.0));
    let moved = renaming.iter().map(|&(name, image)| (Term::var(name), image)).find(|pair| pair.0 != pair.1);
    moved.filter(|_| renaming.iter().all(permutes))
}

struct Reader<'a> {
    book: &'a RuleBook,
    rune: Rune,
    origin: &'a Origin,
    triggers: Vec<Term>,
    hypotheses: Rc<[(Term, Relief)]>,
    conclusion: Term,
    rules: Vec<Rule>,
}

/// The rules of the class `rune.class` that a raw formula gives, or why it gives none.
pub fn rules_of(
    book: &RuleBook,
    rune: Rune,
    origin: &Origin,
    formula: Term,
    triggers: &[Term],
) -> Result<Vec<Rule>, String> {
    let mut clauses = Vec::new();
    match rune.class {
        Class::CompoundRecognizer => clauses.push((Vec::new(), formula.logical())),
        _ => read_clauses(formula, &Vec::new(), &mut clauses),
    }
    let triggers = triggers.iter().map(|trigger| trigger.logical()).collect();
    let mut reader =
        Reader { book, rune, origin, triggers, hypotheses: Rc::new([]), conclusion: formula, rules: vec![] };
    for (hypotheses, conclusion) in clauses {
        (reader.hypotheses, reader.conclusion) = (hypotheses.into(), conclusion);
        match rune.class {
            Class::Rewrite => reader.rewrite()?,
            Class::Definition => reader.definition()?,
            Class::Linear | Class::TypePrescription | Class::Generalize => reader.bound(),
            Class::ForwardChaining | Class::Equivalence | Class::Refinement => reader.forward(),
            Class::CompoundRecognizer => reader.recognizer(),
            Class::Elim => reader.elim()?,
            Class::Congruence => reader.congruence(),
            Class::Induction | Class::ExecutableCounterpart => {}
        }
    }
    Ok(reader.rules)
}

impl Reader<'_> {
    fn add(&mut self, trigger: Term, effect: Effect) {
        let swap = match effect {
            Effect::Replace(right) | Effect::ReplaceTest(right) => swap(trigger, right),
            _ => None,
        };
        let rule = Rule::new(self.rune, self.origin.clone(), self.conclusion, trigger, effect);
        self.rules.push(Rule { hypotheses: self.hypotheses.clone(), swap, ..rule });
    }

    fn assert_at(&mut self, triggers: Vec<Term>) {
        triggers.into_iter().for_each(|trigger| self.add(trigger, Effect::Assert));
    }

    /// The conclusion's variables that no hypothesis can bind.
    fn needed(&self) -> Vec<Symbol> {
        let mut needed = self.conclusion.variables();
        needed.retain(|&name| !self.hypotheses.iter().any(|hypothesis| hypothesis.0.contains(Term::var(name))));
        needed
    }

    fn rewrite(&mut self) -> Result<(), String> {
        let conclusion = self.conclusion;
        match conclusion.kind() {
            Kind::App(relation @ (sym::EQUAL | sym::IFF), &[left, right]) => {
                if left == right {
                    // The sides may differ only in a wrapper that has no meaning here.
                    let wrapped = matches!(self.origin, Origin::Proved(_)) || left.head().is_some_and(is_interpreted);
                    return if wrapped { Ok(()) } else { Err(format!("it would rewrite {left} to itself")) };
                }
                let arithmetic = matches!(left.head(), Some(sym::PLUS | sym::TIMES | sym::NEGATE));
                match left.kind() {
                    Kind::Var(_) | Kind::Const(_) => self.assert_at(covering_calls(right, &conclusion.variables())),
                    // Polynomials already make such terms equal, and the rule would only add spellings.
                    _ if arithmetic && polynomial_of(left).is_some_and(|p| Some(p) == polynomial_of(right)) => {}
                    _ if relation == sym::EQUAL => self.add(left, Effect::Replace(right)),
                    _ => self.add(left, Effect::ReplaceTest(right)),
                }
            }
            Kind::App(relation, &[left, _]) if left.head().is_some() && self.book.is_equivalence(relation) => {
                self.add(left, Effect::Assert);
            }
            _ => {
                let atom = signed(conclusion).0;
                // Types and bounds are asked for in many spellings, so they are given to the term itself.
                let inner = match atom.head() {
                    Some(function) if function == sym::LESS || recognized(function).is_some() => {
                        covering_calls(atom, &atom.variables())
                    }
                    _ => Vec::new(),
                };
                if inner.is_empty() || atom.head() == Some(sym::LESS) {
                    self.add(atom, Effect::Assert);
                }
                self.assert_at(inner);
            }
        }
        Ok(())
    }

    fn definition(&mut self) -> Result<(), String> {
        match self.conclusion.kind() {
            Kind::App(sym::EQUAL, &[left, right]) if left.head().is_some() => {
                self.add(left, Opener::of_rule(left, right));
            }
            Kind::App(_, &[left, _]) if left.head().is_some() => self.rewrite()?,
            _ => return Err("a :definition rule must conclude with an equation whose left side is a call".into()),
        }
        Ok(())
    }

    fn bound(&mut self) {
        let mut triggers = self.triggers.clone();
        if triggers.is_empty() {
            triggers = covering_calls(self.conclusion, &self.conclusion.variables());
        }
        if triggers.is_empty() {
            triggers = covering_calls(self.conclusion, &self.needed());
        }
        if triggers.is_empty() {
            let products = self.conclusion.subterms().into_iter().filter(|term| term.head() == Some(sym::TIMES));
            triggers =
                products.filter(|product| self.needed().iter().all(|&v| product.contains(Term::var(v)))).collect();
        }
        if self.triggers.is_empty() && self.rune.class == Class::Linear {
            // A smaller side would make the larger one again and again.
            let sides = triggers.clone();
            triggers.retain(|&side| !sides.iter().any(|&other| other != side && side.matches(other, &mut vec![])));
            if triggers.is_empty() {
                triggers = sides;
            }
        }
        self.assert_at(triggers);
    }

    fn forward(&mut self) {
        let first = self.hypotheses.iter().find(|hypothesis| hypothesis.1 != Relief::Syntactic);
        let default = match first {
            Some(hypothesis) => vec![signed(hypothesis.0).0],
            None if self.rune.class == Class::Equivalence && self.conclusion.head() != Some(sym::BOOLEANP) => {
                vec![self.conclusion]
            }
            None => covering_calls(self.conclusion, &self.conclusion.variables()),
        };
        self.assert_at(if self.triggers.is_empty() { default } else { self.triggers.clone() });
    }

    fn recognizer(&mut self) {
        self.assert_at(covering_calls(self.conclusion, &self.conclusion.variables()));
    }

    fn elim(&mut self) -> Result<(), String> {
        let (constructed, variable) = match self.conclusion.args() {
            &[constructed, variable] if variable.as_var().is_some() => (constructed, variable),
            _ => return Err("an :elim rule must conclude that a term equals a variable".into()),
        };
        let is_destructor = |term: &Term| term.args().contains(&variable) && term.size() == term.args().len() + 1;
        constructed.subterms().into_iter().filter(is_destructor).for_each(|term| self.add(term, Effect::Eliminate));
        Ok(())
    }

    /// The hypothesis finds the equivalent term among the facts. Both calls stay, as neither is the simpler.
    fn congruence(&mut self) {
        if let &[left, _] = self.conclusion.args() {
            self.add(left, Effect::Assert);
        }
    }
}
