//! The KKT conditions and the curvature at any given point.

mod curvature;
mod feasibility;
mod linear_program;
mod multipliers;
mod probes;
mod residuals;
mod resolution;
mod smoothness;

pub(crate) use feasibility::Feasibility;
pub use linear_program::{FirstOrder, first_order};
pub use resolution::Resolution;

use crate::local::{Local, ratio};
use crate::newton::NewtonSystem;
use crate::standard::{Standard, all_finite};
use crate::{Problem, ProblemError};
use curvature::SecondOrder;
use residuals::Residuals;
use resolution::{is_exact_zero, is_resolved, value_error};
use smoothness::follows_derivatives;

// What an optimum must meet. The gap is the test of accuracy; stationarity guards the gap's
// estimate, which is worthless at a point that is jammed against a constraint.
pub(crate) const MOST_INFEASIBILITY: f64 = 1e-9;
const MOST_STATIONARITY: f64 = 1e-6;
const MOST_GAP: f64 = 1e-8;
/// Stands in for a value that has overflowed downward.
pub(crate) const BOTTOM: f64 = -1e280;

/// How the Lagrangian bends along the constraints.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curvature {
    /// Upward in every direction: a KKT point is then a strict local optimum.
    Positive,
    /// Not at all in some direction, and probes along it found nothing better. The optimum may
    /// not be unique.
    Flat,
    /// Downward: the point is a saddle or a maximum.
    #[non_exhaustive]
    Negative {
        /// A feasible point with a better objective.
        better: Vec<f64>,
    },
    /// The test was not reached or not conclusive.
    Unknown,
}

/// How near a point is to being a local optimum. The residuals are relative, and the same in any
/// units. Where the problem is undefined they are infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The objective at the point.
    pub objective: f64,
    /// The multipliers that fit best, as in [`crate::Solution::multipliers`].
    pub multipliers: Vec<f64>,
    /// The largest slope of the Lagrangian, over the terms that cancel in it.
    pub stationarity: f64,
    /// The largest violation of a constraint or a bound, over the size of its terms. Where those have
    /// outgrown its constants, and no feasible point is seen close by, it is over the constants.
    pub infeasibility: f64,
    /// The multipliers times the distances to their constraints, over the objective's size.
    pub complementarity: f64,
    /// The second-order test, which is made only at a KKT point.
    pub curvature: Curvature,
    /// How much better than this point the nearby optimum is thought to be, beyond rounding, over
    /// the objective's size.
    pub gap: f64,
}

impl Analysis {
    /// The largest of the three KKT residuals.
    pub fn residual(&self) -> f64 {
        self.stationarity.max(self.infeasibility).max(self.complementarity)
    }

    /// Whether the point passes the test that a solver's `optimal` must pass.
    pub fn is_optimum(&self) -> bool {
        self.is_kkt_point()
            && self.gap <= MOST_GAP
            && matches!(self.curvature, Curvature::Positive | Curvature::Flat)
    }

    #[doc(hidden)]
    pub fn is_feasible(&self) -> bool {
        self.infeasibility <= MOST_INFEASIBILITY
    }

    pub(crate) fn is_kkt_point(&self) -> bool {
        self.is_feasible() && self.residual() <= MOST_STATIONARITY
    }

    fn undefined(objective: f64, constraints: usize) -> Self {
        Self {
            objective,
            multipliers: vec![f64::NAN; constraints],
            stationarity: f64::INFINITY,
            infeasibility: f64::INFINITY,
            complementarity: f64::INFINITY,
            curvature: Curvature::Unknown,
            gap: f64::INFINITY,
        }
    }
}

/// Finds the multipliers, the KKT residuals and the curvature at `x`, in time linear in the size of
/// an indexed problem.
pub fn analyze(problem: &dyn Problem, x: &[f64]) -> Result<Analysis, ProblemError> {
    let form = Standard::new(problem)?;
    form.layout.check_length("the point", x)?;
    let mut inside = x.to_vec();
    form.clamp(&mut inside);
    let mut bench = Workbench::new(&form);
    if x.iter().any(|x| !x.is_finite()) {
        return Ok(Analysis::undefined(f64::NAN, form.m));
    }
    let mut analysis = bench.analyze(&inside, None);
    if inside != x {
        let outside =
            |i: usize| ratio((x[i] - inside[i]).abs(), bench.local.scale[i].max(x[i].abs()));
        analysis.infeasibility = (0..form.n).map(outside).fold(analysis.infeasibility, f64::max);
        analysis.objective = problem.objective(x);
    }
    Ok(analysis)
}

/// The storage for work on one problem, which the solvers and the analysis use in turn.
pub(crate) struct Workbench<'a> {
    pub form: &'a Standard<'a>,
    pub local: Local,
    pub system: NewtonSystem,
}

impl<'a> Workbench<'a> {
    pub fn new(form: &'a Standard<'a>) -> Self {
        Self { form, local: Local::new(form), system: NewtonSystem::new(form) }
    }

    /// Analyzes a point within the bounds. A solver's own multipliers, if given, are tried first.
    pub fn analyze(&mut self, x: &[f64], hint: Option<&[f64]>) -> Analysis {
        let (form, zeros) = (self.form, vec![0.0; self.form.m]);
        if !self.local.move_to(form, x) {
            let mut analysis = Analysis::undefined(form.problem.objective(x), form.m);
            if all_finite(&self.local.values) {
                let broken = |j: usize| {
                    ratio(form.violation(j, self.local.values[1 + j]), self.local.terms[1 + j])
                };
                analysis.infeasibility = (0..form.m).map(broken).fold(0.0, f64::max);
            }
            return analysis;
        }
        let (mut tried, mut doubt) = (Vec::new(), None);
        if let Some(hint) = hint {
            self.local.weigh(form, hint);
            let firm = self.firm(hint);
            if firm != hint {
                self.local.weigh(form, &firm);
            }
            tried.push(self.judge(firm, &mut doubt));
        }
        for attempt in 0..4 {
            if tried.last().is_some_and(|last| {
                last.is_optimum()
                    || !last.is_feasible()
                    || matches!(last.curvature, Curvature::Negative { .. })
            }) {
                break;
            }
            let multipliers = match (attempt, hint) {
                (0, Some(hint)) => Some(hint.to_vec()),
                (1, Some(_)) => Some(multipliers::fit(
                    form,
                    &mut self.local,
                    &mut self.system,
                    &tried[0].multipliers,
                )),
                (2, _) => Some(multipliers::fit(form, &mut self.local, &mut self.system, &zeros)),
                (3, _) if !tried.iter().any(Analysis::is_kkt_point) => {
                    linear_program::degenerate_multipliers(form, &self.local, MOST_STATIONARITY)
                }
                _ => None,
            };
            if let Some(multipliers) = multipliers {
                self.local.weigh(form, &multipliers);
                tried.push(self.judge(multipliers, &mut doubt));
            }
        }
        let rank = |analysis: &Analysis| {
            (!analysis.is_optimum(), !matches!(analysis.curvature, Curvature::Negative { .. }))
        };
        let best = tried
            .into_iter()
            .min_by(|a, b| rank(a).cmp(&rank(b)).then(a.residual().total_cmp(&b.residual())));
        best.map_or_else(|| Analysis::undefined(f64::NAN, form.m), |best| self.sharpened(best))
    }

    /// A value that some feasible point close to `x` reaches, whatever the rounding. It is signed
    /// to be least.
    pub fn attained_near(&mut self, x: &[f64]) -> Option<f64> {
        let Self { form, local, system } = self;
        (all_finite(x) && form.within_bounds(x)).then_some(())?;
        local.x.copy_from_slice(x);
        form.values(x, &mut local.values);
        local.values.iter_mut().filter(|it| **it == f64::NEG_INFINITY).for_each(|it| *it = BOTTOM);
        all_finite(&local.values).then_some(())?;
        local.differentiate_where_finite(form);
        local.weigh(form, &vec![0.0; form.m]);
        Feasibility::at(form, local).objective_when_strict(system)
    }

    /// The analysis of a KKT point with better multipliers, if there are any and it passes with them.
    fn sharpened(&mut self, analysis: Analysis) -> Analysis {
        if !analysis.is_kkt_point() || matches!(analysis.curvature, Curvature::Negative { .. }) {
            return analysis;
        }
        let Self { form, local, system } = self;
        let refitted = multipliers::refit_in_valley(form, local, system, &analysis.multipliers);
        refitted
            .map(|refitted| self.judge(refitted, &mut Some(0.0)))
            .filter(Analysis::is_optimum)
            .unwrap_or(analysis)
    }

    /// The multipliers without the traces that a barrier leaves on constraints that are slack.
    fn firm(&self, multipliers: &[f64]) -> Vec<f64> {
        let local = &self.local;
        let kept = |(j, &multiplier): (usize, &f64)| {
            let (size, room) = (local.row_scale[1 + j], -local.values[1 + j]);
            let slack =
                !self.form.is_equality(j) && room / size > multiplier * size / local.row_scale[0];
            if slack { 0.0 } else { multiplier }
        };
        multipliers.iter().enumerate().map(kept).collect()
    }

    /// `self.local` must have been weighed with `multipliers`. The [`Feasibility::doubt`] is the same
    /// for any multipliers, so `doubt` keeps it.
    fn judge(&mut self, multipliers: Vec<f64>, doubt: &mut Option<f64>) -> Analysis {
        let Self { form, local, system } = self;
        let mut residuals = Residuals::new(form, local, &multipliers);
        if residuals.infeasibility <= MOST_INFEASIBILITY && form.m > 0 {
            let doubt = doubt.get_or_insert_with(|| Feasibility::at(form, local).doubt(system));
            residuals.infeasibility = residuals.infeasibility.max(*doubt);
        }
        if residuals.largest() <= MOST_STATIONARITY
            && !follows_derivatives(form, local, &multipliers, &residuals)
        {
            residuals.measure_by_terms_alone(local, &multipliers);
        }
        let mut analysis = Analysis::undefined(form.layout.sense().sign() * local.values[0], 0);
        analysis.infeasibility = residuals.infeasibility;
        if residuals.largest().is_finite() {
            (analysis.stationarity, analysis.complementarity) =
                (residuals.stationarity, residuals.complementarity);
        }
        if analysis.is_kkt_point() {
            let is_resolved = is_resolved(form, local, &multipliers);
            if is_resolved || is_exact_zero(form, local, &multipliers) {
                let (multipliers, residuals) = (&multipliers[..], &residuals);
                let test = SecondOrder { form, local, multipliers, residuals, system }.test();
                let error = value_error(form, local, multipliers, residuals, test.gain);
                (analysis.curvature, analysis.gap) = (test.curvature, test.gap.max(error));
            }
        }
        analysis.multipliers = multipliers;
        analysis
    }
}
