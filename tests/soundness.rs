//! Files that end in a falsehood, and the commands that show what a proof rests on.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::Folder;
use scion::{Options, Report, Session, Source, Status};

fn books(folder: &str) -> Vec<PathBuf> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder)).unwrap();
    files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "lisp")).collect()
}

fn last(text: &str) -> Report {
    Session::new(Options::default()).run(text).pop().unwrap()
}

/// In each file, the first form that is refused stands under `; refused: WORDS`, and its message has those words.
#[test]
fn each_unsound_file_is_refused_at_its_illegal_form() {
    let (mut session, mut wrong) = (Session::new(Options::default()), Vec::new());
    let files: Vec<PathBuf> =
        books("unsound").into_iter().filter(|book| !book.with_extension("scert").exists()).collect();
    for file in &files {
        let (source, mut outcome) = (Source::read(file).unwrap(), Err("it was accepted".to_owned()));
        session.reset();
        session.load(&source, |report| {
            if let Some(message) = report.message.as_ref().filter(|_| !report.is_ok()) {
                let is_expected =
                    source.line(report.line - 1).strip_prefix("; refused: ").is_some_and(|why| message.contains(why));
                outcome = if is_expected { Ok(()) } else { Err(format!("line {}: {message}", report.line)) };
            }
            report.is_ok()
        });
        wrong.extend(outcome.err().map(|why| format!("{}: {why}", file.display())));
    }
    assert!(wrong.is_empty() && files.len() > 25, "{}", wrong.join("\n"));
}

#[test]
fn a_certificate_with_an_impossible_symbol_is_refused() {
    let book = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/unsound/forged-symbol.lisp");
    Folder::with(&[]).scion(&["verify", book]).expect(1, &["(DEFTHM BAD ...)", "there is no symbol SCION::CAR"]);
}

/// Never make these fixtures again: they stand for the certificates that users hold.
#[test]
fn released_certificates_verify_even_with_the_plain_interpreter_alone() {
    let (books, folder) = (books("certificates"), Folder::with(&[]));
    for book in &books {
        for command in [&["verify"][..], &["verify", "--plain"]] {
            folder.scion(&[command, &[book.to_str().unwrap()]].concat()).expect(0, &["verified"]);
        }
    }
    assert_eq!(books.len(), 5);
}

#[test]
fn only_a_long_computation_rests_on_the_compiled_evaluator_and_the_report_says_so() {
    let sum = |last: u64| format!("(thm (equal (loop$ for i from 1 to {last} sum (mod i 2)) {}))", last / 2);
    let [short, long] = [5000, 200_000].map(|count| last(&sum(count)));
    assert!(short.is_ok() && !short.compiled_evaluation && short.notes.is_empty(), "{short:?}");
    assert!(long.is_ok() && long.compiled_evaluation && long.notes[0].contains("compiled evaluator"), "{long:?}");

    let folder = Folder::with(&[("a.lisp", &format!("(local {})", sum(200_000))), ("b.lisp", "(include-book \"a\")")]);
    folder.scion(&["certify", "b"]).expect(0, &["compiled evaluator"]);
    folder.scion(&["verify", "b"]).expect(0, &["compiled evaluator"]);
    folder.scion(&["check", "--json", "b.lisp"]).expect(0, &["\"compiled_evaluation\":true"]);
    assert!(!folder.scion(&["verify", "--plain", "b"]).expect(0, &["verified"]).out.contains("compiled"));
}

#[test]
fn verify_prints_what_the_kernel_accepted_whatever_the_macros_made_of_it() {
    let book = "(defmacro always-true (x) (declare (ignore x)) t) (defun f (x) (1+ x))
                (defthm sly (always-true nil) :rule-classes nil) (thm (< x (f x)))";
    let folder = Folder::with(&[("a.lisp", book)]);
    folder.scion(&["certify", "a"]).expect(0, &[]);
    let printed =
        ["; definition F\n(EQUAL (F X) (BINARY-+ '1 X))", "; theorem SLY\n'T", "; conjecture THM\n(< X (F X))"];
    folder.scion(&["verify", "--print", "a"]).expect(0, &printed);
    assert!(!folder.scion(&["verify", "a"]).out.contains("SLY"));
}

#[test]
fn a_counterexample_counts_only_if_nothing_assumed_stands_against_it() {
    let square = "(defun$ square (n) (* n n)) (defstub p (x) t)";
    let claim = "(thm (implies (warrant square) (equal (apply$ 'square (list x)) x)))";
    for (assumed, status) in [
        ("", Status::Disproved),
        ("(defaxiom unrelated (p x))", Status::Disproved),
        ("(defaxiom denied (not (warrant square)))", Status::Ok),
        ("(skip-proofs (defthm linked (implies (warrant square) (p 0)) :rule-classes nil))", Status::Failed),
    ] {
        assert_eq!(last(&format!("{square} {assumed} {claim}")).status, status, "{assumed}");
    }
    let report = last("(defaxiom empty (equal (len x) 0) :rule-classes nil) (thm (equal (len x) 0))");
    assert!(report.status == Status::Failed && report.notes[0].contains("EMPTY is assumed"), "{report:?}");
    assert_eq!(last("(defun$ f (x) x) (defaxiom no (not (warrant f))) (thm (consp x))").status, Status::Disproved);
}

#[test]
fn a_backquote_reads_as_in_acl2() {
    for (text, expected) in [
        ("'`(a (b) . c)", "'(A (B) . C)"),
        ("'`(a ,b c d)", "(CONS 'A (CONS B '(C D)))"),
        ("'`((a) ,@b)", "(CONS '(A) B)"),
        ("'`(,@a . b)", "(APPEND A 'B)"),
        ("'`(lambda (x) x)", "(CONS 'LAMBDA '((X) X))"),
        ("'`(a (lambda) b)", "(CONS 'A (CONS (CONS 'LAMBDA 'NIL) '(B)))"),
        ("'`(a lambda b)", "'(A LAMBDA B)"),
    ] {
        assert_eq!(last(text).value.as_deref(), Some(expected), "{text}");
    }
}
