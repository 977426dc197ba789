//! Which of a table's columns hold the patterns, and which the names.
//!
//! Every column that one of [`SURE_RULES`] picks is read as patterns. If there is none, the first of
//! [`LAST_RESORTS`] that picks a column decides. Whatever could be patterns and is not read as such
//! gets a note.

use super::cell::Look;
use super::sample::Sampled;
use crate::error::Result;
use crate::memory::{TryVec, try_collect};
use crate::motif::file::collector::Collector;
use crate::wording::join;

/// What most of a column's cells look like, and what its heading says.
#[derive(Clone, Copy)]
struct Column {
    parses: bool,
    /// False under a heading for names.
    resembles_patterns: bool,
    /// False if the heading is also one for names.
    is_headed_patterns: bool,
    is_headed_names: bool,
    is_barcodes: bool,
    /// Whether even one cell is a barcode.
    has_barcode: bool,
    is_prose: bool,
}

struct Table {
    columns: Vec<Column>,
    is_dna: bool,
    is_of_pairs: bool,
}

/// Whether the column at a place holds patterns.
type Rule = fn(&Table, usize) -> bool;

const SURE_RULES: [Rule; 3] = [later_patterns, later_mistyped_dna, first_patterns];
const LAST_RESORTS: [Rule; 4] = [headed_and_valid, later_and_valid, mistyped, valid];

fn later_patterns(table: &Table, place: usize) -> bool {
    let column = table.columns[place];
    place > 0 && column.parses && (column.resembles_patterns || column.is_headed_patterns)
}

/// DNA is unmistakable, so a column of it is chosen even if mistyped, and gets its error.
fn later_mistyped_dna(table: &Table, place: usize) -> bool {
    place > 0 && table.is_dna && table.columns[place].resembles_patterns
}

/// A first column is names, unless it has a heading, is barcodes, or has only prose for a rival. A
/// row of a pair has two patterns, so there it is names only if two follow.
fn first_patterns(table: &Table, place: usize) -> bool {
    let column = table.columns[place];
    let mut rivals = table.columns[1..].iter().filter(|other| other.parses).peekable();
    let has_weak_rivals =
        rivals.peek().is_some() && rivals.all(|other| other.is_prose && !other.resembles_patterns);
    let is_forward_primer = table.is_of_pairs
        && table.columns[1..].iter().filter(|other| other.resembles_patterns).count() == 1;
    place == 0
        && column.parses
        && column.resembles_patterns
        && (column.is_headed_patterns || column.is_barcodes || has_weak_rivals || is_forward_primer)
}

fn headed_and_valid(table: &Table, place: usize) -> bool {
    let has_rival = table.columns.iter().any(|other| other.parses && !other.is_prose);
    let column = table.columns[place];
    column.is_headed_patterns && column.parses && (!column.is_prose || !has_rival)
}

fn later_and_valid(table: &Table, place: usize) -> bool {
    place > 0 && table.columns[place].parses && !table.columns[place].is_headed_names
}

/// The last that is meant as patterns.
fn mistyped(table: &Table, place: usize) -> bool {
    let is_meant = |column: &Column| column.is_headed_patterns || column.resembles_patterns;
    table.columns.iter().rposition(is_meant) == Some(place)
}

fn valid(table: &Table, place: usize) -> bool {
    table.columns[place].parses
}

impl Column {
    fn new(place: usize, rows: &[Sampled], heading: Option<&Look>, is_table: bool) -> Column {
        let most = |test: fn(&Look) -> bool| {
            // In a table, a row of one cell is a title or a lone pattern, and is in no column.
            let voters = rows.iter().filter(|row| !is_table || row.looks.len() > 1);
            let looks =
                voters.filter_map(|row| row.looks.get(place)).filter(|look| !look.is_empty());
            2 * looks.clone().filter(|look| test(look)).count() > looks.count()
        };
        let is_headed_names = heading.is_some_and(|look| look.heads_names);
        Column {
            parses: most(|look| look.parses),
            resembles_patterns: !is_headed_names && most(|look| look.resembles_pattern),
            is_headed_patterns: !is_headed_names && heading.is_some_and(|look| look.heads_patterns),
            is_headed_names,
            is_barcodes: most(|look| look.is_barcode),
            has_barcode: rows
                .iter()
                .any(|row| row.looks.get(place).is_some_and(|look| look.is_barcode)),
            is_prose: most(|look| look.is_prose),
        }
    }
}

/// The places of the columns that are read.
pub(super) struct Roles {
    pub(super) patterns: Vec<usize>,
    pub(super) name: Option<usize>,
    pub(super) accession: Option<usize>,
    /// Columns from here on were not in the sample.
    pub(super) width: usize,
}

impl Roles {
    pub(super) fn guess(rows: &[Sampled], headings: &[Look], out: &mut Collector) -> Result<Roles> {
        let width = rows.iter().map(|row| row.looks.len()).max().unwrap_or(0);
        let column = |place| Column::new(place, rows, headings.get(place), width > 1);
        let table = Table {
            columns: try_collect((0..width).map(column))?,
            is_dna: out.alphabet().is_dna(),
            is_of_pairs: out.options.pairs,
        };

        let is_sure = |&place: &usize| SURE_RULES.iter().any(|rule| rule(&table, place));
        let mut patterns = try_collect((0..width).filter(is_sure))?;
        let is_guess = patterns.is_empty();
        if is_guess {
            let pick = |rule: &Rule| (0..width).find(|&place| rule(&table, place));
            // Where nothing parses, the usual column is read, so that it gets its error.
            let usual = if width > 1 { 1 } else { 0 };
            patterns.try_push(LAST_RESORTS.iter().find_map(pick).unwrap_or(usual))?;
        }
        let others = || (0..width).filter(|place| !patterns.contains(place));
        let name = others().find(|&place| table.columns[place].is_headed_names).or(others().next());
        let accession = others().find(|&place| Some(place) != name && place < patterns[0]);

        let roles = Roles { patterns, name, accession, width };
        roles.note_doubts(&table, is_guess, out)?;
        Ok(roles)
    }

    /// Notes each column that could be patterns and is not read so. `is_guess` says that no sure rule
    /// has picked a column.
    fn note_doubts(&self, table: &Table, is_guess: bool, out: &mut Collector) -> Result<()> {
        let patterns = &self.patterns[..];
        let others = (0..self.width).filter(|place| !patterns.contains(place));
        let is_headed = patterns
            .iter()
            .all(|&own| table.columns.get(own).is_some_and(|own| own.is_headed_patterns));
        // A first column in small letters may be names that happen to look like patterns.
        let is_guess = is_guess || (patterns == [0] && table.columns[0].is_prose);
        let may_be_patterns = |column: Column| column.parses || column.has_barcode;
        for place in others.filter(|&place| may_be_patterns(table.columns[place])) {
            let column = table.columns[place];
            let is_rival =
                column.resembles_patterns || (is_guess && !is_headed && !column.is_headed_names);
            let fate = match Some(place) == self.name {
                false => "is not read",
                true if is_rival => "is read as names",
                true => continue,
            };
            let place = format_args!("column {}", place + 1);
            let message = format_args!(
                "{place} {fate}, though it could be patterns; to settle that, head the columns 'name' \
                 and 'sequence'"
            );
            out.notes.add(place, message)?;
        }
        if patterns.len() > 1 && !table.is_of_pairs {
            let places = join(patterns.iter().map(|place| place + 1), ", ");
            out.notes.add("", format_args!("columns {places} are all read as patterns"))?;
        }
        Ok(())
    }
}
