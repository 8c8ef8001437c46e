//! Which cells of a region are live, and where they go.

use crate::heap::arena::{Arena, Cursor, GRAIN};
use crate::word::Word;
use std::ops::Range;

/// The cells of a page. Only the pages that the region touches have grains.
const PAGE: usize = 1 << 10;
const NO_PAGE: u32 = u32::MAX;

/// How a live cell is read.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Term,
    /// Its low bits are a cell's number.
    Link,
    Data,
}

/// What is known of [`GRAIN`] cells, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Grain {
    live: u16,
    terms: u16,
    links: u16,
    is_in_region: bool,
    /// Where its first live cell goes. The others follow that.
    to: u32,
}

pub(super) struct Region {
    /// The cells of each segment, oldest first.
    segments: Vec<Range<usize>>,
    /// The start of the first segment, if that is no part of the region.
    excluded: Range<usize>,
    /// For each page of the arena, the place of its first grain.
    pages: Vec<u32>,
    grains: Vec<Grain>,
}

impl Region {
    pub fn new(arena: &Arena, newest_first: &[u32], excluded: Range<usize>) -> Region {
        let pages = vec![NO_PAGE; arena.cells.len().div_ceil(PAGE)];
        let mut region = Region { segments: Vec::new(), excluded, pages, grains: Vec::new() };
        for &segment in newest_first.iter().rev() {
            let cells = arena.cells_of(segment);
            for page in &mut region.pages[cells.start / PAGE..cells.end.div_ceil(PAGE)] {
                if *page == NO_PAGE {
                    *page = region.grains.len() as u32;
                    region.grains.resize(region.grains.len() + PAGE / GRAIN, Grain::default());
                }
            }
            for cell in cells.clone().step_by(GRAIN) {
                region.grain_mut(cell).is_in_region = true;
            }
            region.segments.push(cells);
        }
        region
    }

    /// Cell 0 is in no region, so a word of bookkeeping below 2³³ refers to nothing.
    #[inline]
    fn grain(&self, cell: usize) -> Option<&Grain> {
        self.grain_around(cell).filter(|_| cell != 0 && !self.excluded.contains(&cell))
    }

    #[inline]
    pub fn has_segment(&self, segment: u32) -> bool {
        self.grain_around(segment as usize).is_some()
    }

    #[inline]
    fn grain_around(&self, cell: usize) -> Option<&Grain> {
        let first = *self.pages.get(cell / PAGE).filter(|&&first| first != NO_PAGE)?;
        Some(&self.grains[first as usize + cell % PAGE / GRAIN]).filter(|grain| grain.is_in_region)
    }

    #[inline]
    fn grain_mut(&mut self, cell: usize) -> &mut Grain {
        &mut self.grains[self.pages[cell / PAGE] as usize + cell % PAGE / GRAIN]
    }

    #[inline]
    pub fn contains(&self, cell: usize) -> bool {
        self.grain(cell).is_some()
    }

    pub fn is_dead(&self, cell: usize) -> bool {
        self.grain(cell).is_some_and(|grain| grain.live >> (cell % GRAIN) & 1 == 0)
    }

    /// Marks a cell of the region, and returns whether it was not marked before.
    #[inline]
    pub fn mark(&mut self, cell: usize, content: Content) -> bool {
        debug_assert!(self.contains(cell), "no term lies partly in the region");
        let bit = 1 << (cell % GRAIN);
        let grain = self.grain_mut(cell);
        let is_new = grain.live & bit == 0;
        grain.live |= bit;
        match content {
            Content::Term => grain.terms |= bit,
            Content::Link => grain.links |= bit,
            Content::Data => {}
        }
        is_new
    }

    /// Where a live cell goes, if it is in the region.
    #[inline]
    pub fn destination(&self, cell: usize) -> Option<usize> {
        let grain = self.grain(cell)?;
        debug_assert!(!self.is_dead(cell), "only marked cells are referred to");
        Some(grain.to as usize + (grain.live & ((1 << (cell % GRAIN)) - 1)).count_ones() as usize)
    }

    /// Gives the live cells their places, and returns the cursor after the last. Neighbours stay
    /// together, since they may be one term, and nothing goes beyond where it is.
    pub fn lay_out(&mut self) -> Cursor {
        let mut target = 0;
        let mut top = self.excluded.end.max(self.segments[0].start + 1);
        for source in 0..self.segments.len() {
            let Range { mut start, end } = self.segments[source];
            while start < end {
                let (run_end, count) = self.run(start, end);
                while top + count > self.segments[target].end {
                    target += 1;
                    top = self.segments[target].start + 1;
                }
                while start < run_end {
                    let grain = self.grain_mut(start);
                    grain.to = top as u32;
                    top += if count == 0 { 0 } else { grain.live.count_ones() as usize };
                    start += GRAIN;
                }
            }
        }
        Cursor::within(self.segments[target].clone(), top)
    }

    /// Where the grains from `start` on cease to be joined by live cells, and how many those have.
    #[inline]
    fn run(&mut self, start: usize, end: usize) -> (usize, usize) {
        let mut next = start;
        let mut count = 0;
        loop {
            let live = self.grain_mut(next).live;
            if live == 0 {
                return (next + GRAIN, count);
            }
            count += live.count_ones() as usize;
            next += GRAIN;
            if next == end || live >> (GRAIN - 1) & self.grain_mut(next).live & 1 == 0 {
                return (next, count);
            }
        }
    }

    /// Moves each live cell to its place, with the content that `update` gives it.
    #[inline]
    pub fn move_cells(&self, arena: &mut Arena, update: impl Fn(Word, Content) -> Word) {
        for segment in &self.segments {
            arena.remove_floor(segment.start as u32);
            for first in segment.clone().step_by(GRAIN) {
                let Some(&Grain { mut live, terms, links, mut to, .. }) = self.grain_around(first)
                else {
                    continue;
                };
                while live != 0 {
                    let offset = live.trailing_zeros();
                    let content = match (terms >> offset & 1, links >> offset & 1) {
                        (1, _) => Content::Term,
                        (_, 1) => Content::Link,
                        _ => Content::Data,
                    };
                    arena.cells[to as usize] =
                        update(arena.cells[first + offset as usize], content);
                    to += 1;
                    live &= live - 1;
                }
            }
        }
    }
}
