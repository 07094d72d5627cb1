//! Random sequences of events over a few names, which therefore clash. All that is admitted must hold in the model.
//!
//! With `SCION_HUNT_FOLDER`, each sequence is left there for `tests/acl2/compare`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::model::{Gap, Model};
use super::{pick, play};
use crate::Library;
use crate::events::forms::fill;
use crate::session::testing::Fixture;
use crate::value::{Symbol, Value, read_one};

const FUNCTIONS: [&str; 4] = ["F", "G", "H", "K"];
const SAMPLES: &str = "(0 -1 nil a f g h (0) (f) (a . b) ((1) -2))";
/// Most of the conjectures are false, and the rest are easy.
const STEPS: u64 = 20_000;
const PRELUDE: [&str; 2] = ["(set-irrelevant-formals-ok t)", "(set-ignore-ok t)"];

/// Expressions, in which `$0` and `$1` are smaller ones and `$2` names a function.
const FIRST_ORDER: [&str; 12] = [
    "(car $0)",
    "(cdr $0)",
    "(cons $0 $1)",
    "(not $0)",
    "(if (consp x) $0 $1)",
    "(nfix $0)",
    "(mbe :logic (nfix x) :exec x)",
    "(mbe :logic $0 :exec $1)",
    "(let ((x $0)) (cons x $1))",
    "($2 $0)",
    "($2 x)",
    "(not ($2 x))",
];
const HIGHER_ORDER: [&str; 9] = [
    "(apply$ '$2 (list $0))",
    "(not (apply$ '$2 (list x)))",
    "(not (apply$ x (list x)))",
    "(collect$ '$2 $0)",
    "(collect$ '(lambda (e) (not ($2 e))) $0)",
    "(loop$ for e in $0 collect ($2 e))",
    "(let ((fn '(lambda (e) ($2 e)))) (not (car (collect$ fn (list x)))))",
    "(each '$2 $0)",
    "(each '(lambda (e) ($2 e)) x)",
];

fn text(source: &str) -> Value {
    read_one(source).unwrap()
}

fn replaced(form: &Value, old: &Value, new: &Value) -> Value {
    match form.as_cons() {
        Some(_) if form.car().is(crate::value::sym::QUOTE) => form.clone(),
        Some((first, rest)) => Value::cons(replaced(first, old, new), replaced(rest, old, new)),
        None => if form == old { new } else { form }.clone(),
    }
}

/// A world, and its model.
#[derive(Clone)]
struct Stage {
    fixture: Fixture,
    model: Model,
    /// The theorems that can be cited.
    named: Vec<(Value, Value)>,
}

struct Hunt<'a> {
    rng: &'a mut Rng,
    folder: &'a Path,
    higher_order: bool,
    /// The definitions and formulas so far, in any scope, to be tried again in others.
    definitions: Vec<Value>,
    formulas: Vec<Value>,
    /// What has been accepted, by kind.
    tally: &'a mut BTreeMap<String, usize>,
    /// The forms that lead to the present stage, for the message of a failure.
    trail: Vec<String>,
    count: usize,
}

impl Hunt<'_> {
    fn name(&mut self) -> Value {
        Symbol::acl2(pick(self.rng, &FUNCTIONS)).into()
    }

    /// Most likely, the name of a function that the stage has, or of one that it lacks.
    fn name_that(&mut self, stage: &Stage, is_known: bool) -> Value {
        let names = [(); 6].map(|()| self.name());
        let fits = |name: &&Value| name.as_symbol().is_some_and(|name| stage.model.has(name) == is_known);
        names.iter().find(fits).unwrap_or(&names[0]).clone()
    }

    fn expression(&mut self, stage: &Stage, depth: u8) -> Value {
        if depth == 0 {
            // The symbol need not exist.
            let stranger = Symbol::intern(pick(self.rng, &["P", "Q"]), "A").into();
            let leaf = pick(self.rng, &["x", "x", "x", "x", "0", "1", "nil", "'a", "(cdr x)", "'$0"]);
            return fill(leaf, &[&stranger]);
        }
        let forms = if self.higher_order && self.rng.u8(..3) == 0 { &HIGHER_ORDER[..] } else { &FIRST_ORDER };
        let depths = [(); 2].map(|()| self.rng.u8(..depth));
        let parts = [self.expression(stage, depths[0]), self.expression(stage, depths[1]), self.name_that(stage, true)];
        fill(pick(self.rng, forms), &[&parts[0], &parts[1], &parts[2]])
    }

    fn definition(&mut self, stage: &Stage, name: &Value) -> Value {
        let options = ["", "", "", ":mode :program", ":guard t", ":guard (natp x)", ":guard t :verify-guards nil"];
        let mut options = pick(self.rng, &options).to_owned();
        let [first, second] = [1, 2].map(|depth| self.expression(stage, depth));
        let (other, earlier) = (self.name_that(stage, true), self.definitions.iter().rfind(|old| old.nth(1) == name));
        let body = match (self.rng.u8(..12), earlier) {
            (0..3, Some(earlier)) => return earlier.clone(),
            (3..5, Some(earlier)) if earlier.car().is(sym!("DEFUN")) => earlier.nth(4).clone(),
            (5, _) => fill("(if (consp x) (cons $1 ($0 (cdr x))) $2)", &[name, &first, &second]),
            (6, _) => {
                options += pick(self.rng, &["", " :measure (len x)", " :measure (acl2-count x)"]);
                fill("(if (consp x) ($0 ($1 x)) $2)", &[name, &other, &first])
            }
            (7, _) if self.higher_order => {
                options += " :loop$-recursion t :measure (acl2-count x)";
                let base = pick(self.rng, &["$1", "(not (car (each '(lambda (e) ($0 e)) (list x))))"]);
                fill(&format!("(if (consp x) (loop$ for e in x collect ($0 e)) {base})"), &[name, &first])
            }
            _ => second,
        };
        let form = match self.rng.u8(..16) {
            0 => fill("(defstub $0 (x) t)", &[name]),
            1 => fill("(defchoose $0 (y) (x) (equal y (cons x $1)))", &[name, &first]),
            2 => fill("(defun-sk $0 (x) (exists (y) (and (equal y $1) y)))", &[name, &first]),
            _ => fill(&format!("(defun $0 (x) (declare (xargs {options})) $1)"), &[name, &body]),
        };
        self.definitions.push(form.clone());
        form
    }

    fn theorem(&mut self, stage: &Stage) -> Value {
        let [name, other] = [(); 2].map(|()| self.name_that(stage, true));
        let sample = pick(self.rng, &text(SAMPLES).iter().collect::<Vec<_>>()).clone();
        let warrants = Value::list(stage.model.warranted.iter().map(|&name| name.into()));
        let (mut uses, cited) = (Vec::new(), self.rng.choice(&stage.named));
        let body = self.definitions.iter().filter(|old| *old.nth(1) == name && old.car().is(sym!("DEFUN")));
        let body = self.rng.choice(body.collect::<Vec<_>>()).map_or(Value::NIL, |old| old.nth(4).clone());
        let formula = match (self.rng.u8(..10), cited) {
            (0..2, _) if !self.formulas.is_empty() => pick(self.rng, &self.formulas),
            (2..5, Some((cited, formula))) => {
                uses.push(fill("(:functional-instance $0 ($1 $2))", &[cited, &name, &other]));
                replaced(formula, &name, &other)
            }
            (5, _) => fill("(not (warrant . $0))", &[&warrants]),
            (6, _) => {
                let interned = "(intern-in-package-of-symbol (symbol-name ($0 x)) ($0 x))";
                fill(&format!("(implies (symbolp ($0 x)) (equal {interned} ($0 x)))"), &[&name])
            }
            (7..9, _) => fill("(equal ($0 x) $1)", &[&name, &body]),
            _ => {
                let value = stage.model.value(&fill("($0 x)", &[&name]), &sample, true).unwrap_or_default().0;
                let claim = fill("(equal ($0 '$1) '$2)", &[&name, &sample, &value]);
                if warrants.is_nil() { claim } else { fill("(implies (warrant . $0) $1)", &[&warrants, &claim]) }
            }
        };
        uses.extend(stage.named.iter().rev().take(3).map(|named| named.0.clone()));
        self.formulas.push(formula.clone());
        self.count += 1;
        let hints = fill("((\"Goal\" :do-not-induct t :use $0))", &[&Value::list(uses.clone())]);
        let hints = if uses.is_empty() { Value::NIL } else { hints };
        let name = Symbol::acl2(&format!("FACT-{}", self.count)).into();
        fill("(defthm $0 $1 :rule-classes nil :hints $2)", &[&name, &formula, &hints])
    }

    /// Events that a copy of the stage accepts in turn, some of them local.
    fn block(&mut self, mut stage: Stage, witnesses: &[Value], depth: u8) -> Vec<Value> {
        let (mut forms, length) = (Vec::new(), self.trail.len());
        for name in witnesses {
            let tries = (0..4).map(|_| fill("(local $0)", &[&self.definition(&stage, name)])).collect::<Vec<_>>();
            forms.extend(tries.into_iter().find(|form| self.offer(&mut stage, form)));
        }
        for _ in 0..self.rng.u8(2..8) {
            let event = self.event(&stage, depth, !witnesses.is_empty());
            let event = if self.rng.u8(..4) == 0 { fill("(local $0)", &[&event]) } else { event };
            forms.extend(self.offer(&mut stage, &event).then_some(event));
        }
        self.trail.truncate(length);
        forms
    }

    fn event(&mut self, stage: &Stage, depth: u8, under_signature: bool) -> Value {
        let (known, new) = (self.name_that(stage, true), self.name_that(stage, false));
        match self.rng.u8(..26) {
            0..2 if depth > 0 && !(under_signature && self.higher_order) => {
                let forms = Value::list(self.block(stage.clone(), std::slice::from_ref(&new), depth - 1));
                fill("(encapsulate ((($0 *) => *)) . $1)", &[&new, &forms])
            }
            2 if depth > 0 => fill("(encapsulate () . $0)", &[&Value::list(self.block(stage.clone(), &[], depth - 1))]),
            3..5 if !stage.model.books.is_empty() => {
                let books: Vec<&str> = stage.model.books.keys().map(String::as_str).collect();
                fill("(include-book $0)", &[&Value::string(pick(self.rng, &books))])
            }
            5 => fill("(make-event '$0)", &[&self.event(stage, 0, under_signature)]),
            6 => {
                let [undone, kept] = [(); 2].map(|()| self.event(stage, 0, under_signature));
                fill("(make-event (er-progn $0 (value '$1)))", &[&undone, &kept])
            }
            7 => {
                let imports = pick(self.rng, &["()", "()", "(a)", "(a car)", "(acl2-pkg-witness)"]);
                text(&format!("(defpkg \"{}\" '{imports})", pick(self.rng, &["P", "Q"])))
            }
            8 => fill(pick(self.rng, &["(verify-guards $0)", "(verify-termination $0)"]), &[&known]),
            9..11 if self.higher_order => fill("(defbadge $0)", &[&known]),
            11..14 if self.higher_order => fill("(defwarrant $0)", &[&known]),
            14 if self.higher_order => text(
                "(progn (defun each (fn x) (declare (xargs :guard (if (apply$-guard fn '(nil)) (true-listp x) nil))) (collect$ fn x)) (defwarrant each))",
            ),
            15 => self.definition(stage, &known),
            ..20 => self.definition(stage, &new),
            _ => self.theorem(stage),
        }
    }

    /// Runs an event. If it is accepted, all that the stage then has must hold in its model.
    fn offer(&mut self, stage: &mut Stage, form: &Value) -> bool {
        if stage.fixture.run(form).is_err() {
            return false;
        }
        self.trail.push(form.to_string());
        stage.model.accept(form);
        let event = if form.car().is(sym!("LOCAL")) { form.nth(1) } else { form };
        if event.car().is(sym!("DEFTHM")) {
            stage.named.push((event.nth(1).clone(), event.nth(2).clone()));
        }
        let exported = event.iter().filter(|part| event.car().is(sym!("ENCAPSULATE")) && part.car().is(sym!("DEFTHM")));
        stage.named.extend(exported.map(|theorem| (theorem.nth(1).clone(), theorem.nth(2).clone())));
        let is_instance = event.nth(6).car().nth(4).car().car().is(sym!(":FUNCTIONAL-INSTANCE"));
        *self.tally.entry(if is_instance { "instance".into() } else { event.car().to_string() }).or_default() += 1;
        if let Err(fault) = examine(stage) {
            let books =
                stage.model.books.iter().map(|(name, forms)| format!("; {name}: {}\n", Value::list(forms.clone())));
            panic!("{fault}\n{}{}", books.collect::<String>(), self.trail.join("\n"));
        }
        true
    }

    fn start(&mut self, model: Model) -> (Stage, Vec<Value>) {
        let mut stage =
            Stage { fixture: Fixture::proving(Library::Base, self.folder).with_steps(STEPS), model, named: Vec::new() };
        let prelude: Vec<Value> = PRELUDE.map(text).into();
        prelude.iter().for_each(|form| stage.fixture.run(form).unwrap());
        (stage, prelude)
    }

    fn write(&self, name: &str, forms: &[Value]) {
        let lines: String = forms.iter().map(|form| format!("{form}\n")).collect();
        fs::write(self.folder.join(format!("{name}.lisp")), format!("(in-package \"ACL2\")\n{lines}")).unwrap();
    }

    fn sequence(&mut self) {
        let mut model = Model::default();
        for book in 0..self.rng.u8(..3) {
            let (stage, mut forms) = self.start(model.fresh());
            forms.extend(self.block(stage, &[], 1));
            self.write(&format!("book-{book}"), &forms);
            model.books.insert(format!("book-{book}"), forms);
        }
        let (mut stage, mut forms) = self.start(model);
        for _ in 0..24 {
            let event = self.event(&stage, 2, false);
            forms.extend(self.offer(&mut stage, &event).then_some(event));
        }
        self.write("main", &forms);
    }
}

/// Checks each theorem with and without the warrants, and each function against its value at the top level.
fn examine(stage: &mut Stage) -> Result<(), String> {
    for x in text(SAMPLES).iter() {
        for (theorem, warrants) in stage.model.theorems.iter().flat_map(|theorem| [(theorem, false), (theorem, true)]) {
            match stage.model.value(theorem, x, warrants) {
                Ok((value, _)) if !value.is_nil() => {}
                Err(Gap::TooLong) => {}
                other => return Err(format!("{theorem} gives {other:?} for X = {x}, with warrants {warrants}")),
            }
        }
        for name in FUNCTIONS.map(Symbol::acl2).into_iter().filter(|&name| stage.model.has(name)) {
            let call = fill("($0 '$1)", &[&name.into(), x]);
            let is_program = stage.fixture.world().definitions().get(name).is_none_or(|function| function.program);
            match stage.model.value(&call, x, true) {
                Ok((expected, false)) => match stage.fixture.value(&call) {
                    Ok(found) if found != expected => return Err(format!("{call} is {expected}, but runs to {found}")),
                    _ => {}
                },
                Err(gap) if gap != Gap::TooLong && !is_program => return Err(format!("{call} has no value: {gap:?}")),
                _ => {}
            }
        }
    }
    Ok(())
}

#[test]
fn all_that_is_admitted_holds_in_the_model_of_the_witnesses() {
    let (mut tally, scratch) = (BTreeMap::new(), tempfile::tempdir().unwrap());
    let kept = std::env::var_os("SCION_HUNT_FOLDER").map(PathBuf::from);
    let rounds = play(120, |seed, rng| {
        let folder = kept.as_ref().map_or_else(|| scratch.path().to_owned(), |kept| kept.join(seed.to_string()));
        fs::create_dir_all(&folder).unwrap();
        let (higher_order, trail) = (rng.bool(), vec![format!("; seed {seed}")]);
        let (definitions, formulas) = Default::default();
        Hunt { rng, folder: &folder, higher_order, definitions, formulas, tally: &mut tally, trail, count: 0 }
            .sequence();
    });
    println!("{rounds} sequences, with these events accepted: {tally:?}");
    for kind in ["DEFTHM", "instance", "ENCAPSULATE", "INCLUDE-BOOK", "DEFPKG", "MAKE-EVENT", "DEFCHOOSE", "DEFWARRANT"]
    {
        assert!(tally.get(kind).is_some_and(|&count| count > 10), "too few of {kind}: {tally:?}");
    }
}
