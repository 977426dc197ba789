//! Positions of a motif as what each code costs there.

/// A cost that no limit allows. Two of them still add up within 32 bits.
pub(super) const FORBIDDEN: u32 = 1 << 30;
/// Long sums are compared with their limit after this many columns.
const COLUMNS_BETWEEN_CHECKS: usize = 32;

/// One position: a cost for each known letter, for the unknown code, and for deleting it.
#[derive(Clone, Copy)]
pub(super) struct Column<'a>(pub(super) &'a [u32]);

impl<'a> Column<'a> {
    #[inline]
    pub(super) fn cost(self, code: u8) -> u32 {
        self.0[usize::from(code)]
    }

    /// The least that a packed letter can cost. With four letters, an unknown byte is packed as letter
    /// 0, and by PROSITE's rule it can be the cheaper of the two.
    #[inline]
    pub(super) fn packed_cost(self, code: u8) -> u32 {
        match (code, self.0) {
            (0, &[first, _, _, _, unknown, _]) => first.min(unknown),
            _ => self.cost(code),
        }
    }

    pub(super) fn codes(self) -> std::ops::RangeInclusive<u8> {
        0..=self.known().len() as u8
    }

    /// The costs of the known letters.
    pub(super) fn known(self) -> &'a [u32] {
        &self.0[..self.0.len() - 2]
    }

    /// How many known letters cost exactly `cost`.
    pub(super) fn count(self, cost: u32) -> usize {
        self.known().iter().filter(|&&own| own == cost).count()
    }

    /// Whether no known letter costs anything.
    pub(super) fn is_wildcard(self) -> bool {
        self.known().iter().all(|&cost| cost == 0)
    }

    #[inline]
    pub(super) fn is_protected(self) -> bool {
        self.0[self.0.len() - 1] == FORBIDDEN
    }
}

/// Neighbouring positions.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    /// Each column's place in `costs`.
    pub(super) offsets: &'a [u32],
    pub(super) costs: &'a [u32],
    /// The entries of a column.
    pub(super) height: usize,
}

impl<'a> Columns<'a> {
    #[inline]
    pub(super) fn len(self) -> usize {
        self.offsets.len()
    }

    #[inline]
    pub(super) fn get(self, index: usize) -> Column<'a> {
        Column(&self.costs[self.offsets[index] as usize..][..self.height])
    }

    pub(super) fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = Column<'a>> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub(super) fn slice(self, range: std::ops::Range<usize>) -> Columns<'a> {
        Columns { offsets: &self.offsets[range], ..self }
    }

    /// The total cost of the last of `codes`, if there are enough and it is within `limit`.
    #[inline(always)]
    pub(super) fn total(self, codes: &[u8], limit: u32) -> Option<u32> {
        self.add_up(codes, limit).total
    }

    #[inline(always)]
    pub(super) fn add_up(self, codes: &[u8], limit: u32) -> Sum {
        let Some(first) = codes.len().checked_sub(self.len()) else {
            return Sum { total: None, columns_read: 0 };
        };
        let window = &codes[first..];
        let mut total = 0;
        let mut end = self.len();
        // From the end, as filters go, so that what they would reject is rejected soon.
        while end > 0 && total <= u64::from(limit) {
            let start = end.saturating_sub(COLUMNS_BETWEEN_CHECKS);
            for (&offset, &code) in self.offsets[start..end].iter().zip(&window[start..end]) {
                total += u64::from(self.costs[offset as usize + usize::from(code)]);
            }
            end = start;
        }
        let total = (total <= u64::from(limit)).then_some(total as u32);
        Sum { total, columns_read: self.len() - end }
    }
}

/// What [`Columns::total`] gives, and the work that it took.
pub(super) struct Sum {
    pub(super) total: Option<u32>,
    pub(super) columns_read: usize,
}
