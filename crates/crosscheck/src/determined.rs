//! Whether a solver's optimum pins a variable down, or only its objective.

use std::ops::Range;

use aircomp_optim::{Problem, Resolution};

/// A variable that can double for less than this share of the objective is not located to four digits.
const FELT: f64 = 1e-7;

/// Whether the objective, or a constraint at its price, feels a step in `entries` of about `size`.
/// Far below the noise floor nothing does, and solvers then stop anywhere.
pub(crate) fn is_determined(
    problem: &dyn Problem,
    (x, multipliers): (&[f64], &[f64]),
    at: &Resolution,
    entries: Range<usize>,
    size: f64,
) -> bool {
    let (layout, mut moved) = (problem.layout(), x.to_vec());
    for i in entries {
        let step = size.max(1e-3 * at.scales[i]);
        let (up, down) =
            ((x[i] + step).min(layout.upper()[i]), (x[i] - step).max(layout.lower()[i]));
        moved[i] = if up - x[i] >= 0.5 * (x[i] - down) { up } else { down };
    }
    let mut values = vec![problem.objective(&moved); at.values.len()];
    problem.constraints(&moved, &mut values[1..]);
    let prices = [1.0].iter().chain(multipliers);
    let change: f64 =
        prices.zip(values.iter().zip(&at.values)).map(|(y, (a, b))| (y * (a - b)).abs()).sum();
    moved == x || change.is_nan() || change > FELT * at.values[0].abs() + at.noise[0]
}

/// The greatest magnitude among `values`.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
