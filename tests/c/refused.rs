//! No refused allocation takes the host down, however small it is.

use crate::compile_refusing;
use crate::support::bam::bam;
use crate::support::run::{compressions, gzip, project_file};

const OK: u32 = 0;
const ERROR_PATTERN: u32 = 2;
const ERROR_FORMAT: u32 = 3;
const ERROR_IO: u32 = 9;

#[test]
fn whole_jobs_survive_the_refusal_of_each_allocation() {
    let fasta = ">one\nACGT\nAC\n>two, with a longer header\nGG\n";
    let utf16: Vec<u8> = fasta.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let motif_files = [
        (
            "My primers\nname,i7,i5\n\"a \"\"b\"\"\",GATTACAG,CCGGTTAA\n#1\nc,ACGTACGT,TTGGCCAA\n",
            OK,
        ),
        ("#name\tsequence\nEcoRI\tGAATTC\n", OK),
        (">a b\nGAAT\nTC\n", OK),
        ("ID   A; PATTERN.\nAC   PS1;\nPA   A-C-x.\n//\nID   B; MATRIX.\n//\n", OK),
        (">M1 Arnt\nA [ 4 19 ]\nC [ 16 0 ]\nG [ 0 1 ]\nT [ 0 0 ]\n", OK),
        ("Pos A C G T\n1 1 0 0 9\n2 0 5 5 0\n", OK),
        ("MEME version 4\nALPHABET= ACGT\nMOTIF m\nletter-probability matrix: w= 1\n1 0 0 0\n", OK),
        ("ID x\nP0 A C G T\n01 1 2 3 4 T\n", OK),
        ("DE x\n0 1 2 3 4 T\noops\n", ERROR_FORMAT),
        (">a\nR 1 0 1 0\n>b\nA 1 0 0 0\n", OK),
        (">a\n-1 2 3 4\n>b\n1 0 0 0\n1 0 0 0\n0 1 0 0\n1 0 0 0\nA 1\n", ERROR_FORMAT),
        (">a\n-1 2 3 4\n>b\n1 0 0 0\n1 0 0 0\n0 1 0 0\n1 0 0 0\n", OK),
        ("[Data]\nSample_ID,index,index2\n\"a\nb\",ACGT,GGCC\nc,,\n", OK),
        ("<1>EcoRI\n<3>G^AATTC\n<1>AaaI\n<3>?\n", OK),
        ("TAG\n5'-ACG TAC-3'\n", OK),
        ("1 2 3 4\n1 2 3 4\n1 2 3 4\n4 3 2 9\n", ERROR_FORMAT),
        ("GAATTC\nG^AATTC\n", ERROR_PATTERN),
    ];
    let mut files = Vec::from(motif_files.map(|(text, status)| ('m', Vec::from(text), status)));
    files.extend([
        ('m', gzip(&utf16), OK),
        ('m', b"GAATTC # \xff\n".to_vec(), OK),
        ('s', gzip(&utf16), OK),
        ('s', b"LOCUS a\nDEFINITION b\nVERSION a.1\nORIGIN\n1 acgt\n//\n".to_vec(), OK),
        ('s', bam(&[("a", 16, "ACGT"), ("longer", 77, "ACGTACGTACGT")]), OK),
        ('a', format!("a\t0\t*\t0\t0\t*\t*\t0\t0\t{}\t*\n", "A".repeat(70_000)).into(), OK),
        ('s', b"@read\nACGT\n+\nII".to_vec(), ERROR_FORMAT),
        ('s', gzip(fasta)[..30].to_vec(), ERROR_FORMAT),
    ]);
    files.extend(compressions(fasta).map(|packed| ('s', packed.repeat(2), OK)));

    let folder = tempfile::tempdir().unwrap();
    let path = |name: String| folder.path().join(name).into_os_string().into_string().unwrap();
    let (mut paths, mut expected) =
        (vec![path("s/".repeat(300) + "s")], format!("0 0 0 0 0 0 0 0 0 {ERROR_IO} "));
    for (index, (kind, data, status)) in files.into_iter().enumerate() {
        paths.push(path(format!("{kind}{index}")));
        std::fs::write(paths.last().unwrap(), data).unwrap();
        expected += &format!("{status} ");
    }
    let paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    let with_step = |step| [&[step], &paths[..]].concat();
    let program = compile_refusing(&project_file("tests/c/refused.c"));
    assert_eq!(program.run_without_runner(&with_step("1")).ok(), expected);
    // The rounds take quadratic time, and minutes under valgrind. An odd step meets both kinds.
    assert_eq!(program.run(&with_step("11"), "").ok(), expected);
}
