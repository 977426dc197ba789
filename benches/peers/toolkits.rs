//! foma and OpenFst, which are programs. Each determinizes and minimizes the textbook NFA, and the
//! time that the same commands take on a one-state automaton is taken off.

use std::fs;
use std::path::Path;

use crate::measure::{Outcome, PEER_LIMIT, output, seconds};
use crate::support::textbook::Textbook;

/// A way to run a toolkit on an acceptor, and how many states the result has.
type Prepared<'a> = (Box<dyn FnMut() -> Outcome<String> + 'a>, usize);

fn foma<'a>(att: &str, folder: &'a Path) -> Outcome<Prepared<'a>> {
    let line = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [from, to, "0"] => format!("{from}\t{to}\t@0@\t@0@\n"),
        [from, to, label] => format!("{from}\t{to}\tL{label}\tL{label}\n"),
        _ => format!("{line}\n"),
    };
    fs::write(folder.join("foma.att"), att.lines().map(line).collect::<String>()).unwrap();
    let run = move || {
        output(&["foma", "-e", "read att foma.att", "-e", "minimize net", "-s"], folder, PEER_LIMIT)
    };
    let printed = run()?;
    let words: Vec<&str> = printed.lines().last().unwrap_or("").split(' ').collect();
    let states = words
        .windows(2)
        .find(|pair| pair[1].starts_with("state"))
        .and_then(|pair| pair[0].parse().ok());
    Ok((Box::new(run), states.ok_or("failed")?))
}

fn openfst<'a>(att: &str, folder: &'a Path) -> Outcome<Prepared<'a>> {
    fs::write(folder.join("nfa.att"), att).unwrap();
    let tool = move |words: &[&str]| output(words, folder, PEER_LIMIT);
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
        let startup = seconds(prepare("0\t0\t1\n0\n", folder.path())?.0);
        let (run, minimum) = prepare(&textbook.to_att(), folder.path())?;
        assert_eq!(minimum, states, "the toolkit's minimum is ours");
        let own = seconds(run) - startup;
        if own > startup / 10.0 { Ok(own) } else { Err("too short to time".into()) }
    })
}
