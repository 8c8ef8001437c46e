//! Tables that keep one value for each call: the least, the greatest, or the join of all.

use super::FillIndex;
use crate::heap::{Heap, Reader, compare_values};
use crate::logic::{Form, HeapRef, Shape};
use crate::machine::Definition;
use crate::word::Word;
use rustc_hash::FxHashSet;
use std::cmp::{Ordering, Reverse};

type Compare = fn(HeapRef<'_>, Word, Word) -> Option<Ordering>;

/// Which answers a table keeps, and when it gives them.
#[derive(Clone, Copy)]
pub enum Mode {
    /// All, once it has them all.
    Every,
    /// All, as it finds them.
    Lazy,
    /// For each call, the result that is least by this order.
    Least(Compare),
    /// The one that is greatest.
    Greatest(Compare),
    /// What this function makes of them, two at a time.
    Joined(fn(HeapRef<'_>, Word, Word) -> Option<Word>),
}

/// A row has a new value, which its consumers have not been given. The most urgent is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Improvement {
    pub urgency: Reverse<i64>,
    pub fill: FillIndex,
    pub(super) row: u32,
    pub(super) value: Word,
}

/// Where a result has the number that is likely to decide its order: how many first fields down.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    depth: usize,
    /// Whether it surely does, as it is an integer and no type on the way has an order of its own.
    decides: bool,
    result: Option<&'static Shape>,
}

impl Lead {
    pub fn of(relation: &Definition) -> Lead {
        const DEEPEST: usize = 8;
        let result = relation.parameters.last().map(|shape| shape());
        let Some(mut form) = result.map(|shape| shape.form) else { return Lead::default() };
        let mut lead = Lead { depth: 0, decides: true, result };
        while let [only] = form.variants()
            && let Some(first) = only.fields.first().filter(|_| lead.depth < DEEPEST)
        {
            lead.depth += 1;
            lead.decides &= matches!(form, Form::Variants(_));
            form = (first.shape)().form;
        }
        Lead { decides: lead.decides && matches!(form, Form::Integer { .. }), ..lead }
    }

    #[inline]
    fn word(self, heap: Reader<'_>, value: Word) -> Word {
        (0..self.depth)
            .fold(value, |part, _| if part.is_compound() { heap.field(part, 0) } else { part })
    }

    /// The first of `values` that breaks a rule of its type. It cannot be compared, so it is kept,
    /// to be reported in an answer.
    #[cold]
    fn invalid(self, heap: &Heap, values: [Word; 2]) -> Option<Word> {
        let result = self.result?;
        values.into_iter().find(|&value| result.breach(heap.reader(), value).is_some())
    }

    /// A number that rises with the leading one.
    #[inline]
    fn number(self, heap: Reader<'_>, value: Word) -> i64 {
        let word = self.word(heap, value);
        word.as_small_integer().unwrap_or_else(|| {
            let bits = heap.float(word).map_or(0, |float| float.to_bits() as i64);
            if bits < 0 { bits ^ i64::MAX } else { bits }
        })
    }
}

impl Mode {
    #[inline]
    pub(crate) fn keeps_best(self) -> bool {
        !matches!(self, Mode::Every | Mode::Lazy)
    }

    #[inline]
    pub(super) fn urgency(self, lead: Lead, heap: Reader<'_>, value: Word) -> Reverse<i64> {
        Reverse(match self {
            Mode::Least(_) => lead.number(heap, value),
            Mode::Greatest(_) => !lead.number(heap, value),
            _ => 0,
        })
    }

    /// What is kept of two pooled values that differ. `None` means that they are no Rust values.
    #[inline]
    pub(super) fn keep(self, lead: Lead, heap: &mut Heap, old: Word, new: Word) -> Option<Word> {
        let (compare, better) = match self {
            Mode::Least(compare) => (compare, Ordering::Less),
            Mode::Greatest(compare) => (compare, Ordering::Greater),
            Mode::Joined(join) => {
                return join(HeapRef(heap), old, new).or_else(|| lead.invalid(heap, [old, new]));
            }
            Mode::Every | Mode::Lazy => return Some(old),
        };
        let leading = |value| lead.word(heap.reader(), value).as_small_integer();
        let order = match (leading(new), leading(old)) {
            (Some(new), Some(old)) if lead.decides && new != old => Some(new.cmp(&old)),
            _ => compare(HeapRef(heap), new, old),
        };
        if order.is_none()
            && let Some(invalid) = lead.invalid(heap, [old, new])
        {
            return Some(invalid);
        }
        let is_better = match order {
            Some(Ordering::Equal) | None => wins_tie(compare, heap, new, old),
            order => order == Some(better),
        };
        Some(if is_better { new } else { old })
    }
}

/// Which was found first must not matter. The smaller wins, so that a cycle which costs nothing ends.
#[cold]
fn wins_tie(compare: Compare, heap: &mut Heap, new: Word, old: Word) -> bool {
    let mut rank = |value| (compare(HeapRef(heap), value, value).is_none(), size(heap, value));
    rank(new).cmp(&rank(old)).then_with(|| compare_values(heap.reader(), new, old)).is_lt()
}

/// The number of distinct compounds in a pooled term.
fn size(heap: &Heap, value: Word) -> usize {
    let mut seen = FxHashSet::default();
    let mut pending = vec![value];
    while let Some(term) = pending.pop() {
        if term.is_compound() && seen.insert(term) {
            pending.extend(term.fields().map(|cell| heap.cell(cell)));
        }
    }
    seen.len()
}
