//! The functions that have no definition, on every argument as the axioms have it.

use super::limits::Meter;
use super::tame::primitive_badge;
use super::{Definitions, EvalError};
use crate::value::{Symbol, Value, sym};

fn character_code(value: &Value) -> u8 {
    if let Value::Char(code) = value { *code } else { 0 }
}

/// The value of a primitive other than `apply$-prim`.
pub fn apply(definitions: &Definitions, name: Symbol, args: &[Value], meter: &mut Meter) -> Result<Value, EvalError> {
    Ok(match (name, args) {
        (sym::IF, [test, then, otherwise]) => if test.is_nil() { otherwise } else { then }.clone(),
        (sym::EQUAL, [x, y]) => (x == y).into(),
        (sym::CONS, [x, y]) => Value::cons(x.clone(), y.clone()),
        (sym::CONSP, [x]) => x.is_cons().into(),
        (sym::CAR, [x]) => x.car().clone(),
        (sym::CDR, [x]) => x.cdr().clone(),
        (sym::ACL2_NUMBERP, [x]) => x.is_number().into(),
        (sym::RATIONALP, [x]) => x.is_rational().into(),
        (sym::INTEGERP, [x]) => x.is_integer().into(),
        (sym::COMPLEX_RATIONALP, [x]) => matches!(x, Value::Complex(_)).into(),
        (sym::PLUS, [x, y]) => {
            meter.charge_product(x.bits() / 64, y.bits() / 64)?;
            meter.charge_fractions(x, y)?;
            meter.charge((x.bits() + y.bits()) / 1024)?;
            x.add(y)
        }
        (sym::TIMES, [x, y]) => {
            meter.charge_product(x.bits(), y.bits())?;
            meter.charge_fractions(x, y)?;
            x.mul(y)
        }
        (sym::NEGATE, [x]) => x.negate(),
        (sym::RECIPROCAL, [x]) => x.reciprocal(),
        (sym::LESS, [x, y]) => {
            meter.charge_fractions(x, y)?;
            x.less(y).into()
        }
        (sym::NUMERATOR, [x]) => x.numerator(),
        (sym::DENOMINATOR, [x]) => x.denominator(),
        (sym::COMPLEX, [x, y]) => Value::complex(x, y),
        (sym::REALPART, [x]) => x.realpart().clone(),
        (sym::IMAGPART, [x]) => x.imagpart().clone(),
        (sym::CHARACTERP, [x]) => matches!(x, Value::Char(_)).into(),
        (sym::CHAR_CODE, [x]) => Value::Int(character_code(x).into()),
        (sym::CODE_CHAR, [x]) => Value::Char(x.as_i64().and_then(|code| code.try_into().ok()).unwrap_or(0)),
        (sym::STRINGP, [x]) => x.as_bytes().is_some().into(),
        (sym::COERCE, [x, kind]) if kind.is(sym::LIST) => {
            let codes = x.as_bytes().unwrap_or_default();
            meter.charge(codes.len() as u64)?;
            Value::list(codes.iter().map(|&code| Value::Char(code)))
        }
        (sym::COERCE, [x, _]) => {
            let codes: Vec<u8> = x.iter().map(character_code).collect();
            meter.charge(codes.len() as u64)?;
            Value::from_bytes(codes)
        }
        (sym::SYMBOLP, [x]) => x.as_symbol().is_some().into(),
        (sym::SYMBOL_NAME, [x]) => Value::string(x.as_symbol().map_or("", Symbol::name)),
        (sym::SYMBOL_PACKAGE_NAME, [x]) => Value::string(x.as_symbol().map_or("", Symbol::package)),
        (sym::INTERN_IN_PACKAGE_OF_SYMBOL, [text, witness]) => match text.as_string().zip(witness.as_symbol()) {
            Some((text, witness)) => {
                definitions.packages().intern(witness.package(), &text).ok_or(EvalError::Unknown(name))?.into()
            }
            None => Value::NIL,
        },
        (_, [x]) => return apply_rare(definitions, name, x).ok_or(EvalError::Unknown(name)),
        _ => return Err(EvalError::Unknown(name)),
    })
}

/// Nothing is known of a package that has not been defined yet.
fn apply_rare(definitions: &Definitions, name: Symbol, x: &Value) -> Option<Value> {
    let packages = definitions.packages();
    Some(match (name.name(), x.as_string()) {
        ("APPLY$-PRIMP", _) => x.as_symbol().and_then(primitive_badge).is_some().into(),
        ("BADGE-PRIM", _) => x.as_symbol().and_then(primitive_badge).map_or(Value::NIL, |badge| badge.to_value()),
        ("PKG-WITNESS", package) => packages.intern(package.as_deref().unwrap_or("ACL2"), "ACL2-PKG-WITNESS")?.into(),
        ("PKG-IMPORTS", Some(package)) => Value::list(packages.imports(&package)?.into_iter().map(Value::from)),
        ("PKG-IMPORTS", None) => Value::NIL,
        _ => return None,
    })
}
