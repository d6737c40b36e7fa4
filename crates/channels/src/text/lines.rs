//! From a stream of bytes, in any encoding and with any line ends, to lines of text.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{ReadError, ReadFault, source::Source};

const MAX_LINE_BYTES: usize = 128 << 20;
const BUFFER_BYTES: usize = 64 << 10;

pub(super) struct Lines {
    bytes: BufReader<Box<dyn Read + Send>>,
    /// Whether the last line ended in `\r`, which a `\n` may complete.
    after_return: bool,
    /// The number of the last line given.
    pub(super) number: usize,
}

impl Lines {
    pub(super) fn new(source: Source) -> Result<Self, ReadFault> {
        let head = source.head();
        let encoding = Encoding::for_bom(head).map_or_else(|| unmarked(head), |(marked, _)| marked);
        if is_binary(&encoding.decode(head).0) {
            return Err(ReadFault::Format("binary data"));
        }
        let bytes: Box<dyn Read + Send> = match encoding == UTF_8 {
            true => Box::new(source),
            false => Box::new(Wide {
                bytes: BufReader::new(source),
                decoder: Some(encoding.new_decoder()),
            }),
        };
        Ok(Self {
            bytes: BufReader::with_capacity(BUFFER_BYTES, bytes),
            after_return: false,
            number: 0,
        })
    }

    /// The next line, without its end.
    pub(super) fn next(&mut self) -> Result<Option<String>, ReadError> {
        let Some(bytes) = self.next_bytes().map_err(|fault| match self.number {
            0 => fault.into(),
            number => fault.on_line(number + 1),
        })?
        else {
            return Ok(None);
        };
        self.number += 1;
        // Line by line, since the first byte that is not UTF-8 may come at any depth.
        let line = String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        // Joined files have byte-order marks within, and DOS programs end a file with Ctrl-Z.
        let bare = line.trim_start_matches('\u{feff}').trim_end_matches('\x1A');
        Ok(Some(if bare.len() == line.len() { line } else { bare.to_owned() }))
    }

    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>, ReadFault> {
        let mut line = Vec::new();
        loop {
            let buffer = match self.bytes.fill_buf() {
                Ok([]) => return Ok(Some(line).filter(|line| !line.is_empty())),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(ReadFault::Io(error)),
            };
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.bytes.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            if line.len() + length > MAX_LINE_BYTES {
                return Err(ReadFault::TooLarge(format!("{} MiB a line", MAX_LINE_BYTES >> 20)));
            }
            line.extend_from_slice(&buffer[..length]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.bytes.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Text may hold a stray control character. Of random bytes, one in ten is one.
fn is_binary(head: &str) -> bool {
    let is_control =
        |c: &char| c.is_ascii_control() && !c.is_whitespace() && !"\x1A\x1B".contains(*c);
    head.chars().filter(is_control).count() * 20 > head.chars().count()
}

/// UTF-16, read as UTF-8.
struct Wide {
    bytes: BufReader<Source>,
    /// None at the end.
    decoder: Option<Decoder>,
}

impl Read for Wide {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let bytes = self.bytes.fill_buf()?;
            let is_last = bytes.is_empty();
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, text, is_last);
            self.bytes.consume(read);
            let is_damaged = matches!(result, DecoderResult::Malformed(..));
            if is_last || is_damaged {
                self.decoder = None;
            }
            if is_damaged {
                let cause = "it is cut short or damaged, and not valid UTF-16";
                return Err(io::Error::new(ErrorKind::InvalidData, cause));
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
