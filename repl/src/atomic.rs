//! Writing a file so that it appears whole or not at all.

use atomic_write_file::AtomicWriteFile;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The old file stays whole until the new one is, and keeps its permissions and any link to it. On Linux
/// the new one has no name until then, so even a kill leaves nothing behind.
pub fn write(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if fs::metadata(&target).is_ok_and(|old| !old.is_file() || old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let file = AtomicWriteFile::open(&target)?;
    let mut out = BufWriter::new(file.as_file());
    fill(&mut out).and_then(|()| out.flush())?;
    drop(out);
    file.commit()
}
