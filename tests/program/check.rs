//! `motifdfa check`.

use crate::support::run::motifdfa;

#[test]
fn our_own_exports_pass() {
    for (options, format) in [
        ("-p TATAWAWR -m 1", "att"),
        ("-p GAN(1,3)C -e 1 --anchored --strand both", "att"),
        ("-p GATC --unknown mismatch", "json"),
    ] {
        let ran = motifdfa(
            &format!("check - --minimal {options}"),
            motifdfa(&format!("build {options} --format {format}"), "").ok(),
        );
        assert_eq!(
            (ran.status, ran.value("equivalent"), ran.value("minimal")),
            (Some(0), "yes", "yes")
        );
    }
}

#[test]
fn a_different_language_exits_with_1_and_gives_a_shortest_witness() {
    let ran = motifdfa("check - -p GATC", motifdfa("build -p GATC -p GGG --format att", "").ok());
    assert_eq!(
        (ran.status, ran.value("witness"), ran.value("accepted_by")),
        (Some(1), "GGG", "file")
    );
    let ran = motifdfa("check - -p GATC", "");
    assert_eq!(
        (ran.status, ran.value("witness"), ran.value("accepted_by")),
        (Some(1), "GATC", "motif")
    );
}

#[test]
fn a_redundant_state_fails_only_with_the_minimal_option() {
    let acceptor = "0 1 A\n0 2 G\n1 3 T\n2 3 T\n3\n";
    let ran = motifdfa("check - -p RT --anchored", acceptor);
    assert_eq!(
        ["minimal", "states", "minimal_states", "equivalent_states"].map(|key| ran.value(key)),
        ["no", "5", "4", "1 2"]
    );
    ran.ok();
    motifdfa("check - -p RT --anchored --minimal", acceptor).fails(1, &[]);
}

#[test]
fn an_nfa_is_judged_by_its_language_and_for_simplicity() {
    let ran = motifdfa(
        "check - -p CANNTG -m 2",
        motifdfa("build -p CANNTG -m 2 --nfa --format att", "").ok(),
    );
    assert_eq!(
        (
            ran.status,
            ["equivalent", "deterministic", "minimal", "simple"].map(|key| ran.value(key))
        ),
        (Some(0), ["yes", "no", "no", "yes"])
    );
    let ran = motifdfa("check - -p AT --anchored", "0 1 A\n0 2 A\n1 3 T\n2 3 T\n3\n");
    assert_eq!([ran.value("overlapping_states"), ran.value("shared_word")], ["1 2", "T"]);
}

#[test]
fn a_malformed_acceptor_exits_with_2() {
    motifdfa("check - -p A", "0 1 A\n1 2 9\n").fails(2, &["standard input", "line 2"]);
    motifdfa("check - -p A", "0 4294967295 1\n").fails(2, &["line 1"]);
}

#[test]
fn labelled_json_must_have_the_same_labels() {
    for kind in ["", "--nfa"] {
        let json =
            motifdfa(&format!("build -p GATC -p TTA --labelled --format json {kind}"), "").ok();
        motifdfa("check - -p GATC -p TTA", &json).ok();
        let ran = motifdfa("check - -p TTA -p GATC", &json);
        assert_eq!(
            (ran.status, ran.value("witness"), ran.value("accepted_by")),
            (Some(1), "TTA", "both")
        );
    }
}
