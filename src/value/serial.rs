//! Storing values. The form is flat, so that decoding never recurses, and decoding builds only well-formed values.

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Symbol, Value};

/// One instruction of a stack machine that rebuilds a value.
#[derive(Serialize, Deserialize)]
enum Piece {
    Nil,
    Cons,
    Int(i64),
    Symbol(Symbol),
    Char(u8),
    String(Vec<u8>),
    Big(Vec<u8>),
    Ratio,
    Complex,
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (if self.is_in_acl2() { "" } else { self.package() }, self.name()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        let (package, name): (String, String) = Deserialize::deserialize(deserializer)?;
        if package.chars().chain(name.chars()).any(|character| u8::try_from(character).is_err()) {
            return Err(D::Error::custom("a symbol has a character that is not Latin-1"));
        }
        Ok(Symbol::intern(if package.is_empty() { "ACL2" } else { &package }, &name))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut pieces, mut pending) = (Vec::new(), vec![self.clone()]);
        while let Some(value) = pending.pop() {
            let mut split = |piece: Piece, first: Value, second: Value| {
                pending.extend([second, first]);
                piece
            };
            pieces.push(match &value {
                _ if value.is_nil() => Piece::Nil,
                Value::Int(integer) => Piece::Int(*integer),
                Value::Symbol(symbol) => Piece::Symbol(*symbol),
                Value::Char(code) => Piece::Char(*code),
                Value::String(bytes) => Piece::String(bytes.to_vec()),
                Value::Big(integer) => Piece::Big(integer.to_signed_bytes_le()),
                Value::Cons(_, pair) => split(Piece::Cons, pair.car.clone(), pair.cdr.clone()),
                Value::Ratio(_) => split(Piece::Ratio, value.numerator(), value.denominator()),
                Value::Complex(number) => split(Piece::Complex, number.real.clone(), number.imaginary.clone()),
            });
        }
        pieces.serialize(serializer)
    }
}

fn rebuild(pieces: Vec<Piece>) -> Option<Value> {
    let mut stack: Vec<Value> = Vec::new();
    for piece in pieces.into_iter().rev() {
        let value = match piece {
            Piece::Nil => Value::NIL,
            Piece::Int(integer) => Value::Int(integer),
            Piece::Symbol(symbol) => Value::Symbol(symbol),
            Piece::Char(code) => Value::Char(code),
            Piece::String(bytes) => Value::from_bytes(bytes),
            Piece::Big(bytes) => BigInt::from_signed_bytes_le(&bytes).into(),
            Piece::Cons => Value::cons(stack.pop()?, stack.pop()?),
            Piece::Ratio => stack.pop()?.mul(&stack.pop()?.reciprocal()),
            Piece::Complex => Value::complex(&stack.pop()?, &stack.pop()?),
        };
        stack.push(value);
    }
    stack.pop().filter(|_| stack.is_empty())
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        rebuild(Deserialize::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("a value is malformed"))
    }
}
