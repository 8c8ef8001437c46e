//! One copy of each ground term, in cells that every branch sees and none frees.
//!
//! Two pooled terms are equal only if their words are, and the parts of one are pooled too. So a
//! term that has been met before is hashed, compared and stored in constant time.

mod repeats;

use super::Heap;
use super::arena::GRAIN;
use super::outline::{HOLE, Outline};
use super::token::Token;
use crate::footprint::resident;
use crate::slots::Slots;
use crate::word::{Functor, Sort, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// A term of fewer compounds than this is read again rather than remembered.
const LEAST_TO_REMEMBER: usize = 32;
/// A term with more compounds than this round its unknowns is searched for parts that recur.
const MOST_PLAIN_COMPOUNDS: usize = 1 << 12;
const MOST_CELLS_AT_ONCE: usize = 1 << 15;

#[derive(Default)]
pub(crate) struct Pool {
    terms: Vec<Word>,
    slots: Slots,
    free: Range<usize>,
    /// A bit for each [`GRAIN`] of the heap, set if that is the pool's.
    grains: Vec<u64>,
    memory: Memory,
    /// The compounds that are being read, the innermost last.
    open: Vec<Open>,
    /// More than the ordinal of each constant of `eigen!` that has been met.
    eigens: u32,
}

struct Open {
    compound: Word,
    fields_read: usize,
    /// Where it starts in the pattern.
    start: usize,
}

/// The pooled forms of large terms, for the branches that have the token.
#[derive(Default)]
struct Memory {
    pooled: FxHashMap<Word, Word>,
    token: Option<Token>,
}

impl Memory {
    fn check(&mut self, heap: &Heap) {
        if self.token.take_if(|token| !heap.has_token(*token)).is_some() {
            self.pooled = FxHashMap::default();
        }
    }
}

impl Pool {
    /// Adds `terms` to `outline`, unless its pattern would at some time be longer than `most`.
    #[inline]
    pub fn outline(
        &mut self,
        heap: &mut Heap,
        terms: &[Word],
        outline: &mut Outline,
        most: usize,
    ) -> bool {
        for &term in terms {
            let term = heap.walk(term);
            if !self.add_leaf(term, outline) && !self.add_compound(heap, term, outline, most) {
                return false;
            }
        }
        true
    }

    /// Starts a branch that shares nothing with any other but the pool.
    pub fn start_branch(&self, heap: &mut Heap) {
        heap.start_empty();
        heap.registers.variables = self.eigens;
    }

    #[inline(always)]
    fn add_leaf(&mut self, term: Word, outline: &mut Outline) -> bool {
        if term.is_variable() {
            outline.push_variable(term);
        } else if term.is_immediate() {
            self.note_eigen(term);
            outline.push_value(term);
        } else if self.holds(term) {
            outline.push_value(term.grounded());
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    fn note_eigen(&mut self, term: Word) {
        if let Some(ordinal) = term.payload(Sort::Eigen) {
            self.eigens = self.eigens.max(ordinal as u32 + 1);
        }
    }

    #[inline]
    pub fn holds(&self, compound: Word) -> bool {
        let grain = compound.cell() / GRAIN;
        self.grains.get(grain / 64).is_some_and(|bits| bits >> (grain % 64) & 1 == 1)
    }

    #[inline(never)]
    fn add_compound(
        &mut self,
        heap: &mut Heap,
        compound: Word,
        outline: &mut Outline,
        most: usize,
    ) -> bool {
        self.memory.check(heap);
        let remembered = self.memory.pooled.len();
        let before = (outline.pattern.len(), outline.values.len());
        let mut visits = usize::from(self.enter(compound, outline));
        let mut unpooled = 0;
        while outline.pattern.len() <= most
            && unpooled <= MOST_PLAIN_COMPOUNDS
            && let Some(open) = self.open.last_mut()
        {
            if let Some(cell) = open.compound.fields().nth(open.fields_read) {
                open.fields_read += 1;
                let field = heap.walk(heap.cell(cell));
                visits += usize::from(!self.add_leaf(field, outline) && self.enter(field, outline));
            } else if let Some(Open { compound, start, .. }) = self.open.pop() {
                match self.close(heap, compound, start, outline) {
                    Some(_) if visits < LEAST_TO_REMEMBER => {}
                    Some(pooled) => _ = self.memory.pooled.insert(compound.ungrounded(), pooled),
                    None => unpooled += 1,
                }
            }
        }
        if self.memory.pooled.len() > remembered {
            self.memory.token = Some(heap.leave_token());
        }
        heap.note_bytes(visits * size_of::<[Word; 4]>());
        let is_whole = self.open.drain(..).len() == 0;
        if unpooled <= MOST_PLAIN_COMPOUNDS {
            return is_whole;
        }
        outline.pattern.truncate(before.0);
        outline.values.truncate(before.1);
        self.add_with_repeats(heap, compound, outline);
        outline.pattern.len() <= most
    }

    /// Returns whether its fields must be read.
    fn enter(&mut self, compound: Word, outline: &mut Outline) -> bool {
        if let Some(&pooled) = self.memory.pooled.get(&compound.ungrounded()) {
            outline.push_value(pooled);
            return false;
        }
        self.open.push(Open { compound, fields_read: 0, start: outline.pattern.len() });
        outline.pattern.push(Word::compound(compound.functor(), 0, false));
        true
    }

    /// Turns a compound whose fields are all holes into one hole, and returns its value.
    fn close(
        &mut self,
        heap: &mut Heap,
        compound: Word,
        start: usize,
        outline: &mut Outline,
    ) -> Option<Word> {
        let arity = compound.functor().arity();
        let parts = &outline.pattern[start + 1..];
        if parts.len() != arity || parts.iter().any(|&part| part != HOLE) {
            return None;
        }
        let first = outline.values.len() - arity;
        let fields = &outline.values[first..];
        // A cell that is marked as ground is the same on every branch, so next time it is a leaf.
        for (cell, &field) in compound.fields().zip(fields) {
            if heap.cell(cell).is_compound() && heap.cell(cell).is_ground() {
                heap.set_cell(cell, field);
            }
        }
        let pooled = self.compound(heap, compound.functor(), fields);
        outline.pattern.truncate(start);
        outline.values.truncate(first);
        outline.push_value(pooled);
        Some(pooled)
    }

    fn compound(&mut self, heap: &mut Heap, functor: Functor, fields: &[Word]) -> Word {
        let hash_of =
            |of: Functor, fields: &[Word]| FxBuildHasher.hash_one((of.variant(), fields)) as u32;
        let hash = hash_of(functor, fields);
        self.slots.reserve(1, |known| {
            let known = self.terms[known as usize];
            hash_of(known.functor(), &heap.arena.cells[known.fields()])
        });
        let is_same = |known: u32| {
            let known = self.terms[known as usize];
            known.functor() == functor && heap.arena.cells[known.fields()] == *fields
        };
        match self.slots.find(hash, is_same) {
            Ok(known) => self.terms[known as usize],
            Err(vacancy) => {
                let first = self.allocate(heap, fields.len());
                heap.set_cells(first, fields);
                self.slots.fill(vacancy, hash);
                self.terms.push(Word::compound(functor, first, true));
                self.terms[self.terms.len() - 1]
            }
        }
    }

    fn allocate(&mut self, heap: &mut Heap, count: usize) -> usize {
        if self.free.len() < count.max(1) {
            self.free = heap.arena.reserve(self.terms.len().min(MOST_CELLS_AT_ONCE).max(count + 1));
            self.grains.resize(self.free.end.div_ceil(64 * GRAIN), 0);
            for grain in self.free.start / GRAIN..self.free.end / GRAIN {
                self.grains[grain / 64] |= 1 << (grain % 64);
            }
        }
        self.free.start += count;
        self.free.start - count
    }

    /// Without its cells, which the heap counts.
    pub fn bytes(&self) -> usize {
        size_of_val(self.terms.as_slice())
            + resident(&self.open)
            + resident(&self.grains)
            + self.slots.bytes()
            + self.memory.pooled.capacity() * size_of::<[Word; 2]>()
    }
}
