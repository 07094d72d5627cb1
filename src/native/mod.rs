//! Machine code for hot functions at the top level, made by Cranelift. No proof or event depends on it.
//!
//! Nothing is compiled until an evaluation has run for a while, and then a piece at a time on another thread. The code
//! does machine-word arithmetic, lists and calls. At anything else it hands its frames back to the evaluator.

mod background;
mod flow;
mod lower;
mod runtime;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::mem::{self, ManuallyDrop};
use std::sync::mpsc::{Receiver, TryRecvError};

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use rustc_hash::FxHashMap;

use crate::eval::EvalError;
use crate::eval::accelerator::{Accelerator, Host, Progress};
use crate::eval::program::{Address, Program};
use crate::value::Value;
use flow::{Flow, Registers};
use lower::{Callee, Entrance};
use runtime::{Exit, Resumption};

/// When code is made.
#[derive(Clone, Copy)]
struct Pace {
    /// The steps that an evaluation takes before it has anything compiled.
    warm_up: u64,
    /// The steps that pay for handing one operation to Cranelift.
    steps_an_operation: u64,
    /// The steps between two looks for code that is being made. With none, the evaluation waits for it.
    patience: u64,
}

/// Handing over a small function takes about as long as the warm-up, and a look about as long as five steps.
const PACE: Pace = Pace { warm_up: 1000, steps_an_operation: 40, patience: 256 };

/// An accelerator that has compiled nothing yet.
pub fn accelerator() -> Box<dyn Accelerator> {
    Box::new(Native::new(PACE))
}

/// Code that takes over a frame from the evaluator.
#[derive(Clone, Copy)]
struct Entry {
    /// `None` until it is made, and for good if the unit cannot be compiled.
    code: Option<Resumption>,
    /// The registers that it takes to hold small integers.
    integers: Registers,
}

/// The memory that holds the machine code of one program.
struct Memory(ManuallyDrop<JITModule>);

impl Memory {
    fn new() -> Option<Memory> {
        runtime::is_supported().then_some(())?;
        let flags = [("opt_level", "speed"), ("enable_verifier", if cfg!(test) { "true" } else { "false" })];
        let builder = JITBuilder::with_flags(&flags, default_libcall_names()).ok()?;
        Some(Memory(ManuallyDrop::new(JITModule::new(builder))))
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: only a `Native` runs the code. It holds this or the channel that this comes back by, and a job that
        // loses it forgets it.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}

/// What machine code refers to.
#[derive(Default)]
struct Links {
    /// For each version that code calls, the address of its code, or 0. The box keeps the cell where that code looks.
    callees: FxHashMap<Callee, Box<Cell<usize>>>,
    exits: Vec<Exit>,
}

/// Where compilation stands.
enum Workshop {
    Unopened,
    Idle(Box<Memory>),
    /// Code for this address is being made. The memory comes back with where the code is.
    Busy(Address, Entrance, Receiver<(Box<Memory>, Option<usize>)>),
    /// Machine code cannot be made here.
    Closed,
}

struct Native {
    workshop: Workshop,
    links: Links,
    entries: FxHashMap<Address, Entry>,
    /// The last callee at which code stopped, perhaps for want of its code.
    wanted: Option<Callee>,
    pace: Pace,
    /// The steps that must pass before the next compilation.
    debt: u64,
    steps_seen: u64,
}

impl Native {
    fn new(pace: Pace) -> Native {
        let (links, entries) = Default::default();
        Native { workshop: Workshop::Unopened, links, entries, wanted: None, pace, debt: 0, steps_seen: 0 }
    }

    fn is_ready(&self) -> bool {
        self.debt == 0 && matches!(self.workshop, Workshop::Unopened | Workshop::Idle(_))
    }

    /// Has code made, if the unit can be compiled.
    fn order(&mut self, program: &Program, start: Address, entrance: Entrance, integers: Registers) -> Option<()> {
        let unit = program.unit_at(start);
        self.debt += self.pace.steps_an_operation * u64::from(unit.end - unit.start);
        let flow = Flow::new(program, start, integers)?;
        let mut memory = match mem::replace(&mut self.workshop, Workshop::Closed) {
            Workshop::Idle(memory) => memory,
            _ => Box::new(Memory::new()?),
        };
        let function = lower::function(&mut memory.0, &mut self.links, program, &flow, entrance);
        let result = background::start(move || {
            // Earlier code may be running, so a panic must not free it.
            let mut memory = ManuallyDrop::new(memory);
            let module = &mut *memory.0;
            let address = function.and_then(|(id, mut context)| {
                let outcome = module.define_function(id, &mut context);
                debug_assert!(outcome.is_ok(), "{outcome:?}");
                outcome.ok()?;
                module.finalize_definitions().ok().map(|()| module.get_finalized_function(id) as usize)
            });
            (ManuallyDrop::into_inner(memory), address)
        });
        self.workshop = Workshop::Busy(start, entrance, result);
        self.collect()
    }

    /// Puts the code that was ordered to use, if it is made.
    fn collect(&mut self) -> Option<()> {
        let Workshop::Busy(start, entrance, ref result) = self.workshop else { return None };
        let (memory, address) = match if self.pace.patience == 0 { Ok(result.recv().ok()?) } else { result.try_recv() }
        {
            Ok(made) => made,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => {
                self.workshop = Workshop::Closed;
                return None;
            }
        };
        self.workshop = Workshop::Idle(memory);
        match entrance {
            Entrance::Call(callee) => self.links.callees.get(&callee)?.set(address?),
            // SAFETY: `lower` gives a resumption this signature.
            Entrance::Resumption => {
                self.entries.get_mut(&start)?.code = Some(unsafe { mem::transmute::<usize, Resumption>(address?) })
            }
        }
        Some(())
    }

    fn order_wanted(&mut self, program: &Program) -> Option<()> {
        let callee = self.wanted.take()?;
        let unit = &program.units[callee.unit as usize];
        if unit.size == 0 || self.links.callees.get(&callee)?.get() != 0 {
            return None;
        }
        let unset = Registers::MAX.checked_shl(callee.count).unwrap_or(0);
        self.order(program, unit.start, Entrance::Call(callee), callee.integers | unset)
    }

    /// Code that can take over this frame. If there is none it is ordered, when `may_order` allows.
    fn entry(&mut self, program: &Program, address: Address, frame: &[Value], may_order: bool) -> Option<Resumption> {
        let small = frame.iter().zip(0..Registers::BITS).filter(|(value, _)| value.as_i64().is_some());
        let integers: Registers = small.map(|(_, register)| 1 << register).sum();
        let known = self.entries.get(&address).copied();
        match known {
            Some(entry) if entry.code.is_none() || entry.integers & !integers == 0 => return entry.code,
            _ if !may_order => return None,
            _ => {}
        }
        // Each new version assumes less than the last, so there are few.
        let integers = integers & known.map_or_else(|| flow::live_at(program, address), |entry| entry.integers);
        self.entries.insert(address, Entry { code: None, integers });
        self.order(program, address, Entrance::Resumption, integers);
        self.entries[&address].code
    }
}

impl Accelerator for Native {
    fn run(&mut self, host: Host, address: Address, frame: &[Value]) -> Result<Option<Progress>, EvalError> {
        let (program, steps) = (host.program, host.meter.steps());
        self.debt = self.debt.saturating_sub(steps.saturating_sub(mem::replace(&mut self.steps_seen, steps)));
        self.collect();
        let is_warm = steps >= self.pace.warm_up;
        if is_warm && self.is_ready() {
            self.order_wanted(program);
        }
        let entry = self.entry(program, address, frame, is_warm && self.is_ready());
        let meter = host.meter;
        let progress = entry.map(|entry| {
            let host = Host { meter: &mut *meter, ..host };
            // SAFETY: the code was made for this address of this program, and `entry` has checked what it assumes of the frame.
            unsafe { runtime::run(entry, host, &self.links.exits, frame, &mut self.wanted) }
        });
        // The next offer comes when there may be something new to do.
        match self.workshop {
            Workshop::Busy(..) => meter.poll_within(self.pace.patience),
            // Code may be left from an earlier evaluation.
            _ if !is_warm => meter.poll_within(steps.min(self.pace.warm_up - steps)),
            _ if self.debt > 0 => meter.poll_within(self.debt),
            _ => {}
        }
        progress.transpose()
    }
}
