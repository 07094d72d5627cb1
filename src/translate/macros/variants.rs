//! The equality variants: `member`, `member-eq`, `(member ... :test 'equal)` and their kin.
//!
//! Each means its `-equal` function in the logic, and has a guard that suits its test.

use std::borrow::Cow;

use super::Native;
use crate::translate::Result;
use crate::translate::form::{arguments, brief, keyword_arguments, nest, quoted, wrong_arity};
use crate::value::{Symbol, Value, sym};

/// The variants of one function.
pub struct Family {
    /// The macro that takes `:test`.
    name: &'static str,
    /// The variables that hold the arguments; none if there may be any number.
    formals: &'static [&'static str],
    has_eql_name: bool,
}

const fn family(name: &'static str, formals: &'static [&'static str]) -> Family {
    Family { name, formals, has_eql_name: false }
}

static FAMILIES: [Family; 17] = [
    family("MEMBER", &["X", "L"]),
    family("ASSOC", &["X", "ALIST"]),
    family("RASSOC", &["X", "ALIST"]),
    family("SUBSETP", &["X", "Y"]),
    family("INTERSECTP", &["X", "Y"]),
    family("NO-DUPLICATESP", &["X"]),
    family("REMOVE", &["X", "L"]),
    family("REMOVE1", &["X", "L"]),
    family("REMOVE-DUPLICATES", &["X"]),
    family("POSITION", &["X", "SEQ"]),
    family("SET-DIFFERENCE$", &["L1", "L2"]),
    family("REMOVE-ASSOC", &["X", "ALIST"]),
    family("REMOVE1-ASSOC", &["KEY", "ALIST"]),
    family("UNION$", &[]),
    family("INTERSECTION$", &[]),
    Family { has_eql_name: true, ..family("ADD-TO-SET", &["X", "LST"]) },
    Family { has_eql_name: true, ..family("PUT-ASSOC", &["NAME", "VAL", "ALIST"]) },
];

/// The macros of this file, by name.
pub fn all() -> impl Iterator<Item = (Cow<'static, str>, Native)> {
    FAMILIES.iter().flat_map(|family| {
        let fixed = |test| (format!("{}-{test}", family.stem()).into(), Native::Variant(family, Some(test)));
        let general = (family.name.into(), Native::Variant(family, None));
        [general, fixed("EQ")].into_iter().chain(family.has_eql_name.then(|| fixed("EQL")))
    })
}

impl Family {
    fn stem(&self) -> &'static str {
        self.name.trim_end_matches('$')
    }

    fn function(&self, suffix: &str) -> Symbol {
        Symbol::acl2(&format!("{}-{suffix}", self.stem()))
    }

    /// The function that all the variants mean.
    pub fn logical(&self) -> Symbol {
        self.function("EQUAL")
    }

    /// Expands a call of the variant for `fixed`, or of the macro that takes `:test`.
    pub fn expand(&self, fixed: Option<&str>, form: &Value) -> Result<Value> {
        let is_test = |arg: &Value| arg.is(sym!(":TEST"));
        let count = match self.formals.len() {
            0 => form.cdr().iter().take_while(|arg| !is_test(arg)).count(),
            count => count,
        };
        let test = match (fixed, keyword_arguments(form, count, ["TEST"])) {
            (Some(test), Ok([None])) => test,
            (None, Ok([None])) => "EQL",
            (None, Ok([Some(test)])) => match test.as_quoted().and_then(Value::as_symbol) {
                Some(test @ (sym::EQ | sym::EQL | sym::EQUAL)) => test.name(),
                _ => illegal!("the :TEST of {} must be 'EQ, 'EQL or 'EQUAL, not {}", self.name, brief(test)),
            },
            _ => return wrong_arity(form, count),
        };
        let args: Vec<Value> = form.cdr().iter().take(count).cloned().collect();
        match self.formals {
            [] if args.is_empty() && self.name != "UNION$" => arguments(form).map(|[only]| only.clone()),
            [] => Ok(self.of_many(test, args)),
            _ => Ok(self.of_fixed(test, args)),
        }
    }

    fn of_fixed(&self, test: &str, args: Vec<Value>) -> Value {
        let takes_strings = self.name == "REMOVE-DUPLICATES";
        let on_sequence = |function: Symbol, x: &Value| {
            let on_string = list![function, list![sym::COERCE, x, quoted(sym::LIST)]];
            let as_string = list![sym::COERCE, on_string, quoted(sym!("STRING"))];
            list![sym::IF, list![sym::STRINGP, x], as_string, list![function, x]]
        };
        let formals: Vec<Value> = self.formals.iter().map(|&name| Symbol::acl2(name).into()).collect();
        let logic = |args: &[Value]| match args {
            [arg] if takes_strings => {
                call!("LET", list![list![&formals[0], arg]], on_sequence(self.logical(), &formals[0]))
            }
            _ => list![self.logical(); args],
        };
        if test == "EQUAL" {
            return logic(&args);
        }
        let function = self.function(&format!("{test}-EXEC"));
        let mut check = list![self.function(&format!("{test}-EXEC$GUARD-CHECK")); &formals];
        let mut exec = list![function; &formals];
        if takes_strings && test == "EQL" {
            check = call!("OR", list![sym::STRINGP, &formals[0]], check);
            exec = on_sequence(function, &formals[0]);
        }
        let_mbe(&formals, args, call!("PROG2$", check, logic(&formals)), exec)
    }

    fn of_many(&self, test: &str, args: Vec<Value>) -> Value {
        if test == "EQUAL" || args.len() < 2 {
            return nest(self.logical(), args).unwrap_or_default();
        }
        let formals: Vec<Value> = (0..args.len()).map(|index| Symbol::acl2(&format!("X{index}")).into()).collect();
        let (left, right) = (sym!("L1"), sym!("L2"));
        let check = list![self.function(&format!("{test}-EXEC$GUARD-CHECK")), left, right];
        let body = call!("PROG2$", check, list![self.logical(), left, right]);
        let join = |rest, first| call!("LET", list![list![left, first], list![right, rest]], &body);
        let logic = formals.iter().cloned().rev().reduce(join).unwrap_or_default();
        let exec = nest(self.function(&format!("{test}-EXEC")), formals.clone()).unwrap_or_default();
        let_mbe(&formals, args, logic, exec)
    }
}

fn let_mbe(formals: &[Value], args: Vec<Value>, logic: Value, exec: Value) -> Value {
    let bindings = Value::list(formals.iter().zip(args).map(|(formal, arg)| list![formal, arg]));
    call!("LET", bindings, list![sym::RETURN_LAST, quoted(sym!("MBE1-RAW")), exec, logic])
}
