//! Hits as rows of the table or of BED.

use std::io::Write;

use anyhow::Result;
use motifdfa::{Budget, Hit, Motif, Pvalues, Strand};

use crate::motifs::less;
use crate::output::{Bits, Scientific, escape};

pub const HEADER: &str = "sequence\tmotif\tstrand\tstart\tend\terrors\tscore\tpvalue\tmatched\n";

/// P-value tables up to this size, enough for all of JASPAR, come out of the 32 MiB that the program
/// may use beside its budget. So a small budget makes a search slower, but does not refuse it.
const UNCHARGED: usize = 20 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Table,
    Bed,
}

pub struct Rows<'a> {
    style: Style,
    motifs: &'a [Motif],
    /// For each motif that is a matrix.
    pvalues: Vec<Option<Box<Pvalues>>>,
    /// How a byte of the text is shown, on each strand.
    shown: [[u8; 256]; 2],
}

fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    out.push(b'\t');
}

impl<'a> Rows<'a> {
    pub fn new(style: Style, motifs: &'a [Motif], budget: &Budget) -> Result<Rows<'a>> {
        let (mut pvalues, mut held): (_, usize) =
            (Vec::with_capacity(motifs.len()), motifs.iter().map(Motif::memory_usage).sum());
        for motif in motifs {
            let table = motif
                .is_matrix()
                .then(|| motif.pvalues(&less(budget, held.saturating_sub(UNCHARGED))))
                .transpose()?;
            held += table.as_ref().map_or(0, Pvalues::memory_usage);
            pvalues.push(table.map(Box::new));
        }
        let alphabet = motifs[0].alphabet().name();
        let forward: [u8; 256] = std::array::from_fn(|byte| match (byte as u8, alphabet) {
            (b'u' | b'U', "dna") => b'T',
            (..b' ' | b'"' | 0x7f.., _) => b'?',
            (byte, "custom") => byte,
            (byte, _) => byte.to_ascii_uppercase(),
        });
        let complement = |byte: u8| {
            b"ACGTRYKMBVDH"
                .iter()
                .position(|&base| base == byte)
                .map_or(byte, |at| b"TGCAYRMKVBHD"[at])
        };
        Ok(Rows { style, motifs, pvalues, shown: [forward, forward.map(complement)] })
    }

    pub fn charge(&self) -> usize {
        let tables: usize = self.pvalues.iter().flatten().map(|table| table.memory_usage()).sum();
        (size_of_val(&*self.pvalues) + tables).saturating_sub(UNCHARGED)
    }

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

    /// The hit may run past the end of `letters`, into their start.
    pub fn push(&self, out: &mut Vec<u8>, record: &[u8], letters: &[u8], hit: &Hit) {
        let motif = self.motifs[hit.motif as usize].name().as_bytes();
        let pvalue =
            self.pvalues[hit.motif as usize].as_ref().and_then(|table| table.get(hit.score));
        let strand = if hit.strand == Strand::Forward { b'+' } else { b'-' };
        self.push_name(out, record);
        if self.style == Style::Bed {
            push_number(out, hit.start);
            push_number(out, hit.end);
            self.push_name(out, motif);
            push_number(
                out,
                pvalue
                    .map_or(hit.errors.into(), |p| (-10.0 * p.log10()).round().min(1000.0) as u64),
            );
            out.extend_from_slice(&[strand, b'\n']);
            return;
        }
        self.push_name(out, motif);
        out.extend_from_slice(&[strand, b'\t']);
        push_number(out, hit.start + 1);
        push_number(out, hit.end);
        match pvalue {
            Some(pvalue) => {
                _ = write!(out, ".\t{}\t{}\t", Bits(hit.score), Scientific::new(pvalue, 6))
            }
            None => {
                push_number(out, hit.errors.into());
                out.extend_from_slice(b".\t.\t");
            }
        }
        let (first, end) = (out.len(), hit.end as usize);
        let matched = letters[hit.start as usize..end.min(letters.len())]
            .iter()
            .chain(&letters[..end.saturating_sub(letters.len())]);
        out.extend(matched.map(|&byte| self.shown[hit.strand as usize][usize::from(byte)]));
        if hit.strand == Strand::Reverse {
            out[first..].reverse();
        }
        out.push(b'\n');
    }
}
