//! Hits as rows of the table or of BED.

use anyhow::Result;
use motifdfa::{Assignment, Budget, Hit, Searcher};

use crate::fields::{
    Bits, end_row, printable, push_bed_name, push_name, push_number, push_pvalue, sign,
};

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
    pub name: &'a [u8],
    /// The hit's positions count from the first of these, which is at `offset` in the record.
    pub letters: &'a [u8],
    pub offset: u64,
}

pub struct Rows<'a> {
    pub style: Style,
    pub searcher: &'a Searcher,
    /// That of each alignment, if the table has them.
    pub aligning: Option<Budget>,
}

impl Rows<'_> {
    /// Those of the table.
    pub fn columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        COLUMNS.into_iter().chain(self.aligning.is_some().then_some("cigar"))
    }

    /// BED has no circles, so a hit that runs round one has a row up to the end, and a row for this.
    pub fn rest_after_end(&self, record: Record, mut hit: Hit) -> Option<Hit> {
        hit.start = 0;
        hit.end = hit.end.saturating_sub(record.letters.len() as u64);
        (self.style == Style::Bed && hit.end > 0).then_some(hit)
    }

    pub fn push(&self, out: &mut Vec<u8>, record: Record, hit: &Hit) -> Result<()> {
        match self.style {
            Style::Table => self.push_fields(out, record, hit)?,
            Style::Bed => self.push_bed_fields(out, record, hit)?,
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
            self.push_fields(out, record, &best.hit)?;
            push_number(out, best.rivals.into());
        } else {
            push_name(out, record.name);
            // All but the name, and then the rivals.
            self.columns().for_each(|_| out.extend_from_slice(b".\t"));
        }
        end_row(out);
        Ok(())
    }

    fn motif_name(&self, hit: &Hit) -> &[u8] {
        self.searcher.motifs()[hit.motif as usize].name().as_bytes()
    }

    fn push_bed_fields(&self, out: &mut Vec<u8>, record: Record, hit: &Hit) -> Result<()> {
        let phred = |pvalue: f64| (-10.0 * pvalue.log10()).round().min(HIGHEST_BED_SCORE) as u64;
        push_bed_name(out, record.name);
        push_number(out, record.offset + hit.start);
        push_number(out, record.offset + hit.end.min(record.letters.len() as u64));
        push_bed_name(out, self.motif_name(hit));
        push_number(out, self.searcher.hit_pvalue(hit)?.map_or(hit.errors.into(), phred));
        out.extend_from_slice(&[sign(hit.strand), b'\t']);
        Ok(())
    }

    fn push_fields(&self, out: &mut Vec<u8>, record: Record, hit: &Hit) -> Result<()> {
        push_name(out, record.name);
        push_name(out, self.motif_name(hit));
        out.extend_from_slice(&[sign(hit.strand), b'\t']);
        push_number(out, record.offset + hit.start + 1);
        push_number(out, record.offset + hit.end);
        match self.searcher.hit_pvalue(hit)? {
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
