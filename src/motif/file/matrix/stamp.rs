//! STAMP: TRANSFAC's numbered rows, with nothing around them but a name and `XX`.
//!
//! ```text
//! DE  Arnt  bHLH
//! 0   4   16  0  0  C
//! 1   19  0   1  0  A
//! XX
//! ```

use crate::error::Result;
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{has_mark, is_number, next_filled, split_tag};
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "stamp",
    recognises: |lines, alphabet| {
        let mut follows_name = false;
        has_mark(lines, |line| {
            let (tag, rest) = split_tag(line);
            let numbers = rest.split_whitespace().take_while(|word| is_number(word)).count();
            let is_first_row =
                tag.parse::<u32>().is_ok_and(|own| own <= 1) && numbers == alphabet.letters().len();
            let is_mark = follows_name && is_first_row;
            follows_name = tag == "DE";
            is_mark
        })
    },
    read,
};

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    while let Some((name_line, line)) = next_filled(&mut lines)? {
        let ("DE", description) = split_tag(line) else {
            if !["XX", "//"].contains(&line) {
                out.pass_over(name_line, line)?;
            }
            continue;
        };
        let mut grid = Grid { line: name_line, ..Grid::new(Layout::PositionRows, out.meter) };
        let mut ahead = lines.clone();
        while let Some((number, line)) = next_filled(&mut ahead)?
            && !["XX", "//", "DE"].contains(&split_tag(line).0)
        {
            let (position, rest) = split_tag(line);
            let has_consensus = rest.ends_with(char::is_alphabetic);
            let count = rest.split_whitespace().count() - usize::from(has_consensus);
            let words = rest.split_whitespace().take(count);
            grid.push_numbered_row(number, position, words, out.options)?;
            lines = ahead.clone();
        }
        out.matrix(&[split_tag(description).0], &grid)?;
    }
    Ok(())
}
