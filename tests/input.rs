//! Files as people save them, and input that is past a limit.

use std::fs;

use scion::{Options, Report, Session, Source, Status};

const CLEAN: &str = "(in-package \"ACL2\")
; A comment.
(defun total (l)
  (loop$ for x in l sum x))
#| Another. |#
(defthm total-of-nil (equal (total nil) 0))
(list (total '(1 2)) (length \"two
lines\"))
(thm (equal (total l) 0))
";

fn run(bytes: impl AsRef<[u8]>) -> Vec<Report> {
    let mut reports = Vec::new();
    Session::new(Options::default()).load(&Source::new("book.lisp", bytes), |report| {
        reports.push(report.clone());
        true
    });
    reports
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

#[track_caller]
fn assert_refused(report: &Report, words: &str) {
    let message = report.message.as_deref().unwrap_or_default();
    assert!(report.status == Status::Error && message.contains(words), "{:?}: {message:.500}", report.status);
}

#[test]
fn every_way_to_save_a_file_gives_the_clean_result() {
    let outline = |bytes: Vec<u8>| -> Vec<_> {
        run(bytes).into_iter().map(|report| (report.line, report.status, report.name, report.value)).collect()
    };
    let expected = outline(CLEAN.into());
    assert_eq!((expected.len(), expected[3].3.as_deref(), expected[4].1), (5, Some("(3 9)"), Status::Disproved));
    let accented = CLEAN.replace("A comment.", "Gödel’s “comment”.").replace("Another", "É");
    let latin1 = CLEAN.replace("A comment", "Gödel à l'été").chars().map(|each| each as u8).collect();
    let variants: [(&str, Vec<u8>); 10] = [
        ("a byte-order mark", format!("\u{feff}{CLEAN}").into()),
        ("UTF-16LE with CRLF", utf16(&accented.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(CLEAN, u16::to_be_bytes)),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("form feeds", CLEAN.replace("\n(", "\n\u{c}(").into()),
        ("upper case", CLEAN.to_uppercase().into()),
        ("UTF-8 comments", accented.into()),
        ("Latin-1 comments", latin1),
    ];
    for (name, bytes) in variants {
        assert_eq!(outline(bytes), expected, "{name}");
    }
}

#[test]
fn a_non_ascii_string_has_a_character_for_each_byte_and_a_warning() {
    for (bytes, length, cause) in [("(length \"é\")".as_bytes(), "2", "UTF-8"), (b"(length \"\xe9\")", "1", "Latin-1")]
    {
        let report = run(bytes).remove(0);
        assert_eq!(report.value.as_deref(), Some(length));
        assert!(report.notes.iter().any(|note| note.contains(cause)), "{:?}", report.notes);
    }
}

#[test]
fn punctuation_pasted_from_a_pdf_is_named() {
    for (text, words) in [("(car ’(1))", "quot"), ("(length “a”)", "quot"), ("(car\u{a0}nil)", "no-break space")]
    {
        let reports = run(format!("{text}\n(+ 1 2)"));
        assert_refused(&reports[0], words);
        assert_eq!(reports[1].value.as_deref(), Some("3"));
    }
}

#[test]
fn an_unbalanced_form_is_reported_where_it_opens() {
    let reports = run("(+ 1 2)\n\n(defun f (x)\n  (car x)\n(defun g (x) x)\n");
    assert_eq!((reports.len(), reports[1].line), (2, 3));
    assert_refused(&reports[1], "missing before line 5");
    assert_refused(&run("(+ 1 2))")[1], "closes nothing");
    assert_refused(&run(&utf16(CLEAN, u16::to_le_bytes)[2..])[0], "UTF-16");
}

#[test]
fn a_form_past_a_limit_is_refused_and_the_session_lives() {
    const MILLION: usize = 1_000_000;
    let mut options = Options::default();
    options.memory = 100 << 20;
    let mut session = Session::new(options);
    let setup = "(defmacro again () '(again))
                 (defmacro again-as-event () '(progn (again-as-event)))
                 (defmacro branching (n) (if (zp n) 1 `(+ (branching ,(- n 1)) (branching ,(- n 1)))))
                 (defun endless (x) (declare (irrelevant x) (xargs :mode :program)) (+ 1 (endless x)))
                 (defun spin (x) (declare (irrelevant x) (xargs :mode :program)) (spin x))
                 (defmacro spinning () (spin 0))
                 (defmacro doubling (x) `(doubling (,x ,x)))
                 (defmacro growing (&rest x) `(growing ,@x 1))";
    assert!(session.run(setup).iter().all(Report::is_ok));
    for (form, words) in [
        (format!("{}nil{}", "(car ".repeat(MILLION), ")".repeat(MILLION)), "nests deeper"),
        (format!("{}x", "'".repeat(MILLION)), "nests deeper"),
        (format!("(list {})", "1 ".repeat(MILLION)), "nest more than"),
        ("9".repeat(2 * MILLION), "digits"),
        ("(list (again))".into(), "nest more than"),
        ("(again)".into(), "nested more than"),
        ("(again-as-event)".into(), "nested more than"),
        ("(list (branching 60))".into(), "expands to more than"),
        ("(spinning)".into(), "steps"),
        ("(list (doubling 1))".into(), "nest more than"),
        ("(list (growing))".into(), "steps"),
        ("(expt 7 (expt 10 12))".into(), "number"),
        ("(ash 1 (expt 10 12))".into(), "number"),
        ("(loop$ for i from 1 to (expt 10 12) collect i)".into(), "memory"),
        ("(make-list (expt 10 12))".into(), "memory"),
        ("(endless 0)".into(), "memory"),
    ] {
        let reports = session.run(&format!("{form}\n(branching 2)"));
        assert_refused(&reports[0], words);
        assert_eq!(reports[1].value.as_deref(), Some("4"), "after {form:.50}");
    }
}

#[test]
fn a_book_that_includes_itself_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("one.lisp"), "(in-package \"ACL2\") (include-book \"other\")").unwrap();
    fs::write(folder.path().join("other.lisp"), "(in-package \"ACL2\") (include-book \"one\")").unwrap();
    assert_refused(&run(format!("(include-book {:?})", folder.path().join("one")))[0], "itself");
}

#[test]
fn a_quoted_list_of_a_million_elements_is_ordinary_input() {
    let numbers: String = (1..=1_000_000).map(|number| format!("{number} ")).collect();
    let reports = run(format!(
        "(defconst *long* '({numbers}))
         (loop$ for x in *long* sum x)
         (thm (equal (len *long*) 1000000))
         (thm (equal (append *long* nil) '({numbers})))"
    ));
    assert!(
        reports.iter().all(Report::is_ok),
        "{:?}",
        reports.iter().map(|report| &report.message).collect::<Vec<_>>()
    );
    assert_eq!(reports[1].value.as_deref(), Some("500000500000"));
}

#[test]
fn a_conjecture_too_large_to_evaluate_is_reasoned_about() {
    let doubled = format!("(let* ({}) x)", "(x (cons x x)) ".repeat(60));
    let reports = run(format!(
        "(thm (consp {doubled})) (thm (atom {doubled}))
         (thm (equal (len (loop$ for i from 1 to (expt 10 12) collect i)) (expt 10 12)))
         (thm (equal (loop$ for i from 1 to (expt 10 12) sum i) 3))"
    ));
    assert_eq!(reports.iter().map(Report::is_ok).collect::<Vec<_>>(), [true, false, true, false]);
}
