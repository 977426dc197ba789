//! Every export, with each argument in turn made bad, and each allocation in turn refused. The calls
//! are generated from the header, so a new export is covered without anyone remembering to.

use crate::compile_refusing;
use crate::header::{self, Function};
use crate::support::run::project_file;

/// What a call with a bad argument must do.
#[derive(Clone, Copy, PartialEq)]
enum Must {
    Fail,
    Survive,
}

fn handle(kind: &str) -> Option<&str> {
    let name =
        kind.trim_start_matches("const ").strip_prefix("mdfa_")?.trim_end_matches([' ', '*']);
    kind.ends_with('*').then_some(name)
}

/// An argument that is valid for its type. `sweep.c` has the objects and the arrays.
fn good(function: &Function, kind: &str, name: &str) -> String {
    let takes_a_row =
        ["_from_att", "_region_file_read"].iter().any(|own| function.name.ends_with(own));
    match (kind, handle(kind)) {
        ("mdfa_error **", _) => "&error".into(),
        ("const struct mdfa_hit *", _) => "some_hits".into(),
        ("const mdfa_searcher *", _) if function.name == "mdfa_pcr_new" => "primers".into(),
        ("mdfa_sequence_reader *", _) if name == "mate" => "NULL".into(),
        _ if kind.starts_with("struct ") => "scratch()".into(),
        ("mdfa_read_fn", _) => "read_nothing".into(),
        ("const char *", _) if name == "path" => "\"/dev/null\"".into(),
        (_, Some(of)) if kind.ends_with("**") => format!("&made.{of}"),
        (_, Some(of)) => format!("given.{of}"),
        ("const char *", _) if takes_a_row => "\"0 0 1\"".into(),
        ("const char *", _) if function.name.ends_with("_set_format") => "\"table\"".into(),
        ("const char *", _) => "\"ACGTN\"".into(),
        ("const double *", _) => "quarters".into(),
        ("double", _) => "0.5".into(),
        ("size_t", _) if name == "bytes" => "1 << 30".into(),
        ("size_t", _) if name == "motif_count" || name == "initial_count" => {
            if name == "motif_count" { "1" } else { "0" }.into()
        }
        ("size_t", _) => if takes_a_row { "5" } else { "4" }.into(),
        ("uint32_t" | "int64_t", _) if ["first", "last", "state_count"].contains(&name) => {
            "1".into()
        }
        _ if kind.ends_with('*') => "scratch()".into(),
        _ => "0".into(),
    }
}

fn bad(kind: &str, name: &str) -> Vec<(&'static str, Must)> {
    let is_optional = [
        "const mdfa_budget *",
        "const mdfa_scoring *",
        "const mdfa_scope *",
        "mdfa_error **",
        "void *",
    ]
    .contains(&kind)
        || name == "initial"
        || (kind, name) == ("mdfa_sequence_reader *", "mate");
    let mut values = match kind {
        "uint32_t" if name == "max_repeat" => vec![("UINT32_MAX", Must::Survive)],
        "uint32_t" => vec![("UINT32_MAX", Must::Fail)],
        "size_t" => vec![
            ("0", Must::Survive),
            ("SIZE_MAX", if name == "bytes" { Must::Survive } else { Must::Fail }),
        ],
        "uint64_t" => vec![("UINT64_MAX", Must::Survive)],
        "int64_t" => {
            vec![("0", Must::Fail), ("INT64_MIN", Must::Survive), ("INT64_MAX", Must::Survive)]
        }
        "int32_t" => vec![("INT32_MIN", Must::Survive)],
        "double" => vec![("NAN", Must::Fail), ("INFINITY", Must::Fail), ("-INFINITY", Must::Fail)],
        "const double *" if !is_optional => vec![("nans", Must::Fail), ("infinities", Must::Fail)],
        "const char *" => vec![(
            "\"\\xff\\xfe\\xfd\\xfc\\xfb\"",
            if name == "name" { Must::Fail } else { Must::Survive },
        )],
        "mdfa_read_fn" => vec![("NULL", Must::Fail)],
        "const uint32_t *" => vec![("huge", Must::Survive)],
        _ => vec![],
    };
    values.extend(
        kind.ends_with('*')
            .then_some(("NULL", if is_optional { Must::Survive } else { Must::Fail })),
    );
    values
}

/// A C condition on `result`, from what the function's comment says.
fn is_neutral(function: &Function) -> &'static str {
    let named = [
        ("NaN", "isnan(result)"),
        ("-1 if", "result == -1"),
        ("`MDFA_NO_STATE` if", "result == MDFA_NO_STATE"),
        ("`INT32_MAX`", "result == INT32_MAX"),
        ("\"\" for NULL", "!*result"),
    ];
    named
        .iter()
        .find(|(words, _)| function.comment.contains(words))
        .map_or("!result", |named| named.1)
}

fn call(function: &Function, arguments: &[String], must: Option<Must>) -> String {
    let text = format!("{}({})", function.name, arguments.join(", "));
    let has_error = arguments.last().is_some_and(|last| last == "&error");
    let outputs = arguments.iter().filter(|argument| argument.starts_with("&made."));
    let dirty: String = outputs.clone().map(|output| format!("*{output} = scratch(); ")).collect();
    let are_null: String = outputs.map(|output| format!(" && !*{output}")).collect();
    let refusing = match &*function.returns {
        "mdfa_status" => format!(
            "REFUSE_EACH({dirty}, {text}, {}error{are_null});",
            if has_error { "" } else { "!" }
        ),
        _ => format!("WITHOUT_MEMORY({text});"),
    };
    let check = match (&*function.returns, must) {
        ("void", _) => return refusing + "\n",
        ("mdfa_status", Some(Must::Fail)) => {
            format!("result != MDFA_OK && result != MDFA_ERROR_INTERNAL && error{are_null}")
        }
        ("mdfa_status", None) if !function.name.ends_with("_from_json") => {
            "result == MDFA_OK && !error".into()
        }
        ("mdfa_status", _) => format!(
            "result == MDFA_OK || (result != MDFA_ERROR_INTERNAL && {}error{are_null})",
            if has_error { "" } else { "!" }
        ),
        (_, Some(Must::Fail)) => is_neutral(function).into(),
        _ => return refusing + "\n",
    };
    format!(
        "{refusing} {{ {dirty}{} result = {text}; conclude({check}, {text:?}); }}\n",
        function.returns
    )
}

#[test]
fn every_export_survives_every_bad_argument_and_refused_memory() {
    let mut calls = String::new();
    for function in header::functions() {
        let valid: Vec<String> =
            function.parameters.iter().map(|(kind, name)| good(&function, kind, name)).collect();
        let reuses = function.name.ends_with("_from_regex");
        calls += &format!("refusal.reuses_large_blocks = {reuses};\n");
        // With good arguments it must succeed, or a failure below would prove nothing.
        if !function.name.ends_with("_free") {
            calls += &call(&function, &valid, None);
        }
        for (index, (kind, name)) in function.parameters.iter().enumerate() {
            for (value, must) in bad(kind, name) {
                let mut arguments = valid.clone();
                arguments[index] = value.into();
                calls += &call(&function, &arguments, Some(must));
            }
        }
    }
    assert!(calls.lines().count() > 500);
    let source = project_file("tests/c/sweep.c").replace("/* CALLS */", &calls);
    assert_eq!(compile_refusing(&source).run(&[], "").ok(), "done\n");
}
