//! Large goals: long lines of rewrites, many cases, many inequalities. And `scion simplify`.

#[path = "../benches/support/workloads.rs"]
mod workloads;

use crate::common::Folder;
use scion::{Options, Report, Session, Status};

fn last_with(options: Options, text: &str) -> Report {
    let mut reports = Session::new(options).run(text);
    let report = reports.pop().unwrap();
    reports.iter().for_each(|earlier| assert!(earlier.is_ok(), "{:?}", earlier.message));
    report
}

fn last(text: &str) -> Report {
    let mut options = Options::default();
    options.statistics = true;
    last_with(options, text)
}

#[track_caller]
fn proved(text: &str) -> Report {
    let report = last(text);
    assert_eq!(report.status, Status::Ok, "{:?} {:?}", report.message, report.stopped);
    report
}

#[test]
fn every_workload_of_the_benchmarks_is_proved() {
    for workload in workloads::ALL {
        let problem = (workload.make)(workload.sizes[0]);
        let report = last(&format!("{}{}", problem.events, problem.theorem));
        assert!(report.is_ok(), "{}: {:?} {:?}", workload.name, report.message, report.stopped);
    }
}

#[test]
fn ten_times_the_work_takes_ten_times_the_steps_and_nodes() {
    for workload in workloads::ALL.iter().filter(|workload| workload.sizes[1] == 10 * workload.sizes[0]) {
        let [small, large] =
            workload.sizes.map(workload.make).map(|each| proved(&(each.events + &each.theorem)).stats.unwrap());
        assert!(large.steps < 12 * small.steps && large.nodes < 12 * small.nodes, "{}", workload.name);
    }
}

const STUBS: &str = "(defstub f (n x) t) (defstub g (x) t) (defstub p (x) t) (defstub q (n x) t)";

#[test]
fn no_limit_on_length_depth_or_count_is_a_wall() {
    let nest = format!("{}x{}", "(g ".repeat(300), ")".repeat(300));
    for text in [
        "(defaxiom down (implies (posp n) (equal (f n x) (f (- n 1) x)))) (thm (equal (f 5000 x) (f 0 x)))",
        "(defaxiom up (implies (and (natp n) (< n 5000)) (equal (f n x) (f (+ n 1) x)))) (thm (equal (f 0 x) (f 5000 x)))",
        "(defaxiom up (implies (and (posp n) (< x top)) (equal (f n (cons x top)) (f (- n 1) (cons (+ x 1) top)))))
         (thm (implies (and (natp x) (< (+ x 1000) top)) (equal (f 1000 (cons x top)) (f 0 (cons (+ 1000 x) top)))))",
        "(defaxiom down (implies (posp n) (iff (q n x) (q (- n 1) x)))) (thm (implies (q 0 x) (q 1000 x)))",
        "(defaxiom down (implies (and (posp n) (q (- n 1) x)) (q n x))) (thm (implies (q 0 x) (q 500 x)))",
        &format!("(defaxiom kept (implies (p x) (p (g x)))) (thm (implies (p x) (p {nest})))"),
        &format!("(defun run (n x) (if (zp n) x (run (- n 1) (g x)))) (thm (equal (run 300 x) {nest}))"),
        &format!(
            "(defun run (i n x) (declare (xargs :measure (nfix (- n i))))
               (if (and (natp i) (natp n) (< i n)) (run (+ i 1) n (g x)) x))
             (thm (equal (run 0 300 x) {nest}))"
        ),
    ] {
        proved(&format!("{STUBS} {text}"));
    }
}

#[test]
fn unequal_numbers_are_cases_for_the_solver() {
    let bounded: String = (0..5).map(|at| format!("(natp x{at}) (< x{at} 4)")).collect();
    proved(&format!("(thm (implies (and {bounded}) (not (no-duplicatesp-equal (list x0 x1 x2 x3 x4)))))"));
}

#[test]
fn rules_that_loop_are_named_and_do_not_stop_other_proofs() {
    let rules = format!("{STUBS} (defaxiom grow (equal (f n x) (f n (g x))))");
    let mut options = Options::default();
    options.steps = Some(400_000);
    let stopped = last_with(options, &format!("{rules} (thm (p (f a b)))")).stopped.unwrap();
    assert!(stopped.contains("400000 steps") && stopped.ends_with("seem to loop: (:REWRITE GROW)"), "{stopped}");
    proved(&format!("{rules} (thm (equal (f a b) (f a (g (g b)))))"));
}

#[test]
fn a_failure_says_what_stopped_it_and_the_log_says_what_was_tried() {
    let folder = Folder::with(&[("a.lisp", "(defstub p (x) t) (thm (p x))")]);
    folder.scion(&["check", "--json", "a.lisp"]).expect(1, &["\"stopped\":\"the search ran out of things to try\""]);
    folder
        .scion(&["check", "--trace-search", "a.lisp"])
        .expect(1, &["Search:", "rewrite: failed", "  speculation: failed"]);
}

#[test]
fn the_phases_add_up_to_the_whole() {
    let report = proved("(thm (implies (natp n) (equal (* 2 (loop$ for i from 1 to n sum (+ i i))) (* 2 n (+ n 1)))))");
    let total: f64 = report.stats.unwrap().phases.values().sum();
    assert!((total - report.seconds).abs() < 1e-6, "{total} of {}", report.seconds);
}

#[test]
fn the_search_of_a_file_does_not_depend_on_what_ran_before() {
    let theorems = |name: &str| format!("{}/tests/suite/theorems/{name}.lisp", env!("CARGO_MANIFEST_DIR"));
    let (own, other) = (theorems("bounds"), theorems("ranges"));
    let folder = Folder::with(&[(
        "first.lisp",
        "(thm (equal (+ z y x v2 v1 v0 (len xs) n m k j i) (+ i j k m n (len xs) v0 v1 v2 x y z)))",
    )]);
    let steps = |files: &[&str]| -> Vec<String> {
        let run = folder.scion(&[&["check", "--json", "--stats", "--keep-going"], files].concat());
        let reports = run.out.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        reports.filter(|report| report["file"] == *own).map(|report| report["stats"]["steps"].to_string()).collect()
    };
    let alone = steps(&[&own]);
    assert!(alone.len() > 5);
    assert_eq!(alone, steps(&["first.lisp", &other, &own]));
}

#[test]
fn simplify_prints_the_term_as_the_rewriter_leaves_it() {
    let folder = Folder::with(&[("a.lisp", "(defun twice (x) (+ x x)) (defun$ sq (x) (* x x))")]);
    let value = |arguments: &[&str]| {
        folder.scion(&[&["simplify", "--load", "a.lisp"], arguments].concat()).expect(0, &[]).out.clone()
    };
    assert_eq!(value(&["(len (append x (list a b)))"]), "(+ 2 (LEN X))\n");
    assert_eq!(value(&["(if (consp x) (car (cons a x)) (twice 2))"]), "(IF (CONSP X) A 4)\n");
    assert_eq!(value(&["(if (consp x) (nfix n) b)", "--assume", "(consp x)", "--assume", "(natp n)"]), "N\n");
    assert_eq!(value(&["(apply$ 'sq (list a))", "--assume", "(warrant sq)"]), "(* A A)\n");
    assert!(value(&["--stats", "(twice (twice 1))"]).contains(" a second"));
    assert_eq!(Session::new(Options::default()).run(":simplify (car (cons a b))")[0].value.as_deref(), Some("A"));
}

#[test]
fn simplify_refuses_what_it_cannot_stand_behind() {
    let folder = Folder::with(&[("a.lisp", "(defun$ sq (x) (* x x))")]);
    folder.scion(&["simplify", "--load", "a.lisp", "(apply$ 'sq (list a))"]).expect(1, &["(WARRANT SQ)"]);
    folder.scion(&["simplify", "(absent x)"]).expect(1, &["ABSENT"]);
    folder.scion(&["simplify", "x", "--assume", "(and (consp x) (symbolp x))"]).expect(0, &["contradict"]);
    for text in ["", "a b", "(car x", "x) (y"] {
        folder.scion(&["simplify", text]).expect(2, &["is not one term"]);
    }
}
