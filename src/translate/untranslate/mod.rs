//! From terms back to source that people can read, and that translates to an equivalent term.
//!
//! A translated loop carries its source in a `return-last`, but anyone can write such a record and the prover drops
//! it. So the records are never consulted, and every loop is rebuilt from what it means.

mod loops;

use rustc_hash::FxHashMap;

use super::form::{as_list, as_sequence, is_type_check, quoted};
use super::lambda::LambdaObject;
use crate::term::{Kind, ScionCall, Term};
use crate::value::{Symbol, Value, sym};

/// Source for the term.
pub fn untranslate(term: Term) -> Value {
    Writer::default().form(term)
}

/// Source for a term of which only the truth matters.
pub fn untranslate_test(term: Term) -> Value {
    Writer::default().test(term)
}

#[derive(Default)]
struct Writer {
    done: FxHashMap<(Term, bool), Value>,
}

/// `(operator first ...)`, with the arguments of `rest` spliced in if it is a call of the same operator.
fn chain(operator: Symbol, first: Value, rest: Value) -> Value {
    if rest.car().is(operator) && rest.cdr().cdr().is_cons() {
        Value::cons(operator.into(), Value::cons(first, rest.cdr().clone()))
    } else {
        list![operator, first, rest]
    }
}

fn constant(value: &Value) -> Value {
    match value {
        Value::Symbol(name) if !matches!(*name, sym::T | sym::NIL) && !name.is_keyword() => quoted(value),
        Value::Cons(..) => quoted(value),
        _ => value.clone(),
    }
}

/// Whether the term is plainly `t` or `nil`.
pub fn is_boolean(term: Term) -> bool {
    use sym::*;
    let recognizer = |head| matches!(head, CONSP | ATOM | ENDP | SYMBOLP | STRINGP | CHARACTERP | TRUE_LISTP | ZP);
    let numeric = |head| matches!(head, ACL2_NUMBERP | RATIONALP | INTEGERP | NATP | POSP | LESS);
    term.head().is_some_and(|head| matches!(head, EQUAL | NOT | IFF | IMPLIES) || recognizer(head) || numeric(head))
}

/// The function that a call of `apply$-warrant-f` warrants.
fn warranted(name: Symbol) -> Option<Symbol> {
    name.name().strip_prefix("APPLY$-WARRANT-").map(|function| Symbol::intern(name.package(), function))
}

impl Writer {
    fn form(&mut self, term: Term) -> Value {
        self.write(term, false)
    }

    fn test(&mut self, term: Term) -> Value {
        self.write(term, true)
    }

    fn forms(&mut self, terms: &[Term]) -> Vec<Value> {
        terms.iter().map(|&term| self.form(term)).collect()
    }

    fn write(&mut self, term: Term, is_test: bool) -> Value {
        if let Some(known) = self.done.get(&(term, is_test)) {
            return known.clone();
        }
        let form = match term.kind() {
            Kind::Var(name) => name.into(),
            Kind::Const(value) => constant(value),
            Kind::App(sym::IF, &[test, then, otherwise]) => self.branch(test, then, otherwise, is_test),
            Kind::App(sym::RETURN_LAST, &[key, first, last]) => self.return_last(term, [key, first, last], is_test),
            Kind::App(function, args) => self.loop_form(term).unwrap_or_else(|| self.call(term, function, args)),
            Kind::Let(formals, body, args) => self.binding(formals, body, args, is_test),
        };
        self.done.insert((term, is_test), form.clone());
        form
    }

    fn branch(&mut self, test: Term, then: Term, otherwise: Term, is_test: bool) -> Value {
        if otherwise.is_nil() {
            let (first, rest) = (self.test(test), self.write(then, is_test));
            let is_warrant = |form: &Value| form.car().is(sym!("WARRANT"));
            if is_warrant(&first) && is_warrant(&rest) {
                return call!("WARRANT"; first.cdr().iter().chain(rest.cdr().iter()));
            }
            return chain(sym!("AND"), first, rest);
        }
        if test == then || then == Term::t() && (is_test || is_boolean(test)) {
            return chain(sym!("OR"), self.write(test, is_test), self.write(otherwise, is_test));
        }
        let (test, then, rest) = (self.test(test), self.write(then, is_test), self.write(otherwise, is_test));
        if rest.car().is(sym!("COND")) {
            call!("COND", list![test, then]; rest.cdr().iter())
        } else if rest.car().is(sym::IF) {
            call!("COND", list![test, then], list![rest.nth(1), rest.nth(2)], list![true, rest.nth(3)])
        } else {
            list![sym::IF, test, then, rest]
        }
    }

    fn return_last(&mut self, term: Term, [key, first, last]: [Term; 3], is_test: bool) -> Value {
        let key_name = key.as_const().and_then(Value::as_symbol).filter(|key| key.is_in_acl2()).map(Symbol::name);
        let is_check = |term: Term| term.head().is_some_and(|head| head.name().ends_with("GUARD-CHECK"));
        match key_name {
            Some("PROGN") if first.as_const().is_some() || is_check(first) || is_type_check(first) => {
                self.write(last, is_test)
            }
            Some("PROGN") => call!("PROG2$", self.form(first), self.write(last, is_test)),
            Some("MBE1-RAW") if first == Term::t() => call!("MBT", self.form(last)),
            Some("MBE1-RAW") if as_sequence(last).is_some_and(|both| is_check(both.0)) => self.write(last, is_test),
            Some("MBE1-RAW") => call!("MBE", sym!(":LOGIC"), self.form(last), sym!(":EXEC"), self.form(first)),
            _ => list![sym::RETURN_LAST; self.forms(term.args())],
        }
    }

    fn call(&mut self, term: Term, function: Symbol, args: &[Term]) -> Value {
        match (function, args) {
            (sym::NOT, &[inner]) => match inner.kind() {
                Kind::App(sym::LESS, &[x, y]) => call!("<=", self.form(y), self.form(x)),
                _ => list![sym::NOT, self.test(inner)],
            },
            (sym::IMPLIES | sym::IFF, &[first, second]) => list![function, self.test(first), self.test(second)],
            (sym::PLUS, &[x, y]) => chain(sym!("+"), self.form(x), self.form(y)),
            (sym::TIMES, &[x, y]) => chain(sym!("*"), self.form(x), self.form(y)),
            (sym::BINARY_APPEND, &[x, y]) => chain(sym!("APPEND"), self.form(x), self.form(y)),
            (sym::NEGATE, &[x]) => call!("-", self.form(x)),
            (sym::RECIPROCAL, &[x]) => call!("/", self.form(x)),
            (sym::CONS, &[car, cdr]) => match (self.form(car), self.form(cdr)) {
                (car, cdr) if cdr.is_nil() || cdr.car().is(sym::LIST) => {
                    Value::cons(sym::LIST.into(), Value::cons(car, cdr.cdr().clone()))
                }
                (car, cdr) => list![sym::CONS, car, cdr],
            },
            (sym::CAR | sym::CDR, [_]) => self.path(term),
            (sym::SYNP, &[_, source, _]) if source.as_const().is_some_and(is_syntactic_test) => {
                source.as_const().cloned().unwrap_or_default()
            }
            (sym::THE_CHECK, &[_, _, value]) => self.form(value),
            (_, []) if let Some(name) = warranted(function) => call!("WARRANT", name),
            _ => {
                let takes_function = |index| index == 0 && (function == sym::APPLY || ScionCall::of(term).is_some());
                let args =
                    args.iter().enumerate().map(|(index, &arg)| self.argument(function, arg, takes_function(index)));
                let bitwise = function.name().strip_prefix("BINARY-").filter(|_| function.is_in_acl2());
                let bitwise = bitwise.filter(|name| ["LOGAND", "LOGIOR", "LOGXOR", "LOGEQV"].contains(name));
                list![bitwise.map_or(function, Symbol::acl2); args.collect::<Vec<Value>>()]
            }
        }
    }

    /// An argument, as `lambda$` if it is a lambda object in what is, or seems to be, a function slot.
    fn argument(&mut self, function: Symbol, arg: Term, takes_function: bool) -> Value {
        let object = arg.as_const().and_then(LambdaObject::parse);
        let maybe_scion = function == sym::DO || !super::reserved(function);
        match object.filter(|object| takes_function || object.tagged && maybe_scion) {
            Some(object) => call!("LAMBDA$", list![; &object.formals], self.form(object.body)),
            None => self.form(arg),
        }
    }

    /// A nest of `car` and `cdr`, as `cadr` and the like.
    fn path(&mut self, term: Term) -> Value {
        let (mut letters, mut inner) = (String::new(), term);
        while let (Some(step @ (sym::CAR | sym::CDR)), &[list], ..4) = (inner.head(), inner.args(), letters.len()) {
            letters.push(if step == sym::CAR { 'A' } else { 'D' });
            inner = list;
        }
        list![Symbol::acl2(&format!("C{letters}R")), self.form(inner)]
    }

    fn binding(&mut self, formals: &[Symbol], body: Term, args: &[Term], is_test: bool) -> Value {
        if let Some((names, producer, body)) = as_mv_let(formals, body, args) {
            let values = match as_list(producer) {
                Some(items) if items.len() == names.len() => call!("MV"; self.forms(&items)),
                _ => self.form(producer),
            };
            return call!("MV-LET", list![; names], values; self.scope(names, body, is_test));
        }
        let used = body.variables();
        let pairs = formals.iter().copied().zip(args.iter().copied());
        let pairs: Vec<(Symbol, Term)> =
            pairs.filter(|&(name, arg)| arg.as_var() != Some(name) && used.contains(&name)).collect();
        // The `let`s that `the`, `member` and their kin bring are not worth showing.
        let is_wrapper = matches!(body.head(), Some(sym::THE_CHECK | sym::RETURN_LAST)) && body.logical().size() <= 4;
        if pairs.is_empty() || is_wrapper {
            return self.write(body.substitute(&pairs), is_test);
        }
        let bindings = Value::list(pairs.into_iter().map(|(name, arg)| list![name, self.form(arg)]));
        call!("LET", bindings, self.write(body, is_test))
    }

    /// The body of a binding form, after a declaration of the variables that it does not use.
    fn scope(&mut self, bound: &[Symbol], body: Term, is_test: bool) -> Vec<Value> {
        let used = body.variables();
        let unused: Vec<&Symbol> = bound.iter().filter(|name| !used.contains(name)).collect();
        let declare = (!unused.is_empty()).then(|| call!("DECLARE", call!("IGNORE"; unused)));
        declare.into_iter().chain([self.write(body, is_test)]).collect()
    }
}

/// Whether a form is a call of `syntaxp` or `bind-free`. Both are true in the logic, whatever they say.
fn is_syntactic_test(form: &Value) -> bool {
    form.car().is(sym!("SYNTAXP")) || form.car().is(sym!("BIND-FREE"))
}

/// The variables, producer and body of a `Let` that has the shape of a translated `mv-let`.
fn as_mv_let(formals: &[Symbol], inner: Term, args: &[Term]) -> Option<(&'static [Symbol], Term, Term)> {
    let Kind::Let(names, body, values) = inner.kind() else { return None };
    let unhide = |value: Term| if value.head() == Some(sym::HIDE) { value.args()[0] } else { value };
    let components = super::binding::components(*formals.first()?, values.len());
    let count = values.iter().zip(components).take_while(|&(&value, component)| unhide(value) == component).count();
    let is_trivial = |names: &[Symbol], values: &[Term]| {
        names.iter().zip(values).all(|(&name, value)| value.as_var() == Some(name) && name != formals[0])
    };
    let plain = is_trivial(&formals[1..], &args[1..]) && is_trivial(&names[count..], &values[count..]);
    (count > 1 && plain).then(|| (&names[..count], args[0], body))
}
