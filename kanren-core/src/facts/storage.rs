//! The rows of a table of facts, and its indexes.

use crate::heap::{Copier, Heap, Reader, Terms};
use crate::logic::{Form, HeapRef, Logic};
use crate::slots::Slots;
use crate::word::{Functor, Sort, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hasher};
use std::sync::{Arc, OnceLock};

/// No row.
pub(super) const END: u32 = u32::MAX;
/// Later columns are not indexed.
const INDEXED_COLUMNS: usize = 64;

/// A value that does not fit in a word that means the same in every query.
type Large = Arc<(Word, Terms)>;

/// The rows that agree in some columns, chained in order. Rows whose keys merely hash alike share a
/// chain, and unification tells them apart.
#[derive(Clone, Default)]
struct Index {
    /// The first row of each chain.
    firsts: Slots,
    next: Vec<u32>,
    /// For the first row of a chain, its last and its length.
    ends: Vec<(u32, u32)>,
}

impl Index {
    #[inline]
    fn first(&self, hash: u32) -> u32 {
        if self.firsts.is_empty() { END } else { self.firsts.find(hash, |_| true).unwrap_or(END) }
    }

    /// Adds the row after the last.
    #[inline]
    fn push(&mut self, hash: u32) {
        let row = self.next.len() as u32;
        self.next.push(END);
        self.ends.push((row, 1));
        self.firsts.reserve(1);
        match self.firsts.find(hash, |_| true) {
            Ok(first) => {
                let (last, length) = &mut self.ends[first as usize];
                self.next[std::mem::replace(last, row) as usize] = row;
                *length += 1;
            }
            Err(vacancy) => self.firsts.fill(vacancy, hash, row),
        }
    }
}

/// The indexes so far, each on a set of columns. It only grows, so reading it takes no lock.
#[derive(Clone, Default)]
struct Indexes(OnceLock<Box<(u64, Index, Indexes)>>);

#[derive(Clone)]
pub(super) struct Storage {
    width: usize,
    /// The functor of a row, if its fields are the columns. Otherwise the row is the one column.
    pub functor: Option<Functor>,
    pub is_tuple: bool,
    /// Row after row. A large value is an unknown with its number, and a removed row starts with
    /// [`Word::NONE`].
    cells: Vec<Word>,
    removed: usize,
    large: Vec<Large>,
    large_numbers: FxHashMap<Large, u64>,
    indexes: Indexes,
}

fn hash_of(known: u64, columns: impl Iterator<Item = Word>) -> u32 {
    let mut hasher = FxBuildHasher.build_hasher();
    let indexed =
        columns.take(INDEXED_COLUMNS).enumerate().filter(|(column, _)| known >> column & 1 == 1);
    indexed.for_each(|(_, word)| hasher.write_u64(word.bits()));
    hasher.finish() as u32
}

/// A walked term as a large value, unless it is not ground.
#[inline]
fn as_large(reader: Reader<'_>, term: Word) -> Option<(Word, Terms)> {
    let mut copier = Copier::new(usize::MAX);
    let root = copier.copy(reader, term)?;
    copier.variables.is_empty().then_some((root, copier.terms))
}

#[inline]
fn is_small(word: Word) -> bool {
    word.is_immediate() && word.payload(Sort::Atom).is_none()
}

impl Storage {
    pub fn new<T: Logic>() -> Storage {
        let (arity, is_tuple) = match T::FORM {
            Form::Variants([only]) | Form::Derived([only]) => {
                (only.fields.len(), only.name.is_empty())
            }
            _ => (0, false),
        };
        Storage {
            width: arity.max(1),
            functor: (arity > 0).then(|| Functor::pack(0, arity)),
            is_tuple,
            cells: Vec::new(),
            removed: 0,
            large: Vec::new(),
            large_numbers: FxHashMap::default(),
            indexes: Indexes::default(),
        }
    }

    #[inline]
    fn rows(&self) -> usize {
        self.cells.len() / self.width
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.rows() - self.removed
    }

    #[inline]
    fn row(&self, row: u32) -> &[Word] {
        &self.cells[row as usize * self.width..][..self.width]
    }

    #[inline]
    fn index(&self, known: u64) -> &Index {
        let build = || {
            let mut index = Index::default();
            self.cells
                .chunks(self.width)
                .for_each(|row| index.push(hash_of(known, row.iter().copied())));
            Box::new((known, index, Indexes::default()))
        };
        let mut entry = self.indexes.0.get_or_init(build);
        while entry.0 != known {
            entry = entry.2.0.get_or_init(build);
        }
        &entry.1
    }

    #[inline]
    fn all_columns(&self) -> u64 {
        u64::MAX >> (INDEXED_COLUMNS - self.width.min(INDEXED_COLUMNS))
    }

    /// The cells of a row. `heap` is scratch space.
    fn encode<T: Logic>(&mut self, heap: &mut Heap, row: &T) -> Vec<Word> {
        let mark = heap.mark();
        let term = row.to_term(HeapRef(heap)).own_word();
        let reader = heap.reader();
        let has_fields = self.functor.is_some();
        let columns = (0..self.width)
            .map(|column| if has_fields { reader.field(term, column) } else { term });
        let large = |term: Word| (!is_small(term)).then(|| as_large(reader, term)).flatten();
        let cells = columns
            .map(|term| large(term).map_or(term, |large| self.number_of(Arc::new(large))))
            .collect();
        heap.undo(&mark);
        cells
    }

    #[inline]
    fn position(&self, cells: &[Word]) -> Option<u32> {
        let index = self.index(self.all_columns());
        let hash = hash_of(self.all_columns(), cells.iter().copied());
        let chain = std::iter::successors(Some(index.first(hash)), |&row| {
            index.next.get(row as usize).copied()
        });
        chain.take_while(|&row| row != END).find(|&row| self.row(row) == cells)
    }

    /// Returns how many of the rows are new.
    pub fn extend<T: Logic>(&mut self, rows: impl IntoIterator<Item = T>) -> usize {
        let before = self.rows();
        let mut heap = Heap::new();
        for row in rows {
            let cells = self.encode(&mut heap, &row);
            if self.position(&cells).is_none() {
                assert!(self.rows() < END as usize, "a table of facts holds at most 2³² - 1 rows");
                let mut indexes = &mut self.indexes;
                while let Some((known, index, later)) =
                    indexes.0.get_mut().map(|entry| &mut **entry)
                {
                    index.push(hash_of(*known, cells.iter().copied()));
                    indexes = later;
                }
                self.cells.extend(cells);
            }
        }
        self.rows() - before
    }

    pub fn remove<T: Logic>(&mut self, row: &T) -> bool {
        let cells = self.encode(&mut Heap::new(), row);
        let Some(row) = self.position(&cells) else { return false };
        self.cells[row as usize * self.width] = Word::NONE;
        self.removed += 1;
        if self.removed > self.len() {
            self.compact();
        }
        true
    }

    /// Frees the removed rows, and the large values that only they held.
    #[inline]
    fn compact(&mut self) {
        let cells = std::mem::take(&mut self.cells);
        let large = std::mem::take(&mut self.large);
        (self.removed, self.large_numbers, self.indexes) = Default::default();
        for &cell in cells.chunks(self.width).filter(|row| row[0] != Word::NONE).flatten() {
            let renumbered = cell
                .payload(Sort::Unknown)
                .map(|number| self.number_of(Arc::clone(&large[number as usize])));
            self.cells.push(renumbered.unwrap_or(cell));
        }
    }

    #[inline]
    fn number_of(&mut self, large: Large) -> Word {
        let number = *self.large_numbers.entry(large).or_insert_with_key(|large| {
            self.large.push(Arc::clone(large));
            self.large.len() as u64 - 1
        });
        Word::constant(Sort::Unknown, number)
    }

    /// The set of the fields of `columns` that are ground, and the first row that may match them.
    #[inline]
    pub fn first_candidate(&self, reader: Reader<'_>, columns: Word) -> (u64, u32) {
        let mut known = 0;
        let mut hasher = FxBuildHasher.build_hasher();
        for column in 0..self.width.min(INDEXED_COLUMNS) {
            let term = reader.field(columns, column);
            let cell = if is_small(term) {
                term
            } else if !term.is_variable() && reader.first_variable(term).is_none() {
                match as_large(reader, term).and_then(|large| self.large_numbers.get(&large)) {
                    Some(&number) => Word::constant(Sort::Unknown, number),
                    None => return (known, END),
                }
            } else {
                continue;
            };
            known |= 1 << column;
            hasher.write_u64(cell.bits());
        }
        let first = if known == 0 {
            self.after(0)
        } else {
            self.index(known).first(hasher.finish() as u32)
        };
        (known, first)
    }

    /// How many candidates there are, of which `first` is the first.
    pub fn count_from(&self, known: u64, first: u32) -> usize {
        match first {
            END => 0,
            _ if known == 0 => self.len(),
            _ => self.index(known).ends[first as usize].1 as usize,
        }
    }

    #[inline]
    fn after(&self, rows: u32) -> u32 {
        if (rows as usize) < self.rows() { rows } else { END }
    }

    #[inline]
    pub fn next_candidate(&self, known: u64, row: u32) -> u32 {
        if known == 0 { self.after(row + 1) } else { self.index(known).next[row as usize] }
    }

    /// Unifies the fields of `columns` with a row.
    #[inline]
    pub fn unify(&self, heap: &mut Heap, row: u32, columns: Word) -> bool {
        let cells = self.row(row);
        cells[0] != Word::NONE
            && cells.iter().zip(columns.cell()..).all(|(&cell, column)| {
                let term = heap.cell(column);
                match cell.payload(Sort::Unknown) {
                    None => term == cell || heap.unify_value(term, cell),
                    Some(number) => self.unify_large(heap, term, number),
                }
            })
    }

    #[inline(never)]
    fn unify_large(&self, heap: &mut Heap, term: Word, number: u64) -> bool {
        let (root, terms) = &*self.large[number as usize];
        let value = heap.paste(terms.reader(), *root, &mut Vec::new());
        heap.unify_value(term, value)
    }
}
