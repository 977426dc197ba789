//! NFAs as plain data, and the paper's definition of a simple one, checked by brute force.

use std::collections::{BTreeSet, HashSet};

use serde_json::{Value, json};

use crate::c_api::{JSON, Nfa};
use crate::support::table::Table;

/// What an accepting state reports. The default is plain acceptance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Report {
    /// Twice the motif, and one more for the reverse strand.
    pub label: u32,
    pub at_end: bool,
}

#[derive(Clone, Debug)]
pub struct Graph {
    pub states: u32,
    /// From, letter and to.
    pub arcs: Vec<[u32; 3]>,
    pub starts: Vec<u32>,
    pub accepting: Vec<(u32, Report)>,
}

impl Graph {
    pub fn of(nfa: &Nfa) -> Graph {
        let json: Value = serde_json::from_str(&nfa.export(JSON)).unwrap();
        let output = |output: &Value| {
            let motif = output["motif"].as_u64().unwrap_or(0) as u32;
            let label = 2 * motif + u32::from(output["strand"] == "-");
            (
                output["state"].as_u64().unwrap() as u32,
                Report { label, at_end: output["at_end"] == true },
            )
        };
        Graph {
            states: json["states"].as_u64().unwrap() as u32,
            arcs: serde_json::from_value(json["transitions"].clone()).unwrap(),
            starts: serde_json::from_value(json["starts"].clone()).unwrap(),
            accepting: json["outputs"].as_array().unwrap().iter().map(output).collect(),
        }
    }

    /// Only JSON can say more than plain acceptance. It is given the labels 0 and 1.
    pub fn load(&self, letters: &str) -> Nfa {
        if self.accepting.iter().all(|entry| entry.1 == Report::default()) {
            let accepting: Vec<u32> = self.accepting.iter().map(|entry| entry.0).collect();
            return Nfa::new(letters, self.states, &self.arcs, &self.starts, &accepting);
        }
        let labelled = self.accepting.iter().any(|entry| entry.1.label > 0);
        let output = |&(state, Report { label, at_end }): &(u32, Report)| {
            let strand = ["+", "-"][label as usize];
            match labelled {
                true => json!({"state": state, "motif": 0, "strand": strand, "at_end": at_end}),
                false => json!({"state": state, "at_end": at_end}),
            }
        };
        let document = json!({
            "type": "motifdfa.nfa",
            "version": 1,
            "alphabet": {"name": "custom", "letters": letters, "unknown": "break"},
            "motifs": [{"name": "m", "pattern": letters, "mismatches": 0}],
            "labelled": labelled,
            "states": self.states,
            "starts": self.starts,
            "transitions": self.arcs,
            "outputs": self.accepting.iter().map(output).collect::<Vec<_>>(),
        });
        Nfa::from_json(&document.to_string())
    }

    fn step(&self, from: &BTreeSet<u32>, letter: usize) -> BTreeSet<u32> {
        self.arcs
            .iter()
            .filter(|arc| from.contains(&arc[0]) && arc[1] as usize == letter)
            .map(|arc| arc[2])
            .collect()
    }

    fn is_final(&self, states: &BTreeSet<u32>) -> bool {
        self.accepting.iter().any(|entry| states.contains(&entry.0))
    }

    pub fn accepts(&self, state: u32, word: &[usize]) -> bool {
        self.is_final(
            &word
                .iter()
                .fold(BTreeSet::from([state]), |states, &letter| self.step(&states, letter)),
        )
    }

    /// The subset construction, with the labels that members report now, and at the end.
    fn subsets(&self, width: usize) -> Table {
        let labels = |states: &BTreeSet<u32>, at_end: bool| {
            let reports = self.accepting.iter().filter(|entry| states.contains(&entry.0));
            let reports = reports.map(|entry| entry.1).filter(|report| report.at_end == at_end);
            Vec::from_iter(reports.map(|report| report.label).collect::<BTreeSet<u32>>())
        };
        Table::explore(
            self.starts.iter().copied().collect(),
            width,
            |states, letter| self.step(states, letter),
            |states| (labels(states, false), labels(states, true)),
        )
    }

    pub fn determinize(&self, width: usize) -> Table {
        let mut table = self.subsets(width);
        table
            .outputs
            .iter_mut()
            .for_each(|(now, at_end)| at_end.retain(|label| !now.contains(label)));
        table
    }

    /// Whether a label holds now both with its end mark and without, which outputs do not show.
    pub fn masks_an_end_mark(&self, width: usize) -> bool {
        let outputs = self.subsets(width).outputs;
        let occurs = |label: u32, with: bool| {
            outputs
                .iter()
                .any(|(now, at_end)| now.contains(&label) && at_end.contains(&label) == with)
        };
        self.accepting
            .iter()
            .any(|entry| occurs(entry.1.label, true) && occurs(entry.1.label, false))
    }

    /// What `seeds` reach along arcs read from their field `from` to their field `to`.
    fn closure(&self, seeds: impl Iterator<Item = u32>, from: usize, to: usize) -> HashSet<u32> {
        let mut reached: HashSet<u32> = seeds.collect();
        while self
            .arcs
            .iter()
            .filter(|arc| reached.contains(&arc[from]) && reached.insert(arc[to]))
            .count()
            > 0
        {}
        reached
    }

    pub fn accessible(&self) -> HashSet<u32> {
        self.closure(self.starts.iter().copied(), 0, 2)
    }

    pub fn non_empty(&self) -> HashSet<u32> {
        self.closure(self.accepting.iter().map(|entry| entry.0), 2, 0)
    }

    /// The length of the shortest word that two different states accept with the same report,
    /// from the pairs that share a word of each length in turn.
    pub fn shortest_shared(&self) -> Option<usize> {
        let mut entering = vec![vec![]; self.states as usize];
        self.arcs.iter().for_each(|arc| entering[arc[2] as usize].push(arc));
        let alike = |a: &(u32, Report)| {
            self.accepting.iter().filter(|b| a.1 == b.1).map(|b| (a.0, b.0)).collect::<Vec<_>>()
        };
        let mut pairs: Vec<(u32, u32)> = self.accepting.iter().flat_map(alike).collect();
        let (mut seen, mut length) = (HashSet::new(), 0);
        while !pairs.is_empty() {
            if pairs.iter().any(|(a, b)| a != b) {
                return Some(length);
            }
            for (a, b) in std::mem::take(&mut pairs) {
                for x in &entering[a as usize] {
                    let partners = entering[b as usize].iter().filter(|y| x[1] == y[1]);
                    pairs.extend(partners.map(|y| (x[0], y[0])).filter(|&pair| seen.insert(pair)));
                }
            }
            length += 1;
        }
        None
    }

    pub fn expect_simple(&self) -> Result<(), String> {
        if self.accessible().len() < self.states as usize {
            Err("the NFA has an unreachable state".into())
        } else if self.non_empty().len() < self.states as usize {
            Err("the NFA has a state with an empty language".into())
        } else {
            self.shortest_shared().map_or(Ok(()), |length| {
                Err(format!("two NFA states share a word of length {length}"))
            })
        }
    }
}
