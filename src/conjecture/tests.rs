//! Testing and guessing, with no prover behind them.

use super::*;
use crate::Library;
use crate::eval::plain;
use crate::session::testing::Fixture;

const EVENTS: &str = "
    (defun back (l) (if (endp l) nil (append (back (cdr l)) (list (car l)))))
    (defun total (n) (if (zp n) 0 (+ n (total (- n 1)))))";

fn lab() -> (Fixture, Lab) {
    let fixture = Fixture::new(Library::Base, EVENTS);
    let rules = Rc::new(Rules::new(fixture.world().clone(), fixture.rules(), None));
    (fixture, Lab::new(&rules, &Rc::new(Budget::new(2_000_000, None))))
}

#[test]
fn a_counterexample_is_found_for_a_falsehood_alone() {
    let (fixture, lab) = lab();
    let wrong = fixture.term("(implies (true-listp l) (equal (back l) l))").logical();
    let values = counterexample(&lab, wrong, Patience::Brief).unwrap();
    assert!(plain::literally(fixture.world().definitions(), wrong, &values).unwrap().value.is_nil());
    assert!(counterexample(&lab, fixture.term("(equal (len (back l)) (len l))").logical(), Patience::Brief).is_none());
}

#[test]
fn a_repeated_call_is_generalised_to_a_variable() {
    let (fixture, lab) = lab();
    let stuck = fixture.term("(equal (back (append (back l) (list a))) (cons a (back (back l))))").logical();
    let wanted = canonical(fixture.term("(equal (back (append x (list a))) (cons a (back x)))").logical());
    assert!(conjectures(&lab, &Checkpoint::of(stuck)).iter().any(|guess| canonical(guess.formula) == wanted));
}

#[test]
fn a_closed_form_agrees_with_its_function_far_past_the_samples() {
    let (fixture, lab) = lab();
    let guess = closed_forms(&lab, fixture.term("(total n)").logical())[0];
    let values = [(guess.variables()[0], 300.into())];
    let holds = |term: Term| !plain::literally(fixture.world().definitions(), term, &values).unwrap().value.is_nil();
    let (hypotheses, equation) = guess.as_implication();
    stacker::grow(1 << 26, || assert!(hypotheses.into_iter().all(holds) && holds(equation)));
}

#[test]
fn variants_have_one_canonical_form() {
    let (fixture, _) = lab();
    let form = |text: &str| canonical(fixture.term(text));
    assert!(
        form("(cons a (back b))") == form("(cons y (back x))")
            && form("(cons a (back a))") != form("(cons y (back x))")
    );
}
