//! Tasks that are kept in the heap, where a branch can hold any number of them at no cost to a fork.
//!
//! A cell cannot hold a program, so it holds a ticket for one. Nothing tells the machine when a cell
//! is freed, but freed cells are soon written again, and a program is dropped once its ticket is gone.

use super::{Code, CodeIndex, Machine, Shared, TASK_WORDS, Task};
use crate::heap::{Heap, Tracer};
use crate::word::Word;

/// The cells of a stored task: its code, its label, what remains of its choice, and its words.
pub(crate) const STORED_TASK_CELLS: usize = 3 + TASK_WORDS;

/// Marks a ticket. Below it are a serial number, and in the low half the slot.
const TICKET: u64 = 1 << 63;
const LEAST_TO_SWEEP: usize = 1 << 10;

struct Lent<'m> {
    program: Shared<'m>,
    ticket: Word,
    cell: usize,
}

#[derive(Default)]
pub(super) struct Programs<'m> {
    slots: Vec<Option<Lent<'m>>>,
    free: Vec<usize>,
    serial: u32,
    /// How many were left by the latest sweep.
    survivors: usize,
}

impl<'m> Programs<'m> {
    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    fn lend(&mut self, heap: &Heap, program: Shared<'m>, cell: usize) -> Word {
        if self.len() >= LEAST_TO_SWEEP + 2 * self.survivors {
            self.sweep(heap);
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.serial = self.serial.wrapping_add(1);
        let ticket = Word::from_bits(TICKET | u64::from(self.serial) << 32 | slot as u64);
        self.slots[slot] = Some(Lent { program, ticket, cell });
        ticket
    }

    fn sweep(&mut self, heap: &Heap) {
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if slot
                .take_if(|lent| heap.reader().cells.get(lent.cell) != Some(&lent.ticket))
                .is_some()
            {
                self.free.push(index);
            }
        }
        self.survivors = self.len();
    }

    /// Follows the tickets that a collection has moved, and drops the programs of the others.
    pub fn follow(&mut self, heap: &Heap, tracer: &Tracer) {
        for lent in self.slots.iter_mut().flatten() {
            lent.cell = if tracer.is_dead(lent.cell) { 0 } else { tracer.destination(lent.cell) };
        }
        self.sweep(heap);
    }
}

impl<'m> Machine<'m> {
    /// Writes `task` into [`STORED_TASK_CELLS`] new cells, from `cell` on.
    pub(crate) fn store_task(&mut self, task: &Task<'m>, cell: usize) {
        let code = match &task.code {
            Code::Static(_) => Word::from_bits(self.keep_code(&task.code).0 as u64),
            Code::Shared(program) => {
                let programs = &mut self.controls.get_or_insert_default().programs;
                programs.lend(&self.store.heap, program.clone(), cell)
            }
        };
        let heap = &mut self.store.heap;
        // A collection reads the words as terms, and nothing else.
        if task.code.relation().is_none() || task.is_opaque() {
            heap.pin();
        }
        let [label, remaining] = [task.label, task.remaining].map(|it| Word::from_bits(it.into()));
        heap.set_cells(cell, &[code, label, remaining]);
        heap.set_cells(cell + 3, &task.live_words());
    }

    pub(crate) fn stored_task(&mut self, cell: usize) -> Task<'m> {
        let [code, label, remaining] = self.store.heap.cells(cell).map(Word::bits);
        let code = if code & TICKET == 0 {
            self.kept_code(CodeIndex(code as usize))
        } else {
            let lent = &self.controls.get_or_insert_default().programs.slots[code as u32 as usize];
            Code::Shared(lent.as_ref().expect("a live cell keeps its ticket").program.clone())
        };
        Task::new(
            code,
            label as u32,
            remaining as u32,
            self.store.heap.cells::<TASK_WORDS>(cell + 3),
        )
    }
}
