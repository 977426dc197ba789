//! From the options of `pcr` to a builder.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use motifdfa::{Alphabet, Budget, Builder, Motif, MotifReader, Unknown};

use crate::motifs::{expect_named, read_motif_file, tell_remarks};
use crate::options::{Answer, UnknownPolicy};

#[derive(Args)]
#[command(next_help_heading = "Primers")]
#[command(group = clap::ArgGroup::new("primers").args(["forward", "file"]).required(true).multiple(true))]
pub struct PrimerOptions {
    /// A forward primer, from 5' to 3' (repeatable)
    #[arg(long, value_name = "PRIMER", requires = "reverse")]
    forward: Vec<String>,
    /// Its reverse primer, also from 5' to 3' (repeatable)
    #[arg(long, value_name = "PRIMER", requires = "forward")]
    reverse: Vec<String>,
    /// A table of name, forward and reverse, or a primer scheme's BED (repeatable)
    #[arg(short, long)]
    pub file: Vec<PathBuf>,
    /// Take from the files only the pairs with this name (repeatable)
    #[arg(long, requires = "file")]
    name: Vec<String>,
    /// The format of the files [default: recognised by their content]
    #[arg(long, value_name = "NAME", requires = "file")]
    file_format: Option<String>,
    /// Whether tables start with a row of headings [default: guessed]
    #[arg(long, value_enum, requires = "file")]
    header: Option<Answer>,
    /// Allow each primer up to N mismatches
    #[arg(short, long, value_name = "N")]
    mismatches: Option<u32>,
    /// Allow each primer up to N substitutions, insertions and deletions
    #[arg(short, long, value_name = "N", conflicts_with = "mismatches")]
    edits: Option<u32>,
    /// Allow no errors in the last N letters of each primer
    #[arg(long = "protect-3prime", value_name = "N", default_value_t = 0)]
    protect_3prime: u32,
    /// Whether a byte that is no letter, such as N in a genome, breaks a site or counts as a mismatch
    #[arg(long, value_enum, default_value = "break")]
    unknown: UnknownPolicy,
}

impl PrimerOptions {
    pub fn alphabet(&self) -> Alphabet {
        Alphabet::dna().with_unknown(Unknown::from(self.unknown))
    }

    fn given(&self) -> Result<Vec<Motif>> {
        let (forwards, reverses) = (self.forward.len(), self.reverse.len());
        ensure!(
            forwards == reverses,
            "each --forward needs its --reverse, but there are {forwards} and {reverses}"
        );
        let mut primers = Vec::new();
        for (forward, reverse) in self.forward.iter().zip(&self.reverse) {
            let forward = Motif::from_pattern(&self.alphabet(), forward).context("--forward")?;
            let reverse = Motif::from_pattern(&self.alphabet(), reverse).context("--reverse")?;
            let name = format!("{}/{}", forward.name(), reverse.name());
            for mut primer in [forward, reverse] {
                primer.set_name(&name)?;
                primers.push(primer);
            }
        }
        Ok(primers)
    }

    fn allow_errors(&self, primer: &mut Motif) -> Result<()> {
        if self.protect_3prime > 0 {
            let length = primer.max_length() as u32;
            primer
                .protect(length.saturating_sub(self.protect_3prime) + 1, length)
                .context("--protect-3prime")?;
        }
        match self.edits {
            Some(edits) => primer.set_edits(edits)?,
            None => primer.set_mismatches(self.mismatches.unwrap_or(0))?,
        };
        Ok(())
    }

    /// The pairs on the command line come first.
    pub fn load(&self, budget: &Budget) -> Result<Builder> {
        if self.unknown == UnknownPolicy::Prosite {
            bail!("--unknown prosite is for proteins; pcr takes break or mismatch");
        }
        let mut reader = MotifReader::new(&self.alphabet());
        reader.set_pairs(true).set_format(self.file_format.as_deref()).context("--file-format")?;
        reader.set_header(self.header.map(|answer| answer == Answer::Yes));
        for name in &self.name {
            reader.select(name);
        }
        let mut primers = self.given()?;
        for path in &self.file {
            primers.extend(read_motif_file(&reader, path, budget)?.motifs);
        }
        expect_named(&self.name, &primers)?;
        primers.iter_mut().try_for_each(|primer| self.allow_errors(primer))?;
        // The two primers of a pair share its name, which is nothing to remark on. So the forward
        // primers are judged apart from the reverse ones.
        let mut remarks = Vec::new();
        for first in [0, 1] {
            let side = primers.iter().skip(first).step_by(2).cloned().collect();
            for remark in self.builder(side)?.remarks(budget)? {
                if !remarks.contains(&remark) {
                    remarks.push(remark);
                }
            }
        }
        tell_remarks(&remarks);
        self.builder(primers)
    }

    fn builder(&self, primers: Vec<Motif>) -> Result<Builder> {
        let mut builder = Builder::new(&self.alphabet());
        builder.add_all(primers)?.set_both_strands(true);
        Ok(builder)
    }
}
