//! A constraint's layout in the heap.

use super::interface::Constraint;
use super::registry::Tag;
use crate::heap::{Heap, Tracer};
use crate::word::Word;

/// The room that a record has. A constraint that needs more keeps a compound in one of the words.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    pub words: [Word; 2],
    /// Each is at most [`Fields::MOST_SMALL`], as a `TypeIndex` is.
    pub small: [u16; 2],
}

impl Fields {
    pub const MOST_SMALL: u16 = (1 << SMALL_BITS) - 1;

    #[inline(always)]
    pub fn one(word: Word) -> Fields {
        Fields::two([word, Word::NONE])
    }

    #[inline(always)]
    pub fn two(words: [Word; 2]) -> Fields {
        Fields { words, small: [0; 2] }
    }
}

/// A constraint of any kind, as one link of an immutable list: a header, then two words. A variable
/// has such a list, and so has the branch: its obligations, which are looked at again before an
/// answer. A list is named by the cell of its newest record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Record {
    /// From the lowest bit: the rest of the list, which is 0 outside the heap; the two small
    /// fields; the tag.
    header: u64,
    words: [Word; 2],
}

/// Cells are numbered below 2³⁰.
const LINK_BITS: u32 = 30;
const LINK_MASK: u64 = (1 << LINK_BITS) - 1;
const _: () = assert!(LINK_MASK == Tracer::LINK_MASK);
const SMALL_BITS: u32 = 14;
const SMALL_SHIFTS: [u32; 2] = [LINK_BITS, LINK_BITS + SMALL_BITS];
const TAG_SHIFT: u32 = LINK_BITS + 2 * SMALL_BITS;

impl Record {
    pub const MOST_KINDS: usize = 1 << (u64::BITS - TAG_SHIFT);
    /// The list without records.
    pub const END: u32 = 0;

    #[inline(always)]
    pub fn of<C: Constraint>(constraint: C) -> Record {
        let Fields { words, small: [first, second] } = constraint.pack();
        debug_assert!(first.max(second) <= Fields::MOST_SMALL, "small fields fit in the header");
        let small = u64::from(first) << SMALL_SHIFTS[0] | u64::from(second) << SMALL_SHIFTS[1];
        Record { header: u64::from(C::TAG.0) << TAG_SHIFT | small, words }
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag((self.header >> TAG_SHIFT) as u8)
    }

    /// The constraint, which is known to be a `C`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unpack<C: Constraint>(self) -> C {
        debug_assert!(self.tag() == C::TAG, "a record is read as the kind that wrote it");
        let small = |index: usize| (self.header >> SMALL_SHIFTS[index]) as u16 & Fields::MOST_SMALL;
        C::unpack(Fields { words: self.words, small: [small(0), small(1)] })
    }

    /// The constraint, if it is a `C`.
    #[inline(always)]
    pub fn get<C: Constraint>(self) -> Option<C> {
        (self.tag() == C::TAG).then(|| self.unpack())
    }

    /// Puts this record before the list `next`, and returns the longer list.
    #[inline(always)]
    pub fn write(self, heap: &mut Heap, next: u32) -> u32 {
        let header = Word::from_bits(self.header | u64::from(next));
        heap.store(&[header, self.words[0], self.words[1]]) as u32
    }

    /// Makes `next` the rest of `list`, of which this is the first record.
    pub fn relink(self, heap: &mut Heap, list: u32, next: u32) {
        heap.set_cell(list as usize, Word::from_bits(self.header | u64::from(next)));
    }

    /// The first record of a list that has one, and the rest.
    #[inline(always)]
    pub fn split(heap: &Heap, list: u32) -> (Record, u32) {
        debug_assert!(list != Record::END, "the list has a record");
        let [header, first, second] = heap.cells(list as usize);
        let record = Record { header: header.bits() & !LINK_MASK, words: [first, second] };
        (record, (header.bits() & LINK_MASK) as u32)
    }

    /// The first record of `list`, which moves on to the next.
    #[inline(always)]
    pub fn read(heap: &Heap, list: &mut u32) -> Option<Record> {
        if *list == Record::END {
            return None;
        }
        let (record, rest) = Record::split(heap, *list);
        *list = rest;
        Some(record)
    }

    /// The records of `list` up to its tail `until`, newest first.
    #[inline]
    pub fn list(heap: &Heap, mut list: u32, until: u32) -> impl Iterator<Item = Record> {
        std::iter::from_fn(move || if list == until { None } else { Record::read(heap, &mut list) })
    }
}
