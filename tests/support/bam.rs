//! BAM and its compression, written from sections 4.1 and 4.2 of the SAM specification.

use std::io::Write;

/// One block of BGZF. An empty one marks the end.
pub fn block(data: &[u8]) -> Vec<u8> {
    /// Where the block's size, less one, is: after gzip's header and the field's name and length.
    const SIZE_AT: usize = 16;
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    let mut block = encoder.finish().unwrap();
    let size = block.len() as u16 - 1;
    block[SIZE_AT..][..2].copy_from_slice(&size.to_le_bytes());
    block
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

/// Not yet compressed. Each read is its name, its flags and its letters.
pub fn bam(reads: &[(&str, u16, &str)]) -> Vec<u8> {
    let one_reference = [&1u32.to_le_bytes()[..], &with_length(b"chr\0"), &[99, 0, 0, 0]].concat();
    let mut file = [&b"BAM\x01"[..], &with_length(b"@HD\tVN:1.6\n"), &one_reference].concat();
    for (name, flags, letters) in reads {
        let code =
            |letter: &u8| b"=ACMGRSVTWYHKDBN".iter().position(|own| own == letter).unwrap() as u8;
        let pair = |pair: &[u8]| code(&pair[0]) << 4 | pair.get(1).map_or(0, code);
        let record = [
            &[0xff; 8][..],
            &[name.len() as u8 + 1, 0, 0, 0, 0, 0],
            &flags.to_le_bytes(),
            &(letters.len() as u32).to_le_bytes(),
            &[0xff; 8],
            &[0; 4],
            name.as_bytes(),
            b"\0",
            &letters.as_bytes().chunks(2).map(pair).collect::<Vec<u8>>(),
            &vec![30; letters.len()],
            b"RGZone\0",
        ];
        file.extend(with_length(&record.concat()));
    }
    file
}
