//! Results as the named arrays of an NPZ or MAT file.

use std::fs::File;
use std::io;

use aircomp_arrays::{WriteError, Writer};

use super::cell::Cell;
use super::columns::Column;

/// The longest name that MATLAB takes.
const LONGEST_NAME: usize = 63;

/// With several results, the first index of each array runs over them.
pub fn write(columns: Vec<Column>, count: usize, mut file: Writer<&mut File>) -> io::Result<()> {
    let written = columns.iter().try_for_each(|column| add(column, count, &mut file));
    written.and_then(|()| file.finish().map(drop)).map_err(io::Error::other)
}

fn add(column: &Column, count: usize, file: &mut Writer<&mut File>) -> Result<(), WriteError> {
    let Column { name, shape: room, .. } = column;
    let shape: Vec<usize> =
        Some(count).filter(|_| count != 1).into_iter().chain(room.clone()).collect();
    if column.is_text {
        let texts = || Ok(column.cells(count)?.map(|cell| cell.map(Cell::into_text)));
        return file.text(name, &shape, texts);
    }
    let values = column.cells(count)?.flat_map(|cell| match cell {
        Ok(cell) => cell.into_numbers(room).into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    });
    if column.is_complex {
        file.complex(name, &shape, values)
    } else {
        file.real(name, &shape, values.map(|value| value.map(|it| it.re)))
    }
}

/// The name in ASCII, with a letter first. Any other character is spelled by its code, as `u3c3` for σ.
pub fn matlab_name(name: &str) -> String {
    let spelled = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => c.to_string(),
        _ => format!("u{:x}", u32::from(c)),
    };
    let lead = if name.starts_with(|c: char| c == '_' || c.is_ascii_digit()) { "x" } else { "" };
    let mut name: String = [lead.to_owned()].into_iter().chain(name.chars().map(spelled)).collect();
    name.truncate(LONGEST_NAME);
    name
}
