//! The `vgarom` program.

fn main() -> std::process::ExitCode {
    vgarom::cli::main()
}
