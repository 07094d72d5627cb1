//! Backquote, expanded as it is read into the calls of `cons` and `append` that ACL2 makes.

use super::{Symbol, Value, sym};

/// Marks `,x` until its backquote is expanded. No package can have a lower-case name.
pub(super) fn comma() -> Symbol {
    Symbol::intern("backquote", "COMMA")
}

/// Marks `,@x` likewise.
pub(super) fn splice() -> Symbol {
    Symbol::intern("backquote", "COMMA-AT")
}

/// The form that builds `template`.
pub(super) fn expand(template: &Value) -> Result<Value, String> {
    Ok(built(template)?.unwrap_or_else(|| quoted(template)))
}

fn quoted(value: &Value) -> Value {
    Value::list([sym::QUOTE.into(), value.clone()])
}

/// The form that builds a template; none where ACL2 just quotes it.
fn built(template: &Value) -> Result<Option<Value>, String> {
    stacker::maybe_grow(64 << 10, 4 << 20, || {
        let (comma, splice) = (comma(), splice());
        let (mut tails, mut rest) = (Vec::new(), template);
        let mut form = loop {
            match rest.as_cons() {
                None => break None,
                Some((head, form)) if head.is(comma) => break Some(form.car().clone()),
                Some((head, _)) if head.is(splice) => return Err(",@ must stand among the elements of a list".into()),
                Some((_, tail)) => tails.push(std::mem::replace(&mut rest, tail)),
            }
        };
        for (at, tail) in tails.into_iter().enumerate().rev() {
            let (item, after) = (tail.car(), |form: Option<Value>| form.unwrap_or_else(|| quoted(tail.cdr())));
            form = match item.car().is(splice) {
                true if tail.cdr().is_nil() => Some(item.nth(1).clone()),
                true => Some(Value::list([sym!("APPEND").into(), item.nth(1).clone(), after(form)])),
                false => match built(item)? {
                    // ACL2 builds a list that starts with `lambda` afresh, even if it is constant.
                    None if form.is_none() && !(at == 0 && item.is(sym::LAMBDA)) => None,
                    first => Some(Value::list([sym::CONS.into(), first.unwrap_or_else(|| quoted(item)), after(form)])),
                },
            };
        }
        Ok(form)
    })
}
