//! What stops an evaluation: steps, time, memory and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::EvalError;
use crate::value::Value;

/// The steps between two looks at the clock.
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// The steps between two looks at the process's memory, which cost a system call.
const STEPS_BETWEEN_WEIGHINGS: u64 = 1 << 19;

/// No number may have more bits than this.
const MOST_BITS: u64 = 1 << 25;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Whether the user has asked for the current form to stop.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Asks for the current form to stop, or withdraws the request. A signal handler may call this.
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Ordering::Relaxed);
}

/// How much an evaluation may spend.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A step is a call, a turn of a loop, or about as much work inside a built-in function.
    pub steps: u64,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// By how many bytes the process may grow.
    pub memory: usize,
}

impl Limits {
    /// So many steps, with no deadline.
    pub fn steps(steps: u64) -> Limits {
        Limits { steps, deadline: None, memory: 2 << 30 }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::steps(u64::MAX)
    }
}

/// The process's resident bytes, where the system tells.
fn resident_bytes() -> Option<usize> {
    let pages: usize = std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()?;
    Some(pages * 4096)
}

/// Counts what an evaluation spends.
pub struct Meter {
    limits: Limits,
    /// The steps taken, and those in `fuel`.
    pub(super) granted: u64,
    /// The steps that may be taken before the next poll.
    pub(super) fuel: u64,
    next_weighing: u64,
    first_weight: Option<usize>,
}

impl Meter {
    pub(super) fn new(limits: Limits) -> Meter {
        let fuel = limits.steps.min(STEPS_BETWEEN_POLLS);
        Meter { limits, granted: fuel, fuel, next_weighing: STEPS_BETWEEN_WEIGHINGS, first_weight: None }
    }

    /// The limits that it holds to.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.granted - self.fuel
    }

    /// Makes the next poll come after at most this many more steps.
    pub fn poll_within(&mut self, steps: u64) {
        let withdrawn = self.fuel.saturating_sub(steps);
        (self.granted, self.fuel) = (self.granted - withdrawn, self.fuel - withdrawn);
    }

    /// Polls again at the next step, if there has been a poll since so many steps were granted. The machine can hand
    /// its work to faster code only at a poll of its own.
    #[inline]
    pub(super) fn repeat_poll_since(&mut self, granted: u64) {
        if self.granted != granted {
            self.poll_within(0);
        }
    }

    /// Spends steps.
    #[inline]
    pub fn charge(&mut self, steps: u64) -> Result<(), EvalError> {
        match self.fuel.checked_sub(steps) {
            Some(fuel) => self.fuel = fuel,
            None => self.poll(steps)?,
        }
        Ok(())
    }

    /// Spends the steps for the common divisors that arithmetic on these numbers needs, if either is no integer.
    pub(super) fn charge_fractions(&mut self, x: &Value, y: &Value) -> Result<(), EvalError> {
        if ![x, y].iter().any(|number| matches!(number, Value::Ratio(_) | Value::Complex(_))) {
            return Ok(());
        }
        let (small, large) = (x.bits().min(y.bits()), x.bits().max(y.bits()));
        self.charge_product(large, small)?;
        self.charge(16 + large / 32 + small * small / 512)
    }

    /// Spends the steps for a product or quotient of numbers of these sizes, before it is worked out.
    pub(super) fn charge_product(&mut self, left_bits: u64, right_bits: u64) -> Result<(), EvalError> {
        if left_bits.saturating_add(right_bits) > MOST_BITS {
            return Err(EvalError::NumberSize(MOST_BITS));
        }
        self.charge((1 + left_bits / 256) * (1 + right_bits / 256))
    }

    #[cold]
    fn poll(&mut self, steps: u64) -> Result<(), EvalError> {
        let taken = self.steps().saturating_add(steps);
        let left = self.limits.steps.checked_sub(taken).ok_or(EvalError::Steps)?;
        self.fuel = left.min(STEPS_BETWEEN_POLLS);
        self.granted = taken + self.fuel;
        if interrupted() {
            return Err(EvalError::Interrupted);
        }
        if self.limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(EvalError::Timeout);
        }
        if taken >= self.next_weighing {
            self.next_weighing = taken.saturating_add(STEPS_BETWEEN_WEIGHINGS);
            if let Some(weight) = resident_bytes()
                && weight.saturating_sub(*self.first_weight.get_or_insert(weight)) > self.limits.memory
            {
                return Err(EvalError::Memory);
            }
        }
        Ok(())
    }
}
