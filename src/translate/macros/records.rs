//! `defrec`, `make`, `access` and `change`. A record is a tree of conses, which starts with its name unless it is cheap.
//!
//! As in ACL2, `defrec` defines a macro for each operation, and the other three find those by name.

use super::native::Interner;
use crate::translate::Result;
use crate::translate::form::{arguments, brief, conjunction, elements, keyword_pairs, quoted, wrong_arity};
use crate::translate::names;
use crate::value::{Packages, Symbol, Value, sym};

/// The macros of this file, by name.
pub const MACROS: &[(&str, Interner)] = &[
    ("DEFREC", defrec),
    ("MAKE", |form, packages| Ok(Value::cons(maker(record_name(form)?, packages).into(), form.cdr().cdr().clone()))),
    ("CHANGE", |form, packages| {
        Ok(Value::cons(changer(record_name(form)?, packages).into(), form.cdr().cdr().clone()))
    }),
    ("ACCESS", access),
    ("MAKE-RECORD-MAKER-LET", |form, _| arguments(form).and_then(|[definition, args]| make(definition, args))),
    ("MAKE-RECORD-CHANGER-LET", |form, _| arguments(form).and_then(|[definition, args]| change(definition, args))),
];

fn record_name(form: &Value) -> Result<Symbol> {
    form.nth(1).as_symbol().map_or_else(|| illegal!("{} names no record", brief(form)), Ok)
}

fn maker(record: Symbol, packages: &Packages) -> Symbol {
    packages.beside(record, &format!("Make {} record", record.name()))
}

fn changer(record: Symbol, packages: &Packages) -> Symbol {
    packages.beside(record, &format!("Change {} record fields", record.name()))
}

fn accessor(record: Symbol, field: Symbol, packages: &Packages) -> Symbol {
    packages.beside(record, &format!("Access {} record field {}", record.name(), field.name()))
}

/// A parsed `defrec` form.
struct Record<'a> {
    name: Symbol,
    layout: &'a Value,
    cheap: bool,
    /// Each field, with the steps that lead to it from the layout.
    fields: Vec<(Symbol, Vec<Symbol>)>,
}

impl Record<'_> {
    fn parse(form: &Value) -> Result<Record<'_>> {
        const LARGEST: usize = 2000;
        if !matches!(elements(form)?.len(), 4 | 5) {
            return wrong_arity(form, 3);
        }
        let (mut fields, mut pending) = (Vec::new(), vec![(form.nth(2), Vec::new())]);
        while let Some((layout, path)) = pending.pop() {
            match layout.as_cons() {
                _ if fields.len() + path.len() > LARGEST => illegal!("a record may have {LARGEST} fields at most"),
                Some((car, cdr)) => pending.extend(
                    [(cdr, sym::CDR), (car, sym::CAR)].map(|(half, step)| (half, [&path[..], &[step]].concat())),
                ),
                None if layout.is_nil() => {}
                None => fields.push((names::variable(layout)?, path)),
            }
        }
        Ok(Record { name: record_name(form)?, layout: form.nth(2), cheap: !form.nth(3).is_nil(), fields })
    }

    /// The part of the record `x` that has the layout.
    fn contents(&self, x: Symbol) -> Value {
        if self.cheap { x.into() } else { list![sym::CDR, x] }
    }

    /// The record with these contents.
    fn wrap(&self, contents: Value) -> Value {
        if self.cheap { contents } else { list![sym::CONS, quoted(self.name), contents] }
    }

    fn has_name(&self, x: Symbol) -> [Value; 2] {
        [list![sym::CONSP, x], list![sym::EQ, list![sym::CAR, x], quoted(self.name)]]
    }

    /// `body`, after a check that `x` is such a record.
    fn checking(&self, x: Symbol, body: Value) -> Value {
        let check = call!("OR", call!("AND"; self.has_name(x)), call!("RECORD-ERROR", quoted(self.name), x));
        if self.cheap { body } else { call!("PROG2$", check, body) }
    }

    /// The bindings of fields that alternating keywords and forms ask for.
    fn bindings(&self, args: &Value) -> Result<Vec<Value>> {
        let binding =
            |(key, value): (Symbol, &Value)| match self.fields.iter().find(|field| field.0.name() == key.name()) {
                Some(field) => Ok(list![field.0, value]),
                None => illegal!("the record {} has no field {key}", self.name),
            };
        keyword_pairs(args)?.into_iter().map(binding).collect()
    }
}

/// The form that says that `x` has a cons wherever the layout has.
fn shape(layout: &Value) -> Value {
    let x = sym!("X");
    let half = |(half, step): (&Value, Symbol)| {
        half.is_cons().then(|| call!("LET", list![list![x, list![step, x]]], shape(half)))
    };
    let halves = [(layout.car(), sym::CAR), (layout.cdr(), sym::CDR)].into_iter().filter_map(half);
    if layout.is_cons() { conjunction([list![sym::CONSP, x]].into_iter().chain(halves).collect()) } else { Value::T }
}

fn defrec(form: &Value, packages: &Packages) -> Result<Value> {
    let record = Record::parse(form)?;
    let (x, args) = (sym!("X"), sym!("ARGS"));
    let accessors = record.fields.iter().map(|(field, path)| {
        let place = path.iter().fold(record.contents(*field), |place, step| list![step, place]);
        call!("DEFABBREV", accessor(record.name, *field, packages), list![field], record.checking(*field, place))
    });
    let builders = [
        (maker(record.name, packages), sym!("MAKE-RECORD-MAKER-LET")),
        (changer(record.name, packages), sym!("MAKE-RECORD-CHANGER-LET")),
    ];
    let builders = builders.map(|(name, builder)| {
        call!("DEFMACRO", name, call!("&REST", args), call!("LIST", quoted(builder), quoted(form), args))
    });
    let test = match shape(record.layout) {
        shape if record.cheap => shape,
        shape => {
            call!("AND"; record.has_name(x).into_iter().chain([call!("LET", list![list![x, record.contents(x)]], shape)]))
        }
    };
    let name = form
        .nth(4)
        .as_symbol()
        .filter(|&name| name != sym::NIL)
        .unwrap_or(packages.beside(record.name, &format!("WEAK-{}-P", record.name.name())));
    let declare =
        call!("DECLARE", call!("XARGS", sym!(":MODE"), sym!(":LOGIC"), sym!(":GUARD"), true), call!("IGNORABLE", x));
    Ok(call!("PROGN"; accessors.chain(builders).chain([call!("DEFUN", name, list![x], declare, test)])))
}

fn access(form: &Value, packages: &Packages) -> Result<Value> {
    match arguments(form)? {
        [_, record, &Value::Symbol(field)] if field.is_keyword() => {
            Ok(list![accessor(record_name(form)?, field, packages), record])
        }
        _ => illegal!("{} must end in the keyword of a field", brief(form)),
    }
}

/// The form that builds the layout from the bound fields, taking the rest from `old` or else leaving it `nil`.
fn build(layout: &Value, bindings: &[Value], old: Option<Value>) -> (Value, bool) {
    let Some((car, cdr)) = layout.as_cons() else {
        let is_bound = bindings.iter().any(|binding| binding.car() == layout);
        return (if is_bound { layout.clone() } else { old.unwrap_or_default() }, is_bound);
    };
    let [(car, in_car), (cdr, in_cdr)] = [(car, sym::CAR), (cdr, sym::CDR)]
        .map(|(half, step)| build(half, bindings, old.as_ref().map(|old| list![step, old])));
    let changed = in_car || in_cdr;
    (old.filter(|_| !changed).unwrap_or_else(|| list![sym::CONS, car, cdr]), changed)
}

fn make(definition: &Value, args: &Value) -> Result<Value> {
    let record = Record::parse(definition)?;
    let bindings = record.bindings(args)?;
    let body = record.wrap(build(record.layout, &bindings, None).0);
    Ok(call!("LET", Value::list(bindings), body))
}

fn change(definition: &Value, args: &Value) -> Result<Value> {
    let (record, old) = (Record::parse(definition)?, sym!("RECORD-CHANGER-NOT-TO-BE-USED-ELSEWHERE"));
    let bindings = record.bindings(args.cdr())?;
    let body = record.checking(old, record.wrap(build(record.layout, &bindings, Some(record.contents(old))).0));
    Ok(call!("LET", list![list![old, args.car()]; bindings], body))
}
