//! Books and their certificates.

use std::fs;
use std::process::Command;

use crate::common::Folder;

const LISTS: &str = r#"(in-package "ACL2")
(defun app (a b) (if (consp a) (cons (car a) (app (cdr a) b)) b))
(local (defun helper (x) x))
(defthm app-app (equal (app (app a b) c) (app a (app b c))))
"#;

const USER: &str = r#"(in-package "ACL2")
(include-book "lists")
(defun helper (x) (app x x))
(defthm helper-app (equal (app (helper a) b) (app a (app a b))))
"#;

fn certified() -> Folder {
    let folder = Folder::with(&[("lists.lisp", LISTS), ("user.lisp", USER), ("main.lisp", "(include-book \"user\")")]);
    folder.scion(&["certify", "user"]).expect(0, &["lists.lisp: certified", "user.lisp: certified"]);
    folder
}

#[test]
fn a_book_exports_all_but_its_local_events_and_its_defaults() {
    let folder = Folder::with(&[
        ("sub/lists.lisp", &format!("{LISTS}(in-theory (disable app)) (program)")),
        ("sub/user.lisp", USER),
        ("system/more.lisp", "(include-book \"../sub/lists\") (defmacro twice (x) `(app ,x ,x))"),
        (
            "a.lisp",
            "(include-book \"sub/user\") (must-fail (thm (equal (app nil b) b))) (in-theory (enable app))
             (include-book \"more\" :dir :system) (thm (equal (app nil b) b)) (twice '(1))",
        ),
    ]);
    folder.scion(&["check", "a.lisp"]).expect(0, &["(1 1)"]);
}

#[test]
fn a_book_that_clashes_or_fails_is_not_included() {
    let folder = Folder::with(&[
        ("lists.lisp", LISTS),
        ("false.lisp", "(defun f (x) x)\n(defthm wrong (equal (f x) 1))"),
        ("leak.lisp", "(local (defun f (x) x)) (defthm f-same (equal (f x) x))"),
        (
            "axiom.lisp",
            "(local (defaxiom anything nil :rule-classes nil)) (defthm no nil :rule-classes nil :hints ((\"Goal\" :use anything)))",
        ),
        ("self.lisp", "(include-book \"self\")"),
    ]);
    for (text, status, phrase) in [
        ("(defun app (a b) (list a b)) (include-book \"lists\")", 1, "APP is in use"),
        ("(include-book \"false\")", 1, "false.lisp:2: in (DEFTHM WRONG ...)"),
        ("(must-fail (include-book \"false\")) (defun f (y) y)", 0, "2 accepted"),
        ("(include-book \"leak\")", 1, "F is local"),
        ("(defun f (x) (list x)) (include-book \"leak\")", 1, "means something else"),
        ("(include-book \"axiom\")", 1, "ANYTHING cannot be local"),
        ("(include-book \"self\")", 1, "includes itself"),
        ("(include-book \"absent\")", 1, "cannot read"),
    ] {
        folder.write("a.lisp", text);
        folder.scion(&["check", "a.lisp"]).expect(status, &[phrase]);
    }
}

#[test]
fn a_portcullis_gives_a_book_its_package() {
    let folder = Folder::with(&[
        ("p/package.lsp", "(defpkg \"P\" (union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*))"),
        ("p/cert.acl2", "(ld \"package.lsp\")\n(certify-book \"b\" ?)"),
        ("p/b.lisp", "(in-package \"P\") (defun rev (x) (list x))"),
        ("a.lisp", "(include-book \"p/b\") (p::rev 'p::x)"),
    ]);
    folder.scion(&["check", "p/b.lisp", "a.lisp"]).expect(0, &["(P::X)"]);
    folder.scion(&["deps", "a"]).expect(0, &["p/b.scert: p/b.lisp p/cert.acl2"]);
}

#[test]
fn documented_books_share_one_xdoc_package() {
    let book = r#"(in-package "ACL2") (include-book "xdoc/top" :dir :system) (xdoc::defsection s (defun f (x) x))"#;
    let user = r#"(include-book "xdoc/top" :dir :system) (include-book "a") (assert-event (f t))"#;
    let folder = Folder::with(&[("a.lisp", book), ("b.lisp", user)]);
    folder.scion(&["certify", "a"]).expect(0, &[]);
    folder.scion(&["verify", "a"]).expect(0, &[]);
    folder.scion(&["check", "b.lisp"]).expect(0, &[]);
    folder.write("system/xdoc/package.lsp", r#"(defpkg "XDOC" '(defsection car))"#);
    folder.write("a.acl2", r#"(ld "xdoc/package.lsp" :dir :system)"#);
    folder.scion(&["check", "b.lisp"]).expect(0, &[]);
}

#[test]
fn a_current_certificate_stands_in_for_the_search() {
    let folder = certified();
    folder.scion(&["verify", "user.lisp"]).expect(0, &["verified"]);
    folder.scion(&["certify", "-j", "2", "user"]).expect(0, &["user.lisp: up to date"]);
    let run = folder.scion(&["check", "--timeout", "0.000000001", "main.lisp"]);
    assert!(!run.expect(0, &[]).out.contains("note"));
    folder.scion(&["check", "--no-lemmas", "main.lisp"]).expect(0, &["needs the lemma library"]);
}

#[test]
fn a_changed_book_is_refused_and_so_is_one_whose_include_has_changed() {
    let folder = certified();
    folder.write("lists.lisp", format!("{LISTS}; a comment\n"));
    folder.scion(&["verify", "lists"]).expect(1, &["lists.scert is stale"]);
    folder.scion(&["verify", "user"]).expect(1, &["lists.scert is stale"]);
    folder.scion(&["check", "main.lisp"]).expect(0, &["lists.scert is stale", "user.scert is stale"]);
    folder.scion(&["certify", "lists"]).expect(0, &["certified"]);
    folder.scion(&["verify", "user"]).expect(1, &["an included book has changed"]);
    fs::remove_file(folder.path("lists.scert")).unwrap();
    folder.scion(&["verify", "lists"]).expect(1, &["has no certificate"]);
}

#[test]
fn a_truncated_or_later_certificate_is_refused() {
    let folder = certified();
    let whole = fs::read(folder.path("lists.scert")).unwrap();
    for length in [0, 30, whole.len() / 2, whole.len() - 1] {
        folder.write("lists.scert", &whole[..length]);
        folder.scion(&["verify", "lists"]).expect(1, &["lists.scert is"]);
    }
    folder.write("lists.scert", "scion-certificate 99\n");
    folder.scion(&["verify", "lists"]).expect(1, &["version 99"]);
}

#[test]
fn a_book_that_assumes_or_fails_gets_no_certificate_and_keeps_its_old_one() {
    let folder = certified();
    let old = fs::read(folder.path("lists.scert")).unwrap();
    for more in ["(defaxiom a (consp x))", "(local (skip-proofs (defthm a (consp x))))", "(defthm a (consp x))"] {
        folder.write("lists.lisp", format!("{LISTS}{more}"));
        folder.scion(&["certify", "-j", "2", "user"]).expect(1, &["it includes lists.lisp, which is not certified"]);
        assert_eq!(fs::read(folder.path("lists.scert")).unwrap(), old);
    }
}

/// The old file is never written to, so whenever `certify` is killed, the name stands for a whole certificate.
#[test]
fn a_certificate_is_replaced_and_not_overwritten() {
    let folder = certified();
    let old = fs::read(folder.path("lists.scert")).unwrap();
    fs::hard_link(folder.path("lists.scert"), folder.path("link")).unwrap();
    folder.write("lists.lisp", format!("{LISTS}\n"));
    folder.scion(&["certify", "lists"]).expect(0, &["certified"]);
    assert_eq!(fs::read(folder.path("link")).unwrap(), old);
    assert_ne!(fs::read(folder.path("lists.scert")).unwrap(), old);
}

#[test]
fn make_runs_the_rules_that_deps_prints() {
    let odd = "it's $(odd) #1: 50%";
    let top = format!("(local (include-book \"user\")) (include-book \"{}\")", odd.replace(['(', ')'], ""));
    let folder = Folder::with(&[("lists.lisp", LISTS), ("user.lisp", USER), ("top.lisp", &top)]);
    folder.write(&format!("{}.lisp", odd.replace(['(', ')'], "")), "");
    folder.write("Makefile", &folder.scion(&["deps", "top"]).expect(0, &["user.scert: user.lisp lists.scert"]).out);
    let make = |flag: &str| {
        let scion = concat!("SCION=", env!("CARGO_BIN_EXE_scion"));
        Command::new("make").args([flag, scion]).current_dir(folder.path("")).output().unwrap()
    };
    assert!(make("-j2").status.success() && make("-q").status.success());
    folder.scion(&["verify", "top"]).expect(0, &[]);
    folder.write(&format!("{odd}.lisp"), "");
    folder.scion(&["deps", odd]).expect(1, &["make cannot express"]);
}
