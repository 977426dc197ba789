//! Any pattern gets an error inside it, or a DFA that the methods and the scanner agree on.

#![no_main]

mod agreement;

use motifdfa::Motif;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    agreement::check(data, |alphabet, text| Motif::from_pattern(alphabet, text));
});
