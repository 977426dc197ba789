//! A costly call for each route that a budget governs.

use motifdfa::*;

use super::random_dna;
use super::run::gzip;

pub type Route = (&'static str, Box<dyn Fn(&Budget) -> Result<()>>);

pub fn builder(
    patterns: impl IntoIterator<Item = impl AsRef<[u8]>>,
    mismatches: u32,
    edits: u32,
) -> Builder {
    let mut builder = Builder::new(&Alphabet::dna());
    for pattern in patterns {
        let mut motif = Motif::from_pattern(&Alphabet::dna(), pattern).unwrap();
        if edits > 0 { motif.set_edits(edits) } else { motif.set_mismatches(mismatches) }.unwrap();
        builder.add(motif).unwrap();
    }
    builder
}

pub fn barcodes(count: u64, length: usize) -> Vec<Vec<u8>> {
    (0..count).map(|seed| random_dna(length, seed * 7919)).collect()
}

pub fn wide_matrix(width: usize) -> Builder {
    let counts: Vec<f64> = random_dna(4 * width, 5)
        .iter()
        .zip(1..)
        .map(|(&base, at)| f64::from(base % 7 * 3 + (at % 5) as u8))
        .collect();
    let motif =
        Motif::from_counts(&Alphabet::dna(), &counts, &Scoring::default(), &Budget::default())
            .unwrap();
    Builder::new(&Alphabet::dna()).add(motif).unwrap().clone()
}

fn route<T, U: 'static>(
    name: &'static str,
    input: U,
    call: impl Fn(&U, &Budget) -> Result<T> + 'static,
) -> Route {
    (name, Box::new(move |budget| call(&input, budget).map(drop)))
}

/// Each needs more than 8 MiB. Those that check or read an automaton get one of 2^`bits` states.
pub fn all(bits: u32) -> Vec<Route> {
    let dna = Alphabet::dna;
    let large = move || Dfa::compile(&dna(), format!("AN({})", bits - 1), 0).unwrap();
    let exported = |format| {
        let mut text = Vec::new();
        large().export(format, &mut text).map(|()| text).unwrap()
    };
    let build = Builder::build;
    let read = move |data: &Vec<u8>, budget: &Budget| MotifReader::new(&dna()).read(data, budget);
    let chain: String =
        (0..20_000).map(|state| format!("{state} {} 0\n{state} {state} 1\n", state + 1)).collect();
    // Columns with equal differences would attain few sums, which take little memory.
    let wide_scores: Vec<i32> = (0..400).map(|at| at * at * 7919 % 49_999).collect();
    let statistics = |pattern, length| {
        let dfa = Dfa::compile(&dna(), pattern, 0).unwrap();
        Statistics::new(&dfa, &Model::uniform(&dna()), &[length], &Budget::default()).unwrap()
    };
    vec![
        route("linear", builder(["AN(60)"], 0, 0), build),
        route("general", builder(["AN(60,62)T"], 0, 0), build),
        route("general, with <", builder(["AN(60,62)T|<C"], 0, 0), build),
        route("a reversal", builder([random_dna(32, 1)], 0, 8), build),
        route("many reversals", builder(barcodes(3000, 24), 0, 2), build),
        route("a long gap", builder(["AN(0,50000)T"], 0, 0), build),
        route("200 edits", builder([random_dna(300, 1)], 0, 200), build),
        route("a 100-column matrix", wide_matrix(100), build),
        route("a large set", builder(barcodes(30_000, 24), 3, 0), build),
        route(
            "output sets",
            builder(
                vec!["NN(0,9)A"; 200].into_iter().map(Vec::from).chain(barcodes(5000, 7)),
                2,
                0,
            )
            .set_labelled(true)
            .clone(),
            build,
        ),
        route("subsets", builder(["AN(60)"], 0, 0).set_method(Method::Subset).clone(), build),
        route(
            "the NFA of a set",
            builder(
                barcodes(500, 60)
                    .iter()
                    .map(|word| String::from_utf8_lossy(word).replace(['C', 'G', 'T'], "N")),
                0,
                0,
            ),
            Builder::build_nfa,
        ),
        route("a threshold", wide_scores, move |scores, budget| {
            Motif::from_scores(&dna(), scores, &Scoring::default(), budget)
        }),
        route("a motif file", barcodes(1 << bits, 16).join(&b'\n'), read),
        route("a gzip bomb", gzip(vec![b'A'; 1 << 24]).repeat(200), read),
        route("acceptor text", exported(Format::Att), move |data, budget| {
            Dfa::from_att(&dna(), data, budget)
        }),
        route("epsilon arcs", chain, move |text, budget| {
            Nfa::from_att(&dna(), text.as_bytes(), budget)
        }),
        route("JSON", exported(Format::Json), |data, budget| Dfa::from_json(data, budget)),
        route("minimality", large(), Dfa::minimality),
        route("equivalence", large(), |dfa, budget| dfa.difference(dfa, budget)),
        route(
            "determinizing",
            builder(["AN(60)"], 0, 0).build_nfa(&Budget::default()).unwrap(),
            Nfa::determinize,
        ),
        route("a searcher", builder(barcodes(100_000, 24), 1, 0), Searcher::new),
        route("a Markov chain", large(), move |dfa, budget| {
            Statistics::new(dfa, &Model::uniform(&dna()), &[100], budget)
        }),
        route("a distribution", statistics("AN(6)", 1_000_000), |statistics, budget| {
            statistics.ln_distribution(2_000_000, budget)
        }),
        route("a sample", (), |(), budget| Sample::new(&Alphabet::protein(), 5, budget)),
        route("a regular expression", expression("(A|CC).{40}(G|TT)"), build),
        route("regions", regions(1 << bits), |bed, budget| {
            RegionFile::read(bed.as_bytes(), budget)
        }),
        route("an alignment", between_gaps(), |(searcher, hit, text), budget| {
            searcher.hit_cigar(hit, text, budget)
        }),
        route("primers' sites", (primers(["AC", "GG"]), random_dna(8 << bits, 1)), find_sites),
    ]
}

/// These make do with any budget of a few megabytes, and take more time or give up some accuracy.
pub fn adaptable() -> Vec<Route> {
    let for_a_genome = |mut builder: Builder| builder.set_expected_length(3_000_000_000).clone();
    let approximate = |approximation| {
        move |builder: &Builder, budget: &Budget| {
            let (model, texts) = (Model::uniform(&Alphabet::dna()), Texts::Lengths(&[1_000_000]));
            Statistics::for_motif(&builder.motifs()[0], true, &model, texts, approximation, budget)
        }
    };
    vec![
        route("pieces", for_a_genome(builder(barcodes(300, 40), 0, 8)), Searcher::new),
        route("a table of words", for_a_genome(builder(barcodes(5000, 20), 3, 0)), Searcher::new),
        route("an approximation", wide_matrix(20), approximate(Approximation::Always)),
        route("an automaton given up", wide_matrix(20), approximate(Approximation::IfLarge)),
    ]
}

fn expression(text: &str) -> Builder {
    let motif = Motif::from_regex(&Alphabet::dna(), text, None).unwrap();
    Builder::new(&Alphabet::dna()).add(motif).unwrap().clone()
}

/// BED, in no order.
fn regions(count: u64) -> String {
    let start = |index: u64| index * 7919 % 1_000_003;
    (0..count).map(|index| format!("chr{}\t{}\t2000000\n", index % 23, start(index))).collect()
}

/// A hit whose middle letter could be any of thousands.
fn between_gaps() -> (Searcher, Hit, Vec<u8>) {
    let pattern = "GATTACAN(0,5000)CN(0,5000)TTGGCCAA";
    let searcher = Searcher::new(&builder([pattern], 0, 0), &Budget::default()).unwrap();
    let text = [&b"GATTACA"[..], &[b'C'; 5000], b"TTGGCCAA"].concat();
    let hit = Scanner::new(&searcher).unwrap().hits(&text).next().unwrap();
    (searcher, hit, text)
}

pub fn primers(pair: [&str; 2]) -> Searcher {
    Searcher::new(builder(pair, 0, 0).set_both_strands(true), &Budget::default()).unwrap()
}

pub fn find_sites((primers, text): &(Searcher, Vec<u8>), budget: &Budget) -> Result<()> {
    Pcr::new(primers)?.products(&[text], Topology::Linear, budget).map(drop)
}
