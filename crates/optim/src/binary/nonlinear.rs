//! Trying every choice of a nonlinear problem. Doubles pass over the choices that are far from the
//! best or from feasible. The others are judged with what rounding has taken from their values.

use super::choice::OVERFLOW;
use super::linear::DATA_ROUNDING;
use super::number::Sum;
use super::reading::Reading;
use super::{Outcome, Point, Search};
use crate::{Problem, Remainder};

/// How many choices show the scale of each function and of its rounding.
const PROBES: u32 = 256;
/// A value is near another if it is within this many times the largest rounding at a probe.
const NEAR: f64 = 1e3;
/// Values within this share of the objective count as equal.
const TOLERANCE: f64 = 1e-9;
/// Zero has no such share. Rounding there may be this share of the least step away from it.
const TOLERANCE_OF_STEP: f64 = 1e-6;
/// The violation that is excused where nothing is known of the rounding, relative to the terms.
const MOST_VIOLATION: f64 = 1e-13;

const CLOSE_COSTS: &str = "rounding in the objective hides whether it is the best";
const CLOSE_LIMIT: &str = "rounding in a constraint hides whether it is feasible";

/// A function at a choice. The objective is signed so that less is better.
#[derive(Clone, Copy, Default)]
struct Value {
    plain: f64,
    rest: Remainder,
}

/// What the probes show.
struct Scales {
    /// The objective at each. The first is the choice of all zeros.
    costs: Vec<Value>,
    /// For each function, how far rounding may move it.
    reaches: Vec<f64>,
    /// For each function, its least size that is clearly not zero, or 0.
    steps: Vec<f64>,
}

impl Search<'_> {
    pub(super) fn nonlinear(&mut self) -> Outcome {
        let (problem, layout) = (self.problem, self.problem.layout());
        let (scales, sign) = (Scales::new(problem), layout.sense().sign());
        let mut plain = vec![0.0; 1 + layout.constraint_count()];
        // The least that a choice may cost, if it is feasible and if it only may be.
        let (mut best, mut floors) = (None::<Value>, [None::<Value>; 2]);
        let mut overflows = false;
        let outcome = self.try_each(|search, x| {
            plain[0] = sign * problem.objective(x);
            let is_beaten = best.is_some_and(|it| plain[0] > it.sum() + scales.reaches[0]);
            let is_within = |i: usize| layout.lower()[i] <= x[i] && x[i] <= layout.upper()[i];
            if (is_beaten && plain[0].is_finite()) || !(0..x.len()).all(is_within) {
                return;
            }
            problem.constraints(x, &mut plain[1..]);
            let is_broken = |i: usize| {
                plain[i].is_finite()
                    && layout.relations()[i - 1].violation(plain[i]) > scales.reaches[i]
            };
            if (1..plain.len()).any(is_broken) {
                return;
            }
            if !plain.iter().all(|value| value.is_finite()) {
                overflows = overflows || problem.may_be_defined(x);
                return;
            }
            let values = refine(problem, x, &plain);
            let (cost, holds) = (values[0], scales.holds(problem, &values));
            if holds == Some(false) {
                return;
            }
            let mut rival = Some(cost);
            if holds.is_some() && best.is_none_or(|it| cost.less(it) < 0.0) {
                (search.best, rival) = (Some(cost.point(x, sign)), best.replace(cost));
            }
            let floor = &mut floors[usize::from(holds.is_none())];
            if let Some(least) = rival.map(Value::least) {
                *floor = floor.filter(|it| it.less(least) < 0.0).or(Some(least));
            }
        });
        let may_win = |floor: &Value| {
            best.is_none_or(|best| best.less(*floor) + best.rest.error > scales.gap(best))
        };
        let mut doubts = floors.iter().zip([CLOSE_COSTS, CLOSE_LIMIT]);
        self.doubt = doubts.find(|it| it.0.as_ref().is_some_and(may_win)).map(|it| it.1);
        self.doubt = self.doubt.or(overflows.then_some(OVERFLOW));
        outcome
    }
}

impl Scales {
    fn new(problem: &dyn Problem) -> Self {
        let layout = problem.layout();
        let (count, functions) = (layout.variable_count(), 1 + layout.constraint_count());
        let (mut costs, mut reaches) = (Vec::new(), vec![0.0_f64; functions]);
        let (mut steps, mut plain) = (vec![0.0; functions], vec![0.0; functions]);
        for probe in 0..PROBES.min(1 << count) {
            // An odd factor scatters the probes, and repeats none.
            let choice = probe.wrapping_mul(0x9e37_79b1);
            let x: Vec<f64> = (0..count).map(|bit| f64::from(choice >> bit & 1)).collect();
            plain[0] = layout.sense().sign() * problem.objective(&x);
            problem.constraints(&x, &mut plain[1..]);
            let values = refine(problem, &x, &plain);
            costs.push(values[0]);
            for (i, value) in values.iter().enumerate().filter(|it| it.1.plain.is_finite()) {
                let rounding = value.rest.lost.abs() + f64::EPSILON * value.plain.abs();
                reaches[i] = reaches[i].max(NEAR * (rounding + value.blur()));
                let size = value.sum().abs();
                if size > 4.0 * value.blur() && (steps[i] == 0.0 || size < steps[i]) {
                    steps[i] = size;
                }
            }
        }
        Self { costs, reaches, steps }
    }

    /// Whether every constraint holds to the rounding of its data; none if that rounding is too
    /// coarse to tell. The least violation may buy a whole step of the objective.
    fn holds(&self, problem: &dyn Problem, values: &[Value]) -> Option<bool> {
        let mut is_clear = true;
        for (j, relation) in problem.layout().relations().iter().enumerate() {
            let (value, step) = (values[1 + j], self.steps[1 + j]);
            if relation.violation(value.sum()) > value.blur() {
                return Some(false);
            }
            let ends = [value.sum() - value.rest.error, value.sum() + value.rest.error];
            is_clear &= ends.iter().all(|&it| relation.violation(it) <= TOLERANCE_OF_STEP * step);
        }
        is_clear.then_some(true)
    }

    /// By how much a choice may be better than the `best`. The constant is the value at zero.
    fn gap(&self, best: Value) -> f64 {
        let size = best.sum().abs().min(best.less(self.costs[0]).abs());
        if size > 4.0 * best.blur() {
            return TOLERANCE * size;
        }
        let steps = self.costs.iter().map(|it| (it.less(best).abs(), it.blur() + best.blur()));
        let clear = steps.filter(|(step, blur)| *step > 4.0 * blur).map(|it| it.0);
        TOLERANCE_OF_STEP * clear.reduce(f64::min).unwrap_or(0.0)
    }
}

impl Value {
    fn sum(self) -> f64 {
        self.plain + self.rest.lost
    }

    /// How far the value that was meant may be from the sum.
    fn blur(self) -> f64 {
        self.rest.error + self.rest.doubt
    }

    fn least(self) -> Self {
        let lost = self.rest.lost - self.rest.error;
        Self { rest: Remainder { lost, ..Remainder::default() }, ..self }
    }

    fn less(self, other: Self) -> f64 {
        let mut sum = Sum::default();
        let terms = [self.plain, -other.plain, self.rest.lost, -other.rest.lost];
        terms.into_iter().for_each(|term| sum.add(term));
        sum.value()
    }

    /// The problem's own value is the one to report, unless cancellation has spoilt it.
    fn point(self, x: &[f64], sign: f64) -> Point {
        let is_spoilt = self.rest.lost.abs() > self.blur().max(1e-12 * self.plain.abs());
        let cost = if is_spoilt { self.sum() } else { self.plain };
        let reading = Reading::new([cost].into_iter(), cost, 0.0);
        Point { x: x.to_vec(), cost: reading, objective: sign * cost, rounding: Vec::new() }
    }
}

/// The `plain` values at `x` with their remainders, or failing those, with the size of their rounding.
fn refine(problem: &dyn Problem, x: &[f64], plain: &[f64]) -> Vec<Value> {
    let mut rests = vec![Remainder::default(); plain.len()];
    if !problem.remainders(x, &mut rests) {
        let (mut sizes, mut errors) = (vec![0.0; plain.len()], vec![0.0; plain.len()]);
        problem.term_sizes(x, &mut sizes);
        problem.rounding(x, &mut errors);
        for (i, rest) in rests.iter_mut().enumerate() {
            let of_terms = DATA_ROUNDING * sizes[i].max(plain[i].abs());
            (rest.error, rest.doubt) = match errors[i] > 0.0 {
                true => (errors[i], DATA_ROUNDING * sizes[i]),
                false => (of_terms, MOST_VIOLATION * sizes[i]),
            };
        }
    }
    rests[0].lost *= problem.layout().sense().sign();
    plain.iter().zip(rests).map(|(&plain, rest)| Value { plain, rest }).collect()
}
