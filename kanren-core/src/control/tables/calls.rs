//! Finds the table of a call, or that of a more general one.

use super::best::Lead;
use super::{Inputs, Mode, NONE, Status, Table, TableIndex, Tabled, Tables};
use crate::control::row_set::RowSet;
use crate::heap::{Heap, Outline};
use crate::machine::{CodeIndex, Definition, Machine, Sighting};
use crate::word::Word;

/// Each is tried for every new call of its predicate.
const MOST_GENERAL_PATTERNS: usize = 16;

/// A tabled relation with its plain arguments.
pub(super) struct Predicate {
    pub relation: &'static Definition,
    /// The same for this relation in every query.
    pub address: [usize; 2],
    pub code: CodeIndex,
    pub mode: Mode,
    pub lead: Lead,
    /// The patterns with unknowns of the calls that have been started.
    general_patterns: Vec<Box<[Word]>>,
    /// Whether a table may answer instances before it is complete. That has not yet gone wrong.
    pub is_trusted: bool,
    /// Known once a call has been looked for among shared tables.
    pub inputs: Option<Inputs>,
}

#[derive(Default)]
pub(super) struct Calls {
    identities: RowSet,
    pub predicates: Vec<Predicate>,
    /// By table: a word for its predicate and the length of its pattern, and then its outline.
    keys: RowSet,
}

/// A call that is being looked up.
#[derive(Default)]
pub(super) struct Call {
    pub predicate: usize,
    pub table: Option<TableIndex>,
    /// Without the result, if the table keeps the best.
    pub arguments: Vec<Word>,
    pub result: Option<Word>,
    outline: Outline,
    key: Vec<Word>,
    /// What is to be unified with a row of its own table, and with one of the more general.
    own_terms: Vec<Word>,
    instance_terms: Vec<Word>,
}

impl Call {
    pub fn bytes(&self) -> usize {
        // The key is a second copy of the outline.
        2 * self.outline.bytes()
    }
}

fn write_key(key: &mut Vec<Word>, predicate: usize, pattern: &[Word], values: &[Word]) {
    key.clear();
    key.push(Word::from_bits((pattern.len() as u64) << 32 | predicate as u64));
    key.extend(pattern.iter().chain(values));
}

impl Calls {
    /// The predicate of a table, and the pattern and the values of its call.
    pub fn key_of(&self, table: TableIndex) -> (usize, &[Word], &[Word]) {
        let key = self.keys.rows.get(table.0 as usize);
        let (pattern, values) = key[1..].split_at((key[0].bits() >> 32) as usize);
        (key[0].bits() as u32 as usize, pattern, values)
    }

    /// Lets instances of the table's call, which has unknowns, find it.
    pub fn offer_as_general(&mut self, table: TableIndex) {
        let (predicate, pattern, _) = self.key_of(table);
        let known = &self.predicates[predicate].general_patterns;
        if known.len() < MOST_GENERAL_PATTERNS && !known.iter().any(|known| **known == *pattern) {
            let pattern = pattern.into();
            self.predicates[predicate].general_patterns.push(pattern);
        }
    }

    pub fn bytes(&self) -> usize {
        self.identities.bytes() + self.keys.bytes() + size_of_val(self.predicates.as_slice())
    }
}

fn predicate_of(machine: &mut Machine<'_>, tabled: &Tabled<'_>) -> usize {
    let Tables { calls, terms, .. } = machine.state();
    let address = tabled.address();
    terms.clear();
    terms.extend(address.iter().chain(tabled.identity).map(|&part| Word::from_bits(part as u64)));
    let (number, is_new) = calls.identities.insert(terms);
    if is_new {
        let predicate = Predicate {
            relation: tabled.relation,
            address,
            code: machine.keep_code(&machine.task.code.clone()),
            mode: tabled.mode,
            lead: Lead::of(tabled.relation),
            general_patterns: Vec::new(),
            is_trusted: true,
            inputs: None,
        };
        machine.state::<Tables>().calls.predicates.push(predicate);
    }
    number as usize
}

/// Makes the task the latest call, unless it is too large.
#[inline]
pub(super) fn take_call(machine: &mut Machine<'_>, tabled: &Tabled<'_>) -> bool {
    let predicate = predicate_of(machine, tabled);
    let most = machine.max_bytes / size_of::<Word>();
    let (Tables { calls, call, pool, .. }, store, task) = machine.state_store_and_task();
    call.predicate = predicate;
    call.arguments.clear();
    call.arguments.extend(task.arguments(tabled.relation, &store.heap));
    call.result = call.arguments.pop_if(|_| tabled.mode.keeps_best());
    call.outline.clear();
    if !pool.outline(&mut store.heap, &call.arguments, &mut call.outline, most) {
        return false;
    }
    write_key(&mut call.key, predicate, &call.outline.pattern, &call.outline.values);
    call.table = calls.keys.find(&call.key).map(TableIndex);
    call.own_terms.clear();
    call.own_terms.extend(call.outline.variables.iter().copied().chain(call.result));
    true
}

/// The table of the latest call, which is made if there is none.
pub(crate) fn own_table(machine: &mut Machine<'_>) -> TableIndex {
    let Tables { calls, call, tables, .. } = machine.state();
    if let Some(table) = call.table {
        return table;
    }
    let table = TableIndex(calls.keys.insert(&call.key).0);
    call.table = Some(table);
    tables.push(Table {
        status: Status::Unfilled,
        is_awaited: false,
        is_sensitive: false,
        reads: NONE,
    });
    machine.observe(|_| Sighting::NewTable(table.0 as usize));
    table
}

impl Tables {
    /// What the latest call unifies with a row: of the more general table, if it `is_instance`.
    #[inline]
    pub fn call_terms(&self, is_instance: bool) -> &[Word] {
        if is_instance { &self.call.instance_terms } else { &self.call.own_terms }
    }

    /// Outlines what the latest call unifies with a row of the more general table.
    pub(super) fn outline_instance(&mut self, heap: &mut Heap) {
        self.outline.clear();
        self.pool.outline(heap, &self.call.instance_terms, &mut self.outline, usize::MAX);
    }

    pub fn call_unknowns(&self) -> &[Word] {
        &self.call.outline.variables
    }

    pub fn call_mode(&self) -> Mode {
        self.calls.predicates[self.call.predicate].mode
    }

    pub fn relation_of(&self, table: TableIndex) -> (&'static Definition, Mode) {
        let predicate = &self.calls.predicates[self.calls.key_of(table).0];
        (predicate.relation, predicate.mode)
    }

    /// A table whose rows answer the latest call, which is an instance of its own.
    #[inline]
    pub(super) fn general_table(&mut self, heap: &mut Heap) -> Option<TableIndex> {
        let predicate = self.call.predicate;
        let patterns = self.calls.predicates[predicate].general_patterns.len();
        let table = (0..patterns).find_map(|pattern| {
            self.table_with_pattern(heap, pattern).filter(|&table| self.answers_instances(table))
        })?;
        let Call { instance_terms, result, .. } = &mut self.call;
        instance_terms.clear();
        instance_terms.extend(self.matched.unknowns.iter().copied().chain(*result));
        Some(table)
    }

    fn table_with_pattern(&mut self, heap: &mut Heap, pattern: usize) -> Option<TableIndex> {
        let Tables { calls, call, matched, outline, pool, terms: key, .. } = self;
        let pattern = &*calls.predicates[call.predicate].general_patterns[pattern];
        if *pattern == call.outline.pattern
            || !matched.find(heap.reader(), pattern, &call.arguments)
        {
            return None;
        }
        outline.clear();
        pool.outline(heap, &matched.values, outline, usize::MAX);
        write_key(key, call.predicate, pattern, &outline.values);
        calls.keys.find(key).filter(|_| outline.variables.is_empty()).map(TableIndex)
    }

    /// Rows with unknowns might give an instance one answer twice, and a value that is still to be
    /// improved might be one that it would never have seen.
    fn answers_instances(&self, table: TableIndex) -> bool {
        let Table { status, is_sensitive, .. } = self.tables[table.0 as usize];
        let predicate = &self.calls.predicates[self.call.predicate];
        match status {
            Status::Unfilled => false,
            Status::Filling(fill) => {
                predicate.is_trusted
                    && !predicate.mode.keeps_best()
                    && self.fill(fill).answers.is_ground
            }
            Status::Small { .. } => !is_sensitive,
            Status::Large(large) => !is_sensitive && self.large[large as usize].is_ground,
        }
    }
}
