//! Machine code for hot functions at the top level, made by Cranelift. No proof or event depends on it.
//!
//! Nothing is compiled until an evaluation has run for a while, and then in proportion to the steps taken. The code does
//! machine-word arithmetic, lists and calls. At anything else it hands its frames back to the evaluator.

mod flow;
mod lower;
mod runtime;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::mem::{self, ManuallyDrop};

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::default_libcall_names;
use rustc_hash::FxHashMap;

use crate::eval::EvalError;
use crate::eval::accelerator::{Accelerator, Host, Progress};
use crate::eval::program::{Address, Program};
use crate::value::Value;
use flow::{Flow, Registers};
use lower::{Callee, Entrance};
use runtime::{Exit, Resumption};

/// Compiling an operation takes about as long as this many steps of the evaluator.
const STEPS_AN_OPERATION: u64 = 250;

/// The steps before anything is compiled: about a millisecond, which is what the first compilation takes.
const WARM_UP: u64 = 15_000;

/// An accelerator that has compiled nothing yet.
pub fn accelerator() -> Box<dyn Accelerator> {
    Box::new(Native::after(WARM_UP, STEPS_AN_OPERATION))
}

/// Code that takes over a frame from the evaluator.
#[derive(Clone, Copy)]
struct Entry {
    /// `None` if the unit cannot be compiled.
    code: Option<Resumption>,
    /// The registers that it takes to hold small integers.
    integers: Registers,
}

/// The machine code of one program.
struct Code {
    module: ManuallyDrop<JITModule>,
    /// For each version that code calls, the address of its code, or 0. The box keeps the cell where that code looks.
    callees: FxHashMap<Callee, Box<Cell<usize>>>,
    exits: Vec<Exit>,
}

impl Code {
    fn new() -> Option<Code> {
        runtime::is_supported().then_some(())?;
        let flags = [("opt_level", "speed"), ("enable_verifier", if cfg!(test) { "true" } else { "false" })];
        let builder = JITBuilder::with_flags(&flags, default_libcall_names()).ok()?;
        let module = ManuallyDrop::new(JITModule::new(builder));
        Some(Code { module, callees: FxHashMap::default(), exits: Vec::new() })
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: none of the code is running, and the pointers into it are dropped with this.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}

struct Native {
    /// Made on first use, where machine code can run.
    code: Option<Code>,
    entries: FxHashMap<Address, Entry>,
    /// The last callee at which code stopped, perhaps for want of its code.
    wanted: Option<Callee>,
    /// The steps that must pass before the next compilation.
    debt: u64,
    steps_an_operation: u64,
    steps_seen: u64,
}

impl Native {
    fn after(debt: u64, steps_an_operation: u64) -> Native {
        Native { code: None, entries: FxHashMap::default(), wanted: None, debt, steps_an_operation, steps_seen: 0 }
    }

    fn compile(
        &mut self,
        program: &Program,
        start: Address,
        entrance: Entrance,
        integers: Registers,
    ) -> Option<*const u8> {
        let unit = program.unit_at(start);
        self.debt += self.steps_an_operation * u64::from(unit.end - unit.start);
        let flow = Flow::new(program, start, integers)?;
        self.code = self.code.take().or_else(Code::new);
        lower::function(self.code.as_mut()?, program, &flow, entrance)
    }

    fn compile_wanted(&mut self, program: &Program) -> Option<()> {
        let callee = self.wanted.take()?;
        let unit = &program.units[callee.unit as usize];
        if unit.size == 0 || self.code.as_ref()?.callees.get(&callee)?.get() != 0 {
            return None;
        }
        let unset = Registers::MAX.checked_shl(callee.count).unwrap_or(0);
        let address = self.compile(program, unit.start, Entrance::Call(callee), callee.integers | unset)?;
        self.code.as_ref()?.callees.get(&callee)?.set(address as usize);
        Some(())
    }

    /// Code that can take over this frame, compiled now if there is time for that.
    fn entry(&mut self, program: &Program, address: Address, frame: &[Value]) -> Option<Resumption> {
        let small = frame.iter().zip(0..Registers::BITS).filter(|(value, _)| value.as_i64().is_some());
        let integers: Registers = small.map(|(_, register)| 1 << register).sum();
        let known = self.entries.get(&address).copied();
        match known {
            Some(entry) if entry.integers & !integers == 0 => return entry.code,
            _ if self.debt > 0 => return None,
            _ => {}
        }
        // Each new version assumes less than the last, so there are few.
        let integers = integers & known.map_or_else(|| flow::live_at(program, address), |entry| entry.integers);
        let code = self.compile(program, address, Entrance::Resumption, integers);
        // SAFETY: `lower` gives a resumption this signature.
        let code = code.map(|code| unsafe { mem::transmute::<*const u8, Resumption>(code) });
        self.entries.insert(address, Entry { code, integers: if code.is_some() { integers } else { 0 } });
        code
    }
}

impl Accelerator for Native {
    fn run(&mut self, host: Host, address: Address, frame: &[Value]) -> Result<Option<Progress>, EvalError> {
        let (program, steps) = (host.program, host.meter.steps());
        self.debt = self.debt.saturating_sub(steps.saturating_sub(mem::replace(&mut self.steps_seen, steps)));
        if self.debt == 0 {
            self.compile_wanted(program);
        }
        let Some((entry, code)) = self.entry(program, address, frame).zip(self.code.as_ref()) else { return Ok(None) };
        // SAFETY: the code was made for this address of this program, and `entry` has checked what it assumes of the frame.
        unsafe { runtime::run(entry, host, &code.exits, frame, &mut self.wanted).map(Some) }
    }
}
