//! The points from which a solver sets out, in turn.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::magnitudes::{self, Origin};
use crate::Options;
use crate::standard::Standard;

/// The most points in a sample for a start, and the most numbers in all of them.
const MOST_SAMPLES: usize = 1000;
const SAMPLED_NUMBERS: usize = 10_000;

/// The given start, if there is one; then the best magnitudes; then random points around those.
pub(super) struct Starts<'a> {
    form: &'a Standard<'a>,
    given: Option<Vec<f64>>,
    searched: Option<Vec<f64>>,
    rng: Xoshiro256PlusPlus,
    drawn: usize,
    failures: usize,
    /// The pattern of signs and sizes that was searched last.
    shape: Vec<f64>,
}

impl<'a> Starts<'a> {
    pub fn new(form: &'a Standard<'a>, options: &Options) -> Self {
        let hinted = form.layout.start().iter().any(Option::is_some);
        let given = options
            .start
            .clone()
            .or_else(|| hinted.then(|| magnitudes::search(form, Origin::Hints)));
        Self {
            form,
            given,
            searched: None,
            rng: Xoshiro256PlusPlus::seed_from_u64(options.seed),
            drawn: 0,
            failures: 0,
            shape: Vec::new(),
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
            return self.searched.insert(magnitudes::search(self.form, Origin::Ones)).clone();
        }
        self.draw(1.0)
    }

    /// The next start while none has led to an optimum. The first magnitudes may be to blame, so these
    /// come in threes: a search from random signs and phases, one from the opposite signs, and the
    /// point of a wide sample that is nearest to feasible.
    pub fn after_failure(&mut self) -> Vec<f64> {
        if self.searched.is_none() {
            return self.next();
        }
        self.failures += 1;
        match self.failures % 3 {
            1 => self.shape = self.random_shape(),
            2 => self.shape.iter_mut().for_each(|entry| *entry = -*entry),
            _ => return self.nearest_to_feasible(),
        }
        let x = magnitudes::search(self.form, Origin::Shape(&self.shape));
        let is_defined = self.form.values(&x, &mut vec![0.0; 1 + self.form.m]);
        if is_defined { x } else { self.nearest_to_feasible() }
    }

    /// A sample can land in a narrow domain, or between two poles, where no descent leads.
    fn nearest_to_feasible(&mut self) -> Vec<f64> {
        let form = self.form;
        let (mut values, mut sizes) = (vec![0.0; 1 + form.m], vec![0.0; 1 + form.m]);
        let (mut least, mut best) = (f64::INFINITY, self.draw(1.0));
        for turn in 0..(SAMPLED_NUMBERS / form.n.max(1)).min(MOST_SAMPLES) {
            let x = if turn % 2 == 0 { self.draw(2.0) } else { self.draw_around(None, 1.0) };
            if !form.values(&x, &mut values) {
                continue;
            }
            form.problem.term_sizes(&x, &mut sizes);
            // No sample meets an equality. Of the others, how many are broken counts before how far.
            let miss = |j: usize| match form.violation(j, values[1 + j]) {
                0.0 => 0.0,
                _ if form.is_equality(j) => 0.0,
                violation => 1.0 + violation / sizes[1 + j].max(violation),
            };
            let missed: f64 = (0..form.m).map(miss).sum();
            if missed < least {
                (least, best) = (missed, x);
            }
            if least == 0.0 {
                break;
            }
        }
        best
    }

    /// Numbers near 1 of either sign, which as parts of complex numbers take every phase.
    fn random_shape(&mut self) -> Vec<f64> {
        let mut entry = |_| {
            let size = self.rng.random_range(-1.6..1.6_f64).exp();
            if self.rng.random_bool(0.5) { size } else { -size }
        };
        (0..self.form.n).map(&mut entry).collect()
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
        let search = || magnitudes::search(self.form, Origin::Ones);
        let centre = self.searched.get_or_insert_with(search).clone();
        self.draw_around(Some(centre), decades)
    }

    /// The same from the magnitudes of `centre`, or from ones.
    fn draw_around(&mut self, centre: Option<Vec<f64>>, decades: f64) -> Vec<f64> {
        self.drawn += 1;
        let (layout, rng) = (self.form.layout, &mut self.rng);
        let mut x = centre.unwrap_or_else(|| vec![1.0; self.form.n]);
        for block in layout.declared_variables() {
            let common = 10_f64.powf(rng.random_range(-decades..decades));
            let whole_flip = rng.random_bool(0.5);
            for i in block.range() {
                let (lower, upper) = (layout.lower()[i], layout.upper()[i]);
                // Parts of one sign would leave a complex vector with much the same direction.
                let is_mixed = block.is_complex() || self.drawn.is_multiple_of(2);
                let flip = if is_mixed { rng.random_bool(0.5) } else { whole_flip };
                let scaled = x[i] * common * rng.random_range(-1.6..1.6_f64).exp();
                let signed = if flip { of_other_sign(scaled, lower..upper, rng) } else { scaled };
                let anywhere = lower + (upper - lower) * rng.random::<f64>();
                let stays = (lower..upper).contains(&signed) && self.drawn.is_multiple_of(3);
                x[i] = if anywhere.is_finite() && !stays { anywhere } else { signed };
            }
        }
        self.form.clamp(&mut x);
        x
    }
}

/// The negative of `value`, or else some number of that sign if the range has any.
fn of_other_sign(value: f64, range: Range<f64>, rng: &mut impl Rng) -> f64 {
    let end = if value > 0.0 { range.start } else { range.end };
    match -value {
        negative if range.contains(&negative) => negative,
        _ if end * value < 0.0 && end.is_finite() => end * rng.random::<f64>(),
        _ => value,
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
