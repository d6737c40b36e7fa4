//! Numbers as programs and spreadsheets write them.

use num_complex::Complex64;

/// A real number, with `.` or `,` as its decimal mark. NaN and infinities are numbers here.
pub(crate) fn real(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| respelt(text)?.parse().ok())
}

/// A real number, or a complex one as in `0.3-1.2i`, `0.3 - 1.2i` and `(0.3-1.2j)`.
pub(crate) fn complex(text: &str) -> Option<Complex64> {
    if let Some(value) = real(text) {
        return Some(value.into());
    }
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let text = respelt(bracketed.unwrap_or(text).trim())?;
    let body = text.strip_suffix(['i', 'j'])?;
    let joint = (body.rmatch_indices(['+', '-']).map(|(at, _)| at))
        .find(|&at| at > 0 && !body[..at].ends_with(['e', 'E', '+']));
    let Some(joint) = joint else {
        return Some(Complex64::new(0.0, body.parse().ok()?));
    };
    let re = body[..joint].trim_end().parse().ok()?;
    // Old versions of NumPy write `1+-2j`, so the imaginary part may have a sign of its own.
    let im: f64 = body[joint + 1..].trim_start().parse().ok()?;
    Some(Complex64::new(re, if body[joint..].starts_with('-') { -im } else { im }))
}

/// The text with an ASCII minus and decimal points, unless a comma in it is no decimal mark.
fn respelt(text: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    (text.match_indices(','))
        .all(|(at, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit))
        .then(|| text.replace(',', ".").replace('−', "-"))
}

/// Whether a cell was meant as a number, even a mistyped or missing one, and so is not a name.
pub(crate) fn is_meant_as_number(text: &str) -> bool {
    text.trim_start_matches(['(', '[', '+', '-', '−', '.'])
        .starts_with(|c: char| c.is_ascii_digit())
        || real(text).is_some()
        || ["na", "n/a", "null", "none"].iter().any(|word| text.eq_ignore_ascii_case(word))
        || is_spreadsheet_error(text)
}

/// Whether the text starts with a failed formula, which must not pass for a comment.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}
