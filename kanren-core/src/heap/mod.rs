//! Where terms live, and how one branch's bindings are kept from the others.
//!
//! The running branch works as Prolog does: it binds a variable by writing its cell, and notes
//! on a trail each write that it may have to take back. When it is set aside, the trailed
//! writes move out of the shared cells into its own persistent [`Bindings`]. So a step that
//! fails copies nothing, and neither does depth-first search.

mod arena;
mod atoms;
mod collection;
mod copy;
mod fence;
mod folding;
mod keys;
mod lists;
mod occurs;
mod outline;
mod overlay;
mod packing;
mod paste;
mod phase;
mod pool;
mod ranks;
mod reader;
mod renaming;
mod revisits;
mod scalars;
mod snapshots;
mod token;
mod treaps;
mod unify;
mod warming;

pub(crate) use atoms::{AnyAtom, Atoms};
pub(crate) use collection::{AGENDA, BASE, Floor, Plan, Roots, Stretch, Tracer};
pub(crate) use copy::{Copier, Layout, Terms};
pub(crate) use outline::{HOLE, Match, Outline};
pub(crate) use phase::Phase;
pub(crate) use pool::Pool;
pub(crate) use ranks::{Ranks, compare_values};
pub(crate) use reader::Reader;
pub(crate) use revisits::Revisits;
pub(crate) use scalars::Wide;
pub(crate) use snapshots::Snapshot;
pub(crate) use treaps::Entry;

use crate::footprint::resident;
use crate::word::{Attributes, Functor, Word};
use arena::{Arena, Cursor};
use collection::Floors;
use occurs::Checks;
use overlay::{Bindings, Overlay};
use std::sync::atomic::{AtomicU64, Ordering};

/// The most cells that a query may use, whatever its memory limit: half of what a word can
/// address, so that the step which crosses the line can finish.
const MAX_CELLS: usize = 1 << 29;

/// A write to a variable's cell, with the word that it replaced.
#[derive(Clone, Copy)]
struct Change {
    variable: Word,
    other: Word,
}

/// The counters of a branch, saved and restored together.
#[derive(Clone, Copy)]
pub(crate) struct Registers {
    /// The ordinal of the next variable.
    variables: u32,
    /// Variables from this ordinal on are seen by no other branch or mark, so need no trail.
    private_from: u32,
    /// The newest record that must be looked at again before an answer; 0 for none.
    pub obligations: u32,
    /// Nonzero when the machine must look up from its loop, so that it tests one word a step.
    /// `fence.rs` has its layout.
    attention: u32,
    /// What a debugger knows of the branch; 0 for nothing.
    pub note: u32,
    /// Whether a test is under way that must later know which constraints it has touched.
    pub is_testing: bool,
    phase: Phase,
    /// Under reordering: how many more calls may run before one is put off, and the cell of the
    /// newest goal that is put off and has not been looked at, or 0. In a random search, `agenda` is
    /// the cell of the answer's latest measure.
    pub calls_left: u8,
    pub agenda: u32,
}

impl Registers {
    const EMPTY: Registers = Registers {
        variables: 0,
        private_from: 0,
        obligations: 0,
        attention: 0,
        note: 0,
        is_testing: false,
        phase: Phase::Written,
        calls_left: 0,
        agenda: 0,
    };
}

/// A point in the running branch that it can go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    cursor: Cursor,
    trail: u32,
    pub registers: Registers,
}

/// Tells one query's heap from every other's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Owner(u64);

impl Owner {
    pub const NOBODY: Owner = Owner(0);

    #[inline]
    fn new() -> Owner {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Owner(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The terms of a query, as the running branch sees them.
///
/// An unbound variable's cell holds the variable itself, which means "ask the bindings".
/// A constrained variable has a second cell with its first attributes, which later ones
/// override just as a binding would. A variable outside any compound has a cell before its own,
/// which says whether it is still [loose](occurs).
pub(crate) struct Heap {
    arena: Arena,
    overlay: Overlay,
    bindings: Bindings,
    trail: Vec<Change>,
    /// How much of the trail is known not to cross the fence.
    trail_checked: usize,
    pub registers: Registers,
    /// Constrained variables that were bound, with the attributes that they had.
    pub woken: Vec<(Word, Attributes)>,
    /// Waiting goals that can now run. The machine takes them after each step.
    pub ready: Vec<Word>,
    pub owner: Owner,
    /// Whether it has been given a term of another heap, which stops the query.
    pub has_foreign_term: bool,
    pub atoms: Atoms,
    floors: Floors,
    pairs_to_unify: Vec<(Word, Word)>,
    checks: Checks,
    /// How many have been left.
    tokens: u64,
}

impl Heap {
    #[inline]
    pub fn new() -> Heap {
        Heap {
            arena: Arena::new(),
            overlay: Overlay::new(),
            bindings: Bindings::NONE,
            trail: Vec::new(),
            trail_checked: 0,
            registers: Registers::EMPTY,
            woken: Vec::new(),
            ready: Vec::new(),
            owner: Owner::new(),
            has_foreign_term: false,
            atoms: Atoms::default(),
            floors: Floors::default(),
            pairs_to_unify: Vec::new(),
            checks: Checks::default(),
            tokens: 0,
        }
    }

    #[inline]
    pub fn reader(&self) -> Reader<'_> {
        Reader::of_heap(self)
    }

    #[inline(always)]
    pub fn cell(&self, cell: usize) -> Word {
        self.arena.cells[cell]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cells<const N: usize>(&self, first: usize) -> [Word; N] {
        Word::array(&self.arena.cells[first..first + N])
    }

    /// Fills a cell that was allocated in this step.
    #[inline(always)]
    pub fn set_cell(&mut self, cell: usize, word: Word) {
        self.arena.cells[cell] = word;
    }

    #[inline(always)]
    pub fn set_cells(&mut self, first: usize, words: &[Word]) {
        self.arena.cells[first..first + words.len()].copy_from_slice(words);
    }

    /// The first of `count` new cells, which the caller must fill.
    #[inline(always)]
    pub fn allocate(&mut self, count: usize) -> usize {
        match self.arena.bump(count) {
            Some(first) => first,
            None => self.allocate_in_new_segment(count),
        }
    }

    #[inline(never)]
    fn allocate_in_new_segment(&mut self, count: usize) -> usize {
        let before = self.arena.cells.len();
        let first = self.arena.extend(count);
        if self.arena.cells.len() - before > 1 << 10 {
            self.note_growth();
        }
        first
    }

    /// The first of some new cells that hold `words`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store(&mut self, words: &[Word]) -> usize {
        let first = self.allocate(words.len());
        self.set_cells(first, words);
        first
    }

    /// A compound of `count` cells of the engine's own, which the caller must fill with words that a
    /// [`Tracer`] can read.
    #[inline(always)]
    pub fn block(&mut self, count: usize) -> Word {
        if count > Functor::MAX_ARITY {
            self.pin();
        }
        Word::compound(Functor::pack(0, count.min(Functor::MAX_ARITY)), self.allocate(count), false)
    }

    /// A compound of `fields`, marked as ground if they all are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compound(&mut self, functor: Functor, fields: &[Word]) -> Word {
        let ground = fields.iter().all(|field| field.is_ground());
        if !ground {
            fields.iter().for_each(|&field| self.enclose(field));
        }
        Word::compound(functor, self.store(fields), ground)
    }

    /// A compound of `fields`, with a new variable for each bit that is set in `NEW`.
    #[inline(always)]
    pub fn build<const N: usize, const NEW: u32>(
        &mut self,
        functor: Functor,
        mut fields: [Word; N],
    ) -> (Word, [Word; N]) {
        let first = self.allocate(N);
        let mut ground = NEW == 0;
        for (index, field) in fields.iter_mut().enumerate() {
            if NEW >> index & 1 == 1 {
                *field = self.variable_at(first + index);
            } else {
                ground &= field.is_ground();
                self.enclose(*field);
            }
        }
        self.set_cells(first, &fields);
        (Word::compound(functor, first, ground), fields)
    }

    /// A compound whose fields are new variables.
    #[inline]
    pub fn blank_compound(&mut self, functor: Functor) -> Word {
        if functor.arity() == 0 {
            return functor.as_unit();
        }
        let compound = Word::compound(functor, self.allocate(functor.arity()), false);
        for cell in compound.fields() {
            let variable = self.variable_at(cell);
            self.set_cell(cell, variable);
        }
        compound
    }

    /// A new variable that will live in `cell`, once the caller stores it there.
    #[inline(always)]
    pub fn variable_at(&mut self, cell: usize) -> Word {
        self.registers.variables += 1;
        Word::variable(cell, self.registers.variables - 1)
    }

    /// Follows bindings, to a value or to an unbound variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn walk(&self, word: Word) -> Word {
        if !word.is_variable() {
            return word;
        }
        let held = self.cell(word.cell());
        if !held.is_variable() || (held == word && word.ordinal() >= self.bindings.limit) {
            return held;
        }
        self.walk_chain(word)
    }

    /// The value in the cell of `word`, if it is a variable that has one there, or else `word`.
    #[inline(always)]
    pub fn value_at_hand(&self, word: Word) -> Word {
        let held = if word.is_variable() { self.cell(word.cell()) } else { word };
        if held.is_variable() { word } else { held }
    }

    #[inline(never)]
    fn walk_chain(&self, mut variable: Word) -> Word {
        loop {
            let held = self.held_by(variable);
            if !held.is_variable() {
                return held;
            }
            if held == Word::NONE || Attributes::from_word(held).is_some() {
                return variable;
            }
            variable = held;
        }
    }

    /// [`Self::walk`], with the attributes if it comes to a variable.
    #[inline(always)]
    pub fn resolve(&self, mut word: Word) -> (Word, Attributes) {
        while word.is_variable() {
            let held = self.held_by(word);
            if held.is_variable() {
                if let Some(attributes) = Attributes::from_word(held) {
                    return (word, attributes);
                } else if held == Word::NONE {
                    return (word, self.attributes(word));
                }
            }
            word = held;
        }
        (word, Attributes::default())
    }

    /// The latest word given to `variable` on this branch, or [`Word::NONE`].
    #[inline(always)]
    fn held_by(&self, variable: Word) -> Word {
        let held = self.cell(variable.cell());
        if held == variable { self.overlay.get(&self.bindings, variable.ordinal()) } else { held }
    }

    fn is_unbound(&self, word: Word) -> bool {
        word.is_variable() && word != Word::NONE && self.walk(word) == word
    }

    /// Binds an unbound variable, with no occurs check.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bind(&mut self, variable: Word, value: Word) {
        debug_assert!(self.is_unbound(variable), "a variable is bound once on each branch");
        if variable.is_constrained() {
            self.wake(variable);
        }
        let other = std::mem::replace(&mut self.arena.cells[variable.cell()], value);
        if variable.ordinal() < self.registers.private_from {
            self.trail.push(Change { variable, other });
        }
    }

    #[inline(never)]
    fn wake(&mut self, variable: Word) {
        self.woken.push((variable, self.attributes(variable)));
        self.call_attention();
    }

    /// The attributes of an unbound variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attributes(&self, variable: Word) -> Attributes {
        if !variable.is_constrained() {
            return Attributes::default();
        }
        Attributes::from_word(self.held_by(variable))
            .or_else(|| Attributes::from_word(self.cell(variable.cell() + 1)))
            .unwrap_or_default()
    }

    /// Sets the attributes of an unbound variable, and returns the variable that now stands for it.
    pub fn set_attributes(&mut self, variable: Word, attributes: Attributes) -> Word {
        debug_assert!(self.is_unbound(variable), "only an unbound variable has attributes");
        if !variable.is_constrained() {
            // A plain variable may live in a compound's field, which has no room for attributes.
            let cell = self.allocate(2);
            let stand_in = Word::constrained_variable(cell, self.variable_at(cell).ordinal());
            self.set_cell(cell, stand_in);
            self.set_cell(cell + 1, attributes.to_word());
            self.bind(variable, stand_in);
            return stand_in;
        }
        let cell = variable.cell();
        if variable.ordinal() >= self.registers.private_from && self.held_by(variable) == Word::NONE
        {
            self.set_cell(cell + 1, attributes.to_word());
        } else {
            self.trail.push(Change { variable, other: self.cell(cell) });
            self.set_cell(cell, attributes.to_word());
        }
        variable
    }

    /// Starts to record changes. Marks are undone or dropped newest first.
    #[inline(always)]
    pub fn mark(&mut self) -> Mark {
        let cursor = self.arena.cursor();
        let trail = self.trail.len() as u32;
        // Copied field by field, since a wide read of registers that were just written would stall.
        let variables = self.registers.variables;
        let private_from = std::mem::replace(&mut self.registers.private_from, variables);
        Mark { cursor, trail, registers: Registers { variables, private_from, ..self.registers } }
    }

    /// Goes back to `mark`, at which no constraint may have been waiting to run.
    #[inline(always)]
    pub fn undo(&mut self, mark: &Mark) {
        self.undo_bindings(mark);
        self.arena.rewind(mark.cursor);
        self.woken.clear();
    }

    /// [`Self::undo`], after which changes are still recorded.
    #[inline(always)]
    pub fn undo_and_keep(&mut self, mark: &Mark) {
        self.undo(mark);
        self.registers.private_from = self.registers.variables;
    }

    #[inline(always)]
    fn undo_bindings(&mut self, mark: &Mark) {
        debug_assert!(mark.trail as usize <= self.trail.len(), "marks are undone newest first");
        while self.trail.len() > mark.trail as usize
            && let Some(change) = self.trail.pop()
        {
            self.arena.cells[change.variable.cell()] = change.other;
        }
        self.registers = mark.registers;
    }

    /// Gives up the right to go back to `mark`.
    #[inline]
    pub fn drop_mark(&mut self, mark: &Mark) {
        self.make_private_from(mark.registers.private_from);
    }

    /// The variables from before `mark` that have been bound or constrained since, with any that
    /// they were bound to.
    pub fn changed_since(&self, mark: &Mark) -> impl Iterator<Item = Word> {
        let is_older =
            |term: &Word| term.is_variable() && term.ordinal() < mark.registers.variables;
        let changes = self.trail[mark.trail as usize..].iter();
        changes.flat_map(|change| [change.variable, self.walk(change.variable)]).filter(is_older)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.arena.cells.as_slice())
            + resident(&self.trail)
            + resident(&self.woken)
            + resident(&self.pairs_to_unify)
            + resident(&self.checks.pending)
            + self.overlay.bytes()
            + self.atoms.bytes()
    }

    /// Whether terms have filled the space that words can address, or variables might run out of
    /// ordinals before the arena grows again.
    pub fn is_full(&self) -> bool {
        let ordinals = self.registers.variables as usize + self.arena.free_cells;
        self.arena.cells.len().max(ordinals) >= MAX_CELLS - (MAX_CELLS >> 4)
    }
}
