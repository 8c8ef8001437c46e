//! Outlines a large term with unknowns so that a part which recurs is written once.

use super::Pool;
use crate::heap::{Heap, Outline};
use crate::word::Word;
use rustc_hash::FxHashMap;

impl Pool {
    #[cold]
    pub(super) fn add_with_repeats(&mut self, heap: &mut Heap, term: Word, outline: &mut Outline) {
        let stand_ins = self.stand_ins(heap, term);
        let mut numbers = FxHashMap::default();
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            let part = stand_in(heap, &stand_ins, part);
            if self.add_leaf(part, outline) {
                continue;
            }
            if let Some(&number) = numbers.get(&part) {
                outline.push_repeat(number);
            } else {
                numbers.insert(part, outline.push_numbered(part));
                pending.extend(heap.reader().cells[part.fields()].iter().rev());
            }
        }
    }

    /// For each compound of `term`, its pooled form if it is ground, or else the first that equals it.
    fn stand_ins(&mut self, heap: &mut Heap, term: Word) -> FxHashMap<Word, Word> {
        let mut compounds = Vec::new();
        heap.reader().fold_slowly(term, 0, usize::MAX, &mut |part, _| {
            compounds.extend(part.is_compound().then_some(part.ungrounded()));
            self.note_eigen(part);
            part
        });
        let mut stand_ins = FxHashMap::default();
        let mut by_fields = FxHashMap::default();
        for compound in compounds {
            let fields = compound.fields().map(|cell| stand_in(heap, &stand_ins, heap.cell(cell)));
            let fields: Vec<Word> = fields.collect();
            let first = match fields.iter().all(|field| field.is_ground()) {
                true => self.compound(heap, compound.functor(), &fields),
                false => *by_fields.entry((compound.variant(), fields)).or_insert(compound),
            };
            stand_ins.insert(compound, first);
        }
        stand_ins
    }
}

fn stand_in(heap: &Heap, stand_ins: &FxHashMap<Word, Word>, term: Word) -> Word {
    let term = heap.walk(term);
    stand_ins.get(&term.ungrounded()).copied().unwrap_or(term)
}
