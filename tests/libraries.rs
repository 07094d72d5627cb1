//! The built-in books, and what becomes of ACL2 that scion lacks.

use scion::{Options, Session, Status};

fn session() -> Session {
    let mut options = Options::default();
    (options.system_books, options.trust_acl2) = (None, false);
    Session::new(options)
}

fn assert_accepted(text: &str) {
    for report in session().run(text) {
        assert!(report.is_ok(), "line {}: {:?}", report.line, report.message);
    }
}

#[test]
fn the_everyday_macros_and_loop_words_work_with_no_acl2() {
    assert_accepted(include_str!("libraries.lisp"));
}

/// Including a book proves its lemmas.
#[test]
fn the_standard_books_have_their_functions_and_lemmas() {
    assert_accepted(
        "(include-book \"std/lists/top\" :dir :system) (include-book \"std/alists/top\" :dir :system)
         (include-book \"std/basic/top\" :dir :system) (include-book \"ordinals/ordinals\" :dir :system)
         (assert-event (equal (list (rev (repeat 2 'a)) (alist-keys '((a . 1) b)) (prefixp '(1) '(1 2)) (pos-fix 0)) '((a a) (a) t 1)))
         (thm (equal (rev (append a b)) (append (rev b) (rev a))))",
    );
}

#[test]
fn legal_acl2_is_unsupported_and_never_an_error() {
    let forms = [
        "(defstobj st field)",
        "(defun f (x) (field x))",
        "(fty::defprod point (x y))",
        "(defun g (x) (df+ x x))",
        "(include-book \"centaur/sv/top\" :dir :system)",
        "(thm (svex-p x))",
    ];
    for report in session().run(&forms.join("\n")) {
        assert_eq!(report.status, Status::Unsupported, "line {}: {:?}", report.line, report.message);
    }
}

#[test]
fn what_later_versions_accept_is_accepted_and_a_new_built_in_yields_its_name() {
    assert_accepted(
        "(assert-event (equal (list (len$ '(1 2)) (loop$ for x on '(1 . 2) collect x) (macrolet ((m (x) x)) (m 3))) '(2 ((1 . 2)) 3)))
         (defun string-alistp (x y) (list x y))",
    );
}

#[test]
fn what_a_built_in_library_lacks_is_unsupported() {
    let reports =
        session().run("(include-book \"std/util/define\" :dir :system) (std::add-default-post-define-hook :fix)");
    assert_eq!(reports[1].status, Status::Unsupported, "{:?}", reports[1].message);
}
