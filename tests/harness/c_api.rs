//! The library as a C program sees it: its exported symbols, and nothing of its Rust API.

// Every call passes live handles and slices with their lengths, as the header asks.
#![allow(clippy::undocumented_unsafe_blocks)]

use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};

use libc::c_char;

use crate::support::case::{Case, DNA, PROTEIN, Spec};
use crate::support::table::Table;

type In = *const c_void;
type Out = *mut *mut c_void;
type Free = unsafe extern "C" fn(In);

pub const AUTO: u32 = 0;
pub const SUBSET: u32 = 1;
pub const JSON: u32 = 0;
pub const ATT: u32 = 1;
pub const NO_STATE: u32 = u32::MAX;
pub const PASSED: u32 = 1;
pub const DIFFERENT: u32 = 2;
pub const EQUIVALENT_STATES: u32 = 3;
pub const UNREACHABLE: u32 = 4;
pub const EMPTY_LANGUAGE: u32 = 5;
pub const SHARED_WORD: u32 = 6;
pub const START_ENTERED: u32 = 7;

unsafe extern "C" {
    fn mdfa_error_message(error: In) -> *const c_char;
    fn mdfa_buffer_data(buffer: In) -> *const c_char;
    fn mdfa_buffer_free(buffer: In);
    fn mdfa_alphabet_new(kind: u32, unknown: u32, out: Out, error: Out) -> i32;
    fn mdfa_alphabet_from_letters(
        letters: *const u8,
        length: usize,
        unknown: u32,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_alphabet_free(alphabet: In);
    fn mdfa_scoring_new(out: Out, error: Out) -> i32;
    fn mdfa_scoring_set_threshold(scoring: In, threshold: i32, error: Out) -> i32;
    fn mdfa_scoring_free(scoring: In);
    fn mdfa_motif_from_pattern(
        alphabet: In,
        text: *const u8,
        length: usize,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_motif_from_regex(
        alphabet: In,
        text: *const u8,
        length: usize,
        max_repeat: u32,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_motif_from_scores(
        alphabet: In,
        scores: *const i32,
        count: usize,
        scoring: In,
        budget: In,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_motif_set_mismatches(motif: In, count: u32, error: Out) -> i32;
    fn mdfa_motif_set_edits(motif: In, count: u32, error: Out) -> i32;
    fn mdfa_motif_protect(motif: In, first: u32, last: u32, error: Out) -> i32;
    fn mdfa_motif_free(motif: In);
    fn mdfa_compile(
        alphabet: u32,
        pattern: *const c_char,
        mismatches: u32,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_builder_new(alphabet: In, out: Out, error: Out) -> i32;
    fn mdfa_builder_add(builder: In, motif: In, error: Out) -> i32;
    fn mdfa_builder_set_flags(builder: In, flags: u32, error: Out) -> i32;
    fn mdfa_builder_set_method(builder: In, method: u32, error: Out) -> i32;
    fn mdfa_builder_build(builder: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_builder_build_nfa(builder: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_builder_free(builder: In);
    fn mdfa_dfa_state_count(dfa: In) -> u32;
    fn mdfa_dfa_letter_count(dfa: In) -> u32;
    fn mdfa_dfa_transitions(dfa: In) -> *const u32;
    fn mdfa_dfa_is_accepting(dfa: In, state: u32) -> bool;
    fn mdfa_dfa_is_accepting_at_end(dfa: In, state: u32) -> bool;
    fn mdfa_dfa_is_labelled(dfa: In) -> bool;
    fn mdfa_dfa_labels(dfa: In, state: u32, count: *mut usize) -> *const u32;
    fn mdfa_dfa_labels_at_end(dfa: In, state: u32, count: *mut usize) -> *const u32;
    fn mdfa_dfa_from_table(
        alphabet: In,
        table: *const u32,
        entries: usize,
        start: u32,
        accepting: *const u32,
        count: usize,
        budget: In,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_dfa_from_json(data: *const u8, length: usize, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_dfa_describe(dfa: In, out: Out, error: Out) -> i32;
    fn mdfa_dfa_export(dfa: In, format: u32, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_dfa_check_equivalent(dfa: In, other: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_dfa_check_minimal(dfa: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_dfa_free(dfa: In);
    fn mdfa_nfa_new(
        alphabet: In,
        states: u32,
        triples: *const [u32; 3],
        count: usize,
        starts: *const u32,
        start_count: usize,
        accepting: *const u32,
        accepting_count: usize,
        budget: In,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_nfa_from_att(
        alphabet: In,
        data: *const u8,
        length: usize,
        budget: In,
        out: Out,
        error: Out,
    ) -> i32;
    fn mdfa_nfa_from_json(data: *const u8, length: usize, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_nfa_trim(nfa: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_nfa_with_self_loops(nfa: In, budget: In, out: Out, verdict: Out, error: Out) -> i32;
    fn mdfa_nfa_determinize(nfa: In, budget: In, out: Out, vouched: *mut bool, error: Out) -> i32;
    fn mdfa_nfa_check_simple(nfa: In, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_nfa_export(nfa: In, format: u32, budget: In, out: Out, error: Out) -> i32;
    fn mdfa_nfa_free(nfa: In);
    fn mdfa_verdict_kind(verdict: In) -> u32;
    fn mdfa_verdict_state(verdict: In, index: u32) -> u32;
    fn mdfa_verdict_word(verdict: In) -> *const c_char;
    fn mdfa_verdict_minimal_states(verdict: In) -> u32;
    fn mdfa_verdict_free(verdict: In);
}

fn call(function: impl FnOnce(Out) -> i32) {
    let mut error = null_mut();
    let status = function(&mut error);
    assert_eq!(status, 0, "{:?}", unsafe { CStr::from_ptr(mdfa_error_message(error)) });
}

struct Handle(In, Free);

impl Drop for Handle {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

fn make(free: Free, function: impl FnOnce(Out, Out) -> i32) -> Handle {
    let mut out = null_mut();
    call(|error| function(&mut out, error));
    Handle(out, free)
}

fn string(text: *const c_char) -> String {
    unsafe { CStr::from_ptr(text) }.to_str().unwrap().into()
}

fn alphabet(letters: &str, policy: usize) -> Handle {
    make(mdfa_alphabet_free, |out, error| match letters {
        DNA | PROTEIN => unsafe {
            mdfa_alphabet_new((letters == PROTEIN).into(), policy as u32, out, error)
        },
        _ => unsafe {
            mdfa_alphabet_from_letters(letters.as_ptr(), letters.len(), policy as u32, out, error)
        },
    })
}

fn motif(case: &Case, alphabet: &Handle, spec: &Spec) -> Handle {
    match spec {
        Spec::Matrix { columns, threshold } => unsafe {
            let (scoring, scores) = (
                make(mdfa_scoring_free, |out, error| mdfa_scoring_new(out, error)),
                columns.concat(),
            );
            call(|error| mdfa_scoring_set_threshold(scoring.0, *threshold, error));
            make(mdfa_motif_free, |out, error| {
                mdfa_motif_from_scores(
                    alphabet.0,
                    scores.as_ptr(),
                    scores.len(),
                    scoring.0,
                    null(),
                    out,
                    error,
                )
            })
        },
        Spec::Pattern(pattern) => unsafe {
            let text = case.text(pattern);
            let motif = make(mdfa_motif_free, |out, error| match pattern.regex {
                Some(_) => {
                    mdfa_motif_from_regex(alphabet.0, text.as_ptr(), text.len(), 0, out, error)
                }
                None => mdfa_motif_from_pattern(alphabet.0, text.as_ptr(), text.len(), out, error),
            });
            for &(first, last) in &pattern.protect {
                call(|error| mdfa_motif_protect(motif.0, first as u32, last as u32, error));
            }
            let set = if pattern.edits { mdfa_motif_set_edits } else { mdfa_motif_set_mismatches };
            call(|error| set(motif.0, pattern.errors as u32, error));
            motif
        },
    }
}

fn builder(case: &Case) -> Handle {
    let alphabet = alphabet(case.letters, case.policy());
    let builder =
        make(mdfa_builder_free, |out, error| unsafe { mdfa_builder_new(alphabet.0, out, error) });
    for spec in &case.motifs {
        call(|error| unsafe { mdfa_builder_add(builder.0, motif(case, &alphabet, spec).0, error) });
    }
    let flags = u32::from(case.anchored)
        | u32::from(case.labelled) << 1
        | u32::from(case.both_strands) << 2;
    call(|error| unsafe { mdfa_builder_set_flags(builder.0, flags, error) });
    builder
}

#[derive(Debug)]
pub struct Verdict {
    pub kind: u32,
    pub states: [u32; 2],
    pub word: String,
    pub minimal_states: usize,
}

fn verdict(function: impl FnOnce(Out, Out) -> i32) -> Verdict {
    let handle = make(mdfa_verdict_free, function);
    unsafe {
        Verdict {
            kind: mdfa_verdict_kind(handle.0),
            states: [0, 1].map(|index| mdfa_verdict_state(handle.0, index)),
            word: string(mdfa_verdict_word(handle.0)),
            minimal_states: mdfa_verdict_minimal_states(handle.0) as usize,
        }
    }
}

fn text(function: impl FnOnce(Out, Out) -> i32) -> String {
    let buffer = make(mdfa_buffer_free, function);
    string(unsafe { mdfa_buffer_data(buffer.0) })
}

pub struct Dfa(Handle);

impl Dfa {
    pub fn build(case: &Case, method: u32) -> Dfa {
        let builder = builder(case);
        call(|error| unsafe { mdfa_builder_set_method(builder.0, method, error) });
        Dfa(make(mdfa_dfa_free, |out, error| unsafe {
            mdfa_builder_build(builder.0, null(), out, error)
        }))
    }

    pub fn compile_dna(pattern: &str, mismatches: u32) -> Dfa {
        let pattern = CString::new(pattern).unwrap();
        Dfa(make(mdfa_dfa_free, |out, error| unsafe {
            mdfa_compile(0, pattern.as_ptr(), mismatches, out, error)
        }))
    }

    pub fn from_table(letters: &str, table: &[u32], start: u32, accepting: &[u32]) -> Dfa {
        let alphabet = alphabet(letters, 0);
        Dfa(make(mdfa_dfa_free, |out, error| unsafe {
            mdfa_dfa_from_table(
                alphabet.0,
                table.as_ptr(),
                table.len(),
                start,
                accepting.as_ptr(),
                accepting.len(),
                null(),
                out,
                error,
            )
        }))
    }

    pub fn from_json(json: &str) -> Dfa {
        Dfa(make(mdfa_dfa_free, |out, error| unsafe {
            mdfa_dfa_from_json(json.as_ptr(), json.len(), null(), out, error)
        }))
    }

    pub fn state_count(&self) -> usize {
        unsafe { mdfa_dfa_state_count(self.0.0) as usize }
    }

    pub fn table(&self) -> Table {
        let dfa = self.0.0;
        let labels = |list: unsafe extern "C" fn(In, u32, *mut usize) -> *const u32, state| {
            let mut count = 0;
            let first = unsafe { list(dfa, state, &mut count) };
            (0..count).map(|index| unsafe { *first.add(index) }).collect::<Vec<u32>>()
        };
        let output = |state| {
            let (now, at_end) = unsafe {
                (mdfa_dfa_is_accepting(dfa, state), mdfa_dfa_is_accepting_at_end(dfa, state))
            };
            let output = match unsafe { mdfa_dfa_is_labelled(dfa) } {
                true => (labels(mdfa_dfa_labels, state), labels(mdfa_dfa_labels_at_end, state)),
                false => (vec![0; now.into()], vec![0; (at_end && !now).into()]),
            };
            assert_eq!((now, at_end), (!output.0.is_empty(), output.0.len() + output.1.len() > 0));
            output
        };
        let width = unsafe { mdfa_dfa_letter_count(dfa) } as usize;
        let entries = unsafe {
            std::slice::from_raw_parts(mdfa_dfa_transitions(dfa), self.state_count() * width)
        };
        let rows =
            entries.chunks(width).map(|row| row.iter().map(|&to| to as usize).collect()).collect();
        Table { rows, outputs: (0..self.state_count() as u32).map(output).collect() }
    }

    pub fn export(&self, format: u32) -> String {
        text(|out, error| unsafe { mdfa_dfa_export(self.0.0, format, null(), out, error) })
    }

    pub fn describe(&self) -> String {
        text(|out, error| unsafe { mdfa_dfa_describe(self.0.0, out, error) })
    }

    pub fn check_equivalent(&self, other: &Dfa) -> Verdict {
        verdict(|out, error| unsafe {
            mdfa_dfa_check_equivalent(self.0.0, other.0.0, null(), out, error)
        })
    }

    pub fn check_minimal(&self) -> Verdict {
        verdict(|out, error| unsafe { mdfa_dfa_check_minimal(self.0.0, null(), out, error) })
    }
}

pub struct Nfa(Handle);

impl Nfa {
    pub fn build(case: &Case) -> Nfa {
        Nfa(make(mdfa_nfa_free, |out, error| unsafe {
            mdfa_builder_build_nfa(builder(case).0, null(), out, error)
        }))
    }

    pub fn new(
        letters: &str,
        states: u32,
        triples: &[[u32; 3]],
        starts: &[u32],
        accepting: &[u32],
    ) -> Nfa {
        let alphabet = alphabet(letters, 0);
        Nfa(make(mdfa_nfa_free, |out, error| unsafe {
            mdfa_nfa_new(
                alphabet.0,
                states,
                triples.as_ptr(),
                triples.len(),
                starts.as_ptr(),
                starts.len(),
                accepting.as_ptr(),
                accepting.len(),
                null(),
                out,
                error,
            )
        }))
    }

    pub fn from_att(case: &Case, att: &str) -> Nfa {
        let alphabet = alphabet(case.letters, case.policy());
        Nfa(make(mdfa_nfa_free, |out, error| unsafe {
            mdfa_nfa_from_att(alphabet.0, att.as_ptr(), att.len(), null(), out, error)
        }))
    }

    pub fn from_json(json: &str) -> Nfa {
        Nfa(make(mdfa_nfa_free, |out, error| unsafe {
            mdfa_nfa_from_json(json.as_ptr(), json.len(), null(), out, error)
        }))
    }

    pub fn trim(&self) -> Nfa {
        Nfa(make(mdfa_nfa_free, |out, error| unsafe {
            mdfa_nfa_trim(self.0.0, null(), out, error)
        }))
    }

    pub fn with_self_loops(&self) -> (Nfa, Verdict) {
        let mut looped = null_mut();
        let verdict = verdict(|out, error| unsafe {
            mdfa_nfa_with_self_loops(self.0.0, null(), &mut looped, out, error)
        });
        (Nfa(Handle(looped, mdfa_nfa_free)), verdict)
    }

    pub fn determinize(&self) -> (Dfa, bool) {
        let mut vouched = false;
        let dfa = make(mdfa_dfa_free, |out, error| unsafe {
            mdfa_nfa_determinize(self.0.0, null(), out, &mut vouched, error)
        });
        (Dfa(dfa), vouched)
    }

    pub fn check_simple(&self) -> Verdict {
        verdict(|out, error| unsafe { mdfa_nfa_check_simple(self.0.0, null(), out, error) })
    }

    pub fn export(&self, format: u32) -> String {
        text(|out, error| unsafe { mdfa_nfa_export(self.0.0, format, null(), out, error) })
    }
}
