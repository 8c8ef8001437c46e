//! Passes complete tables to and from other queries.
//!
//! The key of a shared table has the versions of the facts that it has read. So nothing is ever
//! marked as stale: after a change the table is no longer found, and in time it is evicted.

mod cache;
mod entry;
mod inputs;

pub use cache::SharedTables;
pub use inputs::Inputs;

use super::reading::unify_row;
use super::{Mode, TableIndex, Tabled, Tables};
use crate::collecting::CollectVec;
use crate::constraint::Store;
use crate::error::Error;
use crate::heap::{Copier, Reader};
use crate::machine::{Code, Definition, Flow, Machine, Program, Shared, State, Task};
use crate::reads::{self, Version};
use crate::word::{Sort, Word};
use cache::Form;
use entry::{Body, Entry, Key};
use std::sync::Arc;

/// The table of a call from another table is shared only if its arguments, and its rows on average,
/// have no more words than this. Copying every suffix of a list would take quadratic time.
const MOST_INNER_WORDS: usize = 128;

#[derive(Default)]
pub(crate) struct Sharing {
    pub tables: Option<SharedTables>,
    has_called: bool,
}

impl State for Sharing {
    fn bytes(&self) -> usize {
        0
    }
}

/// A call, as the cache sees it.
struct Call<'a> {
    relation: [usize; 2],
    inputs: &'a Inputs,
    /// Without the result, if the table keeps the best.
    arguments: &'a [Word],
}

/// A table that answers a call, and the terms to unify with its rows.
struct Hit {
    /// Absent if it has no columns, so that only the number of its rows matters.
    entry: Option<Arc<Entry>>,
    count: usize,
    is_sensitive: bool,
    is_instance: bool,
    terms: Vec<Word>,
}

impl Call<'_> {
    /// Makes `key` that of the call with unknowns for the `free` arguments, up to its versions.
    fn write_key(&self, key: &mut Key, heap: Reader<'_>, free: u64) -> Option<()> {
        key.words.clear();
        key.copier.clear();
        let head = self.relation.into_iter().chain([self.inputs.words().len()]);
        let head = head.map(|part| part as u64).chain(self.inputs.words().iter().copied());
        key.words.extend(head.map(Word::from_bits));
        let first = key.words.len();
        for (place, &argument) in self.arguments.iter().enumerate() {
            key.words.push(match is_among(place, free) {
                true => Word::constant(Sort::Unknown, (free % (1 << place)).count_ones().into()),
                false => key.copier.copy(heap, argument)?,
            });
        }
        key.words.extend_from_slice(&key.copier.terms.cells);
        let is_local = |word: &Word| word.payload(Sort::Eigen).is_some();
        let is_whole = free == 0 || key.copier.variables.is_empty();
        (is_whole && !key.words[first..].iter().any(is_local)).then_some(())
    }

    fn add_versions(&self, key: &mut Key, read: u64) {
        let versions = self.inputs.versions_at(read).map(Version::number);
        key.words.extend(versions.chain([read]).map(Word::from_bits));
    }

    fn find(
        &self,
        shared: &SharedTables,
        heap: Reader<'_>,
        result: Option<Word>,
        max_bytes: usize,
    ) -> Option<Hit> {
        let mut key = Key { words: Vec::with_capacity(24), copier: Copier::new(max_bytes) };
        let cache = shared.read();
        let forms = cache.forms(self.relation);
        let own = forms.iter().map(|&form| Form { free: 0, ..form });
        for Form { read, free } in own.chain(forms.iter().copied().filter(|form| form.free != 0)) {
            if self.write_key(&mut key, heap, free).is_none() {
                continue;
            }
            self.add_versions(&mut key, read);
            let Some(entry) = cache.find(&key).filter(|entry| free == 0 || entry.answers_instances)
            else {
                continue;
            };
            self.inputs.versions_at(read).for_each(reads::note);
            let mut terms = key.copier.variables;
            let unknown =
                self.arguments.iter().enumerate().filter(|(place, _)| is_among(*place, free));
            terms.extend(unknown.map(|(_, &argument)| argument).chain(result));
            return Some(Hit {
                entry: (!terms.is_empty()).then(|| Arc::clone(entry)),
                count: entry.count,
                is_sensitive: entry.is_sensitive,
                is_instance: free != 0,
                terms,
            });
        }
        None
    }

    /// The arguments that are unknown, if the others are ground and none is repeated.
    fn free_arguments(&self, heap: Reader<'_>, unknowns: usize) -> u64 {
        let places = self.arguments.iter().take(u64::BITS as usize).enumerate();
        let free =
            places.fold(0, |free, (place, term)| free | u64::from(term.is_variable()) << place);
        let is_flat = |term: &Word| term.is_variable() || heap.first_variable(*term).is_none();
        if free.count_ones() as usize == unknowns && self.arguments.iter().all(is_flat) {
            free
        } else {
            0
        }
    }
}

fn is_among(place: usize, set: u64) -> bool {
    place < u64::BITS as usize && set >> place & 1 == 1
}

impl Tabled<'_> {
    pub(super) fn address(&self) -> [usize; 2] {
        [std::ptr::from_ref(self.relation).addr(), self.instance]
    }

    /// `None` means that the query has stopped.
    fn inputs(&self, machine: &mut Machine<'_>) -> Option<Inputs> {
        let inputs = Inputs::of(strategy(machine), self.describe);
        let Some(parameter) = inputs.opaque else { return Some(inputs) };
        let relation = self.relation;
        machine.store.raise(Error::NotShareable {
            relation: relation.name(),
            location: relation.location(),
            parameter,
        });
        None
    }
}

/// What stands for the query's strategy among the things that a table has read.
pub(crate) fn strategy(machine: &Machine<'_>) -> Version {
    Version::of_strategy(machine.are_tests_fair, machine.is_reordered)
}

/// Answers a query's first tabled call from a shared table, before anything is set up for its own.
/// A debugger needs to see the rows being found.
#[inline]
pub(super) fn read_first_call(machine: &mut Machine<'_>, tabled: &Tabled<'_>) -> Option<Flow> {
    let sharing = machine.existing_state::<Sharing>()?;
    if std::mem::replace(&mut sharing.has_called, true)
        || matches!(tabled.mode, Mode::Lazy)
        || machine.watch.is_some()
    {
        return None;
    }
    let Some(inputs) = tabled.inputs(machine) else { return Some(Flow::Fail) };
    let max_bytes = machine.max_bytes;
    let (sharing, store, task) = machine.state_store_and_task::<Sharing>();
    let mut arguments: Vec<Word> = task.arguments(tabled.relation, &store.heap).collect_vec();
    let result = arguments.pop_if(|_| tabled.mode.keeps_best());
    let call = Call { relation: tabled.address(), inputs: &inputs, arguments: &arguments };
    let hit = call.find(sharing.tables.as_ref()?, store.heap.reader(), result, max_bytes)?;
    Some(read(machine, hit))
}

/// Answers the latest call from a shared table.
#[inline]
pub(super) fn read_latest_call(machine: &mut Machine<'_>, tabled: &Tabled<'_>) -> Option<Flow> {
    let shared =
        machine.existing_state::<Sharing>()?.tables.clone().filter(|_| machine.watch.is_none())?;
    let tables = machine.state::<Tables>();
    let predicate = tables.call.predicate;
    if tables.calls.predicates[predicate].inputs.is_none() {
        let Some(inputs) = tabled.inputs(machine) else { return Some(Flow::Fail) };
        machine.state::<Tables>().calls.predicates[predicate].inputs = Some(inputs);
    }
    let max_bytes = machine.max_bytes;
    let (tables, store) = machine.state_and_store::<Tables>();
    let max_bytes =
        if tables.fills.is_empty() { max_bytes } else { MOST_INNER_WORDS * size_of::<Word>() };
    let inputs = tables.calls.predicates[predicate].inputs.as_ref()?;
    let call = Call { relation: tabled.address(), inputs, arguments: &tables.call.arguments };
    let hit = call.find(&shared, store.heap.reader(), tables.call.result, max_bytes)?;
    Some(read(machine, hit))
}

fn read(machine: &mut Machine<'_>, hit: Hit) -> Flow {
    machine.has_used_order |= hit.is_sensitive;
    let Some(entry) = hit.entry else {
        return if hit.count > 0 { Flow::Succeed } else { Flow::Fail };
    };
    let heap = &mut machine.store.heap;
    let selected = hit.is_instance.then(|| entry.select(heap.reader(), &hit.terms)).flatten();
    let (index, [next, end]) = selected.unwrap_or((usize::MAX, [0, hit.count]));
    let words = [heap.store(&hit.terms), hit.terms.len(), index, next, end];
    let code = Code::Shared(Shared::new(EntryReader(entry), Vec::new()));
    machine.task = Task::start(code, words.map(|word| Word::from_bits(word as u64)));
    Flow::Jump
}

/// Its words are the first cell and the number of the terms, an index, and the places left in that.
struct EntryReader(Arc<Entry>);

impl Program for EntryReader {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&const { Definition::work("reading shared tables", |_| Flow::Fail) })
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let [first, width, index, next, end] = machine.words().map(|word| word.bits() as usize);
        if next >= end {
            return Flow::Fail;
        }
        if next + 1 < end {
            machine.or(
                0,
                1,
                [first, width, index, next + 1, end].map(|word| Word::from_bits(word as u64)),
            );
        }
        let row = self.0.row(&mut machine.store, self.0.row_in_index(index, next));
        if unify_row(&mut machine.store, &row, false, first..first + width) {
            Flow::Succeed
        } else {
            Flow::Fail
        }
    }
}

/// Shares a table of `width` columns that has just been completed, if it means the same in every
/// query. The machine must be idle.
pub(super) fn publish(machine: &mut Machine<'_>, table: TableIndex, width: usize) {
    let Some(shared) = machine.state::<Sharing>().tables.clone() else { return };
    let (tables, store) = machine.state_and_store::<Tables>();
    tables.pool.start_branch(&mut store.heap);
    let _ = offer(&shared, tables, store, table, width);
    store.heap.abandon();
}

fn offer(
    shared: &SharedTables,
    tables: &mut Tables,
    store: &mut Store,
    table: TableIndex,
    width: usize,
) -> Option<()> {
    let count = tables.whole(table)?.len();
    let max_bytes = shared.read().max_bytes();
    let [most_in_key, most_in_rows] =
        match tables.table(table).is_awaited && tables.fills.is_empty() {
            true => [max_bytes; 2],
            false => [1, count + 1]
                .map(|rows| (rows * MOST_INNER_WORDS * size_of::<Word>()).min(max_bytes)),
        };
    tables.build_call(&mut store.heap, table);
    let predicate = &tables.calls.predicates[tables.calls.key_of(table).0];
    let inputs = predicate.inputs.as_ref()?;
    let read = inputs.places_of(tables.reads_of(table))?;
    let results = usize::from(predicate.mode.keeps_best());
    let arguments = &tables.terms[..tables.terms.len() - results];
    let call = Call { relation: predicate.address, inputs, arguments };
    let mut key = Key { words: Vec::new(), copier: Copier::new(most_in_key) };
    call.write_key(&mut key, store.heap.reader(), 0)?;
    let body = copy_rows(tables, store, table, width, most_in_rows)?;
    let is_sensitive = tables.tables[table.0 as usize].is_sensitive;
    let answers_instances = !is_sensitive && tables.has_ground_rows(&tables.whole(table)?);
    let free = if answers_instances {
        call.free_arguments(store.heap.reader(), width - results)
    } else {
        0
    };
    let read = shared.change(|cache| cache.admit(call.relation, Form { read, free }));
    call.add_versions(&mut key, read);
    let entry = Arc::new(Entry::new(&key, body, is_sensitive, free != 0));
    let hash = key.hash();
    drop(shared.change(|cache| cache.insert(hash, entry)));
    Some(())
}

fn copy_rows(
    tables: &Tables,
    store: &Store,
    table: TableIndex,
    width: usize,
    max_bytes: usize,
) -> Option<Body> {
    let mut reading = tables.whole(table)?;
    let mut body = Body::default();
    let mut copier = Copier::local(max_bytes);
    let mut copy = Vec::new();
    while !reading.is_empty() && body.bytes() <= max_bytes {
        copy.clear();
        copier.clear();
        for &word in tables.next_row(&mut reading, width).0 {
            let is_pooled = word.is_compound() && word.is_ground();
            copy.push(if is_pooled { copier.copy(store.heap.reader(), word)? } else { word });
        }
        if !copier.terms.cells.is_empty() {
            copy.push(Word::NIL);
            copy.extend_from_slice(&copier.terms.cells);
        }
        body.push(store, &mut copy)?;
    }
    reading.is_empty().then_some(body)
}
