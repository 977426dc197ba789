//! The real data, in the folder that `MOTIFDFA_DATA` names.

use std::fs;
use std::io::Read;
use std::path::PathBuf;

pub const E_COLI: &str = "seq/ecoli_K12_MG1655.fa.gz";
pub const DROSOPHILA: &str = "seq/dm3_chr2R_2M-7M.softmasked.fa.gz";
pub const JASPAR: &str = "motifs/JASPAR2026_CORE_vertebrates.jaspar";
pub const WHITELIST: &str = "barcodes/10x_v2_whitelist.txt.gz";
pub const PROSITE: &str = "prosite/prosite_1995_patterns.tsv";
pub const REBASE: &str = "rebase_404_sites.tsv";

pub fn is_present() -> bool {
    std::env::var_os("MOTIFDFA_DATA").is_some()
}

pub fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MOTIFDFA_DATA").expect("MOTIFDFA_DATA names the data folder"))
        .join(name)
}

pub fn text(name: &str) -> String {
    let (bytes, mut text) =
        (fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}")), String::new());
    match name.ends_with(".gz") {
        true => flate2::read::MultiGzDecoder::new(&bytes[..]).read_to_string(&mut text).unwrap(),
        false => (&bytes[..]).read_to_string(&mut text).unwrap(),
    };
    text
}

/// The fields of each row of a tab-separated file.
pub fn rows(name: &str) -> Vec<Vec<String>> {
    let fields = |line: &str| line.split('\t').map(String::from).collect();
    text(name).lines().filter(|line| !line.starts_with('#')).map(fields).collect()
}

/// All the letters of a FASTA file, in upper case.
pub fn letters(name: &str) -> Vec<u8> {
    text(name)
        .lines()
        .filter(|line| !line.starts_with('>'))
        .collect::<String>()
        .to_uppercase()
        .into()
}
