//! The strategies and the budget.

use super::*;
use crate::Library;
use crate::session::testing::Fixture;

fn attempt(formula: &str, options: Options) -> Attempt {
    let fixture = Fixture::new(
        Library::Base,
        "(defstub f (x) t) (defun back (l) (if (endp l) nil (append (back (cdr l)) (list (car l)))))",
    );
    let options = Options { trace: true, ..options };
    stacker::grow(1 << 28, || {
        prove(fixture.world(), fixture.rules(), fixture.term(formula), &Hints::default(), &options)
    })
}

fn strategies(attempt: &Attempt) -> Vec<(&str, bool)> {
    attempt.trace.iter().filter(|tried| tried.depth == 0).map(|tried| (tried.name, tried.succeeded)).collect()
}

const NEEDS_A_LEMMA: &str = "(implies (true-listp l) (equal (back (back l)) l))";

#[test]
fn strategies_are_tried_in_turn_until_one_succeeds() {
    let found = attempt(NEEDS_A_LEMMA, Options::default());
    assert_eq!(
        strategies(&found),
        [
            ("rewrite", false),
            ("induct", false),
            ("test", false),
            ("elements", false),
            ("summaries", false),
            ("generalize", true)
        ]
    );
    assert_eq!(
        found.trace.iter().filter(|tried| tried.depth == 0).map(|tried| tried.steps).sum::<u64>(),
        found.statistics.steps
    );
}

#[test]
fn what_is_turned_off_is_not_tried() {
    let failed =
        attempt(NEEDS_A_LEMMA, Options { without: vec!["lemma".into()], steps: Some(300_000), ..Options::default() });
    assert!(matches!(failed.verdict, Verdict::Failed(_)) && failed.trace.iter().all(|tried| tried.name != "lemma"));
}

#[test]
fn a_failed_search_says_whether_steps_or_ideas_ran_out() {
    assert_eq!(attempt("(f x)", Options::default()).stopped, Some(Stop::Ideas));
    assert_eq!(
        attempt(NEEDS_A_LEMMA, Options { steps: Some(200), ..Options::default() }).stopped,
        Some(Stop::Steps(200))
    );
}

#[test]
fn no_two_strategies_or_methods_share_a_name() {
    let names: rustc_hash::FxHashSet<&str> = strategy_names().collect();
    assert_eq!(names.len(), strategy_names().count());
}
