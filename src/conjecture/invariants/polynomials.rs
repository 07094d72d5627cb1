//! Finds the polynomial equations that some columns of numbers satisfy.
//!
//! The columns of products are reduced one by one, modulo a prime so that the numbers stay small. One that comes to
//! nothing is a sum of multiples of those before it.

use crate::kernel::{Monomial, Polynomial, Rational};
use crate::rewrite::Budget;
use crate::value::Value;

const PRIME: u64 = (1 << 31) - 1;

/// The largest numerator or denominator of a coefficient. A larger one is a sign of chance.
const LARGEST_COEFFICIENT: i64 = 2_000;

/// The rows, beyond those that any columns could fit, without which an equation may be chance.
const SPARE_ROWS: usize = 10;

/// The most products that are tried together.
const MOST_PRODUCTS: usize = 90;

/// The products modulo the prime for one step of the budget.
const PRODUCTS_A_STEP: usize = 200;

/// The extended algorithm of Euclid: each remainder of a number by the prime, with the multiple of the number it is.
fn remainders(number: u64) -> impl Iterator<Item = (i64, i64)> {
    let next = |&(old, new): &((i64, i64), (i64, i64))| {
        (new.0 != 0).then(|| (new, (old.0 % new.0, old.1 - old.0 / new.0 * new.1)))
    };
    std::iter::successors(Some(((PRIME as i64, 0), (number as i64, 1))), next).map(|pair| pair.1)
}

fn inverse(number: u64) -> u64 {
    remainders(number).find(|pair| pair.0 == 1).map_or(0, |pair| pair.1.rem_euclid(PRIME as i64) as u64)
}

/// The small fraction that has this residue.
fn fraction(residue: u64) -> Option<Rational> {
    let (above, below) = remainders(residue).find(|pair| pair.0 <= LARGEST_COEFFICIENT)?;
    (below.abs() <= LARGEST_COEFFICIENT).then(|| &Rational::from(above) * &Rational::from(below).reciprocal())
}

/// The residue of a rational number.
pub fn residue(value: &Value) -> Option<u64> {
    let (above, below) = value.to_rational()?.into_raw();
    let reduced = |number: num_bigint::BigInt| u64::try_from((number % PRIME + PRIME) % PRIME).ok();
    Some(reduced(above)? * inverse(reduced(below)?) % PRIME)
}

/// The products of at most `degree` of the unknowns, lowest first, as far as whole degrees are few enough.
fn products(unknowns: &[usize], degree: usize) -> Vec<Monomial<usize>> {
    let (mut found, mut last) = (vec![Monomial::new()], 0..1);
    for _ in 0..degree {
        let raised = |lower: &Monomial<usize>| {
            let later = unknowns.iter().filter(|&unknown| lower.last().is_none_or(|last| last <= unknown));
            later.map(|&unknown| lower.iter().copied().chain([unknown]).collect()).collect::<Vec<Monomial<usize>>>()
        };
        let higher: Vec<_> = found[last].iter().flat_map(raised).collect();
        if found.len() + higher.len() > MOST_PRODUCTS {
            break;
        }
        last = found.len()..found.len() + higher.len();
        found.extend(higher);
    }
    found
}

/// The first equation among some products of the columns.
fn first_equation(columns: &[Vec<u64>], products: &[Monomial<usize>], budget: &Budget) -> Option<Polynomial<usize>> {
    let rows = columns.first()?.len();
    // Each reduced column is followed by the multiples of the products that it is the sum of.
    let mut reduced: Vec<(usize, Vec<u64>)> = Vec::new();
    for (at, product) in products.iter().enumerate().take(rows.saturating_sub(SPARE_ROWS)) {
        let entry = |row: usize| product.iter().fold(1, |all, &unknown| all * columns[unknown][row] % PRIME);
        let mut column: Vec<u64> =
            (0..rows).map(entry).chain((0..products.len()).map(|other| u64::from(other == at))).collect();
        for (pivot, earlier) in &reduced {
            let factor = PRIME - column[*pivot];
            column.iter_mut().zip(earlier).for_each(|(own, theirs)| *own = (*own + factor * theirs) % PRIME);
        }
        budget.spend((reduced.len() * column.len() / PRODUCTS_A_STEP) as u64);
        let Some(pivot) = column[..rows].iter().position(|&entry| entry != 0) else {
            let terms = products
                .iter()
                .zip(&column[rows..])
                .map(|(product, &factor)| Some((product.clone(), fraction(factor)?)));
            return Some(Polynomial::new(terms.collect::<Option<Vec<_>>>()?));
        };
        let scale = inverse(column[pivot]);
        reduced.push((pivot, column.into_iter().map(|entry| entry * scale % PRIME).collect()));
    }
    None
}

/// Polynomials of at most this degree that are zero in every row. Each unknown that one of them gives outright is
/// taken out of `unknowns`; the later are preferred.
pub fn equations(
    columns: &[Vec<u64>],
    unknowns: &mut Vec<usize>,
    degree: usize,
    budget: &Budget,
) -> Vec<Polynomial<usize>> {
    let (mut found, mut leading) = (Vec::new(), Vec::<Monomial<usize>>::new());
    while !budget.exhausted() {
        let count = |product: &[usize], unknown: usize| product.iter().filter(|&&each| each == unknown).count();
        let mut basis = products(unknowns, degree);
        basis.retain(|product| {
            !leading.iter().any(|lead| lead.iter().all(|&each| count(lead, each) <= count(product, each)))
        });
        let Some(zero) = first_equation(columns, &basis, budget) else { break };
        let is_lone = |&unknown: &usize| {
            zero.atoms().filter(|&atom| atom == unknown).count() == 1 && !zero.coefficient(&[unknown]).is_zero()
        };
        match unknowns.iter().rposition(is_lone) {
            Some(solved) => _ = unknowns.remove(solved),
            None => leading.extend(basis.into_iter().rfind(|product| !zero.coefficient(product).is_zero())),
        }
        found.push(zero);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn just_the_equations_that_made_the_columns_are_found() {
        let mut rng = fastrand::Rng::with_seed(3);
        let rows: Vec<[i64; 4]> = (0..200)
            .map(|_| (rng.i64(-30..30), rng.i64(-30..30)))
            .map(|(a, b)| [a, b, a * (a + 1) / 2 - b, 3 * a + 7])
            .collect();
        let columns: Vec<Vec<u64>> =
            (0..4).map(|at| rows.iter().map(|row| residue(&Value::Int(row[at])).unwrap()).collect()).collect();
        let mut unknowns = vec![0, 1, 2, 3];
        let found = equations(&columns, &mut unknowns, 3, &Budget::new(1_000_000, None));
        assert_eq!((found.len(), unknowns), (2, vec![0, 1]));
        for (zero, row) in found.iter().flat_map(|zero| rows.iter().map(move |row| (zero, row))) {
            let value = |term: &(Monomial<usize>, Rational)| {
                term.0.iter().fold(term.1.clone(), |all, &at| &all * &row[at].into())
            };
            assert!(zero.terms().iter().fold(Rational::ZERO, |all, term| &all + &value(term)).is_zero());
        }
    }
}
