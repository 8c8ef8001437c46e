//! A constraint's layout in the heap.

use super::TypeIndex;
use crate::heap::Heap;
use crate::word::Word;

/// A constraint, as one link of an immutable list: a header, then its two terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Record {
    /// The type matters only on the list of obligations.
    Disequality {
        left: Word,
        right: Word,
        of: TypeIndex,
    },
    Absence {
        part: Word,
        part_type: TypeIndex,
        whole: Word,
        whole_type: TypeIndex,
    },
}

/// Cells are numbered below 2³⁰, which leaves the link two bits for the kind of record.
const LINK_BITS: u32 = 30;

impl Record {
    /// Puts this record before the list at `next`, and returns the longer list.
    #[inline]
    pub fn write(self, heap: &mut Heap, next: u32) -> u32 {
        let (kind, types, terms) = match self {
            Record::Disequality { left, right, of } => (0, [of, of], [left, right]),
            Record::Absence { part, part_type, whole, whole_type } => {
                (1, [part_type, whole_type], [part, whole])
            }
        };
        let [first, second] = types.map(|index| u64::from(index.0));
        let header = second << 48 | first << 32 | kind << LINK_BITS | u64::from(next);
        heap.store(&[Word::from_bits(header), terms[0], terms[1]]) as u32
    }

    /// The first record of `list`, which moves on to the next.
    #[inline]
    pub fn read(heap: &Heap, list: &mut u32) -> Option<Record> {
        if *list == 0 {
            return None;
        }
        let [header, left, right] = heap.cells(*list as usize);
        let header = header.bits();
        let [first, second] = [32, 48].map(|shift| TypeIndex((header >> shift) as u16));
        *list = header as u32 % (1 << LINK_BITS);
        Some(match header as u32 >> LINK_BITS {
            0 => Record::Disequality { left, right, of: first },
            _ => Record::Absence { part: left, part_type: first, whole: right, whole_type: second },
        })
    }

    /// The records of `list` up to its tail `until`, newest first.
    pub fn list(heap: &Heap, mut list: u32, until: u32) -> impl Iterator<Item = Record> {
        std::iter::from_fn(move || if list == until { None } else { Record::read(heap, &mut list) })
    }
}
