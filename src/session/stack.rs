//! The stack on which forms run.

use std::sync::LazyLock;

/// Terms are walked by recursion, on a stack of this size. Only the part that is used takes memory.
const STACK: usize = 2 << 30;

/// Under a limit on address space a stack takes at most one part in this many, which leaves room for several workers.
const SHARE: usize = 16;

/// The process's limit on address space, where the system tells of one.
fn address_space() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?.parse().ok()
}

/// Runs `job` on a large stack.
pub fn on_large_stack<T>(job: impl FnOnce() -> T) -> T {
    static SIZE: LazyLock<usize> = LazyLock::new(|| address_space().map_or(STACK, |limit| STACK.min(limit / SHARE)));
    stacker::maybe_grow(*SIZE / 2, *SIZE, job)
}
