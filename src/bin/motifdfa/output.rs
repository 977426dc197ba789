//! Writing results and messages.

use std::fmt::{self, Write as _};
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

/// A name as a field of a table, in which nothing can end the field or open a quotation.
pub fn escape(name: &[u8]) -> String {
    let mut field = String::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' => field.push_str("\\x22"),
                _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => {
                    field.extend(c.escape_default())
                }
                _ => field.push(c),
            }
        }
        _ = write!(field, "{}", chunk.invalid().escape_ascii());
    }
    field
}

/// A probability as C's `%e` would print it, with any exponent.
pub struct Scientific {
    mantissa: f64,
    exponent: i64,
    decimals: usize,
}

impl Scientific {
    pub fn new(value: f64, decimals: usize) -> Scientific {
        Scientific { mantissa: value, exponent: 0, decimals }
    }

    /// From a natural logarithm.
    pub fn from_ln(ln: f64) -> Scientific {
        let exponent = if ln.is_finite() && ln < -700.0 {
            (ln / std::f64::consts::LN_10).floor()
        } else {
            0.0
        };
        let mantissa = (-exponent).mul_add(std::f64::consts::LN_10, ln).exp();
        Scientific { mantissa, exponent: exponent as i64, decimals: 6 }
    }
}

impl fmt::Display for Scientific {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:.*e}", self.decimals, self.mantissa);
        let (digits, exponent) = text.split_once('e').ok_or(fmt::Error)?;
        write!(
            f,
            "{digits}e{:+03}",
            exponent.parse::<i64>().map_err(|_| fmt::Error)? + self.exponent
        )
    }
}

/// Thousandths of a bit, as bits.
pub struct Bits(pub i32);

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        write!(f, "{sign}{}.{:03}", size / 1000, size % 1000)
    }
}

pub fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}
