//! Motif files in each format, as they are published and as people save them.

use motifdfa::{
    Alphabet, Budget, Builder, ErrorKind, Motif, MotifFile, MotifReader, Result, Scoring, Searcher,
};
use serde_json::Value;

use crate::refused;
use crate::support::run::{as_saved, gzip};

fn read(alphabet: &Alphabet, data: impl AsRef<[u8]>) -> Result<MotifFile> {
    MotifReader::new(alphabet).read(data.as_ref(), &Budget::default())
}

/// Each motif as `name=pattern` or `name=[scores]`.
fn contents(motifs: Vec<Motif>) -> String {
    let (mut builder, mut json) = (Builder::new(motifs[0].alphabet()), Vec::new());
    Searcher::new(builder.add_all(motifs).unwrap(), &Budget::default())
        .unwrap()
        .to_json(&mut json)
        .unwrap();
    let show = |motif: &Value| {
        let content = motif["pattern"]
            .as_str()
            .map_or_else(|| motif["matrix"]["scores"].to_string(), String::from);
        format!("{}={content}", motif["name"].as_str().unwrap())
    };
    serde_json::from_slice::<Value>(&json).unwrap()["motifs"]
        .as_array()
        .unwrap()
        .iter()
        .map(show)
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn expect(alphabet: &Alphabet, text: &str, expected: &str) {
    for (form, data) in as_saved(text).into_iter().chain([("clean", text.into())]) {
        let file =
            read(alphabet, data).unwrap_or_else(|error| panic!("{text:?} with {form}: {error}"));
        assert_eq!(contents(file.motifs), expected, "{text:?} with {form}");
    }
}

#[test]
fn tables_of_patterns_read_alike_in_every_layout() {
    for text in [
        "EcoRI\tGAATTC\nBglI\tGCCN(4,5)GGC\n",
        "EcoRI,GAATTC\nBglI,GCCN(4,5)GGC\n",
        "```\nLab report\n\n#source\tsequence\tname\nEco\tGAATTC\tEcoRI\nBgl\tGCCN(4,5)GGC\tBglI\n```\n",
        "EcoRI ; GAATTC\n;\nBglI ; GCCN(4,5)GGC\n",
        "# enzymes\n  EcoRI   GAATTC  # sticky\n\nBglI GCCN(4,5)GGC\n",
        "\"name\",\"site\"\n\"EcoRI\",\"GAATTC\"\n,\n\"BglI\",\"GCCN(4,5)GGC\"\n",
        "sep=;\nMy enzymes;\nName;Sequence\nEcoRI;GAATTC\nBglI;GCCN(4,5)GGC\n",
        "enzyme\trecognition\tsource\nEcoRI\tGAATTC\tE. coli, 1971\nBglI\tGCCN(4,5)GGC\n",
        "Name\tDNA\nEcoRI\tGAATTC\nBglI\tGCCN(4,5)GGC\n",
        "name,well,sequence\nEcoRI,#1,GAATTC\nBglI,#N/A,GCCN(4,5)GGC\n",
        "Sequence,Name\nGAATTC,EcoRI\nGCCN(4,5)GGC,BglI\n",
        "EcoRI\tGAATTC\tHuman\t6\nBglI\tGCCN(4,5)GGC\tRat\t11\n",
        ">EcoRI from E. coli\nGAA\nTTC\n\n; a comment\n>BglI\n1 GCC N(4,5) GGC\n",
    ] {
        expect(&Alphabet::dna(), text, "EcoRI=GAATTC BglI=GCCN(4,5)GGC");
    }
    expect(&Alphabet::dna(), "GAATTC\nAN(1,2)T\n", "GAATTC=GAATTC AN(1,2)T=AN(1,2)T");
    expect(&Alphabet::protein(), "Name\tPeptide\nflag\tDYKDDDDK\n", "flag=DYKDDDDK");
    expect(
        &Alphabet::protein(),
        "N-{P}-[ST]\tsugar\n[ST]-x-[RK]\tkinase\n",
        "sugar=N-{P}-[ST] kinase=[ST]-x-[RK]",
    );
    expect(
        &Alphabet::dna(),
        "CANNTG\tMyc\nTGASTCA\tJun\nWGATAR\tGata\n",
        "Myc=CANNTG Jun=TGASTCA Gata=WGATAR",
    );
    expect(&Alphabet::dna(), "sequence\nGAATTC\n", "GAATTC=GAATTC");
    expect(&Alphabet::dna(), "TATA TATAWAWR\nprimer_1 WWSS\n", "TATA=TATAWAWR primer_1=WWSS");
    expect(&Alphabet::dna(), "1\tATCACG\n2\tCGATGT\n", "1=ATCACG 2=CGATGT");
    expect(
        &Alphabet::protein(),
        "name pattern\nKINASE [ST]-x-[RK]\nRGD R-G-D\n",
        "KINASE=[ST]-x-[RK] RGD=R-G-D",
    );
}

#[test]
fn no_column_of_patterns_is_dropped_silently() {
    let dna = Alphabet::dna();
    expect(&dna, "well,i7,i5\nA1,ACGTAC,TTGACC\n", "A1:i7=ACGTAC A1:i5=TTGACC");
    expect(&dna, "A1,ACGTAC,TTGACC\nA2,GGGTAC,\n", "A1:2=ACGTAC A1:3=TTGACC A2:2=GGGTAC");
    expect(&dna, "ACGTAC\tTTGACC\n", "ACGTAC=ACGTAC TTGACC=TTGACC");
    assert_eq!(
        read(&dna, "one\tACGTAC\tWSW\n").unwrap().notes,
        [
            "column 3 is not read, though it could be patterns; to settle that, head the columns 'name' and 'sequence'"
        ]
    );
}

#[test]
fn prosite_patterns_continue_over_lines_and_profiles_are_counted() {
    let text = "CC   a notice\n//\nID   ONE; PATTERN.\nAC   PS00001;\nPA   N-{P}-\nPA   [ST]-{P}.\n//\n\
                ID   TWO; MATRIX.\nAC   PS50002;\nMA   /M: SY='A'; M=1,2;\n//\nID   THREE; PATTERN.\nPA   R-G-D.\n//\n";
    expect(&Alphabet::protein(), text, "ONE=N-{P}-[ST]-{P}. THREE=R-G-D.");
    assert!(read(&Alphabet::protein(), text).unwrap().notes[0].ends_with("without a pattern: 1"));
    let picked = MotifReader::new(&Alphabet::protein())
        .select("PS00001")
        .read(text.as_bytes(), &Budget::default())
        .unwrap();
    assert_eq!(contents(picked.motifs), "ONE=N-{P}-[ST]-{P}.");
}

fn matrix(name: &str, sites: f64) -> String {
    let counts = [10.0, 0.0, 5.0, 5.0, 1.0, 2.0, 3.0, 14.0, 0.0, 20.0, 0.0, 0.0]
        .map(|count| count * sites / 20.0);
    let mut motif =
        Motif::from_counts(&Alphabet::dna(), &counts, &Scoring::default(), &Budget::default())
            .unwrap();
    contents(vec![motif.set_name(name).unwrap().clone()])
}

#[test]
fn one_matrix_reads_alike_in_every_format() {
    for text in [
        ">M1 Fox\nA [10 1 0]\nC [0 2 20]\nG [5 3 0]\nT [5 14 0]\n",
        ">M1\n\na\t[ 10.00\t1\t0 ]\n\nt\t[5\t14\t0]\ng [5 3 0]\nc [0 2 20]\n",
        "> M1\n10 1 0\n0 2 20\n5 3 0\n5 14 0\n",
        ">M1\n10 0 5 5\n1 2 3 14\n0 20 0 0\n",
        "M1\nPosition\tA\tC\tG\tT\tConsensus\n1\t10\t0\t5\t5\tA\n2\t1\t2\t3\t14\tT\n3\t0\t20\t0\t0\tC\n",
        "M1\n,1,2,3\nA,10,1,0\nC,0,2,20\nG,5,3,0\nT,5,14,0\n",
        "M1\nPos 1 2 3\nA 10 1 0\nC 0 2 20\nG 5 3 0\nT 5 14 0\n",
        "M1\nPos,T,A,G,C\n1,5,10,5,0\n2,14,1,3,2\n3,0,0,0,20\n",
        "M1\nA | 0.5 0.05 0\nC | 0 0.1 1\nG | 0.25 0.15 0\nU | 0.25 0.7 0\n",
        ">ATC\tM1\t5.2\t-10\t0\n0.5\t0\t0.25\t0.25\n0.05\t0.1\t0.15\t0.7\n0\t1\t0\t0\n",
        "VV  1\nXX\n//\nAC  M1\nID  Fox\nZZ  unknown\nP0  A C G T\n01  10 0 5 5  A\n02\t1\t2\t3\t14\n03  0 20 0 0  C\nXX\n//\n",
        "MEME version 4\n\nALPHABET= ACGT\n\nMOTIF M1 Fox\nletter-probability matrix: alength= 4 w= 3\n 0.5 0 0.25 0.25\n 0.05 0.1 0.15 0.7\n 0 1 0 0\nURL x\n",
    ] {
        expect(&Alphabet::dna(), text, &matrix("M1", 20.0));
    }
    expect(&Alphabet::dna(), "10 1 0\n0 2 20\n5 3 0\n5 14 0\n", &matrix("matrix1", 20.0));
    let meme = "MEME version 5\nMOTIF M1\nlog-odds matrix: w= 1\n -9 9 1 1\nletter-probability matrix: nsites= 40\n.5 0 .25 .25\n.05 .1 .15 .7\n0 1 0 0\n";
    expect(&Alphabet::dna(), meme, &matrix("M1", 40.0));
}

#[test]
fn integer_scores_are_taken_as_they_are() {
    let mut reader = MotifReader::new(&Alphabet::dna());
    let file = reader
        .set_integer_scores(true)
        .read(b">S\nA 5 -1\nC -2 0\nG 1 7\nT 0 0\n", &Budget::default())
        .unwrap();
    assert_eq!(contents(file.motifs), "S=[5,-2,1,0,-1,0,7,0]");
}

#[test]
fn a_malformed_file_gets_its_line() {
    for (text, line, part) in [
        ("a\tGAATTC\nb\tGAXJTC\nc\tGGATCC\n", 2, "motif 'b': pattern 'GAXJTC', offset 3"),
        ("a\tGAJTTC\nb\tGAATTC\nc\tGGATCC\n", 1, "offset 2"),
        ("GAJTTC\nGAATTC\n", 1, "offset 2"),
        ("a,GAATTC\nb,\nc,GGATCC\n", 2, "'b'"),
        (">a\nGAATTC\n>b\n>c\nGATC\n", 3, "empty"),
        ("# counts\n1 2 3 4\n4 3 2 1\n1 1 1 1\n2 2 2 5\n", 2, "ambiguous"),
        (">m\nA [1 2 3]\nC [1 2]\nG [1 2 3]\nT [1 2 3]\n", 3, "2 numbers"),
        (">m\nA [1 2 3]\nC [1 x 3]\nG [1 2 3]\nT [1 2 3]\n", 3, "'x' is not a number"),
        (">m\nA [1 2 3]\nC [1 2 3]\nG [1 2 3]\n", 2, "3 letters"),
        (">m\nA [1 2]\nC [1 2]\nG [1 2]\nG [1 2]\n", 2, "lack 'T'"),
        (">empty\n>m\nA [1 2]\nC [1 2]\nG [1 2]\nT [1 2]\n", 1, "no matrix"),
        ("MEME version 4\nMOTIF a\nletter-probability matrix: w= 2\n1 0 0 0\n", 3, "1 rows, not 2"),
        ("MEME version 4\nMOTIF a\nMOTIF b\n", 2, "'a' has no"),
        ("ID x\nP0 A C G T\n01 1 2 3 4\n04 1 2 3 4\n//\n", 4, "row 4"),
        ("ID   X; PATTERN.\nPA   A-C-\n", 2, "cut off"),
        (">MA1 X 1\naCGt\n>MA1 X 2\ntCGa\n", 1, "binding sites"),
        (">m\nA 0,5 0,1\nC 0,5 0,1\nG 0,0 0,1\nT 0,0 0,7\n", 2, "comma"),
        ("Pos,A,C,G,T\n1,,1,2,3\n2,,1,2,3\n", 2, "3 letters"),
        ("\"never\nclosed,GATC\n", 1, "not closed"),
        ("V4\tGTGYCAGCMGCC\tGGACTACNVGGG\nCOI\tGGWACWGGWTGA\tTAIACYTCIGGR\n", 2, "'I'"),
        (
            "MEME version 4\nMOTIF a\nletter-probability matrix:\n1 0 0 0\nnan nan nan nan\n1 0 0 0\n",
            5,
            "'nan'",
        ),
        ("AC M1\nP0 A C G T\n01 9 0 0 0 A\nO2 0 9 0 0 C\nXX\n//\n", 4, "'O2'"),
        ("AC M1\nP0 A C G T\n01 9 0 0 0\n01 0 9 0 0\n//\n", 4, "row 1"),
        ("A C G T\n9 0 0 0\n0 9 0 0\nNA NA NA NA\n0 0 9 0\n", 4, "'NA'"),
        (">M1 x\n1 9 0 0 0\n2 0 8 0 0\n3 0 0 7 0\n4 0 0 0 9\n", 2, "ambiguous"),
        (">Sox motif 1\n9 0 0 1\n0 9 0 1\n0 0 9 1\n1 1 3 9\n", 2, "ambiguous"),
        ("id,seq,len\n1,GAATTC,6\n2,GGATCC,6\n3,,0\n", 4, "empty"),
        ("<?xml version='1.0'?>\n", 1, "XML"),
        ("GATC\nGA\0TC\n", 2, "NUL"),
    ] {
        let error =
            read(&Alphabet::dna(), text).err().unwrap_or_else(|| panic!("{text:?} was read"));
        assert!(
            error.line() == Some(line) && error.to_string().contains(part),
            "{text:?}: {error}"
        );
    }
}

#[test]
fn a_file_that_is_not_a_motif_text_is_refused_with_the_cause() {
    let (dna, packed) = (Alphabet::dna(), gzip("GAATTC\n".repeat(100)));
    refused(read(&dna, "# nothing\n\n"), ErrorKind::Format, "no pattern or matrix");
    refused(read(&dna, &packed[..packed.len() - 5]), ErrorKind::Format, "cut off");
    refused(read(&dna, b"PK\x03\x04..."), ErrorKind::Format, "Excel");
    refused(read(&dna, b"caf\xe9\tGAATTC\n"), ErrorKind::Format, "UTF-8");
    assert_eq!(contents(read(&dna, b"# caf\xe9\nGATC\n").unwrap().motifs), "GATC=GATC");
}
