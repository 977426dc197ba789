//! Hits as rows of the table or of BED.

use anyhow::Result;
use motifdfa::{Assignment, Budget, Hit, Motif, Searcher};

use crate::fields::{Field, end_row, printable, push_bed_name, push_name, sign};
use crate::numbers::{Bits, push_number, push_pvalue};

const COLUMNS: [&str; 9] =
    ["sequence", "motif", "strand", "start", "end", "errors", "score", "pvalue", "matched"];

/// The highest that BED allows.
const HIGHEST_BED_SCORE: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Table,
    Bed,
}

/// What a hit was found in.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub name: Field<'a>,
    /// The hit's positions count from the first of these, which is at `offset` in the record.
    pub letters: &'a [u8],
    pub offset: u64,
}

/// A hit, with what its row needs.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub record: Record<'a>,
    pub hit: Hit,
    pub pvalue: Option<f64>,
}

pub struct Rows<'a> {
    pub style: Style,
    pub searcher: &'a Searcher,
    /// That of each alignment, if the table has them.
    aligning: Option<Budget>,
    /// The motifs' names as fields in this style, one after the other, and where each of them starts.
    names: Vec<u8>,
    name_starts: Vec<usize>,
}

impl Style {
    fn push_name(self, out: &mut Vec<u8>, name: &[u8]) {
        match self {
            Style::Table => push_name(out, name),
            Style::Bed => push_bed_name(out, name),
        }
    }

    /// A record's name, which is kept in `room`.
    pub fn field<'r>(self, name: &[u8], room: &'r mut Vec<u8>) -> Field<'r> {
        room.clear();
        self.push_name(room, name);
        let length = room.len();
        room.extend_from_slice(&[0; Field::USUAL_LENGTH]);
        Field::new(room, 0..length)
    }
}

impl<'a> Rows<'a> {
    pub fn new(style: Style, searcher: &'a Searcher, aligning: Option<Budget>) -> Rows<'a> {
        let mut names = Vec::new();
        let mut name_starts = vec![0];
        for name in searcher.motifs().iter().map(Motif::name) {
            style.push_name(&mut names, name.as_bytes());
            name_starts.push(names.len());
        }
        Rows { style, searcher, aligning, names, name_starts }
    }

    pub fn look_up<'r>(&self, record: Record<'r>, hit: Hit) -> Result<Row<'r>> {
        Ok(Row { record, hit, pvalue: self.searcher.hit_pvalue(&hit)? })
    }

    /// Those of the table.
    pub fn columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        COLUMNS.into_iter().chain(self.aligning.is_some().then_some("cigar"))
    }

    /// BED has no circles, so a hit that runs round one has a row up to the end, and a row for this.
    #[inline]
    pub fn rest_after_end(&self, record: Record, mut hit: Hit) -> Option<Hit> {
        hit.start = 0;
        hit.end = hit.end.saturating_sub(record.letters.len() as u64);
        (self.style == Style::Bed && hit.end > 0).then_some(hit)
    }

    #[inline(always)]
    pub fn push(&self, out: &mut Vec<u8>, row: &Row) -> Result<()> {
        match self.style {
            Style::Table => self.push_fields(out, row)?,
            Style::Bed => self.push_bed_fields(out, row),
        }
        end_row(out);
        Ok(())
    }

    /// A row of the table with one more column, for the rivals.
    pub fn push_best(
        &self,
        out: &mut Vec<u8>,
        record: Record,
        best: Option<Assignment>,
    ) -> Result<()> {
        if let Some(best) = best {
            self.push_fields(out, &self.look_up(record, best.hit)?)?;
            push_number(out, best.rivals.into());
        } else {
            record.name.push(out);
            // All but the name, and then the rivals.
            self.columns().for_each(|_| out.extend_from_slice(b".\t"));
        }
        end_row(out);
        Ok(())
    }

    #[inline(always)]
    pub fn push_motif(&self, out: &mut Vec<u8>, motif: usize) {
        Field::new(&self.names, self.name_starts[motif]..self.name_starts[motif + 1]).push(out);
    }

    fn push_bed_fields(&self, out: &mut Vec<u8>, Row { record, hit, pvalue }: &Row) {
        let phred = |pvalue: f64| (-10.0 * pvalue.log10()).round().min(HIGHEST_BED_SCORE) as u64;
        record.name.push(out);
        push_number(out, record.offset + hit.start);
        push_number(out, record.offset + hit.end.min(record.letters.len() as u64));
        self.push_motif(out, hit.motif as usize);
        push_number(out, pvalue.map_or(hit.errors.into(), phred));
        out.extend_from_slice(&[sign(hit.strand), b'\t']);
    }

    fn push_fields(&self, out: &mut Vec<u8>, Row { record, hit, pvalue }: &Row) -> Result<()> {
        record.name.push(out);
        self.push_motif(out, hit.motif as usize);
        out.extend_from_slice(&[sign(hit.strand), b'\t']);
        push_number(out, record.offset + hit.start + 1);
        push_number(out, record.offset + hit.end);
        match *pvalue {
            Some(pvalue) => {
                out.extend_from_slice(b".\t");
                Bits(hit.score).push(out);
                out.push(b'\t');
                push_pvalue(out, pvalue);
                out.push(b'\t');
            }
            None => {
                push_number(out, hit.errors.into());
                out.extend_from_slice(b".\t.\t");
            }
        }
        out.extend(self.searcher.hit_letters(hit, record.letters)?.map(printable));
        out.push(b'\t');
        if let Some(budget) = &self.aligning {
            let cigar = self.searcher.hit_cigar(hit, record.letters, budget)?;
            out.extend_from_slice(cigar.as_deref().unwrap_or(".").as_bytes());
            out.push(b'\t');
        }
        Ok(())
    }
}
