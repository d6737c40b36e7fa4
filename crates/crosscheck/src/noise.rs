//! Measures the rounding in a user's function, from its values along a line through the data.
//!
//! This follows Moré and Wild's estimate of computational noise by a table of differences. It takes
//! medians, so that a kink is not mistaken for noise, and tells noise from curvature by its not
//! growing with the step.

use aircomp_model::{Instance, Value};
use rand::{Rng, SeedableRng};

use crate::Family;
use crate::check::Excuse;
use crate::generate::Random;

/// Relative steps in the data. Rounding shows once a step moves the function by as much.
const STEPS: [f64; 7] = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1];
const POINTS: u8 = 13;
/// The weights of a fourth difference.
const WEIGHTS: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];
/// The median of such differences is about this many times the spacing of the values' rounding.
const SPREAD: f64 = 1.6;

/// None if the function has no value near `instance`, within the assumptions.
pub(crate) fn noise(family: &Family, instance: &Instance) -> Option<Excuse> {
    let at = |step: f64| {
        roughness(family, instance, step).or_else(|| roughness(family, instance, -step))
    };
    let levels: Vec<Vec<f64>> = STEPS.into_iter().map_while(at).collect();
    let of_output = |output: usize| {
        let pairs = levels.array_windows().map(|[fine, coarse]| (fine[output], coarse[output]));
        pairs.filter(|(fine, coarse)| *coarse <= 3.0 * fine).fold(0.0, |most, it| it.0.max(most))
            / SPREAD
    };
    let mut x: Vec<f64> = (0..levels.first()?.len()).map(of_output).collect();
    Some(Excuse { objective: x.pop()?, x })
}

/// The median fourth difference of each variable, and then of the stated value.
fn roughness(family: &Family, instance: &Instance, step: f64) -> Option<Vec<f64>> {
    let count = family.candidate(instance).ok()?.x.len();
    let outputs = |number: u8| {
        let mut candidate =
            family.candidate(&moved(family, instance, f64::from(number) * step)?).ok()?;
        (candidate.x.len() == count).then_some(())?;
        candidate.x.push(candidate.objective.unwrap_or(0.0));
        candidate.x.iter().all(|it| it.is_finite()).then_some(candidate.x)
    };
    let table: Vec<Vec<f64>> = (1..=POINTS).map(outputs).collect::<Option<_>>()?;
    let median = |output: usize| {
        let difference = |rows: &[Vec<f64>]| {
            rows.iter().zip(WEIGHTS).map(|(row, it)| it * row[output]).sum::<f64>().abs()
        };
        let mut differences: Vec<f64> = table.windows(WEIGHTS.len()).map(difference).collect();
        differences.sort_by(f64::total_cmp);
        differences[differences.len() / 2]
    };
    Some((0..=count).map(median).collect())
}

/// Each entry moves at a rate of its own, so that no ratio of two stays the same.
fn moved(family: &Family, instance: &Instance, step: f64) -> Option<Instance> {
    let (mut data, mut random) = (instance.data().clone(), Random::seed_from_u64(0));
    for parameter in family.model.parameters() {
        let value = instance.data().get(parameter.name())?;
        let is_end = |it: f64| {
            [parameter.lower(), parameter.upper()].iter().flatten().any(|end| end.value == it)
        };
        let mut entry = |&it: &f64| {
            if is_end(it) { it } else { it * (step * random.random_range(-1.0..1.0)).exp() }
        };
        let numbers: Vec<f64> = value.numbers().iter().map(&mut entry).collect();
        data.set(parameter.name(), Value::array(value.shape(), numbers));
    }
    family.model.instance(&data).ok().filter(|it| family.assumes(it))
}
