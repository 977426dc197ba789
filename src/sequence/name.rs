//! The name in a header.

/// Words are separated by any of Unicode's spaces, by a zero-width one, or by the no-break space of
/// Latin-1.
pub(super) fn first_word(header: &[u8]) -> Option<&[u8]> {
    let plain = header.iter().take_while(|byte| byte.is_ascii_graphic()).count();
    if plain > 0 && matches!(header.get(plain), None | Some(b' ' | b'\t')) {
        return Some(&header[..plain]);
    }
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    // The length of each character, and whether it separates.
    let pieces = header.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().chars().map(|c| (c.len_utf8(), is_space(c)));
        valid.chain(chunk.invalid().iter().map(|&byte| (1, byte == 0xa0)))
    });
    let start: usize = pieces.clone().take_while(|piece| piece.1).map(|piece| piece.0).sum();
    let word = pieces.skip_while(|piece| piece.1).take_while(|piece| !piece.1);
    let length: usize = word.map(|piece| piece.0).sum();
    (length > 0).then(|| &header[start..start + length])
}
