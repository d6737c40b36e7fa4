//! Farkas' alternative at a point, by good_lp: either there are multipliers that make it a KKT
//! point, or there is a feasible direction along which the objective improves.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, microlp, variable};

use super::multipliers::{at_bounds, fit, is_active};
use super::residuals::gradient_size;
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::{Standard, signed};
use crate::{Problem, ProblemError};

/// The simplex method is not linear in the size.
const MOST_UNKNOWNS: usize = 2000;

/// What the first derivatives at a point show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FirstOrder {
    /// With these multipliers, one for each constraint, the point is a KKT point.
    Multipliers(Vec<f64>),
    /// A step along this direction improves the objective and, to first order, breaks no active
    /// constraint or bound.
    Improvement(Vec<f64>),
    /// The point is not feasible, the derivatives are undefined there, or the linear programs gave
    /// no answer that holds up.
    Unknown,
}

/// Finds multipliers for `x` with a relative residual of at most `tolerance`, or else a direction
/// that improves it. Unlike least squares, this is right for dependent constraints too.
pub fn first_order(
    problem: &dyn Problem,
    x: &[f64],
    tolerance: f64,
) -> Result<FirstOrder, ProblemError> {
    let form = Standard::new(problem)?;
    form.layout.check_length("the point", x)?;
    if form.n + form.m > MOST_UNKNOWNS {
        return Err(ProblemError::TooLarge {
            method: "a linear program",
            size: form.n + form.m,
            limit: MOST_UNKNOWNS,
        });
    }
    let mut local = Local::new(&form);
    if !form.within_bounds(x) || !local.move_to(&form, x) || local.infeasibility(&form) > tolerance
    {
        return Ok(FirstOrder::Unknown);
    }
    fit(&form, &mut local, &mut NewtonSystem::new(&form), &vec![0.0; form.m]);
    let cone = Cone::new(&form, &local);
    let multipliers = cone.multipliers(tolerance).map(FirstOrder::Multipliers);
    Ok(multipliers
        .or_else(|| cone.direction(tolerance).map(FirstOrder::Improvement))
        .unwrap_or(FirstOrder::Unknown))
}

/// Multipliers for a point at which least squares found none.
pub(super) fn degenerate_multipliers(
    form: &Standard,
    local: &Local,
    tolerance: f64,
) -> Option<Vec<f64>> {
    (form.m > 0 && form.n + form.m <= MOST_UNKNOWNS / 10)
        .then(|| Cone::new(form, local).multipliers(tolerance))?
}

/// An active constraint's gradient over the scaled variables, divided by its largest entry.
struct Face {
    constraint: usize,
    equality: bool,
    normal: Vec<f64>,
    length: f64,
}

struct Cone {
    /// What each variable is multiplied by, so that its slope is relative to the terms in it.
    units: Vec<f64>,
    objective: Vec<f64>,
    faces: Vec<Face>,
    bounds: Vec<(bool, bool)>,
    constraints: usize,
    /// The objective's size, which gives a direction a natural length.
    size: f64,
}

impl Cone {
    fn new(form: &Standard, local: &Local) -> Self {
        let unit =
            |i: usize| 1.0 / (gradient_size(local, i) + 1e-9 * local.row_scale[0] / local.scale[i]);
        let units: Vec<f64> = (0..form.n).map(unit).collect();
        let gradient_of = |row: usize| {
            let (mut weights, mut gradient) = (vec![0.0; row + 1], vec![0.0; form.columns()]);
            weights[row] = 1.0;
            form.backward(&local.jacobian, &weights, &mut gradient, signed);
            gradient.iter().zip(&units).map(|(slope, unit)| slope * unit).collect::<Vec<f64>>()
        };
        let face = |constraint: usize| {
            let gradient = gradient_of(1 + constraint);
            let length = gradient.iter().fold(0.0_f64, |length, slope| length.max(slope.abs()));
            let normal = gradient.iter().map(|slope| slope / length).collect();
            length.is_normal().then(|| Face {
                constraint,
                equality: form.is_equality(constraint),
                normal,
                length,
            })
        };
        let faces = (0..form.m).filter(|&j| is_active(form, local, j)).filter_map(face).collect();
        let bounds = (0..form.n).map(|i| at_bounds(form, local, i)).collect();
        Self {
            objective: gradient_of(0),
            faces,
            bounds,
            constraints: form.m,
            size: local.row_scale[0],
            units,
        }
    }

    /// Minimizes the largest slope of the Lagrangian that no bound takes up.
    fn multipliers(&self, tolerance: f64) -> Option<Vec<f64>> {
        let mut unknowns = ProblemVariables::new();
        let worst = unknowns.add(variable().min(0));
        let weight =
            |face: &Face| unknowns.add(if face.equality { variable() } else { variable().min(0) });
        let weights: Vec<Variable> = self.faces.iter().map(weight).collect();
        let mut program = unknowns.minimise(worst).using(microlp);
        for (i, &(lower, upper)) in self.bounds.iter().enumerate() {
            let slope = combination(self.faces.iter().map(|face| face.normal[i]), &weights)
                + self.objective[i];
            if !lower {
                program.add_constraint((slope.clone() - worst).leq(0));
            }
            if !upper {
                program.add_constraint((slope + worst).geq(0));
            }
        }
        let answer = program.solve().ok()?;
        let (mut multipliers, mut slopes) = (vec![0.0; self.constraints], self.objective.clone());
        for (face, &weight) in self.faces.iter().zip(&weights) {
            let weight =
                if face.equality { answer.value(weight) } else { answer.value(weight).max(0.0) };
            slopes
                .iter_mut()
                .zip(&face.normal)
                .for_each(|(slope, normal)| *slope += weight * normal);
            multipliers[face.constraint] = weight / face.length;
        }
        // The back end's word is not taken: its tolerances are absolute.
        let holds = |(&slope, &(lower, upper)): (&f64, &(bool, bool))| {
            (lower || slope <= tolerance) && (upper || slope >= -tolerance)
        };
        slopes.iter().zip(&self.bounds).all(holds).then_some(multipliers)
    }

    fn direction(&self, tolerance: f64) -> Option<Vec<f64>> {
        let limits = |&(lower, upper): &(bool, bool)| {
            (if lower { 0.0 } else { -1.0 }, if upper { 0.0 } else { 1.0 })
        };
        let mut unknowns = ProblemVariables::new();
        let steps: Vec<Variable> = self
            .bounds
            .iter()
            .map(limits)
            .map(|(least, most)| unknowns.add(variable().min(least).max(most)))
            .collect();
        let mut program =
            unknowns.minimise(combination(self.objective.iter().copied(), &steps)).using(microlp);
        for face in &self.faces {
            let change = combination(face.normal.iter().copied(), &steps);
            program.add_constraint(if face.equality { change.eq(0) } else { change.leq(0) });
        }
        let answer = program.solve().ok()?;
        let within =
            |(&step, (least, most)): (&Variable, (f64, f64))| answer.value(step).clamp(least, most);
        let steps: Vec<f64> =
            steps.iter().zip(self.bounds.iter().map(limits)).map(within).collect();
        let along = |gradient: &[f64]| {
            gradient.iter().zip(&steps).map(|(slope, step)| slope * step).sum::<f64>()
        };
        let gain = -along(&self.objective);
        let kept = |face: &Face| if face.equality { along(&face.normal).abs() } else { along(&face.normal) } <= 1e-3 * gain;
        let direction =
            steps.iter().zip(&self.units).map(|(step, unit)| step * unit * self.size).collect();
        (gain > tolerance && self.faces.iter().all(kept)).then_some(direction)
    }
}

fn combination(coefficients: impl Iterator<Item = f64>, unknowns: &[Variable]) -> Expression {
    coefficients
        .zip(unknowns)
        .filter(|(coefficient, _)| coefficient.abs() > 1e-14)
        .map(|(coefficient, &unknown)| coefficient * unknown)
        .sum()
}
