//! From bytes to text whose lines end in `\n`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadFault;

pub(super) fn decode(bytes: &[u8]) -> Result<String, ReadFault> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged {
        let cause = format!("is cut short or damaged: it is not valid {}", encoding.name());
        return Err(ReadFault::Malformed(cause));
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1A');
    if text.chars().any(|c| c.is_ascii_control() && !c.is_whitespace()) {
        return Err(ReadFault::Format("binary data, such as a version 4 MAT file"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
