//! Reading a snapshot from disk, and writing a file so that no reader sees half of it.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::text::{self, HEADING};
use super::{Snapshot, SnapshotError};

const BYTE_ORDER_MARK: &str = "\u{feff}";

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
    file.read_to_end(&mut bytes).map_err(failed)?;
    let bytes = &bytes[start..];
    let text = str::from_utf8(bytes).map_err(|cause| SnapshotError::Corrupt {
        file: name.clone(),
        line: bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count(),
        cause: "this is not UTF-8 text".to_owned(),
    })?;
    text::parse(&name, text)
}

/// Writes a temporary file in the same folder, which is made if need be, and renames it. A link is
/// followed, and the permissions of an existing file are kept.
#[doc(hidden)]
pub fn write_atomically(path: &Path, contents: &(impl AsRef<[u8]> + ?Sized)) -> io::Result<()> {
    write_atomically_with(path, |file| file.write_all(contents.as_ref()))
}

/// As [`write_atomically`], for contents that `fill` makes.
#[doc(hidden)]
pub fn write_atomically_with(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A pipe or a device must be written to, not replaced.
        return fill(&mut File::create(path)?);
    }
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Not `tempfile_in`, whose files only their owner may read.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    fill(file.as_file_mut())?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
