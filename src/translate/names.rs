//! Which symbols may be variables and constants, and which names ACL2 has taken.

use super::Result;
use super::form::brief;
use crate::builtins::{NameKind, has_name};
use crate::eval::needs_no_warrant;
use crate::value::{COMMON_LISP, Symbol, Value, sym};

/// Whether Common Lisp gives the standard symbol of this name a value, so that it cannot be bound.
fn is_special(name: &str) -> bool {
    const NAMES: [&str; 19] = [
        "+",
        "++",
        "+++",
        "-",
        "/",
        "//",
        "///",
        "=",
        "BREAK",
        "CHARACTER",
        "FILL",
        "INTERNAL-TIME-UNITS-PER-SECOND",
        "LAMBDA-LIST-KEYWORDS",
        "NIL",
        "PI",
        "PRIN1",
        "REPLACE",
        "T",
        "*",
    ];
    NAMES.contains(&name)
        || ["BOOLE-", "LEAST-", "MOST-"].iter().any(|start| name.starts_with(start))
        || ["-LIMIT", "-EPSILON"].iter().any(|end| name.ends_with(end))
}

fn is_starred(name: &str) -> bool {
    name.starts_with('*') && name.ends_with('*')
}

/// Whether the symbol may be used as a variable.
pub fn is_variable(symbol: Symbol) -> bool {
    let name = symbol.name();
    !name.starts_with('&')
        && !is_starred(name)
        && match symbol.package() {
            "KEYWORD" => false,
            COMMON_LISP => symbol.is_in_acl2() && !is_special(name),
            _ => true,
        }
}

/// Whether `defconst` may define the symbol.
pub fn is_constant_name(symbol: Symbol) -> bool {
    is_starred(symbol.name()) && !matches!(symbol.package(), "KEYWORD" | COMMON_LISP)
}

/// Whether ACL2 has a built-in function, macro or constant of this name, whether or not scion has.
pub fn reserved(symbol: Symbol) -> bool {
    has_name(symbol, NameKind::Definition) || needs_no_warrant(symbol)
}

/// The feature that a name belongs to, if it is of a later ACL2 or of a system that is built on ACL2.
pub fn feature_of(symbol: Symbol) -> Option<&'static str> {
    const FLOATING: &str = "BINARY-DF* BINARY-DF+ BINARY-DF- BINARY-DF/ BINARY-DF-LOG DF* DF+ DF- DF/ DF/= DF< DF<= DF= \
        DF> DF>= DF0 DF1 DFP FROM-DF RIZE TO-DF TO-DFP UNARY-DF- UNARY-DF/ UNARY-DF-LOG DF-ABS DF-ACOS DF-ACOSH DF-ASIN \
        DF-ASINH DF-ATAN DF-ATANH DF-COS DF-COSH DF-EXP DF-EXPT DF-LOG DF-MINUS-1 DF-PI DF-RATIONALIZE DF-ROUND DF-SIN \
        DF-SINH DF-SQRT DF-STRING DF-TAN DF-TANH";
    const SEDAN: &str = "ACL2S-DEFAULTS CHECK CHECK= DEFDATA DEFDATA-ALIAS DEFDATA-SUBTYPE DEFINEC DEFINECD DEFUNC DEFUNCD \
        DEFTHM? PROPERTY SET-TERMINATION-METHOD TEST?";
    let is_among =
        |names: &str| symbol.is_in_acl2() && names.split_ascii_whitespace().any(|name| name == symbol.name());
    [(FLOATING, "floating point"), (SEDAN, "ACL2s")].into_iter().find(|entry| is_among(entry.0)).map(|entry| entry.1)
}

/// Whether ACL2 has a built-in theorem of this name, whether or not scion has.
pub fn is_builtin_rule(symbol: Symbol) -> bool {
    has_name(symbol, NameKind::Theorem)
}

/// Whether one of the books that scion has built in has a theorem or theory of this name in ACL2.
pub fn is_book_rule(symbol: Symbol) -> bool {
    has_name(symbol, NameKind::BookRule)
}

/// The variable that a form must be.
pub fn variable(form: &Value) -> Result<Symbol> {
    match form.as_symbol() {
        Some(name) if is_variable(name) => Ok(name),
        Some(name) if matches!(name, sym::T | sym::NIL) || name.is_keyword() || is_constant_name(name) => {
            illegal!(at form; "{name} cannot be a variable, for it is written as a constant")
        }
        _ => illegal!(at form; "{} cannot be a variable", brief(form)),
    }
}

/// The distinct variables that the forms must be.
pub fn distinct_variables<'a>(forms: impl IntoIterator<Item = &'a Value>) -> Result<Vec<Symbol>> {
    const MOST: usize = 10_000;
    let mut names = Vec::new();
    for form in forms {
        let name = variable(form)?;
        if names.contains(&name) {
            illegal!(at form; "the variable {name} is bound twice");
        }
        if names.len() == MOST {
            illegal!("more than {MOST} variables are bound at once");
        }
        names.push(name);
    }
    Ok(names)
}

/// The distinct variables that a list must consist of.
pub fn variables(list: &Value) -> Result<Vec<Symbol>> {
    if !list.is_true_list() {
        illegal!("{} is not a list of variables", brief(list));
    }
    distinct_variables(list.iter())
}

/// The first of `stem0`, `stem1`, ... that is not to be avoided.
pub fn numbered_variable(stem: &str, avoid: &[Symbol]) -> Symbol {
    let mut candidates = (0..=avoid.len()).map(|number| Symbol::acl2(&format!("{stem}{number}")));
    candidates.find(|name| !avoid.contains(name)).expect("there are more candidates than names to avoid")
}

/// `wanted` itself, or else a numbered variant that is not to be avoided.
pub fn fresh_variable(wanted: Symbol, avoid: &[Symbol]) -> Symbol {
    if avoid.contains(&wanted) { numbered_variable(wanted.name(), avoid) } else { wanted }
}
