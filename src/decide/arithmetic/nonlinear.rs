//! Products of inequalities, and squares, where they speak of products that the goal has.

use egg::Id;
use rustc_hash::FxHashSet;

use super::equations::quotient;
use super::{Comparison, Pass, Poly, is_over, typings_within};
use crate::kernel::types::Type;
use crate::kernel::{Monomial, Rational, Relation};
use crate::rewrite::Reason;
use crate::value::sym;

/// The most inequalities that are multiplied.
const MOST_FACTORS: usize = 24;
/// The most products that are kept, for each unit of effort.
const MOST_PRODUCTS: usize = 30;

type Products = FxHashSet<Monomial<Id>>;

fn products(polynomial: &Poly) -> impl Iterator<Item = &Monomial<Id>> {
    polynomial.terms().iter().map(|term| &term.0).filter(|monomial| monomial.len() > 1)
}

fn degree(row: &Comparison) -> usize {
    row.polynomial.terms().iter().map(|term| term.0.len()).max().unwrap_or(0)
}

/// The product whose square this is.
fn root(monomial: &[Id]) -> Option<Monomial<Id>> {
    monomial.chunks(2).map(|pair| (pair.len() == 2 && pair[0] == pair[1]).then_some(pair[0])).collect()
}

/// Joins the two bounds of each unknown that is in no product, as multiplying either would bring products of its own.
fn eliminate_bystanders(known: &mut Vec<Comparison>, present: &Products) {
    let curved = known.iter().take(MOST_FACTORS).filter(|row| degree(row) > 1);
    let mut atoms: Vec<Id> = curved.flat_map(|row| row.polynomial.atoms()).collect();
    atoms.sort_unstable();
    atoms.dedup();
    for atom in atoms.into_iter().filter(|atom| present.iter().all(|product| !product.contains(atom))) {
        let rows = known.iter().map(|row| (row.polynomial.coefficient(&[atom]), row));
        let rows: Vec<_> = rows.filter(|row| !row.0.is_zero() && row.1.polynomial.variable_terms().len() > 1).collect();
        let [(own, one), (theirs, other)] = &rows[..] else { continue };
        if own.sign() != theirs.sign() {
            let factor = (own * &theirs.reciprocal()).abs();
            let sum = one.polynomial.plus(&factor, &other.polynomial);
            let parts = [(Rational::ONE, one), (factor, other)].map(|(by, row)| (Poly::constant(by), row.why.clone()));
            known.push(Comparison::new(sum, one.relation.max(other.relation), Reason::Combine(parts.into())));
        }
    }
}

impl Pass<'_> {
    /// Adds consequences of `known` that are not linear in it.
    pub(super) fn add_products(&mut self, known: &mut Vec<Comparison>, effort: u8) {
        let mut present: Products = known.iter().flat_map(|row| products(&row.polynomial)).cloned().collect();
        for test in self.tests.iter().copied().chain(self.graph.calls_of(sym::EQUAL)) {
            if self.graph.truth(test) != Some(true) {
                present.extend(products(&self.equations.normal_form(self.graph, self.difference(test)).0).cloned());
            }
        }
        let reciprocals = !self.graph.calls_of(sym::RECIPROCAL).is_empty();
        if present.is_empty() && !reciprocals {
            return;
        }
        let mut seen: FxHashSet<Poly> = FxHashSet::default();
        known.retain(|row| seen.insert(row.polynomial.clone()) || row.relation == Relation::Positive);
        eliminate_bystanders(known, &present);
        let base = known.len().min(MOST_FACTORS);
        self.add_squares(known, &present);
        let highest = present.iter().map(|product| product.len()).max().unwrap_or(1) + 2 * usize::from(reciprocals);
        // Products that only divide one of the goal's are stepping stones to it.
        let divides = |product: &Monomial<Id>| present.iter().any(|whole| quotient(whole, product).is_some());
        let (limit, mut second) = (known.len() + MOST_PRODUCTS * usize::from(effort), 0);
        while second < known.len() && known.len() < limit && !self.graph.env.budget.exhausted() {
            for first in 0..base.min(second + 1) {
                let (one, other) = (&known[first], &known[second]);
                if degree(one) + degree(other) > highest {
                    continue;
                }
                let Some(product) = self.product(one, other).or_else(|| self.product(other, one)) else { continue };
                let foreign = products(&product.polynomial).filter(|product| !divides(product)).count();
                let wanted =
                    foreign == 0 || effort > 1 && second < base && 2 * foreign <= products(&product.polynomial).count();
                if wanted && !product.is_trivial() && seen.insert(product.polynomial.clone()) {
                    known.push(product);
                }
            }
            second += 1;
        }
    }

    fn product(&mut self, one: &Comparison, other: &Comparison) -> Option<Comparison> {
        let size = one.polynomial.terms().len() * other.polynomial.terms().len();
        let typings = typings_within(self.graph, &one.polynomial, Type::RATIONAL).filter(|_| size <= 40)?;
        self.graph.env.budget.spend(2 + size as u64 / 4);
        let why = Reason::Product(one.why.clone(), other.why.clone(), typings);
        let product = Comparison::new(one.polynomial.times(&other.polynomial), one.relation.min(other.relation), why);
        Some(self.prepared(product))
    }

    /// The square of each root that is present, and of the sum and difference of two whose product is.
    fn add_squares(&mut self, known: &mut Vec<Comparison>, present: &Products) {
        let roots = present.iter().filter_map(|product| root(product)).map(|root| Poly::new([(root, Rational::ONE)]));
        let mut roots: Vec<Poly> = roots.filter(|root| is_over(self.graph, root, Type::RATIONAL)).collect();
        roots.sort_by(|a, b| a.terms()[0].0.cmp(&b.terms()[0].0));
        let mut bases = roots.clone();
        for (position, one) in roots.iter().enumerate() {
            for other in roots[..position].iter().filter(|other| present.contains(&one.times(other).terms()[0].0)) {
                bases.extend([one.plus(&Rational::ONE, other), one.minus(other)]);
            }
        }
        // Three products may have a square as a common factor's cofactor.
        let mut weighted = Vec::from_iter(present.iter().filter(|product| product.len() > 2));
        weighted.sort_unstable();
        for product in weighted.into_iter().take(MOST_PRODUCTS) {
            for (&one, &other) in product
                .iter()
                .flat_map(|one| product.iter().map(move |other| (one, other)))
                .filter(|pair| pair.0 < pair.1)
            {
                let has_square = |of: Id, without: Id| {
                    let mut square: Monomial<Id> =
                        quotient(product, &[without]).into_iter().flatten().chain([of]).collect();
                    square.sort_unstable();
                    present.contains(&square)
                };
                let [sum, difference] =
                    [Rational::ONE, Rational::MINUS_ONE].map(|sign| Poly::atom(one).plus(&sign, &Poly::atom(other)));
                if has_square(one, other)
                    && has_square(other, one)
                    && is_over(self.graph, &sum, Type::RATIONAL)
                    && !bases.contains(&sum)
                {
                    bases.extend([sum, difference]);
                }
            }
        }
        for base in bases.into_iter().take(MOST_PRODUCTS) {
            let typings = typings_within(self.graph, &base, Type::RATIONAL).unwrap_or_default();
            let square = Comparison::new(base.times(&base), Relation::NonNegative, Reason::Square(base, typings));
            known.push(self.prepared(square));
        }
    }
}
