//! Copies a term within the heap, with other variables in place of some.

use super::Heap;
use crate::word::Word;
use rustc_hash::FxHashMap;

impl Heap {
    /// `term`, with each variable that `copies` has replaced. The copy shares what the term does, and
    /// has the same words for the parts that it leaves alone.
    pub fn renamed(&mut self, term: Word, mut copies: FxHashMap<Word, Word>) -> Word {
        let is_open = |word: Word| word.is_compound() && !word.is_ground();
        let term = self.walk(term);
        let mut pending = Vec::from_iter(is_open(term).then_some(term));
        let mut fields = Vec::new();
        while let Some(&compound) = pending.last() {
            fields.clear();
            fields.extend(compound.fields().map(|cell| self.walk(self.cell(cell))));
            let waiting = pending.len();
            pending.extend(fields.iter().filter(|&&it| is_open(it) && !copies.contains_key(&it)));
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            if !copies.contains_key(&compound) {
                let mut has_changed = false;
                for field in &mut fields {
                    let copy = copies.get(field).copied().unwrap_or(*field);
                    has_changed |= std::mem::replace(field, copy) != copy;
                }
                let copy =
                    if has_changed { self.compound(compound.functor(), &fields) } else { compound };
                copies.insert(compound, copy);
            }
        }
        copies.get(&term).copied().unwrap_or(term)
    }
}
