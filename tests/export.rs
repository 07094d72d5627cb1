//! `scion export` and `:export`. ACL2 is not at hand here, so a script stands in for it; `tests/acl2/export` has the real one.

use std::fs;

use expect_test::expect_file;

use crate::common::Folder;

const BOOK: &str = include_str!("snapshots/exported.lisp");

/// Accepts every form, proves the first two sites alone, and needs the lemmas for the third.
const ACL2: &str =
    r"grep -o '@scion-accepted [0-9]*'; printf '@scion-level 0 0\n@scion-level 1 0\n@scion-level 2 1\n@scion-end\n'";

fn written(folder: &Folder) -> String {
    fs::read(folder.path("out.lisp")).unwrap().into_iter().map(char::from).collect()
}

/// The export without the checker, which is the same in each.
fn past_checker(text: &str) -> &str {
    text.split_once("-start))))\n\n").unwrap().1
}

#[test]
fn a_book_is_written_with_its_proofs_as_the_snapshot_has_it() {
    let folder = Folder::with(&[("a.lisp", BOOK)]);
    folder.scion(&["export", "a", "-o", "out.lisp"]).expect(0, &["out.lisp: 6 forms written"]);
    let text = written(&folder);
    assert!(text.starts_with("(in-package \"ACL2\")\n\n(local (encapsulate ()") && text.contains(":clause-processor"));
    expect_file!["snapshots/exported.out"].assert_eq(past_checker(&text));
}

#[test]
fn every_kind_of_form_is_written_with_nothing_that_acl2_lacks() {
    let folder = Folder::with(&[("a.lisp", include_str!("exports.lisp"))]);
    let run = folder.scion(&["export", "a.lisp", "-o", "out.lisp"]);
    assert!(!run.expect(0, &[]).out.contains("note"), "{}", run.out);
    let text = written(&folder);
    for absent in ["skip-proofs", "defaxiom", "defttag", "scion::", "scion-local", "scion/loop", "maximize", "(define "]
    {
        assert!(!text.contains(absent), "{absent}");
    }
    // The user has names that start with `scion-` and end in `%`.
    for present in [
        r#"(list x% "a\"B|" '|mixed Case| #\A #\( :key)"#,
        "(scion1-proof",
        "(defun largest%1 ",
        ":ruler-extenders :all",
        ":functional-instance",
        "(in-theory (disable total-size))",
        "(verify-guards count-items",
    ] {
        assert!(text.contains(present), "{present}");
    }
}

#[test]
fn included_books_are_written_out_and_packages_go_before_the_book() {
    let folder = Folder::with(&[
        (
            "lib.lisp",
            "(in-package \"ACL2\") (include-book \"std/lists/rev\" :dir :system) (local (defun g (x) x)) (defun f (x) (rev x))",
        ),
        ("a.acl2", "(defpkg \"P\" '(defun defconst))"),
        ("a.lisp", "(in-package \"ACL2\") (include-book \"lib\") (include-book \"lib\")"),
    ]);
    folder.write(
        "a.lisp",
        [&fs::read(folder.path("a.lisp")).unwrap()[..], b"(in-package \"P\") (defconst *e* \"\xe9\")"].concat(),
    );
    folder.scion(&["export", "a.lisp", "-o", "out.lisp"]).expect(0, &["out.acl2"]);
    let expected = "(in-package \"ACL2\")\n\n(include-book \"std/lists/rev\" :dir :system)\n\n(encapsulate ()\n\n\
                    (local (defun g (x)\n  x))\n\n(defun f (x)\n  (rev x)))\n\n(defconst p::*e* \"\u{e9}\")\n";
    assert_eq!(written(&folder), expected);
    assert_eq!(fs::read_to_string(folder.path("out.acl2")).unwrap(), "(defpkg \"P\" '(defconst defun))\n");
}

#[test]
fn what_is_not_proved_is_never_written() {
    let book = "(defun f (x) x) (defthm wrong (equal (f x) 1)) (defaxiom bold (equal (f x) 2)) (skip-proofs (defthm rash nil :rule-classes nil))";
    let folder = Folder::with(&[("a.lisp", book), ("out.lisp", "old")]);
    folder.scion(&["export", "a.lisp", "-o", "out.lisp"]).expect(1, &["disproved", "nothing was written"]);
    folder.scion(&["export", "a.lisp", "-o", "a.lisp"]).expect(2, &["the book itself"]);
    assert_eq!(written(&folder), "old");
    folder
        .scion(&["export", "--keep-going", "a.lisp", "-o", "out.lisp"])
        .expect(1, &["exporting BOLD", "exporting RASH", "3 left out"]);
    assert_eq!(written(&folder), "(in-package \"ACL2\")\n\n(defun f (x)\n  x)\n");
    folder.scion(&["export", "--keep-going", "a.lisp", "-o", "absent/out.lisp"]).expect(2, &["cannot write"]);
}

#[test]
fn with_acl2_each_proof_takes_the_shortest_form_that_it_accepts() {
    let book = "(defun f (x) (list x)) (thm (consp (f x))) (defthm one (equal (len (f x)) 1))
                (defthm sums (equal (sum$ fn (revappend a b)) (sum$ fn (append a b))))";
    let folder = Folder::with(&[("a.lisp", book)]);
    let export = |acl2: &str| folder.scion(&["export", "a.lisp", "-o", "out.lisp", "--acl2", acl2]);
    export("no-such-acl2").expect(2, &["nothing was written", "no-such-acl2"]);
    export("echo Lisp has crashed; exit 3").expect(2, &["ended before its input did", "Lisp has crashed"]);
    export("cat >/dev/null; echo @scion-end").expect(2, &["ACL2 refuses (local (encapsulate"]);
    assert!(!folder.path("out.lisp").exists());
    export(ACL2).expect(0, &["THM: alone", "ONE: alone", "SUMS: with lemmas"]);
    expect_file!["snapshots/readable.out"].assert_eq(&written(&folder));
}

#[test]
fn one_theorem_is_printed_with_the_theorems_that_it_needs() {
    let text = "(defstub p (x) t) (defund f (x) (p x)) (defthm f-is-p (equal (f x) (p x)) :hints ((\"Goal\" :in-theory (enable f))))
                (defthm both (equal (list (f a) (f b)) (list (p a) (p b)))) :export both :export f";
    let run = Folder::with(&[("a.lisp", text)]).scion(&["check", "a.lisp"]);
    run.expect(
        1,
        &[
            "(encapsulate ()\n(local (encapsulate ()",
            "(scion-lemma scion-f-is-p-",
            "(defthm both",
            "F is not a theorem",
        ],
    );
    assert!(!run.out.contains("(defund f"));
}
