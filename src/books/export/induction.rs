//! The kernel's inductions. The checker's is on the ordinals, so each hypothesis needs the proof that its measure falls.

use super::derivation::Derivation;
use super::script::{Line, Script};
use super::support::Method;
use crate::kernel::{Induction, Order, Premise, Source, World};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

/// That a function's measure is in the domain of its order, if that has one, and that it falls at each call of itself.
fn conditions_by_call(world: &World, function: Symbol) -> (Option<Term>, Vec<Option<Term>>) {
    let Some((definition, recursion)) = world.defined(function).zip(world.recursion(function)) else {
        return (None, Vec::new());
    };
    let ((domain, relation), measure) = (definition.order.functions(), recursion.measure);
    let falls = recursion.calls.iter().map(|call| {
        let smaller = || measure.instantiate(&definition.formals, &call.args);
        (call.function == function).then(|| Term::implies(&call.tests, Term::app(relation, &[smaller(), measure])))
    });
    (domain.map(|domain| Term::app(domain, &[measure])), falls.collect())
}

/// What shows that a function terminates, if it calls no other of a clique.
pub fn conditions(world: &World, function: Symbol) -> Vec<Term> {
    let (within, falls) = conditions_by_call(world, function);
    within.into_iter().chain(falls.into_iter().flatten()).collect()
}

/// Whether ACL2 knows a termination condition by its shape, in any theory: a step down a list, or down to zero.
pub fn is_built_in(condition: Term) -> bool {
    let (tests, conclusion) = condition.as_implication();
    let counted = Vec::from_iter(
        conclusion.args().iter().filter(|arg| arg.head() == Some(sym!("ACL2-COUNT"))).map(|arg| arg.args()[0]),
    );
    let is = |test: Symbol, variable: Term| Term::app(test, &[variable]);
    match (conclusion.head(), &counted[..]) {
        (Some(sym::O_P), [_]) => true,
        (Some(sym::O_LESS), &[part, whole]) if whole.as_var().is_some() => {
            [is(sym::CAR, whole), is(sym::CDR, whole)].contains(&part) && tests.contains(&is(sym::CONSP, whole))
                || part == Term::quote(-1).plus(whole) && tests.contains(&is(sym::ZP, whole).negate())
        }
        _ => false,
    }
}

/// An induction as the checker needs it.
struct Scheme {
    function: Symbol,
    formals: Vec<Symbol>,
    order: Order,
    /// The measure of the call.
    measure: Term,
    /// The theorem that embeds the order in the ordinals, unless it is theirs.
    embedding: Option<Embedding>,
}

/// A theorem in the shape of a `:well-founded-relation` rule.
struct Embedding {
    line: Line,
    function: Symbol,
    /// The variable of its first conjunct, and the two of its second.
    variables: [Symbol; 3],
}

impl Embedding {
    fn of(script: &mut Script, order: Order) -> Option<Embedding> {
        let Order::Embedded { theorem, .. } = order else {
            let (names, variables) = (script.support.names, [sym!("X"), sym!("X"), sym!("Y")]);
            let embedding = || Embedding {
                line: script.known(names.symbol("LEXICOGRAPHIC")),
                function: names.symbol("ORDINAL"),
                variables,
            };
            return (order == Order::Lexicographic).then(embedding);
        };
        let parts = Source::Theorem(theorem).formula(&script.world)?.conjuncts();
        let (image, related) = (parts[0].as_implication().1.args()[0], *parts[1].as_implication().0.last()?);
        let variables = [image.args()[0].as_var()?, related.args()[0].as_var()?, related.args()[1].as_var()?];
        let name = script.support.known(&script.world, Source::Theorem(theorem));
        Some(Embedding { line: script.known(name), function: image.head()?, variables })
    }
}

impl Scheme {
    fn of(script: &mut Script, induction: Induction) -> Scheme {
        let (world, function) = (script.world.clone(), induction.call.head().unwrap_or(sym::NIL));
        let (definition, recursion) =
            world.defined(function).zip(world.recursion(function)).expect("the kernel has checked it");
        let (formals, order) = (definition.formals.clone(), definition.order);
        let measure = recursion.measure.instantiate(&formals, induction.call.args());
        Scheme { function, formals, order, measure, embedding: Embedding::of(script, order) }
    }

    fn ordinal(&self, measure: Term) -> Term {
        self.embedding.as_ref().map_or(measure, |embedding| Term::app(embedding.function, &[measure]))
    }

    fn condition(&self, script: &mut Script, condition: Term, bindings: &[(Symbol, Term)]) -> Line {
        let name = match is_built_in(condition) {
            true => script.support.by_acl2(&script.world, condition, Method::Plain),
            false => script.support.proved(&script.world, condition, "MEASURE", Method::Termination(self.function)),
        };
        let fact = script.known(name);
        script.instance(fact, bindings, &[])
    }

    /// That the measure of these arguments is in the domain, if there is one.
    fn within(&self, script: &mut Script, actuals: impl Iterator<Item = Term>) -> Option<Line> {
        let bindings: Substitution = self.formals.iter().copied().zip(actuals).collect();
        conditions_by_call(&script.world, self.function).0.map(|condition| self.condition(script, condition, &bindings))
    }
}

/// The step `Hypothesis`, which shows `goal`.
pub fn hypothesis(
    writer: &mut Derivation,
    induction: Induction,
    call: usize,
    (extra, instance): (&Substitution, &Substitution),
    goal: Term,
) -> Line {
    writer.instances.entry(induction).or_default().push(instance.clone());
    let (script, actuals) = (&mut *writer.script, induction.call.args());
    let (scheme, world) = (Scheme::of(script, induction), script.world.clone());
    let recursion = world.recursion(scheme.function).expect("the kernel has checked it");
    let free = extra.iter().filter(|entry| !recursion.measure.contains(Term::var(entry.0))).copied();
    let bound: Substitution = free.chain(scheme.formals.iter().copied().zip(actuals.iter().copied())).collect();
    let (conclusion, smaller) = (induction.formula.substitute(instance), scheme.measure.substitute(instance));
    let tests = if goal == conclusion { Term::t() } else { goal.args()[0] };
    let assumed = if goal == conclusion { script.run(tests) } else { script.assume(tests) };

    // The tests end in the equations that tie the instance's arguments to the call's.
    let (relation, args) = (scheme.order.functions().1, &recursion.calls[call].args);
    let condition = conditions_by_call(&world, scheme.function).1[call].unwrap_or(tests);
    let falls = scheme.condition(script, condition, &bound);
    let of_call = recursion.measure.instantiate(&scheme.formals, args).substitute(&bound);
    let falls = script.cases(Term::app(relation, &[of_call, scheme.measure]), &[falls, assumed]);
    let measured = (0..args.len()).filter(|&at| recursion.measure.contains(Term::var(scheme.formals[at])));
    let ties = measured
        .map(|at| (actuals[at].substitute(instance), args[at].substitute(&bound)))
        .filter(|pair| pair.0 != pair.1);
    let ties: Vec<Line> = ties.map(|(given, wanted)| script.cases(Term::equal(given, wanted), &[assumed])).collect();
    let mut falls = script.moved(Term::app(relation, &[smaller, scheme.measure]), falls, &ties);

    let is_smaller = Term::app(sym::O_LESS, &[scheme.ordinal(smaller), scheme.ordinal(scheme.measure)]);
    if let Some(Embedding { line, variables: [_, x, y], .. }) = scheme.embedding {
        let mut premises = vec![script.instance(line, &[(x, smaller), (y, scheme.measure)], &[]), falls];
        premises.extend(scheme.within(script, actuals.iter().copied()));
        premises.extend(scheme.within(script, actuals.iter().map(|actual| actual.substitute(instance))));
        falls = script.cases(is_smaller, &premises);
    }
    let holds_below = script.assume(Term::implies(&[is_smaller], conclusion));
    let holds = script.instance(holds_below, &[], &[falls]);
    if goal == conclusion { holds } else { script.discharge(tests, holds) }
}

/// The step `Induct`.
pub fn induct(writer: &mut Derivation, induction: Induction, premise: Premise) -> Line {
    let fact = writer.truth(premise);
    let (script, mut instances) = (&mut *writer.script, writer.instances.get(&induction).cloned().unwrap_or_default());
    instances.sort_unstable();
    instances.dedup();
    if instances.is_empty() {
        return fact;
    }
    let scheme = Scheme::of(script, induction);
    let mut premises = Vec::from_iter(scheme.within(script, induction.call.args().iter().copied()));
    if let Some(Embedding { line, variables: [element, ..], .. }) = scheme.embedding {
        premises.push(script.instance(line, &[(element, scheme.measure)], &[]));
    }
    let ordinal = script.cases(Term::app(sym::O_P, &[scheme.ordinal(scheme.measure)]), &premises);
    script.induct(fact, ordinal, &instances)
}
