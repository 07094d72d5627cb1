//! Holds arrays and fast alists at the top level to their definitions, old versions and all.

use fastrand::Rng;

use crate::Library;
use crate::eval::{GuardChecking, Limits, TopLevel, execute_with, plain};
use crate::session::testing::Fixture;
use crate::value::{Value, read_one};

/// Runs random calls, most of them on the newest version. Each is an evaluation of its own, so tables must outlast one.
/// A call is a template in which `$` is a key, with whether its value is a new version.
fn compare(seed: u64, first: &str, calls: &[(&str, bool)], key: impl Fn(&mut Rng) -> String) {
    stacker::grow(1 << 27, || {
        let (fixture, mut rng) = (Fixture::new(Library::Axioms, ""), Rng::with_seed(seed));
        let definitions = fixture.world().definitions();
        let top = TopLevel { guard_checking: GuardChecking::None, ..TopLevel::default() };
        let (mut versions, mut found) = (vec![read_one(first).unwrap()], 0);
        for _ in 0..600 {
            let (template, is_update) = rng.choice(calls).unwrap();
            let term = fixture.term(&template.replace('$', &key(&mut rng)));
            let age = if rng.u8(..12) == 0 { rng.usize(..versions.len().min(6)) } else { 0 };
            let version = versions[versions.len() - 1 - age].clone();
            let bindings = [(sym!("A"), version), (sym!("V"), Value::Int(rng.i64(0..4)))];
            let value = execute_with(definitions, term, &bindings, &top).unwrap().0;
            let expected = plain::evaluate(definitions, term, &bindings, &Limits::default()).unwrap().value;
            assert_eq!(value, expected, "{term} on {}", bindings[0].1);
            if *is_update {
                versions.push(value);
            } else {
                found += usize::from(!value.is_nil() && value != Value::Int(0));
            }
        }
        assert!(found > 30, "only {found} calls found anything");
    });
}

#[test]
fn arrays_of_one_dimension_have_their_logical_values() {
    let calls = [
        ("(aset1 'a a $ v)", true),
        ("(aset1 'a (aset1 'a a 0 v) $ 1)", true),
        ("(compress1 'a a)", true),
        ("(aref1 'a a $)", false),
        ("(array1p 'a a)", false),
        ("(array1p 'a (cons (cons (+ 10 $) v) a))", false),
        ("(aref1 'a (cons '(:header :dimensions (3) :maximum-length 9 :default 7) a) $)", false),
    ];
    for (seed, order) in [(1, "<"), (2, ">")] {
        let first = format!("((:header :dimensions (20) :maximum-length 23 :default 0 :order {order}))");
        compare(seed, &first, &calls, |rng| rng.i64(0..20).to_string());
    }
}

#[test]
fn arrays_of_two_dimensions_have_their_logical_values() {
    let calls = [("(aset2 'a a $ v)", true), ("(aref2 'a a $)", false), ("(array2p 'a a)", false)];
    let first = "((:header :dimensions (3 4) :maximum-length 20 :default 0))";
    compare(3, first, &calls, |rng| format!("{} {}", rng.i64(0..3), rng.i64(0..4)));
}

#[test]
fn fast_alists_have_their_logical_values() {
    let calls = [
        ("(hons-acons $ v a)", true),
        ("(hons-acons $ v a)", true),
        ("(hons-get $ a)", false),
        ("(hons-get $ a)", false),
        ("(hons-get $ (cons 'atom a))", false),
        ("(if (< 2 v) (hons-get $ (fast-alist-free a)) (list (strip-cars a) (strip-cdrs a)))", false),
    ];
    // The multiples start beyond the vector of a table, which then grows over them.
    compare(4, "nil", &calls, |rng| match rng.u8(..6) {
        0 => format!("'({})", rng.u8(..5)),
        1 => rng.choice(["-1", "-7", "\"k\"", "'k", "18446744073709551616"]).unwrap().into(),
        2 => rng.i64(0..10).to_string(),
        _ => (37 * rng.i64(0..30)).to_string(),
    });
}
