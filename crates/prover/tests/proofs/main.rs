//! The prover and the kernel together. One test program keeps the build to one link.

mod changes;
mod differential;
mod empty;
mod mutation;
mod stored;
mod tampering;
mod undefined;
mod verdicts;

use aircomp_model::Model;
use aircomp_prover::{Outcome, prove};

fn parse(text: &str) -> Model {
    Model::parse("test", text).unwrap_or_else(|error| panic!("{error}"))
}

/// A model of these statements, which `;` separates, with a problem that needs no steps.
fn carrying(statements: &str) -> Model {
    parse(&format!("{}\nvar x\nminimize x^2\nsolution x = 0", statements.replace("; ", "\n")))
}

fn last_outcome(model: &Model) -> Outcome {
    prove(model).obligations().last().unwrap().clone()
}

fn builtin(name: &str) -> Model {
    aircomp_policies::builtin(name).unwrap().model()
}
