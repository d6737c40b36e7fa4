//! That some feasible point is better than the closed form.

use std::time::Instant;

use crate::determined::largest;
use crate::figures::exact;
use aircomp_kernel::proof::cost;
use aircomp_model::Instance;
use aircomp_optim::{Layout, Options, Problem, Solver};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::dependent::without_dependent;
use super::{Entry, Flaw, closed_form_point, contrast};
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

/// What may be taken for granted in showing that a point is feasible.
#[derive(Clone, Copy)]
enum Premise {
    None,
    SomePointIsFeasible,
}

pub fn better_point(frame: &Frame) -> Option<Flaw> {
    let (all, own) = (frame.plan.all(), closed_form_point(frame).ok()?);
    let (cost, sign) = (cost(all).ok()?, all.objective.as_ref()?.sense.sign());
    let to_beat = frame.value(&cost, &Vec::new()).ok()?;
    let instance = frame.plan.model.instance(&frame.scene.sample.data(frame.plan)).ok()?;
    let limit = to_beat.approximate();
    let looks_better = |x: &[f64]| sign * instance.objective(x) < limit - 1e-13 * limit.abs();
    let confirm = |x: &[f64], repairs: usize| {
        let point = feasible_near(frame, x, &vec![1.0; x.len()], repairs, Premise::None)?;
        let reached = at(frame, &point).value(&cost, &Vec::new()).ok()?;
        outdone(frame, &point, &reached, &to_beat)
    };

    let own: Vec<f64> = own.iter().map(Real::approximate).collect();
    let seed = own.iter().fold(limit.to_bits(), |seed, it| seed.rotate_left(7) ^ it.to_bits());
    frame.meter.spend(GUESSES * (2 + own.len() / 2)).ok()?;
    let guesses = guesses(&own, seed).filter(|x| looks_better(x) && looks_feasible(&instance, x));
    if let Some(flaw) = guesses.take(3).find_map(|x| confirm(&x, 0)) {
        return Some(flaw);
    }

    let time = frame.meter.deadline().checked_duration_since(Instant::now())?;
    let options = Options::default().max_iterations(ITERATIONS).time_limit(time);
    let solution = Solver::Kkt.solve_with(&instance, &options.restarts(1).seed(seed)).ok()?;
    let work = (20 + solution.iterations) * (ITERATION[0] + ITERATION[1] * own.len());
    frame.meter.spend(work).ok()?;
    let best = Some(solution.x).filter(|x| looks_better(x))?;
    let attempts =
        [(1, 0), (2, 0), (3, 0), (2, REPAIRS), (4, REPAIRS), (8, REPAIRS), (16, REPAIRS)];
    attempts.into_iter().find_map(|(digits, repairs)| confirm(&cut(&best, digits), repairs))
}

/// The flaw that a feasible point shows, if the cost that it has `reached` is certainly the lower.
pub(super) fn outdone(
    frame: &Frame,
    point: &[Real],
    reached: &Real,
    to_beat: &Real,
) -> Option<Flaw> {
    let sign = frame.plan.all().objective.as_ref()?.sense.sign();
    (reached - to_beat).signs()[1].is_lt().then(|| {
        let [a, b] = [reached, to_beat].map(|it| if sign > 0.0 { it.clone() } else { -it });
        let values = contrast(&a, &b, ", and the closed form only ");
        let reason = format!("the feasible point {} reaches {values}", describe(frame, point));
        Flaw::between(reason, &a, &b)
    })
}

/// Whether a feasible point near `x` is better than the frame's own, by more than `margin`; or else
/// no point at all is feasible, so that the frame's own is wrong either way.
pub fn is_beaten_near(frame: &Frame, layout: &Layout, x: &[f64], margin: f64) -> bool {
    let is_beaten = |x: &[f64]| {
        let cost = cost(frame.plan.all()).ok()?;
        let to_beat =
            &frame.value(&cost, &Vec::new()).ok()? - &Real::printed(margin, frame.scene.bits)?;
        let point =
            feasible_near(frame, x, &room(layout, x), REPAIRS, Premise::SomePointIsFeasible)?;
        let reached = at(frame, &point).value(&cost, &Vec::new()).ok()?;
        (&reached - &to_beat).signs()[1].is_lt().then_some(())
    };
    // Limits that depend on each other can often be met only by round numbers.
    is_beaten(x).or_else(|| [8, 4, 2].into_iter().find_map(|it| is_beaten(&cut(x, it)))).is_some()
}

/// About how far each variable can move before it meets a bound. A binary one cannot.
fn room(layout: &Layout, x: &[f64]) -> Vec<f64> {
    let reach = Some(largest(x)).filter(|&it| it > 0.0).unwrap_or(1.0);
    let within = |(i, &x): (usize, &f64)| {
        // A bound that is irrational may be broken in the last digit.
        let room = (x - layout.lower()[i]).min(layout.upper()[i] - x).max(1e-12 * x.abs());
        rounded(room.min(reach), 1)
    };
    let mut room: Vec<f64> = x.iter().enumerate().map(within).collect();
    layout.binaries().iter().for_each(|&i| room[i] = 0.0);
    room
}

fn cut(x: &[f64], digits: i32) -> Vec<f64> {
    // An interior-point method stops just short of a bound at zero.
    let noise = largest(x) / 10f64.powi(digits + 4);
    x.iter().map(|&it| if it.abs() < noise { 0.0 } else { rounded(it, digits as usize) }).collect()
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

pub(super) fn at<'a>(frame: &Frame<'a>, point: &[Real]) -> Frame<'a> {
    frame.at_point(point.iter().cloned().map(Dual::from).collect())
}

/// A box near `x` that certainly holds a feasible point. Each limit that is not surely met is made
/// an equation, which some entries are moved to solve: those whose `room` would change it most.
fn feasible_near(
    frame: &Frame,
    x: &[f64],
    room: &[f64],
    repairs: usize,
    premise: Premise,
) -> Option<Vec<Real>> {
    let bits = frame.scene.bits;
    let read = |x: &[f64]| x.iter().map(|&it| Real::printed(it, bits)).collect::<Option<Vec<_>>>();
    let (start, room) = (read(x)?, read(room)?);
    // The unknowns are the entries in units of their room.
    let in_units =
        |(x, room): (&Real, &Real)| if room.is_zero() { x.clone() } else { x.over(room) };
    let unknowns: Vec<Real> = start.iter().zip(&room).map(in_units).collect();
    let moved = |unknowns: Vec<Dual>| {
        let entry = |(it, room): (Dual, &Real)| {
            if room.is_zero() { it.value.into() } else { it.scaled(room) }
        };
        unknowns.into_iter().zip(&room).map(entry).collect::<Vec<Dual>>()
    };
    let entries = Entry::all(frame).map(|entry| frame.meter.spend(1).ok().map(|()| entry));
    let entries: Vec<Entry> = entries.collect::<Option<_>>()?;
    let (mut point, mut is_solved) = (start, vec![false; entries.len()]);
    for round in 0..=repairs {
        let (there, mut is_feasible) = (at(frame, &point), true);
        for (entry, is_solved) in entries.iter().zip(&mut is_solved).filter(|it| !*it.1) {
            *is_solved = entry.is_met(&entry.excess(&there).ok()?.value) != Some(true);
            is_feasible &= !*is_solved;
        }
        if is_feasible || round == repairs {
            return is_feasible.then_some(point);
        }
        let solved: Vec<&Entry> =
            entries.iter().zip(&is_solved).filter(|it| *it.1).map(|it| it.0).collect();
        let (solved, dependent) = match premise {
            Premise::None => (solved, Vec::new()),
            Premise::SomePointIsFeasible => without_dependent(frame, x.len(), solved).ok()?,
        };
        let equations = |unknowns: Vec<Dual>| {
            let there = frame.at_point(moved(unknowns));
            solved.iter().map(|entry| entry.excess(&there)).collect()
        };
        let solution = enclose_solution(&unknowns, &equations, bits, frame.meter).ok()?;
        point = moved(solution.into_iter().map(Dual::from).collect())
            .into_iter()
            .map(|it| it.value)
            .collect();
        let there = at(frame, &point);
        dependent.iter().all(|it| it.is_met(&there)).then_some(())?;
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
