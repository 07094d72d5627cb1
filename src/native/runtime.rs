//! What machine code knows of values, and the functions that it calls.

use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::rc::Rc;
use std::slice;

use super::flow::Holding;
use super::lower::Callee;
use crate::eval::EvalError;
use crate::eval::accelerator::{Host, Miss, Progress, Suspension, Way};
use crate::eval::program::{Address, Register};
use crate::value::{Cons, Shape, Value, sym};

/// The tags of `Value`, which is a head and a word. The low half of the head is the tag, and the high half a symbol,
/// a character, a shape or padding. From `CONS` on, the word points at a reference count.
pub mod tag {
    pub const INT: i64 = 0;
    pub const SYMBOL: i64 = 1;
    pub const CHAR: i64 = 2;
    pub const CONS: i64 = 3;
    pub const BIG: i64 = 5;
    pub const RATIO: i64 = 6;
    pub const COMPLEX: i64 = 7;
    /// What a function returns in place of a value when it has left its frame to the evaluator.
    pub const SUSPENDED: i64 = 255;
}

/// The heads of `nil` and `t`.
pub const NIL: i64 = tag::SYMBOL | (sym::NIL.index() as i64) << 32;
pub const T: i64 = tag::SYMBOL | (sym::T.index() as i64) << 32;

/// How far a pair's first half is from its reference count.
pub const CAR: i32 = 16;

/// The bytes of a value.
pub const VALUE: i32 = 16;

/// The bytes of a cache line, and how many bytes of a list are fetched ahead at a time.
#[cfg(target_arch = "x86_64")]
pub const LINE: i64 = 64;
#[cfg(target_arch = "x86_64")]
pub const STRETCH: i64 = 8 * LINE;

/// The steps between two looks at the clock, the memory and Ctrl-C.
const FUEL: u64 = 1 << 18;

/// The most dead lists that wait to be used again. Code that frees more than it makes has no use for others.
const MOST_GARBAGE: usize = 64;

/// A shortcut that takes more steps than this may have made a long list, so the garbage does not wait.
const BULK: u64 = 64;

/// The most stack that one run uses, and what it leaves for the functions that it calls.
const STACK: usize = 64 << 20;
const SPARE_STACK: usize = 256 << 10;

/// The head and the word of a value, with no shape and zeros for padding.
pub fn parts(value: &Value) -> (i64, i64) {
    let start = std::ptr::from_ref(value);
    // SAFETY: `Value` is `repr(u32)`, so it starts with its tag.
    let tag = i64::from(unsafe { *start.cast::<u32>() });
    match value {
        Value::Symbol(symbol) => (tag | i64::from(symbol.index()) << 32, 0),
        Value::Char(code) => (tag | i64::from(*code) << 32, 0),
        // SAFETY: every other variant fills the second word.
        _ => (tag, unsafe { *start.cast::<i64>().add(1) }),
    }
}

/// Whether the processor is one that Cranelift serves, and values are laid out as the code takes them to be.
pub fn is_supported() -> bool {
    let big = Value::Int(i64::MAX).add(&Value::Int(1));
    let samples = [
        Value::Int(0),
        Value::NIL,
        Value::cons(Value::NIL, Value::NIL),
        big.reciprocal(),
        Value::complex(&big, &big),
        big,
    ];
    let Value::Cons(_, pair) = samples[2].clone() else { return false };
    let tags = [tag::INT, tag::SYMBOL, tag::CONS, tag::RATIO, tag::COMPLEX, tag::BIG];
    let count = parts(&samples[2]).1 as usize;
    cfg!(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_endian = "little"))
        && size_of::<Value>() == VALUE as usize
        && samples.iter().map(|value| parts(value).0 & 0xffff_ffff).eq(tags)
        && count + CAR as usize == std::ptr::from_ref(&pair.car).addr()
        // SAFETY: the word is the start of the pair's allocation. The standard library does not promise what is there.
        && unsafe { *(count as *const usize) } == 2
}

/// A place where code stops: where the evaluator goes on, and the registers that the code saves, in order.
pub struct Exit {
    pub address: Address,
    pub registers: Vec<(Register, Holding)>,
    /// What the code would call there.
    pub callee: Option<Callee>,
}

/// The state of one run.
#[repr(C)]
pub struct Run<'a> {
    pub fuel: u64,
    /// No call is made with the stack pointer below this.
    pub stack_limit: usize,
    /// What `fuel` was when the meter was last charged.
    granted: u64,
    host: Host<'a>,
    exits: &'a [Exit],
    suspension: Suspension,
    error: Option<EvalError>,
    wanted: &'a mut Option<Callee>,
    /// Dead pairs, which still hold their halves. A list is freed a pair at a time as new pairs take the places of its
    /// own, so each is fetched from memory once. What is left goes at the end of the run.
    garbage: Vec<Rc<Cons>>,
}

impl Run<'_> {
    #[inline(always)]
    fn discard(&mut self, value: Value) {
        match value {
            Value::Cons(_, pair) if Rc::strong_count(&pair) == 1 => self.garbage.push(pair),
            Value::Cons(_, pair) => drop(pair),
            small @ (Value::Int(_) | Value::Symbol(_) | Value::Char(_)) => mem::forget(small),
            other => drop(other),
        }
    }

    /// Frees the garbage if much has been done since the meter stood at `steps`.
    #[inline(always)]
    fn after_bulk(&mut self, steps: u64) {
        if self.host.meter.steps() > steps + BULK {
            self.garbage.clear();
        }
    }

    /// Charges the steps taken, and grants more if the limits allow.
    fn settle(&mut self) -> Result<(), EvalError> {
        let meter = &mut *self.host.meter;
        meter.charge(self.granted - self.fuel)?;
        self.fuel = FUEL.min(meter.limits().steps - meter.steps());
        self.granted = self.fuel;
        Ok(())
    }
}

/// Takes over a frame, whose values it only borrows. Tells whether it has stored the frame's value.
pub type Resumption = unsafe extern "C" fn(*mut Run, *const Value, *mut Value) -> u64;

/// Runs code on a frame, and charges its steps. If it stops at a call, `wanted` is set to the callee.
///
/// # Safety
/// The code must have been made with these exits for the host's program, and the frame must be as it assumes.
pub unsafe fn run(
    code: Resumption,
    host: Host,
    exits: &[Exit],
    frame: &[Value],
    wanted: &mut Option<Callee>,
) -> Result<Progress, EvalError> {
    let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(SPARE_STACK).min(STACK);
    let (stack_limit, suspension) = (std::ptr::from_ref(&room).addr() - room, Suspension::default());
    let mut run =
        Run { fuel: 0, granted: 0, stack_limit, host, exits, suspension, error: None, wanted, garbage: Vec::new() };
    run.settle()?;
    let mut value = MaybeUninit::uninit();
    // SAFETY: the caller's promise, and what a resumption's answer means.
    let progress = unsafe {
        match code(&mut run, frame.as_ptr(), value.as_mut_ptr()) {
            0 => Progress::Suspended(mem::take(&mut run.suspension)),
            _ => Progress::Returned(value.assume_init()),
        }
    };
    run.error.take().map_or_else(|| run.settle(), Err)?;
    Ok(progress)
}

/// # Safety
/// They must be the parts of a value, and if it is dropped, the caller must have given up a reference to it.
unsafe fn value(head: u64, word: u64) -> Value {
    // SAFETY: `is_supported` has checked the layout.
    unsafe { mem::transmute::<[u64; 2], Value>([head, word]) }
}

// Only machine code calls the functions below. It passes the parts of live values, and gives up a reference to each
// that is not said to be borrowed.

/// Stores a new pair, in the place of a dead one if there is one.
pub unsafe extern "C" fn cons(run: &mut Run, slot: *mut u64, car_head: u64, car: u64, cdr_head: u64, cdr: u64) -> i64 {
    // SAFETY: see above.
    let (car, cdr) = unsafe { (value(car_head, car), value(cdr_head, cdr)) };
    let shape = Shape::of_pair(&car, &cdr);
    let pair = match run.garbage.pop() {
        Some(mut pair) => {
            // SAFETY: nothing else holds a pair of the garbage.
            let halves = unsafe { Rc::get_mut(&mut pair).unwrap_unchecked() };
            run.discard(mem::replace(&mut halves.car, car));
            run.discard(mem::replace(&mut halves.cdr, cdr));
            pair
        }
        None => Cons::boxed(car, cdr),
    };
    // SAFETY: a pair fills both words, and the slot has room for them. Code reads each whole, so each is written whole.
    unsafe {
        let [head, word] = mem::transmute::<Value, [u64; 2]>(Value::Cons(shape, pair));
        slot.write_volatile(head);
        slot.add(1).write_volatile(word);
    }
    0
}

/// Drops a value's last reference.
pub unsafe extern "C" fn free(run: &mut Run, head: u64, word: u64) -> i64 {
    // SAFETY: see above.
    let value = unsafe { value(head, word) };
    if run.garbage.len() < MOST_GARBAGE {
        run.discard(value);
    }
    0
}

/// The code of the character at an index of a borrowed string, or -1 if they are not that.
pub unsafe extern "C" fn character(string_head: u64, string: u64, index_head: u64, index: u64) -> i64 {
    // SAFETY: see above.
    let (string, index) =
        unsafe { (ManuallyDrop::new(value(string_head, string)), ManuallyDrop::new(value(index_head, index))) };
    string.as_bytes().zip(index.as_i64()).and_then(|(text, at)| text.get(at as usize)).map_or(-1, |&code| code.into())
}

/// The head of the `lexorder` of two borrowed values.
pub unsafe extern "C" fn lexorder(left_head: u64, left: u64, right_head: u64, right: u64) -> i64 {
    let holds = match (left_head | right_head) as u32 == tag::INT as u32 {
        true => left as i64 <= right as i64,
        // SAFETY: see above.
        false => {
            unsafe { ManuallyDrop::new(value(left_head, left)).lexorder(&ManuallyDrop::new(value(right_head, right))) }
                .is_le()
        }
    };
    if holds { T } else { NIL }
}

/// Whether two borrowed values are equal.
pub unsafe extern "C" fn equal(left_head: u64, left: u64, right_head: u64, right: u64) -> i64 {
    // SAFETY: see above.
    let [left, right] = unsafe { [value(left_head, left), value(right_head, right)] }.map(ManuallyDrop::new);
    (left == right).into()
}

/// Given a pair and the next, warms the cache a page further along a list whose pairs lie side by side. The processor's
/// own guess stops at each page. It changes no register, so that a loop can keep its own in any.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
pub extern "sysv64" fn fetch_ahead(pair: i64, next: i64) {
    // SAFETY: it restores the stack and the one register that it uses, and a prefetch faults at no address.
    std::arch::naked_asm!(
        "push rsi",
        "sub rsi, rdi",
        "add rsi, {stretch}",
        "cmp rsi, 2 * {stretch}",
        "jae 2f",
        // The page before or the page after.
        "and rsi, {stretch}",
        "shl rsi, 4",
        ".irp line, 0, 1, 2, 3, 4, 5, 6, 7",
        "prefetcht0 [rdi + rsi - 8 * {stretch} + \\line * {line}]",
        ".endr",
        "2:",
        "pop rsi",
        "ret",
        stretch = const STRETCH,
        line = const LINE,
    )
}

/// Reverses the list in a slot onto a tail.
pub unsafe extern "C" fn reverse_in_place(slot: &mut Value, tail_head: u64, tail: u64) -> i64 {
    // SAFETY: see above.
    *slot = slot.take().reversed_onto(unsafe { value(tail_head, tail) });
    0
}

/// Runs a shortcut on borrowed arguments, and tells whether it has put its value over the first.
pub unsafe extern "C" fn shortcut(run: &mut Run, shortcut: *const (), args: *mut Value, count: u64) -> i64 {
    let steps = run.host.meter.steps();
    // SAFETY: the code has stored that many values, in a slot with room for at least one.
    match unsafe {
        mem::transmute::<*const (), Way>(shortcut)(slice::from_raw_parts(args, count as usize), run.host.meter)
    } {
        // A value that was just written in parts is slow to read whole.
        Ok(Value::Int(integer)) => unsafe { args.write(Value::Int(integer)) },
        Ok(Value::Cons(shape, pair)) => unsafe { args.write(Value::Cons(shape, pair)) },
        Ok(value) => unsafe { args.write(value) },
        Err(Miss::Declined) => return 0,
        Err(Miss::Stopped(error)) => {
            run.error = Some(*error);
            return 0;
        }
    }
    run.after_bulk(steps);
    1
}

/// The same for the primitive of the service at an address.
pub unsafe extern "C" fn primitive(run: &mut Run, address: u64, args: *mut Value, count: u64) -> i64 {
    let (op, steps) = (run.host.program.ops[address as usize], run.host.meter.steps());
    // SAFETY: as for a shortcut.
    match run.host.primitive(op, unsafe { slice::from_raw_parts(args, count as usize) }) {
        Some(Ok(value)) => {
            unsafe { args.write(value) };
            run.after_bulk(steps);
            1
        }
        outcome => {
            run.error = outcome.and_then(Result::err);
            0
        }
    }
}

/// Gives the fuel that there is once the steps so far are charged.
pub extern "C" fn refuel(run: &mut Run) -> u64 {
    run.error = run.settle().err();
    run.fuel
}

/// Records a frame at an exit.
pub unsafe extern "C" fn suspend(run: &mut Run, exit: u64, saved: *const Value) -> i64 {
    let (exit, suspension) = (&run.exits[exit as usize], &mut run.suspension);
    if suspension.frames.is_empty() {
        *run.wanted = exit.callee.or(*run.wanted);
    }
    suspension.frames.push((exit.address, suspension.registers.len()));
    for (at, &(register, holding)) in exit.registers.iter().enumerate() {
        // SAFETY: the code has stored the exit's registers. The frames that lend values are recorded after this one.
        let value = unsafe { if holding == Holding::Owned { saved.add(at).read() } else { (*saved.add(at)).clone() } };
        suspension.registers.push((register, value));
    }
    0
}
