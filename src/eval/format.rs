//! The common directives of ACL2's `fmt`, for `cw` and the messages of errors.

use crate::value::Value;

/// How deep messages may be nested in messages.
const MOST_NESTING: usize = 20;

/// A value in a message is cut off after about this many characters.
const LONGEST_VALUE: usize = 100_000;

/// The text of a format string, whose variables are the characters that `alist` binds.
pub fn format(text: &Value, alist: &Value) -> String {
    let mut out = String::new();
    write(&mut out, text.as_bytes().unwrap_or_default(), &[alist], 0);
    out
}

fn plain(value: &Value) -> String {
    match value {
        Value::Char(code) => char::from(*code).into(),
        _ => value.as_string().unwrap_or_else(|| value.abbreviated(LONGEST_VALUE)),
    }
}

/// The arms of `~[a~/b~]`, given what follows the `~[`, and the text after them.
fn alternatives(text: &[u8]) -> (Vec<&[u8]>, &[u8]) {
    let (mut arms, mut start, mut depth, mut at) = (Vec::new(), 0, 0, 0);
    while at < text.len() {
        match text[at..] {
            [b'~', b'[', ..] => depth += 1,
            [b'~', b']', ..] if depth > 0 => depth -= 1,
            [b'~', end @ (b'/' | b']'), ..] if depth == 0 => {
                arms.push(&text[start..at]);
                start = at + 2;
                if end == b']' {
                    break;
                }
            }
            _ => {}
        }
        at += if text[at] == b'~' { 2 } else { 1 };
    }
    (arms, &text[start..])
}

fn write(out: &mut String, mut text: &[u8], alists: &[&Value], depth: usize) {
    let lookup = |name: u8| {
        let mut pairs = alists.iter().rev().flat_map(|alist| alist.iter());
        pairs.find(|pair| *pair.car() == Value::Char(name)).map_or(&Value::NIL, Value::cdr)
    };
    while depth < MOST_NESTING && out.len() < 10 * LONGEST_VALUE {
        text = match *text {
            [] => return,
            [b'~', b'#', name, b'~', b'[', ref rest @ ..] => {
                let (arms, rest) = alternatives(rest);
                let value = lookup(name);
                let chosen = value.as_i64().map_or(usize::from(value.cdr().is_cons()), |index| index as usize);
                write(out, arms.get(chosen).copied().unwrap_or_default(), alists, depth + 1);
                rest
            }
            [b'~', b'@', name, ref rest @ ..] => {
                let message = lookup(name);
                let inner = message.as_bytes().or(message.car().as_bytes()).unwrap_or_default();
                write(out, inner, &[alists, &[message.cdr()]].concat(), depth + 1);
                rest
            }
            [b'~', directive @ (b'&' | b'v'), name, ref rest @ ..] => {
                let items: Vec<String> = lookup(name).iter().map(|item| item.abbreviated(LONGEST_VALUE)).collect();
                let (most, last) = items.split_at(items.len().saturating_sub(1));
                let word = if directive == b'&' { " and " } else { " or " };
                out.extend([most.join(", ").as_str(), if most.is_empty() { "" } else { word }, &last.concat()]);
                rest
            }
            [b'~', directive @ (b'X' | b'Y' | b'P' | b'Q'), name, _, ref rest @ ..]
            | [b'~', directive @ (b'x' | b'y' | b'p' | b'q' | b'f' | b'F' | b'n' | b'N'), name, ref rest @ ..] => {
                out.push_str(&lookup(name).abbreviated(LONGEST_VALUE));
                out.extend(b"yYqQ".contains(&directive).then_some('\n'));
                rest
            }
            [b'~', b's' | b'S', name, ref rest @ ..] => {
                out.push_str(&plain(lookup(name)));
                rest
            }
            [b'~', b'c', name, ref rest @ ..] => {
                let width = lookup(name).cdr().as_i64().unwrap_or(0).clamp(0, 1000) as usize;
                out.push_str(&format!("{:>width$}", plain(lookup(name).car())));
                rest
            }
            [b'~', directive @ (b'_' | b't'), name, ref rest @ ..] => {
                let column = if directive == b't' { out.rsplit('\n').next().map_or(0, str::len) } else { 0 };
                let wanted = lookup(name).as_i64().unwrap_or(0).clamp(0, 1000) as usize;
                out.push_str(&" ".repeat(wanted.saturating_sub(column)));
                rest
            }
            [b'~', b'\n', ref rest @ ..] => rest.trim_ascii_start(),
            [b'~', directive @ (b'%' | b'|' | b'~' | b' ' | b'-'), ref rest @ ..] => {
                match directive {
                    b'|' if out.is_empty() || out.ends_with('\n') => {}
                    b'-' => {}
                    b'%' | b'|' => out.push('\n'),
                    _ => out.push(directive.into()),
                }
                rest
            }
            [character, ref rest @ ..] => {
                out.push(character.into());
                rest
            }
        };
    }
}
