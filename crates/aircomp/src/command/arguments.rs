//! The subcommands, and the way from arguments to an exit code.

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::exit::Exit;
use super::output::Output;

/// Checks closed forms for over-the-air computation against numerical solvers, and proves them.
#[derive(Parser)]
#[command(name = "aircomp", bin_name = "aircomp", version, after_help = super::exit::HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compare a model's closed form with two numerical solvers
    Check(super::check::Arguments),
    /// Prove or refute a model's closed form and claims, for every K
    Prove(super::prove::Arguments),
    /// Check saved proofs, with no search
    Replay(super::replay::Arguments),
    /// Find the optimum and its multipliers
    Solve(super::solve::Arguments),
    /// Solve for each value of a parameter, and keep the results in a snapshot
    Sweep(super::sweep::Arguments),
    /// Average the optimum over random channels
    Simulate(super::simulate::Arguments),
    /// Join the shards of one simulation
    Merge(super::merge::Arguments),
    /// Make the paper's figures, and judge its remarks
    Reproduce(super::reproduce::Arguments),
    /// Time each solver against K, with its error and success rate
    Bench(super::bench::Arguments),
    /// Start a model file of your own
    New(super::new::Arguments),
    /// List the built-in models, or print one
    Models(super::models::Arguments),
    /// Print a script that completes commands, flags and models in a shell
    Completions(super::completions::Arguments),
}

/// Runs the command on `arguments`, of which the first is the program's name, and gives its exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = super::examples::add_to(Arguments::command()).try_get_matches_from(arguments);
    let command = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            // Help that nobody reads to the end is no failure.
            let _ = usage.print();
            return if usage.use_stderr() { Exit::BadInput } else { Exit::Yes }.code();
        }
    };
    let mut out = Output::new();
    let outcome = match command {
        Command::Check(arguments) => arguments.run(&mut out),
        Command::Prove(arguments) => arguments.run(&mut out),
        Command::Replay(arguments) => arguments.run(&mut out),
        Command::Solve(arguments) => arguments.run(&mut out),
        Command::Sweep(arguments) => arguments.run(&mut out),
        Command::Simulate(arguments) => arguments.run(&mut out),
        Command::Merge(arguments) => arguments.run(&mut out),
        Command::Reproduce(arguments) => arguments.run(&mut out),
        Command::Bench(arguments) => arguments.run(&mut out),
        Command::New(arguments) => arguments.run(&mut out),
        Command::Models(arguments) => arguments.run(&mut out),
        Command::Completions(arguments) => arguments.run(Arguments::command(), &mut out),
    };
    out.finish(outcome)
}
