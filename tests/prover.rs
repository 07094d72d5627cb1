//! What the prover proves, refutes and asks for, through the public interface.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::thread;

use crate::common::Folder;
use scion::{Library, Options, Report, Session, Status};
use serde_json::Value;

fn run(options: Options, text: &str) -> Vec<Report> {
    Session::new(options).run(text)
}

/// The report on the last form, after all the others have been accepted.
fn last_with(options: Options, text: &str) -> Report {
    let mut reports = run(options, text);
    let report = reports.pop().unwrap();
    reports.iter().for_each(|earlier| assert!(earlier.is_ok(), "{:?}", earlier.message));
    report
}

fn last(text: &str) -> Report {
    last_with(Options::default(), text)
}

#[track_caller]
fn proved(text: &str) -> Report {
    let report = last(text);
    assert_eq!(report.status, Status::Ok, "{:?} {:?}", report.message, report.checkpoints);
    report
}

fn without_lemmas() -> Options {
    let mut options = Options::default();
    options.library = Library::Base;
    options
}

/// The report on each conjecture of a folder of the suite, with the line above it. The files run side by side.
fn conjectures(folder: &str, skip: &[&str]) -> Vec<(Value, String)> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite").join(folder)).unwrap();
    thread::scope(|scope| {
        let runs: Vec<_> = files.map(|file| scope.spawn(|| conjectures_of(&file.unwrap().path(), skip))).collect();
        runs.into_iter().flat_map(|run| run.join().unwrap()).collect()
    })
}

fn conjectures_of(file: &Path, skip: &[&str]) -> Vec<(Value, String)> {
    let text = fs::read_to_string(file).unwrap();
    let is_skipped =
        |line: &str| line.strip_prefix("(defthm ").is_some_and(|rest| skip.contains(&rest.split(' ').next().unwrap()));
    let lines: Vec<String> =
        text.lines().map(|line| format!("{}{line}", if is_skipped(line) { "#+never " } else { "" })).collect();
    let run = Folder::with(&[("a.lisp", &lines.join("\n"))]).scion(&["check", "--json", "--keep-going", "a.lisp"]);
    let mut found = Vec::new();
    for line in run.expect(i32::from(run.status != 0), &[]).out.lines() {
        let report: Value = serde_json::from_str(line).unwrap();
        let above = lines[(report["line"].as_u64().unwrap() as usize).saturating_sub(2)].clone();
        match report["event"].as_str() {
            Some("DEFTHM") => found.push((report, above)),
            _ => assert_eq!(report["status"], "ok", "{report}"),
        }
    }
    found
}

/// The true statements of the suite that are beyond the prover.
const UNPROVED: &[&str] = &["bound-cauchy-schwarz"];

#[test]
fn the_suite_is_proved() {
    let theorems = conjectures("theorems", UNPROVED);
    let missed: Vec<_> =
        theorems.iter().filter(|(report, _)| report["status"] != "ok").map(|(report, _)| &report["name"]).collect();
    assert!(missed.is_empty() && theorems.len() > 500, "{missed:?}");
}

#[test]
fn false_conjectures_are_disproved() {
    for (report, _) in conjectures("false", &[]) {
        assert!(report["status"] == "disproved" && report["counterexample"].is_object(), "{report}");
    }
}

#[test]
fn just_the_missing_warrants_are_named() {
    for (report, above) in conjectures("unwarranted", &[]) {
        let needed: BTreeSet<String> =
            above.strip_prefix("; needs:").unwrap().split_whitespace().map(str::to_uppercase).collect();
        let named: BTreeSet<String> = serde_json::from_value(report["missing_warrants"].clone()).unwrap();
        assert!(report["status"] == "failed" && named == needed, "{report}");
    }
}

#[test]
fn long_sums_are_compared_whole() {
    let addends: Vec<String> = (0..300).map(|at| format!("x{at}")).collect();
    let (forwards, backwards) = (addends.join(" "), addends.iter().rev().cloned().collect::<Vec<_>>().join(" "));
    proved(&format!("(thm (equal (+ {forwards}) (+ {backwards})))"));
    proved(&format!("(thm (implies (< x7 y) (< (+ x7 {forwards}) (+ {backwards} y))))"));
    let mut options = Options::default();
    options.counterexamples = false;
    assert_eq!(last_with(options, &format!("(thm (equal (+ x7 {forwards}) (+ {backwards})))")).status, Status::Failed);
}

#[test]
fn a_warrant_that_the_proof_can_do_without_is_not_demanded() {
    proved("(defun$ square (n) (* n n)) (thm (equal (len (loop$ for i from 3 to 5 collect (square i))) 3))");
}

const FORCING: &str = "(defund copy (x) (append x nil))
    (defthm copy-is-itself (implies (force (true-listp x)) (equal (copy x) x)) :hints ((\"Goal\" :in-theory (enable copy))))
    (defun evens-only (x) (if (consp x) (and (evenp (car x)) (evens-only (cdr x))) (null x)))";

#[test]
fn a_forced_hypothesis_is_proved_in_a_forcing_round() {
    let report = proved(&format!("{FORCING} (thm (implies (evens-only x) (equal (copy x) x)))"));
    assert!(report.rules.unwrap().contains(&"(:REWRITE COPY-IS-ITSELF)".to_owned()));
    let mut options = Options::default();
    options.counterexamples = false;
    let report = last_with(options, &format!("{FORCING} (thm (equal (copy (cdr x)) (cdr x)))"));
    let round: Vec<_> = report.forcing.iter().map(|goal| (goal.rule.as_str(), goal.proved)).collect();
    assert_eq!((report.status, round), (Status::Failed, vec![("(:REWRITE COPY-IS-ITSELF)", false)]));
}

#[test]
fn advice_for_a_subgoal_may_name_the_parts_of_a_list() {
    let events = "(defstub p (x) t) (defaxiom holds (p x) :rule-classes nil)";
    assert_eq!(last(&format!("{events} (thm (p (cadr l)))")).status, Status::Failed);
    proved(&format!("{events} (thm (p (cadr l)) :hints ((\"Subgoal 1''\" :use (:instance holds (x l3)))))"));
}

#[test]
fn a_disabled_rule_is_not_used() {
    let events = "(defund twice (x) (* 2 x)) (defthmd twice-adds (equal (twice x) (+ x x)) :hints ((\"Goal\" :in-theory (enable twice))))";
    assert_eq!(last(&format!("{events} (thm (equal (twice x) (+ x x)))")).status, Status::Failed);
    proved(&format!("{events} (thm (equal (twice x) (+ x x)) :hints ((\"Goal\" :in-theory (enable twice-adds))))"));
}

#[test]
fn a_lemma_about_one_loop_applies_to_an_equivalent_one() {
    let events = "(defstub weight (xs) t) (defstub cost (xs) t)
        (defaxiom weighs (equal (weight (loop$ for x in xs collect (* 2 x))) (cost xs)))";
    for other in ["for y of-type integer in ys collect (* 2 y)", "for y in ys collect (+ y y)"] {
        proved(&format!("{events} (thm (equal (weight (loop$ {other})) (cost ys)))"));
    }
    proved(&format!(
        "{events} (thm (implies (equal k 2) (equal (weight (loop$ for y in ys collect (* k y))) (cost ys))))"
    ));
    proved(&format!(
        "{events} (defun$ twice (n) (* 2 n)) (thm (implies (warrant twice) (equal (weight (collect$ 'twice ys)) (cost ys))))"
    ));
}

#[test]
fn loops_over_a_users_scion_are_equal_when_their_bodies_are() {
    proved(
        "(defun$ fold (fn xs) (if (endp xs) nil (apply$ fn (list (car xs) (fold fn (cdr xs))))))
         (defstub use (x) t)
         (thm (equal (use (fold (lambda$ (a b) (+ a b)) xs)) (use (fold (lambda$ (x y) (+ y x)) xs))))",
    );
}

#[test]
fn a_discovered_lemma_can_be_pasted_into_a_book() {
    let definition = "(defun sum-squares (lst) (loop$ for x in lst sum (* x x)))";
    let report =
        last_with(without_lemmas(), &format!("{definition} (thm (equal (sum-squares (reverse x)) (sum-squares x)))"));
    assert!(report.is_ok() && !report.discovered.is_empty());
    assert!(run(without_lemmas(), &report.discovered.join("\n")).iter().all(Report::is_ok), "{:?}", report.discovered);
}

#[test]
fn an_unknown_value_gives_no_counterexample() {
    assert_eq!(last("(defstub f (x) t) (thm (equal (f x) x))").status, Status::Failed);
    assert_eq!(last("(defun g (x) x) (thm (equal (apply$ 'g '(1)) 2))").status, Status::Failed);
}

#[test]
fn counterexamples_are_small() {
    let values = last("(thm (implies (nat-listp xs) (< (len xs) 2)))").counterexample.unwrap();
    assert_eq!(values["XS"], "(0 0)");
}

#[test]
fn rules_that_loop_end_in_a_failure_with_few_checkpoints() {
    let report = last(
        "(defstub f (x) t) (defstub p (x) t) (defaxiom grows (equal (f x) (cons x (f (list x))))) (thm (p (f x)))",
    );
    assert!(report.status == Status::Failed && (1..=3).contains(&report.checkpoints.len()));
}

#[test]
fn a_checkpoint_shows_a_counter_as_it_was_written() {
    let report = last("(defstub p (x) t) (thm (p (loop$ for x in xs as i from 0 to (len xs) collect (cons i x))))");
    assert_eq!(report.checkpoints[0], "(P (LOOP$ FOR X IN XS AS I FROM 0 TO (LEN XS) COLLECT (CONS I X)))");
}

#[test]
fn a_counterexample_is_found_where_a_comparison_turns() {
    let root = last("(thm (implies (natp n) (not (equal (* n n n) 1881676371789154860897069))))");
    assert_eq!(root.counterexample.unwrap()["N"], "123456789");
    let least = last("(thm (implies (natp n) (< (loop$ for i from 1 to n sum (/ i)) 7)))");
    assert_eq!(least.counterexample.unwrap()["N"], "616");
}
