//! Where in each record to look.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Context, Result, bail};
use clap::Args;
use motifdfa::{Budget, Motif, RegionFile, Scope, Topology};

use crate::fields::escape;
use crate::messages::{file_name, warn};
use crate::motifs::read_file;
use crate::tasks::Batch;

/// How many names a warning lists.
const MOST_NAMED: usize = 3;

#[derive(Args)]
#[command(next_help_heading = "Where to look")]
pub struct PlaceOptions {
    /// Let hits run across the end of each record into its start
    #[arg(long, conflicts_with_all = ["within", "regions"])]
    circular: bool,
    /// Only inside these positions of each record, from 1 and inclusive; -30:-1 is its last 30 letters
    #[arg(long, value_name = "FROM:TO", allow_hyphen_values = true, value_parser = parse_within)]
    within: Option<Scope>,
    /// Only inside one of the intervals of this BED file
    #[arg(long, value_name = "FILE")]
    pub regions: Option<PathBuf>,
}

fn parse_within(text: &str) -> Result<Scope> {
    let number = |field: &str| field.trim().parse::<i64>().ok();
    let positions = text.split_once(':').and_then(|(from, to)| number(from).zip(number(to)));
    let (from, to) = positions.context("write two positions, such as 1:30 or -30:-1")?;
    Ok(Scope::default().set_within(from, to)?.clone())
}

/// Fails if a motif is tied to an end, which `--circular` would take away.
pub fn expect_no_anchor(motifs: &[Motif]) -> Result<()> {
    if let Some(motif) = motifs.iter().find(|motif| motif.has_anchor()) {
        let name = escape(motif.name().as_bytes());
        bail!("motif '{name}' is tied to an end, but with --circular a record has no ends");
    }
    Ok(())
}

struct Regions {
    file: RegionFile,
    file_name: String,
    /// The names in it that records have had.
    seen: Mutex<BTreeSet<Vec<u8>>>,
}

pub struct Places {
    /// What holds for all records.
    common: Scope,
    regions: Option<Regions>,
}

/// Neighbouring records of a batch that have one scope.
pub struct Run<'a> {
    /// The index of the first in the batch.
    pub first: usize,
    pub records: &'a [&'a [u8]],
    pub scope: Scope,
}

impl Places {
    pub fn new(options: &PlaceOptions, motifs: &[Motif], budget: &Budget) -> Result<Places> {
        if options.circular {
            expect_no_anchor(motifs)?;
            return Ok(Places { common: Topology::Circular.into(), regions: None });
        }
        let read = |path: &PathBuf| -> Result<Regions> {
            let file =
                read_file(path, budget).and_then(|data| Ok(RegionFile::read(&data, budget)?));
            let file_name = file_name(path);
            let file = file.with_context(|| file_name.clone())?;
            Ok(Regions { file, file_name, seen: Mutex::default() })
        };
        let regions = options.regions.as_ref().map(read).transpose()?;
        Ok(Places { common: options.within.clone().unwrap_or_default(), regions })
    }

    pub fn is_circular(&self) -> bool {
        self.common == Topology::Circular.into()
    }

    /// Whether a piece of a record can be scanned without the rest.
    pub fn allows_streaming(&self) -> bool {
        self.common == Scope::default() && self.regions.is_none()
    }

    /// About how many of the input's letters will be scanned.
    pub fn scanned(&self, letters: Option<u64>) -> Option<u64> {
        let Some(Regions { file, .. }) = &self.regions else { return letters };
        let lengths =
            file.record_names().flat_map(|name| file.regions(name)).map(|own| own.end - own.start);
        let covered = lengths.fold(0, u64::saturating_add);
        Some(letters.map_or(covered, |letters| letters.min(covered)))
    }

    pub fn scope(&self, name: &[u8]) -> Result<Scope> {
        let mut scope = self.common.clone();
        if let Some(Regions { file, seen, .. }) = &self.regions {
            let regions = file.regions(name);
            if !regions.is_empty()
                && let Ok(mut seen) = seen.lock()
            {
                seen.insert(name.to_vec());
            }
            scope.set_regions(regions.iter().cloned())?;
        }
        Ok(scope)
    }

    /// Goes through a batch in as few runs as there can be.
    pub fn for_each_run(
        &self,
        batch: &Batch,
        mut visit: impl FnMut(Run) -> Result<()>,
    ) -> Result<()> {
        let records = batch.records();
        // With regions, each record has a scope of its own.
        let length = if self.regions.is_some() { 1 } else { records.len().max(1) };
        for (first, records) in (0..).step_by(length).zip(records.chunks(length)) {
            visit(Run { first, records, scope: self.scope(batch.name(first))? })?;
        }
        Ok(())
    }

    /// For when all records have been scanned.
    pub fn warn_of_unseen_names(&self) {
        let Some(Regions { file, file_name, seen }) = &self.regions else { return };
        let Ok(seen) = seen.lock() else { return };
        if file.record_names().len() == 0 {
            return warn(&format!("{file_name} holds no region"));
        }
        let unseen = file.record_names().filter(|name| !seen.contains(*name));
        let named: Vec<_> =
            unseen.take(MOST_NAMED).map(|name| format!("'{}'", escape(name))).collect();
        if named.is_empty() {
            return;
        }
        let more = file.record_names().len() - seen.len() - named.len();
        let others = if more > 0 { format!(", or {more} other names") } else { String::new() };
        warn(&format!("{file_name}: no record is called {}{others}", named.join(", ")));
    }
}
