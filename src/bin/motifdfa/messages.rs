//! What the program says on standard error, and by its exit status.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use motifdfa::ErrorKind;

pub const DIFFERENT: u8 = 1;
const BAD_INPUT: u8 = 2;
pub const OVER_LIMIT: u8 = 3;

/// Something of the program's own does not fit the memory budget.
#[derive(Debug)]
pub struct OverBudget(pub &'static str);

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} exceeds the memory budget", self.0)
    }
}

impl std::error::Error for OverBudget {}

pub fn status_of(error: &anyhow::Error) -> u8 {
    match error.downcast_ref::<motifdfa::Error>().map(motifdfa::Error::kind) {
        Some(ErrorKind::Limit | ErrorKind::OutOfMemory | ErrorKind::Accuracy) => OVER_LIMIT,
        _ if error.is::<OverBudget>() => OVER_LIMIT,
        _ => BAD_INPUT,
    }
}

pub fn describe(error: &anyhow::Error) -> String {
    let is_over_budget = error.is::<OverBudget>()
        || error.downcast_ref::<motifdfa::Error>().is_some_and(motifdfa::Error::is_over_budget);
    let hint = if is_over_budget { " (for a larger budget, raise --max-memory)" } else { "" };
    format!("{error:#}{hint}")
}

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
