//! The `gsa` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(gsa_cli::main(std::env::args_os()))
}
