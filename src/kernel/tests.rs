//! What each principle must accept and refuse, asked of the kernel directly. `tests/events` asks through source text.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::*;
use crate::Library;
use crate::eval::{Body, Function};
use crate::session::testing::Fixture;
use crate::term::Term;
use crate::value::{Cons, Shape, Symbol, Value, read_one};

const ASSUMED: Evidence = Evidence::Assumed(Provenance::SkipProofs);

fn name(text: &str) -> Symbol {
    Symbol::acl2(&text.to_uppercase())
}

fn names(text: &str) -> Vec<Symbol> {
    text.split_whitespace().map(name).collect()
}

fn fixture(events: &str) -> Fixture {
    Fixture::new(Library::Axioms, events)
}

fn logical(fixture: &Fixture, formulas: &[&str]) -> Vec<Term> {
    formulas.iter().map(|formula| fixture.term(formula).logical()).collect()
}

fn signature(function: &str, formals: &str) -> Function {
    Function::new(name(function), names(formals), Body::Constrained)
}

/// The termination conditions of `f` in these events.
fn conditions_of(fixture: &Fixture) -> Vec<Term> {
    define::conditions(fixture.world().clique(name("f")).unwrap())
}

#[test]
fn each_call_must_fall_under_the_tests_that_govern_it() {
    let world = fixture("(defun f (x y) (if (consp x) (if (consp y) (f (cdr x) y) (f (car x) x)) 0))");
    let expected = [
        "(o-p (acl2-count x))",
        "(implies (and (consp x) (consp y)) (o< (acl2-count (cdr x)) (acl2-count x)))",
        "(implies (and (consp x) (not (consp y))) (o< (acl2-count (car x)) (acl2-count x)))",
    ];
    assert_eq!(conditions_of(&world), logical(&world, &expected));
}

#[test]
fn a_let_is_substituted_once() {
    let text = "(defun f (x) (declare (xargs :measure (len x))) (let ((x (cons x x))) (if (consp x) (f (cdr x)) 0)))";
    let world = fixture(text);
    let expected = ["(o-p (len x))", "(implies (consp (cons x x)) (o< (len (cdr (cons x x))) (len x)))"];
    assert_eq!(conditions_of(&world), logical(&world, &expected));
}

#[test]
fn a_call_in_a_test_or_in_both_arms_is_not_governed_by_that_test() {
    let world =
        fixture("(defun f (x) (declare (xargs :measure (len x))) (if (f (car x)) (f (cdr x)) (list (f (cdr x)))))");
    let expected = ["(o-p (len x))", "(o< (len (car x)) (len x))", "(o< (len (cdr x)) (len x))"];
    assert_eq!(conditions_of(&world), logical(&world, &expected));
}

#[test]
fn the_element_of_a_loop_captures_no_formal() {
    let world = fixture(
        "(defun f (nv0) (declare (xargs :loop$-recursion t :measure (len nv0))) (loop$ for e in nv0 sum (f e)))",
    );
    let expected = ["(o-p (len nv0))", "(implies (member-equal nv1 nv0) (o< (len nv1) (len nv0)))"];
    assert_eq!(conditions_of(&world), logical(&world, &expected));
}

#[test]
fn a_definition_is_refused_unless_it_is_new_closed_and_measured() {
    let fixture = fixture("");
    let (world, x) = (fixture.world(), Term::var(name("x")));
    let define = |function: &str, formals: &str, body: Term, measure, evidence: &[Evidence]| {
        world.define(&[Definition::new(name(function), names(formals), body, measure)], evidence).map(drop)
    };
    let looping = Term::app(name("f"), &[x]);
    assert!(define("f", "x", x, None, &[]).is_ok());
    assert!(matches!(define("car", "x", x, None, &[]), Err(KernelError::NameInUse(_))));
    assert!(matches!(define("f", "y", x, None, &[]), Err(KernelError::FreeVariable(_))));
    assert!(matches!(define("f", "x x", x, None, &[]), Err(KernelError::RepeatedFormal(_))));
    assert!(matches!(define("g", "x", looping, None, &[]), Err(KernelError::UnknownFunction(_))));
    assert!(matches!(define("f", "x y", looping, None, &[]), Err(KernelError::Malformed(_))));
    assert!(matches!(define("f", "x", Term::bind(&[], x, &[]), None, &[]), Err(KernelError::FreeVariable(_))));
    assert!(matches!(define("f", "x", looping, None, &[]), Err(KernelError::NoMeasure(_))));
    assert!(matches!(define("f", "x", looping, Some(looping), &[]), Err(KernelError::UnknownFunction(_))));
    assert!(matches!(define("f", "x", looping, Some(x), &[ASSUMED]), Err(KernelError::WrongCount(2, 1))));
    let empty = [ASSUMED, Evidence::Proof(Proof::default())];
    assert!(matches!(define("f", "x", looping, Some(x), &empty), Err(KernelError::Proof(_))));
}

#[test]
fn a_relation_needs_a_theorem_that_embeds_it() {
    let fixture = fixture("(defstub rel (x y) t) (defstub up (x) t) (defstub in (x) t)");
    let order = |formula: &str| Order::embedded_by(name("wf"), fixture.term(formula));
    let good = "(and (implies (in x) (o-p (up x))) (implies (and (in x) (in y) (rel x y)) (o< (up x) (up y))))";
    assert!(order(good).is_some());
    assert!(order("(and (o-p (up x)) (implies (rel x y) (o< (up x) (up y))))").is_some());
    assert!(order("(and (o-p (up x)) (implies (rel x y) (o< (up y) (up x))))").is_none());
    assert!(order("(and (o-p (up x)) (implies (rel x x) (o< (up x) (up x))))").is_none());
    assert!(order("(and (o-p (up 0)) (implies (rel x y) (o< (up x) (up y))))").is_none());
    assert!(order("(and (implies (in x) (o-p (up x))) (implies (rel x y) (o< (up x) (up y))))").is_none());

    let x = Term::var(name("x"));
    let plain = Definition::new(name("f"), names("x"), Term::app(name("f"), &[x]), Some(x));
    let clique = [Definition { order: order(good).unwrap(), ..plain }];
    assert!(matches!(fixture.world().termination_conditions(&clique), Err(KernelError::NotWellFounded(_))));
    let world = fixture.world().clone().add_theorem(name("wf"), fixture.term(good), &ASSUMED).unwrap();
    assert_eq!(world.termination_conditions(&clique).unwrap(), logical(&fixture, &["(in x)", "(rel x x)"]));
}

#[test]
fn only_a_principle_adds_a_defined_function_and_no_formula_mentions_a_program() {
    let fixture = fixture("(defun p (x) (declare (irrelevant x) (xargs :mode :program)) (not (p x)))");
    let call = Term::app(name("p"), &[Term::nil()]);
    assert!(matches!(
        fixture.world().clone().add_theorem(name("a"), call, &ASSUMED),
        Err(KernelError::ProgramFunction(_))
    ));
    for body in [Body::Defined(Term::nil()), Body::Primitive] {
        let declared = fixture.world().clone().declare(Function::new(name("f"), Vec::new(), body));
        assert!(matches!(declared, Err(KernelError::NeedsAdmission(_))));
    }
}

#[test]
fn only_symbols_and_constants_that_can_exist_are_legal() {
    let fixture = fixture("(defpkg \"P\" '(a))");
    let world = fixture.world();
    assert!(world.check_term(Term::quote(Symbol::intern("P", "B"))).is_ok());
    for (package, name) in [("P", "A"), ("Q", "A"), ("SCION", "CAR"), (LOCAL_PACKAGE, "A"), ("ACL2", "\u{3bb}")] {
        let symbol = Symbol::intern(package, name);
        let (inside, identity) = (Value::list([Value::list([symbol.into()])]), Term::var(symbol));
        for term in [Term::quote(inside), identity, Term::bind(&[symbol], Term::nil(), &[Term::nil()])] {
            assert!(matches!(world.check_term(term), Err(KernelError::ImpossibleSymbol(_))), "{term}");
        }
        assert!(world.define(&[Definition::new(symbol, Vec::new(), Term::nil(), None)], &[]).is_err());
        assert!(world.clone().add_theorem(symbol, Term::t(), &ASSUMED).is_err());
        assert!(world.add_package("R", &[symbol]).is_err());
    }
    let ratio = |top: i32, bottom: i32| Value::Ratio(BigRational::new_raw(top.into(), bottom.into()).into());
    let dotted = Cons { car: Value::NIL, cdr: Value::T };
    for value in [
        Value::Big(BigInt::from(1).into()),
        ratio(2, 4),
        ratio(1, -2),
        ratio(3, 1),
        Value::Cons(Shape::LIST, dotted.into()),
    ] {
        assert!(matches!(world.check_term(Term::quote(value)), Err(KernelError::MalformedConstant)));
    }
}

#[test]
fn a_package_obeys_acl2s_restrictions() {
    let fixture = fixture("");
    assert!(fixture.world().add_package("P-1", &names("a b")).is_ok());
    let twins = vec![name("a"), Symbol::keyword("A")];
    let refused =
        ["", "p", "\u{c9}", "LISP", "ACL2_*1*_P", "ACL2-USER", "KEYWORD"].map(|package| (package, names("a")));
    for (package, imports) in
        refused.into_iter().chain([("P", twins), ("P", names("b a")), ("P", names("acl2-pkg-witness"))])
    {
        assert!(matches!(fixture.world().add_package(package, &imports), Err(KernelError::Package(..))), "{package}");
    }
}

#[test]
fn no_function_takes_a_name_that_apply_knows_and_no_program_changes_its_body() {
    let fixture = fixture("(defun p (x) (declare (xargs :mode :program)) x) (defbadge p)");
    let define = |function, body| {
        fixture.world().define(&[Definition::new(name(function), names("x"), fixture.term(body), None)], &[])
    };
    for function in ["add-@par-suffix", "quote"] {
        assert!(matches!(define(function, "x"), Err(KernelError::NameInUse(_))));
        assert!(fixture.world().clone().declare(signature(function, "x")).is_err());
        assert!(fixture.world().choose(name(function), (&names("x"), &[]), Term::t(), false).is_err());
    }
    assert!(matches!(define("p", "(not x)"), Err(KernelError::Differs(..))));
    assert!(define("p", "x").unwrap().definitions().get(name("p")).unwrap().badge.is_some());
}

#[test]
fn a_function_that_is_here_already_must_be_the_same_event() {
    let defun = |xargs: &str| {
        format!("(defun f (x y) (declare (xargs {xargs})) (if (and (consp x) (consp y)) (f (cdr x) (cdr y)) 0))")
    };
    let source = fixture(&defun(":measure (len x)"));
    let import =
        |xargs| fixture(&defun(xargs)).world().import(source.world(), &[], &[Item::Function(name("f"))]).map(drop);
    assert!(import(":measure (acl2-count x)").is_ok() && import(":mode :program").is_ok());
    for xargs in [":measure (len y)", ":guard (consp x)", ":mode :program :guard (consp x)"] {
        assert!(matches!(import(xargs), Err(KernelError::Differs(..))), "{xargs}");
    }
}

#[test]
fn a_choice_says_only_that_it_is_a_witness_if_there_is_one() {
    let fixture = fixture("(defchoose one x (y) (< x y)) (defchoose two (x z) (y) (equal (cons x z) y))");
    let axiom = |function| fixture.world().theorem(name(function)).unwrap();
    assert_eq!(axiom("one"), fixture.term("(implies (< x y) (< (one y) y))"));
    let both = "(implies (equal (cons x z) y) (equal (cons (mv-nth 0 (two y)) (mv-nth 1 (two y))) y))";
    assert_eq!(axiom("two"), fixture.term(&format!("(and (true-listp (two y)) {both})")));
    let choose =
        |bound, formals, body| fixture.world().choose(name("c"), (&names(bound), &names(formals)), body, false);
    assert!(matches!(choose("x", "", fixture.term("(< x y)")), Err(KernelError::FreeVariable(_))));
    assert!(matches!(choose("x", "x", fixture.term("x")), Err(KernelError::RepeatedFormal(_))));
    assert!(matches!(choose("x", "", Term::app(name("c"), &[])), Err(KernelError::UnknownFunction(_))));
}

#[test]
fn a_theorem_is_copied_only_where_all_its_ancestors_are_the_same() {
    let source = fixture("(defun g () 1) (defun f () (g)) (defthm one (equal (f) 1))");
    let import = |events| fixture(events).world().import(source.world(), &[], &[Item::Theorem(name("one"))]).map(drop);
    assert!(import("(defun g () 1) (defun f () (g))").is_ok());
    for events in ["", "(defun g () 2) (defun f () (g))", "(defstub g () t) (defun f () (g))", "(defun f () 1)"] {
        assert!(matches!(import(events), Err(KernelError::NotExported(_))), "{events}");
    }
    let taken = "(defun g () 1) (defun f () (g)) (defthm one (natp (f)))";
    assert!(matches!(import(taken), Err(KernelError::NameInUse(_))));
}

#[test]
fn axioms_packages_and_assumptions_cannot_be_left_behind() {
    let source = fixture("(defpkg \"P\" '(a)) (defstub p () t) (defaxiom ax (p)) (defthm also (not (not (p))))");
    let (stub, axiom, also) = (Item::Function(name("p")), Item::Theorem(name("ax")), Item::Theorem(name("also")));
    let import = |events, items: &[Item]| fixture(events).world().import(source.world(), &[], items);
    assert!(matches!(import("", &[stub, also]), Err(KernelError::HiddenAxiom(_))));
    assert!(matches!(import("(defpkg \"P\" nil)", &[stub, axiom]), Err(KernelError::Package(..))));
    assert_eq!(import("", &[stub, axiom]).unwrap().record().assumptions, source.world().record().assumptions);
    let hidden = fixture("").world().import(source.world(), &[signature("p", "")], &[axiom]);
    assert!(matches!(hidden, Err(KernelError::HiddenAxiom(_))));
}

#[test]
fn a_signature_needs_a_logical_witness_of_its_shape_and_a_new_name() {
    let source = fixture("(defun own (x) x) (defun p (x) (declare (xargs :mode :program)) x)");
    let import = |target: &Fixture, function| target.world().import(source.world(), &[function], &[]).map(drop);
    let empty = fixture("");
    assert!(import(&empty, signature("own", "y")).is_ok());
    for wrong in [signature("own", "x y"), signature("p", "x"), signature("absent", "x")] {
        assert!(matches!(import(&empty, wrong), Err(KernelError::NoWitness(_))));
    }
    assert!(matches!(import(&source, signature("own", "x")), Err(KernelError::NameInUse(_))));
}

#[test]
fn recursion_through_a_signature_keeps_its_equation_and_loses_its_induction() {
    let fixture = fixture(
        "(encapsulate (((next *) => *))
           (local (defun next (x) (cdr x)))
           (defun walk (x) (if (consp x) (walk (next x)) 0))
           (defun each (x) (if (consp x) (cons (next (car x)) (each (cdr x))) nil)))",
    );
    let world = fixture.world();
    assert!(world.definition(name("walk")).is_none() && world.recursion(name("walk")).is_none());
    assert!(world.summary_cell(name("walk")).is_none() && world.definition(name("next")).is_none());
    assert_eq!(world.axioms_of(name("next")), [fixture.term("(equal (walk x) (if (consp x) (walk (next x)) 0))")]);
    assert!(world.recursion(name("each")).is_some());
}

/// The obligations of replacing `f`, a function of `x`, by `body` in `formula`.
fn obligations(fixture: &Fixture, formula: &str, body: &str) -> Vec<Term> {
    let map = vec![(name("f"), names("x"), fixture.term(body))];
    fixture.world().functional_instance(fixture.term(formula).logical(), &map).unwrap().1
}

#[test]
fn an_instance_owes_what_was_said_through_a_function_that_depends_on_the_signature() {
    let fixture = fixture(
        "(encapsulate (((f *) => *))
           (local (defun f (x) (nfix x)))
           (defun g (x) (f x))
           (defthm g-natural (natp (g x))))",
    );
    assert_eq!(obligations(&fixture, "(natp (f x))", "(ifix x)"), logical(&fixture, &["(equal (g x) (ifix x))"]));
}

#[test]
fn an_instance_owes_the_constraints_of_a_nested_signature_that_relied_on_the_witness() {
    let fixture = fixture(
        "(encapsulate (((f *) => *))
           (local (defun f (x) (nfix x)))
           (encapsulate (((h *) => *))
             (local (defun h (x) (nfix x)))
             (defthm h-natural (natp (h x)))
             (defthm h-is-f (equal (h x) (f x)))))",
    );
    assert_eq!(obligations(&fixture, "(natp (f x))", "(ifix x)"), logical(&fixture, &["(equal (h x) (ifix x))"]));
}

#[test]
fn an_instance_owes_the_users_axioms_and_its_ancestors_but_nothing_later() {
    let fixture = fixture(
        "(defstub f (x) t) (defun g (x) (f x)) (defun h (x) (g x)) (defun later (x) (list (f x)))
         (defun k (x) (car (f x))) (defaxiom ax (k x))",
    );
    let mut found = obligations(&fixture, "(h y)", "(cdr x)");
    let mut expected = logical(&fixture, &["(equal (g x) (cdr x))", "(equal (k x) (car (cdr x)))"]);
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn a_constraint_does_not_capture_a_parameter() {
    let fixture = fixture(
        "(encapsulate (((f *) => *)) (local (defun f (x) x)) (defthm f-is-same (equal (f y) y) :rule-classes nil))",
    );
    assert_eq!(obligations(&fixture, "(equal (f 1) 1)", "y"), logical(&fixture, &["(equal y y0)"]));
}

#[test]
fn built_ins_and_warrants_are_not_instantiated() {
    let fixture = fixture("(defun$ f (x) x)");
    for (function, formals) in
        [("car", "x"), ("len", "x"), ("apply$-userfn", "x y"), ("apply$-warrant-f", ""), ("f", "")]
    {
        let map = vec![(name(function), names(formals), Term::t())];
        let instance = fixture.world().functional_instance(Term::t(), &map);
        assert!(matches!(instance, Err(KernelError::NotInstantiable(..))), "{function}");
    }
}

#[test]
fn a_scions_warrant_speaks_only_of_tame_arguments() {
    let fixture = fixture("(defun$ twice (fn x) (apply$ fn (list (apply$ fn (list x)))))");
    let expected = "(and (implies (force (apply$-warrant-twice)) (equal (badge 'twice) '(apply$-badge 2 1 :fn nil)))
                         (implies (and (force (apply$-warrant-twice)) (tamep-functionp (car args)))
                                  (equal (apply$ 'twice args) (twice (car args) (car (cdr args))))))";
    assert_eq!(fixture.world().theorem(name("apply$-twice")), Some(fixture.term(expected)));
}

#[test]
fn a_call_counts_as_measured_only_if_the_termination_proof_saw_it() {
    let fixture = fixture("");
    let (object, x) = (Term::quote(read_one("(lambda (e) (f e))").unwrap()), Term::var(name("x")));
    let warrant = |function: Term| {
        let body = Term::bind(&names("fn x"), Term::app(name("always$"), &[function, x]), &[object, x]);
        let plain = Definition::new(name("f"), names("x"), body, Some(fixture.term("(len x)")));
        let clique = [Definition { loop_recursion: true, ..plain }];
        let evidence = vec![ASSUMED; fixture.world().termination_conditions(&clique).unwrap().len()];
        fixture.world().define(&clique, &evidence).unwrap().add_warrant(name("f"), Some(&ASSUMED)).map(drop)
    };
    assert!(warrant(object).is_ok());
    assert!(matches!(warrant(Term::var(name("fn"))), Err(KernelError::Untame(..))));
}

#[test]
fn a_warrant_that_might_be_false_is_refused() {
    let refused = [
        "(defun f (x) (not (apply$ x (list x))))",
        "(defun f (x) (not (apply$ 'f (list x))))",
        "(defun f (x) (apply$ (car x) nil))",
        "(defun f (fn) (if (apply$ fn nil) fn nil))",
        "(defun f (x) (not (ev$ '(f x) (list (cons 'x x)))))",
        "(defun f (fn gn x) (if (consp x) (f gn fn (cdr x)) (list (apply$ fn nil) (apply$ gn nil))))",
        "(defun g (x) x) (defun f (fn) (g (apply$ fn nil)))",
        "(defun f (x) (declare (xargs :measure (loop$ for e in x sum 1))) (if (consp x) (f (cdr x)) 0))",
        "(mutual-recursion (defun f (fn x) (if (consp x) (g fn (cdr x)) (apply$ fn nil)))
                           (defun g (fn x) (if (consp x) (f fn (cdr x)) 0)))",
        "(defstub f (x) t)",
        "(defun f (x) (declare (xargs :mode :program)) x)",
    ];
    for events in refused {
        let warranted = fixture(events).world().add_warrant(name("f"), Some(&ASSUMED));
        assert!(matches!(warranted, Err(KernelError::Untame(..))), "{events}");
    }
    let scion = fixture("(defun f (fn x) (if (consp x) (f fn (cdr x)) (apply$ fn nil)))");
    assert_eq!(scion.world().warrant_condition(name("f")).unwrap(), Some(scion.term("(natp (acl2-count x))")));
    assert!(matches!(scion.world().add_warrant(name("f"), None), Err(KernelError::WrongCount(..))));
}
