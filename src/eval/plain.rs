//! The interpreter that the kernel trusts. It follows definitions, and keeps its stacks on the heap.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::limits::Meter;
use super::tame::primitive_badge;
use super::{Badge, Body, Definitions, EvalError, Evaluated, Limits, Tame, primitives, tame_function, warrants_to_fit};
use crate::term::{Kind, Term};
use crate::value::{Cons, Symbol, Value, sym};

/// The value of a term in the logic, where its variables have these values. A step is one node of a term.
pub fn evaluate(
    definitions: &Definitions,
    term: Term,
    bindings: &[(Symbol, Value)],
    limits: &Limits,
) -> Result<Evaluated, EvalError> {
    Interpreter::new(definitions, bindings, limits).run(term)
}

/// The tests' yardstick: the same without the two leaps, so that `apply$` too runs by its definition.
#[cfg(test)]
pub fn literally(definitions: &Definitions, term: Term, bindings: &[(Symbol, Value)]) -> Result<Evaluated, EvalError> {
    Interpreter { leaps: false, ..Interpreter::new(definitions, bindings, &Limits::steps(600_000)) }.run(term)
}

/// What is left to do. Each takes its arguments from the top of the values, and leaves its result there.
enum Task<'a> {
    Term(Term),
    Branch(Term, Term),
    Call(Symbol, usize),
    Bind(&'a [Symbol], Term),
    Apply(Rc<Tame>),
    /// Goes back to the frame that starts here.
    Leave(usize),
}

struct Interpreter<'a> {
    definitions: &'a Definitions,
    meter: Meter,
    leaps: bool,
    tasks: Vec<Task<'a>>,
    values: Vec<Value>,
    /// The variables of every open call. Those of the innermost start at `frame`.
    variables: Vec<(Symbol, Value)>,
    frame: usize,
    warrants: Vec<Symbol>,
    /// The lambda objects that have been applied. Holding one keeps its address from being used again.
    objects: FxHashMap<*const Cons, (Value, Option<Rc<Tame>>)>,
}

impl<'a> Interpreter<'a> {
    fn new(definitions: &'a Definitions, bindings: &[(Symbol, Value)], limits: &Limits) -> Interpreter<'a> {
        let (meter, variables) = (Meter::new(*limits), bindings.to_vec());
        let (tasks, values, warrants, objects) = Default::default();
        Interpreter { definitions, meter, leaps: true, tasks, values, variables, frame: 0, warrants, objects }
    }

    fn run(mut self, term: Term) -> Result<Evaluated, EvalError> {
        self.tasks.push(Task::Term(term));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term(term) => self.term(term)?,
                Task::Branch(then, otherwise) => {
                    let arm = if self.pop().is_nil() { otherwise } else { then };
                    self.tasks.push(Task::Term(arm));
                }
                Task::Call(name, count) => self.call(name, count)?,
                Task::Bind(formals, body) => self.enter(formals, body),
                Task::Apply(tame) => self.enter(&tame.formals, tame.body),
                Task::Leave(frame) => self.variables.truncate(std::mem::replace(&mut self.frame, frame)),
            }
        }
        Ok(Evaluated { value: self.pop(), steps: self.meter.steps(), warrants: self.warrants })
    }

    fn pop(&mut self) -> Value {
        self.values.pop().expect("a task finds its arguments")
    }

    fn term(&mut self, term: Term) -> Result<(), EvalError> {
        self.meter.charge(1)?;
        let mut after = |task, args: &[Term]| {
            self.tasks.push(task);
            self.tasks.extend(args.iter().rev().map(|&arg| Task::Term(arg)));
        };
        match term.kind() {
            Kind::Const(value) => self.values.push(value.clone()),
            Kind::Var(name) => {
                let binding = self.variables[self.frame..].iter().find(|binding| binding.0 == name);
                self.values.push(binding.ok_or(EvalError::Unbound(name))?.1.clone());
            }
            Kind::App(sym::IF, &[test, then, otherwise]) => after(Task::Branch(then, otherwise), &[test]),
            Kind::App(sym::RETURN_LAST, &[_, _, last]) => after(Task::Term(last), &[]),
            Kind::App(name, args) => after(Task::Call(name, args.len()), args),
            Kind::Let(formals, body, args) => after(Task::Bind(formals, body), args),
        }
        Ok(())
    }

    /// Binds the formals to the last values, and goes on with the body. A call in tail position reuses its frame.
    fn enter(&mut self, formals: &[Symbol], body: Term) {
        match self.tasks.last() {
            Some(Task::Leave(_)) => self.variables.truncate(self.frame),
            _ => self.tasks.push(Task::Leave(std::mem::replace(&mut self.frame, self.variables.len()))),
        }
        self.variables.extend(formals.iter().copied().zip(self.values.drain(self.values.len() - formals.len()..)));
        self.tasks.push(Task::Term(body));
    }

    fn call(&mut self, name: Symbol, count: usize) -> Result<(), EvalError> {
        let function = self.definitions.get(name).filter(|known| !known.program && known.formals.len() == count);
        let (function, first) = (function.ok_or(EvalError::Unknown(name))?, self.values.len() - count);
        // The first leap, which the kernel's rule `Apply` makes too: a tame lambda object is its body.
        if let (sym::APPLY, [object @ Value::Cons(_, pair), _], true) = (name, &self.values[first..], self.leaps) {
            let read = || (object.clone(), tame_function(self.definitions, object));
            if let Some(tame) = self.objects.entry(Rc::as_ptr(pair)).or_insert_with(read).1.clone() {
                tame.warrants.iter().try_for_each(|&needed| self.warranted(&needed.into()).map(drop))?;
                self.spread(tame.formals.len());
                self.tasks.push(Task::Apply(tame));
                return Ok(());
            }
        }
        let value = match (function.body, &self.values[first..]) {
            // The second: by its definition, this quotient counts down one by one.
            (_, [i, j]) if name == sym!("NONNEGATIVE-INTEGER-QUOTIENT") && self.leaps && is_quotient(i, j) => {
                self.meter.charge_product(i.bits(), j.bits())?;
                i.to_integer().zip(j.to_integer()).map(|(i, j)| (&*i / &*j).into()).ok_or(EvalError::Unknown(name))?
            }
            (Body::Defined(body), _) => {
                self.tasks.push(Task::Bind(&function.formals, body));
                return Ok(());
            }
            (_, [object, _]) if name == sym!("APPLY$-PRIM") => {
                match object.as_symbol().and_then(|name| Some((name, primitive_badge(name)?))) {
                    Some((name, badge)) => return self.apply(name, &badge),
                    None => Value::NIL,
                }
            }
            (_, [object, _]) if name == sym!("APPLY$-USERFN") => {
                let (name, badge) = self.warranted(&object.clone())?;
                return self.apply(name, badge);
            }
            (_, [object]) if name == sym!("BADGE-USERFN") => self.warranted(&object.clone())?.1.to_value(),
            (Body::Primitive, args) => primitives::apply(self.definitions, name, args, &mut self.meter)?,
            (Body::Constrained, _) => {
                self.warranted(&self.definitions.warranted_by(name).ok_or(EvalError::Unknown(name))?.into())?;
                Value::T
            }
        };
        self.values.truncate(first);
        self.values.push(value);
        Ok(())
    }

    /// Replaces the two arguments of `apply$` by so many elements of the second.
    fn spread(&mut self, count: usize) {
        let (list, _) = (self.pop(), self.pop());
        self.values.extend(list.iter().cloned().chain(std::iter::repeat(Value::NIL)).take(count));
    }

    /// `apply$` of a name, which calls the function if its functional arguments are tame.
    fn apply(&mut self, name: Symbol, badge: &Badge) -> Result<(), EvalError> {
        self.spread(badge.ilks.len());
        for (at, &ilk) in (self.values.len() - badge.ilks.len()..).zip(&badge.ilks) {
            let needed = warrants_to_fit(self.definitions, ilk, &self.values[at]).ok_or(EvalError::Untame(name))?;
            needed.into_iter().try_for_each(|needed| self.warranted(&needed.into()).map(drop))?;
        }
        self.tasks.push(Task::Call(name, badge.ilks.len()));
        Ok(())
    }

    /// The name and badge of a function that has a warrant, on which the value now relies.
    fn warranted(&mut self, name: &Value) -> Result<(Symbol, &'a Badge), EvalError> {
        let name = name.as_symbol().ok_or(EvalError::Unknown(sym!("BADGE-USERFN")))?;
        let function = self.definitions.get(name).filter(|function| function.warrant.is_some());
        let badge = function.and_then(|function| function.badge.as_ref()).ok_or(EvalError::Unwarranted(name))?;
        if !self.warrants.contains(&name) {
            self.warrants.push(name);
        }
        Ok((name, badge))
    }
}

/// Whether a natural number is divided by a positive integer.
fn is_quotient(i: &Value, j: &Value) -> bool {
    i.is_integer() && j.is_integer() && !i.less(&Value::Int(0)) && Value::Int(0).less(j)
}
