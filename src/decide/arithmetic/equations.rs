//! Solves equations for atoms, or failing that for products, and reduces polynomials by the solutions.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Comparison, Or, PartialSums, Parts, Poly, integers, is_over, number};
use crate::kernel::types::Type;
use crate::kernel::{Monomial, Rational, Relation};
use crate::rewrite::{Graph, Reason};
use crate::value::sym;

/// Reduction stops at a polynomial with this many monomials, or of this degree.
const LARGEST: usize = 3000;
const HIGHEST_DEGREE: usize = 24;
/// Solutions for products need not agree on an order, so only this many are applied in one reduction.
const PRODUCT_STEPS: usize = 60;

/// Equations in solved form. In each, the atom or product has the coefficient one.
#[derive(Default)]
pub(super) struct Equations {
    /// For each atom met, its solution if it has one.
    atoms: FxHashMap<Id, Option<Comparison>>,
    products: Vec<(Monomial<Id>, Comparison)>,
}

/// What is left of a product when another is divided out, if it goes.
pub(super) fn quotient(product: &[Id], divisor: &[Id]) -> Option<Monomial<Id>> {
    if !divisor.iter().all(|atom| product.contains(atom)) {
        return None;
    }
    let mut rest = Monomial::from_slice(product);
    for atom in divisor {
        rest.remove(rest.iter().position(|each| each == atom)?);
    }
    Some(rest)
}

/// Lists the operations of a node's class after those of their arguments' classes.
fn order(graph: &Graph, node: Id, members: &mut FxHashMap<Id, Vec<Id>>, ordered: &mut Vec<Id>) {
    for member in members.remove(&graph.class(node)).unwrap_or_default() {
        // The class of a constant needs no definition, and may hold operations that stand above this one.
        let parts = graph.args(member).iter().filter(|&&arg| graph.value(arg).is_none());
        parts.for_each(|&arg| order(graph, arg, members, ordered));
        ordered.push(member);
    }
}

impl Equations {
    /// Solves the equation that each sum, product and negation states, parts before wholes.
    pub(super) fn solve(&mut self, graph: &Graph, operations: &[Id], sums: &PartialSums) -> Or<()> {
        let mut members: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        operations.iter().for_each(|&node| members.entry(graph.class(node)).or_default().push(node));
        let mut ordered = Vec::with_capacity(operations.len());
        operations.iter().for_each(|&node| order(graph, node, &mut members, &mut ordered));
        let (mut defined, mut later) = (FxHashSet::default(), Vec::new());
        for node in ordered {
            let arg = |position: usize| number(graph, graph.args(node)[position]);
            let value = match graph.function(node) {
                Some(sym::PLUS) => arg(0).plus(&Rational::ONE, &arg(1)),
                Some(sym::TIMES) => arg(0).times(&arg(1)),
                _ => arg(0).scaled(&Rational::MINUS_ONE),
            };
            let equation = Comparison::new(Poly::atom(node).minus(&value), Relation::Zero, Reason::Unfold(node));
            let equation = sums.flattened(graph, node).unwrap_or(equation);
            let class = graph.representative(node);
            if graph.value(node).is_none() && defined.insert(class) {
                self.add(graph, equation, Some(class))?;
            } else {
                later.push(equation);
            }
        }
        later.into_iter().try_for_each(|equation| self.add(graph, equation, None))
    }

    /// Adds an equation, solved for `wanted` if it may be.
    pub(super) fn add(&mut self, graph: &Graph, equation: Comparison, wanted: Option<Id>) -> Or<()> {
        let equation = self.reduce(graph, equation);
        let polynomial = &equation.polynomial;
        let insoluble = || wanted.is_none().then(|| integers::indivisible(graph, &equation))?;
        if let Some(contradiction) = equation.contradiction().or_else(insoluble) {
            return Err(contradiction);
        }
        // A reduction that was cut short leaves atoms that have solutions, and solving again would go in circles.
        if polynomial.atoms().any(|atom| self.solution(graph, atom).is_some()) {
            return Ok(());
        }
        let in_product = |atom: Id| polynomial.terms().iter().any(|term| term.0.len() > 1 && term.0.contains(&atom));
        let integral = is_over(graph, polynomial, Type::INTEGER);
        // Solving for an integer as a fraction would lose that it is one.
        let loses = |atom: Id, factor: &Rational| {
            let divides = |term: &(Monomial<Id>, Rational)| (&term.1 * &factor.reciprocal()).is_integer();
            graph.type_of(atom).fixed().within(Type::INTEGER) && !(integral && polynomial.terms().iter().all(divides))
        };
        let own = wanted.map(|atom| (atom, polynomial.coefficient(&[atom])));
        let own = own.filter(|(atom, factor)| !factor.is_zero() && !in_product(*atom) && !loses(*atom, factor));
        let lone = polynomial.terms().iter().filter(|term| term.0.len() == 1 && !in_product(term.0[0]));
        let rank = |(atom, factor): &(Id, Rational)| (!loses(*atom, factor), Some(*atom) == wanted, *atom);
        if let Some((atom, factor)) = own.or_else(|| lone.map(|term| (term.0[0], term.1.clone())).max_by_key(rank)) {
            self.atoms.insert(atom, Some(equation.scaled(factor.reciprocal())));
            let stale = self.products.extract_if(.., |entry| entry.0.contains(&atom)).collect::<Vec<_>>();
            return stale.into_iter().try_for_each(|entry| self.add(graph, entry.1, None));
        }
        if let Some((product, factor)) = polynomial.variable_terms().iter().max_by_key(|term| term.0.len()).cloned() {
            self.products.push((product, equation.scaled(factor.reciprocal())));
        }
        Ok(())
    }

    /// A node is its class's representative, and what is no number is zero.
    fn solution(&mut self, graph: &Graph, atom: Id) -> Option<&Comparison> {
        let find = || {
            let class = graph.representative(atom);
            if class != atom {
                let why = Reason::Compare(Reason::Same(atom, class).into());
                return Some(Comparison::new(Poly::atom(atom).minus(&number(graph, class)), Relation::Zero, why));
            }
            let why = (graph.type_of(atom).fixed() == Type::ZERO).then(|| graph.typing(atom))??;
            Some(Comparison::new(Poly::atom(atom), Relation::Zero, Reason::Bound(why, true)))
        };
        self.atoms.entry(atom).or_insert_with(find).as_ref()
    }

    /// A polynomial with every solution applied, and the parts that sum to the change.
    pub(super) fn normal_form(&mut self, graph: &Graph, mut polynomial: Poly) -> (Poly, Parts) {
        let (mut parts, mut product_steps) = (Parts::new(), 0);
        while polynomial.terms().len() < LARGEST && !graph.env.budget.exhausted() {
            let mut atoms = polynomial.terms().iter().rev().flat_map(|term| &term.0).copied();
            let solved = atoms.find(|&atom| self.solution(graph, atom).is_some());
            let divides = |divisor: &[Id]| polynomial.terms().iter().any(|term| quotient(&term.0, divisor).is_some());
            let (divisor, solution) = match solved.and_then(|atom| Some((atom, self.atoms.get(&atom)?.as_ref()?))) {
                Some((atom, solution)) => (Monomial::from_slice(&[atom]), solution),
                None => match self.products.iter().find(|entry| product_steps < PRODUCT_STEPS && divides(&entry.0)) {
                    Some((product, solution)) => {
                        product_steps += 1;
                        (product.clone(), solution)
                    }
                    None => break,
                },
            };
            let factor =
                Poly::new(polynomial.terms().iter().filter_map(|term| Some((quotient(&term.0, &divisor)?, -&term.1))));
            let too_high = factor.terms().iter().any(|term| term.0.len() > HIGHEST_DEGREE || term.1.bits() > 1 << 16);
            if too_high || factor.terms().len() * solution.polynomial.terms().len() > LARGEST {
                break;
            }
            polynomial = match factor.as_constant() {
                Some(number) => polynomial.plus(&number, &solution.polynomial),
                None => polynomial.plus(&Rational::ONE, &factor.times(&solution.polynomial)),
            };
            graph.env.budget.spend((4 + polynomial.terms().len() as u64) / 8);
            parts.push((factor, solution.why.clone()));
        }
        (polynomial, parts)
    }

    /// A comparison with every solution applied.
    pub(super) fn reduce(&mut self, graph: &Graph, comparison: Comparison) -> Comparison {
        let Comparison { polynomial, relation, why } = comparison;
        let (polynomial, mut parts) = self.normal_form(graph, polynomial);
        if parts.is_empty() {
            return Comparison { polynomial, relation, why };
        }
        parts.push((Poly::constant(Rational::ONE), why));
        Comparison::new(polynomial, relation, Reason::Combine(parts))
    }
}
