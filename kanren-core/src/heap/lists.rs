//! Lists of terms, as the engine builds them for its own use.

use super::Heap;
use crate::word::{Functor, Word};

impl Heap {
    #[inline]
    pub fn cons(&mut self, head: Word, tail: Word) -> Word {
        self.compound(Functor::PAIR, &[head, tail])
    }

    pub fn list(&mut self, items: &[Word]) -> Word {
        items.iter().rfold(Word::NIL, |tail, &head| self.cons(head, tail))
    }

    /// The items of a list, or the unbound variable that it ends in.
    pub fn items(&self, list: Word) -> Result<Vec<Word>, Word> {
        let mut items = Vec::new();
        let mut list = self.walk(list);
        while list.is_compound() {
            items.push(self.reader().field(list, 0));
            list = self.reader().field(list, 1);
        }
        if list.is_variable() { Err(list) } else { Ok(items) }
    }

    /// Takes terms off the list `pending` until it meets an unbound variable, which it returns.
    /// What is left of the list lets a later search go on from there.
    pub fn next_unknown(&mut self, pending: &mut Word) -> Option<Word> {
        self.next_unknown_that(pending, &mut |_, _| true)
    }

    /// [`Self::next_unknown`], which passes over a variable unless it `is_wanted`. A caller that did
    /// so itself would meet it again at each of its places, of which there may be 2⁶⁰.
    pub fn next_unknown_that(
        &mut self,
        pending: &mut Word,
        is_wanted: &mut dyn FnMut(&mut Heap, Word) -> bool,
    ) -> Option<Word> {
        let mut parts = Vec::new();
        let mut revisits = self.revisits();
        loop {
            let term = match parts.pop() {
                Some(part) => part,
                None if *pending == Word::NIL => return None,
                None => {
                    let [head, tail] = self.cells(pending.cell());
                    *pending = tail;
                    head
                }
            };
            let term = self.walk(term);
            if term.is_variable() {
                if !is_wanted(self, term) {
                    continue;
                }
                for &part in &parts {
                    *pending = self.cons(part, *pending);
                }
                return Some(term);
            }
            if !term.is_ground() && revisits.is_new(term) {
                parts.extend(self.reader().cells[term.fields()].iter().rev());
            }
        }
    }
}
