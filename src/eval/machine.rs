//! Runs compiled code. Frames are on the heap, so only memory bounds the depth of recursion.

use std::mem;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::accelerator::Accelerator;
use super::limits::Meter;
use super::program::{Address, Key, Op, Program, Register, Test, UnitId};
use super::shortcuts::{Miss, shortcut};
use super::{Definitions, EvalError, Limits, TopLevel, primitives, tame_function};
use crate::term::Term;
use crate::value::{Cons, Symbol, Value, sym};

/// A stack with more registers than this is not kept for the next evaluation.
const KEPT_REGISTERS: usize = 1 << 12;

/// How many lambda objects are remembered by address.
const KEPT_OBJECTS: usize = 1 << 10;

/// A position in the code, and the start of its frame.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub address: Address,
    pub base: u32,
}

/// A program, with what one evaluation leaves for the next.
#[derive(Default)]
pub struct Workspace {
    pub program: Program,
    pub stack: Vec<Value>,
    pub callers: Vec<Position>,
    pub accelerator: Option<Box<dyn Accelerator>>,
    /// The values of calls of memoized functions.
    pub remembered: FxHashMap<Value, Value>,
    /// The unit and arity of tame lambda objects. Holding the object keeps its address from being used again.
    objects: FxHashMap<*const Cons, (Value, UnitId, usize)>,
}

impl Workspace {
    pub fn new(program: Program) -> Workspace {
        Workspace { program, ..Workspace::default() }
    }
}

/// One evaluation.
pub struct Machine<'a> {
    pub definitions: &'a Definitions,
    pub space: &'a mut Workspace,
    /// Absent in the logic.
    pub top: Option<&'a TopLevel<'a>>,
    pub meter: Meter,
    pub warrants: Vec<Symbol>,
    pub trace_depth: usize,
    pub at: Position,
}

/// Stores a value, with no call unless the old one has something to free.
#[inline(always)]
fn set(register: &mut Value, value: Value) {
    if register.is_immediate() {
        return mem::forget(mem::replace(register, value));
    }
    match mem::replace(register, value) {
        Value::Cons(_, pair) => drop(pair),
        Value::Big(integer) => drop(integer),
        other => drop(other),
    }
}

/// Stores a copy of a value, field by field. A whole value that was just written in parts is slow to read.
macro_rules! copy {
    ($register:expr, $value:expr) => {
        match $value {
            Value::Int(integer) => {
                let integer = *integer;
                set($register, Value::Int(integer))
            }
            Value::Symbol(symbol) => {
                let symbol = *symbol;
                set($register, Value::Symbol(symbol))
            }
            Value::Cons(shape, pair) => {
                let (shape, pair) = (*shape, Rc::clone(pair));
                set($register, Value::Cons(shape, pair))
            }
            Value::Big(integer) => {
                let integer = Rc::clone(integer);
                set($register, Value::Big(integer))
            }
            other => {
                let other = other.clone();
                set($register, other)
            }
        }
    };
}

impl<'a> Machine<'a> {
    pub fn new(
        definitions: &'a Definitions,
        space: &'a mut Workspace,
        limits: &Limits,
        top: Option<&'a TopLevel<'a>>,
    ) -> Machine<'a> {
        let meter = Meter::new(*limits);
        Machine { definitions, space, top, meter, warrants: Vec::new(), trace_depth: 0, at: Position::default() }
    }

    /// The value of a unit on its arguments.
    pub fn run<'v>(&mut self, key: Key, args: impl Iterator<Item = &'v Value>) -> Result<Value, EvalError> {
        let unit = self.space.program.unit(key);
        let outcome = self.enter(unit, 0).and_then(|()| {
            self.space.stack.iter_mut().zip(args).for_each(|(register, arg)| *register = arg.clone());
            let mut polled = true;
            while !(polled && self.accelerate()?)
                && let Some(op) = self.sprint()?
            {
                polled = self.meter.fuel == 0 && matches!(op, Op::Turn { .. } | Op::Call { .. });
                let granted = self.meter.granted;
                self.step(op)?;
                if !polled {
                    self.meter.repeat_poll_since(granted);
                }
            }
            Ok(self.space.stack[0].take())
        });
        if outcome.is_err() || self.space.stack.len() > KEPT_REGISTERS {
            (self.space.stack, self.space.callers) = Default::default();
        }
        outcome
    }

    /// Runs the common cases of the common operations. Stops after fetching any other, or when the value is ready.
    fn sprint(&mut self) -> Result<Option<Op>, EvalError> {
        let Workspace { program, stack, callers, .. } = &mut *self.space;
        let (ops, mut fuel) = (program.ops.as_slice(), self.meter.fuel);
        let (mut address, mut base) = (self.at.address as usize, self.at.base as usize);
        let mut frame = &mut stack[base..];
        macro_rules! arithmetic {
            ($to:expr, $left:expr, $right:expr, $operation:path) => {
                match (&frame[$left as usize], $right) {
                    (&Value::Int(left), &Value::Int(right)) if let Some(result) = $operation(left, right) => {
                        set(&mut frame[$to as usize], Value::Int(result));
                    }
                    _ => break,
                }
            };
        }
        loop {
            address += 1;
            match ops[address - 1] {
                Op::Int { to, value } => set(&mut frame[to as usize], Value::Int(value)),
                Op::Constant { to, index } => copy!(&mut frame[to as usize], &program.constants[index as usize]),
                Op::Move { to, from } => copy!(&mut frame[to as usize], &frame[from as usize]),
                Op::Car { from, checked: true, .. } | Op::Cdr { from, checked: true, .. }
                    if !matches!(frame[from as usize], Value::Cons(..) | Value::Symbol(sym::NIL)) =>
                {
                    break;
                }
                Op::Car { to, from, .. } => copy!(&mut frame[to as usize], frame[from as usize].car()),
                Op::Cdr { to, from, .. } => copy!(&mut frame[to as usize], frame[from as usize].cdr()),
                Op::Cons { to, car, cdr } => {
                    let pair = Value::cons(frame[car as usize].clone(), frame[cdr as usize].clone());
                    set(&mut frame[to as usize], pair);
                }
                Op::Add { to, left, right, .. } => arithmetic!(to, left, &frame[right as usize], i64::checked_add),
                Op::AddInt { to, left, right, .. } => {
                    arithmetic!(to, left, &Value::Int(right.into()), i64::checked_add)
                }
                Op::Multiply { to, left, right, .. } => arithmetic!(to, left, &frame[right as usize], i64::checked_mul),
                Op::Negate { to, from, .. } => arithmetic!(to, from, &Value::Int(-1), i64::checked_mul),
                Op::Test { test, value, when, target } => {
                    if test.holds(&frame[value as usize]) == when {
                        address = target as usize;
                    }
                }
                Op::Less { left, right, when, target, .. } => match (&frame[left as usize], &frame[right as usize]) {
                    (Value::Int(left), Value::Int(right)) if (left < right) == when => address = target as usize,
                    (Value::Int(_), Value::Int(_)) => {}
                    _ => break,
                },
                Op::Equal { left, right, when, target } => {
                    if (frame[left as usize] == frame[right as usize]) == when {
                        address = target as usize;
                    }
                }
                Op::Shortcut { index, first, target } => {
                    let ((_, arity, shortcut), first) = (shortcut(index), first as usize);
                    self.meter.fuel = fuel;
                    let granted = self.meter.granted;
                    let answer = shortcut(&frame[first..first + arity], &mut self.meter);
                    let next = mem::replace(&mut address, target as usize);
                    match answer {
                        Ok(Value::Int(integer)) => set(&mut frame[first], Value::Int(integer)),
                        Ok(Value::Cons(shape, pair)) => set(&mut frame[first], Value::Cons(shape, pair)),
                        Ok(Value::Big(integer)) => set(&mut frame[first], Value::Big(integer)),
                        Ok(value) => copy!(&mut frame[first], &value),
                        Err(Miss::Declined) => address = next,
                        Err(Miss::Stopped(error)) => return Err(*error),
                    }
                    self.meter.repeat_poll_since(granted);
                    fuel = self.meter.fuel;
                }
                Op::Jump { target } => address = target as usize,
                Op::Turn { target } if fuel > 0 => (address, fuel) = (target as usize, fuel - 1),
                Op::Need(name) if self.warrants.contains(&name) => {}
                Op::Call { unit, first, .. } if fuel > 0 => {
                    let unit = &program.units[unit as usize];
                    if unit.size == 0 || first as usize + unit.size as usize > frame.len() {
                        break;
                    }
                    callers.push(Position { address: address as Address, base: base as u32 });
                    (address, base, fuel) = (unit.start as usize, base + first as usize, fuel - 1);
                    frame = &mut stack[base..];
                }
                Op::Return { from, size } => {
                    copy!(&mut frame[0], &frame[from as usize]);
                    frame[1..size as usize].iter_mut().for_each(|register| set(register, Value::Int(0)));
                    let caller = callers.pop().filter(|_| !callers.is_empty());
                    let Some(caller) = caller else {
                        self.meter.fuel = fuel;
                        return Ok(None);
                    };
                    (address, base) = (caller.address as usize, caller.base as usize);
                    frame = &mut stack[base..];
                }
                _ => break,
            }
        }
        (self.at, self.meter.fuel) = (Position { address: address as Address, base: base as u32 }, fuel);
        Ok(Some(ops[address - 1]))
    }

    pub fn register(&mut self, register: Register) -> &mut Value {
        &mut self.space.stack[(self.at.base + register) as usize]
    }

    /// Runs what `sprint` stopped at.
    fn step(&mut self, op: Op) -> Result<(), EvalError> {
        match op {
            Op::Car { from, .. } => return Err(self.violation(sym::CAR, &[from])),
            Op::Cdr { from, .. } => return Err(self.violation(sym::CDR, &[from])),
            // A large total grows in place.
            Op::Add { to, left, right, .. }
                if to == left && self.register(left).is_integer() && self.register(right).is_integer() =>
            {
                let addend = self.register(right).clone();
                let bits = self.register(left).bits();
                self.meter.charge_product(bits.max(addend.bits()), 0)?;
                self.register(to).increase(&addend);
            }
            Op::Add { to, left, right, checked } => self.compute(sym::PLUS, to, &[left, right], checked)?,
            Op::Multiply { to, left, right, checked } => self.compute(sym::TIMES, to, &[left, right], checked)?,
            Op::Negate { to, from, checked } => self.compute(sym::NEGATE, to, &[from], checked)?,
            Op::AddInt { to, left, right, checked } => {
                let args = [Value::Int(right.into()), self.register(left).clone()];
                *self.register(to) = self.arithmetic(sym::PLUS, &args, checked)?;
            }
            Op::Less { left, right, checked, when, target } => {
                let args = [left, right].map(|register| self.register(register).clone());
                if self.arithmetic(sym::LESS, &args, checked)?.is_nil() != when {
                    self.at.address = target;
                }
            }
            Op::Turn { target } => {
                self.meter.charge(1)?;
                self.at.address = target;
            }
            Op::Need(name) => self.warrants.push(name),
            Op::Call { unit, first, .. } => self.enter(unit, first)?,
            Op::Apply { first, target } => {
                let object = self.register(first).clone();
                if let Some((unit, arity)) = self.tame_unit(object) {
                    self.at.address = target;
                    self.enter_with_list(unit, arity, first)?;
                }
            }
            Op::Service { index, first, count } => self.serve(index, first, count)?,
            _ => unreachable!("`sprint` runs every case of the other operations"),
        }
        Ok(())
    }

    fn compute(&mut self, name: Symbol, to: Register, args: &[Register], checked: bool) -> Result<(), EvalError> {
        let values = [args[0], args[args.len() - 1]].map(|arg| self.register(arg).clone());
        *self.register(to) = self.arithmetic(name, &values[..args.len()], checked)?;
        Ok(())
    }

    fn arithmetic(&mut self, name: Symbol, args: &[Value], checked: bool) -> Result<Value, EvalError> {
        if checked && !args.iter().all(if name == sym::LESS { Value::is_rational } else { Value::is_number }) {
            return Err(self.violation_by(name, args.to_vec()));
        }
        primitives::apply(self.definitions, name, args, &mut self.meter)
    }

    fn violation(&mut self, name: Symbol, args: &[Register]) -> EvalError {
        let args = args.iter().map(|&arg| self.register(arg).clone()).collect();
        self.violation_by(name, args)
    }

    fn violation_by(&self, name: Symbol, args: Vec<Value>) -> EvalError {
        match self.definitions.get(name) {
            Some(function) => EvalError::guard(name, function.guard, &function.formals, args),
            None => EvalError::guard(name, Term::nil(), &[], args),
        }
    }

    /// Calls a unit whose frame starts at `first`.
    fn enter(&mut self, unit: UnitId, first: Register) -> Result<(), EvalError> {
        self.meter.charge(1)?;
        let unit = self.space.program.compiled(self.definitions, unit);
        let callee = Position { address: unit.start, base: self.at.base + first };
        let size = unit.size;
        self.reserve(callee.base, size)?;
        self.space.callers.push(mem::replace(&mut self.at, callee));
        Ok(())
    }

    /// Makes room for a frame.
    pub fn reserve(&mut self, base: u32, size: u32) -> Result<(), EvalError> {
        let needed = base as usize + size as usize;
        if needed > self.space.stack.len() {
            if needed > (self.meter.limits().memory / size_of::<Value>()).min(1 << 31) {
                return Err(EvalError::Memory);
            }
            self.space.stack.resize(needed + (needed / 2).clamp(64, 1 << 20), Value::NIL);
        }
        Ok(())
    }

    /// Calls a unit on the elements of the list in the register after `first`, padded with `nil`.
    pub fn enter_with_list(&mut self, unit: UnitId, arity: usize, first: Register) -> Result<(), EvalError> {
        let list = self.register(first + 1).take();
        self.enter(unit, first)?;
        let mut rest = &list;
        for register in 0..arity as Register {
            (*self.register(register), rest) = (rest.car().clone(), rest.cdr());
        }
        Ok(())
    }

    /// The unit that applies a tame object, and its arity.
    fn tame_unit(&mut self, object: Value) -> Option<(UnitId, usize)> {
        let address = if let Value::Cons(_, pair) = &object { Some(Rc::as_ptr(pair)) } else { None };
        if let Some(&(_, unit, arity)) = address.and_then(|address| self.space.objects.get(&address)) {
            return Some((unit, arity));
        }
        let arity = tame_function(self.definitions, &object)?.formals.len();
        let unit = self.space.program.unit(Key::Object(object.clone()));
        if self.space.objects.len() >= KEPT_OBJECTS {
            self.space.objects.clear();
        }
        self.space.objects.extend(address.map(|address| (address, (object, unit, arity))));
        Some((unit, arity))
    }
}

impl Test {
    #[inline(always)]
    fn holds(self, value: &Value) -> bool {
        match self {
            Test::True => !value.is_nil(),
            Test::Cons => value.is_cons(),
            Test::Integer => value.is_integer(),
            Test::Rational => value.is_rational(),
            Test::Number => value.is_number(),
            Test::Symbol => value.as_symbol().is_some(),
        }
    }
}
