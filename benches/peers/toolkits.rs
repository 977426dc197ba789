//! foma and OpenFst, which are programs. Each determinizes and minimizes the textbook NFA, and the
//! time that the same commands take on a one-state automaton is taken off.

use std::fs;
use std::path::Path;

use crate::measure::{Outcome, PEER_LIMIT, median, one_batch, output, seconds};
use crate::support::textbook::Textbook;

const ONE_STATE: &str = "0\t0\t1\n0\n";

/// A way to run a toolkit on an acceptor, and how many states the result has.
type Prepared<'a> = (Box<dyn FnMut() -> Outcome<String> + 'a>, usize);

fn foma<'a>(att: &str, folder: &'a Path, limit: u32) -> Outcome<Prepared<'a>> {
    let line = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [from, to, "0"] => format!("{from}\t{to}\t@0@\t@0@\n"),
        [from, to, label] => format!("{from}\t{to}\tL{label}\tL{label}\n"),
        _ => format!("{line}\n"),
    };
    fs::write(folder.join("foma.att"), att.lines().map(line).collect::<String>()).unwrap();
    let run = move || {
        output(&["foma", "-e", "read att foma.att", "-e", "minimize net", "-s"], folder, limit)
    };
    let printed = run()?;
    let words: Vec<&str> = printed.lines().last().unwrap_or("").split(' ').collect();
    let states = words
        .windows(2)
        .find(|pair| pair[1].starts_with("state"))
        .and_then(|pair| pair[0].parse().ok());
    Ok((Box::new(run), states.ok_or("failed")?))
}

fn openfst<'a>(att: &str, folder: &'a Path, limit: u32) -> Outcome<Prepared<'a>> {
    fs::write(folder.join("nfa.att"), att).unwrap();
    let tool = move |words: &[&str]| output(words, folder, limit);
    tool(&["fstcompile", "--acceptor", "nfa.att", "raw.fst"])?;
    tool(&["fstrmepsilon", "raw.fst", "nfa.fst"])?;
    let run = move || {
        tool(&["fstdeterminize", "nfa.fst", "dfa.fst"])
            .and_then(|_| tool(&["fstminimize", "dfa.fst", "min.fst"]))
    };
    run()?;
    let info = tool(&["fstinfo", "min.fst"])?;
    let states =
        info.lines().find_map(|line| line.strip_prefix("# of states")?.trim().parse().ok());
    Ok((Box::new(run), states.ok_or("failed")?))
}

/// foma's seconds and OpenFst's.
pub fn seconds_to_minimal(textbook: &Textbook, states: usize) -> [Outcome<f64>; 2] {
    let folder = tempfile::tempdir().unwrap();
    [foma, openfst].map(|prepare| {
        let startup = seconds(prepare(ONE_STATE, folder.path(), PEER_LIMIT)?.0);
        let (run, minimum) = prepare(&textbook.to_att(), folder.path(), PEER_LIMIT)?;
        assert_eq!(minimum, states, "the toolkit's minimum is ours");
        let own = seconds(run) - startup;
        if own > startup / 10.0 { Ok(own) } else { Err("too short to time".into()) }
    })
}

/// The seconds of `ours`, and foma's. They take turns, since a shared machine's speed drifts.
pub fn in_turns_with_foma<T>(
    mut ours: impl FnMut() -> T,
    textbook: &Textbook,
    states: usize,
    limit: u32,
) -> (f64, Outcome<f64>) {
    const ROUNDS: usize = 3;
    let folder = tempfile::tempdir().unwrap();
    let mut own_times = vec![seconds(&mut ours)];
    let mut take_turns = || {
        let startup = seconds(foma(ONE_STATE, folder.path(), limit)?.0);
        let mut times = Vec::new();
        for _ in 0..ROUNDS {
            let mut minimum = Ok(0);
            let att = textbook.to_att();
            times.push(one_batch(|| minimum = foma(&att, folder.path(), limit).map(|ran| ran.1)));
            assert_eq!(minimum?, states, "foma's minimum is ours");
            own_times.push(seconds(&mut ours));
        }
        Ok(median(times) - startup)
    };
    let theirs = take_turns();
    while own_times.len() < ROUNDS {
        own_times.push(seconds(&mut ours));
    }
    (median(own_times), theirs)
}
