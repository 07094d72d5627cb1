//! The guard obligations of a definition, each with the start of its label.

use super::{fixture, read};
use crate::translate::{Result, untranslate_test};
use crate::value::Value;

fn obligations(formals: &str, guard: &str, body: &str) -> Result<Vec<(String, Value)>> {
    let mut world = fixture();
    world.add(&format!("(defun f ({formals}) (declare (xargs :guard {guard} :verify-guards nil)) {body})"));
    let found = world.translator().guard_obligations(&[sym!("F")])?.obligations;
    Ok(found.into_iter().map(|each| (each.label, untranslate_test(each.formula))).collect())
}

fn assert_obligations(formals: &str, guard: &str, body: &str, expected: &[(&str, &str)]) {
    let found = obligations(formals, guard, body).unwrap();
    let agrees = |((label, formula), (start, text)): (&(String, Value), &(&str, &str))| {
        label.contains(start) && *formula == read(text)
    };
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(agrees), "{body}: {found:#?}");
}

#[test]
fn plain_recursion_leaves_nothing_to_prove() {
    assert_obligations("l n", "(and (true-listp l) (natp n))", "(if (endp l) n (f (cdr l) (+ 1 n)))", &[]);
    assert_obligations("l", "(true-listp l)", "(loop$ for x in l when (member-eq 'a '(b)) collect (list x))", &[]);
    assert_obligations("n", "(natp n)", "(loop$ for i of-type integer from 1 to n sum (* i i))", &[]);
}

#[test]
fn calls_are_guarded_by_their_tests_and_bindings() {
    assert_obligations(
        "x",
        "(consp x)",
        "(let ((y (car x))) (if y (list (sq y) (sq y)) (ec-call (sq x))))",
        &[("the call (SQ Y) needs", "(implies (and (consp x) (car x)) (integerp (car x)))")],
    );
    assert_obligations("x", "(< 0 x)", "x", &[("the call (< 0 X) needs", "(rationalp x)")]);
    assert_obligations("x", "t", "(the symbol x)", &[("a declared type needs", "(symbolp x)")]);
    assert_obligations("x", "t", "(mbe :logic (car x) :exec x)", &[("MBE", "(equal (car x) x)")]);
    assert_obligations("x", "t", "(mbt (natp x))", &[("MBT", "(natp x)")]);
}

#[test]
fn callees_must_be_verified_even_in_loops() {
    for body in ["(unbadged x)", "(loop$ for y in x collect (mv-list 2 (halves y)))", "(collect$ 'halves x)"] {
        assert!(obligations("x", "t", body).unwrap_err().to_string().contains("are not verified"));
    }
}

#[test]
fn a_badge_is_not_enough_for_a_verified_loop() {
    let error = obligations("x", "t", "(loop$ for y in x collect (badged y))").unwrap_err();
    assert!(error.to_string().contains("(defwarrant BADGED)"), "{error}");
}

#[test]
fn a_loop_body_is_verified_alone() {
    assert_obligations(
        "l",
        "(integer-listp l)",
        "(loop$ for x in l collect (sq x))",
        &[("knows only its own OF-TYPE and :GUARD", "(integerp x)")],
    );
}

#[test]
fn special_conjectures_of_for_loops() {
    assert_obligations(
        "l",
        "(true-listp l)",
        "(loop$ for x in l when (natp x) sum :guard (integerp x) (sq x))",
        &[(
            "Special Conjecture (b)",
            "(implies (and (true-listp l) (warrant sq) (member-equal x l) (natp x) (integerp x)) (acl2-numberp (sq x)))",
        )],
    );
    assert_obligations(
        "x k",
        "(true-listp x)",
        "(loop$ for x of-type symbol in x collect :guard (consp k) (cons x (car k)))",
        &[
            ("Special Conjecture (a)", "(implies (and (true-listp x) (member-equal x0 x)) (symbolp x0))"),
            ("Special Conjecture (a)", "(implies (and (true-listp x) (member-equal x0 x)) (consp k))"),
        ],
    );
    assert_obligations(
        "l",
        "(true-listp l)",
        "(loop$ for x in l as y of-type cons on l collect (cons x (car y)))",
        &[("Special Conjecture (c): the OF-TYPE of Y must also admit NIL", "(implies (true-listp l) (consp nil))")],
    );
}

#[test]
fn special_conjectures_of_do_loops() {
    assert_obligations(
        "l",
        "t",
        "(loop$ with x = l with n = 0 do :guard (true-listp x)
           (if (consp x) (progn (setq x (cdr x)) (setq n (car x))) (loop-finish))
           finally :guard (natp n) (return n))",
        &[
            ("Special Conjecture (d)", "(true-listp l)"),
            (
                "Special Conjecture (g)",
                "(implies (and (true-listp x) (consp x)) (< (acl2-count (cdr x)) (acl2-count x)))",
            ),
            ("Special Conjecture (f)", "(implies (and (true-listp x) (not (consp x))) (natp n))"),
        ],
    );
    assert_obligations(
        "",
        "t",
        "(loop$ with x = nil do :guard (symbolp x) :measure (len x) (if x (setq x (len x)) (return x)))",
        &[
            ("Special Conjecture (e)", "(implies (and (symbolp x) x) (symbolp (len x)))"),
            ("Special Conjecture (g)", "(implies (and (symbolp x) x) (< (len (len x)) (len x)))"),
        ],
    );
}
