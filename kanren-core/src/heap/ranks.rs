//! An order on the words of copied terms that is the same in every query and every process.
//!
//! The word of a symbol or an atom says only when that was first met, so these are ranked by name.

use super::{Reader, Wide};
use crate::sorting::sorted_indices;
use crate::symbol::Symbol;
use crate::word::{Sort, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::BuildHasher;

pub(crate) struct Ranks {
    listed: FxHashMap<Word, u64>,
    /// Whether every word is listed, or only names.
    lists_all: bool,
}

impl Ranks {
    /// The order among `words`, whose atoms and ground compounds are those of `heap`.
    pub fn of(words: &[Word], heap: Reader<'_>) -> Ranks {
        let lists_all = words.iter().any(|word| word.is_compound() && word.is_ground());
        let mut listed = FxHashMap::default();
        let mut leaves = Vec::new();
        for &word in words {
            if (lists_all || is_named(word)) && listed.insert(word, 0).is_none() {
                leaves.push((Root::of(heap, word), word));
            }
        }
        let compare = |left: usize, right: usize| {
            let roots = leaves[left].0.cmp(&leaves[right].0);
            roots.then_with(|| compare_values(heap, leaves[left].1, leaves[right].1))
        };
        let mut rank = 0;
        for (place, &index) in sorted_indices(leaves.len(), &compare).iter().enumerate() {
            // Those that are private to the query come last, and tie.
            if leaves[index].0 != Root::Private {
                rank = place as u64;
            }
            listed.insert(leaves[index].1, rank + u64::from(leaves[index].0 == Root::Private));
        }
        Ranks { listed, lists_all }
    }

    /// Integers and variants rise, and names and short texts are in alphabetical order.
    #[inline]
    pub fn rank(&self, word: Word) -> u64 {
        match word.as_small_integer() {
            _ if self.lists_all => self.listed.get(&word).copied().unwrap_or(0),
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
            (1, 1 << 61 | self.listed.get(&word).copied().unwrap_or(0))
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

/// What decides the order of a term before its fields do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Root {
    /// The magnitude of a negative one is inverted.
    Integer {
        is_natural: bool,
        magnitude: u128,
    },
    Float(i64),
    Variant {
        index: usize,
        arity: usize,
    },
    /// An unknown, or a compound of a row's own cells.
    Other(u64),
    Name(Cow<'static, str>, u64),
    Text(String),
    Private,
}

impl Root {
    pub fn of(heap: Reader<'_>, word: Word) -> Root {
        if word.is_compound() && !word.is_ground() {
            Root::Other(word.bits())
        } else if let Some(Wide { negative, magnitude }) = heap.integer(word) {
            let magnitude = if negative { !magnitude } else { magnitude };
            Root::Integer { is_natural: !negative, magnitude }
        } else if let Some(value) = heap.float(word) {
            let bits = value.to_bits() as i64;
            Root::Float(if bits < 0 { bits ^ i64::MAX } else { bits })
        } else if let Some(text) = heap.text(word) {
            Root::Text(text)
        } else if let Some(index) = word.variant() {
            Root::Variant { index, arity: if word.is_compound() { word.fields().len() } else { 0 } }
        } else if let Some(symbol) = Symbol::from_word(word) {
            Root::Name(symbol.as_str().into(), 0)
        } else if let Some(atom) = heap.atom(word) {
            Root::Name(format!("{atom:?}").into(), FxBuildHasher.hash_one(atom))
        } else if word.payload(Sort::Private).is_some() {
            Root::Private
        } else {
            Root::Other(word.bits())
        }
    }
}

/// The order of two pooled terms: that of the first parts in which they differ.
pub(crate) fn compare_values(heap: Reader<'_>, mut left: Word, mut right: Word) -> Ordering {
    let has_fields =
        |word: Word| word.is_compound() && word.is_ground() && !word.functor().is_scalar();
    while has_fields(left) && has_fields(right) && left.functor() == right.functor() {
        let mut pairs = heap.cells[left.fields()].iter().zip(&heap.cells[right.fields()]);
        match pairs.find(|(left, right)| left != right) {
            Some(pair) => (left, right) = (*pair.0, *pair.1),
            None => return Ordering::Equal,
        }
    }
    Root::of(heap, left).cmp(&Root::of(heap, right))
}
