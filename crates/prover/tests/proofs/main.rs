//! The prover and the kernel together. One test program keeps the build to one link.

mod changes;
mod mutation;
mod stored;
mod tampering;
mod verdicts;

use aircomp_model::Model;

fn parse(text: &str) -> Model {
    Model::parse("test", text).unwrap_or_else(|error| panic!("{error}"))
}

fn builtin(name: &str) -> Model {
    aircomp_policies::builtin(name).unwrap().model()
}
