//! Values by name in a sheet or in delimited text: a column for each name, or a row.

use super::names::Names;
use super::{Named, Refusal};
use crate::command::output::Output;
use crate::command::setting::{Given, Notation, complex, entry};

/// Headings of lines that number the entries of the others.
const IDS: [&str; 9] = ["", "#", "k", "i", "id", "index", "sensor", "user", "node"];

/// A row or a column: its heading, and its cells up to the last that is filled.
struct Line<'a> {
    heading: &'a str,
    cells: Vec<&'a str>,
}

impl Line<'_> {
    /// A value under a misspelt name has a digit, and so is not passed over as these are.
    fn is_remarks(&self) -> bool {
        !self.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
    }
}

/// The values, and the names that were passed over.
pub fn read(
    mut rows: Vec<Vec<String>>,
    names: &Names,
    out: &mut Output,
) -> Result<(Named, Vec<String>), Refusal> {
    respell(&mut rows, names, out);
    let mut lines = lines(&rows, names)?;
    // What `--out` writes has many fields beside the variables.
    let has = |heading| lines.iter().any(|line| line.heading == heading);
    let is_result = has("status") && has("solver");
    let is_passed_over = |line: &mut Line| {
        !names.has(split(line.heading, names).0)
            && (is_result || line.is_remarks() || IDS.contains(&&*line.heading.to_lowercase()))
            && (!line.heading.is_empty()
                || line.is_remarks()
                || line.cells.iter().all(|it| it.parse::<u64>().is_ok()))
    };
    let unused = lines.extract_if(.., is_passed_over).map(|line| line.heading.to_owned()).collect();

    let mut groups: Vec<(&str, Vec<Line>)> = Vec::new();
    for line in lines {
        let name = split(line.heading, names).0;
        match groups.iter_mut().find(|group| group.0 == name) {
            Some((_, lines)) => lines.push(line),
            None => groups.push((name, vec![line])),
        }
    }
    let value = |(name, lines): (&str, Vec<Line>)| match given(name, &lines, names) {
        _ if name.is_empty() => Err("has values with no name".to_owned()),
        Ok(given) => Ok((name.to_owned(), given)),
        Err(cause) => Err(format!("in `{name}`, {cause}")),
    };
    Ok((groups.into_iter().map(value).collect::<Result<_, _>>()?, unused))
}

/// Gives each name that the table lacks to the one cell that differs from it only in letter case.
fn respell(rows: &mut [Vec<String>], names: &Names, out: &mut Output) {
    for name in names.missing(&[]) {
        let mut alike = rows.iter_mut().flatten().filter(|cell| cell.eq_ignore_ascii_case(name));
        if let (Some(cell), None) = (alike.next(), alike.next())
            && !names.has(cell)
            && !IDS.contains(&&*name.to_lowercase())
        {
            out.warn(format_args!("the heading `{cell}` is read as `{name}`"));
            name.clone_into(cell);
        }
    }
}

/// The columns or the rows, whichever have the names at their start. A title above them is dropped.
fn lines<'a>(rows: &'a [Vec<String>], names: &Names) -> Result<Vec<Line<'a>>, String> {
    let is_known = |cell: &String| names.has(split(cell, names).0);
    let is_number = |cell: &String| complex(cell).is_ok();
    let start = rows.iter().position(|row| row.iter().any(|it| is_known(it) || is_number(it)));
    let body = &rows[start.unwrap_or(0)..];
    // A sheet's table need not start in its first column.
    let margin = body.iter().filter_map(|row| row.iter().position(|it| !it.is_empty())).min();
    let cell =
        |row: &'a Vec<String>, at: usize| row.get(margin.unwrap_or(0) + at).map_or("", |it| it);
    let width = body.iter().map(Vec::len).max().unwrap_or(0);
    if width.saturating_mul(body.len()) > 1 << 24 {
        return Err("has too many cells for values by name; save them as NPZ or MAT".to_owned());
    }
    let line = |heading: &'a str, mut cells: Vec<&'a str>| {
        cells.truncate(cells.iter().rposition(|it| !it.is_empty()).map_or(0, |last| last + 1));
        (!cells.is_empty() || !heading.is_empty()).then_some(Line { heading, cells })
    };
    let by_row = |row| line(cell(row, 0), (1..width).map(|at| cell(row, at)).collect());
    let by_column =
        |at| line(cell(&body[0], at), body[1..].iter().map(|row| cell(row, at)).collect());
    let (by_row, by_column): (Vec<_>, Vec<_>) =
        (body.iter().filter_map(by_row).collect(), (0..width).filter_map(by_column).collect());

    let known =
        |lines: &[Line]| lines.iter().filter(|it| names.has(split(it.heading, names).0)).count();
    let are_named = |lines: &[Line]| lines.iter().all(|line| complex(line.heading).is_err());
    let score = |lines: &[Line]| {
        (
            are_named(lines) && known(lines) > 0,
            known(lines),
            lines.iter().all(|it| !it.cells.is_empty()),
        )
    };
    match (score(&by_row), score(&by_column)) {
        (rows, columns) if rows.0 && rows > columns => Ok(by_row),
        (_, (true, ..)) => Ok(by_column),
        _ => {
            let words = rows.iter().flatten().filter(|it| !it.is_empty() && !is_number(it));
            Err(format!(
                "needs a name at the start of each column or of each row, but {}",
                match known(&by_row) + known(&by_column) {
                    0 => names.none_among(&words.take(100).cloned().collect::<Vec<_>>()),
                    _ => "some start with numbers".to_owned(),
                }
            ))
        }
    }
}

/// The name and the subscripts in a heading such as `b[2]`, `h(1, 2)` or `b_2`.
fn split<'a>(heading: &'a str, names: &Names) -> (&'a str, Vec<usize>) {
    let digits = heading.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (name, rest) = heading.split_at(heading.find(['[', '(']).unwrap_or(digits));
    let name = name.trim_end_matches(['_', ' ']);
    let subscripts = rest.trim_matches(['[', '(', ')', ']']).split(',').map(|it| it.trim().parse());
    match (subscripts.collect::<Result<Vec<_>, _>>(), names.get(name)) {
        (Ok(subscripts), Some(known)) if !names.has(heading) && known.rank == subscripts.len() => {
            (name, subscripts)
        }
        _ => (heading, Vec::new()),
    }
}

/// The value of all the lines that have one name.
fn given(name: &str, lines: &[Line], names: &Names) -> Result<Given, String> {
    let rank = names.get(name).map(|known| known.rank);
    let subscripts: Vec<_> = lines.iter().map(|line| split(line.heading, names).1).collect();
    let (first, length) = (&lines[0].cells, lines[0].cells.len());
    let shape = match lines {
        _ if length == 0 => return Err("the value is missing".to_owned()),
        _ if lines.iter().any(|line| line.cells.len() != length) => {
            return Err("the lines differ in length".to_owned());
        }
        _ if subscripts.iter().any(|it| !it.is_empty()) => match length {
            1 => shape_of(&subscripts).ok_or("the subscripts do not count up from 1 in order")?,
            _ => {
                return Err(format!(
                    "there are {length} values for each entry, where one is needed"
                ));
            }
        },
        // A data frame repeats a single number down its column.
        [_] if length == 1 || (rank == Some(0) && first.iter().all(|it| *it == first[0])) => {
            return Given::parse(name, first[0]);
        }
        [_] => vec![length],
        _ if rank == Some(2) => vec![lines.len(), length],
        _ => return Err("the name is given twice".to_owned()),
    };
    let number = |(at, cell): (usize, &&str)| match *cell {
        "" => Err(format!("entry {at} is empty")),
        text => entry(name, text).map_err(|cause| format!("entry {at}: {cause}")),
    };
    let numbers = (1..).zip(lines.iter().flat_map(|line| &line.cells)).map(number);
    let notation = lines.iter().flat_map(|line| &line.cells).map(|cell| Notation::of(cell)).max();
    let given = Given::of(name, shape, &numbers.collect::<Result<Vec<_>, _>>()?)?;
    Ok(given.written(notation.unwrap_or_default()))
}

/// The shape whose entries, in row-major order, have just these subscripts.
fn shape_of(subscripts: &[Vec<usize>]) -> Option<Vec<usize>> {
    let shape = subscripts.last()?.clone();
    let count = shape.iter().try_fold(1_usize, |count, &size| count.checked_mul(size))?;
    let is_within = |entry: &Vec<usize>| {
        entry.len() == shape.len()
            && entry.iter().zip(&shape).all(|(at, size)| (1..=*size).contains(at))
    };
    let ascend = subscripts.windows(2).all(|pair| pair[0] < pair[1]);
    (count == subscripts.len() && ascend && subscripts.iter().all(is_within)).then_some(shape)
}
