//! Type sets: a partition of the values, and what the built-in functions do to it.

use std::ops::{BitAnd, BitOr, Not};

use super::Rational;
use crate::value::{Symbol, Value, sym};

/// A union of the fifteen basic types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u16);

impl Type {
    /// No value.
    pub const EMPTY: Type = Type(0);
    /// 0.
    pub const ZERO: Type = Type(1);
    /// 1.
    pub const ONE: Type = Type(1 << 1);
    /// The integers above 1.
    pub const MANY: Type = Type(1 << 2);
    /// The integers below 0.
    pub const NEGATIVE_INTEGER: Type = Type(1 << 3);
    /// The fractions above 0.
    pub const POSITIVE_RATIO: Type = Type(1 << 4);
    /// The fractions below 0.
    pub const NEGATIVE_RATIO: Type = Type(1 << 5);
    /// The numbers that are not rational.
    pub const COMPLEX: Type = Type(1 << 6);
    /// `nil`.
    pub const NIL: Type = Type(1 << 7);
    /// `t`.
    pub const T: Type = Type(1 << 8);
    /// The symbols but `t` and `nil`.
    pub const OTHER_SYMBOL: Type = Type(1 << 9);
    /// The conses that end in `nil`.
    pub const PROPER_CONS: Type = Type(1 << 10);
    /// The other conses.
    pub const IMPROPER_CONS: Type = Type(1 << 11);
    /// The strings.
    pub const STRING: Type = Type(1 << 12);
    /// The characters.
    pub const CHARACTER: Type = Type(1 << 13);
    /// Every value. The last bit is for atoms of no known kind, which ACL2's axioms allow.
    pub const ANY: Type = Type((1 << 15) - 1);
    /// The integers above 0.
    pub const POSITIVE_INTEGER: Type = Type(Type::ONE.0 | Type::MANY.0);
    /// The natural numbers.
    pub const NATURAL: Type = Type(Type::ZERO.0 | Type::POSITIVE_INTEGER.0);
    /// The integers.
    pub const INTEGER: Type = Type(Type::NATURAL.0 | Type::NEGATIVE_INTEGER.0);
    /// The rationals above 0.
    pub const POSITIVE: Type = Type(Type::POSITIVE_INTEGER.0 | Type::POSITIVE_RATIO.0);
    /// The rationals below 0.
    pub const NEGATIVE: Type = Type(Type::NEGATIVE_INTEGER.0 | Type::NEGATIVE_RATIO.0);
    /// The rationals.
    pub const RATIONAL: Type = Type(Type::ZERO.0 | Type::POSITIVE.0 | Type::NEGATIVE.0);
    /// The numbers.
    pub const NUMBER: Type = Type(Type::RATIONAL.0 | Type::COMPLEX.0);
    /// `t` and `nil`.
    pub const BOOLEAN: Type = Type(Type::T.0 | Type::NIL.0);
    /// The symbols.
    pub const SYMBOL: Type = Type(Type::BOOLEAN.0 | Type::OTHER_SYMBOL.0);
    /// The conses.
    pub const CONS: Type = Type(Type::PROPER_CONS.0 | Type::IMPROPER_CONS.0);
    /// The lists that end in `nil`.
    pub const TRUE_LIST: Type = Type(Type::PROPER_CONS.0 | Type::NIL.0);
    /// All but `nil`.
    pub const TRUE: Type = Type(Type::ANY.0 & !Type::NIL.0);

    /// The basic type of a value.
    pub fn of(value: &Value) -> Type {
        match value {
            Value::Int(0) => Type::ZERO,
            Value::Int(1) => Type::ONE,
            Value::Symbol(sym::NIL) => Type::NIL,
            Value::Symbol(sym::T) => Type::T,
            Value::Symbol(_) => Type::OTHER_SYMBOL,
            Value::Char(_) => Type::CHARACTER,
            Value::String(_) => Type::STRING,
            Value::Cons(..) if value.is_true_list() => Type::PROPER_CONS,
            Value::Cons(..) => Type::IMPROPER_CONS,
            _ => match Rational::of(value).map(|number| (number.is_integer(), number.sign().is_gt())) {
                Some((true, true)) => Type::MANY,
                Some((true, false)) => Type::NEGATIVE_INTEGER,
                Some((false, true)) => Type::POSITIVE_RATIO,
                Some((false, false)) => Type::NEGATIVE_RATIO,
                None => Type::COMPLEX,
            },
        }
    }

    /// The values with this truth value.
    pub fn of_truth(truth: bool) -> Type {
        if truth { Type::TRUE } else { Type::NIL }
    }

    /// Whether each of its values has the type `other`.
    pub fn within(self, other: Type) -> bool {
        self & other == self
    }

    /// Whether it shares a value with `other`.
    pub fn meets(self, other: Type) -> bool {
        self & other != Type::EMPTY
    }

    /// The truth value that all its values have, if they agree.
    pub fn truth(self) -> Option<bool> {
        if self == Type::NIL { Some(false) } else { self.within(Type::TRUE).then_some(true) }
    }

    /// Its value, if it has just one.
    pub fn singleton(self) -> Option<Value> {
        match self {
            Type::ZERO => Some(Value::Int(0)),
            Type::ONE => Some(Value::Int(1)),
            Type::NIL => Some(Value::NIL),
            Type::T => Some(Value::T),
            _ => None,
        }
    }

    /// The basic types in it.
    pub fn members(self) -> impl Iterator<Item = Type> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Type(1 << rest.trailing_zeros()))
    }

    /// Itself if `condition` holds, and otherwise empty.
    pub fn when(self, condition: bool) -> Type {
        if condition { self } else { Type::EMPTY }
    }

    /// The type of its values as arithmetic sees them.
    pub fn fixed(self) -> Type {
        self & Type::NUMBER | Type::ZERO.when(!self.within(Type::NUMBER))
    }

    /// A number that none of its values is below (or above), and whether none is equal to it either.
    pub fn bound(self, lower: bool) -> Option<(i64, bool)> {
        let within = |other: Type| self.fixed().within(other);
        match lower {
            true if within(Type::MANY) => Some((2, false)),
            true if within(Type::POSITIVE_INTEGER) => Some((1, false)),
            true if within(Type::POSITIVE | Type::ZERO) => Some((0, within(Type::POSITIVE))),
            false if within(Type::NEGATIVE_INTEGER) => Some((-1, false)),
            false if within(Type::NEGATIVE | Type::ZERO) => Some((0, within(Type::NEGATIVE))),
            false if within(Type::NEGATIVE | Type::ZERO | Type::ONE) => Some((1, false)),
            _ => None,
        }
    }
}

impl BitOr for Type {
    type Output = Type;

    fn bitor(self, other: Type) -> Type {
        Type(self.0 | other.0)
    }
}

impl BitAnd for Type {
    type Output = Type;

    fn bitand(self, other: Type) -> Type {
        Type(self.0 & other.0)
    }
}

impl Not for Type {
    type Output = Type;

    fn not(self) -> Type {
        Type(Type::ANY.0 & !self.0)
    }
}

/// The values that a built-in predicate accepts, if they are a type.
pub fn recognized(function: Symbol) -> Option<Type> {
    Some(match function {
        sym::NOT | sym::NULL => Type::NIL,
        sym::CONSP => Type::CONS,
        sym::ATOM | sym::ENDP => !Type::CONS,
        sym::LISTP => Type::CONS | Type::NIL,
        sym::TRUE_LISTP => Type::TRUE_LIST,
        sym::SYMBOLP => Type::SYMBOL,
        sym::BOOLEANP => Type::BOOLEAN,
        sym::STRINGP => Type::STRING,
        sym::CHARACTERP => Type::CHARACTER,
        sym::ACL2_NUMBERP => Type::NUMBER,
        sym::RATIONALP => Type::RATIONAL,
        sym::COMPLEX_RATIONALP => Type::COMPLEX,
        sym::INTEGERP => Type::INTEGER,
        sym::NATP => Type::NATURAL,
        sym::POSP => Type::POSITIVE_INTEGER,
        sym::BITP => Type::ZERO | Type::ONE,
        sym::ZP => !Type::POSITIVE_INTEGER,
        sym::ZIP => !Type::INTEGER | Type::ZERO,
        _ => return None,
    })
}

fn boolean(may_be_true: bool, may_be_false: bool) -> Type {
    Type::T.when(may_be_true) | Type::NIL.when(may_be_false)
}

/// Lifts a table on basic types of numbers to any types.
fn pairwise(a: Type, b: Type, table: fn(Type, Type) -> Type) -> Type {
    let pairs = a.fixed().members().flat_map(|a| b.fixed().members().map(move |b| (a, b)));
    pairs.fold(Type::EMPTY, |all, (a, b)| all | table(a, b))
}

fn sum(a: Type, b: Type) -> Type {
    let both = a | b;
    match (a, b) {
        (Type::ZERO, other) | (other, Type::ZERO) => other,
        (Type::COMPLEX, Type::COMPLEX) => Type::NUMBER,
        _ if both.meets(Type::COMPLEX) => Type::COMPLEX,
        _ => {
            let kind = match both {
                _ if both.within(Type::INTEGER) => Type::INTEGER,
                _ if both.meets(Type::INTEGER) => !Type::INTEGER,
                _ => Type::RATIONAL,
            };
            let sign = match both {
                _ if both.within(Type::POSITIVE_INTEGER) => Type::MANY,
                _ if both.within(Type::POSITIVE) => Type::POSITIVE,
                _ if both.within(Type::NEGATIVE) => Type::NEGATIVE,
                _ if both == Type::ONE | Type::NEGATIVE_INTEGER => Type::NEGATIVE | Type::ZERO,
                _ => Type::RATIONAL,
            };
            kind & sign
        }
    }
}

fn product(a: Type, b: Type) -> Type {
    match (a, b) {
        (Type::ZERO, _) | (_, Type::ZERO) => Type::ZERO,
        (Type::ONE, other) | (other, Type::ONE) => other,
        (Type::COMPLEX, Type::COMPLEX) => Type::NUMBER & !Type::ZERO,
        (Type::COMPLEX, _) | (_, Type::COMPLEX) => Type::COMPLEX,
        (Type::MANY, Type::MANY) => Type::MANY,
        _ => {
            let positive = a.within(Type::POSITIVE) == b.within(Type::POSITIVE);
            let sign = if positive { Type::POSITIVE } else { Type::NEGATIVE };
            if (a | b).within(Type::INTEGER) { sign & Type::INTEGER } else { sign }
        }
    }
}

fn less(a: Type, b: Type) -> Type {
    // Twice the least and greatest values, where an odd number stands for an open end.
    let range = |basic: Type| match basic {
        Type::ZERO => (0, 0),
        Type::ONE => (2, 2),
        Type::MANY => (4, 9),
        Type::NEGATIVE_INTEGER => (-9, -2),
        Type::POSITIVE_RATIO => (1, 9),
        Type::NEGATIVE_RATIO => (-9, -1),
        _ => (-9, 9),
    };
    let (a, b) = (range(a), range(b));
    boolean(a.0 < b.1, a.1 >= b.0)
}

fn negation(a: Type, _: Type) -> Type {
    match a {
        Type::ONE | Type::MANY => Type::NEGATIVE_INTEGER,
        Type::NEGATIVE_INTEGER => Type::POSITIVE_INTEGER,
        Type::POSITIVE_RATIO => Type::NEGATIVE_RATIO,
        Type::NEGATIVE_RATIO => Type::POSITIVE_RATIO,
        _ => a,
    }
}

fn reciprocal(a: Type, _: Type) -> Type {
    match a {
        Type::MANY => Type::POSITIVE_RATIO,
        Type::POSITIVE_RATIO => Type::POSITIVE_RATIO | Type::MANY,
        Type::NEGATIVE_INTEGER | Type::NEGATIVE_RATIO => Type::NEGATIVE,
        _ => a,
    }
}

/// The type of a call of a built-in function on arguments of these types, if the table has the function.
pub fn of_builtin(function: Symbol, args: &[Type]) -> Option<Type> {
    let (truthy, falsy) = (|a: Type| a.meets(Type::TRUE), |a: Type| a.meets(Type::NIL));
    Some(match (function, args) {
        (sym::IF, &[test, then, otherwise]) => then.when(truthy(test)) | otherwise.when(falsy(test)),
        (sym::IMPLIES, &[p, q]) => boolean(falsy(p) || truthy(q), truthy(p) && falsy(q)),
        (sym::IFF, &[p, q]) => {
            boolean(truthy(p) && truthy(q) || falsy(p) && falsy(q), truthy(p) && falsy(q) || falsy(p) && truthy(q))
        }
        (sym::EQUAL, &[a, b]) => boolean(a.meets(b), a != b || a.singleton().is_none()),
        (sym::CONS, &[_, cdr]) => {
            Type::PROPER_CONS.when(cdr.meets(Type::TRUE_LIST)) | Type::IMPROPER_CONS.when(!cdr.within(Type::TRUE_LIST))
        }
        (sym::CAR, &[a]) => Type::NIL | Type::ANY.when(a.meets(Type::CONS)),
        (sym::CDR, &[a]) => {
            let improper = (!Type::TRUE_LIST).when(a.meets(Type::IMPROPER_CONS));
            Type::NIL.when(!a.within(Type::CONS)) | Type::TRUE_LIST.when(a.meets(Type::PROPER_CONS)) | improper
        }
        (sym::PLUS, &[a, b]) => pairwise(a, b, sum),
        (sym::TIMES, &[a, b]) => pairwise(a, b, product),
        (sym::LESS, &[a, b]) => pairwise(a, b, less),
        (sym::NEGATE, &[a]) => pairwise(a, Type::ZERO, negation),
        (sym::RECIPROCAL, &[a]) => pairwise(a, Type::ZERO, reciprocal),
        (sym::NUMERATOR, &[a]) => {
            let fractions = Type::POSITIVE_INTEGER.when(a.meets(Type::POSITIVE_RATIO))
                | Type::NEGATIVE_INTEGER.when(a.meets(Type::NEGATIVE_RATIO));
            a & Type::INTEGER | fractions | Type::ZERO.when(!a.within(Type::RATIONAL))
        }
        (sym::DENOMINATOR, &[a]) => {
            let fractions = Type::RATIONAL & !Type::INTEGER;
            Type::MANY.when(a.meets(fractions)) | Type::ONE.when(!a.within(fractions))
        }
        (sym::REALPART, &[a]) => a.fixed() & Type::RATIONAL | Type::RATIONAL.when(a.meets(Type::COMPLEX)),
        (sym::IMAGPART, &[a]) => {
            Type::ZERO.when(a != Type::COMPLEX) | (Type::POSITIVE | Type::NEGATIVE).when(a.meets(Type::COMPLEX))
        }
        (sym::COMPLEX, [_, _]) => Type::NUMBER,
        (sym::CHAR_CODE, [_]) => Type::NATURAL,
        (sym::CODE_CHAR, [_]) => Type::CHARACTER,
        (sym::COERCE, [_, _]) => Type::STRING | Type::TRUE_LIST,
        (sym::SYMBOL_NAME | sym::SYMBOL_PACKAGE_NAME, [_]) => Type::STRING,
        (sym::INTERN_IN_PACKAGE_OF_SYMBOL, [_, _]) => Type::SYMBOL,
        (_, &[a]) => recognized(function).map(|accepted| boolean(a.meets(accepted), !a.within(accepted)))?,
        _ => return None,
    })
}

/// The types of the argument at `position` that let a built-in call on `args` have the type `result`.
pub fn of_argument(function: Symbol, result: Type, position: usize, args: &[Type]) -> Type {
    let own = args[position];
    if let (Some(accepted), [_]) = (recognized(function), args) {
        return own & (accepted.when(result.meets(Type::T)) | (!accepted).when(result.meets(Type::NIL)));
    }
    let mut trial: smallvec::SmallVec<[Type; 4]> = args.into();
    own.members().fold(Type::EMPTY, |kept, basic| {
        trial[position] = basic;
        kept | basic.when(of_builtin(function, &trial).is_none_or(|possible| possible.meets(result)))
    })
}
