//! An index that finds the rows with the same known parts as a call.

use super::pattern::Pattern;
use super::rows::Rows;
use std::sync::OnceLock;

/// Rows whose parts hash alike form a ring, in the order in which they were added. A ring is known
/// by its last row, which leads back to the first.
pub(super) struct Hashed {
    pub pattern: Pattern,
    /// Open addressing, at most three quarters full. A slot is 0, or has a ring's last row plus one
    /// in `row_mask`, and some of its hash in the other bits.
    slots: Vec<u32>,
    row_mask: u32,
    rings: usize,
    /// Empty while each row is a ring by itself.
    next: Vec<u32>,
    /// For each row, the length of its ring up to there. Only reordering asks for it often.
    lengths: OnceLock<Vec<u32>>,
}

impl Hashed {
    pub fn new(pattern: Pattern, rows: &Rows) -> Hashed {
        let mut index = Hashed {
            pattern,
            slots: vec![0; 2 * rows.len().clamp(2, 32).next_power_of_two() as usize],
            row_mask: u32::MAX >> (rows.len() | 1).leading_zeros(),
            rings: 0,
            next: Vec::new(),
            lengths: OnceLock::new(),
        };
        for row in 0..rows.len() {
            index.push(rows, row);
        }
        index.next.shrink_to_fit();
        index
    }

    /// The last row of the ring for `hash` if there is one, and its slot.
    #[inline(always)]
    pub fn probe(&self, hash: u64, is_ring: impl Fn(u32) -> bool) -> (Option<u32>, usize) {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        loop {
            let slot = self.slots[place];
            if slot == 0 {
                return (None, place);
            }
            let row = slot ^ self.tag(hash);
            if row <= self.row_mask && is_ring(row - 1) {
                return (Some(row - 1), place);
            }
            place = (place + 1) & mask;
        }
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.row_mask
    }

    /// The last of the rows with this hash.
    #[inline(always)]
    pub fn last(&self, rows: &Rows, hash: u64) -> Option<u32> {
        self.probe(hash, |row| rows.hash(self.pattern, row) == hash).0
    }

    #[cold]
    pub fn has_hash(&self, rows: &Rows, row: u32, hash: u64) -> bool {
        rows.hash(self.pattern, row) == hash
    }

    /// The next row of the ring.
    #[inline(always)]
    pub fn after(&self, row: u32) -> u32 {
        self.next.get(row as usize).copied().unwrap_or(row)
    }

    /// The length of the ring that ends in `last`.
    pub fn length(&self, last: u32) -> u32 {
        if self.after(last) == last {
            return 1;
        }
        let lengths = self.lengths.get_or_init(|| {
            let mut lengths = vec![1; self.next.len()];
            for (row, &next) in self.next.iter().enumerate() {
                if next as usize > row {
                    lengths[next as usize] = lengths[row] + 1;
                }
            }
            lengths
        });
        lengths[last as usize]
    }

    /// Adds `row`, which follows the last that was added.
    pub fn push(&mut self, rows: &Rows, row: u32) {
        if row >= self.row_mask {
            let bit = self.row_mask + 1;
            self.slots.iter_mut().for_each(|slot| *slot &= !bit);
            self.row_mask |= bit;
        }
        if self.rings >= self.slots.len() / 4 * 3 {
            self.grow(rows);
        }
        let hash = rows.hash(self.pattern, row);
        let (last, place) = self.probe(hash, |other| rows.hash(self.pattern, other) == hash);
        self.slots[place] = self.tag(hash) | (row + 1);
        if let Some(last) = last {
            self.next.extend(self.next.len() as u32..row);
            let first = std::mem::replace(&mut self.next[last as usize], row);
            self.next.push(first);
        } else {
            self.rings += 1;
            if !self.next.is_empty() {
                self.next.push(row);
            }
        }
        if let Some(lengths) = self.lengths.get_mut() {
            lengths.push(last.map_or(1, |last| lengths[last as usize] + 1));
        }
    }

    #[cold]
    fn grow(&mut self, rows: &Rows) {
        let larger = vec![0; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot != 0 {
                let hash = rows.hash(self.pattern, (slot & self.row_mask) - 1);
                let (_, place) = self.probe(hash, |_| false);
                self.slots[place] = slot;
            }
        }
    }
}
