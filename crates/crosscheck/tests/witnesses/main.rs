//! Each verdict of a check rests on a witness: exact arithmetic, or a search among the vertices.

mod choices;
#[path = "../common/mod.rs"]
mod common;
mod confirmed;
mod dependent;
mod far_out;
mod narrow;
mod no_optimum;
mod rare;
mod rounding;
mod vertices;

use aircomp_model::{Data, Instance, Model};

fn parse(text: &str) -> Model {
    Model::parse("test", text).unwrap()
}

fn bind(text: &str, data: Data) -> Instance {
    parse(text).instance(&data).unwrap()
}
