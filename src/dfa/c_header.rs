//! A DFA as a C header that needs no library. `docs/formats.md` lists what it defines.

use std::fmt::{self, Display, Formatter, Write};

use super::{Dfa, StateId};
use crate::error::{Error, Result};
use crate::wording::{display, quote};

/// C99 promises string literals of 4,095 characters, and pedantic compilers reject longer ones.
const LONGEST_LITERAL: usize = 4095;
const ENTRIES_PER_LINE: usize = 16;

/// In the templates, `@` stands for the prefix.
const OPENING: &str = "\
/* A motif's automaton, written by motifdfa. It is C99 and C++, and needs no library.
 * Start in state 0, take a step for each byte, and ask each state whether an occurrence ends there. */
#ifndef @_INCLUDED
#define @_INCLUDED

#include <stddef.h>
#include <stdint.h>

";
const STEP: &str = "
static inline @_state @_step(@_state state, unsigned char byte) {
    const size_t letter = @_byte_map[byte];
";
const QUESTIONS: &str = "
/* Whether an occurrence ends here, whatever follows. */
static inline int @_accepts(@_state state) { return @_acceptance[state] == 2; }

/* Whether one ends here if the text does. */
static inline int @_accepts_at_end(@_state state) { return @_acceptance[state] != 0; }

static inline const char *@_name(size_t motif) { return @_names[motif]; }
";
const LABELS: &str = "
/* What ends here. Each label is twice a motif's index, and 1 more on the reverse strand. */
static inline const uint32_t *@_labels(@_state state, size_t *count) {
    *count = @_label_starts[2 * (size_t)state + 1] - @_label_starts[2 * (size_t)state];
    return @_all_labels + @_label_starts[2 * (size_t)state];
}

/* What else ends here if the text does. */
static inline const uint32_t *@_labels_at_end(@_state state, size_t *count) {
    *count = @_label_starts[2 * (size_t)state + 2] - @_label_starts[2 * (size_t)state + 1];
    return @_all_labels + @_label_starts[2 * (size_t)state + 1];
}
";

pub(super) struct Header<'a> {
    dfa: &'a Dfa,
    prefix: &'a str,
}

fn narrowest_type(largest: usize) -> &'static str {
    match largest as u64 {
        ..=0xFF => "uint8_t",
        0x100..=0xFFFF => "uint16_t",
        0x1_0000..=0xFFFF_FFFF => "uint32_t",
        _ => "uint64_t",
    }
}

/// A byte inside quotes. Three octal digits end an escape whatever follows, and `?` could begin a trigraph.
fn escaped(byte: u8) -> impl Display {
    display(move |f| match byte {
        b'"' | b'\'' | b'\\' | b'?' => write!(f, "\\{}", char::from(byte)),
        b' '..=b'~' => f.write_char(byte.into()),
        _ => write!(f, "\\{byte:03o}"),
    })
}

impl<'a> Header<'a> {
    pub(super) fn new(dfa: &'a Dfa, prefix: &'a str) -> Result<Header<'a>> {
        let starts_well = prefix.starts_with(|first: char| first.is_ascii_alphabetic());
        if !starts_well || !prefix.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        {
            return Err(Error::argument(format_args!(
                "a prefix is a letter and then letters, digits or _, not {}",
                quote(prefix)
            )));
        }
        Ok(Header { dfa, prefix })
    }

    fn template(&self, f: &mut Formatter, text: &str) -> fmt::Result {
        for (index, part) in text.split('@').enumerate() {
            write!(f, "{}{part}", if index == 0 { "" } else { self.prefix })?;
        }
        Ok(())
    }

    fn array(
        &self,
        f: &mut Formatter,
        kind: impl Display,
        name: impl Display,
        entries: impl Iterator<Item: Display>,
    ) -> fmt::Result {
        write!(f, "\nstatic const {kind} {}_{name}[] = {{", self.prefix)?;
        for (index, entry) in entries.enumerate() {
            write!(f, "{}{entry},", if index % ENTRIES_PER_LINE == 0 { "\n    " } else { " " })?;
        }
        f.write_str("\n};\n")
    }

    /// The state after a byte that is no letter: a dead one if there is one, as in an anchored
    /// automaton, or else the start.
    fn after_unknown_byte(&self) -> StateId {
        let is_dead = |&state: &StateId| {
            let stays = self.dfa.row(state.index()).iter().all(|&next| next == state.0);
            stays && !self.dfa.is_accepting_at_end(state)
        };
        self.dfa.states().find(is_dead).unwrap_or(StateId::START)
    }

    fn tables(&self, f: &mut Formatter) -> fmt::Result {
        let Header { dfa, prefix } = self;
        writeln!(f, "#define {prefix}_STATE_COUNT {}u", dfa.state_count())?;
        writeln!(f, "#define {prefix}_LETTER_COUNT {}u", dfa.alphabet.letter_count())?;
        writeln!(f, "#define {prefix}_MOTIF_COUNT {}u", dfa.motifs.len())?;
        writeln!(f, "\ntypedef {} {prefix}_state;", narrowest_type(dfa.state_count() - 1))?;
        self.array(f, "uint8_t", "byte_map", dfa.alphabet.byte_map().iter())?;
        self.array(f, format_args!("{prefix}_state"), "table", dfa.table.iter())?;
        // As `QUESTIONS` reads it: 1 only at the end, and 2 now, which implies the end.
        let acceptance =
            |state| u8::from(dfa.is_accepting_at_end(state)) + u8::from(dfa.is_accepting(state));
        self.array(f, "uint8_t", "acceptance", dfa.states().map(acceptance))
    }

    /// A name that is too long for a literal becomes an array of characters.
    fn names(&self, f: &mut Formatter) -> fmt::Result {
        let names = || self.dfa.motifs.iter().map(|motif| motif.name()).enumerate();
        for (index, name) in names().filter(|(_, name)| name.len() > LONGEST_LITERAL) {
            let character = |byte| display(move |f| write!(f, "'{}'", escaped(byte)));
            let characters = name.bytes().chain([0]).map(character);
            self.array(f, "char", format_args!("name_{index}"), characters)?;
        }
        self.template(f, "\nstatic const char *const @_names[] = {\n")?;
        for (index, name) in names() {
            if name.len() > LONGEST_LITERAL {
                writeln!(f, "    {}_name_{index},", self.prefix)?;
            } else {
                f.write_str("    \"")?;
                name.bytes().try_for_each(|byte| escaped(byte).fmt(f))?;
                f.write_str("\",\n")?;
            }
        }
        // Here and for the labels, a last entry keeps the array from being empty, which C forbids.
        f.write_str("    \"\",\n};\n")
    }

    fn step(&self, f: &mut Formatter) -> fmt::Result {
        self.template(f, STEP)?;
        let alphabet = &self.dfa.alphabet;
        // Unknown bytes have no column.
        if alphabet.letter_count() == alphabet.letters().len() {
            self.template(f, "    if (letter == @_LETTER_COUNT) return ")?;
            writeln!(f, "{}; /* No occurrence covers this byte. */", self.after_unknown_byte().0)?;
        }
        self.template(f, "    return @_table[(size_t)state * @_LETTER_COUNT + letter];\n}\n")
    }

    fn labels(&self, f: &mut Formatter) -> fmt::Result {
        // Two lists for each state, as `LABELS` reads them: now, and only at the end.
        let lists =
            || self.dfa.states().flat_map(|state| <[_; 2]>::from(self.dfa.label_lists(state)));
        let ends = lists().scan(0, |end, list| {
            *end += list.len();
            Some(*end)
        });
        let kind = narrowest_type(lists().map(<[u32]>::len).sum());
        self.array(f, kind, "label_starts", [0].into_iter().chain(ends))?;
        self.array(f, "uint32_t", "all_labels", lists().flatten().chain(&[0]))?;
        self.template(f, LABELS)
    }
}

impl Display for Header<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.template(f, OPENING)?;
        self.tables(f)?;
        self.names(f)?;
        self.step(f)?;
        self.template(f, QUESTIONS)?;
        if self.dfa.is_labelled() {
            self.labels(f)?;
        }
        f.write_str("\n#endif\n")
    }
}
