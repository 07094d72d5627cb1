//! Turns reasons into steps for the kernel.

use egg::Id;
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::reason::{Call, Firing};
use super::{Class, Graph, Origin, Reason, Rune, Why, script};
use crate::kernel::{Multiplier, Polynomial, Premise, Step};
use crate::term::{Kind, Substitution, Term};
use crate::value::sym;

/// Equations that lead from one term to another, in order; none if the terms are the same.
type Chain = Vec<Premise>;

fn reversed(mut chain: Chain) -> Chain {
    chain.reverse();
    chain
}

/// Relates the terms of a rule, under its bindings, to the terms of their nodes.
struct Relator<'a> {
    justifier: Justifier<'a>,
    bindings: &'a Bindings,
    done: FxHashMap<Term, (Term, Chain)>,
}

impl Relator<'_> {
    fn node(&self, term: Term) -> Id {
        self.bindings.get(term).expect("a term of a rule that fired has a node")
    }

    fn substitution(&self) -> Substitution {
        self.bindings
            .variables()
            .filter_map(|(name, node)| Some((name.as_var()?, self.justifier.graph.term(node))))
            .collect()
    }

    /// The instance of a term, and the way from it to the term of its node.
    fn relate(&mut self, term: Term) -> (Term, Chain) {
        let (justifier, node) = (self.justifier, self.node(term));
        let Kind::App(function, args) = term.kind() else { return (justifier.graph.term(node), Chain::new()) };
        if let Some(known) = self.done.get(&term) {
            return known.clone();
        }
        let result = if let Some((_, truth, why)) = self.bindings.decided.iter().find(|entry| entry.0 == term) {
            let instance = term.substitute(&self.substitution());
            let test = self.typing_of_instance(args[0], why);
            let mut chain = vec![justifier.push(Step::Branch(instance, test))];
            chain.extend(self.relate(args[if *truth { 1 } else { 2 }]).1);
            (instance, chain)
        } else {
            let (mut instances, mut chains) = (Vec::new(), Vec::new());
            for (&arg, &child) in args.iter().zip(justifier.graph.args(node)) {
                let (instance, mut chain) = self.relate(arg);
                chain.extend(justifier.explain(self.node(arg), child));
                instances.push(instance);
                chains.push(chain);
            }
            let instance = Term::app(function, &instances);
            (instance, justifier.congruence(instance, chains))
        };
        self.done.insert(term, result.clone());
        result
    }

    /// A typing of a term's node, as one of the term's instance.
    fn typing_of_instance(&mut self, term: Term, why: &Why) -> Premise {
        let chain = reversed(self.relate(term).1);
        self.justifier.transport(self.justifier.justify(why), self.justifier.graph.term(self.node(term)), chain)
    }

    /// A typing of a term's instance, as one of the term's node.
    fn typing_of_node(&mut self, term: Term, typing: Premise) -> Premise {
        let (instance, chain) = self.relate(term);
        self.justifier.transport(typing, instance, chain)
    }

    /// Shows the instance of the rule's conclusion.
    fn conclude(&mut self, firing: &Firing) -> Premise {
        let (justifier, rule, substitution) = (self.justifier, &firing.rule, self.substitution());
        let under = |terms: &Substitution| terms.iter().map(|&(v, term)| (v, term.substitute(&substitution))).collect();
        let step = match &rule.origin {
            Origin::Known(source) => {
                Step::Instance(justifier.graph.env.log.borrow_mut().known(*source), substitution.clone())
            }
            Origin::Proved(premise) => Step::Instance(*premise, substitution.clone()),
            Origin::Assumed(induction, call, own, instance) => {
                Step::Hypothesis(*induction, *call, under(own), under(instance))
            }
        };
        let instance = justifier.graph.env.log.borrow_mut().push_using(step, rule.rune);
        if rule.serial == 0 && rule.rune.class == Class::Definition {
            return instance;
        }
        let mut premises = vec![instance];
        premises.extend(firing.hypotheses.iter().map(|(term, why)| self.typing_of_instance(*term, why)));
        justifier.push(Step::Tautology(rule.conclusion.substitute(&substitution), true, premises))
    }
}

/// Reads the reasons of a graph.
#[derive(Clone, Copy)]
pub(super) struct Justifier<'a> {
    pub graph: &'a Graph,
}

/// The step that shows a fact of a graph.
pub fn justify(graph: &Graph, why: &Why) -> Premise {
    graph.env.meter.timed("explanation", || Justifier { graph }.justify(why))
}

impl Justifier<'_> {
    fn push(&self, step: Step) -> Premise {
        self.graph.env.push(step)
    }

    fn relator<'a>(&'a self, bindings: &'a Bindings) -> Relator<'a> {
        Relator { justifier: *self, bindings, done: FxHashMap::default() }
    }

    /// One equation for a whole chain.
    fn joined(&self, start: Term, chain: Chain) -> Premise {
        if let [only] = chain[..] { only } else { self.push(Step::Chain(start, chain)) }
    }

    fn transport(&self, typing: Premise, term: Term, chain: Chain) -> Premise {
        if chain.is_empty() { typing } else { self.push(Step::Transport(typing, self.joined(term, chain))) }
    }

    fn congruence(&self, call: Term, chains: Vec<Chain>) -> Chain {
        if chains.iter().all(Vec::is_empty) {
            return Chain::new();
        }
        let join = |(&arg, chain): (&Term, Chain)| (!chain.is_empty()).then(|| self.joined(arg, chain));
        vec![self.push(Step::Congruence(call, call.args().iter().zip(chains).map(join).collect()))]
    }

    /// The way from a call to the same call on the terms of other nodes of its arguments' classes.
    fn with_args(&self, node: Id, others: &[Id]) -> Chain {
        self.exchanged(self.graph.term(node), self.graph.args(node), others)
    }

    fn exchanged(&self, call: Term, args: &[Id], others: &[Id]) -> Chain {
        self.congruence(call, args.iter().zip(others).map(|(&arg, &other)| self.explain(arg, other)).collect())
    }

    /// The way between the terms of two nodes of one class.
    fn explain(&self, from: Id, to: Id) -> Chain {
        if from == to {
            return Chain::new();
        }
        self.all(&self.graph.path(from, to))
    }

    fn all(&self, reasons: &[Why]) -> Vec<Premise> {
        reasons.iter().map(|why| self.justify(why)).collect()
    }

    fn some(&self, reasons: &[Option<Why>]) -> Vec<Option<Premise>> {
        reasons.iter().map(|why| Some(self.justify(why.as_ref()?))).collect()
    }

    fn multiplier(&self, polynomial: &Polynomial<Id>) -> Multiplier {
        let terms = |atoms: &[Id]| atoms.iter().map(|&atom| self.graph.term(atom)).collect();
        polynomial.terms().iter().map(|(atoms, factor)| (terms(atoms), factor.clone())).collect()
    }

    /// The step that shows a fact.
    pub fn justify(&self, why: &Why) -> Premise {
        let step = why.step().get().unwrap_or_else(|| self.derive(why.reason()));
        why.step().set(Some(step));
        step
    }

    fn derive(&self, reason: &Reason) -> Premise {
        self.graph.env.budget.spend(1);
        let step = match reason {
            Reason::Step(premise) => return *premise,
            Reason::Stated(premise, term, bindings) => return self.relator(bindings).typing_of_node(*term, *premise),
            Reason::Restated(why, term, bindings) => return self.relator(bindings).typing_of_instance(*term, why),
            Reason::Assume(node, truth) => Step::Assume(self.graph.term(*node), *truth),
            Reason::Refute(node, truth, why) => Step::Refute(self.graph.term(*node), *truth, self.justify(why)),
            Reason::Same(from, to) => Step::Chain(self.graph.term(*from), self.explain(*from, *to)),
            Reason::Congruent(one, other) => {
                return self.joined(self.graph.term(*one), self.with_args(*one, self.graph.args(*other)));
            }
            Reason::Concluded(firing) => {
                let mut relator = self.relator(&firing.bindings);
                let conclusion = relator.conclude(firing);
                return relator.typing_of_node(firing.rule.conclusion, conclusion);
            }
            Reason::Rewritten(firing) => return self.rewritten(firing),
            Reason::Reduced(reduction) => return script::justify(*self, *reduction),
            Reason::Reaches((function, args), node, target) => {
                let call = self.graph.call_term(*function, args);
                let mut chain = self.exchanged(call, args, self.graph.args(*node));
                chain.extend(self.explain(*node, *target));
                return self.joined(call, chain);
            }
            Reason::Typed((function, args), typings) => {
                Step::Singleton(self.push(Step::Forward(self.graph.call_term(*function, args), self.some(typings))))
            }
            &Reason::Identical(one, other) => {
                let same = self.joined(self.graph.term(one), self.explain(one, other));
                Step::Singleton(self.push(Step::EqualIntro(self.graph.call_term(sym::EQUAL, &[one, other]), same)))
            }
            Reason::Chain(node, equations) => return self.joined(self.graph.term(*node), self.all(equations)),
            Reason::Congruence(node, equations) => {
                Step::Congruence(self.graph.term(*node), self.all(equations).into_iter().map(Some).collect())
            }
            Reason::Transport(typing, equation) => Step::Transport(self.justify(typing), self.justify(equation)),
            Reason::Resolve(contradictions) => Step::Resolve(self.all(contradictions)),
            Reason::EqualElim(why) => Step::EqualElim(self.justify(why)),
            Reason::EqualIntro(node, same) => Step::EqualIntro(self.graph.term(*node), self.justify(same)),
            Reason::Commuted(node, other) => self.commutation(*node, *other),
            Reason::Branch(node, why) => Step::Branch(self.graph.term(*node), self.justify(why)),
            Reason::Evaluate(call, constants, warrants) => {
                return self.evaluated(call, constants.as_deref(), warrants);
            }
            Reason::Apply(node, object, body, bindings, warrants) => {
                let args = [*object, self.graph.args(*node)[1]];
                let call = Term::app(sym::APPLY, &args.map(|arg| self.graph.term(arg)));
                let mut chain = self.with_args(*node, &args);
                chain.push(self.push(Step::Apply(call, self.all(warrants))));
                chain.extend(self.relator(bindings).relate(*body).1);
                return self.joined(self.graph.term(*node), chain);
            }
            Reason::SameFunction(node, position, objects, other, warrants) => {
                self.same_function(*node, *position, *objects, *other, warrants)
            }
            Reason::Forward(node, typings) => Step::Forward(self.graph.term(*node), self.some(typings)),
            Reason::Backward(why, position, typings) => {
                Step::Backward(self.justify(why), *position as u32, self.some(typings))
            }
            Reason::Meet(first, second) => Step::Meet(self.justify(first), self.justify(second)),
            Reason::Moved(why, from, to) => {
                return self.transport(self.justify(why), self.graph.term(*from), self.explain(*from, *to));
            }
            Reason::Singleton(why) => Step::Singleton(self.justify(why)),
            Reason::Absurd(why) => Step::Absurd(self.justify(why)),
            Reason::Unfold(node) => Step::Unfold(self.graph.term(*node)),
            Reason::Compare(why) => Step::Compare(self.justify(why)),
            Reason::Bound(why, lower) => Step::Bound(self.justify(why), *lower),
            Reason::Combine(parts) => {
                Step::Combine(parts.iter().map(|(factor, why)| (self.multiplier(factor), self.justify(why))).collect())
            }
            Reason::Squeeze(first, second) => Step::Squeeze(self.justify(first), self.justify(second)),
            Reason::Product(first, second, typings) => {
                Step::Product(self.justify(first), self.justify(second), self.all(typings))
            }
            Reason::Square(root, typings) => Step::Square(self.multiplier(root), self.all(typings)),
            Reason::Tighten(why, typings) => Step::Tighten(self.justify(why), self.all(typings)),
            Reason::SameNumber(left, right, why, typings) => {
                Step::SameNumber(self.graph.term(*left), self.graph.term(*right), self.justify(why), self.all(typings))
            }
            Reason::Closure(node, why, typings) => {
                Step::Closure(self.graph.term(*node), self.justify(why), self.all(typings))
            }
            Reason::Credited(why, rune) => {
                let step = self.justify(why);
                self.graph.env.log.borrow_mut().credit(step, *rune);
                return step;
            }
        };
        self.push(step)
    }

    fn rewritten(&self, firing: &Firing) -> Premise {
        let (mut relator, sides) = (self.relator(&firing.bindings), firing.rule.conclusion.args());
        let equation = self.push(Step::EqualElim(relator.conclude(firing)));
        let mut chain = reversed(relator.relate(sides[0]).1);
        chain.push(equation);
        chain.extend(relator.relate(sides[1]).1);
        self.joined(self.graph.term(relator.node(sides[0])), chain)
    }

    fn commutation(&self, node: Id, other: Id) -> Step {
        let (term, own) = (self.graph.term(node), self.graph.args(node));
        let mut chain = vec![self.push(Step::Commute(term))];
        chain.extend(self.with_args(other, &[own[1], own[0]]));
        Step::Chain(term, chain)
    }

    fn evaluated(&self, (function, args): &Call, constants: Option<&[Id]>, warrants: &[Why]) -> Premise {
        let term = self.graph.call_term(*function, args);
        let call =
            constants.filter(|&known| *known != **args).map_or(term, |args| self.graph.call_term(*function, args));
        let mut chain = constants.map_or_else(Chain::new, |constants| self.exchanged(term, args, constants));
        let step = Step::Evaluate(call, self.all(warrants));
        let mut log = self.graph.env.log.borrow_mut();
        let step = log.push(step);
        let mut credit = |name| log.credit(step, Rune { class: Class::ExecutableCounterpart, name });
        if constants.is_some() {
            credit(*function)
        } else {
            call.functions().into_iter().for_each(credit)
        }
        drop(log);
        chain.push(step);
        self.joined(term, chain)
    }

    fn same_function(&self, node: Id, position: usize, objects: [Id; 2], other: Id, warrants: &[Why]) -> Step {
        let [old, new] = objects.map(|object| {
            let mut args = self.graph.args(node).to_vec();
            args[position] = object;
            args
        });
        let terms: Vec<Term> = old.iter().map(|&arg| self.graph.term(arg)).collect();
        let call = Term::app(self.graph.function(node).unwrap_or(sym::QUOTE), &terms);
        let mut chain = self.with_args(node, &old);
        chain.push(self.push(Step::SameFunction(
            call,
            position as u32,
            self.graph.term(objects[1]),
            self.all(warrants),
        )));
        chain.extend(self.with_args(other, &new));
        Step::Chain(self.graph.term(node), chain)
    }
}
