//! Reading a snapshot from disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::text::{self, HEADING};
use super::{Snapshot, SnapshotError};

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// More than the largest sweep takes.
const MOST_BYTES: u64 = 1 << 30;

pub(super) fn load(path: &Path) -> Result<Snapshot, SnapshotError> {
    let name = path.display().to_string();
    let failed = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => SnapshotError::Missing(name.clone()),
        _ => SnapshotError::Io(name.clone(), cause),
    };
    // The heading first, so that a huge file of another kind is never read.
    let (mut file, mut bytes) = (File::open(path).map_err(failed)?, Vec::new());
    (&mut file).take(64).read_to_end(&mut bytes).map_err(failed)?;
    let start =
        if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK.len() } else { 0 };
    if !bytes[start..].starts_with(HEADING.as_bytes()) {
        return Err(SnapshotError::Foreign(name));
    }
    if file.take(MOST_BYTES).read_to_end(&mut bytes).map_err(failed)? as u64 == MOST_BYTES {
        return Err(failed(io::Error::other("it is over the limit of 1 GiB")));
    }
    let bytes = &bytes[start..];
    let text = str::from_utf8(bytes).map_err(|cause| SnapshotError::Corrupt {
        file: name.clone(),
        line: bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count(),
        cause: "this is not UTF-8 text".to_owned(),
    })?;
    text::parse(&name, text)
}
