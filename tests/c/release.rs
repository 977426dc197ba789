//! Programs that were written against release 1.0.0, and compiled with its headers, run with this library.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::run::{code_blocks, run};
use crate::{Build, example};

/// From `git archive 4a77874 include c_examples README.md docs/c-api.md docs/cpp.md docs/python.md`.
const ARCHIVE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1.0.0.tar.gz");

fn in_release(test: impl FnOnce(&Path)) {
    let folder = tempfile::tempdir().unwrap();
    run(Command::new("tar").args(["-xzf", ARCHIVE]).current_dir(&folder), "").ok();
    test(folder.path());
}

#[test]
fn the_examples_of_1_0_0_print_what_those_of_today_do() {
    let fasta = ">one two\nCCAAC\nCGTT\n>two\nCGGTTCGGTT\n";
    in_release(|release| {
        for (name, arguments, added_argument, input) in [
            ("find_sites.c", &["TATAWAWR", "1", "ccTATAAAAGNTATAAATc"][..], None, ""),
            ("check_table.c", &[], None, ""),
            ("chi_sites.c", &[], None, ""),
            ("scan_fasta.c", &["AACCG", "0"], Some("/dev/stdin"), fasta),
            ("threads.cpp", &[], None, ""),
        ] {
            let source = fs::read_to_string(release.join("c_examples").join(name)).unwrap();
            let language = name.rsplit('.').next().unwrap();
            let build = Build { language, root: release, flags: &[] };
            let printed = build.compile(&source).run(arguments, input).ok();
            let todays =
                example(name, &[arguments, added_argument.as_slice()].concat(), input).ok();
            assert!(!printed.is_empty() && printed == todays, "{name}: {printed}");
        }
    });
}

#[test]
fn the_snippets_of_1_0_0s_manual_print_what_they_say() {
    in_release(|release| {
        let mut count = 0;
        for page in ["README.md", "docs/c-api.md", "docs/cpp.md"] {
            let text = fs::read_to_string(release.join(page)).unwrap();
            for (language, source) in code_blocks(&text).filter(|own| ["c", "cpp"].contains(&own.0))
            {
                let build = Build { language, root: release, flags: &[] };
                let printed = build.compile(&source).run(&[], "").ok();
                assert!(
                    source.contains(&format!("prints: {}", printed.trim_end())),
                    "{page}: {printed}"
                );
                count += 1;
            }
        }
        assert!(count >= 3);
    });
}
