//! The rows of one table, and the indexes through which instances of its call read them.

use crate::control::row_set::RowSet;
use crate::heap::{Match, Reader};
use crate::word::{Sort, Word};

/// No row, index or consumer.
pub(crate) const NONE: u32 = u32::MAX;

/// Calls of further patterns try every row.
const MOST_INDEXES: usize = 32;

/// A ground row has a pooled word for each column. Any other is a portable row.
pub(super) struct Answers {
    pub set: RowSet,
    pub is_ground: bool,
    /// The rows that readers know of, and the indexes hold.
    pub announced: u32,
    pub indexes: Vec<Index>,
    /// While it is filled and keeps the best: the rows as they were released, each again for each
    /// better value.
    pub released: Vec<u32>,
    /// What it has been counted as in the query's memory.
    charged: usize,
}

/// The rows that have the form of a pattern, chained in order by what is in its holes.
pub(super) struct Index {
    pattern: Box<[Word]>,
    /// By chain.
    keys: RowSet,
    pub chains: Vec<Chain>,
    /// By row.
    pub next: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub first: u32,
    pub last: u32,
    /// The newest of those that wait for its rows.
    pub consumers: u32,
}

/// The rows of one chain of one index, or all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Selection {
    pub(super) index: u32,
    pub(super) chain: u32,
}

impl Selection {
    pub const ALL: Selection = Selection { index: NONE, chain: NONE };
}

impl Index {
    #[inline]
    fn chain(&mut self, key: &[Word]) -> u32 {
        let (chain, is_new) = self.keys.insert(key);
        if is_new {
            self.chains.push(Chain { first: NONE, last: NONE, consumers: NONE });
        }
        chain
    }

    /// Takes in the rows below `end`, and tells `wake` once of each chain with consumers that grows.
    fn extend(
        &mut self,
        set: &RowSet,
        end: u32,
        (heap, matched): (Reader<'_>, &mut Match),
        wake: &mut dyn FnMut(u32, u32),
    ) {
        let start = self.next.len() as u32;
        self.next.resize(end as usize, NONE);
        for row in start..end {
            if !matched.find(heap, &self.pattern, set.rows.get(row as usize)) {
                continue;
            }
            let number = self.chain(&matched.values);
            let chain = &mut self.chains[number as usize];
            let previous = std::mem::replace(&mut chain.last, row);
            *self.next.get_mut(previous as usize).unwrap_or(&mut chain.first) = row;
            if chain.consumers != NONE && !(start..end).contains(&previous) {
                wake(number, chain.consumers);
            }
        }
    }

    fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(self.chains.as_slice()) + size_of_val(self.next.as_slice())
    }
}

impl Answers {
    pub fn new() -> Answers {
        let set = RowSet::default();
        Answers {
            set,
            is_ground: true,
            announced: 0,
            indexes: Vec::new(),
            released: Vec::new(),
            charged: 0,
        }
    }

    /// Lets readers know of all rows, and tells `wake` of each chain with consumers that grows.
    pub fn announce(
        &mut self,
        heap: Reader<'_>,
        matched: &mut Match,
        wake: &mut dyn FnMut(Selection, u32),
    ) {
        self.set.flush();
        self.announced = self.set.rows.len() as u32;
        for (number, index) in (0..).zip(&mut self.indexes).filter(|_| self.is_ground) {
            let mut wake = |chain, consumers| wake(Selection { index: number, chain }, consumers);
            index.extend(&self.set, self.announced, (heap, matched), &mut wake);
        }
    }

    /// The rows that unify with the terms of this outline. `None` means that there are none, and
    /// that there can be none later unless it `may_grow`.
    #[inline]
    pub fn select(
        &mut self,
        (pattern, values): (&[Word], &[Word]),
        may_grow: bool,
        scratch: (Reader<'_>, &mut Match),
    ) -> Option<Selection> {
        let is_open = |(place, part): (u64, &Word)| part.payload(Sort::Unknown) == Some(place);
        if (0..).zip(pattern).all(is_open) {
            return Some(Selection::ALL);
        }
        let known = self.indexes.iter().position(|index| index.pattern.iter().eq(pattern));
        let Some(number) = known.or_else(|| self.add_index(pattern, scratch)) else {
            return Some(Selection::ALL);
        };
        let index = &mut self.indexes[number];
        let chain = if may_grow { index.chain(values) } else { index.keys.find(values)? };
        Some(Selection { index: number as u32, chain })
    }

    #[cold]
    fn add_index(&mut self, pattern: &[Word], scratch: (Reader<'_>, &mut Match)) -> Option<usize> {
        let number = Some(self.indexes.len()).filter(|&count| count < MOST_INDEXES)?;
        let keys = RowSet::default();
        let mut index =
            Index { pattern: pattern.into(), keys, chains: Vec::new(), next: Vec::new() };
        index.extend(&self.set, self.announced, scratch, &mut |_, _| {});
        self.indexes.push(index);
        Some(number)
    }

    /// Brings its part of `total` up to date.
    #[inline]
    pub fn charge(&mut self, total: &mut usize) {
        let bytes = self.set.bytes()
            + size_of_val(self.released.as_slice())
            + self.indexes.iter().map(Index::bytes).sum::<usize>();
        *total = *total + bytes - std::mem::replace(&mut self.charged, bytes);
    }

    pub fn discharge(&mut self, total: &mut usize) {
        *total -= std::mem::take(&mut self.charged);
    }
}
