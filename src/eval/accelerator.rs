//! Handing a long evaluation at the top level to faster code, and taking it back.
//!
//! The faster code does the common cases of the machine's operations. At any other it stops, and the machine goes on
//! from the frames that it leaves. So errors, large numbers and very deep recursion are the machine's business alone.

use super::limits::Meter;
use super::machine::{Machine, Position};
use super::program::{Address, Op, Program, Register, Service};
pub use super::shortcuts::{Miss, Way, shortcut};
use super::{Definitions, EvalError, primitives};
use crate::value::Value;

/// After a run that stops in fewer steps than this, the machine keeps the work until its next poll.
const WORTHWHILE: u64 = 64;

/// Something that runs a program's operations faster than the machine.
pub trait Accelerator {
    /// Runs from `address`, with these registers, until that frame returns or something rare comes up.
    /// `None` means that nothing was done.
    fn run(&mut self, host: Host, address: Address, frame: &[Value]) -> Result<Option<Progress>, EvalError>;
}

/// What an accelerator may use of the machine.
pub struct Host<'a> {
    /// The code. It only grows, and is the same program at every run.
    pub program: &'a Program,
    /// Where steps are charged.
    pub meter: &'a mut Meter,
    /// The functions that the program was compiled from.
    pub definitions: &'a Definitions,
}

impl Host<'_> {
    /// What an operation gives for these arguments, if it is the service of a primitive.
    pub fn primitive(&mut self, op: Op, args: &[Value]) -> Option<Result<Value, EvalError>> {
        let Op::Service { index, .. } = op else { return None };
        let Service::Primitive(name) = self.program.services[index as usize] else { return None };
        Some(primitives::apply(self.definitions, name, args, self.meter))
    }
}

/// How far an accelerator got.
pub enum Progress {
    /// The frame returned this value.
    Returned(Value),
    /// It stopped.
    Suspended(Suspension),
}

/// The frames of the calls that were under way, innermost first. All but that one are just past a call.
#[derive(Default)]
pub struct Suspension {
    /// Where each frame goes on, and where its registers start in `registers`.
    pub frames: Vec<(Address, usize)>,
    /// The registers that are still to be read.
    pub registers: Vec<(Register, Value)>,
}

impl Machine<'_> {
    /// Offers the rest of the work to the accelerator, if there is one. Tells whether the value is ready.
    pub(super) fn accelerate(&mut self) -> Result<bool, EvalError> {
        let Some(make) = self.top.and_then(|top| top.accelerator) else { return Ok(false) };
        let (before, space) = (self.meter.steps(), &mut *self.space);
        let frame = self.at.base as usize..(self.at.base + space.program.unit_at(self.at.address).size) as usize;
        let host = Host { program: &space.program, meter: &mut self.meter, definitions: self.definitions };
        let accelerator = space.accelerator.get_or_insert_with(make);
        let Some(progress) = accelerator.run(host, self.at.address, &space.stack[frame.clone()])? else {
            return Ok(false);
        };
        space.stack[frame.clone()].fill(Value::NIL);
        match progress {
            // The caller is offered at its next call or turn, so code is only ever made for the start of a unit or loop.
            Progress::Returned(value) => {
                space.stack[frame.start] = value;
                let Some(caller) = space.callers.pop().filter(|_| !space.callers.is_empty()) else { return Ok(true) };
                self.at = caller;
                self.meter.poll_within(0);
            }
            Progress::Suspended(suspension) => {
                self.resume(suspension)?;
                if self.meter.steps() - before >= WORTHWHILE {
                    self.meter.poll_within(0);
                }
            }
        }
        Ok(false)
    }

    fn resume(&mut self, Suspension { mut frames, mut registers }: Suspension) -> Result<(), EvalError> {
        while let Some((address, start)) = frames.pop() {
            self.at.address = address;
            self.reserve(self.at.base, self.space.program.unit_at(address).size)?;
            registers.drain(start..).for_each(|(register, value)| *self.register(register) = value);
            if !frames.is_empty()
                && let Op::Call { first, .. } = self.space.program.ops[address as usize - 1]
            {
                self.space.callers.push(self.at);
                self.at = Position { address, base: self.at.base + first };
            }
        }
        Ok(())
    }
}
