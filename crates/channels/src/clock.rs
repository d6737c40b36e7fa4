//! Lines of a table that seem to give times or frequencies, and not gains.

/// From here on, a number is a date or a count of ticks if it dwarfs its neighbours.
const LATE: f64 = 1e4;

/// The columns of a table, or its rows.
pub(crate) struct Lines<'a> {
    pub count: usize,
    pub length: usize,
    /// The number in a line at a place along it: the magnitude of a complex one, and NaN for text.
    pub at: &'a dyn Fn(usize, usize) -> f64,
}

impl Lines<'_> {
    /// Those near either edge that look like clocks, unless every line does.
    pub(crate) fn clocks(&self) -> Vec<usize> {
        let near_edge = (0..self.count).filter(|&line| line < 4 || line + 2 >= self.count);
        let clocks: Vec<_> = near_edge.filter(|&line| self.is_clock(line)).collect();
        if clocks.len() < self.count { clocks } else { Vec::new() }
    }

    /// The fewer entries there are, the likelier gains are to rise by chance, and the more the line
    /// must differ from the others.
    fn is_clock(&self, line: usize) -> bool {
        let [least, most] = range(self.values(line));
        if self.count < 2 || self.values(line).any(|x| x.is_nan() || x < 0.0) {
            return false;
        }
        let others = || (0..self.count).filter(move |&other| other != line);
        let rest = || others().flat_map(|other| self.values(other));
        let (rises, falls) = self.turns(line);
        let steps = if rises.min(falls) == 0 { rises + falls } else { 0 };
        // A date hardly changes, so its rows may come in any order.
        let is_date = least >= 4.0 * LATE && most - least <= 1e-3 * least;
        let is_dwarfed = |other| self.values(other).all(|x| 100.0 * x.abs() <= least);
        if (is_date || (least >= LATE && steps > 0)) && others().any(is_dwarfed) {
            return true;
        }
        if steps == 0 {
            return false;
        }
        let has_fraction = self.values(line).any(|x| x.fract() != 0.0);
        if rest().all(|x| x <= -20.0)
            || (has_fraction && rest().all(|x| x.fract() == 0.0 && x.abs() >= 10.0))
        {
            return true;
        }
        let [low, high] = range(rest());
        let largest = high.max(-low);
        let is_below_levels =
            most < 1.0 && 2 * rest().filter(|x| x.abs() >= 3.0).count() > rest().count();
        let is_beside_losses = low >= 20.0 && (most < low || most - least > 3.0 * (high - low));
        let is_above = least > (10.0 * largest).max(10.0) || least > 100.0 * largest;
        let is_edge = line == 0 || line + 1 == self.count;
        if is_edge && rises >= 2 && (is_below_levels || is_beside_losses || is_above) {
            return true;
        }
        // Gains that were made up may all rise together.
        let is_ordered = |other| matches!(self.turns(other), (0, 1..) | (1.., 0));
        (steps >= 8 || (line == 0 && rises >= 4)) && !others().all(is_ordered)
    }

    fn values(&self, line: usize) -> impl Iterator<Item = f64> {
        (0..self.length).map(move |along| (self.at)(line, along))
    }

    /// How often the line rises, and how often it falls.
    fn turns(&self, line: usize) -> (usize, usize) {
        let steps = self.values(line).zip(self.values(line).skip(1)).map(|(one, next)| next - one);
        steps.fold((0, 0), |(rises, falls), step| {
            (rises + usize::from(step > 0.0), falls + usize::from(step < 0.0))
        })
    }
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], x| [least.min(x), most.max(x)])
}

/// The warning that `subject` was read as gains, of all the `columns`, and is not among the `rest`.
pub(crate) fn warning(subject: &str, rest: &[usize], columns: &[usize]) -> String {
    format!(
        "{subject} may hold times or frequencies, but was read as gains; \
         leave it out with --column {}, or confirm it with --column {}",
        picking(rest),
        picking(columns)
    )
}

/// The value of `--column` for these columns, which are counted from 0.
pub(crate) fn picking(columns: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}:{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    columns.chunk_by(|one, next| one + 1 == *next).map(run).collect::<Vec<_>>().join(",")
}

/// The `columns` but for the `clocks`, or all of them if that would leave none.
pub(crate) fn without(
    columns: impl Iterator<Item = usize> + Clone,
    clocks: &[usize],
) -> Vec<usize> {
    let rest: Vec<_> = columns.clone().filter(|column| !clocks.contains(column)).collect();
    if rest.is_empty() { columns.collect() } else { rest }
}

/// A gain as [`Lines`] takes it.
pub(crate) fn level(gain: num_complex::Complex64) -> f64 {
    if gain.im == 0.0 { gain.re } else { gain.norm() }
}
