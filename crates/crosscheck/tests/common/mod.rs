//! The paper's settings, shared by the tests.
#![allow(dead_code)]

use aircomp_model::{Data, Instance, Model};

pub fn builtin(name: &str) -> Model {
    aircomp_policies::builtin(name).unwrap().model()
}

/// A built-in model with one piece of its text replaced.
pub fn altered(name: &str, from: &str, to: &str) -> Model {
    let text = builtin(name).text().to_owned();
    assert!(text.contains(from), "`{from}` is not in {name}");
    Model::parse(name, &text.replace(from, to)).unwrap()
}

/// The amplitudes of the paper's channel set S1 or S2.
pub fn gains(set: &str) -> Vec<f64> {
    (0..10).map(|k| if set == "S1" { 1.0 } else { (0.1 + 0.2 * f64::from(k)).sqrt() }).collect()
}

pub fn instance(model: &Model, h: &[f64], settings: &[(&str, f64)]) -> Instance {
    let data = settings
        .iter()
        .fold(Data::new().with("h", h.to_vec()), |data, &(name, value)| data.with(name, value));
    model.instance(&data).unwrap()
}
