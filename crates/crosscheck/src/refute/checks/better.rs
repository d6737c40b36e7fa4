//! That some feasible point is better than the closed form.

use std::time::Instant;

use crate::figures::exact;
use aircomp_kernel::proof::cost;
use aircomp_model::Instance;
use aircomp_optim::{Options, Problem, Solver};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Entry, closed_form_point, contrast};
use crate::refute::arithmetic::{Dual, Real, enclose_solution};
use crate::refute::counterexample::array;
use crate::refute::frame::Frame;
use crate::refute::plan::count;
use crate::refute::sample::{ROUND, rounded};

const GUESSES: usize = 48;
const ITERATIONS: usize = 200;
/// What an iteration of the solver costs on the meter, and how much more for each variable.
const ITERATION: [usize; 2] = [8, 2];
/// How often further limits may be found broken while a point is made feasible.
const REPAIRS: usize = 5;

pub fn better_point(frame: &Frame) -> Option<String> {
    let (all, own) = (frame.plan.all(), closed_form_point(frame).ok()?);
    let (cost, sign) = (cost(all).ok()?, all.objective.as_ref()?.sense.sign());
    let to_beat = frame.value(&cost, &Vec::new()).ok()?;
    let instance = frame.plan.model.instance(&frame.scene.sample.data(frame.plan)).ok()?;
    let limit = to_beat.approximate();
    let looks_better = |x: &[f64]| sign * instance.objective(x) < limit - 1e-13 * limit.abs();
    let confirm = |x: &[f64], repairs: usize| {
        let point = feasible_near(frame, x, repairs)?;
        let reached = at(frame, &point).value(&cost, &Vec::new()).ok()?;
        (&reached - &to_beat).signs()[1].is_lt().then(|| {
            let [a, b] = [&reached, &to_beat].map(|it| if sign > 0.0 { it.clone() } else { -it });
            let values = contrast(&a, &b, ", and the closed form only ");
            format!("the feasible point {} reaches {values}", describe(frame, &point))
        })
    };

    let own: Vec<f64> = own.iter().map(Real::approximate).collect();
    let seed = own.iter().fold(limit.to_bits(), |seed, it| seed.rotate_left(7) ^ it.to_bits());
    frame.meter.spend(GUESSES * (2 + own.len() / 2)).ok()?;
    let guesses = guesses(&own, seed).filter(|x| looks_better(x) && looks_feasible(&instance, x));
    if let Some(reason) = guesses.take(3).find_map(|x| confirm(&x, 0)) {
        return Some(reason);
    }

    let time = frame.meter.deadline().checked_duration_since(Instant::now())?;
    let options = Options::default().max_iterations(ITERATIONS).time_limit(time);
    let solution = Solver::Kkt.solve_with(&instance, &options.restarts(1).seed(seed)).ok()?;
    let work = (20 + solution.iterations) * (ITERATION[0] + ITERATION[1] * own.len());
    frame.meter.spend(work).ok()?;
    let best = Some(solution.x).filter(|x| looks_better(x))?;
    let attempts =
        [(1, 0), (2, 0), (3, 0), (2, REPAIRS), (4, REPAIRS), (8, REPAIRS), (16, REPAIRS)];
    attempts.into_iter().find_map(|(digits, repairs)| {
        // An interior-point method stops just short of a bound at zero.
        let noise = best.iter().fold(0.0, |most, it| it.abs().max(most)) / 10f64.powi(digits + 4);
        let cut = |&it: &f64| if it.abs() < noise { 0.0 } else { rounded(it, digits as usize) };
        confirm(&best.iter().map(cut).collect::<Vec<_>>(), repairs)
    })
}

/// Round points, and the closed form with some entries replaced by round numbers.
fn guesses(own: &[f64], seed: u64) -> impl Iterator<Item = Vec<f64>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let even = ROUND.into_iter().map(|it| vec![it; own.len()]);
    let mixed = (ROUND.len()..GUESSES).map(move |number| {
        let entry = |&own: &f64| match ROUND.choose(&mut random) {
            Some(&round) if number % 2 == 0 || random.random_bool(0.5) => round,
            _ => rounded(own, 2),
        };
        own.iter().map(entry).collect()
    });
    even.chain(mixed)
}

fn looks_feasible(instance: &Instance, x: &[f64]) -> bool {
    let layout = instance.layout();
    let mut values = vec![0.0; layout.constraint_count()];
    instance.constraints(x, &mut values);
    (0..x.len()).all(|at| layout.lower()[at] <= x[at] && x[at] <= layout.upper()[at])
        && layout.relations().iter().zip(values).all(|(it, value)| it.violation(value) <= 0.0)
}

fn at<'a>(frame: &Frame<'a>, point: &[Real]) -> Frame<'a> {
    frame.at_point(point.iter().cloned().map(Dual::from).collect())
}

/// A box near `x` that certainly holds a feasible point. Each limit that is not surely met is made
/// an equation, which some entries are moved to solve.
fn feasible_near(frame: &Frame, x: &[f64], repairs: usize) -> Option<Vec<Real>> {
    let bits = frame.scene.bits;
    let start: Vec<Real> = x.iter().map(|&it| Real::printed(it, bits)).collect::<Option<_>>()?;
    let entries = Entry::all(frame).map(|entry| frame.meter.spend(1).ok().map(|()| entry));
    let entries: Vec<Entry> = entries.collect::<Option<_>>()?;
    let (mut point, mut is_solved) = (start.clone(), vec![false; entries.len()]);
    for round in 0..=repairs {
        let (there, mut is_feasible) = (at(frame, &point), true);
        for (entry, is_solved) in entries.iter().zip(&mut is_solved).filter(|it| !*it.1) {
            *is_solved = entry.is_met(&entry.excess(&there).ok()?.value) != Some(true);
            is_feasible &= !*is_solved;
        }
        if is_feasible || round == repairs {
            return is_feasible.then_some(point);
        }
        let equations = |point: Vec<Dual>| {
            let there = frame.at_point(point);
            let solved = entries.iter().zip(&is_solved).filter(|it| *it.1);
            solved.map(|(entry, _)| entry.excess(&there)).collect()
        };
        point = enclose_solution(&start, &equations, bits, frame.meter).ok()?;
    }
    None
}

/// An entry that no short decimal gives exactly ends in an ellipsis.
fn describe(frame: &Frame, point: &[Real]) -> String {
    let mut entries = point.iter().map(|entry| {
        let printed = Real::printed(entry.approximate(), frame.scene.bits);
        match printed.is_some_and(|it| (&it - entry).is_zero()) {
            true => exact(entry.approximate()),
            false => format!("{entry}…"),
        }
    });
    let parts = frame.plan.all().vars.iter().map(|var| {
        let shape = frame.shape(&var.symbol);
        let own: Vec<String> = entries.by_ref().take(count(&shape)).collect();
        format!("{} = {}", var.symbol.name, array(&shape, &own))
    });
    parts.collect::<Vec<_>>().join(", ")
}
