//! The alignment of a hit's letters with its pattern.
//!
//! The pattern becomes a [`graph`], a [`table`] says what is left to pay from each of its nodes and
//! each letter, and the [`trace`] follows the cheapest ways through that.

mod graph;
mod matched;
mod table;
mod trace;

use super::probe::Probe;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_format;
use crate::wording::display;
use graph::Graph;
pub(super) use matched::Matched;
use table::Table;
use trace::Operation;

fn operations<'m>(
    probe: Probe,
    matched: Matched,
    meter: &'m Meter<'m>,
) -> Result<Option<Buf<'m, Operation>>> {
    let Matched { codes, .. } = matched;
    if let Some(columns) = probe.fixed() {
        let fits = columns.len() == codes.len() && columns.total(codes, probe.limit()).is_some();
        let pairs = columns.iter().zip(codes);
        let operations = pairs.map(|(column, &code)| Operation::of_letter(column.cost(code)));
        return fits.then(|| Buf::collect(meter, operations)).transpose();
    }
    let Some(graph) = Graph::new(probe, matched, meter)? else { return Ok(None) };
    trace::follow(&Table::new(&graph, probe, codes, meter)?, meter)
}

/// None if the letters are no occurrence of `probe`, which is a pattern's on the forward strand.
pub(super) fn cigar(probe: Probe, matched: Matched, meter: &Meter) -> Result<Option<String>> {
    let Some(operations) = operations(probe, matched, meter)? else { return Ok(None) };
    let runs = display(|f| {
        let mut runs = operations.chunk_by(PartialEq::eq);
        runs.try_for_each(|run| write!(f, "{}{}", run.len(), run[0].symbol()))
    });
    Ok(Some(try_format(runs)?))
}
