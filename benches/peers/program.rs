//! The whole program, from a plain FASTA file to a file of hits on both strands, on one thread.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use motifdfa::{Alphabet, Budget, Builder, MotifReader, Searcher};

use crate::measure::{Outcome, beside, has_data, heading, median, output, row, time};
use crate::support::{between, data, generator};

const MOTIFDFA: &str = env!("CARGO_BIN_EXE_motifdfa");
/// A command is run until it has taken this long in all.
const SECONDS_OF_RUNS: f64 = 3.0;
/// How many of JASPAR's matrices are drawn, before all are searched for. The engines change in between.
const SAMPLE_SIZES: [usize; 4] = [10, 30, 100, 300];

/// A script in this folder that prints the seconds that a library of matrices took, and its hits.
struct MatrixPeer {
    script: &'static str,
    arguments: &'static [&'static str],
    rounds: usize,
}

/// Of lightmotif's block sizes, 256 is the default, and 64 was the fastest power of two from 8 to 4,096.
const MATRIX_PEERS: [MatrixPeer; 3] = [
    MatrixPeer { script: "lightmotif_scan.py", arguments: &["256"], rounds: 7 },
    MatrixPeer { script: "lightmotif_scan.py", arguments: &["64"], rounds: 7 },
    MatrixPeer { script: "moods.py", arguments: &[], rounds: 1 },
];

/// The seconds of each of several runs of a command, and how many lines of its output are hits.
fn run_scan(program: &str, arguments: &str, folder: &Path) -> Outcome<(Vec<f64>, usize)> {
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
    Ok((times, fs::read_to_string(&hits).unwrap().lines().filter(is_hit).count()))
}

fn patterns(folder: &Path) {
    for (pattern, mismatches, for_seqkit) in
        [("TATAWAWR", 0, "-d"), ("GTGCCAGCAGCCGCGGTAA", 2, "-m 2")]
    {
        let (ours, hits) =
            run_scan(MOTIFDFA, &format!("scan -p {pattern} -m {mismatches} ten.fa"), folder)
                .unwrap();
        let ours = median(ours);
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
            format!("{program} {}", beside(ours, &theirs.map(|theirs| median(theirs.0))))
        });
        row(&[
            &format_args!("`{pattern} -m {mismatches}`, ten copies of E. coli"),
            &hits,
            &time(ours),
            &peers.join("; "),
        ]);
    }
}

impl MatrixPeer {
    /// Its seconds, if it finds so many hits.
    fn run(&self, hits: usize, folder: &Path) -> Outcome<f64> {
        let script = format!("{}/benches/peers/{}", env!("CARGO_MANIFEST_DIR"), self.script);
        let command = [&["python3", &script, "matrices.json", "one.fa"], self.arguments].concat();
        let printed = output(&command, folder, 300)?;
        let (seconds, count) = printed.trim().split_once(' ').ok_or("missing")?;
        assert_eq!(count.parse(), Ok(hits), "{}", self.script);
        Ok(seconds.parse().unwrap())
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The peers get our integer scores and thresholds ready-made, and only count their hits.
fn matrices(label: &str, jaspar: &str, folder: &Path) {
    fs::write(folder.join("jaspar.txt"), jaspar).unwrap();
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    let motifs = MotifReader::new(&dna).read(jaspar.as_bytes(), &budget).unwrap().motifs;
    let mut builder = Builder::new(&dna);
    builder.add_all(motifs).unwrap();
    let stored = File::create(folder.join("matrices.json")).unwrap();
    Searcher::new(&builder, &budget).unwrap().to_json(stored).unwrap();

    // The programs take turns, since a shared machine's speed drifts. And their times are means, since a
    // median of our short runs would leave out the slow spells that each of a peer's long ones has.
    let (mut ours, mut hits) = (Vec::new(), 0);
    let mut theirs = MATRIX_PEERS.map(|_| Vec::new());
    let rounds = MATRIX_PEERS.iter().map(|peer| peer.rounds).max().unwrap();
    for round in 0..rounds {
        let times;
        (times, hits) = run_scan(MOTIFDFA, "scan -f jaspar.txt one.fa", folder).unwrap();
        ours.extend(times);
        let due = MATRIX_PEERS.iter().zip(&mut theirs).filter(|(peer, _)| round < peer.rounds);
        due.for_each(|(peer, runs)| runs.push(peer.run(hits, folder)));
    }
    let ours = mean(&ours);
    let cells = theirs.map(|runs| {
        let times = runs.into_iter().collect::<Outcome<Vec<f64>>>();
        beside(ours, &times.map(|times| mean(&times)))
    });
    row(&[&label, &hits, &time(ours), &cells.join(" | ")]);
}

fn libraries(folder: &Path) {
    let peers = ["lightmotif", "with blocks of 64", "MOODS"];
    heading("JASPAR on E. coli", &[&["Matrices", "Hits", "motifdfa"], &peers[..]].concat());
    let jaspar = data::text(data::JASPAR);
    let all: Vec<String> = jaspar.split('>').skip(1).map(|matrix| format!(">{matrix}")).collect();
    let mut g = generator();
    for size in SAMPLE_SIZES {
        let mut left = all.clone();
        let draw = |_| left.swap_remove(between(&mut g, 0, left.len() - 1));
        matrices(&format!("{size}, at random"), &(0..size).map(draw).collect::<String>(), folder);
    }
    matrices(&format!("All {}", all.len()), &jaspar, folder);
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
        libraries(folder.path());
    }
}
