//! Goes through the roots twice: to mark what they reach, and to tell them where that has gone.

use super::region::{Content, Region};
use crate::heap::Heap;
use crate::heap::arena::{Arena, Cursor};
use crate::sorting;
use crate::word::{Attributes, Sort, Word};
use std::ops::Range;

pub(crate) struct Tracer {
    region: Region,
    is_moving: bool,
    /// Terms of the region that have been reached, and lists of which only the first cell is marked.
    terms: Vec<Word>,
    lists: Vec<u32>,
    /// The cells and roots that have been looked at.
    work: usize,
    budget: usize,
    /// If variables are renumbered from some ordinal on: that, and those of the unbound ones.
    renumbered_from: Option<u32>,
    ordinals: Vec<u32>,
    /// Whether each atom has been reached.
    atoms: Vec<bool>,
}

impl Tracer {
    /// The bits of a link that are a cell's number.
    pub const LINK_MASK: u64 = (1 << 30) - 1;

    pub(super) fn new(
        region: Region,
        budget: usize,
        renumbered_from: Option<u32>,
        atoms: usize,
    ) -> Tracer {
        Tracer {
            region,
            is_moving: false,
            terms: Vec::new(),
            lists: Vec::new(),
            work: 0,
            budget,
            renumbered_from,
            ordinals: Vec::new(),
            atoms: vec![false; atoms],
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.is_moving
    }

    pub fn is_over_budget(&self) -> bool {
        !self.is_moving && self.work > self.budget
    }

    pub fn work(&self) -> usize {
        self.work
    }

    /// A root that is a term, attributes, or bookkeeping that is below 2³³ or has its top bit set.
    #[inline(never)]
    pub fn word(&mut self, word: &mut Word) {
        if self.is_moving {
            *word = self.moved(*word);
        } else {
            self.work += 1;
            self.reach(*word);
        }
    }

    /// A root that is a list of records. Its first record stays, even if it is spent.
    pub fn records(&mut self, list: &mut u32) {
        if self.is_moving {
            *list = self.destination(*list as usize) as u32;
        } else if self.mark_link(*list as usize) {
            self.lists.push(*list);
        }
    }

    #[inline]
    fn reach(&mut self, word: Word) {
        if let Some(mut attributes) = Attributes::from_word(word) {
            self.records(&mut attributes.records);
        } else if word.has_cells() && self.region.contains(word.cell()) {
            self.terms.push(word);
        } else if let Some(atom) = word.payload(Sort::Atom)
            && let Some(is_reached) = self.atoms.get_mut(atom as usize)
        {
            *is_reached = true;
        }
    }

    pub(super) fn has_met(&self, atom: Word) -> bool {
        atom.payload(Sort::Atom).is_some_and(|atom| self.atoms[atom as usize])
    }

    /// Whether `segment` was in the region.
    pub(super) fn has_had(&self, segment: u32) -> bool {
        self.region.has_segment(segment)
    }

    /// Whether `cell` is in the region, and not marked.
    pub fn is_dead(&self, cell: usize) -> bool {
        self.region.is_dead(cell)
    }

    /// Marks a cell whose low bits name another, and returns whether [`Self::is_dead`] held.
    pub fn mark_link(&mut self, cell: usize) -> bool {
        self.work += 1;
        self.region.contains(cell) && self.region.mark(cell, Content::Link)
    }

    /// Marks cells that refer to nothing.
    pub fn mark_data(&mut self, cells: Range<usize>) {
        if self.is_dead(cells.start) {
            self.work += cells.len();
            cells.for_each(|cell| _ = self.region.mark(cell, Content::Data));
        }
    }

    /// Marks a cell of the region that holds a term.
    #[inline]
    pub fn mark_term(&mut self, heap: &mut Heap, cell: usize) {
        if !self.region.mark(cell, Content::Term) {
            return;
        }
        self.work += 1;
        let held = heap.cell(cell);
        if held.is_variable() && held.cell() == cell {
            self.mark_variable(heap, held);
        } else {
            self.reach(held);
        }
    }

    /// No other branch sees `variable`, so what the bindings say of it can go into its cells.
    fn mark_variable(&mut self, heap: &mut Heap, variable: Word) {
        let cell = variable.cell();
        let entry = heap.held_by(variable);
        if entry != Word::NONE {
            heap.write_in_place(variable, entry);
        }
        if heap.cell(cell) != variable {
            return self.reach(entry);
        }
        // The note that it is loose moves as attributes do, so it lapses if the ordinal changes.
        if heap.is_loose(variable) {
            self.region.mark(cell - 1, Content::Term);
        }
        if variable.is_constrained() {
            self.region.mark(cell + 1, Content::Term);
            self.reach(heap.cell(cell + 1));
        }
        if self.renumbered_from.is_some_and(|first| variable.ordinal() >= first) {
            self.ordinals.push(variable.ordinal());
        }
    }

    /// Marks all the terms that have been reached, and returns a list that is still to be marked.
    pub(super) fn mark_terms(&mut self, heap: &mut Heap) -> Option<u32> {
        while !self.is_over_budget() {
            let Some(term) = self.terms.pop() else { return self.lists.pop() };
            let count = if term.is_variable() { 1 } else { term.functor().arity() };
            // The last field is pushed first, so a list's items do not pile up.
            for cell in (term.cell()..term.cell() + count).rev() {
                self.mark_term(heap, cell);
            }
        }
        None
    }

    /// Moves the live cells together and frees the rest. Returns the branch's new cursor.
    pub(super) fn slide(&mut self, arena: &mut Arena) -> Cursor {
        self.is_moving = true;
        sorting::sort(&mut self.ordinals);
        let cursor = self.region.lay_out();
        self.region.move_cells(arena, |word, content| match content {
            Content::Term => self.moved(word),
            Content::Link => {
                let cell = self.destination((word.bits() & Tracer::LINK_MASK) as usize);
                Word::from_bits(word.bits() & !Tracer::LINK_MASK | cell as u64)
            }
            Content::Data => word,
        });
        arena.rewind(cursor);
        cursor
    }

    /// Where a cell that is not dead has gone.
    #[inline]
    pub fn destination(&self, cell: usize) -> usize {
        self.region.destination(cell).unwrap_or(cell)
    }

    #[inline]
    fn moved(&self, word: Word) -> Word {
        match word.has_cells().then(|| self.region.destination(word.cell())).flatten() {
            Some(cell) if word.is_variable() && Attributes::from_word(word).is_none() => {
                word.at(cell).with_ordinal(self.new_ordinal(word.ordinal()))
            }
            Some(cell) => word.at(cell),
            None => word,
        }
    }

    /// Unbound variables keep their order, which decides how they unify.
    #[inline]
    pub(super) fn new_ordinal(&self, ordinal: u32) -> u32 {
        match self.renumbered_from {
            Some(first) if self.is_moving && ordinal > first => {
                first + self.ordinals.partition_point(|&older| older < ordinal) as u32
            }
            _ => ordinal,
        }
    }
}
