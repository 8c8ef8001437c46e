//! Rids the trail of the entries that cut choices have left on it.

use crate::heap::{Change, Heap, Mark};
use crate::word::{Attributes, Word};
use rustc_hash::FxHashMap;
use std::ops::Range;

impl Heap {
    /// Takes back some of the trail's writes. Each entry then has the word that it had written.
    pub(super) fn swap_out(&mut self, entries: Range<usize>) {
        for change in self.trail[entries].iter_mut().rev() {
            std::mem::swap(&mut self.arena.cells[change.variable.cell()], &mut change.other);
        }
    }

    pub(super) fn swap_in(&mut self, entries: Range<usize>) {
        for change in &mut self.trail[entries] {
            std::mem::swap(&mut self.arena.cells[change.variable.cell()], &mut change.other);
        }
    }

    /// Keeps, from `start` on, one entry between two `marks` for each variable that is older than
    /// the earlier mark. Before the first, those are the variables below the ordinal `floor`.
    pub(super) fn tidy_trail(&mut self, start: usize, floor: u32, marks: &mut [Mark]) {
        let end = self.trail.len();
        self.swap_out(start..end);
        let mut marks = marks.iter_mut().peekable();
        let mut shared_below = floor;
        let mut kept = start;
        let mut kept_at_mark = start;
        // Only a constrained variable is written more than once.
        let mut latest_entries = FxHashMap::default();
        for index in start..end {
            while let Some(mark) = marks.next_if(|mark| mark.trail as usize == index) {
                mark.trail = kept as u32;
                kept_at_mark = kept;
                shared_below = mark.registers.variables;
            }
            let Change { variable, other: written } = self.trail[index];
            if variable.ordinal() >= shared_below {
                self.write_in_place(variable, written);
                continue;
            }
            let other = std::mem::replace(&mut self.arena.cells[variable.cell()], written);
            if variable.is_constrained() {
                let latest = latest_entries.entry(variable).or_insert(kept);
                if (kept_at_mark..kept).contains(latest) {
                    continue;
                }
                *latest = kept;
            }
            self.trail[kept] = Change { variable, other };
            kept += 1;
        }
        marks.for_each(|mark| mark.trail = kept as u32);
        self.trail.truncate(kept);
        self.trail_checked =
            if self.trail_checked >= end { kept } else { self.trail_checked.min(start) };
    }

    /// Gives a variable that no mark and no other branch sees a value or attributes, for good.
    pub(super) fn write_in_place(&mut self, variable: Word, word: Word) {
        if Attributes::from_word(word).is_none() {
            return self.set_cell(variable.cell(), word);
        }
        self.set_cell(variable.cell() + 1, word);
        if self.held_by(variable) != Word::NONE {
            self.overlay.set(&mut self.bindings, variable.ordinal(), Word::NONE);
        }
    }
}
