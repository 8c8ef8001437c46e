//! Some terms, split into their ground parts and the rest.

use super::{Heap, Reader};
use crate::footprint::resident;
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;

/// In a pattern, the place of a ground term.
pub(crate) const HOLE: Word = Word::NONE;

/// Fewer variables than this are numbered by a search.
const FEW_VARIABLES: usize = 16;

/// Terms that are equal up to the naming of variables have equal patterns and values.
#[derive(Default)]
pub(crate) struct Outline {
    /// In prefix order: a [`HOLE`] for each largest ground part, an unknown for each variable, and a
    /// compound word for each other part, of which only the functor counts. In a large term those
    /// words are marked as ground to number them, and a part that recurs is the [`Sort::Bound`] of its number.
    pub pattern: Vec<Word>,
    /// What is in the holes, from the [`Pool`](super::Pool).
    pub values: Vec<Word>,
    /// The variable behind each unknown.
    pub variables: Vec<Word>,
    numbers: FxHashMap<Word, usize>,
    numbered_parts: u64,
}

impl Outline {
    #[inline]
    pub fn clear(&mut self) {
        self.pattern.clear();
        self.values.clear();
        self.variables.clear();
        self.numbered_parts = 0;
        if !self.numbers.is_empty() {
            self.numbers = FxHashMap::default();
        }
    }

    #[inline(always)]
    pub(super) fn push_value(&mut self, value: Word) {
        self.pattern.push(HOLE);
        self.values.push(value);
    }

    /// Starts a compound that may recur, and returns its number.
    pub(super) fn push_numbered(&mut self, compound: Word) -> u64 {
        self.pattern.push(Word::compound(compound.functor(), 0, true));
        self.numbered_parts += 1;
        self.numbered_parts - 1
    }

    pub(super) fn push_repeat(&mut self, number: u64) {
        self.pattern.push(Word::constant(Sort::Bound, number));
    }

    pub fn bytes(&self) -> usize {
        resident(&self.pattern) + resident(&self.values) + 4 * resident(&self.variables)
    }

    #[inline]
    pub(super) fn push_variable(&mut self, variable: Word) {
        let count = self.variables.len();
        let number = match self.variables.iter().take(FEW_VARIABLES).position(|&v| v == variable) {
            Some(number) => number,
            None if count < FEW_VARIABLES => count,
            None => *self.numbers.entry(variable).or_insert(count),
        };
        if number == count {
            self.variables.push(variable);
        }
        self.pattern.push(Word::constant(Sort::Unknown, number as u64));
    }
}

/// The terms that stand for the holes and the unknowns of a pattern.
#[derive(Default)]
pub(crate) struct Match {
    pub values: Vec<Word>,
    pub unknowns: Vec<Word>,
    pending: Vec<Word>,
    numbered: Vec<Word>,
}

impl Match {
    /// Whether `terms` have the form of `pattern`. It is not checked that the values are ground.
    /// Where an unknown or a part recurs, so must the very same word.
    #[inline]
    pub fn find(&mut self, reader: Reader<'_>, pattern: &[Word], terms: &[Word]) -> bool {
        self.values.clear();
        self.unknowns.clear();
        self.pending.clear();
        self.numbered.clear();
        let mut terms = terms.iter().copied();
        pattern.iter().all(|&part| {
            let Some(term) = self.pending.pop().or_else(|| terms.next()) else { return false };
            let term = reader.walk(term);
            match part.payload(Sort::Unknown).map(|number| self.unknowns.get(number as usize)) {
                Some(Some(&earlier)) => return earlier == term,
                Some(None) => self.unknowns.push(term),
                None if part == HOLE => self.values.push(term),
                None if !part.is_compound() => {
                    let number = part.payload(Sort::Bound).unwrap_or_default();
                    return self.numbered[number as usize] == term;
                }
                None if part.functor() != term.functor() => return false,
                None => {
                    self.numbered.extend(part.is_ground().then_some(term));
                    self.pending.extend(reader.cells[term.fields()].iter().rev());
                }
            }
            true
        })
    }
}

impl Heap {
    /// Appends the terms of an outline to `terms`, and their new variables to `variables`.
    pub fn build_outline(
        &mut self,
        pattern: &[Word],
        values: &[Word],
        terms: &mut Vec<Word>,
        variables: &mut Vec<Word>,
    ) {
        let mut values = values.iter().copied();
        let mut empty_cells = Vec::new();
        let mut numbered = Vec::new();
        for &part in pattern {
            let cell = empty_cells.pop();
            let term = if let Some(number) = part.payload(Sort::Unknown) {
                if number as usize == variables.len() {
                    variables.push(self.fresh());
                }
                variables[number as usize]
            } else if part == HOLE {
                values.next().unwrap_or(Word::NIL)
            } else if let Some(number) = part.payload(Sort::Bound) {
                numbered[number as usize]
            } else {
                let first = self.allocate(part.functor().arity());
                let compound = Word::compound(part.functor(), first, false);
                empty_cells.extend(compound.fields().rev());
                numbered.extend(part.is_ground().then_some(compound));
                compound
            };
            match cell {
                Some(cell) => {
                    self.enclose(term);
                    self.set_cell(cell, term);
                }
                None => terms.push(term),
            }
        }
    }
}
