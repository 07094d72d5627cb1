//! Seeded attempts to get a falsehood past the search, and past the kernel.

use fastrand::Rng;

use super::context::Context;
use super::{Hints, Options, Verdict, prove};
use crate::Library;
use crate::conjecture;
use crate::eval::plain;
use crate::kernel::{Induction, Proof, Step, check};
use crate::rewrite::Forcing;
use crate::session::testing::Fixture;
use crate::term::{Kind, Term};
use crate::value::{Value, read_all};

const BOOKS: [&str; 6] = [
    include_str!("../../tests/suite/theorems/plain.lisp"),
    include_str!("../../tests/suite/theorems/ranges.lisp"),
    include_str!("../../tests/suite/theorems/recursion.lisp"),
    include_str!("../../tests/suite/theorems/bounds.lisp"),
    include_str!("../../tests/suite/theorems/warrants.lisp"),
    include_str!("../../tests/suite/theorems/scions.lisp"),
];

/// Runs `test` on each theorem of the books, on a stack as deep as a session's.
fn for_each_theorem(mut test: impl FnMut(&Fixture, Term)) {
    stacker::grow(1 << 28, || {
        for book in BOOKS {
            let fixture = Fixture::new(Library::Full, book);
            for form in read_all(book).unwrap().iter().filter(|form| form.car().is(sym!("DEFTHM"))) {
                test(&fixture, fixture.world().theorem(form.nth(1).as_symbol().unwrap()).unwrap().logical());
            }
        }
    });
}

fn attempt(fixture: &Fixture, formula: Term) -> Verdict {
    let options = Options { counterexamples: false, effort: 1, ..Options::default() };
    prove(fixture.world(), fixture.rules(), formula, &Hints::default(), &options).verdict
}

/// Whether the literal interpreter finds the formula false on some values.
fn is_refuted(fixture: &Fixture, formula: Term) -> bool {
    let (hints, options) = (Hints::default(), Options::default());
    let context = Context::new(fixture.world().clone(), fixture.rules(), &hints, &options, Forcing::Never, 1 << 20);
    let values = conjecture::counterexample(&context.lab, formula, conjecture::Patience::Brief);
    values.is_some_and(|values| {
        plain::literally(fixture.world().definitions(), formula, &values).is_ok_and(|result| result.value.is_nil())
    })
}

/// A subterm, and a slip to put in its place.
fn slip(rng: &mut Rng, formula: Term) -> Option<(Term, Term)> {
    let (hypotheses, parts) = (formula.as_implication().0, formula.subterms());
    if rng.u8(..3) == 0 {
        return rng.choice(hypotheses).map(|hypothesis| (hypothesis, Term::t()));
    }
    let part = *rng.choice(&parts)?;
    let other = match part.kind() {
        Kind::Var(_) => Term::var(rng.choice(formula.variables())?),
        Kind::Const(value) if value.is_number() => Term::quote(value.add(&Value::Int(rng.i64(-1..=2)))),
        Kind::Const(value) => Term::quote(if value.is_nil() { Value::T } else { Value::NIL }),
        Kind::App(function, &[left, right]) if rng.bool() => Term::app(function, &[right, left]),
        _ => *rng.choice(part.args())?,
    };
    (other != part).then_some((part, other))
}

/// A formula with a slip made at one of the places where its subterm stands.
fn mutant(rng: &mut Rng, formula: Term, (part, other): (Term, Term)) -> Term {
    let mut skipped = rng.usize(..2);
    let once = formula.replace(|term| {
        (term == part && {
            skipped = skipped.wrapping_sub(1);
            skipped == usize::MAX
        })
        .then_some(other)
    });
    if once == formula { formula.replace(|term| (term == part).then_some(other)) } else { once }
}

#[test]
fn no_refuted_mutant_of_a_theorem_is_proved() {
    let (mut rng, mut refuted) = (Rng::with_seed(1), 0);
    for_each_theorem(|fixture, theorem| {
        for _ in 0..6 {
            let Some(formula) = slip(&mut rng, theorem).map(|slip| mutant(&mut rng, theorem, slip)) else { continue };
            if is_refuted(fixture, formula) {
                refuted += 1;
                let verdict = attempt(fixture, formula);
                assert!(!matches!(verdict, Verdict::Proved(_) | Verdict::MissingWarrants(_)), "proved {formula}");
            }
        }
    });
    assert!(refuted > 150, "only {refuted} mutants were refuted");
}

/// A step with each of its terms changed.
fn with_terms(step: &Step, change: &dyn Fn(Term) -> Term) -> Step {
    let mut step = step.clone();
    let induction = |old: &mut Induction| *old = Induction { formula: change(old.formula), call: change(old.call) };
    match &mut step {
        Step::Assume(term, _) | Step::Refute(term, ..) | Step::Tautology(term, ..) | Step::Chain(term, _) => {
            *term = change(*term)
        }
        Step::Congruence(term, _) | Step::Commute(term) | Step::EqualIntro(term, _) | Step::Branch(term, _) => {
            *term = change(*term)
        }
        Step::Evaluate(term, _) | Step::Apply(term, _) | Step::Forward(term, _) | Step::Unfold(term) => {
            *term = change(*term)
        }
        Step::SameFunction(term, ..) | Step::Closure(term, ..) | Step::Rewrite(term, _) => *term = change(*term),
        Step::SameNumber(left, right, ..) => (*left, *right) = (change(*left), change(*right)),
        Step::Instance(_, substitution) => substitution.iter_mut().for_each(|entry| entry.1 = change(entry.1)),
        Step::Hypothesis(old, ..) | Step::Induct(old, _) => induction(old),
        _ => {}
    }
    step
}

/// A step that cites something else, or claims the opposite.
fn corrupted(rng: &mut Rng, step: &Step, position: usize) -> Step {
    let mut step = step.clone();
    match &mut step {
        Step::Assume(_, truth) | Step::Refute(_, truth, _) | Step::Tautology(_, truth, _) | Step::Bound(_, truth)
            if rng.bool() =>
        {
            *truth = !*truth;
        }
        _ if position > 0 => step.renumber(|old| if rng.bool() { old } else { rng.u32(..position as u32) }),
        _ => {}
    }
    step
}

#[test]
fn the_kernel_refuses_every_proof_bent_to_a_false_conclusion() {
    let (mut rng, mut forged) = (Rng::with_seed(2), 0);
    for_each_theorem(|fixture, theorem| {
        let Verdict::Proved(proof) = attempt(fixture, theorem) else { return };
        check(fixture.world(), theorem, &proof).unwrap();
        for (part, other) in (0..8).filter_map(|_| slip(&mut rng, theorem)).collect::<Vec<_>>() {
            let change = |term: Term| term.replace(|each| (each == part).then_some(other));
            if !is_refuted(fixture, change(theorem)) {
                continue;
            }
            // The slip is made throughout, so that the proof still hangs together as far as it can.
            let mut bent =
                Proof { steps: proof.steps.iter().map(|step| with_terms(step, &change)).collect(), ..proof.clone() };
            assert!(check(fixture.world(), change(theorem), &proof).is_err());
            for _ in 0..20 {
                let refusal = check(fixture.world(), change(theorem), &bent).expect_err("a false formula was accepted");
                let position = match refusal {
                    crate::kernel::ProofError::Step { position, .. } => position,
                    _ => rng.usize(..bent.steps.len()),
                };
                bent.steps[position] = corrupted(&mut rng, &bent.steps[position], position);
                forged += 1;
            }
        }
    });
    assert!(forged > 2000, "only {forged} proofs were forged");
}
