//! Random motifs with random text models.

use motifdfa::{Budget, Model};
use quickcheck::{Arbitrary, Gen};

use super::case::{Case, DNA, PROTEIN};
use super::{between, one_in};

#[derive(Clone, Debug)]
pub struct Trial {
    pub case: Case,
    pub order: usize,
    pub initial: Vec<f64>,
    pub transitions: Vec<f64>,
    /// Up to three numbers from 0 to 1, from which each property makes its lengths.
    pub sizes: Vec<f64>,
}

fn distribution(g: &mut Gen, size: usize, has_zeros: bool) -> Vec<f64> {
    let mut weights: Vec<f64> = (0..size)
        .map(|_| if has_zeros && one_in(g, 3) { 0.0 } else { between(g, 1, 9) as f64 })
        .collect();
    weights[between(g, 0, size - 1)] += 1.0;
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}

impl Arbitrary for Trial {
    fn arbitrary(g: &mut Gen) -> Trial {
        let periodic = ["AAAAAA", "ATATAT", "AA", "ACGACGA", "ANNA"];
        let case = match one_in(g, 3) {
            true => Case::of_patterns(DNA, &[g.choose(&periodic).unwrap()], 0),
            false => std::iter::repeat_with(|| Case::arbitrary(g))
                .find(|case| case.letters != PROTEIN)
                .unwrap(),
        };
        let case = Case { anchored: false, ..case };
        let (letters, order, has_zeros) =
            (case.letters.len(), *g.choose(&[0, 0, 1, 2]).unwrap(), one_in(g, 6));
        let contexts = letters.pow(order as u32);
        let transitions = (0..contexts).flat_map(|_| distribution(g, letters, has_zeros)).collect();
        let sizes = (0..*g.choose(&[1, 1, 2, 3]).unwrap())
            .map(|_| between(g, 0, 1000) as f64 / 1000.0)
            .collect();
        Trial { case, order, initial: distribution(g, contexts, has_zeros), transitions, sizes }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Trial>> {
        let trial = self.clone();
        Box::new(self.case.shrink().map(move |case| Trial { case, ..trial.clone() }))
    }
}

impl Trial {
    pub fn model(&self) -> Model {
        let alphabet = self.case.builder().motifs()[0].alphabet().clone();
        let Trial { order, initial, transitions, .. } = self;
        Model::markov(&alphabet, *order as u32, initial, transitions, &Budget::default()).unwrap()
    }
}
