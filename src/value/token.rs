//! What single tokens mean: numbers, characters, and the punctuation that word processors substitute.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::Value;
use super::print::CHARACTER_NAMES;

/// The most digits in a number that is written out. Conversion takes quadratic time.
const MAX_DIGITS: usize = 1_000_000;

pub(super) const fn is_whitespace(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | 12)
}

pub(super) const fn ends_token(byte: u8) -> bool {
    is_whitespace(byte) || matches!(byte, b'(' | b')' | b'\'' | b'"' | b';' | b'`' | b',')
}

/// Whether the byte stands for itself in a token, but for its case.
pub(super) fn is_plain(byte: u8) -> bool {
    const PLAIN: [bool; 256] = {
        let (mut plain, mut byte) = ([false; 256], b'!');
        while byte <= b'~' {
            plain[byte as usize] = !ends_token(byte) && !matches!(byte, b'|' | b'\\' | b':');
            byte += 1;
        }
        plain
    };
    PLAIN[usize::from(byte)]
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|character| character.is_digit(radix))
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_float(text: &str) -> bool {
    let (mantissa, exponent) = match unsigned(text).split_once(['E', 'D', 'F', 'S', 'L']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (unsigned(text), None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    is_digits(&[whole, fraction].concat(), 10)
        && exponent.map_or(!fraction.is_empty(), |exponent| is_digits(unsigned(exponent), 10))
}

/// The rational that an upper-case token denotes, or `None` if it is no number.
pub(super) fn number(token: &str, radix: u32) -> Result<Option<Value>, String> {
    if let Ok(integer) = i64::from_str_radix(token, radix) {
        return Ok(Some(Value::Int(integer)));
    }
    let (top, bottom) = match token.split_once('/') {
        Some(parts) => parts,
        None => (token.strip_suffix('.').filter(|_| radix == 10).unwrap_or(token), "1"),
    };
    if !is_digits(unsigned(top), radix) || !is_digits(bottom, radix) {
        return match radix == 10 && is_float(token) {
            true => Err(format!("{token} is a floating-point number, which ACL2 does not have; write a ratio, as 3/2")),
            false => Ok(None),
        };
    }
    let limit = if bottom == "1" { MAX_DIGITS } else { MAX_DIGITS / 20 };
    if token.len() > limit {
        return Err(format!("a number is longer than the limit of {limit} digits"));
    }
    let parse = |digits: &str| BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default();
    match parse(bottom) {
        _ if bottom == "1" => Ok(Some(parse(top).into())),
        zero if zero.is_zero() => Err(format!("the ratio {token} has a zero denominator")),
        bottom => Ok(Some(Value::from_rational(BigRational::new(parse(top), bottom)))),
    }
}

/// The character that follows `#\`.
pub(super) fn character(token: &[u8]) -> Result<u8, String> {
    if let [code] = token {
        return Ok(*code);
    }
    let named = CHARACTER_NAMES.iter().find(|entry| entry.0.as_bytes().eq_ignore_ascii_case(token));
    named.map(|entry| entry.1).ok_or_else(|| {
        let written = String::from_utf8_lossy(token);
        let why = match token.is_ascii() {
            true => "the named ones are Space, Tab, Newline, Page, Rubout and Return",
            false => "a character is one byte, and this is several bytes of UTF-8; use code-char",
        };
        format!("#\\{written} is not a character: {why}")
    })
}

/// If `text` starts with typographic punctuation, in UTF-8 or Windows-1252, says what it is and what to type.
pub(super) fn pasted_punctuation(text: &[u8]) -> Option<String> {
    let (found, wanted) = match text {
        [0xe2, 0x80, 0x98 | 0x99, ..] | [0x91 | 0x92, ..] => ("a curly quote", "' or `"),
        [0xe2, 0x80, 0x9c | 0x9d, ..] | [0x93 | 0x94, ..] => ("a curly double quote", "\""),
        [0xc2, 0xa0, ..] | [0xa0, ..] | [0xe2, 0x80, 0xaf, ..] => ("a no-break space", "a plain space"),
        [0xe2, 0x80, 0x80..=0x8a, ..] => ("a typographic space", "a plain space"),
        [0xe2, 0x80, 0x8b, ..] | [0xef, 0xbb, 0xbf, ..] => ("an invisible zero-width space", "nothing"),
        [0xe2, 0x80, 0x90..=0x94, ..] | [0xe2, 0x88, 0x92, ..] => ("a typographic dash", "-"),
        [0xef, 0xac, 0x80..=0x84, ..] => ("a ligature", "its letters"),
        _ => return None,
    };
    Some(format!("{found}, as pasted from a PDF or a word processor, is not Lisp syntax; type {wanted} in its place"))
}
