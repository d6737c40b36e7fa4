//! The search of good_lp's back end for the best choice. Its tolerances are absolute, so every
//! variable and row is brought to a size near 1, and even so its answer is only a proposal.

use std::time::Duration;

use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, Variable, WithMipGap, WithTimeLimit,
    microlp, variable,
};

use super::Clock;
use super::domain::Domain;
use super::gap::whole_step;
use super::linear::Linear;

/// A bound this many units away is left out, for the back end would start there and lose its digits.
const FAR: f64 = 1e6;
/// It cannot be interrupted, and the proof needs time too.
const MOST_TIME: Duration = Duration::from_secs(1);

pub(super) struct BackEnd<'a> {
    pub linear: &'a Linear,
    pub domain: &'a Domain,
    pub units: &'a [f64],
}

impl BackEnd<'_> {
    /// The best point that it finds in a part of the time that is left.
    ///
    /// It does not know that an objective which counts moves in whole steps, and would search every
    /// tie. It takes only a relative gap, which the relaxation's cost gives.
    pub fn propose(&self, clock: &Clock) -> Option<Vec<f64>> {
        let (costs, clock) = (&self.linear.costs, Clock::new(MOST_TIME.min(clock.left() / 4)));
        let free = (0..costs.len()).filter(|&j| self.domain.is_free(j) && costs[j] != 0.0);
        let step = whole_step(self.linear, free.clone(), f64::INFINITY);
        if step == 0.0 {
            return self.run(Some(0.0), &clock);
        }
        let relaxed = self.run(None, &clock)?;
        let cost: f64 = free.map(|j| costs[j] * relaxed[j]).sum();
        self.run(Some(step / cost.abs().max(step)), &clock)
    }

    /// Solves to a relative `gap`, or without one, the relaxation.
    fn run(&self, gap: Option<f64>, clock: &Clock) -> Option<Vec<f64>> {
        let Self { linear, domain, units } = self;
        let is_whole = |j: usize| linear.is_binary[j] && gap.is_some();
        let mut unknowns = ProblemVariables::new();
        let declare = |j: usize| {
            let (lower, upper) = (linear.lower[j] / units[j], linear.upper[j] / units[j]);
            let bounded = variable()
                .min(if lower < -FAR { f64::NEG_INFINITY } else { lower })
                .max(if upper > FAR { f64::INFINITY } else { upper });
            let bounded = if is_whole(j) { bounded.integer() } else { bounded };
            domain.is_free(j).then(|| unknowns.add(bounded))
        };
        let variables: Vec<Option<Variable>> = (0..linear.costs.len()).map(declare).collect();
        // The sum over the free variables and the limit that is left for it, or none without any.
        let scaled = |terms: &[(usize, f64)], limit: f64| {
            let free = terms.iter().filter_map(|&(j, it)| Some((variables[j]?, it * units[j])));
            let size = free.clone().map(|it| it.1.abs()).reduce(f64::max)?;
            let fixed = terms.iter().filter(|it| variables[it.0].is_none());
            let left = limit - fixed.map(|&(j, slope)| slope * domain.lower[j]).sum::<f64>();
            let sum: Expression = free.map(|(it, slope)| slope / size * it).sum();
            (size.is_normal() && (left / size).is_finite()).then_some((sum, left / size))
        };
        let costs: Vec<_> = linear.costs.iter().copied().enumerate().collect();
        let objective = scaled(&costs, 0.0).map(|it| it.0).unwrap_or_default();
        let program = unknowns.minimise(objective).using(microlp);
        let program = program.with_time_limit(clock.left().as_secs_f64());
        let mut program = program.with_mip_gap(gap.unwrap_or(0.0) as f32).ok()?;
        for row in &linear.rows {
            if let Some((sum, limit)) = scaled(&row.terms, row.limit) {
                program.add_constraint(if row.is_equality {
                    sum.eq(limit)
                } else {
                    sum.leq(limit)
                });
            }
        }
        let answer = program.solve().ok()?;
        let value = |(j, unknown): (usize, &Option<Variable>)| {
            unknown.map_or(domain.lower[j], |it| answer.value(it) * units[j])
        };
        Some(variables.iter().enumerate().map(value).collect())
    }
}
