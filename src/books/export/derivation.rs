//! From the steps of the kernel to those of the checker. A step is written when another needs it, and no more
//! strongly than that needs it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::script::{Line, Script};
use super::support::{Method, Support};
use super::types::{not, typing};
use super::{arithmetic, induction, rewriting};
use crate::eval::tame_function;
use crate::events::findings::Proved;
use crate::events::forms::list_of;
use crate::kernel::types::{Type, of_argument};
use crate::kernel::{Evidence, Fact, Induction, Premise, Step, World, applied, check, summary};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

/// A variable of a small lemma.
pub fn variable(at: usize) -> Symbol {
    Symbol::acl2(&["X", "Y", "Z"].get(at).map_or_else(|| format!("X{at}"), |&name| name.into()))
}

/// The call on variables, and the bindings that give it back.
fn generalized(call: Term) -> (Term, Substitution) {
    let bindings: Substitution = call.args().iter().enumerate().map(|(at, &arg)| (variable(at), arg)).collect();
    let variables: Vec<Term> = bindings.iter().map(|binding| Term::var(binding.0)).collect();
    (call.head().map_or(call, |function| Term::app(function, &variables)), bindings)
}

/// The hint that proves whatever follows by the connectives from the formulas of these proofs.
pub fn hint_for(support: &mut Support, proofs: &[Rc<Proved>]) -> String {
    let (mut script, mut facts, mut formulas) = (Script::new(support), Vec::new(), Vec::new());
    for proved in proofs {
        script.enter(with_definitions(script.support, proved));
        let Ok(checked) = check(&proved.world, proved.formula, &proved.proof) else {
            script.support.refuse("the kernel refuses the proof of", proved.formula);
            continue;
        };
        let known = Known { steps: &proved.proof.steps, assumptions: checked.assumptions(), facts: checked.facts };
        facts.push(Derivation::new(&mut script, &known).truth(known.steps.len() as Premise - 1));
        formulas.push(script.renamed(proved.formula.logical()));
    }
    let last = if let [only] = facts[..] { only } else { script.cases(Term::and(&formulas), &facts) };
    script.hint(last)
}

/// The world within a proof. The proofs that its own functions terminate go to the archive.
fn with_definitions(support: &Support, proved: &Proved) -> World {
    proved.proof.definitions.iter().fold(proved.world.clone(), |world, (definition, proofs)| {
        let (world, clique) = (world.within_proof(), std::slice::from_ref(definition));
        let stubs = world.with_stubs(clique).unwrap_or_default();
        for (formula, proof) in world.termination_conditions(clique).unwrap_or_default().into_iter().zip(proofs) {
            support.archive.record(Rc::new(Proved {
                world: stubs.clone(),
                formula,
                proof: proof.clone(),
                discovered: Vec::new(),
            }));
        }
        world.define(clique, &Vec::from_iter(proofs.iter().cloned().map(Evidence::Proof))).unwrap_or(world)
    })
}

/// A proof, with what the kernel found of each step.
pub struct Known<'p> {
    pub steps: &'p [Step],
    pub facts: Vec<Fact>,
    pub assumptions: Vec<Vec<(Term, bool)>>,
}

impl Known<'_> {
    /// What a step shows that is a typing.
    pub fn typing(&self, at: Premise) -> (Term, Type) {
        if let Fact::Has(term, set) = self.facts[at as usize] { (term, set) } else { (Term::t(), Type::ANY) }
    }

    /// The typing of a term from which an equation about it starts, if the type has just one value.
    fn valued(&self, equation: Premise, term: Term) -> Option<Premise> {
        match self.steps[equation as usize] {
            Step::Singleton(typing) => Some(typing).filter(|&typing| self.typing(typing).0 == term),
            Step::Chain(start, ref links) => {
                self.valued(*if start == term { links.first() } else { links.last() }?, term)
            }
            _ => None,
        }
    }

    /// What a step shows that is an equation.
    pub fn sides(&self, at: Premise) -> (Term, Term) {
        if let Fact::Equal(left, right) = self.facts[at as usize] { (left, right) } else { (Term::t(), Term::t()) }
    }
}

/// The writer of one proof.
pub struct Derivation<'d, 'a, 's> {
    pub script: &'d mut Script<'a, 's>,
    pub known: &'d Known<'d>,
    /// The line of each step that has been written, for a typing with the type that was wanted.
    pub written: FxHashMap<(Premise, Type), Line>,
    /// The instances that each induction has assumed so far.
    pub instances: FxHashMap<Induction, Vec<Substitution>>,
}

impl<'d, 'a, 's> Derivation<'d, 'a, 's> {
    fn new(script: &'d mut Script<'a, 's>, known: &'d Known<'d>) -> Self {
        Derivation { script, known, written: FxHashMap::default(), instances: FxHashMap::default() }
    }

    /// That a step's term is true, or that it is `nil`, as its type says.
    pub fn truth(&mut self, at: Premise) -> Line {
        self.typed(at, Type::of_truth(self.known.typing(at).1.truth() != Some(false)))
    }

    fn truths(&mut self, premises: &[Premise]) -> Vec<Line> {
        premises.iter().map(|&premise| self.truth(premise)).collect()
    }

    /// That a step's term has a type that holds the one which the step shows.
    pub fn typed(&mut self, at: Premise, wanted: Type) -> Line {
        if let Some(&line) = self.written.get(&(at, wanted)) {
            return line;
        }
        let (known, (term, shown)) = (self.known, self.known.typing(at));
        let line = match known.steps[at as usize] {
            _ if wanted == Type::ANY => self.script.run(Term::t()),
            // An e-graph says that a term is true by way of its equality with `t`.
            Step::Transport(_, equation)
                if let Some(own) = known.valued(equation, term).filter(|&own| known.typing(own).1.within(wanted)) =>
            {
                self.typed(own, wanted)
            }
            Step::Transport(from, equation) => {
                let (fact, equation) = (self.typed(from, wanted), self.equation(equation));
                self.script.moved(typing(wanted, term), fact, &[equation])
            }
            Step::Instance(general, ref substitution) => {
                let fact = self.typed(general, wanted);
                self.script.instance(fact, substitution, &[])
            }
            Step::Meet(first, second) => self.among(term, &[first, second], wanted),
            Step::Forward(_, ref typings) => self.forward(term, typings, wanted),
            Step::Backward(call, position, ref typings) => self.backward(call, position as usize, typings, wanted),
            Step::Closure(_, equation, ref typings) => arithmetic::closure(self, term, equation, typings, wanted),
            Step::EqualIntro(_, equation) => {
                let equation = self.equation(equation);
                let fact = self.script.equal(term.args()[0], term.args()[1], &[equation]);
                let (call, bindings) = generalized(term);
                match wanted {
                    Type::TRUE => fact,
                    _ => self.script.lemma(&[(call, fact)], typing(wanted, call), &bindings, Method::Plain),
                }
            }
            _ if wanted != shown => {
                let fact = self.typed(at, shown);
                self.widened(term, &[(shown, fact)], wanted)
            }
            ref step => self.logical(at, step, typing(shown, term)),
        };
        self.written.insert((at, wanted), line);
        line
    }

    /// A step that shows a truth value or a contradiction, which is `goal`.
    fn logical(&mut self, at: Premise, step: &Step, goal: Term) -> Line {
        match *step {
            Step::Assume(..) => self.script.assume(goal),
            Step::Refute(term, truth, premise) => {
                let absurd = self.typed(premise, Type::EMPTY);
                let denial = self.script.discharge(typing(Type::of_truth(!truth), term), absurd);
                self.script.rule(if truth { "AFFIRM" } else { "DENY" }, &[], &[denial])
            }
            Step::Known(source) => {
                let name = self.script.support.known(&self.script.world, source);
                self.script.known(name)
            }
            Step::Tautology(_, _, ref premises) => {
                let premises = self.truths(premises);
                self.script.cases(goal, &premises)
            }
            Step::Absurd(premise) => {
                let (formula, fact) = match self.known.facts[premise as usize] {
                    Fact::Equal(left, right) => (Term::equal(left, right), self.equation(premise)),
                    _ => arithmetic::stated(self, premise),
                };
                let denial = self.script.run(not(formula));
                self.script.cases(goal, &[fact, denial])
            }
            Step::Hypothesis(scheme, call, ref extra, ref instance) => {
                induction::hypothesis(self, scheme, call as usize, (extra, instance), goal)
            }
            Step::Induct(scheme, premise) => induction::induct(self, scheme, premise),
            Step::Resolve(ref premises) => self.resolve(premises),
            _ => self.functional_instance(at, goal),
        }
    }

    fn resolve(&mut self, premises: &[Premise]) -> Line {
        let assumptions = &self.known.assumptions;
        let (mut left, mut absurd) = (assumptions[premises[0] as usize].clone(), self.typed(premises[0], Type::EMPTY));
        for &other in &premises[1..] {
            let more = &assumptions[other as usize];
            let Some(&(pivot, truth)) = more.iter().find(|each| left.contains(&(each.0, !each.1))) else { continue };
            left.retain(|&each| each != (pivot, !truth));
            left.extend(
                more.iter().filter(|&&each| each != (pivot, truth) && !left.contains(&each)).collect::<Vec<_>>(),
            );
            let next = self.typed(other, Type::EMPTY);
            let (if_true, if_nil) = if truth { (next, absurd) } else { (absurd, next) };
            let both = [self.script.discharge(pivot, if_true), self.script.discharge(not(pivot), if_nil)];
            absurd = self.script.rule("RESOLVE", &[], &both);
        }
        absurd
    }

    /// The hint that shows the conjunction of some steps, in a script of its own.
    fn apart(&mut self, premises: &[Premise]) -> String {
        let mut script = Script::new(self.script.support);
        script.enter(self.script.world.clone());
        let facts = Derivation::new(&mut script, self.known).truths(premises);
        let last = script.cases(Term::and(&Vec::from_iter(premises.iter().map(|&at| self.known.typing(at).0))), &facts);
        script.hint(last)
    }

    /// ACL2 takes a functional instance itself, and asks for the constraints.
    fn functional_instance(&mut self, at: Premise, goal: Term) -> Line {
        let Step::FunctionalInstance(theorem, map, constraints) = &self.known.steps[at as usize] else {
            unreachable!()
        };
        if !self.known.assumptions[at as usize].is_empty() {
            self.script.support.refuse("it assumes something to take the functional instance", goal);
        }
        let (proof, world, names) = (self.apart(&[*theorem]), self.script.world.clone(), self.script.support.names);
        let general = self.script.support.by_acl2(&world, self.known.typing(*theorem).0, Method::Hints(proof));
        let mut hints = format!("(\"Goal\" :by (:functional-instance {}", names.flat(general));
        for (function, formals, body) in map {
            let (function, body) =
                (self.script.support.function(&world, *function), self.script.renamed(body.logical()));
            let (formals, body) = (list_of(formals), self.script.support.statement(&world, body, false));
            hints += &format!(" ({} (lambda {} {body}))", names.flat(function), names.flat(formals));
        }
        hints += &format!("))\n  {}", self.apart(constraints));
        let name = self.script.support.by_acl2(&world, goal, Method::Hints(hints));
        self.script.known(name)
    }

    /// That a term has a type, from facts that give it narrower ones.
    fn widened(&mut self, term: Term, facts: &[(Type, Line)], wanted: Type) -> Line {
        let x = Term::var(variable(0));
        let given: Vec<(Term, Line)> = facts.iter().map(|&(set, fact)| (typing(set, x), fact)).collect();
        self.script.lemma(&given, typing(wanted, x), &[(variable(0), term)], Method::Plain)
    }

    /// The same, from those of the steps that are about the term.
    pub fn among(&mut self, term: Term, typings: &[Premise], wanted: Type) -> Line {
        let known = self.known;
        let mut about: Vec<Premise> = typings.iter().copied().filter(|&at| known.typing(at).0 == term).collect();
        if let Some(&enough) = about.iter().find(|&&at| known.typing(at).1.within(wanted)) {
            return self.typed(enough, wanted);
        }
        about.dedup();
        let mut facts =
            Vec::from_iter(about.into_iter().map(|at| (known.typing(at).1, self.typed(at, known.typing(at).1))));
        if let Some(own) = term.as_const().map(Type::of) {
            if own.within(wanted) {
                return self.script.run(typing(wanted, term));
            }
            facts.push((own, self.script.run(typing(own, term))));
        }
        self.widened(term, &facts, wanted)
    }

    /// The typings of those arguments of a call without which the types are not `enough`, as hypotheses.
    fn arguments(
        &mut self,
        call: Term,
        typings: &[Option<Premise>],
        enough: impl Fn(&[Type]) -> bool,
    ) -> Vec<(Term, Line)> {
        let type_of = |(arg, typing): (&Term, &Option<Premise>)| match *typing {
            Some(at) => self.known.typing(at).1,
            None => arg.as_const().map_or(Type::ANY, Type::of),
        };
        let mut types: Vec<Type> = call.args().iter().zip(typings).map(type_of).collect();
        for at in 0..types.len() {
            let own = types[at];
            // The widest type that will do makes for the fewest lemmas.
            for wider in [Type::ANY, Type::TRUE, Type::NUMBER, Type::RATIONAL, Type::INTEGER, Type::NATURAL, own] {
                types[at] = wider | own;
                if own.within(wider) && enough(&types) {
                    break;
                }
            }
        }
        let needed = types.into_iter().enumerate().filter(|entry| entry.1 != Type::ANY);
        let shown = needed.map(|(at, set)| {
            (typing(set, Term::var(variable(at))), self.among(call.args()[at], typings[at].as_slice(), set))
        });
        shown.collect()
    }

    fn forward(&mut self, term: Term, typings: &[Option<Premise>], wanted: Type) -> Line {
        let Some(function) = term.head() else { return self.script.run(typing(wanted, term)) };
        let (world, (call, bindings)) = (self.script.world.clone(), generalized(term));
        let given = self.arguments(term, typings, |types| summary::of_call(&world, function, types).within(wanted));
        self.script.lemma(&given, typing(wanted, call), &bindings, Method::Type(function))
    }

    fn backward(&mut self, premise: Premise, position: usize, typings: &[Option<Premise>], wanted: Type) -> Line {
        let (term, result) = self.known.typing(premise);
        let (function, (call, bindings)) = (term.head().unwrap_or(sym::NIL), generalized(term));
        let mut given =
            self.arguments(term, typings, |types| of_argument(function, result, position, types).within(wanted));
        given.push((typing(result, call), self.typed(premise, result)));
        self.script.lemma(&given, typing(wanted, call.args()[position]), &bindings, Method::Plain)
    }

    /// The equation of a step, with its sides as the kernel has them.
    pub fn equation(&mut self, at: Premise) -> Line {
        if let Some(&line) = self.written.get(&(at, Type::ANY)) {
            return line;
        }
        let (known, (left, right)) = (self.known, self.known.sides(at));
        let line = match known.steps[at as usize] {
            Step::Chain(..) | Step::Congruence(..) => {
                let equations =
                    Vec::from_iter(known.steps[at as usize].premises().into_iter().map(|each| self.equation(each)));
                self.script.equal(left, right, &equations)
            }
            Step::Commute(_) => {
                let (call, bindings) = generalized(left);
                let exchanged = Term::app(left.head().unwrap_or(sym::NIL), &[call.args()[1], call.args()[0]]);
                self.script.lemma(&[], Term::equal(call, exchanged), &bindings, Method::Plain)
            }
            Step::EqualElim(premise) => self.truth(premise),
            Step::Branch(_, test) => {
                let fact = self.truth(test);
                self.branch(left, known.typing(test).1.truth() != Some(false), fact)
            }
            Step::Singleton(premise) if right.is_nil() => {
                let (x, fact) = (Term::var(variable(0)), self.truth(premise));
                self.script.lemma(&[(not(x), fact)], Term::equal(x, right), &[], Method::Plain)
            }
            Step::Singleton(premise) => self.typed(premise, known.typing(premise).1),
            Step::Evaluate(_, ref warrants) => self.evaluate(left, right, warrants),
            Step::Apply(_, ref warrants) => self.apply(left, warrants),
            Step::SameFunction(_, position, _, ref warrants) => {
                self.same_function(left, right, position as usize, warrants)
            }
            Step::SameNumber(_, _, equation, ref typings) => {
                arithmetic::same_number(self, left, right, equation, typings)
            }
            Step::Rewrite(_, ref moves) => rewriting::rewrite(self, left, moves),
            _ => unreachable!("no other step shows an equation"),
        };
        self.written.insert((at, Type::ANY), line);
        line
    }

    /// That an `if` equals a branch, by the fact that gives its test this truth value.
    pub fn branch(&mut self, call: Term, truth: bool, test: Line) -> Line {
        let branches = [(variable(0), call.args()[1]), (variable(1), call.args()[2])];
        self.script.rule(if truth { "THEN" } else { "ELSE" }, &branches, &[test])
    }

    /// The warrants that some steps show, as hypotheses, and the rules for `apply$` that come with them.
    fn warrants(&mut self, premises: &[Premise]) -> (Vec<(Term, Line)>, Vec<Symbol>) {
        let mut given = Vec::from_iter(premises.iter().map(|&at| (self.known.typing(at).0, self.truth(at))));
        given.sort_unstable();
        given.dedup_by_key(|entry| entry.0);
        let packages = self.script.world.definitions().packages();
        let rule = |warrant: Symbol| packages.beside(warrant, &warrant.name().replacen("-WARRANT", "", 1));
        let rules = given.iter().filter_map(|entry| entry.0.head()).map(rule).collect();
        (given, rules)
    }

    /// The checker evaluates, unless that takes a warrant or a function that never runs. ACL2's rewriter does then.
    fn evaluate(&mut self, call: Term, value: Term, warrants: &[Premise]) -> Line {
        let (world, mut called, mut at) = (self.script.world.clone(), call.functions(), 0);
        let own = |function: Symbol| world.definitions().get(function).filter(|function| !function.builtin);
        while let Some(&next) = called.get(at) {
            let callees = own(next).and(world.definition(next)).map_or(Vec::new(), Term::functions);
            called.extend(Vec::from_iter(callees.into_iter().filter(|callee| !called.contains(callee))));
            at += 1;
        }
        let runs = called.iter().all(|&function| own(function).is_none_or(|function| function.executable));
        if runs && warrants.is_empty() {
            return self.script.run(Term::equal(call, value));
        }
        let (given, mut rules) = self.warrants(warrants);
        let functions = if runs { call.functions() } else { called };
        rules.extend(functions.into_iter().map(|function| self.script.support.function(&world, function)));
        self.script.lemma(&given, Term::equal(call, value), &[], Method::With(rules))
    }

    fn apply(&mut self, call: Term, warrants: &[Premise]) -> Line {
        let (object, args, (given, rules)) = (call.args()[0], Term::var(sym!("ARGS")), self.warrants(warrants));
        let tame = object.as_const().and_then(|object| tame_function(self.script.world.definitions(), object));
        let body = tame.map_or(args, |tame| applied(&tame, args));
        let equation = Term::equal(Term::app(sym::APPLY, &[object, args]), body);
        self.script.lemma(&given, equation, &[(sym!("ARGS"), call.args()[1])], Method::Applying(rules))
    }

    /// ACL2 knows that a scion respects `fn-equal`.
    fn same_function(&mut self, left: Term, right: Term, position: usize, warrants: &[Premise]) -> Line {
        let (given, mut rules) = self.warrants(warrants);
        let alike =
            |one: Term, other: Term| Term::app(sym!("FN-EQUAL"), &[one.args()[position], other.args()[position]]);
        rules.extend([sym!("FN-EQUAL"), sym!("APPLY$-EQUIVALENCE")]);
        let fact = self.script.lemma(&given, alike(left, right), &[], Method::Applying(rules));
        let (call, bindings) = generalized(left);
        let other = call.substitute(&[(variable(position), Term::var(sym!("FN")))]);
        self.script.lemma(&[(alike(call, other), fact)], Term::equal(call, other), &bindings, Method::Congruent)
    }
}
