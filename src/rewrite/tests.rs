//! The graph, matching and the normaliser, each by itself. Every equation that a test relies on goes to the kernel.

use std::rc::Rc;

use egg::Id;

use super::*;
use crate::Library;
use crate::kernel::types::Type;
use crate::kernel::{Premise, Proof, Step, check};
use crate::session::testing::Fixture;
use crate::term::Term;

/// A rewriter in a world with some events, and what it has assumed.
pub struct Bench {
    pub fixture: Fixture,
    pub rewriter: Rewriter,
    assumed: Vec<Term>,
}

/// Limits under which no history is kept.
const NO_HISTORY: Limits = Limits { history_length: 0, ..Limits::USUAL };

impl Bench {
    pub fn new(events: &str, limits: Limits) -> Bench {
        let fixture = Fixture::new(Library::Base, events);
        let rules = Rules::new(fixture.world().clone(), fixture.rules(), None);
        let env = Rc::new(Environment::new(rules, Budget::new(2_000_000, None), Forcing::Never, Meter::default()));
        env.stage.set(limits);
        Bench { fixture, rewriter: Rewriter::new(&env), assumed: Vec::new() }
    }

    pub fn term(&self, text: &str) -> Term {
        self.fixture.term(text).logical()
    }

    /// The node of a term, simplified.
    pub fn node(&mut self, text: &str) -> Id {
        let node = self.rewriter.give(self.term(text), &mut Bindings::default());
        self.rewriter.simplify(node, 0, Need::Value);
        self.rewriter.settle();
        node
    }

    pub fn assume(&mut self, text: &str) {
        let term = self.term(text);
        self.assumed.push(term);
        self.rewriter.assert(self.rewriter.graph.env.push(Step::Assume(term, true)), term, true, Role::Hypothesis);
        self.rewriter.settle();
    }

    /// Has the kernel check that a reason shows the assumptions contradictory.
    pub fn confirm(&self, contradiction: &Why) {
        let env = &self.rewriter.graph.env;
        let (all, mut absurd): (Term, Premise) =
            (Term::and(&self.assumed), justify(&self.rewriter.graph, contradiction));
        let whole = env.push(Step::Assume(all, true));
        for &each in self.assumed.iter().filter(|&&each| each != all) {
            let denied = env.push(Step::Refute(each, false, absurd));
            absurd = env.push(Step::Meet(denied, env.push(Step::Tautology(each, true, vec![whole]))));
        }
        let formula = Term::app(sym!("NOT"), &[all]);
        let last = env.push(Step::Tautology(formula, true, vec![env.push(Step::Refute(all, false, absurd))]));
        let log = env.log.take();
        let needed = log.needed_by(last);
        check(self.fixture.world(), formula, &Proof { definitions: Vec::new(), steps: log.into_steps(&needed) })
            .unwrap();
    }

    /// Checks that rewriting alone shows a formula.
    fn shows(&mut self, formula: &str) {
        self.assume(&format!("(not {formula})"));
        self.confirm(self.rewriter.graph.conflict().expect("no contradiction was found"));
    }
}

const PEANO: &str = "
    (defstub z () t) (defstub s (x) t) (defstub add (x y) t) (defstub mul (x y) t)
    (defaxiom add-z (equal (add (z) y) y))
    (defaxiom add-s (equal (add (s x) y) (s (add x y))))
    (defaxiom mul-z (equal (mul (z) y) (z)))
    (defaxiom mul-s (equal (mul (s x) y) (add y (mul x y))))";

fn numeral(number: usize) -> String {
    format!("{}(z){}", "(s ".repeat(number), ")".repeat(number))
}

fn deeply(test: impl FnOnce()) {
    stacker::grow(1 << 29, test);
}

#[test]
fn equal_arguments_make_equal_calls_and_types_pass_between_them() {
    let mut bench = Bench::new("(defstub f (x) t)", Limits::USUAL);
    let [one, other] = ["(f (f a))", "(f (f b))"].map(|text| bench.node(text));
    bench.assume("(consp (f (f a)))");
    assert!(!bench.rewriter.graph.same(one, other));
    bench.assume("(equal a b)");
    assert!(bench.rewriter.graph.same(one, other) && bench.rewriter.graph.type_of(other) == Type::CONS);
    bench.shows("(not (symbolp (f (f b))))");
}

#[test]
fn a_pattern_matches_through_equalities_and_a_repeated_variable_needs_one_class() {
    let mut bench = Bench::new("(defstub f (x y) t) (defstub g (x) t)", Limits::USUAL);
    let (node, pattern) = (bench.node("(f a b)"), bench.term("(f (g x) x)"));
    let count =
        |bench: &mut Bench| matches(&mut bench.rewriter.graph, pattern, node, Bindings::default(), Reach::Live).len();
    bench.assume("(equal a (g c))");
    assert_eq!(count(&mut bench), 0);
    bench.assume("(equal b c)");
    assert_eq!(count(&mut bench), 1);
}

#[test]
fn the_normal_form_is_the_same_however_much_history_is_kept() {
    deeply(|| {
        let mut sizes = Vec::new();
        for history_length in [0, 1, 2, 5, 100] {
            let mut bench = Bench::new(PEANO, Limits { history_length, ..Limits::USUAL });
            bench.shows(&format!("(equal (mul {} (add {} {})) {})", numeral(7), numeral(2), numeral(4), numeral(42)));
            sizes.push(bench.rewriter.graph.size());
        }
        assert!(sizes[0] < 55 && sizes[4] > 90, "{sizes:?}");
    });
}

#[test]
fn a_line_of_rewrites_deeper_than_one_step_of_the_kernel_is_cut_into_several() {
    deeply(|| {
        let mut bench = Bench::new(PEANO, NO_HISTORY);
        let square = format!("(mul {0} {0})", numeral(110));
        bench.shows(&format!("(equal (add {square} (z)) {square})"));
    });
}

#[test]
fn the_normaliser_uses_what_the_graph_knows_and_leaves_undecided_branches_alone() {
    let events = "
        (defstub f (x y) t) (defstub g (x) t) (defstub p (x) t) (defstub h (x) t)
        (defaxiom f-same (implies (p x) (equal (f x x) (if (consp x) (g (car x)) (if (p (g x)) (h x) 0)))))
        (defaxiom h-cons (equal (h (cons a b)) a))
        (defaxiom g-start (equal (g (h x)) (f x (cdr (cons 1 x)))))";
    deeply(|| {
        let mut bench = Bench::new(events, NO_HISTORY);
        ["(p a)", "(equal a b)", "(consp b)"].into_iter().for_each(|each| bench.assume(each));
        bench.shows("(equal (list (f a b) (g (h b)) (h '(1 2))) (list (g (car a)) (g (car b)) 1))");
        let mut bench = Bench::new(events, NO_HISTORY);
        ["(p a)", "(symbolp a)"].into_iter().for_each(|each| bench.assume(each));
        bench.shows("(equal (g (h a)) (if (p (g a)) (h a) 0))");
    });
}

#[test]
fn a_recursion_on_an_explicit_value_is_run_and_any_other_is_left() {
    deeply(|| {
        let mut bench =
            Bench::new("(defun pairs (l) (if (consp l) (cons (list (car l) l) (pairs (cdr l))) nil))", NO_HISTORY);
        bench.shows("(equal (pairs (list* a b c)) (list* (list a (list* a b c)) (list b (cons b c)) (pairs c)))");
    });
}

#[test]
fn rules_that_loop_are_named_and_others_are_not() {
    let events = "
        (defstub f (x) t) (defstub g (x) t) (defstub h (x) t) (defstub start (x) t)
        (defaxiom go (equal (start x) (f x)))
        (defaxiom there (equal (f x) (g (car (cons (h x) x)))))
        (defaxiom back (equal (g x) (f x)))";
    for limits in [NO_HISTORY, Limits { history_length: u32::MAX, ..Limits::USUAL }] {
        deeply(|| {
            let mut bench = Bench::new(events, limits);
            bench.node("(start a)");
            let stage = &bench.rewriter.graph.env.stage;
            let mut names: Vec<&str> = stage.looping().iter().map(|rune| rune.name.name()).collect();
            names.sort_unstable();
            assert_eq!((names, stage.take_met()), (vec!["BACK", "THERE"], Some(Limit::Length)));
        });
    }
}

#[test]
fn a_hypothesis_is_smaller_only_if_it_is_so_for_every_instance() {
    let bench = Bench::new("(defstub p (x) t) (defstub f (x y) t) (defstub g (x) t)", Limits::USUAL);
    let is_smaller = |hypothesis: &str, trigger: &str| rules::is_smaller(bench.term(hypothesis), bench.term(trigger));
    assert!(is_smaller("(p x)", "(p (g x))") && is_smaller("(equal (g x) (g y))", "(f x y)"));
    assert!(!is_smaller("(p x)", "(g x)") && !is_smaller("(f x x)", "(p (g (g (g x))))"));
}
