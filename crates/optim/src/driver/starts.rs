//! The points from which a solver sets out, in turn.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::magnitudes;
use crate::Options;
use crate::standard::Standard;

/// The given start, if there is one; then the best magnitudes; then random points around those.
pub(super) struct Starts<'a> {
    form: &'a Standard<'a>,
    given: Option<Vec<f64>>,
    searched: Option<Vec<f64>>,
    rng: Xoshiro256PlusPlus,
    drawn: usize,
}

impl<'a> Starts<'a> {
    pub fn new(form: &'a Standard<'a>, options: &Options) -> Self {
        let hinted = form.layout.start().iter().any(Option::is_some);
        let given =
            options.start.clone().or_else(|| hinted.then(|| magnitudes::search(form, true)));
        Self {
            form,
            given,
            searched: None,
            rng: Xoshiro256PlusPlus::seed_from_u64(options.seed),
            drawn: 0,
        }
    }

    /// The start that the caller or the problem gave, until it is handed out.
    pub fn given(&self) -> Option<&[f64]> {
        self.given.as_deref()
    }

    pub fn next(&mut self) -> Vec<f64> {
        if let Some(given) = self.given.take() {
            return given;
        }
        if self.searched.is_none() {
            return self.searched.insert(magnitudes::search(self.form, false)).clone();
        }
        self.draw(1.0)
    }

    /// The best of `count` far-flung points, if it is feasible and lower than `objective`.
    pub fn scout(&mut self, count: usize, objective: f64) -> Option<Vec<f64>> {
        let (form, mut values) = (self.form, vec![0.0; 1 + self.form.m]);
        let (mut least, mut best) = (objective - 1e-7 * objective.abs(), None);
        for scout in 0..count {
            let x = self.draw(if scout % 4 == 0 { 6.0 } else { 1.5 });
            let feasible = form.values(&x, &mut values)
                && (0..form.m).all(|j| form.violation(j, values[1 + j]) == 0.0);
            if feasible && values[0] < least {
                (least, best) = (values[0], Some(x));
            }
        }
        best
    }

    /// A random point, with each block up to so many `decades` from its best magnitude.
    fn draw(&mut self, decades: f64) -> Vec<f64> {
        self.drawn += 1;
        let (layout, rng) = (self.form.layout, &mut self.rng);
        let mut x =
            self.searched.get_or_insert_with(|| magnitudes::search(self.form, false)).clone();
        for block in layout.declared_variables() {
            let common = 10_f64.powf(rng.random_range(-decades..decades));
            let whole_flip = rng.random_bool(0.5);
            for i in block.range() {
                let (lower, upper) = (layout.lower()[i], layout.upper()[i]);
                // Parts of one sign would leave a complex vector with much the same direction.
                let is_mixed = block.is_complex() || self.drawn.is_multiple_of(2);
                let flip = if is_mixed { rng.random_bool(0.5) } else { whole_flip };
                let scaled = x[i] * common * rng.random_range(-1.6..1.6_f64).exp();
                let signed =
                    if flip && (lower..upper).contains(&-scaled) { -scaled } else { scaled };
                let anywhere = lower + (upper - lower) * rng.random::<f64>();
                let stays = (lower..upper).contains(&signed) && self.drawn.is_multiple_of(3);
                x[i] = if anywhere.is_finite() && !stays { anywhere } else { signed };
            }
        }
        self.form.clamp(&mut x);
        x
    }
}

/// Moves a point strictly within the bounds, by a small share of each block's own size.
pub(super) fn push_inside(form: &Standard, x: &mut [f64]) {
    form.clamp(x);
    let largest = |x: &[f64]| {
        Some(x.iter().fold(0.0_f64, |largest, x| largest.max(x.abs()))).filter(|&size| size > 0.0)
    };
    let overall = largest(x).unwrap_or(1.0);
    for block in form.layout.declared_variables() {
        let typical = largest(&x[block.range()]).unwrap_or(overall);
        for i in block.range() {
            let (lower, upper, own) = (form.layout.lower()[i], form.layout.upper()[i], x[i].abs());
            let margin =
                0.01 * (if own > 1e-8 * typical { own } else { typical }).min(upper - lower);
            x[i] = x[i].max(lower + margin).min(upper - margin);
        }
    }
}
