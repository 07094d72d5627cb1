//! What machine code knows of values, and the functions that it calls.

use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::rc::Rc;
use std::slice;

use super::flow::Holding;
use crate::eval::accelerator::{Host, Progress, Suspension};
use crate::eval::program::{Address, Register};
use crate::eval::{EvalError, reverse};
use crate::value::{Cons, Value, sym};

/// The tags of `Value`, which is a tag and a word. From `CONS` on, the word points at a reference count.
pub mod tag {
    pub const INT: i64 = 0;
    pub const SYMBOL: i64 = 1;
    pub const CONS: i64 = 3;
    pub const BIG: i64 = 5;
    pub const RATIO: i64 = 6;
    pub const COMPLEX: i64 = 7;
    /// What a function returns in place of a value when it has left its frame to the evaluator.
    pub const SUSPENDED: i64 = 255;
}

/// How far a pair's first half is from its reference count.
pub const CAR: i32 = 16;

/// The bytes of a value.
pub const VALUE: i32 = 16;

/// The steps of one run. Stopping then lets the evaluator look at the clock, the memory and Ctrl-C.
const FUEL: u64 = 1 << 18;

/// The most stack that one run uses, and what it leaves for the functions that it calls.
const STACK: usize = 64 << 20;
const SPARE_STACK: usize = 256 << 10;

/// The tag and the word of a value. The word of a symbol or character is meaningful only in its low bytes.
pub fn parts(value: &Value) -> (i64, i64) {
    let words = std::ptr::from_ref(value).cast::<i64>();
    // SAFETY: `Value` is `repr(C, u64)`, and every variant but these two fills the second word.
    unsafe {
        let word = match value {
            Value::Symbol(symbol) => symbol.index().into(),
            Value::Char(code) => (*code).into(),
            _ => *words.add(1),
        };
        (*words, word)
    }
}

/// Whether the processor is one that Cranelift serves, and values are laid out as the code takes them to be.
pub fn is_supported() -> bool {
    let pair = Rc::new(Cons { car: Value::NIL, cdr: Value::NIL });
    let big = Value::Int(i64::MAX).add(&Value::Int(1));
    let samples = [Value::Int(0), Value::NIL, Value::Cons(pair.clone()), big.reciprocal(), Value::complex(&big, &big), big];
    let tags = [tag::INT, tag::SYMBOL, tag::CONS, tag::RATIO, tag::COMPLEX, tag::BIG];
    let count = parts(&samples[2]).1 as usize;
    cfg!(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_endian = "little"))
        && size_of::<Value>() == VALUE as usize
        && samples.iter().map(|value| parts(value).0).eq(tags)
        && count + CAR as usize == Rc::as_ptr(&pair) as usize
        // SAFETY: the word is the start of the pair's allocation. The standard library does not promise what is there.
        && unsafe { *(count as *const usize) } == 2
}

/// A place where code stops: where the evaluator goes on, and the registers that the code saves, in order.
pub struct Exit {
    pub address: Address,
    pub registers: Vec<(Register, Holding)>,
}

/// The state of one run.
#[repr(C)]
pub struct Run<'a> {
    pub fuel: u64,
    /// No call is made with the stack pointer below this.
    pub stack_limit: usize,
    host: Host<'a>,
    exits: &'a [Exit],
    suspension: Suspension,
    error: Option<EvalError>,
}

/// Takes over a frame, whose values it only borrows. Tells whether it has stored the frame's value.
pub type Resumption = unsafe extern "C" fn(*mut Run, *const Value, *mut Value) -> u64;

/// Runs code on a frame, and charges its steps.
///
/// # Safety
/// The code must have been made with these exits for the host's program, and the frame must be as it assumes.
pub unsafe fn run(code: Resumption, host: Host, exits: &[Exit], frame: &[Value]) -> Result<Progress, EvalError> {
    let fuel = FUEL.min(host.meter.limits().steps - host.meter.steps());
    let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(SPARE_STACK).min(STACK);
    let stack_limit = std::ptr::from_ref(&fuel).addr() - room;
    let mut run = Run { fuel, stack_limit, host, exits, suspension: Suspension::default(), error: None };
    let mut value = MaybeUninit::uninit();
    // SAFETY: the caller's promise, and what a resumption's answer means.
    let progress = unsafe {
        match code(&mut run, frame.as_ptr(), value.as_mut_ptr()) {
            0 => Progress::Suspended(run.suspension),
            _ => Progress::Returned(value.assume_init()),
        }
    };
    run.error.map_or_else(|| run.host.meter.charge(fuel - run.fuel), Err)?;
    Ok(progress)
}

/// # Safety
/// They must be the parts of a value, and if it is dropped, the caller must have given up a reference to it.
unsafe fn value(tag: u64, word: u64) -> Value {
    // SAFETY: `is_supported` has checked the layout.
    unsafe { mem::transmute::<[u64; 2], Value>([tag, word]) }
}

// Only machine code calls the functions below. It passes the parts of live values, and gives up a reference to each
// that is not said to be borrowed.

/// The word of a new pair.
pub unsafe extern "C" fn cons(car_tag: u64, car: u64, cdr_tag: u64, cdr: u64) -> i64 {
    // SAFETY: see above.
    parts(&ManuallyDrop::new(unsafe { Value::cons(value(car_tag, car), value(cdr_tag, cdr)) })).1
}

/// Drops a value's last reference.
pub unsafe extern "C" fn free(tag: u64, word: u64) -> i64 {
    // SAFETY: see above.
    drop(unsafe { value(tag, word) });
    0
}

/// Whether two borrowed values with one tag are equal.
pub unsafe extern "C" fn equal(tag: u64, left: u64, right: u64) -> i64 {
    // SAFETY: see above.
    let [left, right] = [left, right].map(|word| ManuallyDrop::new(unsafe { value(tag, word) }));
    (left == right).into()
}

/// Reverses the list in a slot.
pub extern "C" fn reverse_in_place(slot: &mut Value) -> i64 {
    *slot = reverse(slot.take());
    0
}

/// Runs a shortcut or primitive on borrowed arguments, and tells whether it has put its value over the first.
pub unsafe extern "C" fn compute(run: &mut Run, address: u64, args: *mut Value, count: u64) -> i64 {
    let op = run.host.program.ops[address as usize];
    // SAFETY: the code has stored that many values, in a slot with room for at least one.
    match run.host.compute(op, unsafe { slice::from_raw_parts(args, count as usize) }) {
        Ok(Some(value)) => {
            unsafe { args.write(value) };
            1
        }
        outcome => {
            run.error = outcome.err();
            0
        }
    }
}

/// Records a frame at an exit.
pub unsafe extern "C" fn suspend(run: &mut Run, exit: u64, saved: *const Value) -> i64 {
    let (exit, suspension) = (&run.exits[exit as usize], &mut run.suspension);
    suspension.frames.push((exit.address, suspension.registers.len()));
    for (at, &(register, holding)) in exit.registers.iter().enumerate() {
        // SAFETY: the code has stored the exit's registers. The frames that lend values are recorded after this one.
        let value = unsafe { if holding == Holding::Owned { saved.add(at).read() } else { (*saved.add(at)).clone() } };
        suspension.registers.push((register, value));
    }
    0
}

/// The word of `nil`.
pub const NIL: i64 = sym::NIL.index() as i64;

/// The word of `t`.
pub const T: i64 = sym::T.index() as i64;
