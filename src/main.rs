//! The `scion` command.

/// Proving and evaluating allocate many small objects, at which the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    scion::main()
}
