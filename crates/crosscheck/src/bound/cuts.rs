//! A lower bound from a weighted sum of tangent planes whose slopes cancel.
//!
//! A convex function lies above each of its tangents. So at any feasible point the objective is at
//! least its own tangent plus any positive multiples of the rows' tangents, and if their slopes
//! cancel, that sum is one number for the whole domain. Each summand may mix its tangent at the
//! point with tangents nearby, which is what lets the slopes cancel exactly.

use super::form::{Form, Slope, merged};
use super::program::{Origin, Program};

/// A plane that may be added to the sum, with any weight from `least` to `most`.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub slope: Slope,
    /// How far a unit of it lowers the sum at the point.
    pub loss: f64,
    /// The size of the terms in `loss`, against which it was rounded.
    size: f64,
    pub weight: f64,
    pub least: f64,
    pub most: f64,
}

/// The first cut is the objective's tangent, and one follows for each row of the program.
#[derive(Clone, Debug)]
pub(super) struct Certificate<'a> {
    program: &'a Program,
    x: &'a [f64],
    pub cuts: Vec<Cut>,
    /// The size of each variable.
    pub scales: &'a [f64],
    /// The pivot of a change of variables is held by the functions, and not by the edge at zero.
    pub is_regular: bool,
}

/// The slope of the sum along one variable.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Balance {
    pub net: f64,
    pub gross: f64,
    count: f64,
}

impl Balance {
    pub fn is_rounding(self) -> bool {
        self.net.abs() <= (16.0 + self.count) * f64::EPSILON * self.gross
    }
}

impl Cut {
    fn tangent(form: &Form, x: &[f64], weight: f64) -> Self {
        let (mut slope, mut value, mut size) = (Vec::new(), form.constant, form.constant.abs());
        for (factor, term) in &form.terms {
            let term = term.at(*factor, x, &mut slope);
            (value, size) = (value + term, size + term.abs());
        }
        // Half of the weight is set aside for the summands to move to other tangents.
        let least = if form.terms.iter().all(|it| it.1.is_linear()) { 0.0 } else { weight / 2.0 };
        Self { slope, loss: -value, size, weight, least, most: f64::INFINITY }
    }

    fn is_finite(&self) -> bool {
        self.loss.is_finite() && self.slope.iter().all(|entry| entry.1.is_finite())
    }

    fn add_to(&self, balances: &mut [Balance]) {
        for &(at, slope) in self.slope.iter().filter(|_| self.weight != 0.0) {
            balances[at].net += self.weight * slope;
            balances[at].gross += (self.weight * slope).abs();
            balances[at].count += 1.0;
        }
    }
}

impl<'a> Certificate<'a> {
    /// The tangents at `x`, weighted by the multipliers. A bound takes up a slope that presses on
    /// it, if that loses less than its share of `allowance`.
    pub fn new(
        program: &'a Program,
        x: &'a [f64],
        scales: &'a [f64],
        multipliers: &[f64],
        allowance: f64,
    ) -> Option<Self> {
        let mut cuts =
            vec![Cut { least: 1.0, most: 1.0, ..Cut::tangent(&program.objective, x, 1.0) }];
        cuts.extend(program.rows.iter().map(|(origin, form)| match *origin {
            Origin::Constraint(at, sign) => {
                Cut::tangent(form, x, (sign * multipliers[at]).max(0.0))
            }
            Origin::Bound(..) => Cut::tangent(form, x, 0.0),
        }));
        if !cuts.iter().all(Cut::is_finite) {
            return None;
        }
        let mut certificate = Self { program, x, cuts, scales, is_regular: true };
        let mut balances = certificate.balances();
        let pressed = |form: &Form, at: usize, sign: f64, balances: &mut [Balance]| {
            let cut = Cut::tangent(form, x, (-sign * balances[at].net).max(0.0));
            let is_cheap = cut.weight * cut.loss <= 0.25 * allowance / x.len() as f64;
            let cut = if is_cheap { cut } else { Cut { weight: 0.0, least: 0.0, ..cut } };
            cut.add_to(balances);
            cut
        };
        for ((origin, form), cut) in program.rows.iter().zip(&mut certificate.cuts[1..]) {
            if let Origin::Bound(at, sign) = *origin {
                *cut = pressed(form, at, sign, &mut balances);
            }
        }
        certificate.is_regular = program.change.as_ref().is_none_or(|change| {
            let (at, balance) = (change.pivot, balances[change.pivot]);
            x[at] > 0.0 && (program.domain.lower[at] > 0.0 || balance.net <= 1e-2 * balance.gross)
        });
        for (limits, sign) in [(&program.domain.lower, -1.0), (&program.domain.upper, 1.0)] {
            for (at, limit) in limits.iter().enumerate().filter(|(_, limit)| limit.is_finite()) {
                let form = Form::variable(at, 1.0).plus(Form::number(-limit)).scaled(sign);
                certificate.cuts.push(pressed(&form, at, sign, &mut balances));
            }
        }
        Some(certificate)
    }

    /// With the tangents of each summand at `step` scales to either side, along each of its
    /// variables. None if they would hold more than `limit` numbers. Call it once.
    pub fn surrounded(&self, step: f64, limit: usize) -> Option<Self> {
        let (program, x) = (self.program, self.x);
        let (mut all, mut moved, mut entries) = (self.clone(), x.to_vec(), 0);
        let forms = [&program.objective].into_iter().chain(program.rows.iter().map(|it| &it.1));
        for (form, row) in forms.zip(&self.cuts).filter(|(_, row)| row.least > 0.0) {
            for (factor, term) in form.terms.iter().filter(|it| !it.1.is_linear()) {
                let mut centre = Vec::new();
                let value = term.at(*factor, x, &mut centre);
                let centre = merged(centre);
                entries += 2 * centre.len() * centre.len();
                if entries > limit {
                    return None;
                }
                // Together they never outweigh the row, so its own tangent keeps a positive weight.
                let most = row.least / (2 * centre.len()) as f64;
                for (at, side) in centre.iter().flat_map(|it| [(it.0, -1.0), (it.0, 1.0)]) {
                    let wanted = x[at] + side * step * self.scales[at];
                    moved[at] = wanted.max(program.domain.lower[at]).min(program.domain.upper[at]);
                    let mut slope = Vec::new();
                    let there = term.at(*factor, &moved, &mut slope);
                    let along: f64 = slope.iter().filter(|it| it.0 == at).map(|it| it.1).sum();
                    let rise = along * (x[at] - moved[at]);
                    moved[at] = x[at];
                    slope.extend(centre.iter().map(|&(at, slope)| (at, -slope)));
                    let (loss, size) =
                        (value - there - rise, value.abs() + there.abs() + rise.abs());
                    let cut =
                        Cut { slope: merged(slope), loss, size, weight: 0.0, least: 0.0, most };
                    all.cuts.extend(Some(cut).filter(Cut::is_finite));
                }
            }
        }
        Some(all)
    }

    pub fn balances(&self) -> Vec<Balance> {
        let mut balances = vec![Balance::default(); self.x.len()];
        self.cuts.iter().for_each(|cut| cut.add_to(&mut balances));
        balances
    }

    /// The objective at the point.
    pub fn value(&self) -> f64 {
        -self.cuts[0].loss
    }

    /// The most that any feasible point gains within one scale of each variable.
    pub fn most_to_gain(&self) -> f64 {
        let loss: f64 = self.cuts[1..].iter().map(|cut| cut.weight * cut.loss).sum();
        let slopes = self.balances().into_iter().zip(self.scales);
        loss + slopes.map(|(balance, scale)| balance.net.abs() * scale).sum::<f64>()
    }

    /// What the slopes that cancel are worth over one scale of each variable.
    pub fn gross_slopes(&self) -> f64 {
        self.balances().iter().zip(self.scales).map(|(balance, scale)| balance.gross * scale).sum()
    }

    /// The lower bound, less what rounding may have added, if the weights are a certificate.
    pub fn bound(&self) -> Option<f64> {
        let balances = self.balances();
        let is_allowed = |cut: &Cut| (cut.least..=cut.most).contains(&cut.weight);
        if !self.cuts.iter().all(is_allowed) || !balances.iter().all(|it| it.is_rounding()) {
            return None;
        }
        let loss: f64 = self.cuts.iter().map(|cut| cut.weight * cut.loss).sum();
        let sizes: f64 = self.cuts.iter().map(|cut| cut.weight * cut.size).sum();
        let slopes: f64 = balances.iter().zip(self.x).map(|(it, x)| it.gross * x.abs()).sum();
        let rounding = (16.0 + self.x.len() as f64) * f64::EPSILON * (sizes + slopes);
        Some(-loss - rounding).filter(|bound| bound.is_finite())
    }
}
