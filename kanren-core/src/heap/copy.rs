//! Copies terms out of the heap, so that they outlive their branch.

use super::packing::{cell_of, first_pair, half_of, pack_plain};
use super::{AnyAtom, Reader};
use crate::disposal::DisposingVec;
use crate::slots::Slots;
use crate::word::{Functor, Sort, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::Arc;

/// A term of no more cells than this is copied as a tree, whatever it shares.
const SMALL_TREE: usize = 1 << 12;
/// A tree is given up once it is seen to be this many times as large as its source.
const MOST_UNFOLDING: usize = 16;
/// The cells of memory that it takes to remember one cell of a source.
const COST_OF_SHARING: usize = 4;
/// After each so many cells of a packed list, a loop is tried that is quicker but costs more to start.
const LONG_LIST: usize = 8;

/// How a copy is laid out. Writing a tree is much the faster, since it remembers nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Always a tree.
    Tree,
    /// A tree if that is small, and otherwise one copy of each distinct part. Terms that are equal up
    /// to the naming of variables have equal copies.
    Canonical,
    /// A tree, unless the source shares much.
    Quick,
    /// [`Layout::Quick`], with lists of small leaves [packed](super::packing).
    Packed,
}

/// The storage of some copied terms.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Terms {
    pub cells: Vec<Word>,
    pub atoms: DisposingVec<Arc<dyn AnyAtom>>,
}

impl Terms {
    pub fn reader(&self) -> Reader<'_> {
        Reader::of_copy(&self.cells, &self.atoms)
    }
}

/// Replaces variables by unknowns, numbered from left to right.
pub(crate) struct Copier {
    pub terms: Terms,
    /// The variable behind each unknown.
    pub variables: Vec<Word>,
    renamed: FxHashMap<Word, Word>,
    max_cells: usize,
    pub layout: Layout,
    /// Whether some copy shares its parts.
    pub has_shared: bool,
    /// Whether the copy stays in its query, so that atoms can keep their words.
    is_local: bool,
    /// Variables before this ordinal are kept as they are: the copy will come back among them.
    pub kept_before: u32,
}

impl Copier {
    /// A copier for terms that will come back into the same heap.
    pub fn local(max_bytes: usize) -> Copier {
        Copier { is_local: true, ..Copier::new(max_bytes) }
    }

    pub fn clear(&mut self) {
        self.terms.cells.clear();
        self.terms.atoms.clear();
        self.variables.clear();
        if !self.renamed.is_empty() {
            self.renamed.clear();
        }
    }

    pub fn with(self, layout: Layout) -> Copier {
        Copier { layout, ..self }
    }

    pub fn new(max_bytes: usize) -> Copier {
        Copier {
            terms: Terms::default(),
            variables: Vec::new(),
            renamed: FxHashMap::default(),
            is_local: false,
            kept_before: 0,
            layout: Layout::Canonical,
            has_shared: false,
            max_cells: (max_bytes / size_of::<Word>()).min(super::MAX_CELLS),
        }
    }

    /// The copy of `term`, or `None` if it would pass the size limit.
    #[inline]
    pub fn copy(&mut self, source: Reader<'_>, term: Word) -> Option<Word> {
        let term = source.walk(term);
        if term.is_compound() {
            self.copy_compound(source, term)
        } else {
            Some(self.copy_leaf(source, term))
        }
    }

    fn copy_compound(&mut self, source: Reader<'_>, term: Word) -> Option<Word> {
        let start = self.terms.cells.len();
        let tree =
            self.copy_tree(source, term).filter(|_| self.terms.cells.len() <= self.max_cells);
        let size = self.terms.cells.len() - start;
        match self.layout {
            Layout::Tree => tree,
            Layout::Canonical if size <= SMALL_TREE => tree,
            Layout::Quick | Layout::Packed if tree.is_some() => tree,
            _ => self.copy_shared(source, term, start),
        }
    }

    /// `None` if the tree is too large, for the limit or for the layout.
    #[inline(always)]
    fn copy_tree(&mut self, source: Reader<'_>, term: Word) -> Option<Word> {
        let root = self.start_compound(source, term);
        let mut next_review = self.max_cells.min(root.cell() + SMALL_TREE);
        // The new cells hold their source's words until the loop reaches them.
        let mut cells = root.fields();
        let mut postponed = Vec::new();
        loop {
            while let Some(cell) = cells.next() {
                let field = source.walk(self.terms.cells[cell]);
                let is_pair = field.is_compound() && field.fields().len() == 2;
                let (cell, field) = match is_pair
                    && cells.is_empty()
                    && !source.cells[field.cell()].is_compound()
                {
                    true => self.copy_leaves(source, cell, field),
                    false => (cell, field),
                };
                self.terms.cells[cell] = if field.is_compound() {
                    let copy = self.start_compound(source, field);
                    if copy.cell() > next_review {
                        next_review = self.review(source, term, root.cell())?;
                    }
                    if !cells.is_empty() {
                        postponed.push(cells);
                    }
                    cells = copy.fields();
                    copy
                } else {
                    self.copy_leaf(source, field)
                };
            }
            match postponed.pop() {
                Some(rest) => cells = rest,
                None => return Some(root),
            }
        }
    }

    /// The cell up to which the tree of `term`, which begins at `start`, may grow before the next review.
    #[cold]
    fn review(&self, source: Reader<'_>, term: Word, start: usize) -> Option<usize> {
        let size = self.terms.cells.len() - start;
        let is_given_up = match self.layout {
            _ if self.terms.cells.len() > self.max_cells => true,
            Layout::Tree => false,
            Layout::Canonical => true,
            Layout::Quick | Layout::Packed => {
                source.fold_slowly(term, 0, size / MOST_UNFOLDING, &mut |word, _| word).is_some()
            }
        };
        (!is_given_up).then(|| self.max_cells.min(start.saturating_add(size.saturating_mul(4))))
    }

    /// Replaces the cells from `start` on by one copy of each distinct part of `term`.
    #[cold]
    fn copy_shared(&mut self, source: Reader<'_>, term: Word, start: usize) -> Option<Word> {
        let hash_of =
            |of: Word, fields: &[Word]| FxBuildHasher.hash_one((of.variant(), fields)) as u32;
        let most = self.max_cells.saturating_sub(start) / COST_OF_SHARING;
        let mut parts: Vec<Word> = Vec::new();
        let mut slots = Slots::default();
        self.terms.cells.truncate(start);
        self.has_shared = true;
        source.fold_slowly(term, 0, most, &mut |word, fields| {
            if !word.is_compound() {
                return self.copy_leaf(source, word);
            }
            let cells = &mut self.terms.cells;
            let part = |known: u32| (parts[known as usize], &cells[parts[known as usize].fields()]);
            let hash = hash_of(word, fields);
            slots.reserve(1, |known| hash_of(part(known).0, part(known).1));
            let is_same =
                |known| part(known).0.functor() == word.functor() && part(known).1 == fields;
            let number = slots.find(hash, is_same).unwrap_or_else(|vacancy| {
                parts.push(Word::compound(word.functor(), cells.len(), false));
                cells.extend_from_slice(fields);
                slots.fill(vacancy, hash)
            });
            parts[number as usize]
        })
    }

    /// Copies `list` into `cell` for as long as its items are leaves, since nothing need then be
    /// postponed or read back. Returns the rest of the list, and the cell for that.
    #[inline(never)]
    fn copy_leaves(
        &mut self,
        source: Reader<'_>,
        mut cell: usize,
        mut list: Word,
    ) -> (usize, Word) {
        while list.is_compound()
            && let [head, tail] = source.cells[list.fields()]
            && let head = source.walk(head)
            && !head.is_compound()
            && self.terms.cells.len() <= self.max_cells
        {
            let head = self.copy_leaf(source, head);
            let first = self.terms.cells.len();
            if self.layout == Layout::Packed
                && list.functor() == Functor::PAIR
                && half_of(head).is_some()
            {
                self.terms.cells[cell] = first_pair(first);
                list = self.pack(source, list);
            } else {
                self.terms.cells[cell] = Word::compound(list.functor(), first, false);
                self.terms.cells.push(head);
                list = source.walk(tail);
            }
            cell = self.terms.cells.len();
            self.terms.cells.push(list);
        }
        (cell, list)
    }

    /// Appends as many items of `list` as can be packed, and the empty half. Returns the rest.
    #[inline(always)]
    fn pack(&mut self, source: Reader<'_>, mut list: Word) -> Word {
        let mut count = 0;
        loop {
            let first = self.take_half(source, &mut list);
            let second = if first == 0 { 0 } else { self.take_half(source, &mut list) };
            self.terms.cells.push(cell_of(first, second));
            if second == 0 {
                return list;
            }
            count += 1;
            if count % LONG_LIST == 0 {
                list = source.walk(pack_plain(source.cells, list, &mut self.terms.cells));
            }
        }
    }

    /// The first item of `list` as a half, or else the empty half.
    #[inline(always)]
    fn take_half(&mut self, source: Reader<'_>, list: &mut Word) -> u32 {
        if list.functor() == Functor::PAIR
            && let Some(&[head, tail]) = source.cells.get(list.cell()..list.cell() + 2)
            && let head = source.walk(head)
            && !head.is_compound()
            && let Some(half) = half_of(self.copy_leaf(source, head))
        {
            *list = source.walk(tail);
            return half;
        }
        0
    }

    #[inline(always)]
    fn start_compound(&mut self, source: Reader<'_>, compound: Word) -> Word {
        let first = self.terms.cells.len();
        match source.cells[compound.fields()] {
            [only] => self.terms.cells.push(only),
            [head, tail] => self.terms.cells.extend_from_slice(&[head, tail]),
            ref fields => self.terms.cells.extend_from_slice(fields),
        }
        Word::compound(compound.functor(), first, false)
    }

    #[inline(always)]
    fn copy_leaf(&mut self, source: Reader<'_>, leaf: Word) -> Word {
        if leaf.is_variable() || (leaf.payload(Sort::Atom).is_some() && !self.is_local) {
            self.rename(source, leaf)
        } else {
            leaf
        }
    }

    fn rename(&mut self, source: Reader<'_>, leaf: Word) -> Word {
        if leaf.is_variable() && leaf.ordinal() < self.kept_before {
            return leaf;
        }
        *self.renamed.entry(leaf).or_insert_with(|| match source.atom(leaf) {
            Some(atom) => {
                self.terms.atoms.push(Arc::clone(atom));
                Word::constant(Sort::Atom, self.terms.atoms.len() as u64 - 1)
            }
            None => {
                self.variables.push(leaf);
                Word::constant(Sort::Unknown, self.variables.len() as u64 - 1)
            }
        })
    }

    /// The number that `variable` has been given, if it has been copied.
    pub fn number_of(&self, variable: Word) -> Option<u64> {
        self.renamed.get(&variable)?.payload(Sort::Unknown)
    }
}
