//! Random small models against a grid search. `AIRCOMP_MODELS` sets how many, and `SEED` the first.

use std::collections::BTreeMap;

use aircomp_crosscheck::{global, show_infeasibility};
use aircomp_model::{Data, Instance, Model};
use aircomp_optim::{Options, Solution, Solver, Status};
use rayon::prelude::*;

use crate::random_model::{Function, RandomModel};

/// How far the grid must get below zero, or below the last point, to bear out `unbounded`.
const DEPTH: f64 = 25.0;

/// The kind of a verdict that the grid bears out, or else what speaks against it.
fn judge(
    model: &RandomModel,
    instance: &Instance,
    found: &Solution,
) -> Result<&'static str, String> {
    let least = model.least_on_grid();
    match found.status {
        Status::Optimal | Status::Unbounded if model.is_contradictory => {
            Err("no point is feasible".to_owned())
        }
        Status::Optimal => {
            is_local_optimum(model, found)?;
            match (global(instance, &found.x), least) {
                (Some(_), Some((value, at))) if value < found.objective - allowance(found) => {
                    Err(format!("called global, but {at:?} reaches {value}"))
                }
                (Some(_), _) => Ok("optimal, global"),
                (None, _) => Ok("optimal, local"),
            }
        }
        Status::Unbounded => {
            let end = [found.x[0], found.x[1]];
            let holds_exactly = |it: &Function| it.at(end).value <= 0.0;
            let is_on_an_edge = model.value_if_feasible(end).is_none()
                && model.inequalities.iter().all(holds_exactly)
                && model.objectives.iter().all(|it| it.at(end).value < -DEPTH);
            let reached = deepest(model, end);
            match least.map_or(reached, |(value, _)| value.min(reached)) {
                value if value < found.objective.max(0.0) - DEPTH => Ok("unbounded"),
                _ if is_on_an_edge => Ok("unbounded, on a set too thin for the grid"),
                value => Err(format!("nothing below {value} is found")),
            }
        }
        Status::Infeasible => match least {
            Some((_, at)) if found.is_shown_infeasible => Err(format!("{at:?} is feasible")),
            Some(_) => Ok("undecided: no feasible point found, though there is one"),
            None if found.is_shown_infeasible => Ok("infeasible, shown"),
            None => Ok("infeasible, not found"),
        },
        _ if model.is_zero => Ok("undecided: the optimum is zero"),
        _ if least.is_none() => Ok("undecided: the grid finds no feasible point either"),
        _ => Ok("undecided"),
    }
}

fn allowance(found: &Solution) -> f64 {
    1e-6 * (1.0 + found.objective.abs())
}

fn is_local_optimum(model: &RandomModel, found: &Solution) -> Result<(), String> {
    let point = [found.x[0], found.x[1]];
    let is_broken = model.inequalities.iter().any(|it| it.at(point).least() > 1e-6);
    if is_broken && model.least_on_ring(point, 1e-7).is_none() {
        return Err("the point is not feasible".to_owned());
    }
    let values = || model.objectives.iter().map(|it| it.at(point));
    let least = values().map(|it| it.least()).fold(f64::MIN, f64::max);
    let most = values().map(|it| it.most()).fold(f64::MIN, f64::max);
    if !(least - allowance(found)..=most + allowance(found)).contains(&found.objective)
        || (model.is_zero && found.objective.abs() > 1e-12)
    {
        return Err(format!("the value lies between {least} and {most}"));
    }
    // A better point beyond a pole or a ridge says nothing, so the way there must lead down.
    let rings =
        [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3].map(|radius| model.least_on_ring(point, radius));
    let mut last = found.objective + 1e-2 * allowance(found);
    for (value, at) in rings.into_iter().map_while(|ring| ring) {
        if value > last {
            break;
        } else if value < found.objective - allowance(found) {
            return Err(format!("{at:?} reaches {value}"));
        }
        last = value + 1e-2 * allowance(found);
    }
    Ok(())
}

/// The least value near the points that powers of the coordinates of `end` lead to.
fn deepest(model: &RandomModel, end: [f64; 2]) -> f64 {
    let stretches = [0, 1, 10, 40, 100, -10, -40, -100].map(|power| 10_f64.powi(power));
    let points = stretches.iter().flat_map(|a| stretches.map(|b| [a * end[0], b * end[1]]));
    let near =
        |point| [model.value_if_feasible(point), model.least_on_ring(point, 1e-6).map(|it| it.0)];
    points.flat_map(near).flatten().fold(f64::INFINITY, f64::min)
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[test]
fn no_verdict_on_a_random_model_is_contradicted_by_a_grid() {
    let (first, count) = (setting("SEED", 0), setting("AIRCOMP_MODELS", 300));
    let verdicts = (first..first + count).into_par_iter().flat_map_iter(|seed| {
        let model = RandomModel::new(seed);
        let text = model.to_string();
        let instance = Model::parse("random", &text).unwrap().instance(&Data::new()).unwrap();
        [(Solver::Kkt, 4), (Solver::Argmin, 0)].map(|(solver, restarts)| {
            let found =
                solver.solve_with(&instance, &Options::default().restarts(restarts)).unwrap();
            let found = show_infeasibility(&instance, found);
            let verdict = judge(&model, &instance, &found);
            let fault = |cause| format!("seed {seed}, {}: {cause}\n{text}{found:?}", solver.name());
            (solver.name(), seed, verdict.map_err(fault))
        })
    });
    let (mut seeds, mut faults) = (BTreeMap::new(), Vec::new());
    for (solver, seed, verdict) in verdicts.collect::<Vec<_>>() {
        match verdict {
            Ok(kind) => seeds.entry((solver, kind)).or_insert_with(Vec::new).push(seed),
            Err(fault) => faults.push(fault),
        }
    }
    for ((solver, kind), seeds) in &seeds {
        println!("{solver:6} {:6}  {kind}; seeds {:?}", seeds.len(), &seeds[..seeds.len().min(5)]);
    }
    assert!(faults.is_empty(), "{} wrong:\n{}", faults.len(), faults.join("\n\n"));
    let undecided = seeds.iter().filter(|((_, kind), _)| kind.starts_with("undecided"));
    let undecided: usize = undecided.map(|(_, seeds)| seeds.len()).sum();
    assert!(undecided as u64 <= count.max(2), "more than half of the solves are undecided");
}
