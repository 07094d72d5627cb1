//! Quick ways to the values of common built-in functions.
//!
//! A shortcut answers only where the function's guard holds, so it serves with and without guard checking.
//! Where it declines, the definition runs.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Pow, Signed, ToPrimitive};

use super::EvalError;
use super::indexed::AT_THE_TOP_LEVEL;
use super::limits::Meter;
use crate::value::{Shape, Symbol, Value};

/// Why a shortcut gave no value.
pub enum Miss {
    /// It does not cover these arguments.
    Declined,
    /// A limit was reached. The box keeps an answer as small as a value.
    Stopped(Box<EvalError>),
}

impl From<EvalError> for Miss {
    fn from(error: EvalError) -> Miss {
        Miss::Stopped(Box::new(error))
    }
}

pub(super) type Answer<T = Value> = Result<T, Miss>;

/// The code of a shortcut.
pub type Way = fn(&[Value], &mut Meter) -> Answer;

/// A function's name, its arity, and its shortcut.
pub type Shortcut = (&'static str, usize, Way);

/// The number of the shortcut for a built-in function. The logic does without those that index alists.
pub fn find(name: Symbol, arity: usize, at_top_level: bool) -> Option<u8> {
    let (name, more) = (name.name(), if at_top_level { AT_THE_TOP_LEVEL } else { &[] });
    SHORTCUTS.iter().chain(more).position(|shortcut| shortcut.0 == name && shortcut.1 == arity)?.try_into().ok()
}

/// The shortcut of this number.
pub fn shortcut(number: u8) -> Shortcut {
    let at = usize::from(number);
    SHORTCUTS.get(at).copied().unwrap_or_else(|| AT_THE_TOP_LEVEL[at - SHORTCUTS.len()])
}

/// The shortcuts that serve everywhere.
pub const SHORTCUTS: &[Shortcut] = &[
    ("LEN", 1, |a, meter| Ok(Value::from_usize(measure(&a[0], meter)?.0))),
    ("LENGTH", 1, |a, meter| {
        Ok(Value::from_usize(a[0].as_bytes().map_or_else(|| true_length(&a[0], meter), |text| Ok(text.len()))?))
    }),
    ("TRUE-LISTP", 1, |a, meter| fits(Shape::LIST, &a[0], meter).map(Value::from)),
    ("INTEGER-LISTP", 1, |a, meter| fits(Shape::INTEGERS, &a[0], meter).map(Value::from)),
    ("RATIONAL-LISTP", 1, |a, meter| fits(Shape::RATIONALS, &a[0], meter).map(Value::from)),
    ("ACL2-NUMBER-LISTP", 1, |a, meter| fits(Shape::NUMBERS, &a[0], meter).map(Value::from)),
    ("NAT-LISTP", 1, |a, meter| fits(Shape::NATURALS, &a[0], meter).map(Value::from)),
    ("SYMBOL-LISTP", 1, |a, meter| fits(Shape::SYMBOLS, &a[0], meter).map(Value::from)),
    ("CHARACTER-LISTP", 1, |a, meter| fits(Shape::CHARACTERS, &a[0], meter).map(Value::from)),
    ("ALISTP", 1, |a, meter| fits(Shape::PAIRS, &a[0], meter).map(Value::from)),
    ("TRUE-LIST-FIX", 1, |a, meter| {
        Ok(if fits(Shape::LIST, &a[0], meter)? { a[0].clone() } else { Value::list(a[0].iter().cloned()) })
    }),
    ("BINARY-APPEND", 2, |a, meter| {
        true_length(&a[0], meter)?;
        Ok(Value::dotted(a[0].iter().cloned(), a[1].clone()))
    }),
    ("REVAPPEND", 2, |a, meter| {
        require(fits(Shape::LIST, &a[0], meter)?)?;
        let (length, reversed) =
            a[0].iter().fold((0, a[1].clone()), |(length, rest), item| (length + 1, Value::cons(item.clone(), rest)));
        Ok(meter.charge(length).map(|()| reversed)?)
    }),
    ("ASSOC-EQ-SAFE", 2, |a, meter| {
        require(a[0].as_symbol().is_some())?;
        let mut passed = 0;
        let found = a[1].iter().inspect(|_| passed += 1).find(|pair| pair.is_cons() && *pair.car() == a[0]);
        meter.charge(passed / 4)?;
        Ok(found.cloned().unwrap_or_default())
    }),
    ("CHAR", 2, |a, _| {
        let code = || a[0].as_bytes()?.get(usize::try_from(a[1].as_i64()?).ok()?).copied();
        code().map(Value::Char).ok_or(Miss::Declined)
    }),
    ("LEXORDER", 2, |a, _| match *a {
        [Value::Int(x), Value::Int(y)] => Ok((x <= y).into()),
        _ => Ok((a[0].lexorder(&a[1]) != Ordering::Greater).into()),
    }),
    ("FLOOR", 2, |a, meter| divide(a, Integer::div_floor, Integer::div_floor, meter)),
    ("CEILING", 2, |a, meter| divide(a, Integer::div_ceil, Integer::div_ceil, meter)),
    ("TRUNCATE", 2, |a, meter| divide(a, |x, y| x / y, |x, y| x / y, meter)),
    ("MOD", 2, |a, meter| divide(a, Integer::mod_floor, Integer::mod_floor, meter)),
    ("REM", 2, |a, meter| divide(a, |x, y| x % y, |x, y| x % y, meter)),
    // A product with a reciprocal, where it is a small integer.
    ("/", 2, |a, _| match *a {
        [Value::Int(x), Value::Int(y)] if x.checked_rem(y) == Some(0) => Ok(Value::Int(x / y)),
        _ => Err(Miss::Declined),
    }),
    ("NONNEGATIVE-INTEGER-QUOTIENT", 2, |a, meter| {
        require(a.iter().all(|n| !n.less(&Value::Int(0))))?;
        divide(a, |x, y| x / y, |x, y| x / y, meter)
    }),
    ("EVENP", 1, |a, _| is_even(&a[0]).map(Value::from)),
    ("ODDP", 1, |a, _| is_even(&a[0]).map(|even| (!even).into())),
    ("BINARY-LOGAND", 2, |a, _| bitwise(a, |x, y| x & y, |x, y| x & y)),
    ("BINARY-LOGIOR", 2, |a, _| bitwise(a, |x, y| x | y, |x, y| x | y)),
    ("BINARY-LOGXOR", 2, |a, _| bitwise(a, |x, y| x ^ y, |x, y| x ^ y)),
    ("INTEGER-LENGTH", 1, |a, _| {
        let integer = a[0].to_integer().ok_or(Miss::Declined)?;
        Ok(BigInt::from(if integer.is_negative() { (!&*integer).bits() } else { integer.bits() }).into())
    }),
    ("ASH", 2, shift),
    ("EXPT", 2, power),
];

pub(super) fn require(condition: bool) -> Answer<()> {
    if condition { Ok(()) } else { Err(Miss::Declined) }
}

/// The length of a list, and the atom that ends it.
fn measure<'a>(mut list: &'a Value, meter: &mut Meter) -> Answer<(usize, &'a Value)> {
    let mut length = 0;
    while let Value::Cons(_, pair) = list {
        (length, list) = (length + 1, &pair.cdr);
    }
    meter.charge(length as u64)?;
    Ok((length, list))
}

fn true_length(list: &Value, meter: &mut Meter) -> Answer<usize> {
    let (length, end) = measure(list, meter)?;
    require(end.is_nil()).map(|()| length)
}

pub(super) fn fits(shape: Shape, list: &Value, meter: &mut Meter) -> Answer<bool> {
    let (fits, walked) = shape.fits(list);
    meter.charge(walked)?;
    Ok(fits)
}

fn is_even(value: &Value) -> Answer<bool> {
    match value {
        Value::Int(integer) => Ok(integer.is_even()),
        Value::Big(integer) => Ok(integer.is_even()),
        _ => Err(Miss::Declined),
    }
}

/// An integer that fits two machine words, as an unsigned word does with what is shifted out of it.
#[inline(always)]
fn wide(value: &Value) -> Option<i128> {
    match value {
        Value::Int(integer) => Some((*integer).into()),
        Value::Big(integer) => integer.to_u64().map(i128::from).or_else(|| integer.to_i128()),
        _ => None,
    }
}

#[inline(always)]
fn from_wide(integer: i128) -> Value {
    let big = || u64::try_from(integer).map_or_else(|_| integer.into(), BigInt::from);
    i64::try_from(integer).map_or_else(|_| Value::Big(std::rc::Rc::new(big())), Value::Int)
}

fn bitwise(args: &[Value], small: impl Fn(i128, i128) -> i128, big: impl Fn(&BigInt, &BigInt) -> BigInt) -> Answer {
    match wide(&args[0]).zip(wide(&args[1])) {
        Some((x, y)) => Ok(from_wide(small(x, y))),
        None => args[0].to_integer().zip(args[1].to_integer()).map(|(x, y)| big(&x, &y).into()).ok_or(Miss::Declined),
    }
}

fn integers(args: &[Value], small: impl Fn(&i64, &i64) -> i64, big: impl Fn(&BigInt, &BigInt) -> BigInt) -> Answer {
    match args {
        // Dividing the least word by -1 overflows.
        [Value::Int(x), Value::Int(y)] if *x != i64::MIN => Ok(Value::Int(small(x, y))),
        _ => args[0].to_integer().zip(args[1].to_integer()).map(|(x, y)| big(&x, &y).into()).ok_or(Miss::Declined),
    }
}

fn divide(
    args: &[Value],
    small: impl Fn(&i64, &i64) -> i64,
    big: impl Fn(&BigInt, &BigInt) -> BigInt,
    meter: &mut Meter,
) -> Answer {
    require(args[1] != Value::Int(0))?;
    if let Value::Big(dividend) = &args[0] {
        meter.charge_product(dividend.bits().saturating_sub(args[1].bits()), args[1].bits())?;
    }
    integers(args, small, big)
}

fn shift(args: &[Value], meter: &mut Meter) -> Answer {
    if let (Some(integer), Value::Int(count @ -63..=63)) = (wide(&args[0]), &args[1])
        && (*count < 0 || integer << count >> count == integer)
    {
        return Ok(from_wide(if *count < 0 { integer >> -count } else { integer << count }));
    }
    let (integer, count) = args[0].to_integer().zip(args[1].as_i64()).ok_or(Miss::Declined)?;
    if count < 0 {
        return Ok((&*integer >> count.unsigned_abs()).into());
    }
    meter.charge_product(integer.bits().saturating_add(count.unsigned_abs()), 0)?;
    Ok((&*integer << count.unsigned_abs()).into())
}

fn power(args: &[Value], meter: &mut Meter) -> Answer {
    let (base, exponent) = (&args[0], args[1].as_i64().ok_or(Miss::Declined)?);
    if let (Value::Int(base), Ok(exponent)) = (base, u32::try_from(exponent))
        && let Some(power) = base.checked_pow(exponent)
    {
        return Ok(Value::Int(power));
    }
    require(base.is_rational() && *base != Value::Int(0))?;
    let mut raise = |part: Value| -> Answer<BigInt> {
        // A power of two, which has one bit set, grows by a bit less each time than its length.
        let is_power = part.to_integer().is_some_and(|integer| integer.magnitude().count_ones() == 1);
        let bits = (part.bits() - u64::from(is_power)).saturating_mul(exponent.unsigned_abs());
        if is_power && let Some(sign) = part.to_integer().map(|integer| integer.signum()) {
            meter.charge_product(bits, 0)?;
            return Ok(Pow::pow(sign, exponent.unsigned_abs() % 2) << bits);
        }
        meter.charge_product(bits / 2, bits / 2)?;
        Ok(Pow::pow(&*part.to_integer().ok_or(Miss::Declined)?, exponent.unsigned_abs()))
    };
    let base = if exponent < 0 { base.reciprocal() } else { base.clone() };
    Ok(Value::from_rational(num_rational::BigRational::new_raw(raise(base.numerator())?, raise(base.denominator())?)))
}
