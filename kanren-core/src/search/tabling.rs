//! Fills tables, by resuming each call that waits on one with every answer that it has not seen.
//!
//! A call from outside needs a complete table, so its stream is parked while a *scope* works out
//! that table and all those it depends on. A call from inside a test needs the same, and opens a
//! scope of its own, with its own copies of any tables that are still incomplete. If such a call
//! is one that an enclosing scope was opened for, the program is not stratified.

use crate::control;
use crate::control::tables::{self, Key, Request, TableIndex, Tables};
use crate::error::Error;
use crate::interleaving::{Detached, Stream, Streams};
use crate::machine::Machine;
use rustc_hash::{FxHashMap, FxHashSet};

/// A branch that waits for the answers of a table.
struct Consumer<'m> {
    branch: Detached<'m>,
    table: TableIndex,
    rows_seen: usize,
}

enum Work {
    Generate(TableIndex),
    /// By its index among the scope's consumers.
    Feed(usize),
}

struct Scope<'m> {
    requester: Stream,
    key: Key,
    /// What `Streams::is_whole_query` was.
    was_whole_query: bool,
    tables: FxHashMap<Key, TableIndex>,
    consumers: Vec<Consumer<'m>>,
    consumers_of: FxHashMap<TableIndex, Vec<usize>>,
    agenda: Vec<Work>,
}

#[derive(Default)]
pub(super) struct Tabling<'m> {
    scopes: Vec<Scope<'m>>,
    open_keys: FxHashSet<Key>,
    consumers: usize,
}

impl<'m> Scope<'m> {
    fn table_for(&mut self, machine: &mut Machine<'m>, request: &Request) -> Option<TableIndex> {
        if let Some(&table) = self.tables.get(&request.key) {
            return Some(table);
        }
        let table = tables::new_table(machine, request)?;
        self.tables.insert(request.key.clone(), table);
        self.agenda.push(Work::Generate(table));
        Some(table)
    }

    fn note_growth(&mut self, machine: &mut Machine<'m>) {
        for table in &machine.state::<Tables>().take_grown() {
            let Some(consumers) = self.consumers_of.get(table) else { continue };
            for &consumer in consumers {
                self.agenda.push(Work::Feed(consumer));
            }
        }
    }
}

impl<'m> Tabling<'m> {
    pub fn is_active(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// Deals with the machine's request for a table, and gives it another branch to run.
    pub fn request(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Result<(), Error> {
        let Some(request) = machine.state::<Tables>().take_request() else { return Ok(()) };
        if let Some(scope) = self.scopes.last_mut() {
            if machine.is_in_test() || streams.is_in_test() {
                scope.note_growth(machine);
            } else if let Some(table) = scope.table_for(machine, &request) {
                tables::become_reader(machine, table, &request.variables);
                scope.consumers_of.entry(table).or_default().push(scope.consumers.len());
                scope.agenda.push(Work::Feed(scope.consumers.len()));
                scope.consumers.push(Consumer {
                    branch: streams.detach(machine),
                    table,
                    rows_seen: 0,
                });
                self.consumers += 1;
                match streams.rest() {
                    Some(rest) => streams.force(machine, rest),
                    None => self.next_work(machine, streams),
                }
                return Ok(());
            }
        }
        self.open_scope(machine, streams, request)
    }

    fn open_scope(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        request: Request,
    ) -> Result<(), Error> {
        if !self.open_keys.insert(request.key.clone())
            && let Some(relation) = machine.task.code.relation()
        {
            // Once its outer variables are known, the call may well be another.
            let mut unknown = request.variables;
            unknown.retain(|&variable| machine.store.heap.is_outer(variable));
            if !unknown.is_empty() {
                let _ = control::wait_outside(machine, &unknown);
                return Ok(());
            }
            return Err(Error::Unstratified {
                relation: relation.name(),
                location: relation.location(),
            });
        }
        let mut tables = FxHashMap::default();
        let mut agenda = Vec::new();
        if let Some(table) = tables::new_table(machine, &request) {
            tables.insert(request.key.clone(), table);
            agenda.push(Work::Generate(table));
        }
        self.scopes.push(Scope {
            requester: streams.park(machine),
            was_whole_query: std::mem::replace(&mut streams.is_whole_query, false),
            tables,
            key: request.key,
            consumers: Vec::new(),
            consumers_of: FxHashMap::default(),
            agenda,
        });
        self.next_work(machine, streams);
        Ok(())
    }

    /// Gives the idle machine its next branch: some work of the scope, or else its requester.
    pub fn next_work(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) {
        let Some(scope) = self.scopes.last_mut() else { return };
        loop {
            // Letting answers gather first means that each consumer is resumed less often.
            if scope.agenda.is_empty() {
                scope.note_growth(machine);
            }
            match scope.agenda.pop() {
                Some(Work::Generate(table)) => return tables::generate(machine, table),
                Some(Work::Feed(consumer)) => {
                    let Consumer { branch, table, rows_seen } = &mut scope.consumers[consumer];
                    let rows = *rows_seen..machine.state::<Tables>().row_count(*table);
                    if !rows.is_empty() {
                        *rows_seen = rows.end;
                        streams.resume_copy(machine, branch);
                        return tables::read_rows(machine, rows);
                    }
                }
                None => break,
            }
        }
        for (key, table) in std::mem::take(&mut scope.tables) {
            tables::complete_table(machine, key, table);
        }
        if let Some(requester) = self.close_scope(machine, streams) {
            streams.force(machine, requester);
        }
    }

    /// Drops the innermost scope, and returns the stream that it was opened for.
    pub fn close_scope(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
    ) -> Option<Stream> {
        let mut scope = self.scopes.pop()?;
        self.open_keys.remove(&scope.key);
        self.consumers -= scope.consumers.len();
        while let Some(consumer) = scope.consumers.pop() {
            consumer.branch.retire(machine);
        }
        streams.is_whole_query = scope.was_whole_query;
        Some(scope.requester)
    }

    pub fn bytes(&self) -> usize {
        self.consumers * size_of::<Consumer<'_>>() + size_of_val(self.scopes.as_slice())
    }
}
