//! The statements of a `DO` loop.
//!
//! They are first translated like any form, with calls of placeholder functions for `setq` and the rest. That term is
//! then compiled into one that returns `(token value alist)`.

use std::cell::Cell;

use crate::term::{Kind, Term};
use crate::translate::binding::{close, components, other_variables};
use crate::translate::expression::{Outputs, Pass};
use crate::translate::form::{arguments, as_sequence, brief, is_type_check, nest, sequence, variable_terms};
use crate::translate::{Result, names};
use crate::value::{Symbol, Value, sym};

/// How many statements a body may have once each `if` has been given its own copy of what follows it.
const MOST_STATEMENTS: usize = 20_000;

/// What the statements of a loop may do.
#[derive(Clone)]
pub struct Statements {
    /// The `WITH` variables.
    pub variables: Vec<Symbol>,
    /// How many values `return` takes.
    pub outputs: usize,
}

/// The outermost layer of a term with placeholders.
enum Statement {
    Set(Symbol, Term),
    SetMany(Vec<Symbol>, Term),
    Return(Term),
    Finish,
    Both(Term, Term),
    If(Term, Term, Term),
    Let(&'static [Symbol], Term, &'static [Term]),
    /// The checks of a `let`'s declared types, and then a statement.
    After(Term, Term),
    /// Any other term.
    Expression,
}

fn placeholders() -> [Symbol; 5] {
    [
        sym!("ERSATZ-SETQ"),
        sym!("ERSATZ-MV-SETQ"),
        sym!("ERSATZ-RETURN"),
        sym!("ERSATZ-LOOP-FINISH"),
        sym!("ERSATZ-PROG2"),
    ]
}

fn has_placeholder(term: Term) -> bool {
    term.functions().iter().any(|name| placeholders().contains(name))
}

fn both(first: Term, rest: Term) -> Term {
    Term::app(sym!("ERSATZ-PROG2"), &[first, rest])
}

/// The statement `(return value)`.
pub fn returning(value: Term) -> Term {
    Term::app(sym!("ERSATZ-RETURN"), &[value])
}

/// Whether the statements call `loop-finish`.
pub fn finishes(statements: Term) -> bool {
    statements.functions().contains(&sym!("ERSATZ-LOOP-FINISH"))
}

/// The term that builds an alist of these variables and values.
pub fn alist(pairs: impl IntoIterator<Item = (Symbol, Term)>) -> Term {
    let pair = |(name, value)| Term::app(sym::CONS, &[Term::quote(name), value]);
    Term::list(&pairs.into_iter().map(pair).collect::<Vec<Term>>())
}

impl Statement {
    fn of(term: Term) -> Statement {
        let [set, set_many, exit, finish, sequel] = placeholders();
        let variables = |terms: &[Term]| terms.iter().filter_map(|term| term.as_var()).collect::<Vec<Symbol>>();
        match term.kind() {
            Kind::App(name, args @ &[_, value]) if name == set => Statement::Set(variables(args)[0], value),
            Kind::App(name, [value, names @ ..]) if name == set_many => Statement::SetMany(variables(names), *value),
            Kind::App(name, &[value]) if name == exit => Statement::Return(value),
            Kind::App(name, []) if name == finish => Statement::Finish,
            Kind::App(name, &[first, rest]) if name == sequel => Statement::Both(first, rest),
            Kind::App(sym::IF, &[test, a, b]) if has_placeholder(a) || has_placeholder(b) => Statement::If(test, a, b),
            Kind::Let(formals, body, args) if has_placeholder(body) => Statement::Let(formals, body, args),
            _ => match as_sequence(term) {
                Some((first, rest)) if is_type_check(first) && has_placeholder(rest) => Statement::After(first, rest),
                _ => Statement::Expression,
            },
        }
    }
}

impl Pass<'_> {
    /// Translates `setq`, `mv-setq`, `return`, `loop-finish`, `progn` or `prog2`.
    pub fn statement(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let Some(Statements { outputs, .. }) = self.statements else {
            illegal!("{} may stand only among the statements of a DO loop", brief(form));
        };
        let mut value = |form: &Value, count: usize| {
            let statements = self.statements.take();
            let term = self.term(form, wanted.part(count));
            self.statements = statements;
            term
        };
        Ok(match form.car().as_symbol().map_or("", Symbol::name) {
            "SETQ" => {
                let [name, form] = arguments(form)?;
                Term::app(sym!("ERSATZ-SETQ"), &[Term::var(names::variable(name)?), value(form, 1)?])
            }
            "MV-SETQ" => {
                let [list, form] = arguments(form)?;
                let names = names::variables(list)?;
                if names.len() < 2 {
                    illegal!("MV-SETQ sets two variables or more, not {list}");
                }
                Term::app(sym!("ERSATZ-MV-SETQ"), &[vec![value(form, names.len())?], variable_terms(&names)].concat())
            }
            "RETURN" => returning(value(arguments::<1>(form)?[0], outputs)?),
            "LOOP-FINISH" => arguments(form).map(|[]| Term::app(sym!("ERSATZ-LOOP-FINISH"), &[]))?,
            "PROG2" => {
                let [first, rest] = arguments(form)?;
                both(self.term(first, wanted)?, self.term(rest, wanted)?)
            }
            _ => self.term(&nest(sym!("PROG2"), form.cdr().iter().cloned()).unwrap_or_default(), wanted)?,
        })
    }
}

/// Fails if a statement stands where a value is needed, or sets a variable that is not the loop's.
pub fn check(term: Term, settable: &[Symbol]) -> Result<()> {
    let (set, values, statements) = match Statement::of(term) {
        Statement::Set(name, _) => (vec![name], Vec::new(), Vec::new()),
        Statement::SetMany(names, _) => (names, Vec::new(), Vec::new()),
        Statement::Return(_) | Statement::Finish => return Ok(()),
        Statement::Both(first, rest) => (Vec::new(), Vec::new(), vec![first, rest]),
        Statement::If(test, then, otherwise) => (Vec::new(), vec![test], vec![then, otherwise]),
        Statement::Let(_, body, args) => (Vec::new(), args.to_vec(), vec![body]),
        Statement::After(first, rest) => (Vec::new(), vec![first], vec![rest]),
        Statement::Expression => (Vec::new(), vec![term], Vec::new()),
    };
    if let Some(name) = set.iter().find(|name| !settable.contains(name)) {
        illegal!("the loop sets {name}, which is not one of its WITH variables");
    }
    if values.into_iter().any(has_placeholder) {
        illegal!("SETQ, MV-SETQ, RETURN, LOOP-FINISH and PROGN cannot stand in a test, a binding or an argument");
    }
    statements.into_iter().try_for_each(|statement| check(statement, settable))
}

/// Checks a `FINALLY` clause, of a loop that returns `count` values.
pub fn check_finally(term: Term, settable: &[Symbol], count: usize) -> Result<()> {
    fn always_returns(term: Term) -> bool {
        match Statement::of(term) {
            Statement::Return(_) => true,
            Statement::If(_, then, otherwise) => always_returns(then) && always_returns(otherwise),
            Statement::Both(_, rest) | Statement::Let(_, rest, _) | Statement::After(_, rest) => always_returns(rest),
            _ => false,
        }
    }
    if finishes(term) {
        illegal!("LOOP-FINISH cannot stand in a FINALLY clause");
    }
    if count > 1 && !always_returns(term) {
        illegal!("in a DO loop with several :VALUES, the FINALLY clause must end in RETURN");
    }
    check(term, settable)
}

/// ACL2's guess at a measure: the size of a variable that each path which repeats both tests and changes.
pub fn guess_measure(body: Term) -> Option<Term> {
    match controllers(body, &[], &[], &Cell::new(0)) {
        None => Some(Term::quote(0)),
        Some(names) => Some(Term::app(sym!("ACL2-COUNT"), &[Term::var(*names.first()?)])),
    }
}

/// The variables that are tested and then changed on every path that repeats; `None` if no path does.
fn controllers(term: Term, tested: &[Symbol], scope: &[(Symbol, Term)], work: &Cell<usize>) -> Option<Vec<Symbol>> {
    fn may_be(value: Term, name: Symbol) -> bool {
        let branches = if value.head() == Some(sym::IF) { &value.args()[1..] } else { &[] };
        value.as_var() == Some(name) || branches.iter().any(|&branch| may_be(branch, name))
    }
    let union = |first: &[Symbol], second: &[Symbol]| -> Vec<Symbol> {
        first.iter().filter(|name| !second.contains(name)).chain(second).copied().collect()
    };
    let recur = |term| controllers(term, tested, scope, work);
    work.set(work.get() + 1);
    match (term.kind(), Statement::of(term)) {
        _ if work.get() > MOST_STATEMENTS => Some(Vec::new()),
        (Kind::Let(formals, body, args), _) => {
            controllers(body, tested, &formals.iter().copied().zip(args.iter().copied()).collect::<Vec<_>>(), work)
        }
        (Kind::App(sym::IF, &[test, then, otherwise]), _) => {
            let tested = union(tested, &other_variables(&[test.substitute(scope)], &[]));
            let found = [then, otherwise].into_iter().filter_map(|branch| controllers(branch, &tested, scope, work));
            found.reduce(|first, second| first.into_iter().filter(|name| second.contains(name)).collect())
        }
        (_, Statement::Set(name, value)) => {
            let changed = Term::var(name).substitute(scope) != Term::var(name) || !may_be(value, name);
            Some(if tested.contains(&name) && changed { vec![name] } else { Vec::new() })
        }
        (_, Statement::SetMany(names, _)) => Some(names.into_iter().filter(|name| tested.contains(name)).collect()),
        (_, Statement::Both(first, rest)) => match first.kind() {
            Kind::App(sym::IF, &[test, a, b]) => recur(Term::branch(test, both(a, rest), both(b, rest))),
            _ => Some(union(&recur(first)?, &recur(rest)?)),
        },
        (_, Statement::Return(_) | Statement::Finish) => None,
        _ => Some(Vec::new()),
    }
}

/// The `of-type` of a `WITH` variable.
pub struct Type {
    pub variable: Symbol,
    pub spec: Value,
    pub predicate: Term,
}

/// Turns statements into terms.
pub struct Compiler {
    /// The `WITH` variables, then the others that the loop uses.
    pub variables: Vec<Symbol>,
    pub types: Vec<Type>,
    /// The alist of the variables' current values.
    current: Term,
    work: Cell<usize>,
}

/// `(let ((name value)) body)`, without a binding that would make no difference.
fn assign(name: Symbol, value: Term, body: Term) -> Term {
    match body.variables().contains(&name) {
        _ if value.as_var() == Some(name) => body,
        true => close(&[name], &[value], body),
        false => close(&[], &[], body),
    }
}

impl Compiler {
    pub fn new(variables: Vec<Symbol>, types: Vec<Type>) -> Compiler {
        let current = alist(variables.iter().map(|&name| (name, Term::var(name))));
        Compiler { variables, types, current, work: Cell::new(0) }
    }

    /// The term for `(token value alist)` after the statements.
    pub fn compile(&self, term: Term) -> Result<Term> {
        self.then(term, None)
    }

    fn exit(&self, token: Symbol, value: Term) -> Term {
        Term::list(&[Term::quote(token), value, self.current])
    }

    /// Compiles `term` followed by the statements `rest`, or by the next turn of the loop.
    fn then(&self, term: Term, rest: Option<Term>) -> Result<Term> {
        self.work.set(self.work.get() + 1);
        if self.work.get() > MOST_STATEMENTS {
            illegal!("the branches of the DO loop unfold to more than {MOST_STATEMENTS} statements");
        }
        let go_on = || rest.map_or(Ok(self.exit(sym::NIL, Term::nil())), |rest| self.compile(rest));
        // The last assignment is wrapped around the alist alone.
        let assignment = |wrap: &dyn Fn(Term) -> Term| match rest {
            Some(rest) => self.compile(rest).map(wrap),
            None => Ok(Term::list(&[Term::nil(), Term::nil(), wrap(self.current)])),
        };
        Ok(match Statement::of(term) {
            Statement::Set(name, value) => {
                assignment(&|after| assign(name, value, self.checked(&[name], &[value], after)))?
            }
            Statement::SetMany(names, value) => assignment(&|after| self.assign_many(&names, value, after))?,
            Statement::Return(value) => self.exit(sym!(":RETURN"), value),
            Statement::Finish => self.exit(sym!(":LOOP-FINISH"), Term::nil()),
            Statement::Both(first, second) => self.then(first, Some(rest.map_or(second, |rest| both(second, rest))))?,
            Statement::If(test, a, b) => Term::branch(test, self.then(a, rest)?, self.then(b, rest)?),
            Statement::After(first, second) => sequence(first, self.then(second, rest)?),
            Statement::Let(formals, body, args) => self.scope(formals, body, args, rest)?,
            Statement::Expression if matches!(term.kind(), Kind::Var(_) | Kind::Const(_)) => go_on()?,
            Statement::Expression => sequence(term, go_on()?),
        })
    }

    /// Compiles a `let` with statements in its body. What follows it moves inside, so it must capture nothing.
    fn scope(&self, formals: &[Symbol], body: Term, args: &[Term], rest: Option<Term>) -> Result<Term> {
        let needed = rest.map(Term::variables).unwrap_or_default();
        for (name, arg) in formals.iter().zip(args) {
            if arg.as_var() != Some(*name) && (self.variables.contains(name) || needed.contains(name)) {
                illegal!("{name} is bound around a statement of a DO loop, and is also used outside that binding");
            }
        }
        let body = rest.map_or(body, |rest| both(body, rest));
        let others = other_variables(&[body], formals);
        let (formals, args) = ([formals, &others].concat(), [args, &variable_terms(&others)].concat());
        Ok(close(&formals, &args, self.compile(body)?))
    }

    /// `after`, preceded by checks of the types of the variables that have just been set.
    fn checked(&self, names: &[Symbol], values: &[Term], after: Term) -> Term {
        let check = |(&name, &value): (&Symbol, &Term)| {
            let known = self.types.iter().find(|known| known.variable == name && known.predicate != Term::t())?;
            let source = call!("SETQ", name, call!("THE", &known.spec, value));
            Some(Term::app(sym!("CHECK-DCL-GUARDIAN"), &[known.predicate, Term::quote(source)]))
        };
        let checks = names.iter().zip(values).filter_map(check).rev().reduce(|rest, first| sequence(first, rest));
        checks.map_or(after, |checks| sequence(checks, after))
    }

    fn assign_many(&self, names: &[Symbol], value: Term, after: Term) -> Term {
        // ACL2 8.5 avoids only the loop's variables here, and can capture one that a `let` binds.
        let list = names::numbered_variable("MV", &[self.variables.clone(), after.variables()].concat());
        let values = components(list, names.len());
        assign(list, value, close(names, &values, self.checked(names, &values, after)))
    }
}
