//! Numbers as programs and spreadsheets write them.

use num_complex::Complex64;

/// A real number, with `.` or `,` as its decimal mark. NaN and infinities are numbers here.
pub(crate) fn real(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| with_decimal_comma(text)).or_else(|| respelt(text)?.parse().ok())
}

/// A number that may be an id: whole, and not negative.
pub(crate) fn whole(text: &str) -> Option<f64> {
    real(text).filter(|x| *x >= 0.0 && x.fract() == 0.0)
}

/// The usual case of [`respelt`], without its allocations.
fn with_decimal_comma(text: &str) -> Option<f64> {
    let at = text.find(',').filter(|&at| at > 0)?;
    let mut buffer = [0; 32];
    let bytes = buffer.get_mut(..text.len())?;
    bytes.copy_from_slice(text.as_bytes());
    bytes[at] = b'.';
    let is_between_digits = bytes[at - 1].is_ascii_digit() && bytes.get(at + 1)?.is_ascii_digit();
    str::from_utf8(bytes).ok().filter(|_| is_between_digits)?.parse().ok()
}

/// A real number, or a complex one as in `0.3-1.2i`, `0.3 - 1.2i` and `(0.3-1.2j)`.
pub(crate) fn complex(text: &str) -> Option<Complex64> {
    if let Some(value) = real(text) {
        return Some(value.into());
    }
    if !text.contains(['i', 'j']) {
        return None;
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

/// The text in ASCII and with decimal points, unless a comma in it is no decimal mark.
fn respelt(text: &str) -> Option<String> {
    let plain: String = text.chars().filter_map(in_ascii).collect();
    let is_digit = |c: char| c.is_ascii_digit();
    (plain.match_indices(','))
        .all(|(at, _)| plain[..at].ends_with(is_digit) && plain[at + 1..].starts_with(is_digit))
        .then(|| plain.replace(',', "."))
}

/// What a typeset or full-width character stands for, if anything.
fn in_ascii(c: char) -> Option<char> {
    match c {
        '−' | '–' | '‐' | '‑' => Some('-'),
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0),
        '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}' => None,
        // Fortran's exponent in double precision.
        'D' => Some('e'),
        _ => Some(if c.is_whitespace() { ' ' } else { c }),
    }
}

/// The first point or comma of a number.
pub(crate) fn decimal_mark(text: &str) -> Option<u8> {
    text.bytes().find(|byte| matches!(byte, b'.' | b','))
}

/// A number without its thousands marks, and its decimal mark, where no other reading is possible:
/// `1,234.5`, `1.234,5`, `1 234,5`, `1'234` and `1,234,567`, but not `1,234`.
pub(crate) fn ungrouped(text: &str) -> Option<(String, Option<u8>)> {
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let group = unsigned.chars().find(|c| !c.is_ascii_digit())?;
    let mark = match group {
        ',' => Some(b'.'),
        '.' => Some(b','),
        // Spaces part numbers too, so only a decimal comma vouches for one.
        ' ' if text.contains(',') => Some(b','),
        '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’' => decimal_mark(text),
        _ => return None,
    };
    let whole = mark.and_then(|mark| unsigned.split(char::from(mark)).next()).unwrap_or(unsigned);
    let is_lone =
        matches!(group, ',' | '.') && whole == unsigned && whole.matches(group).count() == 1;
    let digits = text.replace(group, "");
    (!is_lone
        && is_grouped(whole, group)
        && !unsigned[whole.len()..].contains(group)
        && real(&digits).is_some())
    .then_some((digits, mark))
}

fn is_grouped(digits: &str, mark: char) -> bool {
    !digits.starts_with('0')
        && digits.split(mark).enumerate().all(|(at, group)| {
            (group.len() == 3 || (at == 0 && (1..3).contains(&group.len())))
                && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// Whether the comma of a number such as `1,234` may stand between thousands.
pub(crate) fn may_be_thousands(text: &str) -> bool {
    is_grouped(text.trim_start_matches(['-', '+', '−']), ',')
}

/// Whether a cell is a number in any notation that is read.
pub(crate) fn is_number(text: &str) -> bool {
    complex(text).is_some() || ungrouped(text).is_some()
}

/// A number in ASCII, with a decimal point and no thousands marks. Other text stays as it is.
pub(crate) fn respelt_cell(text: &str) -> String {
    let digits = complex(text).map(|_| text.to_owned()).or_else(|| Some(ungrouped(text)?.0));
    digits.and_then(|digits| respelt(&digits)).unwrap_or_else(|| text.to_owned())
}

/// Whether a cell was meant as a number, even a mistyped or missing one, and so is not a name.
pub(crate) fn is_meant_as_number(text: &str) -> bool {
    let unsigned =
        text.trim_start_matches(['(', '[', '+', '-', '−', '–', '.', '<', '>', '~', '\'']);
    (unsigned.starts_with(|c: char| c.is_ascii_digit()) && !is_date_or_time(text))
        || complex(text).is_some()
        || ["na", "n/a", "null", "none"].iter().any(|word| text.eq_ignore_ascii_case(word))
        || is_spreadsheet_error(text)
        || text.strip_prefix('=').is_some_and(|formula| formula.starts_with(char::is_alphanumeric))
}

/// Whether the text starts as `2024-01-31`, `31.01.2024`, `1/31/24`, `31 Jan 2024` or `9:30` does.
pub(crate) fn is_date_or_time(text: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let first = digits(text);
    let Some(mark @ (b'-' | b'/' | b'.' | b':' | b' ')) = text.as_bytes().get(first).copied()
    else {
        return false;
    };
    let rest = &text[first + 1..];
    let second = digits(rest);
    let third = rest[second..].strip_prefix(char::from(mark)).map_or(0, digits);
    match (first, mark, second, third) {
        (1 | 2, b':', 2, _) => true,
        (4, b'-' | b'/' | b'.', 1 | 2, 1 | 2) | (1 | 2, b'-' | b'/' | b'.', 1 | 2, 4) => true,
        (1 | 2, b'-' | b'/', 1 | 2, 2) | (2, b'.', 2, 2) => true,
        (1 | 2, _, 0, _) => {
            rest.get(..3).is_some_and(|name| MONTHS.iter().any(|it| it.eq_ignore_ascii_case(name)))
        }
        _ => false,
    }
}

/// Whether the text starts with a failed formula, which must not pass for a comment.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: &str = "N/A DIV/0! VALUE! NUM! REF! NAME? NULL! SPILL! CALC! DATA! BLOCKED! \
                          UNKNOWN! FIELD! CONNECT! BUSY! WERT! ZAHL! BEZUG! NV VALEUR! ¡";
    text.strip_prefix('#')
        .is_some_and(|rest| ERRORS.split(' ').any(|error| rest.starts_with(error)))
}
