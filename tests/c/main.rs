//! The C and C++ interfaces, through real compilers.
//!
//! With `MOTIFDFA_RUNNER` set, such as to a valgrind command, each program runs under it.

mod abi;
mod header;
mod refused;
mod release;
#[path = "../support/mod.rs"]
mod support;
mod sweep;

use std::path::{Path, PathBuf};
use std::process::Command;

use support::run::{Ran, libraries, project_file, run, snippets};
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// How to compile a program, with warnings as errors.
struct Build<'a> {
    /// `c` or `cpp`.
    language: &'a str,
    /// The folder that holds `include`.
    root: &'a Path,
    flags: &'a [&'a str],
}

/// A compiled program, in a folder of its own.
struct Program(TempDir);

impl Program {
    fn path(&self) -> PathBuf {
        self.0.path().join("program")
    }

    fn run(&self, arguments: &[&str], input: &str) -> Ran {
        let runner = std::env::var("MOTIFDFA_RUNNER").unwrap_or_default();
        let mut command = Command::new("env");
        run(command.args(runner.split_whitespace()).arg(self.path()).args(arguments), input)
    }

    fn run_without_runner(&self, arguments: &[&str]) -> Ran {
        run(Command::new(self.path()).args(arguments), "")
    }
}

impl Build<'_> {
    fn compile(&self, source: &str) -> Program {
        let program = Program(tempfile::tempdir().unwrap());
        let (compiler, standard, language) = if self.language == "c" {
            ("cc", "-std=c99", "c")
        } else {
            ("c++", "-std=c++17", "c++")
        };
        let mut command = Command::new(compiler);
        command.args([standard, "-Wall", "-Wextra", "-Wshadow", "-pedantic", "-Werror", "-g"]);
        command.args(["-x", language, "-", "-x", "none"]);
        command.arg("-I").arg(self.root.join("include")).arg(libraries().join("libmotifdfa.a"));
        command.args(self.flags).args(["-pthread", "-lm", "-ldl", "-o"]).arg(program.path());
        run(&mut command, source).ok();
        program
    }
}

fn compile_and_run(language: &str, source: &str, arguments: &[&str], input: &str) -> Ran {
    Build { language, root: ROOT.as_ref(), flags: &[] }.compile(source).run(arguments, input)
}

/// Compiles C with the allocator of `refusing.c`.
fn compile_refusing(source: &str) -> Program {
    let wrap = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign,--wrap=free";
    let source = project_file("tests/c/refusing.c") + source;
    Build { language: "c", root: ROOT.as_ref(), flags: &[wrap] }.compile(&source)
}

fn example(name: &str, arguments: &[&str], input: &str) -> Ran {
    let language = name.rsplit('.').next().unwrap();
    compile_and_run(language, &project_file(&format!("c_examples/{name}")), arguments, input)
}

#[test]
fn find_sites_runs_the_table_and_reports_errors() {
    let found = example("find_sites.c", &["TATAWAWR", "1", "ccTATAAAAGNTATAAATcTATANAAG"], "").ok();
    assert_eq!(found, "74 states\nan occurrence ends at 10\nan occurrence ends at 19\n");
    example("find_sites.c", &["TA[TA", "0", "A"], "").fails(2, &["offset 2"]);
}

#[test]
fn check_table_prints_the_counterexample() {
    assert_eq!(
        example("check_table.c", &[], "").ok(),
        "wrong on TATATA\n5 states, and its own language needs 5\n"
    );
}

#[test]
fn scan_fasta_finds_hits_across_lines_and_buffers() {
    let fasta = format!(">one two\nCCAAC\nCGTT\n>long\n{}\n", "CGGTT".repeat(2000));
    let found = example("scan_fasta.c", &["AACCG", "0", "/dev/stdin"], &fasta).ok();
    assert!(
        found.starts_with("one\t2\t7\t+\t0\nlong\t0\t5\t-\t0\n") && found.lines().count() == 2001,
        "{found}"
    );
}

#[test]
fn chi_sites_prints_the_tail() {
    assert_eq!(
        example("chi_sites.c", &[], "").ok(),
        "expected 70.8, log10 P(N >= 499) = -238.9738442\n"
    );
}

#[test]
fn eight_threads_share_a_searcher_and_an_automaton() {
    let expected: String =
        (1..=8).map(|n| format!("{0} hits, {1} exact, at {0} ends\n", 200 * n, 100 * n)).collect();
    assert_eq!(example("threads.cpp", &[], "").ok(), expected);
}

#[test]
fn every_error_path_gives_its_status_and_place() {
    assert_eq!(compile_and_run("c", &project_file("tests/c/errors.c"), &[], "").ok(), "done\n");
}

#[test]
fn batches_pieces_circles_and_sequence_files_have_their_known_answers() {
    assert_eq!(compile_and_run("c", &project_file("tests/c/scanning.c"), &[], "").ok(), "done\n");
}

#[test]
fn the_cpp_layer_works_throughout() {
    assert_eq!(
        compile_and_run("cpp", &project_file("tests/c/wrapper.cpp"), &[], "").ok(),
        "done\n"
    );
}

/// `console` blocks run in `tests/external`, `rust` as doctests, `python` under pytest and `r` in `.ci/r`.
#[test]
fn every_snippet_in_the_docs_is_compiled_or_run() {
    let scripts = [".ci/tests", ".ci/installation", ".ci/r"].map(project_file).concat();
    for (language, text, page) in snippets() {
        match &*language {
            "c" | "cpp" => {
                let printed = compile_and_run(&language, &text, &[], "").ok();
                assert!(
                    text.contains(&format!("prints: {}", printed.trim_end())),
                    "{page} does not say that it prints: {printed}"
                );
            }
            "sh" => text.lines().for_each(|line| {
                let command = line.split(" #").next().unwrap().trim();
                assert!(scripts.contains(command), "CI does not run '{command}' of {page}");
            }),
            "cmake" => text.lines().for_each(|line| {
                assert!(project_file("c_examples/CMakeLists.txt").contains(line), "{line}")
            }),
            "rust" => assert!(project_file("src/lib.rs").contains(&page), "{page} is no doctest"),
            other => assert!(
                ["console", "python", "r"].contains(&other),
                "nothing runs the '{other}' block of {page}"
            ),
        }
    }
}
