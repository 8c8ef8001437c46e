//! A table while its answers are being found.

use super::answers::{Answers, NONE, Selection};
use super::best::Improvement;
use super::{GENERATE, Status, TableIndex, Tables, sharing};
use crate::answer::print_terms;
use crate::constraint::Store;
use crate::constraint::numeric::has_finite_domain;
use crate::constraint::portable::{Exporter, import};
use crate::control::completion::complete;
use crate::control::reordering;
use crate::control::waiting::undecided_goal;
use crate::error::Error;
use crate::heap::{Heap, Reader};
use crate::logic::Shape;
use crate::machine::{Code, Definition, Flow, Machine, Role, Sighting, Task};
use crate::reads::Version;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// A complete table of more rows than this has an [`Answers`] to itself.
const MOST_SMALL_ROWS: usize = 8;

/// A place among the plain fills, or among the lazy ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FillIndex(pub(super) u32);

impl FillIndex {
    const LAZY: u32 = 1 << 31;
}

pub(crate) struct Fill {
    pub table: TableIndex,
    predicate: usize,
    pub keeps_best: bool,
    /// The number of its columns.
    pub width: usize,
    pub(super) answers: Answers,
    /// The newest of those that wait for all its rows.
    pub(super) consumers: u32,
    /// Whether it is in [`Tables::grown`].
    has_grown: bool,
    /// Whether it has answered instances of its call.
    pub has_instances: bool,
    /// If it is lazy: whether it will have no more rows.
    pub is_closed: bool,
    /// The types of its columns, once a row with unknowns has needed them.
    shapes: Vec<&'static Shape>,
}

/// What the filling of some tables has depended on.
#[derive(Default)]
pub(crate) struct Findings {
    pub reads: Vec<Version>,
    /// Whether a goal that depends on order has run for a call with unknowns.
    pub is_sensitive: bool,
}

impl Fill {
    /// Whether its call has unknowns, other than a best result.
    pub fn is_general(&self) -> bool {
        self.width > usize::from(self.keeps_best)
    }
}

impl Tables {
    #[inline(always)]
    pub fn fill(&self, FillIndex(index): FillIndex) -> &Fill {
        let lazy = || &self.lazy_fills[(index - FillIndex::LAZY) as usize];
        self.fills.get(index as usize).unwrap_or_else(lazy)
    }

    #[inline(always)]
    pub fn fill_mut(&mut self, fill: FillIndex) -> &mut Fill {
        pick(&mut self.fills, &mut self.lazy_fills, fill)
    }

    /// The index that the next plain fill will have.
    pub fn next_fill(&self) -> FillIndex {
        FillIndex(self.fills.len() as u32)
    }

    pub fn fills_from(&self, first: FillIndex) -> &[Fill] {
        &self.fills[first.0 as usize..]
    }

    fn new_fill(&self, table: TableIndex) -> Fill {
        let predicate = self.calls.key_of(table).0;
        Fill {
            table,
            predicate,
            keeps_best: self.calls.predicates[predicate].mode.keeps_best(),
            width: 0,
            answers: Answers::new(),
            consumers: NONE,
            has_grown: false,
            has_instances: false,
            is_closed: false,
            shapes: Vec::new(),
        }
    }

    pub fn push_fill(&mut self, table: TableIndex) -> FillIndex {
        let fill = self.next_fill();
        self.fills.push(self.new_fill(table));
        self.table(table).status = Status::Filling(fill);
        fill
    }

    pub fn add_lazy_fill(&mut self, table: TableIndex) -> FillIndex {
        self.lazy_fills.push(self.new_fill(table));
        FillIndex(FillIndex::LAZY + self.lazy_fills.len() as u32 - 1)
    }

    pub fn empty_lazy_fill(&mut self, fill: FillIndex) {
        let empty = self.new_fill(self.fill(fill).table);
        std::mem::replace(self.fill_mut(fill), empty).answers.discharge(&mut self.answer_bytes);
    }

    /// Drops the newest plain fill. If it has answered instances and `has_misled` them, no fill of
    /// its predicate does so again.
    pub fn drop_fill(&mut self, has_misled: bool) {
        let Some(mut fill) = self.fills.pop() else { return };
        fill.answers.discharge(&mut self.answer_bytes);
        self.calls.predicates[fill.predicate].is_trusted &= !(has_misled && fill.has_instances);
        if !self.table(fill.table).status.is_complete() {
            self.table(fill.table).status = Status::Unfilled;
        }
    }

    /// Tells `wake` of the newest consumer of each selection that has new rows.
    pub fn announce(
        &mut self,
        fill: FillIndex,
        heap: Reader<'_>,
        wake: &mut dyn FnMut(Selection, u32),
    ) {
        let fill = pick(&mut self.fills, &mut self.lazy_fills, fill);
        let before = fill.answers.announced;
        fill.has_grown = false;
        fill.answers.announce(heap, &mut self.matched, wake);
        fill.answers.charge(&mut self.answer_bytes);
        if fill.answers.announced > before && fill.consumers != NONE {
            wake(Selection::ALL, fill.consumers);
        }
    }

    /// Lets consumers see an improved row, and gives the newest of them, unless it is outdated.
    pub fn release(&mut self, Improvement { fill, row, value, .. }: Improvement) -> Option<u32> {
        let fill = pick(&mut self.fills, &mut self.lazy_fills, fill);
        (fill.answers.set.rows.get(row as usize).last() == Some(&value)).then(|| {
            fill.answers.released.push(row);
            fill.answers.charge(&mut self.answer_bytes);
            fill.consumers
        })
    }

    /// Gives `count` rows of one `width` to a fill that keeps them all.
    #[inline(always)]
    pub(super) fn add_rows(
        &mut self,
        index: FillIndex,
        words: &[Word],
        width: usize,
        count: usize,
    ) {
        let fill = pick(&mut self.fills, &mut self.lazy_fills, index);
        if fill.answers.set.offer(words, width, count) {
            fill.answers.charge(&mut self.answer_bytes);
        }
        if !std::mem::replace(&mut fill.has_grown, true) {
            self.grown.push(index);
        }
    }

    /// Gives a ground row to a fill that keeps the best, and leaves in it the value that is kept.
    #[inline]
    fn improve(&mut self, heap: &mut Heap, index: FillIndex, row: &mut [Word]) -> Option<()> {
        let fill = &mut self.fills[index.0 as usize];
        let predicate = &self.calls.predicates[fill.predicate];
        let (number, is_new) = fill.answers.set.insert_by_key(row);
        let value = row.last_mut()?;
        let old = *fill.answers.set.rows.get(number as usize).last()?;
        if is_new {
            fill.answers.charge(&mut self.answer_bytes);
        } else {
            if *value != old {
                let kept = predicate.mode.keep(predicate.lead, heap, old, *value)?;
                self.outline.clear();
                self.pool.outline(heap, &[kept], &mut self.outline, usize::MAX);
                *value = *self.outline.values.first()?;
            }
            if *value == old {
                return Some(());
            }
            fill.answers.set.rows.set_last(number as usize, *value);
        }
        let urgency = predicate.mode.urgency(predicate.lead, heap.reader(), *value);
        self.improved.push(Improvement { urgency, fill: index, row: number, value: *value });
        Some(())
    }

    /// Builds the arguments of a table's call in `terms`, and its columns in `variables`.
    pub(super) fn build_call(&mut self, heap: &mut Heap, table: TableIndex) {
        let (predicate, pattern, values) = self.calls.key_of(table);
        self.terms.clear();
        self.variables.clear();
        heap.build_outline(pattern, values, &mut self.terms, &mut self.variables);
        if self.calls.predicates[predicate].mode.keeps_best() {
            let result = heap.fresh();
            self.terms.push(result);
            self.variables.push(result);
        }
    }

    /// The arguments of a new copy of a fill's call, with their types.
    fn typed_call(&mut self, heap: &mut Heap, fill: FillIndex) -> Vec<(Word, &'static Shape)> {
        let table = self.fill(fill).table;
        self.build_call(heap, table);
        let shapes = self.relation_of(table).0.parameters.iter().map(|shape| shape());
        self.terms.iter().copied().zip(shapes).collect()
    }

    fn typed_columns(
        &mut self,
        heap: &mut Heap,
        fill: FillIndex,
        row: &[Word],
    ) -> Vec<(Word, &'static Shape)> {
        if self.fill(fill).shapes.len() < row.len() {
            let mut shapes = FxHashMap::default();
            for (term, shape) in self.typed_call(heap, fill) {
                shape.type_variables(heap.reader(), term, &mut shapes);
            }
            self.fill_mut(fill).shapes =
                self.variables.iter().map(|column| shapes[column]).collect();
        }
        row.iter().copied().zip(self.fill(fill).shapes.iter().copied()).collect()
    }

    /// Turns the terms of an answer into a row, and returns whether that is ground. `None` means
    /// that the query has stopped.
    fn make_row(
        &mut self,
        store: &mut Store,
        fill: FillIndex,
        row: &mut Vec<Word>,
        max_bytes: usize,
    ) -> Option<bool> {
        self.outline.clear();
        let most = max_bytes / size_of::<Word>();
        let is_ground = self.pool.outline(&mut store.heap, row, &mut self.outline, most)
            && self.outline.variables.is_empty();
        let mut exporter = self.exporter.take().unwrap_or_else(|| Exporter::new(max_bytes));
        let is_certain = is_ground
            && (store.heap.registers.obligations == 0
                || exporter.export(store, &[], Some(0))?.is_empty());
        if is_certain {
            row.clone_from(&self.outline.values);
        } else {
            let typed = self.typed_columns(&mut store.heap, fill, row);
            *row = exporter.export(store, &typed, Some(0))?.to_vec();
        }
        self.exporter = Some(exporter);
        Some(is_certain)
    }

    #[cold]
    fn unknown_best(&mut self, store: &mut Store, fill: FillIndex, columns: Word) -> Error {
        let call = self.typed_call(&mut store.heap, fill);
        for (cell, &variable) in (columns.cell()..).zip(&self.variables) {
            store.heap.unify(variable, store.heap.cell(cell));
        }
        let relation = self.relation_of(self.fill(fill).table).0;
        let mut printed = print_terms(store, &call);
        let value = printed.pop().unwrap_or_default();
        Error::UnknownBest {
            relation: relation.name(),
            location: relation.location(),
            answer: format!("{}({}) == {value}", relation.name(), printed.join(", ")),
        }
    }
}

#[inline(always)]
pub(super) fn pick<'a>(
    plain: &'a mut [Fill],
    lazy: &'a mut [Fill],
    fill: FillIndex,
) -> &'a mut Fill {
    plain.get_mut(fill.0 as usize).unwrap_or_else(|| &mut lazy[(fill.0 - FillIndex::LAZY) as usize])
}

/// Gives the idle machine the branch that runs the clauses for `fill`, in a heap of its own.
pub(crate) fn generate(machine: &mut Machine<'_>, fill: FillIndex) {
    let (tables, store) = machine.state_and_store::<Tables>();
    let table = tables.fill(fill).table;
    tables.pool.start_branch(&mut store.heap);
    tables.build_call(&mut store.heap, table);
    tables.fill_mut(fill).width = tables.variables.len();
    if tables.fill(fill).is_general() {
        tables.calls.offer_as_general(table);
    }
    let code = tables.calls.predicates[tables.fill(fill).predicate].code;
    let arguments = std::mem::take(&mut tables.terms);
    let columns = std::mem::take(&mut tables.variables);
    start_answering(machine, table, fill, &columns);
    // A path counts the rows of a lazy table, which come as they are found.
    if machine.is_reordered && !(machine.has_paths && fill.0 >= FillIndex::LAZY) {
        reordering::reorder(machine);
    }
    let code = machine.kept_code(code);
    machine.load_arguments(code, &arguments);
    machine.task.clear_stale_words();
    machine.task.label = GENERATE;
    machine.observe(|_| Sighting::Filling(table.0 as usize));
    let tables = machine.state::<Tables>();
    tables.terms = arguments;
    tables.variables = columns;
}

/// Makes the answers of a new branch rows of `fill`.
#[inline]
pub(crate) fn start_answering(
    machine: &mut Machine<'_>,
    table: TableIndex,
    fill: FillIndex,
    columns: &[Word],
) {
    let words = [table.to_word(), Word::from_bits(fill.0.into()), machine.spill(columns)];
    machine.set_rivals(false);
    machine.push_frame(Task::start(Code::Static(&ADD_ANSWER), words), 1);
}

/// The fill and the cell of the first column, if the task is one that [`start_answering`] has made.
#[inline]
pub(crate) fn answering(task: &Task<'_>) -> Option<(FillIndex, usize)> {
    let is_own =
        matches!(task.code, Code::Static(code) if std::ptr::eq(code, &raw const ADD_ANSWER));
    (is_own && task.label == 0)
        .then(|| (FillIndex(task.words[1].bits() as u32), task.words[2].cell()))
}

/// Makes the newest plain fill a complete table.
pub(crate) fn complete_fill(machine: &mut Machine<'_>, findings: &Findings, is_shared: bool) {
    let (tables, store) = machine.state_and_store::<Tables>();
    let Some(fill) = tables.fills.pop() else { return };
    let is_sensitive = findings.is_sensitive && fill.is_general();
    let Fill { table, mut answers, width, .. } = fill;
    answers.discharge(&mut tables.answer_bytes);
    if tables.table(table).status.is_complete() {
        return;
    }
    answers.indexes = Vec::new();
    answers.released = Vec::new();
    answers.set.close();
    // The order in which rows were found depends on which other tables were complete.
    answers.set.rows.sort(store.heap.reader());
    let count = answers.set.rows.len();
    let status = match u32::try_from(tables.small.len()) {
        Ok(start) if count <= MOST_SMALL_ROWS && answers.is_ground => {
            tables.small.extend_from_slice(answers.set.rows.words());
            Status::Small { start, count: count as u8 }
        }
        _ => {
            answers.announced = count as u32;
            answers.charge(&mut tables.answer_bytes);
            tables.large.push(answers);
            Status::Large(tables.large.len() as u32 - 1)
        }
    };
    tables.table(table).status = status;
    tables.table(table).is_sensitive = is_sensitive;
    if is_shared {
        let known = tables.reads.iter().rev().take(8).position(|reads| *reads == findings.reads);
        if known.is_none() {
            tables.reads.push(findings.reads.clone());
        }
        tables.table(table).reads = (tables.reads.len() - 1 - known.unwrap_or(0)) as u32;
        sharing::publish(machine, table, width);
    }
}

/// Its words are the table, the fill and the columns.
static ADD_ANSWER: Definition = Definition::own(Role::Table, add_answer);

/// The label of [`add_answer`] once the answer has been completed.
const COMPLETED: u32 = 1;

fn add_answer(machine: &mut Machine<'_>) -> Flow {
    let [table, fill, columns] = machine.words();
    let fill = FillIndex(fill.bits() as u32);
    let has_obligations = machine.store.heap.registers.obligations != 0;
    if has_obligations && let Some(flow) = meet_obligations(machine, fill, columns) {
        return flow;
    }
    let max_bytes = machine.max_bytes;
    let is_watched = machine.watch.is_some();
    let (tables, store) = machine.state_and_store::<Tables>();
    let &Fill { width, keeps_best, .. } = tables.fill(fill);
    let mut row = std::mem::take(&mut tables.row);
    row.clear();
    let mut is_flat = !has_obligations;
    for cell in columns.cell()..columns.cell() + width {
        let term = store.heap.walk(store.heap.cell(cell));
        is_flat &= term.is_immediate();
        row.push(term);
    }
    let is_ground =
        if is_flat { Some(true) } else { tables.make_row(store, fill, &mut row, max_bytes) };
    let Some(is_ground) = is_ground else { return Flow::Fail };
    if has_obligations && !is_ground && shows_finite_domain(store, &row, columns, width) {
        return machine.pause(0, machine.words::<3>());
    }
    if !keeps_best {
        if !is_ground {
            tables.fill_mut(fill).answers.is_ground = false;
            tables.has_misled |= tables.fill(fill).has_instances;
        }
        tables.add_rows(fill, &row, row.len(), 1);
    } else if !is_ground || tables.improve(&mut store.heap, fill, &mut row).is_none() {
        let error = tables.unknown_best(store, fill, columns);
        store.raise(error);
    }
    if is_watched {
        machine.observe(|_| Sighting::TableAnswer(table.bits() as usize, &row));
    } else {
        tables.row = row;
    }
    Flow::Fail
}

/// What must happen before an answer that has obligations can be a row.
#[inline(never)]
fn meet_obligations(machine: &mut Machine<'_>, fill: FillIndex, columns: Word) -> Option<Flow> {
    if machine.label() != COMPLETED {
        machine.then(COMPLETED, 1, machine.words::<3>());
        let width = machine.state::<Tables>().fill(fill).width;
        let terms = machine.store.heap.reader().cells[columns.cell()..][..width].to_vec();
        let term = machine.store.heap.list(&terms);
        return Some(complete(machine, term, 0));
    }
    let error = undecided_goal(machine, 0)?;
    machine.store.raise(error);
    Some(Flow::Fail)
}

/// Posts a row on the answer that it came from. Its simpler constraints may show that an unknown has
/// few values, and those must then be the rows, as they would be for a branch that read this one.
#[inline(never)]
fn shows_finite_domain(store: &mut Store, row: &[Word], columns: Word, width: usize) -> bool {
    let terms = store.heap.reader().cells[columns.cell()..][..width].to_vec();
    let is_finite = |store: &Store, term| {
        store.heap.reader().variables(term).any(|unknown| has_finite_domain(&store.heap, unknown))
    };
    import(store, row, &terms, &mut Vec::new())
        && store.settle()
        && terms.iter().any(|&term| is_finite(store, term))
}
