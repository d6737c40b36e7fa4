//! Data on which an obligation fails.

use std::fmt;

use crate::figures::exact;
use aircomp_model::{Data, Value};

use super::plan::Plan;
use super::scene::Scene;

/// Admissible data on which a statement is false, confirmed in exact or outward-rounded arithmetic.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Counterexample {
    data: Data,
    reason: String,
}

impl Counterexample {
    pub(super) fn new(plan: &Plan, scene: &Scene, mut reason: String) -> Self {
        if !scene.inexact.is_empty() {
            let entries = scene.inexact.join(", ");
            reason +=
                &format!(" (with {entries} solving the equalities exactly, and shown rounded)");
        }
        Self { data: scene.sample.data(plan), reason }
    }

    /// Every size and parameter. Each number stands for the decimal that it prints as, so 0.1 is
    /// exactly a tenth, unless the reason says that it is rounded.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// What goes wrong on the data, with the values that show it.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// The data, then the reason: `K = 2, h = (1, 2), P = 1: …`.
impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |(name, value): (&str, &Value)| {
            let numbers: Vec<String> = value.numbers().iter().map(|&it| exact(it)).collect();
            format!("{name} = {}", array(value.shape(), &numbers))
        };
        let data: Vec<String> = self.data.iter().map(entry).collect();
        if !data.is_empty() {
            write!(f, "{}: ", data.join(", "))?;
        }
        f.write_str(&self.reason)
    }
}

/// Nested lists, with a long run of one number cut short.
pub(super) fn array(shape: &[usize], entries: &[String]) -> String {
    let Some((&length, inner)) = shape.split_first() else { return entries.concat() };
    let parts: Vec<String> =
        entries.chunks(entries.len() / length).map(|part| array(inner, part)).collect();
    if length > 4 && parts.iter().all(|part| *part == parts[0]) {
        format!("({0}, …, {0})", parts[0])
    } else {
        format!("({})", parts.join(", "))
    }
}
