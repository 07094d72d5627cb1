//! Guesses what a user's function is, whatever the goal: a built-in by another name, a polynomial, or a function that
//! keeps a recogniser.

use super::Lab;
use super::contents::{self, Elements};
use super::fitting::{MOST_UNKNOWNS, closed_forms, image, piecewise};
use super::testing::{Evidence, Tester};
use super::usage::{Usage, reached};
use crate::kernel::summary::of_call;
use crate::kernel::types::Type;
use crate::rewrite::{Class, is_local_function};
use crate::term::Term;
use crate::value::{self, Symbol, sym};

/// The most functions of one goal that are summarised, and the most recognisers that they may keep.
const MOST_FUNCTIONS: usize = 12;
const MOST_RECOGNIZERS: usize = 4;
/// The steps for finding out whether one function keeps one recogniser.
const CLOSURE_STEPS: u64 = 4_000;

/// The most arguments of one of the built-ins below.
const MOST_ARGUMENTS: usize = 3;
/// What users define for themselves. `M` and `N` are natural numbers, `D` is positive, and `X` and `Y` are lists.
const BUILT_INS: &str = "((< m n) (not (< m n)) (equal m n) (evenp n) (oddp n) (floor n '2)
    (if (< m n) '0 (binary-+ m (unary-- n))) (if (< m n) m n) (if (< m n) n m) (mod n d) (floor n d) (expt m n)
    (len x) (true-list-fix x) (revappend x 'nil) (last x) (car (last x)) (no-duplicatesp-equal x)
    (strip-cars x) (strip-cdrs x) (binary-append x y) (revappend x y) (subsetp-equal x y) (pairlis$ x y)
    (binary-append x (cons e 'nil)) (member-equal e x) (if (member-equal e x) 't 'nil) (assoc-equal e x)
    (remove1-equal e x) (remove-equal e x) (nth n x) (nthcdr n x) (take n x) (take (if (< n (len x)) n (len x)) x)
    (make-list-ac n e 'nil) (mod n '2) (update-nth n e x) (if (< n (len x)) (update-nth n e x) x)
    (if (< n (len x)) (update-nth n e x) (true-list-fix x)))";

thread_local! {
    static TEMPLATES: Vec<Term> = {
        let built_ins = value::read_one(BUILT_INS).unwrap_or_default();
        built_ins.iter().filter_map(Term::read).chain(contents::templates()).collect()
    };
}

/// A call with the function's formals for its arguments, but for the lambda objects that it is given.
fn general_call(lab: &Lab, call: Term) -> Option<Term> {
    let formals = &lab.world.definitions().get(call.head()?)?.formals;
    let is_object = |arg: &Term| arg.as_const().is_some_and(|value| value.car().is(sym::LAMBDA));
    let args =
        call.args().iter().zip(formals).map(|(arg, &formal)| if is_object(arg) { *arg } else { Term::var(formal) });
    Some(Term::app(call.head()?, &Vec::from_iter(args)))
}

/// The user's recursive functions that a formula reaches, each after those that it calls, on their formals.
pub fn users_calls(lab: &Lab, formula: Term) -> Vec<Term> {
    fn visit(lab: &Lab, term: Term, seen: &mut Vec<Symbol>, found: &mut Vec<Term>) {
        for function in term.functions() {
            if is_users(lab, function) && !seen.contains(&function) && seen.len() < 4 * MOST_FUNCTIONS {
                seen.push(function);
                let body = lab.world.definition(function).filter(|_| lab.rules.enables(Class::Definition, function));
                body.into_iter().for_each(|body| visit(lab, body.logical(), seen, found));
                let call = || term.subterms().into_iter().find(|part| part.head() == Some(function));
                found.extend(body.and(lab.world.recursion(function)).and_then(|_| general_call(lab, call()?)));
            }
        }
    }
    let mut found = Vec::new();
    visit(lab, formula, &mut Vec::new(), &mut found);
    found.truncate(MOST_FUNCTIONS);
    found
}

/// A claim under as few of some hypotheses as tests allow, and then under all, as tests may miss why one matters.
/// There is none if tests do not support it.
pub(super) fn variants(tester: &mut Tester, all: &[Term], claim: Term) -> Option<Vec<Term>> {
    (tester.test(all, claim) == Evidence::Supported).then_some(())?;
    let mut hypotheses = all.to_vec();
    for at in (0..all.len()).rev() {
        let fewer = [&hypotheses[..at], &hypotheses[at + 1..]].concat();
        hypotheses = if tester.test(&fewer, claim) == Evidence::Supported { fewer } else { hypotheses };
    }
    let mut found = vec![Term::implies(&hypotheses, claim), Term::implies(all, claim)];
    found.dedup();
    Some(found)
}

/// The orders of some terms, their own first.
fn permutations(terms: &[Term]) -> Vec<Vec<Term>> {
    let starting = |at: usize| {
        let rests = permutations(&[&terms[..at], &terms[at + 1..]].concat());
        rests.into_iter().map(move |rest| [vec![terms[at]], rest].concat())
    };
    if terms.is_empty() { vec![Vec::new()] } else { (0..terms.len()).flat_map(starting).collect() }
}

/// That a call equals one of the built-ins, or a polynomial.
pub fn synonym(lab: &Lab, call: Term, formula: Term) -> Option<Vec<Term>> {
    let mut tester = Tester::new(lab, call);
    let (usages, elements) = (tester.variables(call), Elements::of(formula));
    let free = Vec::from_iter(usages.iter().map(|entry| Term::var(entry.0)));
    let orders = if free.len() <= MOST_ARGUMENTS { permutations(&free) } else { Vec::new() };
    let mut equation = |template: Term, args: &[Term]| {
        let (names, mut hypotheses) = (template.variables(), Vec::new());
        (names.len() == args.len()).then_some(())?;
        for (name, &arg) in names.iter().zip(args) {
            let usage = usages.iter().find(|entry| Term::var(entry.0) == arg)?.1;
            let (recognizer, fits) = match name.name() {
                "M" | "N" => (Some(sym::NATP), usage.number && !usage.list),
                "D" => (Some(sym::POSP), usage.number && !usage.list),
                "X" | "Y" => (Some(sym::TRUE_LISTP), usage.list),
                "NUMBERS" => (Some(elements.list), usage.list),
                "NUMBER" => (Some(elements.each), usage.number && !usage.list),
                _ => (None, !usage.function),
            };
            fits.then_some(())?;
            hypotheses.extend(recognizer.map(|recognizer| Term::app(recognizer, &[arg])));
        }
        let found = variants(&mut tester, &hypotheses, Term::equal(call, template.instantiate(&names, args)))?;
        let main = template.branches().into_iter().find_map(Term::head).or(template.args()[0].head());
        Some((found, main))
    };
    let fitting = TEMPLATES
        .with(|all| Vec::from_iter(all.iter().filter_map(|&each| orders.iter().find_map(|args| equation(each, args)))));
    let named = fitting.into_iter().min_by_key(|(found, _)| found[0].as_implication().0.len()).map(|(found, main)| {
        lab.synonyms.borrow_mut().extend(call.head().zip(main));
        found
    });
    let is_numeric = (1..=MOST_UNKNOWNS).contains(&usages.len()) && usages.iter().all(|entry| !entry.1.list);
    let fit = || {
        Some(closed_forms(lab, call)).filter(|forms| !forms.is_empty()).or_else(|| Some(vec![piecewise(lab, call)?]))
    };
    named.or_else(|| is_numeric.then(fit)?)
}

/// That a function which recurs on a tree only puts things in front of its accumulator.
pub fn accumulation(lab: &Lab, call: Term) -> Option<Vec<Term>> {
    let (function, recursion) = (call.head()?, lab.world.recursion(call.head()?)?);
    let is_nested = |at: usize| {
        recursion.calls.iter().any(|each| each.function == function && each.args[at].functions().contains(&function))
    };
    let at = (0..call.args().len()).find(|&at| is_nested(at) && !recursion.measure.contains(call.args()[at]))?;
    let accumulator = call.args()[at];
    let started = call.map_args(|arg| if arg == accumulator { Term::nil() } else { arg });
    let claim = Term::equal(call, Term::app(sym::BINARY_APPEND, &[started, accumulator]));
    variants(&mut Tester::new(lab, claim), &[], claim)
}

/// That a function which recurs on a tree gives a true list when it starts from none.
pub fn listing(lab: &Lab, call: Term) -> Option<Vec<Term>> {
    let law = *accumulation(lab, call)?.first()?;
    Some(vec![Term::app(sym::TRUE_LISTP, &[*law.args().get(1)?.args().first()?])])
}

/// That a loop whose result is its only accumulator can stop after one part of its list, and go on with the next.
pub fn resumption(lab: &Lab, call: Term) -> Option<Vec<Term>> {
    let &[one, other] = &super::invariants::changing(&lab.world, call.head()?)?[..] else { return None };
    let more = Term::var(super::fresh("MORE", &call.variables()));
    [(one, other), (other, one)].into_iter().find_map(|(walked, kept)| {
        let (list, accumulator) = (call.args()[walked], call.args()[kept]);
        let on = |changes: &[(Term, Term)]| {
            call.map_args(|arg| changes.iter().find(|change| change.0 == arg).map_or(arg, |change| change.1))
        };
        let whole = on(&[(list, Term::app(sym::BINARY_APPEND, &[list, more]))]);
        let claim = Term::equal(whole, on(&[(list, more), (accumulator, call)]));
        let mut tester = Tester::new(lab, claim);
        tester.usage_of(call.head()?, walked).list.then(|| variants(&mut tester, &[], claim))?
    })
}

/// That starting a loop with a flag set turns its answer around.
pub fn reversal(lab: &Lab, call: Term) -> Option<Vec<Term>> {
    let mut tester = Tester::new(lab, call);
    super::invariants::changing(&lab.world, call.head()?)?.into_iter().find_map(|at| {
        let flag = call.args()[at];
        let unset = call.map_args(|arg| if arg == flag { Term::nil() } else { arg });
        let claim = Term::equal(call, Term::branch(flag, unset.negate(), unset));
        let is_plain = tester.usage_of(call.head()?, at) == Usage::default();
        is_plain.then(|| variants(&mut tester, &[Term::app(sym::BOOLEANP, &[flag])], claim))?
    })
}

/// Where the members of the list that a call gives come from, if a formula speaks of members.
pub fn members(lab: &Lab, call: Term, formula: Term) -> Option<Vec<Term>> {
    let kinds = [sym!("MEMBER-EQUAL"), sym!("SUBSETP-EQUAL")];
    let is_wanted =
        formula.subterms().into_iter().any(|part| lab.head_of(part).is_some_and(|head| kinds.contains(&head)));
    let builds = lab
        .world
        .definition(call.head()?)?
        .logical()
        .branches()
        .iter()
        .any(|branch| branch.as_var().is_none() && !branch.is_ground());
    (is_wanted && builds && !is_predicate(lab, call.head()?)).then_some(())?;
    let (element, mut tester) = (Term::var(super::fresh("E", &call.variables())), Tester::new(lab, call));
    let member = |list: Term| Term::app(kinds[0], &[element, list]);
    let source = |(name, usage): (Symbol, Usage)| {
        if usage.list { member(Term::var(name)) } else { Term::equal(element, Term::var(name)) }
    };
    let absences = Vec::from_iter(tester.variables(call).into_iter().map(source).map(Term::negate));
    // Chance seldom makes a value a member, so the tests are of the first and the last.
    let mut needed = Vec::new();
    for list in [call, Term::app(sym!("LAST"), &[call])] {
        let at_end = |term: Term| term.replace(|part| (part == element).then(|| Term::app(sym::CAR, &[list])));
        let found = tester.needed_hypotheses(
            &Vec::from_iter(absences.iter().map(|&each| at_end(each))),
            Term::app(sym::CONSP, &[call]).negate(),
        );
        needed
            .extend(absences.iter().filter(|&&each| found.as_ref().is_none_or(|found| found.contains(&at_end(each)))));
    }
    let needed = super::distinct(needed);
    (!needed.is_empty() && tester.test(&needed, member(call).negate()) == Evidence::Supported).then_some(())?;
    let exactly = Term::app(sym::IFF, &[member(call), Term::and(&needed).negate()]);
    let is_exact = tester.test(&[], exactly) == Evidence::Supported;
    // What the function walks may only steer it.
    let measure = lab.world.recursion(call.head()?)?.measure;
    let mut carried = absences.clone();
    carried.retain(|each| {
        needed.contains(each) || measure.variables().into_iter().all(|name| !each.contains(Term::var(name)))
    });
    let claims = [needed, carried, absences].map(|hypotheses| Term::implies(&hypotheses, member(call).negate()));
    Some(super::distinct(is_exact.then_some(exactly).into_iter().chain(claims)))
}

/// Whether a function is the user's own.
pub(super) fn is_users(lab: &Lab, function: Symbol) -> bool {
    lab.world.definitions().get(function).is_some_and(|known| !known.builtin)
        && function.package() != crate::builtins::LIBRARY_PACKAGE
        && !is_local_function(function)
}

/// The recognisers that a formula assumes of its variables, and the user's that those call.
pub fn recognizers(lab: &Lab, formula: Term) -> Vec<Symbol> {
    let hypotheses = formula.as_implication().0;
    let stated = hypotheses.iter().filter(|each| each.args().len() == 1 && each.size() <= 4).copied();
    let stated: Vec<Term> = stated.collect();
    let inner = reached(&lab.world, Term::list(&stated)).into_iter().filter(|part| part.args().len() == 1);
    let mut found = Vec::new();
    for function in stated.iter().copied().chain(inner).filter_map(Term::head) {
        let is_stated = stated.iter().any(|each| each.head() == Some(function));
        let is_type =
            is_users(lab, function) || is_stated && (lab.world.recursion(function).is_some() || function == sym::NATP);
        found.extend((is_type && is_predicate(lab, function) && !found.contains(&function)).then_some(function));
    }
    found.truncate(MOST_RECOGNIZERS);
    found
}

pub(super) fn is_predicate(lab: &Lab, function: Symbol) -> bool {
    let arity = lab.world.definitions().get(function).map_or(0, |known| known.formals.len());
    of_call(&lab.world, function, &vec![Type::ANY; arity]).within(Type::BOOLEAN)
}

/// That a call satisfies a recogniser, where some of its arguments do.
pub fn closure(lab: &Lab, call: Term, recognizer: Symbol, all: &[Symbol]) -> Option<Vec<Term>> {
    (!is_predicate(lab, call.head()?)).then_some(())?;
    let claim = Term::app(recognizer, &[call]);
    let kinds = [recognizer].into_iter().chain(all.iter().copied().filter(|&other| other != recognizer));
    let typings = kinds.flat_map(|kind| call.args().iter().map(move |&arg| Term::app(kind, &[arg])));
    let (typings, mut tester) = (Vec::from_iter(typings), Tester::new(lab, claim));
    lab.budget.within(CLOSURE_STEPS, || {
        let mut needed = tester.needed_hypotheses(&typings, claim)?;
        // An argument that is taken apart as the recogniser's is may well need it too.
        let tags = |function: Symbol, at: usize| {
            let formal = Term::var(lab.world.definitions().get(function)?.formals[at]);
            let mut parts = lab.world.definition(function)?.logical().subterms();
            parts.retain(|part| matches!(part.head(), Some(sym::EQUAL | sym::EQ | sym::EQL)));
            parts.retain(|test| [formal, Term::app(sym::CAR, &[formal])].iter().any(|side| test.args().contains(side)));
            Some(Vec::from_iter(parts.iter().flat_map(|test| test.args()).copied().filter(|side| side.is_ground())))
        };
        for (at, &arg) in call.args().iter().enumerate() {
            let own = tags(call.head()?, at)?;
            let fits = |&&kind: &&Symbol| tags(kind, 0).is_some_and(|tags| tags.iter().any(|tag| own.contains(tag)));
            let is_free = needed.iter().all(|typing| !typing.contains(arg));
            needed.extend(all.iter().find(fits).filter(|_| is_free).map(|&kind| Term::app(kind, &[arg])));
        }
        variants(&mut tester, &needed, claim)
    })
}

/// That the user's `observer`, which gives the number that a value stands for, takes a call on such values to arithmetic.
pub fn homomorphism(lab: &Lab, call: Term, observer: Term, recognizers: &[Symbol]) -> Option<Vec<Term>> {
    let function = observer.head()?;
    let is_number = |function, arity| of_call(&lab.world, function, &vec![Type::ANY; arity]).meets(Type::NUMBER);
    let observes = observer.args().len() == 1 && is_number(function, 1);
    let builds = call.args().len() <= 2 && lab.world.definition(call.head()?)?.functions().contains(&sym::CONS);
    let mut tester = (observes && builds && call != observer).then(|| Tester::new(lab, call))?;
    tester.usage_of(function, 0).list.then_some(())?;
    recognizers.iter().filter(|&&kind| is_users(lab, kind)).find_map(|&kind| {
        let hypotheses = Vec::from_iter(call.args().iter().map(|&arg| Term::app(kind, &[arg])));
        let claim = image(&mut tester, function, call, &hypotheses)?;
        variants(&mut tester, &hypotheses, claim)
    })
}
