//! A complete table and its key, in a form that refers to no query.

use crate::collecting::CollectVec;
use crate::constraint::{Store, TypeIndex};
use crate::control::rows::Rows;
use crate::disposal::DisposingVec;
use crate::heap::{AnyAtom, Atoms, Copier, Reader};
use crate::logic::Shape;
use crate::sorting;
use crate::word::{Sort, Word};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

/// A table of no more rows than this has no index.
const MOST_TO_SCAN: usize = 8;
const MOST_INDEXES: usize = 4;

/// Words for a relation, its plain arguments, the copy of its other arguments, and some versions.
pub(super) struct Key {
    pub words: Vec<Word>,
    pub copier: Copier,
}

impl Key {
    pub fn hash(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.words.iter().for_each(|word| hasher.write_u64(word.bits()));
        self.copier.terms.atoms.iter().for_each(|atom| atom.hash(&mut hasher));
        hasher.finish()
    }
}

pub(super) struct Entry {
    key: Box<[Word]>,
    /// Whether a call with more known could have answers that its rows do not give.
    pub is_sensitive: bool,
    pub answers_instances: bool,
    pub count: usize,
    /// Absent if it needs nothing but its key and its count, as for a ground call.
    body: Option<Box<Body>>,
    pub is_used: AtomicBool,
    pub bytes: usize,
}

/// The rows that have each hash in some columns: a hash above a row's number, in rising order.
type Index = (u64, Box<[u64]>);

#[derive(Default)]
pub(super) struct Body {
    key_atoms: DisposingVec<Arc<dyn AnyAtom>>,
    /// Portable rows, whose atoms and types are those below.
    rows: Rows,
    atoms: Atoms,
    types: Vec<&'static Shape>,
    indexes: [OnceLock<Index>; MOST_INDEXES],
}

impl Body {
    /// Adds a portable row of the query that has `store`, unless it means nothing outside that.
    pub fn push(&mut self, store: &Store, row: &mut [Word]) -> Option<()> {
        for word in row.iter_mut() {
            if let Some(atom) = store.heap.reader().atom(*word) {
                *word = self.atoms.intern(&**atom, || Arc::clone(atom));
            } else if word.payload(Sort::Private).is_some() && !store.has_custom_propagators() {
                let shape = store.types.shape(TypeIndex::from_word(*word));
                let known = self.types.iter().position(|known| std::ptr::eq(*known, shape));
                *word = TypeIndex(known.unwrap_or(self.types.len()) as u16).to_word();
                self.types.extend(known.is_none().then_some(shape));
            } else if word.payload(Sort::Private).or(word.payload(Sort::Eigen)).is_some() {
                return None;
            }
        }
        self.rows.push(row);
        Some(())
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.atoms.bytes()
    }

    fn column_hash(&self, row: usize, width: usize, columns: u64) -> u64 {
        let (roots, rest) = self.rows.get(row).split_at(width);
        let reader = Reader::of_copy(rest.get(1..).unwrap_or(&[]), &self.atoms.values);
        hash_of_columns(reader, roots, columns)
    }
}

impl Entry {
    pub fn new(key: &Key, mut body: Body, is_sensitive: bool, answers_instances: bool) -> Entry {
        /// Its place in the map and on the clock, and what the allocator adds.
        const OVERHEAD: usize = 96;
        body.key_atoms = key.copier.terms.atoms.clone();
        body.rows.shrink();
        let count = body.rows.len();
        let indexes = if answers_instances && count > MOST_TO_SCAN { MOST_INDEXES } else { 0 };
        let body = Some(body).filter(|body| body.bytes() > 0 || !body.key_atoms.is_empty());
        let bytes = OVERHEAD
            + size_of::<Entry>()
            + size_of_val(key.words.as_slice())
            + body.as_ref().map_or(0, |body| size_of::<Body>() + body.bytes())
            + indexes * count * size_of::<u64>();
        Entry {
            key: key.words.as_slice().into(),
            is_sensitive,
            answers_instances,
            count,
            body: body.map(Box::new),
            is_used: AtomicBool::new(false),
            bytes,
        }
    }

    pub fn has_key(&self, key: &Key) -> bool {
        let atoms = self.body.as_ref().map_or(&[][..], |body| &body.key_atoms);
        *self.key == *key.words && atoms == key.copier.terms.atoms.as_slice()
    }

    /// A portable row for the query that has `store`.
    pub fn row(&self, store: &mut Store, row: usize) -> Vec<Word> {
        let Some(body) = &self.body else { return Vec::new() };
        let translate = |&word: &Word| match (word.payload(Sort::Atom), word.payload(Sort::Private))
        {
            (Some(atom), _) => {
                let atom = &body.atoms.values[atom as usize];
                store.heap.intern(&**atom, || Arc::clone(atom))
            }
            (_, Some(of)) => store.types.index_of(body.types[of as usize]).to_word(),
            _ => word,
        };
        body.rows.get(row).iter().map(translate).collect_vec()
    }

    /// The number of an index, and the places in it of the rows that may unify with `terms`.
    pub fn select(&self, heap: Reader<'_>, terms: &[Word]) -> Option<(usize, [usize; 2])> {
        let body = self.body.as_ref().filter(|_| self.count > MOST_TO_SCAN)?;
        let known = terms.iter().take(u64::BITS as usize).enumerate();
        let known = known.filter(|(_, term)| heap.first_variable(**term).is_none());
        let columns =
            Some(known.fold(0, |set, (column, _)| set | 1 << column)).filter(|&set| set != 0)?;
        let build = || {
            let hashed = |row| body.column_hash(row, terms.len(), columns) << 32 | row as u64;
            let mut index: Box<[u64]> = (0..self.count).map(hashed).collect();
            sorting::sort(&mut index);
            (columns, index)
        };
        let indexes = body.indexes.iter().map(|index| index.get_or_init(build));
        let (number, (_, index)) = indexes.enumerate().find(|(_, index)| index.0 == columns)?;
        let hash = hash_of_columns(heap, terms, columns);
        Some((number, [hash, hash + 1].map(|hash| index.partition_point(|row| row >> 32 < hash))))
    }

    pub fn row_in_index(&self, index: usize, place: usize) -> usize {
        let index = self.body.as_ref().and_then(|body| body.indexes.get(index)?.get());
        index.map_or(place, |(_, rows)| rows[place] as u32 as usize)
    }
}

/// 32 bits that depend only on the values of some ground terms, and not on all of a large one.
fn hash_of_columns(reader: Reader<'_>, terms: &[Word], columns: u64) -> u64 {
    const MOST_PARTS: usize = 256;
    let mut hasher = FxHasher::default();
    let chosen = terms.iter().take(u64::BITS as usize).enumerate();
    for (_, &term) in chosen.filter(|(column, _)| columns >> column & 1 == 1) {
        let mut pending = vec![term];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop().map(|part| reader.walk(part)) else { break };
            match reader.atom(part) {
                Some(atom) => atom.hash(&mut hasher),
                None if part.is_compound() => {
                    pending.extend(reader.cells[part.fields()].iter().rev())
                }
                None => part.hash(&mut hasher),
            }
        }
    }
    u64::from(hasher.finish() as u32)
}
