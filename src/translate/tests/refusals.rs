//! Forms that must not translate, each with words that its message must have.

use super::{fixture, read};
use crate::session::testing::Fixture;
use crate::translate::TranslateError;

fn refusal(world: &Fixture, text: &str) -> Box<TranslateError> {
    let form = read(text);
    let result = match form.car().as_symbol().map_or("", |head| head.name()) {
        "THM" => world.translator().theorem(form.nth(1)).map(drop),
        "DEFUN" => world.translator().defuns(&[form], false).map(drop),
        "DEFMACRO" => world.translator().defmacro(&form).map(drop),
        "DEFCONST" => world.translator().constant(form.nth(2)).map(drop),
        _ => world.translator().top_level(&form).map(drop),
    };
    result.expect_err(text)
}

fn assert_illegal(cases: &[(&str, &str)]) {
    let mut world = fixture();
    world.add("(defun copy (l) (loop$ for x in l collect x))");
    world.add("(defmacro small (n &key k) (declare (xargs :guard (< n 3))) (list 'list n k))");
    for (text, words) in cases {
        let error = refusal(&world, text);
        let is_illegal = !error.unsupported;
        assert!(is_illegal && error.to_string().contains(words), "{text}: {error:?}");
    }
}

#[test]
fn ill_formed_terms() {
    assert_illegal(&[
        ("(nowhere 1)", "NOWHERE is neither a function nor a macro"),
        ("(car 1 2)", "CAR takes 1 argument"),
        ("(car . 1)", "does not end in NIL"),
        ("(1 2)", "cannot be called"),
        ("(quote a b)", "QUOTE takes 1 argument"),
        ("(list x)", "X is not bound"),
        ("(list *nowhere*)", "not defined"),
        ("(thm (list &x))", "neither a variable nor a constant"),
        ("(let ((pi 3)) pi)", "PI cannot be a variable"),
        ("(let ((x 1) (x 2)) x)", "bound twice"),
        ("(let ((x 1)) 2)", "X is not used"),
        ("(let ((x 1)) (declare (ignore x)) x)", "declared ignored"),
        ("(let ((x 1)) (declare (ignore y)) x)", "does not bind"),
        ("(let ((x 1)) x x)", "a body is one form"),
        ("(let (x) x)", "not a binding"),
        ("(the integerp 1)", "INTEGERP is not a type"),
        ("(cond (t 1 2))", "COND clause"),
        ("(case 1 (t 1) (2 2))", "CASE clause"),
        ("(thm (case (car x) (1 case-do-not-use-elsewhere)))", "reserves the variable"),
        ("(thm (flet ((f (x) (cons x y))) (f 1)))", "Y is not bound"),
        ("(flet ((car (x) x)) (car 1))", "FLET cannot bind CAR"),
        ("(member 1 nil :test 'same)", "must be 'EQ"),
        ("(mbe :logic 1)", "needs both"),
        ("(ec-call (+ 1 2))", "EC-CALL takes a call of a function"),
        ("(thm (tool x))", "TOOL is in :program mode"),
        ("(defun f (x) (tool x))", "TOOL is in :program mode"),
        ("(defun f (x) (declare (xargs :colour 1)) x)", ":COLOUR is not an XARGS keyword"),
        ("(defun f (x) (declare (xargs :guard y)) x)", "Y is not bound in the guard of F"),
        ("(defun f (x y) x)", "Y is not used"),
    ]);
}

#[test]
fn wrong_numbers_of_values() {
    assert_illegal(&[
        ("(list (halves 1))", "returns 2 values, in a place for 1"),
        ("(mv-let (a b c) (halves 1) (list a b c))", "in a place for 3"),
        ("(defun f (x) (if x (mv 1 2) 3))", "returns 1 value, in a place for 2"),
        ("(defun f (x) (if x (list (f x)) (mv 1 2)))", "in a place for 1"),
        ("(defun f (l) (loop$ for x in l collect (mv x x)))", "in a place for 1"),
        ("(loop$ with x = 1 do :values (nil nil) (return x))", "in a place for 2"),
    ]);
}

#[test]
fn bad_macro_calls() {
    assert_illegal(&[
        ("(small)", "no argument for N"),
        ("(small 5)", "breaks the macro's guard"),
        ("(small 1 :j 2)", "no keyword argument :J"),
        ("(small 1 :k)", "alternating keywords"),
        ("(defmacro m (&key a &optional b) (list a b))", "&OPTIONAL is out of place"),
        ("(defmacro m (&optional (a 1)) a)", "quoted default"),
        ("(defmacro m (l) (loop$ for x in l collect x))", "not allowed in DEFMACRO"),
        ("(defconst *c* (loop$ for x in '(1) collect x))", "not allowed in DEFCONST"),
        ("(defconst *c* (copy '(1)))", "nor in COPY"),
    ]);
}

#[test]
fn bad_function_slots() {
    assert_illegal(&[
        ("(thm (list (lambda$ (x) x)))", "must stand directly in a function slot"),
        ("(thm (collect$ (if c (lambda$ (x) x) 'car) l))", "must stand directly in a function slot"),
        ("(thm (collect$ (lambda$ (x) (+ k x)) l))", "K is not bound"),
        ("(thm (collect$ (lambda$ (x) (declare (ignore x)) 1) l))", "not allowed here"),
        ("(thm (collect$ 'nowhere l))", "is not one"),
        ("(thm (collect$ 'unbadged l))", "UNBADGED has no badge"),
        ("(thm (apply$ 3 l))", "neither a name nor a lambda"),
        ("(thm (apply$ (loop$ for x in l collect x) l))", "a LOOP$ cannot stand"),
        ("(defun f (l) (apply$ 'unbadged l))", "UNBADGED has no badge"),
        ("(defun f (l) (collect$ nil l))", "is not one"),
        ("(thm (warrant unbadged))", "UNBADGED has no warrant"),
        ("(collect$ '(lambda (x) (+ x x)) nil)", "write LAMBDA$"),
        ("(collect$ '(lambda (x) (cons x 3)) nil)", "must be translated terms"),
        ("(collect$ '(lambda (x) (car x x)) nil)", "wrong number of arguments"),
        ("(collect$ '(lambda (x) (declare (type integer x)) x) nil)", "must have the conjunct"),
    ]);
}

#[test]
fn bad_for_loops() {
    assert_illegal(&[
        ("(loop$)", "expected FOR, WITH or DO"),
        ("(loop$ for x in nil)", "expected SUM"),
        ("(loop$ for x in nil collect)", "expected the body"),
        ("(loop$ for x in nil collect x x)", "expected the end"),
        ("(loop$ for x from 1 collect x)", "expected TO"),
        ("(loop$ for t in nil collect 1)", "T cannot be a variable"),
        ("(loop$ for x in nil as x in nil collect x)", "bound twice"),
        ("(loop$ for x in nil when x until x collect x)", "found UNTIL"),
        ("(loop$ for x in nil when x always x)", "WHEN cannot be used with ALWAYS"),
        ("(loop$ for x in nil as y in x collect y)", "X is not bound"),
        ("(loop$ for x in nil collect (unbadged x))", "UNBADGED has no badge"),
        ("(thm (loop$ for x in l collect (apply$ fn (list x))))", "must be tame"),
        ("(thm (loop$ for x in l collect (apply$ 'collect$ x)))", "must be tame"),
        ("(flet ((f (x) x)) (loop$ for x in nil collect (f x)))", "scope of an FLET"),
        ("(defun f (l) (loop$ for x in l sum (f x)))", ":loop$-recursion"),
        ("(defun f (l) (declare (xargs :loop$-recursion t)) (loop$ for x in l sum (f x)))", "needs a :MEASURE"),
        ("(defun f (l) (declare (xargs :loop$-recursion t :measure 0)) l)", "no loop in its body calls it"),
    ]);
}

#[test]
fn bad_do_loops() {
    assert_illegal(&[
        ("(setq x 1)", "only among the statements"),
        ("(loop$ with x do x)", "a statement in parentheses"),
        ("(loop$ with x do (setq x (return 1)))", "only among the statements"),
        ("(loop$ with x do (list (return x)))", "cannot stand in a test, a binding or an argument"),
        ("(loop$ with x do (prog2$ 1 (return x)))", "cannot stand in a test, a binding or an argument"),
        ("(loop$ with x do (if (setq x 1) (return 1) (return 2)))", "cannot stand in a test"),
        ("(thm (loop$ with x do (progn (setq y 1) (return x))))", "not one of its WITH variables"),
        ("(loop$ with x do (let ((x 1)) (return x)))", "cannot be bound again"),
        ("(loop$ with x do (setq x x))", "give it a :MEASURE"),
        ("(loop$ with x do (loop-finish) finally (loop-finish))", "cannot stand in a FINALLY"),
        ("(loop$ with x do :values (nil nil) (loop-finish))", "needs a FINALLY"),
        ("(loop$ with x do :values (nil nil) (loop-finish) finally (setq x 1))", "must end in RETURN"),
        ("(thm (loop$ with x do :guard (natp k) (return x)))", "mentions K"),
        ("(loop$ with x do (return (unbadged x)))", "has no badge"),
    ]);
}

/// The corners in which ACL2's own translation has gone wrong.
#[test]
fn old_unsoundness() {
    assert_illegal(&[
        ("(thm (loop$ for x in l collect :guard))", "expected a form after GUARD"),
        ("(thm (loop$ for x in l when :guard collect x))", "expected SUM"),
        ("(collect$ '(lambda (x) (return-last 'progn '(lambda$ (x) 1) x)) nil)", "poses as the translation"),
        ("(do$ 'car nil 'car 'car nil nil '(loop$ with x do (return 1)))", "DO$ cannot be called"),
        (
            "(loop$ with x do (let ((y 1)) (progn (let ((y 2)) (setq x y)) (return y))))",
            "also used outside that binding",
        ),
    ]);
}

#[test]
fn what_scion_lacks_is_named() {
    let world = fixture();
    for (text, feature) in [
        ("(getprops 'a 'b nil)", "GETPROPS"),
        ("(thm (with-local-stobj x))", "WITH-LOCAL-STOBJ"),
        ("(list *standard-co*)", "*STANDARD-CO*"),
        ("(list state)", "state"),
        ("(defun f (state) state)", "state"),
        ("(defun f (st) (declare (xargs :stobjs st)) st)", "stobjs"),
        ("(thm (loop$ with x do :values (st) (return st)))", "stobjs"),
        ("(er soft 'top \"no\")", "state"),
    ] {
        let error = refusal(&world, text);
        assert!(error.unsupported && error.message.contains(feature), "{text}: {error:?}");
    }
}

#[test]
fn endless_expansion_is_cut_short() {
    stacker::grow(1 << 30, || {
        let mut world = fixture();
        world.add("(defmacro again () '(again))");
        assert!(refusal(&world, "(again)").to_string().contains("nest more than"));
    });
}
