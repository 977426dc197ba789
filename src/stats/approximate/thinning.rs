//! Keeping a dynamic program small without biasing it (Fearnhead and Clifford 2003, "On-line inference
//! for hidden Markov models via particle filters").
//!
//! The states whose importance reaches a threshold all stay. The others are walked in order, and one stays
//! each time that their importances add up to the threshold again. It then stands for that much.

/// The threshold falls towards the one that keeps exactly as many as are wanted, and is soon close.
const ROUNDS: usize = 3;

/// The minor states, which are below it, share the places that the others leave of `wanted`.
fn threshold(importances: &[f64], wanted: usize) -> f64 {
    let mut threshold = importances.iter().sum::<f64>() / wanted as f64;
    for _ in 0..ROUNDS {
        let minor = || importances.iter().filter(|&&importance| importance < threshold);
        let places_left = wanted.saturating_sub(importances.len() - minor().count());
        if places_left > 0 {
            threshold = minor().sum::<f64>() / places_left as f64;
        }
    }
    threshold
}

/// Turns each importance into the factor for its state's weight, which is 0 for all but about `wanted`.
/// States that are alike should be neighbours.
pub(super) fn thin(importances: &mut [f64], wanted: usize) {
    let threshold = threshold(importances, wanted);
    // Starting at a half rounds to the nearest, with no need for a random number.
    let mut owed = threshold / 2.0;
    for importance in importances {
        if *importance >= threshold {
            *importance = f64::from(*importance > 0.0);
            continue;
        }
        owed += *importance;
        let stays = owed >= threshold;
        owed -= if stays { threshold } else { 0.0 };
        *importance = if stays { threshold / *importance } else { 0.0 };
    }
}
