//! The `aircomp` command.

mod command;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use command::output::Output;

/// Checks closed forms for over-the-air computation against numerical solvers, and proves them.
#[derive(Parser)]
#[command(version, after_help = command::exit::HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compare a model's closed form with two numerical solvers
    Check(command::check::Arguments),
    /// Prove or refute a model's closed form and claims, for every K
    Prove(command::prove::Arguments),
    /// Check saved proofs, with no search
    Replay(command::replay::Arguments),
    /// Find the optimum and its multipliers
    Solve(command::solve::Arguments),
    /// Solve for each value of a parameter, and keep the results in a snapshot
    Sweep(command::sweep::Arguments),
    /// Average the optimum over random channels
    Simulate(command::simulate::Arguments),
    /// Join the shards of one simulation
    Merge(command::merge::Arguments),
    /// Make the paper's figures, and judge its remarks
    Reproduce(command::reproduce::Arguments),
    /// Time each solver against K, with its error and success rate
    Bench(command::bench::Arguments),
    /// Start a model file of your own
    New(command::new::Arguments),
    /// List the built-in models, or print one
    Models(command::models::Arguments),
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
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
    };
    out.finish(outcome)
}
