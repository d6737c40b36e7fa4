//! The slopes of a linear problem's functions, with what they lose where several parts are added.

use std::collections::BTreeMap;

use super::linear::{DATA_ROUNDING, Terms};
use crate::standard::Standard;
use crate::{Derivatives, Remainder};

/// The most of a slope, or of 1 if that is more, that is put down to the rounding of its parts.
pub(super) const MOST_NOISE: f64 = 1e-12;

/// One function's slopes.
#[derive(Clone, Default)]
pub(super) struct Slopes {
    pub terms: Terms,
    /// What each term is too large to hold, as the 0.3 in `0.3*x + 1e18*x`.
    pub remainders: Vec<f64>,
    /// The rounding of the data in binary terms whose parts cancel, as in `0.1*x + 0.9*x - x`.
    pub doubt: f64,
    /// Whether some slope has lost digits even so.
    pub is_spoilt: bool,
}

/// A slope as plain doubles give it.
#[derive(Clone, Copy, Default)]
struct Slope {
    plain: f64,
    rest: Remainder,
}

/// The rounded sum, and its exact error.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let (sum, taken) = (a + b, (a + b) - a);
    (sum, (a - (sum - taken)) + (b - taken))
}

impl Slope {
    fn add(&mut self, other: Self) {
        let (plain, own) = two_sum(self.plain, other.plain);
        let (passed, first) = two_sum(self.rest.lost, other.rest.lost);
        let (lost, second) = two_sum(passed, own);
        let error = self.rest.error + other.rest.error + first.abs() + second.abs();
        let doubt = self.rest.doubt + other.rest.doubt;
        *self = Self { plain, rest: Remainder { lost, error, doubt } };
    }

    fn times(self, other: Self) -> Self {
        let (plain, a, b) = (self.plain * other.plain, self.rest, other.rest);
        let (first, second) = (self.plain + a.lost, other.plain + b.lost);
        let own = self.plain.mul_add(other.plain, -plain);
        let parts = [own, a.lost * second, self.plain * b.lost];
        let passed = |a: f64, b: f64| a * second.abs() + first.abs() * b;
        let rounding = 2.0 * f64::EPSILON * parts.iter().map(|it| it.abs()).sum::<f64>();
        let (error, doubt) = (passed(a.error, b.error) + rounding, passed(a.doubt, b.doubt));
        Self { plain, rest: Remainder { lost: parts.iter().sum(), error, doubt } }
    }
}

impl Slopes {
    fn push(&mut self, variable: usize, Slope { plain, rest }: Slope, is_binary: bool) {
        let (mut slope, mut remainder) = two_sum(plain, rest.lost);
        let noise = rest.doubt.min(MOST_NOISE * slope.abs().max(1.0));
        if is_binary {
            // The row excuses the rounding of a single datum anyway.
            self.doubt += if noise > 4.0 * DATA_ROUNDING * slope.abs() { noise } else { 0.0 };
        } else if slope.abs() <= noise {
            // The variable could go so far that the rounding of the data decides the answer.
            (slope, remainder) = (0.0, 0.0);
        } else if rest.lost.abs() <= noise {
            (slope, remainder) = (plain, 0.0);
        }
        self.is_spoilt |= rest.error > rest.doubt + f64::EPSILON * slope.abs();
        if slope != 0.0 {
            self.terms.push((variable, slope));
            self.remainders.push(remainder);
        }
    }
}

/// Those of the objective and of each constraint, from the problem's derivatives. `signs` has −1
/// for each function that `form` negates.
pub(super) fn own_slopes(
    form: &Standard,
    derivatives: &dyn Derivatives,
    signs: &[f64],
    is_binary: &[bool],
) -> Vec<Slopes> {
    let (positions, origin) = (&form.sparsity().jacobian, vec![0.0; form.n]);
    let (mut plain, mut rests) =
        (vec![0.0; positions.len()], vec![Remainder::default(); positions.len()]);
    form.jacobian(&origin, &mut plain);
    derivatives.jacobian_remainders(&origin, &mut rests);
    let mut all: Vec<Vec<(usize, Slope)>> = vec![Vec::new(); form.rows()];
    for ((&(row, column), plain), mut rest) in positions.iter().zip(plain).zip(rests) {
        rest.lost *= signs.get(row as usize).unwrap_or(&1.0);
        all[row as usize].push((column as usize, Slope { plain, rest }));
    }
    // Each intermediate is written out before the rows that use it.
    for row in (1 + form.m..form.rows()).chain(0..=form.m) {
        let mut terms = BTreeMap::<usize, Slope>::new();
        for &(column, slope) in &all[row] {
            let Some(j) = column.checked_sub(form.n) else {
                terms.entry(column).or_default().add(slope);
                continue;
            };
            for &(i, part) in &all[1 + form.m + j] {
                terms.entry(i).or_default().add(slope.times(part));
            }
        }
        all[row] = terms.into_iter().collect();
    }
    let folded = |terms: &Vec<(usize, Slope)>| {
        let mut slopes = Slopes::default();
        terms.iter().for_each(|&(j, slope)| slopes.push(j, slope, is_binary[j]));
        slopes
    };
    all[..=form.m].iter().map(folded).collect()
}

/// The same from its values, a step away that is so long that no constant hides a digit of a slope.
/// A function that keeps to its bounds, and has no value there, gets a step of 1.
pub(super) fn distant_slopes(form: &Standard, constants: &[f64]) -> Vec<Slopes> {
    let (mut x, mut values) = (vec![0.0; form.n], constants.to_vec());
    let mut all = vec![Slopes::default(); constants.len()];
    for j in 0..form.n {
        x[j] = 2_f64.powi(200);
        if !form.values(&x, &mut values) {
            x[j] = 1.0;
            form.values(&x, &mut values);
        }
        for (row, slopes) in all.iter_mut().enumerate() {
            let plain = (values[row] - constants[row]) / x[j];
            slopes.push(j, Slope { plain, ..Slope::default() }, false);
        }
        x[j] = 0.0;
    }
    all
}
