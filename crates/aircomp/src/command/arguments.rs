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
pub(super) enum Command {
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
    match Command::parse(arguments) {
        Ok(command) => command.run(&mut Output::new(None)),
        Err(usage) => {
            // Help that nobody reads to the end is no failure.
            let _ = usage.print();
            if usage.use_stderr() { Exit::BadInput } else { Exit::Yes }.code()
        }
    }
}

impl Command {
    pub(super) fn parse(
        arguments: impl IntoIterator<Item = OsString>,
    ) -> Result<Self, clap::Error> {
        let matches =
            super::examples::add_to(Arguments::command()).try_get_matches_from(arguments)?;
        Ok(Arguments::from_arg_matches(&matches)?.command)
    }

    pub(super) fn run(self, out: &mut Output) -> u8 {
        let outcome = match self {
            Self::Check(arguments) => arguments.run(out),
            Self::Prove(arguments) => arguments.run(out),
            Self::Replay(arguments) => arguments.run(out),
            Self::Solve(arguments) => arguments.run(out),
            Self::Sweep(arguments) => arguments.run(out),
            Self::Simulate(arguments) => arguments.run(out),
            Self::Merge(arguments) => arguments.run(out),
            Self::Reproduce(arguments) => arguments.run(out),
            Self::Bench(arguments) => arguments.run(out),
            Self::New(arguments) => arguments.run(out),
            Self::Models(arguments) => arguments.run(out),
            Self::Completions(arguments) => arguments.run(Arguments::command(), out),
        };
        out.finish(outcome)
    }
}
