//! Sorting that can be cancelled. The standard sort of ten million items takes a second.

use super::meter::Meter;
use crate::error::Result;

/// The standard sort takes a few milliseconds for so many.
const SORTED_AT_ONCE: usize = 1 << 15;
/// The pivot is the median of so many items, evenly spread.
const SAMPLE: usize = 31;

/// As `sort_unstable_by_key`. Quicksort's partitions tick the meter, until the parts are small.
pub(crate) fn sort_by_key<T, K: Ord>(
    mut items: &mut [T],
    meter: &Meter,
    key: &impl Fn(&T) -> K,
) -> Result<()> {
    while items.len() > SORTED_AT_ONCE {
        let mut sample: [K; SAMPLE] =
            std::array::from_fn(|index| key(&items[index * (items.len() / SAMPLE)]));
        sample.sort_unstable();
        let pivot = &sample[SAMPLE / 2];
        let (mut below, mut above) = partition(items, meter, |item| key(item) < *pivot)?;
        if below.is_empty() {
            // The pivot is the least key, so the items that have it are in their places.
            above = partition(above, meter, |item| key(item) == *pivot)?.1;
        }
        // Recursing only into the smaller part keeps the depth logarithmic.
        if below.len() > above.len() {
            std::mem::swap(&mut below, &mut above);
        }
        sort_by_key(below, meter, key)?;
        items = above;
    }
    meter.tick(items.len() * items.len().max(1).ilog2() as usize)?;
    items.sort_unstable_by_key(key);
    Ok(())
}

/// Those that go first, and the others. Items that are in order already stay so.
fn partition<'a, T>(
    items: &'a mut [T],
    meter: &Meter,
    goes_first: impl Fn(&T) -> bool,
) -> Result<(&'a mut [T], &'a mut [T])> {
    let mut firsts = 0;
    for index in 0..items.len() {
        meter.tick(1)?;
        if goes_first(&items[index]) {
            items.swap(firsts, index);
            firsts += 1;
        }
    }
    Ok(items.split_at_mut(firsts))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::{Budget, Task};

    #[test]
    fn it_gives_the_standard_order_however_many_keys_are_equal() {
        let budget = Budget::default();
        for distinct in [1, 2, 1000, u64::MAX] {
            let scrambled =
                |index: u64| (index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 9) % distinct;
            let mut items: Vec<u64> = (0..300_000).map(scrambled).collect();
            let mut expected = items.clone();
            expected.sort();
            sort_by_key(&mut items, &budget.meter(Task::Read), &|&item| item).unwrap();
            assert!(items == expected, "{distinct}");
        }
    }
}
