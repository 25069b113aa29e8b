//! The `walkrank` program.

fn main() -> std::process::ExitCode {
    walkrank::main()
}
