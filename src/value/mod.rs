//! ACL2's values: symbols, numbers, characters, strings and conses, with their reader and printer.
//!
//! Lists may be millions long or deep, so nothing here recurses on the structure of a value without a bound.

#[macro_use]
mod symbol;
mod backquote;
mod compare;
mod number;
mod package;
mod places;
mod pretty;
mod print;
pub mod ratio;
mod read;
mod recent;
mod serial;
mod shape;
mod source;
mod token;

use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;

pub use number::Complex;
pub use package::Packages;
pub use places::{Culprit, Places};
pub use pretty::pretty;
#[cfg(test)]
pub use read::read_all;
pub use read::{Form, MAX_NESTING, ReadContext, ReadError, ReadErrorKind, Reader, count_forms, read_one};
pub use shape::Shape;
pub use source::{MAX_FILE_SIZE, Source};
pub use symbol::{COMMON_LISP, Symbol, sym};

/// An object of the logic. Each number has exactly one representation, the first that can hold it.
// Machine code depends on this layout: a tag, a small field or padding, and a word.
#[repr(u32)]
pub enum Value {
    /// An integer that fits a machine word.
    Int(i64),
    /// A symbol.
    Symbol(Symbol),
    /// A character.
    Char(u8),
    /// A pair, with what is known of the list that it starts.
    Cons(Shape, Rc<Cons>),
    /// A string, a byte a character.
    String(Rc<Vec<u8>>),
    /// An integer that does not fit a machine word.
    Big(Rc<BigInt>),
    /// A rational that is not an integer.
    Ratio(Rc<BigRational>),
    /// A number whose imaginary part is not zero.
    Complex(Rc<Complex>),
}

/// The commonest kinds are tested for first, which is quicker than a jump through a table.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        match self {
            Value::Int(integer) => Value::Int(*integer),
            Value::Symbol(symbol) => Value::Symbol(*symbol),
            Value::Cons(shape, pair) => Value::Cons(*shape, Rc::clone(pair)),
            _ => self.clone_any(),
        }
    }
}

/// The two halves of a pair.
#[derive(Default)]
#[repr(C)]
pub struct Cons {
    /// The first half.
    pub car: Value,
    /// The second half.
    pub cdr: Value,
}

/// Frees a long or deep structure in a loop.
impl Drop for Cons {
    #[inline]
    fn drop(&mut self) {
        if self.car.is_last_owner() || self.cdr.is_last_owner() {
            self.dismantle();
        }
    }
}

impl Cons {
    /// The box is made first and then filled. `Rc::new` would write the pair in parts and read it back whole, which
    /// stalls the processor for longer than the allocation takes.
    #[inline(always)]
    pub fn boxed(car: Value, cdr: Value) -> Rc<Cons> {
        let (car, cdr) = (ManuallyDrop::new(car), ManuallyDrop::new(cdr));
        let mut pair = Rc::<Cons>::default();
        let halves = Rc::get_mut(&mut pair).expect("a new pair has one owner");
        mem::forget(mem::replace(&mut halves.car, ManuallyDrop::into_inner(car)));
        mem::forget(mem::replace(&mut halves.cdr, ManuallyDrop::into_inner(cdr)));
        pair
    }

    fn dismantle(&mut self) {
        let (mut pending, mut halves) = (Vec::new(), (self.car.release(), self.cdr.release()));
        while let Some(mut next) = match halves {
            (Some(car), Some(cdr)) => {
                pending.push(cdr);
                Some(car)
            }
            (car, cdr) => car.or(cdr).or_else(|| pending.pop()),
        } {
            let Some(pair) = Rc::get_mut(&mut next) else { unreachable!("a released pair has one owner") };
            halves = (pair.car.release(), pair.cdr.release());
            // The halves hold nothing now, so only the box is freed.
            mem::forget(Rc::into_inner(next));
        }
    }
}

impl Value {
    /// `nil`.
    pub const NIL: Value = Value::Symbol(sym::NIL);
    /// `t`.
    pub const T: Value = Value::Symbol(sym::T);

    /// A new pair.
    #[inline(always)]
    pub fn cons(car: Value, cdr: Value) -> Value {
        Value::Cons(Shape::of_pair(&car, &cdr), Cons::boxed(car, cdr))
    }

    #[inline(never)]
    fn clone_any(&self) -> Value {
        match self {
            Value::Int(_) | Value::Symbol(_) | Value::Cons(..) => self.clone(),
            Value::Char(code) => Value::Char(*code),
            Value::String(bytes) => Value::String(Rc::clone(bytes)),
            Value::Big(integer) => Value::Big(Rc::clone(integer)),
            Value::Ratio(ratio) => Value::Ratio(Rc::clone(ratio)),
            Value::Complex(number) => Value::Complex(Rc::clone(number)),
        }
    }

    /// A true list.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::dotted(items, Value::NIL)
    }

    /// The items consed in order onto `tail`.
    pub fn dotted(items: impl IntoIterator<Item = Value>, tail: Value) -> Value {
        let mut list = Value::NIL;
        let mut end = &mut list;
        for item in items {
            end = end.extend(item);
        }
        *end = tail;
        list
    }

    /// Overwrites the end of a list under construction with one more pair, and returns the new end.
    #[inline]
    fn extend(&mut self, item: Value) -> &mut Value {
        *self = Value::Cons(Shape::UNKNOWN, Cons::boxed(item, Value::NIL));
        match self {
            Value::Cons(_, pair) => &mut Rc::get_mut(pair).expect("a new pair has one owner").cdr,
            _ => unreachable!("a pair was just stored"),
        }
    }

    /// The elements of a list in reverse order, onto a tail. The pairs that nothing else holds are used again.
    pub fn reversed_onto(mut self, mut reversed: Value) -> Value {
        while let Value::Cons(shape, pair) = &mut self {
            if let Some(pair) = Rc::get_mut(pair) {
                *shape = Shape::of_pair(&pair.car, &reversed);
                let rest = mem::replace(&mut pair.cdr, reversed);
                reversed = mem::replace(&mut self, rest);
            } else {
                (reversed, self) = (Value::cons(pair.car.clone(), reversed), pair.cdr.clone());
            }
        }
        reversed
    }

    /// A string. A character past Latin-1 becomes its UTF-8 bytes.
    pub fn string(text: &str) -> Value {
        let mut bytes = Vec::with_capacity(text.len());
        for character in text.chars() {
            match u8::try_from(character) {
                Ok(byte) => bytes.push(byte),
                Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        Value::from_bytes(bytes)
    }

    /// The string of these characters.
    pub fn from_bytes(bytes: Vec<u8>) -> Value {
        Value::String(Rc::new(bytes))
    }

    /// Moves the value out, leaving `nil`.
    #[inline]
    pub fn take(&mut self) -> Value {
        mem::replace(self, Value::NIL)
    }

    /// Gives up what this holds, and hands over a pair that nothing else holds.
    #[inline(always)]
    fn release(&mut self) -> Option<Rc<Cons>> {
        if self.is_immediate() {
            return None;
        }
        match self.take() {
            Value::Cons(_, pair) => (Rc::strong_count(&pair) == 1).then_some(pair),
            _ => None,
        }
    }

    /// Whether this has nothing to free.
    #[inline(always)]
    pub fn is_immediate(&self) -> bool {
        matches!(self, Value::Int(_) | Value::Symbol(_) | Value::Char(_))
    }

    #[inline]
    fn is_last_owner(&self) -> bool {
        matches!(self, Value::Cons(_, pair) if Rc::strong_count(pair) == 1)
    }

    /// Whether this is `nil`.
    #[inline]
    pub fn is_nil(&self) -> bool {
        matches!(self, Value::Symbol(sym::NIL))
    }

    /// Whether this is the given symbol.
    #[inline]
    pub fn is(&self, symbol: Symbol) -> bool {
        self.as_symbol() == Some(symbol)
    }

    /// Whether this is a pair.
    #[inline]
    pub fn is_cons(&self) -> bool {
        matches!(self, Value::Cons(..))
    }

    /// The halves, if this is a pair.
    #[inline]
    pub fn as_cons(&self) -> Option<(&Value, &Value)> {
        if let Value::Cons(_, pair) = self { Some((&pair.car, &pair.cdr)) } else { None }
    }

    /// ACL2's `car`: `nil` for an atom.
    #[inline]
    pub fn car(&self) -> &Value {
        if let Value::Cons(_, pair) = self { &pair.car } else { &Value::NIL }
    }

    /// ACL2's `cdr`: `nil` for an atom.
    #[inline]
    pub fn cdr(&self) -> &Value {
        if let Value::Cons(_, pair) = self { &pair.cdr } else { &Value::NIL }
    }

    /// The element at `index`, or `nil` past the end.
    pub fn nth(&self, index: usize) -> &Value {
        self.iter().nth(index).unwrap_or(&Value::NIL)
    }

    /// The elements of a list. A dotted tail is left out.
    #[inline]
    pub fn iter(&self) -> Elements<'_> {
        Elements(self)
    }

    /// The atom that ends a list.
    pub fn final_cdr(&self) -> &Value {
        let mut rest = self;
        while let Value::Cons(_, pair) = rest {
            rest = &pair.cdr;
        }
        rest
    }

    /// Whether this is a list that ends in `nil`.
    pub fn is_true_list(&self) -> bool {
        Shape::LIST.fits(self).0
    }

    /// Whether the outermost layer is as the constructors leave it. Equality and the types rely on that.
    pub fn is_canonical(&self) -> bool {
        match self {
            Value::Cons(shape, pair) => Shape::of_pair(&pair.car, &pair.cdr).includes(*shape),
            Value::Big(integer) => i64::try_from(&**integer).is_err(),
            Value::Ratio(ratio) => *ratio.denom() > BigInt::from(1) && ratio.reduced().denom() == ratio.denom(),
            Value::Complex(number) => {
                let parts = [&number.real, &number.imaginary];
                parts.iter().all(|part| part.is_rational() && part.is_canonical()) && *parts[1] != Value::Int(0)
            }
            _ => true,
        }
    }

    /// The symbol, if this is one.
    #[inline]
    pub fn as_symbol(&self) -> Option<Symbol> {
        if let Value::Symbol(symbol) = self { Some(*symbol) } else { None }
    }

    /// The integer, if this is one that fits a machine word.
    #[inline]
    pub fn as_i64(&self) -> Option<i64> {
        if let Value::Int(integer) = self { Some(*integer) } else { None }
    }

    /// The characters, if this is a string.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Value::String(bytes) = self { Some(bytes) } else { None }
    }

    /// The text, if this is a string, each byte read as a Latin-1 character.
    pub fn as_string(&self) -> Option<String> {
        self.as_bytes().map(latin1)
    }
}

/// The text of these bytes, each a character.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The elements of a list.
#[derive(Clone)]
pub struct Elements<'a>(&'a Value);

impl<'a> Iterator for Elements<'a> {
    type Item = &'a Value;

    #[inline]
    fn next(&mut self) -> Option<&'a Value> {
        let (first, rest) = self.0.as_cons()?;
        self.0 = rest;
        Some(first)
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NIL
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Value {
        Value::Int(integer)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        Value::Symbol(if truth { sym::T } else { sym::NIL })
    }
}

impl From<Symbol> for Value {
    #[inline]
    fn from(symbol: Symbol) -> Value {
        Value::Symbol(symbol)
    }
}
