//! A point with the rounding errors that any comparison of it must allow for.

use aircomp_optim::{Analysis, Layout, Problem, ProblemError, Resolution};

use crate::Fault;

/// A row's terms count as its size until they are this many times those at a point of reference.
const FAR_OUT: f64 = 1e3;

/// The size of each constraint's constants; zero where there are none, or it is unknown.
pub(crate) fn known_constants(problem: &dyn Problem) -> Vec<f64> {
    let mut sizes = vec![0.0; 1 + problem.layout().constraint_count()];
    problem.constant_sizes(&mut sizes);
    sizes[1..].iter().map(|&it| if it.is_finite() { it } else { 0.0 }).collect()
}

pub(super) struct Point<'a> {
    pub x: &'a [f64],
    rounding: &'a [f64],
    layout: &'a Layout,
    pub resolution: Resolution,
    pub objective: f64,
    /// What a unit of each constraint's violation gains the objective.
    prices: Vec<f64>,
    /// How far rounding, in the objective and through the constraints, may have moved the objective.
    pub noise: f64,
    /// What a violation of each constraint, and of each variable's bounds, is measured against.
    row_sizes: Vec<f64>,
    variable_sizes: Vec<f64>,
}

impl<'a> Point<'a> {
    pub fn new(
        problem: &'a dyn Problem,
        x: &'a [f64],
        rounding: &'a [f64],
        multipliers: &[f64],
    ) -> Result<Self, ProblemError> {
        let (layout, resolution) =
            (problem.layout(), Resolution::at(problem, x, rounding, multipliers)?);
        let mut point = Self {
            x,
            rounding,
            layout,
            objective: resolution.values[0],
            prices: Vec::new(),
            noise: resolution.noise[0],
            row_sizes: resolution.sizes[1..].to_vec(),
            variable_sizes: x
                .iter()
                .zip(&resolution.scales)
                .map(|(x, it)| it.max(x.abs()))
                .collect(),
            resolution,
        };
        for (j, multiplier) in multipliers.iter().enumerate() {
            let price = if multiplier.is_finite() { multiplier.abs() } else { 0.0 };
            point.prices.push(price);
            point.noise += price * point.resolution.noise[1 + j];
        }
        Ok(point)
    }

    pub fn is_defined(&self) -> bool {
        self.resolution.values.iter().all(|value| value.is_finite())
    }

    /// The name of the first function that is undefined here.
    pub fn undefined_function(&self) -> String {
        match self.resolution.values.iter().position(|value| !value.is_finite()) {
            Some(row @ 1..) => format!("`{}`", self.layout.constraint_name(row - 1)),
            _ => "the objective".to_owned(),
        }
    }

    fn violation(&self, j: usize) -> f64 {
        self.layout.relations()[j].violation(self.resolution.values[1 + j])
    }

    fn excess(&self, j: usize) -> f64 {
        (self.violation(j) - self.resolution.noise[1 + j]).max(0.0)
    }

    fn own_rounding(&self, i: usize) -> f64 {
        self.rounding.get(i).copied().unwrap_or(0.0)
    }

    /// How far a constraint may be broken, for all that rounding shows.
    fn most_violation(&self, j: usize) -> f64 {
        let (value, noise) = (self.resolution.values[1 + j], self.resolution.noise[1 + j]);
        let relation = self.layout.relations()[j];
        relation.violation(value - noise).max(relation.violation(value + noise))
    }

    /// The size of a constraint, unless its terms have grown far beyond its constants and beyond
    /// those at `other`. They then cancel, and hide a violation.
    fn size_beside(&self, other: &Point, constant: f64, j: usize) -> f64 {
        let reference = constant.max(other.resolution.sizes[1 + j]);
        let own = self.resolution.sizes[1 + j];
        if reference > 0.0 { own.min(FAR_OUT * reference) } else { own }
    }

    /// Whether one of `rows` has terms so much larger than at `other` that it is not shown to hold.
    pub fn is_too_far_out(
        &self,
        other: &Point,
        constants: &[f64],
        mut rows: impl Iterator<Item = usize>,
        tolerance: f64,
    ) -> bool {
        rows.any(|j| {
            let size = self.size_beside(other, constants[j], j);
            size < self.resolution.sizes[1 + j] && self.most_violation(j) > tolerance * size
        })
    }

    /// Whether the `analysis` fears a violation far beyond any that shows, as where a constant has
    /// faded. One that shows is for [`Self::infeasibility`] to judge, with the point's own rounding.
    pub fn may_hide_violation(&self, analysis: &Analysis, tolerance: f64) -> bool {
        let (lower, upper) = (self.layout.lower(), self.layout.upper());
        let of_row = |j: usize| self.violation(j) / self.resolution.sizes[1 + j];
        let of_bound =
            |i: usize| (lower[i] - self.x[i]).max(self.x[i] - upper[i]) / self.variable_sizes[i];
        let shares = (0..self.row_sizes.len()).map(of_row).chain((0..self.x.len()).map(of_bound));
        let shown = shares.fold(0.0, f64::max);
        !analysis.is_feasible() && analysis.infeasibility > tolerance.max(FAR_OUT * shown)
    }

    /// Takes the sizes by which [`Self::infeasibility`] judges from `other`, where this point is far out.
    pub fn measure_beside(&mut self, other: &Point, constants: &[f64]) {
        for (j, &constant) in constants.iter().enumerate().filter(|it| *it.1 > 0.0) {
            self.row_sizes[j] = self.size_beside(other, constant, j);
        }
        for (i, size) in self.variable_sizes.iter_mut().enumerate() {
            let reference = other.variable_sizes[i].max(self.x[i].abs());
            *size = if reference > 0.0 { size.min(FAR_OUT * reference) } else { *size };
        }
    }

    /// The worst constraint or bound that is broken by more than `tolerance` of its size, or by so
    /// much that the objective gains more than `gain`.
    pub fn infeasibility(&self, tolerance: f64, gain: f64) -> Option<Fault> {
        let mut broken: Vec<(f64, f64, Result<usize, String>)> = Vec::new();
        for (j, &size) in self.row_sizes.iter().enumerate() {
            if self.excess(j) > tolerance * size || self.prices[j] * self.excess(j) > gain {
                broken.push((self.violation(j) / size, self.violation(j), Ok(j)));
            }
        }
        for (i, &x) in self.x.iter().enumerate() {
            let (lower, upper, size) =
                (self.layout.lower()[i], self.layout.upper()[i], self.variable_sizes[i]);
            let (amount, relation, bound) =
                if x < lower { (lower - x, ">=", lower) } else { (x - upper, "<=", upper) };
            if amount - self.own_rounding(i) > tolerance * size {
                let name = format!(
                    "{} {relation} {}",
                    self.layout.variable_name(i),
                    crate::figures::significant(bound, 6)
                );
                broken.push((amount / size, amount, Err(name)));
            }
        }
        let others = broken.len().checked_sub(1)?;
        let (relative, amount, name) = broken.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let constraint = name.map_or_else(|bound| bound, |j| self.layout.constraint_name(j));
        Some(Fault::Infeasible { constraint, amount, relative, others })
    }

    /// By how much this point is certainly better than `other`.
    pub fn lead_over(&self, other: &Point) -> f64 {
        let lead = self.layout.sense().sign() * (other.objective - self.objective);
        // Where a constraint has no slope its multiplier may be zero, so the other point's counts too.
        let prices = self.prices.iter().zip(&other.prices).map(|(own, other)| own.max(*other));
        let unearned = |(j, price): (usize, f64)| {
            let own = self.prices[j];
            own * self.excess(j) + (price - own) * self.most_violation(j)
        };
        let unearned: f64 = prices.enumerate().map(unearned).sum();
        lead - 2.0 * (unearned + self.noise + other.noise)
    }

    /// The largest difference from `other` in any variable, relative to the size of its block.
    /// Each complex block is first turned to the phase that brings it nearest.
    pub fn distance(&self, other: &Point) -> f64 {
        let (blocks, mut turned) = (self.layout.declared_variables(), other.x.to_vec());
        for block in blocks.iter().filter(|block| block.is_complex()) {
            turn_towards(&self.x[block.range()], &mut turned[block.range()]);
        }
        let of_block = |range: std::ops::Range<usize>| {
            let largest =
                |entry: &dyn Fn(usize) -> f64| range.clone().map(entry).fold(0.0, f64::max);
            let difference = largest(&|i| (self.x[i] - turned[i]).abs());
            // A block that is zero has no size but that at which it would begin to matter.
            let floor = range
                .clone()
                .map(|i| 1e-3 * other.resolution.scales[i].max(self.resolution.scales[i]))
                .fold(f64::INFINITY, f64::min);
            difference / largest(&|i| self.x[i].abs().max(other.x[i].abs())).max(floor)
        };
        blocks.iter().map(|block| of_block(block.range())).fold(0.0, f64::max)
    }
}

/// Multiplies `z` by the number of magnitude 1 that brings it nearest to `target`. Each holds its
/// real parts and then its imaginary parts.
fn turn_towards(target: &[f64], z: &mut [f64]) {
    let ((a, b), (re, im)) = (target.split_at(z.len() / 2), z.split_at_mut(target.len() / 2));
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let angle = (dot(b, re) - dot(a, im)).atan2(dot(a, re) + dot(b, im));
    let (sin, cos) = if angle.is_finite() { angle.sin_cos() } else { (0.0, 1.0) };
    for (re, im) in re.iter_mut().zip(im) {
        (*re, *im) = (*re * cos - *im * sin, *re * sin + *im * cos);
    }
}
