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
    stacker::maybe_grow(64 << 10, 4 << 20, || {
        let (comma, splice) = (comma(), splice());
        let (mut items, mut rest) = (Vec::new(), template);
        let mut built = loop {
            match rest.as_cons() {
                None => break Value::list([sym::QUOTE.into(), rest.clone()]),
                Some((head, form)) if head.is(comma) => break form.car().clone(),
                Some((head, _)) if head.is(splice) => return Err(",@ must stand among the elements of a list".into()),
                Some((item, tail)) => {
                    items.push(item);
                    rest = tail;
                }
            }
        };
        let mut last = rest.is_nil();
        for item in items.into_iter().rev() {
            built = match item.car().is(splice) {
                true if last => item.nth(1).clone(),
                true => Value::list([sym!("APPEND").into(), item.nth(1).clone(), built]),
                false => Value::list([sym::CONS.into(), expand(item)?, built]),
            };
            last = false;
        }
        Ok(built)
    })
}
