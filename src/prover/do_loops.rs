//! Reads a `DO` loop as a recursive function of its variables, which exists only within the proof.
//!
//! The function suggests the loop's induction. That the loop equals it is proved like any other lemma.

use super::report::{Hints, Options, Verdict};
use crate::eval;
use crate::kernel::{Definition, Evidence, LOCAL_PACKAGE, Proof, World, applied};
use crate::rewrite::{RuleBook, Rune};
use crate::term::{Kind, Lambda, Substitution, Term};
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
    /// The rules that are about them, however they are spelt there.
    rules: Vec<Rune>,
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

    /// The measure as an ordinal. A list of numbers, which is ordered by its first difference, gives one with a term for each.
    fn measure(&self, alist: Term) -> Option<Term> {
        let (measure, natural) = (self.apply(self.args[0], alist)?, |term: Term| Term::app(sym!("NFIX"), &[term]));
        let items: Vec<Term> = std::iter::successors(parts(measure), |item| parts(item.1)).map(|item| item.0).collect();
        let Some((&last, higher)) = items.split_last() else { return Some(natural(measure)) };
        let ordinal = higher.iter().rev().zip(1_i64..).fold(natural(last), |rest, (&item, exponent)| {
            let coefficient = Term::app(sym::PLUS, &[Term::quote(1), natural(item)]);
            Term::app(sym::CONS, &[Term::app(sym::CONS, &[Term::quote(exponent), coefficient]), rest])
        });
        Some(ordinal)
    }

    /// The body of the function.
    fn body(&self) -> Option<Term> {
        self.outcome(self.apply(self.args[2], self.args[1])?, false)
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
        let measures = [self.measure(alist)?, self.measure(self.args[1])?];
        let falls = Term::app(if measures[0].head() == Some(sym::CONS) { sym!("O<") } else { sym::LESS }, &measures);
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
        Loops { world: world.within_proof(), loops: Vec::new(), definitions: Vec::new(), rules: Vec::new() }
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

    /// What the user has said of the arguments of a call: the guard of its function, or of its loop's body.
    pub fn guards(&self, call: Term) -> Vec<Term> {
        let written = self.restored(call);
        let of_loop = || {
            let lambda = Lambda::read(written.args()[2].as_const()?)?;
            Some(lambda.guard()?.logical().instantiate(&lambda.formals, &[written.args()[1]]).rebuild(reduce))
        };
        let of_function = || {
            let known = self.world.definitions().get(call.head()?)?;
            Some(known.guard.logical().instantiate(&known.formals, call.args()))
        };
        let guard = if written.head() == Some(sym::DO) { of_loop() } else { of_function() };
        // A loop's guard begins by saying that its variables are held in an alist.
        let is_users = |each: &Term| written.head() != Some(sym::DO) || each.args() != [written.args()[1]];
        guard.into_iter().flat_map(Term::conjuncts).filter(is_users).collect()
    }

    /// A term with the loops put back for their functions, as the user knows only the loops.
    pub fn restored(&self, term: Term) -> Term {
        let restore = |term: Term, each: &Loop| {
            let mut bound = Substitution::new();
            each.call?.matches(term, &mut bound).then(|| each.pattern.substitute(&bound))
        };
        term.rebuild(|term| self.loops.iter().find_map(|each| restore(term, each)).unwrap_or(term))
    }

    /// Names each loop that some goals would show more than once. Gives the calls that now stand for loops, with those.
    pub fn abbreviate(&self, goals: &mut [Term]) -> Vec<(Term, Term)> {
        let mut named = Vec::new();
        for pattern in self.loops.iter().map(|each| each.pattern) {
            let is_own = |term: Term| term.head() == Some(sym::DO) && pattern_of(term) == Some(pattern);
            let count = goals.iter().flat_map(|goal| goal.subterms()).filter(|&part| is_own(part)).count();
            let Some(keys) = entries(pattern.args()[1]).filter(|_| count > 1) else { continue };
            let name = Symbol::acl2(&format!("<LOOP-{}>", named.len() + 1));
            let call = |term: Term| {
                Some(Term::app(name, &Vec::from_iter(entries(term.args()[1])?.iter().map(|entry| entry.1))))
            };
            let short = |part: Term| is_own(part).then(|| call(part)).flatten().unwrap_or(part);
            goals.iter_mut().for_each(|goal| *goal = goal.rebuild(short));
            let plain = keys.iter().filter_map(|&(key, variable)| Some((variable.as_var()?, Term::var(key))));
            let general = pattern.substitute(&Vec::from_iter(plain));
            named.extend(call(general).map(|call| (call, general)));
        }
        named
    }

    /// Defines a function for each new pattern, where that can be done.
    pub fn define(&mut self, book: &RuleBook, patterns: &[Term], hints: &Hints, options: &Options) {
        let hints = Hints { theory: hints.theory.clone(), ..Hints::default() };
        let options = Options { deadline: options.deadline, effort: 3, ..Options::default() };
        for &pattern in patterns {
            if self.lacks_any(&[pattern]) {
                let known = self.known_function(pattern);
                let mut define = |checked| self.function(book, pattern, checked, &hints, &options);
                let call = known.or_else(|| [false, true].into_iter().find_map(&mut define));
                self.loops.push(Loop { pattern, call });
            }
        }
        let theory = hints.theory.as_ref().unwrap_or(&book.theory);
        for &(rune, term) in
            book.loops().iter().filter(|entry| entry.1.head() == Some(sym::DO) && theory.enables(entry.0))
        {
            let Some((pattern, call)) =
                pattern_of(term).and_then(|pattern| Some((pattern, self.known_function(pattern)?)))
            else {
                continue;
            };
            self.loops.extend(self.lacks_any(&[pattern]).then_some(Loop { pattern, call: Some(call) }));
            self.rules.extend((!self.rules.contains(&rune)).then_some(rune));
        }
    }

    /// The call of a function that has been defined for another loop, if this one does the very same.
    fn known_function(&self, pattern: Term) -> Option<Term> {
        let (keys, variables): (Vec<Symbol>, Vec<Term>) = entries(pattern.args()[1])?.into_iter().unzip();
        let mut definitions =
            self.definitions.iter().map(|entry| &entry.0).filter(|each| each.formals.len() == keys.len());
        definitions.find_map(|definition| {
            let (call, args) = (Term::app(definition.name, &variables), pattern.args());
            let body = |checked| Reading { world: &self.world, call, args, keys: keys.clone(), checked }.body();
            [false, true]
                .map(body)
                .contains(&Some(definition.body.instantiate(&definition.formals, &variables)))
                .then_some(call)
        })
    }

    /// Each of the user's theorems about the loops that have been read, with what it says of their functions.
    pub fn theorems(&self) -> impl Iterator<Item = (Rune, Term)> + '_ {
        let read = |formula: Term| {
            formula.rebuild(|part| (part.head() == Some(sym::DO)).then(|| self.as_call(part)).flatten().unwrap_or(part))
        };
        self.rules.iter().filter_map(move |&rune| Some((rune, read(self.world.theorem(rune.name)?.logical()))))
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
        let body = reading.body()?;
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
