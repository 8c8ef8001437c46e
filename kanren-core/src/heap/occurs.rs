//! The occurs check, and what keeps it from reading a long list again at each of its tails.
//!
//! Nothing here needs to be undone, or kept apart for each branch:
//!
//! - A variable is *loose* until some branch puts it in a compound, and a loose one occurs in no term.
//!   That covers the results of functions and the variables of `fresh!`, whatever the term holds.
//! - A part that is ground by bindings which will last as long as it does is marked so where it lies.

use super::Heap;
use crate::word::{Attributes, Word};

/// A check that reads no more compounds than this is always made, for what it finds to be ground.
const SHORT_CHECK: usize = 16;
/// Parts are marked once this many checks of their size have been made.
const CHECKS_BEFORE_MARKING: usize = 8;

#[derive(Default)]
pub(super) struct Checks {
    pub pending: Vec<Word>,
    /// The compounds that long checks have read since parts were last marked.
    read: u32,
    /// How many long checks for loose variables are skipped before the next is made.
    to_skip: u32,
}

impl Heap {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fresh(&mut self) -> Word {
        let cell = self.allocate(2) + 1;
        let variable = self.variable_at(cell);
        self.set_cells(cell - 1, &[variable.as_loose(), variable]);
        variable
    }

    #[inline(always)]
    pub(super) fn is_loose(&self, variable: Word) -> bool {
        self.cell(variable.cell() - 1) == variable.as_loose()
    }

    /// Must be told of each term that becomes a field of a compound.
    #[inline(always)]
    pub fn enclose(&mut self, term: Word) {
        if term.is_variable() {
            self.enclose_variable(term);
        }
    }

    #[inline(never)]
    fn enclose_variable(&mut self, variable: Word) {
        // The engine's own compounds may have empty fields.
        let term = if variable == Word::NONE { Word::NIL } else { self.walk(variable) };
        if term.is_variable() && self.is_loose(term) {
            self.set_cell(term.cell() - 1, Word::NONE);
        }
    }

    /// The occurs check: [`Word::NONE`] if `variable` is in `term`, and otherwise `term` walked.
    /// A term that turns out to be ground comes back marked, so it is never scanned again.
    #[inline(always)]
    pub fn without(&mut self, variable: Word, term: Word) -> Word {
        if term.is_ground() {
            return term;
        }
        match self.walk(term) {
            term if term == variable => Word::NONE,
            term if term.is_variable() || term.is_ground() => term,
            compound => self.scan_for(variable, compound),
        }
    }

    #[inline(never)]
    pub(super) fn scan_for(&mut self, variable: Word, compound: Word) -> Word {
        let mut read = 0;
        let scanned = self.scan(variable, compound, |_| {
            read += 1;
            read < SHORT_CHECK
        });
        if read < SHORT_CHECK { scanned } else { self.scan_long(variable, compound) }
    }

    #[cold]
    fn scan_long(&mut self, variable: Word, compound: Word) -> Word {
        if self.checks.to_skip > 0 && self.is_loose(variable) {
            self.checks.to_skip -= 1;
            return compound;
        }
        let mut revisits = self.revisits();
        let mut read = 0_u32;
        let scanned = self.scan(variable, compound, |part| {
            read = read.saturating_add(1);
            revisits.is_new(part)
        });
        self.checks.to_skip = read;
        self.checks.read = self.checks.read.saturating_add(read);
        let cost_of_marking = CHECKS_BEFORE_MARKING.saturating_mul(read as usize);
        if scanned.is_ground() && self.checks.read as usize > cost_of_marking.max(self.trail.len())
        {
            self.checks.read = 0;
            self.mark_lasting_parts(compound);
        }
        scanned
    }

    /// [`Self::without`], which reads only the parts that `is_wanted`.
    #[inline(always)]
    fn scan(
        &mut self,
        variable: Word,
        compound: Word,
        mut is_wanted: impl FnMut(Word) -> bool,
    ) -> Word {
        self.checks.pending.clear();
        let mut next = compound;
        let mut ground = true;
        loop {
            for cell in next.fields() {
                let field = self.walk(self.cell(cell));
                if field.is_variable() {
                    debug_assert!(!self.is_loose(field), "each field of a compound is enclosed");
                    if field == variable {
                        return Word::NONE;
                    }
                    ground = false;
                } else if !field.is_ground() && is_wanted(field) {
                    self.checks.pending.push(field);
                }
            }
            match self.checks.pending.pop() {
                Some(term) => next = term,
                None if ground => return compound.grounded(),
                None => return compound,
            }
        }
    }

    /// Marks parts of `compound` as ground in their cells, where every branch that sees them agrees.
    fn mark_lasting_parts(&mut self, compound: Word) {
        // For the while, the bindings that could be undone or withdrawn are out of their cells.
        (0..self.trail.len()).rev().for_each(|change| self.swap_if_shared(change));
        let mut open = vec![compound.fields()];
        while let Some(cells) = open.last_mut() {
            if cells.start == cells.end {
                open.pop();
                if let Some(cell) = open.last().and_then(|outer| self.cell_of_value(outer.start)) {
                    self.set_cell(cell, self.cell(cell).grounded());
                }
                continue;
            }
            match self.cell_of_value(cells.start).map(|cell| self.cell(cell)) {
                Some(field) if field.is_ground() => cells.start += 1,
                Some(field) => open.push(field.fields()),
                None => break,
            }
        }
        (0..self.trail.len()).for_each(|change| self.swap_if_shared(change));
    }

    fn swap_if_shared(&mut self, change: usize) {
        let change = &mut self.trail[change];
        if change.variable.ordinal() < self.registers.private_from {
            std::mem::swap(&mut self.arena.cells[change.variable.cell()], &mut change.other);
        }
    }

    /// Where the value of the field in `cell` lies, if the cells alone lead to one.
    fn cell_of_value(&self, mut cell: usize) -> Option<usize> {
        loop {
            match self.cell(cell) {
                held if !held.is_variable() => return Some(cell),
                held if held.cell() == cell || Attributes::from_word(held).is_some() => {
                    return None;
                }
                variable => cell = variable.cell(),
            }
        }
    }
}
