//! A goal that has been put off, as it is kept in the heap.

use crate::constraint::pending;
use crate::heap::Heap;
use crate::machine::{Flow, Machine, STORED_TASK_CELLS, Sighting, Task};
use crate::word::Word;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Call,
    /// A disjunction, with the set of its clauses that may recur.
    Clauses {
        recursive: u32,
    },
    /// A look-up or an iterator, with how many values it has; `u32::MAX` if there may be no end.
    Values {
        count: u32,
    },
    /// A negation or an aggregate.
    Search,
}

/// Its fields are its kind, a variable of its age, its number of drivers with the debugger's note,
/// the task, and then each driver after its set of clauses.
#[derive(Clone, Copy)]
pub(super) struct Item {
    fields: Word,
    /// Those of a disjunction that are not known to fail.
    pub clauses: u32,
}

const AGE: usize = 1;
const NOTE: usize = 2;
const TASK: usize = 3;
const DRIVERS: usize = TASK + STORED_TASK_CELLS;

fn join(high: u32, low: u32) -> Word {
    Word::small_integer(i64::from(high) << 32 | i64::from(low))
}

fn halves(word: Word) -> (u32, u32) {
    ((word.bits() >> 34) as u32, (word.bits() >> 2) as u32)
}

impl Item {
    /// Puts the machine's task on the agenda, and takes it to hold.
    pub fn post(machine: &mut Machine<'_>, kind: Kind, drivers: &[(u32, Word)]) -> Flow {
        let task = std::mem::replace(&mut machine.task, Task::succeeding());
        let age = machine.fresh();
        let fields = machine.store.heap.block(DRIVERS + 2 * drivers.len());
        let cell = fields.cell();
        machine.observe(|_| Sighting::PutOff(cell));
        machine.store_task(&task, cell + TASK);
        let kind = match kind {
            Kind::Call => join(0, 0),
            Kind::Clauses { recursive } => join(1, recursive),
            Kind::Values { count } => join(2, count),
            Kind::Search => join(3, 0),
        };
        let heap = &mut machine.store.heap;
        heap.set_cells(cell, &[kind, age, join(drivers.len() as u32, heap.registers.note)]);
        for (index, &(clauses, term)) in drivers.iter().enumerate() {
            heap.set_cells(cell + DRIVERS + 2 * index, &[join(0, clauses), term]);
        }
        pending::post(heap, Item { fields, clauses: task.remaining }.to_words());
        Flow::Succeed
    }

    pub fn to_words(self) -> [Word; 2] {
        [self.fields, join(0, self.clauses)]
    }

    pub fn from_words([fields, clauses]: [Word; 2]) -> Item {
        Item { fields, clauses: halves(clauses).1 }
    }

    pub fn kind(self, heap: &Heap) -> Kind {
        match halves(heap.cell(self.fields.cell())) {
            (0, _) => Kind::Call,
            (1, recursive) => Kind::Clauses { recursive },
            (2, count) => Kind::Values { count },
            _ => Kind::Search,
        }
    }

    /// A variable, whose ordinal is greater for an item that was put off later.
    pub fn age(self, heap: &Heap) -> Word {
        heap.cell(self.fields.cell() + AGE)
    }

    /// Each driver as it is now, after its set of clauses.
    pub fn drivers(self, heap: &Heap) -> impl Iterator<Item = (u32, Word)> {
        (0..halves(heap.cell(self.fields.cell() + NOTE)).0 as usize).map(move |index| {
            let [clauses, term] = heap.cells(self.fields.cell() + DRIVERS + 2 * index);
            (halves(clauses).1, heap.walk(term))
        })
    }

    pub fn task<'m>(self, machine: &mut Machine<'m>) -> Task<'m> {
        Task { remaining: self.clauses, ..machine.stored_task(self.fields.cell() + TASK) }
    }

    /// Makes it the machine's task.
    pub fn take_up(self, machine: &mut Machine<'_>) {
        machine.task = self.task(machine);
        machine.observe(|machine| {
            let note = halves(machine.store.heap.cell(self.fields.cell() + NOTE)).1;
            Sighting::TakenUp { goal: self.fields.cell(), note }
        });
    }
}
