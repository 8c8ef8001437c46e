//! Rust values that take part in terms whole, by their own `Eq` and `Hash`.

use crate::disposal::DisposingVec;
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;
use std::any::Any;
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

/// Gives equal atoms one word. An atom stays until its query is dropped.
#[derive(Default)]
pub(crate) struct Atoms {
    /// Dropped first, so that the last handle of an atom is never in here.
    words: FxHashMap<Arc<dyn AnyAtom>, Word>,
    pub values: DisposingVec<Arc<dyn AnyAtom>>,
}

impl Atoms {
    /// The word for `value`; `keep` makes the copy to store if it is new.
    pub fn intern(&mut self, value: &dyn AnyAtom, keep: impl FnOnce() -> Arc<dyn AnyAtom>) -> Word {
        if let Some(&word) = self.words.get(value) {
            return word;
        }
        let word = Word::constant(Sort::Atom, self.values.len() as u64);
        let kept = keep();
        self.values.push(Arc::clone(&kept));
        self.words.insert(kept, word);
        word
    }

    /// An estimate: what the atoms themselves own is out of sight.
    pub fn bytes(&self) -> usize {
        self.values.len() * 96
    }
}
