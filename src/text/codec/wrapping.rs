//! Recognising a compression or an encoding by a file's first bytes, and choosing its codec.

use super::utf16::Utf16;
use super::{Codec, gzip};
#[cfg(feature = "compression")]
use super::{bzip2, xz, zstd};
use crate::error::{Error, Result};
use crate::memory::try_box;

/// The first bytes of a file that are needed to recognise it.
pub(in crate::text) const MAGIC_BYTES: usize = 7;

/// What stands between a file and its text.
#[derive(Clone, Copy)]
pub(in crate::text) enum Wrapping {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Utf16(fn([u8; 2]) -> u16),
    /// Something that people mistake for text, with the way out.
    Foreign(&'static str),
}

impl Wrapping {
    /// That of data which starts with `head`; none if it is plain.
    pub(in crate::text) fn of(head: &[u8]) -> Option<Wrapping> {
        Some(match head {
            [0x1f, 0x8b, ..] => Wrapping::Gzip,
            // The block size, and then the mark of a first block or of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, b'r', b'E', ..] => Wrapping::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Wrapping::Xz,
            // A frame, or one of the skippable frames that parallel compressors write first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Wrapping::Zstd,
            [b'P', b'K', 3, 4, ..] => Wrapping::Foreign(
                "a zip archive or an Excel workbook; unpack it, or save it as text",
            ),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Wrapping::Foreign("an Excel workbook; save it as text"),
            [0xd6, 0xfd, 0xb2, 0x7e, ..] => {
                Wrapping::Foreign("a binary OpenFst file; fstprint makes text of it")
            }
            [0x43, 0x27, 0x41, 0x1a, ..] | [0x1a, 0x41, 0x27, 0x43, ..] => {
                Wrapping::Foreign("2bit, which is not read; convert it with twoBitToFa")
            }
            [b'C', b'R', b'A', b'M', 1..=4, ..] => {
                Wrapping::Foreign("CRAM, which is not read; convert it with samtools fastq")
            }
            [b'N', b'C', b'B', b'I', b'.', b's', b'r', ..] => {
                Wrapping::Foreign("an SRA archive, which is not read; convert it with fasterq-dump")
            }
            [b'\t', 0, 0, 0, 14, b'S', b'n', ..] => {
                Wrapping::Foreign("a SnapGene file, which is not read; export it as GenBank")
            }
            [0x1f, 0x9d, ..] => Wrapping::Foreign("packed with compress; unpack it with gzip -d"),
            [0x04, 0x22, 0x4d, 0x18, ..] => {
                Wrapping::Foreign("packed with lz4; unpack it with lz4 -d")
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Wrapping::Foreign("UTF-32; save it as UTF-8")
            }
            // Without a byte-order mark, UTF-16 shows by the zeros in its first two characters.
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Wrapping::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Wrapping::Utf16(u16::from_be_bytes),
            _ => return None,
        })
    }

    /// What undoes it. A decompressor's window may take `max_bytes`.
    #[cfg_attr(not(feature = "compression"), expect(unused_variables))]
    pub(in crate::text) fn codec(self, max_bytes: usize) -> Result<Box<dyn Codec>> {
        Ok(match self {
            Wrapping::Gzip => try_box(gzip::Gzip::new()?)?,
            #[cfg(feature = "compression")]
            Wrapping::Bzip2 => try_box(bzip2::Bzip2::default())?,
            #[cfg(feature = "compression")]
            Wrapping::Xz => try_box(xz::Xz::new(max_bytes)?)?,
            #[cfg(feature = "compression")]
            Wrapping::Zstd => try_box(zstd::Zstd::new(max_bytes)?)?,
            #[cfg(not(feature = "compression"))]
            Wrapping::Bzip2 | Wrapping::Xz | Wrapping::Zstd => {
                let cause = "bzip2, xz and zstd need the feature 'compression'; unpack the file";
                return Err(Error::format(cause));
            }
            Wrapping::Utf16(code_unit) => try_box(Utf16 { code_unit })?,
            Wrapping::Foreign(what) => {
                return Err(Error::format(format_args!("the input is {what}")));
            }
        })
    }
}
