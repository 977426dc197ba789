//! Motifs made ready for searching.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::align::{self, Matched};
use super::codes::{Encoder, Packing};
use super::engine::Setting;
use super::finder::{Finder, Machinery};
use super::hit::Hit;
use super::kernel::Kernel;
use super::planner;
use super::probe::Probes;
use super::pvalues::PvalueTables;
use super::record;
use crate::budget::{Budget, Buf, Task};
use crate::construct::Builder;
use crate::error::{Error, Result};
use crate::memory::{Shared, try_share};
use crate::motif::{self, Motif, Strand};
use crate::text::{self, json::Document};
use crate::wording::{display, quote};

/// Motifs made ready for searching. It is immutable, and clones and threads share its tables. Each
/// thread searches with a [`Scanner`](crate::Scanner) of its own.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "GATTACA")?)?.set_both_strands(true);
/// let searcher = Searcher::new(&builder, &Budget::default())?;
/// let hit = Scanner::new(&searcher)?.hits(b"CTGTAATC").next().unwrap();
/// assert_eq!(hit.strand, Strand::Reverse);
/// assert!(searcher.hit_letters(&hit, b"CTGTAATC")?.eq(*b"GATTACA"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Searcher(Shared<Tables>);

struct Tables {
    builder: Builder,
    machinery: Machinery,
    pvalues: PvalueTables,
    /// The first motif with `<` or `>`.
    anchored_motif: Option<usize>,
    /// The first matrix after patterns, or pattern after matrices.
    first_of_another_kind: Option<usize>,
}

impl Searcher {
    /// A searcher for the builder's motifs and strands.
    ///
    /// It prepares as much as pays for the builder's
    /// [expected length](Builder::set_expected_length). A motif whose automaton would not fit the
    /// budget is checked directly.
    ///
    /// # Errors
    /// If the builder has no motifs, is anchored, or has both strands for an alphabet other than DNA; if
    /// even the smallest engines exceed the budget; or if the call is cancelled or refused memory.
    pub fn new(builder: &Builder, budget: &Budget) -> Result<Searcher> {
        Searcher::with(builder, budget, Kernel::best(), None)
    }

    /// With the engine of this name, if any, wherever it can serve.
    pub(super) fn with(
        builder: &Builder,
        budget: &Budget,
        kernel: Kernel,
        forced: Option<&'static str>,
    ) -> Result<Searcher> {
        let meter = &budget.meter(Task::Search);
        let members = builder.members(meter)?;
        let job = builder.job(&members);
        if job.anchored {
            return Err(Error::argument(
                "a search is not anchored; tie a pattern to the ends with < and >",
            ));
        }
        let probes = Probes::new(&job, meter)?;
        meter.charge(Finder::memory_usage(&probes))?;
        let mut pvalues = PvalueTables::new(job.motifs, meter)?;
        let usual_letters = planner::usual_letters(&probes);
        let setting = Setting {
            job,
            probes: &probes,
            kernel,
            packing: Packing::new(job.alphabet, kernel),
            letters: builder.expected_length().map_or(usual_letters, |own| own as f64),
            meter,
            bytes_built: 0.into(),
            forced,
            bytes_kept: PvalueTables::expected_charge(job.motifs)
                + meter.bytes_left() / planner::SHARE_KEPT,
        };
        let plan = planner::plan(&setting)?;
        pvalues.allow(meter.bytes_left());
        let encoder = Encoder::new(job.alphabet, kernel)?;
        let is_of_another_kind = |motif: &Motif| motif.is_matrix() != job.motifs[0].is_matrix();
        Ok(Searcher(try_share(Tables {
            builder: builder.clone(),
            machinery: Machinery { kernel, encoder, probes, plan },
            pvalues,
            anchored_motif: job.motifs.iter().position(Motif::has_anchor),
            first_of_another_kind: job.motifs.iter().position(is_of_another_kind),
        })?))
    }

    #[inline]
    pub(super) fn machinery(&self) -> &Machinery {
        &self.0.machinery
    }

    pub(super) fn anchored_motif(&self) -> Option<usize> {
        self.0.anchored_motif
    }

    pub(super) fn first_of_another_kind(&self) -> Option<usize> {
        self.0.first_of_another_kind
    }

    /// The motifs, which hits refer to by index.
    pub fn motifs(&self) -> &[Motif] {
        self.0.builder.motifs()
    }

    /// The letters on either side of a piece of a linear record that can bear on its hits. See
    /// [`Scanner::piece_hits`](crate::Scanner::piece_hits).
    pub fn margin(&self) -> usize {
        record::margin(self.machinery().probes.span)
    }

    #[inline]
    fn motif_of(&self, hit: &Hit) -> Result<&Motif> {
        let (index, count) = (hit.motif, self.motifs().len());
        let missing = || Error::argument(format_args!("there is no motif {index} among {count}"));
        self.motifs().get(index as usize).ok_or_else(missing)
    }

    /// The probability that a random word scores at least as high as a matrix's hit. None for a
    /// pattern's.
    ///
    /// # Errors
    /// If the hit is none of this searcher's. The first call for each matrix makes a table, and
    /// together those may take 20 MiB more than the searcher has left of its budget.
    #[inline]
    pub fn hit_pvalue(&self, hit: &Hit) -> Result<Option<f64>> {
        let motif = self.motif_of(hit)?;
        let Some(table) = self.0.pvalues.get(hit.motif as usize, motif)? else { return Ok(None) };
        let pvalue = table.get(hit.score);
        let too_low = || Error::argument(format_args!("no hit has the score {}", hit.score));
        pvalue.map(Some).ok_or_else(too_low)
    }

    /// The [p-value](Searcher::hit_pvalue) of each hit. For a library of matrices this is faster than
    /// asking one by one, since the look-ups wait for memory together.
    pub fn hit_pvalues(&self, hits: &[Hit]) -> impl Iterator<Item = Result<Option<f64>>> {
        /// Enough that the first load has come when the last is started.
        const AT_ONCE: usize = 64;
        hits.chunks(AT_ONCE).flat_map(|hits| {
            self.0.pvalues.prefetch(hits);
            hits.iter().map(|hit| self.hit_pvalue(hit))
        })
    }

    /// A hit's letters as its motif reads: reverse-complemented on the reverse strand, and for DNA
    /// and proteins in upper case, with T for DNA's U. It may run round the end of `record`.
    ///
    /// # Errors
    /// If the hit does not lie in the record.
    #[inline]
    pub fn hit_letters<'a>(
        &self,
        hit: &Hit,
        record: &'a [u8],
    ) -> Result<impl ExactSizeIterator<Item = u8> + use<'a>> {
        let &Hit { start, end, strand, .. } = hit;
        let length = record.len() as u64;
        if start >= length || end < start || end - start > length {
            let message =
                format_args!("the hit {start}..{end} is not in a record of {length} letters");
            return Err(Error::argument(message));
        }
        self.motif_of(hit)?;
        // All motifs have one alphabet, and asking the first does not miss the cache.
        let spelling = self.motifs()[0].alphabet().spelling(strand == Strand::Reverse);
        let (start, end) = (start as usize, end as usize);
        // A step spares each letter a branch on the strand, which cannot be foreseen.
        let (first, step) =
            if strand == Strand::Forward { (start, 1) } else { (end.wrapping_sub(1), -1) };
        Ok((0..end - start).map(move |index| {
            let at = first.wrapping_add_signed(step * index as isize);
            // On a circle, a position past the end is in the second lap.
            spelling[usize::from(record[at.checked_sub(record.len()).unwrap_or(at)])]
        }))
    }

    /// How [a hit's letters](Searcher::hit_letters) align with its pattern, in `=`, `X`, `I` for a
    /// letter that has no position, and `D`. None for a matrix.
    ///
    /// Of the cheapest alignments it is the one with the fewest `I` and `D`, and then with those
    /// leftmost. Optional positions that go unused are not written.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let mut motif = Motif::from_pattern(&Alphabet::dna(), "GATTACA")?;
    /// motif.set_edits(1)?;
    /// let budget = Budget::default();
    /// let searcher = Searcher::new(Builder::new(&Alphabet::dna()).add(motif)?, &budget)?;
    /// let hit = Scanner::new(&searcher)?.hits(b"CGATACA").next().unwrap();
    /// assert_eq!(searcher.hit_cigar(&hit, b"CGATACA", &budget)?.unwrap(), "2=1D4=");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the hit is none in this record, or the work exceeds the budget. That grows with the product
    /// of the widths of a pattern's gaps.
    pub fn hit_cigar(&self, hit: &Hit, record: &[u8], budget: &Budget) -> Result<Option<String>> {
        let motif = self.motif_of(hit)?;
        let letters = self.hit_letters(hit, record)?;
        if motif.is_matrix() {
            return Ok(None);
        }
        let meter = &budget.meter(Task::Align);
        let byte_map = motif.alphabet().byte_map();
        let codes = &Buf::collect(meter, letters.map(|byte| byte_map[usize::from(byte)]))?;
        let mut is_at_start = hit.start == 0;
        let mut is_at_end = hit.end == record.len() as u64;
        // The letters are as the motif reads, so they go with its forward probe, and the ends swap.
        if hit.strand == Strand::Reverse {
            std::mem::swap(&mut is_at_start, &mut is_at_end);
        }
        let probes = &self.machinery().probes;
        let forward = probes.get(probes.of_hit(&Hit { strand: Strand::Forward, ..*hit }));
        let cigar = align::cigar(forward, Matched { codes, is_at_start, is_at_end }, meter)?;
        cigar.map(Some).ok_or_else(|| {
            let (place, name) = (hit.start..hit.end, quote(motif.name()));
            Error::argument(format_args!("the letters at {place:?} are no hit of motif {name}"))
        })
    }

    /// Which engines search for which motifs, in words for people. The wording may change.
    #[expect(clippy::disallowed_methods, reason = "C gets `description`")]
    pub fn describe(&self) -> String {
        self.description().to_string()
    }

    pub(crate) fn description(&self) -> impl Display {
        let Machinery { kernel, probes, plan, .. } = self.machinery();
        let plan = plan.describe(probes, self.motifs());
        display(move |f| write!(f, "kernel: {}\n{plan}", kernel.traits().name))
    }

    /// Writes the motifs and strands as JSON. The tables and the expected length are left out, since
    /// they suit one CPU and one job.
    ///
    /// # Errors
    /// If writing fails.
    pub fn to_json(&self, mut out: impl Write) -> io::Result<()> {
        motif::write_header(&mut out, "searcher", self.motifs()[0].alphabet(), self.motifs())?;
        write!(out, ",\n\"both_strands\": {}\n}}\n", self.machinery().probes.strands == 2)
    }

    /// Makes a searcher anew from what [`to_json`](Searcher::to_json) wrote.
    ///
    /// # Errors
    /// If the data is not a searcher's JSON or exceeds the budget, or as [`Searcher::new`] fails.
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Searcher> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let document = Document::new(&text, meter)?;
        let (alphabet, motifs) = motif::read_header(&document, "searcher")?;
        let mut builder = Builder::new(&alphabet);
        builder.add_all(motifs)?.set_both_strands(document.get("both_strands", Ok)?);
        // Planning may take a whole budget of its own, so these go first.
        drop(document);
        drop(text);
        Searcher::new(&builder, budget)
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Searcher").field(&self.describe()).finish()
    }
}
