//! Compressing a file as its ending says.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// The levels that `xz` and `zstd` themselves have by default.
const XZ_LEVEL: u32 = 6;
const ZSTD_LEVEL: i32 = 3;

pub trait Packer: Write + Send {
    /// Writes all that is still held back.
    fn close(self: Box<Self>) -> io::Result<()>;
}

macro_rules! closes_by {
    ($method:ident: $($kind:ty),+) => {$(
        impl Packer for $kind {
            fn close(self: Box<Self>) -> io::Result<()> {
                // The block moves the value out, so the method may take it whole or borrow it mutably.
                { *self }.$method().map(drop)
            }
        }
    )+};
}

closes_by!(flush: File, io::Stdout);
closes_by!(finish:
    noodles_bgzf::io::Writer<File>,
    bzip2::write::BzEncoder<File>,
    liblzma::write::XzEncoder<File>,
    zstd::Encoder<'static, File>
);

pub fn by_ending(path: &Path, file: File) -> io::Result<Box<dyn Packer>> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    Ok(match ending.as_encoded_bytes() {
        // Any reader of gzip takes bgzip's form of it, and tabix and samtools take no other.
        b"gz" | b"bgz" => Box::new(noodles_bgzf::io::Writer::new(file)),
        b"bz2" => Box::new(bzip2::write::BzEncoder::new(file, bzip2::Compression::best())),
        b"xz" => Box::new(liblzma::write::XzEncoder::new(file, XZ_LEVEL)),
        b"zst" => Box::new(zstd::Encoder::new(file, ZSTD_LEVEL)?),
        _ => Box::new(file),
    })
}
