//! Random cases, rich in wildcards, repeats and duplicates, and how they shrink.

use quickcheck::{Arbitrary, Gen};

use super::case::{Alternative, Case, DNA, Element, Ending, PROTEIN, Pattern, Spec};
use super::expression::Expression;
use super::{between, one_in};

fn letters(g: &mut Gen) -> &'static str {
    g.choose(&[DNA, DNA, DNA, DNA, PROTEIN, "A", "AB", "AB", "ABC", "a[-A.", "zyxwvu"]).unwrap()
}

pub fn set(g: &mut Gen, letters: usize) -> u32 {
    let every = (1 << letters) - 1;
    // Drawing mostly from two letters makes motifs overlap themselves and each other.
    match between(g, 0, 9) {
        0..=3 => 1 << between(g, 0, 1.min(letters - 1)),
        4..=5 => 1 << between(g, 0, letters - 1),
        6..=7 => every,
        _ => between(g, 1, every as usize) as u32,
    }
}

fn string(g: &mut Gen, letters: usize, mut length: usize) -> Alternative {
    let (mut elements, is_plain) = (Vec::new(), one_in(g, 3));
    while length > 0 {
        let count = if one_in(g, 4) { between(g, 1, length.min(3)) } else { 1 };
        let set = if is_plain { 1 << between(g, 0, letters - 1) } else { set(g, letters) };
        elements.push(Element { set, min: count, max: count });
        length -= count;
    }
    Alternative { elements, ..Alternative::default() }
}

fn alternative(g: &mut Gen, letters: usize, length: usize) -> Alternative {
    let mut alternative = string(g, letters, length);
    for element in &mut alternative.elements {
        if one_in(g, 6) {
            element.min = between(g, 0, 1);
            element.max = element.min + between(g, 0, 3);
        }
    }
    alternative.at_start = one_in(g, 8);
    alternative.ending = if one_in(g, 6) {
        *g.choose(&[Ending::AtEnd, Ending::LastOrEnd]).unwrap()
    } else {
        Ending::Anywhere
    };
    alternative
}

pub fn pattern(g: &mut Gen, letters: usize, length: usize) -> Pattern {
    loop {
        let count = if one_in(g, 4) { between(g, 2, 4) } else { 1 };
        let length_of = |g: &mut Gen| if one_in(g, 2) { length } else { between(g, 1, length) };
        let alternatives = (0..count)
            .map(|_| {
                let length = length_of(g);
                alternative(g, letters, length)
            })
            .collect();
        let errors = *g.choose(&[0, 0, 0, 1, 1, 2, 3]).unwrap();
        let range = |g: &mut Gen| {
            let from = between(g, 1, length);
            (from, between(g, from, length))
        };
        let protect =
            (0..if one_in(g, 3) { between(g, 1, 2) } else { 0 }).map(|_| range(g)).collect();
        let pattern = Pattern { alternatives, regex: None, errors, edits: one_in(g, 2), protect };
        if pattern.is_valid() {
            return pattern;
        }
    }
}

pub fn regex(g: &mut Gen, letters: usize) -> Pattern {
    let errors = *g.choose(&[0, 0, 1, 1, 2]).unwrap();
    let protect = if one_in(g, 4) { vec![(between(g, 1, 2), between(g, 2, 3))] } else { vec![] };
    let options = Pattern { errors, edits: one_in(g, 2), protect, ..Pattern::default() };
    // Few random expressions with anchors are valid, so some draws wait for one.
    let needs_anchor = one_in(g, 4);
    let is_fit = |own: &Pattern| {
        own.is_valid() && own.lengths().1 <= 9 && (own.has_anchor() || !needs_anchor)
    };
    let draws = std::iter::repeat_with(|| options.with_regex(Expression::random(g, letters, 3)));
    draws.flatten().find(is_fit).unwrap()
}

pub fn matrix(g: &mut Gen, letters: usize, width: usize) -> Spec {
    let spread = *g.choose(&[2, 5, 1000]).unwrap();
    let mut score = || between(g, 0, 2 * spread) as i32 - spread as i32;
    let columns: Vec<Vec<i32>> =
        (0..width).map(|_| (0..letters).map(|_| score()).collect()).collect();
    let best: i32 = columns.iter().map(|column| column.iter().max().unwrap()).sum();
    Spec::Matrix { columns, threshold: best + 1 - between(g, 0, spread * width.min(4) + 1) as i32 }
}

/// A case within the paper: generalized strings of one length, perhaps with mismatches.
#[derive(Clone, Debug)]
pub struct Strings(pub Case);

impl Arbitrary for Strings {
    fn arbitrary(g: &mut Gen) -> Strings {
        let (letters, length) = (letters(g), between(g, 1, 8));
        let (count, errors) = (
            *g.choose(&[1, 1, 1, 2, 3, 4, 7]).unwrap(),
            *g.choose(&[0, 0, 1, 1, 2, 3, 9]).unwrap(),
        );
        let mut motifs: Vec<Spec> = Vec::new();
        for _ in 0..count {
            let fresh = Pattern {
                alternatives: vec![string(g, letters.len(), length)],
                errors,
                ..Pattern::default()
            };
            let duplicate = g.choose(&motifs).cloned().filter(|_| one_in(g, 5));
            motifs.push(duplicate.unwrap_or(Spec::Pattern(fresh)));
        }
        Strings(Case { letters, anchored: one_in(g, 4), motifs, ..Case::default() })
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Strings>> {
        Box::new(self.0.shrink().map(Strings))
    }
}

/// Any mix of everything.
impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Case {
        let (letters, length) = (letters(g), between(g, 1, 6));
        let mut motifs: Vec<Spec> = Vec::new();
        for _ in 0..*g.choose(&[1, 1, 1, 2, 2, 3, 5]).unwrap() {
            let spec = match between(g, 0, 9) {
                0 if !motifs.is_empty() => g.choose(&motifs).unwrap().clone(),
                0..=1 => {
                    matrix(g, letters.len(), length.min(if letters == PROTEIN { 2 } else { 4 }))
                }
                2..=3 => {
                    let length = between(g, 1, length);
                    Spec::Pattern(Pattern {
                        alternatives: vec![string(g, letters.len(), length)],
                        errors: between(g, 0, 1),
                        ..Pattern::default()
                    })
                }
                4..=5 => Spec::Pattern(regex(g, letters.len())),
                _ => Spec::Pattern(pattern(g, letters.len(), length)),
            };
            motifs.push(spec);
        }
        let (unknown_is_letter, anchored, labelled) = (one_in(g, 3), one_in(g, 5), one_in(g, 2));
        Case {
            letters,
            unknown_is_letter,
            by_prosite: one_in(g, 2),
            anchored,
            labelled,
            both_strands: letters == DNA && one_in(g, 2),
            motifs,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Case>> {
        let mut smaller = Vec::new();
        let flags: [fn(&mut Case) -> &mut bool; 4] = [
            |c| &mut c.unknown_is_letter,
            |c| &mut c.anchored,
            |c| &mut c.labelled,
            |c| &mut c.both_strands,
        ];
        for flag in flags {
            let mut case = self.clone();
            if std::mem::take(flag(&mut case)) {
                smaller.push(case);
            }
        }
        let fewer = without_one(&self.motifs)
            .into_iter()
            .chain(with_one_changed(&self.motifs, shrink_spec));
        smaller.extend(
            fewer.filter(|motifs| !motifs.is_empty()).map(|motifs| Case { motifs, ..self.clone() }),
        );
        Box::new(smaller.into_iter())
    }
}

pub fn without_one<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat()).collect()
}

pub fn with_one_changed<T: Clone>(items: &[T], change: fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let replace = |index: usize, item: T| [&items[..index], &[item], &items[index + 1..]].concat();
    (0..items.len())
        .flat_map(|index| change(&items[index]).into_iter().map(move |item| replace(index, item)))
        .collect()
}

fn shrink_element(&Element { set, min, max }: &Element) -> Vec<Element> {
    let candidates = [
        Element { set: set & (set - 1), min, max },
        Element { set, min: min.min(max.saturating_sub(1)), max: max.saturating_sub(1) },
    ];
    candidates.into_iter().filter(|element| element.set != 0 && element.max != 0).collect()
}

fn shrink_alternative(alternative: &Alternative) -> Vec<Alternative> {
    let elements = without_one(&alternative.elements)
        .into_iter()
        .chain(with_one_changed(&alternative.elements, shrink_element));
    let is_anchored = alternative.at_start || alternative.ending != Ending::Anywhere;
    let floating = is_anchored
        .then(|| Alternative { elements: alternative.elements.clone(), ..Alternative::default() });
    elements
        .map(|elements| Alternative { elements, ..alternative.clone() })
        .chain(floating)
        .collect()
}

fn shrink_spec(spec: &Spec) -> Vec<Spec> {
    match spec {
        Spec::Matrix { columns, threshold } => {
            let narrower = without_one(columns).into_iter().filter(|columns| !columns.is_empty());
            narrower.map(|columns| Spec::Matrix { columns, threshold: *threshold }).collect()
        }
        Spec::Pattern(pattern) => {
            let lists = without_one(&pattern.alternatives)
                .into_iter()
                .chain(with_one_changed(&pattern.alternatives, shrink_alternative));
            let mut smaller: Vec<Pattern> = match &pattern.regex {
                Some(regex) => {
                    regex.smaller().into_iter().filter_map(|own| pattern.with_regex(own)).collect()
                }
                None => {
                    lists.map(|alternatives| Pattern { alternatives, ..pattern.clone() }).collect()
                }
            };
            smaller.extend(
                pattern.errors.checked_sub(1).map(|errors| Pattern { errors, ..pattern.clone() }),
            );
            smaller.extend(
                without_one(&pattern.protect)
                    .into_iter()
                    .map(|protect| Pattern { protect, ..pattern.clone() }),
            );
            smaller.into_iter().filter(Pattern::is_valid).map(Spec::Pattern).collect()
        }
    }
}

/// A text of letter numbers, with some unknown bytes and with near copies of the case's motifs.
pub fn text(g: &mut Gen, case: &Case, length: usize) -> Vec<usize> {
    let (mut text, letters) = (Vec::new(), case.letters.len());
    let unknown_rate = *g.choose(&[10, 100, 100_000]).unwrap();
    while text.len() < length {
        let chains = match g.choose(&case.motifs).unwrap() {
            Spec::Pattern(pattern) if one_in(g, 8) => {
                case.chains(pattern, usize::from(case.both_strands && one_in(g, 2)))
            }
            _ => Vec::new(),
        };
        for position in g.choose(&chains).map_or(&[][..], |chain| &chain.positions) {
            let allowed: Vec<usize> =
                (0..case.width()).filter(|letter| position.set >> letter & 1 == 1).collect();
            if !one_in(g, if position.optional { 2 } else { 60 }) {
                text.push(*g.choose(&allowed).unwrap());
            }
        }
        if text.len() < length {
            text.push(if one_in(g, unknown_rate) { letters } else { between(g, 0, letters - 1) });
        }
    }
    text
}
