//! The option `--threads`.

use anyhow::Result;
use clap::Args;
use motifdfa::Builder;

#[derive(Args, Clone, Copy)]
pub struct Threads {
    /// Scan on N threads; 0 for one per core
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
}

impl Threads {
    fn count(self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.into(),
        }
    }

    /// Tells `builder` about how many letters there are, if that is known.
    pub fn expect_letters(self, builder: &mut Builder, letters: Option<u64>) {
        if let Some(letters) = letters {
            // Preparing takes one thread, while all of them share the letters.
            builder.set_expected_length(letters / self.count() as u64);
        }
    }

    /// One for each thread.
    pub fn workers<W>(self, new: impl Fn() -> Result<W>) -> Result<Vec<W>> {
        (0..self.count()).map(|_| new()).collect()
    }
}
