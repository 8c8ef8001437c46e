//! An order on the words of copied terms that is the same in every query and every process.
//!
//! The word of a symbol or an atom says only when that was first met, so these are ranked by name.

use super::Reader;
use crate::sorting::sorted_indices;
use crate::symbol::Symbol;
use crate::word::{Sort, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;
use std::hash::BuildHasher;

pub(crate) struct Ranks {
    of_names: FxHashMap<Word, u64>,
}

impl Ranks {
    /// The order among `words`, whose atoms are those of `heap`.
    pub fn of(words: &[Word], heap: Reader<'_>) -> Ranks {
        let mut of_names = FxHashMap::default();
        let mut names: Vec<(Cow<'_, str>, u64, Word)> = Vec::new();
        for &word in words {
            if !is_named(word) || of_names.insert(word, 0).is_some() {
                continue;
            }
            names.extend(match (Symbol::from_word(word), heap.atom(word)) {
                (Some(symbol), _) => Some((symbol.as_str().into(), 0, word)),
                (_, atom) => atom
                    .map(|atom| (format!("{atom:?}").into(), FxBuildHasher.hash_one(atom), word)),
            });
        }
        let key = |index: usize| (&names[index].0, names[index].1);
        let order = sorted_indices(names.len(), &|left, right| key(left).cmp(&key(right)));
        for (rank, &index) in order.iter().enumerate() {
            of_names.insert(names[index].2, rank as u64);
        }
        Ranks { of_names }
    }

    /// Integers and variants rise, and names and short texts are in alphabetical order.
    #[inline]
    pub fn rank(&self, word: Word) -> u64 {
        match word.as_small_integer() {
            Some(value) => Word::SMALL_INTEGERS.wrapping_add_signed(value),
            None => self.rank_of_other(word),
        }
    }

    fn rank_of_other(&self, word: Word) -> u64 {
        let (class, within) = if word.is_compound() {
            (3, (word.bits() << 32 >> 2) | word.cell() as u64)
        } else if let Some(text) = word.payload(Sort::ShortText) {
            (2, ((text >> 3).swap_bytes() >> 2) | (text % 8))
        } else if is_named(word) {
            (1, 1 << 61 | self.of_names.get(&word).copied().unwrap_or(0))
        } else if word.payload(Sort::Private).is_some() {
            (1, 0)
        } else {
            (1, word.bits())
        };
        class << 62 | within
    }
}

#[inline]
fn is_named(word: Word) -> bool {
    word.payload(Sort::Symbol).or(word.payload(Sort::Atom)).is_some()
}
