//! The tables of tabled relations, and the tasks that fill and read them. When each of those runs
//! is decided by the search.

use super::completion::complete;
use super::reordering;
use super::rows::RowSet;
use super::waiting::undecided_goal;
use crate::constraint::portable::{Exporter, import};
use crate::logic::Shape;
use crate::machine::{CodeIndex, Definition, Event, Flow, Machine, Sighting, State, Task, code};
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableIndex(usize);

impl TableIndex {
    fn to_word(self) -> Word {
        Word::from_bits(self.0 as u64)
    }

    fn from_word(word: Word) -> TableIndex {
        TableIndex(word.bits() as usize)
    }
}

/// A call up to the naming of its variables, and without their constraints: the address of the
/// relation, those of its plain arguments, and the portable row of the others.
pub(crate) type Key = Vec<Word>;

struct Table {
    relation: &'static Definition,
    code: CodeIndex,
    /// The portable row of the call's arguments.
    call: Vec<Word>,
    /// The types of the call's unknowns. An answer is a row of values for those.
    unknowns: Vec<&'static Shape>,
    answers: RowSet,
    /// Whether it is in `Tables::grown`.
    has_grown: bool,
}

/// A call whose table is not complete.
pub(crate) struct Request {
    pub key: Key,
    /// Where the row starts in the key.
    call_start: usize,
    pub variables: Vec<Word>,
}

#[derive(Default)]
pub(crate) struct Tables {
    tables: Vec<Table>,
    complete: FxHashMap<Key, TableIndex>,
    /// The tables that may have new answers.
    grown: Vec<TableIndex>,
    /// The search takes it before the next step.
    request: Option<Request>,
    exporter: Option<Exporter>,
    /// Scratch space for the terms of one answer.
    typed: Vec<(Word, &'static Shape)>,
    terms: Vec<Word>,
    bytes: usize,
}

impl State for Tables {
    fn bytes(&self) -> usize {
        self.bytes
    }
}

/// Labels of a tabled relation, above any of its own: to run its clauses, and to look again for a
/// table that it has asked for, which a debugger must not take for a second call.
const GENERATE: u32 = u32::MAX;
const CONSULT_AGAIN: u32 = u32::MAX - 1;

/// The label of [`add_answer`] once the answer has been completed.
const COMPLETED: u32 = 1;

/// What the running relation, which is tabled, is to do in place of running its clauses.
/// `identity` tells its plain arguments from others.
pub fn consult_table(machine: &mut Machine<'_>, identity: &[usize]) -> Option<Flow> {
    if machine.label() == GENERATE {
        machine.task.label = 0;
        return None;
    } else if !matches!(machine.label(), 0 | CONSULT_AGAIN) {
        return None;
    }
    // Which tables are asked for, and so whether they are finite, depends on the order of goals.
    if machine.is_reordering() {
        machine.task.label = CONSULT_AGAIN;
        return Some(reordering::in_written_order(machine));
    }
    let relation = machine.task.code.relation()?;
    let addresses =
        std::iter::once(std::ptr::from_ref(relation).addr()).chain(identity.iter().copied());
    let mut key: Key = addresses.map(|address| Word::from_bits(address as u64)).collect();
    let call_start = key.len();
    let arguments = machine.arguments(relation);
    let max_bytes = machine.max_bytes;
    let (tables, store) = machine.state_and_store::<Tables>();
    let exporter = tables.exporter.get_or_insert_with(|| Exporter::new(max_bytes));
    let Some(call) = exporter.export(store, &arguments, None) else { return Some(Flow::Fail) };
    key.extend_from_slice(call);
    let variables = exporter.variables().to_vec();
    let Some(&table) = tables.complete.get(&key) else {
        tables.request = Some(Request { key, call_start, variables });
        machine.task.label = CONSULT_AGAIN;
        return Some(machine.report(Event::Request));
    };
    let rows = tables.row_count(table);
    if rows == 0 {
        machine.observe(|_| Sighting::EmptyTable);
    }
    become_reader(machine, table, &variables);
    read_rows(machine, 0..rows);
    Some(Flow::Jump)
}

impl Tables {
    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    pub fn row_count(&mut self, table: TableIndex) -> usize {
        let answers = &mut self.tables[table.0].answers;
        self.bytes -= answers.bytes();
        answers.flush();
        self.bytes += answers.bytes();
        answers.rows.len()
    }

    /// The tables that have had answers since the last call.
    pub fn take_grown(&mut self) -> Vec<TableIndex> {
        for table in &self.grown {
            self.tables[table.0].has_grown = false;
        }
        std::mem::take(&mut self.grown)
    }
}

/// An empty table for the call that the task is.
pub(crate) fn new_table(machine: &mut Machine<'_>, request: &Request) -> Option<TableIndex> {
    let relation = machine.task.code.relation()?;
    let mut shapes = FxHashMap::default();
    for (term, shape) in machine.arguments(relation) {
        shape.type_variables(machine.store.heap.reader(), term, &mut shapes);
    }
    let table = Table {
        relation,
        code: machine.keep_code(&machine.task.code.clone()),
        call: request.key[request.call_start..].to_vec(),
        unknowns: request.variables.iter().map(|variable| shapes[variable]).collect(),
        answers: RowSet::default(),
        has_grown: false,
    };
    let tables = machine.state::<Tables>();
    tables.bytes += size_of::<Table>() + 3 * size_of_val(request.key.as_slice());
    tables.tables.push(table);
    let index = tables.tables.len() - 1;
    machine.observe(|_| Sighting::NewTable(index));
    Some(TableIndex(index))
}

/// The relation whose table the task fills or reads.
pub(crate) fn tabled_relation(machine: &mut Machine<'_>) -> &'static Definition {
    let table = TableIndex::from_word(machine.word(0));
    machine.state::<Tables>().tables[table.0].relation
}

/// Makes the task one that unifies `variables` with rows of `table`.
pub(crate) fn become_reader(machine: &mut Machine<'_>, table: TableIndex, variables: &[Word]) {
    let words = [table.to_word(), machine.spill(variables)];
    machine.task = Task::start(code!(Table, read_row), words);
}

/// Tells the task, which reads a table, which rows to take.
pub(crate) fn read_rows(machine: &mut Machine<'_>, rows: Range<usize>) {
    machine.task.words[2] = Word::from_bits(rows.start as u64);
    machine.task.words[3] = Word::from_bits(rows.end as u64);
}

/// Starts the branch that runs the clauses of `table`, in a heap of its own.
pub(crate) fn generate(machine: &mut Machine<'_>, table: TableIndex) {
    machine.store.heap.start_empty();
    machine.set_rivals(false);
    let (tables, store) = machine.state_and_store::<Tables>();
    let &Table { relation, code, ref call, .. } = &tables.tables[table.0];
    let arguments: Vec<Word> = relation.parameters.iter().map(|_| store.heap.fresh()).collect();
    let mut unknowns = Vec::new();
    import(store, call, &arguments, &mut unknowns);
    let words = [table.to_word(), machine.spill(&unknowns)];
    machine.push_frame(Task::start(code!(Table, add_answer), words), 1);
    if machine.is_reordered {
        reordering::reorder(machine);
    }
    let code = machine.kept_code(code);
    machine.load_arguments(code, &arguments);
    machine.task.label = GENERATE;
    machine.observe(|_| Sighting::Filling(table.0));
}

pub(crate) fn complete_table(machine: &mut Machine<'_>, key: Key, table: TableIndex) {
    let (tables, store) = machine.state_and_store::<Tables>();
    let answers = &mut tables.tables[table.0].answers;
    tables.bytes -= answers.bytes();
    answers.close();
    // The order in which rows were found depends on which other tables were complete.
    answers.rows.sort(store.heap.reader());
    tables.bytes += answers.bytes();
    tables.complete.entry(key).or_insert(table);
}

/// Its words are the table, the call's variables, and the rows that are left.
fn read_row(machine: &mut Machine<'_>) -> Flow {
    let [table, variables, next, end] = machine.words();
    if next == end {
        return Flow::Fail;
    }
    if next.bits() + 1 < end.bits() {
        machine.or(0, 1, [table, variables, Word::from_bits(next.bits() + 1), end]);
    }
    let index = TableIndex::from_word(table);
    let is_watched = machine.watch.is_some();
    let (Tables { tables, terms, .. }, store) = machine.state_and_store();
    let Table { answers, unknowns, .. } = &tables[index.0];
    let row = answers.rows.get(next.bits() as usize);
    let first = variables.cell();
    let is_constant = |word: &Word| word.is_immediate() && word.payload(Sort::Unknown).is_none();
    let unifies = if row.len() == unknowns.len() && row.iter().all(is_constant) {
        (first..)
            .zip(row)
            .all(|(cell, &value)| store.heap.unify_value(store.heap.cell(cell), value))
    } else {
        terms.clear();
        terms.extend_from_slice(&store.heap.reader().cells[first..][..unknowns.len()]);
        import(store, row, terms, &mut Vec::new())
    };
    if unifies && is_watched {
        let row = row.to_vec();
        machine.observe(|_| Sighting::TableRow(index.0, &row));
    }
    if unifies { Flow::Succeed } else { Flow::Fail }
}

/// Its words are the table and the call's unknowns.
fn add_answer(machine: &mut Machine<'_>) -> Flow {
    let [table, unknowns] = machine.words();
    let index = TableIndex::from_word(table);
    let has_obligations = machine.store.heap.registers.obligations != 0;
    if has_obligations && machine.label() != COMPLETED {
        machine.then(COMPLETED, 1, [table, unknowns]);
        let count = machine.state::<Tables>().tables[index.0].unknowns.len();
        let terms = machine.store.heap.reader().cells[unknowns.cell()..][..count].to_vec();
        let term = machine.store.heap.list(&terms);
        return complete(machine, term, 0);
    }
    if has_obligations && let Some(error) = undecided_goal(machine, 0) {
        machine.store.raise(error);
        return Flow::Fail;
    }
    let is_watched = machine.watch.is_some();
    let (Tables { tables, exporter: Some(exporter), typed, terms, grown, bytes, .. }, store) =
        machine.state_and_store()
    else {
        return Flow::Fail;
    };
    let table = &mut tables[index.0];
    terms.clear();
    for cell in unknowns.cell()..unknowns.cell() + table.unknowns.len() {
        terms.push(store.heap.resolve(store.heap.cell(cell)).0);
    }
    let row = if !has_obligations && terms.iter().all(|term| term.is_immediate()) {
        &terms[..]
    } else {
        typed.clear();
        typed.extend(terms.iter().copied().zip(table.unknowns.iter().copied()));
        let Some(row) = exporter.export(store, typed, Some(0)) else { return Flow::Fail };
        row
    };
    *bytes -= table.answers.bytes();
    table.answers.offer(row);
    *bytes += table.answers.bytes();
    if !std::mem::replace(&mut table.has_grown, true) {
        grown.push(index);
    }
    if is_watched {
        let row = row.to_vec();
        machine.observe(|_| Sighting::TableAnswer(index.0, &row));
    }
    Flow::Fail
}
