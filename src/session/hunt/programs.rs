//! Random guarded programs, whose guards the prover verifies where it can. At the top level each gives its logical
//! value or a guard violation.

use std::path::Path;

use fastrand::Rng;

use super::{pick, play};
use crate::Library;
use crate::eval::{EvalError, GuardChecking, TopLevel, execute, plain};
use crate::session::testing::Fixture;
use crate::value::read_one;

/// Guards, each with a body whose two branches agree only under it.
const LEAVES: [(&str, &str); 6] = [
    ("(natp x)", "(mbe :logic (nfix x) :exec x)"),
    ("(natp x)", "(zp x)"),
    ("(integerp x)", "(mbe :logic (ifix x) :exec x)"),
    ("(consp x)", "(mbe :logic (if (consp x) 1 0) :exec 1)"),
    ("(natp x)", "(if (mbt (natp x)) (list x) 'outside)"),
    ("(natp x)", "(if (equal x 3) (ec-call (SELF -1)) (mbe :logic (nfix x) :exec x))"),
];

/// The users' scions, which are small enough to be compiled in place.
const SCIONS: [&str; 3] = [
    "(defun$ each (fn l) (declare (xargs :guard (and (apply$-guard fn '(nil)) (true-listp l)))) (collect$ fn l))",
    "(defun$ once (fn l) (declare (xargs :guard (and (apply$-guard fn '(nil)) (true-listp l)))) (apply$ fn (list (car l))))",
    "(defun$ walk (fn l) (declare (xargs :guard (and (apply$-guard fn '(nil)) (true-listp l))))
       (if (endp l) nil (cons (apply$ fn (list (car l))) (walk fn (cdr l)))))",
];

/// Function objects that call `LEAF`, whose guard is `GUARD`.
const OBJECTS: [&str; 7] = [
    "'LEAF",
    "*object*",
    "(lambda$ (x) (LEAF x))",
    "(lambda$ (x) (declare (xargs :guard GUARD)) (LEAF x))",
    "(lambda$ (x) (if GUARD (LEAF x) 'skipped))",
    "'(lambda (x) (declare (xargs :guard GUARD :split-types t)) (LEAF x))",
    "(lambda$ (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))",
];

/// Bodies over the list `l`, in which `INNER` is an earlier function of a list.
const BODIES: [&str; 16] = [
    "(collect$ OBJECT l)",
    "(each OBJECT l)",
    "(once OBJECT l)",
    "(walk OBJECT l)",
    "(apply$ OBJECT (list (car l)))",
    "(let ((fn *object*)) (collect$ fn l))",
    "(collect$ OBJECT (when$ 'natp l))",
    "(ec-call (collect$ OBJECT l))",
    "(loop$ for x in l collect (LEAF x))",
    "(loop$ for x in l when GUARD collect :guard GUARD (LEAF x))",
    "(loop$ for x in l as y in l collect :guard GUARD (cons y (LEAF x)))",
    "(loop$ with r = l with a = nil do :guard (nat-listp r) (if (consp r) (progn (setq a (cons (LEAF (car r)) a)) (setq r (cdr r))) (return a)))",
    "(loop$ with r = l do :measure (nfix (car r)) :guard (true-listp r) (if (consp r) (setq r (cdr r)) (return 'end)))",
    "(and (consp l) (LEAF (car l)))",
    "(INNER (cdr l))",
    "(list (INNER l) (ec-call (INNER (cons -1 l))))",
];

const LISTS: [&str; 7] = ["nil", "(3 0)", "(2 1 5)", "(-5)", "(1 -1 a)", "((0) 1/2)", "(4 . 5)"];

struct Program<'a> {
    rng: &'a mut Rng,
    fixture: Fixture,
    source: Vec<String>,
}

impl Program<'_> {
    fn offer(&mut self, text: String) -> bool {
        let accepted = self.fixture.run(&read_one(&text).unwrap()).is_ok();
        self.source.extend(accepted.then_some(text));
        accepted
    }

    /// Defines a function in some mode, and as its twin in the logic if that is `:program` mode. Gives the twin.
    fn define(&mut self, name: &str, formal: &str, guard: &str, body: &str) -> Option<String> {
        let defun = |name: &str, more: &str| {
            let measure = if body.contains("SELF") { ":measure (nfix x)" } else { "" };
            format!(
                "(defun {name} ({formal}) (declare (xargs :guard {guard} {measure} {more})) {})",
                body.replace("SELF", name)
            )
        };
        let unverified = ":verify-guards nil";
        match self.rng.u8(..8) {
            0 if formal == "l" && !body.contains(":measure") => {
                let twin = format!("{name}-twin");
                (self.offer(defun(&twin, unverified)) && self.offer(defun(name, ":mode :program"))).then_some(twin)
            }
            1 => self.offer(format!("(skip-proofs {})", defun(name, ""))).then(|| name.into()),
            _ => (self.offer(defun(name, "")) || self.offer(defun(name, unverified))).then(|| name.into()),
        }
    }

    /// The functions of a list, each with the function that gives its logical value.
    fn generate(&mut self) -> Vec<(String, String)> {
        let (guard, leaf) = pick(self.rng, &LEAVES);
        self.define("leaf", "x", guard, leaf);
        let object =
            pick(self.rng, &["(x)", "(x) (declare (xargs :split-types t :guard GUARD))"]).replace("GUARD", guard);
        self.offer(format!("(defconst *object* '(lambda {object} (leaf x)))"));
        let (mut functions, warranted_at) = (Vec::<(String, String)>::new(), pick(self.rng, &[0, 0, 0, 3, 6]));
        for at in 0..7 {
            if at == warranted_at {
                self.offer("(defwarrant leaf)".into());
            }
            let inner = self.rng.choice(&functions).map_or("identity", |function| function.0.as_str());
            let body = pick(self.rng, &BODIES).replace("OBJECT", pick(self.rng, &OBJECTS)).replace("INNER", inner);
            let (name, body) = (format!("f{at}"), body.replace("GUARD", guard).replace("LEAF", "leaf"));
            let own = pick(self.rng, &["(true-listp l)", "(nat-listp l)", "(nat-listp l)"]);
            functions.extend(self.define(&name, "l", own, &body).map(|twin| (name, twin)));
        }
        functions
    }
}

#[test]
fn the_top_level_gives_the_logical_value_or_a_guard_violation() {
    let mut base = Fixture::proving(Library::Full, Path::new("."));
    stacker::grow(1 << 28, || SCIONS.iter().for_each(|scion| base.run(&read_one(scion).unwrap()).unwrap()));
    let (mut values, mut violations, mut proved) = (0, 0, 0);
    let rounds = play(60, |seed, rng| {
        let mut program = Program { rng, fixture: base.clone(), source: Vec::new() };
        let functions = program.generate();
        let definitions = program.fixture.world().definitions();
        for ((name, twin), list) in functions.iter().flat_map(|function| LISTS.map(|list| (function, list))) {
            let call = |name| program.fixture.translator().top_level(&read_one(&format!("({name} '{list})")).unwrap());
            let (call, logical) = (call(name).unwrap().0, call(twin).unwrap().0);
            let expected = plain::literally(definitions, logical, &[]).map(|result| result.value);
            proved += usize::from(call.head().and_then(|name| definitions.get(name)?.guard_proof.as_ref()).is_some());
            for guard_checking in [GuardChecking::On, GuardChecking::All, GuardChecking::Off, GuardChecking::None] {
                match (execute(definitions, call, &TopLevel { guard_checking, ..TopLevel::default() }), &expected) {
                    (Ok(found), Ok(expected)) if found == *expected => values += 1,
                    (Err(EvalError::Guard(_)), _) if guard_checking != GuardChecking::None || name != twin => {
                        violations += 1
                    }
                    // A measure that does not fall is a broken guard of a loop.
                    (Err(EvalError::Hard { context, .. }), _) if context == "DO$" => violations += 1,
                    (found, _) => panic!(
                        "seed {seed}: {call} is {expected:?}, but under {guard_checking:?} runs to {found:?}\n{}",
                        program.source.join("\n")
                    ),
                }
            }
        }
    });
    println!("{rounds} programs: {values} values, {violations} violations, {proved} calls of verified functions");
    assert!(
        values > 3000 && violations > 1000 && proved > 500,
        "{values} values, {violations} violations, {proved} proved"
    );
}
