//! Numbers as the fields of a table.

use std::f64::consts::LN_10;
use std::fmt;

/// Appends a number and a tab.
pub fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    out.push(b'\t');
}

/// The decimals of a probability, unless others are asked for.
const DECIMALS: usize = 6;

/// A probability as C's `%e` would print it, with any exponent.
pub struct Scientific {
    mantissa: f64,
    exponent: i64,
    decimals: usize,
}

impl Scientific {
    pub fn new(value: f64, decimals: usize) -> Scientific {
        Scientific { mantissa: value, exponent: 0, decimals }
    }

    /// From a natural logarithm.
    pub fn from_ln(ln: f64) -> Scientific {
        /// Doubles lose digits below about e^-708, so from here down the power of ten is taken out first.
        const LOWEST_DIRECT_LN: f64 = -700.0;
        let is_tiny = ln.is_finite() && ln < LOWEST_DIRECT_LN;
        let exponent = if is_tiny { (ln / LN_10).floor() } else { 0.0 };
        // ln - exponent × ln 10, rounded only once, since the two nearly cancel.
        let mantissa = (-exponent).mul_add(LN_10, ln).exp();
        Scientific { mantissa, exponent: exponent as i64, decimals: DECIMALS }
    }
}

/// A p-value as `Scientific` writes it with six decimals, but several times as fast.
pub fn push_pvalue(out: &mut Vec<u8>, pvalue: f64) {
    /// Every power of ten up to 1e22 is exact.
    const SCALES: [f64; 17] = [
        1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21,
        1e22,
    ];
    /// Scaling errs by some 1e-9, so a value this far from a tie is rounded rightly.
    const CLEAR_OF_A_TIE: f64 = 1e-6;
    // Seven digits are brought before the point, and the exponent to write is -places. Counting the
    // scales that are too small takes no branch, unlike a search.
    let too_small =
        SCALES[..SCALES.len() - 1].iter().map(|scale| usize::from(pvalue * scale < 1e6));
    let places: usize = too_small.sum();
    let scaled = pvalue * SCALES[places];
    let whole = scaled as u32;
    let past_half = scaled - f64::from(whole) - 0.5;
    // Rounding up from 9,999,999 would give an eighth digit.
    let has_seven_digits = (1_000_000..9_999_999).contains(&whole);
    if places == 0 || !has_seven_digits || past_half.abs() < CLEAR_OF_A_TIE {
        return out.extend_from_slice(Scientific::new(pvalue, DECIMALS).to_string().as_bytes());
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(whole + u32::from(past_half > 0.0)).as_bytes();
    out.extend_from_slice(&[digits[0], b'.']);
    out.extend_from_slice(&digits[1..]);
    out.extend_from_slice(&[b'e', b'-', b'0' + places as u8 / 10, b'0' + places as u8 % 10]);
}

impl fmt::Display for Scientific {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:.*e}", self.decimals, self.mantissa);
        let (digits, exponent) = text.split_once('e').ok_or(fmt::Error)?;
        let exponent = exponent.parse::<i64>().map_err(|_| fmt::Error)? + self.exponent;
        write!(f, "{digits}e{exponent:+03}")
    }
}

/// Thousandths of a bit, as bits.
pub struct Bits(pub i32);

impl Bits {
    /// As `Display` writes it, but several times as fast.
    pub fn push(&self, out: &mut Vec<u8>) {
        let size = self.0.unsigned_abs();
        out.extend((self.0 < 0).then_some(b'-'));
        out.extend_from_slice(itoa::Buffer::new().format(size / 1000).as_bytes());
        out.push(b'.');
        out.extend([100, 10, 1].map(|place| b'0' + (size / place % 10) as u8));
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let size = self.0.unsigned_abs();
        write!(f, "{sign}{}.{:03}", size / 1000, size % 1000)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_ways_to_write_numbers_agree_with_the_plain_ones() {
        let ties =
            (0..80).flat_map(|power| (1..200).map(move |odd| f64::from(odd) / 2f64.powi(power)));
        let others = (0..100_000).map(|step| 0.9995f64.powi(step));
        let edges = [0.0, 0.1, 0.099_999_996, 0.099_999_99, 1e-16, 1e-17, 1e-300];
        for pvalue in ties.filter(|&tie| tie <= 1.0).chain(others).chain(edges) {
            let mut fast = Vec::new();
            push_pvalue(&mut fast, pvalue);
            assert_eq!(String::from_utf8(fast).unwrap(), Scientific::new(pvalue, 6).to_string());
        }
        for score in (-2000..2000).chain([i32::MIN, i32::MAX]) {
            let mut fast = Vec::new();
            Bits(score).push(&mut fast);
            assert_eq!(String::from_utf8(fast).unwrap(), Bits(score).to_string());
        }
    }
}
