//! One motif's rows.

use std::fmt::Write;

use anyhow::Result;
use motifdfa::{Approximation, Budget, Model, Motif, Statistics, Texts};

use super::options::Options;
use crate::fields::escape;
use crate::numbers::Scientific;
use crate::options::Strands;

const BAR_WIDTH: f64 = 40.0;
/// By default a distribution goes so many standard deviations past its mean, and then so many counts.
const BULK_DEVIATIONS: f64 = 6.0;
const BULK_COUNTS: u64 = 3;

/// What all motifs share.
pub struct Setting<'a> {
    pub options: &'a Options,
    pub model: &'a Model,
    pub texts: Texts<'a>,
    pub total_length: u64,
    pub budget: Budget,
    pub draws_bars: bool,
}

pub struct Rows {
    /// Without its last line end.
    pub text: String,
    pub ln_at_least: Option<f64>,
}

/// Six decimals, or seven digits where those would be fewer.
fn decimal(value: f64) -> String {
    if value == 0.0 || value >= 1.0 {
        format!("{value:.6}")
    } else {
        Scientific::new(value, 6).to_string()
    }
}

impl Setting<'_> {
    pub fn header(&self) -> String {
        let Options { distribution, approximate, adjust, .. } = *self.options;
        let usual = match distribution {
            true => "motif\tcount\tprobability",
            false => "motif\tlength\tobserved\tmean\tsd\tp_at_least\tp_at_most",
        };
        let columns =
            [Some(usual), approximate.then_some("method"), adjust.then_some("q_at_least")];
        columns.into_iter().flatten().collect::<Vec<_>>().join("\t") + "\n"
    }

    /// With its tab, if there is such a column.
    fn method(&self, statistics: &Statistics) -> &'static str {
        match statistics.is_approximate() {
            _ if !self.options.approximate => "",
            true => "\tapproximate",
            false => "\texact",
        }
    }

    fn summary(&self, name: &str, statistics: &Statistics, observed: Option<u64>) -> Result<Rows> {
        let tails = observed.map(|count| statistics.tails(count, &self.budget)).transpose()?;
        let observed = observed.map_or(".".into(), |count| count.to_string());
        let mean = decimal(statistics.mean());
        let deviation = decimal(statistics.standard_deviation());
        let mut text = format!("{name}\t{}\t{observed}\t{mean}\t{deviation}", self.total_length);
        match tails.map(|tails| [tails.ln_at_least, tails.ln_at_most].map(Scientific::from_ln)) {
            Some([at_least, at_most]) => write!(text, "\t{at_least}\t{at_most}")?,
            None => text.push_str("\t.\t."),
        }
        text.push_str(self.method(statistics));
        Ok(Rows { text, ln_at_least: tails.map(|tails| tails.ln_at_least) })
    }

    fn distribution(
        &self,
        name: &str,
        statistics: &Statistics,
        observed: Option<u64>,
    ) -> Result<Rows> {
        let spread = BULK_DEVIATIONS * statistics.standard_deviation();
        let bulk = (statistics.mean() + spread) as u64 + BULK_COUNTS;
        // No count exceeds the letters, and one that was observed is always shown.
        let usual_last = bulk.min(self.total_length).max(observed.unwrap_or(0));
        let last = self.options.count.unwrap_or(usual_last);
        let logs = statistics.ln_distribution(last, &self.budget)?;
        let highest = logs.iter().copied().fold(f64::MIN, f64::max);
        let method = self.method(statistics);
        let mut text = String::new();
        for (count, &ln) in logs.iter().enumerate() {
            write!(text, "{name}\t{count}\t{}{method}", Scientific::from_ln(ln))?;
            if self.draws_bars {
                let width = ((ln - highest).exp() * BAR_WIDTH).round() as usize;
                write!(text, "\t{}", "█".repeat(width))?;
            }
            text.push('\n');
        }
        text.pop();
        Ok(Rows { text, ln_at_least: None })
    }

    pub fn rows(&self, motif: &Motif, observed: Option<u64>) -> Result<Rows> {
        let name = escape(motif.name().as_bytes());
        let both_strands = self.options.shared.both_strands(Strands::Both);
        let by = |approximation| {
            let Setting { model, texts, ref budget, .. } = *self;
            let statistics =
                Statistics::for_motif(motif, both_strands, model, texts, approximation, budget)?;
            match self.options.distribution {
                true => self.distribution(&name, &statistics, observed),
                false => self.summary(&name, &statistics, observed),
            }
        };
        match self.options.approximate {
            false => by(Approximation::Never),
            // The exact method may yet refuse a tail. If the other fails too, the first error says more.
            true => by(Approximation::IfLarge)
                .or_else(|error| by(Approximation::Always).map_err(|_| error)),
        }
    }
}
