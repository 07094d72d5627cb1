//! Holds each fast path to the plain interpreter at its most literal, in values and in warrants.

mod random;
mod tables;

use fastrand::Rng;

use super::shortcuts::SHORTCUTS;
use super::{EvalError, Evaluated, GuardChecking, Limits, TopLevel, evaluate, execute_with, plain};
use crate::Library;
use crate::session::testing::Fixture;
use crate::term::Term;
use crate::value::{Symbol, Value, read_one};

/// A random term over two variables, with what the literal interpreter makes of it.
pub struct Case {
    pub term: Term,
    pub bindings: Vec<(Symbol, Value)>,
    pub expected: Evaluated,
}

/// Runs `test` on so many random loops.
pub fn for_each_case(seed: u64, count: usize, mut test: impl FnMut(&Fixture, Case)) {
    stacker::grow(1 << 27, || {
        let (fixture, mut rng) = (Fixture::new(Library::Axioms, random::FUNCTIONS), Rng::with_seed(seed));
        for _ in 0..count {
            let kind = rng.choice(["N", "L", "X"]).unwrap();
            let random_loop = if rng.u8(..3) == 0 { random::do_loop } else { random::for_loop };
            let term = fixture.term(&random_loop(&mut rng, kind, 3, &["a", "b"]));
            let bind = |(name, kind)| (Symbol::acl2(name), read_one(&random::value(&mut rng, kind)).unwrap());
            let bindings = [("A", "X"), ("B", "L")].map(bind).to_vec();
            match plain::literally(fixture.world().definitions(), term, &bindings) {
                Ok(expected) => test(&fixture, Case { term, bindings, expected }),
                // By their definitions, `floor` and its kin count down one by one.
                Err(error) => assert!(error.is_exhausted(), "{term}: {error}"),
            }
        }
    });
}

fn sorted(mut warrants: Vec<Symbol>) -> Vec<Symbol> {
    warrants.sort();
    warrants
}

#[test]
fn fused_loops_have_the_values_and_warrants_of_their_scions() {
    let (mut compared, mut warranted) = (0, 0);
    for_each_case(1, 600, |fixture, Case { term, bindings, expected }| {
        let found = evaluate(fixture.world().definitions(), term, &bindings, &Limits::default()).unwrap();
        (compared, warranted) = (compared + 1, warranted + usize::from(!found.warrants.is_empty()));
        let plainly = plain::evaluate(fixture.world().definitions(), term, &bindings, &Limits::default()).unwrap();
        let [found, plainly, expected] = [found, plainly, expected].map(|each| (each.value, sorted(each.warrants)));
        assert_eq!([&found, &plainly], [&expected; 2], "{term}");
    });
    assert!(compared > 400 && warranted > 100, "{compared} compared, {warranted} with warrants");
}

#[test]
fn the_top_level_gives_the_logical_value_or_a_guard_violation() {
    let (mut values, mut violations) = (0, 0);
    for_each_case(2, 300, |fixture, Case { term, bindings, expected }| {
        for guard_checking in [GuardChecking::On, GuardChecking::All, GuardChecking::Off, GuardChecking::None] {
            let top = TopLevel { guard_checking, ..TopLevel::default() };
            match (execute_with(fixture.world().definitions(), term, &bindings, &top), guard_checking) {
                (Err(EvalError::Guard(_)), GuardChecking::On | GuardChecking::All) => violations += 1,
                // In the logic, a loop whose measure does not fall has its default value.
                (Err(EvalError::Hard { .. }), _) => assert!(term.to_string().contains("DO$")),
                (found, _) => {
                    assert_eq!(found.unwrap().0, expected.value, "{term}");
                    values += 1;
                }
            }
        }
    });
    assert!(values > 500 && violations > 50, "{values} values, {violations} violations");
}

#[test]
fn each_shortcut_agrees_with_its_definition() {
    let (fixture, mut rng) = (stacker::grow(1 << 27, || Fixture::new(Library::Axioms, "")), Rng::with_seed(3));
    let definitions = fixture.world().definitions();
    for &(name, arity, _) in SHORTCUTS {
        let mut compared = 0;
        for _ in 0..80 {
            let kinds = [(); 2].map(|()| rng.choice(["S", "S", "N", "L", "X"]).unwrap());
            let args: String =
                kinds[..arity].iter().map(|kind| format!(" '{}", random::value(&mut rng, kind))).collect();
            let term = fixture.term(&format!("({name}{args})"));
            if let Ok(expected) = plain::literally(definitions, term, &[]) {
                assert_eq!(
                    evaluate(definitions, term, &[], &Limits::default()).unwrap().value,
                    expected.value,
                    "{term}"
                );
                compared += 1;
            }
        }
        assert!(compared > 30, "{name} was compared only {compared} times");
    }
}
