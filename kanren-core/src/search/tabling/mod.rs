//! Decides when tables are filled, and which branch waits for which.
//!
//! A call from outside needs a complete table, so its stream is parked while a *scope* works out
//! that table and all those it depends on. A call from inside a test needs the same, and opens a
//! scope of its own, with its own fills for any tables that are still incomplete. If such a call
//! is one that an enclosing scope was opened for, the program is not stratified.
//!
//! The scope of a lazy table lasts only for some turns. Under a plain table, which needs all its
//! answers anyway, a lazy one is filled as if it were plain.

mod components;
mod consumers;
mod lazy;

use crate::collecting::CollectVec;
use crate::control;
use crate::control::tables::{self, FillIndex, Mode, Request, TableIndex, Tables};
use crate::error::Error;
use crate::interleaving::{Stream, Streams};
use crate::machine::{Flow, Machine};
use components::{Components, Floor, Next};
use lazy::Producer;
use rustc_hash::FxHashMap;

/// The turns that a lazy table has for one of its reader's, unless it finds a row sooner.
const TURNS_AT_ONCE: u32 = 16;

#[derive(Clone, Copy)]
enum Purpose {
    Complete(Floor),
    /// With where its part of `Tables::grown` starts.
    Advance {
        turns_left: u32,
        grown: usize,
    },
}

struct Scope {
    table: TableIndex,
    purpose: Purpose,
    requester: Stream,
    // What the fields of these names were, in the streams and the machine.
    was_whole_query: bool,
    was_exhaustive: bool,
    was_fair: bool,
}

#[derive(Default)]
pub(super) struct Tabling<'m> {
    scopes: Vec<Scope>,
    components: Components<'m>,
    producers: FxHashMap<TableIndex, Producer<'m>>,
    /// What the producers held when they last stopped.
    producer_bytes: usize,
}

impl<'m> Tabling<'m> {
    pub fn new(is_shared: bool) -> Self {
        let mut tabling = Tabling::default();
        tabling.components.is_shared = is_shared;
        tabling
    }

    pub fn is_active(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// The relation of the outermost table that is being completed, if it could be lazy instead.
    pub fn unfinished_table(&self, machine: &mut Machine<'m>) -> Option<&'static str> {
        let scope =
            self.scopes.iter().find(|scope| matches!(scope.purpose, Purpose::Complete(_)))?;
        let (relation, mode) = machine.state::<Tables>().relation_of(scope.table);
        matches!(mode, Mode::Every).then(|| relation.name())
    }

    /// Deals with the machine's request, and says how it goes on.
    pub fn request(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Result<Flow, Error> {
        match machine.state::<Tables>().request.take() {
            Some(Request::Answers { general }) => self.call(machine, streams, general),
            Some(Request::Advance(table)) => self.advance(machine, streams, table),
            Some(Request::EndTurn) => Ok(self.end_turn(machine, streams)),
            None => Ok(Flow::Jump),
        }
    }

    fn call(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        general: Option<FillIndex>,
    ) -> Result<Flow, Error> {
        let is_lazy = matches!(machine.state::<Tables>().call_mode(), Mode::Lazy);
        if streams.is_exhaustive {
            // This keeps the search for a test short.
            streams.has_turns_to_take(machine);
        }
        let scope = self.scopes.last().filter(|_| !machine.is_in_test() && !streams.is_in_test());
        let flow = match scope.map(|scope| (scope.purpose, self.producers.get_mut(&scope.table))) {
            Some((Purpose::Complete(floor), _)) => {
                self.components.consume(machine, streams, floor, general)
            }
            Some((_, Some(producer))) if is_lazy => {
                producer.consume(machine, streams);
                streams.go_on_after_detaching(machine)
            }
            _ if is_lazy => return self.read_lazily(machine),
            _ => return self.complete(machine, streams),
        };
        Ok(flow.unwrap_or_else(|| idle(machine)))
    }

    fn complete(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Result<Flow, Error> {
        let table = tables::own_table(machine);
        if std::mem::replace(&mut machine.state::<Tables>().table(table).is_awaited, true) {
            return needs_itself(machine, table);
        }
        let floor = self.components.begin(machine, table);
        self.open_scope(machine, streams, table, Purpose::Complete(floor));
        Ok(idle(machine))
    }

    fn read_lazily(&mut self, machine: &mut Machine<'m>) -> Result<Flow, Error> {
        let table = tables::own_table(machine);
        let tables = machine.state::<Tables>();
        let producer = self.producers.entry(table).or_insert_with(|| {
            let producer = Producer::new(table, tables.add_lazy_fill(table));
            self.producer_bytes += producer.bytes();
            producer
        });
        if producer.is_running {
            return needs_itself(machine, table);
        }
        tables::become_lazy_reader(machine, table, producer.root);
        Ok(Flow::Jump)
    }

    fn advance(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        table: TableIndex,
    ) -> Result<Flow, Error> {
        let Some(producer) = self.producers.get_mut(&table).filter(|producer| !producer.is_running)
        else {
            return Err(unstratified(machine, table));
        };
        producer.is_running = true;
        self.producer_bytes -= producer.bytes();
        let grown = machine.state::<Tables>().grown.len();
        self.open_scope(
            machine,
            streams,
            table,
            Purpose::Advance { turns_left: TURNS_AT_ONCE, grown },
        );
        Ok(idle(machine))
    }

    fn end_turn(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) -> Flow {
        if let Some(Scope { table, purpose: Purpose::Advance { turns_left, grown }, .. }) =
            self.scopes.last_mut()
            && let Some(producer) = self.producers.get_mut(table)
        {
            let has_row = producer.end_turn(machine, streams, *grown);
            *turns_left = if has_row { 0 } else { *turns_left - 1 };
        }
        idle(machine)
    }

    /// Parks the running stream, and leaves the machine idle.
    fn open_scope(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        table: TableIndex,
        purpose: Purpose,
    ) {
        let is_exhaustive = matches!(purpose, Purpose::Complete(_));
        self.scopes.push(Scope {
            table,
            purpose,
            requester: streams.park(machine),
            was_whole_query: std::mem::replace(&mut streams.is_whole_query, false),
            was_exhaustive: std::mem::replace(&mut streams.is_exhaustive, is_exhaustive),
            was_fair: std::mem::replace(
                &mut machine.is_fair,
                machine.are_tests_fair || !is_exhaustive,
            ),
        });
    }

    /// Gives the idle machine its next branch: some work of the scope, or else its requester.
    /// Returns `false` if it needs fuel first.
    pub fn next_work(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) -> bool {
        let Some(&Scope { table, purpose, .. }) = self.scopes.last() else { return true };
        let next = match (purpose, self.producers.get_mut(&table)) {
            (Purpose::Complete(floor), _) => self.components.next(machine, streams, floor),
            (Purpose::Advance { turns_left: 1.., .. }, Some(producer)) => {
                if producer.start_turn(machine, streams) { Next::Run } else { Next::Done }
            }
            _ => Next::Done,
        };
        if let Next::Done = next
            && let Some(requester) = self.close_scope(machine, streams)
        {
            streams.force(machine, requester);
        }
        !matches!(next, Next::Refuel)
    }

    /// Drops the innermost scope before its work is done, and returns the stream that it was for.
    pub fn abandon_scope(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Option<Stream> {
        let &Scope { table, purpose, .. } = self.scopes.last()?;
        match purpose {
            Purpose::Complete(floor) => self.components.abandon(machine, floor),
            Purpose::Advance { grown, .. } => {
                machine.state::<Tables>().grown.truncate(grown);
                self.producers.get_mut(&table)?.reset(machine, streams);
            }
        }
        self.close_scope(machine, streams)
    }

    fn close_scope(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Option<Stream> {
        let scope = self.scopes.pop()?;
        match (scope.purpose, self.producers.get_mut(&scope.table)) {
            (Purpose::Advance { .. }, Some(producer)) => {
                producer.is_running = false;
                self.producer_bytes += producer.bytes();
            }
            _ => machine.state::<Tables>().table(scope.table).is_awaited = false,
        }
        streams.is_whole_query = scope.was_whole_query;
        streams.is_exhaustive = scope.was_exhaustive;
        machine.is_fair = scope.was_fair;
        Some(scope.requester)
    }

    /// Keeps what the running branch has read, as the thread's record of that is about to end.
    pub fn pause(&mut self, machine: &mut Machine<'m>) {
        self.components.collect(machine);
    }

    pub fn bytes(&self) -> usize {
        self.components.bytes() + self.producer_bytes + size_of_val(self.scopes.as_slice())
    }
}

/// The flow with which a machine that has no branch comes to [`Tabling::next_work`].
pub(super) fn idle(machine: &mut Machine<'_>) -> Flow {
    machine.store.heap.start_empty();
    Flow::Fail
}

/// A test needs the answers of the latest call, which is one that it must help to answer.
fn needs_itself(machine: &mut Machine<'_>, table: TableIndex) -> Result<Flow, Error> {
    // Once its outer variables are known, the call may well be another.
    let (tables, store) = machine.state_and_store::<Tables>();
    let unknown = tables.call_unknowns().iter().copied();
    let outer = unknown.filter(|&variable| store.heap.is_outer(variable)).collect_vec();
    if outer.is_empty() {
        return Err(unstratified(machine, table));
    }
    Ok(control::wait_outside(machine, &outer))
}

fn unstratified(machine: &mut Machine<'_>, table: TableIndex) -> Error {
    let (relation, _) = machine.state::<Tables>().relation_of(table);
    Error::Unstratified { relation: relation.name(), location: relation.location() }
}
