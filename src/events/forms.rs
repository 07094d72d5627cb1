//! Taking event forms apart, putting them together, and printing.

use super::refusal::{Outcome, Refusal, illegal, illegal_at};
use super::report::Status;
use crate::builtins::LIBRARY_PACKAGE;
use crate::kernel::{Accepted, LOCAL_PACKAGE};
use crate::term::Term;
use crate::translate::{Wanted, untranslate_test};
use crate::value::{Symbol, Value, pretty, read_one};

/// The width to which formulas are laid out.
const WIDTH: usize = 96;

/// A formula larger than this, written as a tree, is not printed.
const LARGEST_PRINTED: usize = 20_000;

/// The name of the symbol, if it is one of package `ACL2`.
pub fn acl2_name(value: &Value) -> Option<&'static str> {
    value.as_symbol().filter(|symbol| symbol.is_in_acl2()).map(Symbol::name)
}

/// The name of the keyword, if it is one.
pub fn keyword(value: &Value) -> Option<&'static str> {
    value.as_symbol().filter(|symbol| symbol.is_keyword()).map(Symbol::name)
}

/// Whether the name is one of those that spaces part.
pub fn is_among(name: &str, names: &str) -> bool {
    names.split_ascii_whitespace().any(|known| known == name)
}

/// How a message refers to a form: its head and its name.
pub fn heading(form: &Value) -> String {
    match (acl2_name(form.car()), form.nth(1)) {
        (Some("LOCAL"), inner) => heading(inner),
        (_, name) if name.is_cons() || name.is_nil() => format!("({} ...)", brief(form.car())),
        (_, name) => format!("({} {} ...)", brief(form.car()), brief(name)),
    }
}

/// The value as a symbol, which `what` must be.
pub fn symbol(value: &Value, what: &str) -> Outcome<Symbol> {
    value.as_symbol().map_or_else(|| illegal_at(value, format!("{what} must be a symbol, not {}", brief(value))), Ok)
}

/// The elements of a true list, which `what` must be.
pub fn items<'a>(value: &'a Value, what: &str) -> Outcome<Vec<&'a Value>> {
    if value.is_true_list() {
        Ok(value.iter().collect())
    } else {
        illegal_at(value, format!("{what} must be a list, not {}", brief(value)))
    }
}

/// The elements of a list of symbols, or a lone symbol.
pub fn symbols(value: &Value, what: &str) -> Outcome<Vec<Symbol>> {
    match value.as_symbol() {
        Some(only) if !value.is_nil() => Ok(vec![only]),
        _ => items(value, what)?.into_iter().map(|item| symbol(item, what)).collect(),
    }
}

/// `x` for `'x`; anything else as it is.
pub fn unquoted(value: &Value) -> &Value {
    if acl2_name(value.car()) == Some("QUOTE") { value.nth(1) } else { value }
}

/// Alternating keywords and values.
pub struct Keywords<'a>(pub Vec<(&'static str, &'a Value)>);

impl<'a> Keywords<'a> {
    /// Reads a list in which any keyword may stand.
    pub fn any(mut list: &'a Value) -> Outcome<Keywords<'a>> {
        let mut found = Vec::new();
        while !list.is_nil() {
            match keyword(list.car()).zip(list.cdr().as_cons()) {
                Some((key, (value, rest))) => {
                    found.push((key, value));
                    list = rest;
                }
                None => {
                    return illegal_at(
                        list.car(),
                        format!("expected a keyword and its value, but found {}", brief(list)),
                    );
                }
            }
        }
        Ok(Keywords(found))
    }

    /// The value of the first occurrence of a keyword.
    pub fn get(&self, key: &str) -> Option<&'a Value> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// The value of a keyword, or `nil`.
    pub fn or_nil(&self, key: &str) -> &'a Value {
        self.get(key).unwrap_or(&Value::NIL)
    }
}

/// The `N` required arguments of a form, and its keyword arguments, which must be among the space-separated `keys`.
pub fn arguments<'a, const N: usize>(form: &'a Value, keys: &'static str) -> Outcome<([&'a Value; N], Keywords<'a>)> {
    let rest = (0..N).try_fold(form.cdr(), |rest, _| Some(rest.as_cons()?.1));
    let Some(rest) = rest.filter(|rest| rest.is_nil() || !keys.is_empty()) else {
        return illegal(format!("{} takes {N} argument{}", form.car(), if N == 1 { "" } else { "s" }));
    };
    let keywords = Keywords::any(rest)?;
    match keywords.0.iter().find(|entry| !keys.split(' ').any(|key| key == entry.0)) {
        Some((key, _)) => unknown_word(key, keys, format!("{} has no option :{key}", form.car())),
        None => Ok((std::array::from_fn(|at| form.nth(at + 1)), keywords)),
    }
}

/// Refuses a keyword that is not among the space-separated `keys`.
pub fn unknown_word<T>(key: &str, keys: &'static str, message: String) -> Outcome<T> {
    let wanted = Wanted::Word(keys.split_ascii_whitespace().collect());
    Err(Refusal::new(Status::Error, message).for_want_of(&Symbol::keyword(key).into(), wanted))
}

/// A declaration without the `xargs` of these keywords. Any other form stays as it is.
pub fn without_xargs(form: &Value, keys: &[&str]) -> Value {
    let without = |specifier: &Value| match Keywords::any(specifier.cdr()) {
        Ok(given) if specifier.car().is(sym!("XARGS")) => {
            let kept = given.0.into_iter().filter(|entry| !keys.contains(&entry.0));
            Value::cons(
                specifier.car().clone(),
                Value::list(kept.flat_map(|(key, value)| [Symbol::keyword(key).into(), value.clone()])),
            )
        }
        _ => specifier.clone(),
    };
    if form.car().is(sym!("DECLARE")) { Value::list(form.iter().map(without)) } else { form.clone() }
}

/// The form that `template` reads as, with each symbol `$0`, `$1`, ... replaced by the part of that number.
pub fn fill(template: &str, parts: &[&Value]) -> Value {
    fn replace(form: &Value, parts: &[&Value]) -> Value {
        match form.as_cons() {
            Some((first, rest)) => Value::cons(replace(first, parts), replace(rest, parts)),
            None => {
                let number = acl2_name(form).and_then(|name| name.strip_prefix('$')?.parse::<usize>().ok());
                number.map_or(form, |number| parts[number]).clone()
            }
        }
    }
    replace(&read_one(template).expect("a template is well formed"), parts)
}

/// A list of symbols.
pub fn list_of(symbols: &[Symbol]) -> Value {
    Value::list(symbols.iter().map(|&symbol| symbol.into()))
}

/// A value on one line, cut short if it is long.
pub fn brief(value: &Value) -> String {
    let text = value.abbreviated(400);
    match text.char_indices().nth(160) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text,
    }
}

/// A form laid out on lines.
pub fn laid_out(form: &Value) -> String {
    pretty(form, WIDTH)
}

/// A formula in source syntax.
pub fn source_of(formula: Term) -> Value {
    if formula.size() > LARGEST_PRINTED {
        Value::string("a term too large to print")
    } else {
        untranslate_test(formula)
    }
}

/// A formula of the kernel's record under its role and name, with nothing put back into source syntax.
pub fn as_accepted(&Accepted { role, name, formula }: &Accepted) -> String {
    let text = if formula.size() > LARGEST_PRINTED { formula.to_string() } else { laid_out(&formula.to_value()) };
    format!("; {role} {name}\n{text}")
}

/// A formula in source syntax, laid out on lines.
pub fn show(formula: Term) -> String {
    laid_out(&source_of(formula))
}

/// The form as a user of package `ACL2` would write it, who needs no prefix for the library's names or a proof's own.
pub fn unprefixed(form: &Value) -> Value {
    match form.as_symbol() {
        Some(name) if name.package() == LIBRARY_PACKAGE => Symbol::acl2(name.name()).into(),
        Some(name) if name.package() == LOCAL_PACKAGE => Symbol::acl2(name.name().trim_end_matches('\'')).into(),
        _ if form.is_cons() => Value::dotted(form.iter().map(unprefixed), unprefixed(form.final_cdr())),
        _ => form.clone(),
    }
}

/// Printed forms in lower case, but for strings, characters and what stands between bars.
pub fn lower_case(text: &str) -> String {
    let (mut characters, mut closer, mut lowered) = (text.chars(), None, String::with_capacity(text.len()));
    while let Some(character) = characters.next() {
        lowered.push(if closer.is_none() { character.to_ascii_lowercase() } else { character });
        match character {
            '\\' => lowered.extend(characters.next()),
            '"' | '|' if closer.is_none() => closer = Some(character),
            _ if closer == Some(character) => closer = None,
            _ => {}
        }
    }
    lowered
}

#[cfg(test)]
mod tests {
    use super::lower_case;

    #[test]
    fn only_what_the_reader_would_raise_is_lowered() {
        assert_eq!(lower_case(r#"(F "A\"B|" |Cd\|E| #\G #\" #\| #\\ H)"#), r#"(f "A\"B|" |Cd\|E| #\G #\" #\| #\\ h)"#);
    }
}
