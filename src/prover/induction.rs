//! Induction schemes, from the recursive calls in a goal.

use std::rc::Rc;

use super::do_loops::Loops;
use super::goal::InductionCase;
use crate::builtins::LIBRARY_PACKAGE;
use crate::conjecture::Checkpoint;
use crate::kernel::{Induction, LOCAL_PACKAGE, Rational, Step};
use crate::rewrite::{
    Class, Effect, Environment, Origin, Relief, Rule, Rune, is_arithmetic, is_interpreted, local_rune, polynomial_of,
};
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// One recursive call of a scheme.
#[derive(Clone, PartialEq)]
struct Case {
    /// Its position among the function's recursive calls.
    position: usize,
    tests: Vec<Term>,
    /// What it does to the goal's variables.
    changes: Substitution,
    /// Its variables that stand for the elements of a loop.
    elements: Vec<Symbol>,
}

/// A way to induct.
#[derive(Clone)]
pub struct Scheme {
    /// The rule that suggested it.
    pub rune: Rune,
    pub call: Term,
    /// The variables that the measure depends on.
    measured: Vec<Symbol>,
    cases: Vec<Case>,
    /// The goal's calls, as triggers for the hypothesis at other values.
    triggers: Rc<[Term]>,
    votes: usize,
    /// Whether the hypothesis is for every instance that makes the first argument of `call` smaller.
    complete: bool,
}

/// A term is unfolded no further once it is this large.
const LARGEST_UNFOLDING: usize = 2000;

/// A term with the calls of enabled functions that do not recur opened.
pub fn unfolded(env: &Environment, loops: &Loops, term: Term) -> Term {
    opened(env, loops, term, true, 0)
}

/// The same, but the built-in functions stay as they are.
pub fn unfolded_as_written(env: &Environment, loops: &Loops, term: Term) -> Term {
    opened(env, loops, term, false, 0)
}

fn opened(env: &Environment, loops: &Loops, term: Term, built_ins: bool, depth: usize) -> Term {
    term.rebuild(|term| match term.kind() {
        Kind::App(sym::DO, _) => loops.as_call(term).unwrap_or(term),
        Kind::App(function, args) if depth < 12 && term.size() < LARGEST_UNFOLDING && !is_interpreted(function) => {
            let opens = env.world.recursion(function).is_none() && env.rules.enables(Class::Definition, function);
            let formals = env
                .world
                .definitions()
                .get(function)
                .filter(|known| built_ins || !known.builtin)
                .map(|known| &known.formals);
            match env.world.definition(function).zip(formals).filter(|_| opens && function != sym::HIDE) {
                Some((body, formals)) => {
                    opened(env, loops, body.logical(), built_ins, depth + 1).instantiate(formals, args)
                }
                None => term,
            }
        }
        _ => term,
    })
}

/// The variable to change, and its new value, so that `actual` becomes `smaller`.
fn solve(actual: Term, smaller: Term, taken: &[Term]) -> Option<(Symbol, Term)> {
    if let Some(name) = actual.as_var() {
        return Some((name, smaller));
    }
    let sum = polynomial_of(actual).filter(|_| is_arithmetic(actual))?;
    let step = polynomial_of(smaller)?.minus(&sum).as_constant()?;
    sum.terms().iter().find_map(|(atoms, factor)| {
        let variable =
            *atoms.first().filter(|atom| atoms.len() == 1 && !taken.iter().any(|term| term.contains(**atom)))?;
        let step = Term::quote(Some(&step * &factor.reciprocal()).filter(Rational::is_integer)?);
        Some((variable.as_var()?, Term::app(sym::PLUS, &[step, variable])))
    })
}

impl Scheme {
    /// The induction that a call suggests, if its measured arguments can be made to change as it recurs.
    fn of(env: &Environment, call: Term, rune: Rune) -> Option<Scheme> {
        let (function, actuals) = (call.head()?, call.args());
        let (recursion, formals) = (env.world.recursion(function)?, &env.world.definitions().get(function)?.formals);
        let is_measured = |at: usize| recursion.measure.contains(Term::var(formals[at]));
        let (measured, others): (Vec<usize>, Vec<usize>) = (0..formals.len()).partition(|&at| is_measured(at));
        let fixed: Vec<Symbol> = measured.iter().flat_map(|&at| actuals[at].variables()).collect();
        let mut cases = Vec::new();
        for (position, descent) in recursion.calls.iter().enumerate().filter(|entry| entry.1.function == function) {
            let mut elements = Term::list(&[&descent.tests[..], &descent.args].concat()).variables();
            elements.retain(|name| !formals.contains(name));
            let renamed = elements.iter().map(|&name| (name, Term::var(local(name))));
            let bound: Substitution = formals.iter().copied().zip(actuals.iter().copied()).chain(renamed).collect();
            let smaller = |at: usize| descent.args[at].substitute(&bound);
            let mut changes = Substitution::new();
            for &at in measured.iter().filter(|&&at| smaller(at) != actuals[at]) {
                let rest: Vec<Term> =
                    measured.iter().filter(|&&other| other != at).map(|&other| actuals[other]).collect();
                let change = solve(actuals[at], smaller(at), &rest)?;
                let clashes = |&other: &usize| {
                    other != at
                        && smaller(other) != actuals[other].substitute(&[change])
                        && actuals[other].contains(Term::var(change.0))
                };
                if measured.iter().any(clashes) {
                    return None;
                }
                changes.push(change);
            }
            for &at in others.iter().filter(|&&at| smaller(at) != actuals[at]) {
                let change = solve(actuals[at], smaller(at), &[]).filter(|change| !fixed.contains(&change.0));
                let fresh = change.filter(|change| changes.iter().all(|entry| entry.0 != change.0));
                changes.extend(fresh);
            }
            let tests = descent.tests.iter().map(|test| test.substitute(&bound)).collect();
            cases.push(Case { position, tests, changes, elements });
        }
        let steps = cases.iter().any(|case| !case.changes.is_empty());
        steps.then(|| Scheme { rune, call, measured: fixed, cases, triggers: Rc::new([]), votes: 1, complete: false })
    }

    /// Complete induction on the measure of a call whose recursion no fixed set of cases follows:
    /// one that recurs in a loop, or through other functions.
    fn complete(env: &Environment, call: Term) -> Option<Scheme> {
        let (function, descend) = (call.head()?, Symbol::intern(LIBRARY_PACKAGE, "DESCEND"));
        let (recursion, formals) = (env.world.recursion(function)?, &env.world.definitions().get(function)?.formals);
        let direct = Scheme::of(env, call, Rune { class: Class::Induction, name: function });
        let loops = direct.iter().flat_map(|scheme| &scheme.cases).any(|case| !case.elements.is_empty());
        let measure = recursion.measure.instantiate(formals, call.args());
        let &[name] = &measure.variables()[..] else { return None };
        if !loops && recursion.clique.len() == 1 || env.world.recursion(descend).is_none() {
            return None;
        }
        let variable = Term::var(name);
        let part = |accessor: Symbol| Case {
            position: 0,
            tests: vec![Term::app(sym::CONSP, &[variable])],
            changes: vec![(name, Term::app(accessor, &[variable]))],
            elements: Vec::new(),
        };
        let mut cases = vec![part(sym::CAR), part(sym::CDR)];
        let plain = direct.into_iter().flat_map(|scheme| scheme.cases).filter(|case| case.elements.is_empty());
        cases.extend(plain.map(|case| Case { position: 0, ..case }));
        // What comes back to the function through one other function of its clique.
        for out in recursion.calls.iter().filter(|out| out.function != function) {
            let (Some(other), Some(at)) =
                (env.world.recursion(out.function), call.args().iter().position(|&arg| arg == variable))
            else {
                continue;
            };
            let other_formals = &env.world.definitions().get(out.function)?.formals;
            for back in other.calls.iter().filter(|back| back.function == function) {
                let returned = |term: Term| term.instantiate(other_formals, &out.args);
                let tests = out.tests.iter().copied().chain(back.tests.iter().copied().map(returned));
                let tests = tests.map(|test| test.instantiate(formals, call.args())).collect();
                let smaller = returned(back.args[at]).instantiate(formals, call.args());
                cases.extend((is_arithmetic(smaller) && smaller.variables() == [name]).then(|| Case {
                    position: 0,
                    tests,
                    changes: vec![(name, smaller)],
                    elements: Vec::new(),
                }));
            }
        }
        let size =
            if measure.head() == Some(sym!("NFIX")) { measure } else { Term::app(sym!("ACL2-COUNT"), &[variable]) };
        let (rune, call) = (Rune { class: Class::Induction, name: function }, Term::app(descend, &[size, Term::nil()]));
        Some(Scheme { rune, call, measured: vec![name], cases, triggers: Rc::new([]), votes: 1, complete: true })
    }

    /// The values of the recursive call's own variables for an instance.
    fn own_variables(&self, env: &Environment, case: &Case, instance: &Substitution) -> Substitution {
        let formals = self.call.head().and_then(|function| env.world.definitions().get(function)).map(|f| &f.formals);
        match formals.filter(|_| self.complete) {
            Some(formals) => vec![(formals[1], self.call.args()[0].substitute(instance))],
            None => case.elements.iter().map(|&name| (name, Term::var(local(name)))).collect(),
        }
    }

    fn changes(&self, name: Symbol) -> bool {
        self.cases.iter().any(|case| case.changes.iter().any(|change| change.0 == name))
    }

    /// Takes in the changes of a scheme that advances in step with this one. With `unrelated`, the two
    /// need share no variable. Returns whether they go together.
    fn merge(&mut self, other: &Scheme, unrelated: bool) -> bool {
        let mut merged = self.cases.clone();
        let mut used = false;
        for case in &mut merged {
            let value = |name: Symbol| case.changes.iter().find(|change| change.0 == name).map(|change| change.1);
            let agrees = |theirs: &&Case| {
                let measured = theirs.changes.iter().filter(|change| other.measured.contains(&change.0));
                let fits = |change: &(Symbol, Term)| {
                    value(change.0).map_or(!self.measured.contains(&change.0), |own| own == change.1)
                };
                let shares = theirs.changes.iter().any(|change| value(change.0) == Some(change.1));
                theirs.elements.is_empty() && measured.clone().all(fits) && (shares || unrelated)
            };
            // Where the other has several ways on, one that is taken under the same tests is the one meant.
            let overlap = |theirs: &&Case| theirs.tests.iter().filter(|test| case.tests.contains(test)).count();
            if let Some(theirs) = other.cases.iter().rev().filter(agrees).max_by_key(overlap) {
                let new = theirs
                    .changes
                    .iter()
                    .filter(|change| value(change.0).is_none() && !self.measured.contains(&change.0));
                let new: Substitution = new.copied().collect();
                case.changes.extend(new);
                used = true;
            }
        }
        self.cases = merged;
        used
    }

    /// What tells this scheme from another: the sets of changes, whatever the tests.
    fn signature(&self) -> Vec<Vec<(u32, Term)>> {
        let mut all: Vec<Vec<(u32, Term)>> = self
            .cases
            .iter()
            .map(|case| case.changes.iter().map(|change| (change.0.index(), change.1)).collect())
            .collect();
        all.iter_mut().for_each(|changes| changes.sort());
        all.sort();
        all.dedup();
        all
    }

    /// The induction and its cases, for proving `formula`.
    pub fn cases(&self, env: &Environment, formula: Term) -> (Induction, Vec<InductionCase>) {
        let induction = Induction { formula, call: self.call };
        let cases = self.cases.iter().map(|case| {
            let is_element = |test: &&Term| case.elements.iter().any(|&name| test.contains(Term::var(local(name))));
            let tests = case.tests.iter().filter(|test| !is_element(test)).copied().collect();
            let own = self.own_variables(env, case, &case.changes);
            let assumed = induction
                .hypothesis(&env.world, case.position, &own, &case.changes)
                .filter(|_| case.elements.is_empty());
            let step =
                || env.push(Step::Hypothesis(induction, case.position as u32, own.clone(), case.changes.clone()));
            let instances = assumed.map(|hypothesis| (step(), hypothesis)).into_iter().collect();
            let mut fixed: Vec<Term> =
                formula.variables().into_iter().chain(self.call.variables()).map(Term::var).collect();
            fixed.extend(case.changes.iter().map(|change| change.1).filter(|_| case.elements.is_empty()));
            let triggers = self.triggers.iter().filter(|_| !self.complete || Some(case) == self.cases.first());
            let rules = triggers.filter_map(|&trigger| self.rule(env, induction, case, trigger)).collect();
            InductionCase { tests, instances, rules, fixed, call: Some(self.call) }
        });
        (induction, cases.collect())
    }

    /// The hypothesis of a case, at any values of the variables of `trigger` that the measure leaves free.
    fn rule(&self, env: &Environment, induction: Induction, case: &Case, trigger: Term) -> Option<Rc<Rule>> {
        let variables = trigger.variables();
        let steps = |name: &Symbol| self.measured.contains(name) && case.changes.iter().any(|change| change.0 == *name);
        let free = variables.iter().filter(|name| self.complete || !self.measured.contains(name));
        let mut instance: Substitution = free.map(|&name| (name, Term::var(local(name)))).collect();
        if !variables.iter().any(steps) || instance.is_empty() && case.elements.is_empty() {
            return None;
        }
        instance.extend(&case.changes);
        let own = self.own_variables(env, case, &instance);
        let (formula, conclusion) = (
            induction.hypothesis(&env.world, case.position, &own, &instance)?,
            induction.formula.substitute(&instance),
        );
        let tests = if formula == conclusion { Vec::new() } else { formula.args()[0].conjuncts() };
        let origin = Origin::Assumed(induction, case.position as u32, own, instance.clone());
        let rule =
            Rule::new(local_rune(Class::Rewrite), origin, conclusion, trigger.substitute(&instance), Effect::Assert);
        let hypotheses = tests.into_iter().map(|test| (test, Relief::Shown)).collect();
        Some(Rc::new(Rule { hypotheses, serial: 1 + case.position as u32, ..rule }))
    }
}

/// A variable that no formula of the user's has.
fn local(name: Symbol) -> Symbol {
    Symbol::intern(LOCAL_PACKAGE, name.name())
}

fn suggested_by(env: &Environment, call: Term, hinted: bool, found: &mut Vec<Scheme>) {
    let Some(function) = call.head().filter(|_| !call.is_ground()) else { return };
    for suggestion in env.rules.book().suggestions().iter().rev().filter(|each| each.pattern.head() == Some(function)) {
        let mut bound = Substitution::new();
        if env.rules.enables(Class::Induction, suggestion.rune.name) && suggestion.pattern.matches(call, &mut bound) {
            found.extend(Scheme::of(env, suggestion.scheme.substitute(&bound), suggestion.rune));
        }
    }
    // The evaluator's own recursion is on the text of a term, and says nothing about what a goal is about.
    let interprets = matches!(function, sym::APPLY | sym::DO) || function == sym!("TAMEP-FUNCTIONP");
    if hinted || env.rules.enables(Class::Induction, function) && !interprets {
        found.extend(Scheme::of(env, call, Rune { class: Class::Induction, name: function }));
    }
}

/// Each scheme with all that advance in step with it merged in, best first, and none twice.
fn ranked(candidates: &[Scheme]) -> Vec<Scheme> {
    let mut schemes: Vec<Scheme> = Vec::new();
    for candidate in candidates {
        let (mut scheme, mut rest): (Scheme, Vec<&Scheme>) = (candidate.clone(), candidates.iter().collect());
        while let Some(position) = rest.iter().position(|other| scheme.merge(other, false)) {
            rest.remove(position);
            scheme.votes += 2;
        }
        // A variable that another call needs to stay as it is, or carries along, spoils the hypothesis.
        let spoils = |other: &&&Scheme| {
            other.call.variables().iter().any(|&name| scheme.changes(name) && scheme.measured.contains(&name))
        };
        scheme.votes = (scheme.votes + 8).saturating_sub(3 * rest.iter().filter(spoils).count().min(2));
        let tests = |scheme: &Scheme| scheme.cases.iter().map(|case| case.tests.len()).sum::<usize>();
        match schemes.iter_mut().find(|known| known.signature() == scheme.signature()) {
            Some(known) if tests(&scheme) < tests(known) => {
                *known = Scheme { votes: known.votes.max(scheme.votes), ..scheme }
            }
            Some(_) => {}
            None => schemes.push(scheme),
        }
    }
    schemes.sort_by_key(|scheme| std::cmp::Reverse((scheme.votes, scheme.signature().len())));
    // Lists that nothing ties together may still have to advance together.
    if let Some(mut parallel) = schemes.first().cloned() {
        candidates.iter().for_each(|other| _ = parallel.merge(other, true));
        if schemes.iter().all(|known| known.signature() != parallel.signature()) {
            schemes.insert(schemes.len().min(2), parallel);
        }
    }
    schemes
}

/// The variables that are assumed to be whole numbers, and that a call is given, alone or in arithmetic.
fn counters(hypotheses: &[Term], calls: &[Term]) -> Vec<Symbol> {
    let whole = hypotheses.iter().filter(|each| matches!(each.head(), Some(sym::NATP | sym::POSP | sym::INTEGERP)));
    let is_computed_with = |variable: Term| {
        calls
            .iter()
            .flat_map(|call| call.args())
            .any(|&arg| arg == variable || is_arithmetic(arg) && arg.contains(variable))
    };
    whole.map(|each| each.args()[0]).filter(|&arg| is_computed_with(arg)).filter_map(Term::as_var).take(2).collect()
}

/// The most calls that are weighed as candidates.
const MOST_CANDIDATES: usize = 24;

/// The inductions worth trying on a formula, best first. `checkpoint` is where simplification got stuck.
pub fn schemes(
    env: &Environment,
    loops: &Loops,
    formula: Term,
    checkpoint: Option<&Checkpoint>,
    hint: Option<Term>,
) -> Vec<Scheme> {
    let (hypotheses, conclusion) = formula.as_implication();
    let mut terms = vec![unfolded(env, loops, Term::list(&[&[conclusion], &hypotheses[..]].concat()))];
    let own = terms[0].subterms();
    terms.extend(checkpoint.iter().flat_map(|checkpoint| &checkpoint.literals).map(|literal| literal.term));
    let variables = formula.variables();
    let mut calls = Term::list(&terms).subterms();
    calls.retain(|call| {
        call.head()
            .is_some_and(|function| !is_interpreted(function) && !matches!(function, sym::CAR | sym::CDR | sym::CONS))
    });
    let mut candidates = Vec::new();
    calls.iter().for_each(|&call| suggested_by(env, call, false, &mut candidates));
    candidates.retain(|scheme| variables.iter().any(|&name| scheme.changes(name)));
    candidates.truncate(MOST_CANDIDATES);
    let mut hinted = Vec::new();
    if let Some(hint) = hint {
        let calls = Term::list(&[hint, unfolded(env, loops, hint)]).subterms();
        calls.into_iter().rev().for_each(|call| suggested_by(env, call, true, &mut hinted));
    }
    let mut schemes = ranked(&hinted);
    let others: Vec<Scheme> = ranked(&candidates)
        .into_iter()
        .filter(|other| schemes.iter().all(|s| s.signature() != other.signature()))
        .collect();
    schemes.extend(others);
    // A number that no scheme steps through, as in `(f (* 2 n))`, can still count down by itself.
    for name in counters(&hypotheses, &calls)
        .into_iter()
        .filter(|&name| !schemes.iter().any(|s| s.measured.contains(&name) && s.changes(name)))
        .collect::<Vec<_>>()
    {
        let (counter, class) = (sym!("NTHCDR"), Class::Induction);
        schemes.extend(Scheme::of(
            env,
            Term::app(counter, &[Term::var(name), Term::nil()]),
            Rune { class, name: counter },
        ));
    }
    let is_users = |call: &&Term| {
        call.head().is_some_and(|f| env.rules.enables(Class::Induction, f) && !matches!(f, sym::APPLY | sym::EV))
    };
    if let Some(complete) = calls.iter().filter(is_users).find_map(|&call| Scheme::complete(env, call)) {
        schemes.insert(
            usize::from(!hinted.is_empty() || !own.iter().any(|call| call.head() == Some(complete.rune.name)))
                .min(schemes.len()),
            complete,
        );
    }
    let stuck = |call: &Term| {
        call.head().is_some_and(|f| {
            env.world.recursion(f).is_some()
                || env.world.definition(f).is_none()
                || !env.rules.enables(Class::Definition, f)
        })
    };
    let triggers: Rc<[Term]> =
        calls.into_iter().filter(|call| own.contains(call) && stuck(call) && call.size() < 40).take(12).collect();
    schemes.iter_mut().for_each(|scheme| scheme.triggers = triggers.clone());
    schemes
}
