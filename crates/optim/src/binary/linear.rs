//! The coefficients of a linear problem, and how far rounding may have moved them.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::Fixed;
use super::number::{Number, Sum};
use crate::standard::Standard;
use crate::{Derivatives, Problem, ProblemError, Relation};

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
    /// Whether the problem bounds the rounding of its functions, so that a bound of 0 means none.
    knows_rounding: bool,
}

impl Row {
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
        let all = match problem.derivatives() {
            Some(_) => own_slopes(&form),
            None => distant_slopes(&form, &constants),
        };
        let is_defined =
            |row: usize| constants[row].is_finite() && all[row].iter().all(|it| it.1.is_finite());
        if let Some(row) = (0..=form.m).find(|&row| !is_defined(row)) {
            let name = row.checked_sub(1).map(|j| format!("`{}`", layout.constraint_name(j)));
            return Err(ProblemError::Coefficient(name.unwrap_or("the objective".to_owned())));
        }
        let mut probed = vec![0.0; 1 + form.m];
        problem.rounding(&vec![1.0 / 3.0; form.n], &mut probed);
        let sign = |relation: &Relation| if *relation == Relation::AtLeast { -1.0 } else { 1.0 };
        let signs = [layout.sense().sign()].into_iter().chain(layout.relations().iter().map(sign));
        let mut linear = Self {
            costs: zero.clone(),
            remainders: zero.clone(),
            constant: constants[0],
            rows: Vec::new(),
            lower: layout.lower().to_vec(),
            upper: layout.upper().to_vec(),
            is_binary: vec![false; form.n],
            grains: Vec::new(),
            signs: signs.collect(),
            knows_rounding: probed.iter().any(|&it| it > 0.0),
        };
        all[0].iter().for_each(|&(j, cost)| linear.costs[j] = cost);
        if let Some(derivatives) = problem.derivatives() {
            let lost = cost_remainders(&form, derivatives, &linear.costs);
            // Where huge parts of one cost cancel, what they had swallowed is all that is left.
            for (j, lost) in lost.into_iter().enumerate() {
                let cost = linear.costs[j] + lost;
                (linear.costs[j], linear.remainders[j]) = (cost, (linear.costs[j] - cost) + lost);
            }
        }
        for &j in layout.binaries() {
            linear.is_binary[j] = true;
            linear.lower[j] = linear.lower[j].ceil().max(0.0);
            linear.upper[j] = linear.upper[j].floor().min(1.0);
        }
        for (i, terms) in all.into_iter().skip(1).enumerate() {
            let (limit, is_equality) = (-constants[1 + i], form.is_equality(i));
            linear.rows.push(Row { terms, limit, is_equality, doubt: 0.0 });
        }
        let (errors, mut sizes) = (linear.rounding(problem, &zero), vec![0.0; 1 + form.m]);
        problem.term_sizes(&zero, &mut sizes);
        for (i, row) in linear.rows.iter_mut().enumerate() {
            row.doubt = errors[1 + i] + data_rounding(sizes[1 + i].max(row.limit.abs()));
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
        Row { terms, limit: limit.value(), is_equality: false, doubt: limit.error() }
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

/// The terms of the objective and of each constraint, from the problem's derivatives.
fn own_slopes(form: &Standard) -> Vec<Terms> {
    let positions = &form.sparsity().jacobian;
    let mut slopes = vec![0.0; positions.len()];
    form.jacobian(&vec![0.0; form.n], &mut slopes);
    let mut all: Vec<Terms> = vec![Vec::new(); form.rows()];
    for (&(row, column), &slope) in positions.iter().zip(&slopes) {
        all[row as usize].push((column as usize, slope));
    }
    // Each intermediate is written out before the rows that use it.
    for row in (1 + form.m..form.rows()).chain(0..=form.m) {
        let mut terms = BTreeMap::new();
        for &(column, slope) in &all[row] {
            let own = [(column, 1.0)];
            let parts = column.checked_sub(form.n).map_or(&own[..], |j| &all[1 + form.m + j]);
            parts.iter().for_each(|&(i, part)| *terms.entry(i).or_insert(0.0) += slope * part);
        }
        all[row] = terms.into_iter().filter(|term| term.1 != 0.0).collect();
    }
    all.truncate(1 + form.m);
    all
}

/// By how much the sum of the parts of each cost exceeds `costs`. Where the objective has
/// intermediates, only what the problem's own sums have lost is seen.
fn cost_remainders(form: &Standard, derivatives: &dyn Derivatives, costs: &[f64]) -> Vec<f64> {
    let (positions, origin) = (&form.sparsity().jacobian, vec![0.0; form.n]);
    let (mut slopes, mut lost) = (vec![0.0; positions.len()], vec![0.0; positions.len()]);
    form.jacobian(&origin, &mut slopes);
    derivatives.jacobian_remainders(&origin, &mut lost);
    let is_direct = positions.iter().all(|&(row, column)| row > 0 || (column as usize) < form.n);
    let mut sums = vec![RBig::ZERO; form.n];
    for (entry, &(_, column)) in positions.iter().enumerate().filter(|(_, at)| at.0 == 0) {
        if let Some(sum) = sums.get_mut(column as usize).filter(|_| lost[entry].is_finite()) {
            *sum += RBig::of(form.layout.sense().sign() * lost[entry]);
            *sum += RBig::of(if is_direct { slopes[entry] } else { 0.0 });
        }
    }
    let held = costs.iter().map(|&cost| RBig::of(if is_direct { cost } else { 0.0 }));
    sums.into_iter().zip(held).map(|(sum, held)| (sum - held).to_f64().value()).collect()
}

/// The same terms from its values, a step away that is so long that no constant hides a digit of a slope.
/// A function that keeps to its bounds, and has no value there, gets a step of 1.
fn distant_slopes(form: &Standard, constants: &[f64]) -> Vec<Terms> {
    let (mut x, mut values) = (vec![0.0; form.n], constants.to_vec());
    let mut all = vec![Vec::new(); constants.len()];
    for j in 0..form.n {
        x[j] = 2_f64.powi(200);
        if !form.values(&x, &mut values) {
            x[j] = 1.0;
            form.values(&x, &mut values);
        }
        for (row, terms) in all.iter_mut().enumerate() {
            let slope = (values[row] - constants[row]) / x[j];
            terms.extend((slope != 0.0).then_some((j, slope)));
        }
        x[j] = 0.0;
    }
    all
}
