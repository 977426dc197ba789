//! Motifs as plain data. The library gets them as text, and the oracles as they are.

use std::fmt;

use motifdfa::{Alphabet, Budget, Builder, Motif, Scoring, Unknown};

use super::expression::Expression;

pub const DNA: &str = "ACGT";
pub const PROTEIN: &str = "ACDEFGHIKLMNPQRSTVWY";
/// The IUPAC code of each set of bases, by its bits.
const IUPAC: &[u8] = b"-ACMGRSVTWYHKDBN";

#[derive(Clone, Copy, PartialEq)]
pub struct Element {
    /// A bit for each letter.
    pub set: u32,
    pub min: usize,
    pub max: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Ending {
    #[default]
    Anywhere,
    AtEnd,
    LastOrEnd,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub at_start: bool,
    pub elements: Vec<Element>,
    pub ending: Ending,
}

#[derive(Clone, Default)]
pub struct Pattern {
    pub alternatives: Vec<Alternative>,
    /// If it is written as a regular expression. The alternatives are then that multiplied out.
    pub regex: Option<Expression>,
    pub errors: usize,
    pub edits: bool,
    /// From 1, inclusive.
    pub protect: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub enum Spec {
    Pattern(Pattern),
    Matrix { columns: Vec<Vec<i32>>, threshold: i32 },
}

#[derive(Clone, Default)]
pub struct Case {
    pub letters: &'static str,
    pub unknown_is_letter: bool,
    /// If it is: whether a position accepts it by how it is spelled.
    pub by_prosite: bool,
    pub anchored: bool,
    pub labelled: bool,
    pub both_strands: bool,
    pub motifs: Vec<Spec>,
}

#[derive(Clone, Copy)]
pub struct Position {
    /// A bit for each column of the table, the unknown letter's included.
    pub set: u32,
    pub optional: bool,
    pub protected: bool,
}

/// An alternative on one strand, position by position.
#[derive(Clone)]
pub struct Chain {
    pub positions: Vec<Position>,
    pub at_start: bool,
    pub at_end: bool,
}

impl Chain {
    pub fn allows_insertion_before(&self, index: usize) -> bool {
        let is_protected =
            |index: usize| self.positions.get(index).is_some_and(|position| position.protected);
        !(index > 0 && is_protected(index - 1) && is_protected(index))
    }
}

impl Pattern {
    /// Reads letters, IUPAC codes, `x`, brackets and repeats, which is what the fixed cases need.
    pub fn parse(letters: &str, text: &str, errors: usize) -> Pattern {
        let set_of = |c: char| match letters.find(c) {
            Some(index) => 1 << index,
            None if c.eq_ignore_ascii_case(&'x') => (1 << letters.len()) - 1,
            None => IUPAC.iter().position(|&code| char::from(code) == c).unwrap() as u32,
        };
        let (mut elements, mut chars) =
            (Vec::<Element>::new(), text.chars().filter(|c| !"-.".contains(*c)));
        while let Some(c) = chars.next() {
            let mut until = |close| chars.by_ref().take_while(|&c| c != close).collect::<String>();
            if c == '(' {
                let bounds: Vec<usize> =
                    until(')').split(',').map(|number| number.parse().unwrap()).collect();
                let last = elements.last_mut().unwrap();
                (last.min, last.max) = (bounds[0], bounds[bounds.len() - 1]);
            } else {
                let mut any_of = |close| until(close).chars().map(set_of).fold(0, |a, b| a | b);
                let set = match c {
                    '[' => any_of(']'),
                    '{' => set_of('x') & !any_of('}'),
                    _ => set_of(c),
                };
                elements.push(Element { set, min: 1, max: 1 });
            }
        }
        Pattern {
            alternatives: vec![Alternative { elements, ..Alternative::default() }],
            errors,
            ..Pattern::default()
        }
    }

    pub fn lengths(&self) -> (usize, usize) {
        let shortest = |a: &Alternative| {
            a.elements
                .iter()
                .map(|e| e.min)
                .sum::<usize>()
                .saturating_sub(usize::from(a.ending == Ending::LastOrEnd))
        };
        let longest = |a: &Alternative| a.elements.iter().map(|e| e.max).sum::<usize>();
        let alternatives = || self.alternatives.iter();
        (
            alternatives().map(shortest).min().unwrap_or(0),
            alternatives().map(longest).max().unwrap_or(0),
        )
    }

    pub fn with_regex(&self, regex: Expression) -> Option<Pattern> {
        Some(Pattern { alternatives: regex.alternatives()?, regex: Some(regex), ..self.clone() })
    }

    pub fn has_anchor(&self) -> bool {
        self.alternatives.iter().any(|own| own.at_start || own.ending != Ending::Anywhere)
    }

    pub fn is_valid(&self) -> bool {
        let (shortest, longest) = self.lengths();
        let ends_well = |a: &Alternative| {
            a.ending != Ending::LastOrEnd
                || a.elements.last().is_some_and(|e| (e.min, e.max) == (1, 1))
        };
        shortest > if self.edits && self.protect.is_empty() { self.errors } else { 0 }
            && self.protect.iter().all(|&(_, to)| shortest == longest && to <= longest)
            && self.alternatives.iter().all(ends_well)
    }
}

impl Case {
    pub fn of_patterns(letters: &'static str, patterns: &[&str], errors: usize) -> Case {
        let motifs = patterns
            .iter()
            .map(|text| Spec::Pattern(Pattern::parse(letters, text, errors)))
            .collect();
        Case { letters, motifs, ..Case::default() }
    }

    pub fn width(&self) -> usize {
        self.letters.len() + usize::from(self.unknown_is_letter)
    }

    /// The number of its `MDFA_UNKNOWN_` constant.
    pub fn policy(&self) -> usize {
        usize::from(self.unknown_is_letter) * (1 + usize::from(self.by_prosite))
    }

    /// Each motif with each strand, which is 1 for the reverse.
    pub fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.motifs.len()).flat_map(|motif| {
            (0..=usize::from(self.both_strands)).map(move |strand| (motif, strand))
        })
    }

    /// Letter numbers as text. The one after the last is unknown.
    pub fn spell(&self, word: &[usize]) -> String {
        word.iter().map(|&letter| self.letters.chars().nth(letter).unwrap_or('?')).collect()
    }

    pub fn chains(&self, pattern: &Pattern, strand: usize) -> Vec<Chain> {
        let mut chains = Vec::new();
        for Alternative { at_start, elements, ending } in &pattern.alternatives {
            let mut positions = Vec::new();
            for (index, element @ &Element { min, max, .. }) in elements.iter().enumerate() {
                let is_listed = *ending == Ending::LastOrEnd && index + 1 == elements.len();
                let spelling = if is_listed { "[]".into() } else { self.position(element) };
                let set = self.accepted(element, &spelling);
                for copy in 0..max {
                    let protected = pattern
                        .protect
                        .iter()
                        .any(|&(from, to)| (from..=to).contains(&(positions.len() + 1)));
                    positions.push(Position { set, optional: copy >= min, protected });
                }
            }
            if *ending == Ending::LastOrEnd {
                chains.push(Chain {
                    positions: positions[..positions.len() - 1].to_vec(),
                    at_start: *at_start,
                    at_end: true,
                });
            }
            chains.push(Chain { positions, at_start: *at_start, at_end: *ending == Ending::AtEnd });
        }
        for chain in chains.iter_mut().filter(|_| strand == 1) {
            chain.positions.reverse();
            (chain.at_start, chain.at_end) = (chain.at_end, chain.at_start);
            for Position { set, .. } in &mut chain.positions {
                *set = (0..4).map(|base| (*set >> base & 1) << (3 - base)).sum::<u32>() | *set & 16;
            }
        }
        chains
    }

    fn list(&self, set: u32) -> String {
        let members = self.letters.chars().enumerate().filter(|(index, _)| set >> index & 1 == 1);
        members
            .map(|(_, c)| if c.is_alphanumeric() { c.to_string() } else { format!("\\{c}") })
            .collect()
    }

    /// How a position is written. Every spelling gets its turn.
    pub fn position(&self, &Element { set, min, max }: &Element) -> String {
        let every = (1 << self.letters.len()) - 1;
        match set.count_ones() as usize {
            1 => self.list(set),
            3 if self.letters == DNA && self.by_prosite => {
                format!("{{{}}}", self.list(every & !set))
            }
            _ if self.letters == DNA && min == max => char::from(IUPAC[set as usize]).to_string(),
            count if count + 1 == self.letters.len() => format!("{{{}}}", self.list(every & !set)),
            20 => "x".into(),
            _ => format!("[{}]", self.list(set)),
        }
    }

    /// An element's letters, with the unknown one if it takes that.
    pub fn accepted(&self, element: &Element, spelling: &str) -> u32 {
        let unknown = 1 << self.letters.len();
        let is_full = element.set == unknown - 1;
        let takes_unknown = match self.policy() {
            0 => false,
            1 => is_full,
            _ => spelling.starts_with('{') || (is_full && ["x", "N"].contains(&spelling)),
        };
        element.set | if takes_unknown { unknown } else { 0 }
    }

    pub fn text(&self, pattern: &Pattern) -> String {
        if let Some(regex) = &pattern.regex {
            return regex.text(&|element| match self.position(element) {
                any if any == "x" && self.letters == PROTEIN => ".".into(),
                others => others.replace('{', "[^").replace('}', "]"),
            });
        }
        let element = |element @ &Element { min, max, .. }: &Element| {
            let position = self.position(element);
            match (min, max) {
                (1, 1) => position,
                _ if min == max => format!("{position}({min})"),
                _ => format!("{position}({min},{max})"),
            }
        };
        let alternative = |a: &Alternative| {
            let mut parts: Vec<String> = a.elements.iter().map(element).collect();
            match a.ending {
                Ending::Anywhere => {}
                Ending::AtEnd => parts.last_mut().unwrap().push('>'),
                Ending::LastOrEnd => {
                    *parts.last_mut().unwrap() =
                        format!("[{}>]", self.list(a.elements.last().unwrap().set))
                }
            }
            format!(
                "{}{}",
                if a.at_start { "<" } else { "" },
                parts.join(if self.letters == PROTEIN { "-" } else { "" })
            )
        };
        pattern.alternatives.iter().map(alternative).collect::<Vec<_>>().join("|")
    }

    /// The case through the Rust API.
    pub fn builder(&self) -> Builder {
        let alphabet = match self.letters {
            DNA => Alphabet::dna(),
            PROTEIN => Alphabet::protein(),
            letters => Alphabet::from_letters(letters).unwrap(),
        };
        let alphabet = alphabet
            .with_unknown([Unknown::Break, Unknown::Mismatch, Unknown::Prosite][self.policy()]);
        let mut builder = Builder::new(&alphabet);
        for spec in &self.motifs {
            let motif = match spec {
                Spec::Matrix { columns, threshold } => Motif::from_scores(
                    &alphabet,
                    &columns.concat(),
                    Scoring::default().set_threshold(*threshold),
                    &Budget::default(),
                )
                .unwrap(),
                Spec::Pattern(pattern) => {
                    let motif = match pattern.regex {
                        Some(_) => Motif::from_regex(&alphabet, self.text(pattern), None),
                        None => Motif::from_pattern(&alphabet, self.text(pattern)),
                    };
                    let mut motif = motif.unwrap();
                    pattern
                        .protect
                        .iter()
                        .for_each(|&(from, to)| _ = motif.protect(from as u32, to as u32).unwrap());
                    let set = if pattern.edits { Motif::set_edits } else { Motif::set_mismatches };
                    set(&mut motif, pattern.errors as u32).unwrap();
                    motif
                }
            };
            builder.add(motif).unwrap();
        }
        builder
            .set_anchored(self.anchored)
            .set_labelled(self.labelled)
            .set_both_strands(self.both_strands);
        builder
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--letters {}", self.letters)?;
        let flags = [
            (self.policy() == 1, "unknown mismatch"),
            (self.policy() == 2, "unknown prosite"),
            (self.anchored, "anchored"),
            (self.labelled, "labelled"),
            (self.both_strands, "strand both"),
        ];
        flags.iter().filter(|flag| flag.0).try_for_each(|flag| write!(f, " --{}", flag.1))?;
        self.motifs.iter().try_for_each(|spec| match spec {
            Spec::Pattern(p) => write!(
                f,
                " ({}-p {} -{} {} protect {:?})",
                if p.regex.is_some() { "--regex " } else { "" },
                self.text(p),
                if p.edits { 'e' } else { 'm' },
                p.errors,
                p.protect
            ),
            Spec::Matrix { columns, threshold } => {
                write!(f, " (matrix {columns:?} >= {threshold})")
            }
        })
    }
}
