//! `motifdfa filter`.

use crate::support::random_dna;
use crate::support::run::{in_folder, motifdfa};

fn has_site(read: &str) -> bool {
    let letters = read.lines().nth(1).unwrap();
    letters.contains("GATTA") || letters.contains("TAATC")
}

/// More than a task's worth.
fn reads(mate: u64) -> Vec<String> {
    let read = |index: u64| {
        let letters =
            String::from_utf8(random_dna(index as usize % 200, 2 * index + mate)).unwrap();
        format!("@r{index}/{mate} x  y\n{letters}\n+r{index}\n{}\n", "@".repeat(letters.len()))
    };
    (0..5000).map(read).collect()
}

#[test]
fn filter_and_its_inverse_split_a_file_exactly() {
    let reads = reads(1);
    for (options, is_kept) in [("", true), ("--invert", false), ("--threads 3", true)] {
        let expected: String =
            reads.iter().filter(|read| has_site(read) == is_kept).cloned().collect();
        assert!(motifdfa(&format!("filter -p GATTA {options}"), reads.concat()).ok() == expected);
    }
    let fasta = ">a first\r\nGAt\r\ntaC\r\n\r\n>b\r\nCC\r\n>c\r\nTAATC";
    assert_eq!(
        motifdfa("filter -p GATTA", fasta).ok(),
        ">a first\r\nGAt\r\ntaC\r\n\r\n>c\r\nTAATC\n"
    );
    assert_eq!(motifdfa("filter -p GATTA --within 2:-1", fasta).ok(), "");
    assert_eq!(motifdfa("filter -p CCT --circular -v", ">a\nCTC\n>b\nCC\n").ok(), ">b\nCC\n");
}

#[test]
fn a_pair_is_kept_if_either_read_has_a_hit() {
    let (first, second) = (reads(1), reads(2));
    let files = [("a", &*first.concat()), ("b", &*second.concat())];
    for (options, is_kept) in [("", true), ("--invert --threads 2", false)] {
        let kept = || {
            (0..first.len())
                .filter(|&at| (has_site(&first[at]) || has_site(&second[at])) == is_kept)
        };
        let expected: String =
            kept().map(|at| &*first[at]).chain(kept().map(|at| &*second[at])).collect();
        let command = format!(
            "motifdfa filter -p GATTA {options} a --mate b -o c.gz --mate-output d; gzip -dc c.gz; cat d"
        );
        assert!(in_folder(&files, &command).ok() == expected);
    }
}

#[test]
fn mates_that_are_out_of_step_are_an_error_that_names_the_record() {
    let filter = |second: &str, outputs: &str| {
        let files = [("a", ">p.1\nA\n>q_1\nA\n>s 1:N\nA\n"), ("b", second)];
        in_folder(&files, &format!("trap 'ls -A' EXIT; motifdfa filter -p A a --mate b {outputs}"))
    };
    let outputs = "-o c --mate-output d";
    assert_eq!(filter(">p.2\nA\n>q_2\nA\n>s 2:N\nA\n", outputs).ok(), "a\nb\nc\nd\n");
    for (second, said) in [
        (">p.2\nA\n>s\nA\n", "a and b: record 2 is 'q_1' in the first file, but 's' in the second"),
        (">p.2\nA\n>q_2\nA\n", "record 3 ('s') has no mate: the second file has ended"),
        (
            ">p.2\nA\n>q_2\nA\n>s\nA\n>t\nA\n",
            "record 4 ('t') has no mate: the first file has ended",
        ),
    ] {
        let ran = filter(second, outputs);
        assert_eq!(ran.out, "a\nb\n");
        ran.fails(2, &[said]);
    }
    filter("", "-o c --mate-output ./c").fails(2, &["a file of its own"]);
    filter("", "--mate-output -").fails(2, &["a file of its own"]);
    filter("", "--mate-output b").fails(2, &["overwrite b"]);
    filter("", "-o c").fails(2, &["--mate-output"]);
}

#[test]
fn files_of_two_formats_are_not_written_into_one() {
    let files = [("a", ">a\nA\n"), ("b", "@b\nA\n+\nI\n")];
    in_folder(&files, "motifdfa filter -p A a b").fails(2, &["b has another format"]);
    in_folder(&files, "motifdfa filter -p A a >>a").fails(2, &["overwrite a"]);
}
