//! Copies terms out of the heap, so that they outlive their branch.

use super::{AnyAtom, Heap, Reader};
use crate::disposal::DisposingVec;
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The storage of some copied terms. The layout is canonical, so terms that are equal up to the
/// naming of variables have equal copies.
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

    pub fn new(max_bytes: usize) -> Copier {
        Copier {
            terms: Terms::default(),
            variables: Vec::new(),
            renamed: FxHashMap::default(),
            is_local: false,
            kept_before: 0,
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
        let root = self.start_compound(source, term)?;
        // The new cells hold their source's words until the loop reaches them.
        let mut cells = root.fields();
        let mut postponed = Vec::new();
        loop {
            while let Some(cell) = cells.next() {
                let field = source.walk(self.terms.cells[cell]);
                let (cell, field) =
                    match cells.is_empty() && field.is_compound() && field.fields().len() == 2 {
                        true => self.copy_leaves(source, cell, field)?,
                        false => (cell, field),
                    };
                self.terms.cells[cell] = if field.is_compound() {
                    let copy = self.start_compound(source, field)?;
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

    /// Copies `list` into `cell` for as long as its items are leaves, since nothing need then be
    /// postponed or read back. Returns the rest of the list, and the cell for that.
    #[inline(never)]
    fn copy_leaves(
        &mut self,
        source: Reader<'_>,
        mut cell: usize,
        mut list: Word,
    ) -> Option<(usize, Word)> {
        while list.is_compound()
            && let [head, tail] = source.cells[list.fields()]
            && let head = source.walk(head)
            && !head.is_compound()
        {
            let head = self.copy_leaf(source, head);
            let first = self.terms.cells.len();
            if first >= self.max_cells {
                return None;
            }
            self.terms.cells[cell] = Word::compound(list.functor(), first, false);
            self.terms.cells.extend_from_slice(&[head, tail]);
            cell = first + 1;
            list = source.walk(tail);
        }
        Some((cell, list))
    }

    #[inline(always)]
    fn start_compound(&mut self, source: Reader<'_>, compound: Word) -> Option<Word> {
        let first = self.terms.cells.len();
        match source.cells[compound.fields()] {
            [head, tail] => self.terms.cells.extend_from_slice(&[head, tail]),
            ref fields => self.terms.cells.extend_from_slice(fields),
        }
        (first < self.max_cells).then(|| Word::compound(compound.functor(), first, false))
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

impl Heap {
    /// Brings a copied term back. `unknowns` gives the terms for its first unknowns, and is
    /// extended with a new variable for each of the others.
    #[inline(always)]
    pub fn paste(&mut self, source: Reader<'_>, term: Word, unknowns: &mut Vec<Word>) -> Word {
        if term.is_compound() {
            self.paste_compound(source, term, unknowns)
        } else if term.payload(Sort::Unknown).or(term.payload(Sort::Atom)).is_some() {
            self.paste_leaf(source, term, unknowns)
        } else {
            term
        }
    }

    fn paste_compound(&mut self, source: Reader<'_>, term: Word, unknowns: &mut Vec<Word>) -> Word {
        // Children are finished before their parent, so that it can be marked as ground.
        let mut open = vec![(term, term.fields())];
        let mut finished = Vec::new();
        while let Some((compound, cells)) = open.last_mut() {
            match cells.next().map(|cell| source.cells[cell]) {
                Some(field) if field.is_compound() => open.push((field, field.fields())),
                Some(leaf) => finished.push(self.paste_leaf(source, leaf, unknowns)),
                None => {
                    let first = finished.len() - compound.functor().arity();
                    let pasted = self.compound(compound.functor(), &finished[first..]);
                    finished.truncate(first);
                    finished.push(pasted);
                    open.pop();
                }
            }
        }
        finished[0]
    }

    #[inline]
    fn paste_leaf(&mut self, source: Reader<'_>, leaf: Word, unknowns: &mut Vec<Word>) -> Word {
        if let Some(number) = leaf.payload(Sort::Unknown) {
            while unknowns.len() <= number as usize {
                unknowns.push(self.fresh());
            }
            return unknowns[number as usize];
        }
        source.atom(leaf).map_or(leaf, |atom| self.atoms.intern(&**atom, || Arc::clone(atom)))
    }
}
