//! Compiled code: operations on the registers of a frame, in units that are compiled when first called.

use rustc_hash::FxHashMap;

use super::shortcuts::shortcut;
use super::{Definitions, EvalError, GuardChecking, TopLevel, compile};
use crate::term::Term;
use crate::value::{Symbol, Value};

/// A place in the current frame. A unit's arguments are its first registers.
pub type Register = u32;

/// The index of an operation.
pub type Address = u32;

/// The index of a unit.
pub type UnitId = u32;

/// Which meaning a term is given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    /// That of the logic, with no effects.
    Logic,
    /// At the top level, where guards may fail.
    Checked,
    /// At the top level, in code that a guard proof covers. Guards are taken to hold, and `mbe` runs its `:exec` side.
    Raw,
    /// At the top level, under a `:program` function. No guard is an error, and none is relied on.
    Lenient,
    /// The same in the `:program` function itself, whose `DO` loops have no logical meaning and so need no measure.
    Program,
}

/// What a unit computes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    /// The body of a function, whose guard has been dealt with.
    Body(Symbol, Mode),
    /// A call of a function from outside.
    Entry(Symbol),
    /// The application of a tame function object.
    Object(Value),
    /// A term over these variables.
    Term(Term, Vec<Symbol>, Mode),
}

/// A test of one value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    /// It is not `nil`.
    True,
    Cons,
    Integer,
    Rational,
    Number,
    Symbol,
}

/// An operation. One that is `checked` fails outside its guard. One that has `when` jumps if its test has that outcome.
#[derive(Clone, Copy)]
pub enum Op {
    Int {
        to: Register,
        value: i64,
    },
    Constant {
        to: Register,
        index: u32,
    },
    Move {
        to: Register,
        from: Register,
    },
    Car {
        to: Register,
        from: Register,
        checked: bool,
    },
    Cdr {
        to: Register,
        from: Register,
        checked: bool,
    },
    Cons {
        to: Register,
        car: Register,
        cdr: Register,
    },
    Add {
        to: Register,
        left: Register,
        right: Register,
        checked: bool,
    },
    AddInt {
        to: Register,
        left: Register,
        right: i32,
        checked: bool,
    },
    Multiply {
        to: Register,
        left: Register,
        right: Register,
        checked: bool,
    },
    Negate {
        to: Register,
        from: Register,
        checked: bool,
    },
    Test {
        test: Test,
        value: Register,
        when: bool,
        target: Address,
    },
    Less {
        left: Register,
        right: Register,
        checked: bool,
        when: bool,
        target: Address,
    },
    Equal {
        left: Register,
        right: Register,
        when: bool,
        target: Address,
    },
    Jump {
        target: Address,
    },
    /// A jump backwards, which costs a step.
    Turn {
        target: Address,
    },
    /// Records that the result relies on this function's warrant.
    Need(Symbol),
    /// The callee's frame starts with the `count` arguments at `first`, where its value is left.
    Call {
        unit: UnitId,
        first: Register,
        count: u32,
    },
    /// Leaves a frame of `size` registers.
    Return {
        from: Register,
        size: u32,
    },
    /// Leaves the value in `first` and jumps, unless the shortcut declines.
    Shortcut {
        index: u8,
        first: Register,
        target: Address,
    },
    /// `apply$`: calls a tame function object and returns to `target`. Does nothing with any other object.
    Apply {
        first: Register,
        target: Address,
    },
    /// Replaces the `count` arguments from `first` on by the result of an entry of [`Program::services`].
    Service {
        index: u32,
        first: Register,
        count: u32,
    },
}

impl Op {
    /// The name and arity of the function that a shortcut stands for.
    pub fn shortcut(self) -> Option<(&'static str, u32)> {
        let Op::Shortcut { index, .. } = self else { return None };
        let (name, arity, _) = shortcut(index);
        Some((name, arity as u32))
    }

    /// Where it may jump to.
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Op::Test { target, .. }
            | Op::Less { target, .. }
            | Op::Equal { target, .. }
            | Op::Jump { target }
            | Op::Turn { target }
            | Op::Shortcut { target, .. }
            | Op::Apply { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// An operation that is rare or slow.
#[derive(Clone)]
pub enum Service {
    Primitive(Symbol),
    ApplyPrimitive,
    ApplyUser,
    BadgeUser,
    /// Reverses a list that a loop has built, onto a tail if it is given one.
    Reverse,
    /// Fails at once if a range has more elements than there are steps, or than there is room to keep.
    Foresee {
        keeps_all: bool,
    },
    Fail(EvalError),
    /// The guard of a function is false of its arguments, which these variables stand for.
    Violation(Symbol, Term, Vec<Symbol>),
    HardError,
    Print,
    StartClock,
    StopClock,
    TraceCall(Symbol),
    TraceReturn(Symbol),
    /// The list of the value that is remembered for a call, or `nil`.
    Recall,
    /// Remembers the value of a call.
    Remember,
}

/// A piece of code that can be called.
pub struct Unit {
    pub key: Key,
    /// Its operations, which are none until it is compiled.
    pub start: Address,
    pub end: Address,
    /// How many registers its frame has; 0 until it is compiled.
    pub size: u32,
}

/// The code compiled so far for one table of definitions and one setting.
#[derive(Default)]
pub struct Program {
    /// How guards are checked; `None` for evaluation in the logic.
    pub(super) checking: Option<GuardChecking>,
    pub(super) traced: Vec<Symbol>,
    pub(super) memoized: Vec<Symbol>,
    pub ops: Vec<Op>,
    pub constants: Vec<Value>,
    pub services: Vec<Service>,
    pub units: Vec<Unit>,
    ids: FxHashMap<Key, UnitId>,
    /// The compiled units, in the order of their addresses.
    layout: Vec<UnitId>,
}

impl Program {
    pub(super) fn new(top: &TopLevel) -> Program {
        let (traced, memoized) = (top.traced.to_vec(), top.memoized.to_vec());
        Program { checking: Some(top.guard_checking), traced, memoized, ..Program::default() }
    }

    /// The mode of code that is entered from outside or through `apply$`.
    pub(super) fn outer_mode(&self) -> Mode {
        if self.checking.is_some() { Mode::Checked } else { Mode::Logic }
    }

    pub(super) fn unit(&mut self, key: Key) -> UnitId {
        *self.ids.entry(key).or_insert_with_key(|key| {
            self.units.push(Unit { key: key.clone(), start: 0, end: 0, size: 0 });
            self.units.len() as UnitId - 1
        })
    }

    /// The unit, compiled now if it has not been.
    pub fn compiled(&mut self, definitions: &Definitions, unit: UnitId) -> &Unit {
        if self.units[unit as usize].size == 0 {
            stacker::maybe_grow(1 << 22, 1 << 24, || compile::unit(self, definitions, unit));
            self.layout.push(unit);
        }
        &self.units[unit as usize]
    }

    /// The unit that an operation belongs to.
    pub fn unit_at(&self, address: Address) -> &Unit {
        let unit = |&id: &UnitId| &self.units[id as usize];
        unit(&self.layout[self.layout.partition_point(|id| unit(id).end <= address)])
    }
}
