//! Many tests at once.

use super::statistics::Statistics;
use crate::error::{Error, Result};
use crate::memory::try_collect;

impl Statistics {
    /// Turns the natural logarithms of p-values into those of their q-values, by Benjamini and Hochberg
    /// (1995): the lowest false discovery rate at which each would be called.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let mut logs = [0.04, 0.001, 0.03, 1.0].map(f64::ln);
    /// Statistics::adjust(&mut logs)?;
    /// assert_eq!(logs.map(|ln| (1000.0 * ln.exp()).round()), [53.0, 4.0, 53.0, 1000.0]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If one is above 0 or no number, or the system refuses memory. Nothing has then changed.
    pub fn adjust(ln_pvalues: &mut [f64]) -> Result<()> {
        if let Some(index) = ln_pvalues.iter().position(|&ln| ln.is_nan() || ln > 0.0) {
            let message =
                format_args!("{} is not the logarithm of a probability", ln_pvalues[index]);
            return Err(Error::argument(message).at_offset(index));
        }
        let mut order = try_collect(0..ln_pvalues.len())?;
        order.sort_unstable_by(|&a, &b| ln_pvalues[a].total_cmp(&ln_pvalues[b]));
        // The q-value of the i-th smallest of m is the least of p(j) m / j over j ≥ i.
        let mut least = 0.0f64;
        for (smaller, &index) in order.iter().enumerate().rev() {
            least = least.min(ln_pvalues[index] + (order.len() as f64 / (smaller + 1) as f64).ln());
            ln_pvalues[index] = least;
        }
        Ok(())
    }
}
