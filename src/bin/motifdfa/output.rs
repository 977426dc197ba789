//! Writing results and messages.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};

pub type Out<'a> = BufWriter<&'a mut dyn Write>;

pub fn tell(kind: &str, message: &str) {
    crate::progress::clear();
    // Where standard error is gone, there is nobody left to tell.
    _ = writeln!(io::stderr(), "motifdfa: {kind}: {message}");
}

pub fn warn(message: &str) {
    tell("warning", message);
}

pub fn file_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn buffered(
    sink: &mut dyn Write,
    write: impl FnOnce(&mut Out) -> io::Result<()>,
) -> io::Result<()> {
    crate::progress::clear();
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.flush()
}

pub fn to_stdout(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    buffered(&mut io::stdout().lock(), write).context("standard output")
}

/// Writes a file whole or not at all: an existing one is replaced only by a complete new one.
pub fn to_file(path: &Path, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    let replace = || -> io::Result<()> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return buffered(&mut File::create(path)?, write);
        }
        // Through a symbolic link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let mut file = tempfile::Builder::new()
            .prefix(".motifdfa")
            .make_in(target.parent().unwrap_or(path), create)?;
        buffered(file.as_file_mut(), write)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|error| error.error)
    };
    replace().with_context(|| file_name(path))
}
