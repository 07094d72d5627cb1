//! Benchmarks of the prover, the kernel and the evaluator. `benches/compare` times ACL2 beside them.

#[path = "support/workloads.rs"]
mod workloads;

use std::fmt::Write;
use std::time::Duration;

use criterion::{Bencher, BenchmarkId, Criterion, criterion_group, criterion_main};
use scion::{Options, Report, Session};

/// Runs forms that must all be accepted, and gives the report on the last.
fn run(session: &mut Session, text: &str) -> Option<Report> {
    let mut reports = session.run(text);
    reports.iter().for_each(|report| assert!(report.is_ok(), "{:?}", report.message));
    reports.pop()
}

/// Times one form, which must leave the world as it was, after some events.
fn time_form(bencher: &mut Bencher, events: &str, form: &str) {
    let mut session = Session::new(Options::default());
    run(&mut session, events);
    bencher.iter(|| run(&mut session, form));
}

/// A balanced nest of calls over the variables `x{first}` and on.
fn nest(function: &str, first: usize, count: usize) -> String {
    match count / 2 {
        0 => format!("x{first}"),
        half => format!("({function} {} {})", nest(function, first, half), nest(function, first + half, count - half)),
    }
}

fn saturation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("saturation");
    for lists in [10, 100, 400] {
        let goal =
            format!("(thm (equal (sum$ fn {}) (sum$ fn {})))", nest("revappend", 0, lists), nest("append", 0, lists));
        group.bench_function(BenchmarkId::new("lists", lists), |bencher| time_form(bencher, "", &goal));
    }
}

/// Rewriting systems, simulation, case analysis and arithmetic.
fn large_goals(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("large");
    group.sample_size(10);
    for workload in workloads::ALL {
        for size in workload.sizes {
            let workloads::Problem { events, theorem, .. } = (workload.make)(size);
            group
                .bench_function(BenchmarkId::new(workload.name, size), |bencher| time_form(bencher, &events, &theorem));
        }
    }
}

const BY_INDUCTION: &str =
    "(thm (equal (loop$ for x in xs when (natp x) sum 1) (len (loop$ for x in xs when (natp x) collect x))))";

/// Lemmas that share their outermost function with the goal's terms, and never match.
fn matching(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("matching");
    for lemmas in [0, 500, 5000] {
        let mut events = String::new();
        for i in 0..lemmas {
            write!(events, "(defun idle{i} (x) (list {i} x)) (defthm idle-{i} (equal (len (idle{i} x)) 2))").unwrap();
        }
        let mut session = Session::new(Options::default());
        run(&mut session, &events);
        group.bench_function(BenchmarkId::new("lemmas", lemmas), |bencher| {
            bencher.iter(|| run(&mut session, BY_INDUCTION))
        });
    }
}

const DEFINITIONS: &str = "(defun sum-squares (xs) (loop$ for x in xs sum (* x x)))
    (defun backwards (xs) (if (endp xs) nil (append (backwards (cdr xs)) (list (car xs)))))";

const THEOREMS: [(&str, &str); 4] = [
    ("from the library", "(thm (equal (sum-squares (reverse x)) (sum-squares x)))"),
    ("by induction", BY_INDUCTION),
    ("closed form", "(thm (implies (natp n) (equal (* 2 (loop$ for i from 1 to n sum i)) (* n (+ n 1)))))"),
    ("with a discovered lemma", "(thm (implies (true-listp xs) (equal (backwards (backwards xs)) xs)))"),
];

fn proofs(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("proofs");
    for (name, theorem) in THEOREMS {
        group.bench_function(name, |bencher| time_form(bencher, DEFINITIONS, theorem));
    }
    group.bench_function("start-up", |bencher| bencher.iter(|| Session::new(Options::default())));
}

/// The kernel's share of each proof, as `--stats` reports it.
fn kernel(criterion: &mut Criterion) {
    let mut options = Options::default();
    options.statistics = true;
    let mut session = Session::new(options);
    run(&mut session, DEFINITIONS);
    let mut group = criterion.benchmark_group("kernel");
    group.measurement_time(Duration::from_millis(100)).warm_up_time(Duration::from_millis(100));
    for (name, theorem) in THEOREMS {
        let mut check =
            || run(&mut session, theorem).and_then(|report| report.stats).map_or(0.0, |stats| stats.phases["kernel"]);
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|runs| Duration::from_secs_f64((0..runs).map(|_| check()).sum()))
        });
    }
}

/// One sum over ten million integers, in each setting that the paper on `loop$` times in its section 6.4.
fn evaluation(criterion: &mut Criterion) {
    let total = |name: &str, verify: &str| {
        let declaration = format!("(declare (xargs :guard (integer-listp xs) :verify-guards {verify}))");
        format!("(defun {name} (xs) {declaration} (loop$ for x of-type integer in xs sum (twice x)))")
    };
    let twice = "(defun$ twice (n) (declare (xargs :guard (integerp n))) (+ n n))";
    let mut session = Session::new(Options::default());
    run(&mut session, &[twice, &total("unverified", "nil"), &total("verified", "t")].concat());
    run(&mut session, "(defconst *xs* (from-to-by 1 10000000 1))");
    let mut group = criterion.benchmark_group("evaluation");
    group.sample_size(10);
    for (name, form) in [
        ("top-level loop", "(loop$ for x of-type integer in *xs* sum (twice x))"),
        ("guards not verified", "(unverified *xs*)"),
        ("guards verified", "(verified *xs*)"),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| run(&mut session, form)));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(2));
    targets = saturation, large_goals, matching, proofs, kernel, evaluation
}
criterion_main!(benches);
