//! The `gsa` command: arguments, progress and exit status. The work is done by `gsa-study`.

mod commands;
mod flags;
mod output;
mod progress;
mod signals;

use std::ffi::OsString;

use clap::{Parser, Subcommand};
use gsa_study::Error;

const FIRST_STEPS: &str = "\
First steps:
  gsa example borehole > study.toml    write an example study, and edit it to be your own
  gsa check study.toml                 see its inputs and its cost, and try one run
  gsa run study.toml --report r.html   get every index with its interval, and a page of pictures

Exit status: 0 done, 1 the model failed, 2 bad input, 130 interrupted.";

/// Which inputs, and which interactions, drive a model's output, and how sure the answer is.
#[derive(Parser)]
#[command(name = "gsa", bin_name = "gsa", version, after_help = FIRST_STEPS, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Sample, run the model and analyse it
    Run(commands::run::Run),
    /// Validate a study, show its inputs and its cost, and try one run
    Check(commands::check::Check),
    /// Write the points of a study, to run the model elsewhere
    Sample(commands::sample::Sample),
    /// Analyse runs made elsewhere, finding their design from their inputs
    #[command(alias = "analyse")]
    Analyze(commands::analyze::Analyze),
    /// Give the exact indices of a linear model with Gaussian inputs
    Linear(commands::linear::Linear),
    /// Join the run stores of shards
    Merge(commands::merge::Merge),
    /// Draw a saved result, as an HTML page or as SVG files
    Report(commands::report::Report),
    /// List the example studies, or print one
    Example(commands::example::Example),
    /// Print the script that completes this command in a shell
    Completions(commands::completions::Completions),
}

/// Runs the command with these `arguments`, the program's name first, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let outcome = match command {
        Command::Run(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Sample(command) => command.execute(),
        Command::Analyze(command) => command.execute(),
        Command::Linear(command) => command.execute(),
        Command::Merge(command) => command.execute(),
        Command::Report(command) => command.execute(),
        Command::Example(command) => command.execute(),
        Command::Completions(command) => command.execute(),
    };
    let Err(error) = outcome else { return 0 };
    output::tell("error", &error.to_string());
    match error {
        Error::Input(_) => 2,
        Error::Interrupted => 130,
        _ => 1,
    }
}
