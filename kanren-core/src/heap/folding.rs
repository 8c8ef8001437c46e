//! Works a term out from its leaves upwards, in time that is linear in its cells however it shares them.

use super::Reader;
use crate::word::Word;
use rustc_hash::FxHashMap;

impl Reader<'_> {
    /// What `combine` makes of `term`. It is given each leaf, from left to right, and each compound
    /// with what it has made of its fields.
    ///
    /// Once `unremembered` cells have been read, a compound that recurs is not read again. `None`
    /// means that more than `most` would have been read.
    #[inline]
    pub fn fold(
        self,
        term: Word,
        unremembered: usize,
        most: usize,
        mut combine: impl FnMut(Word, &[Word]) -> Word,
    ) -> Option<Word> {
        let mut remembered = FxHashMap::<Word, Word>::default();
        let mut open: Vec<(Word, usize)> = Vec::new();
        let mut made = Vec::new();
        let mut read = 0_usize;
        let mut next = self.walk(term);
        loop {
            if !next.is_compound() {
                made.push(combine(next, &[]));
            } else if let Some(&known) = remembered.get(&next.ungrounded()) {
                made.push(known);
            } else {
                read = Some(read + next.functor().arity()).filter(|&read| read <= most)?;
                open.push((next, made.len()));
            }
            next = loop {
                let Some(&(compound, first)) = open.last() else { return made.pop() };
                if made.len() - first < compound.functor().arity() {
                    break self.field(compound, made.len() - first);
                }
                let whole = combine(compound, &made[first..]);
                if read > unremembered {
                    remembered.insert(compound.ungrounded(), whole);
                }
                made.truncate(first);
                made.push(whole);
                open.pop();
            };
        }
    }

    /// [`Self::fold`], for a `combine` that makes numbers.
    pub fn measure(
        self,
        term: Word,
        unremembered: usize,
        combine: fn(Word, &[Word]) -> u64,
    ) -> u64 {
        let combine = &mut |word, fields: &[Word]| Word::from_bits(combine(word, fields));
        self.fold_slowly(term, unremembered, usize::MAX, combine).map_or(0, Word::bits)
    }

    /// One copy of the code of [`Self::fold`], for all that seldom runs.
    pub fn fold_slowly(
        self,
        term: Word,
        unremembered: usize,
        most: usize,
        combine: &mut dyn FnMut(Word, &[Word]) -> Word,
    ) -> Option<Word> {
        self.fold(term, unremembered, most, combine)
    }

    /// Whether `term` would take more than `bytes` if it shared nothing.
    #[cold]
    pub fn unfolds_past(self, term: Word, bytes: usize) -> bool {
        let cells = self.measure(term, 0, |_, fields| {
            fields.iter().fold(fields.len() as u64, |sum, field| sum.saturating_add(field.bits()))
        });
        cells > (bytes / size_of::<Word>()) as u64
    }
}
