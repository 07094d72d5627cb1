//! Arithmetic, total as in ACL2: what is not a number counts as 0.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::{Value, ratio};

const ZERO: Value = Value::Int(0);

/// The parts of a complex rational. Both are rational, and the second is not zero.
#[derive(PartialEq, Eq)]
pub struct Complex {
    /// The real part.
    pub real: Value,
    /// The imaginary part.
    pub imaginary: Value,
}

impl From<BigInt> for Value {
    fn from(integer: BigInt) -> Value {
        integer.to_i64().map_or_else(|| Value::Big(Rc::new(integer)), Value::Int)
    }
}

impl Value {
    /// A rational, which must be in lowest terms, as `BigRational::new` and arithmetic leave it.
    pub fn from_rational(rational: BigRational) -> Value {
        if rational.denom().is_one() { rational.into_raw().0.into() } else { Value::Ratio(Rc::new(rational)) }
    }

    /// A count as an integer.
    pub fn from_usize(count: usize) -> Value {
        i64::try_from(count).map_or_else(|_| BigInt::from(count).into(), Value::Int)
    }

    /// ACL2's `complex`: a part that is not rational counts as 0.
    pub fn complex(real: &Value, imaginary: &Value) -> Value {
        let fix = |part: &Value| if part.is_rational() { part.clone() } else { ZERO };
        match (fix(real), fix(imaginary)) {
            (real, Value::Int(0)) => real,
            (real, imaginary) => Value::Complex(Rc::new(Complex { real, imaginary })),
        }
    }

    /// Whether this is an integer.
    #[inline]
    pub fn is_integer(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Big(_))
    }

    /// Whether this is a rational.
    #[inline]
    pub fn is_rational(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Big(_) | Value::Ratio(_))
    }

    /// Whether this is a number.
    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Big(_) | Value::Ratio(_) | Value::Complex(_))
    }

    /// The integer, if this is one.
    pub fn to_integer(&self) -> Option<Cow<'_, BigInt>> {
        match self {
            Value::Int(integer) => Some(Cow::Owned((*integer).into())),
            Value::Big(integer) => Some(Cow::Borrowed(integer)),
            _ => None,
        }
    }

    /// The rational, if this is one.
    pub fn to_rational(&self) -> Option<BigRational> {
        match self {
            Value::Ratio(ratio) => Some(BigRational::clone(ratio)),
            _ => Some(BigRational::from_integer(self.to_integer()?.into_owned())),
        }
    }

    /// About how many bits a number takes; 0 for anything else.
    pub fn bits(&self) -> u64 {
        match self {
            Value::Int(integer) => u64::from(64 - integer.unsigned_abs().leading_zeros()),
            Value::Big(integer) => integer.bits(),
            Value::Ratio(ratio) => ratio.numer().bits() + ratio.denom().bits(),
            Value::Complex(number) => number.real.bits() + number.imaginary.bits(),
            _ => 0,
        }
    }

    /// ACL2's `realpart`.
    pub fn realpart(&self) -> &Value {
        match self {
            Value::Complex(number) => &number.real,
            _ if self.is_rational() => self,
            _ => &Value::Int(0),
        }
    }

    /// ACL2's `imagpart`.
    pub fn imagpart(&self) -> &Value {
        if let Value::Complex(number) = self { &number.imaginary } else { &Value::Int(0) }
    }

    /// ACL2's `numerator`.
    pub fn numerator(&self) -> Value {
        match self {
            Value::Ratio(ratio) => ratio.numer().clone().into(),
            _ if self.is_integer() => self.clone(),
            _ => ZERO,
        }
    }

    /// ACL2's `denominator`.
    pub fn denominator(&self) -> Value {
        if let Value::Ratio(ratio) = self { ratio.denom().clone().into() } else { Value::Int(1) }
    }

    fn is_complex(&self) -> bool {
        matches!(self, Value::Complex(_))
    }

    fn rational_or_zero(&self) -> Cow<'_, BigRational> {
        if let Value::Ratio(ratio) = self {
            Cow::Borrowed(ratio)
        } else {
            Cow::Owned(self.to_rational().unwrap_or_default())
        }
    }

    /// ACL2's `binary-+`.
    #[inline]
    pub fn add(&self, other: &Value) -> Value {
        if let (Value::Int(a), Value::Int(b)) = (self, other)
            && let Some(sum) = a.checked_add(*b)
        {
            return Value::Int(sum);
        }
        self.add_boxed(other)
    }

    /// Adds to this number, in place if it is a large integer that nothing else holds.
    pub fn increase(&mut self, other: &Value) {
        let Value::Big(big) = self else { return *self = self.add(other) };
        match (Rc::get_mut(big), other) {
            (Some(big), Value::Int(other)) => *big += *other,
            (Some(big), Value::Big(other)) => *big += &**other,
            _ => return *self = self.add(other),
        }
        if let Some(small) = big.to_i64() {
            *self = Value::Int(small);
        }
    }

    fn add_boxed(&self, other: &Value) -> Value {
        if self.is_complex() || other.is_complex() {
            return Value::complex(&self.realpart().add(other.realpart()), &self.imagpart().add(other.imagpart()));
        }
        match (self, other) {
            (&Value::Int(a), &Value::Int(b)) => BigInt::from(i128::from(a) + i128::from(b)).into(),
            (Value::Big(a), Value::Int(b)) | (Value::Int(b), Value::Big(a)) => (&**a + b).into(),
            (Value::Big(a), Value::Big(b)) => (&**a + &**b).into(),
            _ => Value::from_rational(ratio::sum(&self.rational_or_zero(), &other.rational_or_zero())),
        }
    }

    /// ACL2's `binary-*`.
    #[inline]
    pub fn mul(&self, other: &Value) -> Value {
        if let (Value::Int(a), Value::Int(b)) = (self, other)
            && let Some(product) = a.checked_mul(*b)
        {
            return Value::Int(product);
        }
        self.mul_boxed(other)
    }

    fn mul_boxed(&self, other: &Value) -> Value {
        // Exact division is a product with a ratio, and needs no common divisor.
        if let (Value::Int(integer), Value::Ratio(ratio)) | (Value::Ratio(ratio), Value::Int(integer)) = (self, other)
            && let Some((numerator, denominator)) = ratio.numer().to_i64().zip(ratio.denom().to_i64())
            && integer % denominator == 0
        {
            return Value::Int(integer / denominator).mul(&Value::Int(numerator));
        }
        if self.is_complex() || other.is_complex() {
            let (a, b, c, d) = (self.realpart(), self.imagpart(), other.realpart(), other.imagpart());
            return Value::complex(&a.mul(c).add(&b.mul(d).negate()), &a.mul(d).add(&b.mul(c)));
        }
        match (self, other) {
            (&Value::Int(a), &Value::Int(b)) => BigInt::from(i128::from(a) * i128::from(b)).into(),
            (Value::Big(a), Value::Int(b)) | (Value::Int(b), Value::Big(a)) => (&**a * b).into(),
            (Value::Big(a), Value::Big(b)) => (&**a * &**b).into(),
            _ => Value::from_rational(ratio::product(&self.rational_or_zero(), &other.rational_or_zero())),
        }
    }

    /// ACL2's `unary--`.
    #[inline]
    pub fn negate(&self) -> Value {
        match self {
            Value::Ratio(ratio) => Value::Ratio(Rc::new(-&**ratio)),
            _ => self.mul(&Value::Int(-1)),
        }
    }

    /// ACL2's `unary-/`: the reciprocal of 0 is 0.
    pub fn reciprocal(&self) -> Value {
        match self {
            Value::Complex(number) => {
                let Complex { real, imaginary } = &**number;
                let scale = real.mul(real).add(&imaginary.mul(imaginary)).reciprocal();
                Value::complex(&real.mul(&scale), &imaginary.mul(&scale).negate())
            }
            Value::Int(0) => ZERO,
            _ => self.to_rational().map_or(ZERO, |rational| Value::from_rational(rational.recip())),
        }
    }

    /// ACL2's `<`.
    #[inline]
    pub fn less(&self, other: &Value) -> bool {
        if let (Value::Int(a), Value::Int(b)) = (self, other) { a < b } else { self.compare_numbers(other).is_lt() }
    }

    /// The order of `<`: by real part, then by imaginary part.
    pub fn compare_numbers(&self, other: &Value) -> Ordering {
        fn rationals(a: &Value, b: &Value) -> Ordering {
            match (a, b) {
                (Value::Int(a), Value::Int(b)) => a.cmp(b),
                (Value::Big(a), Value::Big(b)) => a.cmp(b),
                (Value::Big(a), Value::Int(_)) => (**a).cmp(&BigInt::ZERO),
                (Value::Int(_), Value::Big(b)) => BigInt::ZERO.cmp(b),
                // `BigRational`'s own comparison recurses as deep as the continued fraction is long.
                _ => rationals(&a.numerator().mul(&b.denominator()), &b.numerator().mul(&a.denominator())),
            }
        }
        rationals(self.realpart(), other.realpart()).then_with(|| rationals(self.imagpart(), other.imagpart()))
    }
}
