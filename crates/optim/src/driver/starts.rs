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
        let given = options.start.clone().or_else(|| hinted.then(|| magnitudes::search(form, true)));
        Self { form, given, searched: None, rng: Xoshiro256PlusPlus::seed_from_u64(options.seed), drawn: 0 }
    }

    pub fn next(&mut self) -> Vec<f64> {
        if let Some(given) = self.given.take() {
            return given;
        }
        let Some(centre) = &self.searched else {
            return self.searched.insert(magnitudes::search(self.form, false)).clone();
        };
        self.drawn += 1;
        let (layout, rng) = (self.form.layout, &mut self.rng);
        let mut x = centre.clone();
        for block in layout.variables() {
            let common = 10_f64.powf(rng.random_range(-1.0..1.0));
            let whole_flip = rng.random_bool(0.5);
            for i in block.range() {
                let (lower, upper) = (layout.lower()[i], layout.upper()[i]);
                let flip = if self.drawn.is_multiple_of(2) { rng.random_bool(0.5) } else { whole_flip };
                let scaled = x[i] * common * 10_f64.powf(rng.random_range(-0.7..0.7));
                let signed = if flip && (lower..upper).contains(&-scaled) { -scaled } else { scaled };
                let anywhere = lower + (upper - lower) * rng.random::<f64>();
                let stays = (lower..upper).contains(&signed) && self.drawn.is_multiple_of(3);
                x[i] = if anywhere.is_finite() && !stays { anywhere } else { signed };
            }
        }
        x
    }
}

/// Moves a point strictly within the bounds, by a small share of each block's own size.
pub(super) fn push_inside(form: &Standard, x: &mut [f64]) {
    form.clamp(x);
    let largest = |x: &[f64]| Some(x.iter().fold(0.0_f64, |largest, x| largest.max(x.abs()))).filter(|&size| size > 0.0);
    let overall = largest(x).unwrap_or(1.0);
    for block in form.layout.variables() {
        let typical = largest(&x[block.range()]).unwrap_or(overall);
        for i in block.range() {
            let (lower, upper, own) = (form.layout.lower()[i], form.layout.upper()[i], x[i].abs());
            let margin = 0.01 * (if own > 1e-8 * typical { own } else { typical }).min(upper - lower);
            x[i] = x[i].max(lower + margin).min(upper - margin);
        }
    }
}
