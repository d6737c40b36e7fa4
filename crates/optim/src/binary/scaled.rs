//! A linear problem as good_lp's back end must be given it: its tolerances are absolute, so every
//! variable and row is brought to a size near 1.

use std::time::Duration;

use good_lp::solvers::SolutionStatus;
use good_lp::{
    Expression, ProblemVariables, ResolutionError, Solution, SolverModel, Variable, WithMipGap,
    WithTimeLimit, microlp, variable,
};

use super::linear::{Linear, Row, Terms};
use crate::Layout;

/// A bound this many units away is left out unless it is seen to matter, for the back end would
/// start there and lose its digits.
const FAR: f64 = 1e6;
/// How often bounds and units are passed along the rows.
const PASSES: usize = 8;

pub(super) struct Scaled {
    pub linear: Linear,
    lower: Vec<f64>,
    upper: Vec<f64>,
    units: Vec<f64>,
}

/// What the back end says, which is not yet known to be true.
pub(super) enum Reply {
    Best(Vec<f64>),
    Infeasible,
    Unbounded,
    Failed(String),
}

impl Scaled {
    pub fn new(linear: Linear, layout: &Layout) -> Self {
        let (lower, upper) = (layout.lower().to_vec(), layout.upper().to_vec());
        let mut scaled = Self { linear, lower, upper, units: Vec::new() };
        (0..PASSES).for_each(|_| scaled.fix_forced_choices());
        scaled.units = scaled.find_units();
        scaled
    }

    /// Fixes each binary variable that one row decides. Its coefficient may dwarf all the others.
    fn fix_forced_choices(&mut self) {
        let Self { linear, lower, upper, .. } = self;
        for Row { terms, limit } in &linear.rows {
            let least = |&(i, slope): &(usize, f64)| (slope * lower[i]).min(slope * upper[i]);
            let room = limit - terms.iter().map(least).sum::<f64>();
            let size = limit.abs() + terms.iter().map(|it| least(it).abs()).sum::<f64>();
            for &(i, slope) in terms {
                if linear.is_binary[i] && lower[i] < upper[i] && slope.abs() > room + 1e-9 * size {
                    lower[i] = f64::from(slope < 0.0);
                    upper[i] = lower[i];
                }
            }
        }
    }

    /// A continuous variable's unit is the size at which it matches the known terms of its rows.
    fn find_units(&self) -> Vec<f64> {
        let reach = |i: usize| self.lower[i].abs().max(self.upper[i].abs());
        let known = |(i, &is_binary): (usize, &bool)| {
            (is_binary || self.lower[i] == self.upper[i]).then(|| reach(i))
        };
        let mut units: Vec<_> = self.linear.is_binary.iter().enumerate().map(known).collect();
        for pass in 0..2 * PASSES {
            let mut logarithms = vec![(0.0, 0.0); units.len()];
            for Row { terms, limit } in &self.linear.rows {
                let sizes = terms.iter().filter_map(|&(i, slope)| Some(slope.abs() * units[i]?));
                let size = sizes.fold(limit.abs(), f64::max);
                for &(i, slope) in terms.iter().filter(|_| size > 0.0) {
                    logarithms[i].0 += (size / slope.abs()).min(reach(i)).log2();
                    logarithms[i].1 += 1.0;
                }
            }
            for (i, (unit, (sum, count))) in units.iter_mut().zip(logarithms).enumerate() {
                let bounds = [self.lower[i].abs(), self.upper[i].abs()];
                let bound = bounds.into_iter().find(|it| it.is_normal() && pass >= PASSES);
                *unit = unit.or((count > 0.0).then(|| (sum / count).round().exp2())).or(bound);
            }
        }
        units.into_iter().map(|unit| unit.filter(|it| it.is_normal()).unwrap_or(1.0)).collect()
    }

    /// Rules out the choices of `x`, and no others.
    pub fn exclude(&mut self, x: &[f64]) {
        let binaries = (0..x.len()).filter(|&i| self.linear.is_binary[i]);
        let terms: Terms = binaries.map(|i| (i, 2.0 * x[i] - 1.0)).collect();
        let limit = terms.iter().filter(|it| it.1 > 0.0).count() as f64 - 1.0;
        self.linear.rows.push(Row { terms, limit });
    }

    /// The cost of `x` without the objective's constant, and the size of its terms.
    pub fn cost(&self, x: &[f64]) -> (f64, f64) {
        let terms = self.linear.costs.iter().map(|&(i, cost)| cost * x[i]);
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    }

    pub fn solve(&self, time: Duration) -> Reply {
        let is_within = |x: &[f64]| {
            let margin = |i: usize| 1e-5 * self.units[i];
            (0..x.len())
                .all(|i| self.lower[i] - margin(i) <= x[i] && x[i] <= self.upper[i] + margin(i))
        };
        let reply = match self.search(FAR, time) {
            Reply::Best(x) if is_within(&x) => Reply::Best(x),
            Reply::Best(_) | Reply::Unbounded => self.search(f64::INFINITY, time),
            other => other,
        };
        let Reply::Best(mut x) = reply else { return reply };
        (0..x.len()).for_each(|i| x[i] = x[i].max(self.lower[i]).min(self.upper[i]) + 0.0);
        Reply::Best(x)
    }

    /// The back end does not know that an objective which counts moves in whole steps, and would
    /// search every tie. It takes only a relative gap, which the relaxation's cost gives.
    fn search(&self, far: f64, time: Duration) -> Reply {
        let free_cost = |x: &[f64]| {
            let free = self.linear.costs.iter().filter(|it| self.lower[it.0] < self.upper[it.0]);
            free.map(|&(i, cost)| cost * x[i]).sum::<f64>().abs()
        };
        let step = self.linear.step();
        if step > 0.0
            && let Reply::Best(relaxed) = self.run(None, far, time)
        {
            let mut size = free_cost(&relaxed).max(step);
            for _ in 0..2 {
                match self.run(Some(step / size), far, time) {
                    Reply::Best(x) if free_cost(&x) > size * (1.0 + 1e-6) => size = free_cost(&x),
                    reply => return reply,
                }
            }
        }
        self.run(Some(0.0), far, time)
    }

    /// Solves to a relative `gap`, or without one, the relaxation.
    fn run(&self, gap: Option<f64>, far: f64, time: Duration) -> Reply {
        let is_whole = |i: usize| self.linear.is_binary[i] && gap.is_some();
        let mut unknowns = ProblemVariables::new();
        let declare = |i: usize| {
            let (lower, upper) = (self.lower[i] / self.units[i], self.upper[i] / self.units[i]);
            let bounded = variable()
                .min(if lower < -far { f64::NEG_INFINITY } else { lower })
                .max(if upper > far { f64::INFINITY } else { upper });
            (lower != upper)
                .then(|| unknowns.add(if is_whole(i) { bounded.integer() } else { bounded }))
        };
        let variables: Vec<Option<Variable>> = (0..self.units.len()).map(declare).collect();
        // The sum over the free variables and the limit that is left for it, or none without any.
        let scaled = |terms: &Terms, limit: f64| {
            let free =
                terms.iter().filter_map(|&(i, it)| Some((variables[i]?, it * self.units[i])));
            let size = free.clone().map(|it| it.1.abs()).reduce(f64::max)?;
            let fixed = terms.iter().filter(|it| variables[it.0].is_none());
            let left = limit - fixed.map(|&(i, slope)| slope * self.lower[i]).sum::<f64>();
            Some((free.map(|(it, slope)| slope / size * it).sum::<Expression>(), left / size))
        };
        if variables.iter().all(Option::is_none) {
            let holds = |Row { terms, limit }: &Row| {
                let terms = terms.iter().map(|&(i, slope)| slope * self.lower[i]);
                terms.clone().sum::<f64>() <= limit + 1e-9 * terms.map(f64::abs).sum::<f64>()
            };
            let is_feasible = self.linear.rows.iter().all(holds);
            return if is_feasible { Reply::Best(self.lower.clone()) } else { Reply::Infeasible };
        }
        let objective = scaled(&self.linear.costs, 0.0).map(|it| it.0).unwrap_or_default();
        let program = unknowns.minimise(objective).using(microlp);
        let program = program.with_time_limit(time.as_secs_f64());
        let Ok(mut program) = program.with_mip_gap(gap.unwrap_or(0.0) as f32) else {
            return Reply::Failed("it refused its settings".to_owned());
        };
        for (sum, limit) in self.linear.rows.iter().filter_map(|it| scaled(&it.terms, it.limit)) {
            program.add_constraint(sum.leq(limit));
        }
        match program.solve() {
            Ok(answer) if matches!(answer.status(), SolutionStatus::TimeLimit) => {
                Reply::Failed("it ran out of time".to_owned())
            }
            Ok(answer) => {
                let value = |(i, unknown): (usize, &Option<Variable>)| match *unknown {
                    Some(unknown) if is_whole(i) => answer.value(unknown).round(),
                    Some(unknown) => answer.value(unknown) * self.units[i],
                    None => self.lower[i],
                };
                Reply::Best(variables.iter().enumerate().map(value).collect())
            }
            Err(ResolutionError::Infeasible) => Reply::Infeasible,
            Err(ResolutionError::Unbounded) => Reply::Unbounded,
            Err(other) => Reply::Failed(other.to_string()),
        }
    }
}
