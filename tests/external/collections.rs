//! Motif libraries as they are downloaded.

use std::fs;

use libtest_mimic::Trial;

use crate::support::data::{self, JASPAR};
use crate::support::run::{Ran, shell};
use crate::{has_tool, trials};

pub fn trials() -> Vec<Trial> {
    let mut trials = trials!(data::is_present() =>
        every_collection_is_read_in_full,
        sampled_matrices_have_the_hits_of_their_numbers_in_jaspars_layout,
        the_matrices_of_jaspar_that_match_nothing_share_one_warning,
        a_bar_as_a_cut_mark_keeps_its_hits_on_lambda,
    );
    trials.extend(
        trials!(data::is_present() && has_tool("ps_scan.pl") => prosites_rule_agrees_with_ps_scan),
    );
    trials
}

/// Each file, its format and its number of motifs.
const COLLECTIONS: [(&str, &str, usize); 8] = [
    ("ENCODE.pfm.gz", "encode", 2065),
    ("SwissRegulon.pfm.gz", "matrix", 684),
    ("artic_SARS-CoV-2_V5.3.2.primer.bed", "bed", 192),
    ("cisbp.txt", "cisbp", 2),
    ("gimme.vertebrate.v5.0.pfm.gz", "matrix", 1796),
    ("hocomoco.txt", "matrix", 1),
    ("uniprobe_full.txt", "uniprobe", 3),
    ("uniprobe_minimal.txt", "matrix", 2),
];

fn run(arguments: &str) -> Ran {
    shell(&format!("motifdfa {arguments}"), &data::path(""))
}

fn every_collection_is_read_in_full() {
    assert_eq!(fs::read_dir(data::path("collections")).unwrap().count(), COLLECTIONS.len());
    for (file, format, count) in COLLECTIONS {
        let ran = run(&format!("list --score 90% -f collections/{file}"));
        let is_expected =
            |line: &str| line.contains("negative entry") || line.contains("there is none");
        assert!(ran.err.lines().all(is_expected), "{file}: {}", ran.err);
        let rows = ran.ok();
        assert_eq!(rows.lines().filter(|row| row.ends_with(format)).count(), count, "{file}");
    }
}

/// Each matrix of a file as a row for each letter, found with no regard to its format: a position is
/// a line that ends in four numbers, and a letter's row one that starts with `A:` to `T:`.
fn numbers(text: &str) -> Vec<[Vec<&str>; 4]> {
    let (mut matrices, mut is_open, mut is_wanted) = (Vec::<[Vec<&str>; 4]>::new(), false, true);
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let letter = ["A:", "C:", "G:", "T:"].iter().position(|own| *own == words[0]);
        let position = words.last_chunk::<4>().filter(|last| {
            !line.starts_with(['>', 'P']) && last.iter().all(|word| word.parse::<f64>().is_ok())
        });
        if line.contains(" matrix") {
            is_wanted = line.starts_with("Probability");
        }
        if !is_wanted || (letter.is_none() && position.is_none()) {
            is_open = false;
            continue;
        } else if !std::mem::replace(&mut is_open, true) {
            matrices.push(Default::default());
        }
        let matrix = matrices.last_mut().unwrap();
        match letter {
            Some(letter) => matrix[letter] = words[1..].to_vec(),
            None => matrix.iter_mut().zip(position.unwrap()).for_each(|(row, own)| row.push(own)),
        }
    }
    matrices
}

fn sampled_matrices_have_the_hits_of_their_numbers_in_jaspars_layout() {
    let folder = tempfile::tempdir().unwrap();
    for (file, _, count) in COLLECTIONS.into_iter().filter(|own| own.1 != "bed") {
        let (text, listed) = (
            data::text(&format!("collections/{file}")),
            run(&format!("list --score 90% -f collections/{file}")).ok(),
        );
        let matrices = numbers(&text);
        assert_eq!(matrices.len(), count, "{file}");
        let (mut jaspar, mut selection) = (String::new(), String::new());
        let named = listed.lines().skip(1).map(|row| row.split('\t').next().unwrap()).zip(matrices);
        let is_sampled =
            |index: usize, width: usize| index.is_multiple_of(count / 40 + 1) || width == 4;
        for (_, (name, matrix)) in
            named.enumerate().filter(|(index, own)| is_sampled(*index, own.1[0].len()))
        {
            jaspar += &format!(">{name}\n");
            "ACGT"
                .chars()
                .zip(matrix)
                .for_each(|(letter, row)| jaspar += &format!("{letter} [ {} ]\n", row.join(" ")));
            selection += &format!(" --name '{name}'");
        }
        let copy = folder.path().join("jaspar");
        fs::write(&copy, jaspar).unwrap();
        let [ours, plain] = [format!("collections/{file}{selection}"), copy.display().to_string()]
            .map(|motifs| run(&format!("scan seq/lambda.fa --pvalue 0.004 -f {motifs}")).ok());
        assert!(ours == plain && ours.lines().count() > 100, "{file}");
    }
}

fn the_matrices_of_jaspar_that_match_nothing_share_one_warning() {
    let said = run(&format!("list -f {JASPAR}")).err;
    assert!(said.lines().count() == 1 && said.contains("(115 like this"), "{said}");
}

fn a_bar_as_a_cut_mark_keeps_its_hits_on_lambda() {
    let ran = run("scan -p 'G|AATTC' --count seq/lambda.fa");
    assert_eq!(ran.value("G|AATTC"), "24269");
    ran.fails(0, &["write 'GAATTC'"]);
}

/// ps_scan gives one end for each start, so it gets each width of a gap as a pattern of its own.
fn prosites_rule_agrees_with_ps_scan() {
    let folder = tempfile::tempdir().unwrap();
    let mut place = 0;
    let mut spoil = |residue: char| {
        place += 1;
        if place % 23 == 0 {
            'X'
        } else if place % 59 == 0 {
            'U'
        } else {
            residue
        }
    };
    let proteome = data::text("seq/ecoli_K12_proteome.faa");
    let spoiled = proteome.lines().enumerate().map(|(number, line)| match line.starts_with('>') {
        true => format!(">p{number}\n"),
        false => line.chars().map(&mut spoil).chain(['\n']).collect(),
    });
    fs::write(folder.path().join("proteins"), spoiled.collect::<String>()).unwrap();
    for pattern in [
        "N-{P}-[ST]-{P}",
        "C-x(3)-C",
        "A-{C}-A-A-C",
        "C-x(2,4)-C-x(3)-[LIVMFYWC]",
        "G-{EDRKHPFYW}-x(2)-[STAGCN]-{P}",
        "[AG]-x(4)-G-K-[ST]",
        "<M-x(0,2)-{K}-K",
        "C-{DENQ}-x(1,3)>",
    ] {
        let ends = |script: String| shell(&format!("{script} | sort -u"), folder.path()).ok();
        let ours = ends(format!(
            "motifdfa scan -a protein --unknown prosite -p '{pattern}' --bed proteins | cut -f 1,3"
        ));
        let widths = match ["(2,4)", "(0,2)", "(1,3)"].into_iter().find(|gap| pattern.contains(gap))
        {
            Some(gap) => {
                let fixed = |width: char| pattern.replace(gap, &format!("({width})"));
                (gap.as_bytes()[1]..=gap.as_bytes()[3]).map(char::from).map(fixed).collect()
            }
            None => vec![pattern.to_string()],
        };
        let patterns = widths.join("' -p '");
        let theirs = ends(format!("ps_scan.pl -p '{patterns}' -i -o gff proteins | cut -f 1,5"));
        assert!(ours == theirs && ours.lines().count() > 10, "{pattern}");
    }
}
