//! Reading values as terms, the way `ev$` does. No other code takes a lambda object or a quoted term apart.

use super::Term;
use crate::value::{Symbol, Value, sym};

/// A value with more parts than this, counted as a tree, is not read as a term.
const MOST_PARTS: usize = 5_000_000;

/// A lambda object, taken apart.
pub struct Lambda<'a> {
    /// Its parameters. Of two with one name, the first counts.
    pub formals: Vec<Symbol>,
    /// What stands between the formals and the body, if anything does.
    pub declaration: Option<&'a Value>,
    /// A raw term over the formals. Its functions need not exist.
    pub body: Term,
    /// Whether no variable is free in it, and no lambda inside has a declaration.
    pub regular: bool,
    /// The formals of the lambdas inside.
    pub inner_formals: Vec<Vec<Symbol>>,
}

impl<'a> Lambda<'a> {
    /// Reads a value that has the shape of a lambda object.
    pub fn read(object: &'a Value) -> Option<Lambda<'a>> {
        let mut reader = Reader::new();
        let (formals, declaration, body) = reader.lambda(object)?;
        Some(Lambda { formals, declaration, body, regular: reader.regular, inner_formals: reader.formals })
    }

    /// The guard that it declares, or `t`; none if that is not a term over the formals.
    pub fn guard(&self) -> Option<Term> {
        let declared = self.declaration.filter(|form| form.car().is(sym::DECLARE)).map_or(&Value::NIL, Value::cdr);
        let options = declared.iter().find(|part| part.car().is(sym!("XARGS"))).map_or(&Value::NIL, Value::cdr);
        let Some(at) = options.iter().step_by(2).position(|key| key.is(sym!(":GUARD"))) else { return Some(Term::t()) };
        let mut reader = Reader::new();
        reader.term(options.nth(2 * at + 1), Some(&self.formals)).filter(|_| reader.regular)
    }
}

impl Term {
    /// The term that a value represents in ACL2's translated form. Its functions need not exist.
    pub fn read(value: &Value) -> Option<Term> {
        Reader::new().term(value, None)
    }
}

struct Reader {
    parts_left: usize,
    regular: bool,
    formals: Vec<Vec<Symbol>>,
}

impl Reader {
    fn new() -> Reader {
        Reader { parts_left: MOST_PARTS, regular: true, formals: Vec::new() }
    }

    fn lambda<'a>(&mut self, object: &'a Value) -> Option<(Vec<Symbol>, Option<&'a Value>, Term)> {
        let parts: Vec<&Value> = object.iter().take(if object.car().is(sym::LAMBDA) { 5 } else { 0 }).collect();
        let (formals, declaration, body) = match parts[..] {
            [_, formals, body] => (formals, None, body),
            [_, formals, declaration, body] => (formals, Some(declaration), body),
            _ => return None,
        };
        (object.is_true_list() && formals.is_true_list()).then_some(())?;
        let formals: Vec<Symbol> = formals.iter().map(Value::as_symbol).collect::<Option<_>>()?;
        let body = self.term(body, Some(&formals))?;
        Some((formals, declaration, body))
    }

    /// If `bound` is given, any other variable is `nil`.
    fn term(&mut self, value: &Value, bound: Option<&[Symbol]>) -> Option<Term> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        match (value.as_cons(), value.as_symbol()) {
            (_, Some(name)) if bound.is_some_and(|bound| !bound.contains(&name)) => {
                self.regular = false;
                // Not a bare constant, as that could be tame where a variable is not.
                Some(Term::app(sym::RETURN_LAST, &[Term::nil(); 3]))
            }
            (None, name) => name.map(Term::var),
            (Some((head, rest)), _) if head.is(sym::QUOTE) => {
                (rest.is_cons() && rest.cdr().is_nil()).then(|| Term::quote(rest.car().clone()))
            }
            (Some((head, rest)), _) => stacker::maybe_grow(1 << 16, 1 << 22, || self.call(head, rest, bound)),
        }
    }

    fn call(&mut self, head: &Value, rest: &Value, bound: Option<&[Symbol]>) -> Option<Term> {
        let mut args: Vec<Term> = Vec::new();
        for arg in rest.is_true_list().then(|| rest.iter())? {
            // `or` repeats its test, so a nest of them is exponentially large as a tree.
            args.push(if args.len() == 1 && arg == rest.car() { args[0] } else { self.term(arg, bound)? });
        }
        if let Some(name) = head.as_symbol() {
            return Some(Term::app(name, &args));
        }
        let (formals, declaration, body) = self.lambda(head).filter(|lambda| lambda.0.len() == args.len())?;
        self.regular &= declaration.is_none();
        let term = Term::bind(&formals, body, &args);
        self.formals.push(formals);
        Some(term)
    }
}
