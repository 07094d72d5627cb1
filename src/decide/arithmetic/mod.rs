//! Arithmetic over the classes of a goal.
//!
//! Each pass solves the goal's sums, products and equations for as many classes as it can, joins the classes
//! that come out as the same polynomial, and decides inequalities as a system.

mod equations;
mod inequalities;
mod integers;
mod linear;
mod nonlinear;
mod sums;

use egg::Id;
use rustc_hash::FxHashMap;

use crate::kernel::types::Type;
use crate::kernel::{Polynomial, Rational, Relation};
use crate::rewrite::{Graph, Reason, Why};
use crate::value::sym;

use equations::Equations;
use inequalities::{Outcome, System};
pub(super) use linear::{Conflict, Linear};
use sums::PartialSums;

type Poly = Polynomial<Id>;

/// Multiples of comparisons, to be summed.
type Parts = Vec<(Poly, Why)>;

/// A class, its normal form, and the parts that sum to the form less the class.
type Form = (Id, Poly, Parts);

/// How a polynomial compares with zero, and why.
#[derive(Clone)]
pub(super) struct Comparison {
    polynomial: Poly,
    relation: Relation,
    why: Why,
}

impl Comparison {
    fn new(polynomial: Poly, relation: Relation, why: impl Into<Why>) -> Comparison {
        Comparison { polynomial, relation, why: why.into() }
    }

    fn scaled(self, factor: Rational) -> Comparison {
        if factor == Rational::ONE {
            return self;
        }
        let polynomial = self.polynomial.scaled(&factor);
        Comparison::new(polynomial, self.relation, Reason::Combine(vec![(Poly::constant(factor), self.why)]))
    }

    fn contradiction(&self) -> Option<Why> {
        self.polynomial.contradicts(self.relation).then(|| Reason::Absurd(self.why.clone()).into())
    }

    /// Whether it is a true comparison of numbers.
    fn is_trivial(&self) -> bool {
        self.polynomial.variable_terms().is_empty() && !self.polynomial.contradicts(self.relation)
    }
}

fn negated(parts: &Parts) -> Parts {
    parts.iter().map(|(factor, why)| (factor.scaled(&Rational::MINUS_ONE), why.clone())).collect()
}

/// A node as the kernel's arithmetic sees its term.
fn number(graph: &Graph, node: Id) -> Poly {
    match graph.literal_value(node) {
        Some(value) if !value.is_number() => Poly::constant(Rational::ZERO),
        value => value.and_then(Rational::of).map_or_else(|| Poly::atom(node), Poly::constant),
    }
}

/// The typings of a polynomial's atoms, if as numbers they all have a type.
fn typings_within(graph: &Graph, polynomial: &Poly, kind: Type) -> Option<Vec<Why>> {
    if !is_over(graph, polynomial, kind) {
        return None;
    }
    let mut atoms: Vec<Id> = polynomial.atoms().collect();
    atoms.sort_unstable();
    atoms.dedup();
    atoms.into_iter().map(|atom| graph.typing(atom)).collect()
}

fn is_over(graph: &Graph, polynomial: &Poly, kind: Type) -> bool {
    polynomial.atoms().all(|atom| graph.type_of(atom).fixed().within(kind))
}

/// What a pass has found. It is held back to the end, so that classes keep their names meanwhile.
enum Finding {
    Equal(Id, Id, Why),
    Has(Id, Type, Why),
    /// The second node, of the same class, is the simpler.
    Simpler(Id, Id),
}

struct Pass<'a> {
    graph: &'a mut Graph,
    equations: Equations,
    /// The representative of each class that arithmetic touches, in order.
    classes: Vec<Id>,
    /// The calls of `+`, `*` and `-`, and those of `<`.
    operations: Vec<Id>,
    tests: Vec<Id>,
    findings: Vec<Finding>,
}

/// A result, or a contradiction that ends the pass.
type Or<T> = Result<T, Why>;

/// The times that a pass starts again because inequalities have given an equation.
const RESTARTS: usize = 6;

/// With no more operations and tests than this, a whole pass costs little more than a look at the new ones.
const WORTH_KEEPING: usize = 60;

/// Something that a case may assume, and why.
pub(super) enum Statement {
    /// A call of `<` has a truth value.
    Test(Id, bool, Why),
    /// Two nodes are equal, in this order.
    Equation([Id; 2], Why),
}

/// The comparisons that a graph knows, and those that some statements make, over the same unknowns; or a contradiction.
pub(super) fn comparisons(graph: &mut Graph, statements: Vec<Statement>) -> Or<(Vec<Comparison>, Vec<Comparison>)> {
    let sides =
        statements.iter().flat_map(|each| if let Statement::Equation(sides, _) = each { &sides[..] } else { &[] });
    let Some(mut pass) = Pass::new(graph, sides.copied().collect())? else { return Ok(Default::default()) };
    let known = pass.known();
    let comparison = |statement| match statement {
        Statement::Test(test, truth, why) => pass.prepared(pass.stated(test, truth, why)),
        Statement::Equation([left, right], why) => {
            let difference = number(pass.graph, left).minus(&number(pass.graph, right));
            pass.equations.reduce(pass.graph, Comparison::new(difference, Relation::Zero, Reason::Compare(why)))
        }
    };
    Ok((known, statements.into_iter().map(comparison).collect()))
}

/// The calls of `+`, `*` and `-`, and those of `<`, from some node on.
fn calls_since(graph: &Graph, first: usize) -> (Vec<Id>, Vec<Id>) {
    let operations =
        [sym::PLUS, sym::TIMES, sym::NEGATE].iter().flat_map(|&function| graph.calls_since(function, first));
    (operations.collect(), graph.calls_since(sym::LESS, first))
}

/// The arithmetic of one graph. Of a large graph it keeps what the last pass solved, and how many nodes that saw.
#[derive(Default)]
pub struct Arithmetic(Option<(Equations, System, usize)>);

/// A copy of a graph is made to assume more, so its arithmetic starts afresh.
impl Clone for Arithmetic {
    fn clone(&self) -> Arithmetic {
        Arithmetic(None)
    }
}

impl Arithmetic {
    /// Adds to a graph what arithmetic shows. `effort` is how far to go with products of inequalities.
    pub fn run(&mut self, graph: &mut Graph, effort: u8) {
        let findings = self
            .on_new_tests(graph)
            .and_then(|found| if found.is_empty() { self.on_all(graph, effort) } else { Ok(found) });
        for finding in findings.map_err(|contradiction| graph.close(contradiction)).unwrap_or_default() {
            match finding {
                Finding::Equal(one, other, why) => _ = graph.union(one, other, why),
                Finding::Has(node, set, why) => _ = graph.narrow(node, set, why),
                Finding::Simpler(node, simpler) if graph.same(node, simpler) => graph.prefer(node, simpler),
                Finding::Simpler(..) => {}
            }
        }
    }

    /// Decides new tests by what was known. A line of rewrites may ask one at each step, and cannot wait for whole passes.
    fn on_new_tests(&mut self, graph: &mut Graph) -> Or<Vec<Finding>> {
        let Some((mut equations, mut system, seen)) = self.0.take() else { return Ok(Vec::new()) };
        let ((operations, tests), size) = (calls_since(graph, seen), graph.size());
        graph.env.budget.spend(2 * (operations.len() + tests.len()) as u64);
        equations.solve(graph, &operations, &PartialSums::default())?;
        let mut pass = Pass { graph, equations, classes: Vec::new(), operations, tests, findings: Vec::new() };
        pass.decide_tests(&mut system);
        self.0 = Some((pass.equations, system, size));
        Ok(pass.findings)
    }

    fn on_all(&mut self, graph: &mut Graph, effort: u8) -> Or<Vec<Finding>> {
        let (size, _) = (graph.size(), self.0.take());
        let Some(mut pass) = Pass::new(graph, Vec::new())? else { return Ok(Vec::new()) };
        let system = pass.run(effort)?;
        self.0 = (pass.operations.len() + pass.tests.len() > WORTH_KEEPING).then_some((pass.equations, system, size));
        Ok(pass.findings)
    }
}

impl<'a> Pass<'a> {
    /// A pass that has solved the graph's equations, if the graph has any arithmetic. It touches the `others` too.
    fn new(graph: &'a mut Graph, others: Vec<Id>) -> Or<Option<Pass<'a>>> {
        let (mut operations, tests) = calls_since(graph, 0);
        if operations.is_empty() && tests.is_empty() {
            return Ok(None);
        }
        graph.env.budget.spend(2 * (operations.len() + tests.len()) as u64);
        let sums = PartialSums::take(graph, &mut operations);
        let arguments = operations.iter().chain(&tests).chain(sums.nodes()).flat_map(|&node| graph.args(node));
        let mut classes: Vec<Id> =
            arguments.chain(&operations).chain(&others).map(|&node| graph.representative(node)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes.retain(|&class| graph.literal_value(class).is_none() && !sums.contains(class));
        let mut equations = Equations::default();
        equations.solve(graph, &operations, &sums)?;
        Ok(Some(Pass { graph, equations, classes, operations, tests, findings: Vec::new() }))
    }

    fn run(&mut self, effort: u8) -> Or<System> {
        let mut system = self.system(effort);
        for _ in 0..RESTARTS {
            match system.solve(self.graph) {
                Outcome::Contradiction(why) => return Err(why),
                Outcome::Equation(equation) => self.equations.add(self.graph, equation, None)?,
                Outcome::Consistent => break,
            }
            system = self.system(effort);
        }
        self.join_equal_classes();
        self.decide_tests(&mut system);
        for equation in self.graph.calls_of(sym::EQUAL) {
            let touched = |&side: &Id| self.classes.binary_search(&self.graph.representative(side)).is_ok();
            if self.graph.args(equation).iter().any(touched) {
                match self.graph.truth(equation) {
                    None => self.deny_equation(&mut system, equation),
                    Some(false) => self.sharpen(&mut system, equation),
                    Some(true) => {}
                }
            }
        }
        Ok(system)
    }

    fn decide_tests(&mut self, system: &mut System) {
        for test in self.tests.clone() {
            if self.graph.truth(test).is_none() {
                let found = [true, false].into_iter().find_map(|truth| Some((truth, self.show(system, test, truth)?)));
                self.findings.extend(found.map(|(truth, why)| Finding::Has(test, Type::of_truth(truth), why)));
            }
        }
    }

    /// The inequality that a call of `<` states when it has a truth value.
    fn stated(&self, test: Id, truth: bool, why: Why) -> Comparison {
        let difference = self.difference(test);
        if truth {
            Comparison::new(difference.scaled(&Rational::MINUS_ONE), Relation::Positive, Reason::Compare(why))
        } else {
            Comparison::new(difference, Relation::NonNegative, Reason::Compare(why))
        }
    }

    /// The first argument of a node less the second.
    fn difference(&self, node: Id) -> Poly {
        number(self.graph, self.graph.args(node)[0]).minus(&number(self.graph, self.graph.args(node)[1]))
    }

    /// An inequality over the classes that are not solved for, as tight as integers make it before and after.
    fn prepared(&mut self, comparison: Comparison) -> Comparison {
        let reduced = self.equations.reduce(self.graph, integers::tighten(self.graph, comparison));
        integers::tighten(self.graph, reduced)
    }

    fn system(&mut self, effort: u8) -> System {
        let mut known = self.known();
        if effort > 0 {
            self.add_products(&mut known, effort);
        }
        System::new(known)
    }

    /// The inequalities that decided tests and types give.
    fn known(&mut self) -> Vec<Comparison> {
        let mut known = Vec::new();
        for &test in &self.tests {
            if let Some((truth, why)) = self.graph.truth(test).zip(self.graph.typing(test)) {
                known.push(self.stated(test, truth, why));
            }
        }
        for &class in &self.classes {
            // The type of a sum says nothing that the types of its parts do not, unless something narrowed it.
            if matches!(self.graph.function(class), Some(sym::PLUS | sym::NEGATE)) && !self.graph.is_narrowed(class) {
                continue;
            }
            let set = self.graph.type_of(class);
            for lower in [true, false].into_iter().filter(|_| set.fixed() != Type::ZERO) {
                let Some((bound, strict)) = set.bound(lower) else { continue };
                let (atom, bound) = (Poly::atom(class), Poly::constant(bound.into()));
                let polynomial = if lower { atom.minus(&bound) } else { bound.minus(&atom) };
                let relation = if strict { Relation::Positive } else { Relation::NonNegative };
                let why = self.graph.typing(class).map(|why| Reason::Bound(why, lower));
                known.extend(why.map(|why| Comparison::new(polynomial, relation, why)));
            }
        }
        let mut known: Vec<Comparison> = known.into_iter().map(|comparison| self.prepared(comparison)).collect();
        known.retain(|comparison| !comparison.is_trivial());
        known
    }

    /// Why a call of `<` has a truth value, if the opposite is inconsistent.
    fn show(&mut self, system: &mut System, test: Id, truth: bool) -> Option<Why> {
        let denial = self.stated(test, !truth, Reason::Assume(test, !truth).into());
        let denial = self.prepared(denial);
        Some(Reason::Refute(test, truth, system.refute(self.graph, denial)?).into())
    }

    fn deny_equation(&mut self, system: &mut System, equation: Id) {
        let assumed = Reason::Compare(Reason::EqualElim(Reason::Assume(equation, true).into()).into());
        let zero = Comparison::new(self.difference(equation), Relation::Zero, assumed);
        let zero = self.equations.reduce(self.graph, zero);
        let refuted = [Rational::ONE, Rational::MINUS_ONE].into_iter().find_map(|sign| {
            let half = Comparison { relation: Relation::NonNegative, ..zero.clone().scaled(sign) };
            system.refute(self.graph, integers::tighten(self.graph, half))
        });
        if let Some(why) = refuted.or_else(|| integers::indivisible(self.graph, &zero)) {
            self.findings.push(Finding::Has(equation, Type::NIL, Reason::Refute(equation, false, why).into()));
        }
    }

    /// Of two unequal numbers, one that is not the less is the greater.
    fn sharpen(&mut self, system: &mut System, equation: Id) {
        let sides = [0, 1].map(|side| self.graph.args(equation)[side]);
        if !sides.iter().all(|&side| self.graph.type_of(side).within(Type::NUMBER)) {
            return;
        }
        let (difference, parts) = self.equations.normal_form(self.graph, self.difference(equation));
        for (sign, [high, low]) in [(Rational::ONE, sides), (Rational::MINUS_ONE, [sides[1], sides[0]])] {
            if difference.as_constant().is_some() || !system.may_refute(&difference.scaled(&-&sign)) {
                continue;
            }
            let (below, above) =
                (self.graph.add_call(sym::LESS, &[high, low]), self.graph.add_call(sym::LESS, &[low, high]));
            if self.graph.truth(above).is_some() && self.graph.is_active(above) {
                continue;
            }
            let Some(not_below) = self.show(system, below, false) else { continue };
            let [at_least, at_most] =
                [(below, not_below), (above, Reason::Assume(above, false).into())].map(|(test, why)| {
                    let stated = self.stated(test, false, why);
                    self.equations.reduce(self.graph, stated)
                });
            if at_least.polynomial != difference.scaled(&sign) || at_most.polynomial != difference.scaled(&-&sign) {
                continue;
            }
            let mut zero = negated(&parts);
            zero.push((Poly::constant(sign), Reason::Squeeze(at_least.why, at_most.why).into()));
            let same = self.same_number(sides[0], sides[1], zero);
            if let Some(denied) = self.graph.typing(equation) {
                let why =
                    Reason::Refute(above, true, Reason::Meet(Reason::EqualIntro(equation, same).into(), denied).into());
                self.graph.consider(above);
                self.findings.push(Finding::Has(above, Type::TRUE, why.into()));
            }
        }
    }

    /// Why two numbers are equal, given parts that sum to the first less the second.
    fn same_number(&self, one: Id, other: Id, parts: Parts) -> Why {
        let typings = [one, other].into_iter().filter_map(|node| self.graph.typing(node)).collect();
        Reason::SameNumber(one, other, Reason::Combine(parts).into(), typings).into()
    }

    fn join_equal_classes(&mut self) {
        let mut forms: Vec<Form> = Vec::with_capacity(self.classes.len());
        for &class in &self.classes {
            let (form, parts) = self.equations.normal_form(self.graph, Poly::atom(class));
            forms.push((class, form, parts));
        }
        let mut first: FxHashMap<&Poly, (Id, &Parts)> = FxHashMap::default();
        let mut simplest = FxHashMap::default();
        for (class, form, parts) in &forms {
            if !self.graph.type_of(*class).within(Type::NUMBER) {
                continue;
            }
            if let Some(value) = form.as_constant() {
                let constant = self.graph.add_constant(value);
                self.findings.push(Finding::Equal(
                    *class,
                    constant,
                    self.same_number(*class, constant, negated(parts)),
                ));
            } else if let Some(&(other, other_parts)) = first.get(form) {
                let why = self.same_number(*class, other, [other_parts.clone(), negated(parts)].concat());
                self.findings.push(Finding::Equal(*class, other, why));
                simplest.insert(*class, other);
            } else {
                first.insert(form, (*class, parts));
            }
        }
        for &node in &self.operations {
            let simpler =
                simplest.get(&self.graph.representative(node)).filter(|&&other| self.graph.is_simpler(other, node));
            self.findings.extend(simpler.map(|&other| Finding::Simpler(node, other)));
        }
        self.find_integers(&forms);
    }
}
