//! The built-in books. Each is an ordinary book: nothing in it is built into the logic, and the kernel checks its proofs.
//!
//! A file under `books/` holds several. Each starts at a line of three semicolons, followed by the names that it serves.

use crate::value::Symbol;

/// How a built-in book stands to ACL2's book of its name, where that is installed and certified.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BookKind {
    /// It is always used, and scion's library serves its lemmas.
    Served,
    /// It is always used, as ACL2's needs `state`. Under `--trust-acl2` it brings the books that ACL2's includes.
    Macros,
    /// It has the well-known functions and lemmas, and gives way under `--trust-acl2`.
    Lemmas,
    /// It has the macros that people call, and gives way under `--trust-acl2`.
    Helpers,
    /// It has the packages nearly as ACL2's does, and always gives way.
    Packages,
}

/// A built-in book.
#[derive(Clone, Copy)]
pub struct Book {
    /// The first of its names.
    pub name: &'static str,
    pub text: &'static str,
    pub kind: BookKind,
    /// Its certificate, if it is included too often to be proved each time.
    pub certificate: Option<&'static [u8]>,
}

const FILES: [(&str, BookKind); 13] = [
    (include_str!("books/served.lisp"), BookKind::Served),
    (include_str!("books/packages.lisp"), BookKind::Packages),
    (include_str!("books/xdoc.lisp"), BookKind::Macros),
    (include_str!("books/bstar.lisp"), BookKind::Macros),
    (include_str!("books/define.lisp"), BookKind::Macros),
    (include_str!("books/flag.lisp"), BookKind::Macros),
    (include_str!("books/deflist.lisp"), BookKind::Macros),
    (include_str!("books/tools.lisp"), BookKind::Macros),
    (include_str!("books/helpers.lisp"), BookKind::Helpers),
    (include_str!("books/lists.lisp"), BookKind::Lemmas),
    (include_str!("books/alists.lisp"), BookKind::Lemmas),
    (include_str!("books/basic.lisp"), BookKind::Lemmas),
    (include_str!("books/loop-words.lisp"), BookKind::Served),
];

/// The one book that has a file and a certificate of its own.
const LOOP: Book = Book {
    name: "projects/apply/loop",
    text: include_str!("books/loop.lisp"),
    kind: BookKind::Served,
    certificate: Some(include_bytes!("books/loop.scert")),
};

/// The books of a file, each with all its names.
fn books_in((file, kind): (&'static str, BookKind)) -> impl Iterator<Item = (&'static str, Book)> {
    file.split("\n;;; ").skip(1).map(move |section| {
        let (names, text) = section.split_once('\n').unwrap_or((section, ""));
        (names, Book { name: names.split(' ').next().unwrap_or(names), text, kind, certificate: None })
    })
}

/// Every book that `include-book` can name, with all its names.
fn all_books() -> impl Iterator<Item = (&'static str, Book)> {
    [("projects/apply/loop projects/apply/top", LOOP)].into_iter().chain(FILES.into_iter().flat_map(books_in))
}

fn find(mut books: impl Iterator<Item = (&'static str, Book)>, name: &str) -> Option<Book> {
    books.find(|(names, _)| names.split(' ').any(|each| each == name)).map(|found| found.1)
}

/// The built-in book of this name.
pub fn book(name: &str) -> Option<Book> {
    find(all_books(), name)
}

/// The definition of a built-in that is loaded when a form first needs it, so that until then its name is free.
pub fn on_demand(name: Symbol) -> Option<Book> {
    let books = books_in((include_str!("books/on-demand.lisp"), BookKind::Served));
    find(books, &name.name().to_lowercase()).filter(|_| name.is_in_acl2())
}
