//! The tests' yardstick: an evaluator that does nothing but follow the definitions, those of `apply$` and the scions too.

use super::limits::Meter;
use super::tame::primitive_badge;
use super::{Body, Definitions, EvalError, Evaluated, Ilk, Limits, primitives};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

const STEPS: u64 = 30_000;

/// The value of a term in the logic, and the warrants that it relies on.
pub fn evaluate(definitions: &Definitions, term: Term, bindings: &[(Symbol, Value)]) -> Result<Evaluated, EvalError> {
    let mut reference = Reference { definitions, meter: Meter::new(Limits::steps(STEPS)), warrants: Vec::new() };
    let value = reference.term(term, bindings)?;
    Ok(Evaluated { value, steps: reference.meter.steps(), warrants: reference.warrants })
}

struct Reference<'a> {
    definitions: &'a Definitions,
    meter: Meter,
    warrants: Vec<Symbol>,
}

impl Reference<'_> {
    fn term(&mut self, term: Term, bindings: &[(Symbol, Value)]) -> Result<Value, EvalError> {
        match term.kind() {
            Kind::Const(value) => Ok(value.clone()),
            Kind::Var(name) => bindings
                .iter()
                .find(|binding| binding.0 == name)
                .map(|found| found.1.clone())
                .ok_or(EvalError::Unbound(name)),
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                let arm = if self.term(test, bindings)?.is_nil() { otherwise } else { then };
                self.term(arm, bindings)
            }
            Kind::App(sym::RETURN_LAST, &[_, _, last]) => self.term(last, bindings),
            Kind::App(name, args) => self.terms(args, bindings).and_then(|args| self.call(name, args)),
            Kind::Let(formals, body, args) => {
                self.terms(args, bindings).and_then(|args| self.body(body, formals, args))
            }
        }
    }

    fn terms(&mut self, terms: &[Term], bindings: &[(Symbol, Value)]) -> Result<Vec<Value>, EvalError> {
        terms.iter().map(|&term| self.term(term, bindings)).collect()
    }

    fn body(&mut self, body: Term, formals: &[Symbol], args: Vec<Value>) -> Result<Value, EvalError> {
        self.meter.charge(1)?;
        let bindings: Vec<_> = formals.iter().copied().zip(args).collect();
        stacker::maybe_grow(1 << 20, 1 << 24, || self.term(body, &bindings))
    }

    fn call(&mut self, name: Symbol, args: Vec<Value>) -> Result<Value, EvalError> {
        let function = self.definitions.get(name).ok_or(EvalError::Unknown(name))?;
        if let Some(warranted) = self.definitions.warranted_by(name) {
            return self.warranted(&warranted.into()).map(|_| Value::T);
        }
        match (function.body, name.name()) {
            (Body::Defined(body), _) => self.body(body, &function.formals, args),
            (_, "APPLY$-PRIM") => match args[0].as_symbol().filter(|&name| primitive_badge(name).is_some()) {
                Some(name) => self.spread(name, &args[1]),
                None => Ok(Value::NIL),
            },
            (_, "BADGE-USERFN") => Ok(self.warranted(&args[0])?.1.to_value()),
            (_, "APPLY$-USERFN") => {
                let (name, badge) = self.warranted(&args[0])?;
                for (at, ilk) in badge.ilks.iter().enumerate().filter(|slot| *slot.1 != Ilk::Ordinary) {
                    let test = if *ilk == Ilk::Function { sym!("TAMEP-FUNCTIONP") } else { sym!("TAMEP") };
                    if self.call(test, vec![args[1].nth(at).clone()])?.is_nil() {
                        return Err(EvalError::Untame(name));
                    }
                }
                self.spread(name, &args[1])
            }
            (Body::Primitive, _) => primitives::apply(self.definitions, name, &args, &mut self.meter),
            (Body::Constrained, _) => Err(EvalError::Unknown(name)),
        }
    }

    /// Calls a function on the first elements of a list.
    fn spread(&mut self, name: Symbol, list: &Value) -> Result<Value, EvalError> {
        let arity = self.definitions.get(name).ok_or(EvalError::Unknown(name))?.formals.len();
        self.call(name, (0..arity).map(|at| list.nth(at).clone()).collect())
    }

    fn warranted(&mut self, name: &Value) -> Result<(Symbol, super::Badge), EvalError> {
        let name = name.as_symbol().ok_or(EvalError::Unknown(sym!("BADGE-USERFN")))?;
        let function = self.definitions.get(name).filter(|function| function.warrant.is_some());
        let badge = function.and_then(|function| function.badge.clone()).ok_or(EvalError::Unwarranted(name))?;
        if !self.warrants.contains(&name) {
            self.warrants.push(name);
        }
        Ok((name, badge))
    }
}
