//! Coordinates in which L-BFGS sees a problem with no bounds and a curvature near 1.

use crate::local::Local;
use crate::standard::Standard;

/// How one variable moves from its origin as its coordinate y moves from zero, with t = rate·y.
#[derive(Clone, Copy)]
enum Path {
    Straight,
    /// origin·eᵗ, which straightens a valley along which a product is constant.
    Geometric,
    /// The distance from one bound is (root + t)², so the bound is an ordinary minimum.
    Square {
        inward: f64,
        root: f64,
    },
    /// The distance from the nearer bound is width·sin²(angle + t). The width points inward.
    Between {
        width: f64,
        angle: f64,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Axis {
    origin: f64,
    rate: f64,
    path: Path,
}

impl Axis {
    /// The axis of variable `i`, along which the cost has this slope and curvature.
    pub fn new(
        form: &Standard,
        local: &Local,
        i: usize,
        (slope, curvature): (f64, f64),
        geometric: bool,
    ) -> Self {
        let (lower, upper, size) =
            (form.layout.lower()[i], form.layout.upper()[i], local.row_scale[0]);
        let (x, unit) = (local.x[i], (size / curvature).sqrt());
        if lower == upper {
            return Self { origin: x, rate: 0.0, path: Path::Straight };
        }
        let stiff = curvature * x * x * form.n as f64 > 10.0 * size;
        if geometric && stiff && (x - lower).min(upper - x) > 0.5 * x.abs() {
            return Self { origin: x, rate: unit / x.abs(), path: Path::Geometric };
        }
        if lower.is_infinite() && upper.is_infinite() {
            return Self { origin: x, rate: unit, path: Path::Straight };
        }
        let width = upper - lower;
        let (bound, inward) = if x - lower <= upper - x { (lower, 1.0) } else { (upper, -1.0) };
        // On the bound the coordinate has no slope, so a variable that wants to leave needs a push.
        let push = (-0.1 * inward * slope / curvature).min(0.1 * width);
        let distance = (inward * (x - bound)).max(push);
        let origin = if distance == push { bound + inward * distance } else { x };
        let along_root = 4.0 * distance * curvature + 2.0 * slope.abs();
        let rate = if along_root > 0.0 { (size / along_root).sqrt() } else { 0.0 };
        if width.is_infinite() {
            return Self { origin, rate, path: Path::Square { inward, root: distance.sqrt() } };
        }
        let angle = (distance / width).sqrt().asin();
        Self {
            origin,
            rate: rate / width.sqrt(),
            path: Path::Between { width: inward * width, angle },
        }
    }

    /// The variable at coordinate `y`, and its derivative. `None` is a step too long to trust.
    pub fn at(&self, y: f64) -> Option<(f64, f64)> {
        let t = self.rate * y;
        let (change, slope) = match self.path {
            Path::Straight => (t, 1.0),
            Path::Geometric if t.abs() > 12.0 => return None,
            Path::Geometric => {
                let factor = t.exp();
                return Some((self.origin * factor, self.origin * factor * self.rate));
            }
            Path::Square { inward, root } => {
                (inward * t * (2.0 * root + t), inward * 2.0 * (root + t))
            }
            Path::Between { width, angle } => {
                (width * (2.0 * angle + t).sin() * t.sin(), width * (2.0 * (angle + t)).sin())
            }
        };
        Some((self.origin + change, slope * self.rate))
    }

    /// Whether the path itself keeps the variable within its bounds, to rounding.
    pub fn is_confined(&self) -> bool {
        !matches!(self.path, Path::Geometric)
    }
}
