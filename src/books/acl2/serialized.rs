//! The binary format of the objects in ACL2's certificates.
//!
//! An object is a table. It starts with `nil` and `t`, and goes on with sections of naturals, other rationals, complex
//! numbers, characters, strings, symbols by package, and pairs of earlier entries. One entry is the object itself.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Zero;

use crate::value::{MAX_NESTING, Symbol, Value};

/// What comes before an object, and the last four bytes also after it.
const OPENING: &[u8] = b"#Z\xac\x12\x0b\xc9";

/// The most bytes that a number may have.
const LONGEST_NUMBER: usize = 1 << 16;

/// The most pairs that an object may have when it is written out as a tree. Sharing could make them astronomically many.
const LARGEST_TREE: u64 = 1 << 28;

/// The objects of a file, in order. After a fault there are no more.
pub struct Objects<'a>(pub &'a [u8]);

/// What is wrong with a file.
type Read<T> = Result<T, &'static str>;

const DAMAGED: &str = "is truncated or damaged";

/// A value, with its size as a tree and how deeply its lists nest.
struct Entry(Value, u64, usize);

impl Iterator for Objects<'_> {
    type Item = Read<Value>;

    fn next(&mut self) -> Option<Read<Value>> {
        self.0 = self.0.trim_ascii_start();
        (!self.0.is_empty()).then(|| self.object().inspect_err(|_| self.0 = &[]))
    }
}

impl<'a> Objects<'a> {
    fn take(&mut self, count: usize) -> Read<&'a [u8]> {
        self.0.split_off(..count).ok_or(DAMAGED)
    }

    /// Seven bits a byte, the lowest first. The top bit says that more follow.
    fn digits(&mut self) -> Read<&'a [u8]> {
        let last = self.0.iter().take(LONGEST_NUMBER).position(|byte| byte & 0x80 == 0).ok_or(DAMAGED)?;
        self.take(last + 1)
    }

    fn small(&mut self) -> Read<usize> {
        let digits =
            Some(self.digits()?).filter(|digits| digits.len() <= 4 + usize::from(usize::BITS > 32)).ok_or(DAMAGED)?;
        Ok(digits.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7f)))
    }

    fn natural(&mut self) -> Read<BigInt> {
        let digits: Vec<u8> = self.digits()?.iter().map(|byte| byte & 0x7f).collect();
        Ok(BigUint::from_radix_le(&digits, 128).ok_or(DAMAGED)?.into())
    }

    fn rational(&mut self) -> Read<Value> {
        let (is_negative, numerator, denominator) = (self.small()? != 0, self.natural()?, self.natural()?);
        if denominator.is_zero() {
            return Err(DAMAGED);
        }
        Ok(Value::from_rational(BigRational::new(if is_negative { -numerator } else { numerator }, denominator)))
    }

    /// The lowest bit of a length or of a pair's first index says whether it was normed, which does not matter here.
    fn bytes(&mut self) -> Read<&'a [u8]> {
        let length = self.small()? >> 1;
        self.take(length)
    }

    fn name(&mut self) -> Read<String> {
        Ok(self.bytes()?.iter().copied().map(char::from).collect())
    }

    /// Each entry takes a byte at least, so a false count runs out of file before it runs out of memory.
    fn section(&mut self, table: &mut Vec<Entry>, mut atom: impl FnMut(&mut Self) -> Read<Value>) -> Read<()> {
        for _ in 0..self.small()? {
            table.push(Entry(atom(self)?, 0, 0));
        }
        Ok(())
    }

    fn object(&mut self) -> Read<Value> {
        if self.take(OPENING.len()) != Ok(OPENING) {
            return Err("is not in the format of ACL2 8");
        }
        let (top, mut table) = (self.small()?, vec![Entry(Value::NIL, 0, 0), Entry(Value::T, 0, 0)]);
        self.section(&mut table, |this| Ok(this.natural()?.into()))?;
        self.section(&mut table, Self::rational)?;
        self.section(&mut table, |this| Ok(Value::complex(&this.rational()?, &this.rational()?)))?;
        self.section(&mut table, |this| Ok(Value::Char(this.take(1)?[0])))?;
        self.section(&mut table, |this| Ok(Value::from_bytes(this.bytes()?.into())))?;
        for _ in 0..self.small()? {
            let package = self.name()?;
            self.section(&mut table, |this| Ok(Symbol::intern(&package, &this.name()?).into()))?;
        }
        for _ in 0..self.small()? {
            let (car, cdr) = (self.small()? >> 1, self.small()?);
            let (car, cdr) = table.get(car).zip(table.get(cdr)).ok_or(DAMAGED)?;
            let pair = Entry(Value::cons(car.0.clone(), cdr.0.clone()), 1 + car.1 + cdr.1, cdr.2.max(car.2 + 1));
            if pair.1 > LARGEST_TREE || pair.2 > MAX_NESTING {
                return Err("has an object that is too large or too deep");
            }
            table.push(pair);
        }
        // Which alists were fast.
        while self.small()? != 0 {
            self.small()?;
        }
        if self.take(4)? != &OPENING[2..] {
            return Err(DAMAGED);
        }
        Ok(table.get(top).ok_or(DAMAGED)?.0.clone())
    }
}
