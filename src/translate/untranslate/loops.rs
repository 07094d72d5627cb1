//! Calls of scions and of `do$`, written as `loop$`.

use super::{Writer, as_mv_let};
use crate::builtins::LIBRARY_PACKAGE;
use crate::term::{Kind, Operator, ScionCall, Term};
use crate::translate::binding::free_variables;
use crate::translate::form::{as_list, as_pair, as_sequence, variable_terms};
use crate::translate::lambda::LambdaObject;
use crate::translate::loops::{extended, lookup};
use crate::translate::names::fresh_variable;
use crate::value::{Symbol, Value, sym};

/// The term with `car` and `cdr` of explicit pairs worked out.
fn select(term: Term) -> Term {
    term.rebuild(|part| match (part.head(), part.args().first().and_then(|&arg| as_pair(arg))) {
        (Some(sym::CAR), Some((car, _))) => car,
        (Some(sym::CDR), Some((_, cdr))) => cdr,
        _ => part,
    })
}

fn is_library(function: Symbol, name: &str) -> bool {
    function.name() == name && function.package() == LIBRARY_PACKAGE
}

/// A scion's function, if it is a lambda object with the right number of formals.
fn function(call: &ScionCall) -> Option<LambdaObject> {
    let object = LambdaObject::parse(call.function.as_const()?)?;
    (object.formals.len() == 1 + usize::from(call.globals.is_some())).then_some(object)
}

/// The names that the source gave to a loop's `count` variables, as far as its lambda object shows them.
fn variable_names(object: &LambdaObject, count: usize) -> Vec<Symbol> {
    let formal = object.formals[object.formals.len() - 1];
    match object.body.kind() {
        Kind::Let(names, ..) if formal.name().starts_with("LOOP$-") && names.len() >= count => {
            names[names.len() - count..].to_vec()
        }
        _ if object.formals.len() == 1 => vec![formal],
        _ => vec![sym!("X"); count],
    }
}

/// The declared type of the formal of a plain loop's lambda object.
fn declared_type(object: &LambdaObject) -> Option<&Value> {
    let types = object.declarations.iter().find(|item| item.car().is(sym!("TYPE")));
    types.filter(|_| object.formals.len() == 1).map(|item| item.nth(1))
}

impl Writer {
    /// The `loop$` that means the same as the term, if there is one.
    pub(super) fn loop_form(&mut self, term: Term) -> Option<Value> {
        match (term.head()?, term.args()) {
            (sym::DO, args) => self.do_loop(args),
            (head, &[list]) if let Some(extreme) = extended::EXTREMES.iter().find(|each| is_library(head, each.1)) => {
                let mut words: Vec<Value> = self.for_loop(list)?.iter().cloned().collect();
                let (body, word) = (words.pop()?, words.pop()?);
                let is_typed = body.car().is(sym!("THE")) && body.nth(1).is(sym!("RATIONAL"));
                words.extend([Symbol::acl2(extreme.0).into(), if is_typed { body.nth(2).clone() } else { body }]);
                word.is(sym!("COLLECT")).then(|| Value::list(words))
            }
            _ => self.for_loop(term),
        }
    }

    fn for_loop(&mut self, term: Term) -> Option<Value> {
        let outer = ScionCall::of(term).filter(|call| !call.operator.is_filter())?;
        let mut clauses = vec![(outer, function(&outer)?)];
        let mut target = outer.target;
        for filter in [Operator::When, Operator::Until] {
            let allowed = filter == Operator::Until || !matches!(outer.operator, Operator::Always | Operator::Thereis);
            if let Some(call) = ScionCall::of(target)
                && allowed
                && call.operator == filter
                && call.globals.is_some() == outer.globals.is_some()
                && let Some(object) = function(&call)
            {
                clauses.push((call, object));
                target = call.target;
            }
        }
        let targets = match (outer.globals, target.args()) {
            (None, _) => vec![target],
            (Some(_), &[lists]) if target.head() == Some(sym!("LOOP$-AS")) => as_list(lists)?,
            _ => return None,
        };
        let globals: Vec<Term> = clauses.iter().filter_map(|(call, _)| call.globals).collect();
        let mut taken = free_variables(&globals, &[]);
        let mut names = variable_names(&clauses[0].1, targets.len());
        for name in &mut names {
            *name = fresh_variable(*name, &taken);
            taken.push(*name);
        }

        let mut words = Vec::new();
        for (index, (&name, &target)) in names.iter().zip(&targets).enumerate() {
            words.extend([Value::from(if index == 0 { sym!("FOR") } else { sym!("AS") }), name.into()]);
            if let Some(spec) = declared_type(&clauses[0].1) {
                words.extend([sym!("OF-TYPE").into(), spec.clone()]);
            }
            words.extend(self.target(target));
        }
        let locals = variable_terms(&names);
        for (call, object) in clauses.iter().rev() {
            let body = match call.globals {
                Some(globals) => select(object.apply(&[globals, Term::list(&locals)])),
                None => object.apply(&locals),
            };
            let is_test = call.operator.is_filter() || call.operator == Operator::Always;
            words.extend([Symbol::acl2(call.operator.word()).into(), self.write(body, is_test)]);
        }
        (!names.is_empty()).then(|| call!("LOOP$"; words))
    }

    fn target(&mut self, target: Term) -> Vec<Value> {
        match (target.head(), target.args()) {
            (Some(head), &[list]) if head == sym!("TAILS") => vec![sym!("ON").into(), self.form(list)],
            (Some(head), &[low, high, step]) if head == sym!("FROM-TO-BY") => {
                let mut words = vec![sym!("FROM").into(), self.form(low), sym!("TO").into(), self.form(high)];
                if step != Term::quote(1) {
                    words.extend([sym!("BY").into(), self.form(step)]);
                }
                words
            }
            (Some(head), &[high, low, step]) if is_library(head, extended::DOWNTO) => {
                let mut words = vec![sym!("FROM").into(), self.form(high), sym!("DOWNTO").into(), self.form(low)];
                if step != Term::quote(1) {
                    words.extend([sym!("BY").into(), self.form(step)]);
                }
                words
            }
            (Some(head), &[stride, list])
                if is_library(head, extended::STRIDE)
                    && let Some(step) = extended::STEPS.iter().zip(1..).find(|step| stride == Term::quote(step.1)) =>
            {
                let mut words = match list.args() {
                    &[inner] if list.head() == Some(sym!("TAILS")) => vec![sym!("ON").into(), self.form(inner)],
                    _ => vec![sym!("IN").into(), self.form(list)],
                };
                words.extend([sym!("BY").into(), list![sym::QUOTE, Symbol::acl2(step.0)]]);
                words
            }
            _ => vec![sym!("IN").into(), self.form(target)],
        }
    }

    fn do_loop(&mut self, args: &[Term]) -> Option<Value> {
        let &[measure, alist, body, finally, default, _, _] = args else { return None };
        let initial = as_alist(alist)?;
        let names: Vec<Symbol> = initial.iter().map(|pair| pair.0).collect();
        let [measure, body, finally] = [measure, body, finally].map(|function| over_variables(function, &names));
        let finishes = body?.expand_lets().contains(Term::quote(sym!(":LOOP-FINISH")));
        let (body, finally) = (self.statements(body?, &names)?, self.statements(finally?, &names)?);
        let count = as_list(default).filter(|items| items.len() != 1 && items.iter().all(|item| item.is_nil()))?.len();

        let mut words = Vec::new();
        for (index, &(name, value)) in initial.iter().enumerate() {
            // `WITH` binds in sequence, so a first value must not mention a variable that has changed by then.
            let mentioned = value.variables();
            if initial[..index].iter().any(|&(name, value)| mentioned.contains(&name) && value.as_var() != Some(name)) {
                return None;
            }
            words.extend([sym!("WITH").into(), name.into(), sym!("=").into(), self.form(value)]);
        }
        let parenthesised = |form: Value, head: Symbol| if form.is_cons() { form } else { list![head, form] };
        words.extend([
            sym!("DO").into(),
            sym!(":MEASURE").into(),
            parenthesised(self.form(measure?), sym!("IDENTITY")),
        ]);
        if count > 1 {
            words.extend([sym!(":VALUES").into(), list![; vec![false; count]]]);
        }
        words.push(parenthesised(block(body), sym!("PROGN")));
        if finishes && !finally.is_empty() {
            words.extend([sym!("FINALLY").into(), block(finally)]);
        }
        (!initial.is_empty()).then(|| call!("LOOP$"; words))
    }

    /// The statements whose compiled form is `term`, which returns `(token value alist)`.
    fn statements(&mut self, term: Term, names: &[Symbol]) -> Option<Vec<Value>> {
        if let Some((_, rest)) = as_sequence(term) {
            return self.statements(rest, names);
        }
        match term.kind() {
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                let branches = [self.statements(then, names)?, self.statements(otherwise, names)?].map(block);
                Some(vec![list![sym::IF, self.test(test); branches]])
            }
            Kind::Let(..) => self.assignments(term, names, Self::statements),
            _ => {
                let [token, value, alist] = as_list(term)?[..] else { return None };
                let mut statements = self.updates(alist, names)?;
                match token.as_const()?.as_symbol()? {
                    sym::NIL => {}
                    token if token == sym!(":LOOP-FINISH") => statements.push(call!("LOOP-FINISH")),
                    token if token == sym!(":RETURN") => statements = vec![call!("RETURN", self.form(value))],
                    _ => return None,
                }
                Some(statements)
            }
        }
    }

    /// The assignments that lead from the variables' values to the alist that `term` returns.
    fn updates(&mut self, term: Term, names: &[Symbol]) -> Option<Vec<Value>> {
        match (term.kind(), as_sequence(term)) {
            (_, Some((_, rest))) => self.updates(rest, names),
            (Kind::Let(..), _) => self.assignments(term, names, Self::updates),
            _ => as_alist(term)?.into_iter().eq(names.iter().map(|&name| (name, Term::var(name)))).then(Vec::new),
        }
    }

    /// A `Let` as an assignment followed by the statements that `rest` finds in its body, or as a binding of them.
    fn assignments(
        &mut self,
        term: Term,
        names: &[Symbol],
        rest: fn(&mut Self, Term, &[Symbol]) -> Option<Vec<Value>>,
    ) -> Option<Vec<Value>> {
        let Kind::Let(formals, body, args) = term.kind() else { return None };
        let (bound, values, body) = match as_mv_let(formals, body, args) {
            Some((bound, producer, body)) => (bound.to_vec(), vec![producer], body),
            None => {
                let pairs = formals.iter().copied().zip(args.iter().copied());
                let (bound, values): (Vec<Symbol>, _) = pairs.filter(|&(name, arg)| arg.as_var() != Some(name)).unzip();
                (bound, values, body)
            }
        };
        let (values, after) = (self.forms(&values), rest(self, body, names)?);
        let set = bound.iter().filter(|name| names.contains(name)).count();
        let first = match (set, &bound[..], &values[..]) {
            (0, [_, _, ..], [producer]) => return Some(vec![call!("MV-LET", list![; bound], producer, block(after))]),
            (0, ..) => {
                let bindings = list![; bound.iter().zip(values).map(|(name, value)| list![name, value])];
                return Some(vec![call!("LET", bindings, block(after))]);
            }
            (_, [name], [value]) => call!("SETQ", name, value),
            (_, _, [producer]) if set == bound.len() => call!("MV-SETQ", list![; bound], producer),
            _ => return None,
        };
        Some([vec![first], after].concat())
    }
}

fn block(mut statements: Vec<Value>) -> Value {
    if statements.len() < 2 { statements.pop().unwrap_or_default() } else { call!("PROGN"; statements) }
}

/// The variables and values of a term that builds an alist with distinct constant keys.
fn as_alist(term: Term) -> Option<Vec<(Symbol, Term)>> {
    let mut pairs: Vec<(Symbol, Term)> = Vec::new();
    for item in as_list(term)? {
        let (key, value) = as_pair(item)?;
        let name = key.as_const()?.as_symbol().filter(|&name| pairs.iter().all(|pair| pair.0 != name))?;
        pairs.push((name, value));
    }
    pairs.iter().all(|pair| crate::translate::is_variable(pair.0)).then_some(pairs)
}

/// The body of one of a `DO` loop's lambda objects, if all that it does with its alist is to bind the variables.
fn over_variables(function: Term, names: &[Symbol]) -> Option<Term> {
    let object = LambdaObject::parse(function.as_const()?)?;
    let (&[alist], Kind::Let(formals, body, args)) = (&object.formals[..], object.body.kind()) else { return None };
    let is_lookup = |(&name, &arg): (&Symbol, &Term)| names.contains(&name) && arg == lookup(name, Term::var(alist));
    formals.iter().zip(args).all(is_lookup).then_some(body)
}
