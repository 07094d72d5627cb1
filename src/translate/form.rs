//! Building and taking apart source forms.

use super::{Result, Wanted};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The error for a form that ACL2 refuses too, with a formatted message.
macro_rules! fault {
    ($($message:tt)*) => {
        $crate::translate::TranslateError::illegal(format!($($message)*))
    };
}

/// Returns such an error, at the part that is given before a semicolon.
macro_rules! illegal {
    (at $part:expr; $($message:tt)*) => {
        return Err(fault!($($message)*).at($part))
    };
    ($($message:tt)*) => {
        return Err(fault!($($message)*))
    };
}

/// Returns the error for a form that needs a formatted feature.
macro_rules! unsupported {
    ($($feature:tt)*) => {
        return Err($crate::translate::TranslateError::unsupported(&format!($($feature)*)))
    };
}

/// A list of the parts, and after a semicolon of all that an iterator gives.
macro_rules! list {
    ($($part:expr),*) => {
        $crate::value::Value::list([$($crate::translate::form::Part::part($part)),*])
    };
    ($($part:expr),*; $rest:expr) => {
        $crate::value::Value::dotted(
            [$($crate::translate::form::Part::part($part)),*],
            $crate::value::Value::list($rest.into_iter().map($crate::translate::form::Part::part)),
        )
    };
}

/// A list whose head is the named symbol of package `ACL2`.
macro_rules! call {
    ($head:literal $(, $part:expr)* $(; $rest:expr)?) => {
        list![sym!($head) $(, $part)* $(; $rest)?]
    };
}

/// Whatever can stand in a form.
pub trait Part {
    fn part(self) -> Value;
}

macro_rules! parts {
    ($($kind:ty => $convert:expr;)*) => {
        $(impl Part for $kind {
            fn part(self) -> Value {
                $convert(self)
            }
        })*
    };
}

parts! {
    Value => std::convert::identity;
    &Value => Value::clone;
    Symbol => Value::from;
    &Symbol => |&symbol| Value::Symbol(symbol);
    bool => Value::from;
    i32 => |integer| Value::Int(i64::from(integer));
    usize => Value::from_usize;
    Term => Term::to_value;
}

/// `(quote part)`.
pub fn quoted(part: impl Part) -> Value {
    list![sym::QUOTE, part]
}

/// A form, cut to a length that suits a message.
pub fn brief(form: &Value) -> String {
    form.abbreviated(160)
}

/// The elements of a form that must be a true list.
pub fn elements(list: &Value) -> Result<Vec<Value>> {
    if !list.is_true_list() {
        illegal!("{} is not a true list", brief(list));
    }
    Ok(list.iter().cloned().collect())
}

/// The arguments of a call that must have exactly `N`.
pub fn arguments<const N: usize>(call: &Value) -> Result<[&Value; N]> {
    let given = call.cdr().iter().count();
    if given != N {
        return wrong_arity(call, N);
    }
    Ok(std::array::from_fn(|index| call.nth(index + 1)))
}

/// The error for a call that does not have `arity` arguments.
pub fn wrong_arity<T>(call: &Value, arity: usize) -> Result<T> {
    let given = call.cdr().iter().count();
    illegal!("{} takes {}, but {} gives it {given}", brief(call.car()), counted(arity, "argument"), brief(call))
}

/// "1 value", "2 values".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The pairs of a list of alternating keywords and values.
pub fn keyword_pairs(list: &Value) -> Result<Vec<(Symbol, &Value)>> {
    let (mut pairs, mut rest) = (Vec::new(), list);
    while !rest.is_nil() {
        match (rest.car().as_symbol(), rest.cdr().as_cons()) {
            (Some(key), Some((value, tail))) if key.is_keyword() => {
                pairs.push((key, value));
                rest = tail;
            }
            _ => illegal!("{} is not a list of alternating keywords and values", brief(list)),
        }
    }
    Ok(pairs)
}

/// The values that `call` gives to the keywords `names`, after its first `skip` arguments.
pub fn keyword_arguments<'a, const N: usize>(
    call: &'a Value,
    skip: usize,
    names: [&'static str; N],
) -> Result<[Option<&'a Value>; N]> {
    if call.cdr().iter().count() < skip {
        return wrong_arity(call, skip);
    }
    let mut values = [None; N];
    for (key, value) in keyword_pairs((0..=skip).fold(call, |rest, _| rest.cdr()))? {
        match names.iter().position(|&name| name == key.name()) {
            Some(index) if values[index].is_none() => values[index] = Some(value),
            Some(_) => illegal!("{key} is given twice in {}", brief(call)),
            None => {
                let error = fault!("{} has no keyword argument {key}", call.car());
                return Err(error.for_want_of(&key.into(), Wanted::Word(names.into())));
            }
        }
    }
    Ok(values)
}

/// `(function a (function b c))` from `a`, `b` and `c`; `None` from nothing.
pub fn nest(function: Symbol, items: impl IntoIterator<Item = Value>) -> Option<Value> {
    let items: Vec<Value> = items.into_iter().collect();
    items.into_iter().rev().reduce(|rest, first| list![function, first, rest])
}

/// `(and forms...)`, without the `and` when there are fewer than two.
pub fn conjunction(mut forms: Vec<Value>) -> Value {
    if forms.len() < 2 { forms.pop().unwrap_or(Value::T) } else { call!("AND"; forms) }
}

/// `(return-last 'progn first last)`.
pub fn sequence(first: Term, last: Term) -> Term {
    Term::app(sym::RETURN_LAST, &[Term::quote(sym!("PROGN")), first, last])
}

/// The two parts of a term that [`sequence`] could have built.
pub fn as_sequence(term: Term) -> Option<(Term, Term)> {
    match (term.head()?, term.args()) {
        (sym::RETURN_LAST, &[key, first, last]) if key.as_const()?.is(sym!("PROGN")) => Some((first, last)),
        _ => None,
    }
}

/// Whether the term is what type declarations put before a body.
pub fn is_type_check(term: Term) -> bool {
    as_sequence(term).map_or(term, |(first, _)| first).head() == Some(sym!("CHECK-DCL-GUARDIAN"))
}

/// The elements of a term that is a nest of `cons` ending in a constant true list.
pub fn as_list(mut term: Term) -> Option<Vec<Term>> {
    let mut items = Vec::new();
    while let (Some(sym::CONS), &[first, rest]) = (term.head(), term.args()) {
        items.push(first);
        term = rest;
    }
    let tail = term.as_const().filter(|tail| tail.is_true_list())?;
    items.extend(tail.iter().map(|item| Term::quote(item.clone())));
    Some(items)
}

/// The halves of a call of `cons` or of a constant pair.
pub fn as_pair(term: Term) -> Option<(Term, Term)> {
    if let (Some(sym::CONS), &[car, cdr]) = (term.head(), term.args()) {
        return Some((car, cdr));
    }
    let (car, cdr) = term.as_const()?.as_cons()?;
    Some((Term::quote(car.clone()), Term::quote(cdr.clone())))
}

/// `(car (cdr ... list))`, the element at `index`.
pub fn element(list: Term, index: usize) -> Term {
    Term::app(sym::CAR, &[(0..index).fold(list, |rest, _| Term::app(sym::CDR, &[rest]))])
}

/// A term for each variable.
pub fn variable_terms(names: &[Symbol]) -> Vec<Term> {
    names.iter().map(|&name| Term::var(name)).collect()
}
