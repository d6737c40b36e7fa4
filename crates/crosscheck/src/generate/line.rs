//! Paths through the data along which one parameter moves and stays in its range.

use aircomp_model::Parameter;
use rand::Rng;

use super::{Draw, Random, Space};

/// `value` moved up by `step`, which is the logarithm of a factor in its distance from the ends of
/// the range. The result can round onto an end that the range excludes.
pub(crate) fn moved(parameter: &Parameter, value: f64, step: f64) -> f64 {
    let grown = |distance: f64, step: f64| {
        if distance > 0.0 { distance * step.exp() } else { 0.1 * step.exp_m1().max(0.0) }
    };
    match (parameter.lower(), parameter.upper()) {
        (None, None) => value + step.sinh() * if value == 0.0 { 1.0 } else { value.abs() },
        (Some(low), None) => low.value + grown(value - low.value, step),
        (None, Some(high)) => high.value - grown(high.value - value, -step),
        (Some(low), Some(high)) => {
            let below = grown(value - low.value, step / 2.0);
            let above = grown(high.value - value, -step / 2.0);
            if below + above == 0.0 {
                return value;
            }
            low.value + (high.value - low.value) * (below / (below + above))
        }
    }
}

/// One entry of a free parameter, or all its entries together, moving from a draw.
pub(crate) struct Line<'a> {
    from: &'a Draw,
    parameter: &'a Parameter,
    at: usize,
    entry: Option<usize>,
}

impl<'a> Line<'a> {
    /// `near` is the place of an entry that matters, and the length of the array that it is in.
    pub fn random(
        space: &Space<'a>,
        from: &'a Draw,
        near: Option<(usize, usize)>,
        random: &mut Random,
    ) -> Option<Self> {
        if space.free.is_empty() {
            return None;
        }
        let at = random.random_range(0..space.free.len());
        let length = from.values[at].len();
        let entry = match near {
            Some((entry, of)) if of == length => random.random_bool(0.6).then_some(entry),
            _ => random.random_bool(0.25).then(|| random.random_range(0..length)),
        };
        Some(Self { from, parameter: space.free[at], at, entry })
    }

    pub fn moves_one_entry(&self) -> bool {
        self.entry.is_some()
    }

    pub fn at(&self, step: f64) -> Draw {
        let mut draw = self.from.clone();
        for (entry, value) in draw.values[self.at].iter_mut().enumerate() {
            if self.entry.is_none_or(|only| only == entry) {
                *value = moved(self.parameter, *value, step);
            }
        }
        draw
    }

    /// The two steps that enclose the nearest change of `side`: before it, and after it.
    pub fn edge(&self, side: impl Fn(&Draw) -> Option<bool>) -> Option<(f64, f64)> {
        let here = side(self.from)?;
        let crossed = |step: f64| side(&self.at(step)) == Some(!here);
        let steps = [1e-9, 0.1, 0.5, 1.5, 4.0, 9.0, 18.0, 35.0, 70.0];
        let mut after = steps.into_iter().flat_map(|step| [step, -step]).find(|&it| crossed(it))?;
        let mut before = 0.0;
        for _ in 0..56 {
            let middle = 0.5 * (before + after);
            *(if crossed(middle) { &mut after } else { &mut before }) = middle;
        }
        Some((before, after))
    }
}
