//! Reading quoted terms and lambda objects back as terms.

use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The formals and raw body of a lambda object.
pub(super) struct Lambda {
    pub(super) formals: Vec<Symbol>,
    pub(super) body: Term,
}

impl Lambda {
    pub(super) fn parse(object: &Value) -> Option<Lambda> {
        let (&[head, formals, body] | &[head, formals, _, body]) = object.iter().collect::<Vec<_>>().as_slice() else {
            return None;
        };
        let formals: Vec<Symbol> = formals.iter().map(Value::as_symbol).collect::<Option<_>>()?;
        let body = parse_term(body).filter(|&body| super::world::closed(&formals, body).is_ok())?;
        (head.is(sym::LAMBDA) && object.is_true_list() && object.nth(1).is_true_list())
            .then_some(Lambda { formals, body })
    }
}

/// The term that a value represents, if it has the shape of one. Its functions need not exist.
pub(super) fn parse_term(value: &Value) -> Option<Term> {
    let Some((head, args)) = value.as_cons() else { return value.as_symbol().map(Term::var) };
    if head.is(sym::QUOTE) {
        return value.as_quoted().map(|constant| Term::quote(constant.clone()));
    }
    let args: Vec<Term> = args.iter().map(parse_term).collect::<Option<_>>().filter(|_| args.is_true_list())?;
    match head.as_symbol() {
        Some(function) => Some(Term::app(function, &args)),
        None => {
            let lambda = Lambda::parse(head).filter(|lambda| lambda.formals.len() == args.len())?;
            Some(Term::bind(&lambda.formals, lambda.body, &args))
        }
    }
}
