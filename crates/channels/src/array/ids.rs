//! Rows and columns at the edge of a table that label the gains, and are none themselves.

use num_complex::Complex64;

use super::{instances::Block, view::View};
use crate::{ReadFault, ReadOptions};

/// Two numbers say too little for a refusal.
const FEWEST_TO_REFUSE: usize = 3;

/// Fewer numbers may be evenly spaced because someone made them up.
const FEWEST_SPACED: usize = 5;

/// Refuses an edge that is surely an id, and warns of one that may be.
pub(super) fn inspect(
    view: &View,
    block: &Block,
    options: &ReadOptions,
) -> Result<Option<String>, ReadFault> {
    let (height, width) = (block.rows(view), view.width());
    if height < 2 || width < 2 {
        return Ok(None);
    }
    let mut warning = None;
    let columns = Lines { count: width, length: height, at: &|c, row| block.at(view, [row, c]) };
    for (column, first, last) in [(0, 2, width), (width - 1, 1, width - 1)] {
        let rest = if first == last { first.to_string() } else { format!("{first}:{last}") };
        let message = format!(
            "column {} looks like an id or a distance, not like gains; \
             leave it out with --column {rest}, or read it with --column 1:{width}",
            column + 1
        );
        match columns.judge(column).filter(|_| !view.is_chosen(1)) {
            Some(Look::Sure) => return Err(ReadFault::Ambiguous(message)),
            Some(Look::Likely) => warning = warning.or(Some(message)),
            None => {}
        }
    }
    let rows = Lines { count: height, length: width, at: &|row, c| block.at(view, [row, c]) };
    if view.is_chosen(0) || width < FEWEST_TO_REFUSE {
        return Ok(warning);
    }
    let message = format!(
        "row 1 looks like ids or distances, not like gains; \
         leave it out with --slice {}, or read it with --slice {}",
        view.slice(Some("2:end")),
        view.slice(Some("1:end"))
    );
    // Read by rows, it spoils only the first instance, which may well be a trial with round numbers.
    match rows.judge(0) {
        Some(Look::Sure) if options.transpose || options.table => {
            Err(ReadFault::Ambiguous(message))
        }
        look => Ok(warning.or(look.map(|_| message))),
    }
}

enum Look {
    Sure,
    Likely,
}

/// The rows of a table, or its columns.
struct Lines<'a> {
    count: usize,
    length: usize,
    at: &'a dyn Fn(usize, usize) -> Complex64,
}

impl Lines<'_> {
    fn judge(&self, line: usize) -> Option<Look> {
        let values = |line: usize| (0..self.length).map(move |along| (self.at)(line, along));
        let is_whole = |line: usize| values(line).all(|x| x.re >= 0.0 && x == x.re.floor().into());
        let steps = || values(line).zip(values(line).skip(1)).map(|(a, b)| b.re - a.re);
        let step = steps().next()?;
        if values(line).any(|x| x.im != 0.0) || steps().all(|step| step == 0.0) {
            return None;
        }
        let is_even = steps().all(|other| (other - step).abs() <= 1e-9 * step.abs());
        let is_spaced = is_even && self.length >= FEWEST_SPACED;
        if !is_whole(line) {
            return is_spaced.then_some(Look::Likely);
        }
        let counts = is_even && step == 1.0 && (self.at)(line, 0).re <= 1.0;
        let others = || (0..self.count).filter(|&other| other != line);
        let is_alone = !others().any(is_whole);
        let is_sure = match counts {
            true => !others().all(is_whole),
            false => is_alone && steps().all(|step| step != 0.0),
        };
        if is_sure && self.length >= FEWEST_TO_REFUSE {
            return Some(Look::Sure);
        }
        (counts || is_alone || is_spaced).then_some(Look::Likely)
    }
}
