//! Reads a `DO` loop as a recursive function of its variables, which exists only within the proof.
//!
//! The function suggests the loop's induction. That the loop equals it is proved like any other lemma.

use super::report::{Hints, Options, Verdict};
use crate::eval;
use crate::kernel::{Definition, Evidence, LOCAL_PACKAGE, Proof, World, applied};
use crate::rewrite::RuleBook;
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// The most loops that one proof reads as functions.
const MOST_LOOPS: usize = 12;

struct Loop {
    /// The call of `do$` on an alist of variables.
    pattern: Term,
    /// The function's call on those variables, if it could be defined.
    call: Option<Term>,
}

/// The `DO` loops that a proof has met.
pub struct Loops {
    world: World,
    loops: Vec<Loop>,
    definitions: Vec<(Definition, Vec<Proof>)>,
}

fn parts(term: Term) -> Option<(Term, Term)> {
    match term.kind() {
        Kind::App(sym::CONS, &[car, cdr]) => Some((car, cdr)),
        _ => term.as_const()?.as_cons().map(|(car, cdr)| (Term::quote(car.clone()), Term::quote(cdr.clone()))),
    }
}

/// The keys and values of an explicit alist.
fn entries(mut alist: Term) -> Option<Substitution> {
    let mut found = Substitution::new();
    while let Some((pair, rest)) = parts(alist) {
        let (key, value) = parts(pair)?;
        found.push((key.as_const()?.as_symbol()?, value));
        alist = rest;
    }
    alist.is_nil().then_some(found)
}

fn alist_of(entries: &[(Symbol, Term)]) -> Term {
    Term::list(
        &entries.iter().map(|&(key, value)| Term::app(sym::CONS, &[Term::quote(key), value])).collect::<Vec<_>>(),
    )
}

/// A call with the accessors on explicit lists worked out, also through `if`.
fn reduce(term: Term) -> Term {
    let (function, args) = (term.head(), term.args());
    let lookup = function == Some(sym!("ASSOC-EQ-SAFE"));
    if !(lookup || matches!(function, Some(sym::CAR | sym::CDR))) {
        return term;
    }
    let subject = args[args.len() - 1];
    match (subject.kind(), parts(subject)) {
        (Kind::App(sym::IF, &[test, then, otherwise]), _) if parts(then).or(parts(otherwise)).is_some() || lookup => {
            let on = |branch: Term| reduce(term.map_args(|arg| if arg == subject { branch } else { arg }));
            if on(then) == on(otherwise) { on(then) } else { Term::branch(test, on(then), on(otherwise)) }
        }
        (_, Some((pair, rest))) if lookup => match parts(pair) {
            Some((key, _)) if key == args[0] => pair,
            Some((key, _)) if key.as_const().is_some() => {
                reduce(term.map_args(|arg| if arg == subject { rest } else { arg }))
            }
            _ => term,
        },
        (_, Some((car, cdr))) => {
            if function == Some(sym::CAR) {
                car
            } else {
                cdr
            }
        }
        _ => term,
    }
}

fn select(accessors: &[Symbol], term: Term) -> Term {
    accessors.iter().fold(term, |term, &accessor| reduce(Term::app(accessor, &[term])))
}

/// Turns the body of one loop into that of its function.
struct Reading<'a> {
    world: &'a World,
    call: Term,
    /// The arguments of `do$`.
    args: &'a [Term],
    keys: Vec<Symbol>,
    /// Whether each step tests that the measure falls, as `do$` does.
    checked: bool,
}

impl Reading<'_> {
    fn apply(&self, object: Term, alist: Term) -> Option<Term> {
        let tame = eval::tame_function(self.world.definitions(), object.as_const()?)?;
        Some(applied(&tame, Term::list(&[alist])).rebuild(reduce))
    }

    fn measure(&self, alist: Term) -> Option<Term> {
        Some(Term::app(sym!("NFIX"), &[self.apply(self.args[0], alist)?]))
    }

    /// The value of the loop, given what the body or the `FINALLY` clause returned.
    fn outcome(&self, triple: Term, finally: bool) -> Option<Term> {
        if let Kind::App(sym::IF, &[test, then, otherwise]) = triple.kind() {
            return Some(Term::branch(test, self.outcome(then, finally)?, self.outcome(otherwise, finally)?));
        }
        let (token, alist) = (select(&[sym::CAR], triple).as_const()?, select(&[sym::CDR, sym::CDR, sym::CAR], triple));
        if token.is(sym!(":RETURN")) {
            return Some(select(&[sym::CDR, sym::CAR], triple));
        } else if finally {
            return Some(Term::nil());
        } else if token.is(sym!(":LOOP-FINISH")) {
            return self.outcome(self.apply(self.args[3], alist)?, true);
        }
        let value =
            |&key: &Symbol| select(&[sym::CDR], reduce(Term::app(sym!("ASSOC-EQ-SAFE"), &[Term::quote(key), alist])));
        let next = Term::app(self.call.head()?, &self.keys.iter().map(value).collect::<Vec<_>>());
        let falls = Term::app(sym::LESS, &[self.measure(alist)?, self.measure(self.args[1])?]);
        Some(if self.checked { Term::branch(falls, next, self.args[4]) } else { next })
    }
}

/// A call of `do$` with a variable for each value of its alist, if all else in it is constant.
pub fn pattern_of(call: Term) -> Option<Term> {
    let mut args = call.args().to_vec();
    let keys = entries(*args.get(1)?)?;
    let variable = |&(key, _): &(Symbol, Term)| (key, Term::var(Symbol::intern(LOCAL_PACKAGE, &format!("{key}'"))));
    args[1] = alist_of(&keys.iter().map(variable).collect::<Vec<_>>());
    args.iter().enumerate().all(|(at, arg)| at == 1 || arg.as_const().is_some()).then(|| Term::app(sym::DO, &args))
}

impl Loops {
    /// No loops yet.
    pub fn new(world: &World) -> Loops {
        Loops { world: world.within_proof(), loops: Vec::new(), definitions: Vec::new() }
    }

    /// The world with the loops' functions.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The definitions for the kernel.
    pub fn definitions(&self) -> Vec<(Definition, Vec<Proof>)> {
        self.definitions.clone()
    }

    /// Whether some of these patterns have not been read yet.
    pub fn lacks_any(&self, patterns: &[Term]) -> bool {
        self.loops.len() < MOST_LOOPS
            && patterns.iter().any(|&pattern| self.loops.iter().all(|each| each.pattern != pattern))
    }

    /// The user's hints, and the expansions that the equations need.
    pub fn hints(&self, hints: &Hints) -> Hints {
        let mut hints = hints.clone();
        hints.expand.extend(self.equations().map(|(equation, _)| (Vec::new(), equation.args()[0])));
        hints
    }

    /// For each function, that the loop equals it, and the call whose induction shows that.
    pub fn equations(&self) -> impl Iterator<Item = (Term, Term)> + '_ {
        self.loops.iter().filter_map(|each| Some((Term::equal(each.pattern, each.call?), each.call?)))
    }

    /// The call of the function that a call of `do$` equals.
    pub fn as_call(&self, term: Term) -> Option<Term> {
        let pattern = pattern_of(term)?;
        let function = self.loops.iter().find(|each| each.pattern == pattern)?.call?.head()?;
        Some(Term::app(function, &entries(term.args()[1])?.iter().map(|entry| entry.1).collect::<Vec<_>>()))
    }

    /// A term with the loops put back for their functions, as the user knows only the loops.
    pub fn restored(&self, term: Term) -> Term {
        let restore = |term: Term, each: &Loop| {
            let mut bound = Substitution::new();
            each.call?.matches(term, &mut bound).then(|| each.pattern.substitute(&bound))
        };
        term.rebuild(|term| self.loops.iter().find_map(|each| restore(term, each)).unwrap_or(term))
    }

    /// Defines a function for each new pattern, where that can be done.
    pub fn define(&mut self, book: &RuleBook, patterns: &[Term], hints: &Hints, options: &Options) {
        let hints = Hints { theory: hints.theory.clone(), ..Hints::default() };
        let options = Options { deadline: options.deadline, effort: 3, ..Options::default() };
        for &pattern in patterns {
            if self.lacks_any(&[pattern]) {
                let call = [false, true]
                    .into_iter()
                    .find_map(|checked| self.function(book, pattern, checked, &hints, &options));
                self.loops.push(Loop { pattern, call });
            }
        }
    }

    fn function(
        &mut self,
        book: &RuleBook,
        pattern: Term,
        checked: bool,
        hints: &Hints,
        options: &Options,
    ) -> Option<Term> {
        let (name, args) = (Symbol::intern(LOCAL_PACKAGE, &format!("LOOP-{}", self.loops.len())), pattern.args());
        let (keys, variables): (Vec<Symbol>, Vec<Term>) = entries(args[1])?.into_iter().unzip();
        let reading = Reading { world: &self.world, call: Term::app(name, &variables), args, keys, checked };
        let body = reading.outcome(reading.apply(args[2], args[1])?, false)?;
        let measure = reading.measure(args[1]).filter(|_| body.functions().contains(&name));
        let (call, formals) = (reading.call, variables.iter().filter_map(|variable| variable.as_var()).collect());
        let clique = [Definition::new(name, formals, body, measure)];
        let stubbed = self.world.with_stubs(&clique).ok()?;
        let prove = |condition: Term| match super::prove(&stubbed, book, condition, hints, options).verdict {
            Verdict::Proved(proof) => Some(proof),
            _ => None,
        };
        let proofs =
            self.world.termination_conditions(&clique).ok()?.into_iter().map(prove).collect::<Option<Vec<Proof>>>()?;
        self.world =
            self.world.define(&clique, &proofs.iter().cloned().map(Evidence::Proof).collect::<Vec<_>>()).ok()?;
        let [definition] = clique;
        self.definitions.push((definition, proofs));
        Some(call)
    }
}
