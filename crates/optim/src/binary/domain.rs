//! The bounds of the variables in one branch, and what single rows imply for them.

use super::linear::{Linear, Row};

pub(super) struct Domain {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Each variable that was narrowed, with the bounds that it had.
    trail: Vec<(usize, f64, f64)>,
}

impl Domain {
    pub fn new(linear: &Linear) -> Self {
        Self { lower: linear.lower.clone(), upper: linear.upper.clone(), trail: Vec::new() }
    }

    pub fn is_free(&self, j: usize) -> bool {
        self.lower[j] < self.upper[j]
    }

    pub fn fix(&mut self, j: usize, value: f64) {
        self.narrow(j, value, value);
    }

    fn narrow(&mut self, j: usize, lower: f64, upper: f64) {
        self.trail.push((j, self.lower[j], self.upper[j]));
        (self.lower[j], self.upper[j]) = (lower, upper);
    }

    /// The present state, to [`restore`](Self::restore) later.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for (j, lower, upper) in self.trail.drain(mark..).rev() {
            (self.lower[j], self.upper[j]) = (lower, upper);
        }
    }

    /// Narrows the bounds to what each row allows, `extra` among them. False if no point is left.
    pub fn propagate(&mut self, linear: &Linear, extra: Option<&Row>) -> bool {
        loop {
            let mut has_decided = false;
            for row in linear.rows.iter().chain(extra) {
                for &sign in row.sides() {
                    let Some(decided) = self.apply(linear, row, sign) else { return false };
                    has_decided |= decided;
                }
            }
            if !has_decided {
                return true;
            }
        }
    }

    /// Whether one side of a row fixes a choice or gives a first bound; none if it cannot hold.
    fn apply(&mut self, linear: &Linear, row: &Row, sign: f64) -> Option<bool> {
        let margin = row.margin();
        let (mut room, mut size, mut endless, mut widest) = (sign * row.limit, 0.0, 0, 0.0);
        for &(j, slope) in &row.terms {
            let least = self.least(j, sign * slope);
            if least.is_finite() {
                (room, size) = (room - least, size + least.abs());
            } else {
                endless += 1;
            }
            let width = slope.abs() * (self.upper[j] - self.lower[j]);
            widest = if width > widest { width } else { widest };
        }
        room += row.doubt + margin * (size + row.limit.abs()) + f64::MIN_POSITIVE;
        if endless > 1 || !room.is_finite() || (endless == 0 && widest <= room) {
            return Some(false);
        } else if endless == 0 && room < 0.0 {
            return None;
        }
        let mut has_decided = false;
        for &(j, slope) in &row.terms {
            let (slope, lower, upper) = (sign * slope, self.lower[j], self.upper[j]);
            let least = self.least(j, slope);
            if lower == upper || (endless == 1 && least.is_finite()) {
                continue;
            }
            if linear.is_binary[j] {
                if slope.abs() * (1.0 - margin) > room {
                    self.fix(j, f64::from(slope < 0.0));
                    has_decided = true;
                }
                continue;
            }
            let end = (room + if least.is_finite() { least } else { 0.0 }) / slope;
            let end = end + (margin * end.abs() + f64::MIN_POSITIVE).copysign(slope);
            let (old, gain) = if slope > 0.0 { (upper, upper - end) } else { (lower, end - lower) };
            // Small gains could go on for ever.
            if end.is_finite() && gain > 0.1 * (upper - lower).min(end.abs()) {
                let (lower, upper) = if slope > 0.0 { (lower, end) } else { (end, upper) };
                if lower > upper {
                    return None;
                }
                self.narrow(j, lower, upper);
                has_decided |= old.is_infinite();
            }
        }
        Some(has_decided)
    }

    fn least(&self, j: usize, slope: f64) -> f64 {
        slope * if slope > 0.0 { self.lower[j] } else { self.upper[j] }
    }
}
