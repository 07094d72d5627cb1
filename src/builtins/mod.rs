//! The ACL2 source of the built-in functions, macros and constants, and what the built-in books define.
//!
//! Start-up assumes its termination and guards, which the tests prove. The check in `tests/acl2` has ACL2 confirm each definition.

mod books;
mod names;

pub use books::{Book, BookKind, book, on_demand};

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
    source!("worlds.lisp"),
];
