//! What the user reads, held to snapshots. `UPDATE_EXPECT=1 cargo test` writes them anew.

use expect_test::expect_file;

use crate::common::Folder;

/// What `scion check` prints, without its times.
fn printed(text: &str, options: &[&str]) -> String {
    let out = Folder::with(&[("a.lisp", text)]).scion(&[&["check", "--keep-going"], options, &["a.lisp"]].concat()).out;
    let untimed = |line: &str| {
        line.rsplit_once(" (").filter(|parts| parts.1.ends_with("s)")).map_or(line, |parts| parts.0).to_owned() + "\n"
    };
    out.lines().map(untimed).collect()
}

#[test]
fn errors_point_at_the_fault_and_say_what_may_have_been_meant() {
    expect_file!["snapshots/faults.out"].assert_eq(&printed(include_str!("snapshots/faults.lisp"), &[]));
}

#[test]
fn a_span_is_that_of_the_part_at_fault() {
    let row: serde_json::Value =
        serde_json::from_str(&printed("(encapsulate ()\n  (defun f (x) (car x x)))", &["--json"])).unwrap();
    assert_eq!(row["span"], serde_json::json!({ "line": 2, "column": 16, "end_line": 2, "end_column": 25 }));
}

#[test]
fn an_explanation_gives_the_argument_and_the_small_steps_only_on_request() {
    let text = "(skip-proofs (defun copies (n x) (if (zp n) nil (cons x (copies (- n 1) x)))))
                (defthm len-of-copies (equal (len (copies n x)) (nfix n)))";
    let argument = printed(text, &["--explain"]);
    expect_file!["snapshots/argument.out"].assert_eq(&argument);
    let steps = printed(text, &["--explain-steps"]);
    assert!(
        steps.contains("Step by step:") && steps.contains("[the test is decided]") && steps.len() > 2 * argument.len()
    );
}

#[test]
fn why_takes_a_rune_and_shows_what_its_rule_matched() {
    let text = "(defstub p (x) t) (defstub g (x) t) (defaxiom peel (implies (p x) (equal (g (list x)) x)))
                (thm (implies (p a) (equal (g (list a)) (g (list b)))))";
    let out = printed(text, &["--why", "(:rewrite peel)"]);
    assert!(
        out.contains("PEEL fired on (G (LIST A))") && out.contains("matched (G (LIST B)), but its hypothesis (P B)"),
        "{out}"
    );
}

#[test]
fn a_drawing_has_loops_as_they_were_written_or_is_said_to_be_missing() {
    let folder = Folder::with(&[
        ("a.lisp", "(defstub p (x) t) (thm (p (loop$ for x in xs sum (* x x))))"),
        ("b.lisp", "(thm t)"),
    ]);
    folder.scion(&["check", "--dot", "b.dot", "b.lisp"]).expect(0, &["no goal was stuck, so b.dot was not written"]);
    folder.scion(&["check", "--dot", "a.dot", "a.lisp"]).expect(1, &[]);
    let drawing = std::fs::read_to_string(folder.path("a.dot")).unwrap();
    assert!(drawing.contains("(LOOP$ FOR X IN XS SUM (* X X))") && !drawing.contains("LAMBDA"), "{drawing}");
}

#[test]
fn a_lemma_that_was_found_for_a_loop_is_accepted_when_it_is_pasted() {
    let mut session = scion::Session::new(scion::Options::default());
    let reports = session.run(
        "(defun$ weight (x) (len x))
         (defun weigh (xs) (if (endp xs) 0 (+ (weight (car xs)) (weigh (cdr xs)))))
         (defun walk (xs) (loop$ with rest = xs with s = 0 do
                            (if (endp rest) (return s) (progn (setq s (+ s (weight (car rest)))) (setq rest (cdr rest))))))
         (thm (implies (warrant weight) (equal (walk xs) (weigh xs))))",
    );
    let lemmas = &reports[3].discovered;
    assert!(lemmas.iter().any(|lemma| lemma.contains("LOOP$") && lemma.contains("(WARRANT WEIGHT)")), "{lemmas:?}");
    session.run(&lemmas.join("\n")).iter().for_each(|report| assert!(report.is_ok(), "{report:?}"));
}
