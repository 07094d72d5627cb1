//! Builds values that a user's recogniser accepts, by reading its definition as a grammar.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::samples::Sampler;
use super::usage::Usage;
use crate::kernel::World;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The most ways of satisfying one definition that are kept.
const MOST_PRODUCTIONS: usize = 64;
/// How deep recognisers may nest, which ends those that have no finite member.
const DEEPEST: usize = 24;
/// The nodes that a part of another type may have.
const FIELD_SIZE: usize = 3;

/// Tests with their truth values, which together make a formula true.
type Production = Vec<(Term, bool)>;

/// The variable of which a term is a part, taken by `car` and `cdr`.
fn root(place: Term) -> Option<Symbol> {
    match place.kind() {
        Kind::App(sym::CAR | sym::CDR, &[inner]) => root(inner),
        _ => place.as_var(),
    }
}

/// The ways to give a term a truth value.
fn productions(world: &World, term: Term, truth: bool) -> Vec<Production> {
    let both = |test: Term, holds: bool, arm: Term| {
        let rests = productions(world, arm, truth);
        let firsts = if rests.is_empty() { Vec::new() } else { productions(world, test, holds) };
        // Why an earlier alternative was not taken says little, so one reason will do.
        let firsts = firsts.into_iter().take(if holds { MOST_PRODUCTIONS } else { 1 });
        Vec::from_iter(firsts.flat_map(|first| Vec::from_iter(rests.iter().map(|rest| [&first[..], rest].concat()))))
    };
    let mut found = match term.kind() {
        Kind::Const(value) => Vec::from_iter((value.is_nil() != truth).then(Vec::new)),
        Kind::App(sym::IF, &[test, then, otherwise]) if term.size() < 2_000 => {
            let then = if then == test { Term::quote(Value::T) } else { then };
            [both(test, true, then), both(test, false, otherwise)].concat()
        }
        Kind::App(sym::NOT, &[inner]) => productions(world, inner, !truth),
        Kind::App(function, args) if matches!(function.name(), "ENDP" | "ATOM" | "NULL" | "EQ" | "EQL" | "=") => {
            let known = world.definitions().get(function).filter(|known| known.builtin).zip(world.definition(function));
            known.map_or_else(Vec::new, |(known, body)| {
                productions(world, body.logical().instantiate(&known.formals, args), truth)
            })
        }
        _ => vec![vec![(term, truth)]],
    };
    found.truncate(MOST_PRODUCTIONS);
    found
}

/// The productions of the recognisers met so far.
#[derive(Default)]
pub struct Grammar(FxHashMap<Symbol, Rc<[Production]>>);

/// One attempt at a value.
struct Builder<'a> {
    world: &'a World,
    grammar: &'a mut Grammar,
    sampler: &'a mut Sampler,
    depth: usize,
}

impl Grammar {
    /// The variable that a hypothesis describes, if it calls a user's recogniser on a part of one.
    pub fn subject(world: &World, hypothesis: Term) -> Option<Symbol> {
        let Kind::App(function, &[place]) = hypothesis.kind() else { return None };
        root(place).filter(|_| world.definitions().get(function).is_some_and(|known| !known.builtin))
    }

    /// A value of about `size` nodes for a variable, which is likely to satisfy the hypotheses.
    pub fn value(
        &mut self,
        world: &World,
        sampler: &mut Sampler,
        hypotheses: &[Term],
        variable: Symbol,
        size: usize,
    ) -> Option<Value> {
        let ways = hypotheses.iter().filter_map(|&each| sampler.rng.choice(productions(world, each, true)));
        let tests: Production = ways.flatten().collect();
        Builder { world, grammar: self, sampler, depth: 0 }.part(Term::var(variable), &tests, &mut |_, _| size)
    }
}

impl Builder<'_> {
    fn member(&mut self, recognizer: Symbol, size: usize) -> Option<Value> {
        let (world, body) = (self.world, self.world.definition(recognizer).filter(|_| self.depth < DEEPEST)?);
        let all = self.grammar.0.entry(recognizer).or_insert_with(|| productions(world, body.logical(), true).into());
        let (all, formal) = (all.clone(), world.definitions().get(recognizer)?.formals[0]);
        let recurs = |function: Symbol| world.recursion(recognizer).is_some_and(|own| own.clique.contains(&function));
        let children =
            |tests: &Production| tests.iter().filter(|test| test.1 && test.0.head().is_some_and(recurs)).count();
        let fitting: Vec<&Production> = all.iter().filter(|tests| (children(tests) > 0) == (size > 0)).collect();
        let omitted = self.sampler.omitted.rotate_left(all.len() as u32 * 7);
        let kept = fitting.iter().enumerate().filter(|(at, _)| omitted >> at & 1 == 0).map(|entry| *entry.1);
        let fitting = Some(Vec::from_iter(kept)).filter(|kept| !kept.is_empty()).unwrap_or(fitting);
        let tests = self.sampler.rng.choice(fitting).or_else(|| self.sampler.rng.choice(all.iter()))?;
        let (mut left, mut children) = (size.saturating_sub(1), children(tests));
        let mut share = |function: Symbol, sampler: &mut Sampler| {
            if !recurs(function) {
                return sampler.rng.usize(..=size.clamp(1, FIELD_SIZE));
            }
            children = children.saturating_sub(1);
            let own = if children == 0 { left } else { sampler.rng.usize(..=left) };
            left -= own;
            own
        };
        self.depth += 1;
        let value = self.part(Term::var(formal), tests, &mut share);
        self.depth -= 1;
        value
    }

    /// A value for a place, from what the tests say of it and of its parts.
    fn part(
        &mut self,
        place: Term,
        tests: &Production,
        size: &mut dyn FnMut(Symbol, &mut Sampler) -> usize,
    ) -> Option<Value> {
        let (car, cdr) = (Term::app(sym::CAR, &[place]), Term::app(sym::CDR, &[place]));
        let (mut recognizer, mut is_cons, mut is_atom) = (None, false, false);
        for &(test, truth) in tests {
            match test.kind() {
                _ if test == place && !truth => return Some(Value::NIL),
                Kind::App(sym::EQUAL, &[one, other]) if truth && (one == place || other == place) => {
                    if let Some(value) = one.as_const().or(other.as_const()) {
                        return Some(value.clone());
                    }
                }
                Kind::App(function, &[item, list]) if truth && item == place && function == sym!("MEMBER-EQUAL") => {
                    if let Some(items) = list.as_const() {
                        return self.sampler.rng.choice(Vec::from_iter(items.iter())).cloned();
                    }
                }
                Kind::App(sym::CONSP, &[arg]) if arg == place => {
                    *(if truth { &mut is_cons } else { &mut is_atom }) = true
                }
                Kind::App(sym::TRUE_LISTP, &[arg]) if arg == place => {}
                Kind::App(function, &[arg]) if truth && arg == place && root(test).is_none() => {
                    recognizer = recognizer.or(Some(function));
                }
                _ => is_cons |= truth && (test.contains(car) || test.contains(cdr)),
            }
        }
        let has_fields = is_cons && !is_atom && tests.iter().any(|test| test.0.contains(car) || test.0.contains(cdr));
        match recognizer.filter(|_| !has_fields) {
            Some(function) => self.sampler.of_type(function).or_else(|| {
                let size = size(function, self.sampler);
                self.member(function, size)
            }),
            None if is_cons && !is_atom => {
                Some(Value::cons(self.part(car, tests, size)?, self.part(cdr, tests, size)?))
            }
            None if place.head() == Some(sym::CDR) || is_atom && !self.sampler.chance(4) => Some(Value::NIL),
            None => Some(self.sampler.value(Usage::default())),
        }
    }
}
