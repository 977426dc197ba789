//! Real motifs, genomes and reads, against what other tools found in them.

use std::fs;

use libtest_mimic::Trial;
use motifdfa::{Alphabet, Budget, Builder, ErrorKind, Motif, MotifReader, Scoring};

use crate::support::data::{self, E_COLI, JASPAR, PROSITE, REBASE, WHITELIST};
use crate::support::run::{Ran, shell};
use crate::trials;

pub fn trials() -> Vec<Trial> {
    trials!(data::is_present() =>
        barcode_sets_have_their_known_state_counts,
        sets_with_edits_or_mixed_lengths_have_their_known_state_counts,
        jaspar_has_its_known_thresholds_pvalues_and_state_counts,
        every_prosite_pattern_rebase_site_and_homer_motif_builds_or_is_over_the_limit,
        every_motif_file_is_read_whole_or_refused,
        scans_find_what_seqkit_emboss_and_moods_find,
        statistics_count_what_spatt_counts,
        filter_keeps_what_seqkit_keeps_and_pcr_finds_what_primersearch_finds,
        a_matrix_has_its_published_pvalue,
    )
}

fn run(arguments: &str) -> Ran {
    shell(&format!("motifdfa {arguments}"), &data::path(""))
}

fn read(alphabet: &Alphabet, name: &str) -> Vec<Motif> {
    MotifReader::new(alphabet)
        .read(&fs::read(data::path(name)).unwrap(), &Budget::default())
        .unwrap()
        .motifs
}

/// None if it is over a budget that a million states fit.
fn state_count(motif: &Motif) -> Option<usize> {
    let built =
        Builder::new(motif.alphabet()).add(motif.clone()).unwrap().build(&Budget::new(48 << 20));
    built
        .inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Limit, "{error}"))
        .ok()
        .map(|dfa| dfa.state_count())
}

fn sets_with_edits_or_mixed_lengths_have_their_known_state_counts() {
    for (options, nfa_states, states) in [
        ("primers_16S.tsv -m 3", "4977", "485127"),
        ("nanopore_barcodes96.tsv -e 2 --max-memory 100M", "62335", "1257157"),
        ("nanopore_barcodes96.tsv -e 3 --max-memory 2G", "802314", "24275760"),
    ] {
        assert_eq!(run(&format!("build -f barcodes/{options}")).value("states"), states);
        assert_eq!(run(&format!("build -f barcodes/{options} --nfa")).value("states"), nfa_states);
    }
}

fn barcode_sets_have_their_known_state_counts() {
    for method in ["auto", "subset"] {
        assert_eq!(
            run(&format!("build -f barcodes/illumina_UDI96_i7.tsv -m 1 --method {method}"))
                .value("states"),
            "5691"
        );
    }
    assert_eq!(run(&format!("build -f {WHITELIST}")).value("states"), "15670");
    assert_eq!(run(&format!("build -f {WHITELIST} -m 1")).value("states"), "1124864");
}

fn jaspar_has_its_known_thresholds_pvalues_and_state_counts() {
    let (motifs, expected) =
        (read(&Alphabet::dna(), JASPAR), data::rows("../expected/jaspar_p1e-4.tsv"));
    assert_eq!((motifs.len(), expected.len()), (1019, 1019));
    let mut within_a_million = 0;
    for (motif, row) in motifs.iter().zip(expected) {
        assert_eq!((motif.name(), motif.threshold()), (&*row[0], row[2].parse().ok()));
        let (pvalue, states) = (row[3].parse::<f64>().unwrap(), state_count(motif));
        assert!((motif.pvalue().unwrap() - pvalue).abs() <= 1e-8 * pvalue, "{row:?}");
        assert!(row[4] == "." || states == row[4].parse().ok(), "{row:?}");
        within_a_million += usize::from(states.is_some_and(|states| states <= 1_000_000));
    }
    assert_eq!(within_a_million, 986);
}

fn every_prosite_pattern_rebase_site_and_homer_motif_builds_or_is_over_the_limit() {
    for (alphabet, name, count) in [
        (Alphabet::protein(), PROSITE, 1149),
        (Alphabet::dna(), REBASE, 1088),
        (Alphabet::dna(), "motifs/homer_vertebrates_known.motifs", 364),
    ] {
        let motifs = read(&alphabet, name);
        assert_eq!(motifs.len(), count);
        assert!(motifs.iter().filter_map(state_count).count() > count * 9 / 10, "{name}");
    }
    assert_eq!(
        run(&format!("build -a protein -f {PROSITE} --name LIM_DOMAIN")).value("states"),
        "32718"
    );
}

fn every_motif_file_is_read_whole_or_refused() {
    let widths: [(&str, &[usize]); 10] = [
        ("MA0056.1.transfac", &[6]),
        ("REB1.pfm", &[9]),
        ("SRF.pfm", &[12]),
        ("fourcolumns.pfm", &[8, 20, 11, 7, 10, 9, 8, 11]),
        ("fourrows.pfm", &[6, 15, 15, 6, 6, 8, 10, 10]),
        ("homer_ctcf.motif", &[20]),
        ("meme_3.5.7_output.txt", &[10]),
        ("meme_4.10.0_output.txt", &[15, 29, 11]),
        ("minimal_test.meme", &[19, 18]),
        ("transfac.dat", &[12, 10]),
    ];
    for (name, expected) in widths {
        assert_eq!(
            read(&Alphabet::dna(), &format!("motifs/{name}"))
                .iter()
                .map(Motif::max_length)
                .collect::<Vec<_>>(),
            expected,
            "{name}"
        );
    }
    run("build -f motifs/Arnt.sites").fails(2, &["binding sites"]);
    for (name, count) in [
        ("10x_Dual_Index_Kit_TT_Set_A.csv", 288),
        ("10x_Single_Index_Kit_T_Set_A.csv", 384),
        ("primers_16S.tsv", 19),
        ("illumina_single24.tsv", 24),
        ("adapters_NexteraPE-PE.fa", 6),
    ] {
        assert_eq!(read(&Alphabet::dna(), &format!("barcodes/{name}")).len(), count, "{name}");
    }
}

fn scans_find_what_seqkit_emboss_and_moods_find() {
    for (options, hits) in [
        (format!("-p GAATTC {E_COLI}"), 1290),
        (format!("-p TATAWAWR {E_COLI}"), 1056),
        (format!("-p GTGCCAGCAGCCGCGGTAA -m 2 {E_COLI}"), 7),
        (format!("-p GTGYCAGCMGCCGCGGTAA -m 4 {E_COLI} --threads 2"), 107),
        ("-a protein -p '[AG]-x(4)-G-K-[ST]' seq/ecoli_K12_proteome.faa".into(), 321),
        (format!("-f {JASPAR} {E_COLI} --threads 2"), 875_770),
    ] {
        assert_eq!(run(&format!("scan --bed {options}")).ok().lines().count(), hits, "{options}");
    }
}

fn statistics_count_what_spatt_counts() {
    for (options, row) in [
        (
            "-p 'GCTGG|CCAGC' --strand forward seq/lambda.fa",
            "\t48502\t210\t94.722656\t9.761024\t2.090885e-24\t",
        ),
        (
            "--letters ab -p 'aba[ab](0,3)baa' published/ab1000.fasta",
            "\t1000\t39\t52.402344\t6.872593\t",
        ),
        (&format!("-p GCTGGTGG --strand forward {E_COLI}"), "\t4639675\t499\t"),
    ] {
        let table = run(&format!("stats --background uniform {options}")).ok();
        assert!(table.contains(row), "{table}");
    }
}

fn a_matrix_has_its_published_pvalue() {
    let (mut reader, mut scoring) = (MotifReader::new(&Alphabet::dna()), Scoring::default());
    reader.set_scoring(scoring.set_pseudocount(1.0).unwrap().set_threshold(10_000));
    let file =
        reader.read(data::text("published/MA0045.jaspar").as_bytes(), &Budget::default()).unwrap();
    assert_eq!(format!("{:.5e}", file.motifs[0].pvalue().unwrap()), "1.26107e-4");
}

fn filter_keeps_what_seqkit_keeps_and_pcr_finds_what_primersearch_finds() {
    let kept = run("filter -p GTGYCAGCMGCCGCGGTAA reads/SRR9619541_16S.fastq.gz").ok();
    assert_eq!(kept.lines().count(), 4 * 914);

    let primers = "--forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT";
    let products = run(&format!("pcr {primers} {E_COLI} | tail -n +2 | cut -f 3,4,6")).ok();
    assert!(products.starts_with("+\t224285\t") && products.matches('-').count() == 2);
    assert!(products.lines().count() == 7 && products.lines().all(|row| row.ends_with("\t292")));

    let scheme = fs::read(data::path("collections/artic_SARS-CoV-2_V5.3.2.primer.bed")).unwrap();
    let file = MotifReader::new(&Alphabet::dna()).set_pairs(true).read(&scheme, &Budget::default());
    let names: Vec<String> = file.unwrap().motifs.iter().map(|own| own.name().into()).collect();
    assert!(names.into_iter().eq((2..2 * 97).map(|index| format!("SARS-CoV-2_{}", index / 2))));
}
