//! The files in `tests/events`: a form is refused if the line above it starts with `; reject`, and otherwise accepted.

use scion::{Library, Options, Session, Source, Status};

fn check(file: &str) {
    let source = Source::read(format!("{}/tests/events/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (mut wrong, mut refused) = (Vec::new(), 0);
    // Without counterexamples, only the prover and the kernel stand between a false conjecture and the world.
    let mut options = Options::default();
    options.counterexamples = false;
    Session::new(options).load(&source, |report| {
        let must_fail = source.line(report.line - 1).starts_with("; reject");
        let message = report.message.as_deref().unwrap_or_default();
        let faulty = report.status == Status::Unsupported || message.contains("internal error");
        if report.is_ok() == must_fail || faulty {
            wrong.push(format!("{file}:{}: {} {message}", report.line, report.status));
        }
        refused += usize::from(must_fail);
        true
    });
    assert!(wrong.is_empty() && refused > 0, "{}", wrong.join("\n"));
}

#[test]
fn admission() {
    check("admission.lisp");
}

#[test]
fn guards() {
    check("guards.lisp");
}

#[test]
fn principles() {
    check("principles.lisp");
}

#[test]
fn syntax() {
    check("syntax.lisp");
}

fn statuses(options: Options, text: &str) -> Vec<Status> {
    Session::new(options).run(text).iter().map(|report| report.status).collect()
}

#[test]
fn what_scion_lacks_is_unsupported_even_under_must_fail() {
    let forms = "(defstobj st field) (defttag t) (defun f (state) state) (must-fail (defstobj st field))
                 (defthm m (equal (car (cons x y)) x) :rule-classes ((:meta :trigger-fns (car))))";
    assert_eq!(statuses(Options::default(), forms), [Status::Unsupported; 5]);
}

#[test]
fn what_rests_on_an_unsupported_definition_is_unsupported() {
    let reports = Session::new(Options::default())
        .run("(defun f (state) state) (defun g (x) (f x)) (thm (equal (g x) (g x))) (thm (equal (h x) (h x)))");
    assert_eq!(reports[2].message.as_deref(), Some("G is not defined, as scion does not support state"));
    assert_eq!([1, 2, 3].map(|at| reports[at].status), [Status::Unsupported, Status::Unsupported, Status::Error]);
}

#[test]
fn a_documented_section_keeps_its_events_and_hides_its_local_ones() {
    let forms = r#"(include-book "xdoc/top" :dir :system) (defxdoc topic :parents (top) :short "Text.")
                   (defsection s :parents (topic) "Text." (local (defun f (x) x)) :short "Text." (defun g (x) x))
                   (g 1) (f 1)"#;
    assert_eq!(statuses(Options::default(), forms), [Status::Ok, Status::Ok, Status::Ok, Status::Ok, Status::Error]);
}

#[test]
fn tests_leave_the_world_as_it_was() {
    let forms =
        "(must-succeed (defun f (x) x)) (must-fail (defun f (x) (list x))) (must-fail (thm nil)) (defun f (y) y)";
    assert_eq!(statuses(Options::default(), forms), [Status::Ok, Status::Failed, Status::Ok, Status::Ok]);
}

#[test]
fn the_library_takes_no_name_from_the_user() {
    let forms = "(defun sum$-revappend (x) x) (thm (equal (sum$ f (revappend x y)) (+ (sum$ f x) (sum$ f y))))";
    assert_eq!(statuses(Options::default(), forms), [Status::Ok; 2]);
}

#[test]
fn a_failure_is_assumed_only_on_request_and_is_always_reported() {
    let forms = "(defstub p (x) t) (encapsulate () (defthm all (p x))) (thm (p 3)) (must-fail (thm (not (p 3))))";
    let mut options = Options::default();
    (options.assume_failed, options.library) = (true, Library::Base);
    let mut session = Session::new(options);
    let reports = session.run(forms);
    assert!(reports[1].assumed && reports[1].status == Status::Failed && reports[2].is_ok() && reports[3].is_ok());
    session.run("(skip-proofs (defthm other (consp (p x)))) (defaxiom given (car (p x)))");
    let expected = [("ALL", "its proof failed"), ("OTHER", "skip-proofs"), ("GIVEN", "defaxiom")];
    assert_eq!(session.assumptions(), expected.map(|(name, why)| (name.to_string(), why)));
    assert_eq!(statuses(Options::default(), forms)[2], Status::Failed);
}

#[test]
fn a_hint_that_only_steers_acl2_is_noted_and_the_proof_goes_ahead() {
    let form = "(thm (equal (car (cons x y)) x) :hints ((and stable-under-simplificationp nil) (\"Goal\" :do-not '(generalize))))";
    let report = Session::new(Options::default()).run(form).remove(0);
    assert!(report.is_ok() && report.notes.len() == 2 && report.notes.iter().all(|note| note.contains("was not used")));
}

#[test]
fn commands_show_and_undo_history() {
    let mut session = Session::new(Options::default());
    let mut printed = |text: &str| {
        let report = session.run(text).pop().unwrap();
        report.message.unwrap_or(report.output)
    };
    printed("(defun f (x) (list x)) (f 1) (defun f (x) (list x)) (defthm car-f (equal (car (f x)) x)) (defun g (x) x)");
    assert_eq!(printed(":pbt 0").lines().count(), 3);
    assert_eq!(printed(":pe f"), "(DEFUN F (X) (LIST X))\n");
    assert_eq!(printed(":pf car-f"), "(EQUAL (CAR (F X)) X)\n");
    assert_eq!(printed(":trans (+ 1 x)"), "(BINARY-+ '1 X)\n");
    assert!(printed(":pr car-f").starts_with("(:REWRITE CAR-F)  enabled"));
    assert!(printed(":u").contains("CAR-F") && printed(":pe g").contains("does not name"));
    assert!(printed(":ubt f").contains("initial world") && printed(":u").contains("cannot be undone"));
}

#[test]
fn a_macro_or_event_that_expands_to_itself_is_refused_and_the_session_lives() {
    let forms = "(defmacro again () '(progn (again))) (again) (defmacro same () '(same)) (same) (+ 1 2)";
    assert_eq!(statuses(Options::default(), forms), [Status::Ok, Status::Error, Status::Ok, Status::Error, Status::Ok]);
}
