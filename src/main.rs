//! The `scion` command.

fn main() -> std::process::ExitCode {
    scion::main()
}
