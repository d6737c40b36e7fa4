//! Makes a counterexample small and round, while keeping its fault plain to see.

use crate::figures::significant;
use crate::generate::{Draw, Space, Style};

/// A relative fault of this size shows in the leading digits.
const PLAIN: f64 = 0.01;
/// Above this many entries, a parameter is rounded only as a whole.
const MOST_ENTRIES: usize = 12;

struct Shrinker<'a, F> {
    space: &'a Space<'a>,
    severity: F,
    best: Draw,
    plainness: f64,
}

/// `severity` is the relative size of a draw's fault, if it has one; it must have one at `draw`.
pub(super) fn shrink(space: &Space, draw: Draw, severity: impl Fn(&Draw) -> Option<f64>) -> Draw {
    let plainness = severity(&draw).unwrap_or(0.0).min(PLAIN);
    let mut shrinker = Shrinker { space, severity, best: draw, plainness };
    shrinker.start_afresh();
    for _ in 0..4 {
        let before = shrinker.best.clone();
        (0..before.sizes.len()).for_each(|size| shrinker.drop_entries(size));
        (0..before.values.len()).for_each(|parameter| shrinker.round(parameter));
        if shrinker.best == before {
            break;
        }
    }
    shrinker.best
}

impl<F: Fn(&Draw) -> Option<f64>> Shrinker<'_, F> {
    /// Takes `draw` if its fault is at least `least`.
    fn offer(&mut self, draw: Draw, least: f64) -> bool {
        let Some(severity) = (self.severity)(&draw).filter(|&it| it >= least) else { return false };
        (self.best, self.plainness) = (draw, severity.min(PLAIN));
        true
    }

    /// Most slips show on small round data, which is quicker to guess than to reach by steps.
    fn start_afresh(&mut self) {
        let total = |draw: &Draw| draw.sizes.iter().sum::<usize>();
        for size in 1..=3 {
            let mut taken = false;
            for number in 0..24 {
                let style = if number < 12 { Style::Round } else { Style::Decades(1.5) };
                let random = &mut self.space.random(3, 100 * size as u64 + number);
                let Some(draw) = self.space.sample(size..=size, style, &[], random) else {
                    continue;
                };
                if total(&draw) <= total(&self.best) {
                    let least = if total(&draw) < total(&self.best) { 0.0 } else { self.plainness };
                    taken |= self.offer(draw, least);
                }
                if taken && self.plainness >= PLAIN {
                    return;
                }
            }
            if taken || self.space.pinned.iter().all(Option::is_some) {
                return;
            }
        }
    }

    /// Removes runs of one index's entries, long runs first.
    fn drop_entries(&mut self, size: usize) {
        let mut run = self.best.sizes[size] / 2;
        while run > 0 && self.space.pinned[size].is_none() {
            let length = self.best.sizes[size];
            let mut starts = (0..length).step_by(run).take(8).filter(|start| start + run <= length);
            if run >= length
                || !starts.any(|start| self.offer(self.without(size, start..start + run), 0.0))
            {
                run /= 2;
            }
        }
    }

    fn without(&self, size: usize, run: std::ops::Range<usize>) -> Draw {
        let mut draw = self.best.clone();
        for (parameter, values) in self.space.free.iter().zip(&mut draw.values) {
            let shape = self.space.shape(parameter, &self.best.sizes);
            let is_kept = |mut offset: usize| {
                parameter.sizes().iter().zip(&shape).rev().all(|(axis, length)| {
                    let place = offset % length;
                    offset /= length;
                    self.space.size_of(axis) != Some(size) || !run.contains(&place)
                })
            };
            *values = (0..values.len()).filter(|&at| is_kept(at)).map(|at| values[at]).collect();
        }
        draw.sizes[size] -= run.len();
        draw
    }

    fn round(&mut self, parameter: usize) {
        let length = self.best.values[parameter].len();
        if length > 1 {
            self.simplify(parameter, 0..length);
        }
        if length <= MOST_ENTRIES {
            (0..length).for_each(|entry| self.simplify(parameter, entry..entry + 1));
        }
    }

    fn simplify(&mut self, parameter: usize, entries: std::ops::Range<usize>) {
        let cost = |draw: &Draw| draw.values[parameter].iter().map(|&it| oddness(it)).sum::<f64>();
        for choice in 0..simpler(1.0).len() {
            let mut draw = self.best.clone();
            draw.values[parameter][entries.clone()]
                .iter_mut()
                .for_each(|it| *it = simpler(*it)[choice]);
            // A faint fault may fade a little for the sake of round numbers; a plain one may not.
            let least = if self.plainness < PLAIN { 0.5 * self.plainness } else { PLAIN };
            if cost(&draw) < cost(&self.best) {
                self.offer(draw, least);
            }
        }
    }
}

/// Numbers that could stand for `value`, roughly the simplest first.
fn simpler(value: f64) -> [f64; 15] {
    let to = |digits: usize| significant(value, digits).parse().unwrap_or(value);
    let power = |share: f64| {
        let exponent = (share * value.abs().log10()).round();
        format!("1e{exponent}").parse().map_or(value, |power: f64| power.copysign(value))
    };
    [
        1.0,
        2.0,
        0.0,
        -1.0,
        3.0,
        0.5,
        power(0.25),
        power(0.5),
        power(0.8),
        power(1.0),
        to(1),
        to(2),
        to(3),
        to(5),
        to(8),
    ]
}

/// How hard a number is to work with by hand.
fn oddness(value: f64) -> f64 {
    if value == 0.0 {
        return 1.5;
    }
    let text = format!("{:e}", value.abs());
    let mantissa = text.split('e').next().unwrap_or_default();
    let digits = mantissa.chars().filter(char::is_ascii_digit).count() as f64;
    let fraction = if value.abs() < 1.0 { 0.3 } else { 0.0 };
    let leading = if mantissa == "1" { 0.0 } else { 0.5 };
    3.0 * (digits - 1.0) + value.abs().log10().abs() + leading + fraction + f64::from(value < 0.0)
}
