//! Measures the answer while it grows.
//!
//! Its *size* counts the values of recursive types, the items of lists and maps, and the pairs of a
//! `Sexp`. A *hole* is an unknown part that may add to that. The branch keeps its last reading and
//! its holes in the heap, under the register `agenda`, so each part is counted only once.

use super::Attempt;
use crate::heap::Heap;
use crate::logic::{Form, Shape};
use crate::machine::Machine;
use crate::word::{Functor, Word};

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    /// The least that the size can come to.
    pub size: u64,
    pub holes: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub shape: &'static Shape,
    /// Whether each of its values counts.
    is_recursive: bool,
    can_grow: bool,
}

/// The types that have been met, each by a word that a cell can hold.
#[derive(Default)]
pub(super) struct Kinds {
    known: Vec<Kind>,
    /// Room for the parts that are still to be measured, and for the holes that are found.
    parts: Vec<(Word, Word)>,
    holes: Vec<(Word, Word)>,
}

fn is_recursive(shape: &'static Shape) -> bool {
    matches!(shape.form, Form::Derived(_)) && shape.part_types().iter().any(|part| part.is(shape))
}

fn is_collection(shape: &Shape) -> bool {
    matches!(shape.form, Form::List(_) | Form::Map { .. } | Form::Sexp)
}

impl Kinds {
    pub fn word(&mut self, shape: &'static Shape) -> Word {
        let known = self.known.iter().position(|kind| std::ptr::eq(kind.shape, shape));
        let index = known.unwrap_or_else(|| {
            let counts = |shape| is_collection(shape) || is_recursive(shape);
            let can_grow = counts(shape) || shape.part_types().into_iter().any(counts);
            self.known.push(Kind { shape, is_recursive: is_recursive(shape), can_grow });
            self.known.len() - 1
        });
        Word::small_integer(index as i64)
    }

    pub fn get(&self, word: Word) -> Kind {
        self.known[word.as_small_integer().unwrap_or(0) as usize]
    }

    /// Adds to `reading` the parts that wait, until it passes `most`. Returns how many there were.
    fn measure(&mut self, heap: &Heap, reading: &mut Reading, most: u64) -> u64 {
        let mut work = 0;
        while let Some((term, of)) = self.parts.pop() {
            let Kind { shape, is_recursive, can_grow } = self.get(of);
            if !can_grow || reading.size > most {
                continue;
            }
            work += 1;
            let term = heap.walk(term);
            let is_item = is_collection(shape) && term.is_compound() && !term.functor().is_scalar();
            reading.size += u64::from(is_recursive || is_item);
            if term.is_variable() {
                reading.holes += 1;
                self.holes.push((term, of));
            }
            for (field, shape) in shape.fields(heap.reader(), term) {
                let of = self.word(shape);
                self.parts.push((field, of));
            }
        }
        work
    }
}

/// A list of terms with their kinds.
pub(super) fn prepend(heap: &mut Heap, (term, of): (Word, Word), rest: Word) -> Word {
    Word::compound(Functor::pack(0, 3), heap.store(&[term, of, rest]), false)
}

fn load(heap: &Heap) -> (Reading, Word) {
    let [size, holes, list] = heap.cells(heap.registers.agenda as usize);
    (Reading { size: size.bits() >> 2, holes: holes.bits() >> 2 }, list)
}

/// Counts the parts that wait in `attempt`, on top of `reading` and the holes in `list`.
fn extend(attempt: &mut Attempt, heap: &mut Heap, mut reading: Reading, mut list: Word) -> Reading {
    let most = attempt.aim.map_or(0, |aim| aim.most);
    attempt.work += attempt.kinds.measure(heap, &mut reading, most);
    for hole in attempt.kinds.holes.drain(..) {
        list = prepend(heap, hole, list);
    }
    let number = |count: u64| Word::small_integer(count.min(Word::SMALL_INTEGERS) as i64);
    let record = [number(reading.size), number(reading.holes), list];
    heap.registers.agenda = heap.store(&record) as u32;
    reading
}

/// Measures the answer anew.
pub(super) fn reset(machine: &mut Machine<'_>) {
    let root = machine.root;
    let (attempt, store) = machine.state_and_store::<Attempt>();
    let Some(aim) = attempt.aim else { return };
    let of = attempt.kinds.word(aim.shape);
    attempt.kinds.parts.push((root, of));
    extend(attempt, &mut store.heap, Reading::default(), Word::NIL);
}

/// Counts, until the next reset, some items and their parts that are not yet in the answer.
pub(super) fn foresee(attempt: &mut Attempt, heap: &mut Heap, items: u64, parts: &[(Word, Word)]) {
    let (reading, list) = load(heap);
    attempt.kinds.parts.extend(parts);
    extend(attempt, heap, Reading { size: reading.size + items, ..reading }, list);
}

/// Counts what has been put into the holes since the last reading.
pub(super) fn read(attempt: &mut Attempt, heap: &mut Heap) -> Reading {
    let (mut reading, first) = load(heap);
    let mut list = first;
    let mut untouched = first;
    while list != Word::NIL {
        let [hole, _, rest] = heap.cells(list.cell());
        if !heap.walk(hole).is_variable() {
            untouched = rest;
        }
        list = rest;
    }
    attempt.work += reading.holes;
    if untouched == first {
        return reading;
    }
    list = first;
    while list != untouched {
        let [hole, of, rest] = heap.cells(list.cell());
        reading.size -= u64::from(attempt.kinds.get(of).is_recursive);
        reading.holes -= 1;
        attempt.kinds.parts.push((hole, of));
        list = rest;
    }
    extend(attempt, heap, reading, untouched)
}
