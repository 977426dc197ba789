//! The C ABI: argument checks and no logic. The doc comments here become `include/motifdfa.h`,
//! whose opening comment, in `cbindgen.toml`, is the contract that every `unsafe` here rests on.
//!
//! A handle is the Rust type itself under its C name. `Option<&T>` is a pointer that may be NULL.
//!
//! An export with a status runs in `guard::status`, or in `guard::create` if it makes a handle. Any
//! other runs in `guard::value` or `guard::free`. So no panic reaches C.

#![allow(non_camel_case_types)]

mod guard;
mod results;

mod basics;
mod batches;
mod build;
mod check;
mod dfa;
mod hits;
mod motif;
mod motif_files;
mod nfa;
mod pcr;
mod records;
mod scan;
mod scope;
mod sequences;
mod statistics;
mod summaries;
