//! The tables of tabled relations, and the tasks that fill and read them. When each of those runs
//! is decided by the search.

use super::rows::RowSet;
use super::{Alternative, Code, Definition, Event, Flow, Machine, Sighting, Task, code};
use crate::constraint::Exporter;
use crate::logic::Shape;
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableIndex(pub usize);

/// A call up to the naming of its variables, and without their constraints: the address of the
/// relation, those of its plain arguments, and the portable row of the others.
pub(crate) type Key = Vec<Word>;

struct Table<'m> {
    relation: &'static Definition,
    code: Code<'m>,
    /// The portable row of the call's arguments.
    call: Vec<Word>,
    /// The types of the call's unknowns. An answer is a row of values for those.
    unknowns: Vec<&'static Shape>,
    answers: RowSet,
    /// Whether it is in `Tables::grown`.
    has_grown: bool,
}

/// The latest call whose table was not complete.
struct Request {
    key: Key,
    /// Where the row starts in the key.
    call_start: usize,
    variables: Vec<Word>,
}

#[derive(Default)]
pub(super) struct Tables<'m> {
    tables: Vec<Table<'m>>,
    complete: FxHashMap<Key, TableIndex>,
    /// The tables that may have new answers.
    grown: Vec<TableIndex>,
    request: Option<Request>,
    exporter: Option<Exporter>,
    /// Scratch space for the terms of one answer.
    typed: Vec<(Word, &'static Shape)>,
    terms: Vec<Word>,
    pub bytes: usize,
}

/// The value of `remaining` with which a tabled relation runs its clauses.
const GENERATING: u32 = 1;
/// The value once a call has asked for its table, so that a debugger sees only one call.
const CONSULTING_AGAIN: u32 = 2;

impl<'m> Machine<'m> {
    /// What the running relation, which is tabled, is to do in place of running its clauses.
    /// `identity` tells its plain arguments from others.
    pub fn consult_table(&mut self, identity: &[usize]) -> Option<Flow> {
        if self.task.label != 0 || self.task.remaining == GENERATING {
            return None;
        }
        let (relation, mut exporter) = (self.task.code.relation()?, self.take_exporter());
        let mut key = vec![Word::from_bits(std::ptr::from_ref(relation).addr() as u64)];
        for &address in identity {
            key.push(Word::from_bits(address as u64));
        }
        let (call_start, arguments) = (key.len(), self.arguments(relation));
        let Some(call) = exporter.export(&mut self.store, &arguments, None) else {
            return Some(Flow::Fail);
        };
        key.extend_from_slice(call);
        let variables = exporter.variables().to_vec();
        let tables = &mut self.extras().tables;
        tables.exporter = Some(exporter);
        let Some(&table) = tables.complete.get(&key) else {
            tables.request = Some(Request { key, call_start, variables });
            self.task.remaining = CONSULTING_AGAIN;
            return Some(self.report(Event::Table));
        };
        let rows = self.answer_count(table);
        if rows == 0 {
            self.observe(|_| Sighting::EmptyTable);
        }
        self.task = self.reading(table, &variables);
        self.read_rows(0..rows);
        Some(Flow::Jump)
    }

    fn take_exporter(&mut self) -> Exporter {
        let max_bytes = self.max_bytes;
        self.extras().tables.exporter.take().unwrap_or_else(|| Exporter::new(max_bytes))
    }

    fn table(&mut self, table: TableIndex) -> &mut Table<'m> {
        &mut self.extras().tables.tables[table.0]
    }

    pub(crate) fn requested_key(&mut self) -> Key {
        self.extras().tables.request.as_ref().map(|request| request.key.clone()).unwrap_or_default()
    }

    /// An empty table for the call that the task is.
    pub(crate) fn new_table(&mut self) -> Option<TableIndex> {
        let (relation, code) = (self.task.code.relation()?, self.task.code.clone());
        let mut shapes = FxHashMap::default();
        for &(term, shape) in &self.arguments(relation) {
            shape.type_variables(self.store.heap.reader(), term, &mut shapes);
        }
        let tables = &mut self.extras().tables;
        let request = tables.request.as_ref()?;
        let (call, mut unknowns) = (request.key[request.call_start..].to_vec(), Vec::new());
        for variable in &request.variables {
            unknowns.push(shapes[variable]);
        }
        tables.bytes += size_of::<Table<'_>>() + 3 * size_of_val(request.key.as_slice());
        tables.tables.push(Table {
            relation,
            code,
            call,
            unknowns,
            answers: RowSet::default(),
            has_grown: false,
        });
        let table = TableIndex(tables.tables.len() - 1);
        self.observe(|_| Sighting::NewTable(table));
        Some(table)
    }

    /// The relation whose table the task fills or reads.
    pub(crate) fn tabled_relation(&mut self) -> &'static Definition {
        self.table(TableIndex(self.word(0).bits() as usize)).relation
    }

    /// The variables from outside the running inner search that the latest request holds.
    pub(crate) fn requested_outer_variables(&mut self) -> Vec<Word> {
        let request = self.extras().tables.request.as_ref();
        let mut variables = request.map(|request| request.variables.clone()).unwrap_or_default();
        variables.retain(|&variable| self.store.heap.is_outer(variable));
        variables
    }

    /// Makes the task, which has made a request, one that reads rows of `table`.
    pub(crate) fn become_reader(&mut self, table: TableIndex) {
        let variables = self
            .extras()
            .tables
            .request
            .take()
            .map(|request| request.variables)
            .unwrap_or_default();
        self.task = self.reading(table, &variables);
    }

    fn reading(&mut self, table: TableIndex, variables: &[Word]) -> Task<'m> {
        Task::start(
            code!(Table, read_row),
            [Word::from_bits(table.0 as u64), self.spill(variables)],
        )
    }

    /// Tells the task, which reads a table, which rows to take.
    pub(crate) fn read_rows(&mut self, rows: std::ops::Range<usize>) {
        self.task.words[2] = Word::from_bits(rows.start as u64);
        self.task.words[3] = Word::from_bits(rows.end as u64);
    }

    /// Starts the branch that runs the clauses of `table`, in a heap of its own.
    pub(crate) fn generate(&mut self, table: TableIndex) {
        self.store.heap.start_empty();
        self.set_rivals(false);
        let Table { relation, code, call, .. } = self.table(table);
        let (arity, code, call, mut unknowns) =
            (relation.parameters.len(), code.clone(), call.clone(), Vec::new());
        let mut arguments = Vec::new();
        for _ in 0..arity {
            arguments.push(self.fresh());
        }
        self.store.import(&call, &arguments, &mut unknowns);
        let words = [Word::from_bits(table.0 as u64), self.spill(&unknowns)];
        self.push_frame(Task::start(code!(Table, add_answer), words), 1);
        self.load_arguments(code, &arguments);
        self.task.remaining = GENERATING;
        self.observe(|_| Sighting::Filling(table));
    }

    pub(crate) fn answer_count(&mut self, table: TableIndex) -> usize {
        let tables = &mut self.extras().tables;
        let answers = &mut tables.tables[table.0].answers;
        tables.bytes -= answers.bytes();
        answers.flush();
        tables.bytes += answers.bytes();
        answers.rows.len()
    }

    /// The tables that have had answers since the last call.
    pub(crate) fn take_grown_tables(&mut self) -> Vec<TableIndex> {
        let grown = std::mem::take(&mut self.extras().tables.grown);
        for &table in &grown {
            self.table(table).has_grown = false;
        }
        grown
    }

    pub(crate) fn complete_table(&mut self, key: Key, table: TableIndex) {
        let tables = &mut self.extras.get_or_insert_default().tables;
        let answers = &mut tables.tables[table.0].answers;
        tables.bytes -= answers.bytes();
        answers.close();
        // The order in which rows were found depends on which other tables were complete.
        answers.rows.sort(self.store.heap.reader());
        tables.bytes += answers.bytes();
        tables.complete.entry(key).or_insert(table);
    }
}

/// Its words are the table, the call's variables, and the rows that are left.
fn read_row(machine: &mut Machine<'_>) -> Flow {
    let [table, variables, next, end] = machine.words();
    let (index, row) = (TableIndex(table.bits() as usize), next.bits() as usize);
    if next == end {
        return Flow::Fail;
    }
    if next.bits() + 1 < end.bits() {
        let words = [table, variables, Word::from_bits(next.bits() + 1), end];
        machine
            .push_choice(Task::new(code!(Table, read_row), 0, 1, words), Alternative::Interleaved);
    }
    let Some(Tables { tables, terms, .. }) =
        machine.extras.as_mut().map(|extras| &mut extras.tables)
    else {
        return Flow::Fail;
    };
    let (table, store) = (&tables[index.0], &mut machine.store);
    let (words, first) = (table.answers.rows.get(row), variables.cell());
    let is_constant = |word: &Word| word.is_immediate() && word.payload(Sort::Unknown).is_none();
    let unifies = if words.len() == table.unknowns.len() && words.iter().all(is_constant) {
        (0..words.len())
            .all(|index| store.heap.unify_value(store.heap.cell(first + index), words[index]))
    } else {
        terms.clear();
        terms.extend_from_slice(&store.heap.reader().cells[first..][..table.unknowns.len()]);
        store.import(words, terms, &mut Vec::new())
    };
    if !unifies {
        return Flow::Fail;
    }
    if machine.observer.is_some() {
        let words = words.to_vec();
        machine.observe(|_| Sighting::TableRow(index, &words));
    }
    Flow::Succeed
}

/// Its words are the table and the call's unknowns. At label 1 the answer has been completed.
fn add_answer(machine: &mut Machine<'_>) -> Flow {
    let [table, unknowns] = machine.words();
    let (index, has_obligations) =
        (TableIndex(table.bits() as usize), machine.store.heap.registers.obligations != 0);
    if has_obligations && machine.task.label == 0 {
        machine.then(1, 1, [table, unknowns]);
        let count = machine.table(index).unknowns.len();
        let terms = machine.store.heap.reader().cells[unknowns.cell()..][..count].to_vec();
        let term = machine.store.list(&terms);
        return crate::control::complete(machine, term, 0);
    }
    if has_obligations && let Some(error) = machine.undecided(0) {
        machine.store.raise(error);
        return Flow::Fail;
    }
    let Some(Tables { tables, exporter: Some(exporter), typed, terms, grown, bytes, .. }) =
        machine.extras.as_mut().map(|extras| &mut extras.tables)
    else {
        return Flow::Fail;
    };
    let (table, store) = (&mut tables[index.0], &mut machine.store);
    let cells = unknowns.cell()..unknowns.cell() + table.unknowns.len();
    terms.clear();
    for cell in cells {
        terms.push(store.heap.resolve(store.heap.cell(cell)).0);
    }
    let row = if !has_obligations && terms.iter().all(|term| term.is_immediate()) {
        &terms[..]
    } else {
        typed.clear();
        for (index, &term) in terms.iter().enumerate() {
            typed.push((term, table.unknowns[index]));
        }
        let Some(row) = exporter.export(store, typed, Some(0)) else { return Flow::Fail };
        row
    };
    *bytes -= table.answers.bytes();
    table.answers.offer(row);
    *bytes += table.answers.bytes();
    if !std::mem::replace(&mut table.has_grown, true) {
        grown.push(index);
    }
    if machine.observer.is_some() {
        let row = row.to_vec();
        machine.observe(|_| Sighting::TableAnswer(index, &row));
    }
    Flow::Fail
}
