//! The tables of tabled relations, and the tasks that fill and read them. When each of those runs
//! is decided by the search.
//!
//! There is a table for each call, up to the naming of its variables and without their constraints.
//! Its answers are rows of values for those variables.

mod answers;
mod best;
mod calls;
mod filling;
mod projection;
mod reading;
mod sharing;

pub(crate) use answers::{NONE, Selection};
pub(crate) use best::Improvement;
pub use best::Mode;
pub(crate) use calls::own_table;
pub(crate) use filling::{
    FillIndex, Findings, answering, complete_fill, generate, start_answering,
};
pub(crate) use projection::{Projection, Source, WIDEST};
pub(crate) use reading::{
    Reading, become_lazy_reader, become_reader, give_further_rows, read, read_complete,
};
pub use sharing::{Inputs, SharedTables};
pub(crate) use sharing::{Sharing, strategy};

use super::reordering;
use crate::constraint::portable::Exporter;
use crate::error::Error;
use crate::footprint::resident;
use crate::heap::{Match, Outline, Pool};
use crate::machine::{Definition, Event, Flow, Machine, State};
use crate::reads::{self, Version};
use crate::word::Word;
use answers::Answers;
use calls::{Call, Calls};
use filling::Fill;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableIndex(u32);

impl TableIndex {
    fn to_word(self) -> Word {
        Word::from_bits(self.0.into())
    }

    fn from_word(word: Word) -> TableIndex {
        TableIndex(word.bits() as u32)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Unfilled,
    /// The newest of its fills. A test that needs it meanwhile starts another.
    Filling(FillIndex),
    /// Complete, with its rows in [`Tables::small`].
    Small {
        start: u32,
        count: u8,
    },
    /// Complete, with its rows in [`Tables::large`].
    Large(u32),
}

impl Status {
    pub fn is_complete(self) -> bool {
        matches!(self, Status::Small { .. } | Status::Large(_))
    }
}

pub(crate) struct Table {
    pub status: Status,
    /// Whether some branch is parked until it is complete.
    pub is_awaited: bool,
    /// Whether a call with more known could have answers that its rows do not give.
    pub is_sensitive: bool,
    /// Its place in [`Tables::reads`].
    reads: u32,
}

/// What a task needs of the search, which takes it before the next step.
pub(crate) enum Request {
    /// The answers of [`Tables::call`], which is an instance of the call of this fill, if any.
    Answers { general: Option<FillIndex> },
    /// Another row of this lazy table.
    Advance(TableIndex),
    /// A branch of a lazy table has had its turn.
    EndTurn,
}

#[derive(Default)]
pub(crate) struct Tables {
    calls: Calls,
    tables: Vec<Table>,
    /// The rows of the complete tables that have only a few, all ground.
    small: Vec<Word>,
    large: Vec<Answers>,
    /// The sets of versions that tables depend on, if the query shares them.
    reads: Vec<Vec<Version>>,
    /// A stack, on which each depends on all above it.
    fills: Vec<Fill>,
    lazy_fills: Vec<Fill>,
    /// The fills that may have rows of which their consumers have not been told.
    pub grown: Vec<FillIndex>,
    /// The same for tables that keep the best.
    pub improved: Vec<Improvement>,
    /// Whether a fill whose rows have answered instances has been given one that is not ground.
    pub has_misled: bool,
    pub request: Option<Request>,
    pub pool: Pool,
    /// The latest call.
    call: Call,
    exporter: Option<Exporter>,
    // Scratch space.
    outline: Outline,
    matched: Match,
    terms: Vec<Word>,
    variables: Vec<Word>,
    row: Vec<Word>,
    batch: Vec<Word>,
    /// What all the [`Answers`] hold.
    answer_bytes: usize,
}

impl State for Tables {
    fn may_hold_atoms(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.calls.bytes()
            + self.pool.bytes()
            + self.answer_bytes
            + size_of_val(self.tables.as_slice())
            + size_of_val(self.small.as_slice())
            + size_of_val(self.large.as_slice())
            + resident(&self.fills)
            + resident(&self.reads) * 2
            + resident(&self.grown)
            + resident(&self.row)
            + self.outline.bytes()
            + self.call.bytes()
            + self.exporter.as_ref().map_or(0, Exporter::bytes)
            + size_of_val(self.lazy_fills.as_slice())
            + resident(&self.improved)
    }
}

/// A tabled relation, as compiled code describes it at a call.
struct Tabled<'a> {
    relation: &'static Definition,
    mode: Mode,
    /// Tells the instances of a generic relation apart.
    instance: usize,
    /// Tells its plain arguments from others, for as long as the query borrows them.
    identity: &'a [usize],
    /// Gives their values.
    describe: &'a dyn Fn(&mut Inputs),
}

/// Labels of a tabled relation, above any of its own: to run its clauses, and to look again for a
/// table that it has asked for, which a debugger must not take for a second call.
const GENERATE: u32 = u32::MAX;
pub(crate) const CONSULT_AGAIN: u32 = u32::MAX - 1;

/// Whether the running relation, which is tabled, is to consult its table and not run its clauses.
#[inline(always)]
pub fn must_consult(machine: &mut Machine<'_>) -> bool {
    let label = machine.label();
    if label == GENERATE {
        machine.task.label = 0;
    }
    label == 0 || label == CONSULT_AGAIN
}

/// Answers the running call from a table. `identity` and `describe` are of its plain arguments.
#[inline(always)]
pub fn consult_table<F: Fn(&mut Inputs)>(
    machine: &mut Machine<'_>,
    mode: Mode,
    identity: &[usize],
    describe: F,
) -> Flow {
    consult(machine, mode, std::any::type_name::<F>(), identity, &describe)
}

fn consult(
    machine: &mut Machine<'_>,
    mode: Mode,
    instance: &'static str,
    identity: &[usize],
    describe: &dyn Fn(&mut Inputs),
) -> Flow {
    machine.task.clear_stale_words();
    machine.task.label = CONSULT_AGAIN;
    // Which tables are asked for, and so whether they are finite, depends on the order of goals.
    if machine.is_reordering() {
        return reordering::in_written_order(machine);
    }
    let Some(relation) = machine.task.code.relation() else { return Flow::Fail };
    let tabled = Tabled { relation, mode, instance: instance.as_ptr().addr(), identity, describe };
    if let Some(flow) = sharing::read_first_call(machine, &tabled) {
        return flow;
    }
    if !calls::take_call(machine, &tabled) {
        machine.store.raise(Error::TermTooLarge { limit: machine.max_bytes });
        return Flow::Fail;
    }
    let general = match mode {
        Mode::Lazy => None,
        _ => match find_rows(machine, &tabled) {
            Ok(flow) => return flow,
            Err(general) => general,
        },
    };
    request(machine, Request::Answers { general })
}

/// Reads a complete table that answers the latest call, or else gives a fill that could.
#[inline]
fn find_rows(machine: &mut Machine<'_>, tabled: &Tabled<'_>) -> Result<Flow, Option<FillIndex>> {
    // An explanation of a failure needs the search for this very call.
    let may_be_instance = !machine.is_unguarded();
    let (tables, store) = machine.state_and_store::<Tables>();
    if let Some(table) = tables.call.table {
        return match tables.table(table).status.is_complete() {
            true => Ok(read_complete(machine, table, false)),
            false => Err(None),
        };
    }
    let general = may_be_instance.then(|| tables.general_table(&mut store.heap)).flatten();
    match general.map(|table| (table, tables.table(table).status)) {
        Some((_, Status::Filling(fill))) => Err(Some(fill)),
        Some((table, _)) => Ok(read_complete(machine, table, true)),
        None => sharing::read_latest_call(machine, tabled).ok_or(None),
    }
}

pub(crate) fn request(machine: &mut Machine<'_>, request: Request) -> Flow {
    machine.state::<Tables>().request = Some(request);
    machine.report(Event::Request)
}

impl Tables {
    #[inline]
    pub fn table(&mut self, table: TableIndex) -> &mut Table {
        &mut self.tables[table.0 as usize]
    }

    /// What a complete table depends on.
    pub fn reads_of(&self, table: TableIndex) -> &[Version] {
        self.reads.get(self.tables[table.0 as usize].reads as usize).map_or(&[], Vec::as_slice)
    }

    fn note_reads(&self, table: TableIndex) {
        self.reads_of(table).iter().copied().for_each(reads::note);
    }
}

/// The relation whose table the task fills or reads.
pub(crate) fn tabled_relation(machine: &mut Machine<'_>) -> &'static Definition {
    let table = TableIndex::from_word(machine.word(0));
    machine.state::<Tables>().relation_of(table).0
}
