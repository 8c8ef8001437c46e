//! Writes a Rust value into the heap.

use super::{LogicField, Opaque, ToTerm};
use crate::heap::{AnyAtom, Entry, Heap};
use crate::word::{Functor, Word};
use std::sync::Arc;

/// How deep conversions recurse before they continue from a list.
pub(super) const MAX_DEPTH: u32 = 48;

type Postponed<'v> = Box<dyn FnOnce(&mut Encoder<'v>) -> Word + 'v>;

/// The context of one conversion, over values that live for `'v`.
pub struct Encoder<'v> {
    pub(super) heap: &'v mut Heap,
    depth: u32,
    /// Values that lay too deep, each with the variable that holds its place.
    postponed: Vec<(Word, Postponed<'v>)>,
}

/// A heap, for a signature that generated code can name.
pub struct HeapRef<'a>(pub(crate) &'a mut Heap);

#[inline]
pub(crate) fn encode<T>(heap: &mut Heap, value: &(impl ToTerm<T> + ?Sized)) -> Word {
    let mut encoder = Encoder { heap, depth: 0, postponed: Vec::new() };
    let word = value.encode(&mut encoder);
    if !encoder.postponed.is_empty() {
        encoder.finish();
    }
    word
}

impl<'v> Encoder<'v> {
    /// Encodes a part of a value that may be recursive.
    #[inline]
    pub fn nested(&mut self, encode: impl FnOnce(&mut Self) -> Word + 'v) -> Word {
        if self.depth == MAX_DEPTH {
            return self.postpone(Box::new(encode));
        }
        self.depth += 1;
        let word = encode(self);
        self.depth -= 1;
        word
    }

    #[cold]
    fn postpone(&mut self, encode: Postponed<'v>) -> Word {
        let place = self.heap.fresh();
        self.postponed.push((place, encode));
        place
    }

    #[cold]
    fn finish(&mut self) {
        while let Some((place, encode)) = self.postponed.pop() {
            let word = encode(self);
            self.heap.bind(place, word);
        }
    }

    /// A compound that holds no term, only values, so is ground once the conversion ends.
    #[inline]
    pub fn ground_compound(&mut self, functor: Functor, fields: &[Word]) -> Word {
        self.heap.compound(functor, fields).grounded()
    }

    /// A value that does not outlast this call: the copy of a field of a packed struct.
    #[inline]
    pub(super) fn copied<F: LogicField>(&mut self, field: &F) -> Word {
        let mut encoder = Encoder { heap: self.heap, depth: self.depth, postponed: Vec::new() };
        let word = field.encode_field(&mut encoder);
        encoder.finish();
        word
    }

    /// The map of the entries that `encode` gives.
    pub(super) fn map(&mut self, encode: impl FnOnce(&mut Self) -> Vec<Entry>) -> Word {
        let earlier = self.postponed.len();
        let entries = encode(self);
        if self.postponed.len() == earlier {
            return self.heap.map(&entries);
        }
        // Its shape depends on its keys, so it is built after all their parts.
        let place = self.heap.fresh();
        self.postponed.insert(earlier, (place, Box::new(move |it| it.heap.map(&entries))));
        place
    }

    /// An opaque value.
    pub fn atom<T: Opaque>(&mut self, value: &T) -> Word {
        self.heap.intern(value, || Arc::new(value.clone()) as Arc<dyn AnyAtom>)
    }
}
