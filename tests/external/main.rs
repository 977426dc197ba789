//! Tests that need real data (`MOTIFDFA_DATA`), or other programs. Without, they show as ignored.

mod c_header;
mod collections;
mod docs;
mod real_data;
#[path = "../support/mod.rs"]
mod support;
mod tools;

use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};

fn has_tool(name: &str) -> bool {
    Command::new(name).arg("-?").output().is_ok()
}

fn trial(name: impl Into<String>, can_run: bool, test: impl FnOnce() + Send + 'static) -> Trial {
    let test = || {
        test();
        Ok(())
    };
    Trial::test(name, test).with_ignored_flag(!can_run)
}

/// A trial for each of the named functions.
#[macro_export]
macro_rules! trials {
    ($can_run:expr => $($test:ident),+ $(,)?) => {
        vec![$($crate::trial(stringify!($test), $can_run, $test)),+]
    };
}

fn main() -> ExitCode {
    let trials = [
        real_data::trials(),
        collections::trials(),
        tools::trials(),
        c_header::trials(),
        docs::trials(),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials.into_iter().flatten().collect()).exit_code()
}
