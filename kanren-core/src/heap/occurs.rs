//! The occurs check, and what keeps it from reading a long list again at each of its tails.
//!
//! None of this adds work to a choice or a fork:
//!
//! - A variable is *loose* until some branch puts it in a compound or binds another variable to it,
//!   so a loose one occurs in no term. That covers the results of functions and the variables of
//!   `fresh!`, whatever the term holds.
//! - A part that is ground by bindings which will last as long as it does is marked so where it lies.
//! - Any other long term that is ground gets a [`Bookmark`], which moves along it as it is walked.

use super::Heap;
use super::token::Token;
use crate::word::{Attributes, Word};
use rustc_hash::FxHashSet;

/// A check that reads no more compounds than this is always made, for what it finds to be ground.
const SHORT_CHECK: usize = 16;
/// Parts are marked once this many checks of their size have been made.
const CHECKS_BEFORE_MARKING: usize = 8;

/// The compounds beyond a bookmark that are searched, and how often that may fail in a row.
const BOOKMARK_REACH: usize = 64;
const MOST_MISSES: u32 = 16;
const MOST_BOOKMARKS: usize = 16;

/// A compound that is ground on the branches that have the token.
struct Bookmark {
    part: Word,
    token: Token,
    misses: u32,
}

/// The newest last.
#[derive(Default)]
struct Bookmarks(Vec<Bookmark>);

#[derive(Default)]
pub(super) struct Checks {
    /// Made with the first, which keeps a small query small.
    bookmarks: Option<Box<Bookmarks>>,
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

    /// Must be told of each term that becomes a field of a compound, or the value of a variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enclose(&mut self, term: Word) {
        // The engine's own compounds may have empty fields, which look like variables in cell 0.
        if term.is_variable()
            && let Some(before) = self.arena.cells.get_mut(term.cell().wrapping_sub(1))
            && *before == term.as_loose()
        {
            *before = Word::NONE;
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
        if self.move_bookmark_to(compound) {
            return compound.grounded();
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
            if !self.mark_lasting_parts(compound) {
                self.add_bookmark(compound);
            }
        }
        scanned
    }

    fn add_bookmark(&mut self, part: Word) {
        let token = self.leave_token();
        let Bookmarks(bookmarks) = &mut **self.checks.bookmarks.get_or_insert_default();
        if bookmarks.len() == MOST_BOOKMARKS {
            bookmarks.remove(0);
        }
        bookmarks.push(Bookmark { part, token, misses: 0 });
    }

    /// Returns whether some bookmark of the running branch was at `part`, or a little before it.
    fn move_bookmark_to(&mut self, part: Word) -> bool {
        let Some(mut bookmarks) = self.checks.bookmarks.take() else { return false };
        let mut is_found = false;
        bookmarks.0.retain_mut(|bookmark| {
            if !is_found && self.has_token(bookmark.token) {
                is_found = self.is_near(bookmark.part, part);
                bookmark.misses = if is_found { 0 } else { bookmark.misses + 1 };
                bookmark.part = if is_found { part } else { bookmark.part };
            }
            bookmark.misses < MOST_MISSES
        });
        self.checks.bookmarks = Some(bookmarks);
        is_found
    }

    /// Whether `part` is among the first compounds of `whole`, breadth first.
    fn is_near(&mut self, whole: Word, part: Word) -> bool {
        self.checks.pending.clear();
        self.checks.pending.push(whole);
        for place in 0..BOOKMARK_REACH {
            let Some(&next) = self.checks.pending.get(place) else { break };
            if next.ungrounded() == part {
                return true;
            }
            for cell in next.fields() {
                let field = self.walk(self.cell(cell));
                self.checks.pending.extend(field.is_compound().then_some(field));
            }
        }
        false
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

    /// Marks the parts of a ground `compound` in their cells, where every branch that sees them agrees.
    /// Returns whether that holds of them all.
    fn mark_lasting_parts(&mut self, compound: Word) -> bool {
        let trailed = self.trail.iter().map(|change| change.variable);
        let shared = trailed.filter(|variable| variable.ordinal() < self.registers.private_from);
        let undoable: FxHashSet<usize> = shared.map(Word::cell).collect();
        let mut revisits = self.revisits();
        // For each compound: the fields that are left, its place, and whether all so far will last.
        let mut open = vec![(compound.fields(), None, true)];
        while let Some((cells, _, lasts)) = open.last_mut() {
            if let Some(cell) = cells.next() {
                let field = self.walk(self.cell(cell));
                let place = self.lasting_place(cell, &undoable);
                let is_read = !field.is_ground() && revisits.is_new(field);
                *lasts &= place.is_some() && (field.is_ground() || is_read);
                open.extend(is_read.then(|| (field.fields(), place, true)));
            } else if let Some((_, place, lasts)) = open.pop() {
                if let Some(cell) = place.filter(|_| lasts) {
                    self.set_cell(cell, self.cell(cell).grounded());
                }
                let Some((_, _, outer_lasts)) = open.last_mut() else { return lasts };
                *outer_lasts &= lasts;
            }
        }
        false
    }

    /// The cell that has the value of the field in `cell`, unless the way there leads through the
    /// branch's own bindings or through an `undoable` cell.
    fn lasting_place(&self, mut cell: usize, undoable: &FxHashSet<usize>) -> Option<usize> {
        while !undoable.contains(&cell) {
            match self.cell(cell) {
                held if !held.is_variable() => return Some(cell),
                held if held.cell() == cell || Attributes::from_word(held).is_some() => break,
                variable => cell = variable.cell(),
            }
        }
        None
    }
}
