//! Exact coefficients, with a fast path for small ones.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};
use std::rc::Rc;

use num_rational::{BigRational, Rational64};
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive};
use serde::{Deserialize, Serialize};

use crate::value::{Value, ratio};

/// A rational number. One whose parts are small is never `Big`, so derived equality is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub struct Rational(Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// Numerator and positive denominator in lowest terms. Thirty-two bits keep every intermediate in range.
    Small(i32, i32),
    Big(Rc<BigRational>),
}

impl Rational {
    /// Zero.
    pub const ZERO: Rational = Rational(Form::Small(0, 1));
    /// One.
    pub const ONE: Rational = Rational(Form::Small(1, 1));
    /// Minus one.
    pub const MINUS_ONE: Rational = Rational(Form::Small(-1, 1));

    /// The number that a value is, if it is rational.
    pub fn of(value: &Value) -> Option<Rational> {
        match value.as_i64() {
            Some(integer) => Some(integer.into()),
            None => value.to_rational().map(Rational::from_big),
        }
    }

    fn from_big(big: BigRational) -> Rational {
        match (big.numer().to_i32(), big.denom().to_i32()) {
            (Some(numerator), Some(denominator)) => Rational(Form::Small(numerator, denominator)),
            _ => Rational(Form::Big(Rc::new(big))),
        }
    }

    fn from_ratio(ratio: Rational64) -> Rational {
        match (i32::try_from(*ratio.numer()), i32::try_from(*ratio.denom())) {
            (Ok(numerator), Ok(denominator)) => Rational(Form::Small(numerator, denominator)),
            _ => Rational::from_big(BigRational::new_raw((*ratio.numer()).into(), (*ratio.denom()).into())),
        }
    }

    fn ratio(&self) -> Option<Rational64> {
        if let Form::Small(n, d) = self.0 { Some(Rational64::new_raw(n.into(), d.into())) } else { None }
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            &Form::Small(n, d) => BigRational::new_raw(n.into(), d.into()),
            Form::Big(big) => (**big).clone(),
        }
    }

    /// How it compares with zero.
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Form::Small(numerator, _) => numerator.cmp(&0),
            Form::Big(big) => big.numer().sign().cmp(&num_bigint::Sign::NoSign),
        }
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// Whether it is an integer.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Small(_, denominator) => *denominator == 1,
            Form::Big(big) => big.is_integer(),
        }
    }

    /// The bits that it takes to write.
    pub fn bits(&self) -> u64 {
        if let Form::Big(big) = &self.0 { big.numer().bits() + big.denom().bits() } else { 64 }
    }

    /// One over it, or zero for zero.
    pub fn reciprocal(&self) -> Rational {
        match self.ratio() {
            _ if self.is_zero() => Rational::ZERO,
            Some(ratio) => Rational::from_ratio(ratio.recip()),
            None => Rational::from_big(self.big().recip()),
        }
    }

    /// The greatest integer that is not above it.
    pub fn floor(&self) -> Rational {
        match self.0 {
            Form::Small(n, d) => Rational(Form::Small(n.div_euclid(d), 1)),
            Form::Big(_) => Rational::from_big(self.big().floor()),
        }
    }

    /// Its size, without the sign.
    pub fn abs(&self) -> Rational {
        if self.sign().is_lt() { -self } else { self.clone() }
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Rational {
        Rational::from_ratio(Rational64::new_raw(integer, 1))
    }
}

impl From<Rational> for Value {
    fn from(number: Rational) -> Value {
        if let Form::Small(n, 1) = number.0 { Value::Int(n.into()) } else { Value::from_rational(number.big()) }
    }
}

impl TryFrom<Value> for Rational {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Rational, &'static str> {
        Rational::of(&value).ok_or("a coefficient is not rational")
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        if let (&Form::Small(a, 1), &Form::Small(b, 1)) = (&self.0, &other.0) {
            return (i64::from(a) + i64::from(b)).into();
        }
        let small = self.ratio().zip(other.ratio()).and_then(|(a, b)| a.checked_add(&b));
        small.map_or_else(|| Rational::from_big(ratio::sum(&self.big(), &other.big())), Rational::from_ratio)
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: &Rational) -> Rational {
        if let (&Form::Small(a, 1), &Form::Small(b, 1)) = (&self.0, &other.0) {
            return (i64::from(a) * i64::from(b)).into();
        }
        let small = self.ratio().zip(other.ratio()).and_then(|(a, b)| a.checked_mul(&b));
        small.map_or_else(|| Rational::from_big(ratio::product(&self.big(), &other.big())), Rational::from_ratio)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        self * &Rational::MINUS_ONE
    }
}
