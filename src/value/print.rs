//! Printing values on one line, as ACL2 does in package `ACL2`.

use std::fmt::{self, Write};

use super::{Symbol, Value, sym};

/// The characters that are written by name.
pub(super) const CHARACTER_NAMES: [(&str, u8); 6] =
    [("Space", b' '), ("Tab", b'\t'), ("Newline", b'\n'), ("Page", 12), ("Rubout", 127), ("Return", b'\r')];

/// Whether Common Lisp reserves this token for numbers.
fn is_potential_number(name: &str) -> bool {
    let bytes = name.as_bytes();
    bytes.iter().any(u8::is_ascii_digit)
        && matches!(bytes[0], b'0'..=b'9' | b'+' | b'-' | b'.' | b'^' | b'_')
        && !name.ends_with(['+', '-'])
        && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-/.^_".contains(byte))
        && !bytes.windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic))
}

fn write_name(name: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let plain = |c: char| c.is_ascii_graphic() && !c.is_ascii_lowercase() && !"\"#'(),:;\\`|".contains(c);
    if name.chars().all(plain) && !name.chars().all(|c| c == '.') && !is_potential_number(name) {
        return out.write_str(name);
    }
    write_escaped(name.chars(), '|', out)
}

fn write_escaped(text: impl Iterator<Item = char>, delimiter: char, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_char(delimiter)?;
    for character in text {
        if character == delimiter || character == '\\' {
            out.write_char('\\')?;
        }
        out.write_char(character)?;
    }
    out.write_char(delimiter)
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_keyword() {
            out.write_char(':')?;
        } else if !self.is_in_acl2() {
            write_name(self.package(), out)?;
            out.write_str("::")?;
        }
        write_name(self.name(), out)
    }
}

impl Value {
    /// `x`, if this is `(quote x)`.
    pub fn as_quoted(&self) -> Option<&Value> {
        let (quoted, rest) = self.cdr().as_cons()?;
        (self.car().is(sym::QUOTE) && rest.is_nil()).then_some(quoted)
    }

    /// The printed form, cut off with `...` after about `limit` characters.
    pub fn abbreviated(&self, limit: usize) -> String {
        struct Bounded(String, usize);
        impl Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let fitting = text.floor_char_boundary(self.1 - self.0.len());
                self.0.push_str(&text[..fitting]);
                if fitting == text.len() { Ok(()) } else { Err(fmt::Error) }
            }
        }
        let mut out = Bounded(String::new(), limit);
        if write!(out, "{self}").is_err() {
            out.0.push_str("...");
        }
        out.0
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The unprinted rests of the lists that are open.
        let mut open: Vec<&Value> = Vec::new();
        let mut value = self;
        loop {
            match value {
                Value::Cons(_, pair) => {
                    if let Some(quoted) = value.as_quoted() {
                        out.write_char('\'')?;
                        value = quoted;
                    } else {
                        out.write_char('(')?;
                        open.push(&pair.cdr);
                        value = &pair.car;
                    }
                    continue;
                }
                Value::Int(integer) => write!(out, "{integer}")?,
                Value::Big(integer) => write!(out, "{integer}")?,
                Value::Ratio(ratio) => write!(out, "{ratio}")?,
                Value::Complex(number) => write!(out, "#C({} {})", number.real, number.imaginary)?,
                Value::Symbol(symbol) => write!(out, "{symbol}")?,
                Value::String(bytes) => write_escaped(bytes.iter().copied().map(char::from), '"', out)?,
                Value::Char(code) => match CHARACTER_NAMES.iter().find(|entry| entry.1 == *code) {
                    Some((name, _)) => write!(out, "#\\{name}")?,
                    None => write!(out, "#\\{}", char::from(*code))?,
                },
            }
            value = loop {
                match open.pop() {
                    None => return Ok(()),
                    Some(Value::Symbol(sym::NIL)) => out.write_char(')')?,
                    Some(Value::Cons(_, pair)) => {
                        out.write_char(' ')?;
                        open.push(&pair.cdr);
                        break &pair.car;
                    }
                    Some(tail) => write!(out, " . {tail})")?,
                }
            };
        }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
