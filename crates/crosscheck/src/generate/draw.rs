//! Random sizes and values within the declared ranges.

use std::ops::RangeInclusive;

use aircomp_model::Parameter;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Condition, Draw, Random, Space};

/// Fresh draws before the assumptions are given up as out of reach.
const ATTEMPTS: usize = 12;

/// How far the values of an instance range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    /// Numbers that can be worked with by hand.
    Round,
    /// Each parameter's scale is within so many decades of 1.
    Decades(f64),
    /// Moderate as often as not, since extreme scales hide the smaller terms of a formula.
    Any,
}

impl Space<'_> {
    /// An admissible draw that also meets `wishes`. One free size is taken from `sizes` if the
    /// assumptions allow it, and the others are small.
    pub fn sample(
        &self,
        sizes: RangeInclusive<usize>,
        style: Style,
        wishes: &[&Condition],
        random: &mut Random,
    ) -> Option<Draw> {
        let wanted = random.random_range(sizes);
        (0..ATTEMPTS).find_map(|attempt| {
            let size = match attempt {
                0..3 => wanted,
                _ if style == Style::Round => wanted,
                3..8 => random.random_range(1..=8),
                _ => 10f64.powf(random.random_range(0.0..2.5)) as usize,
            };
            let draw = self.raw(size, style, random);
            match style {
                Style::Round => self.admissible(&draw).map(|_| draw),
                _ => self.repair(draw, wishes, random),
            }
        })
    }

    fn raw(&self, size: usize, style: Style, random: &mut Random) -> Draw {
        let names = self.family.model.sizes();
        let open: Vec<usize> = (0..names.len()).filter(|&at| self.pinned[at].is_none()).collect();
        let leading = open.choose(random).copied();
        let mut choose = |at: usize| match self.pinned[at] {
            Some(pinned) => pinned,
            None if Some(at) == leading => {
                size.min(400f64.powf(1.0 / self.rank(&names[at]) as f64) as usize)
            }
            None => random.random_range(1..=size.clamp(1, 4)),
        };
        let sizes: Vec<usize> = (0..names.len()).map(&mut choose).collect();
        let style = match style {
            Style::Any => {
                Style::Decades([0.7, 1.0, 1.5, 3.0, 6.0, 12.0][random.random_range(0..6)])
            }
            style => style,
        };
        let fill = |parameter: &&Parameter| {
            entries(parameter, self.shape(parameter, &sizes).iter().product(), style, random)
        };
        Draw { values: self.free.iter().map(fill).collect(), sizes }
    }
}

pub(super) fn entries(
    parameter: &Parameter,
    count: usize,
    style: Style,
    random: &mut Random,
) -> Vec<f64> {
    let decades = match style {
        Style::Round => return (0..count).map(|_| round(parameter, random)).collect(),
        Style::Decades(decades) => decades,
        Style::Any => 3.0,
    };
    let centre = random.random_range(-decades..=decades);
    let spread = [0.0, 0.02, 0.3, 0.3, 0.6, 1.0, 1.0, 3.0][random.random_range(0..8)];
    let spread = f64::min(spread, decades);
    let negative_share = [0.0, 0.5, 0.5, 1.0][random.random_range(0..4)];
    let about_zero = random.random_bool(0.5);
    let ends: Vec<f64> =
        [parameter.lower().map(|it| it.value), parameter.upper().map(|it| it.value), Some(0.0)]
            .into_iter()
            .flatten()
            .filter(|&end| parameter.admits(end))
            .collect();
    let end_share = if random.random_bool(0.12) { f64::max(0.3, 1.0 / count as f64) } else { 0.0 };
    let mut entry = || {
        if let (true, Some(&end)) = (random.random_bool(end_share), ends.choose(random)) {
            return end;
        }
        let size = 10f64.powf(centre + spread * random.random_range(-1.0..=1.0));
        let signed = if random.random_bool(negative_share) { -size } else { size };
        // A range such as (-5, 1e9) has its interesting values near zero, as well as at its ends.
        if about_zero && parameter.admits(signed) { signed } else { place(parameter, signed) }
    };
    if spread == 0.0 { vec![entry(); count] } else { (0..count).map(|_| entry()).collect() }
}

/// Maps every magnitude into the range, so that extreme ones come close to its ends.
fn place(parameter: &Parameter, signed: f64) -> f64 {
    let size = signed.abs();
    let (value, safe) = match (parameter.lower(), parameter.upper()) {
        (None, None) => (signed, signed),
        (Some(low), None) => (low.value + size, low.value + low.value.abs() + 1.0),
        (None, Some(high)) => (high.value - size, high.value - high.value.abs() - 1.0),
        (Some(low), Some(high)) => {
            let share = size / (1.0 + size);
            (low.value * (1.0 - share) + high.value * share, 0.5 * low.value + 0.5 * high.value)
        }
    };
    if parameter.admits(value) { value } else { safe }
}

fn round(parameter: &Parameter, random: &mut Random) -> f64 {
    let numbers = [1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 0.5, 0.5, 0.1, 10.0, -1.0, -2.0];
    let admitted: Vec<f64> = numbers.into_iter().filter(|&it| parameter.admits(it)).collect();
    admitted.choose(random).copied().unwrap_or_else(|| place(parameter, 1.0))
}
