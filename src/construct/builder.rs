//! The builder: motifs and options.

use super::job::Job;
use super::route::Route;
use super::simple_nfa;
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::dfa::Dfa;
use crate::error::{Error, Result};
use crate::limits::MAX_MOTIFS;
use crate::memory::{TryVec, try_collect};
use crate::motif::{Label, Motif, MotifList, Strand, charge_motifs, remarks};
use crate::nfa::Nfa;
use crate::wording::quote;

/// How a DFA is constructed. Every method gives the same table.
///
/// ```
/// # use motifdfa::*;
/// let (dna, budget) = (Alphabet::dna(), Budget::default());
/// let mut builder = Builder::new(&dna);
/// builder.add(Motif::from_pattern(&dna, "TATAWAWR")?)?;
/// let fastest = builder.build(&budget)?;
/// let by_subsets = builder.set_method(Method::Subset).build(&budget)?;
/// assert_eq!(fastest.transitions(), by_subsets.transitions());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest that applies.
    #[default]
    Auto,
    /// The paper's route: a simple NFA, then the subset construction.
    Subset,
}

/// A list of motifs, and what kind of automaton to make of it.
///
/// By default that is a plain search automaton for the forward strand: it accepts the texts that
/// end in an occurrence of any of the motifs.
///
/// ```
/// # use motifdfa::*;
/// let dna = Alphabet::dna();
/// let mut builder = Builder::new(&dna);
/// builder.add(Motif::from_pattern(&dna, "GGATG")?)?.set_both_strands(true);
/// let dfa = builder.build(&Budget::default())?;
/// // The reverse strand reads CATCC.
/// assert_eq!(dfa.count_ends(b"GGATGAACATCC"), 2);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    alphabet: Alphabet,
    /// Shared with what is built, and copied only if more are added afterwards.
    motifs: MotifList,
    anchored: bool,
    labelled: bool,
    both_strands: bool,
    method: Method,
    expected_length: Option<u64>,
}

impl Builder {
    /// A builder without motifs.
    pub fn new(alphabet: &Alphabet) -> Builder {
        Builder {
            alphabet: alphabet.clone(),
            motifs: MotifList::default(),
            anchored: false,
            labelled: false,
            both_strands: false,
            method: Method::Auto,
            expected_length: None,
        }
    }

    /// Adds a motif, whose index is the number of those added before.
    ///
    /// # Errors
    /// If the motif has another alphabet, the builder already holds 100 million, or the system
    /// refuses memory.
    pub fn add(&mut self, motif: Motif) -> Result<&mut Builder> {
        self.admit(&motif, self.motifs.len())?;
        self.motifs.make_mut()?.try_push(motif)?;
        Ok(self)
    }

    /// Adds all of `motifs`, or none. The first list is taken over without a copy.
    ///
    /// # Errors
    /// As for [`add`](Builder::add), for any of them.
    pub fn add_all(&mut self, mut motifs: Vec<Motif>) -> Result<&mut Builder> {
        for (index, motif) in (self.motifs.len()..).zip(&motifs) {
            self.admit(motif, index)?;
        }
        let own = self.motifs.make_mut()?;
        if own.is_empty() {
            *own = motifs;
        } else {
            own.try_reserve(motifs.len()).map_err(|_| Error::OUT_OF_MEMORY)?;
            own.append(&mut motifs);
        }
        Ok(self)
    }

    /// Fails unless `motif` can be the one at `index`.
    fn admit(&self, motif: &Motif, index: usize) -> Result<()> {
        if index >= MAX_MOTIFS {
            return Err(Error::limit(format_args!("a builder holds at most {MAX_MOTIFS} motifs"))
                .in_motif(index));
        }
        let checked = self.alphabet.expect_same(motif.alphabet(), "it");
        checked.map_err(|error| {
            error.within(format_args!("motif {}", quote(motif.name()))).in_motif(index)
        })
    }

    /// Accepts the occurrences alone, rather than the texts that end in one.
    pub fn set_anchored(&mut self, yes: bool) -> &mut Builder {
        self.anchored = yes;
        self
    }

    /// Has each state list the motifs and strands that end there.
    pub fn set_labelled(&mut self, yes: bool) -> &mut Builder {
        self.labelled = yes;
        self
    }

    /// Takes the reverse strand too. Only DNA has one.
    pub fn set_both_strands(&mut self, yes: bool) -> &mut Builder {
        self.both_strands = yes;
        self
    }

    /// Chooses the construction.
    pub fn set_method(&mut self, method: Method) -> &mut Builder {
        self.method = method;
        self
    }

    /// Tells a [`Searcher`](crate::Searcher) about how many letters it will scan in all, so that it
    /// prepares as much as pays. Without this it expects some tens of millions. No hit depends on it.
    pub fn set_expected_length(&mut self, letters: u64) -> &mut Builder {
        self.expected_length = Some(letters);
        self
    }

    pub(crate) fn expected_length(&self) -> Option<u64> {
        self.expected_length
    }

    /// The motifs so far.
    pub fn motifs(&self) -> &[Motif] {
        &self.motifs
    }

    /// What the user should hear about the motifs, such as a spelling that probably means something
    /// else, or a matrix that matches nothing. Each line starts with `warning: ` or `note: `, and
    /// stands for all the motifs that it applies to. The wording may change.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let mut builder = Builder::new(&Alphabet::dna());
    /// builder.add(Motif::from_pattern(&Alphabet::dna(), "G|AATTC")?)?;
    /// assert!(builder.remarks(&Budget::default())?[0].ends_with("write 'GAATTC'"));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the work exceeds the budget or is cancelled.
    pub fn remarks(&self, budget: &Budget) -> Result<Vec<String>> {
        let both_strands = self.both_strands && self.alphabet.is_dna();
        remarks(&self.motifs, both_strands, &budget.meter(Task::Read))
    }

    /// Builds the minimal DFA.
    ///
    /// # Errors
    /// If there is no motif, both strands are asked of an alphabet other than DNA, or the work
    /// exceeds the budget or is cancelled.
    pub fn build(&self, budget: &Budget) -> Result<Dfa> {
        let meter = &budget.meter(Task::Build);
        let members = self.members(meter)?;
        let job = self.job(&members);
        let built = match self.method {
            Method::Auto => job.build(meter),
            Method::Subset => Route::Subset.build(&job, meter),
        };
        built.map_err(|error| self.blame(error))
    }

    /// Builds the simple NFA from which [`Method::Subset`] starts.
    ///
    /// # Errors
    /// As for [`build`](Builder::build).
    pub fn build_nfa(&self, budget: &Budget) -> Result<Nfa> {
        let meter = &budget.meter(Task::Build);
        let members = self.members(meter)?;
        simple_nfa::build(&self.job(&members), meter).map_err(|error| self.blame(error))
    }

    /// Names the motif in an error, if there is only one that it can be about.
    fn blame(&self, error: Error) -> Error {
        match &self.motifs[..] {
            [only] => error.within(format_args!("motif {}", quote(only.name()))).in_motif(0),
            _ => error,
        }
    }

    /// Fails unless there are motifs, and the options suit their alphabet.
    pub(crate) fn check_options(&self) -> Result<()> {
        if self.motifs.is_empty() {
            return Err(Error::argument("the set of motifs is empty; add at least one"));
        }
        if self.both_strands && !self.alphabet.is_dna() {
            let name = self.alphabet.name();
            return Err(Error::argument(format_args!(
                "the {name} alphabet has no reverse strand; only dna has"
            )));
        }
        Ok(())
    }

    /// Checks the options, charges for the motifs, and lists them with their strands.
    pub(crate) fn members<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, Label>> {
        self.check_options()?;
        charge_motifs(&self.motifs, meter)?;
        let strands: &[Strand] = if self.both_strands {
            &[Strand::Forward, Strand::Reverse]
        } else {
            &[Strand::Forward]
        };
        let label =
            |index: usize| Label::new(index / strands.len(), strands[index % strands.len()]);
        Buf::collect(meter, (0..self.motifs.len() * strands.len()).map(label))
    }

    pub(crate) fn job<'a>(&'a self, members: &'a [Label]) -> Job<'a> {
        let Builder { ref alphabet, ref motifs, anchored, labelled, .. } = *self;
        Job {
            alphabet,
            motifs,
            members,
            anchored,
            labelled,
            floating_only: false,
            hash_mask: u64::MAX,
        }
    }
}

impl Dfa {
    /// The minimal search DFA of one pattern with up to `mismatches` mismatches, under the
    /// default budget.
    ///
    /// # Errors
    /// If the pattern is malformed or cannot have so many mismatches, or the work exceeds the
    /// default budget.
    pub fn compile(alphabet: &Alphabet, pattern: impl AsRef<[u8]>, mismatches: u32) -> Result<Dfa> {
        let mut motif =
            Motif::from_pattern(alphabet, pattern).map_err(|error| error.in_motif(0))?;
        motif.set_mismatches(mismatches).map_err(|error| error.in_motif(0))?;
        Builder::new(alphabet).add_all(try_collect([motif])?)?.build(&Budget::default())
    }
}
