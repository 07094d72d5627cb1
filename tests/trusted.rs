//! Books that ACL2 has certified. The certificates are made up here, in ACL2's format.

use std::fs;

use crate::common::Folder;

/// An object of a certificate: a list, a string, a natural number, or a symbol with its package.
enum Object {
    List(Vec<Object>, Box<Object>),
    Text(String),
    Number(usize),
    Symbol(&'static str, String),
}

/// Reads forms whose words are parted by blanks, with no dots but the one before a tail.
fn parse<'a>(words: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Object {
    match words.next().unwrap() {
        "(" => {
            let mut items = Vec::new();
            while !matches!(words.peek(), Some(&")" | &".")) {
                items.push(parse(words));
            }
            let tail = if words.next_if_eq(&".").is_some() {
                parse(words)
            } else {
                Object::Symbol("COMMON-LISP", "NIL".into())
            };
            words.next();
            Object::List(items, Box::new(tail))
        }
        word if word.starts_with('"') => Object::Text(word.trim_matches('"').replace('_', " ")),
        word if let Ok(number) = word.parse() => Object::Number(number),
        word if let Some(name) = word.strip_prefix(':') => Object::Symbol("KEYWORD", name.to_uppercase()),
        word => Object::Symbol("ACL2", word.to_uppercase()),
    }
}

fn number(mut value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 128 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    [bytes, vec![value as u8]].concat()
}

fn text(name: &str) -> Vec<u8> {
    [number(2 * name.len()), name.into()].concat()
}

/// The sections of naturals, strings, symbols and pairs.
#[derive(Default)]
struct Table {
    atoms: [Vec<Vec<u8>>; 3],
    pairs: Vec<[(usize, usize); 2]>,
}

impl Table {
    /// The section of an object, and its position there.
    fn add(&mut self, object: &Object) -> (usize, usize) {
        let (section, bytes) = match object {
            Object::Number(value) => (0, number(*value)),
            Object::Text(string) => (1, text(string)),
            Object::Symbol(package, name) => (2, [text(package), number(1), text(name)].concat()),
            Object::List(items, tail) => {
                let tail = self.add(tail);
                return items.iter().rfold(tail, |rest, item| {
                    let first = self.add(item);
                    self.pairs.push([first, rest]);
                    (3, self.pairs.len() - 1)
                });
            }
        };
        self.atoms[section].push(bytes);
        (section, self.atoms[section].len() - 1)
    }
}

fn serialized(source: &str) -> Vec<u8> {
    let spaced = source.replace('(', " ( ").replace(')', " ) ");
    let (mut words, mut file) = (spaced.split_whitespace().peekable(), Vec::new());
    while words.peek().is_some() {
        let mut table = Table::default();
        let top = table.add(&parse(&mut words));
        let index = |(section, at): (usize, usize)| 2 + table.atoms[..section].iter().map(Vec::len).sum::<usize>() + at;
        let section = |entries: &[Vec<u8>]| [number(entries.len()), entries.concat()].concat();
        let pairs =
            Vec::from_iter(table.pairs.iter().map(|&[car, cdr]| [number(2 * index(car)), number(index(cdr))].concat()));
        let [naturals, strings, symbols] = table.atoms.each_ref().map(|entries| section(entries));
        let body = [number(index(top)), naturals, vec![0; 3], strings, symbols, section(&pairs), vec![0]].concat();
        file.extend([b"#Z\xac\x12\x0b\xc9", &body[..], b"\xac\x12\x0b\xc9\n"].concat());
    }
    file
}

/// No proof of `deep` can be found, since it is false. The `make-event` needs `state`.
const BOOK: &str =
    "(in-package \"P\") (defstub size (x) acl2::t) (local (unheard-of)) (defthm deep (acl2::natp (size x)))
                    (acl2::make-event (acl2::f-get-global 'a acl2::state)) (acl2::defstobj st cell)";

fn certificate(length: usize) -> Vec<u8> {
    serialized(&format!(
        "(in-package \"ACL2\") \"ACL2_Version_8.5\" :begin-portcullis-cmds (defpkg \"P\" (quote (defstub defthm local))) :end-portcullis-cmds
         :expansion-alist ((4 defconst *made* 7)) nil
         ((\"/lib.lisp\" \"lib\" \"lib\" nil (:book-length . {length}) (:book-write-date . 9999999999))) 0"
    ))
}

fn folder() -> Folder {
    let user = "(in-package \"ACL2\") (include-book \"lib\") (thm (<= 0 (+ *made* (p::size y))))";
    let folder = Folder::with(&[
        ("lib.lisp", BOOK),
        ("user.lisp", user),
        ("cell.lisp", "(include-book \"lib\") (defun f (x) (p::cell x))"),
    ]);
    folder.write("lib.cert", certificate(BOOK.len()));
    folder
}

#[test]
fn a_certified_book_is_taken_on_acl2s_word_only_on_request_and_is_listed() {
    let folder = folder();
    folder.scion(&["check", "user.lisp"]).expect(1, &["--trust-acl2 takes its word"]);
    folder.scion(&["check", "--trust-acl2", "user.lisp"]).expect(0, &["Taken on ACL2's word:", "lib"]);
    folder
        .scion(&["check", "--trust-acl2", "cell.lisp"])
        .expect(1, &["ok INCLUDE-BOOK", "unsupported DEFUN F", "stobjs"]);
    folder.scion(&["certify", "--trust-acl2", "user.lisp"]).expect(1, &[]);
    assert!(!folder.path("user.scert").exists() && !folder.path("lib.scert").exists());
}

#[test]
fn a_certificate_that_does_not_fit_its_book_is_refused() {
    let folder = folder();
    folder.write("lib.cert", certificate(BOOK.len() + 1));
    folder.scion(&["check", "--trust-acl2", "user.lisp"]).expect(1, &["is stale"]);
    folder.write("lib.cert", &certificate(BOOK.len())[..200]);
    folder.scion(&["check", "--trust-acl2", "user.lisp"]).expect(1, &["was not taken on ACL2's word"]);
}

#[test]
fn a_damaged_certificate_is_never_a_panic() {
    let (folder, whole, mut random) = (folder(), certificate(BOOK.len()), fastrand::Rng::with_seed(1));
    let mut options = scion::Options::default();
    (options.library, options.trust_acl2, options.steps) = (scion::Library::Axioms, true, Some(100));
    let (mut session, include) = (scion::Session::new(options), format!("(include-book {:?})", folder.path("lib")));
    for _ in 0..400 {
        let mut bytes = whole.clone();
        (0..random.usize(1..4)).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..));
        bytes.truncate(if random.u8(..8) == 0 { random.usize(..whole.len()) } else { whole.len() });
        fs::write(folder.path("lib.cert"), &bytes).unwrap();
        session.reset();
        let message = session.run(&include).remove(0).message.unwrap_or_default();
        assert!(!message.contains("internal error"), "{}: {message}", bytes.escape_ascii());
    }
}

#[test]
fn a_books_package_may_come_from_a_book_that_only_its_certificate_names() {
    let (folder, book) = (folder(), "(in-package \"P\") (defstub other (x) acl2::t)");
    folder.write("own.lisp", book);
    folder.write("own.acl2", "; Nothing.");
    let commands =
        "(in-package \"ACL2\") \"ACL2_Version_8.5\" :begin-portcullis-cmds (include-book \"lib\") :end-portcullis-cmds";
    folder.write("own.cert", serialized(commands));
    folder.scion(&["check", "--trust-acl2", "own.lisp"]).expect(0, &["ok DEFSTUB"]);
}
