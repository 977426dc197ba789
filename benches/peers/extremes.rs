//! The scanner at its extremes: short texts and long ones, wide gaps, small chunks, and threads.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use crate::library::{self, Scanner};
use crate::measure::{Cost, figure, has_data, heading, in_turns, medians, row, time};
use crate::support::routes::barcodes;
use crate::support::run::program;
use crate::support::{data, generator, random_dna, random_word};
use crate::workload::Workload;

const ROUNDS: usize = 3;
const AMPLICON: &str = "GTGYCAGCMGCCGCGGTAAN(200,1500)ATTAGAWACCCBNGTAGTCC -e 1";

/// One random record, in lines of 80.
pub fn write_genome(path: &Path, letters: usize) {
    const BLOCK: usize = 80 << 16;
    let mut file = File::create(path).unwrap();
    file.write_all(b">random\n").unwrap();
    for start in (0..letters).step_by(BLOCK) {
        let block = random_dna(BLOCK.min(letters - start), start as u64 + 1);
        let mut lines = block.chunks(80).collect::<Vec<_>>().join(&b'\n');
        lines.push(b'\n');
        file.write_all(&lines).unwrap();
    }
}

fn scan(program: &Path, arguments: &str, folder: &Path) -> crate::measure::Outcome<Cost> {
    let arguments: Vec<&str> = ["scan"].into_iter().chain(arguments.split(' ')).collect();
    Cost::of(program, &arguments, folder, &folder.join("hits"))
}

/// The program beside that of `MOTIFDFA_BASELINE`, with equal output checked.
fn compare(label: &str, arguments: &str, folder: &Path) {
    let now = medians((0..ROUNDS).map(|_| scan(&program(), arguments, folder)).collect());
    let hits = fs::read(folder.join("hits")).unwrap();
    let earlier = std::env::var_os("MOTIFDFA_BASELINE").map(|baseline| {
        let cost = scan(Path::new(&baseline), arguments, folder);
        assert!(cost.is_err() || fs::read(folder.join("hits")).unwrap() == hits, "{label}");
        medians(vec![cost])
    });
    row(&[&label, &now, &earlier.unwrap_or_default()]);
}

fn small_chunks() {
    let (text, workload) = (random_dna(1_000_000, 1), Workload::parse(AMPLICON));
    let libraries = [library::ours()].into_iter().chain(library::baseline());
    let cells = libraries.map(|library| {
        let run = |size: usize| -> Box<dyn FnMut() -> u64> {
            let (mut scanner, text) = (Scanner::new(&library, &workload), &text);
            Box::new(move || scanner.feed(text.chunks(size)))
        };
        let times = in_turns(&mut [run(text.len()), run(60)]);
        format!("{}, {}× the whole", time(times[1]), figure(times[1] / times[0]))
    });
    row(&[
        &format_args!("`{AMPLICON}`, 1 Mb fed 60 letters at a time"),
        &cells.collect::<Vec<_>>().join(" | "),
    ]);
}

fn threads(label: &str, arguments: &str, folder: &Path) {
    let [one, two] = [1, 2].map(|threads| {
        scan(&program(), &format!("{arguments} --threads {threads}"), folder).unwrap()
    });
    let gain =
        format!("{} ({}× as fast)", medians(vec![Ok(two)]), figure(one.seconds / two.seconds));
    row(&[&label, &medians(vec![Ok(one)]), &gain]);
}

fn large_sets(folder: &Path) {
    let alone = |label: &str, arguments: &str| {
        row(&[&label, &medians(vec![scan(&program(), arguments, folder)]), &"not run"])
    };
    let mut g = generator();
    let guides: String = (0..10_000).map(|_| random_word(&mut g, "ACGT", 20, 20) + "\n").collect();
    fs::write(folder.join("plain"), &guides).unwrap();
    fs::write(folder.join("guides"), guides.replace('\n', "NGG\n")).unwrap();
    alone(
        "10,000 guides with a protected NGG, `-m 3`, on 3 Gb",
        "-f guides -m 3 --protect 21-23 1G 1G 1G",
    );
    alone("The same without a PAM", "-f plain -m 3 1G 1G 1G");
    if has_data("The 10x whitelist") {
        // A barcode, a tenth of the time with an error, and then a random UMI.
        let whitelist = data::text(data::WHITELIST);
        let barcodes: Vec<&str> = whitelist.lines().collect();
        let read = |index: usize| {
            let mut letters =
                g.choose(&barcodes).unwrap().to_string() + &random_word(&mut g, "ACGT", 10, 10);
            if index.is_multiple_of(10) {
                letters.replace_range(index % 16..=index % 16, &random_word(&mut g, "ACGT", 1, 1));
            }
            format!("@read{index}\n{letters}\n+\n{}\n", "I".repeat(letters.len()))
        };
        fs::write(folder.join("cells"), (0..1_000_000).map(read).collect::<String>()).unwrap();
        fs::write(folder.join("whitelist"), &whitelist).unwrap();
        alone(
            "The 10x whitelist, `-m 1`, on a million reads, forward",
            "-f whitelist -m 1 --strand forward cells",
        );
    }
}

pub fn run() {
    heading("The scanner's extremes", &["Search", "Now", "Earlier release"]);
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, letters) in [("16", 16), ("500", 500), ("1M", 1_000_000), ("1G", 1_000_000_000)] {
        write_genome(&folder.join(name), letters);
    }
    fs::write(folder.join("words"), barcodes(96, 24).join(&b'\n')).unwrap();
    compare("96 24-mers, `-e 4`, on 16 letters", "-f words -e 4 16", folder);
    let has_jaspar = has_data("JASPAR");
    if has_jaspar {
        fs::copy(data::path(data::JASPAR), folder.join("jaspar")).unwrap();
        fs::write(folder.join("coli"), data::text(data::E_COLI)).unwrap();
        compare("All of JASPAR on 500 letters", "-f jaspar 500", folder);
    }
    for gap in [2000, 4000, 8000, 16_000] {
        compare(
            &format!("`GATCN(0,{gap})GATC` on 1 Mb"),
            &format!("-p GATCN(0,{gap})GATC --bed 1M"),
            folder,
        );
    }
    small_chunks();
    let hoard = "-p A(500000) -p N -p R -p W -p M --best --count --max-memory 64M 1M";
    compare(
        "`A(500000)` beside four motifs that match everywhere, on 1 Mb, `--best --max-memory 64M`",
        hoard,
        folder,
    );
    compare("`GCTGGTGGCC -m 1` on a record of 1 Gb", "-p GCTGGTGGCC -m 1 1G", folder);

    large_sets(folder);

    heading("Threads", &["Search", "One", "Two"]);
    if has_jaspar {
        threads("All of JASPAR on E. coli", "-f jaspar coli", folder);
        threads("All of JASPAR on a record of 1 Gb, `--count`", "-f jaspar --count 1G", folder);
    }
}
