//! `build --format c`, through real compilers, against the library's scanner.

use std::fmt::Write;
use std::fs;

use libtest_mimic::Trial;
use motifdfa::{Alphabet, Budget, Builder, Motif, Scanner, Searcher, Strand};

use crate::support::run::shell;
use crate::support::{data, random_dna};
use crate::trials;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials!(true => two_headers_in_one_program_find_what_a_scanner_finds);
    trials.extend(trials!(data::is_present() => so_they_do_on_a_genome));
    trials
}

/// It prints each name, each labelled end, and then the count of the plain automaton.
const DRIVER: &str = r#"
#include <stdio.h>
#include "set.h"
#include "motif.h"
#include "set.h"

static void print(size_t end, const uint32_t *labels, size_t count) {
    for (size_t i = 0; i < count; i++) printf("%zu %u\n", end, (unsigned)labels[i]);
}

int main(void) {
    size_t end = 0, count = 0, plain_ends = 0;
    set_state state = 0;
    motif_state plain = 0;
    const uint32_t *labels;
    if (sizeof(set_state) != 2 || sizeof(motif_state) != 1) return 1;
    for (size_t i = 0; i < set_MOTIF_COUNT; i++) puts(set_name(i));
    for (int byte; (byte = getchar()) != EOF;) {
        state = set_step(state, (unsigned char)byte);
        labels = set_labels(state, &count);
        print(++end, labels, count);
        if (set_accepts(state) != (count > 0)) return 1;
        plain = motif_step(plain, (unsigned char)byte);
        plain_ends += (size_t)motif_accepts(plain);
    }
    labels = set_labels_at_end(state, &count);
    print(end, labels, count);
    printf("%zu %d\n", plain_ends, set_accepts_at_end(state));
    return 0;
}
"#;

fn builder_of(patterns: &[(&str, u32, &str)], both_strands: bool) -> Builder {
    let mut builder = Builder::new(&Alphabet::dna());
    for &(pattern, mismatches, name) in patterns {
        let mut motif = Motif::from_pattern(&Alphabet::dna(), pattern).unwrap();
        motif.set_mismatches(mismatches).unwrap().set_name(name).unwrap();
        builder.add(motif).unwrap();
    }
    builder.set_both_strands(both_strands);
    builder
}

fn compare_on(mut text: Vec<u8>) {
    // Unknown bytes, lower case, and an occurrence that needs the text's end.
    text.extend(b"TATANAAAGtataaaag\xffGCTGGTGGNCCC");
    let long_name = "\u{e9}\"".repeat(2000);
    let names = ["*/ \"quoted\" \\ ??/ @ %s\n1", &long_name, ""];
    let motifs = [("GCTGGTGG", 1, names[0]), ("TATAWAWR", 1, names[1]), ("CCC>", 0, names[2])];
    let (mut set, budget) = (builder_of(&motifs, true), &Budget::default());

    let hits_of = |builder: &Builder| -> Vec<_> {
        Scanner::new(&Searcher::new(builder, budget).unwrap()).unwrap().hits(&text).collect()
    };
    let mut expected = names.join("\n") + "\n";
    for hit in hits_of(&set) {
        let label = 2 * hit.motif + u32::from(hit.strand == Strand::Reverse);
        writeln!(expected, "{} {label}", hit.end).unwrap();
    }
    let plain_ends = hits_of(&builder_of(&motifs[1..2], false)).len();
    writeln!(expected, "{plain_ends} 1").unwrap();
    assert!(plain_ends > 100);

    let folder = tempfile::tempdir().unwrap();
    let dfa = set.set_labelled(true).build(budget).unwrap();
    fs::write(folder.path().join("set.h"), dfa.export_c("set").unwrap().to_string()).unwrap();
    fs::write(folder.path().join("driver.c"), DRIVER).unwrap();
    fs::write(folder.path().join("text"), &text).unwrap();
    shell("motifdfa build -p TATAWAWR -m 1 --format c -o motif.h", folder.path()).ok();
    for compiler in ["cc -std=c99", "c++ -std=c++17 -x c++"] {
        let strict = "-Wall -Wextra -Wshadow -Wconversion -pedantic -Werror";
        let script = format!("{compiler} {strict} driver.c -o driver && ./driver <text");
        assert!(shell(&script, folder.path()).ok() == expected, "{compiler}");
    }
}

fn two_headers_in_one_program_find_what_a_scanner_finds() {
    compare_on(random_dna(100_000, 1));
}

fn so_they_do_on_a_genome() {
    compare_on(data::letters(data::E_COLI));
}
