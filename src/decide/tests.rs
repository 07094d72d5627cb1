//! Arithmetic, congruence closure and case analysis against brute force. Every conflict goes to the kernel.

use fastrand::Rng;

use super::congruence::Congruence;
use super::{arithmetic, cases};
use crate::eval::plain;
use crate::rewrite::tests::Bench;
use crate::rewrite::{Limits, Reason};
use crate::value::{Symbol, Value};

/// A rewriter that has assumed these formulas, and simplified all their branches.
fn assuming(events: &str, formulas: &[String]) -> Bench {
    let mut bench = Bench::new(events, Limits::USUAL);
    bench.rewriter.enter_branches();
    formulas.iter().for_each(|formula| bench.assume(formula));
    bench
}

/// Whether the assumptions were refuted by the graph or by case analysis. If so, the kernel agrees.
fn is_refuted(mut bench: Bench) -> bool {
    let why = cases::refute(&mut bench.rewriter.graph);
    why.inspect(|why| bench.confirm(why)).is_some()
}

/// Whether some choice among these values for the variables makes a formula true.
fn is_satisfiable(bench: &Bench, formula: &str, values: &[Value]) -> bool {
    let term = bench.term(formula);
    let names: Vec<Symbol> = term.variables();
    (0..values.len().pow(names.len() as u32)).any(|number| {
        let value = |at: usize| values[number / values.len().pow(at as u32) % values.len()].clone();
        let bindings: Vec<_> = names.iter().enumerate().map(|(at, &name)| (name, value(at))).collect();
        !plain::literally(bench.fixture.world().definitions(), term, &bindings).unwrap().value.is_nil()
    })
}

fn formula(rng: &mut Rng, depth: usize, atom: &dyn Fn(&mut Rng) -> String) -> String {
    let (connective, arity) =
        [("and", 2), ("or", 2), ("not", 1), ("iff", 2), ("implies", 2), ("if", 3), ("xor", 2)][rng.usize(..7)];
    let parts = (0..arity).map(|_| if depth == 0 { atom(rng) } else { formula(rng, depth - 1, atom) });
    format!("({connective} {})", parts.collect::<Vec<_>>().join(" "))
}

/// Checks that just those random formulas are refuted that none of the values satisfy.
fn agrees_with_brute_force(given: &str, values: &[Value], atom: &dyn Fn(&mut Rng) -> String) {
    let (mut rng, mut refuted) = (Rng::with_seed(1), 0);
    for _ in 0..120 {
        let formulas: Vec<String> = (0..5).map(|_| formula(&mut rng, 1, atom)).chain([given.into()]).collect();
        let (whole, bench) = (format!("(and {})", formulas.join(" ")), assuming("", &formulas));
        let expected = !is_satisfiable(&bench, &whole, values);
        assert_eq!(is_refuted(bench), expected, "{whole}");
        refuted += usize::from(expected);
    }
    assert!((10..110).contains(&refuted), "{refuted} were refuted");
}

#[test]
fn case_analysis_decides_propositional_formulas() {
    agrees_with_brute_force("t", &[Value::NIL, Value::T], &|rng| format!("p{}", rng.u8(..5)));
}

#[test]
fn case_analysis_decides_equalities() {
    let atom = |rng: &mut Rng| format!("(equal x{} x{})", rng.u8(..4), rng.u8(..4));
    agrees_with_brute_force("t", &[0, 1, 2, 3].map(Value::Int), &atom);
}

#[test]
fn case_analysis_decides_differences_of_integers() {
    let term = |rng: &mut Rng| match rng.u8(..4) {
        0 => format!("(max x{} x{})", rng.u8(..3), rng.u8(..3)),
        _ => format!("(+ {} x{})", rng.u8(..2), rng.u8(..3)),
    };
    let atom = |rng: &mut Rng| format!("({} {} {})", ["<", "<=", "equal"][rng.usize(..3)], term(rng), term(rng));
    agrees_with_brute_force("(and (integerp x0) (integerp x1) (integerp x2))", &[0, 1, 2, 3, 4].map(Value::Int), &atom);
}

#[test]
fn case_analysis_has_congruence_and_types() {
    let refutes = |formula: &str| is_refuted(assuming("(defstub f (x) t)", &[formula.into()]));
    assert!(refutes("(and (or (equal a b) (equal a c)) (consp (f a)) (symbolp (f b)) (not (f c)))"));
    assert!(refutes(
        "(and (or (equal a 1) (equal a 2)) (or (equal (f a) 3) (equal (f a) 4)) (equal (f 1) 5) (equal (f 2) a))"
    ));
    assert!(!refutes("(and (or (equal a b) (equal a c)) (consp (f a)) (symbolp (f b)) (f c))"));
}

#[test]
fn congruence_closure_forgets_what_is_retracted() {
    let mut bench = assuming("(defstub f (x) t)", &["(equal (f a) 1)".into(), "(equal (f c) 2)".into()]);
    let [a, b, c, one, other] = ["a", "b", "c", "(f a)", "(f c)"].map(|text| bench.node(text));
    let (mut closure, why) = (Congruence::new(&bench.rewriter.graph, &[one, other]), || Reason::Step(0).into());
    let mark = closure.mark();
    closure.assume_equal([a, b], why(), 10).unwrap();
    let (_, mut tags) = closure.assume_equal([c, b], why(), 11).unwrap_err();
    tags.sort_unstable();
    assert_eq!(tags, [10, 11]);
    closure.retract(mark);
    assert!(closure.assume_equal([c, b], why(), 11).is_ok());
}

/// Whether arithmetic alone refutes the formulas. If so, the kernel agrees.
fn is_inconsistent(formulas: &[String]) -> bool {
    let mut bench = assuming("", formulas);
    arithmetic::Arithmetic::default().run(&mut bench.rewriter.graph, 0);
    bench.rewriter.graph.conflict().inspect(|why| bench.confirm(why)).is_some()
}

#[test]
fn arithmetic_refutes_a_long_cycle_just_if_it_climbs() {
    stacker::grow(1 << 28, || {
        for (slack, expected) in [(599, true), (600, false)] {
            let links = (0..600).map(|at| format!("(<= (+ x{at} 1) x{})", at + 1));
            let all: Vec<String> = links.chain([format!("(<= x600 (+ x0 {slack}))")]).collect();
            assert_eq!(is_inconsistent(&[format!("(and {})", all.join(" "))]), expected);
        }
    });
}

/// Each unknown stands in most rows, so eliminating any would multiply them.
#[test]
fn arithmetic_refutes_a_dense_system_just_if_its_sum_is_false() {
    let mut rng = Rng::with_seed(2);
    let rows: Vec<Vec<i64>> = (0..40).map(|_| (0..12).map(|_| rng.i64(-4..=4)).collect()).collect();
    let sum =
        |row: &[i64]| row.iter().enumerate().map(|(at, factor)| format!(" (* {factor} x{at})")).collect::<String>();
    let total: Vec<i64> = (0..12).map(|at| rows.iter().map(|row| row[at]).sum()).collect();
    for (relation, expected) in [("<", true), ("<=", false)] {
        let known = rows.iter().map(|row| format!("(<= 0 (+{}))", sum(row)));
        assert_eq!(
            is_inconsistent(&known.chain([format!("({relation} (+{}) 0)", sum(&total))]).collect::<Vec<_>>()),
            expected
        );
    }
}
