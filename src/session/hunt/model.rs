//! The model that the witnesses of a sequence of events give. It reads the source, and shares nothing with the kernel.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::events::forms::{acl2_name, fill};
use crate::value::{Packages, Symbol, Value, sym};

/// A recursion deeper than this, on the small values of the hunt, has no end.
const DEEPEST: usize = 400;

/// The calls after which an evaluation is given up, as its values have grown large.
const MOST_CALLS: usize = 20_000;

type Functions = BTreeMap<Symbol, Rc<Function>>;

#[derive(Clone)]
struct Function {
    formals: Value,
    body: Value,
    program: bool,
    /// If it is a witness: what is said of it, and the local functions that it may call.
    witness: Option<(Vec<Value>, Functions)>,
}

/// What an event exports.
#[derive(Clone)]
enum Export {
    Function(Symbol),
    Theorem(Value),
    Warrant(Symbol),
}

/// An interpretation of every function that the accepted events have introduced.
#[derive(Clone, Default)]
pub struct Model {
    functions: Functions,
    pub warranted: Vec<Symbol>,
    pub theorems: Vec<Value>,
    pub packages: Packages,
    /// The forms of each book that has been written.
    pub books: BTreeMap<String, Vec<Value>>,
}

/// Why a form has no value.
#[derive(Debug, PartialEq)]
pub enum Gap {
    /// A function's value depends on itself, so its definition or its warrant is false.
    Circle,
    /// A function or a package is not there.
    Missing(String),
    TooLong,
}

fn name_of(value: &Value) -> Symbol {
    value.as_symbol().expect("the generator writes a name here")
}

fn symbols_in(form: &Value) -> Vec<Symbol> {
    match form.as_cons() {
        Some((first, rest)) => [symbols_in(first), symbols_in(rest)].concat(),
        None => form.as_symbol().into_iter().collect(),
    }
}

impl Model {
    pub fn has(&self, name: Symbol) -> bool {
        self.functions.contains_key(&name)
    }

    /// The model in which a book starts.
    pub fn fresh(&self) -> Model {
        Model { books: self.books.clone(), ..Model::default() }
    }

    /// Takes in an event that scion has accepted.
    pub fn accept(&mut self, form: &Value) {
        self.run(form);
    }

    fn run(&mut self, form: &Value) -> Vec<Export> {
        let last = form.iter().last().unwrap_or(&Value::NIL);
        let mut define = |formals: &Value, body: Value, witness| {
            let program = symbols_in(form).contains(&sym!(":PROGRAM"));
            self.define(name_of(form.nth(1)), Function { formals: formals.clone(), body, program, witness })
        };
        match acl2_name(form.car()).unwrap_or_default() {
            "DEFUN" => define(form.nth(2), last.clone(), None),
            "DEFSTUB" => define(form.nth(2), fill("(cons '$0 x)", &[form.nth(1)]), Some(Default::default())),
            // The bodies are (equal y E) and (exists (y) (and (equal y E) y)), so both functions are E.
            "DEFCHOOSE" => define(form.nth(3), last.nth(2).clone(), None),
            "DEFUN-SK" => define(form.nth(2), last.nth(2).nth(1).nth(2).clone(), None),
            "DEFTHM" => self.take(Export::Theorem(form.nth(2).clone())),
            "DEFWARRANT" => self.take(Export::Warrant(name_of(form.nth(1)))),
            "VERIFY-TERMINATION" => {
                let name = name_of(form.nth(1));
                self.define(name, Function { program: false, ..Function::clone(&self.functions[&name]) })
            }
            "DEFPKG" => {
                self.packages.define(&form.nth(1).as_string().unwrap(), last.nth(1).iter().map(name_of).collect());
                Vec::new()
            }
            "LOCAL" => {
                self.run(last);
                Vec::new()
            }
            "PROGN" => form.cdr().iter().flat_map(|part| self.run(part)).collect(),
            // Its form is 'EVENT or (er-progn UNDONE (value 'EVENT)).
            "MAKE-EVENT" if last.car().is(sym::QUOTE) => self.run(last.nth(1)),
            "MAKE-EVENT" => self.run(last.nth(2).nth(1).nth(1)),
            "ENCAPSULATE" => {
                let signatures: Vec<Symbol> = form.nth(1).iter().map(|each| name_of(each.car().car())).collect();
                self.scope(self.clone(), &signatures, form.cdr().cdr().iter())
            }
            "INCLUDE-BOOK" => {
                let forms = self.books.get(&form.nth(1).as_string().unwrap()).cloned().unwrap_or_default();
                self.scope(self.fresh(), &[], forms.iter())
            }
            _ => Vec::new(),
        }
    }

    /// A repeated definition changes nothing, so a clash that scion overlooks leaves some theorem false.
    fn define(&mut self, name: Symbol, function: Function) -> Vec<Export> {
        if self.functions.get(&name).is_none_or(|old| old.program && !function.program) {
            self.functions.insert(name, Rc::new(function));
        }
        vec![Export::Function(name)]
    }

    fn take(&mut self, export: Export) -> Vec<Export> {
        match &export {
            Export::Theorem(formula) if !self.theorems.contains(formula) => self.theorems.push(formula.clone()),
            Export::Warrant(name) if !self.warranted.contains(name) => self.warranted.push(*name),
            _ => {}
        }
        vec![export]
    }

    fn scope<'a>(
        &mut self,
        mut inner: Model,
        hidden: &[Symbol],
        forms: impl Iterator<Item = &'a Value>,
    ) -> Vec<Export> {
        let mut local = inner.functions.clone();
        let mut exports: Vec<Export> = hidden.iter().copied().map(Export::Function).collect();
        exports.extend(forms.flat_map(|form| inner.run(form)).collect::<Vec<_>>());
        let is_exported =
            |name: Symbol| exports.iter().any(|each| matches!(each, Export::Function(own) if *own == name));
        local = inner
            .functions
            .iter()
            .filter(|each| !local.contains_key(each.0) && !is_exported(*each.0))
            .map(|each| (*each.0, each.1.clone()))
            .collect();
        for export in &exports {
            let &Export::Function(name) = export else {
                self.take(export.clone());
                continue;
            };
            let mut function = Function::clone(&inner.functions[&name]);
            if hidden.contains(&name) || function.witness.is_some() {
                let (constraints, own) = function.witness.get_or_insert_default();
                *own = local.clone().into_iter().chain(std::mem::take(own)).collect();
                let stated =
                    exports.iter().filter_map(|each| if let Export::Theorem(it) = each { Some(it) } else { None });
                let constrains = |formula: &&Value| inner.reaches(formula, hidden, &|each| hidden.contains(&each));
                constraints.extend(stated.filter(constrains).cloned());
            }
            self.define(name, function);
        }
        for package in ["P", "Q"] {
            inner.packages.imports(package).into_iter().for_each(|imports| self.packages.define(package, imports));
        }
        exports
    }

    /// Whether a form leads to a wanted name, by what is said of the functions that it names, but for the `opaque`.
    fn reaches(&self, form: &Value, opaque: &[Symbol], wanted: &dyn Fn(Symbol) -> bool) -> bool {
        let (mut seen, mut pending) = (opaque.to_vec(), symbols_in(form));
        while let Some(name) = pending.pop() {
            if wanted(name) {
                return true;
            }
            if let Some(function) = self.functions.get(&name).filter(|_| !seen.contains(&name)) {
                seen.push(name);
                let said = function.witness.as_ref().map_or(std::slice::from_ref(&function.body), |witness| &witness.0);
                pending.extend(said.iter().flat_map(symbols_in));
            }
        }
        false
    }

    /// The value of a form for a value of `x`, where all warrants hold or none does. Also tells whether the logic
    /// leaves any part of it open.
    pub fn value(&self, form: &Value, x: &Value, warrants: bool) -> Result<(Value, bool), Gap> {
        let mut run = Run { model: self, calls: 0, open: false };
        let value =
            run.value(form, &Place { variables: vec![(sym!("X"), x.clone())], local: Vec::new(), warrants, depth: 0 })?;
        Ok((value, run.open))
    }
}

#[derive(Clone)]
struct Place<'a> {
    variables: Vec<(Symbol, Value)>,
    /// The local functions of the witnesses that are running, innermost last.
    local: Vec<&'a Functions>,
    warrants: bool,
    depth: usize,
}

struct Run<'a> {
    model: &'a Model,
    calls: usize,
    open: bool,
}

impl<'a> Run<'a> {
    fn value(&mut self, form: &Value, place: &Place<'a>) -> Result<Value, Gap> {
        let Some((head, rest)) = form.as_cons() else {
            let bound = place.variables.iter().rfind(|binding| form.is(binding.0));
            return Ok(bound.map_or(form, |binding| &binding.1).clone());
        };
        let mut part = |at: usize| self.value(rest.nth(at), place);
        match name_of(head).name() {
            "QUOTE" => Ok(rest.car().clone()),
            "IF" => part(0).and_then(|test| part(if test.is_nil() { 2 } else { 1 })),
            "IMPLIES" => Ok((part(0)?.is_nil() || !part(1)?.is_nil()).into()),
            "MBE" => part(1),
            "WARRANT" => Ok((place.warrants || rest.is_nil()).into()),
            "LET" => {
                let (binding, mut inner) = (rest.car().car(), place.clone());
                inner.variables.push((name_of(binding.car()), self.value(binding.nth(1), place)?));
                self.value(rest.nth(1), &inner)
            }
            // (loop$ for e in LIST collect BODY)
            "LOOP$" => self.value(&fill("(collect$ '(lambda (e) $0) $1)", &[rest.nth(5), rest.nth(3)]), place),
            _ => {
                let args = rest.iter().map(|arg| self.value(arg, place)).collect::<Result<Vec<_>, _>>()?;
                self.call(name_of(head), &args, place)
            }
        }
    }

    fn call(&mut self, name: Symbol, args: &[Value], place: &Place<'a>) -> Result<Value, Gap> {
        self.calls += 1;
        Ok(match (name.name(), args) {
            _ if self.calls > MOST_CALLS => return Err(Gap::TooLong),
            ("CAR", [x]) => x.car().clone(),
            ("CDR", [x]) => x.cdr().clone(),
            ("CONS", [x, y]) => Value::cons(x.clone(), y.clone()),
            ("LIST", _) => Value::list(args.iter().cloned()),
            ("CONSP", [x]) => x.is_cons().into(),
            ("SYMBOLP", [x]) => x.as_symbol().is_some().into(),
            ("NOT", [x]) => x.is_nil().into(),
            ("EQUAL", [x, y]) => (x == y).into(),
            ("NFIX", [x]) => Value::Int(x.as_i64().unwrap_or(0).max(0)),
            ("SYMBOL-NAME", [x]) => Value::string(x.as_symbol().map_or("", Symbol::name)),
            ("INTERN-IN-PACKAGE-OF-SYMBOL", [text, like]) => match text.as_string().zip(like.as_symbol()) {
                Some((text, like)) => {
                    self.model.packages.intern(like.package(), &text).ok_or(Gap::Missing(like.package().into()))?.into()
                }
                None => Value::NIL,
            },
            ("APPLY$", [object, list]) => self.apply(object, list, place)?,
            ("COLLECT$", [object, list]) => {
                let each = list.iter().map(|item| self.apply(object, &Value::list([item.clone()]), place));
                Value::list(each.collect::<Result<Vec<_>, _>>()?)
            }
            _ => self.user(name, args, place)?,
        })
    }

    fn user(&mut self, name: Symbol, args: &[Value], place: &Place<'a>) -> Result<Value, Gap> {
        let found = place.local.iter().rposition(|local| local.contains_key(&name));
        let function = found.map_or(&self.model.functions, |at| place.local[at]).get(&name);
        let function = function.ok_or_else(|| Gap::Missing(name.to_string()))?;
        let variables = function.formals.iter().map(name_of).zip(args.iter().cloned()).collect();
        let local = place.local[..found.map_or(0, |at| at + 1)].to_vec();
        let mut inner = Place { variables, local, warrants: place.warrants, depth: place.depth + 1 };
        if let Some((constraints, local)) = &function.witness {
            // A witness need follow `apply$` only if its constraints speak of it.
            let applies = |name: Symbol| matches!(name.name(), "APPLY$" | "COLLECT$" | "LOOP$" | "WARRANT");
            inner.warrants &= found.is_some() || self.model.reaches(&Value::list(constraints.clone()), &[], &applies);
            inner.local.push(local);
            self.open = true;
        }
        if inner.depth > DEEPEST { Err(Gap::Circle) } else { self.value(&function.body, &inner) }
    }

    /// The function that `apply$` may call for a name.
    fn warranted(&self, name: &Value, place: &Place) -> Option<&'a Function> {
        let name = name.as_symbol().filter(|name| place.warrants && self.model.warranted.contains(name))?;
        self.model.functions.get(&name).map(Rc::as_ref)
    }

    /// The lambdas of the hunt call functions of one argument, and no scion.
    fn is_tame(&self, object: &Value, place: &Place) -> bool {
        let is_known = |name: Symbol| {
            let is_plain = |function: &Function| function.formals.cdr().is_nil();
            matches!(name.name(), "E" | "NOT") || self.warranted(&name.into(), place).is_some_and(is_plain)
        };
        match object.as_symbol() {
            Some(name) => name != sym!("E") && is_known(name),
            None => {
                object.car().is(sym::LAMBDA)
                    && symbols_in(object.nth(2)).into_iter().filter(|&name| name != sym::NIL).all(is_known)
            }
        }
    }

    /// What the logic leaves open is `nil` here.
    fn apply(&mut self, object: &Value, list: &Value, place: &Place<'a>) -> Result<Value, Gap> {
        let outside = Place { variables: vec![(sym!("E"), list.car().clone())], local: Vec::new(), ..place.clone() };
        match self.warranted(object, place).map(|function| function.formals.iter().count()) {
            Some(count) if count == 1 || self.is_tame(list.car(), place) => {
                self.user(name_of(object), &[list.nth(0).clone(), list.nth(1).clone()][..count], &outside)
            }
            None if object.is_cons() && self.is_tame(object, place) => self.value(object.nth(2), &outside),
            _ => {
                self.open = true;
                Ok(Value::NIL)
            }
        }
    }
}
