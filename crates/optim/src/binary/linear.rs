//! The coefficients of a linear problem, and how far rounding may have moved them.

use super::Fixed;
use super::number::{Number, Sum};
use super::slopes::{Slopes, distant_slopes, own_slopes};
use crate::standard::Standard;
use crate::{Problem, ProblemError, Relation};

/// The rounding in a datum that is not a whole number, as a share of it. A constraint that is
/// broken by no more than this holds, so that 0.1 and 0.2 fit in 0.3.
pub(super) const DATA_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The same for what continuous variables must make up, to which any number of rows may lead.
pub(super) const CONTINUOUS_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The coefficient of each variable that has one.
pub(super) type Terms = Vec<(usize, f64)>;

/// The sum of the terms is at most the limit, or equal to it.
pub(super) struct Row {
    pub terms: Terms,
    /// What each term is too large to hold. Only exact sums need it; the margin covers it.
    pub remainders: Vec<f64>,
    pub limit: f64,
    pub is_equality: bool,
    /// A bound on the error of the limit, and on the violation that its rounding excuses.
    pub doubt: f64,
}

/// The least sum of the costs, subject to the rows and the bounds.
pub(super) struct Linear {
    pub costs: Vec<f64>,
    /// What each cost has lost where several were added, as the 0.3 in `0.3*x + 1e18*x`.
    pub remainders: Vec<f64>,
    pub constant: f64,
    pub rows: Vec<Row>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub is_binary: Vec<bool>,
    /// The least move of each variable that matters: 1 for a choice, and for a continuous variable
    /// one that matches the smallest constant or binary term of its rows, or else 0.
    pub grains: Vec<f64>,
    /// For the objective and each constraint, −1 where the problem's function is negated.
    pub signs: Vec<f64>,
    /// Whether some coefficient has lost its digits.
    pub is_spoilt: bool,
    /// Whether the problem bounds the rounding of its functions, so that a bound of 0 means none.
    knows_rounding: bool,
}

impl Row {
    /// The terms with their remainders.
    pub fn whole_terms<T: Number>(&self) -> impl Iterator<Item = (usize, T)> {
        let pairs = self.terms.iter().zip(&self.remainders);
        pairs.map(|(&(j, slope), &remainder)| (j, whole(slope, remainder)))
    }

    /// The signs with which the row is an upper limit.
    pub fn sides(&self) -> &'static [f64] {
        if self.is_equality { &[1.0, -1.0] } else { &[1.0] }
    }

    /// A share of the terms that covers every violation that rounding excuses, and the error of
    /// adding them up.
    pub fn margin(&self) -> f64 {
        3.0 * CONTINUOUS_ROUNDING + self.terms.len() as f64 * f64::EPSILON
    }
}

impl Linear {
    pub fn of(problem: &dyn Problem) -> Result<Self, ProblemError> {
        let (layout, relaxed) = (problem.layout(), Fixed::relaxed(problem));
        let form = Standard::new(&relaxed)?;
        let (zero, mut constants) = (vec![0.0; form.n], vec![0.0; 1 + form.m]);
        form.values(&zero, &mut constants);
        let sign = |relation: &Relation| if *relation == Relation::AtLeast { -1.0 } else { 1.0 };
        let signs = [layout.sense().sign()].into_iter().chain(layout.relations().iter().map(sign));
        let (signs, mut is_binary) = (Vec::from_iter(signs), vec![false; form.n]);
        layout.binaries().iter().for_each(|&j| is_binary[j] = true);
        let all = match problem.derivatives() {
            Some(derivatives) => own_slopes(&form, derivatives, &signs, &is_binary),
            None => distant_slopes(&form, &constants),
        };
        let is_defined = |row: usize| {
            constants[row].is_finite() && all[row].terms.iter().all(|it| it.1.is_finite())
        };
        if let Some(row) = (0..=form.m).find(|&row| !is_defined(row)) {
            let name = row.checked_sub(1).map(|j| format!("`{}`", layout.constraint_name(j)));
            return Err(ProblemError::Coefficient(name.unwrap_or("the objective".to_owned())));
        }
        let mut probed = vec![0.0; 1 + form.m];
        problem.rounding(&vec![1.0 / 3.0; form.n], &mut probed);
        let mut linear = Self {
            costs: zero.clone(),
            remainders: zero.clone(),
            constant: constants[0],
            rows: Vec::new(),
            lower: layout.lower().to_vec(),
            upper: layout.upper().to_vec(),
            is_binary,
            grains: Vec::new(),
            signs,
            is_spoilt: all.iter().any(|it| it.is_spoilt),
            knows_rounding: probed.iter().any(|&it| it > 0.0),
        };
        for (&(j, cost), &remainder) in all[0].terms.iter().zip(&all[0].remainders) {
            (linear.costs[j], linear.remainders[j]) = (cost, remainder);
        }
        for &j in layout.binaries() {
            linear.lower[j] = linear.lower[j].ceil().max(0.0);
            linear.upper[j] = linear.upper[j].floor().min(1.0);
        }
        for (i, Slopes { terms, remainders, doubt, .. }) in all.into_iter().skip(1).enumerate() {
            let (limit, is_equality) = (-constants[1 + i], form.is_equality(i));
            linear.rows.push(Row { terms, remainders, limit, is_equality, doubt });
        }
        let (errors, mut sizes) = (linear.rounding(problem, &zero), vec![0.0; 1 + form.m]);
        problem.term_sizes(&zero, &mut sizes);
        for (i, row) in linear.rows.iter_mut().enumerate() {
            row.doubt += errors[1 + i] + data_rounding(sizes[1 + i].max(row.limit.abs()));
        }
        linear.grains = linear.find_grains();
        Ok(linear)
    }

    fn find_grains(&self) -> Vec<f64> {
        let mut grains = vec![f64::INFINITY; self.costs.len()];
        for Row { terms, limit, .. } in &self.rows {
            let known =
                terms.iter().filter(|it| self.is_binary[it.0]).map(|it| it.1).chain([*limit]);
            let least = known.filter(|it| *it != 0.0).map(f64::abs).fold(f64::INFINITY, f64::min);
            terms.iter().for_each(|&(j, slope)| grains[j] = grains[j].min(least / slope.abs()));
        }
        self.binaries().for_each(|j| grains[j] = 1.0);
        grains.into_iter().map(|it| if it.is_finite() { it } else { 0.0 }).collect()
    }

    /// A bound on the error of each of the problem's functions at `x`, the objective first.
    pub fn rounding(&self, problem: &dyn Problem, x: &[f64]) -> Vec<f64> {
        let mut errors = vec![0.0; 1 + self.rows.len()];
        if self.knows_rounding {
            problem.rounding(x, &mut errors);
            return errors;
        }
        let costs = self.costs.iter().zip(x).map(|(cost, x)| (cost * x).abs());
        errors[0] =
            (4 + x.len()) as f64 * f64::EPSILON * (self.constant.abs() + costs.sum::<f64>());
        for (error, Row { terms, limit, .. }) in errors[1..].iter_mut().zip(&self.rows) {
            let size = limit.abs() + terms.iter().map(|&(j, it)| (it * x[j]).abs()).sum::<f64>();
            *error = (4 + terms.len()) as f64 * f64::EPSILON * size;
        }
        errors
    }

    /// The objective as a row, which a point must meet to cost no more than `x`.
    pub fn cutoff(&self, x: &[f64]) -> Row {
        let terms: Terms =
            self.costs.iter().copied().enumerate().filter(|it| it.1 != 0.0).collect();
        let mut limit = Sum::default();
        terms.iter().for_each(|&(j, cost)| limit.add(cost * x[j]));
        let remainders = terms.iter().map(|it| self.remainders[it.0]).collect();
        Row { terms, remainders, limit: limit.value(), is_equality: false, doubt: limit.error() }
    }

    /// The costs with their remainders.
    pub fn whole_costs<T: Number>(&self) -> impl Iterator<Item = T> {
        self.costs.iter().zip(&self.remainders).map(|(&cost, &remainder)| whole(cost, remainder))
    }

    pub fn binaries(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.costs.len()).filter(|&j| self.is_binary[j])
    }

    /// The least size that a variable can have, with its sign.
    pub fn nearest_to_zero(&self, j: usize) -> f64 {
        0_f64.max(self.lower[j]).min(self.upper[j])
    }

    pub fn has_crossed_bounds(&self) -> bool {
        self.lower.iter().zip(&self.upper).any(|(lower, upper)| lower > upper)
    }

    pub fn is_all_binary(&self) -> bool {
        self.is_binary.iter().all(|&it| it)
    }
}

/// By how much a datum may differ from the number that was meant.
pub(super) fn data_rounding(datum: f64) -> f64 {
    let is_whole = datum.fract() == 0.0 && datum.abs() < 2.0 / f64::EPSILON;
    if is_whole { 0.0 } else { DATA_ROUNDING * datum.abs() }
}

fn whole<T: Number>(slope: f64, remainder: f64) -> T {
    if remainder == 0.0 { T::of(slope) } else { T::of(slope).minus(&T::of(-remainder)) }
}
