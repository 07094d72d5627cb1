//! The reader: from source text to values, one top-level form at a time.

use std::mem;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::places::{Places, address_of};
use super::recent::Recent;
use super::token::{self, ends_token, is_whitespace};
use super::{Packages, Source, Symbol, Value, backquote, latin1, sym};

/// The deepest nesting of parentheses and quotes that is read.
pub const MAX_NESTING: usize = 20_000;

/// Each nested backquote multiplies the size of its form.
const MAX_BACKQUOTES: usize = 8;

/// The room on the stack is checked once in so many levels.
const LEVELS_A_CHECK: usize = 16;

/// What `#+` finds true: the features of ACL2's own read-eval-print loop that do not depend on the host Lisp.
const FEATURES: [&str; 5] = ["ACL2", "ACL2-LOOP-ONLY", "HONS", "COMMON-LISP", "ANSI-CL"];

/// Why a form could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadErrorKind {
    /// It is not ACL2 syntax, or is past a limit.
    Illegal,
    /// It is ACL2 syntax that scion lacks.
    Unsupported,
    /// The text ends inside it.
    Incomplete,
    /// It has a symbol of a package that is not defined.
    NoPackage(Symbol),
}

/// A fault in source text, and where it stands.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
    /// What sort of fault it is.
    pub kind: ReadErrorKind,
}

/// A top-level form and where it stands.
#[derive(Clone, Debug)]
pub struct Form {
    /// What was read.
    pub value: Value,
    /// The line of its first character, from 1.
    pub line: usize,
    /// The column of its first character, from 1.
    pub column: usize,
    /// The bytes of the text that it was read from.
    pub extent: Range<usize>,
    /// Things that are legal but probably not meant.
    pub warnings: Vec<String>,
}

/// The parts of the world that reading depends on.
#[derive(Clone, Copy)]
pub struct ReadContext<'a> {
    /// The known packages.
    pub packages: &'a Packages,
    /// The current package.
    pub package: &'a str,
    /// The value of a constant, for `#.`.
    pub constant: &'a dyn Fn(Symbol) -> Option<Value>,
}

/// A position in source text.
pub struct Reader<'s> {
    text: &'s [u8],
    at: usize,
    first_line: usize,
    /// An offset whose line is known, with that line.
    counted: (usize, usize),
    recent: Recent<'s>,
}

struct Fault {
    at: usize,
    message: String,
    kind: ReadErrorKind,
}

type Parsed<T> = Result<T, Box<Fault>>;

fn fault<T>(kind: ReadErrorKind, at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Fault { at, message: message.into(), kind }))
}

fn illegal<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    fault(ReadErrorKind::Illegal, at, message)
}

fn no_package<T>(at: usize, package: &str) -> Parsed<T> {
    fault(ReadErrorKind::NoPackage(Symbol::keyword(package)), at, format!("there is no package named \"{package}\""))
}

impl<'s> Reader<'s> {
    /// A reader at the start of `source`, whose first line has this number.
    pub fn new(source: &'s Source, first_line: usize) -> Reader<'s> {
        Reader { text: source.bytes(), at: 0, first_line, counted: (0, first_line), recent: Recent::default() }
    }

    /// The line and column of a byte of the text, from 1.
    pub fn locate(&mut self, at: usize) -> (usize, usize) {
        let (from, line) = if self.counted.0 <= at { self.counted } else { (0, self.first_line) };
        self.counted = (at, line + memchr::memchr_iter(b'\n', &self.text[from..at]).count());
        // The bound keeps a file of one enormous line from taking quadratic time.
        let column = self.text[..at].iter().rev().take(10_000).take_while(|&&byte| byte != b'\n').count();
        (self.counted.1, column + 1)
    }

    /// Where the parts of a form stand that this reader has read.
    pub fn places<'f>(&self, form: &'f Form, context: &ReadContext<'_>) -> Places<'f> {
        let mut parser = Parser::new(self.text, form.extent.start, context);
        parser.extents = Some(FxHashMap::default());
        let copy = parser.top_level().ok().flatten().unwrap_or_default();
        Places::new(&form.value, form.extent.clone(), &copy, &parser.extents.unwrap_or_default())
    }

    /// The next form, or `None` at the end. After an error the reader stands past the faulty form.
    pub fn next_form(&mut self, context: &ReadContext<'_>) -> Result<Option<Form>, ReadError> {
        self.recent.enter(self.text, context.package, context.packages);
        let mut parser = Parser::new(self.text, self.at, context);
        parser.recent = Some(&mut self.recent);
        let outcome = parser.top_level();
        let (start, warnings) = (parser.start, mem::take(&mut parser.warnings));
        self.at = parser.at;
        match outcome {
            Ok(value) => {
                let (line, column) = self.locate(start);
                Ok(value.map(|value| Form { value, line, column, extent: start..self.at, warnings }))
            }
            Err(fault) => {
                let Fault { at, message, kind } = *fault;
                self.at = if kind == ReadErrorKind::Incomplete { self.text.len() } else { parser.end_of_faulty_form() };
                let (line, column) = self.locate(at);
                Err(ReadError { line, column, message, kind })
            }
        }
    }
}

/// Reads all the forms of `text` in package `ACL2`.
pub fn read_all(text: &str) -> Result<Vec<Value>, ReadError> {
    let (source, packages) = (Source::from_text(text), Packages::default());
    let context = ReadContext { packages: &packages, package: "ACL2", constant: &|_| None };
    let mut reader = Reader::new(&source, 1);
    std::iter::from_fn(|| reader.next_form(&context).transpose()).map(|form| Ok(form?.value)).collect()
}

/// How many forms `text` has, legal or not; none if it ends inside one.
pub fn count_forms(text: &str) -> Option<usize> {
    let (source, packages) = (Source::from_text(text), Packages::default());
    let context = ReadContext { packages: &packages, package: "ACL2", constant: &|_| None };
    let mut reader = Reader::new(&source, 1);
    let mut forms = std::iter::from_fn(|| reader.next_form(&context).transpose());
    forms.try_fold(0, |count, form| {
        (!form.is_err_and(|error| error.kind == ReadErrorKind::Incomplete)).then_some(count + 1)
    })
}

/// Reads the one form of `text` in package `ACL2`.
pub fn read_one(text: &str) -> Result<Value, ReadError> {
    let [form] = read_all(text)?.try_into().map_err(|forms: Vec<Value>| {
        let message = format!("expected one form, and found {}", forms.len());
        ReadError { line: 1, column: 1, message, kind: ReadErrorKind::Illegal }
    })?;
    Ok(form)
}

/// What stands next in the text.
enum Item {
    Value(Value),
    Dot,
    Close,
    End,
}

struct Parser<'a, 's> {
    text: &'s [u8],
    /// Absent where tokens are read in another package.
    recent: Option<&'a mut Recent<'s>>,
    at: usize,
    /// Where the top-level form starts.
    start: usize,
    context: &'a ReadContext<'a>,
    package: String,
    depth: usize,
    backquotes: usize,
    /// Inside a form that `#+` or `#-` leaves out, where tokens mean nothing.
    skipping: bool,
    token: String,
    warnings: Vec<String>,
    /// Where the last item started.
    item_start: usize,
    /// The bytes of each element of a list, by its address, if they are wanted.
    extents: Option<FxHashMap<usize, Range<usize>>>,
}

impl<'a, 's> Parser<'a, 's> {
    fn new(text: &'s [u8], at: usize, context: &'a ReadContext<'a>) -> Parser<'a, 's> {
        let (package, token, warnings) = (context.package.into(), String::with_capacity(64), Vec::new());
        let (depth, backquotes, skipping, item_start, extents) = Default::default();
        Parser {
            text,
            recent: None,
            at,
            start: at,
            context,
            package,
            depth,
            backquotes,
            skipping,
            token,
            warnings,
            item_start,
            extents,
        }
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'s [u8] {
        let rest = &self.text[self.at..];
        let length = rest.iter().position(|&byte| !keep(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn top_level(&mut self) -> Parsed<Option<Value>> {
        match self.item()? {
            Item::Value(value) => Ok(Some(value)),
            Item::End => Ok(None),
            Item::Dot => illegal(self.start, "a dot must stand before the last element of a list"),
            Item::Close => illegal(self.start, "this ) closes nothing"),
        }
    }

    /// Finds the end of the top-level form by counting parentheses, since it cannot be parsed.
    fn end_of_faulty_form(&mut self) -> usize {
        let reached = mem::replace(&mut self.at, self.start).max(self.start + 1);
        let mut open = 0usize;
        while let Some(byte) = self.peek() {
            let between_forms = is_whitespace(byte) || self.text[..self.at].ends_with(b")");
            if open == 0 && self.at >= reached && between_forms {
                break;
            }
            let skipped = match byte {
                b';' | b'#' if byte == b';' || self.text[self.at..].starts_with(b"#|") => self.skip_blanks(),
                b'"' | b'|' => self.delimited().map(drop),
                _ => {
                    open = if byte == b'(' { open + 1 } else { open.saturating_sub(usize::from(byte == b')')) };
                    self.at += if byte == b'\\' { 2 } else { 1 };
                    Ok(())
                }
            };
            if skipped.is_err() {
                return self.text.len();
            }
        }
        self.at.min(self.text.len())
    }

    fn skip_blanks(&mut self) -> Parsed<()> {
        loop {
            self.take_while(is_whitespace);
            match self.text[self.at..] {
                [b';', ref rest @ ..] => self.at += 1 + memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                [b'#', b'|', ..] => self.skip_block_comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_block_comment(&mut self) -> Parsed<()> {
        let (start, mut open) = (self.at, 0);
        loop {
            match self.text[self.at..] {
                [] => return fault(ReadErrorKind::Incomplete, start, "this #| comment is never closed"),
                [b'#', b'|', ..] => (open, self.at) = (open + 1, self.at + 2),
                [b'|', b'#', ..] => (open, self.at) = (open - 1, self.at + 2),
                _ => self.at += 1,
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn item(&mut self) -> Parsed<Item> {
        loop {
            self.skip_blanks()?;
            let start = self.at;
            if self.depth == 0 {
                self.start = start;
            }
            let value = match self.peek() {
                None => return Ok(Item::End),
                Some(b')') => {
                    self.at += 1;
                    return Ok(Item::Close);
                }
                Some(b'"') => self.string()?,
                Some(b'(') => self.nested(Self::list)?,
                Some(b'\'' | b'`' | b',') => self.nested(Self::quotation)?,
                Some(b'#') => match self.nested(Self::dispatch)? {
                    Some(value) => value,
                    None => continue,
                },
                Some(_) => {
                    self.item_start = start;
                    return self.atom();
                }
            };
            self.item_start = start;
            return Ok(Item::Value(value));
        }
    }

    fn nested<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return illegal(self.start, format!("this form nests deeper than the limit of {MAX_NESTING} levels"));
        }
        self.depth += 1;
        let is_deep = self.depth.is_multiple_of(LEVELS_A_CHECK);
        let parsed = if is_deep { stacker::maybe_grow(256 << 10, 4 << 20, || parse(self)) } else { parse(self) };
        self.depth -= 1;
        parsed
    }

    /// The form that must follow the prefix at `start`.
    fn operand(&mut self, start: usize) -> Parsed<Value> {
        let prefix = &self.text[start..self.at.min(start + 20)];
        let kind = match self.item()? {
            Item::Value(value) => return Ok(value),
            Item::End => ReadErrorKind::Incomplete,
            Item::Dot | Item::Close => ReadErrorKind::Illegal,
        };
        fault(kind, start, format!("a form must follow {}", latin1(prefix)))
    }

    fn list(&mut self) -> Parsed<Value> {
        let start = self.at;
        self.at += 1;
        let mut list = Value::NIL;
        let mut end = &mut list;
        let (mut empty, mut dotted) = (true, false);
        loop {
            match self.item()? {
                Item::Close => return Ok(list),
                Item::End => return fault(ReadErrorKind::Incomplete, self.start, self.unclosed(start)),
                _ if self.skipping => {}
                Item::Value(value) if !dotted => {
                    (end, empty) = (end.extend(value), false);
                    // The template of a backquote is about to be dropped.
                    if let Some(extents) = self.extents.as_mut().filter(|_| self.backquotes == 0) {
                        // The element lies just before the rest of its list.
                        extents.insert(address_of(end) - size_of::<Value>(), self.item_start..self.at);
                    }
                }
                Item::Dot if !dotted && !empty => (*end, dotted) = (self.operand(self.at - 1)?, true),
                _ => return illegal(self.at - 1, "a dot must stand before the last element of a list"),
            }
        }
    }

    fn unclosed(&self, innermost: usize) -> String {
        let line = |at: usize| self.text[..at].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let hint = match self.text[self.start..].windows(2).position(|pair| pair == b"\n(") {
            Some(next) => format!("; a ) is probably missing before line {}", line(self.start + next + 1)),
            None if line(innermost) > line(self.start) => format!(", nor is the ( on line {}", line(innermost)),
            None => String::new(),
        };
        format!("the form that opens here is never closed{hint}")
    }

    fn quotation(&mut self) -> Parsed<Value> {
        let start = self.at;
        self.at += 1;
        match self.text[start] {
            b'\'' => Ok(Value::list([sym::QUOTE.into(), self.operand(start)?])),
            _ if self.skipping => self.operand(start),
            b'`' if self.backquotes == MAX_BACKQUOTES => {
                illegal(start, format!("backquotes nest deeper than the limit of {MAX_BACKQUOTES}"))
            }
            b'`' => {
                self.backquotes += 1;
                let template = self.operand(start)?;
                self.backquotes -= 1;
                backquote::expand(&template).or_else(|message| illegal(start, message))
            }
            _ if self.backquotes == 0 => illegal(start, "a comma must stand inside a backquote"),
            _ => {
                let splices = matches!(self.peek(), Some(b'@' | b'.'));
                self.at += usize::from(splices);
                self.backquotes -= 1;
                let form = self.operand(start)?;
                self.backquotes += 1;
                Ok(Value::list([if splices { backquote::splice() } else { backquote::comma() }.into(), form]))
            }
        }
    }

    /// The text between the delimiter that stands here and its match, without escapes.
    fn delimited(&mut self) -> Parsed<Vec<u8>> {
        let (start, delimiter, mut bytes) = (self.at, self.text[self.at], Vec::new());
        self.at += 1;
        loop {
            bytes.extend(self.take_while(|byte| byte != delimiter && byte != b'\\'));
            match self.text[self.at..] {
                [b'\\', escaped, ..] => bytes.push(escaped),
                [] | [b'\\'] => {
                    return fault(
                        ReadErrorKind::Incomplete,
                        start,
                        format!("this {} is never closed", delimiter as char),
                    );
                }
                _ => {
                    self.at += 1;
                    return Ok(bytes);
                }
            }
            self.at += 2;
        }
    }

    fn string(&mut self) -> Parsed<Value> {
        let bytes = self.delimited()?;
        if !bytes.is_ascii() && !self.skipping && self.warnings.is_empty() {
            self.warnings.push(match str::from_utf8(&bytes) {
                Ok(text) => format!(
                    "a string has non-ASCII text in UTF-8; ACL2 reads a byte a character, so its length is {}, not {}",
                    bytes.len(),
                    text.chars().count()
                ),
                Err(_) => "a string has non-ASCII bytes; each is read as one Latin-1 character, as in ACL2".into(),
            });
        }
        Ok(Value::from_bytes(bytes))
    }

    /// Reads a token into `self.token`. Returns whether any of it was escaped, and where its bare colons are.
    fn scan_token(&mut self) -> Parsed<(bool, Range<usize>)> {
        let (start, mut escaped, mut colons) = (self.at, false, 0..0);
        self.token.clear();
        let plain = self.take_while(token::is_plain);
        self.token.extend(plain.iter().map(|byte| char::from(byte.to_ascii_uppercase() & 0x7f)));
        while let Some(byte) = self.peek().filter(|&byte| !ends_token(byte)) {
            let mut length = 1;
            match byte {
                b'|' => {
                    let quoted = self.delimited()?;
                    self.token.push_str(&latin1(&quoted));
                    (escaped, length) = (true, 0);
                }
                b'\\' => match self.text.get(self.at + 1) {
                    None => return fault(ReadErrorKind::Incomplete, self.at, "a character must follow \\"),
                    Some(&next) => {
                        self.token.push(next.into());
                        (escaped, length) = (true, 2);
                    }
                },
                _ if self.skipping => {}
                b':' => {
                    let here = self.token.len();
                    if !colons.is_empty() && (colons.end != here || colons.len() == 2) {
                        return illegal(start, "a symbol has too many colons");
                    }
                    colons = if colons.is_empty() { here } else { colons.start }..here + 1;
                    self.token.push(':');
                }
                b'!'..=b'~' => self.token.push(byte.to_ascii_uppercase().into()),
                0x80.. => length = self.scan_non_ascii()?,
                _ => return illegal(self.at, format!("the control character with code {byte} is not Lisp syntax")),
            }
            self.at += length;
        }
        Ok((escaped, colons))
    }

    /// Adds one non-ASCII character to the token, and returns how many bytes it has.
    fn scan_non_ascii(&mut self) -> Parsed<usize> {
        let rest = &self.text[self.at..self.text.len().min(self.at + 4)];
        if let Some(message) = token::pasted_punctuation(rest) {
            return illegal(self.at, message);
        }
        let decoded = rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let bytes = &rest[..decoded.map_or(1, char::len_utf8)];
        let upper =
            |&byte: &u8| char::from(if (0xe0..0xff).contains(&byte) && byte != 0xf7 { byte - 32 } else { byte });
        self.token.extend(bytes.iter().map(upper));
        if self.warnings.is_empty() {
            self.warnings
                .push("a symbol has non-ASCII bytes; each is read as one Latin-1 character, as in ACL2".into());
        }
        Ok(bytes.len())
    }

    #[inline]
    fn atom(&mut self) -> Parsed<Item> {
        let (start, plain) = (self.at, self.take_while(token::is_plain));
        let is_whole = self.peek().is_none_or(ends_token) && !self.skipping;
        if let Some(symbol) = self.recent.as_ref().filter(|_| is_whole).and_then(|recent| recent.get(plain)) {
            return Ok(Item::Value(symbol.into()));
        }
        self.at = start;
        let item = self.unfamiliar_atom()?;
        if let (Item::Value(Value::Symbol(symbol)), Some(recent), true) = (&item, &mut self.recent, is_whole) {
            recent.insert(plain, *symbol);
        }
        Ok(item)
    }

    #[inline(never)]
    fn unfamiliar_atom(&mut self) -> Parsed<Item> {
        let start = self.at;
        let (escaped, colons) = self.scan_token()?;
        let token = self.token.as_str();
        if self.skipping {
            return Ok(Item::Value(Value::NIL));
        }
        if !escaped && token.starts_with(|first: char| matches!(first, '0'..='9' | '+' | '-' | '.')) {
            match token::number(token, 10) {
                _ if token == "." => return Ok(Item::Dot),
                _ if token.bytes().all(|byte| byte == b'.') => {
                    return illegal(start, "a token of dots is not Lisp syntax");
                }
                Ok(Some(number)) => return Ok(Item::Value(number)),
                Ok(None) => {}
                Err(message) => return illegal(start, message),
            }
        }
        let (package, name) = match (&token[..colons.start], &token[colons.end..]) {
            _ if colons.is_empty() => (self.package.as_str(), token),
            (_, "") if !escaped => return illegal(start, format!("a name must follow {token}")),
            ("", name) => ("KEYWORD", name),
            ("LISP" | "CL", name) => (super::COMMON_LISP, name),
            (package, name) if colons.len() == 2 || matches!(package, "KEYWORD" | super::COMMON_LISP) => {
                (package, name)
            }
            (package, name) => return illegal(start, format!("ACL2 packages export nothing; write {package}::{name}")),
        };
        match self.context.packages.intern(package, name) {
            Some(symbol) => Ok(Item::Value(symbol.into())),
            None => no_package(start, package),
        }
    }

    /// Reads what starts with `#`; `None` if it is a form left out.
    fn dispatch(&mut self) -> Parsed<Option<Value>> {
        let start = self.at;
        self.at += 1;
        let argument = latin1(self.take_while(|byte| byte.is_ascii_digit()));
        let Some(letter) = self.peek() else { return fault(ReadErrorKind::Incomplete, start, "a form must follow #") };
        self.at += 1;
        let value = match (letter.to_ascii_lowercase(), argument.as_str()) {
            (b'\\', "") => self.character(start)?,
            (b'{', "") if self.text[self.at..].starts_with(b"\"\"\"") => self.raw_string(start)?,
            (b'+' | b'-', "") => return self.conditional(start, letter == b'+'),
            (b'!', "") => self.in_package(start)?,
            (b'(', _) if self.skipping => {
                self.at -= 1;
                self.list()?
            }
            (b'#', _) if self.skipping => Value::NIL,
            _ if self.skipping => self.operand(start)?,
            (b'b', "") => self.in_radix(start, 2)?,
            (b'o', "") => self.in_radix(start, 8)?,
            (b'x', "") => self.in_radix(start, 16)?,
            (b'r', radix) => self.in_radix(start, radix.parse().unwrap_or(0))?,
            (b'u', "") => self.with_underscores(start)?,
            (b'\'', "") => Value::list([sym!("FUNCTION").into(), self.operand(start)?]),
            (b'c', "") => {
                let parts = self.operand(start)?;
                if !parts.is_true_list() || parts.iter().count() != 2 || !parts.iter().all(Value::is_rational) {
                    return illegal(start, "#c takes a list of two rationals");
                }
                Value::complex(parts.nth(0), parts.nth(1))
            }
            (b'.', "") => match self.operand(start)?.as_symbol().and_then(self.context.constant) {
                Some(value) => value,
                None => return illegal(start, "#. must be followed by a name that defconst has defined"),
            },
            (b'd', "") => {
                return fault(ReadErrorKind::Unsupported, start, "scion does not support floating point");
            }
            (b'=' | b'#' | b'f' | b'y' | b'z' | b'@', _) => {
                let message = format!("scion does not support the reader syntax #{argument}{}", letter as char);
                return fault(ReadErrorKind::Unsupported, start, message);
            }
            _ => return illegal(start, format!("#{argument}{} is not ACL2 syntax", letter.escape_ascii())),
        };
        Ok(Some(value))
    }

    /// `#{"""text"""}`, in which only `\"""}` is an escape.
    fn raw_string(&mut self, start: usize) -> Parsed<Value> {
        const END: &[u8] = b"\"\"\"}";
        let mut bytes = Vec::new();
        self.at += 3;
        loop {
            match &self.text[self.at..] {
                [] => return fault(ReadErrorKind::Incomplete, start, "this #{\"\"\" is never closed"),
                rest if rest.starts_with(END) => break,
                [b'\\', rest @ ..] if rest.starts_with(END) => {
                    bytes.extend(END);
                    self.at += END.len();
                }
                [byte, ..] => bytes.push(*byte),
            }
            self.at += 1;
        }
        self.at += END.len();
        Ok(Value::from_bytes(bytes))
    }

    fn character(&mut self, start: usize) -> Parsed<Value> {
        if self.peek().is_none() {
            return fault(ReadErrorKind::Incomplete, start, "a character must follow #\\");
        }
        self.at += 1;
        self.take_while(|byte| !ends_token(byte));
        match token::character(&self.text[start + 2..self.at]) {
            Ok(code) => Ok(Value::Char(code)),
            Err(_) if self.skipping => Ok(Value::NIL),
            Err(message) => illegal(start, message),
        }
    }

    fn token_as_number(&self, start: usize, radix: u32) -> Parsed<Value> {
        match token::number(&self.token, radix) {
            Ok(Some(number)) => Ok(number),
            Ok(None) => illegal(start, format!("{} is not a number in base {radix}", self.token)),
            Err(message) => illegal(start, message),
        }
    }

    fn in_radix(&mut self, start: usize, radix: u32) -> Parsed<Value> {
        if !(2..=36).contains(&radix) {
            return illegal(start, "#r takes a base from 2 to 36");
        }
        self.scan_token()?;
        self.token_as_number(start, radix)
    }

    fn with_underscores(&mut self, start: usize) -> Parsed<Value> {
        self.scan_token()?;
        self.token.retain(|character| character != '_');
        let radix = [('B', 2), ('O', 8), ('X', 16)].into_iter().find(|entry| self.token.starts_with(entry.0));
        self.token.drain(..usize::from(radix.is_some()));
        self.token_as_number(start, radix.map_or(10, |entry| entry.1))
    }

    fn operand_in(&mut self, package: &str, start: usize) -> Parsed<Value> {
        let outer = (mem::replace(&mut self.package, package.into()), self.recent.take());
        let form = self.operand(start);
        (self.package, self.recent) = outer;
        form
    }

    fn in_package(&mut self, start: usize) -> Parsed<Value> {
        let name = self.operand_in("KEYWORD", start)?;
        match name.as_symbol().map(|name| name.name().to_owned()).or_else(|| name.as_string()) {
            Some(package) if self.skipping || self.context.packages.contains(&package) => {
                self.operand_in(&package, start)
            }
            Some(package) => no_package(start, &package),
            None => illegal(start, "a package name must follow #!"),
        }
    }

    fn conditional(&mut self, start: usize, wanted: bool) -> Parsed<Option<Value>> {
        let outer = mem::replace(&mut self.skipping, false);
        let Some(holds) = has_feature(&self.operand_in("KEYWORD", start)?) else {
            return illegal(start, "a feature is a symbol, or an and, or or not of features");
        };
        self.skipping = outer || holds != wanted;
        let form = self.operand(start)?;
        self.skipping = outer;
        Ok((holds == wanted).then_some(form))
    }
}

fn has_feature(feature: &Value) -> Option<bool> {
    if let Some(name) = feature.as_symbol() {
        return Some(FEATURES.contains(&name.name()));
    }
    let parts =
        stacker::maybe_grow(64 << 10, 4 << 20, || feature.cdr().iter().map(has_feature).collect::<Option<Vec<_>>>())?;
    match (feature.car().as_symbol()?.name(), parts.as_slice()) {
        ("AND", _) => Some(!parts.contains(&false)),
        ("OR", _) => Some(parts.contains(&true)),
        ("NOT", [part]) => Some(!part),
        _ => None,
    }
}
