//! What takes the motifs that a format's reader finds. It selects, names and counts them, and adds
//! the line and the motif to their errors.

use super::grid::Grid;
use super::options::Options;
use super::pairs;
use crate::alphabet::Alphabet;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::limits::MAX_MOTIFS;
use crate::memory::{try_collect, try_format};
use crate::motif::Motif;
use crate::motif::decoration::Caveat;
use crate::motif::notes::Notes;
use crate::motif::scoring::thousandths;
use crate::wording::{display, quote};

/// How a pattern is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Pattern,
    Regex,
}

pub(super) struct Collector<'m> {
    pub(super) options: &'m Options,
    pub(super) meter: &'m Meter<'m>,
    pub(super) notes: Notes,
    motifs: Buf<'m, Motif>,
    /// Each motif's line, if they are to be put into pairs.
    lines: Buf<'m, usize>,
    /// Motifs so far, selected or not.
    seen: usize,
    /// Matrices that were taken as counts.
    of_counts: usize,
    /// Matrices that were taken as scores because they have a negative entry.
    with_negative: usize,
}

impl<'m> Collector<'m> {
    pub(super) fn new(options: &'m Options, meter: &'m Meter<'m>) -> Self {
        Collector {
            options,
            meter,
            notes: Notes::default(),
            motifs: Buf::new(meter),
            lines: Buf::new(meter),
            seen: 0,
            of_counts: 0,
            with_negative: 0,
        }
    }

    pub(super) fn alphabet(&self) -> &'m Alphabet {
        &self.options.alphabet
    }

    pub(super) fn has_seen_any(&self) -> bool {
        self.seen > 0
    }

    /// The user's choice, for a format that does not fix how its patterns are written.
    pub(super) fn chosen_syntax(&self) -> Syntax {
        if self.options.regex { Syntax::Regex } else { Syntax::Pattern }
    }

    /// Reports a line that is no part of its format.
    pub(super) fn pass_over(&mut self, number: usize, line: &str) -> Result<()> {
        let message =
            format_args!("line {number} is not understood, and is skipped: {}", quote(line));
        self.notes.add(format_args!("line {number}"), message)
    }

    /// Takes a pattern that stands on `line`. The first of `names` that is not empty is the name, and
    /// the motif also answers to the others. With none, its text is its name.
    pub(super) fn pattern(
        &mut self,
        line: usize,
        names: &[&str],
        text: &[u8],
        syntax: Syntax,
    ) -> Result<()> {
        self.meter.expect_bytes(text.len())?;
        // R writes this for a missing value, and it is a valid pattern too.
        if text == b"NA" {
            let place = format_args!("line {line}");
            let message =
                format_args!("{place}: NA is read as a pattern; if it means none, remove it");
            self.notes.add(place, message)?;
        }
        let Options { alphabet, max_repeat, .. } = self.options;
        self.add(line, names, text, |this| match syntax {
            Syntax::Pattern => Motif::from_pattern(alphabet, text),
            Syntax::Regex => {
                let motif = Motif::from_regex(alphabet, text, *max_repeat)?;
                // The work of writing its repeats out is in proportion to its size.
                this.meter.tick(motif.memory_usage())?;
                Ok(motif)
            }
        })
    }

    /// Takes a matrix, with names as for a pattern. With none, it is named by its place in the file.
    pub(super) fn matrix(&mut self, names: &[&str], grid: &Grid) -> Result<()> {
        self.matrix_unless(names, grid, None)
    }

    /// `fault` is raised only if the matrix is wanted, so that the others can still be selected.
    pub(super) fn matrix_unless(
        &mut self,
        names: &[&str],
        grid: &Grid,
        fault: Option<Error>,
    ) -> Result<()> {
        let fallback = try_format(format_args!("matrix{}", self.seen + 1))?;
        let names = if names.iter().all(|name| name.is_empty()) { &[&*fallback] } else { names };
        let name = names.iter().find(|name| !name.is_empty()).unwrap_or(&"");
        self.add(grid.line, names, b"", |this| {
            if let Some(fault) = fault {
                return Err(fault);
            }
            let Options { alphabet, scoring, .. } = this.options;
            let scores = this.scores(name, grid)?;
            let matrix = scoring.matrix(alphabet, &scores, this.meter)?;
            let is_rna = grid.letters.iter().any(|letter| b"Uu".contains(letter));
            let caveat = (is_rna || grid.is_for_one_strand).then_some(Caveat::OneStrand);
            Motif::from_matrix(alphabet, matrix)?.with_caveat(caveat)
        })
    }

    fn scores(&mut self, name: &str, grid: &Grid) -> Result<Vec<i32>> {
        let Options { alphabet, scoring, .. } = self.options;
        let values = grid.by_position(alphabet)?;
        if self.options.integer_scores {
            // The grid has refused fractions. One that is too large saturates, and a matrix refuses
            // it.
            return Ok(try_collect(values.iter().map(|&score| score as i32))?);
        } else if self.options.real_scores {
            return thousandths(&values);
        }
        let cause = if grid.holds_scores {
            "is given as log-odds alone"
        } else if values.iter().any(|&value| value < 0.0) {
            self.with_negative += 1;
            "has a negative entry"
        } else {
            self.of_counts += 1;
            return scoring.log_odds(alphabet, &values, grid.sites);
        };
        let name = quote(name);
        let message =
            format_args!("matrix {name} {cause}, so it is read as scores, as with --scores");
        self.notes.add(name, message)?;
        thousandths(&values)
    }

    /// Adds the motif that `make` gives, if it is wanted. One without names is selected by its `text`.
    fn add(
        &mut self,
        line: usize,
        names: &[&str],
        text: &[u8],
        make: impl FnOnce(&mut Self) -> Result<Motif>,
    ) -> Result<()> {
        let index = self.seen;
        self.seen += 1;
        if self.seen > MAX_MOTIFS {
            let message = format_args!("a file may hold {MAX_MOTIFS} motifs");
            return Err(Error::limit(message).on_line(line));
        }
        let names = try_collect(names.iter().copied().filter(|name| !name.is_empty()))?;
        let is_wanted = |wanted: &String| {
            names.contains(&wanted.as_str()) || (names.is_empty() && wanted.as_bytes() == text)
        };
        if self.options.pairs {
            // It is the pairs that are selected, once they are known.
            self.lines.push(line)?;
        } else if !self.options.wanted.is_empty() && !self.options.wanted.iter().any(is_wanted) {
            return Ok(());
        }
        make(self).and_then(|motif| self.keep(motif, &names)).map_err(|error| {
            let error = match names.first() {
                Some(name) => error.within(format_args!("motif {}", quote(name))),
                None => error,
            };
            error.in_motif(index).on_line(line)
        })
    }

    fn keep(&mut self, mut motif: Motif, names: &[&str]) -> Result<()> {
        if names.first().is_some_and(|name| name.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(Error::format("the name is not UTF-8; save the file as UTF-8"));
        }
        self.meter.expect_bytes(names.iter().map(|name| name.len()).sum())?;
        if !names.is_empty() {
            motif.set_names(names)?;
        }
        // The buffer charges for the motif itself, and this is for what it points to.
        self.meter.charge(motif.memory_usage() - size_of::<Motif>())?;
        self.motifs.push(motif)
    }

    /// The motifs and the notes.
    pub(super) fn finish(mut self) -> Result<(Vec<Motif>, Vec<String>)> {
        if self.with_negative > 0 && self.of_counts > 0 {
            let count = self.of_counts;
            let message = format_args!(
                "matrices without a negative entry, here {count}, are read as counts; if all are \
                 scores, give --scores"
            );
            self.notes.add("", message)?;
        }
        if self.options.pairs {
            self.motifs = pairs::arrange(
                &self.motifs,
                &self.lines,
                self.options,
                &mut self.notes,
                self.meter,
            )?;
        }
        let notes = self.notes.finish()?;
        if self.seen == 0 {
            let notes = display(|f| notes.iter().try_for_each(|note| write!(f, " ({note})")));
            return Err(Error::format(format_args!("the file holds no pattern or matrix{notes}")));
        }
        Ok((self.motifs.into_vec(), notes))
    }
}
