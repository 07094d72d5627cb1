//! What scion takes from a `.cert` file, and how far it can tell that the file fits its book.

use std::fs;
use std::path::Path;
use std::time::UNIX_EPOCH;

use rustc_hash::FxHashMap;

use super::serialized::Objects;
use crate::events::forms::{acl2_name, keyword};
use crate::value::Value;

/// The largest certificate that is read.
const LARGEST: u64 = 1 << 28;

/// Lisp's universal time at the start of 1970.
const EPOCH: i64 = 2_208_988_800;

/// A certificate of ACL2's.
pub struct Cert {
    /// The commands that ran before the book.
    pub commands: Vec<Value>,
    /// What replaces each form that has a `make-event`, by its position in the book from 0.
    pub expansions: FxHashMap<i64, Value>,
    /// What ACL2 found of the type of each function: the call, and the formula.
    pub types: Vec<(Value, Value)>,
    /// The book and all that it includes, each as `(file name name annotations . hash)`.
    books: Vec<Value>,
}

fn bytes_of(path: &Path) -> Result<Vec<u8>, String> {
    match fs::metadata(path) {
        Ok(file) if file.len() > LARGEST || !file.is_file() => Err("is not a file of under 256 MiB".into()),
        _ => fs::read(path).map_err(|error| format!("cannot be read: {error}")),
    }
}

/// The commands at the start of a certificate.
fn commands(objects: &mut Objects) -> Result<Vec<Value>, &'static str> {
    let mut next = || objects.next().unwrap_or(Err("ends too soon"));
    let (_, version, opening) = (next()?, next()?, next()?);
    let is_acl2s = version.as_bytes().is_some_and(|version| version.starts_with(b"ACL2 Version"));
    if !is_acl2s || keyword(&opening) != Some("BEGIN-PORTCULLIS-CMDS") {
        return Err("is not one of ACL2's");
    }
    let forms = std::iter::repeat_with(next);
    forms.take_while(|form| !form.as_ref().is_ok_and(|form| keyword(form) == Some("END-PORTCULLIS-CMDS"))).collect()
}

/// The commands that a certificate says ran before its book; none if it cannot be read.
pub fn commands_before(path: &Path) -> Vec<Value> {
    bytes_of(path).ok().and_then(|bytes| commands(&mut Objects(&bytes)).ok()).unwrap_or_default()
}

fn file_name(entry: &Value) -> &[u8] {
    let path = entry.car().as_bytes().or(entry.car().cdr().as_bytes()).unwrap_or_default();
    path.rsplit(|&byte| byte == b'/').next().unwrap_or_default()
}

fn hash_of(entry: &Value) -> &Value {
    entry.cdr().cdr().cdr().cdr()
}

fn field<'a>(alist: &'a Value, key: &str) -> &'a Value {
    alist.iter().find(|entry| keyword(entry.car()) == Some(key)).map_or(&Value::NIL, Value::cdr)
}

impl Cert {
    /// Reads a certificate, or says what is wrong with it.
    pub fn decode(bytes: &[u8]) -> Result<Cert, &'static str> {
        let mut objects = Objects(bytes);
        let (commands, rest) = (commands(&mut objects)?, objects.collect::<Result<Vec<Value>, _>>()?);
        let [sections @ .., _, books, _] = &rest[..] else { return Err("ends too soon") };
        if !sections.chunks(2).all(|section| keyword(&section[0]).is_some() && section.len() == 2)
            || !books.car().is_cons()
        {
            return Err("ends too soon");
        }
        let section = |key| {
            sections
                .chunks(2)
                .find(|section| keyword(&section[0]) == Some(key))
                .map_or(&Value::NIL, |section| &section[1])
        };
        // An entry is `(function type (number . call) hypotheses (variables . rune) . formula)`.
        let types = field(section("CERT-DATA"), "TYPE-PRESCRIPTION").iter().filter(|entry| entry.nth(3).car().is_nil());
        let types =
            types.map(|entry| (entry.nth(2).cdr().clone(), entry.cdr().cdr().cdr().cdr().cdr().clone())).collect();
        let expansions = section("EXPANSION-ALIST")
            .iter()
            .filter_map(|entry| Some((entry.car().as_i64()?, entry.cdr().clone())))
            .collect();
        let unwrapped =
            |entry: &Value| if acl2_name(entry.car()) == Some("LOCAL") { entry.nth(1) } else { entry }.clone();
        Ok(Cert { commands, expansions, types, books: books.iter().map(unwrapped).collect() })
    }

    /// The certificate beside a book, if it fits the book.
    pub fn of(book: &Path) -> Result<Cert, String> {
        let path = book.with_extension("cert");
        let cert = Cert::decode(&bytes_of(&path)?)?;
        let written = |file: &Path| {
            Some(fs::metadata(file).ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_secs() as i64)
        };
        let (own, length) = (&cert.books[0], fs::metadata(book).map_or(-1, |file| file.len() as i64));
        if book.file_name().is_none_or(|name| name.as_encoded_bytes() != file_name(own)) {
            return Err("is of another book".into());
        }
        let fits = match hash_of(own) {
            // ACL2's checksum is of the forms as its host Lisp hashes them, so only the files' times can be compared.
            checksum if checksum.is_integer() => written(book) <= written(&path),
            stamp => {
                // Packaging may set a date back, but an edit makes it later.
                field(stamp, "BOOK-LENGTH").as_i64() == Some(length)
                    && field(stamp, "BOOK-WRITE-DATE").as_i64() >= written(book).map(|time| time + EPOCH)
            }
        };
        if fits { Ok(cert) } else { Err("is stale: the book has changed".into()) }
    }

    /// How this certificate's book is known to those that include it.
    pub fn identity(&self) -> Value {
        self.books[0].clone()
    }

    /// Whether the book was certified with the very book that has this identity.
    pub fn includes(&self, identity: &Value) -> bool {
        self.books.iter().any(|entry| file_name(entry) == file_name(identity) && hash_of(entry) == hash_of(identity))
    }

    /// Whether ACL2 says this of the book: `AXIOMSP`, `SKIPPED-PROOFSP` or `TTAGS`.
    pub fn says(&self, annotation: &str) -> bool {
        !field(self.books[0].nth(3), annotation).is_nil()
    }
}
