//! The goal that some terms are a row of a table.

use super::cursor::{Call, Cursor, Sought};
use super::drawing::draw_row;
use super::flat::{self, FLAT};
use super::storage::{Layout, Storage};
use crate::control;
use crate::goal::{BoxedGoal, working};
use crate::heap::Heap;
use crate::logic::Handle;
use crate::machine::{Definition, Flow, Machine, Sighting};
use crate::word::Word;
use std::sync::Arc;

static LOOK_UP: Definition = Definition::look_up("look-ups in facts");

/// The label at which the words are a cursor on a row that is likely to match.
const FOUND: u32 = 1;
/// The label of a look-up that was put off, and is now due.
const CHOSEN: u32 = 2;
/// The label at which the words are a cursor on any candidate.
const PAUSED: u32 = 3;

#[inline]
pub(super) fn look_up(
    storage: Arc<Storage>,
    terms: impl AsRef<[Handle]> + 'static,
) -> BoxedGoal<'static> {
    working(&LOOK_UP, move |machine, _| step(machine, &storage, terms.as_ref()))
}

#[inline]
fn step(machine: &mut Machine<'_>, storage: &Storage, terms: &[Handle]) -> Flow {
    // Named, and not generic, so that a program's own crate does not compile them again.
    match storage.functor.arity() {
        1 => step_of_one(machine, storage, terms),
        2 => step_of_two(machine, storage, terms),
        3 => step_of_three(machine, storage, terms),
        4 => step_of_four(machine, storage, terms),
        _ => step_of_any(machine, storage, terms),
    }
}

macro_rules! steps_of_few {
    ($($name:ident $width:literal)*) => {$(
        #[inline(never)]
        fn $name(machine: &mut Machine<'_>, storage: &Storage, terms: &[Handle]) -> Flow {
            step_of_few::<$width>(machine, storage, terms)
        }
    )*};
}

steps_of_few!(step_of_one 1 step_of_two 2 step_of_three 3 step_of_four 4);

#[inline(always)]
fn step_of_few<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: &[Handle],
) -> Flow {
    if machine.label() == FLAT {
        return flat::resume::<N>(machine, storage);
    }
    if machine.label() == 0 && machine.is_plain() {
        storage.note_read();
        let heap = &mut machine.store.heap;
        let mut words = [Word::NONE; N];
        if storage.layout == Layout::Struct {
            let Some(columns) = columns_of(heap, storage, terms) else { return Flow::Fail };
            words = heap.cells(columns.cell());
        } else {
            machine.adopt(&terms[..N], &mut words);
        }
        for word in &mut words {
            *word = machine.walk(*word);
        }
        if let Some(flow) = flat::start(machine, storage, words) {
            return flow;
        }
    }
    step_of_any(machine, storage, terms)
}

#[inline(never)]
fn step_of_any(machine: &mut Machine<'_>, storage: &Storage, terms: &[Handle]) -> Flow {
    let label = machine.label();
    let (call, sought) = if label == FOUND || label == PAUSED {
        let call = Call { storage, columns: machine.word(0) };
        let cursor = Cursor::from_words(machine.words());
        match label {
            FOUND => (call, Sought::Found(cursor)),
            _ => (call, call.seek(&mut machine.store, Some(cursor))),
        }
    } else {
        storage.note_read();
        let Some(columns) = columns_of(&mut machine.store.heap, storage, terms) else {
            return Flow::Fail;
        };
        let call = Call { storage, columns };
        if machine.is_drawing() {
            return draw_row(machine, call);
        } else if machine.is_reordering()
            && label != CHOSEN
            && let Some(flow) = put_off(machine, call)
        {
            return flow;
        }
        let first = call.start(&machine.store.heap, 0);
        (call, call.seek(&mut machine.store, first))
    };
    let cursor = match sought {
        Sought::Found(cursor) => cursor,
        Sought::Paused(cursor) => {
            machine.come_back_to(PAUSED, 0, cursor.to_words(call.columns));
            return Flow::Jump;
        }
        Sought::Exhausted => return report(machine, storage, call.columns, false),
    };
    // Looking ahead spares the last row a choice.
    let next = call.after(&machine.store.heap, cursor);
    let later = match call.seek(&mut machine.store, next) {
        Sought::Found(next) => Some((FOUND, next)),
        Sought::Paused(next) => Some((PAUSED, next)),
        Sought::Exhausted => None,
    };
    if let Some((label, next)) = later {
        machine.or(label, 1, next.to_words(call.columns));
    }
    let is_found = call.unify(&mut machine.store.heap, cursor);
    if is_found || later.is_none() {
        report(machine, storage, call.columns, is_found)
    } else {
        Flow::Fail
    }
}

/// A compound whose fields are the terms of the columns.
#[inline(always)]
fn columns_of(heap: &mut Heap, storage: &Storage, terms: &[Handle]) -> Option<Word> {
    if storage.layout == Layout::Struct {
        let row = terms[0].word_in(heap);
        return heap.open(row, storage.functor);
    }
    let first = heap.allocate(terms.len());
    for (cell, term) in (first..).zip(terms) {
        let word = term.word_in(heap);
        heap.enclose(word);
        heap.set_cell(cell, heap.walk(word));
    }
    Some(Word::compound(storage.functor, first, false))
}

/// Leaves a look-up with several rows to the scheduler.
#[inline(never)]
fn put_off(machine: &mut Machine<'_>, call: Call<'_>) -> Option<Flow> {
    let count = call.count(&machine.store.solver());
    (count > 1).then(|| {
        let unknowns = machine.store.heap.reader().all_variables(call.columns);
        control::put_off_values(machine, CHOSEN, Some(count), &unknowns)
    })
}

/// Ends a step, and tells the debugger of the row.
#[inline(always)]
pub(super) fn report(
    machine: &mut Machine<'_>,
    storage: &Storage,
    columns: Word,
    is_found: bool,
) -> Flow {
    machine.observe(|machine| {
        let row = storage.row_of(&machine.store.heap, columns);
        Sighting::Fact { row: (row, storage.shape), is_found }
    });
    if is_found { Flow::Succeed } else { Flow::Fail }
}
