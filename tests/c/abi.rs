//! The header, the library and the list of what is promised all agree.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::support::run::{libraries, project_file, run};
use crate::{compile_and_run, header};

#[test]
fn the_committed_header_is_cbindgens() {
    assert!(
        project_file("include/motifdfa.h") == include_str!(concat!(env!("OUT_DIR"), "/motifdfa.h")),
        "run `make header`"
    );
}

#[test]
fn every_function_documents_its_ownership_and_thread_safety() {
    for function in header::functions() {
        assert!(
            function.comment.contains("Ownership: ") && function.comment.contains("Threads: "),
            "{}",
            function.name
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_shared_library_exports_the_headers_functions_and_nothing_else() {
    let symbols = run(
        Command::new("nm").args(["-D", "--defined-only"]).arg(libraries().join("libmotifdfa.so")),
        "",
    )
    .ok();
    let exported: BTreeSet<String> =
        symbols.lines().map(|line| line.rsplit(' ').next().unwrap().into()).collect();
    assert_eq!(exported, header::functions().into_iter().map(|function| function.name).collect());
}

#[test]
fn the_whole_body_of_every_export_is_inside_the_panic_guard() {
    let mut guarded = BTreeSet::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/ffi")).unwrap() {
        for export in
            fs::read_to_string(file.unwrap().path()).unwrap().split("#[unsafe(no_mangle)]").skip(1)
        {
            let name = export.split_once("fn ").unwrap().1.split_once('(').unwrap().0;
            let body = export.split_once(" {\n").unwrap().1.split_once("\n}").unwrap().0;
            // rustfmt starts each top-level statement at this indent, and ends it with a bracket.
            let is_top_level = |line: &&str| {
                line.strip_prefix("    ").is_some_and(|rest| rest.starts_with(char::is_alphabetic))
            };
            let statements: Vec<&str> = body.lines().filter(is_top_level).collect();
            let is_guard =
                |call: &&str| statements[0].trim().starts_with(&format!("guard::{call}("));
            if statements.len() == 1
                && ["value", "free", "status", "create"].iter().any(is_guard)
                && body.ends_with(')')
            {
                guarded.insert(name.to_string());
            }
        }
    }
    let unguarded: Vec<String> = header::functions()
        .into_iter()
        .map(|f| f.name)
        .filter(|name| !guarded.contains(name))
        .collect();
    assert!(unguarded.is_empty() && !guarded.is_empty(), "{unguarded:?}");
}

/// A release may add lines to `abi.txt`, but never change or remove one.
#[test]
fn the_functions_constants_and_the_hits_layout_are_those_promised() {
    let field = |name| {
        format!(
            "printf(\"mdfa_hit.{name}: %zu bytes at %zu\\n\", sizeof hit.{name}, offsetof(mdfa_hit, {name}));"
        )
    };
    let fields = ["start", "end", "motif", "strand", "errors", "score"].map(field).concat();
    let source = format!(
        "#include <stdio.h>\n#include <motifdfa.h>\nint main(void) {{ mdfa_hit hit; printf(\"mdfa_hit: %zu bytes\\n\", sizeof hit); {fields} }}\n"
    );
    let mut found: BTreeSet<String> =
        compile_and_run("c", &source, &[], "").ok().lines().map(String::from).collect();
    found.extend(header::constants().iter().map(|(name, value)| format!("{name} = {value}")));
    found.extend(
        project_file("include/motifdfa.h")
            .lines()
            .filter(|line| line.starts_with("typedef") && line.ends_with(';'))
            .map(String::from),
    );
    for function in header::functions() {
        let types: Vec<&str> = function.parameters.iter().map(|parameter| &*parameter.0).collect();
        found.insert(format!("{}({}) -> {}", function.name, types.join(", "), function.returns));
    }
    let promised: BTreeSet<String> =
        project_file("tests/c/abi.txt").lines().map(String::from).collect();
    let list =
        |lines: Vec<&String>| lines.into_iter().map(|line| format!("\n{line}")).collect::<String>();
    assert!(
        promised.is_subset(&found),
        "changed or gone:{}",
        list(promised.difference(&found).collect())
    );
    assert!(
        found.is_subset(&promised),
        "add to tests/c/abi.txt:{}",
        list(found.difference(&promised).collect())
    );
}
