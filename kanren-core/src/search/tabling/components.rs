//! Fills plain tables, and completes each set that depends on itself as soon as it has no more work.
//!
//! Tables are started depth-first, and found to be in one strongly connected *component* as in
//! Gabow's path-based search. Only the newest component works. A consumer of a table in another
//! waits until that is complete, so it sees only final values, and is resumed once.
//!
//! Within a component, rows are announced in rounds, and a consumer is given each once. Better
//! values are released best first, as in Dijkstra's algorithm, for as long as they never improve on
//! one that was released; after that in rounds, as in Bellman and Ford's.

use super::consumers::{self, Consumers, Origin};
use crate::control::tables::{self, FillIndex, Findings, Improvement, NONE, Reading, Selection};
use crate::control::tables::{Status, TableIndex, Tables};
use crate::interleaving::Streams;
use crate::machine::{Flow, Machine};
use crate::reads;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

enum Work {
    /// Complete the table, and then give its rows to the consumer, if there is one.
    Visit { table: TableIndex, consumer: u32 },
    /// Give the consumer its new rows, and if `is_chained` then those before it too.
    Feed { fill: FillIndex, selection: Selection, consumer: u32, is_chained: bool },
    /// Go on forwarding rows, for which the fuel had run out.
    Forward { consumer: u32, reading: Reading },
}

/// Where the stacks stood when a component, or a search for a complete table, began.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    components: usize,
    fill: FillIndex,
    agenda: usize,
    grown: usize,
    consumers: consumers::Mark,
}

struct Component {
    floor: Floor,
    /// The fill that the running branch answers.
    running: FillIndex,
    findings: Findings,
    /// Whether a call has been answered by an incomplete table of a more general one.
    has_instances: bool,
    /// Whether such a table has then had a row that is not ground.
    has_misled: bool,
    /// Whether a value that may yet be improved has been used.
    has_provisional: bool,
    unreleased: BinaryHeap<Improvement>,
    /// That of the latest release, or `None` once they go in rounds.
    urgency: Option<Reverse<i64>>,
}

/// What the idle machine is to do.
pub(super) enum Next {
    /// Run the branch that it has been given.
    Run,
    Refuel,
    /// Nothing: the table that was asked for is complete.
    Done,
}

#[derive(Default)]
pub(super) struct Components<'m> {
    stack: Vec<Component>,
    agenda: Vec<Work>,
    consumers: Consumers<'m>,
    unreleased: usize,
    pub is_shared: bool,
}

impl<'m> Components<'m> {
    fn floor(&self, tables: &Tables) -> Floor {
        Floor {
            components: self.stack.len(),
            fill: tables.next_fill(),
            agenda: self.agenda.len(),
            grown: tables.grown.len(),
            consumers: self.consumers.mark(),
        }
    }

    /// Begins the search for a complete `table`, which uses no fill that is older.
    pub fn begin(&mut self, machine: &mut Machine<'m>, table: TableIndex) -> Floor {
        self.collect(machine);
        let floor = self.floor(machine.state());
        self.agenda.push(Work::Visit { table, consumer: NONE });
        floor
    }

    /// Gives the newest component what its running branch has found so far.
    #[inline]
    pub fn collect(&mut self, machine: &mut Machine<'m>) {
        let has_used_order = std::mem::take(&mut machine.has_used_order);
        let top = self.stack.last_mut();
        if self.is_shared {
            if has_used_order {
                reads::note(tables::strategy(machine));
            }
            let mut unused = Vec::new();
            reads::take(top.map_or(&mut unused, |top| &mut top.findings.reads));
        }
        let Some(top) = self.stack.last_mut() else { return };
        let tables = machine.state::<Tables>();
        top.findings.is_sensitive |= has_used_order && tables.fill(top.running).is_general();
        top.has_misled |= std::mem::take(&mut tables.has_misled);
        self.unreleased += tables.improved.len();
        tables.improved.drain(..).for_each(|improvement| top.unreleased.push(improvement));
    }

    /// Makes the running branch a consumer of the latest call, which is an instance of the call of
    /// any `general` fill. The machine is idle if there is no flow.
    pub fn consume(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        floor: Floor,
        general: Option<FillIndex>,
    ) -> Option<Flow> {
        let owner = self.stack.last()?.running;
        if let Some(fill) = general.filter(|&fill| fill >= floor.fill) {
            let (tables, store) = machine.state_and_store::<Tables>();
            let selection = tables.select_instances(&mut store.heap, fill);
            let origin = Origin { owner, is_instance: true, is_exact: selection != Selection::ALL };
            let (consumer, flow) = self.consumers.add(machine, streams, origin);
            self.attach(machine.state(), fill, selection, consumer);
            // Doing this at once keeps the agenda short.
            if self.consumers.can_forward(consumer)
                && let Some(work) = self.agenda.pop_if(
                    |work| matches!(work, Work::Feed { consumer: fed, .. } if *fed == consumer),
                )
            {
                self.start(machine, streams, floor, work);
            }
            return flow;
        }
        let table = tables::own_table(machine);
        let tables = machine.state::<Tables>();
        let status = tables.table(table).status;
        if status.is_complete() {
            return Some(tables::read_complete(machine, table, false));
        }
        let origin =
            Origin { owner, is_instance: false, is_exact: !tables.call_mode().keeps_best() };
        let (consumer, flow) = self.consumers.add(machine, streams, origin);
        self.agenda.push(Work::Visit { table, consumer });
        flow
    }

    /// Makes `consumer` wait for rows of `fill`, which is then in the newest component.
    fn attach(
        &mut self,
        tables: &mut Tables,
        fill: FillIndex,
        selection: Selection,
        consumer: u32,
    ) {
        while let Some(newer) = self.stack.pop_if(|top| top.floor.fill > fill)
            && let Some(older) = self.stack.last_mut()
        {
            older.absorb(newer);
        }
        if let Some(top) = self.stack.last_mut() {
            top.has_instances |= tables.fill(fill).has_instances;
            top.has_provisional |= tables.fill(fill).keeps_best;
        }
        self.consumers.all[consumer as usize].previous = tables.attach(fill, selection, consumer);
        if !tables.unseen(fill, selection, &mut 0).is_empty() {
            self.agenda.push(Work::Feed { fill, selection, consumer, is_chained: false });
        }
    }

    pub fn next(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        floor: Floor,
    ) -> Next {
        self.collect(machine);
        loop {
            let top = self.stack[floor.components..].last();
            let agenda = top.map_or(floor.agenda, |top| top.floor.agenda);
            if top.is_some_and(Component::is_misled) {
                self.drop_newest(machine, true);
            } else if self.agenda.len() > agenda
                && let Some(work) = self.agenda.pop()
            {
                if let Some(next) = self.start(machine, streams, floor, work) {
                    return next;
                }
            } else if top.is_none() {
                return Next::Done;
            } else if !self.announce(machine) && !self.release(machine.state()) {
                self.complete_newest(machine);
            }
        }
    }

    /// `None` means that the work is done already.
    #[inline]
    fn start(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        floor: Floor,
        work: Work,
    ) -> Option<Next> {
        let fuel = machine.fuel();
        let tables = machine.state::<Tables>();
        let (consumer, mut reading) = match work {
            Work::Visit { table, consumer } => {
                match (tables.whole(table), tables.table(table).status) {
                    (Some(reading), _) => {
                        self.inherit(tables, table, consumer)?;
                        (consumer, reading)
                    }
                    (_, Status::Filling(fill)) if fill >= floor.fill => {
                        self.attach(tables, fill, Selection::ALL, consumer);
                        return None;
                    }
                    _ => {
                        self.agenda.push(work);
                        self.start_fill(machine, table);
                        return Some(Next::Run);
                    }
                }
            }
            Work::Feed { fill, selection, consumer, is_chained } => {
                let fed = &mut self.consumers.all[consumer as usize];
                if is_chained && fed.previous != NONE {
                    self.agenda.push(Work::Feed {
                        fill,
                        selection,
                        consumer: fed.previous,
                        is_chained,
                    });
                }
                (consumer, tables.unseen(fill, selection, &mut fed.seen))
            }
            Work::Forward { consumer, reading } => (consumer, reading),
        };
        if reading.is_empty() {
            return None;
        }
        if !self.consumers.can_forward(consumer) || !tables.has_ground_rows(&reading) {
            self.stack.last_mut()?.running = self.consumers.all[consumer as usize].owner;
            self.consumers.resume(machine, streams, consumer, reading);
            return Some(Next::Run);
        }
        let steps = self.consumers.forward(tables, consumer, &mut reading, fuel);
        machine.spend(steps);
        (!reading.is_empty()).then(|| {
            self.agenda.push(Work::Forward { consumer, reading });
            // The task is only there to be charged with the steps.
            tables::become_reader(machine, Some(&[]), false);
            tables::read(machine, reading);
            Next::Refuel
        })
    }

    /// The consumer's component depends on whatever a complete table did. `None` if there is none.
    fn inherit(&mut self, tables: &mut Tables, table: TableIndex, consumer: u32) -> Option<()> {
        let owner = self.consumers.all.get(consumer as usize)?.owner;
        let findings = &mut self.stack.last_mut()?.findings;
        findings.is_sensitive |=
            tables.table(table).is_sensitive && tables.fill(owner).is_general();
        tables.reads_of(table).iter().for_each(|&version| reads::add(&mut findings.reads, version));
        Some(())
    }

    fn start_fill(&mut self, machine: &mut Machine<'m>, table: TableIndex) {
        let tables = machine.state::<Tables>();
        let floor = self.floor(tables);
        let fill = tables.push_fill(table);
        self.stack.push(Component {
            floor,
            running: fill,
            findings: Findings::default(),
            has_instances: false,
            has_misled: false,
            has_provisional: false,
            unreleased: BinaryHeap::new(),
            urgency: Some(Reverse(i64::MIN)),
        });
        tables::generate(machine, fill);
    }

    /// Starts a round of the newest component, and returns whether any fill had grown.
    fn announce(&mut self, machine: &mut Machine<'m>) -> bool {
        let Some(top) = self.stack.last() else { return false };
        let (tables, store) = machine.state_and_store::<Tables>();
        let has_grown = tables.grown.len() > top.floor.grown;
        while tables.grown.len() > top.floor.grown
            && let Some(fill) = tables.grown.pop()
        {
            tables.announce(fill, store.heap.reader(), &mut |selection, consumer| {
                self.agenda.push(Work::Feed { fill, selection, consumer, is_chained: true });
            });
        }
        has_grown
    }

    /// Releases the newest component's most urgent values, and returns whether it had any.
    fn release(&mut self, tables: &mut Tables) -> bool {
        let Some(top) = self.stack.last_mut() else { return false };
        let Some(&Improvement { urgency, .. }) = top.unreleased.peek() else { return false };
        top.urgency = top.urgency.filter(|&latest| urgency <= latest).and(Some(urgency));
        let mut woken = None;
        while top
            .unreleased
            .peek()
            .is_some_and(|next| top.urgency.is_none() || next.urgency == urgency)
            && let Some(improvement @ Improvement { fill, .. }) = top.unreleased.pop()
        {
            self.unreleased -= 1;
            if let Some(consumer) = tables.release(improvement).filter(|&consumer| consumer != NONE)
                && woken.replace(fill) != Some(fill)
            {
                self.agenda.push(Work::Feed {
                    fill,
                    selection: Selection::ALL,
                    consumer,
                    is_chained: true,
                });
            }
        }
        true
    }

    fn complete_newest(&mut self, machine: &mut Machine<'m>) {
        let Some(top) = self.stack.pop() else { return };
        self.consumers.truncate(machine, top.floor.consumers);
        while let Some(fill) = machine.state::<Tables>().fills_from(top.floor.fill).last() {
            // It may have rows that came from values since improved, so it must be filled again.
            if top.has_provisional && !fill.keeps_best {
                machine.state::<Tables>().drop_fill(false);
            } else {
                tables::complete_fill(machine, &top.findings, self.is_shared);
            }
        }
    }

    /// Forgets the newest component. The visit that started it is still to be done.
    fn drop_newest(&mut self, machine: &mut Machine<'m>, was_misled: bool) {
        let Some(top) = self.stack.pop() else { return };
        self.unreleased -= top.unreleased.len();
        self.agenda.truncate(top.floor.agenda);
        self.consumers.truncate(machine, top.floor.consumers);
        let tables = machine.state::<Tables>();
        tables.grown.truncate(top.floor.grown);
        tables.improved.clear();
        tables.has_misled = false;
        while tables.next_fill() > top.floor.fill {
            tables.drop_fill(was_misled);
        }
    }

    /// Forgets all that is unfinished above `floor`.
    pub fn abandon(&mut self, machine: &mut Machine<'m>, floor: Floor) {
        while self.stack.len() > floor.components {
            self.drop_newest(machine, false);
        }
        self.agenda.truncate(floor.agenda);
    }

    pub fn bytes(&self) -> usize {
        self.consumers.bytes()
            + size_of_val(self.stack.as_slice())
            + size_of_val(self.agenda.as_slice())
            + self.unreleased * size_of::<Improvement>()
    }
}

impl Component {
    fn absorb(&mut self, mut newer: Component) {
        self.running = newer.running;
        self.findings.is_sensitive |= newer.findings.is_sensitive;
        newer
            .findings
            .reads
            .iter()
            .for_each(|&version| reads::add(&mut self.findings.reads, version));
        self.has_instances |= newer.has_instances;
        self.has_misled |= newer.has_misled;
        self.has_provisional |= newer.has_provisional;
        self.urgency = self.urgency.min(newer.urgency);
        self.unreleased.append(&mut newer.unreleased);
    }

    /// Whether its instances might have had other answers from tables of their own.
    fn is_misled(&self) -> bool {
        self.has_instances
            && (self.findings.is_sensitive || self.has_provisional || self.has_misled)
    }
}
