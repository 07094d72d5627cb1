//! The recursive calls of a definition, and the tests that govern each.

use rustc_hash::FxHashMap;

use super::Definition;
use super::world::fresh_variable;
use crate::term::{Kind, Lambda, Term};
use crate::value::{Symbol, sym};

/// How a function recurs. All terms are logical, and each call's tests imply that the measure falls.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// The functions that were defined together.
    pub clique: Vec<Symbol>,
    /// What falls.
    pub measure: Term,
    /// The calls of the clique in this function's body.
    pub calls: Vec<RecursiveCall>,
}

/// One recursive call. Inside a loop it has a variable that is no formal, for the element, and a test that this is a
/// member of the loop's target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecursiveCall {
    /// What is true where the call stands, outermost first.
    pub tests: Vec<Term>,
    /// The member of the clique that is called.
    pub function: Symbol,
    /// Its arguments.
    pub args: Vec<Term>,
}

impl Recursion {
    /// The recursion of one member of a clique, unless no member calls any.
    pub fn of(definition: &Definition, clique: &[Definition]) -> Option<Recursion> {
        let names: Vec<Symbol> = clique.iter().map(|member| member.name).collect();
        let calls_of = |member: &Definition| {
            let (taken, known) = (member.formals.clone(), FxHashMap::default());
            Search { names: &names, in_loops: member.loop_recursion, taken, known }.calls(member.body)
        };
        let calls = calls_of(definition);
        if calls.is_empty() && clique.iter().all(|other| other.name == definition.name || calls_of(other).is_empty()) {
            return None;
        }
        let measure = definition.measure.map_or_else(|| default_measure(definition, &calls), Term::logical);
        Some(Recursion { clique: names, measure, calls })
    }
}

/// The positions of the formals that every one of the calls tests and changes.
pub fn controllers(definition: &Definition, calls: &[RecursiveCall]) -> Vec<usize> {
    let controls = |&at: &usize| {
        let formal = Term::var(definition.formals[at]);
        calls.iter().all(|call| {
            let changed = call.function != definition.name || call.args.get(at) != Some(&formal);
            changed && call.tests.iter().any(|test| test.contains(formal))
        })
    };
    (0..definition.formals.len()).filter(controls).collect()
}

/// The size of the first controller, or else of all the formals.
fn default_measure(definition: &Definition, calls: &[RecursiveCall]) -> Term {
    let formals: Vec<Term> = definition.formals.iter().map(|&formal| Term::var(formal)).collect();
    let measured = controllers(definition, calls).first().map_or_else(|| Term::list(&formals), |&at| formals[at]);
    Term::app(sym!("ACL2-COUNT"), &[measured])
}

/// The function object of a call, if the call is a loop whose body the termination proof looks into. The function is
/// the first argument and the target the last.
pub(super) fn measured_loop(call: Term) -> Option<Lambda<'static>> {
    let name = call.head().filter(|function| function.is_in_acl2())?.name();
    let (stem, arity) = name.strip_suffix('+').map_or((name, 2), |stem| (stem, 3));
    let scions = ["SUM$", "ALWAYS$", "THEREIS$", "COLLECT$", "APPEND$", "UNTIL$", "WHEN$"];
    (scions.contains(&stem) && call.args().len() == arity).then(|| Lambda::read(call.args()[0].as_const()?))?
}

struct Search<'a> {
    names: &'a [Symbol],
    in_loops: bool,
    /// Variables that the element of a loop must not be called.
    taken: Vec<Symbol>,
    known: FxHashMap<Term, Vec<RecursiveCall>>,
}

impl Search<'_> {
    fn calls(&mut self, term: Term) -> Vec<RecursiveCall> {
        if let Some(calls) = self.known.get(&term) {
            return calls.clone();
        }
        let found = match term.kind() {
            Kind::Var(_) | Kind::Const(_) => return Vec::new(),
            Kind::App(sym::IF, &[test, then, otherwise]) => self.branches(test, then, otherwise),
            Kind::App(sym::RETURN_LAST, &[tag, _, logic]) if tag == Term::quote(sym!("MBE1-RAW")) => self.calls(logic),
            Kind::App(function, args) => {
                let mut found: Vec<_> = args.iter().flat_map(|&arg| self.calls(arg)).collect();
                if self.names.contains(&function) {
                    let args = args.iter().map(|arg| arg.logical()).collect();
                    found.push(RecursiveCall { tests: Vec::new(), function, args });
                } else if self.in_loops {
                    found.extend(self.in_loop(term).unwrap_or_default());
                }
                found
            }
            Kind::Let(formals, body, args) => {
                let mut found: Vec<_> = args.iter().flat_map(|&arg| self.calls(arg)).collect();
                found.extend(self.bound(formals, body, args));
                found
            }
        };
        let found = without_subsumed(found);
        // The name of a loop's element depends on the variables around it.
        if !self.in_loops {
            self.known.insert(term, found.clone());
        }
        found
    }

    /// A call that stands in both arms does not depend on the test.
    fn branches(&mut self, test: Term, then: Term, otherwise: Term) -> Vec<RecursiveCall> {
        let (mut found, yes, no) = (self.calls(test), self.calls(then), self.calls(otherwise));
        for (own, other, truth) in [(&yes, &no, true), (&no, &yes, false)] {
            for mut call in own.iter().cloned() {
                if !other.iter().any(|rival| subsumes(rival, &call)) {
                    call.tests.insert(0, if truth { test.logical() } else { test.logical().negate() });
                }
                found.push(call);
            }
        }
        found
    }

    fn bound(&mut self, formals: &[Symbol], body: Term, args: &[Term]) -> Vec<RecursiveCall> {
        self.taken.extend(formals);
        let mut calls = self.calls(body);
        for call in &mut calls {
            for term in call.tests.iter_mut().chain(&mut call.args) {
                *term = term.instantiate(formals, &args.iter().map(|arg| arg.logical()).collect::<Vec<_>>());
            }
        }
        calls
    }

    fn in_loop(&mut self, call: Term) -> Option<Vec<RecursiveCall>> {
        let (lambda, args) = (measured_loop(call)?, call.args());
        self.taken.extend(&lambda.formals);
        let element = fresh_variable("NV", |candidate| self.taken.contains(&candidate));
        self.taken.push(element);
        let (target, globals) = args[1..].split_last()?;
        let mut actuals = [globals, &[Term::var(element)]].concat();
        actuals.resize(lambda.formals.len(), Term::nil());
        let mut calls = self.bound(&lambda.formals, lambda.body, &actuals);
        let member = Term::app(sym!("MEMBER-EQUAL"), &[Term::var(element), target.logical()]);
        calls.iter_mut().for_each(|call| call.tests.insert(0, member));
        Some(calls)
    }
}

/// Whether `general` is the same call under some of the tests of `special`.
fn subsumes(general: &RecursiveCall, special: &RecursiveCall) -> bool {
    (general.function, &general.args) == (special.function, &special.args)
        && general.tests.iter().all(|test| special.tests.contains(test))
}

fn without_subsumed(calls: Vec<RecursiveCall>) -> Vec<RecursiveCall> {
    let mut kept: Vec<RecursiveCall> = Vec::new();
    for call in calls {
        if !kept.iter().any(|earlier| subsumes(earlier, &call)) {
            kept.retain(|earlier| !subsumes(&call, earlier));
            kept.push(call);
        }
    }
    kept
}
