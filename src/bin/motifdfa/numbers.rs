//! Numbers as the fields of a table.

use std::f64::consts::LN_10;
use std::fmt;

use crate::fields::push_first;

/// The numbers below this have their digits in one word.
const WORD_LIMIT: u32 = 100_000_000;
const DIGITS_PER_WORD: usize = size_of::<u64>();
const ZEROS: u64 = u64::from_le_bytes([b'0'; DIGITS_PER_WORD]);

/// The eight digits of a number below [`WORD_LIMIT`] as text, the first in the lowest byte.
///
/// Digits that are stored in pairs, as libraries do, stall the load that copies them into a row.
#[inline]
fn digits(number: u32) -> u64 {
    debug_assert!(number < WORD_LIMIT);
    // Each step divides all the lanes of a word at once, and puts each remainder above its quotient.
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    // Below 10,000, the product with 5243 / 2¹⁹ rounds down to the quotient by 100.
    let hundreds = (fours * 5243) >> 19 & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    // Below 100, that with 103 / 2¹⁰ does so for 10.
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8 | ZEROS
}

#[inline]
fn push_digits(out: &mut Vec<u8>, number: u64) {
    if number >= WORD_LIMIT.into() {
        return push_many_digits(out, number);
    }
    // The length is known long before the digits are, so the next field need not wait for them.
    let length = (number as u32).max(1).ilog10() as usize + 1;
    let significant = digits(number as u32) >> ((DIGITS_PER_WORD - length) as u32 * u8::BITS);
    push_first(out, &significant.to_le_bytes(), length);
}

#[inline(never)]
fn push_many_digits(out: &mut Vec<u8>, number: u64) {
    let limit = u64::from(WORD_LIMIT);
    push_digits(out, number / limit);
    out.extend_from_slice(&digits((number % limit) as u32).to_le_bytes());
}

/// Appends a number and a tab.
#[inline]
pub fn push_number(out: &mut Vec<u8>, number: u64) {
    push_digits(out, number);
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

/// A p-value as `Scientific` writes it with six decimals, but many times as fast.
#[inline]
pub fn push_pvalue(out: &mut Vec<u8>, pvalue: f64) {
    let Some((mantissa, places)) = seven_digits(pvalue) else {
        return push_pvalue_plainly(out, pvalue);
    };
    // Of the eight digits the first is 0. The second moves there, and leaves room for the point.
    let digits = digits(mantissa);
    let with_point = digits & !0xffff | u64::from(b'.') << 8 | (digits >> 8) & 0xff;
    out.extend_from_slice(&with_point.to_le_bytes());
    out.extend_from_slice(&[b'e', b'-', b'0' + places / 10, b'0' + places % 10]);
}

#[cold]
fn push_pvalue_plainly(out: &mut Vec<u8>, pvalue: f64) {
    out.extend_from_slice(Scientific::new(pvalue, DECIMALS).to_string().as_bytes());
}

/// A p-value's first seven digits, rounded, and the place of the first of them after the point. None
/// if doubles cannot tell them for certain.
#[inline]
fn seven_digits(pvalue: f64) -> Option<(u32, u8)> {
    /// By the place. Every power of ten up to 1e22 is exact.
    const SCALES: [f64; 17] = [
        1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21,
        1e22,
    ];
    /// Scaling errs by some 1e-9, so a value this far from a tie is rounded rightly.
    const CLEAR_OF_A_TIE: f64 = 1e-6;
    let exponent_bits = |value: f64| (value.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as usize;
    // The p-value is below 2 to the minus `halvings`, and at least half of that.
    let halvings = exponent_bits(0.5).checked_sub(exponent_bits(pvalue))?;
    // 1233 / 2¹² is just below log₁₀ 2, so the place is this or the next.
    let earliest = ((halvings * 1233) >> 12) + 1;
    let places = earliest + usize::from(pvalue * SCALES.get(earliest)? < 1e6);
    let scaled = pvalue * SCALES.get(places)?;
    let whole = scaled as u32;
    let past_half = scaled - f64::from(whole) - 0.5;
    // Rounding up from 9,999,999 would give an eighth digit.
    let is_certain = (1_000_000..9_999_999).contains(&whole) && past_half.abs() >= CLEAR_OF_A_TIE;
    is_certain.then_some((whole + u32::from(past_half > 0.0), places as u8))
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
    #[inline]
    pub fn push(&self, out: &mut Vec<u8>) {
        let size = self.0.unsigned_abs();
        push_first(out, b"-", usize::from(self.0 < 0));
        push_digits(out, (size / 1000).into());
        let [.., tenths, hundredths, thousandths] = digits(size % 1000).to_le_bytes();
        out.extend_from_slice(&[b'.', tenths, hundredths, thousandths]);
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

    #[test]
    fn whole_numbers_of_every_length_are_written_as_display_does() {
        // Each half of a word takes every value that it can.
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        let powers = (0..20).map(|power| 10u64.pow(power));
        let edges = powers.flat_map(|power| [power - 1, power, power + 1]).chain([u64::MAX]);
        for number in halves.chain(edges) {
            let mut row = b"x".to_vec();
            push_number(&mut row, number);
            assert_eq!(String::from_utf8(row).unwrap(), format!("x{number}\t"));
        }
    }

    #[test]
    fn nearly_all_usual_pvalues_take_the_fast_way() {
        let usual = (1..70_000).map(|step| 0.9995f64.powi(step));
        assert!(usual.filter(|&pvalue| seven_digits(pvalue).is_none()).count() < 10);
    }
}
