//! ACL2's tables, and the few questions about the world that a `make-event` may ask.
//!
//! Most tables are never read, so a table is kept as its events, which are evaluated when it is.

use super::State;
use crate::eval::{Limits, TopLevel, execute};
use crate::events::forms::{acl2_name, brief, fill, keyword, list_of, unquoted};
use crate::events::refusal::{Outcome, unsupported};
use crate::kernel::NameMap;
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The steps that a term in a theory expression or a table may take.
const MOST_STEPS: u64 = 10_000_000;

/// The `table` events of each table, oldest first.
#[derive(Clone, Default)]
pub struct Tables(NameMap<im::Vector<Value>>);

impl Tables {
    pub(super) fn update(&mut self, name: Symbol, event: &Value) {
        self.0.entry(name).or_default().push_back(event.clone());
    }
}

fn quoted(value: Value) -> Value {
    Value::list([sym::QUOTE.into(), value])
}

fn is_world(form: &Value) -> bool {
    form.as_symbol().is_some_and(|name| name.name() == "WORLD") || *form == fill("(w state)", &[])
}

/// The form with each part for which `answer` has a value replaced by that constant.
fn answered(form: &Value, answer: &dyn Fn(&Value) -> Outcome<Option<Value>>) -> Outcome<Value> {
    if !form.is_cons() || form.car().is(sym::QUOTE) {
        return Ok(form.clone());
    }
    if let Some(value) = answer(form)? {
        return Ok(quoted(value));
    }
    let parts = form.iter().map(|part| answered(part, answer)).collect::<Outcome<Vec<Value>>>()?;
    // A form that stays as it was keeps its place in the source.
    Ok(if parts.iter().eq(form.iter()) { form.clone() } else { Value::dotted(parts, form.final_cdr().clone()) })
}

/// The value of a closed form in a theory expression or a table.
pub fn constant_value(state: &State, form: &Value) -> Outcome<Value> {
    if let Some(value) = form.as_quoted() {
        return Ok(value.clone());
    }
    let settings = TopLevel { limits: Limits::steps(MOST_STEPS), ..TopLevel::default() };
    Ok(execute(state.world.definitions(), state.translator().constant(form)?, &settings)?)
}

fn entry(alist: &Value, key: &Value) -> Value {
    alist.iter().find(|entry| entry.car() == key).map(|entry| entry.cdr().clone()).unwrap_or_default()
}

/// The entries of a table as an alist, or only the one for a key.
pub fn table_alist(state: &State, name: Symbol, only: Option<&Value>) -> Outcome<Value> {
    let mut alist = Value::NIL;
    for event in state.tables.0.get(&name).into_iter().flatten() {
        let is_other = |key: &Value| only.is_some_and(|only| event.nth(2).as_quoted().is_some_and(|_| key != only));
        if is_other(unquoted(event.nth(2))) {
            continue;
        }
        // An event may read the table that it changes.
        let earlier = |form: &Value| {
            let subject = form.nth(1).as_quoted();
            Ok(match acl2_name(form.car()).zip(subject) {
                Some(("TABLE-ALIST", table)) if table.is(name) && only.is_none() => Some(alist.clone()),
                Some(("RULESET" | "GET-RULESET", key)) if name == sym!("RULESET-TABLE") => Some(entry(&alist, key)),
                _ => None,
            })
        };
        let value_of = |form: &Value| constant_value(state, &answered(form, &earlier)?);
        let unknown = |_| unsupported(format!("reading the table {name}, as it cannot evaluate {}", brief(event)));
        let (key, value) = (value_of(event.nth(2)).or_else(unknown)?, value_of(event.nth(3)).or_else(unknown)?);
        alist = match alist.iter().position(|entry| *entry.car() == key) {
            _ if keyword(event.nth(4)) == Some("CLEAR") => value,
            None => Value::cons(Value::cons(key, value), alist.clone()),
            Some(at) => {
                let mut entries: Vec<Value> = alist.iter().cloned().collect();
                entries[at] = Value::cons(key, value);
                Value::list(entries)
            }
        };
    }
    Ok(alist)
}

/// The members of a ruleset, if there is one of that name.
pub fn ruleset(state: &State, name: &Value) -> Outcome<Option<Value>> {
    let alist = table_alist(state, sym!("RULESET-TABLE"), Some(name))?;
    Ok(alist.iter().find(|entry| entry.car() == name).map(|entry| entry.cdr().clone()))
}

/// The form with the answer in place of each question that it asks of the world about a quoted name.
pub fn with_answers(state: &State, form: &Value) -> Outcome<Value> {
    answered(form, &|call| {
        let asked = call.car().as_symbol().filter(|&head| !state.names.contains_key(&head) || state.is_built_in(head));
        let Some((question, name)) = asked.zip(call.nth(1).as_quoted().and_then(Value::as_symbol)) else {
            return Ok(None);
        };
        if !call.iter().last().is_some_and(is_world) {
            return Ok(None);
        }
        let function = state.function(state.syntax.alias(name));
        Ok(match (question.package(), question.name()) {
            ("ACL2", "TABLE-ALIST") => Some(table_alist(state, name, None)?),
            ("ACL2", "FORMALS") => state.function(name).map(|function| list_of(&function.formals)),
            ("ACL2", "FUNCTION-SYMBOLP") => Some(state.function(name).is_some().into()),
            ("ACL2", "LOGICP") => state.function(name).map(|function| (!function.program).into()),
            (crate::builtins::LIBRARY_PACKAGE, "CLIQUE-OF") => {
                Some(function.map(|function| clique(state, function.name)).unwrap_or_default())
            }
            (crate::builtins::LIBRARY_PACKAGE, "IN-LOGIC") => Some(function.is_some_and(|known| !known.program).into()),
            _ => None,
        })
    })
}

/// `(relation (name formals measure calls) ...)` for the functions that were defined with this one, if it recurs. A call
/// is `(tests function . arguments)`.
fn clique(state: &State, name: Symbol) -> Value {
    let world = &state.world;
    let member = |&name: &Symbol| {
        let (definition, recursion) = (world.defined(name)?, world.recursion(name)?);
        let forms = |terms: &[Term]| Value::list(terms.iter().map(|term| term.to_value()));
        let calls = recursion
            .calls
            .iter()
            .map(|call| Value::dotted([forms(&call.tests), call.function.into()], forms(&call.args)));
        Some(Value::list([name.into(), list_of(&definition.formals), recursion.measure.to_value(), Value::list(calls)]))
    };
    let found = world.recursion(name).zip(world.defined(name)).map(|(recursion, definition)| {
        Value::cons(definition.order.functions().1.into(), Value::list(recursion.clique.iter().filter_map(member)))
    });
    found.unwrap_or_default()
}
