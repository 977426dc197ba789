//! Motif files and patterns as people bring them: what is found, and what is said.

use crate::support::run::{Ran, in_folder};

/// Runs `motifdfa` with a file `m`, and with a record of `text` as its input. Options are as for bash.
fn run(file: &str, arguments: &str, text: &str) -> Ran {
    in_folder(&[("m", file)], &format!("motifdfa {arguments} <<<$'>s\\n{text}'"))
}

fn columns(ran: &Ran, show: fn(&[&str]) -> String) -> String {
    assert_eq!(ran.status, Some(0), "{}", ran.err);
    let rows = ran.out.lines().skip(1).map(|row| show(&row.split('\t').collect::<Vec<_>>()));
    rows.collect::<Vec<_>>().join(", ")
}

/// With each of `said` on standard error, or nothing at all.
#[track_caller]
fn expect(ran: Ran, show: fn(&[&str]) -> String, expected: &str, said: &[&str]) {
    assert_eq!(columns(&ran, show), expected, "{}", ran.err);
    assert_eq!(ran.err.is_empty(), said.is_empty(), "{}", ran.err);
    ran.fails(0, said);
}

#[track_caller]
fn finds(file: &str, options: &str, text: &str, hits: &str, said: &[&str]) {
    let show = |row: &[&str]| format!("{}-{} {}", row[3], row[4], row[2]);
    expect(run(file, &format!("scan {options}"), text), show, hits, said);
}

/// Each motif as `name=pattern`.
#[track_caller]
fn lists(file: &str, options: &str, motifs: &str, said: &[&str]) {
    let show = |row: &[&str]| format!("{}={}", row[0], row[3]);
    expect(run(file, &format!("list {options}"), ""), show, motifs, said);
}

/// With a threshold that every matrix reaches.
#[track_caller]
fn lists_matrices(file: &str, format: &str, motifs: &str, said: &[&str]) {
    lists(file, "-f m --score 50%", motifs, said);
    let listed = run(file, "list -f m", "").out;
    assert!(listed.ends_with(&format!("\t{format}\n")), "{listed}");
    lists(file, &format!("-f m --score 50% --file-format {format}"), motifs, said);
}

#[test]
fn list_shows_each_motifs_name_kind_length_pattern_and_format() {
    let jaspar = ">MA1 Arnt\nA [9 0 5]\nC [0 9 0]\nG [0 0 5]\nT [0 0 0]\n";
    assert_eq!(
        run(jaspar, "list -f m --pvalue 0.1 --regex -p 'G(A|TT)$'", "").ok(),
        "motif\tkind\tlength\tpattern\tformat\nMA1\tmatrix\t3\tACR\tjaspar\n\
         G(A|TT)$\tregex\t2-3\tG(A|TT)$\t.\n"
    );
}

#[test]
fn a_first_pattern_that_is_also_a_heading_word_is_not_lost() {
    lists("TAG\nTAA\nTGA", "-f m", "TAG=TAG, TAA=TAA, TGA=TGA", &[]);
    lists("tag\ntaa", "-f m", "tag=tag, taa=taa", &[]);
    lists("TAG", "-f m", "TAG=TAG", &[]);
    lists("amber\tTAG\nochre\tTAA", "-f m", "amber=TAG, ochre=TAA", &[]);
    lists("name\tseq\namber\tTAG\nochre\tTAA", "-f m", "amber=TAG, ochre=TAA", &[]);
    lists("TAG\nGAATTC", "-f m", "TAG=TAG, GAATTC=GAATTC", &["--header yes"]);
    lists("TAG\nGAATTC", "-f m --header yes", "GAATTC=GAATTC", &[]);
    lists("well,TAG\nA1,ACGTAC\nA2,GGATCA", "-f m", "A1=ACGTAC, A2=GGATCA", &["--header no"]);
    lists("sgRNA\nGAATTC", "-f m", "GAATTC=GAATTC", &[]);
    lists("Strand\nGAATTC", "-f m", "Strand=Strand, GAATTC=GAATTC", &["--header yes"]);
    lists("Barcode list\nTm;DNA\n45;GAATTC", "-f m", "45=GAATTC", &["line 1"]);
    let peptides = "PEPTIDE\nSIINFEKL";
    lists(peptides, "-f m -a protein", "SIINFEKL=SIINFEKL", &["'PEPTIDE'", "--header no"]);
    lists(peptides, "-f m -a protein --header no", "PEPTIDE=PEPTIDE, SIINFEKL=SIINFEKL", &[]);
    lists(
        "name\tsequence\nflag\tPEPTIDE\nova\tSIINFEKL",
        "-f m -a protein",
        "flag=PEPTIDE, ova=SIINFEKL",
        &[],
    );
}

#[test]
fn a_consensus_before_each_row_does_not_turn_the_matrix_round() {
    let file = ">M1\nG 0 0 1 0\nC 0 1 0 0\nT 0 0 0 1\nA 1 0 0 0\nC 0 1 0 0\nG 0 0 1 0\nA 1 0 0 0\nT 0 0 0 1";
    finds(file, "-f m --score 7 --strand forward", "GCTACGATAACGTA", "1-8 +", &[]);
    lists_matrices(file, "encode", "M1=GCTACGAT", &[]);
    let with_square = format!("{file}\n>M2\nC 0 1 0 0\nG 0 0 1 0\nA 1 0 0 0\nT 0 0 0 1");
    lists_matrices(&with_square, "encode", "M1=GCTACGAT, M2=CGAT", &[]);
    lists_matrices(
        "M1\nR 5 0 5 0\nT 0 0 0 9\nT 0 1 0 9\nT 0 0 0 9\nC 0 9 0 0",
        "matrix",
        "M1=RTTTC",
        &[],
    );
    let either = ">M\nC 0 1 0 0\nG 0 0 1 0\nA 1 0 0 0\nT 0 0 0 1";
    lists_matrices(either, "matrix", "M=ACGT", &["--file-format position-rows"]);
    lists(either, "-f m --score 1 --file-format position-rows", "M=CGAT", &[]);
}

#[test]
fn a_square_matrix_is_settled_by_its_neighbours_or_its_sums() {
    let square = ">m2\n.1 0 .9 0\n1 0 0 0\n0 0 0 1\n1 0 0 0";
    let file = format!(">m1\n0 0 1 0\n1 0 0 0\n0 0 0 1\n1 0 0 0\n1 0 0 0\n{square}");
    let text = "TTTGATAAGGCACGTGACCTTATCAA";
    finds(&file, "-f m --name m1 --pvalue 1e-3", text, "4-8 +, 20-24 -", &[]);
    lists_matrices(&file, "matrix", "m1=GATAA, m2=GATA", &[]);
    lists_matrices(square, "matrix", "m2=GATA", &["its sums", "--file-format letter-rows"]);
    let even = ">m3\n0 9 0 0\n0 0 9 0\n9 0 0 0\n0 0 0 9";
    lists_matrices(&format!("{file}\n{even}"), "matrix", "m1=GATAA, m2=GATA, m3=CGAT", &[]);
    lists_matrices(&format!(">m0\n9 0\n0 9\n0 0\n0 0\n{even}"), "matrix", "m0=AC, m3=GACT", &[]);
    run(even, "list -f m", "")
        .fails(2, &["ambiguous", "--file-format letter-rows or position-rows"]);
    lists(even, "-f m --score 1 --file-format letter-rows", "m3=GACT", &[]);
}

#[test]
fn real_scores_are_kept_in_thousandths() {
    let file = ">M1\n-2.5 -2.5 1.3 -2.5\n1.3 -2.5 -2.5 -2.5\n-2.5 -2.5 -2.5 1.3";
    finds(file, "-f m --score 3.9", "CGATC", "2-4 +, 3-5 -", &["negative entry", "--scores"]);
    let ran = run(file, "scan -f m --scores --score 60% --strand forward", "CGAAC");
    expect(ran, |row| row[3..7].join(" "), "2 4 . 0.100", &[]);
    finds(file, "-f m --scores --score 100%", "CGATC", "2-4 +, 3-5 -", &[]);
    run(file, "list -f m --score 101%", "").fails(2, &["0% to 100%"]);
    run(file, "list -f m --integer-scores", "").fails(2, &["line 2", "--scores"]);
    let mixed = format!("{file}\n>M2\n2 0 0 0\n0 2 0 0");
    lists_matrices(&mixed, "matrix", "M1=GAT, M2=AC", &["here 1, are read as counts"]);

    let meme = "MEME version 5\nMOTIF M\nlog-odds matrix: w= 1\n-1229 170 -50 -1229\n\
                letter-probability matrix: w= 1\n1 0 0 0\n";
    for (option, best) in
        [("", "A 1.995"), ("--scores", "C 170.000"), ("--integer-scores", "C 0.170")]
    {
        let ran = run(meme, &format!("scan -f m --score 100% --strand forward {option}"), "ACGT");
        expect(ran, |row| format!("{} {}", row[8], row[6]), best, &[]);
    }
}

#[test]
fn a_matrix_with_no_rows_is_an_error() {
    for file in [
        "Pos\tA\tC\tG\tT",
        "position,A,C,G,T\n",
        ">M\nPos A C G T\n",
        "AC M\nP0 A C G T\nXX\n//\n",
        "MEME version 4\nMOTIF M\nletter-probability matrix:\n",
    ] {
        run(file, "list -f m", "").fails(2, &["line ", "empty"]);
    }
}

#[test]
fn memes_own_alphabets_order_its_columns() {
    let rows = "1 0 0 0 0 0\n0 0 0 0 1 0\n0 0 1 0 0 0\n0 0 0 1 0 0\n";
    let meme = |alphabet: &str, rows: &str| {
        format!("MEME version 5\n{alphabet}\nMOTIF M\nletter-probability matrix:\n{rows}")
    };
    for block in [
        "ALPHABET \"x\" DNA-LIKE\nA ~ T\nC ~ G\nm ~ 1\nEND ALPHABET",
        "ALPHABET\nm \"5mC = ~\" CC0000 ~ 1 \"its G\"\nT ~ A\nG\nC # last\nN = ACGT\nEND ALPHABET",
        "ALPHABET= 1mTGCA",
    ] {
        finds(&meme(block, rows), "-f m --letters ATCGm1 --score 8", "AmCGAmGT", "5-8 +", &[]);
    }
    let structures = meme("ALPHABET \"s\"\nE\nH\nL\nS\nEND ALPHABET", "1 0 0 0\n");
    run(&structures, "list -f m -a dna", "").fails(2, &["--letters EHLS"]);
    run(&meme("ALPHABET= ACGT", "1 0 0 0\n"), "list -f m -a protein", "").fails(2, &["-a dna"]);
}

#[test]
fn a_motif_for_one_strand_gets_a_note_on_both() {
    let meme = |line: &str| {
        format!("MEME version 4\n{line}\nMOTIF M\nletter-probability matrix:\n1 0 0 0\n0 1 0 0\n")
    };
    let files = [meme("ALPHABET= ACGU"), meme("strands: +"), "A C G U\n9 0 0 0\n0 9 0 0".into()];
    for file in files {
        finds(&file, "-f m --score 3", "ACGT", "1-2 +, 3-4 -", &["note", "--strand forward"]);
        finds(&file, "-f m --score 3 --strand forward", "ACGT", "1-2 +", &[]);
    }
    finds(&meme("strands: + -"), "-f m --score 3", "ACGT", "1-2 +, 3-4 -", &[]);
    finds("", "-p UGCAUG", "CATGCA", "1-6 -", &["--strand forward"]);
}

#[test]
fn primers_in_bed_have_their_own_names_and_shared_names_get_a_warning() {
    let bed = "chr\t10\t16\tP_1_LEFT\t1\t+\tGATAAG\nchr\t30\t36\tP_1_RIGHT\t1\t-\tGTCACG";
    lists(bed, "-f m", "P_1_LEFT=GATAAG, P_1_RIGHT=GTCACG", &[]);
    lists(
        "track name=x\nchr 10 16 a GATAAG\nchr 30 36 b GTCACG",
        "-f m",
        "a=GATAAG, b=GTCACG",
        &[],
    );
    lists("a\t10\t16\t+\tGATAAG\nb\t30\t36\t-\tGTCACG", "-f m", "a=GATAAG, b=GTCACG", &[]);
    run("chr\t10\t16\tP_1_LEFT\t1\t+", "list -f m", "").fails(2, &["BED", "bedtools getfasta"]);

    lists(
        "a\tGATAAG\na\tGTCACG\nb\tGGATCC\nb\tGGATCC",
        "-f m --name a",
        "a=GATAAG, a=GTCACG",
        &["share the name 'a'"],
    );
    lists("b\tGGATCC\nb\tGGATCC", "-f m", "b=GGATCC, b=GGATCC", &[]);
    let two = "-f m -f <(printf '9 0\\n0 9\\n0 0\\n0 0') --score 1";
    lists("0 9\n9 0\n0 0\n0 0", two, "matrix1=CA, matrix1=AC", &["warning", "'matrix1'"]);
}

#[test]
fn sample_sheets_give_each_samples_indexes() {
    let second = "[Header]\nFileFormatVersion,2\n\n[BCLConvert_Data]\nSample_ID,Index\nS1,GATAAGGC\nS2,CACGTGAC";
    lists(second, "-f m", "S1=GATAAGGC, S2=CACGTGAC", &[]);
    lists(
        &format!("{second}\n\n[Cloud_Data]\nSample_ID,Index\nS3,AAAA"),
        "-f m",
        "S1=GATAAGGC, S2=CACGTGAC",
        &[],
    );
    let first = "[Header],,,,,\nIEMFileVersion,4,,,,\n[Reads],,,,,\n151,,,,,\n151,,,,,\n[Settings],,,,,\n\
                 Adapter,CTGTCTCTTATA,,,,\n,,,,,\n[Data],,,,,\n\
                 Lane,Sample_ID,I7_Index_ID,index,I5_Index_ID,index2\n1,S1,N701,TAAGGCGA,S502,CTCTCTAT\n";
    lists(first, "-f m", "S1:index=TAAGGCGA, S1:index2=CTCTCTAT", &[]);
    lists(first, "-f m --name S1", "S1:index=TAAGGCGA, S1:index2=CTCTCTAT", &[]);
}

#[test]
fn the_relatives_of_transfac_are_read_with_their_names() {
    let swiss = "//\nNA M1\nP0 A C G T cons inf\n01 0 0 10 0 G 2.0\n02 9 1 0 0 A 1.5\n//\nNA M2\nP0 A C G T cons inf\n01 0 0 0 9 T 2\n//";
    lists_matrices(swiss, "transfac", "M1=GA, M2=T", &[]);
    let stamp = "DE M1 bHLH\n0 0 0 10 0 G\n1 9 1 0 0 A\nXX\nDE M2\n0 0 0 0 9 T\nXX";
    lists_matrices(stamp, "stamp", "M1=GA, M2=T", &[]);
    let blocks = "AC M1\nZZ before\n01 5 5\nP0 A C G T\n01 0 0 10 0 G\n02 9 1 0 0 A\nXX\nSP after\n01 0 0 0 9\n02 0 0 0 9\n03 0 0 0 9\nXX\n//";
    lists_matrices(blocks, "transfac", "M1=GA", &["line 3", "line 9"]);
    let uniprobe = "1\tGA\t0.49\n\nEnrichment score matrix\n\nA:\t-1\t-1\n\nEnergy matrix for enoLOGOS\n\nPO\t1\t2\nA:\t3\t-3\n\n\
                    Probability matrix\n\nA:\t0\t1\nC:\t0\t0\nG:\t1\t0\nT:\t0\t0\n";
    lists_matrices(uniprobe, "uniprobe", "GA=GA", &[]);
    let titled = "Protein: Cbf1\tSeed k-mer: GA\nA:\t0\t1\nC:\t0\t0\nG:\t1\t0\nT:\t0\t0\n";
    lists_matrices(titled, "matrix", "Cbf1=GA", &[]);
}

#[test]
fn a_site_of_rebase_without_its_enzyme_is_an_error() {
    run("<3>GGATCC\n<1>EcoRI\n<3>G^AATTC\n", "list -f m", "").fails(2, &["line 1", "before"]);
}

#[test]
fn rebases_own_files_give_sites_without_their_cuts() {
    let banner = "REBASE version 404      x.404\n\n  =-=-=\n  For example HgaI GACGC (5/10)\n\nRich Roberts   Mar 31 2024\n";
    for body in [
        "<1>EcoRI\n<2>BstHPI\n<3>G^AATTC\n<4>3(6)\n<5>Escherichia coli\n<7>N\n\n<1>BsaI\n<3>GGTCTC(1/5)\n<5>Bacillus\n",
        "<1>EcoRI\n<2>\n<3>Escherichia coli\n<4>ATCC\n<5>G^AATTC\n\n<1>BsaI\n<3>Bacillus\n<5>GGTCTC(1/5)\n",
        "ID   EcoRI\nET   R2\nRS   GAATTC, 1;\n//\nID   BsaI\nRS   GGTCTC, 7; GAGACC, -5;\n//\n",
        "  TYPE II ENZYMES\n  ---------------\nEcoRI      G^AATTC\nBsaI       GGTCTC (1/5)\n",
        "EcoRI      G^AATTC\nBsaI (Eco31I)   GGTCTCN^\nBsaI (Eco31I)   ^NNNNNGAGACC\n",
        "EcoRI\t\tG^AATTC\t3(6)\tN\nBsaI\tEco31I\tGGTCTC(1/5)\t\tN\n",
        "..\nEcoRI  1 G'AATT_C  4 ! >N\n;BsaI  7 GGTCTCn'nnnn_  4 ! Eco31I\n",
        "EcoRI/G'AATTC//\nBsaI/GGTCTCN'NNNN/'NNNNNGAGACC//\n",
        "EcoRI,g/aattc,\n#BsaI,ggtctc,1,5,\n",
    ] {
        lists(&format!("{banner}{body}"), "-f m", "EcoRI=GAATTC, BsaI=GGTCTC", &[]);
    }
    let odd = "<1>AaaI\n<3>?\n<1>TaqII\n<3>GACCGA(11/9),CACCCA(11/9)\n<1>BcgI\n<3>(10/12)CGANNNNNNTGC(12/10)";
    lists(odd, "-f m", "TaqII=GACCGA|CACCCA, BcgI=CGANNNNNNTGC", &["'AaaI' has no known site"]);
}

#[test]
fn elms_classes_are_regular_expressions() {
    let elm = "#ELM_Classes_Download_Version: 1.4\n\"Accession\"\t\"ELMIdentifier\"\t\"Description\"\t\"Regex\"\n\
               \"ELME1\"\t\"CLV_1\"\t\"A \"\"site\"\", cut\"\t\"KR.\"\n\"ELME2\"\t\"DEG_2\"\t\"\"\t\"^M[^P]+K\"\n";
    finds(elm, "-f m -a protein --name CLV_1", "MAKRGAKR", "3-5 +", &[]);
    run(elm, "list -f m -a protein", "").fails(2, &["line 4", "--max-repeat"]);
    lists("a,K.{0,2}R\nb,(KR|RR)$", "-f m -a protein --regex", "a=K.{0,2}R, b=(KR|RR)$", &[]);
}

#[test]
fn a_known_format_that_is_not_read_is_named() {
    let pairs: Vec<String> =
        (0..16).map(|at| [at / 4, at % 4].map(|own| &"ACGT"[own..=own]).concat()).collect();
    let row = format!("{}\n", "1 ".repeat(16));
    for (file, parts) in [
        ("<?xml version='1.0'?>\n<MEME>".into(), ["XML", "meme2meme"]),
        ("/data/hg38\nNNNNNNNRG\nGGCCGANNN 5\n".into(), ["Cas-OFFinder", "--protect"]),
        (format!(">M\n{}", row.repeat(9)), ["dinucleotide", "mononucleotide"]),
        (format!("Pos {}\n1 {row}", pairs.join(" ")), ["dinucleotide", "line 1"]),
        (format!(">M\n{} 1 2 3 4\n", pairs.join(" 1 2 3 4\n")), ["dinucleotide", "mononucleotide"]),
        (format!("1 0 0 0\n{row}\n1 0 0 0\n{row}"), ["dinucleotide", "line 2"]),
        ("{\"matrix_id\": \"MA1\"}".into(), ["JSON", "JASPAR"]),
    ] {
        run(&file, "list -f m", "").fails(2, &parts);
    }
}

#[test]
fn a_line_that_no_format_provides_for_is_reported() {
    for file in [
        "MEME version 4\nMOTIF M\nletter-probability matrix:\n1 0 0 0\noops\n0 1 0 0\n",
        "AC M\nP0 A C G T\n01 9 0 0 0\nXX\noops\n//\n",
        "DE M\n0 9 0 0 0 A\nXX\noops\n",
        "M\noops\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n",
        "ID   M; PATTERN.\nPA   A-C.\noops\n//\n",
        "REBASE version 1\nEcoRI G^AATTC\noops\n",
    ] {
        run(file, "list -f m", "").fails(0, &["note", "skipped", "'oops'"]);
    }
}

#[test]
fn notes_of_one_kind_fold_into_one_line() {
    let file: String = (1..=9).map(|at| format!(">M{at}\nA [9]\nC [0]\nG [0]\nT [0]\n")).collect();
    let said = run(&file, "list -f m", "").err;
    assert!(said.lines().count() == 1 && said.contains("(9 like this: also 'M2', "), "{said}");
}

#[test]
fn a_quoted_cell_may_have_a_line_break() {
    let csv = "name,note,sequence\r\n\"Eco\r\nRI\",\"cuts,\n\"\"sticky\"\"\",GAATTC\r\nBamHI,,\"GGA\nTCC\"\r\n";
    lists(csv, "-f m", "Eco RI=GAATTC, BamHI=GGATCC", &["line 2", "runs on to line 4"]);
}

#[test]
fn a_spelling_that_probably_means_something_else_keeps_its_meaning_and_gets_a_warning() {
    finds(
        "",
        "-p 'G|AATTC' --strand forward",
        "GAATTC",
        "1-1 +, 2-6 +",
        &["warning", "write 'GAATTC'"],
    );
    for site in ["GAT|ATC", "GTTT|AAAC", "GAANN|NNTTC", "G|AATT|C"] {
        run("", &format!("list -p '{site}'"), "").fails(0, &[&site.replace('|', "")]);
    }
    for alternatives in ["GCTGG|CCAGC", "TAA|TAG|TGA", "GAATTC|GATC"] {
        assert_eq!(run("", &format!("list -p '{alternatives}'"), "").err, "");
    }
    finds("", "-p ACATrGrGrG", "ACATAGGGAGCC", "1-10 +", &["warning", "write 'ACATGGG'"]);
    finds("", "-p acatrg", "ACATAGCC", "1-6 +", &[]);
    finds("", "-a protein -p KR.", "MAKRGAKR", "3-4 +, 7-8 +", &["warning", "--regex"]);
    finds("", "-a protein -p K-R.", "MAKRGAKR", "3-4 +, 7-8 +", &[]);
    finds("", "-p NNNNN", "ACGTNNNNNACGT", "", &["note", "--letters ACGTN"]);
    finds("", "-p NNNNN --letters ACGTN", "ACGTNNNNNACGT", "5-9 +", &[]);

    let poly_a = format!(">A\n{}", "9 0 0 0\n".repeat(6));
    let symmetric = "--background 0.3,0.2,0.2,0.3";
    finds(
        &poly_a,
        "-f m --background 0.1,0.2,0.2,0.5 --score 99%",
        "TTTTTT",
        "1-6 -",
        &[symmetric],
    );
    finds(&poly_a, &format!("-f m {symmetric} --score 99%"), "TTTTTT", "1-6 -", &[]);
}

#[test]
fn decoration_is_no_part_of_a_pattern() {
    for pattern in ["5'-ACGTAC-3'", "5′ – ACG TAC – 3′", "5'ACGTAC", "ACG TAC", " ACGTAC\u{a0}"]
    {
        lists("", &format!("-p \"{pattern}\""), "ACGTAC=ACGTAC", &[]);
        lists(&format!("Name\tOligo\nF\t{pattern}\n"), "-f m", "F=ACGTAC", &[]);
    }
    for pattern in ["/5Phos/ACGTAC", "5'-/56-FAM/ACG TAC/3BHQ_1/-3'"] {
        lists("", &format!("-p \"{pattern}\""), "ACGTAC=ACGTAC", &["note", "modifications"]);
    }
    lists("", "-p 'GAATTC GGATCC'", "GAATTCGGATCC=GAATTCGGATCC", &["one pattern"]);
    lists("ACG TAC\nF AGA GTT TG", "-f m", "ACGTAC=ACGTAC, F=AGAGTTTG", &["spaces"]);
    for (pattern, advice) in [
        ("ACGIAC", "inosine, which pairs with any base; write N"),
        ("5'-ACG IAC-3'", "write N"),
        ("3'-ACGTAA-5'", "write 'AATGCA'"),
        ("ACG/ideoxyU/AC", "write its base"),
        ("ACGTA/3ddC/", "write its base"),
        ("A*C*GTAC", "write 'ACGTAC'"),
        ("mA*mC*rGrG+G", "write 'ACGGG'"),
        ("/52MOErA/CGT", "write its base"),
        ("CC(A/T)GG", "in all 'CC[AT]GG'"),
        ("GATAAGGC+CACGTGAC", "two patterns"),
    ] {
        run("", &format!("list -p \"{pattern}\""), "").fails(2, &[advice]);
    }
}

#[test]
fn advice_parses_and_means_the_same() {
    for (regex, pattern) in [
        ("^M[^P]K", "<M{P}K"),
        ("K.{2,3}[ST]?R$", "Kx(2,3)[ST](0,1)R>"),
        ("[^PG]{2}K|^R", "{PG}(2)K|<R"),
    ] {
        run("", &format!("list -a protein -p '{regex}'"), "")
            .fails(2, &[&format!("'{pattern}'"), "--regex"]);
        let [one, other] = [format!("--regex -p '{regex}'"), format!("-p '{pattern}'")]
            .map(|motif| run("", &format!("build -a protein --format att {motif}"), "").ok());
        assert_eq!(one, other);
    }
    for (regex, advice) in [("G{3,}", "--regex and --max-repeat"), ("G(A|T)C", "--regex")] {
        let said = run("", &format!("list -p '{regex}'"), "").err;
        assert!(
            said.contains(advice) && !said.contains("(3,)") && !said.contains("in all"),
            "{said}"
        );
    }
    run("", "list -p 'GGTCTC(1/5)'", "").fails(2, &["write 'GGTCTC'"]);
    run("", "list -p '^GATC'", "").fails(2, &["write 'GATC'", "'<GATC'"]);
}

#[test]
fn regular_expressions_may_have_an_end_inside_a_group() {
    finds("", "-a protein --regex -p KR.", "MAKRGAKR", "3-5 +", &[]);
    finds("", "-a protein --regex -p '^M[^P]K'", "MAKRGAKR", "1-3 +", &[]);
    finds("", "-a protein --regex -p 'F[ED]((.{0,1}[ED])|($))'", "AFEAAFD", "6-7 +", &[]);
    finds(
        "",
        "--regex -p 'G{3,}' --max-repeat 4 --strand forward",
        "AGGGGGA",
        "2-4 +, 2-5 +, 3-6 +",
        &[],
    );
}

#[test]
fn prosites_rule_lets_only_x_and_braces_take_an_unknown_residue() {
    for (pattern, hits) in [
        ("N-{P}-[ST]-{P}", "3-6 +"),
        ("C-x(3)-C", "9-13 +"),
        ("A-{C}-A-A-C", "15-19 +"),
        ("A-A-C-A-A-C", ""),
    ] {
        finds(
            "",
            &format!("-a protein --unknown prosite -p '{pattern}'"),
            "MKNASXAACAXACAAUAAC",
            hits,
            &[],
        );
    }
}

#[test]
fn tables_keep_or_report_every_pattern() {
    let sparse = "name,sequence,probe\na,GATAAGGC,-\nb,CTCTCTAT,-\nc,GGATCCAA,CACGTGAC";
    for (file, said) in [
        (sparse, "column 3 is not read"),
        ("name,sequence\na,GATAAGGC\nb,NA", "line 3: NA"),
        ("name,sequence\n#F1,GATAAGGC\nR1,CACGTGAC", "line 2 starts with '#'"),
        ("amp\t10\t160\tx\t60\t+\tGATAAG\tGTCACG", "columns 7, 8"),
        ("S1,GATAAGGC-CACGTGAC", "second sequence"),
        ("probe\t5'-ACGTAC-TAMRA-3'", "no label"),
    ] {
        run(file, "list -f m", "").fails(0, &[said]);
    }
    for file in [
        "sgRNA,sequence\ns1,GAATTC",
        "ID  Sequence\ns1  GAATTC",
        "[TSO500S_Data]\nSampleID,index1\ns1,GAATTC",
        "chrom\tstart\tend\tname\tpool\tstrand\tsequence\ns1\t1\t7\t.\t0\t+\tGAATTC",
    ] {
        lists(file, "-f m", "s1=GAATTC", &[]);
    }
    lists("Enzyme,Enzyme site\ns1,GAATTC", "-f m", "s1=GAATTC", &["--header no"]);
    lists("sequence,name\nGAATTC,primer #1", "-f m", "primer #1=GAATTC", &[]);
    lists(
        ">Illumina adapter 1\nAATGn\n>Illumina adapter 2\nCAAGn",
        "-f m",
        "Illumina=AATGn, Illumina=CAAGn",
        &["share"],
    );
}

#[test]
fn what_stands_above_a_bare_matrix_is_no_part_of_it_or_is_reported() {
    let rows = "A\t0\t9\t0\nC\t0\t0\t0\nG\t9\t0\t0\nT\t0\t0\t9\n";
    for above in ["PO\t1\t2\t3", "; a comment", "\"\",\"V1\",\"V2\",\"V3\""] {
        lists_matrices(&format!("{above}\n{rows}//\n"), "matrix", "matrix1=GAT", &[]);
    }
    lists_matrices("0,1,2,3\n0,0,9,0\n9,0,0,0", "matrix", "matrix1=TGA", &["line 1 counts up"]);
    lists_matrices("#A T G C\n0 9 0 0\n0 0 0 9", "matrix", "matrix1=CT", &["order of letters"]);
    run(">a\n2 -inf -inf -inf", "list -f m --scores", "").fails(2, &["line 2", "finite"]);
}
