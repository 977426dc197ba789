//! The name in a header.

/// The no-break space of Latin-1, which is not UTF-8.
const LATIN_1_SPACE: u8 = 0xa0;

/// A character, or a byte that is not UTF-8.
struct Piece {
    bytes: usize,
    is_space: bool,
}

/// Words are separated by any of Unicode's spaces, by a zero-width one, or by the no-break space of
/// Latin-1.
pub(super) fn first_word(header: &[u8]) -> Option<&[u8]> {
    // Nearly every name is ASCII, and needs no decoding.
    let plain = header.iter().take_while(|byte| byte.is_ascii_graphic()).count();
    if plain > 0 && matches!(header.get(plain), None | Some(b' ' | b'\t')) {
        return Some(&header[..plain]);
    }
    let of_char = |c: char| Piece {
        bytes: c.len_utf8(),
        is_space: c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'),
    };
    let of_byte = |&byte: &u8| Piece { bytes: 1, is_space: byte == LATIN_1_SPACE };
    let pieces = header.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(of_char).chain(chunk.invalid().iter().map(of_byte))
    });
    let indent = pieces.clone().take_while(|piece| piece.is_space);
    let start: usize = indent.map(|piece| piece.bytes).sum();
    let word = pieces.skip_while(|piece| piece.is_space).take_while(|piece| !piece.is_space);
    let length: usize = word.map(|piece| piece.bytes).sum();
    (length > 0).then(|| &header[start..start + length])
}
