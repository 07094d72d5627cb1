//! Holds machine code to the reference evaluator and to the machine.

use std::rc::Rc;

use super::{Native, Pace};
use crate::Library;
use crate::eval::accelerator::Accelerator;
use crate::eval::tests::{Case, for_each_case};
use crate::eval::{EvalError, GuardChecking, Limits, TopLevel, execute, execute_with};
use crate::session::testing::Fixture;
use crate::value::Value;

/// Settings under which code is compiled as soon as it is reached.
fn eager(guard_checking: GuardChecking) -> TopLevel<'static> {
    let make =
        || Box::new(Native::new(Pace { warm_up: 0, steps_an_operation: 0, patience: 0 })) as Box<dyn Accelerator>;
    TopLevel { guard_checking, accelerator: Some(make), ..TopLevel::default() }
}

/// The reference count of each pair in a value.
fn counts(value: &Value) -> Vec<usize> {
    let Value::Cons(_, pair) = value else { return Vec::new() };
    [vec![Rc::strong_count(pair)], counts(&pair.car), counts(&pair.cdr)].concat()
}

#[test]
fn random_loops_have_their_values_and_leave_reference_counts_as_they_were() {
    let mut compared = 0;
    for_each_case(4, 120, |fixture, Case { term, bindings, expected }| {
        let definitions = fixture.world().definitions();
        let all_counts = || bindings.iter().map(|binding| counts(&binding.1)).collect::<Vec<_>>();
        let before = all_counts();
        let run = |top: &TopLevel| {
            execute_with(definitions, term, &bindings, top).map(|result| result.0).map_err(|error| error.to_string())
        };
        let [unchecked, checked] = [GuardChecking::None, GuardChecking::On]
            .map(|guard_checking| run(&TopLevel { guard_checking, ..TopLevel::default() }));
        assert!(unchecked.as_ref().is_ok_and(|value| *value == expected.value) || term.to_string().contains("DO$"));
        // Each run compiles one more of the functions that are called.
        for _ in 0..3 {
            assert_eq!(run(&eager(GuardChecking::None)), unchecked, "{term}");
            assert_eq!(run(&eager(GuardChecking::On)), checked, "{term}");
        }
        drop((unchecked, checked));
        assert_eq!(all_counts(), before, "{term}");
        compared += 1;
    });
    assert!(compared > 70, "only {compared} were compared");
}

const FUNCTIONS: &str = "
    (defun down (n) (declare (xargs :guard (natp n))) (if (zp n) nil (cons n (down (- n 1)))))
    (defun depth (x) (declare (xargs :guard t)) (if (consp x) (+ 1 (depth (cdr x))) 0))
    (defun product (n) (declare (xargs :guard (natp n))) (if (zp n) 1 (* n (product (- n 1)))))
    (defun branches (n) (declare (xargs :guard (natp n))) (if (zp n) 1 (+ (branches (- n 1)) (branches (- n 1)))))
    (defun tree (n) (declare (xargs :guard (natp n))) (if (zp n) \"leaf\" (cons (tree (- n 1)) (tree (- n 1)))))
    (defun leaves (x) (declare (xargs :guard t)) (if (consp x) (+ (leaves (car x)) (leaves (cdr x))) 1/2))";

fn with_functions(test: impl FnOnce(&dyn Fn(&str, TopLevel) -> Result<Value, EvalError>)) {
    stacker::grow(1 << 23, || {
        let fixture = Fixture::new(Library::Axioms, FUNCTIONS);
        test(&|text, top| execute(fixture.world().definitions(), fixture.term(text), &top));
    });
}

#[test]
fn overflow_and_deep_recursion_go_on_in_the_machine() {
    with_functions(|run| {
        for (text, value) in [
            ("(depth (down 1000000))", "1000000"),
            ("(product 25)", "15511210043330985984000000"),
            ("(leaves (tree 16))", "32768"),
            ("(branches 22)", "4194304"),
            ("(loop$ for x in (list 1 'a (expt 2 70) 1/2 '(3) -4) sum (if (integerp x) 1 0))", "3"),
            ("(loop$ for x in '((1 2) 3 nil ((4))) collect (and (consp x) (car (cdr x))))", "(2 NIL NIL NIL)"),
            ("(loop$ for i from 1 to 100000 sum (* i i i i))", "2000050000333333333330000"),
            ("(loop$ for i from 9223372036854725807 to 9223372036854825806 sum 1)", "100000"),
            ("(len (loop$ for i from 1 to 600000 append (list i i)))", "1200000"),
        ] {
            (0..3).for_each(|_| assert_eq!(run(text, eager(GuardChecking::On)).unwrap().to_string(), value, "{text}"));
        }
    });
}

#[test]
fn code_that_arrives_during_an_evaluation_changes_neither_values_nor_steps() {
    stacker::grow(1 << 23, || {
        let fixture = Fixture::new(Library::Axioms, FUNCTIONS);
        for text in ["(branches 18)", "(leaves (tree 14))", "(loop$ for i from 1 to 300 sum (len (from-to-by 1 i 1)))"]
        {
            let run = |accelerator| {
                let top = TopLevel { accelerator, ..TopLevel::default() };
                execute_with(fixture.world().definitions(), fixture.term(text), &[], &top).unwrap()
            };
            let expected = run(None);
            (0..20).for_each(|_| assert_eq!(run(Some(super::accelerator)), expected, "{text}"));
        }
    });
}

#[test]
fn operations_on_words_agree_with_the_machine_at_the_edges() {
    let edges = [0, 1, -1, 2, -3, 7, 62, 63, 64, -63, -64, 1 << 62, i64::MAX, i64::MIN];
    stacker::grow(1 << 23, || {
        let fixture = Fixture::new(Library::Axioms, "");
        for name in "+ * - / < equal floor mod truncate rem logand logior logxor ash".split(' ') {
            let term = fixture.term(&format!("(list ({name} x y) (evenp x) (oddp y))"));
            for (x, y) in edges.iter().flat_map(|x| edges.iter().map(move |y| (x, y))) {
                let bindings = [(sym!("X"), x), (sym!("Y"), y)].map(|(name, &word)| (name, Value::Int(word)));
                let run = |top| {
                    execute_with(fixture.world().definitions(), term, &bindings, &top).ok().map(|result| result.0)
                };
                assert_eq!(run(eager(GuardChecking::On)), run(TopLevel::default()), "({name} {x} {y})");
            }
        }
    });
}

#[test]
fn limits_hold_in_machine_code() {
    with_functions(|run| {
        let within = |limits| TopLevel { limits, ..eager(GuardChecking::On) };
        let endless = run("(loop$ for i from 1 to 1000000000000 sum 1)", within(Limits::steps(1_000_000)));
        assert!(matches!(endless, Err(EvalError::Steps)));
        let wide = run("(branches 60)", within(Limits::steps(1_000_000)));
        assert!(matches!(wide, Err(EvalError::Steps)));
        let deep = run("(down 1000000000000)", within(Limits { memory: 32 << 20, ..Limits::default() }));
        assert!(matches!(deep, Err(EvalError::Memory)));
    });
}
