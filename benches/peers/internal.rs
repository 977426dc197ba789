//! Sections that must force a route or an engine. Only the crate can, so they are ignored tests.

use std::process::Command;

use crate::measure::heading;

/// Prints the rows that a test prints.
fn run(test: &str) {
    let mut command = Command::new(env!("CARGO"));
    command.args(["test", "--release", "--lib", "--", "--ignored", "--nocapture", test]);
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines().filter(|line| line.starts_with('|')).for_each(|line| println!("{line}"));
}

pub fn tiny() {
    let columns =
        ["Letters", "Mismatches", "Median states", "Tiny", "Linear", "Least gain", "Median gain"];
    heading("The tiny route against the linear one", &columns);
    run("benchmark_tiny_against_linear");
}

pub fn planner() {
    heading("The planner's constants", &["Constant", "Measured on", "In the code", "Measured"]);
    run("benchmark_the_planners_constants");
}

pub fn satellites() {
    let columns =
        ["Motifs", "Text", "As planned", "Last resort", "Ratio", "As planned, on random text"];
    heading("Repeats that defeat the filters, in ns a letter", &columns);
    run("benchmark_satellites");
}
