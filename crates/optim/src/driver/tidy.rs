//! The exact point that a descent was heading for: on its bounds, on its constraints, or at zero.

use crate::analysis::{Analysis, Workbench};
use crate::local::Local;
use crate::projection::{Goal, Projection};
use crate::standard::{Standard, signed};

/// A variable has vanished if it has shrunk to this share of its start, or of its scale.
const VANISHED: f64 = 1e-4;
const MOST_PROJECTIONS: usize = 20;

/// The first point close to `end` that passes as an optimum, or else `end` itself, with its analysis.
/// `bench.local` must be as the descent from `start` left it.
pub(super) fn best_near(
    bench: &mut Workbench,
    start: &[f64],
    end: Vec<f64>,
    multipliers: &[f64],
) -> (Vec<f64>, Analysis) {
    let (x, analysis) = first_to_pass(bench, start, end, multipliers);
    // A steep constraint can be far from met at a point whose last digits would mend it.
    let Workbench { form, local, .. } = bench;
    let shows = |j: usize| {
        let (terms, constants) = (local.terms[1 + j], form.constants()[1 + j]);
        let size = if constants > 0.0 { terms.min(constants) } else { terms };
        form.violation(j, local.values[1 + j]) > 1e-8 * size
    };
    if analysis.is_optimum()
        && (0..form.m).any(shows)
        && let Some(mended) = onto_constraints(bench, &x, &analysis.multipliers)
    {
        let again = bench.analyze(&mended, Some(&analysis.multipliers));
        if again.is_optimum() {
            return (mended, again);
        }
    }
    (x, analysis)
}

fn first_to_pass(
    bench: &mut Workbench,
    start: &[f64],
    end: Vec<f64>,
    multipliers: &[f64],
) -> (Vec<f64>, Analysis) {
    let (form, sign) = (bench.form, bench.form.layout.sense().sign());
    let bounded = onto_bounds(form, &bench.local, &end);
    let zeroed = onto_zeros(form, &bench.local, start, &bounded);
    if bounded != end {
        let analysis = bench.analyze(&bounded, Some(multipliers));
        if analysis.is_optimum() {
            return (bounded, analysis);
        }
    }
    let reached = bench.analyze(&end, Some(multipliers));
    if reached.is_optimum() {
        return (end, reached);
    }
    let objective = sign * reached.objective;
    let slack = 1e-9 * objective.abs().max(1e-20 * bench.local.bending)
        + worth_of_violation(form, &bench.local, multipliers);
    let is_no_worse =
        |x: &[f64]| !reached.is_feasible() || sign * form.problem.objective(x) <= objective + slack;
    let in_objective = zeros_in_objective(form, &bench.local, &bounded, &zeroed);
    let mut tried = vec![end];
    for x in [zeroed, in_objective, bounded].into_iter().filter(|x| is_no_worse(x)) {
        let tight =
            (reached.infeasibility < 1e-3).then(|| onto_constraints(bench, &x, multipliers));
        for x in [Some(x), tight.flatten()].into_iter().flatten() {
            if !tried.contains(&x) && is_no_worse(&x) {
                let analysis = bench.analyze(&x, Some(multipliers));
                if analysis.is_optimum() {
                    return (x, analysis);
                }
                tried.push(x);
            }
        }
    }
    (tried.swap_remove(0), reached)
}

/// What the point of `local` gains by breaking constraints, also within rounding.
fn worth_of_violation(form: &Standard, local: &Local, multipliers: &[f64]) -> f64 {
    let worth = |(j, multiplier): (usize, &f64)| {
        let rounding = f64::EPSILON * local.constraint_size(j);
        2.0 * multiplier.abs() * (form.violation(j, local.values[1 + j]) + rounding)
    };
    multipliers.iter().enumerate().map(worth).sum()
}

/// With each variable that presses on a bound put exactly there.
fn onto_bounds(form: &Standard, local: &Local, x: &[f64]) -> Vec<f64> {
    let layout = form.layout;
    let moved = |(i, &x): (usize, &f64)| {
        let bound = if local.gradient[i] > 0.0 { layout.lower()[i] } else { layout.upper()[i] };
        let distance = (x - bound).abs();
        let presses = local.gradient[i].abs() > 100.0 * distance * local.diagonal[i];
        if presses && distance <= 1e-9 * local.scale[i] { bound } else { x }
    };
    x.iter().enumerate().map(moved).collect()
}

/// With each variable that has all but vanished put at zero, or on a bound that it all but
/// touches. Without units nothing else tells an optimum at zero from one that is very small.
fn onto_zeros(form: &Standard, local: &Local, start: &[f64], x: &[f64]) -> Vec<f64> {
    // A start can itself be tiny, and then the constraints tell how little a variable adds.
    let mut share = vec![0.0; form.columns()];
    let per_row = |row: usize| {
        let size = local.terms[row] + local.sensitivity[row];
        if row > 0 && size.is_normal() { 1.0 / size } else { 0.0 }
    };
    form.backward(
        &local.jacobian,
        &Vec::from_iter((0..=form.m).map(per_row)),
        &mut share,
        f64::abs,
    );
    let kept = |(i, &x): (usize, &f64)| {
        let is_unfelt = share[i] > 0.0 && share[i] * x.abs() < 1e-9;
        if is_unfelt || x.abs() <= VANISHED * start[i].abs().max(local.scale[i]) {
            return 0.0;
        }
        let bounds = [form.layout.lower()[i], form.layout.upper()[i]];
        bounds.into_iter().find(|bound| (x - bound).abs() <= VANISHED * x.abs()).unwrap_or(x)
    };
    let mut x: Vec<f64> = x.iter().enumerate().map(kept).collect();
    form.clamp(&mut x);
    x
}

/// `x` with the values of `zeroed` in those variables alone along which the objective slopes.
fn zeros_in_objective(form: &Standard, local: &Local, x: &[f64], zeroed: &[f64]) -> Vec<f64> {
    let mut slopes = vec![0.0; form.columns()];
    form.backward(&local.jacobian, &[1.0], &mut slopes, signed);
    (0..form.n).map(|i| if slopes[i] == 0.0 { x[i] } else { zeroed[i] }).collect()
}

/// A point close to `x` that meets to the last digit each constraint that has a multiplier, and
/// breaks no other. Variables at zero or on a bound stay there.
fn onto_constraints(bench: &mut Workbench, x: &[f64], multipliers: &[f64]) -> Option<Vec<f64>> {
    let Workbench { form, local, system } = bench;
    let is_held = |i: usize| [0.0, form.layout.lower()[i], form.layout.upper()[i]].contains(&x[i]);
    let mut point = x.to_vec();
    for _ in 0..MOST_PROJECTIONS {
        (form.m > 0 && local.move_to(form, &point)).then_some(())?;
        local.weigh(form, multipliers);
        // What may be left is this share of each constraint's present value.
        let mut project = |share: f64| {
            let goal = |j: usize| {
                let value = local.values[1 + j];
                let is_tight = multipliers[j] > 0.0 && value > -1e-8 * local.constraint_size(j);
                let tolerance =
                    (2.0 * f64::EPSILON * local.sensitivity[1 + j]).max(share * value.abs());
                Goal { value: 0.0, tolerance, is_two_sided: is_tight || form.is_equality(j) }
            };
            let goals: Vec<Goal> = (0..form.m).map(goal).collect();
            Projection { form, local, system }.onto(&goals, 1e-4, is_held)
        };
        if let Some(exact) = project(0.0) {
            return Some(exact.x);
        }
        // At a double root, as of a null that is steered, the slopes must be taken afresh.
        point = project(0.2)?.x;
    }
    None
}
