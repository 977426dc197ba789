//! What the program says on standard error.

use std::io::{self, Write};
use std::path::Path;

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
