//! The witness that a branch holds nothing better: a Lagrangian bound less all its rounding error
//! (Neumaier and Shcherbina). It is valid for any multipliers, so whatever proposes them is not
//! trusted. Without costs it is Farkas's proof that the branch is empty.

use super::domain::Domain;
use super::linear::{CONTINUOUS_ROUNDING, DATA_ROUNDING, Linear};
use super::number::Sum;

pub(super) struct Bound {
    /// No point of the branch costs less than the incumbent plus this. It may be −∞.
    pub value: f64,
    /// For each variable, a slope of the Lagrangian that is surely no steeper than the true one.
    /// Moving a free binary variable uphill raises the bound by that much.
    pub slopes: Vec<f64>,
}

impl Bound {
    /// Costs are counted from the `incumbent`. A choice that the branch shares with it then adds
    /// nothing to the error, however dear it is.
    pub fn new(
        linear: &Linear,
        domain: &Domain,
        multipliers: &[f64],
        incumbent: Option<&[f64]>,
    ) -> Self {
        let n = linear.costs.len();
        // The slope along each variable, the size of its terms, and their number.
        let (mut columns, mut total) = (vec![(0.0, 0.0, 0.0); n], Sum::default());
        for (row, &y) in linear.rows.iter().zip(multipliers) {
            if !(y > 0.0 || (y < 0.0 && row.is_equality)) {
                continue;
            }
            total.add(-y * row.limit);
            total.add(-y.abs() * row.doubt - f64::MIN_POSITIVE);
            for &(j, slope) in &row.terms {
                let (sum, size, count) = columns[j];
                columns[j] = (sum + y * slope, size + (y * slope).abs(), count + 1.0);
            }
        }
        let mut slopes = vec![0.0; n];
        for (j, (mut slope, mut size, count)) in columns.into_iter().enumerate() {
            let (lower, upper) = (domain.lower[j], domain.upper[j]);
            let excused =
                if linear.is_binary[j] { DATA_ROUNDING } else { 2.0 * CONTINUOUS_ROUNDING };
            let mut error = excused * size + count * f64::MIN_POSITIVE;
            if let Some(x) = incumbent.filter(|x| lower != x[j] || upper != x[j]) {
                (slope, size) = (slope + linear.costs[j], size + linear.costs[j].abs());
                total.add(-linear.costs[j] * x[j]);
            }
            error += (2.0 + count) * f64::EPSILON * size;
            if size == 0.0 && count == 0.0 {
                continue;
            }
            // The term is concave in the variable, so it is least at an end.
            let term = |x: f64| if x == 0.0 { 0.0 } else { x * (slope - error.copysign(x)) };
            let (first, second) = (term(lower), term(upper));
            total.add(if first.is_nan() || first < second { first } else { second });
            slopes[j] = (slope.abs() - 2.0 * error).max(0.0).copysign(slope);
        }
        let value = total.value() - total.error();
        Self { value: if value.is_finite() { value } else { f64::NEG_INFINITY }, slopes }
    }

    /// Whether these weights of the rows show that no point of the branch is feasible.
    pub fn shows_conflict(linear: &Linear, domain: &Domain, weights: &[f64]) -> bool {
        Self::new(linear, domain, weights, None).value > 0.0
    }
}
