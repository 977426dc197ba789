//! Grouping by key, and the graph searches that rest on it.

use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};

/// Values grouped by a small integer key, such as arcs by their target.
pub(crate) struct Groups<'m, T> {
    /// A key's values are `values[starts[key]..starts[key + 1]]`.
    starts: Buf<'m, u32>,
    values: Buf<'m, T>,
}

impl<'m, T: Copy + Default> Groups<'m, T> {
    /// A counting sort, which keeps the order within each key.
    pub(crate) fn new(
        meter: &'m Meter<'m>,
        keys: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Result<Self> {
        // Each key is counted two places on. The running sums then put its start one place on, where
        // it serves as the cursor, and ends as the start of the next key.
        let mut starts = Buf::filled(meter, keys + 2, 0u32)?;
        let mut count = 0usize;
        for (key, _) in pairs.clone() {
            meter.tick(2)?;
            // If this wraps, the total is refused below.
            starts[key + 2] = starts[key + 2].wrapping_add(1);
            count += 1;
        }
        if count > u32::MAX as usize {
            return Err(Error::limit("more transitions than 32 bits can number"));
        }
        for key in 2..starts.len() {
            meter.tick(1)?;
            starts[key] += starts[key - 1];
        }
        let mut values = Buf::filled(meter, count, T::default())?;
        for (key, value) in pairs {
            meter.tick(4)?;
            values[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        }
        Ok(Groups { starts, values })
    }

    /// All the values, in order of key.
    pub(crate) fn into_values(self) -> Buf<'m, T> {
        self.values
    }

    pub(crate) fn get(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }

    pub(crate) fn get_mut(&mut self, key: usize) -> &mut [T] {
        &mut self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// Which of `count` states can be reached from `seeds`.
pub(crate) fn reachable<'m, Next: Iterator<Item = u32>>(
    meter: &'m Meter<'m>,
    count: usize,
    seeds: impl Iterator<Item = u32>,
    next: impl Fn(usize) -> Next,
) -> Result<Buf<'m, bool>> {
    let mut seen = Buf::filled(meter, count, false)?;
    let mut stack = Buf::collect(meter, seeds)?;
    stack.iter().for_each(|&seed| seen[seed as usize] = true);
    while let Some(state) = stack.pop() {
        for target in next(state as usize) {
            meter.tick(4)?;
            if !seen[target as usize] {
                seen[target as usize] = true;
                stack.push(target)?;
            }
        }
    }
    Ok(seen)
}
