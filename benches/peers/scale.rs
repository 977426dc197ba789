//! How cost grows: with states, with a motif's length, over whole collections, and with a text;
//! and how soon a call can be cancelled.

use std::fs;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use motifdfa::{
    Alphabet, Budget, Builder, Dfa, Format, Method, Model, Motif, MotifReader, Statistics,
};

use crate::measure::{beside, figure, has_data, heading, in_child, row, seconds, time};
use crate::support::{data, random_dna, routes};
use crate::workload::{GUIDE, PRIMER, Workload};

fn peak_bytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}

fn read(name: &str) -> Vec<Motif> {
    MotifReader::new(&Alphabet::dna())
        .read(&fs::read(data::path(name)).unwrap(), &Budget::default())
        .unwrap()
        .motifs
}

/// One build in a fresh process, whose peak resident memory is then its own.
pub fn build_in_child(motif: &str, mismatches: u32) {
    let start = Instant::now();
    let mut motifs = if motif.contains('/') {
        read(motif)
    } else {
        vec![Motif::from_pattern(&Alphabet::dna(), motif).unwrap()]
    };
    motifs.iter_mut().for_each(|motif| _ = motif.set_mismatches(mismatches).unwrap());
    let dfa = Builder::new(&Alphabet::dna())
        .add_all(motifs)
        .unwrap()
        .build(&Budget::new(8 << 30))
        .unwrap();
    println!(
        "{} {} {}",
        dfa.state_count(),
        start.elapsed().as_secs_f64(),
        peak_bytes().unwrap_or(f64::NAN)
    );
}

/// States, seconds and peak bytes, of the median of three runs.
fn cold_build(motif: &str, mismatches: u32) -> [f64; 3] {
    let mut runs = [(); 3].map(|()| {
        let printed = in_child(&["--build", motif, &mismatches.to_string()], 100).unwrap();
        let mut numbers = printed.split_whitespace().map(|number| number.parse::<f64>().unwrap());
        [(); 3].map(|()| numbers.next().unwrap())
    });
    runs.sort_by(|a, b| a[1].total_cmp(&b[1]));
    runs[1]
}

pub fn linear_cost() {
    heading(
        "Linear cost, each in a fresh process",
        &["Motif", "States", "Time", "ns a state", "Peak bytes a state"],
    );
    for (motif, mismatches) in
        [(GUIDE, 5), (GUIDE, 6), (GUIDE, 7), (GUIDE, 8), ("AN(19)", 0), ("AN(24)", 0)]
    {
        let [states, seconds, bytes] = cold_build(motif, mismatches);
        row(&[
            &format_args!("`{motif} -m {mismatches}`"),
            &states,
            &time(seconds),
            &figure(seconds * 1e9 / states),
            &figure(bytes / states),
        ]);
    }
    let [short, long] = [10_000, 100_000].map(|length| {
        let text = random_dna(length, 1);
        seconds(|| Dfa::compile(&Alphabet::dna(), &text, 0).unwrap())
    });
    println!(
        "\nA plain string of 10,000 letters takes {}, and one of 100,000 takes {} ({}×).",
        time(short),
        time(long),
        figure(long / short)
    );
    let warm = seconds(|| Dfa::compile(&Alphabet::dna(), GUIDE, 5).unwrap());
    println!(
        "Built again in a running process, the first row takes {} ns a state.",
        figure(warm * 1e9 / 188_720.0)
    );
}

pub fn collections() {
    heading("Collections, from the file's bytes", &["Work", "States", "Time", "Peak memory"]);
    for mismatches in [0, 1].into_iter().filter(|_| has_data(data::WHITELIST)) {
        let [states, seconds, bytes] = cold_build(data::WHITELIST, mismatches);
        row(&[
            &format_args!("737,280 10x barcodes, `-m {mismatches}`"),
            &states,
            &time(seconds),
            &format_args!("{:.0} MB", bytes / 1e6),
        ]);
    }
    if has_data(data::JASPAR) {
        let size = |motif: Motif| {
            Builder::new(&Alphabet::dna())
                .add(motif)
                .unwrap()
                .build(&Budget::new(128 << 20))
                .map(|dfa| dfa.state_count())
                .ok()
        };
        let sizes: Vec<Option<usize>> = read(data::JASPAR)
            .into_iter()
            .map(|motif| size(motif).filter(|&states| states <= 1_000_000))
            .collect();
        let all = seconds(|| {
            read(data::JASPAR)
                .into_iter()
                .zip(&sizes)
                .filter_map(|(motif, fits)| fits.and_then(|_| size(motif)))
                .sum::<usize>()
        });
        let work = format!(
            "The {} JASPAR matrices of at most a million states, one by one",
            sizes.iter().flatten().count()
        );
        row(&[&work, &sizes.iter().flatten().sum::<usize>(), &time(all), &""]);
    }
    let (ours, mut att, budget) =
        (Workload::parse("AN(19)").build(Method::Auto), Vec::new(), Budget::default());
    ours.export(Format::Att, &mut att).unwrap();
    let check = seconds(|| {
        let (ours, theirs) = (
            Workload::parse("AN(19)").build(Method::Auto),
            Dfa::from_att(ours.alphabet(), &att, &budget).unwrap(),
        );
        assert!(
            ours.difference(&theirs, &budget).unwrap().is_none()
                && theirs.minimality(&budget).unwrap().is_minimal()
        );
    });
    row(&[
        &"What `check` does on the acceptor text of `AN(19)`",
        &ours.state_count(),
        &time(check),
        &"",
    ]);
}

pub fn statistics() {
    heading(
        "Statistics: both tails, under uniform letters",
        &["Motif", "States", "Count", "4,639,675 letters", "Ten times the letters and count"],
    );
    for (name, count) in [
        ("GCTGGTGG", 499),
        (&format!("{PRIMER} -e 2"), 35),
        ("TTGACAN(15,19)TATAAT", 12),
        ("AN(8)T", 280_000),
    ] {
        let (dfa, budget) = (Workload::parse(name).build(Method::Auto), Budget::default());
        let model = Model::uniform(dfa.alphabet());
        let [once, tenfold] = [1, 10].map(|scale| {
            seconds(|| {
                Statistics::new(&dfa, &model, &[4_639_675 * scale], &budget)
                    .unwrap()
                    .tails(count * scale, &budget)
                    .unwrap()
            })
        });
        row(&[
            &format_args!("`{name}`"),
            &dfa.state_count(),
            &count,
            &time(once),
            &beside(once, &Ok(tenfold)),
        ]);
    }
}

pub fn cancellation() {
    heading(
        "The longest wait for a chance to cancel, under the default budget",
        &["Route", "Whole call", "Longest wait"],
    );
    for (name, call) in routes::all(22).into_iter().chain(routes::adaptable()) {
        let (start, mut budget) = (Instant::now(), Budget::default());
        let waits = Arc::new(Mutex::new((start, 0.0)));
        let note = move || {
            let mut waits = waits.lock().unwrap();
            *waits = (Instant::now(), waits.0.elapsed().as_secs_f64().max(waits.1));
            waits.1
        };
        let in_callback = note.clone();
        budget.set_progress(move |_| {
            in_callback();
            ControlFlow::Continue(())
        });
        let outcome = call(&budget).map_or("limit", |()| "done");
        row(&[
            &name,
            &format_args!("{} ({outcome})", time(start.elapsed().as_secs_f64())),
            &time(note()),
        ]);
    }
}
