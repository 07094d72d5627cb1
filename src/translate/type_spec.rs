//! Common Lisp type specifications, as predicates.

use super::Result;
use super::form::{brief, conjunction, quoted};
use crate::value::{Value, sym};

/// The form that says that `subject` has the type `spec`.
pub fn predicate(spec: &Value, subject: &Value) -> Result<Value> {
    match test(spec, subject, 0) {
        Some(form) => Ok(form),
        None if spec.is(sym!("DOUBLE-FLOAT")) || spec.car().is(sym!("DOUBLE-FLOAT")) => unsupported!("floating point"),
        None => illegal!(at spec; "{} is not a type, such as INTEGER, (INTEGER 0 *) or (SATISFIES NATP)", brief(spec)),
    }
}

fn test(spec: &Value, x: &Value, depth: usize) -> Option<Value> {
    const DEEPEST: usize = 100;
    let Some((head, rest)) = spec.as_cons() else { return simple(spec, x) };
    let head = head.as_symbol().filter(|head| head.is_in_acl2() && spec.is_true_list() && depth < DEEPEST)?;
    let args: Vec<&Value> = rest.iter().collect();
    let inner = |spec: &Value, x: &Value| test(spec, x, depth + 1);
    let each = || args.iter().map(|spec| inner(spec, x)).collect::<Option<Vec<Value>>>();
    let positive = |size: &Value| size.is_integer() && Value::Int(0).less(size);
    Some(match (head.name(), args.as_slice()) {
        ("NOT", [spec]) => call!("NOT", inner(spec, x)?),
        ("AND", _) => conjunction(each()?),
        ("OR", []) => quoted(false),
        ("OR", [spec]) => inner(spec, x)?,
        ("OR", _) => call!("OR"; each()?),
        ("COMPLEX", [part]) => call!(
            "AND",
            call!("COMPLEX/COMPLEX-RATIONALP", x),
            inner(part, &call!("REALPART", x))?,
            inner(part, &call!("IMAGPART", x))?
        ),
        ("INTEGER", [low, high]) => integers(integer_bound(low, 1)?, x, integer_bound(high, -1)?),
        ("RATIONAL", [low, high]) => rationals(call!("RATIONALP", x), low, x, high)?,
        ("REAL", [low, high]) => rationals(call!("REAL/RATIONALP", x), low, x, high)?,
        ("MOD", [limit]) if limit.is_integer() => integers(Some(Value::Int(0)), x, Some(limit.add(&Value::Int(-1)))),
        ("SIGNED-BYTE", &[size]) if positive(size) => call!("SIGNED-BYTE-P", size, x),
        ("UNSIGNED-BYTE", &[size]) if positive(size) => call!("UNSIGNED-BYTE-P", size, x),
        ("STRING", &[size]) if positive(size) || size.as_i64() == Some(0) => {
            call!("AND", call!("STRINGP", x), call!("EQUAL", call!("LENGTH", x), size))
        }
        ("SATISFIES", [name]) => list![name.as_symbol()?, x],
        ("MEMBER", _) if args.iter().all(|item| is_eqlable(item)) => call!("MEMBER", x, quoted(rest)),
        _ => return None,
    })
}

/// Whether `eql` may compare the value.
pub fn is_eqlable(value: &Value) -> bool {
    !matches!(value, Value::Cons(..) | Value::String(_))
}

fn simple(spec: &Value, x: &Value) -> Option<Value> {
    Some(match spec.as_symbol().filter(|name| name.is_in_acl2())?.name() {
        "T" => Value::T,
        "NIL" => quoted(false),
        "INTEGER" | "SIGNED-BYTE" => call!("INTEGERP", x),
        "UNSIGNED-BYTE" => integers(Some(Value::Int(0)), x, None),
        "BIT" => call!("OR", call!("EQUAL", x, 1), call!("EQUAL", x, 0)),
        "NUMBER" => call!("ACL2-NUMBERP", x),
        "RATIONAL" => call!("RATIONALP", x),
        "RATIO" => call!("AND", call!("RATIONALP", x), call!("NOT", call!("INTEGERP", x))),
        "REAL" => call!("REAL/RATIONALP", x),
        "COMPLEX" => call!("COMPLEX/COMPLEX-RATIONALP", x),
        "ATOM" => call!("ATOM", x),
        "CONS" => call!("CONSP", x),
        "LIST" => call!("LISTP", x),
        "NULL" => list![sym::EQ, x, false],
        "CHARACTER" => call!("CHARACTERP", x),
        "STANDARD-CHAR" => call!("STANDARD-CHAR-P+", x),
        "STRING" => call!("STRINGP", x),
        "SYMBOL" => call!("SYMBOLP", x),
        _ => return None,
    })
}

/// One end of an interval.
enum Bound<'a> {
    Open(&'a Value),
    Closed(&'a Value),
    Missing,
}

fn bound(form: &Value) -> Option<Bound<'_>> {
    match form.as_cons() {
        Some((limit, rest)) => (limit.is_rational() && rest.is_nil()).then_some(Bound::Open(limit)),
        None if form.is(sym!("*")) => Some(Bound::Missing),
        None => form.is_rational().then_some(Bound::Closed(form)),
    }
}

/// The inclusive bound, if there is one. An exclusive one moves by `inward`.
fn integer_bound(form: &Value, inward: i64) -> Option<Option<Value>> {
    match bound(form)? {
        Bound::Open(limit) => limit.is_integer().then(|| Some(limit.add(&Value::Int(inward)))),
        Bound::Closed(limit) => limit.is_integer().then(|| Some(limit.clone())),
        Bound::Missing => Some(None),
    }
}

fn integers(low: Option<Value>, x: &Value, high: Option<Value>) -> Value {
    let tests = [Some(call!("INTEGERP", x)), low.map(|low| call!("<=", low, x)), high.map(|high| call!("<=", x, high))];
    conjunction(tests.into_iter().flatten().collect())
}

fn rationals(recognizer: Value, low: &Value, x: &Value, high: &Value) -> Option<Value> {
    let above = match bound(low)? {
        Bound::Open(low) => Some(call!("<", low, x)),
        Bound::Closed(low) => Some(call!("<=", low, x)),
        Bound::Missing => None,
    };
    let below = match bound(high)? {
        Bound::Open(high) if above.is_some() => Some(call!(">", high, x)),
        Bound::Open(high) => Some(call!("<", x, high)),
        Bound::Closed(high) => Some(call!("<=", x, high)),
        Bound::Missing => None,
    };
    Some(conjunction([Some(recognizer), above, below].into_iter().flatten().collect()))
}
