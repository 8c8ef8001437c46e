//! The cells of a query, handed out in segments that branches share.

use crate::sorting;
use crate::spare::{self, Spare};
use crate::word::Word;
use std::ops::Range;

/// A segment of class `c` spans `2^c` cells.
const SMALLEST_CLASS: u32 = 4;
/// Segments and reserved cells start at multiples of this.
pub(super) const GRAIN: usize = 1 << SMALLEST_CLASS;
const FIRST_CLASS: u32 = 5;
/// Segments double up to this class, unless one allocation needs more.
const LARGEST_GROWN_CLASS: u32 = 15;
const NO_SEGMENT: u32 = u32::MAX >> 2;

/// Where a branch allocates: the free cells `top..limit` of its newest segment.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    segment: u32,
    top: u32,
    limit: u32,
}

impl Cursor {
    const EMPTY: Cursor = Cursor { segment: NO_SEGMENT, top: 0, limit: 0 };

    /// The cursor at `top`, in the segment that has these `cells`.
    pub(super) fn within(cells: Range<usize>, top: usize) -> Cursor {
        Cursor { segment: cells.start as u32, top: top as u32, limit: cells.end as u32 }
    }

    pub(super) fn is_full(self) -> bool {
        self.top == self.limit
    }

    /// The cells of its segment that it has passed.
    pub(super) fn used(self) -> Range<usize> {
        if self.top == 0 { 0..0 } else { self.segment as usize..self.top as usize }
    }

    pub(super) fn segment(self) -> u32 {
        self.segment
    }
}

/// One of the running branch's segments.
pub(super) struct Segment {
    pub start: u32,
    /// How many of its cells have been handed out, at most.
    pub cells: usize,
    pub is_floor: bool,
    pub is_shared: bool,
}

/// A segment's first cell: the previous segment of its branch, its class, whether it is a floor,
/// and its holders.
#[derive(Clone, Copy)]
struct Header(u64);

impl Header {
    const FLOOR: u64 = 1 << 35;
    const ONE_HOLDER: u64 = 1 << 36;

    fn new(previous: u32, class: u32) -> Header {
        Header(Self::ONE_HOLDER | u64::from(class) << 30 | u64::from(previous))
    }

    fn previous(self) -> u32 {
        self.0 as u32 & NO_SEGMENT
    }

    fn class(self) -> u32 {
        (self.0 >> 30) as u32 & 0b1_1111
    }

    fn has_one_holder(self) -> bool {
        self.0 < 2 * Self::ONE_HOLDER
    }
}

/// Only cells that one branch alone sees ever move, so a word is valid in all that share it.
/// A segment is held by cursors and by the segments that follow it, and is reused once it has
/// no holder.
pub(crate) struct Arena {
    pub cells: Vec<Word>,
    cursor: Cursor,
    /// For each class, the first free segment; the rest are chained through their headers.
    free: [u32; 31],
    /// The cells of all the free segments.
    pub free_cells: usize,
}

thread_local!(static SPARE: Spare<Word> = const { Spare::new(Vec::new()) });

impl Drop for Arena {
    #[inline]
    fn drop(&mut self) {
        spare::keep(&SPARE, &mut self.cells);
    }
}

impl Arena {
    pub const fn new() -> Arena {
        Arena { cells: Vec::new(), cursor: Cursor::EMPTY, free: [NO_SEGMENT; 31], free_cells: 0 }
    }

    /// The first of `count` new cells, if the current segment has room for them.
    #[inline(always)]
    pub fn bump(&mut self, count: usize) -> Option<usize> {
        let start = self.cursor.top as usize;
        (start + count <= self.cursor.limit as usize).then(|| {
            self.cursor.top = (start + count) as u32;
            start
        })
    }

    /// Starts a segment, and returns the first of `count` cells in it.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> usize {
        if self.cells.is_empty() && count < 1 << FIRST_CLASS {
            self.start(count)
        } else {
            self.add_segment(count)
        }
    }

    /// [`Self::add_segment`] for the first one, which is all that a small query needs.
    #[inline(never)]
    fn start(&mut self, count: usize) -> usize {
        self.cells = spare::take(&SPARE);
        self.cells.extend_from_slice(&[Word::NONE; 1 << FIRST_CLASS]);
        self.set_header(0, Header::new(NO_SEGMENT, FIRST_CLASS));
        self.cursor = Cursor { segment: 0, top: 1 + count as u32, limit: 1 << FIRST_CLASS };
        1
    }

    #[inline(always)]
    fn add_segment(&mut self, count: usize) -> usize {
        let class = self.next_class().max((count + 1).next_power_of_two().trailing_zeros());
        self.add_segment_of(class, count)
    }

    #[inline(always)]
    fn add_segment_of(&mut self, class: u32, count: usize) -> usize {
        let mut segment = self.free[class as usize];
        if segment == NO_SEGMENT {
            segment = self.cells.len() as u32;
            self.grow_to(self.cells.len() + (1 << class));
        } else {
            self.free[class as usize] = self.header(segment).previous();
            self.free_cells -= 1 << class;
        }
        self.set_header(segment, Header::new(self.cursor.segment, class));
        self.cursor =
            Cursor { segment, top: segment + 1 + count as u32, limit: segment + (1 << class) };
        segment as usize + 1
    }

    /// Starts a full segment of the smallest class that is marked as a floor, and returns it.
    pub fn add_floor(&mut self) -> u32 {
        self.add_segment_of(SMALLEST_CLASS, GRAIN - 1);
        let segment = self.cursor.segment;
        self.set_header(segment, Header(self.header(segment).0 | Header::FLOOR));
        segment
    }

    pub fn remove_floor(&mut self, segment: u32) {
        self.set_header(segment, Header(self.header(segment).0 & !Header::FLOOR));
    }

    /// Whether some branch has `segment`.
    pub fn is_held(&self, segment: u32) -> bool {
        self.cells.get(segment as usize).is_some_and(|header| header.bits() >= Header::ONE_HOLDER)
    }

    /// The cells of `segment`, its header included.
    pub fn cells_of(&self, segment: u32) -> Range<usize> {
        segment as usize..segment as usize + (1 << self.header(segment).class())
    }

    /// The running branch's segments, newest first.
    pub fn chain(&self) -> impl Iterator<Item = Segment> {
        let Cursor { segment: newest, top, .. } = self.cursor;
        let mut next = newest;
        std::iter::from_fn(move || {
            let start = Some(next).filter(|&next| next != NO_SEGMENT)?;
            let header = self.header(start);
            next = header.previous();
            let is_filling = start == newest && top != 0;
            Some(Segment {
                start,
                cells: if is_filling { (top - start) as usize } else { 1 << header.class() },
                is_floor: header.0 & Header::FLOOR != 0,
                is_shared: !header.has_one_holder(),
            })
        })
    }

    /// Gives up the free segments at the end.
    pub fn trim(&mut self) {
        let mut free = Vec::new();
        for mut segment in std::mem::replace(&mut self.free, [NO_SEGMENT; 31]) {
            while segment != NO_SEGMENT {
                free.push(segment);
                segment = self.header(segment).previous();
            }
        }
        sorting::sort(&mut free);
        self.free_cells = 0;
        for &segment in free.iter().rev() {
            if self.cells_of(segment).end == self.cells.len() {
                self.cells.truncate(segment as usize);
            } else {
                self.set_header(segment, Header::new(NO_SEGMENT, self.header(segment).class()));
                self.recycle(segment);
            }
        }
    }

    /// At least `count` cells that belong to no segment, and are never freed.
    pub fn reserve(&mut self, count: usize) -> Range<usize> {
        let start = self.cells.len().max(GRAIN);
        self.grow_to(start + count.next_multiple_of(GRAIN));
        start..self.cells.len()
    }

    #[inline(always)]
    fn grow_to(&mut self, end: usize) {
        assert!(end < NO_SEGMENT as usize, "one value takes more than 4 GiB as a term");
        let more = end.saturating_sub(self.cells.len());
        spare::reserve(&mut self.cells, more);
        self.cells.resize(end, Word::NONE);
    }

    /// Most branches die young, so each starts small and doubles as it fills its segments. One
    /// that has just forked may well fork again, and wait long with its last segment half empty.
    fn next_class(&self) -> u32 {
        match self.cursor {
            Cursor { segment: NO_SEGMENT, .. } => FIRST_CLASS,
            Cursor { limit: 0, .. } => SMALLEST_CLASS,
            Cursor { segment, .. } if !self.header(segment).has_one_holder() => SMALLEST_CLASS,
            Cursor { segment, .. } => (self.header(segment).class() + 1).min(LARGEST_GROWN_CLASS),
        }
    }

    #[inline]
    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// Reads the header and the next free cell, to bring them into the cache.
    #[inline]
    pub fn peek(&self, cursor: Cursor) -> u64 {
        let read = |cell: u32| self.cells.get(cell as usize).map_or(0, |word| word.bits());
        read(cursor.segment) ^ read(cursor.top)
    }

    /// Frees everything allocated since the cursor was `earlier`.
    #[inline]
    pub fn rewind(&mut self, earlier: Cursor) {
        while self.cursor.segment != earlier.segment {
            self.cursor.segment = self.recycle(self.cursor.segment);
        }
        self.cursor = earlier;
    }

    /// A cursor for another branch, which sees the cells before `cursor` and allocates elsewhere.
    #[inline]
    pub fn share(&mut self, cursor: Cursor) -> Cursor {
        if cursor.segment != NO_SEGMENT {
            let header = self.header(cursor.segment);
            self.set_header(cursor.segment, Header(header.0 + Header::ONE_HOLDER));
        }
        Cursor { segment: cursor.segment, top: 0, limit: 0 }
    }

    #[inline]
    pub fn take_cursor(&mut self) -> Cursor {
        std::mem::replace(&mut self.cursor, Cursor::EMPTY)
    }

    #[inline]
    pub fn set_cursor(&mut self, cursor: Cursor) {
        self.cursor = cursor;
    }

    #[inline]
    pub fn release(&mut self, cursor: Cursor) {
        let mut segment = cursor.segment;
        while segment != NO_SEGMENT {
            let header = self.header(segment);
            debug_assert!(header.0 >= Header::ONE_HOLDER, "each cursor is released once");
            if !header.has_one_holder() {
                return self.set_header(segment, Header(header.0 - Header::ONE_HOLDER));
            }
            segment = self.recycle(segment);
        }
    }

    /// Puts `segment` on its free list, and returns the one before it.
    #[inline]
    fn recycle(&mut self, segment: u32) -> u32 {
        let header = self.header(segment);
        let next_free = std::mem::replace(&mut self.free[header.class() as usize], segment);
        self.free_cells += 1 << header.class();
        debug_assert!(header.0 / Header::ONE_HOLDER == 1, "a segment is freed by its last holder");
        self.set_header(
            segment,
            Header(Header::new(next_free, header.class()).0 - Header::ONE_HOLDER),
        );
        header.previous()
    }

    #[inline]
    fn header(&self, segment: u32) -> Header {
        Header(self.cells[segment as usize].bits())
    }

    #[inline]
    fn set_header(&mut self, segment: u32, header: Header) {
        self.cells[segment as usize] = Word::from_bits(header.0);
    }
}
