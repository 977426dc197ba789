//! Which of a table's first rows are titles and headings.
//!
//! A row is one of those if it and all before it [`may_lead`], and it or a later one of them
//! [`is_vouched_for`]. Any other row is a motif, so that a mistyped one gets its error. Whenever a
//! row could be either, a note says so.

use super::cell::{Case, FEWEST_IN_A_BARCODE, Look};
use super::sample::{MOST_LEADING_ROWS, Sampled};
use crate::error::Result;
use crate::motif::file::collector::Collector;
use crate::wording::quote;

/// The cells of a column, in the rows that have one.
fn column<'a>(rows: &'a [Sampled], place: usize) -> impl Iterator<Item = &'a Look> + Clone {
    rows.iter().filter_map(move |row| row.looks.get(place)).filter(|look| !look.is_empty())
}

/// Whether a cell of the column is in the same case, or the column is empty.
fn has_case_of(look: &Look, place: usize, rows: &[Sampled]) -> bool {
    let mut others = column(rows, place).peekable();
    others.peek().is_none() || others.any(|other| other.case == look.case)
}

/// The place of a heading word that is better read as a pattern, as TAG is above TAA: it is plain
/// bases, in the case of those below, beside no other heading, and not above a list of barcodes.
fn codon_in(row: &Sampled, below: &[Sampled], is_dna: bool) -> Option<usize> {
    let is_codon = |look: &Look| is_dna && look.is_heading_word && look.is_plain;
    let place = row.looks.iter().rposition(is_codon)?;
    let lengths = column(below, place).map(|look| look.length);
    let is_above_barcodes = lengths.clone().count() > 1
        && lengths.clone().min() == lengths.clone().max()
        && lengths.min() >= Some(FEWEST_IN_A_BARCODE);
    let is_alone = row.looks.iter().all(|look| is_codon(look) || !look.is_heading_word);
    let is_like_others = has_case_of(&row.looks[place], place, below);
    (is_alone && is_like_others && !is_above_barcodes).then_some(place)
}

/// Whether a row has nothing that is surely a pattern.
fn may_lead(looks: &[Look]) -> bool {
    let may_be_pattern =
        |look: &Look| !look.is_heading_word && (look.parses || look.resembles_pattern);
    let is_text = |look: &Look| look.is_empty() || look.is_prose;
    match looks {
        _ if looks.iter().any(|look| may_be_pattern(look) && look.resembles_pattern) => false,
        [first, rest @ ..] if !rest.iter().any(Look::has_heading_word) => {
            // In "primer_1 WWWW" and "motif P..P" the word that could be a heading is a name.
            let ends_in_pattern = looks.last().is_some_and(may_be_pattern)
                && (rest.is_empty() || !first.is_heading_word);
            rest.iter().all(is_text) && !ends_in_pattern
        }
        _ => true,
    }
}

/// Whether a row has a word that heads columns, or in a table is all prose.
fn is_vouched_for(looks: &[Look], is_table: bool) -> bool {
    looks.iter().any(Look::has_heading_word)
        || (is_table && looks.iter().all(|look| look.is_empty() || look.is_prose))
}

/// Whether a row names its patterns' column in one word, as in `name,sequence`.
fn is_plain_heading(looks: &[Look]) -> bool {
    looks.iter().any(|look| look.is_heading_word && look.heads_patterns)
}

/// How many of the first rows look like titles and headings.
fn guess(rows: &[Sampled], is_dna: bool) -> usize {
    let is_table = rows.last().is_some_and(|row| row.looks.len() > 1);
    let mut count = 0;
    let mut has_had_headings = false;
    for (index, row) in rows.iter().enumerate().take(MOST_LEADING_ROWS) {
        let is_codon = codon_in(row, &rows[index + 1..], is_dna).is_some();
        // Titles come before the headings, so what parses after those is a motif.
        let is_first_motif = has_had_headings && row.looks.iter().any(|look| look.parses);
        if is_codon || is_first_motif || !may_lead(&row.looks) {
            break;
        }
        if is_vouched_for(&row.looks, is_table) {
            count = index + 1;
        }
        // A title such as "Barcode list" has one such word too.
        let words = row.looks.iter().filter(|look| look.is_heading_word).count();
        has_had_headings |= is_plain_heading(&row.looks) && words >= row.looks.len().min(2);
    }
    count
}

/// The place of a cell in a heading that could as well be the first pattern of its column.
fn pattern_in(row: &Sampled, body: &[Sampled], is_dna: bool) -> Option<usize> {
    let is_alone = row.looks.iter().filter(|look| look.is_heading_word).count() < 2;
    (0..row.looks.len()).find(|&place| {
        let look = &row.looks[place];
        let is_credible = match is_alone {
            true => look.case != Case::Mixed || has_case_of(look, place, body),
            false => {
                (is_dna && look.is_plain) || (!look.heads_names && has_case_of(look, place, body))
            }
        };
        look.parses && is_credible && column(body, place).all(|below| below.parses)
    })
}

/// The place of a cell in the first motif that could as well be the heading of its column.
fn heading_in(row: &Sampled, below: &[Sampled], is_dna: bool) -> Option<usize> {
    let has_its_length =
        |place: usize| column(below, place).any(|other| other.length == row.looks[place].length);
    let is_odd = |&place: &usize| {
        let look = &row.looks[place];
        let mut others = column(below, place).peekable();
        look.parses
            && !look.is_plain
            && look.is_prose
            && others.peek().is_some()
            && others.all(|other| other.resembles_pattern && other.case != look.case)
    };
    let codon =
        codon_in(row, below, is_dna).filter(|&place| !below.is_empty() && !has_its_length(place));
    codon.or_else(|| (0..row.looks.len()).find(is_odd))
}

/// How many of the first rows are no motifs. `is_commented` says that a comment has the headings.
pub(super) fn count(rows: &[Sampled], is_commented: bool, out: &mut Collector) -> Result<usize> {
    let is_dna = out.alphabet().is_dna();
    let count = guess(rows, is_dna);
    match out.options.has_header {
        Some(false) => return Ok(0),
        Some(true) if count <= 1 && !is_commented => return Ok(rows.len().min(1)),
        _ => {}
    }
    let is_told = out.options.has_header.is_some();
    let (leading, body) = rows.split_at(count);
    for (index, row) in leading.iter().enumerate() {
        let line = row.line;
        let is_last = index + 1 == count;
        let rival = pattern_in(row, body, is_dna);
        if is_last && (is_told || (rival.is_none() && is_plain_heading(&row.looks))) {
            continue;
        }
        let shown = quote(row.cells.get(rival.unwrap_or(0)).map_or("", |cell| cell));
        let message = format_args!(
            "line {line}, with {shown}, is read as a heading; if it is a motif, give --header no"
        );
        out.notes.add(format_args!("line {line}"), message)?;
    }
    if let [first, below @ ..] = body
        && count == 0
        && !is_commented
        && let Some(place) = heading_in(first, below, is_dna)
    {
        let line = first.line;
        let shown = quote(&*first.cells[place]);
        let message = format_args!(
            "line {line}, with {shown}, is read as a motif; if it is a heading, give --header yes"
        );
        out.notes.add("", message)?;
    }
    Ok(count)
}
