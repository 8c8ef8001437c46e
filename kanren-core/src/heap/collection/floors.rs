//! The points in a branch below which nothing moves.
//!
//! A floor is a small segment of its own, so backtracking removes it and a fork inherits it. The
//! *base* of a query is a floor too, without a segment: below it are only the query's variables and
//! inputs, so it needs no help from the trail.

use super::atoms::YoungAtoms;
use crate::heap::arena::Cursor;
use crate::heap::{Heap, Mark};
use crate::word::Word;
use std::ops::Range;

/// The serial number of the base.
pub(crate) const BASE: u32 = 1;

/// What the heap knows of the floors of all its branches.
#[derive(Default)]
pub(crate) struct Floors {
    /// The serial number of the latest floor.
    latest: u32,
    /// Floors up to this serial number have something above them that must not move.
    pinned: u32,
    /// No floor has a higher ordinal.
    ordinal: u32,
    /// More than the ordinal of each constant of `eigen!`, which must not be given out again.
    pub eigens: u32,
    /// How many times cells have moved.
    pub collections: u64,
    base: Option<Base>,
    pub(super) atoms: Option<Box<YoungAtoms>>,
}

struct Base {
    cursor: Cursor,
    /// The query's only variable, or a tuple of them all.
    root: Word,
    ordinal: u32,
    /// `tried_at` and `due_at`.
    schedule: [usize; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct Floor {
    segment: u32,
    /// How many segments are above it, and how many cells those have.
    pub depth: usize,
    pub cells_above: usize,
    /// It is greater for a floor that was laid later, on whichever branch.
    pub serial: u32,
    /// That of the first variable above it.
    pub ordinal: u32,
    /// How many cells were above it after the latest attempt to collect, and how many make the
    /// next worth while.
    pub tried_at: usize,
    pub due_at: usize,
}

/// The newest segments of the running branch, as far back as no other branch sees them.
pub(crate) struct Stretch {
    /// Newest first, as are the floors.
    segments: Vec<u32>,
    pub floors: Vec<Floor>,
    /// Young atoms count as cells of the same size.
    pub cells: usize,
}

impl Stretch {
    pub fn len(&self) -> usize {
        self.segments.len()
    }

    pub(super) fn segments_above(&self, floor: Floor) -> &[u32] {
        &self.segments[..floor.depth]
    }

    /// How many segments are newer than that of `mark`, given that at least `least` are.
    pub fn depth_of(&self, mark: &Mark, least: usize) -> usize {
        let is_newer = |&&segment: &&u32| segment != mark.cursor.segment();
        least + self.segments[least..].iter().take_while(is_newer).count()
    }
}

impl Heap {
    pub fn stretch(&self) -> Stretch {
        let cells = self.young_atom_bytes() / size_of::<Word>();
        let mut stretch = Stretch { segments: Vec::new(), floors: Vec::new(), cells };
        let base = self.floors.base.as_ref();
        let mut reaches_base = base.is_some_and(|base| base.cursor.used().is_empty());
        for segment in self.arena.chain() {
            if segment.is_floor {
                let fields = self.cells(segment.start as usize + 1);
                let [serial, ordinal, tried_at, due_at] = fields.map(Word::bits);
                stretch.floors.push(Floor {
                    segment: segment.start,
                    depth: stretch.len(),
                    cells_above: stretch.cells,
                    serial: serial as u32,
                    ordinal: ordinal as u32,
                    tried_at: tried_at as usize,
                    due_at: due_at as usize,
                });
            }
            if segment.is_shared {
                return stretch;
            }
            stretch.segments.push(segment.start);
            stretch.cells += segment.cells;
            if let Some(base) = base.filter(|base| base.cursor.segment() == segment.start) {
                stretch.cells = stretch.cells.saturating_sub(base.cursor.used().len());
                reaches_base = true;
                break;
            }
        }
        if let Some(base) = base.filter(|_| reaches_base) {
            let [tried_at, due_at] = base.schedule;
            stretch.floors.push(Floor {
                segment: base.cursor.segment(),
                depth: stretch.len(),
                cells_above: stretch.cells,
                serial: BASE,
                ordinal: base.ordinal,
                tried_at,
                due_at,
            });
        }
        stretch
    }

    #[inline]
    pub(in crate::heap) fn young_atom_bytes(&self) -> usize {
        self.floors.atoms.as_ref().map_or(0, |young| young.bytes)
    }

    /// Makes all that there is the base. No step may have been taken.
    #[inline]
    pub fn lay_base(&mut self, root: Word) {
        self.keep_atoms();
        let ordinal = self.registers.variables;
        let shown =
            if root.is_compound() { root.fields().len() } else { root.is_variable().into() };
        if shown == ordinal as usize {
            let cursor = self.arena.cursor();
            self.floors.base = Some(Base { cursor, root, ordinal, schedule: [0; 2] });
        }
    }

    fn as_base(&self, floor: Floor) -> Option<&Base> {
        self.floors.base.as_ref().filter(|_| floor.serial == BASE)
    }

    /// The cells of the oldest segment above `floor` that are below it.
    pub(super) fn below(&self, floor: Floor) -> Range<usize> {
        self.as_base(floor).map_or(0..0, |base| base.cursor.used())
    }

    /// The cells of the variables below `floor` that may have been bound without a trail.
    pub(super) fn untrailed_cells(&self, floor: Floor) -> Vec<usize> {
        match self.as_base(floor).map(|base| base.root) {
            Some(root) if root.is_variable() => vec![root.cell()],
            Some(root) if root.is_compound() => {
                root.fields().map(|field| self.cell(field).cell()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Returns its serial number, unless there are none left.
    pub fn lay_floor(&mut self, due_at: usize) -> Option<u32> {
        let serial = self.floors.latest.max(BASE).checked_add(1)?;
        let ordinal = self.registers.variables;
        self.floors.latest = serial;
        self.floors.ordinal = self.floors.ordinal.max(ordinal);
        self.registers.private_from = ordinal;
        let first = self.arena.add_floor() as usize + 1;
        self.set_cells(
            first,
            &[serial.into(), ordinal.into(), 0, due_at as u64].map(Word::from_bits),
        );
        Some(serial)
    }

    pub fn reschedule(&mut self, floor: Floor, tried_at: usize, due_at: usize) {
        if let Some(base) = self.floors.base.as_mut().filter(|_| floor.serial == BASE) {
            return base.schedule = [tried_at, due_at];
        }
        let fields = [tried_at as u64, due_at as u64].map(Word::from_bits);
        self.set_cells(floor.segment as usize + 3, &fields);
    }

    /// Keeps all that exists now where it is, for code that holds cells in a way of its own.
    #[inline]
    pub fn pin(&mut self) {
        self.floors.pinned = self.floors.latest.max(BASE);
    }

    /// The serial number of the latest floor that is of no use since a [`Self::pin`].
    pub fn pinned(&self) -> u32 {
        self.floors.pinned
    }

    /// Stops trailing the variables from `ordinal` on, unless they may be below a floor.
    #[inline(always)]
    pub(in crate::heap) fn make_private_from(&mut self, ordinal: u32) {
        let floor = self.floors.ordinal.min(self.registers.private_from);
        self.registers.private_from = ordinal.max(floor);
    }
}
