//! Results as CSV: a row for each, and a column for each number.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use aircomp::crosscheck::figures::{csv_text, exact};

use super::columns::Column;

pub fn write(columns: &[Column], count: usize, file: &mut File) -> io::Result<()> {
    let mut file = BufWriter::new(file);
    let headings: Vec<String> = columns.iter().flat_map(headings).collect();
    if !is_ascii(columns, count)? {
        // Without this mark, Excel reads UTF-8 as the local code page.
        file.write_all("\u{feff}".as_bytes())?;
    }
    writeln!(file, "{}", headings.join(","))?;
    let mut readers = columns.iter().map(|it| it.cells(count)).collect::<io::Result<Vec<_>>>()?;
    let number = |value: f64| if value.is_nan() { String::new() } else { exact(value) };
    for _ in 0..count {
        let mut row = Vec::with_capacity(headings.len());
        for (Column { is_text, is_complex, shape, .. }, cells) in columns.iter().zip(&mut readers) {
            let cell = cells.next().unwrap_or(Err(io::ErrorKind::UnexpectedEof.into()))?;
            if *is_text {
                row.push(csv_text(&cell.into_text()));
                continue;
            }
            let values = cell.into_numbers(shape);
            row.extend(values.iter().map(|value| number(value.re)));
            row.extend(values.iter().filter(|_| *is_complex).map(|value| number(value.im)));
        }
        writeln!(file, "{}", row.join(","))?;
    }
    file.flush()
}

/// `g`, or `b[1]` and so on. A complex `b` is `b_re` and then `b_im`.
fn headings(column: &Column) -> Vec<String> {
    let mut entries = vec![Vec::new()];
    for &size in &column.shape {
        let longer =
            |entry: Vec<String>| (1..=size).map(move |at| [&entry[..], &[at.to_string()]].concat());
        entries = entries.into_iter().flat_map(longer).collect();
    }
    let parts: &[&str] = if column.is_complex { &["_re", "_im"] } else { &[""] };
    let heading = |part: &str, entry: &[String]| match entry {
        [] => csv_text(&format!("{}{part}", column.name)),
        _ => csv_text(&format!("{}{part}[{}]", column.name, entry.join(", "))),
    };
    parts.iter().flat_map(|part| entries.iter().map(|entry| heading(part, entry))).collect()
}

fn is_ascii(columns: &[Column], count: usize) -> io::Result<bool> {
    let mut is_ascii = columns.iter().all(|column| column.name.is_ascii());
    for column in columns.iter().filter(|column| column.is_text) {
        for cell in column.cells(count)? {
            is_ascii &= cell?.into_text().is_ascii();
        }
    }
    Ok(is_ascii)
}
