//! Rows and columns at the edge of a table that label the gains, and are none themselves.

use std::ops::Range;

use num_complex::Complex64;

use super::{instances::Block, view::View};
use crate::{ReadFault, ReadOptions, clock};

/// In fewer entries, whole or evenly spaced numbers may well be gains that someone typed.
const MANY: usize = 4;

/// Whole numbers from here on may be losses in dB, and are not what people type for a trial.
const LARGE: f64 = 20.0;

/// Refuses an edge that is surely an id, and warns of one that may be.
pub(super) fn inspect(
    view: &View,
    block: &Block,
    options: &ReadOptions,
) -> Result<Option<String>, ReadFault> {
    let (height, width) = (block.rows(view), view.width());
    if width < 2 {
        return Ok(None);
    }
    let columns = Lines { count: width, length: height, at: &|c, row| block.at(view, [row, c]) };
    let clocks = if view.is_chosen(1) { Vec::new() } else { columns.clocks() };
    let timed = clocks.first().map(|first| {
        let (rest, all) = (clock::without(0..width, &clocks), Vec::from_iter(0..width));
        clock::warning(&format!("column {}", first + 1), &rest, &all)
    });
    if height < 2 {
        return Ok(timed);
    }
    let in_columns = (!view.is_chosen(1)).then(|| columns.suspect()).flatten().map(|suspect| {
        let message = format!(
            "column {} looks like an id or a distance, not like gains; \
             leave it out with --column {}, or read it with --column 1:{width}",
            suspect.line + 1,
            clock::picking(&clock::without(suspect.rest, &clocks))
        );
        (suspect.look >= Look::Unlike, message)
    });
    let rows = Lines { count: height, length: width, at: &|row, c| block.at(view, [row, c]) };
    let has_rows = !view.is_chosen(0) && width > 2;
    let is_clock = || (options.transpose || options.table) && rows.clocks().contains(&0);
    let look = || rows.look(0).or_else(|| is_clock().then_some(Look::Regular));
    let in_rows = has_rows.then(look).flatten().map(|look| {
        let message = format!(
            "row 1 looks like ids or distances, not like gains; \
             leave it out with --slice {}, or read it with --slice {}",
            view.slice(Some("2:end")),
            view.slice(Some("1:end"))
        );
        // Read by rows, it is only the first instance, which may be a trial with round numbers.
        let least = if options.transpose || options.table { Look::Unlike } else { Look::Counting };
        (look >= least, message)
    });
    match (in_columns, in_rows) {
        (Some((true, message)), _) | (_, Some((true, message))) => {
            Err(ReadFault::Ambiguous(message))
        }
        (in_columns, in_rows) => Ok(in_columns.map(|it| it.1).or(timed).or(in_rows.map(|it| it.1))),
    }
}

/// The signs of an id, weakest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Look {
    /// Evenly spaced or whole, which gains that were made up may be too.
    Regular,
    /// Whole numbers beside numbers of another kind, or a long count beside small whole ones.
    Unlike,
    /// 1, 2, 3, …
    Counting,
}

/// A line that looks like an id, and the others.
struct Suspect {
    line: usize,
    look: Look,
    rest: Range<usize>,
}

/// The rows of a table, or its columns.
struct Lines<'a> {
    count: usize,
    length: usize,
    at: &'a dyn Fn(usize, usize) -> Complex64,
}

impl Lines<'_> {
    /// The first line or the last, whichever looks more like an id.
    fn suspect(&self) -> Option<Suspect> {
        let last = self.count - 1;
        let is_id = |&line: &usize| self.look(line) >= Some(Look::Unlike);
        let (line, from, to) = match self.look(0) >= self.look(last) {
            // An id is often followed by a distance or a time.
            true => (0, 2 + (1..last).take(MANY).take_while(is_id).count(), self.count),
            false => (last, 1, last),
        };
        Some(Suspect { line, look: self.look(line)?, rest: from - 1..to })
    }

    fn clocks(&self) -> Vec<usize> {
        let at = &|line, along| clock::level((self.at)(line, along));
        clock::Lines { count: self.count, length: self.length, at }.clocks()
    }

    fn look(&self, line: usize) -> Option<Look> {
        let values = |line: usize| (0..self.length).map(move |along| (self.at)(line, along));
        let is_whole = |line: usize| values(line).all(|x| x.re >= 0.0 && x == x.re.floor().into());
        let steps = || values(line).zip(values(line).skip(1)).map(|(a, b)| b.re - a.re);
        let step = steps().next()?;
        if values(line).any(|x| x.im != 0.0) || steps().all(|step| step == 0.0) {
            return None;
        }
        let is_even = steps().all(|other| (other - step).abs() <= 1e-9 * step.abs());
        let is_spaced = is_even && self.length > MANY;
        if !is_whole(line) {
            return is_spaced.then_some(Look::Regular);
        }
        let others = || (0..self.count).filter(|&other| other != line);
        let (is_long, is_alone) = (self.length >= MANY, !others().any(is_whole));
        if is_even && step == 1.0 && (is_long || (self.at)(line, 0).re <= 1.0) {
            let is_typed = |other| is_whole(other) && values(other).all(|x| x.re < LARGE);
            return Some(match (others().all(is_typed), is_long) {
                (true, false) => Look::Regular,
                (true, true) => Look::Unlike,
                (false, _) => Look::Counting,
            });
        }
        let is_unlike =
            (is_alone && steps().all(|step| step != 0.0)) || (is_long && !others().all(is_whole));
        if is_unlike {
            Some(Look::Unlike)
        } else {
            (is_alone || is_spaced).then_some(Look::Regular)
        }
    }
}
