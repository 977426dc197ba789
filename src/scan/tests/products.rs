//! Products, against every pairing of the sites that brute force finds.

use quickcheck::{Arbitrary, Gen};

use crate::support::brute::{self, Found};
use crate::support::case::{Case, DNA, Spec};
use crate::support::{between, check, generate};
use crate::{Budget, Pcr, Searcher, Topology};

/// Start, end, pair, strand, and the forward and reverse primers' errors.
type Amplicon = (usize, usize, usize, usize, usize, usize);

#[derive(Clone, Debug)]
struct Reaction {
    case: Case,
    text: Vec<usize>,
    lengths: (usize, usize),
}

impl Arbitrary for Reaction {
    fn arbitrary(g: &mut Gen) -> Reaction {
        let mut primer = || loop {
            let size = between(g, 2, 7);
            let pattern = generate::pattern(g, DNA.len(), size);
            if !pattern.has_anchor() {
                return Spec::Pattern(pattern);
            }
        };
        let mut motifs = vec![primer(), primer(), primer(), primer()];
        motifs.truncate(2 * between(g, 1, 2));
        let case = Case { letters: DNA, both_strands: true, motifs, ..Case::default() };
        let (length, shortest) = (between(g, 0, 90), between(g, 0, 1) * between(g, 0, 30));
        let lengths = (shortest, shortest + between(g, 0, 120));
        Reaction { text: generate::text(g, &case, length), case, lengths }
    }
}

impl Reaction {
    fn sites(&self, all: Vec<Found>) -> Vec<Found> {
        let of_member = |(motif, strand): (usize, usize)| {
            let own = all.iter().copied().filter(|hit| (hit.1, hit.2) == (motif, strand));
            let hits = brute::by_end(own.collect());
            match &self.case.motifs[motif] {
                Spec::Pattern(pattern) if pattern.edits && pattern.errors > 0 => brute::best(&hits),
                _ => hits,
            }
        };
        self.case.members().flat_map(of_member).collect()
    }

    fn expected(&self, topology: Topology) -> Vec<Amplicon> {
        let lap = self.text.len();
        let (sites, shifts) = match topology {
            Topology::Linear => (self.sites(brute::all_starts(&self.case, &self.text)), vec![0]),
            _ => (brute::on_a_circle(&self.case, &self.text, |all| self.sites(all)), vec![0, lap]),
        };
        let mut products = Vec::new();
        for left in sites.iter().filter(|site| site.2 == 0) {
            let is_partner =
                |site: &&Found| site.2 == 1 && site.1 / 2 == left.1 / 2 && site.1 != left.1;
            for (right, shift) in sites
                .iter()
                .filter(is_partner)
                .flat_map(|own| shifts.iter().map(move |shift| (own, shift)))
            {
                let (start, end, strand) = (left.3, right.0 + shift, left.1 % 2);
                let errors = if strand == 0 { (left.4, right.4) } else { (right.4, left.4) };
                if left.0 <= right.3 + shift
                    && (self.lengths.0..=self.lengths.1.min(lap)).contains(&(end - start))
                {
                    products.push((start, end, left.1 / 2, strand, errors.0, errors.1));
                }
            }
        }
        products.sort();
        products.dedup_by_key(|own| (own.0, own.1, own.2, own.3));
        products
    }
}

#[test]
fn the_products_are_all_the_pairs_of_sites_that_face_each_other() {
    fn property(reaction: Reaction) {
        let (budget, text) = (Budget::default(), reaction.case.spell(&reaction.text));
        let searcher =
            Searcher::new(reaction.case.builder().set_expected_length(100), &budget).unwrap();
        let mut pcr = Pcr::new(&searcher).unwrap();
        pcr.set_length_range(reaction.lengths.0 as u64..=reaction.lengths.1 as u64).unwrap();
        for topology in [Topology::Linear, Topology::Circular] {
            let found = pcr.products(&[&*text, "", &text], topology, &budget).unwrap().map(
                |(record, own)| {
                    let [pair, strand, forward, reverse] =
                        [own.pair, own.strand as u32, own.forward_errors, own.reverse_errors]
                            .map(|own| own as usize);
                    (record, (own.start as usize, own.end as usize, pair, strand, forward, reverse))
                },
            );
            let expected = reaction.expected(topology);
            let twice =
                [0, 2].iter().flat_map(|&record| expected.iter().map(move |&own| (record, own)));
            assert_eq!(found.collect::<Vec<_>>(), twice.collect::<Vec<_>>(), "{topology:?}");
        }
    }
    check(500, property as fn(Reaction));
}
