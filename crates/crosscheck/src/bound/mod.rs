//! Reasons why an optimum of a model is global, or why no point is feasible.

mod cuts;
mod expand;
mod form;
mod program;
mod rules;
mod weights;

use std::fmt;

use aircomp_model::Instance;
use aircomp_optim::{Analysis, Layout, Problem, Resolution, Sense, Solution, Status, analyze};

use crate::figures::significant;
use cuts::Certificate;
use expand::Expansion;
use form::{Form, Term};
use program::Program;

/// How near the value a bound must come, relatively, to meet it.
const TOLERANCE: f64 = 1e-6;
/// How far a point may break a constraint, relative to its terms.
const MOST_VIOLATION: f64 = 1e-9;
/// The most variables for which convexity is examined.
const MOST_VARIABLES: usize = 200_000;
/// The most variables, and numbers in the cuts, of a linear program.
const MOST_LINEAR: (usize, usize) = (300, 20_000);
/// How far from the point the tangents are taken, in turn, relative to each variable.
const STEPS: [f64; 3] = [1e-4, 3e-2, 4.0];

/// Why no feasible point is better than a given one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Global {
    /// The reason, in words.
    pub reason: String,
    /// A value that no feasible point improves on, and that meets the point's own. Without one,
    /// the reason is convexity alone.
    pub bound: Option<f64>,
}

impl Global {
    /// The reason for an optimum of this value that an exact solver found or confirmed.
    #[doc(hidden)]
    pub fn by_search(value: f64) -> Self {
        let reason = "an exact search leaves no better choice".to_owned();
        Self { reason, bound: Some(value) }
    }
}

impl fmt::Display for Global {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "global optimum: {}", self.reason)
    }
}

/// A reason why `x` is a global optimum, if one can be given. None does not mean that it is not.
///
/// ```
/// use aircomp_model::{Data, Model};
///
/// let text = "var g >= 0 \nvar b \nminimize (g*b - 1)^2 + g^2 \nconstraint power: b^2 <= 1";
/// let instance = Model::parse("one sensor", text)?.instance(&Data::new())?;
/// let bound = aircomp_crosscheck::global(&instance, &[0.5, 1.0]).and_then(|it| it.bound);
/// assert!(bound.is_some_and(|bound| (bound - 0.5).abs() < 1e-9));
/// assert_eq!(aircomp_crosscheck::global(&instance, &[0.0, 0.0]), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn global(instance: &Instance, x: &[f64]) -> Option<Global> {
    let (layout, sign) = (instance.layout(), instance.layout().sense().sign());
    let written = program(instance)?;
    let analysis = analyze(instance, x).ok()?;
    if !(analysis.infeasibility <= MOST_VIOLATION && analysis.objective.is_finite()) {
        return None;
    }
    let value = sign * analysis.objective;
    let side = if layout.sense() == Sense::Minimize { "lower" } else { "upper" };
    let meets =
        |bound: f64| format!("the {side} bound {} meets the value", significant(sign * bound, 12));
    // Silence, at g = 0, is out of reach of the change of variables, but may need no more than this.
    let objective = written.domain.shape(&written.objective);
    if objective.convex && value == objective.least {
        let reason = format!("{}, from the range of the objective's terms", meets(value));
        return Some(Global { reason, bound: Some(sign * value + 0.0) });
    }

    let program = written.convex(layout)?;
    let convex = match &program.change {
        Some(change) => format!("the problem is convex in {}", change.describe(layout)),
        None => "the problem is convex".to_owned(),
    };
    let evidence = Evidence::gather(instance, &program, x, &analysis)?;
    match evidence.bound {
        Some(bound) if bound > value + evidence.allowance => None,
        Some(bound) if bound >= value - evidence.allowance => Some(Global {
            reason: format!("{convex}, and {}", meets(bound.min(value))),
            bound: Some(sign * bound.min(value) + 0.0),
        }),
        _ => (evidence.is_stationary && analysis.is_optimum()).then(|| Global {
            reason: format!("{convex}, and the point meets the KKT conditions"),
            bound: None,
        }),
    }
}

/// The best bound that tangents near `x` give, whether or not `x` is feasible or the bound is tight.
#[doc(hidden)]
pub fn tangent_bound(instance: &Instance, x: &[f64]) -> Option<f64> {
    let program = program(instance)?.convex(instance.layout())?;
    let evidence = Evidence::gather(instance, &program, x, &analyze(instance, x).ok()?)?;
    Some(instance.layout().sense().sign() * evidence.bound?)
}

/// Whether the constraints are convex as written.
#[doc(hidden)]
pub fn has_convex_constraints(instance: &Instance) -> bool {
    convex_constraints(instance).is_some()
}

/// Marks a solver's `Infeasible` as shown if `problem` is a model with convex constraints, and a
/// weighted sum of their tangents is a positive constant (Farkas's lemma).
#[doc(hidden)]
pub fn show_infeasibility(problem: &dyn Problem, mut found: Solution) -> Solution {
    if found.status == Status::Infeasible && !found.is_shown_infeasible {
        let instance = problem.as_any().and_then(|it| it.downcast_ref::<Instance>());
        let least = instance.and_then(|it| least_weighted_violation(it, &found));
        found.is_shown_infeasible = least.is_some_and(|least| least > 0.0);
    }
    found
}

fn least_weighted_violation(instance: &Instance, found: &Solution) -> Option<f64> {
    let (program, scales) = (convex_constraints(instance)?, scales(instance.layout(), &found.x));
    let mut values = vec![0.0; found.multipliers.len()];
    instance.constraints(&found.x, &mut values);
    let violation: f64 = values.iter().zip(&found.multipliers).map(|(c, y)| (c * y).abs()).sum();
    let allowance = 0.1 * violation;
    let centre = Certificate::new(&program, &found.x, &scales, &found.multipliers, allowance)?;
    best_bound(&centre, 0.5 * violation, allowance)
}

fn convex_constraints(instance: &Instance) -> Option<Program> {
    let constraints = Expansion::new(instance).constraints()?;
    Some(Program::new(instance.layout(), Form::default(), constraints)).filter(Program::is_convex)
}

/// The bound of `centre`, or with tangents ever further out until it is `enough`.
fn best_bound(centre: &Certificate, enough: f64, allowance: f64) -> Option<f64> {
    let mut bound = centre.bound();
    for step in STEPS.into_iter().filter(|_| centre.scales.len() <= MOST_LINEAR.0) {
        if bound.is_some_and(|bound| bound >= enough) {
            break;
        }
        let Some(cuts) = centre.surrounded(step, MOST_LINEAR.1) else { break };
        bound = weights::settle(cuts, allowance).into_iter().chain(bound).reduce(f64::max);
    }
    bound
}

/// Whether a local optimum at `x` would be global by convexity, whatever rounding does to the bounds.
pub(crate) fn is_convex_about(instance: &Instance, x: &[f64]) -> bool {
    let convex = program(instance).and_then(|it| it.convex(instance.layout()));
    convex.is_some_and(|it| it.change.is_none_or(|change| x[change.pivot] != 0.0))
}

fn program(instance: &Instance) -> Option<Program> {
    let (layout, mut expansion) = (instance.layout(), Expansion::new(instance));
    if layout.variable_count() > MOST_VARIABLES {
        return None;
    }
    let objective = expansion.objective()?.scaled(layout.sense().sign());
    Some(Program::new(layout, objective, expansion.constraints()?))
}

/// What the tangents of a convex program show at a point, for an objective that is minimized.
struct Evidence {
    bound: Option<f64>,
    /// How far from the value a bound may be and still meet it.
    allowance: f64,
    /// The convex program's own slopes bear out that this is a KKT point.
    is_stationary: bool,
}

impl Evidence {
    fn gather(instance: &Instance, program: &Program, x: &[f64], at: &Analysis) -> Option<Self> {
        let layout = instance.layout();
        let value = layout.sense().sign() * at.objective;
        let noise = Resolution::at(instance, x, &[], &at.multipliers).ok()?.noise[0];
        // A tangent is only known to lie below its function if it is taken within the bounds.
        let inside = |(at, x): (usize, &f64)| x.max(layout.lower()[at]).min(layout.upper()[at]);
        let point = program.point(&x.iter().enumerate().map(inside).collect::<Vec<_>>());
        let size = |(weight, term): &(f64, Term)| term.at(*weight, &point, &mut Vec::new()).abs();
        let terms: f64 = program.objective.terms.iter().map(size).sum();
        // Beside a pole, rounding in the point is worth more than the whole objective.
        let allowance = TOLERANCE * value.abs() + (64.0 * noise).min(1e-12 * terms);
        let scales = scales(layout, &point);
        let centre = Certificate::new(program, &point, &scales, &at.multipliers, allowance)?;
        // The program is a second reading of the model, and is worthless unless the two agree.
        if !allowance.is_finite() || (centre.value() - value).abs() > allowance + 64.0 * noise {
            return None;
        }
        let bound = best_bound(&centre, value - allowance, allowance);
        // An objective of zero has no size of its own, and borrows that of the slopes which hold it.
        let negligible =
            if terms == 0.0 { 1e-12 * centre.gross_slopes() } else { 10.0 * allowance };
        let is_level = centre.most_to_gain() <= negligible || is_at_floor(program, &point);
        Some(Self { bound, allowance, is_stationary: centre.is_regular && is_level })
    }
}

/// Whether the objective is as near to the least that its terms allow as the point's last digits
/// let it be. A sum of squares at zero has no size against which to measure a slope.
fn is_at_floor(program: &Program, x: &[f64]) -> bool {
    let least = program.domain.shape(&program.objective).least;
    let height = |factor: f64| {
        let x: Vec<f64> = x.iter().map(|x| x * factor).collect();
        program.objective.at(&x, &mut Vec::new()) - least
    };
    [1.0 - 1e-7, 1.0 + 1e-7].into_iter().all(|factor| height(factor) > 100.0 * height(1.0))
}

/// Each variable's own size, or where that is next to nothing, its block's.
fn scales(layout: &Layout, x: &[f64]) -> Vec<f64> {
    let block = |block: &aircomp_optim::Block| {
        let entries = &x[block.range()];
        let largest = entries.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let usual = if largest > 0.0 { largest } else { 1.0 };
        entries.iter().map(move |x| if x.abs() > 1e-9 * usual { x.abs() } else { usual })
    };
    layout.variables().iter().flat_map(block).collect()
}
