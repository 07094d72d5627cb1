//! The machine's rare operations: the base cases of `apply$` and `badge`, errors, and output.

use std::sync::LazyLock;
use std::time::Instant;

use smallvec::SmallVec;

use super::format::format;
use super::machine::Machine;
use super::program::{Key, Register, Service};
use super::tame::{primitive_badge, warrants_to_fit};
use super::{Badge, EvalError, primitives};
use crate::value::{Cons, Symbol, Value};

/// A traced value is cut off after about this many characters.
const LONGEST_TRACED: usize = 500;

fn microseconds() -> i64 {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_micros() as i64
}

impl<'a> Machine<'a> {
    pub fn serve(&mut self, index: u32, first: Register, count: u32) -> Result<(), EvalError> {
        let service = self.space.program.services[index as usize].clone();
        if let Service::ApplyPrimitive | Service::ApplyUser = service {
            return self.apply_named(first, matches!(service, Service::ApplyPrimitive));
        }
        let mut args: SmallVec<[Value; 3]> = (first..first + count).map(|at| self.register(at).take()).collect();
        *self.register(first) = match (service, args.as_mut_slice()) {
            (Service::Primitive(name), args) => primitives::apply(self.definitions, name, args, &mut self.meter)?,
            (Service::BadgeUser, [name]) => self.warranted(name, sym!("BADGE-USERFN"))?.1.to_value(),
            (Service::Reverse, [list, tail @ ..]) => {
                list.take().reversed_onto(tail.first_mut().map_or(Value::NIL, Value::take))
            }
            (Service::Foresee { keeps_all }, [at, last, step]) => {
                let (count, limits) = (last.add(&at.negate()).mul(&step.reciprocal()), self.meter.limits());
                if keeps_all && Value::from_usize(limits.memory / size_of::<Cons>()).less(&count) {
                    return Err(EvalError::Memory);
                }
                if i64::try_from(limits.steps).is_ok_and(|steps| Value::Int(steps).less(&count)) {
                    return Err(EvalError::Steps);
                }
                Value::NIL
            }
            (Service::Fail(error), _) => return Err(error),
            (Service::Violation(name, guard, names), args) => {
                return Err(EvalError::guard(name, guard, &names, args.to_vec()));
            }
            (Service::HardError, [context, text, alist]) => {
                return Err(EvalError::Hard { context: context.abbreviated(80), message: format(text, alist) });
            }
            (Service::Recall, [call]) => Value::list(self.space.remembered.get(call).cloned()),
            (Service::Remember, [call, value]) => {
                self.space.remembered.insert(call.take(), value.clone());
                value.take()
            }
            (Service::StartClock, _) => Value::Int(microseconds()),
            (service, args) => {
                let text = self.output(&service, args);
                self.top.inspect(|top| (top.output)(&text));
                Value::NIL
            }
        };
        Ok(())
    }

    fn output(&mut self, service: &Service, args: &[Value]) -> String {
        let call = |name: Symbol| Value::cons(name.into(), Value::list(args.to_vec())).abbreviated(LONGEST_TRACED);
        let indent = |depth: usize| "  ".repeat((depth - 1).min(10));
        match (service, args) {
            (Service::Print, [text, alist, ..]) => format(text, alist),
            (Service::StopClock, [Value::Int(start)]) => {
                format!("; took {:.6} seconds\n", (microseconds() - start) as f64 / 1e6)
            }
            (&Service::TraceCall(name), _) => {
                self.trace_depth += 1;
                format!("{}{}> {}\n", indent(self.trace_depth), self.trace_depth, call(name))
            }
            (&Service::TraceReturn(name), _) => {
                self.trace_depth -= 1;
                format!("{}<{} {}\n", indent(self.trace_depth + 1), self.trace_depth + 1, call(name))
            }
            _ => String::new(),
        }
    }

    /// The name and badge of a function that `asker` may be told about, with its warrant recorded.
    fn warranted(&mut self, name: &Value, asker: Symbol) -> Result<(Symbol, &'a Badge), EvalError> {
        let name = name.as_symbol().ok_or(EvalError::Unknown(asker))?;
        let function = self.definitions.get(name).ok_or(EvalError::Unwarranted(name))?;
        match &function.badge {
            Some(badge) if function.warrant.is_some() || (function.program && self.top.is_some()) => {
                if !self.warrants.contains(&name) {
                    self.warrants.push(name);
                }
                Ok((name, badge))
            }
            _ => Err(EvalError::Unwarranted(name)),
        }
    }

    /// `apply$-prim` or `apply$-userfn`.
    fn apply_named(&mut self, first: Register, primitive: bool) -> Result<(), EvalError> {
        let (object, args) = (self.register(first).take(), self.register(first + 1).clone());
        let function = if primitive {
            let Some(name) = object.as_symbol().filter(|&name| primitive_badge(name).is_some()) else { return Ok(()) };
            self.definitions.builtin(name).ok_or(EvalError::Unknown(name))?
        } else {
            let asker = sym!("APPLY$-USERFN");
            let (name, badge) = self.warranted(&object, asker)?;
            for (at, &ilk) in badge.ilks.iter().enumerate() {
                for needed in warrants_to_fit(self.definitions, ilk, args.nth(at)).ok_or(EvalError::Untame(name))? {
                    self.warranted(&needed.into(), asker)?;
                }
            }
            self.definitions.get(name).ok_or(EvalError::Unknown(name))?
        };
        let unit = self.space.program.unit(Key::Entry(function.name));
        self.enter_with_list(unit, function.formals.len(), first)
    }
}
