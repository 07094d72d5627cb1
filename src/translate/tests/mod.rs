//! Tests of translation, against a table of the built-ins and a few functions that nothing has admitted.

mod guards;
mod refusals;
mod round_trips;

use super::{Defun, Result, Syntax, Translator};
use crate::builtins;
use crate::eval::{self, Badge, Body, Definitions, Function, Ilk, TopLevel};
use crate::term::Term;
use crate::value::{Value, read_all, read_one};

const USER_SOURCE: &str = "
    (defun sq (n) (declare (xargs :guard (integerp n))) (* n n))
    (defwarrant sq)
    (defun halves (n) (mv (floor n 2) (mod n 2)))
    (defwarrant halves)
    (defun unbadged (x) x)
    (defun tool (x) (declare (xargs :mode :program)) x)
    (defconst *limit* (+ 1 2))";

#[derive(Default)]
struct Table {
    definitions: Definitions,
    syntax: Syntax,
}

fn read(text: &str) -> Value {
    read_one(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

impl Table {
    fn new() -> Table {
        let mut table = Table::default();
        for (text, builtin) in builtins::SOURCES.iter().map(|source| (source.1, true)).chain([(USER_SOURCE, false)]) {
            for form in read_all(text).unwrap() {
                table.load(&form, builtin).unwrap_or_else(|error| panic!("{form}: {error}"));
            }
        }
        table
    }

    fn translator(&self) -> Translator<'_> {
        Translator::new(&self.definitions, &self.syntax)
    }

    fn theorem(&self, text: &str) -> Term {
        self.translator().theorem(&read(text)).unwrap_or_else(|error| panic!("{text}: {error}"))
    }

    /// Enters a definition with no proof of anything.
    fn load(&mut self, form: &Value, builtin: bool) -> Result<()> {
        let translator = if builtin { self.translator().builtin() } else { self.translator() };
        let name = form.nth(1).as_symbol();
        match form.car().as_symbol().unwrap().name() {
            "DEFUN" | "DEFUND" => self.insert(translator.defuns(std::slice::from_ref(form), false)?, builtin, None),
            "MUTUAL-RECURSION" => {
                self.insert(translator.defuns(&form.cdr().iter().cloned().collect::<Vec<_>>(), false)?, builtin, None)
            }
            "DEFPRIMITIVE" => self.insert(vec![translator.signature(form)?], true, Some(Body::Primitive)),
            "DEFUNKNOWN" => self.insert(vec![translator.signature(form)?], true, Some(Body::Constrained)),
            "DEFMACRO" => self.syntax.add_macro(translator.defmacro(form)?),
            "DEFABBREV" => self.syntax.add_macro(translator.defabbrev(form)?),
            "DEFCONST" => {
                let value = eval::execute(&self.definitions, translator.constant(form.nth(2))?, &TopLevel::default());
                self.syntax.add_constant(name.unwrap(), value.unwrap());
            }
            "DEFWARRANT" => {
                let mut function = Function::clone(self.definitions.get(name.unwrap()).unwrap());
                let ilk = |formal: &crate::value::Symbol| match formal.name().ends_with("FN") {
                    true => Ilk::Function,
                    false => Ilk::Ordinary,
                };
                function.badge = Some(Badge { outputs: function.outputs, ilks: function.formals.iter().map(ilk).collect() });
                let warrant = super::names::derived_name("APPLY$-WARRANT-", function.name, "");
                function.warrant = Some(warrant);
                self.definitions.insert(Function::new(warrant, Vec::new(), Body::Constrained));
                self.definitions.insert(function);
            }
            "PROGN" => form.cdr().iter().try_for_each(|form| self.load(form, builtin))?,
            "DEFUN-SK" | "ADD-MACRO-ALIAS" => {}
            _ => self.load(&translator.macroexpand1(form)?.unwrap(), builtin)?,
        }
        Ok(())
    }

    fn insert(&mut self, clique: Vec<Defun>, builtin: bool, body: Option<Body>) {
        for defun in clique {
            let function = Function::new(defun.name, defun.formals, body.unwrap_or(Body::Defined(defun.body)));
            self.definitions.insert(Function {
                guard: defun.guard,
                outputs: defun.outputs,
                program: defun.program,
                guards_verified: builtin || defun.has_guard,
                builtin,
                ..function
            });
        }
    }

    fn define(&mut self, text: &str) {
        self.load(&read(text), false).unwrap_or_else(|error| panic!("{text}: {error}"));
    }
}

#[test]
fn translations_are_those_that_acl2_gave() {
    let table = Table::new();
    for pair in read_all(include_str!("translations.lisp")).unwrap() {
        let term = table.translator().theorem(pair.car()).unwrap_or_else(|error| panic!("{}: {error}", pair.car()));
        assert!(term.to_value() == *pair.nth(1), "{}\ngives\n{term}\nand not\n{}", pair.car(), pair.nth(1));
    }
}

#[test]
fn builtins_take_only_names_that_acl2_has_and_call_only_one_another() {
    let table = Table::new();
    for function in table.definitions.iter().filter(|function| function.builtin) {
        assert!(super::reserved(function.name), "{}", function.name);
        let body = if let Body::Defined(body) = function.body { body } else { Term::nil() };
        for part in [body, function.guard].into_iter().flat_map(|term| term.expand_lets().subterms()) {
            assert!(part.as_var().is_none_or(|name| function.formals.contains(&name)), "{}", function.name);
            if let Some(callee) = part.head().filter(|&head| head != sym!("APPLY$-EQUIVALENCE")) {
                assert_eq!(table.definitions.get(callee).map(|f| f.formals.len()), Some(part.args().len()), "{part}");
            }
        }
    }
    for name in table.syntax.names().into_iter().filter(|&name| name != sym!("*LIMIT*")) {
        assert!(super::reserved(name) || ["QUOTE", "LET", "FLET"].contains(&name.name()), "{name}");
    }
}

#[test]
fn the_number_of_values_is_inferred_through_recursion() {
    let table = Table::new();
    let clique = [
        read("(defun f (x) (if (consp x) (g (cdr x)) (g x)))"),
        read("(defun g (x) (if x (mv-let (a b c) (f x) (mv c b a)) (f x)))"),
    ];
    let outputs: Vec<usize> = table.translator().defuns(&clique, false).unwrap().iter().map(|f| f.outputs).collect();
    assert_eq!(outputs, [3, 3]);
    assert_eq!(table.translator().top_level(&read("(halves 7)")).unwrap().1, 2);
}

#[test]
fn macros_bind_every_kind_of_parameter() {
    let mut table = Table::new();
    table.define(
        "(defmacro show (&whole w a &optional (b '2 bp) &rest r &key ((:first c) '3 cp) d)
           `',(list (len w) a b bp r c cp d))",
    );
    table.define("(defabbrev twice (x) (declare (type integer x)) (+ x x))");
    for (call, expected) in [
        ("(show 1)", "'(2 1 2 nil nil 3 nil nil)"),
        ("(show 1 5 :d 7 :first 6)", "'(7 1 5 t (:d 7 :first 6) 6 t 7)"),
        ("(twice (car y))", "(let ((x (car y))) (declare (type integer x)) (+ x x))"),
    ] {
        assert_eq!(table.theorem(call), table.theorem(expected));
    }
}

#[test]
fn a_nest_of_ors_takes_linear_time() {
    let nest = (0..200).fold("x".to_string(), |inner, _| format!("(or {inner} y)"));
    assert_eq!(Table::new().theorem(&nest).subterms().len(), 202);
}
