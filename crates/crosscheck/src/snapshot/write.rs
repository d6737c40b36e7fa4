//! Writing a file so that no reader sees half of it, and no interruption leaves half of it behind.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::Path;

use tempfile::{Builder, TempPath};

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
    // The file has no name until it is whole, so the system removes it however the process ends.
    let mut file = linkable(folder).or_else(|_| tempfile::tempfile_in(folder))?;
    fill(&mut file)?;
    file.sync_all()?;
    aircomp_optim::interrupt::checkpoint();
    let named = link(&file, folder).or_else(|_| copy(&mut file, folder))?;
    if let Some(existing) = existing {
        fs::set_permissions(&named, existing.permissions())?;
    }
    named.persist(path).map_err(|failure| failure.error)
}

/// A file with no name, which [`link`] can give one.
#[cfg(target_os = "linux")]
fn linkable(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    Ok(open(folder, flags, Mode::from_raw_mode(0o666))?.into())
}

#[cfg(target_os = "linux")]
fn link(file: &File, folder: &Path) -> io::Result<TempPath> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;
    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |path: &Path| Ok(linkat(CWD, &source, CWD, path, AtFlags::SYMLINK_FOLLOW)?);
    Ok(Builder::new().make_in(folder, link)?.into_temp_path())
}

#[cfg(not(target_os = "linux"))]
fn linkable(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<TempPath> {
    Err(io::ErrorKind::Unsupported.into())
}

fn copy(file: &mut File, folder: &Path) -> io::Result<TempPath> {
    // Not `tempfile_in`, whose files only their owner may read.
    let mut named = Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.rewind()?;
    io::copy(file, named.as_file_mut())?;
    named.as_file().sync_all()?;
    Ok(named.into_temp_path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_no_name_until_it_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (path, count) = (folder.path().join("out"), || fs::read_dir(&folder).unwrap().count());
        write_atomically_with(&path, |file| write!(file, "{} files", count())).unwrap();
        assert_eq!((&*fs::read_to_string(&path).unwrap(), count()), ("0 files", 1));
    }

    #[test]
    fn a_file_that_cannot_be_linked_is_copied_whole() {
        let (folder, mut file) = (tempfile::tempdir().unwrap(), tempfile::tempfile().unwrap());
        file.write_all(b"whole").unwrap();
        assert_eq!(fs::read(copy(&mut file, folder.path()).unwrap()).unwrap(), b"whole");
    }
}
