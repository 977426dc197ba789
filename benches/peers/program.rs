//! The whole program, from a plain FASTA file to a file of hits on both strands, on one thread.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use motifdfa::{Alphabet, Budget, Builder, MotifReader, Searcher};

use crate::measure::{Outcome, beside, has_data, heading, median, output, row, time};
use crate::support::data;

const MOTIFDFA: &str = env!("CARGO_BIN_EXE_motifdfa");
/// A command is run until it has taken this long in all.
const SECONDS_OF_RUNS: f64 = 3.0;

/// The seconds that a command takes, and how many lines of its output are hits.
fn run_scan(program: &str, arguments: &str, folder: &Path) -> Outcome<(f64, usize)> {
    let hits = folder.join("hits");
    // Emptying the file of the run before is no part of the program's work.
    let run = || -> Outcome<f64> {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(folder).stderr(Stdio::null());
        command.stdout(File::create(&hits).unwrap());
        let start = Instant::now();
        let status = command.status().map_err(|_| "missing")?;
        status.success().then(|| start.elapsed().as_secs_f64()).ok_or("failed".into())
    };
    let mut times = Vec::new();
    while times.iter().sum::<f64>() < SECONDS_OF_RUNS {
        times.push(run()?);
    }
    let is_hit = |line: &&str| line.split('\t').any(|field| field == "+" || field == "-");
    Ok((median(times), fs::read_to_string(&hits).unwrap().lines().filter(is_hit).count()))
}

fn patterns(folder: &Path) {
    for (pattern, mismatches, for_seqkit) in
        [("TATAWAWR", 0, "-d"), ("GTGCCAGCAGCCGCGGTAA", 2, "-m 2")]
    {
        let (ours, hits) =
            run_scan(MOTIFDFA, &format!("scan -p {pattern} -m {mismatches} ten.fa"), folder)
                .unwrap();
        let fuzznuc = format!(
            "-sequence ten.fa -pattern {pattern} -pmismatch {mismatches} -complement -rformat excel -stdout -auto"
        );
        let peers = [
            ("seqkit", format!("locate -j 1 {for_seqkit} -p {pattern} ten.fa")),
            ("fuzznuc", fuzznuc),
        ]
        .map(|(program, arguments)| {
            let theirs = run_scan(program, &arguments, folder)
                .inspect(|theirs| assert_eq!(theirs.1, hits, "{program}"));
            format!("{program} {}", beside(ours, &theirs.map(|theirs| theirs.0)))
        });
        row(&[
            &format_args!("`{pattern} -m {mismatches}`, ten copies of E. coli"),
            &hits,
            &time(ours),
            &peers.join("; "),
        ]);
    }
}

/// The peers get our integer scores and thresholds ready-made, and only count their hits.
fn matrices(folder: &Path) {
    let jaspar = data::text(data::JASPAR);
    fs::write(folder.join("jaspar.txt"), &jaspar).unwrap();
    let mut builder = Builder::new(&Alphabet::dna());
    builder
        .add_all(
            MotifReader::new(&Alphabet::dna())
                .read(jaspar.as_bytes(), &Budget::default())
                .unwrap()
                .motifs,
        )
        .unwrap();
    Searcher::new(&builder, &Budget::default())
        .unwrap()
        .to_json(File::create(folder.join("matrices.json")).unwrap())
        .unwrap();

    let (ours, hits) = run_scan(MOTIFDFA, "scan -f jaspar.txt one.fa", folder).unwrap();
    let peers =
        [("MOODS", "moods.py"), ("lightmotif", "lightmotif_scan.py")].map(|(peer, script)| {
            let script = format!("{}/benches/peers/{script}", env!("CARGO_MANIFEST_DIR"));
            let printed = output(&["python3", &script, "matrices.json", "one.fa"], folder, 300);
            let theirs = printed.and_then(|printed| {
                let (seconds, count) = printed.trim().split_once(' ').ok_or("missing")?;
                assert_eq!(count.parse(), Ok(hits), "{peer}");
                Ok(seconds.parse().unwrap())
            });
            format!("{peer} {}", beside(ours, &theirs))
        });
    row(&[&"All 1,019 JASPAR matrices, E. coli", &hits, &time(ours), &peers.join("; ")]);
}

pub fn run() {
    heading("The whole program", &["Search", "Hits", "motifdfa", "Peers"]);
    if has_data("all") {
        let (folder, genome) = (tempfile::tempdir().unwrap(), data::text(data::E_COLI));
        let copies: String =
            (0..10).map(|copy| genome.replacen('>', &format!(">copy{copy} "), 1)).collect();
        fs::write(folder.path().join("one.fa"), &genome).unwrap();
        fs::write(folder.path().join("ten.fa"), copies).unwrap();
        patterns(folder.path());
        matrices(folder.path());
    }
}
