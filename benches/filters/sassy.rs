//! Edits: 1 to 1,000 random patterns of 20 to 1,000 letters, with up to a quarter of them wrong.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use quickcheck::Gen;

use crate::runs::{self, Point, Theirs, fields};
use crate::support::{between, generator, random_dna, random_word, setting};

const GENOME_LETTERS: usize = 100_000_000;
const READ_LETTERS: usize = 20_000_000;
/// Reads are this long, or twice the pattern's length if that is more.
const SHORTEST_READ: usize = 150;
const LENGTHS: [usize; 5] = [20, 32, 50, 200, 1000];
const COUNTS: [usize; 4] = [1, 10, 100, 1000];
/// With over a fifth of the letters wrong, no filter pays, and both programs take time in proportion to
/// the patterns' letters times the text's. The text is cut to this many, or a point would take half an hour.
const MOST_CELLS: usize = 500_000_000_000;
/// Each text gets so many occurrences, with any number of errors up to the limit.
const PLANTED: usize = 50;
/// sassy is stopped after this many times our time, but gets at least a second and at most 15, or
/// enough to show a factor of 2.5. Its time is then a lower bound.
const PATIENCE: f64 = 12.0;
/// Its second mode takes patterns of up to so many letters.
const LONGEST_FOR_V2: usize = 64;

fn mutate(g: &mut Gen, pattern: &str, errors: usize) -> Vec<u8> {
    let mut letters = pattern.as_bytes().to_vec();
    for _ in 0..errors {
        let (at, letter) = (between(g, 0, letters.len() - 1), *g.choose(b"ACGT").unwrap());
        match between(g, 0, 2) {
            0 => letters[at] = letter,
            1 => letters.insert(at, letter),
            _ => _ = letters.remove(at),
        }
    }
    letters
}

/// Writes `letters` as reads of a length, or else as one record, with occurrences planted.
fn write_text(
    g: &mut Gen,
    letters: &[u8],
    read: Option<usize>,
    patterns: &[String],
    errors: usize,
    path: &Path,
) {
    let (mut letters, slot) = (letters.to_vec(), read.unwrap_or(10_000));
    for _ in 0..PLANTED {
        let (pattern, errors) = (g.choose(patterns).unwrap(), between(g, 0, errors));
        let (occurrence, at) =
            (mutate(g, pattern, errors), slot * between(g, 0, letters.len() / slot - 1) + 10);
        letters[at..][..occurrence.len()].copy_from_slice(&occurrence);
    }
    let mut file = Vec::from(if read.is_none() { ">genome\n" } else { "" });
    for (index, line) in letters.chunks(read.unwrap_or(80)).enumerate() {
        if read.is_some() {
            file.extend(format!("@read{index}\n").bytes());
        }
        file.extend_from_slice(line);
        file.push(b'\n');
        if read.is_some() {
            file.extend([&b"+\n"[..], &vec![b'I'; line.len()], b"\n"].concat());
        }
    }
    fs::write(path, file).unwrap();
}

/// Its rule for overlapping hits is another, so each of its hits must overlap one of ours with no
/// more errors. Returns those that do not.
fn unmatched<'a>(ours: &str, theirs: &'a str) -> Vec<&'a str> {
    let number = |field: &str| field.parse::<usize>().unwrap();
    // By record and pattern: the ends, starts and errors, which BED has in order of ends.
    let mut hits: HashMap<(&str, &str), Vec<[usize; 3]>> = HashMap::new();
    for row in ours.lines().map(fields) {
        hits.entry((row[0], row[3])).or_default().push([row[2], row[1], row[4]].map(number));
    }
    let is_matched = |row: &str| {
        let row = fields(row);
        let [errors, start, end] = [row[2], row[4], row[5]].map(number);
        let own = hits.get(&(row[1], row[0])).map_or(&[][..], |own| own);
        let later = own[own.partition_point(|hit| hit[0] <= start)..].iter();
        later.take_while(|hit| hit[1] < end).any(|hit| hit[2] <= errors)
    };
    theirs.lines().skip(1).filter(|row| !is_matched(row)).collect()
}

/// The faster of its modes. The one that is likely to win goes first, and sets the other's limit.
fn faster_mode(point: &Point, mut limit: f64, folder: &Path) -> Theirs {
    let mut modes = if point.length <= LONGEST_FOR_V2 { vec!["", " --v2"] } else { vec![""] };
    if point.motifs >= 10 || point.text == "reads" {
        modes.reverse();
    }
    let run = |mode: &str| {
        let theirs = runs::theirs(
            &format!("sassy search -j 1 -f patterns -k {} text{mode}", point.errors),
            limit,
            folder,
        )?;
        limit = theirs.seconds;
        Some(theirs)
    };
    let runs = modes.into_iter().filter_map(run);
    runs.reduce(
        |first, second| {
            if second.has_finished && second.seconds < first.seconds { second } else { first }
        },
    )
    .unwrap()
}

fn measure(point: Point, folder: &Path) {
    let search = format!("-f patterns -e {} --bed text", point.errors);
    let (cost, rows) = runs::ours(&format!("{search} --best"), folder);
    let limit = (PATIENCE * cost.seconds).clamp(1.0, 15.0).max(2.5 * cost.seconds);
    let theirs = faster_mode(&point, limit, folder);
    // `--best` may drop a hit for a rival that it drops in turn. Those are looked for among all hits.
    let orphans = unmatched(&rows, &theirs.rows);
    if !orphans.is_empty() {
        eprintln!(
            "{} of {} hits are not among the best",
            orphans.len(),
            theirs.rows.lines().count() - 1
        );
        let all = runs::ours(&search, folder).1;
        let with_heading = format!("\n{}", orphans.join("\n"));
        assert_eq!(unmatched(&all, &with_heading), [""; 0]);
    }
    runs::print(point, rows.lines().count(), cost, Some(&theirs));
}

pub fn sweep(folder: &Path) {
    let (g, letters) = (&mut generator(), random_dna(GENOME_LETTERS, 1));
    let most_motifs = setting("MOTIFDFA_MOST_PATTERNS", u64::MAX);
    for text in ["genome", "reads"] {
        for (length, motifs) in
            LENGTHS.into_iter().flat_map(|length| COUNTS.map(|count| (length, count)))
        {
            let patterns: Vec<String> =
                (0..motifs).map(|_| random_word(g, "ACGT", length, length)).collect();
            if motifs as u64 > most_motifs {
                continue;
            }
            let fasta = patterns
                .iter()
                .enumerate()
                .map(|(index, pattern)| format!(">p{index}\n{pattern}\n"));
            fs::write(folder.join("patterns"), fasta.collect::<String>()).unwrap();
            for errors in [1, length / 10, length / 5, length / 4] {
                let read = (text == "reads").then_some(SHORTEST_READ.max(2 * length));
                let mut size = if read.is_some() { READ_LETTERS } else { GENOME_LETTERS };
                if 5 * errors > length {
                    size = size.min(MOST_CELLS / (motifs * length));
                }
                write_text(g, &letters[..size], read, &patterns, errors, &folder.join("text"));
                measure(
                    Point { peer: "sassy", text, letters: size, length, errors, motifs },
                    folder,
                );
            }
        }
    }
}
