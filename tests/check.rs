//! `scion check`, `eval`, `lemmas` and `lint`, as a user runs them.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::Folder;
use serde_json::{Value, json};

const SQUARES: &str = "(defun$ square (n) (* n n))

(thm (equal (loop$ for i from 1 to 3 sum (square i)) 14))
(defthm with-warrant
  (implies (warrant square) (equal (loop$ for i from 1 to 3 sum (square i)) 14)))
  (thm (equal (cdr x) x))
(prog2$ (cw \"printed~%\") (square 4))
(no-such-function 1)
";

const APPEND: &str = "(defun app (a b) (if (consp a) (cons (car a) (app (cdr a) b)) b))
(defthm app-app (equal (app (app a b) c) (app a (app b c))))
";

fn rows(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn json_has_one_object_a_form_and_nothing_else() {
    let folder = Folder::with(&[("a.lisp", SQUARES)]);
    let rows = rows(&folder.scion(&["check", "--json", "--keep-going", "a.lisp"]).expect(1, &[]).out);
    let column = |field: &str| Value::from_iter(rows.iter().map(|row| row[field].clone()));
    assert_eq!(column("line"), json!([1, 3, 4, 6, 7, 8]));
    assert_eq!(column("status"), json!(["ok", "failed", "ok", "disproved", "ok", "error"]));
    assert_eq!(column("event"), json!(["DEFUN$", "THM", "DEFTHM", "THM", null, null]));
    assert_eq!(column("name"), json!(["SQUARE", null, "WITH-WARRANT", null, null, null]));
    assert_eq!(rows[1]["missing_warrants"], json!(["SQUARE"]));
    assert!(rows[2]["rules"].as_array().unwrap().contains(&json!("(:REWRITE APPLY$-SQUARE)")));
    assert!(rows[3]["counterexample"]["X"].is_string() && rows[3]["seconds"].is_f64());
    assert_eq!((&rows[4]["value"], &rows[4]["output"]), (&json!("16"), &json!("printed\n")));
}

#[test]
fn a_file_stops_at_its_first_refusal_and_the_next_starts_afresh() {
    let folder = Folder::with(&[("a.lisp", SQUARES), ("b.lisp", "(defun square (x) x)")]);
    let run = folder.scion(&["check", "a.lisp", "b.lisp"]);
    run.expect(1, &["a.lisp:3: failed THM", "(WARRANT SQUARE)", "Forcing round", "b.lisp:1: ok DEFUN SQUARE"]);
    assert!(!run.out.contains("WITH-WARRANT") && !run.out.contains('\x1b'));
    assert!(folder.scion(&["check", "--color", "always", "b.lisp"]).expect(0, &[]).out.contains('\x1b'));
}

#[test]
fn wrong_usage_and_unreadable_files_give_status_2() {
    let folder = Folder::with(&[("a.lisp", "")]);
    folder.scion(&["check", "a.lisp"]).expect(0, &["0 accepted"]);
    folder.scion(&["check", "absent.lisp", "a.lisp"]).expect(2, &["cannot read absent.lisp"]);
    folder.scion(&["check", "."]).expect(2, &["cannot read"]);
    folder.scion(&["check", "--timeout", "soon", "a.lisp"]).expect(2, &["positive number"]);
    folder.scion(&["check"]).expect(2, &["FILE"]);
    folder.scion(&["--help"]).expect(0, &["certify", "Exit status"]);
    folder.scion(&["completions", "bash"]).expect(0, &["--keep-going"]);
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&["check", "--json", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"(+ 1 2)").unwrap();
    assert_eq!(rows(&String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap())[0]["value"], "3");
}

#[test]
fn an_error_points_at_its_source() {
    let folder = Folder::with(&[("a.lisp", "(+ 1 2)\n  (defun f (x)\n    (g x)\n")]);
    folder.scion(&["check", "a.lisp"]).expect(1, &["a.lisp:2: error", "2 |   (defun f (x)\n      |   ^"]);
}

#[test]
fn the_time_limit_stops_a_form_and_not_the_file() {
    let text = "(defun spin (n) (declare (xargs :mode :program)) (loop$ for i from 1 to n always (natp i)))
                (spin (expt 10 18)) (+ 1 2)";
    let run = Folder::with(&[("a.lisp", text)]).scion(&["check", "--keep-going", "--timeout", "0.2", "a.lisp"]);
    run.expect(1, &["a.lisp:2: timeout", "\n3\n"]);
}

#[test]
fn the_summary_lists_what_was_assumed() {
    let text =
        "(defstub p () t) (skip-proofs (defthm skipped (p))) (defaxiom given (consp (p))) (defthm hard (car (p)))";
    let run = Folder::with(&[("a.lisp", text)]).scion(&["check", "--assume-failed", "a.lisp"]);
    run.expect(1, &["SKIPPED (skip-proofs)", "GIVEN (defaxiom)", "HARD (its proof failed)"]);
}

#[test]
fn eval_prints_the_value_alone() {
    let folder = Folder::with(&[("a.lisp", APPEND)]);
    assert_eq!(folder.scion(&["eval", "(app '(1) '(2))", "--load", "a.lisp"]).expect(0, &[]).out, "(1 2)\n");
    assert_eq!(folder.scion(&["eval", "-1/2"]).expect(0, &[]).out, "-1/2\n");
    assert_eq!(folder.scion(&["eval", "(car 3)"]).expect(1, &["guard"]).out, "");
}

#[test]
fn a_proof_can_be_read_and_measured() {
    let folder = Folder::with(&[("a.lisp", APPEND)]);
    let phrases = ["By induction on (APP A", "[definition of APP]", "[induction hypothesis]"];
    folder.scion(&["check", "--explain", "a.lisp"]).expect(0, &phrases);
    folder.scion(&["check", "--stats", "a.lisp"]).expect(0, &["largest e-graph", "kernel", "matches"]);
    let stats = &rows(&folder.scion(&["check", "--stats", "--json", "a.lisp"]).out)[1]["stats"];
    assert!(stats["nodes"].as_u64() > Some(0) && stats["rules"]["(:DEFINITION APP)"]["uses"].as_u64() > Some(0));
}

#[test]
fn a_stuck_goal_can_be_drawn_and_a_rule_asked_why() {
    let text = "(defund num (x) (+ 0 x))
                (defthm num-same (implies (acl2-numberp x) (equal (num x) x)) :hints ((\"Goal\" :in-theory (enable num))))
                (defstub g (x) t) (thm (equal (num (g \"a\\\"b\")) 1)) (thm (g 1))";
    let folder = Folder::with(&[("a.lisp", text)]);
    let run = folder.scion(&["check", "--keep-going", "--why", "num-same", "--dot", "stuck.dot", "a.lisp"]);
    run.expect(1, &["its hypothesis (ACL2-NUMBERP (G", "no term matched (NUM X)", "Checkpoint 1"]);
    let drawing = fs::read_to_string(folder.path("stuck.dot")).unwrap();
    assert!(drawing.starts_with("digraph") && drawing.contains(r#"\"a\\\"b\""#), "{drawing}");
}

#[test]
fn lemmas_are_found_by_name_and_by_term() {
    let folder = Folder::with(&[]);
    folder.scion(&["lemmas", "sum$-rev"]).expect(0, &["(DEFTHM SUM$-REVAPPEND"]);
    let run = folder.scion(&["lemmas", "(sum$ g (revappend (cdr p) q))"]);
    assert!(!run.expect(0, &["SUM$-REVAPPEND"]).out.contains("COLLECT$-REVAPPEND"));
    folder.scion(&["lemmas", "no-such-lemma"]).expect(1, &["no lemma matches"]);
    folder.scion(&["lemmas", "(sum$"]).expect(2, &[]);
}

#[test]
fn lint_finds_each_kind_of_fault() {
    let faults = "(defthm again (equal (app (app a a) a) (app a (app a a))))
        (defun$ one (x) (declare (ignore x)) 1)
        (defthm modest (implies (and (warrant one) (true-listp a) (consp b)) (consp (app a b))))
        (encapsulate (((p *) => *) ((q *) => *))
          (local (defun p (x) (declare (ignore x)) 0))
          (local (defun q (x) x))
          (defthm hopeless (equal (p (car (cons x y))) (p y)))
          (defthm endless (equal (p (q x)) (p (q (list x))))))";
    let folder = Folder::with(&[("clean.lisp", APPEND), ("a.lisp", &format!("{APPEND}{faults}"))]);
    folder.scion(&["lint", "clean"]).expect(0, &["0 findings"]);
    let findings = [
        "a.lisp:3: AGAIN follows by rewriting with (:REWRITE APP-APP)",
        "MODEST does not need the hypothesis (TRUE-LISTP A)",
        "MODEST does not need the hypothesis (WARRANT ONE)",
        "HOPELESS can never match",
        "ENDLESS blows up",
    ];
    assert!(!folder.scion(&["lint", "a"]).expect(1, &findings).out.contains("(CONSP B)"));
}

#[test]
fn watch_starts_again_at_the_first_changed_form() {
    let start = format!("(include-book \"b\")\n{APPEND}");
    let folder = Folder::with(&[("a.lisp", &format!("{start}(f 1)")), ("b.lisp", "(defun f (x) x)")]);
    let mut child = folder.command(&["check", "--watch", "a.lisp"]).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut summary = || lines.find(|line| line.starts_with("a.lisp: ")).unwrap();
    let save = |name: &str, text: &str| {
        folder.write("saving", text);
        fs::rename(folder.path("saving"), folder.path(name)).unwrap();
    };
    let first = summary();
    save("a.lisp", &format!("{start}(f 22) (f 333)"));
    let second = summary();
    save("b.lisp", "(defun f (x) (list x))");
    let third = summary();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(
        first.contains("4 accepted (") && second.contains("2 accepted, 3 unchanged") && third.contains("5 accepted (")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_gigabyte_of_address_space_is_enough_and_a_closed_standard_error_is_no_fault() {
    let book = "(in-package \"ACL2\") (defthm one (equal (len (list x)) 1))";
    let folder = Folder::with(&[("a.lisp", book), ("b.lisp", book), ("c.lisp", book), ("d.lisp", book)]);
    let shell = |line: &str| {
        let mut command = std::process::Command::new("sh");
        crate::common::Run::of(command.args(["-c", line, env!("CARGO_BIN_EXE_scion")]).current_dir(folder.path("")))
    };
    shell("ulimit -v 1000000; \"$0\" eval '(+ 40 2)' && \"$0\" certify -j4 a b c d")
        .expect(0, &["42", "d.lisp: certified"]);
    shell("\"$0\" check absent.lisp 2>&-").expect(2, &[]);
    shell("\"$0\" eval '(integer-length (expt 2 17000000))'").expect(0, &["17000001"]);
}
