//! The proof checker. Each kind of step has one function, named after it, that accepts the good case alone.

mod arithmetic;
mod equality;
mod logic;
mod rewriting;
#[cfg(test)]
mod tests;
mod typing;

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thiserror::Error;

use super::legal::Legality;
use super::types::Type;
use super::{Evidence, Fact, Induction, KernelError, Polynomial, Premise, Proof, Relation, Schema, Step, World};
use crate::term::Term;

pub use arithmetic::{number, polynomial};
pub use equality::{EVALUATION_STEPS, applied};
pub use rewriting::{PARTS_A_LEVEL, REWRITE_DEPTH};

/// Why the kernel refuses a proof.
#[derive(Debug, Error)]
pub enum ProofError {
    /// A step does not follow.
    #[error("step {position} does not follow: {reason}: {step}")]
    Step {
        /// Where it stands in the proof.
        position: usize,
        /// What is wrong with it.
        reason: &'static str,
        /// The step and its premises, printed.
        step: String,
    },
    /// The last step shows something else, or rests on an assumption.
    #[error("the proof does not end in {0} with no assumption left")]
    Conclusion(Term),
    /// The formula, or a function defined within the proof, is illegal.
    #[error("{0}")]
    Illegal(String),
}

/// A fact, or what is wrong with the step that claims it.
type Outcome<T = Fact> = Result<T, &'static str>;

fn require(condition: bool, otherwise: &'static str) -> Outcome<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Assumption {
    /// The term has a truth value.
    Truth(Term),
    /// The formula holds wherever the measure is smaller.
    Smaller(Induction),
}

/// The sorted numbers of some assumptions.
type Context = Rc<[u32]>;

/// The bit of an assumption's number that says that it speaks of variables, and the bit that its opposite lacks.
const VARIABLES: u32 = 1;
const TRUE: u32 = 2;

fn is_ground(context: &Context) -> bool {
    context.iter().all(|number| number & VARIABLES == 0)
}

struct Checker<'a> {
    world: &'a World,
    facts: Vec<Fact>,
    contexts: Vec<Context>,
    numbers: FxHashMap<Assumption, u32>,
    none: Context,
    /// The premises that have been used as rules.
    schemas: FxHashMap<Premise, Rc<Schema>>,
    legality: Legality<'a>,
    compiled: Vec<Term>,
}

/// What a proof that is accepted has shown.
#[derive(Debug)]
pub struct Checked {
    /// A fact for each step.
    pub facts: Vec<Fact>,
    /// The ground terms whose values were taken from the compiled evaluator.
    pub compiled: Vec<Term>,
    contexts: Vec<Context>,
    numbers: FxHashMap<Assumption, u32>,
}

impl Checked {
    /// For each step, the truth values that it assumes, in the order in which `Resolve` looks at them.
    pub fn assumptions(&self) -> Vec<Vec<(Term, bool)>> {
        let terms: FxHashMap<u32, Assumption> =
            self.numbers.iter().map(|(&assumed, &number)| (number, assumed)).collect();
        let truth = |number: &u32| match terms[&(number & !TRUE)] {
            Assumption::Truth(term) => Some((term, number & TRUE != 0)),
            Assumption::Smaller(_) => None,
        };
        self.contexts.iter().map(|context| context.iter().filter_map(truth).collect()).collect()
    }
}

/// Checks that `proof` proves `formula` in `world`.
pub fn check(world: &World, formula: Term, proof: &Proof) -> Result<Checked, ProofError> {
    check_legal(world, formula, world.legal_parts(formula).map_err(illegal)?, proof)
}

fn illegal(error: KernelError) -> ProofError {
    ProofError::Illegal(error.to_string())
}

/// The same for a formula that has been found legal, with these parts.
pub(super) fn check_legal(
    world: &World,
    formula: Term,
    legal: FxHashSet<Term>,
    proof: &Proof,
) -> Result<Checked, ProofError> {
    let mut extended = Cow::Borrowed(world);
    for (definition, proofs) in &proof.definitions {
        let evidence: Vec<Evidence> = proofs.iter().cloned().map(Evidence::Proof).collect();
        extended =
            Cow::Owned(extended.within_proof().define(std::slice::from_ref(definition), &evidence).map_err(illegal)?);
    }
    let checker = Checker::run(&extended, legal, &proof.steps)?;
    let last = proof.steps.len().saturating_sub(1) as Premise;
    if checker.truth(last) != Ok((formula.logical(), true)) || !checker.contexts[last as usize].is_empty() {
        return Err(ProofError::Conclusion(formula));
    }
    let compiled = [&extended.record.compiled[world.record.compiled.len()..], &checker.compiled].concat();
    Ok(Checked { facts: checker.facts, compiled, contexts: checker.contexts, numbers: checker.numbers })
}

impl<'a> Checker<'a> {
    fn run(world: &'a World, legal: FxHashSet<Term>, steps: &[Step]) -> Result<Checker<'a>, ProofError> {
        let (facts, contexts) = (Vec::with_capacity(steps.len()), Vec::with_capacity(steps.len()));
        let ((numbers, none, schemas, compiled), legality) = (Default::default(), world.legality(true));
        let mut checker = Checker { world, facts, contexts, numbers, none, schemas, legality, compiled };
        checker.legality.terms = legal;
        for (position, step) in steps.iter().enumerate() {
            step.try_terms(|term| checker.legality.term(term)).map_err(|error| ProofError::Step {
                position,
                reason: "a term is illegal",
                step: error.to_string(),
            })?;
            let (context, fact) = match checker.context(step).and_then(|context| Ok((context, checker.fact(step)?))) {
                Ok(both) => both,
                Err(reason) => return Err(ProofError::Step { position, reason, step: checker.describe(step) }),
            };
            checker.facts.push(fact);
            checker.contexts.push(context);
        }
        Ok(checker)
    }

    fn describe(&self, step: &Step) -> String {
        let premises: Vec<_> = step.premises().iter().take(50).filter_map(|&at| self.facts.get(at as usize)).collect();
        format!("{step:?} from {premises:?}").chars().take(2000).collect()
    }

    fn number(&mut self, assumption: Assumption, truth: bool) -> u32 {
        let ground = matches!(assumption, Assumption::Truth(term) if term.is_ground());
        let fresh = 4 * self.numbers.len() as u32 + if ground { 0 } else { VARIABLES };
        *self.numbers.entry(assumption).or_insert(fresh) | if truth { TRUE } else { 0 }
    }

    /// The assumptions that a step rests on.
    fn context(&mut self, step: &Step) -> Outcome<Context> {
        if let Step::Resolve(premises) = step {
            return self.resolve(premises);
        }
        let mut context = self.none.clone();
        for premise in step.premises() {
            let more = self.contexts.get(premise as usize).ok_or("a premise is not an earlier step")?;
            if context.is_empty() {
                context = more.clone();
            } else if !more.iter().all(|number| context.binary_search(number).is_ok()) {
                let mut both = [&context[..], more].concat();
                both.sort_unstable();
                both.dedup();
                context = both.into();
            }
        }
        let without = |number: u32| context.iter().copied().filter(|&each| each != number).collect::<Context>();
        let context = match *step {
            Step::Assume(term, truth) => Rc::new([self.number(Assumption::Truth(term), truth)]),
            Step::Hypothesis(induction, ..) => Rc::new([self.number(Assumption::Smaller(induction), true)]),
            Step::Refute(term, truth, _) => without(self.number(Assumption::Truth(term), !truth)),
            Step::Induct(induction, _) => without(self.number(Assumption::Smaller(induction), true)),
            _ => context,
        };
        if matches!(step, Step::Instance(..) | Step::Induct(..) | Step::FunctionalInstance(..)) {
            require(is_ground(&context), "an assumption speaks of variables")?;
        }
        Ok(context)
    }

    fn fact(&mut self, step: &Step) -> Outcome {
        match *step {
            Step::Assume(term, truth) => Ok(Fact::Has(term, Type::of_truth(truth))),
            Step::Refute(term, truth, premise) => self.refute(term, truth, premise),
            Step::Known(source) => self.known(source),
            Step::Instance(premise, ref substitution) => self.instance(premise, substitution),
            Step::Tautology(term, truth, ref premises) => self.tautology(term, truth, premises),
            Step::Chain(start, ref equations) => self.chain(start, equations),
            Step::Congruence(call, ref equations) => self.congruence(call, equations),
            Step::Commute(call) => equality::commute(call),
            Step::EqualElim(premise) => self.equal_elim(premise),
            Step::EqualIntro(call, equation) => self.equal_intro(call, equation),
            Step::Branch(call, test) => self.branch(call, test),
            Step::Evaluate(call, ref warrants) => self.evaluate(call, warrants),
            Step::Apply(call, ref warrants) => self.apply(call, warrants),
            Step::SameFunction(call, position, other, ref warrants) => {
                self.same_function(call, position as usize, other, warrants)
            }
            Step::Forward(term, ref typings) => self.forward(term, typings),
            Step::Backward(premise, position, ref typings) => self.backward(premise, position as usize, typings),
            Step::Meet(first, second) => self.meet(first, second),
            Step::Transport(typing, equation) => self.transport(typing, equation),
            Step::Singleton(typing) => self.singleton(typing),
            Step::Absurd(premise) => self.absurd(premise),
            Step::Unfold(term) => arithmetic::unfold(term),
            Step::Compare(premise) => self.compare(premise),
            Step::Bound(typing, lower) => self.bound(typing, lower),
            Step::Combine(ref parts) => self.combine(parts),
            Step::Squeeze(first, second) => self.squeeze(first, second),
            Step::Product(first, second, ref typings) => self.product(first, second, typings),
            Step::Square(ref root, ref typings) => self.square(root, typings),
            Step::Tighten(premise, ref typings) => self.tighten(premise, typings),
            Step::SameNumber(left, right, equation, ref typings) => self.same_number(left, right, equation, typings),
            Step::Closure(term, equation, ref typings) => self.closure(term, equation, typings),
            Step::Hypothesis(induction, call, ref extra, ref substitution) => {
                self.hypothesis(induction, call as usize, extra, substitution)
            }
            Step::Induct(induction, premise) => self.induct(induction, premise),
            Step::FunctionalInstance(theorem, ref map, ref constraints) => {
                self.functional_instance(theorem, map, constraints)
            }
            Step::Rewrite(call, ref moves) => self.rewrite(call, moves),
            Step::Resolve(_) => Ok(Fact::Has(Term::nil(), Type::EMPTY)),
        }
    }

    fn equation(&self, premise: Premise) -> Outcome<(Term, Term)> {
        match self.facts.get(premise as usize) {
            Some(&Fact::Equal(left, right)) => Ok((left, right)),
            _ => Err("a premise is not an equation"),
        }
    }

    fn typing(&self, premise: Premise) -> Outcome<(Term, Type)> {
        match self.facts.get(premise as usize) {
            Some(&Fact::Has(term, set)) => Ok((term, set)),
            _ => Err("a premise is not a typing"),
        }
    }

    fn comparison(&self, premise: Premise) -> Outcome<(&Polynomial<Term>, Relation)> {
        match self.facts.get(premise as usize) {
            Some(Fact::Compares(polynomial, relation)) => Ok((polynomial, *relation)),
            _ => Err("a premise is not a comparison"),
        }
    }

    fn truth(&self, premise: Premise) -> Outcome<(Term, bool)> {
        let (term, set) = self.typing(premise)?;
        Ok((term, set.truth().ok_or("a premise gives no truth value")?))
    }

    fn true_term(&self, premise: Premise) -> Outcome<Term> {
        let (term, truth) = self.truth(premise)?;
        require(truth, "a premise is not true").map(|()| term)
    }

    /// The side of an equation that is not `term`.
    fn across(&self, term: Term, equation: Premise) -> Outcome<Term> {
        match self.equation(equation)? {
            (left, right) if left == term => Ok(right),
            (left, right) if right == term => Ok(left),
            _ => Err("an equation is about other terms"),
        }
    }
}
