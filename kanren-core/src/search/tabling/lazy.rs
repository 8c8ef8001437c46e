//! Fills lazy tables, a turn at a time, for as long as some branch wants another row.
//!
//! Each call from outside has a *producer*, with its own fills for the lazy calls that it leads to,
//! and a queue in which their branches take turns. So the order of its rows depends on nothing else
//! in the query, and every row comes.

use crate::control::tables::{self, FillIndex, Request, Selection, TableIndex, Tables};
use crate::interleaving::{Detached, Stream, Streams};
use crate::machine::{Machine, Task, code};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

enum Turn {
    Generate(FillIndex),
    /// By its index among the producer's consumers.
    Feed(u32),
    Resume(Stream),
}

struct Consumer<'m> {
    branch: Detached<'m>,
    fill: FillIndex,
    seen: u32,
    /// The one before it that waits for the same fill.
    previous: u32,
    is_queued: bool,
}

pub(super) struct Producer<'m> {
    pub root: FillIndex,
    pub is_running: bool,
    fills: FxHashMap<TableIndex, FillIndex>,
    consumers: Vec<Consumer<'m>>,
    queue: VecDeque<Turn>,
}

impl<'m> Producer<'m> {
    pub fn new(table: TableIndex, root: FillIndex) -> Self {
        Producer {
            root,
            is_running: false,
            fills: FxHashMap::from_iter([(table, root)]),
            consumers: Vec::new(),
            queue: VecDeque::from([Turn::Generate(root)]),
        }
    }

    /// Makes the running branch a consumer of the latest call, and leaves the machine idle.
    pub fn consume(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) {
        let table = tables::own_table(machine);
        let tables = machine.state::<Tables>();
        let fill = *self.fills.entry(table).or_insert_with(|| {
            let fill = tables.add_lazy_fill(table);
            self.queue.push_back(Turn::Generate(fill));
            fill
        });
        let number = self.consumers.len() as u32;
        let previous = tables.attach(fill, Selection::ALL, number);
        tables::become_reader(machine, None, false);
        let branch = streams.detach(machine);
        self.consumers.push(Consumer { branch, fill, seen: 0, previous, is_queued: true });
        self.queue.push_back(Turn::Feed(number));
    }

    /// Gives the idle machine the next turn. If there is none, the table is closed.
    pub fn start_turn(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) -> bool {
        let stream = loop {
            match self.queue.pop_front() {
                Some(Turn::Resume(stream)) => break stream,
                Some(Turn::Generate(fill)) => tables::generate(machine, fill),
                Some(Turn::Feed(number)) => {
                    let Consumer { branch, fill, seen, is_queued, .. } =
                        &mut self.consumers[number as usize];
                    *is_queued = false;
                    let reading = machine.state::<Tables>().unseen(*fill, Selection::ALL, seen);
                    if reading.is_empty() {
                        continue;
                    }
                    streams.resume_copy(machine, branch);
                    tables::read(machine, reading);
                }
                None => {
                    self.release(machine, streams);
                    machine.state::<Tables>().fill_mut(self.root).is_closed = true;
                    return false;
                }
            }
            break streams.park(machine);
        };
        machine.store.heap.start_empty();
        machine.task = Task::start(code!(|machine| tables::request(machine, Request::EndTurn)), []);
        let sentinel = streams.park(machine);
        streams.start_turn(machine, sentinel, stream);
        true
    }

    /// Queues what is left of the turn, and the consumers of the fills that are in `Tables::grown`
    /// from `first` on. Returns whether the root has a new row, and leaves the machine idle.
    pub fn end_turn(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        first: usize,
    ) -> bool {
        machine.abandon();
        self.queue.extend(streams.rest().map(Turn::Resume));
        let (tables, store) = machine.state_and_store::<Tables>();
        let mut known = 0;
        tables.unseen(self.root, Selection::ALL, &mut known);
        for fill in tables.grown.split_off(first) {
            tables.announce(fill, store.heap.reader(), &mut |_, mut number| {
                while let Some(consumer) = self.consumers.get_mut(number as usize) {
                    if !std::mem::replace(&mut consumer.is_queued, true) {
                        self.queue.push_back(Turn::Feed(number));
                    }
                    number = consumer.previous;
                }
            });
        }
        !tables.unseen(self.root, Selection::ALL, &mut known).is_empty()
    }

    /// Starts again, since a turn has been lost. The rows will come as they did.
    pub fn reset(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) {
        self.release(machine, streams);
        let tables = machine.state::<Tables>();
        tables.empty_lazy_fill(self.root);
        *self = Producer::new(tables.fill(self.root).table, self.root);
    }

    /// Frees all but the rows of the root.
    fn release(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) {
        for turn in std::mem::take(&mut self.queue) {
            if let Turn::Resume(stream) = turn {
                streams.discard(machine, stream);
            }
        }
        std::mem::take(&mut self.consumers)
            .into_iter()
            .for_each(|consumer| consumer.branch.retire(machine));
        let others =
            std::mem::take(&mut self.fills).into_values().filter(|&fill| fill != self.root);
        others.for_each(|fill| machine.state::<Tables>().empty_lazy_fill(fill));
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.consumers.as_slice())
            + self.fills.len() * size_of::<[(TableIndex, FillIndex); 2]>()
            + self.queue.len() * size_of::<Turn>()
    }
}
