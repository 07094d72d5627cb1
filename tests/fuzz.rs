//! Seeded mutation fuzzing of the reader, the translator and the certificate decoder, none of which may panic.
//!
//! `SCION_FUZZ=SEED` runs another seed, a hundred times as long. What that finds is kept in `FOUND`.

use std::fs;
use std::time::Duration;

use fastrand::Rng;
use scion::{Library, Options, Report, Session, Source};
use sha2::{Digest, Sha256};

const CORPUS: [&str; 2] = [include_str!("paper.lisp"), include_str!("fuzz.lisp")];

/// Inputs that once caused a panic.
const FOUND: [&str; 0] = [];

/// A generator, and how many cases to try in place of `usual`.
fn plan(usual: usize) -> (Rng, usize) {
    match std::env::var("SCION_FUZZ") {
        Ok(seed) => (Rng::with_seed(seed.parse().expect("SCION_FUZZ must be a number")), 100 * usual),
        Err(_) => (Rng::with_seed(1), usual),
    }
}

fn options() -> Options {
    let timeout = Some(Duration::from_millis(20));
    let mut options = Options::default();
    (options.library, options.timeout, options.counterexamples, options.memory) =
        (Library::Axioms, timeout, false, 64 << 20);
    options
}

fn is_crash(report: &Report) -> bool {
    report.message.as_ref().is_some_and(|message| message.contains("internal error"))
}

fn assert_survives(session: &mut Session, input: &[u8]) {
    session.load(&Source::new("fuzz", input), |report| {
        assert!(!is_crash(report), "{}\n{:?}", input.escape_ascii(), report.message);
        true
    });
}

/// The top-level forms of the corpus, each as its text.
fn forms() -> Vec<String> {
    CORPUS.iter().flat_map(|text| text.split("\n(").skip(1)).map(|rest| format!("({rest}")).collect()
}

/// Inserts, overwrites, drops or repeats a few items.
fn mutate<T: Clone>(rng: &mut Rng, items: &mut Vec<T>, mut fresh: impl FnMut(&mut Rng) -> T) {
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=items.len());
        let end = items.len().min(start + rng.usize(1..3));
        match rng.u8(..4) {
            0 => items.insert(start, fresh(rng)),
            1 => drop(items.splice(start..end, [fresh(rng)])),
            2 => drop(items.drain(start..end)),
            _ => drop(items.splice(start..start, items[start..end].to_vec())),
        }
    }
}

/// The text of each element of a list, or `None` for an atom.
fn elements(list: &str) -> Option<Vec<&str>> {
    let inside = list.strip_prefix('(')?.strip_suffix(')')?;
    let mut depth = 0;
    let is_separator = |each: char| {
        depth += i32::from(each == '(') - i32::from(each == ')');
        depth == 0 && each.is_whitespace()
    };
    Some(inside.split(is_separator).filter(|part| !part.is_empty()).collect())
}

/// Some subform of the form.
fn part<'a>(rng: &mut Rng, form: &'a str) -> &'a str {
    match elements(form).and_then(|parts| rng.choice(parts)) {
        Some(inner) if rng.u8(..5) > 0 => part(rng, inner),
        _ => form,
    }
}

/// The form with one of its lists changed, by parts of other forms. Its parentheses still balance.
fn mutate_form(rng: &mut Rng, form: &str, others: &[String]) -> String {
    let mut parts: Vec<String> = elements(form).unwrap_or_default().into_iter().map(str::to_owned).collect();
    let lists: Vec<usize> = (0..parts.len()).filter(|&index| parts[index].starts_with('(')).collect();
    match rng.choice(lists) {
        Some(index) if rng.u8(..4) > 0 => parts[index] = mutate_form(rng, &parts[index], others),
        _ => mutate(rng, &mut parts, |rng| {
            let other = &others[rng.usize(..others.len())];
            part(rng, other).to_owned()
        }),
    }
    format!("({})", parts.join(" "))
}

#[test]
fn the_reader_survives_mutated_bytes() {
    let ((mut rng, cases), forms, mut session) = (plan(2000), forms(), Session::new(options()));
    for _ in 0..cases {
        let mut bytes = format!("'{}", forms[rng.usize(..forms.len())]).into_bytes();
        let syntax = b"()'`,@#|\\\".:;+-/*cxbru01 \n";
        mutate(
            &mut rng,
            &mut bytes,
            |rng| if rng.u8(..8) == 0 { rng.u8(..) } else { syntax[rng.usize(..syntax.len())] },
        );
        assert_survives(&mut session, &bytes);
        session.reset();
    }
}

#[test]
fn the_translator_survives_mutated_forms() {
    let (mut rng, cases) = plan(3000);
    let uncommented = |form: &String| form.split("\n;").next().unwrap_or_default().trim().to_owned();
    let forms: Vec<String> = forms().iter().map(uncommented).collect();
    let mut session = Session::new(options());
    FOUND.iter().for_each(|input| assert_survives(&mut session, input.as_bytes()));
    for case in 0..cases {
        // Ten mutants of each form are tried in the world that the form itself expects.
        let (index, round) = (case / 10 % forms.len(), case % 10);
        if (index, round) == (0, 0) {
            session.reset();
        }
        let mutant = mutate_form(&mut rng, &forms[index], &forms);
        assert_survives(&mut session, format!("(must-succeed {mutant})\n:trans {mutant}").as_bytes());
        if round == 9 {
            assert_survives(&mut session, forms[index].as_bytes());
        }
    }
}

/// The checksum is put right each time, so that the decoder and the kernel see the damage.
#[test]
fn the_certificate_decoder_survives_mutated_proofs() {
    let ((mut rng, cases), folder) = (plan(500), tempfile::tempdir().unwrap());
    let (book, path) = (folder.path().join("book.lisp"), folder.path().join("book.scert"));
    let text = "(in-package \"ACL2\")
                (defun total (l) (if (consp l) (+ 1/2 (len (car l)) (total (cdr l))) 0))
                (defthm bound (implies (equal k '(\"s\" #\\a)) (<= (len l) (* (len k) (total l)))) :rule-classes nil)";
    fs::write(&book, text).unwrap();
    let mut options = options();
    (options.library, options.timeout) = (Library::Base, Some(Duration::from_secs(10)));
    assert!(Session::new(options.clone()).certify(&book).is_ok());
    let original = fs::read(&path).unwrap();
    let lines: Vec<&[u8]> = original.split_inclusive(|&byte| byte == b'\n').collect();
    let (header, proofs) = (lines[..4].concat(), lines[5..].concat());
    let verify = |proofs: &[u8]| {
        let mut hasher = Sha256::new();
        for part in [&header[..], proofs] {
            hasher.update((part.len() as u64).to_le_bytes());
            hasher.update(part);
        }
        let checksum: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        fs::write(&path, [&header[..], format!("checksum {checksum}\n").as_bytes(), proofs].concat()).unwrap();
        Session::new(options.clone()).verify(&book)
    };
    assert!(verify(&proofs).is_ok());
    for case in 0..cases {
        let mut mutant = proofs.clone();
        if rng.bool() {
            mutate(&mut rng, &mut mutant, |rng| rng.u8(..));
        } else {
            mutant[rng.usize(..proofs.len())] = rng.u8(..16);
        }
        let report = verify(&mutant);
        assert!(!is_crash(&report), "case {case}: {:?}", report.message);
    }
}
