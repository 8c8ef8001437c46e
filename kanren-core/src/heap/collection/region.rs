//! Which cells of a region are live, and where they go.

use crate::heap::arena::{Arena, Cursor, GRAIN};
use crate::word::Word;
use std::ops::Range;

const GRAINS_IN_PAGE: usize = u64::BITS as usize;
/// The cells of a page.
const PAGE: usize = GRAINS_IN_PAGE * GRAIN;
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
#[derive(Clone, Copy)]
struct Grain {
    live: u16,
    terms: u16,
    links: u16,
    /// Where its first live cell goes. The others follow that.
    to: u32,
}

struct Page {
    /// The grains that are in the region, and those that have a live cell.
    included: u64,
    live: u64,
    grains: [Grain; GRAINS_IN_PAGE],
}

impl Page {
    const EMPTY: Page = Page {
        included: 0,
        live: 0,
        grains: [Grain { live: 0, terms: 0, links: 0, to: 0 }; GRAINS_IN_PAGE],
    };
}

/// The place in its page of the grain of `cell`.
#[inline]
fn place(cell: usize) -> usize {
    cell % PAGE / GRAIN
}

pub(super) struct Region {
    /// The cells of each segment, oldest first.
    segments: Vec<Range<usize>>,
    /// The start of the first segment, if that is no part of the region.
    excluded: Range<usize>,
    /// For each page of the arena, its index in `pages` if the region touches it.
    directory: Vec<u32>,
    pages: Vec<Page>,
}

impl Region {
    pub fn new(arena: &Arena, newest_first: &[u32], excluded: Range<usize>) -> Region {
        let mut directory = vec![NO_PAGE; arena.cells.len().div_ceil(PAGE)];
        let mut pages = Vec::new();
        let mut segments = Vec::with_capacity(newest_first.len());
        for &segment in newest_first.iter().rev() {
            let cells = arena.cells_of(segment);
            let mut start = cells.start;
            while start < cells.end {
                let index = &mut directory[start / PAGE];
                if *index == NO_PAGE {
                    *index = pages.len() as u32;
                    pages.push(Page::EMPTY);
                }
                let end = cells.end.min((start + 1).next_multiple_of(PAGE));
                let grains = u64::MAX >> (GRAINS_IN_PAGE - (end - start) / GRAIN);
                pages[*index as usize].included |= grains << place(start);
                start = end;
            }
            segments.push(cells);
        }
        Region { segments, excluded, directory, pages }
    }

    /// The page of `cell`, if its grain is in the region.
    #[inline]
    fn page(&self, cell: usize) -> Option<&Page> {
        let page = self.pages.get(*self.directory.get(cell / PAGE)? as usize)?;
        (page.included >> place(cell) & 1 == 1).then_some(page)
    }

    #[inline]
    fn page_mut(&mut self, cell: usize) -> &mut Page {
        &mut self.pages[self.directory[cell / PAGE] as usize]
    }

    /// Cell 0 is in no region, so a word of bookkeeping below 2³³ refers to nothing.
    #[inline]
    fn grain(&self, cell: usize) -> Option<&Grain> {
        let page = self.page(cell).filter(|_| cell != 0 && !self.excluded.contains(&cell))?;
        Some(&page.grains[place(cell)])
    }

    #[inline]
    fn grain_mut(&mut self, cell: usize) -> &mut Grain {
        &mut self.page_mut(cell).grains[place(cell)]
    }

    pub fn has_segment(&self, segment: u32) -> bool {
        self.page(segment as usize).is_some()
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
        let page = self.page_mut(cell);
        page.live |= 1 << place(cell);
        let grain = &mut page.grains[place(cell)];
        let bit = 1 << (cell % GRAIN);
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

    /// The first grain among some `cells` of one segment that has a live cell, and where it starts.
    #[inline]
    fn next_live(&self, mut cells: Range<usize>) -> Option<(usize, Grain)> {
        while !cells.is_empty() {
            let page = self.page(cells.start)?;
            let later = page.live >> place(cells.start);
            if later != 0 {
                let start = cells.start + later.trailing_zeros() as usize * GRAIN;
                return cells.contains(&start).then(|| (start, page.grains[place(start)]));
            }
            cells.start = (cells.start + 1).next_multiple_of(PAGE);
        }
        None
    }

    /// Gives the live cells their places, and returns the cursor after the last. Neighbours stay
    /// together, since they may be one term, and nothing goes beyond where it is.
    pub fn lay_out(&mut self) -> Cursor {
        let mut target = 0;
        let mut top = self.excluded.end.max(self.segments[0].start + 1);
        for source in 0..self.segments.len() {
            let mut cells = self.segments[source].clone();
            while let Some((start, _)) = self.next_live(cells.clone()) {
                let (end, count) = self.run(start, cells.end);
                while top + count > self.segments[target].end {
                    target += 1;
                    top = self.segments[target].start + 1;
                }
                for first in (start..end).step_by(GRAIN) {
                    let grain = self.grain_mut(first);
                    grain.to = top as u32;
                    top += grain.live.count_ones() as usize;
                }
                cells.start = end;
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
        for mut cells in self.segments.iter().cloned() {
            arena.remove_floor(cells.start as u32);
            while let Some((first, grain)) = self.next_live(cells.clone()) {
                let Grain { mut live, terms, links, mut to } = grain;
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
                cells.start = first + GRAIN;
            }
        }
    }
}
