//! The `scion` command.

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;

/// Proving and evaluating allocate many small objects, at which the system's allocator is slow. So is mimalloc's entry
/// for aligned blocks, which its crate always takes.
struct Allocator;

/// Every block of mimalloc's is aligned to this many bytes.
const ALIGNMENT: usize = 8;

// SAFETY: each block is mimalloc's and is aligned as asked, and mimalloc frees and resizes its blocks however they were made.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match layout.align() <= ALIGNMENT {
            true => unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() },
            false => unsafe { MiMalloc.alloc(layout) },
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { MiMalloc.realloc(block, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Options of mimalloc's, by the numbers that its crate does not name, with their values.
const OPTIONS: [(libmimalloc_sys::mi_option_t, std::ffi::c_long); 3] = [
    // `purge_delay`: a freed page is kept for so many milliseconds, or the next form would pay to fault it in again.
    (15, 250),
    // `arena_purge_mult`: whole segments go back at once, since an evaluation's limit is on how much the process grows.
    (24, 0),
    // `destroy_on_exit`: nothing is tidied at exit.
    (22, 2),
];

fn main() -> std::process::ExitCode {
    for (option, value) in OPTIONS {
        // SAFETY: no other thread has started.
        unsafe { libmimalloc_sys::mi_option_set_default(option, value) }
    }
    scion::main()
}
