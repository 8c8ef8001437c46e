//! What the code of a tabled relation tells its table.

use crate::control::Inputs;
use crate::logic::{HeapRef, Logic, decode};
use crate::word::Word;
use std::cmp::Ordering;
use std::hash::Hash;

/// A value that shares its parts can unfold without bound.
const MOST_COMPOUNDS: usize = 1 << 26;

/// What tells a tabled relation's plain argument from another: its address and its size.
pub fn identity<V: ?Sized>(reference: &V) -> [usize; 2] {
    [std::ptr::from_ref(reference).cast::<()>().addr(), size_of_val(reference)]
}

/// A plain argument. Method lookup tries [`HashedInput`], and falls back on [`OpaqueInput`].
pub struct Input<'v, V: ?Sized>(pub &'v V);

/// For an argument whose value can be told.
pub trait HashedInput {
    /// Adds it to `inputs`.
    fn describe(&self, inputs: &mut Inputs, parameter: &'static str);
}

impl<V: Hash + ?Sized> HashedInput for Input<'_, V> {
    fn describe(&self, inputs: &mut Inputs, _: &'static str) {
        inputs.add(self.0);
    }
}

/// For any other.
pub trait OpaqueInput {
    /// Adds it to `inputs`.
    fn describe(&self, inputs: &mut Inputs, parameter: &'static str) {
        inputs.add_opaque(parameter);
    }
}

impl<V: ?Sized> OpaqueInput for &Input<'_, V> {}

fn values<T: Logic>(heap: &HeapRef<'_>, left: Word, right: Word) -> Option<(T, T)> {
    let value = |word| decode::<T>(heap.0.reader(), word, MOST_COMPOUNDS);
    value(left).zip(value(right))
}

/// The order of two results, for `#[tabled(min)]` and `#[tabled(max)]`.
pub fn compare_results<T: Logic + PartialOrd>(
    heap: HeapRef<'_>,
    left: Word,
    right: Word,
) -> Option<Ordering> {
    let (left, right) = values::<T>(&heap, left, right)?;
    left.partial_cmp(&right)
}

/// The `join` of two results.
pub fn join_results<T: Logic>(
    heap: HeapRef<'_>,
    left: Word,
    right: Word,
    join: fn(T, T) -> T,
) -> Option<Word> {
    let (left, right) = values::<T>(&heap, left, right)?;
    Some(join(left, right).to_term(heap).own_word())
}
