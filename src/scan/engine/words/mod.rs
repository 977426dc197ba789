//! Very many words of DNA with mismatches, in tables that are indexed by their pieces.
//!
//! The pieces are those of the [filter automaton](super::pieces). But with thousands of words that
//! automaton would remember a piece's worth of letters in every state, and the letters themselves
//! make a better index.

mod layout;
mod shape;
mod table;

use super::candidates::Candidates;
use super::interface::{
    Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch, no_longer_fits,
};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::codes::PACKED_BITS;
use crate::scan::kernel::{Operation, Vectors};
use crate::scan::probe::ProbeId;
pub(super) use layout::look_up_ns;
#[cfg(test)]
pub(in crate::scan) use layout::{ENTRY_NS, LOOK_UP_NS};
use layout::{Group, Layout};
use shape::{MOST_LETTERS, Shape, differences, widen};
use table::{BLOCK, Letters, Table, Word, Workspace};

pub(super) const LISTING: Listing = Listing {
    name: "table of words",
    role: Role::Shared,
    survey: |setting| Ok(try_box(Survey::new(setting)?)?),
};

/// Each shape has its own tables and its own pass, so more than these would never pay.
const MOST_SHAPES: usize = 64;
const BASES: u8 = 4;

/// What the survey keeps of a probe.
#[derive(Clone, Copy)]
struct Member {
    /// Its place among the survey's shapes.
    shape: u8,
    /// How many it is spelled out into.
    words: u8,
}

struct Survey<'a> {
    setting: &'a Setting<'a>,
    shapes: Buf<'a, Shape>,
    members: Buf<'a, Option<Member>>,
    /// Each probe's first word, as far as the last that has protected letters.
    first_words: Buf<'a, u64>,
}

impl<'a> Survey<'a> {
    fn new(setting: &'a Setting<'a>) -> Result<Survey<'a>> {
        let (probes, meter) = (setting.probes, setting.meter);
        let members = Buf::with_capacity(meter, probes.len())?;
        let mut survey =
            Survey { setting, shapes: Buf::new(meter), members, first_words: Buf::new(meter) };
        for id in probes.ids() {
            meter.tick(MOST_LETTERS)?;
            let member = match probes.twin(id) {
                Some(twin) => survey.members[twin.index()],
                None => survey.admit(id)?,
            };
            survey.members.push(member)?;
            let shape = member.map(|member| survey.shapes[usize::from(member.shape)]);
            if let Some((shape, columns)) =
                shape.filter(|shape| shape.protected != 0).zip(probes.get(id).fixed())
            {
                // The spellings agree in their protected letters, so any will do.
                survey.first_words.grow_to(id.index() + 1, 0)?;
                shape.spell(columns, |word| {
                    survey.first_words[id.index()] = word;
                    Ok::<_, crate::Error>(())
                })?;
            }
        }
        Ok(survey)
    }

    fn admit(&mut self, id: ProbeId) -> Result<Option<Member>> {
        let probes = self.setting.probes;
        if probes.unknown != BASES {
            return Ok(None);
        }
        let Some((shape, words)) = Shape::of(probes.get(id)) else { return Ok(None) };
        let place =
            self.shapes.iter().position(|other| *other == shape).unwrap_or(self.shapes.len());
        if place == MOST_SHAPES {
            return Ok(None);
        } else if place == self.shapes.len() {
            self.shapes.push(shape)?;
        }
        Ok(Some(Member { shape: place as u8, words: words as u8 }))
    }

    /// Calls `visit` with the number, the words and the layout of each shape among `probes`.
    fn lay_out(
        &self,
        probes: &[ProbeId],
        mut visit: impl FnMut(usize, Group, Layout),
    ) -> Option<()> {
        // By shape: its group, and one of its words.
        let mut groups = [None::<(Group, u64)>; MOST_SHAPES];
        let mut all_words = 0;
        for &id in probes {
            let Member { shape: place, words } = self.members[id.index()]?;
            let shape = self.shapes[usize::from(place)];
            // Without protected letters there is no gate, and so no need of a word.
            let word = self.first_words.get(id.index()).copied().unwrap_or(0);
            let fresh = (Group { shape, words: 0, gate: shape.protected }, word);
            let (group, example) = groups[usize::from(place)].get_or_insert(fresh);
            group.words += usize::from(words);
            group.gate &= !differences(word, *example);
            all_words += usize::from(words);
        }
        for (place, group) in groups[..self.shapes.len()].iter().enumerate() {
            let Some((group, _)) = *group else { continue };
            // The shapes share the memory in proportion to their words.
            let bytes = self.setting.spare_bytes() as f64 * group.words as f64 / all_words as f64;
            visit(place, group, group.best_layout(self.setting.letters, bytes)?);
        }
        Some(())
    }
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let mut cost = Cost::default();
        self.lay_out(probes, |_, _, layout| cost = cost + layout.cost).map(|()| cost)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let mut layouts = [None; MOST_SHAPES];
        self.lay_out(probes, |place, group, layout| layouts[place] = Some((group, layout)))
            .ok_or_else(no_longer_fits)?;
        let mut indexes = Buf::new(meter);
        // At one end, each table can name each of its words.
        let mut candidates = 0;
        for (place, entry) in layouts.iter().enumerate() {
            let Some((group, layout)) = entry else { continue };
            let mut words = Buf::with_capacity(meter, group.words)?;
            let mut tables = Buf::new(meter);
            let has_shape = |id: &&ProbeId| {
                self.members[id.index()].is_some_and(|own| usize::from(own.shape) == place)
            };
            for &probe in probes.iter().filter(has_shape) {
                meter.tick(MOST_LETTERS)?;
                let columns = self.setting.probes.get(probe).fixed().expect("it has a shape");
                group.shape.spell(columns, |letters| words.push(Word { letters, probe }))?;
            }
            for &key in layout.keys() {
                tables.push(Table::new(
                    key,
                    group.shape.limit,
                    group.free(),
                    &mut words,
                    meter,
                )?)?;
                candidates += words.len();
            }
            let gate = widen(group.gate);
            indexes.push(Index {
                gate,
                gate_letters: words[0].letters & gate,
                tables: tables.into_vec(),
            })?;
        }
        // A scanner's room for one candidate of each probe is already charged.
        meter.charge(size_of::<u64>() * (candidates - probes.len()))?;
        Ok(try_box(Words { indexes: indexes.into_vec(), candidates })?)
    }
}

/// The tables of one shape.
struct Index {
    /// The bits of a word that must be `gate_letters`.
    gate: u64,
    gate_letters: u64,
    tables: Vec<Table>,
}

struct Words {
    indexes: Vec<Index>,
    candidates: usize,
}

impl Engine for Words {
    fn demands(&self) -> Demands {
        Demands { candidates: self.candidates, fewest: BLOCK, ..Demands::default() }
    }

    fn is_exact(&self) -> bool {
        false
    }

    fn search(&self, stretch: &Stretch, _: &mut [u64], _: &mut [u32], out: &mut Candidates) {
        stretch.kernel.run(Sweep { engine: self, stretch, out });
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some((
            self.indexes.iter().flat_map(|index| &index.tables).map(Table::entry_count).sum(),
            "entries",
        ))
    }
}

struct Sweep<'a> {
    engine: &'a Words,
    stretch: &'a Stretch<'a>,
    out: &'a mut Candidates,
}

impl Operation for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let codes = self.stretch.window.codes();
        let range = self.stretch.range.clone();
        // An unknown byte passes for letter 0, as the packed costs expect.
        let append = |text: u64, code: &u8| text << PACKED_BITS | u64::from(code % BASES);
        let mut text =
            codes[range.start.saturating_sub(MOST_LETTERS)..range.start].iter().fold(0, append);
        // For each letter of a block, and then for just those that pass a gate.
        let mut texts = [0; BLOCK];
        let mut ends = [0; BLOCK];
        let mut gated_texts = texts;
        let mut gated_ends = ends;
        let mut space = Workspace::new();
        for (first_end, codes) in
            (range.start as u32 + 1..).step_by(BLOCK).zip(codes[range].chunks(BLOCK))
        {
            for (slot, code) in texts.iter_mut().zip(codes) {
                text = append(text, code);
                *slot = text;
            }
            (0..BLOCK).for_each(|letter| ends[letter] = first_end + letter as u32);
            for index in &self.engine.indexes {
                let mut letters = Letters { texts: &texts[..codes.len()], ends: &ends };
                if index.gate != 0 {
                    let mut count = 0;
                    for (&text, &end) in letters.texts.iter().zip(&ends) {
                        // To spare a branch, each is written, and the next overwrites one that fails.
                        gated_texts[count % BLOCK] = text;
                        gated_ends[count % BLOCK] = end;
                        count += usize::from(text & index.gate == index.gate_letters);
                    }
                    letters = Letters { texts: &gated_texts[..count], ends: &gated_ends };
                }
                for table in &index.tables {
                    table.search(v, letters, &mut space, self.out);
                }
            }
            if self.out.overflowed() {
                return;
            }
        }
    }
}
