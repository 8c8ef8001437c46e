//! The count of a value that is known when it is posted, which is nearly every count.
//!
//! Only the items that can still have the value matter, and they are soon few. So it runs only when
//! an item loses that value, and keeps a [`Shortlist`] in the cell after its fields. No copy has that
//! cell, but a copy is posted anew.

use super::Global;
use super::counting::Tally;
use crate::constraint::numeric::records::Arithmetic;
use crate::constraint::numeric::triggers::{Changes, Triggers};
use crate::constraint::numeric::{Rule, Solver};
use crate::heap::Heap;
use crate::word::{Sort, Word};

/// A shorter list is not worth shortening.
const LEAST_TO_SHORTEN: usize = 8;

/// In the heap: these fields, and then the items that were open when it was made.
#[derive(Clone, Copy)]
struct Shortlist {
    /// A variable, which is bound to the next shortlist on a branch that has one.
    next: Word,
    value: i64,
    total: Word,
    /// How many of the items that it leaves out have the value.
    sure: usize,
    length: usize,
}

impl Shortlist {
    const FIELDS: usize = 5;

    /// Returns its cell, as a number, which no collection could follow.
    fn write(heap: &mut Heap, (value, total): (i64, Word), sure: usize, items: &[Word]) -> Word {
        let number = |number: usize| Word::small_integer(number as i64);
        let fields =
            [heap.fresh(), Word::small_integer(value), total, number(sure), number(items.len())];
        heap.pin();
        let first = heap.allocate(Shortlist::FIELDS + items.len());
        heap.set_cells(first, &fields);
        heap.set_cells(first + Shortlist::FIELDS, items);
        number(first)
    }

    /// The latest one of a count. Fills `items`.
    #[inline(always)]
    fn read(heap: &Heap, constraint: Word, items: &mut Vec<Word>) -> Option<Shortlist> {
        let mut first = heap.cell(constraint.fields().end).as_small_integer()? as usize;
        while let Some(later) = heap.walk(heap.cell(first)).as_small_integer() {
            first = later as usize;
        }
        let [next, value, total, sure, length] = heap.cells(first);
        let sure = sure.as_small_integer()? as usize;
        let length = length.as_small_integer()? as usize;
        items.clear();
        items.extend_from_slice(&heap.reader().cells[first + Shortlist::FIELDS..][..length]);
        Some(Shortlist { next, value: value.as_small_integer()?, total, sure, length })
    }
}

impl Solver<'_> {
    /// If a global constraint counts a known value, a form of it that watches its terms.
    pub(in crate::constraint::numeric) fn watch_count(&mut self, constraint: Word) -> Option<Word> {
        let (Global::Count | Global::KnownCount, terms) = self.global(constraint) else {
            return None;
        };
        let [ref items @ .., value, total] = terms[..] else { return None };
        let position = || value.payload(Sort::Unit).map(|position| position as i64);
        let value = value.as_small_integer().or_else(position)?;
        let (sure, open) = self.sift(items, value);
        let shortlist = Shortlist::write(self.heap, (value, total), sure, &open);
        let which = Word::small_integer(Global::KnownCount as i64);
        let first = self.heap.store(&[which, self.heap.cell(constraint.cell() + 1), shortlist]);
        let constraint = Word::compound(Rule::Global.functor(2), first, false);
        for item in open {
            self.watch_term(item, Arithmetic { constraint, triggers: Triggers::on_losing(value) });
        }
        self.watch_term(total, Arithmetic { constraint, triggers: Triggers::on(Changes::BOUNDS) });
        Some(constraint)
    }

    /// How many `items` have `value`, and those that may.
    fn sift(&mut self, items: &[Word], value: i64) -> (usize, Vec<Word>) {
        let mut sure = 0;
        let mut open = Vec::new();
        for &item in items {
            let item = self.heap.walk(item);
            match self.admits(item, value.into()) {
                true if item.is_variable() => open.push(item),
                admits => sure += usize::from(admits),
            }
        }
        (sure, open)
    }

    pub(super) fn propagate_known_count(
        &mut self,
        constraint: Word,
        items: &mut Vec<Word>,
    ) -> Option<()> {
        let Shortlist { next, value, total, sure, length } =
            Shortlist::read(self.heap, constraint, items)?;
        let tally = self.tally(items, value.into())?;
        // An inner search must leave the variables of the search round it alone.
        if length >= LEAST_TO_SHORTEN && tally.open <= length / 2 && !self.heap.is_outer(next) {
            *items = self.sift(items, value).1;
            let shorter = Shortlist::write(self.heap, (value, total), sure + tally.sure, items);
            self.heap.bind(next, shorter);
        }
        self.meet_total(items, value.into(), Tally { sure: sure + tally.sure, ..tally }, total)
    }
}
