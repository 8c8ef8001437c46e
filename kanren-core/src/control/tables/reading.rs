//! Gives the rows of a table to a branch.

use super::answers::{NONE, Selection};
use super::filling::pick;
use super::{FillIndex, Request, Status, TableIndex, Tables, request};
use crate::constraint::Store;
use crate::constraint::portable::import;
use crate::control::drawing::draw_index;
use crate::heap::{Heap, Outline};
use crate::machine::{Code, Definition, Flow, Machine, Role, Sighting, Task, code};
use crate::reads::{self, Version};
use crate::word::{Sort, Word};

#[derive(Clone, Copy)]
enum Place {
    Small(u32),
    Large(u32),
    Fill(FillIndex),
}

/// Some rows of a table that are still to be read.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub table: TableIndex,
    place: Place,
    /// The index whose chain it follows, if any.
    index: u32,
    next: u32,
    end: u32,
}

impl Reading {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.next >= self.end
    }

    /// The number of rows, if it follows no index.
    pub(super) fn len(&self) -> usize {
        (self.end - self.next) as usize
    }

    #[inline(always)]
    fn to_words(self) -> [Word; 3] {
        let pair = |high: u32, low: u32| Word::from_bits(u64::from(high) << 32 | u64::from(low));
        let place = match self.place {
            Place::Small(start) => pair(0, start),
            Place::Large(large) => pair(1, large),
            Place::Fill(fill) => pair(2, fill.0),
        };
        [place, pair(0, self.index), pair(self.end, self.next)]
    }

    #[inline(always)]
    fn from_words(table: Word, words: [Word; 3]) -> Reading {
        let halves = |word: Word| ((word.bits() >> 32) as u32, word.bits() as u32);
        let (kind, place) = halves(words[0]);
        let index = halves(words[1]).1;
        let (end, next) = halves(words[2]);
        let place = match kind {
            0 => Place::Small(place),
            1 => Place::Large(place),
            _ => Place::Fill(FillIndex(place)),
        };
        Reading { table: TableIndex::from_word(table), place, index, next, end }
    }
}

impl Tables {
    /// The next row, which has `width` columns, and whether it is sure to be ground.
    #[inline(always)]
    pub fn next_row(&self, reading: &mut Reading, width: usize) -> (&[Word], bool) {
        let mut row = reading.next as usize;
        reading.next += 1;
        let answers = match reading.place {
            Place::Small(start) => {
                return (&self.small[start as usize + row * width..][..width], true);
            }
            Place::Large(large) => &self.large[large as usize],
            Place::Fill(fill) => {
                let fill = self.fill(fill);
                row = if fill.keeps_best { fill.answers.released[row] as usize } else { row };
                &fill.answers
            }
        };
        if let Some(index) = answers.indexes.get(reading.index as usize) {
            reading.next = index.next[row];
        }
        (answers.set.rows.get(row), answers.is_ground)
    }

    /// Gives `take` at most `most` rows, of a table that keeps them all and has only ground ones.
    #[inline(always)]
    pub(super) fn each_ground_row(
        &self,
        reading: &mut Reading,
        width: usize,
        most: usize,
        mut take: impl FnMut(&[Word]),
    ) {
        let (words, answers) = match reading.place {
            Place::Small(start) => (&self.small[start as usize..], None),
            Place::Large(large) => (&[][..], Some(&self.large[large as usize])),
            Place::Fill(fill) => (&[][..], Some(&self.fill(fill).answers)),
        };
        let words = answers.map_or(words, |answers| answers.set.rows.words());
        let index = answers.and_then(|answers| answers.indexes.get(reading.index as usize));
        let chain = index.map_or(&[][..], |index| &index.next);
        let Reading { mut next, end, .. } = *reading;
        for _ in 0..most {
            if next >= end {
                break;
            }
            take(&words[next as usize * width..][..width]);
            next = chain.get(next as usize).copied().unwrap_or(next + 1);
        }
        reading.next = next;
    }

    pub fn has_ground_rows(&self, reading: &Reading) -> bool {
        match reading.place {
            Place::Small(_) => true,
            Place::Large(large) => self.large[large as usize].is_ground,
            Place::Fill(fill) => self.fill(fill).answers.is_ground,
        }
    }

    /// All the rows of a table, if it is complete.
    #[inline]
    pub fn whole(&self, table: TableIndex) -> Option<Reading> {
        let (place, end) = match self.tables[table.0 as usize].status {
            Status::Small { start, count } => (Place::Small(start), count.into()),
            Status::Large(large) => (Place::Large(large), self.large[large as usize].announced),
            Status::Unfilled | Status::Filling(_) => return None,
        };
        Some(Reading { table, place, index: NONE, next: 0, end })
    }

    /// The rows of a fill that a consumer has not `seen`, which it then has. That starts at 0.
    #[inline]
    pub fn unseen(&self, index: FillIndex, selection: Selection, seen: &mut u32) -> Reading {
        let fill = self.fill(index);
        let known = if fill.keeps_best {
            fill.answers.released.len() as u32
        } else {
            fill.answers.announced
        };
        let (next, end) = match fill.answers.indexes.get(selection.index as usize) {
            None => (*seen, known),
            Some(index) => {
                let chain = index.chains[selection.chain as usize];
                let next =
                    seen.checked_sub(1).map_or(chain.first, |last| index.next[last as usize]);
                (next, chain.last.wrapping_add(1))
            }
        };
        *seen = end;
        Reading { table: fill.table, place: Place::Fill(index), index: selection.index, next, end }
    }

    /// Makes `consumer` the newest that waits for some rows, and gives the one before it.
    #[inline]
    pub fn attach(&mut self, fill: FillIndex, selection: Selection, consumer: u32) -> u32 {
        let fill = self.fill_mut(fill);
        let newest = match fill.answers.indexes.get_mut(selection.index as usize) {
            Some(index) => &mut index.chains[selection.chain as usize].consumers,
            None => &mut fill.consumers,
        };
        std::mem::replace(newest, consumer)
    }

    /// The rows of a fill that answer the latest call, which is an instance of its own.
    pub fn select_instances(&mut self, heap: &mut Heap, fill: FillIndex) -> Selection {
        self.outline_instance(heap);
        let fill = pick(&mut self.fills, &mut self.lazy_fills, fill);
        fill.has_instances = true;
        let Outline { pattern, values, .. } = &self.outline;
        let selection =
            fill.answers.select((pattern, values), true, (heap.reader(), &mut self.matched));
        fill.answers.charge(&mut self.answer_bytes);
        selection.unwrap_or(Selection::ALL)
    }

    /// Narrows the reading of a complete table to the rows that answer the latest call.
    fn narrow(&mut self, heap: &mut Heap, reading: &mut Reading) {
        let Place::Large(large) = reading.place else { return };
        self.outline_instance(heap);
        let answers = &mut self.large[large as usize];
        let Outline { pattern, values, .. } = &self.outline;
        match answers.select((pattern, values), false, (heap.reader(), &mut self.matched)) {
            Some(Selection::ALL) => {}
            Some(Selection { index, chain }) => {
                reading.index = index;
                reading.next = answers.indexes[index as usize].chains[chain as usize].first;
            }
            None => reading.end = 0,
        }
        answers.charge(&mut self.answer_bytes);
    }
}

/// Makes the task, which is the latest call, read a complete table.
pub(crate) fn read_complete(
    machine: &mut Machine<'_>,
    table: TableIndex,
    is_instance: bool,
) -> Flow {
    let (tables, store) = machine.state_and_store::<Tables>();
    let Some(mut reading) = tables.whole(table) else { return Flow::Fail };
    if is_instance {
        tables.narrow(&mut store.heap, &mut reading);
    }
    tables.note_reads(table);
    machine.has_used_order |= tables.table(table).is_sensitive;
    if reading.is_empty() {
        machine.observe(|_| Sighting::EmptyTable);
    }
    become_reader(machine, None, is_instance);
    read(machine, reading);
    if machine.is_drawing() {
        machine.task.code = code!(Table, draw_row);
    }
    Flow::Jump
}

/// [`read_row`], in a random order.
fn draw_row(machine: &mut Machine<'_>) -> Flow {
    const REDRAW: u32 = 1;
    let words @ [table, _, width, place, index, range] = machine.words();
    let mut reading = Reading::from_words(table, [place, index, range]);
    let mut chain = Vec::new();
    let mut rest = reading;
    while rest.index != NONE && !rest.is_empty() {
        chain.push(rest.next);
        machine.state::<Tables>().next_row(&mut rest, width.bits() as usize);
    }
    let count = if reading.index == NONE {
        reading.end.saturating_sub(reading.next)
    } else {
        chain.len() as u32
    };
    let Some(drawn) = draw_index(machine, REDRAW, words, count.into(), chain.len() as u64) else {
        return Flow::Fail;
    };
    reading.next = chain.get(drawn as usize).copied().unwrap_or(reading.next + drawn as u32);
    take_row(machine, &mut reading)
}

/// Makes the task one that unifies rows with `terms`, or else with those of the latest call.
#[inline]
pub(crate) fn become_reader(machine: &mut Machine<'_>, terms: Option<&[Word]>, is_instance: bool) {
    let (tables, store) = machine.state_and_store::<Tables>();
    let terms = terms.unwrap_or(tables.call_terms(is_instance));
    let [first, width] = [store.heap.store(terms), terms.len()].map(|n| Word::from_bits(n as u64));
    machine.task = Task::start(Code::Static(&READ_ROW), [Word::NONE, first, width]);
}

/// Tells the task, which reads a table, which rows to take.
#[inline]
pub(crate) fn read(machine: &mut Machine<'_>, reading: Reading) {
    machine.task.words[0] = reading.table.to_word();
    machine.task.words[3..].copy_from_slice(&reading.to_words());
}

static READ_ROW: Definition = Definition::own(Role::Table, read_row);

/// Its words are the table, the first cell and the number of the terms, and the reading.
fn read_row(machine: &mut Machine<'_>) -> Flow {
    let [table, first, width, place, index, range] = machine.words();
    let mut reading = Reading::from_words(table, [place, index, range]);
    if reading.is_empty() {
        return Flow::Fail;
    }
    let mut rest = reading;
    let is_watched = machine.watch.is_some();
    let (row, is_ground) = machine.state::<Tables>().next_row(&mut rest, width.bits() as usize);
    // A choice must be made before any binding, so a short row is kept at hand meanwhile.
    let (values, count) = match *row {
        _ if is_watched || !is_ground => ([Word::NONE; 3], 0),
        [a] => ([a; 3], 1),
        [a, b] => ([a, b, b], 2),
        [a, b, c] => ([a, b, c], 3),
        _ => ([Word::NONE; 3], 0),
    };
    if !rest.is_empty() {
        machine.or(0, 1, [table, first, width, place, index, rest.to_words()[2]]);
    }
    if count == 0 {
        return take_row(machine, &mut reading);
    }
    let heap = &mut machine.store.heap;
    for (cell, &value) in (first.bits() as usize..).zip(&values[..count]) {
        if !heap.unify_value(heap.cell(cell), value) {
            return Flow::Fail;
        }
    }
    Flow::Succeed
}

/// At an answer that has been given: if the next answers are just the further ground rows of a table,
/// shows each to `take` until that declines one, without the way through the machine and back. They
/// take the steps that they would there, and the machine goes on with [`Flow::Fail`].
#[inline]
pub(crate) fn give_further_rows(machine: &mut Machine<'_>, take: impl FnMut(&Machine<'_>) -> bool) {
    let reader = machine.last_task_of_choice();
    if let Some(task) = reader.filter(|it| it.code.address() == Code::Static(&READ_ROW).address()) {
        let words = task.words;
        give_rows(machine, words, take);
    }
}

#[inline(never)]
fn give_rows(
    machine: &mut Machine<'_>,
    words: [Word; 6],
    mut take: impl FnMut(&Machine<'_>) -> bool,
) {
    let [table, first, width, place, index, range] = words;
    let [first, width] = [first, width].map(|word| word.bits() as usize);
    let mut reading = Reading::from_words(table, [place, index, range]);
    while machine.fuel() > 0 {
        machine.undo_to_choice();
        let mut rest = reading;
        let (tables, store) = machine.state_and_store::<Tables>();
        let (row, is_ground) = tables.next_row(&mut rest, width);
        // The last row is left to the machine, which drops the choice.
        let is_plain = is_ground
            && !rest.is_empty()
            && unify_row(store, row, true, first..first + width)
            && !store.heap.needs_attention();
        if !(is_plain && take(machine)) {
            break;
        }
        machine.spend(1);
        reading = rest;
    }
    machine.undo_to_choice();
    if let Some(task) = machine.last_task_of_choice() {
        task.words[5] = reading.to_words()[2];
    }
}

#[inline(never)]
fn take_row(machine: &mut Machine<'_>, reading: &mut Reading) -> Flow {
    let [table, first, width] = machine.words().map(|word| word.bits() as usize);
    let is_watched = machine.watch.is_some();
    let (tables, store) = machine.state_and_store::<Tables>();
    let (row, is_ground) = tables.next_row(reading, width);
    if !unify_row(store, row, is_ground, first..first + width) {
        return Flow::Fail;
    }
    if is_watched {
        let row = row.to_vec();
        machine.observe(|_| Sighting::TableRow(table, &row));
    }
    Flow::Succeed
}

/// Unifies the terms in `cells` with a row.
#[inline(always)]
pub(super) fn unify_row(
    store: &mut Store,
    row: &[Word],
    is_ground: bool,
    cells: std::ops::Range<usize>,
) -> bool {
    let is_value = |word: &Word| word.is_ground() && word.payload(Sort::Unknown).is_none();
    if is_ground || (row.len() == cells.len() && row.iter().all(is_value)) {
        for (cell, &value) in cells.zip(row) {
            if !store.heap.unify_value(store.heap.cell(cell), value) {
                return false;
            }
        }
        return true;
    }
    let terms = store.heap.reader().cells[cells].to_vec();
    import(store, row, &terms, &mut Vec::new())
}

/// Makes the task, which is the latest call, read a lazy fill.
pub(crate) fn become_lazy_reader(machine: &mut Machine<'_>, table: TableIndex, fill: FillIndex) {
    // Its rows may have been found before whatever is now being recorded began.
    reads::note(Version::UNTRACKED);
    become_reader(machine, None, false);
    machine.task.code = code!(Table, read_lazy_row);
    read(machine, Reading { table, place: Place::Fill(fill), index: NONE, next: 0, end: 0 });
}

/// The label of [`read_lazy_row`] when the table has just had some turns.
const ADVANCED: u32 = 1;

/// Its words are those of [`read_row`]. The later rows are always one alternative, which is not a
/// further clause, so the tree of the search does not depend on how far the table has come.
fn read_lazy_row(machine: &mut Machine<'_>) -> Flow {
    let [table, first, width, place, index, range] = machine.words();
    let mut reading = Reading::from_words(table, [place, index, range]);
    let Place::Fill(fill) = reading.place else { return Flow::Fail };
    let has_advanced = std::mem::replace(&mut machine.task.label, 0) == ADVANCED;
    let fill = machine.state::<Tables>().fill(fill);
    if has_advanced {
        Flow::Call
    } else if reading.next < fill.answers.announced {
        let rest = Reading { next: reading.next + 1, ..reading };
        machine.or(0, 0, [table, first, width, place, index, rest.to_words()[2]]);
        take_row(machine, &mut reading)
    } else if fill.is_closed {
        Flow::Fail
    } else {
        machine.task.label = ADVANCED;
        request(machine, Request::Advance(reading.table))
    }
}
