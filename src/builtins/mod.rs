//! The ACL2 source of the built-in functions, macros and constants, and what the built-in books define.
//!
//! Start-up assumes its termination and guards, which the tests prove. The check in `tests/acl2` has ACL2 confirm each definition.

mod names;

pub use names::{NameKind, has_name, symbol_list, usual_imports};

/// The package of the lemma library.
pub const LIBRARY_PACKAGE: &str = "SCION";

/// The name of a piece of source, and its text in package `ACL2`.
pub type Source = (&'static str, &'static str);

macro_rules! source {
    ($name:literal) => {
        ($name, include_str!($name))
    };
}

/// What every world starts with, in order.
pub const SOURCES: &[Source] = &[
    source!("primitives.lisp"),
    source!("numbers.lisp"),
    source!("lists.lisp"),
    source!("apply.lisp"),
    source!("loops.lisp"),
    source!("macros.lisp"),
    source!("variants.lisp"),
    source!("text.lisp"),
    source!("utilities.lisp"),
    source!("terms.lisp"),
    source!("arrays.lisp"),
];

/// A built-in book. It is an ordinary book: nothing in it is built into the logic, and the kernel checks its proofs.
#[derive(Clone, Copy, Default)]
pub struct Book {
    /// The name of its file.
    pub name: &'static str,
    /// Its text.
    pub text: &'static str,
    /// Its certificate, if it needs a proof.
    pub certificate: Option<&'static [u8]>,
}

const fn book_of((name, text): Source, certificate: Option<&'static [u8]>) -> Book {
    Book { name, text, certificate }
}

const APPLY: Book = book_of(source!("books/apply.lisp"), None);
const LOOP: Book = book_of(source!("books/loop.lisp"), Some(include_bytes!("books/loop.scert")));
const XDOC: Book = book_of(source!("books/xdoc.lisp"), None);

/// As much of the package `XDOC` as the built-in book needs.
pub const XDOC_PACKAGE: &str =
    r#"(defpkg "XDOC" '(defsection defsection-progn defxdoc defxdoc-raw defpointer set-default-parents))"#;

/// What including a built-in book defines; `None` if the name is not that of one. Its lemmas are the library's.
pub fn book(name: &str) -> Option<Book> {
    Some(match name {
        "projects/apply/base" | "projects/apply/apply" => APPLY,
        "projects/apply/loop" | "projects/apply/top" => LOOP,
        "std/testing/must-fail" | "std/testing/must-succeed" | "std/testing/assert-bang" => Book::default(),
        "arithmetic/top" | "arithmetic/top-with-meta" | "arithmetic-3/top" | "arithmetic-5/top" => Book::default(),
        "arithmetic-3/bind-free/top" | "arithmetic-3/floor-mod/floor-mod" => Book::default(),
        "xdoc/top" | "xdoc/base" => XDOC,
        _ => return None,
    })
}
