//! The `shopsim` command, with the built-in policies.

fn main() -> std::process::ExitCode {
    shopsim::main(&shopsim::Registry::default())
}
