//! Certificates that are changed below their hashes. A term is stored once, so a change to a constant or a symbol
//! runs through the formula and its whole proof, which may then still hang together.

use fastrand::Rng;

use super::{pick, play};
use crate::Library;
use crate::eval::{Limits, plain};
use crate::kernel::{Fact, Proof, check, types::Type};
use crate::prover::{Hints, Options, Verdict, prove};
use crate::session::testing::Fixture;
use crate::term::{Term, with_sharing};
use crate::value::{Symbol, Value, read_all, read_one};

const BOOK: &str = r#"
(defpkg "P" '(a car))
(defun$ sq (x) (* x x))
(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
(defun tag (x) (if (symbolp x) (intern-in-package-of-symbol (symbol-name x) x) 'p::b))
(defthm app-app (equal (app (app x y) z) (app x (app y z))))
(defthm app-len (equal (len (app x (cons 'a y))) (+ 1 (len x) (len y))))
(defthm tags (and (equal (tag 'p::c) 'p::c) (equal (tag 3) 'p::b) (not (equal (tag 'b) (tag "b")))))
(defthm tag-same (implies (equal x 'p::d) (equal (intern-in-package-of-symbol (symbol-name x) x) x)) :rule-classes nil)
(defthm names (equal (symbol-package-name (intern-in-package-of-symbol "A" 'p::b)) "ACL2") :rule-classes nil)
(defthm squares (implies (warrant sq) (equal (loop$ for i in '(1 2 3/4) sum (sq i)) 89/16)) :rule-classes nil)
(defthm renamed (equal (loop$ for a in x collect (cons a 'k)) (loop$ for b in x collect (cons b 'k))))
(defthm bound (implies (and (integerp x) (integerp y) (< (* 2 x) (+ 3 (* 2 y)))) (<= x (+ 1 y))) :rule-classes nil)
(defthm square (implies (rationalp x) (<= 0 (+ 5 (sq x)))) :rule-classes nil)
(defthm cases (implies (member-equal x '(a 7 #\c "s" #c(1 2))) (not (consp x))) :rule-classes nil)
(defthm counted (implies (natp x) (equal (loop$ with i = x with s = 0 do (if (zp i) (return s) (progn (setq s (+ 2 s)) (setq i (- i 1))))) (* 2 x))))
"#;

const SAMPLES: &str = r#"(0 1 2 -3 1/2 7 nil t a k "s" #\c #c(1 2) (1) (a b . c) (2 3 4) ((0) nil))"#;

/// Changes a byte, or moves a symbol to another package or gives it another name.
fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.usize(..bytes.len());
    let is_name = |start: usize| {
        let name = bytes.get(start + 1..start + 1 + usize::from(bytes[start]));
        name.is_some_and(|name| !name.is_empty() && name.iter().all(|byte| (33..97).contains(byte)))
    };
    // A symbol is its package, which is empty for ACL2, and its name, each after its length.
    let name = (at.max(1)..bytes.len()).find(|&start| is_name(start));
    let string = |text: &str| [&[text.len() as u8], text.as_bytes()].concat();
    match (rng.u8(..6), name) {
        (0, Some(start)) if bytes[start - 1] == 0 => {
            let package = pick(rng, &["P", "SCION", "KEYWORD", "COMMON-LISP", "NOWHERE", "scion-local"]);
            bytes.splice(start - 1..start, string(package));
        }
        (0..3, Some(start)) => {
            let other = pick(rng, &["A", "B", "X", "Y", "T", "NIL", "CAR", "CDR", "CONS", "BINARY-*", "SQ", "P"]);
            bytes.splice(start..=start + usize::from(bytes[start]), string(other));
        }
        (3, _) => bytes[at] = rng.u8(..),
        _ => bytes[at] = bytes[at].wrapping_add_signed(pick(rng, &[-2, -1, 1, 2])),
    }
}

#[test]
fn a_changed_proof_is_refused_or_proves_a_truth() {
    let (mut fixture, mut proofs) = (Fixture::new(Library::Base, ""), Vec::new());
    stacker::grow(1 << 28, || {
        for line in BOOK.lines().filter(|line| !line.is_empty()) {
            let before = fixture.clone();
            fixture.add(line);
            let name =
                line.strip_prefix("(defthm ").and_then(|rest| read_one(rest.split(' ').next()?).ok()?.as_symbol());
            let Some(formula) = name.and_then(|name| fixture.world().theorem(name)) else { continue };
            let attempt = prove(before.world(), before.rules(), formula, &Hints::default(), &Options::default());
            let Verdict::Proved(proof) = attempt.verdict else { panic!("{line} is not proved") };
            proofs.push((before, with_sharing(|| postcard::to_stdvec(&(formula.logical(), proof))).unwrap()));
        }
    });
    let samples: Vec<Value> = read_all(SAMPLES).unwrap()[0].iter().cloned().collect();
    let (mut decoded, mut accepted) = (0, 0);
    let rounds = play(20_000, |seed, rng| {
        let (fixture, bytes) = &proofs[rng.usize(..proofs.len())];
        let (world, mut bytes) = (fixture.world(), bytes.clone());
        (0..rng.u8(1..3)).for_each(|_| mutate(rng, &mut bytes));
        let Ok((formula, proof)) = with_sharing(|| postcard::from_bytes::<(Term, Proof)>(&bytes)) else { return };
        decoded += 1;
        let Ok(checked) = check(world, formula, &proof) else { return };
        accepted += 1;
        for _ in 0..12 {
            let values: Vec<(Symbol, Value)> =
                formula.variables().into_iter().map(|x| (x, pick(rng, &samples))).collect();
            let value = plain::evaluate(world.definitions(), formula, &values, &Limits::steps(50_000));
            assert!(!value.is_ok_and(|result| result.value.is_nil()), "seed {seed}: {formula} is false for {values:?}");
        }
        for fact in checked.facts {
            let Fact::Has(term, Type::TRUE) = fact else { continue };
            let strange =
                term.subterms().into_iter().filter_map(|part| part.as_const()?.as_symbol()).find(|&symbol| {
                    world.definitions().packages().intern(symbol.package(), symbol.name()) != Some(symbol)
                });
            assert_eq!(strange, None, "seed {seed}: {term}");
        }
    });
    println!("{rounds} changed proofs, of which {decoded} were read and {accepted} accepted");
    assert!(decoded > 5000 && accepted > 200, "{decoded} were read and {accepted} accepted");
}
