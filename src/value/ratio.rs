//! Sums and products of ratios in lowest terms.
//!
//! `BigRational` reduces each result by a binary greatest common divisor, which takes quadratic time even if one number
//! is small. Cancelling first keeps a sum such as that of the reciprocals linear at each step.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// The greatest common divisor.
pub fn gcd(one: &BigInt, other: &BigInt) -> BigInt {
    if let Some((one, other)) = one.magnitude().to_u64().zip(other.magnitude().to_u64()) {
        return one.gcd(&other).into();
    }
    let (mut small, mut large) =
        if one.bits() < other.bits() { (one.abs(), other.abs()) } else { (other.abs(), one.abs()) };
    while !small.is_zero() && (large.bits() - small.bits() > 32 || large.bits() <= 64) {
        (small, large) = (large % &small, small);
    }
    if small.is_zero() { large } else { small.gcd(&large) }
}

/// The sum.
pub fn sum(x: &BigRational, y: &BigRational) -> BigRational {
    let shared = gcd(x.denom(), y.denom());
    let (x_only, y_only) = (x.denom() / &shared, y.denom() / &shared);
    let numerator = x.numer() * y_only + y.numer() * &x_only;
    let common = gcd(&numerator, &shared);
    BigRational::new_raw(numerator / &common, x_only * (y.denom() / common))
}

/// The product.
pub fn product(x: &BigRational, y: &BigRational) -> BigRational {
    let (one, other) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
    BigRational::new_raw((x.numer() / &one) * (y.numer() / &other), (x.denom() / other) * (y.denom() / one))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_those_of_big_rational_in_lowest_terms() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut number = |least: i64| {
            let factors = (0..rng.usize(1..60)).take(if rng.bool() { 2 } else { 60 }).collect::<Vec<_>>();
            factors.iter().map(|_| BigInt::from(rng.i64(least..40))).product::<BigInt>()
        };
        for _ in 0..3000 {
            let (x, y) = (BigRational::new(number(-40), number(1)), BigRational::new(number(-40), number(1)));
            assert_eq!(sum(&x, &y).into_raw(), (&x + &y).into_raw());
            assert_eq!(sum(&x, &-&x).into_raw(), (0.into(), 1.into()));
            assert_eq!(product(&x, &y).into_raw(), (&x * &y).into_raw());
        }
    }
}
