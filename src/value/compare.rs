//! Equality, hashing and ACL2's total order.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Cons, Value};

/// How many atoms and pairs of a value its hash depends on.
const HASHED_PREFIX: usize = 1000;

/// After this many pairs a comparison remembers the shared ones it has met, or a tree that shares its halves could
/// take exponential time.
const PAIRS_BEFORE_REMEMBERING: usize = 10_000;

/// The first two parts that differ, from the left. They are not both pairs.
fn first_difference<'a>(mut left: &'a Value, mut right: &'a Value) -> Option<(&'a Value, &'a Value)> {
    let mut pending: SmallVec<[(&Value, &Value); 16]> = SmallVec::new();
    let mut met: FxHashSet<(*const Cons, *const Cons)> = FxHashSet::default();
    let mut visited = 0;
    loop {
        match (left, right) {
            (Value::Cons(_, a), Value::Cons(_, b)) => {
                visited += 1;
                let remember =
                    visited > PAIRS_BEFORE_REMEMBERING && (Rc::strong_count(a) > 1 || Rc::strong_count(b) > 1);
                if !Rc::ptr_eq(a, b) && (!remember || met.insert((Rc::as_ptr(a), Rc::as_ptr(b)))) {
                    if a.car.is_cons() {
                        pending.push((&a.cdr, &b.cdr));
                        (left, right) = (&a.car, &b.car);
                    } else if a.car == b.car {
                        (left, right) = (&a.cdr, &b.cdr);
                    } else {
                        return Some((&a.car, &b.car));
                    }
                    continue;
                }
            }
            _ if left == right => {}
            _ => return Some((left, right)),
        }
        (left, right) = pending.pop()?;
    }
}

impl Value {
    fn equals_boxed(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Cons(_, a), Value::Cons(_, b)) => Rc::ptr_eq(a, b) || first_difference(self, other).is_none(),
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Big(a), Value::Big(b)) => a == b,
            (Value::Ratio(a), Value::Ratio(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Value::Complex(a), Value::Complex(b)) => a == b,
            _ => false,
        }
    }

    /// ACL2's `lexorder`: rationals, complex numbers, characters, strings, symbols, and then pairs.
    pub fn lexorder(&self, other: &Value) -> Ordering {
        let rank = |value: &Value| match value {
            Value::Int(_) | Value::Big(_) | Value::Ratio(_) => 0,
            Value::Complex(_) => 1,
            Value::Char(_) => 2,
            Value::String(_) => 3,
            Value::Symbol(_) => 4,
            Value::Cons(..) => 5,
        };
        match first_difference(self, other) {
            None => Ordering::Equal,
            Some((Value::Char(a), Value::Char(b))) => a.cmp(b),
            Some((Value::String(a), Value::String(b))) => a.cmp(b),
            Some((Value::Symbol(a), Value::Symbol(b))) => a.cmp(b),
            Some((a, b)) => rank(a).cmp(&rank(b)).then_with(|| a.compare_numbers(b)),
        }
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Symbol(a), Value::Symbol(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Int(_) | Value::Symbol(_) | Value::Char(_), _) => false,
            _ => self.equals_boxed(other),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        fn walk<H: Hasher>(mut value: &Value, budget: &mut usize, state: &mut H) {
            while *budget > 0 {
                *budget -= 1;
                match value {
                    Value::Cons(_, pair) => {
                        state.write_u8(0xc5);
                        // Some is kept for the rest, or nests that differ only on the outside would all collide.
                        let kept = *budget / 8;
                        *budget -= kept;
                        walk(&pair.car, budget, state);
                        *budget += kept;
                        value = &pair.cdr;
                        continue;
                    }
                    Value::Int(integer) => integer.hash(state),
                    Value::Symbol(symbol) => state.write_u64(u64::from(symbol.index()) | 1 << 40),
                    Value::Char(code) => state.write_u64(u64::from(*code) | 1 << 41),
                    Value::String(bytes) => bytes[..bytes.len().min(HASHED_PREFIX)].hash(state),
                    Value::Big(integer) => (integer.bits(), integer.iter_u64_digits().next()).hash(state),
                    Value::Ratio(ratio) => (ratio.numer(), ratio.denom()).hash(state),
                    Value::Complex(number) => (&number.real, &number.imaginary).hash(state),
                }
                return;
            }
        }
        walk(self, &mut { HASHED_PREFIX }, state);
    }
}
