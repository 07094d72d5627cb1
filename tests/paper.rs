//! The examples of the paper that scion implements.

use scion::{Library, Options, Session, Status};

const PAPER: &str = include_str!("paper.lisp");

#[test]
fn every_example_holds_and_those_that_need_a_warrant_say_so() {
    let mut session = Session::new(Options::default());
    let refused: Vec<_> = session.run(PAPER).into_iter().filter(|report| !report.is_ok() && !report.nested).collect();
    assert!(refused.is_empty(), "{refused:#?}");

    for unwarranted in [
        "(thm (equal (f2 3 5) '(9 16 25)))",
        "(thm (implies (and (natp k1) (natp k2) (natp k3) (<= k1 k2) (<= k2 k3)) (member (* k2 k2) (f2 k1 k3))))",
        "(thm (equal (sum-squares-2 1 4) 30) :hints ((\"Goal\" :in-theory (disable sum-squares-2))))",
    ] {
        let report = session.run(unwarranted).remove(0);
        assert_eq!(report.status, Status::Failed, "{report:#?}");
        assert_eq!(report.missing_warrants, ["SQUARE"], "{report:#?}");
        assert!(report.forcing.iter().any(|goal| !goal.proved && goal.rule.contains("SQUARE")), "{report:#?}");
    }
    assert!(session.run("(thm (equal (len (loop$ for i from 3 to 5 collect (square i))) 3))")[0].is_ok());
}

#[test]
fn the_lemma_about_revappend_is_proved_without_the_library() {
    let mut options = Options::default();
    options.library = Library::Base;
    let mut session = Session::new(options);
    let reports = session.run(
        "(defun sum-cubes (lst) (loop$ for x in lst sum (* x x x)))
         (defthm sum$-revappend (equal (sum$ fn (revappend x y)) (+ (sum$ fn x) (sum$ fn y))))
         (thm (equal (sum-cubes (reverse x)) (sum-cubes x)))",
    );
    assert!(reports.iter().all(|report| report.is_ok()), "{reports:#?}");
    assert!(reports[2].rules.iter().flatten().any(|rule| rule == "(:REWRITE SUM$-REVAPPEND)"), "{reports:#?}");
}
