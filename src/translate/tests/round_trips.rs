//! Terms print back as source, and that source means what the term does.

use super::{fixture, read};
use crate::eval::{self, Limits};
use crate::translate::untranslate;
use crate::value::Value;

#[test]
fn source_prints_back_as_written() {
    let world = fixture();
    for text in [
        "(implies (and (warrant sq halves) (natp n)) (equal (+ 1 (* 2 n m) (- k)) (list 'a \"b\" :c)))",
        "(cond ((<= a b) (cadr x)) ((or a b c) (append x y z)) (t (cons (/ x) '(1))))",
        "(let ((a (car x)) (b 2)) (logand a (* b y)))",
        "(mv-let (q r) (halves n) (declare (ignore r)) (list q m))",
        "(mbe :logic (mbt a) :exec (prog2$ (car a) b))",
        "(implies (syntaxp (quotep x)) x)",
        "(apply$ (lambda$ (x y) (+ x (sq y))) args)",
        "(when$ (lambda$ (x) (natp x)) l)",
        "(loop$ for x of-type integer in l until (< x 0) when (evenp x) sum (sq x))",
        "(loop$ for x on a as i from 1 to n by 2 when (< k i) collect (list x i j k))",
        "(loop$ for x in l append (loop$ for y in x always (< y (len x))))",
        "(loop$ with x = l with n = 0 do :measure (len x)
           (if (consp x) (progn (setq n (+ 1 n)) (setq x (cdr x))) (loop-finish))
           finally (return n))",
        "(loop$ with a = 0 with b = n do :measure (nfix b) :values (nil nil)
           (let ((c (zp b))) (if c (return (halves a)) (mv-setq (a b) (halves b)))))",
    ] {
        assert_eq!(untranslate(world.term(text)), read(text));
    }
}

#[test]
fn loops_are_rebuilt_from_their_meaning() {
    let world = fixture();
    for (term, source) in [
        ("(sum$ '(lambda (v) (binary-* v v)) l)", "(loop$ for v in l sum (* v v))"),
        ("(sum$ 'sq l)", "(sum$ 'sq l)"),
        ("(sum$ '(lambda (v) w) l)", "(sum$ '(lambda (v) w) l)"),
        ("(equal '(lambda (v) v) f)", "(equal '(lambda (v) v) f)"),
        ("(the integer (member-eq x l))", "(member-equal x l)"),
        // The variable is renamed, or it would capture the global that has taken the place of `k`.
        ("(let ((k (car x))) (loop$ for x in l sum (* k x)))", "(loop$ for x0 in l sum (* (car x) x0))"),
        // A forged record of the source is not believed.
        ("(return-last 'progn '(loop$ for x in l sum 1) (len m))", "(len m)"),
        ("(sum$ '(lambda (x) (return-last 'progn '(lambda$ (x) 1) '2)) l)", "(loop$ for x in l sum 2)"),
    ] {
        assert_eq!(untranslate(world.term(term).expand_lets()), read(source));
    }
}

#[test]
fn do_loops_keep_their_values_through_a_round_trip() {
    let world = fixture();
    let value = |term| eval::evaluate(world.world().definitions(), term, &[], &Limits::steps(100_000)).unwrap().value;
    for (text, expected) in [
        ("(loop$ with x = '(1 2) with y = x do (if (consp x) (setq x (cdr x)) (return (list x y))))", "(nil (1 2))"),
        ("(let ((k 5)) (loop$ with i = 2 do (if (zp i) (return k) (setq i (- i 1)))))", "5"),
        // The variable that `mv-setq` makes up must not capture the user's.
        (
            "(loop$ with a with b do (let ((mv0 7)) (progn (mv-setq (a b) (mv 1 2)) (return (list a b mv0)))))",
            "(1 2 7)",
        ),
    ] {
        let term = world.term(text);
        let source: Value = untranslate(term);
        assert!(source.to_string().contains("(LOOP$ WITH"), "{source}");
        assert_eq!(value(term), read(expected));
        assert_eq!(value(world.translator().theorem(&source).unwrap()), read(expected));
    }
}
