//! What is known of a list without walking it, so that checking a guard such as `integer-listp` seldom costs a pass.

use super::Value;

/// Some of the kinds of true list that a value is. It is worked out as pairs are made, and may leave any out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape(u32);

impl Shape {
    /// Nothing is known.
    pub(super) const UNKNOWN: Shape = Shape(0);
    /// `true-listp`.
    pub const LIST: Shape = Shape(1);
    /// `acl2-number-listp`.
    pub const NUMBERS: Shape = Shape::LIST.and(1 << 1);
    /// `rational-listp`.
    pub const RATIONALS: Shape = Shape::NUMBERS.and(1 << 2);
    /// `integer-listp`.
    pub const INTEGERS: Shape = Shape::RATIONALS.and(1 << 3);
    /// `nat-listp`.
    pub const NATURALS: Shape = Shape::INTEGERS.and(1 << 4);
    /// `symbol-listp`.
    pub const SYMBOLS: Shape = Shape::LIST.and(1 << 5);
    /// `character-listp`.
    pub const CHARACTERS: Shape = Shape::LIST.and(1 << 6);
    /// `alistp`.
    pub const PAIRS: Shape = Shape::LIST.and(1 << 7);

    const fn and(self, kind: u32) -> Shape {
        Shape(self.0 | kind)
    }

    /// The shape of the pair of these halves.
    #[inline]
    pub fn of_pair(car: &Value, cdr: &Value) -> Shape {
        Shape(Shape::of_singleton(car).0 & Shape::known(cdr).0)
    }

    /// All that the list of this one element is.
    #[inline]
    fn of_singleton(element: &Value) -> Shape {
        match element {
            Value::Int(0..) => Shape::NATURALS,
            Value::Big(integer) if integer.sign() == num_bigint::Sign::Plus => Shape::NATURALS,
            Value::Int(_) | Value::Big(_) => Shape::INTEGERS,
            Value::Ratio(_) => Shape::RATIONALS,
            Value::Complex(_) => Shape::NUMBERS,
            Value::Symbol(_) => Shape::SYMBOLS,
            Value::Char(_) => Shape::CHARACTERS,
            Value::Cons(..) => Shape::PAIRS,
            Value::String(_) => Shape::LIST,
        }
    }

    #[inline]
    fn known(value: &Value) -> Shape {
        match value {
            Value::Cons(shape, _) => *shape,
            _ if value.is_nil() => Shape(!0),
            _ => Shape::UNKNOWN,
        }
    }

    pub(super) fn includes(self, other: Shape) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether the value is a list of this kind, and how many pairs it took to find out.
    pub fn fits(self, mut rest: &Value) -> (bool, u64) {
        let mut walked = 0;
        while !Shape::known(rest).includes(self) {
            match rest.as_cons() {
                Some((first, cdr)) if Shape::of_singleton(first).includes(self) => (rest, walked) = (cdr, walked + 1),
                _ => return (false, walked),
            }
        }
        (true, walked)
    }
}
