//! Hits as rows of the table or of BED.

use anyhow::Result;
use motifdfa::{Hit, Searcher, Strand};

use crate::fields::{Bits, escape, push_pvalue};

pub const HEADER: &str = "sequence\tmotif\tstrand\tstart\tend\terrors\tscore\tpvalue\tmatched\n";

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
}

fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    out.push(b'\t');
}

/// A byte of a text, unless it could end a field or open a quotation.
fn printable(byte: u8) -> u8 {
    if matches!(byte, ..b' ' | b'"' | 0x7f..) { b'?' } else { byte }
}

impl Rows<'_> {
    fn push_name(&self, out: &mut Vec<u8>, name: &[u8]) {
        if name.iter().all(|&byte| byte.is_ascii_graphic() && byte != b'"') {
            out.extend_from_slice(name);
        } else if self.style == Style::Bed {
            // Many readers of BED split at spaces too.
            out.extend_from_slice(escape(name).replace(' ', "_").as_bytes());
        } else {
            out.extend_from_slice(escape(name).as_bytes());
        }
        out.push(b'\t');
    }

    /// BED has no circles, so a hit that runs round one has a row up to the end, and a row for this.
    pub fn rest_after_end(&self, record: Record, mut hit: Hit) -> Option<Hit> {
        hit.start = 0;
        hit.end = hit.end.saturating_sub(record.letters.len() as u64);
        (self.style == Style::Bed && hit.end > 0).then_some(hit)
    }

    pub fn push(&self, out: &mut Vec<u8>, record: Record, hit: &Hit) -> Result<()> {
        let motif = self.searcher.motifs()[hit.motif as usize].name().as_bytes();
        let pvalue = self.searcher.hit_pvalue(hit)?;
        let strand = if hit.strand == Strand::Forward { b'+' } else { b'-' };
        let (start, end) = (record.offset + hit.start, record.offset + hit.end);
        self.push_name(out, record.name);
        if self.style == Style::Bed {
            let phred =
                |pvalue: f64| (-10.0 * pvalue.log10()).round().min(HIGHEST_BED_SCORE) as u64;
            push_number(out, start);
            push_number(out, end.min(record.offset + record.letters.len() as u64));
            self.push_name(out, motif);
            push_number(out, pvalue.map_or(hit.errors.into(), phred));
            out.extend_from_slice(&[strand, b'\n']);
            return Ok(());
        }
        self.push_name(out, motif);
        out.extend_from_slice(&[strand, b'\t']);
        push_number(out, start + 1);
        push_number(out, end);
        match pvalue {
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
        out.push(b'\n');
        Ok(())
    }
}
