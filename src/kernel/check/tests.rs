//! Each rule with steps that it must accept and steps that it must reject.

use super::*;
use crate::Library;
use crate::kernel::Step::*;
use crate::kernel::types::{of_argument, of_builtin};
use crate::kernel::{Definition, Move, Multiplier, Rational, Source, summary};
use crate::session::testing::Fixture;
use crate::value::{Symbol, Value, read_one};

const EVENTS: &str = "
    (defun$ sq (x) (* x x))
    (defun$ both (fn x) (cons (apply$ fn (list x)) x))
    (defun keeps (fn x) (cons fn (apply$ fn (list x))))
    (defun walk (x n) (if (consp x) (walk (cdr x) (+ n 1)) n))
    (defun same (x) x)
    (encapsulate (((any *) => *)) (local (defun any (x) (len x))) (defthm any-is-natural (natp (any x))))";

thread_local! {
    static FIXTURE: Fixture = Fixture::new(Library::Axioms, EVENTS);
}

fn term(text: &str) -> Term {
    FIXTURE.with(|fixture| fixture.term(text).logical())
}

fn name(text: &str) -> Symbol {
    Symbol::acl2(&text.to_uppercase())
}

fn assume(text: &str) -> Step {
    Assume(term(text), true)
}

fn deny(text: &str) -> Step {
    Assume(term(text), false)
}

fn number(value: i64) -> Multiplier {
    vec![(Vec::new(), value.into())]
}

fn atom(text: &str) -> Multiplier {
    vec![(vec![term(text)], Rational::ONE)]
}

/// What the last step shows, and how many assumptions it rests on.
fn run(steps: &[Step]) -> Result<(Fact, usize), ProofError> {
    FIXTURE.with(|fixture| {
        let mut checker = Checker::run(fixture.world(), Default::default(), steps)?;
        Ok((checker.facts.pop().unwrap(), checker.contexts.pop().unwrap().len()))
    })
}

fn shows(given: &[Step], step: Step) -> Fact {
    run(&[given, &[step]].concat()).unwrap().0
}

#[track_caller]
fn rejects(given: &[Step], step: Step) {
    let outcome = run(&[given, &[step]].concat());
    assert!(matches!(outcome, Err(ProofError::Step { position, .. }) if position == given.len()), "{outcome:?}");
}

#[test]
fn no_step_may_have_an_illegal_term() {
    let (x, y) = (name("x"), term("y"));
    let impossible = Term::quote(Symbol::intern("SCION", "CAR"));
    for bad in [impossible, Term::app(name("absent"), &[]), Term::app(name("same"), &[]), Term::bind(&[], y, &[])] {
        let (call, atoms) = (Term::app(name("same"), &[bad]), vec![(vec![bad], Rational::ONE)]);
        let induction = crate::kernel::Induction { formula: y, call: term("(walk x n)") };
        let known = [Known(Source::Definition(name("same"))), Unfold(term("(+ x y)"))];
        for step in [
            Assume(call, true),
            Instance(0, vec![(x, bad)]),
            Chain(call, Vec::new()),
            Rewrite(call, vec![Move::Keep]),
            Forward(call, vec![None]),
            Evaluate(call, Vec::new()),
            Combine(vec![(atoms, 1)]),
            Hypothesis(induction, 0, Vec::new(), vec![(x, bad)]),
            FunctionalInstance(0, vec![(name("any"), vec![x], bad)], Vec::new()),
        ] {
            rejects(&known, step);
        }
    }
}

fn equal(left: &str, right: &str) -> Fact {
    Fact::Equal(term(left), term(right))
}

fn has(text: &str, set: Type) -> Fact {
    Fact::Has(term(text), set)
}

fn compares(parts: &[(&str, i64)], relation: Relation) -> Fact {
    let part = |&(atoms, factor): &(&str, i64)| (atoms.split_whitespace().map(term).collect(), factor.into());
    Fact::Compares(Polynomial::new(parts.iter().map(part)), relation)
}

/// Steps 0 and 1; the second shows that `x` satisfies a recogniser.
fn typed(predicate: &str) -> [Step; 2] {
    [assume(&format!("({predicate} x)")), Backward(0, 0, vec![None])]
}

#[test]
fn a_premise_is_an_earlier_step() {
    rejects(&[assume("p")], Meet(0, 1));
    rejects(&[assume("p")], Meet(0, 7));
}

#[test]
fn a_proof_ends_in_its_formula_with_nothing_assumed() {
    let check = |formula: &str, steps: &[Step]| {
        let proof = Proof { definitions: Vec::new(), steps: steps.to_vec() };
        FIXTURE.with(|fixture| check(fixture.world(), fixture.term(formula), &proof)).is_ok()
    };
    let excluded_middle = [Tautology(term("(or p (not p))"), true, vec![])];
    assert!(check("(or p (not p))", &excluded_middle));
    assert!(!check("p", &excluded_middle));
    assert!(!check("p", &[assume("p")]));
    assert!(!check("p", &[]));
    assert!(!check("nil", &[Forward(Term::nil(), vec![])]));
}

#[test]
fn a_function_defined_in_a_proof_must_terminate_and_stays_out_of_the_formula() {
    let (liar, x) = (name("liar"), Term::var(name("x")));
    let call = Term::app(liar, &[x]);
    let with = |body: Term, formula: Term| {
        let definitions = vec![(Definition::new(liar, vec![name("x")], body, Some(term("(len x)"))), Vec::new())];
        let proof = Proof { definitions, steps: vec![Known(Source::Definition(liar))] };
        FIXTURE.with(|fixture| check(fixture.world(), formula, &proof))
    };
    assert!(matches!(with(call.negate(), Term::t()), Err(ProofError::Illegal(_))));
    assert!(matches!(with(x, Term::equal(call, x)), Err(ProofError::Illegal(_))));
}

#[test]
fn refute_discharges_only_the_opposite_assumption() {
    let clash = [assume("p"), deny("p"), Meet(0, 1)];
    assert_eq!(run(&[&clash[..], &[Refute(term("p"), true, 2)]].concat()).unwrap(), (has("p", Type::TRUE), 1));
    assert_eq!(run(&[&clash[..], &[Refute(term("q"), true, 2)]].concat()).unwrap().1, 2);
    rejects(&clash, Refute(term("p"), false, 0));
}

#[test]
fn known_cites_only_the_world() {
    assert_eq!(shows(&[], Known(Source::Definition(name("sq")))), has("(equal (sq x) (* x x))", Type::TRUE));
    rejects(&[], Known(Source::Theorem(name("nowhere"))));
    rejects(&[], Known(Source::Definition(name("any"))));
    rejects(&[], Known(Source::Definition(name("car"))));
}

#[test]
fn instance_needs_assumptions_without_variables() {
    let swap = vec![(name("x"), term("y")), (name("y"), term("x"))];
    let axiom = [Known(Source::Theorem(name("car-cons")))];
    assert_eq!(shows(&axiom, Instance(0, swap.clone())), has("(equal (car (cons y x)) y)", Type::TRUE));
    assert_eq!(shows(&[assume("(warrant sq)")], Instance(0, swap.clone())), has("(warrant sq)", Type::TRUE));
    rejects(&[assume("(consp x)")], Instance(0, swap));
}

#[test]
fn tautology_is_propositional_consequence() {
    let given = [assume("(implies (and p q) (and r s))"), assume("p"), assume("q")];
    assert_eq!(shows(&given, Tautology(term("s"), true, vec![0, 1, 2])), has("s", Type::TRUE));
    rejects(&given, Tautology(term("s"), true, vec![0, 1]));
    rejects(&given, Tautology(term("s"), false, vec![0, 1, 2]));
    rejects(&[assume("(iff p q)")], Tautology(term("(equal p q)"), true, vec![0]));
    rejects(&[Forward(term("p"), vec![])], Tautology(term("p"), true, vec![0]));
}

#[test]
fn equations_must_be_about_the_terms_they_change() {
    let given = [assume("(equal a b)"), EqualElim(0), assume("(equal c b)"), EqualElim(2)];
    assert_eq!(shows(&given, Chain(term("a"), vec![1, 3])), equal("a", "c"));
    rejects(&given, Chain(term("a"), vec![3]));
    rejects(&given, Chain(term("a"), vec![0]));
    assert_eq!(shows(&given, Congruence(term("(cons a a)"), vec![None, Some(1)])), equal("(cons a a)", "(cons a b)"));
    rejects(&given, Congruence(term("(cons a a)"), vec![Some(3), None]));
    rejects(&given, Congruence(term("(cons a a)"), vec![Some(1)]));
    rejects(&given, Congruence(term("a"), vec![]));
    assert_eq!(shows(&given, EqualIntro(term("(equal b a)"), 1)), has("(equal b a)", Type::T));
    rejects(&given, EqualIntro(term("(equal a c)"), 1));
    rejects(&given, EqualIntro(term("(< a b)"), 1));
    assert_eq!(shows(&[&given[..], &[assume("a")]].concat(), Transport(4, 1)), has("b", Type::TRUE));
    rejects(&[&given[..], &[assume("a")]].concat(), Transport(4, 3));
}

#[test]
fn rewriting_follows_rules_that_match_and_whose_hypotheses_are_shown() {
    let (keep, cite, rule) = (Move::Keep, Move::Cite, Move::Rule);
    let known = |function: &str| Known(Source::Definition(name(function)));
    let given =
        [known("same"), known("walk"), deny("(consp a)"), assume("(consp b)"), assume("(equal a b)"), EqualElim(4)];
    let rewrite = |text: &str, moves: &[Move]| Rewrite(term(text), moves.to_vec());
    assert_eq!(shows(&given, rewrite("(same (car a))", &[rule(0)])), equal("(same (car a))", "(car a)"));
    assert_eq!(shows(&given, rewrite("(walk a 3)", &[rule(1), keep, cite(2)])), equal("(walk a 3)", "3"));
    let undecided = rewrite("(walk a 3)", &[rule(1), keep, keep, keep, keep, keep, keep]);
    assert_eq!(shows(&given, undecided), equal("(walk a 3)", "(if (consp a) (walk (cdr a) (+ 3 1)) 3)"));
    for moves in [
        &[rule(0)][..],
        &[rule(1), keep, cite(3)],
        &[rule(1), keep, cite(5)],
        &[rule(1), cite(5), cite(2)],
        &[rule(1), keep, rule(0)],
        &[rule(1), keep],
        &[rule(1), keep, cite(2), keep],
        &[rule(2)],
        &[rule(5)],
        &[rule(6)],
        &[cite(5)],
        &[],
    ] {
        rejects(&given, rewrite("(walk a 3)", moves));
    }
    rejects(&given, rewrite("a", &[keep]));
}

#[test]
fn a_rule_for_rewriting_is_true_of_all_values_and_matches_exactly() {
    let (keep, rule) = (Move::Keep, Move::Rule(0));
    let theorem = |text: &str| [Tautology(term(text), true, vec![])];
    // Were an assumption a rule, what is assumed of one x would hold of every term.
    rejects(&[assume("(equal (same x) 1)")], Rewrite(term("(same 2)"), vec![rule]));
    rejects(&[deny("(equal (same 1) 2)")], Rewrite(term("(same 1)"), vec![rule, keep]));
    rejects(&[assume("(iff (same 1) 2)")], Rewrite(term("(same 1)"), vec![rule, keep]));
    let ground = [assume("(equal (same (cons 1 (any 1))) 2)")];
    let apply = |text: &str| Rewrite(term(text), vec![rule, keep, keep, keep, keep]);
    assert_eq!(
        run(&[ground[0].clone(), apply("(same (cons 1 (any 1)))")]).unwrap(),
        (equal("(same (cons 1 (any 1)))", "2"), 1)
    );
    for other in ["(same (cons 3 (any 1)))", "(same (cons 1 (any x)))", "(same (cons 1 (same 1)))", "(same x)"] {
        rejects(&ground, apply(other));
    }
    let repeated = [Chain(term("(cons x x)"), vec![]), EqualIntro(term("(equal (cons x x) (cons x x))"), 0)];
    shows(&repeated, Rewrite(term("(cons a a)"), vec![Move::Rule(1), keep, keep]));
    rejects(&repeated, Rewrite(term("(cons a b)"), vec![Move::Rule(1), keep, keep]));
    // This rule would make any call equal to anything, but for its hypothesis.
    let guarded = theorem("(implies (equal (same x) 1) (equal (same x) 1))");
    for decision in [vec![keep], vec![Move::Cite(0)], vec![Move::Cite(1)], vec![]] {
        let given = [guarded[0].clone(), deny("(equal (same 2) 1)")];
        rejects(&given, Rewrite(term("(same 2)"), [vec![rule, keep, keep], decision].concat()));
    }
    let given = [guarded[0].clone(), assume("(equal (same 2) 1)")];
    let used = Rewrite(term("(same 2)"), vec![rule, keep, keep, Move::Cite(1)]);
    assert_eq!(run(&[&given[..], &[used]].concat()).unwrap(), (equal("(same 2)", "1"), 1));
}

#[test]
fn rewriting_that_is_too_deep_is_refused_before_the_stack_ends() {
    let given = [Chain(term("(same x)"), vec![]), EqualIntro(term("(equal (same x) (same x))"), 0)];
    let line = |length: usize| Rewrite(term("(same a)"), [vec![Move::Rule(1); length], vec![Move::Keep]].concat());
    stacker::grow(1 << 28, || {
        shows(&given, line(100));
        rejects(&given, line(1_000_000));
    });
}

#[test]
fn resolution_drops_only_an_assumption_and_its_opposite() {
    let absurd = |text: &str, at: Premise| [assume(text), deny(text), Meet(at, at + 1)];
    let given =
        [&absurd("p", 0)[..], &absurd("q", 3), &[assume("(not p)"), Backward(6, 0, vec![None]), Meet(0, 7)]].concat();
    let left = |premises: Vec<Premise>| run(&[&given[..], &[Resolve(premises)]].concat()).unwrap().1;
    // The first assumes p and its opposite, so resolving it with itself leaves both.
    assert_eq!([left(vec![2]), left(vec![2, 2]), left(vec![2, 8])], [2, 2, 2]);
    for premises in [vec![], vec![0], vec![2, 0], vec![2, 5], vec![8, 8], vec![2, 9]] {
        rejects(&given, Resolve(premises));
    }
    // An induction has no opposite.
    let induction = crate::kernel::Induction { formula: Term::nil(), call: term("(walk x n)") };
    let hypothesis = Hypothesis(induction, 0, vec![], vec![(name("x"), term("(cdr x)"))]);
    let given = [
        hypothesis,
        assume("(consp x)"),
        Tautology(Term::nil(), true, vec![0, 1]),
        Forward(Term::nil(), vec![]),
        Meet(2, 3),
    ];
    rejects(&given, Resolve(vec![4, 4]));
}

#[test]
fn equal_elim_needs_a_true_equal() {
    rejects(&[deny("(equal a b)")], EqualElim(0));
    rejects(&[assume("(iff a b)")], EqualElim(0));
}

#[test]
fn only_equal_sums_and_products_commute() {
    assert_eq!(shows(&[], Commute(term("(* a b)"))), equal("(* a b)", "(* b a)"));
    rejects(&[], Commute(term("(< a b)")));
    rejects(&[], Commute(term("(cons a b)")));
}

#[test]
fn branch_follows_the_test() {
    assert_eq!(shows(&[deny("p")], Branch(term("(if p a b)"), 0)), equal("(if p a b)", "b"));
    rejects(&[assume("q")], Branch(term("(if p a b)"), 0));
    rejects(&[Forward(term("p"), vec![])], Branch(term("(if p a b)"), 0));
}

#[test]
fn evaluation_needs_a_known_value_and_its_warrants() {
    let call = "(sum$ 'sq '(1 2))";
    assert_eq!(shows(&[assume("(warrant sq)")], Evaluate(term(call), vec![0])), equal(call, "5"));
    rejects(&[], Evaluate(term(call), vec![]));
    rejects(&[deny("(warrant sq)")], Evaluate(term(call), vec![0]));
    rejects(&[assume("(warrant both)")], Evaluate(term(call), vec![0]));
    rejects(&[], Evaluate(term("(warrant sq)"), vec![]));
    rejects(&[], Evaluate(term("(any 1)"), vec![]));
    rejects(&[], Evaluate(term("(sq x)"), vec![]));
    rejects(&[], Evaluate(Term::app(name("sq"), &[]), vec![]));
}

#[test]
fn apply_needs_a_tame_function_and_all_its_warrants() {
    let dead_branch = "(apply$ (lambda$ (y) (if t y (sq y))) x)";
    let body = "(if t (car x) (sq (car x)))";
    assert_eq!(shows(&[assume("(warrant sq)")], Apply(term(dead_branch), vec![0])), equal(dead_branch, body));
    rejects(&[], Apply(term(dead_branch), vec![]));
    rejects(&[assume("(warrant both)")], Apply(term("(apply$ 'both x)"), vec![0]));
    rejects(&[], Apply(term("(apply$ 'same x)"), vec![]));
    rejects(&[], Apply(term("(apply$ fn x)"), vec![]));
    rejects(&[], Apply(term("(cons 'car x)"), vec![]));
}

#[test]
fn function_objects_are_exchanged_only_in_function_slots() {
    let object = |text: &str| Term::quote(read_one(text).unwrap());
    let (old, new) = (object("(lambda (a) (sq a))"), object("(lambda (b) (sq b))"));
    let (call, warranted) = (|function: &str| Term::app(name(function), &[old, old]), [assume("(warrant sq)")]);
    let exchanged = Term::app(name("both"), &[new, old]);
    assert_eq!(shows(&warranted, SameFunction(call("both"), 0, new, vec![0])), Fact::Equal(call("both"), exchanged));
    rejects(&[], SameFunction(call("both"), 0, new, vec![]));
    rejects(&warranted, SameFunction(call("both"), 1, new, vec![0]));
    rejects(&warranted, SameFunction(call("keeps"), 0, new, vec![0]));
    rejects(&warranted, SameFunction(call("cons"), 0, new, vec![0]));
    rejects(&warranted, SameFunction(call("both"), 0, object("(lambda (b) (sq (sq b)))"), vec![0]));
}

#[test]
fn types_come_only_from_typings_of_the_right_terms() {
    let natural = typed("natp");
    assert_eq!(shows(&natural, Forward(term("(+ 1 x)"), vec![None, Some(1)])), has("(+ 1 x)", Type::POSITIVE_INTEGER));
    assert_eq!(shows(&natural, Forward(term("(same x)"), vec![Some(1)])), has("(same x)", Type::NATURAL));
    assert_eq!(shows(&[], Forward(term("(any x)"), vec![None])), has("(any x)", Type::ANY));
    rejects(&natural, Forward(term("(+ 1 y)"), vec![None, Some(1)]));
    rejects(&natural, Forward(term("(+ 1 x)"), vec![Some(1)]));
    rejects(&[], Forward(Term::app(name("same"), &[]), vec![]));
    assert_eq!(run(&natural).unwrap().0, has("x", Type::NATURAL));
    rejects(&natural, Backward(0, 1, vec![None]));
    rejects(&natural, Backward(1, 0, vec![]));
    rejects(&natural, Meet(0, 1));
    rejects(&natural, Singleton(1));
    rejects(&[assume("p")], Singleton(0));
    assert_eq!(shows(&[deny("p")], Singleton(0)), equal("p", "nil"));
}

#[test]
fn absurd_needs_distinct_constants_or_a_false_comparison() {
    assert_eq!(shows(&[assume("(equal 1 2)"), EqualElim(0)], Absurd(1)), has("nil", Type::EMPTY));
    assert_eq!(shows(&[assume("(< 1 1)"), Compare(0)], Absurd(1)), has("nil", Type::EMPTY));
    rejects(&[Chain(term("1"), vec![])], Absurd(0));
    rejects(&[assume("(equal x 2)"), EqualElim(0)], Absurd(1));
    rejects(&[deny("(< 1 1)"), Compare(0)], Absurd(1));
    rejects(&[assume("(equal #c(0 1) x)"), EqualElim(0), Compare(1)], Absurd(2));
}

#[test]
fn comparisons_say_what_their_sources_do() {
    assert_eq!(shows(&[], Unfold(term("(* 2 'a)"))), {
        Fact::Compares(Polynomial::atom(term("(* 2 'a)")), Relation::Zero)
    });
    rejects(&[], Unfold(term("(/ x)")));
    assert_eq!(shows(&[deny("(< a b)")], Compare(0)), compares(&[("a", 1), ("b", -1)], Relation::NonNegative));
    rejects(&[assume("(equal a b)")], Compare(0));
    assert_eq!(shows(&typed("posp"), Bound(1, true)), compares(&[("x", 1), ("", -1)], Relation::NonNegative));
    rejects(&typed("posp"), Bound(1, false));
    rejects(&typed("integerp"), Bound(1, true));
}

#[test]
fn inequalities_are_combined_only_by_positive_numbers() {
    let given = [assume("(< 0 x)"), Compare(0), deny("(< 0 x)"), Compare(2), deny("(< x 0)"), Compare(4)];
    assert_eq!(shows(&given, Combine(vec![(number(2), 1), (number(1), 3)])), compares(&[("x", 1)], Relation::Positive));
    rejects(&given, Combine(vec![(number(-1), 1)]));
    rejects(&given, Combine(vec![(number(0), 1)]));
    rejects(&given, Combine(vec![(atom("y"), 1)]));
    assert_eq!(shows(&given, Squeeze(5, 3)), compares(&[("x", 1)], Relation::Zero));
    rejects(&given, Squeeze(1, 5));
}

#[test]
fn products_and_squares_need_rationals() {
    let given = |predicate: &str| [&typed(predicate)[..], &[assume("(< 0 x)"), Compare(2)]].concat();
    assert_eq!(shows(&given("rationalp"), Product(3, 3, vec![1])), compares(&[("x x", 1)], Relation::Positive));
    rejects(&given("acl2-numberp"), Product(3, 3, vec![1]));
    assert_eq!(shows(&given("rationalp"), Square(atom("x"), vec![1])), compares(&[("x x", 1)], Relation::NonNegative));
    rejects(&given("acl2-numberp"), Square(atom("x"), vec![1]));
    rejects(&[], Square(atom("#c(0 1)"), vec![]));
}

#[test]
fn rounding_needs_integers() {
    let given = |predicate: &str| [&typed(predicate)[..], &[assume("(< 0 x)"), Compare(2)]].concat();
    assert_eq!(shows(&given("integerp"), Tighten(3, vec![1])), compares(&[("x", 1), ("", -1)], Relation::NonNegative));
    rejects(&given("rationalp"), Tighten(3, vec![1]));
    let halved = Combine(vec![(vec![(Vec::new(), Rational::from(2).reciprocal())], 3)]);
    rejects(&[&given("integerp")[..], &[halved]].concat(), Tighten(4, vec![1]));
}

#[test]
fn only_numbers_are_equal_by_arithmetic() {
    let sum = term("(+ 0 x)");
    let given = |predicate: &str| [&typed(predicate)[..], &[Unfold(sum), Forward(sum, vec![None, None])]].concat();
    assert_eq!(shows(&given("integerp"), SameNumber(sum, term("x"), 2, vec![1, 3])), equal("(+ 0 x)", "x"));
    rejects(&given("symbolp"), SameNumber(sum, term("x"), 2, vec![1, 3]));
    rejects(&given("integerp"), SameNumber(sum, term("0"), 2, vec![1, 3]));
}

#[test]
fn closure_needs_an_equation_over_typed_terms() {
    let given = |text: &str| [&typed("integerp")[..], &[Unfold(term(text)), assume("(< x y)"), Compare(3)]].concat();
    let closure = |text: &str| Closure(term(text), 2, vec![1]);
    assert_eq!(shows(&given("(* 3 x)"), closure("(* 3 x)")), has("(* 3 x)", Type::INTEGER | !Type::NUMBER));
    assert_eq!(shows(&given("(* 1/3 x)"), closure("(* 1/3 x)")), has("(* 1/3 x)", Type::RATIONAL | !Type::NUMBER));
    rejects(&given("(* y x)"), closure("(* y x)"));
    rejects(&given("(* 3 x)"), Closure(term("y"), 4, vec![1]));
}

#[test]
fn an_induction_hypothesis_is_for_smaller_values_only() {
    let induction = Induction { formula: term("(any (cons a b))"), call: term("(walk a b)") };
    let hypothesis = |a: &str| Hypothesis(induction, 0, vec![], vec![(name("a"), term(a)), (name("b"), term("7"))]);
    assert_eq!(shows(&[], hypothesis("(cdr a)")), has("(implies (consp a) (any (cons (cdr a) 7)))", Type::TRUE));
    assert_eq!(
        shows(&[], hypothesis("a")),
        has("(implies (and (consp a) (equal a (cdr a))) (any (cons a 7)))", Type::TRUE)
    );
    let capture = Hypothesis(induction, 0, vec![(name("x"), term("'(1)"))], vec![(name("a"), term("(cdr a)"))]);
    assert_eq!(shows(&[], capture), has("(implies (consp a) (any (cons (cdr a) b)))", Type::TRUE));
    rejects(&[], Hypothesis(induction, 1, vec![], vec![]));
    rejects(&[], Hypothesis(Induction { call: term("(sq a)"), ..induction }, 0, vec![], vec![]));
    rejects(&[hypothesis("(cdr a)")], Instance(0, vec![]));
}

#[test]
fn induct_discharges_only_its_own_hypothesis() {
    let induction = Induction { formula: term("(or a t)"), call: term("(walk a b)") };
    let other = Induction { call: term("(len a)"), ..induction };
    let given = |used: Induction| [Hypothesis(used, 0, vec![], vec![]), Tautology(induction.formula, true, vec![0])];
    assert_eq!(run(&[&given(induction)[..], &[Induct(induction, 1)]].concat()).unwrap().1, 0);
    rejects(&given(other), Induct(induction, 1));
    rejects(&given(induction), Induct(induction, 0));
    rejects(&[Assume(induction.formula, true)], Induct(induction, 0));
}

#[test]
fn a_functional_instance_needs_its_constraints() {
    let map = |body: &str| vec![(name("any"), vec![name("x")], term(body))];
    let given = [
        Known(Source::Theorem(name("any-is-natural"))),
        Forward(term("(len x)"), vec![None]),
        Forward(term("(natp (len x))"), vec![Some(1)]),
        assume("(natp (car x))"),
        assume("(any 1)"),
    ];
    assert_eq!(shows(&given, FunctionalInstance(0, map("(len x)"), vec![2])), has("(natp (len x))", Type::TRUE));
    rejects(&given, FunctionalInstance(0, map("(car x)"), vec![2]));
    rejects(&given, FunctionalInstance(0, map("(car x)"), vec![3]));
    rejects(&given, FunctionalInstance(4, map("(len x)"), vec![2]));
}

/// Several values of each basic type, at and away from its ends.
const VALUES: &str = r#"(0 1 2 3 100000000000000000000 -1 -2 -3 1/2 1/3 2/3 3/2 7/2 -1/2 -1/3 -3/2 #c(0 1) #c(0 -1) #c(1 1)
    #c(-2 1/2) nil t a list string (1) (nil) (#\a 2) (1 . 2) (1 2 . 3) "" "ab" #\a)"#;

#[test]
fn the_types_of_built_in_functions_agree_with_evaluation() {
    let values: Vec<Value> = read_one(VALUES).unwrap().iter().cloned().collect();
    FIXTURE.with(|fixture| {
        let (world, mut compared) = (fixture.world(), 0);
        for function in world.definitions().iter().filter(|function| !function.program && function.formals.len() <= 2) {
            let arity = function.formals.len();
            let tabled = of_builtin(function.name, &vec![Type::ANY; arity]).is_some();
            for choice in (0..values.len().pow(arity as u32)).step_by(if tabled || arity < 2 { 1 } else { 13 }) {
                let args = [&values[choice % values.len()], &values[choice / values.len()]].map(Value::clone);
                let result = crate::eval::call(
                    world.definitions(),
                    function.name,
                    &args[..arity],
                    &crate::eval::Limits::steps(500),
                );
                let Ok(result) = result.map(|result| Type::of(&result.value)) else { continue };
                let types: Vec<Type> = args[..arity].iter().map(Type::of).collect();
                assert!(result.within(summary::of_call(world, function.name, &types)), "{} on {args:?}", function.name);
                for (position, given) in types.iter().enumerate() {
                    let kept = of_argument(function.name, result, position, &vec![Type::ANY; arity]);
                    assert!(given.within(kept), "{} back to {args:?}", function.name);
                }
                compared += 1;
            }
        }
        assert!(compared > 10_000);
    });
}
