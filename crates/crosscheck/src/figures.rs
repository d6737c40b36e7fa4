//! Numbers as reports print them.

/// `value` to so many significant digits, without trailing zeros, and with an exponent only where
/// that is shorter to read.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return if value.is_nan() { "undefined".to_owned() } else { value.to_string() };
    }
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value);
    exact(rounded + 0.0)
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// An order of magnitude, such as `3e-9`.
pub fn magnitude(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        _ if value.is_finite() => format!("{value:.0e}"),
        _ => "-".to_owned(),
    }
}

/// A time to two digits, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (factor, unit) = match seconds {
        _ if seconds < 0.995e-3 => (1e6, "µs"),
        _ if seconds < 0.995 => (1e3, "ms"),
        _ => (1.0, "s"),
    };
    format!("{} {unit}", significant(seconds * factor, 2))
}

/// A list that fits on a line: its ends, if it is long.
pub fn list(values: &[f64], digits: usize) -> String {
    abridged(values, |value| significant(value, digits))
}

/// As [`list`], for complex numbers.
pub fn complex_list(real: &[f64], imaginary: &[f64], digits: usize) -> String {
    let values: Vec<_> = real.iter().zip(imaginary).collect();
    abridged(&values, |(&re, &im)| complex(re, im, |part| significant(part, digits)))
}

/// A complex number as Python and MATLAB read it, such as `0.3-1.2j`.
pub fn complex(re: f64, im: f64, part: impl Fn(f64) -> String) -> String {
    format!("{}{}{}j", part(re), if im < 0.0 { '-' } else { '+' }, part(im.abs()))
}

/// A text as one cell of CSV. What a spreadsheet would take for a formula or a number gets an
/// apostrophe in front.
pub fn csv_text(text: &str) -> String {
    let start = text.trim_start();
    let is_taken = start.starts_with(['=', '+', '-', '@'])
        || text.starts_with(['\t', '\r'])
        || start.parse::<f64>().is_ok_and(f64::is_finite);
    let text = if is_taken { format!("'{text}") } else { text.to_owned() };
    // Semicolons and tabs separate cells for some spreadsheets.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// A whole CSV file, with the byte-order mark that Excel needs to read anything but ASCII.
pub fn csv_file(text: String) -> String {
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

fn abridged<T: Copy>(values: &[T], text: impl Fn(T) -> String) -> String {
    let joined = |values: &[T]| values.iter().map(|&it| text(it)).collect::<Vec<_>>().join(", ");
    match values {
        [first @ .., last] if values.len() > 6 => {
            format!("({}, …, {})", joined(&first[..4]), joined(&[*last]))
        }
        _ => format!("({})", joined(values)),
    }
}

/// Rows of cells, each column as wide as its widest cell.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:<0$}", width + 3)).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
