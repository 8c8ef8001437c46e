//! Rust values that take part in terms whole, by their own `Eq` and `Hash`.

use crate::disposal::DisposingVec;
use crate::footprint::ALLOCATION_BYTES;
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// `Eq + Hash` for a value whose type is erased.
pub(crate) trait AnyAtom: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn AnyAtom) -> bool;
    fn hash_into(&self, hasher: &mut dyn Hasher);
}

impl<T: Any + Debug + Eq + Hash + Send + Sync> AnyAtom for T {
    fn equals(&self, other: &dyn AnyAtom) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn hash_into(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl PartialEq for dyn AnyAtom {
    fn eq(&self, other: &dyn AnyAtom) -> bool {
        self.equals(other)
    }
}

impl Eq for dyn AnyAtom {}

impl Hash for dyn AnyAtom {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash_into(hasher);
    }
}

/// Adds up the bytes that it is given.
struct ByteCounter(usize);

impl Hasher for ByteCounter {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = self.0.saturating_add(bytes.len());
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

/// Gives the bytes that an atom of its own type owns.
pub(crate) type Measure = Box<dyn Fn(&dyn Any) -> usize + Send + Sync>;

/// Gives equal atoms one word. An atom stays until it is freed, or its query is dropped.
#[derive(Default)]
pub(crate) struct Atoms {
    /// Dropped first, so that the last handle of an atom is never in here.
    words: FxHashMap<Arc<dyn AnyAtom>, Word>,
    pub values: DisposingVec<Arc<dyn AnyAtom>>,
    /// Made with the first atom, which keeps a small query small.
    sizes: Option<Box<Sizes>>,
}

#[derive(Default)]
struct Sizes {
    total: usize,
    measures: DisposingVec<(TypeId, Measure)>,
    /// The places in `values` of the atoms that have been freed.
    vacant: Vec<usize>,
}

impl Sizes {
    fn add(&mut self, atom: &dyn AnyAtom) {
        // Half the range is left for the sum with all other memory.
        self.total = self.total.saturating_add(self.bytes_of(atom)).min(usize::MAX / 2);
    }

    fn bytes_of(&self, atom: &dyn AnyAtom) -> usize {
        /// Its handles in the vector and in the map.
        const HANDLE_BYTES: usize = 64;
        let of = (atom as &dyn Any).type_id();
        let owned = match self.measures.iter().rfind(|measure| measure.0 == of) {
            Some((_, measure)) => measure(atom),
            // What a value hashes is a fair guess at what it owns, and needs no word from its type.
            None => {
                let mut counter = ByteCounter(0);
                atom.hash_into(&mut counter);
                counter.0.saturating_sub(size_of_val(atom))
            }
        };
        let own = HANDLE_BYTES + ALLOCATION_BYTES + size_of_val(atom);
        own.saturating_add(owned)
    }
}

impl Atoms {
    /// The word for `value`; `keep` makes the copy to store if it is new.
    pub fn intern(&mut self, value: &dyn AnyAtom, keep: impl FnOnce() -> Arc<dyn AnyAtom>) -> Word {
        if let Some(&word) = self.words.get(value) {
            return word;
        }
        let kept = keep();
        let sizes = self.sizes.get_or_insert_default();
        sizes.add(&*kept);
        let index = sizes.vacant.pop().unwrap_or(self.values.len());
        match self.values.get_mut(index) {
            Some(value) => *value = Arc::clone(&kept),
            None => self.values.push(Arc::clone(&kept)),
        }
        let word = Word::constant(Sort::Atom, index as u64);
        self.words.insert(kept, word);
        word
    }

    /// Drops an atom whose word nothing holds.
    pub fn free(&mut self, word: Word) {
        let Some(index) = word.payload(Sort::Atom).map(|index| index as usize) else { return };
        let atom = std::mem::replace(&mut self.values[index], Arc::new(()));
        self.words.remove(&*atom);
        let sizes = self.sizes.get_or_insert_default();
        sizes.total = sizes.total.saturating_sub(sizes.bytes_of(&*atom));
        sizes.vacant.push(index);
    }

    /// Counts the atoms of the type `of` by `measure`, also those that are here already.
    pub fn measure_by(&mut self, of: TypeId, measure: Measure) {
        let sizes = self.sizes.get_or_insert_default();
        sizes.measures.push((of, measure));
        sizes.total = 0;
        self.words.keys().for_each(|atom| sizes.add(&**atom));
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.sizes.as_ref().map_or(0, |sizes| sizes.total)
    }
}
