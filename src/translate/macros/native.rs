//! The everyday built-in macros.

use std::borrow::Cow;

use super::{Native, case_match, records};
use crate::translate::declare::{Binder, Declarations};
use crate::translate::form::{arguments, brief, elements, keyword_arguments, nest, quoted, wrong_arity};
use crate::translate::{Result, names, type_spec};
use crate::value::{Packages, Symbol, Value, sym};

/// The names of the first ten elements of a list.
const ORDINALS: [&str; 10] =
    ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH", "SIXTH", "SEVENTH", "EIGHTH", "NINTH", "TENTH"];

/// A function from a call of a macro to its expansion.
pub type Expander = fn(&Value) -> Result<Value>;

/// The same for a macro that makes up symbols, which must respect the imports of their packages.
pub type Interner = fn(&Value, &Packages) -> Result<Value>;

const INTERNERS: &[(&str, Interner)] =
    &[("CASE-MATCH", case_match::expand), ("DEFUN-WITH-GUARD-CHECK", defun_with_guard_check)];

const FUNCTIONS: &[(&str, Expander)] = &[
    ("AND", |form| Ok(from_the_right(form, Value::T, |first, rest| list![sym::IF, first, rest, false]))),
    ("OR", |form| Ok(from_the_right(form, Value::NIL, |first, rest| list![sym::IF, first, first, rest]))),
    ("COND", cond),
    ("CASE", case),
    ("LET*", let_star),
    ("LIST", |form| Ok(nest(sym::CONS, form.cdr().iter().cloned().chain([Value::NIL])).unwrap_or_default())),
    ("LIST*", |form| nest(sym::CONS, form.cdr().iter().cloned()).map_or_else(|| wrong_arity(form, 1), Ok)),
    ("-", minus),
    ("/", divide),
    ("1+", |form| arguments(form).map(|[x]| list![sym::PLUS, 1, x])),
    ("1-", |form| arguments(form).map(|[x]| list![sym::PLUS, -1, x])),
    (">", |form| arguments(form).map(|[x, y]| list![sym::LESS, y, x])),
    ("<=", |form| arguments(form).map(|[x, y]| list![sym::NOT, list![sym::LESS, y, x]])),
    (">=", |form| arguments(form).map(|[x, y]| list![sym::NOT, list![sym::LESS, x, y]])),
    ("REAL/RATIONALP", |form| arguments(form).map(|[x]| list![sym::RATIONALP, x])),
    ("COMPLEX/COMPLEX-RATIONALP", |form| arguments(form).map(|[x]| list![sym::COMPLEX_RATIONALP, x])),
    ("THE", |form| arguments(form).and_then(|[spec, x]| the(spec, x))),
    ("MBE", mbe),
    ("MBT", |form| arguments(form).map(|[test]| return_last(sym!("MBE1-RAW"), &Value::T, test))),
    ("PROG2$", |form| arguments(form).map(|[first, last]| return_last(sym!("PROGN"), first, last))),
    ("EC-CALL", |form| arguments(form).map(|[call]| return_last(sym!("EC-CALL1-RAW"), &Value::NIL, call))),
    ("SYNTAXP", |form| {
        arguments(form).map(|[test]| list![sym::SYNP, quoted(false), quoted(form), quoted(call!("AND", test, true))])
    }),
    ("ER", er),
    ("DEFEXEC", defexec),
];

/// A macro that takes any number of arguments and nests calls of a binary function.
pub struct Fold {
    name: &'static str,
    pub function: &'static str,
    /// The value on no arguments, where `None` is `nil`.
    unit: Option<i32>,
}

static FOLDS: [Fold; 7] = [
    Fold { name: "+", function: "BINARY-+", unit: Some(0) },
    Fold { name: "*", function: "BINARY-*", unit: Some(1) },
    Fold { name: "APPEND", function: "BINARY-APPEND", unit: None },
    Fold { name: "LOGAND", function: "BINARY-LOGAND", unit: Some(-1) },
    Fold { name: "LOGEQV", function: "BINARY-LOGEQV", unit: Some(-1) },
    Fold { name: "LOGIOR", function: "BINARY-LOGIOR", unit: Some(0) },
    Fold { name: "LOGXOR", function: "BINARY-LOGXOR", unit: Some(0) },
];

impl Fold {
    pub fn expand(&self, form: &Value) -> Value {
        let (function, args) = (Symbol::acl2(self.function), form.cdr());
        match (args.as_cons(), self.unit) {
            (None, Some(unit)) => Value::Int(unit.into()),
            (Some((only, rest)), Some(unit)) if rest.is_nil() => match function {
                sym::PLUS | sym::TIMES => list![function, unit, only],
                _ => call!("THE", sym!("INTEGER"), only),
            },
            _ => nest(function, args.iter().cloned()).unwrap_or_default(),
        }
    }
}

const PATHS: &str = "AA AD DA DD AAA AAD ADA ADD DAA DAD DDA DDD \
                     AAAA AAAD AADA AADD ADAA ADAD ADDA ADDD DAAA DAAD DADA DADD DDAA DDAD DDDA DDDD";

/// The macros of this file, by name.
pub fn all() -> impl Iterator<Item = (Cow<'static, str>, Native)> {
    let functions = FUNCTIONS.iter().map(|&(name, expand)| (name.into(), Native::Function(expand)));
    let interners =
        INTERNERS.iter().chain(records::MACROS).map(|&(name, expand)| (name.into(), Native::Interning(expand)));
    let folds = FOLDS.iter().map(|fold| (fold.name.into(), Native::Fold(fold)));
    let paths = PATHS.split(' ').map(|path| (format!("C{path}R").into(), Native::Path(path)));
    let ordinals = (1..).zip(ORDINALS).map(|(length, name)| (name.into(), Native::Path(&"ADDDDDDDDD"[..length])));
    functions.chain(interners).chain(folds).chain(paths).chain(ordinals).chain([("REST".into(), Native::Path("D"))])
}

/// Expands a macro such as `cadr`, whose path is `AD`.
pub fn path(path: &str, form: &Value) -> Result<Value> {
    let [list] = arguments(form)?;
    Ok(path.bytes().rev().fold(list.clone(), |x, step| list![if step == b'A' { sym::CAR } else { sym::CDR }, x]))
}

fn from_the_right(form: &Value, empty: Value, join: impl Fn(&Value, Value) -> Value) -> Value {
    let mut args: Vec<&Value> = form.cdr().iter().collect();
    let last = args.pop().map_or(empty, Value::clone);
    args.into_iter().rev().fold(last, |rest, first| join(first, rest))
}

fn return_last(key: Symbol, first: &Value, last: &Value) -> Value {
    list![sym::RETURN_LAST, quoted(key), first, last]
}

fn cond(form: &Value) -> Result<Value> {
    let mut rest = None;
    for clause in elements(form.cdr())?.iter().rev() {
        let (test, result) = match clause.iter().count() {
            length @ (1 | 2) if clause.is_true_list() => (clause.car(), clause.nth(length - 1)),
            _ => illegal!("the COND clause {} is not (test result) or (test)", brief(clause)),
        };
        rest = Some(match rest {
            None if test.is(sym::T) => result.clone(),
            rest => list![sym::IF, test, result, rest.unwrap_or_default()],
        });
    }
    Ok(rest.unwrap_or_default())
}

fn case(form: &Value) -> Result<Value> {
    let Some((subject, clauses)) = form.cdr().as_cons() else { return wrong_arity(form, 1) };
    let held = Value::from(sym!("CASE-DO-NOT-USE-ELSEWHERE"));
    let key = if subject.is_cons() { &held } else { subject };
    let mut tests = Vec::new();
    let mut remaining = clauses.iter().count();
    for clause in clauses.iter() {
        remaining -= 1;
        let keys = clause.car();
        let is_default = keys.is(sym::T) || keys.is(sym!("OTHERWISE"));
        let eqlable = type_spec::is_eqlable(keys) || keys.is_true_list() && keys.iter().all(type_spec::is_eqlable);
        if !eqlable || !clause.cdr().is_cons() || !clause.cdr().cdr().is_nil() || is_default && remaining > 0 {
            illegal!("the CASE clause {} is not (keys result), or is a default that is not last", brief(clause));
        }
        let test = match keys {
            _ if keys.is_nil() => continue,
            _ if is_default => Value::T,
            Value::Cons(..) => call!("MEMBER", key, quoted(keys)),
            _ => list![sym::EQL, key, quoted(keys)],
        };
        let result = clause.nth(1);
        let result = if subject.is_cons() { call!("CHECK-VARS-NOT-FREE", list![key], result) } else { result.clone() };
        tests.push(list![test, result]);
    }
    let body = call!("COND"; tests);
    Ok(if subject.is_cons() { call!("LET", list![list![key, subject]], body) } else { body })
}

fn let_star(form: &Value) -> Result<Value> {
    let parts = elements(form)?;
    let [_, bindings, declarations @ .., body] = parts.as_slice() else { illegal!("{} has no body", brief(form)) };
    let bindings = elements(bindings)?;
    let bound = bindings.iter().map(|pair| names::variable(pair.car())).collect::<Result<Vec<Symbol>>>()?;
    let declarations = Declarations::parse(declarations, &bound, Binder::Let)?;
    let mut result = body.clone();
    for (index, (binding, &name)) in bindings.iter().zip(&bound).enumerate().rev() {
        let is_declared = |names: &[Symbol]| names.contains(&name) && !bound[..index].contains(&name);
        let mut own = Vec::new();
        own.extend(is_declared(&declarations.ignored).then(|| call!("IGNORE", name)));
        own.extend(is_declared(&declarations.ignorable).then(|| call!("IGNORABLE", name)));
        let types = declarations.written.iter().filter(|item| item.car().is(sym!("TYPE")));
        let types = types.filter(|item| item.iter().skip(2).any(|variable| variable.is(name)));
        own.extend(types.map(|item| call!("TYPE", item.nth(1), name)));
        result = call!("LET", list![binding], call!("DECLARE"; own), result);
    }
    Ok(result)
}

fn minus(form: &Value) -> Result<Value> {
    let negated = |x: &Value| Some(x.as_quoted().unwrap_or(x)).filter(|x| x.is_number()).map(Value::negate);
    if let Some(x) = only_argument(form) {
        return Ok(negated(x).unwrap_or_else(|| list![sym::NEGATE, x]));
    }
    let [x, y] = arguments(form)?;
    Ok(match negated(y) {
        Some(constant) => list![sym::PLUS, constant, x],
        None => list![sym::PLUS, x, list![sym::NEGATE, y]],
    })
}

/// The argument of a call that has just one.
fn only_argument(form: &Value) -> Option<&Value> {
    form.cdr().as_cons().filter(|(_, rest)| rest.is_nil()).map(|(only, _)| only)
}

fn divide(form: &Value) -> Result<Value> {
    match only_argument(form) {
        Some(x) => Ok(list![sym::RECIPROCAL, x]),
        None => arguments(form).map(|[x, y]| list![sym::TIMES, x, list![sym::RECIPROCAL, y]]),
    }
}

fn the(spec: &Value, value: &Value) -> Result<Value> {
    let held = Value::from(sym!("VAR"));
    let check = list![sym::THE_CHECK, type_spec::predicate(spec, &held)?, quoted(spec), &held];
    Ok(call!("LET", list![list![held, value]], check))
}

fn mbe(form: &Value) -> Result<Value> {
    match keyword_arguments(form, 0, ["EXEC", "LOGIC"])? {
        [Some(exec), Some(logic)] => Ok(return_last(sym!("MBE1-RAW"), exec, logic)),
        _ => illegal!("{} needs both :LOGIC and :EXEC", brief(form)),
    }
}

fn er(form: &Value) -> Result<Value> {
    let parts = elements(form)?;
    let [_, severity, context, message, args @ ..] = parts.as_slice() else { return wrong_arity(form, 3) };
    let function = match severity.as_symbol().map(Symbol::name) {
        _ if args.len() > 10 => illegal!("ER takes at most ten arguments after its message"),
        Some("HARD" | "HARD!") => sym!("ILLEGAL"),
        Some("HARD?" | "HARD?!") => sym!("HARD-ERROR"),
        Some("SOFT" | "VERY-SOFT") => unsupported!("state, which (ER SOFT ...) needs"),
        _ => illegal!("{} is not a severity of ER, such as HARD", brief(severity)),
    };
    let pairs = (b'0'..).zip(args).map(|(digit, arg)| list![sym::CONS, Value::Char(digit), arg]);
    Ok(list![function, context, message, call!("LIST"; pairs)])
}

/// Defines a function, and beside it one that does nothing but have the same guard.
fn defun_with_guard_check(form: &Value, packages: &Packages) -> Result<Value> {
    let [name, formals, guard, body] = arguments(form)?;
    let Some(function) = name.as_symbol() else { illegal!("{} cannot name a function", brief(name)) };
    let declare = call!("DECLARE", call!("XARGS", sym!(":GUARD"), guard));
    let ignore = call!("DECLARE", call!("IGNORE"; formals.iter()));
    let check = call!(
        "DEFUN",
        packages.beside(function, &format!("{}$GUARD-CHECK", function.name())),
        formals,
        &declare,
        ignore,
        true
    );
    Ok(call!("PROGN", check, call!("DEFUN", name, formals, declare, body)))
}

/// A `defun` whose body is an `mbe`. That the `:exec` form ends is not checked, for it has no bearing on the logic.
fn defexec(form: &Value) -> Result<Value> {
    if !form.iter().last().is_some_and(|body| body.car().is(sym!("MBE"))) {
        illegal!("the body of DEFEXEC must be a call of MBE");
    }
    let for_the_logic = |item: &&Value| !item.car().is(sym!("EXEC-XARGS"));
    let part = |part: &Value| match part.car().as_symbol() {
        Some(sym::DECLARE) => Value::list(part.iter().filter(for_the_logic).cloned()),
        _ => part.clone(),
    };
    Ok(call!("DEFUN"; form.cdr().iter().map(part)))
}
