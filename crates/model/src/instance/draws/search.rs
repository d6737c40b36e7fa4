//! The root of a monotone equation, in about eight evaluations from a start nearby.

use crate::instance::root::between;

/// The relative width to which the root is bracketed. Interpolation supplies the last digits.
const TOLERANCE: f64 = 1e-11;
/// The magnitudes at which roots are sought, as in the scan.
const LARGEST: f64 = 1e300;
const SMALLEST: f64 = 1e-300;
/// Interpolation that has not converged in this many steps gives way to bisection at every other.
const PATIENCE: usize = 10;

/// One end of the range, which is infinite if there is none.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub value: f64,
    pub strict: bool,
}

pub(super) enum Miss {
    /// The residual keeps its sign to the end of the range.
    NoRoot,
    /// The residual is undefined somewhere, jumps, or is zero over a stretch.
    Unclear,
}

/// A point and the residual there.
type Sample = (f64, f64);

/// The root of a `residual` that never falls.
pub(super) fn root(
    mut residual: impl FnMut(f64) -> f64,
    start: f64,
    [lower, upper]: [End; 2],
) -> Result<f64, Miss> {
    let mut sample = |x: f64| match residual(x) {
        value if value.is_nan() => Err(Miss::Unclear),
        value => Ok((x, value)),
    };
    let (low, high) = (lower.value, upper.value);
    let starts = [start, low.midpoint(high), low + low.abs().max(1.0), high - high.abs().max(1.0)];
    let start = starts.into_iter().find(|&x| low < x && x < high).ok_or(Miss::Unclear)?;
    let first = sample(start)?;
    let (ahead, behind) = if first.1 < 0.0 { (upper, lower) } else { (lower, upper) };
    let recent = bracket(&mut sample, first, ahead, behind)?;
    narrow(&mut sample, recent, low..=high)
}

/// Strides towards `ahead`, ever faster, until the sign changes. Gives the last three samples.
fn bracket(
    sample: &mut impl FnMut(f64) -> Result<Sample, Miss>,
    first: Sample,
    ahead: End,
    behind: End,
) -> Result<[Sample; 3], Miss> {
    let direction = (ahead.value - first.0).signum();
    let last = match ahead {
        End { value, .. } if value.is_infinite() => direction * LARGEST,
        End { value, strict: true } => {
            value - direction * (f64::EPSILON * value.abs()).max(SMALLEST)
        }
        End { value, strict: false } => value,
    };
    let stride = if behind.value.is_finite() { first.0 - behind.value } else { first.0 }.abs();
    let stride = if stride > 0.0 { stride } else { 1.0 };
    let (mut recent, mut factor) = ([first; 3], 2.0_f64);
    while recent[2].1 != 0.0 && (recent[2].1 < 0.0) == (first.1 < 0.0) {
        if recent[2].0 == last {
            return Err(Miss::NoRoot);
        }
        let x = if ahead.value.is_finite() {
            ahead.value + (first.0 - ahead.value) / factor
        } else {
            first.0 + direction * stride * (factor - 1.0)
        };
        let x = if direction * (last - x) > 0.0 { x } else { last };
        recent = [recent[1], recent[2], sample(x)?];
        factor *= factor;
    }
    Ok(recent)
}

/// Closes in on the change of sign between the last two samples.
fn narrow(
    sample: &mut impl FnMut(f64) -> Result<Sample, Miss>,
    mut recent: [Sample; 3],
    range: std::ops::RangeInclusive<f64>,
) -> Result<f64, Miss> {
    let [_, mut below, mut above] = recent;
    if below.0 > above.0 {
        (below, above) = (above, below);
    }
    let first_gap = above.1 - below.1;
    for step in 0.. {
        let (latest, value) = recent[2];
        let margin = (TOLERANCE * latest.abs()).max(SMALLEST);
        if value == 0.0 {
            // A zero is a root only if the signs on either side are not zero too.
            for side in [-1.0, 1.0] {
                let x = latest + side * margin;
                if !range.contains(&x) || side * sample(x)?.1 <= 0.0 {
                    return Err(Miss::Unclear);
                }
            }
            return Ok(latest);
        }
        if above.0 - below.0 <= 4.0 * margin {
            break;
        }
        let inside = |x: &f64| below.0 - margin < *x && *x < above.0 + margin;
        let is_wide = below.0 * above.0 >= 0.0 && !(1e-3..1e3).contains(&(below.0 / above.0));
        let guess = if is_wide || (step >= PATIENCE && step % 2 == 0) {
            between(below.0, above.0)
        } else {
            let guesses = Some(hyperbola(recent)).filter(inside);
            (guesses.or_else(|| Some(secant(below, above)).filter(inside)))
                .map_or_else(|| between(below.0, above.0), |x| x.max(below.0 + margin))
                .min(above.0 - margin)
        };
        let next = sample(guess)?;
        *(if next.1 < 0.0 { &mut below } else { &mut above }) = next;
        recent = [recent[1], recent[2], next];
    }
    // Across a jump, such as a `min` makes of a quotient by zero, the gap does not close.
    let closed = above.1 - below.1 < 1e-6 * first_gap;
    if closed { Ok(secant(below, above)) } else { Err(Miss::Unclear) }
}

fn secant((a, at_a): Sample, (b, at_b): Sample) -> f64 {
    a + (b - a) * (at_a / (at_a - at_b))
}

/// The zero of the curve (x − r) / (p x + q) through three samples. It converges with order 1.84.
fn hyperbola([(a, at_a), (b, at_b), (c, at_c)]: [Sample; 3]) -> f64 {
    let (to_a, to_b) = (a - c, b - c);
    let bend = to_b * at_b * (at_a - at_c) - to_a * at_a * (at_b - at_c);
    c + to_a * to_b * at_c * (at_a - at_b) / bend
}
