//! Scanning in memory, forward strand, against Hyperscan. We write whole hits; it counts ends.

use crate::hyperscan::Database;
use crate::library::{self, Scanner};
use crate::measure::{Outcome, figure, has_data, heading, in_turns, row};
use crate::support::data;
use crate::workload::{GUIDE, PRIMER, Workload};

const READ_LENGTH: usize = 150;
const READS_IN_A_BATCH: usize = 4096;

/// How the text is given to motifdfa. Hyperscan and the earlier release take one record a call.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Whole,
    Reads,
    Batches,
}

/// The texts have no N, so the peer gets whichever spelling of a wildcard suits it better.
fn databases(workload: &Workload) -> Outcome<Vec<Database>> {
    let database = |any: &str| {
        let codes = [
            ("W", "[AT]"),
            ("R", "[AG]"),
            ("Y", "[CT]"),
            ("M", "[AC]"),
            ("N", any),
            ("(", "{"),
            (")", "}"),
        ];
        let regex = |pattern: &String| {
            codes.iter().fold(pattern.clone(), |regex, (code, class)| regex.replace(code, class))
        };
        Database::new(&workload.patterns.iter().map(regex).collect::<Vec<_>>(), workload.errors)
    };
    [".", "[ACGT]"].into_iter().map(database).collect()
}

pub fn run() {
    heading(
        "Scanning in memory, in GB/s",
        &["Motif", "Text", "Hits", "motifdfa", "Hyperscan", "Earlier release"],
    );
    if !has_data("all") {
        return;
    }
    let (coli, fly) = (data::letters(data::E_COLI), data::letters(data::DROSOPHILA));
    let texts = [
        ("E. coli", &coli, Form::Whole),
        ("Drosophila", &fly, Form::Whole),
        ("Reads, singly", &coli, Form::Reads),
        ("Reads, in batches", &coli, Form::Batches),
    ];
    let (primer, guide) = (format!("{PRIMER} -m 2"), format!("{GUIDE} -m 4"));
    for name in [
        "GAATTC",
        "TATAWAWR",
        "GCCNNNNNGGC",
        "TATAWAWR -m 1",
        &primer,
        &guide,
        "barcodes/illumina_UDI96_i7.tsv -m 1",
        "TTGACAN(15,19)TATAAT",
        "TTGACAN(15,19)TATAAT -m 1",
    ] {
        let workload = Workload::parse(name);
        let mut ours = Scanner::new(&library::ours(), &workload);
        let mut earlier = library::baseline().map(|path| Scanner::new(&path, &workload));
        let databases = databases(&workload);
        for (text_name, text, form) in texts {
            let length = if form == Form::Whole { text.len() } else { READ_LENGTH };
            let records = &text.chunks(length).collect::<Vec<_>>();
            let singly =
                |scanner: &mut Scanner| records.iter().map(|&record| scanner.feed([record])).sum();
            let mut runs: Vec<Box<dyn FnMut() -> u64>> = vec![Box::new(|| match form {
                Form::Batches => {
                    records.chunks(READS_IN_A_BATCH).map(|batch| ours.batch(batch)).sum()
                }
                Form::Whole | Form::Reads => singly(&mut ours),
            })];
            for database in databases.iter().flatten() {
                runs.push(Box::new(|| records.iter().map(|record| database.count(record)).sum()));
            }
            let peers = 1..runs.len();
            if let Some(earlier) = &mut earlier {
                runs.push(Box::new(|| singly(earlier)));
            }
            let hits = runs[0]();
            runs.iter_mut().for_each(|run| assert_eq!(run(), hits, "{name}"));

            let times = in_turns(&mut runs);
            let speed = |seconds: f64| text.len() as f64 / 1e9 / seconds;
            let beside =
                |seconds: f64| format!("{:.3} ({}×)", speed(seconds), figure(seconds / times[0]));
            let hyperscan = times[peers.clone()]
                .iter()
                .copied()
                .reduce(f64::min)
                .map_or("missing".into(), beside);
            let earlier = times.get(peers.end).copied().map_or(String::new(), beside);
            row(&[
                &format_args!("`{name}`"),
                &text_name,
                &hits,
                &figure(speed(times[0])),
                &hyperscan,
                &earlier,
            ]);
        }
    }
}
