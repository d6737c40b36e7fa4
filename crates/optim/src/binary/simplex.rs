//! The revised dual simplex method with bounded variables, in either arithmetic. Its first phase
//! solves the program's cone of directions, cut off by a box (Fourer's auxiliary problem).
//!
//! good_lp's back end gives no multipliers and cannot resume from a basis. Bounds need both.

use super::Clock;
use super::basis::{Basis, Place};
use super::linear::Linear;
use super::number::Number;

/// The least cost at which each row and its slack add up to the limit. The slacks follow the
/// variables in the costs and the bounds.
#[derive(Clone)]
pub(super) struct Program<T> {
    pub costs: Vec<T>,
    pub limits: Vec<T>,
    pub lower: Vec<Option<T>>,
    pub upper: Vec<Option<T>>,
}

pub(super) enum End<T> {
    Optimal,
    /// With the weights of the rows in a sum that cannot hold.
    Infeasible(Vec<T>),
    /// With a direction in which the cost falls for ever, from the feasible point in hand.
    Unbounded(Vec<T>),
    /// Time ran out, or rounding led the method in circles.
    Stopped,
}

pub(super) struct Simplex<T> {
    pub basis: Basis<T>,
    /// The variables, and then the slacks.
    pub x: Vec<T>,
    reduced_costs: Vec<T>,
}

impl<T: Number> Program<T> {
    /// The relaxation within these bounds.
    pub fn new(linear: &Linear, lower: &[f64], upper: &[f64]) -> Self {
        let end = |&bound: &f64| bound.is_finite().then(|| T::of(bound));
        let zeros = linear.rows.iter().map(|_| T::ZERO);
        let closed = linear.rows.iter().map(|row| row.is_equality.then_some(T::ZERO));
        Self {
            costs: linear.whole_costs().chain(zeros.clone()).collect(),
            limits: linear.rows.iter().map(|row| T::of(row.limit)).collect(),
            lower: lower.iter().map(end).chain(zeros.map(Some)).collect(),
            upper: upper.iter().map(end).chain(closed).collect(),
        }
    }

    /// Lets a row be broken by `amount`.
    pub fn loosen(&mut self, row: usize, amount: f64) {
        let slack = self.costs.len() - self.limits.len() + row;
        let amount = T::of(amount.min(f64::MAX));
        self.lower[slack] = Some(amount.negated());
        self.upper[slack] = self.upper[slack].as_ref().map(|_| amount);
    }

    fn directions(&self, units: &[f64]) -> Self {
        let ends = |ends: &[Option<T>], sign: f64| {
            let end = |(end, unit): (&Option<T>, &f64)| {
                Some(if end.is_some() { T::ZERO } else { T::of(sign * unit) })
            };
            ends.iter().zip(units).map(end).collect()
        };
        let (lower, upper) = (ends(&self.lower, -1.0), ends(&self.upper, 1.0));
        Self { costs: self.costs.clone(), limits: vec![T::ZERO; self.limits.len()], lower, upper }
    }
}

impl<T: Number> Simplex<T> {
    pub fn new(linear: &Linear, units: &[f64]) -> Self {
        let zeros = vec![T::ZERO; units.len()];
        Self { basis: Basis::new(linear, units), x: zeros.clone(), reduced_costs: zeros }
    }

    /// The multiplier of each row.
    pub fn multipliers(&self) -> &[T] {
        &self.reduced_costs[self.basis.first_slack()..]
    }

    /// Begins at the basis in hand.
    pub fn solve(&mut self, program: &Program<T>, clock: &Clock) -> End<T> {
        if clock.is_over() {
            return End::Stopped;
        } else if self.price(program) {
            return self.iterate(program, clock);
        }
        let directions = program.directions(&self.basis.units);
        self.price(&directions);
        if !matches!(self.iterate(&directions, clock), End::Optimal) {
            return End::Stopped;
        }
        if self.price(program) {
            return self.iterate(program, clock);
        }
        let ray = self.x.clone();
        let aimless = Program { costs: vec![T::ZERO; ray.len()], ..program.clone() };
        self.price(&aimless);
        match self.iterate(&aimless, clock) {
            End::Optimal => End::Unbounded(ray),
            end => end,
        }
    }

    /// Computes the reduced costs afresh, and sends each variable to the bound that its own asks
    /// for. Tells whether all have one.
    fn price(&mut self, program: &Program<T>) -> bool {
        self.reduced_costs.clone_from(&program.costs);
        let weights = self.basis.basic.iter().map(|&j| program.costs[j].clone()).collect();
        self.basis.eliminate(weights, &mut self.reduced_costs);
        let mut is_dual_feasible = true;
        for (j, place) in self.basis.places.iter_mut().enumerate() {
            let cost = &self.reduced_costs[j];
            if !cost.is_zero() {
                *place = if *cost > T::ZERO { Place::Lower } else { Place::Upper };
            }
            if (*place == Place::Lower && program.lower[j].is_none())
                || (*place == Place::Upper && program.upper[j].is_none())
            {
                *place = Place::Zero;
                is_dual_feasible &= cost.is_zero();
            }
        }
        is_dual_feasible
    }

    /// Computes the point afresh.
    fn locate(&mut self, program: &Program<T>) {
        for (j, x) in self.x.iter_mut().enumerate() {
            let (lower, upper) = (program.lower[j].as_ref(), program.upper[j].as_ref());
            let bound = match self.basis.places[j] {
                Place::Basic => None,
                Place::Lower => lower,
                Place::Upper => upper,
                Place::Zero => {
                    lower.filter(|it| **it > T::ZERO).or(upper.filter(|it| **it < T::ZERO))
                }
            };
            *x = bound.cloned().unwrap_or(T::ZERO);
        }
        let left = |(row, limit): (&Vec<(usize, T)>, &T)| {
            let resting = row.iter().filter(|it| !self.x[it.0].is_zero());
            limit.less_products(resting.map(|(j, slope)| (slope, &self.x[*j])))
        };
        let mut values: Vec<T> = self.basis.rows.iter().zip(&program.limits).map(left).collect();
        self.basis.inverse.solve(&mut values);
        self.basis.basic.iter().zip(values).for_each(|(&j, value)| self.x[j] = value);
    }

    fn iterate(&mut self, program: &Program<T>, clock: &Clock) -> End<T> {
        self.locate(program);
        let (patience, mut is_fresh) = (100 + 2 * self.x.len(), true);
        for count in 0.. {
            if clock.is_over() || (!T::IS_EXACT && count > 3 * patience) {
                break;
            }
            // Bland's rule is slow, but cannot cycle.
            let is_bland = count > patience;
            let Some((row, excess)) = self.leaving(program, is_bland) else {
                if is_fresh || T::IS_EXACT {
                    return End::Optimal;
                }
                self.locate(program);
                is_fresh = true;
                continue;
            };
            let mut slopes = vec![T::ZERO; self.x.len()];
            let mut weights = vec![T::ZERO; self.basis.rows.len()];
            let sign = T::of(if excess < T::ZERO { 1.0 } else { -1.0 });
            weights[row] = sign.negated();
            self.basis.eliminate(weights, &mut slopes);
            let pivot = loop {
                let Some((entering, step)) = self.entering(program, &slopes, is_bland) else {
                    let n = self.basis.first_slack();
                    slopes[self.basis.basic[row]] = sign;
                    return End::Infeasible(slopes.split_off(n));
                };
                // A pivot that is only rounding comes out differently by row and by column.
                let column = self.basis.column(entering);
                let mismatch = column[row].times(&sign).minus(&slopes[entering]);
                if mismatch.is_zero() || mismatch.magnitude() < 1e-6 * column[row].magnitude() {
                    break Some((entering, step, column));
                } else if self.basis.updates > 0 {
                    break None;
                }
                slopes[entering] = T::ZERO;
            };
            is_fresh = false;
            if let Some((entering, step, column)) = &pivot {
                self.move_multipliers(&slopes, step, &sign, row, *entering);
                self.move_point(program, column, &excess, row, *entering);
            }
            if pivot.is_none() || self.basis.updates > 30 + self.basis.rows.len() / 16 {
                let is_regular = self.basis.factor(&self.basis.places.clone(), clock);
                if T::IS_EXACT && !is_regular {
                    break;
                }
                self.price(program);
                self.locate(program);
                is_fresh = true;
            }
        }
        End::Stopped
    }

    /// The row whose variable is farthest beyond a bound, and its value less that bound.
    fn leaving(&self, program: &Program<T>, is_bland: bool) -> Option<(usize, T)> {
        let beyond = self.basis.basic.iter().enumerate().filter_map(|(row, &j)| {
            let (x, lower, upper) = (&self.x[j], &program.lower[j], &program.upper[j]);
            let bound =
                lower.as_ref().filter(|it| x < it).or(upper.as_ref().filter(|it| x > it))?;
            let excess = x.minus(bound);
            let rank =
                if is_bland { -(j as f64) } else { excess.magnitude() / self.basis.units[j] };
            (!excess.is_zero()).then_some((rank, row, excess))
        });
        beyond.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row, excess)| (row, excess))
    }

    /// The ratio test: the first variable whose reduced cost reaches zero as `slopes` is added to
    /// them, and the step to there. The largest pivot wins a tie.
    fn entering(&self, program: &Program<T>, slopes: &[T], is_bland: bool) -> Option<(usize, T)> {
        let size = |j: usize| slopes[j].magnitude() * self.basis.units[j];
        let mut best: Option<(usize, T)> = None;
        for (j, slope) in slopes.iter().enumerate().filter(|it| !it.1.is_zero()) {
            let blocking = if *slope < T::ZERO { &program.upper[j] } else { &program.lower[j] };
            if blocking.as_ref() == Some(&self.x[j]) {
                continue;
            }
            let step = self.reduced_costs[j].over(slope).negated();
            let step = if step > T::ZERO { step } else { T::ZERO };
            let is_first = best.as_ref().is_none_or(|(other, least)| {
                let lead = least.minus(&step);
                lead > T::ZERO || (lead.is_zero() && !is_bland && size(j) > size(*other))
            });
            if is_first {
                best = Some((j, step));
            }
        }
        best
    }

    fn move_multipliers(&mut self, slopes: &[T], step: &T, sign: &T, row: usize, entering: usize) {
        let back = step.negated();
        for (cost, slope) in self.reduced_costs.iter_mut().zip(slopes) {
            if !slope.is_zero() {
                *cost = cost.minus(&slope.times(&back));
            }
        }
        self.reduced_costs[entering] = T::ZERO;
        self.reduced_costs[self.basis.basic[row]] = step.times(sign);
    }

    fn move_point(
        &mut self,
        program: &Program<T>,
        column: &[T],
        excess: &T,
        row: usize,
        entering: usize,
    ) {
        let (leaving, change) = (self.basis.basic[row], excess.over(&column[row]));
        for (&j, slope) in self.basis.basic.iter().zip(column).filter(|it| !it.1.is_zero()) {
            self.x[j] = self.x[j].minus(&slope.times(&change));
        }
        self.x[entering] = self.x[entering].minus(&change.negated());
        let (place, bounds) = match *excess < T::ZERO {
            true => (Place::Lower, &program.lower),
            false => (Place::Upper, &program.upper),
        };
        self.x[leaving] = bounds[leaving].clone().expect("it lay beyond this bound");
        self.basis.exchange(row, entering, column, place);
    }
}
