//! The Rust API, on cases with known answers.

mod acceptors;
mod expressions;
mod matrices;
mod motif_files;
mod patterns;
mod release;
mod round_trip;
mod statistics;
mod stored;
#[path = "../support/mod.rs"]
mod support;

use motifdfa::{Error, ErrorKind};

/// Expects an error of this kind whose message has `part` in it.
#[track_caller]
fn refused<T>(outcome: Result<T, Error>, kind: ErrorKind, part: &str) -> Error {
    let Err(error) = outcome else { panic!("expected an error with '{part}'") };
    assert!(
        error.kind() == kind && error.to_string().contains(part),
        "expected {kind:?} with '{part}': {error:?}"
    );
    error
}
