//! Writing to the path that the user has named, which may be a pipe or a device. It must not know what is written.

use crate::atomic;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Whether `path` is where standard output goes, under any name.
pub fn is_standard_output(path: &Path) -> bool {
    #[cfg(unix)]
    {
        use std::os::{fd::AsFd, unix::fs::MetadataExt};
        let identity = |facts: io::Result<fs::Metadata>| facts.ok().map(|it| (it.dev(), it.ino()));
        let own = identity(io::stdout().as_fd().try_clone_to_owned().and_then(|it| File::from(it).metadata()));
        own.is_some() && own == identity(path.metadata())
    }
    #[cfg(not(unix))]
    path.as_os_str().eq_ignore_ascii_case("CON")
}

/// A file appears whole or not at all.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let is_piped = is_standard_output(path);
    if !is_piped && (!path.exists() || path.is_file()) {
        return atomic::write(path, |out| fill(out));
    }
    // A pipe or a device cannot be replaced.
    let sink: Box<dyn Write> = if is_piped { Box::new(io::stdout()) } else { Box::new(File::create(path)?) };
    let mut out = BufWriter::new(sink);
    fill(&mut out).and_then(|()| out.flush())
}
