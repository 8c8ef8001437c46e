//! The rows of a table at one time, as a few segments that it shares with its clones.
//!
//! A shared segment never changes: new rows start another, and removals are noted beside it. So an
//! index that any clone has built serves them all. Neighbours are merged when they come near in
//! size, which keeps the segments few, and copies each row a logarithmic number of times.

use super::pattern::Key;
use super::removed::Removed;
use super::segment::Segment;
use crate::heap::Heap;
use crate::logic::{Form, HeapRef, Logic, Shape};
use crate::reads::{self, Version};
use crate::word::{Functor, Word};
use std::sync::Arc;

/// A segment has more than this many times the rows of the next, when that is added.
const RATIO: u32 = 16;

/// How the values of a type are laid out as columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A column and an argument for each field.
    Tuple,
    /// A column for each field, and one argument.
    Struct,
    /// One column.
    Whole,
}

/// A segment, as one table sees it.
#[derive(Clone)]
pub(super) struct Layer {
    pub segment: Arc<Segment>,
    pub removed: Removed,
}

impl Layer {
    fn new(segment: Segment) -> Layer {
        Layer { segment: Arc::new(segment), removed: Removed::default() }
    }

    pub fn len(&self) -> u32 {
        self.segment.rows.len() - self.removed.len()
    }

    /// The segment, if that many rows can be added to it in place.
    fn growing(&mut self, rows: u32) -> Option<&mut Segment> {
        Arc::get_mut(&mut self.segment).filter(|segment| segment.can_grow_by(rows))
    }

    fn copy_to(&self, target: &mut Segment) {
        for row in (0..self.segment.rows.len()).filter(|&row| !self.removed.contains(row)) {
            target.add(|rows| rows.push_copy(&self.segment.rows, row));
        }
    }

    /// The rows of `layers` in one new segment, without those that were removed.
    fn merged(layers: &[Layer], width: usize) -> Layer {
        let mut segment = Segment::new(width);
        layers.iter().for_each(|layer| layer.copy_to(&mut segment));
        segment.rows.shrink_to_fit();
        Layer::new(segment)
    }
}

/// Whether a table has a row.
enum Presence {
    At {
        layer: usize,
        row: u32,
    },
    /// The newest segment has it, but as a removed row.
    JustRemoved,
    Absent,
}

#[derive(Clone)]
pub(super) struct Storage {
    pub version: Version,
    pub shape: &'static Shape,
    pub layout: Layout,
    /// That of a compound whose fields are the columns.
    pub functor: Functor,
    /// The oldest first. None is empty.
    pub layers: Vec<Layer>,
    /// No value in a column has more cells.
    pub most_cells: usize,
}

impl Storage {
    pub fn new<T: Logic>() -> Storage {
        let (layout, width) = match T::FORM {
            Form::Variants([only]) | Form::Derived([only]) if !only.fields.is_empty() => {
                let layout = if only.name.is_empty() { Layout::Tuple } else { Layout::Struct };
                (layout, only.fields.len())
            }
            _ => (Layout::Whole, 1),
        };
        Storage {
            version: Version::new(),
            shape: T::shape(),
            layout,
            functor: Functor::pack(0, width),
            layers: Vec::new(),
            most_cells: 0,
        }
    }

    /// Says that the running code depends on the rows.
    #[inline(always)]
    pub fn note_read(&self) {
        reads::note(self.version);
    }

    pub fn len(&self) -> usize {
        self.layers.iter().map(|layer| layer.len() as usize).sum()
    }

    /// A compound whose fields are the columns of `row`.
    pub fn encode<T: Logic>(&self, heap: &mut Heap, row: &T) -> Word {
        let term = row.to_term(HeapRef(heap)).own_word();
        if self.layout == Layout::Whole { heap.compound(self.functor, &[term]) } else { term }
    }

    /// The row whose columns are the fields of `columns`.
    pub fn row_of(&self, heap: &Heap, columns: Word) -> Word {
        if self.layout == Layout::Whole { heap.cell(columns.cell()) } else { columns }
    }

    fn find(&self, heap: &mut Heap, columns: Word) -> Presence {
        let mut presence = Presence::Absent;
        let Some(key) = Key::of(heap.reader(), columns, self.most_cells) else { return presence };
        for (layer, Layer { segment, removed }) in self.layers.iter().enumerate() {
            let Some(found) = segment.candidates(&key, heap.reader(), columns) else { continue };
            let next = |&row: &u32| (row != found.last).then(|| segment.after(found.index, row));
            for row in std::iter::successors(Some(found.first), next) {
                if !removed.contains(row) {
                    if segment.rows.unify(heap, row, columns) {
                        return Presence::At { layer, row };
                    }
                } else if layer + 1 == self.layers.len() {
                    presence = Presence::JustRemoved;
                }
            }
        }
        presence
    }

    pub fn contains(&self, heap: &mut Heap, columns: Word) -> bool {
        matches!(self.find(heap, columns), Presence::At { .. })
    }

    /// The storage alone, under a new version.
    fn changing(this: &mut Arc<Storage>) -> &mut Storage {
        let storage = Arc::make_mut(this);
        storage.version = Version::new();
        storage
    }

    /// Adds the rows that `next` encodes, and returns how many are new.
    pub fn extend(
        this: &mut Arc<Storage>,
        next: &mut dyn FnMut(&Storage, &mut Heap) -> Option<Word>,
    ) -> usize {
        let mut heap = Heap::new();
        let mut storage = Changing::Not(this);
        let mut added = 0;
        loop {
            let mark = heap.mark();
            let Some(columns) = next(storage.get(), &mut heap) else { break };
            let presence = storage.get().find(&mut heap, columns);
            if !matches!(presence, Presence::At { .. }) {
                let changed = storage.into_changed();
                changed.push(&heap, columns, matches!(presence, Presence::JustRemoved));
                storage = Changing::Already(changed);
                added += 1;
            }
            heap.undo(&mark);
        }
        if let Changing::Already(storage) = storage {
            storage.finish_adding(added);
        }
        added
    }

    /// A row that `returns` starts a segment, or coming and going would make its rings ever longer.
    fn push(&mut self, heap: &Heap, columns: Word, returns: bool) {
        let add = |segment: &mut Segment| segment.add(|rows| rows.push(heap.reader(), columns));
        let newest = self.layers.last_mut().filter(|_| !returns);
        let cells = match newest.and_then(|layer| layer.growing(1)) {
            Some(segment) => add(segment),
            None => {
                self.merge();
                let mut segment = Segment::new(self.functor.arity());
                let cells = add(&mut segment);
                self.layers.push(Layer::new(segment));
                cells
            }
        };
        self.most_cells = self.most_cells.max(cells);
    }

    fn finish_adding(&mut self, added: usize) {
        self.merge();
        // Spare room is worth giving back only after a change that has cost as much.
        if let [only] = &mut self.layers[..]
            && added > only.len() as usize / 2
            && let Some(segment) = only.growing(0)
        {
            segment.rows.shrink_to_fit();
        }
    }

    /// Merges the newest segments for as long as they are near in size.
    fn merge(&mut self) {
        let width = self.functor.arity();
        while let [.., older, newer] = &mut self.layers[..]
            && newer.len() >= older.len() / RATIO
            && older.segment.rows.has_room_for(newer.len())
        {
            if older.removed.len() == 0
                && let Some(segment) = older.growing(newer.len())
            {
                newer.copy_to(segment);
            } else {
                let place = self.layers.len() - 2;
                self.layers[place] = Layer::merged(&self.layers[place..], width);
            }
            self.layers.pop();
        }
    }

    pub fn remove(this: &mut Arc<Storage>, heap: &mut Heap, columns: Word) -> bool {
        let Presence::At { layer: place, row } = this.find(heap, columns) else { return false };
        let storage = Storage::changing(this);
        let layer = &mut storage.layers[place];
        layer.removed.insert(row);
        if layer.len() == 0 {
            storage.layers.remove(place);
        } else if layer.removed.len() > layer.len() {
            *layer = Layer::merged(std::slice::from_ref(layer), storage.functor.arity());
        }
        true
    }
}

/// A storage that takes a new version only once a row turns out to be new.
enum Changing<'s> {
    Not(&'s mut Arc<Storage>),
    Already(&'s mut Storage),
}

impl<'s> Changing<'s> {
    fn get(&self) -> &Storage {
        match self {
            Changing::Not(storage) => storage,
            Changing::Already(storage) => storage,
        }
    }

    fn into_changed(self) -> &'s mut Storage {
        match self {
            Changing::Not(storage) => Storage::changing(storage),
            Changing::Already(storage) => storage,
        }
    }
}
