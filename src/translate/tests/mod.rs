//! Tests of translation, in a world of the built-ins and a few functions of a user's.

mod guards;
mod refusals;
mod round_trips;
mod type_table;

use crate::Library;
use crate::eval::Body;
use crate::session::testing::Fixture;
use crate::term::Term;
use crate::value::{Value, read_all, read_one};

const USER_SOURCE: &str = "
    (defun sq (n) (declare (xargs :guard (integerp n))) (* n n))
    (defwarrant sq)
    (defun halves (n) (mv (floor n 2) (mod n 2)))
    (defwarrant halves)
    (defun badged (x) (declare (xargs :guard t)) x)
    (defbadge badged)
    (defun unbadged (x) x)
    (defun tool (x) (declare (xargs :mode :program)) x)
    (defconst *limit* (+ 1 2))";

fn read(text: &str) -> Value {
    read_one(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn fixture() -> Fixture {
    Fixture::new(Library::Axioms, USER_SOURCE)
}

#[test]
fn translations_are_those_that_acl2_gave() {
    let world = fixture();
    for pair in read_all(include_str!("translations.lisp")).unwrap() {
        let term = world.translator().theorem(pair.car()).unwrap_or_else(|error| panic!("{}: {error}", pair.car()));
        assert!(term.to_value() == *pair.nth(1), "{}\ngives\n{term}\nand not\n{}", pair.car(), pair.nth(1));
    }
}

#[test]
fn builtins_take_only_names_that_acl2_has_and_call_only_one_another() {
    let world = fixture();
    for function in world.world().definitions().iter().filter(|function| function.builtin) {
        assert!(super::reserved(function.name), "{}", function.name);
        let body = if let Body::Defined(body) = function.body { body } else { Term::nil() };
        for part in [body, function.guard].into_iter().flat_map(|term| term.expand_lets().subterms()) {
            assert!(part.as_var().is_none_or(|name| function.formals.contains(&name)), "{}", function.name);
            if let Some(callee) = part.head() {
                assert_eq!(
                    world.world().definitions().get(callee).map(|f| f.formals.len()),
                    Some(part.args().len()),
                    "{part}"
                );
            }
        }
    }
    for name in world
        .translator()
        .syntax
        .names()
        .into_iter()
        .filter(|&name| name != sym!("*LIMIT*") && !name.name().contains(" record"))
    {
        assert!(super::reserved(name), "{name}");
    }
}

#[test]
fn the_number_of_values_is_inferred_through_recursion() {
    let world = fixture();
    let clique = [
        read("(defun f (x) (if (consp x) (g (cdr x)) (g x)))"),
        read("(defun g (x) (if x (mv-let (a b c) (f x) (mv c b a)) (f x)))"),
    ];
    let outputs: Vec<usize> = world.translator().defuns(&clique, false).unwrap().iter().map(|f| f.outputs).collect();
    assert_eq!(outputs, [3, 3]);
    assert_eq!(world.translator().top_level(&read("(halves 7)")).unwrap().1, 2);
}

#[test]
fn macros_bind_every_kind_of_parameter() {
    let mut world = fixture();
    world.add(
        "(defmacro show (&whole w a &optional (b '2 bp) &rest r &key ((:first c) '3 cp) d)
           `',(list (len w) a b bp r c cp d))",
    );
    world.add("(defabbrev twice (x) (declare (type integer x)) (+ x x))");
    for (call, expected) in [
        ("(show 1)", "'(2 1 2 nil nil 3 nil nil)"),
        ("(show 1 5 :d 7 :first 6)", "'(7 1 5 t (:d 7 :first 6) 6 t 7)"),
        ("(twice (car y))", "(let ((x (car y))) (declare (type integer x)) (+ x x))"),
    ] {
        assert_eq!(world.term(call), world.term(expected));
    }
}

#[test]
fn a_nest_of_ors_takes_linear_time() {
    let nest = (0..200).fold("x".to_string(), |inner, _| format!("(or {inner} y)"));
    assert_eq!(fixture().term(&nest).subterms().len(), 202);
}
