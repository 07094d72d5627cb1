//! Start-up assumes the lemma library. Here it is proved from the axioms.

use std::collections::BTreeSet;
use std::fs;

use scion::{Library, Options, Session};

/// Certifies a copy of the library, so that no certificate left in `lemmas/` can stand in for a proof.
#[test]
fn the_library_follows_from_the_axioms() {
    let (copy, mut books) = (tempfile::tempdir().unwrap(), BTreeSet::new());
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/lemmas")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "lisp") {
            let book = copy.path().join(path.file_name().unwrap());
            fs::copy(path, &book).unwrap();
            books.insert(book);
        }
    }
    for (book, library) in [("base.lisp", Library::Axioms), ("top.lisp", Library::Base)] {
        let mut options = Options::default();
        options.library = library;
        let report = Session::new(options.clone()).certify(copy.path().join(book));
        assert!(report.is_ok(), "{:?}\n{}", report.message, report.checkpoints.join("\n"));
        let report = Session::new(options).verify(copy.path().join(book));
        assert!(report.is_ok(), "{:?}", report.message);
    }
    books.retain(|book| !book.with_extension("scert").exists());
    assert!(books.is_empty(), "top.lisp does not include {books:?}");
}
