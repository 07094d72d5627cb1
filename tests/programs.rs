//! Loop invariants, and reasoning about the user's own data and functions.

use scion::{Options, Report, Session, Status};

fn last_with(options: Options, text: &str) -> Report {
    let mut reports = Session::new(options).run(text);
    let report = reports.pop().unwrap();
    reports.iter().for_each(|earlier| assert!(earlier.is_ok(), "{:?} in {text}", earlier.message));
    report
}

#[track_caller]
fn proved(text: &str) -> Report {
    let report = last_with(Options::default(), text);
    assert_eq!(report.status, Status::Ok, "{text}\n{:?} {:?}", report.checkpoints, report.notes);
    report
}

/// The report on a last form that is not proved within a small budget.
#[track_caller]
fn failed(text: &str) -> Report {
    let mut options = Options::default();
    (options.steps, options.counterexamples) = (Some(600_000), false);
    let report = last_with(options, text);
    assert_eq!(report.status, Status::Failed, "{text}");
    report
}

const DIVIDE: &str = "(defun divide (n d)
  (loop$ with q = 0 with r = n do :measure (nfix r)
         (if (and (posp d) (<= d r)) (progn (setq q (+ q 1)) (setq r (- r d))) (return (cons q r)))))";

#[test]
fn an_invariant_is_found_and_printed() {
    let theorem = "(thm (implies (and (natp n) (posp d)) (equal (+ (* d (car (divide n d))) (cdr (divide n d))) n)))";
    let notes = proved(&format!("{DIVIDE} {theorem}")).notes.concat();
    assert!(notes.contains(":GUARD") && notes.contains("(* D Q)"), "{notes}");
}

#[test]
fn no_invariant_gives_a_false_conclusion() {
    let report = failed(&format!("{DIVIDE} (thm (implies (and (natp n) (posp d)) (< (car (divide n d)) 1000)))"));
    let notes = report.notes.concat();
    assert!(notes.contains("the exit of the loop over (Q R) is open"), "{notes}");
    assert!(notes.contains("(<LOOP-1> Q R D) stands for"), "{notes}");
    assert!(report.checkpoints.iter().all(|checkpoint| !checkpoint.contains("LOOP$")), "{:?}", report.checkpoints);
}

#[test]
fn a_loops_guard_is_tried_as_its_invariant() {
    let program = |guard: &str| {
        format!(
            "(encapsulate (((safe *) => *) ((next *) => *))
               (local (defun safe (x) (declare (ignore x)) t)) (local (defun next (x) x))
               (defthm next-is-safe (implies (safe x) (safe (next x)))))
             (defun walk (x n) (declare (xargs :guard {guard} :verify-guards nil)) (if (zp n) x (walk (next x) (- n 1))))
             (thm (implies (safe x) (safe (walk x n))))"
        )
    };
    proved(&program("(safe x)"));
    let report = failed(
        "(defstub p (x) t)
         (thm (implies (natp n) (p (loop$ with i = 0 do :guard (evenp i) :measure (nfix (- n i))
                                          (if (< i n) (setq i (+ i 1)) (return i))))))",
    );
    assert!(report.notes.concat().contains("breaks its guard (EVENP I) at I = 1"), "{:?}", report.notes);
}

#[test]
fn a_lemma_about_a_loop_applies_from_other_first_values() {
    let tally = |start: &str| {
        format!(
            "(loop$ with l = xs with s = {start} do
                    (if (consp l) (progn (setq s (+ s (car l))) (setq l (cdr l))) (return s)))"
        )
    };
    let (general, special) = (tally("start"), tally("5"));
    let report = proved(&format!(
        "(defund spec (xs start) {general})
         (defthm tally (equal {general} (spec xs start)) :hints ((\"Goal\" :in-theory (enable spec))))
         (thm (equal {special} (spec xs 5)))"
    ));
    assert!(report.rules.unwrap().iter().any(|rule| rule.contains("TALLY")));
}

#[test]
fn a_lexicographic_measure_works_like_any_other() {
    proved(
        "(thm (implies (and (natp a) (natp b))
           (equal (loop$ with i = a with j = b do :measure (list (nfix i) (nfix j))
                         (cond ((posp j) (setq j (- j 1))) ((posp i) (progn (setq i (- i 1)) (setq j 3))) (t (return j))))
                  0)))",
    );
}

const SHAPES: &str = "(defun shapep (x)
    (cond ((atom x) (eq x :dot))
          ((eq (car x) :beside) (and (true-listp x) (equal (len x) 3) (shapep (cadr x)) (shapep (caddr x))))
          (t (and (eq (car x) :frame) (consp (cdr x)) (natp (cadr x)) (shapep (cddr x))))))
  (defun dots (x) (cond ((atom x) 1) ((eq (car x) :beside) (+ (dots (cadr x)) (dots (caddr x)))) (t (dots (cddr x)))))";

#[test]
fn counterexamples_are_built_from_a_users_recogniser() {
    let report = last_with(Options::default(), &format!("{SHAPES} (thm (implies (shapep x) (< (dots x) 5)))"));
    let value = &report.counterexample.expect("a counterexample")["X"];
    let check = format!("{SHAPES} (and (shapep '{value}) (<= 5 (dots '{value})))");
    assert_eq!(last_with(Options::default(), &check).value.as_deref(), Some("T"));
}

#[test]
fn no_value_is_a_part_of_itself() {
    proved("(thm (not (equal x (list 'a (cons x y)))))");
    proved("(thm (implies (consp a) (not (equal (append a c) c))))");
    failed("(thm (not (equal (append a c) c)))");
}

#[test]
fn a_users_function_is_seen_to_be_a_built_in() {
    let report = proved(
        "(defun below (a b) (and (not (zp b)) (or (zp a) (below (- a 1) (- b 1)))))
         (defun glue (a b) (if (consp a) (cons (car a) (glue (cdr a) b)) b))
         (defun spin (n l) (if (and (posp n) (consp l)) (spin (- n 1) (glue (cdr l) (list (car l)))) l))
         (thm (implies (true-listp l) (and (equal (spin (len l) l) l) (not (below (len (glue l m)) (len l))))))",
    );
    assert!(report.discovered.iter().any(|lemma| lemma.contains("(APPEND A B)")), "{:?}", report.discovered);
}

#[test]
fn a_rule_about_a_subtype_does_not_hide_the_definition() {
    proved(
        "(defstub goodp (x) t) (defun pairp (x) (and (consp x) (goodp (cdr x))))
         (defun small-pairp (x) (and (pairp x) (atom (car x))))
         (defthm small-pairs-are-pairs (implies (small-pairp x) (pairp x)))
         (thm (implies (small-pairp x) (goodp (cdr x))))",
    );
}

/// Theorems with a constant `$K`, a function `$F`, its arguments `$A` in any order, and hypotheses `$H` in any order.
const FAMILIES: [(&str, [&str; 2], [&str; 2]); 5] = [
    (
        "(thm (implies (and $H) (< (loop$ for i from 1 to n sum (/ $K (* i i))) (* 2 $K))))",
        ["", ""],
        ["(integerp n)", "(< 0 n)"],
    ),
    (
        "(thm (implies (and $H) (< (loop$ for i from 0 to n sum (expt (/ (+ 1 $K)) i)) (/ (+ 1 $K) $K))))",
        ["", ""],
        ["(integerp n)", "(<= 0 n)"],
    ),
    (
        "(defun $F ($A) (loop$ with i = 0 with s = b do :measure (nfix (- n i))
                               (if (< i n) (progn (setq s (+ s (* $K i))) (setq i (+ i 1))) (return s))))
         (thm (implies (and $H) (equal (* 2 ($F $A)) (+ b b (* $K n (- n 1))))))",
        ["n", "b"],
        ["(natp n)", "(integerp b)"],
    ),
    (
        "(defun $F ($A) (loop$ with c = a with i = 0 do :measure (nfix (- n i))
                               (if (< i n) (progn (setq c (update-nth i $K c)) (setq i (+ i 1))) (return c))))
         (thm (implies (and (natp k) $H) (equal (nth k ($F $A)) $K)))",
        ["a", "n"],
        ["(natp n)", "(< k n)"],
    ),
    (
        "(defun $F ($A) (if (zp m) n (+ $K (let ((m (- m 1))) ($F $A)))))
         (thm (implies (and $H) (<= (+ m n) ($F $A))))",
        ["m", "n"],
        ["(natp m)", "(natp n)"],
    ),
];

#[test]
fn proofs_survive_other_constants_names_and_orders() {
    let spelt = |mut parts: [&str; 2], is_turned: bool| {
        parts.rotate_left(usize::from(is_turned));
        parts.join(" ")
    };
    for (text, args, hypotheses) in FAMILIES {
        for (at, (constant, name)) in
            [("1", "f"), ("2", "aardvark"), ("7", "zebra"), ("90", "m2")].into_iter().enumerate()
        {
            let text = text.replace("$K", constant).replace("$F", name).replace("$A", &spelt(args, at % 2 == 1));
            proved(&text.replace("$H", &spelt(hypotheses, at > 1)));
        }
    }
}

#[test]
fn programs_of_each_kind_are_proved() {
    for report in Session::new(Options::default()).run(include_str!("programs.lisp")) {
        assert!(report.is_ok(), "{:?}: {:?}", report.name, report.message);
    }
}

#[test]
fn theorems_that_need_summaries_are_proved() {
    for report in Session::new(Options::default()).run(include_str!("summaries.lisp")) {
        assert!(report.is_ok(), "line {}: {:?}", report.line, report.message);
    }
}

#[test]
fn what_holds_at_each_index_gives_no_more_than_that() {
    let cells = "(loop$ for k from 0 to (- (len a) 2) always (<= (nth k a) (nth (+ k 1) a)))";
    proved(&format!("(thm (implies (and {cells} (natp i) (natp j) (<= i j) (< j (len a))) (<= (nth i a) (nth j a))))"));
    failed(&format!(
        "(thm (implies (and {cells} (natp i) (natp j) (<= i j) (<= j (len a))) (<= (nth i a) (nth j a))))"
    ));
}

#[test]
fn a_quantifier_is_given_a_part_of_another_witness() {
    proved(
        "(defstub move (s i) t) (defstub goalp (s) t)
         (defun walk (s path) (if (endp path) s (walk (move s (car path)) (cdr path))))
         (defun-sk winsp (s) (exists path (goalp (walk s path))))
         (thm (implies (winsp (move s i)) (winsp s)))",
    );
}

#[test]
fn a_counterexample_is_narrowed_down_to_a_rare_shape() {
    let report = last_with(
        Options::default(),
        "(defun lockp (x code) (if (endp code) (null x) (and (consp x) (equal (car x) (cons (car code) :turn)) (lockp (cdr x) (cdr code)))))
         (thm (not (lockp x '(:left :right :right :left :up :down))))",
    );
    assert!(report.counterexample.expect("a counterexample")["X"].starts_with("((:LEFT . :TURN) (:RIGHT . :TURN)"));
}
