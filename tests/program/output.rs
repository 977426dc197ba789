//! `-o`.

use crate::support::run::in_folder;

const FILES: [(&str, &str); 3] =
    [("g", ">a\nACGGTCAAAATTGCCA\n"), ("m", "V ACGGTC TGGCAA\n"), ("att", "0 1 1\n1\n")];
const COMMANDS: [&str; 7] = [
    "build -f m",
    "check att -f m",
    "filter -f m g",
    "list -f m",
    "pcr -f m g",
    "scan -f m g",
    "stats -f m g",
];

#[test]
fn every_command_writes_to_a_file_what_it_would_print() {
    for command in COMMANDS {
        let printed = in_folder(&FILES, &format!("motifdfa {command} || true")).ok();
        let written = in_folder(
            &FILES,
            &format!("echo old >out; motifdfa {command} -o out || true; cat out"),
        )
        .ok();
        assert!(printed.len() > 10 && printed == written, "{command}");
    }
}

#[test]
fn no_command_replaces_one_of_its_inputs_by_any_name() {
    let refuses = |command: &str| {
        let ran = in_folder(
            &FILES,
            &format!("trap 'cat g m att' EXIT; ln -s m soft; ln g hard; motifdfa {command}"),
        );
        assert_eq!(ran.out, FILES.map(|file| file.1).concat());
        ran.fails(2, &["would overwrite"]);
    };
    COMMANDS.iter().for_each(|command| refuses(&format!("{command} -o soft")));
    for command in [
        "scan -p A g -o hard",
        "scan -p A -o g <g",
        "stats -p A -o g <g",
        "check att -p A -o att",
        "scan -p A g --regions m -o m",
    ] {
        refuses(command);
    }
}

#[test]
fn a_failure_or_a_signal_leaves_the_old_file_and_nothing_else() {
    let cut_off = "printf '@a\\nA\\n+\\nI\\n@b\\nA' | motifdfa scan -p A -o out || true";
    let killed =
        "mkfifo in; motifdfa scan -p A in -o out & exec 3>in; kill $!; wait $! || true; rm in";
    for script in [cut_off, killed] {
        assert_eq!(
            in_folder(&[("out", "old\n")], &format!("{script}; ls -A; cat out")).ok(),
            "out\nold\n"
        );
    }
}

#[test]
fn a_file_is_compressed_as_its_ending_says() {
    for (ending, magic) in [("gz", "1f 8b"), ("bz2", "42 5a"), ("xz", "fd 37"), ("ZST", "28 b5")] {
        let script = format!(
            "motifdfa filter -p A g -o o.{ending}; od -An -tx1 -N2 o.*; motifdfa filter -p A o.*"
        );
        assert_eq!(in_folder(&FILES, &script).ok(), format!(" {magic}\n{}", FILES[0].1));
    }
}
