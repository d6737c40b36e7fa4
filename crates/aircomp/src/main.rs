//! The `aircomp` command.

fn main() -> std::process::ExitCode {
    aircomp::command::run(std::env::args_os()).into()
}
