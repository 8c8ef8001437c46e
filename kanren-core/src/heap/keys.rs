//! The order and the hash of a map's keys.
//!
//! Maps are copied between heaps word for word, so both depend only on what a key means, and never
//! on the word that a symbol or an atom happens to have.

use super::Reader;
use super::ranks::Root;
use crate::symbol::Symbol;
use crate::word::Word;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::hash::BuildHasher;

/// A key that shares its parts can have more nodes than could ever be hashed.
const MOST_HASHED: usize = 1 << 14;

fn has_parts(word: Word) -> bool {
    word.is_compound() && !word.functor().is_scalar()
}

/// The finaliser of SplitMix64, so that neighbouring keys get unrelated priorities.
fn mix(hash: u64, bits: u64) -> u64 {
    let mut hash = (hash ^ bits).wrapping_add(0x9e37_79b9_7f4a_7c15);
    hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}

impl Reader<'_> {
    /// A total order on ground terms of one type: by variant, and then field by field.
    pub fn compare_keys(self, left: Word, right: Word) -> Ordering {
        let mut next = Some((left, right));
        let mut pending = Vec::new();
        let mut revisits = self.revisits();
        while let Some((left, right)) = next {
            let left = self.walk(left);
            let right = self.walk(right);
            if left != right {
                if !has_parts(left) || left.functor() != right.functor() {
                    let ordering = self.compare_roots(left, right);
                    if ordering.is_ne() {
                        return ordering;
                    }
                } else if revisits.is_new((left, right)) {
                    let pairs = self.cells[left.fields()].iter().zip(&self.cells[right.fields()]);
                    pending.extend(pairs.rev().map(|(&left, &right)| (left, right)));
                }
            }
            next = pending.pop();
        }
        Ordering::Equal
    }

    fn compare_roots(self, left: Word, right: Word) -> Ordering {
        if let (Some(left), Some(right)) = (left.as_small_integer(), right.as_small_integer()) {
            return left.cmp(&right);
        }
        let root =
            |word: Word| Root::of(self, if has_parts(word) { word.grounded() } else { word });
        let Some((first, second)) = self.atom(left).zip(self.atom(right)) else {
            return root(left).cmp(&root(right));
        };
        // Equal atoms must hash alike, but need not print alike.
        let by_hash = FxBuildHasher.hash_one(first).cmp(&FxBuildHasher.hash_one(second));
        by_hash.then_with(|| (root(left), left).cmp(&(root(right), right)))
    }

    /// The hash of a ground term.
    pub(super) fn hash_key(self, key: Word) -> u64 {
        let mut hash = 0;
        let mut next = Some(key);
        let mut pending = Vec::new();
        for _ in 0..MOST_HASHED {
            let Some(word) = next.map(|word| self.walk(word)) else { break };
            hash = if word.is_compound() {
                pending.extend(self.cells[word.fields()].iter().rev());
                mix(hash, word.functor().variant() as u64)
            } else if let Some(symbol) = Symbol::from_word(word) {
                symbol.as_str().bytes().fold(mix(hash, 0), |hash, byte| mix(hash, byte.into()))
            } else if let Some(atom) = self.atom(word) {
                mix(hash, FxBuildHasher.hash_one(atom))
            } else {
                mix(hash, word.bits())
            };
            next = pending.pop();
        }
        hash
    }
}
