//! Frees the cells that the running branch can no longer reach.
//!
//! Rust code and other branches hold words that cannot be found, let alone changed. So a collection
//! takes only a *region*: the segments above a [`Floor`], none of which another branch sees. It
//! marks what is live there, and slides that down in order.
//!
//! Nothing older refers to the region but by a binding, and a floor makes all such bindings go on
//! the trail, as a choice does. So the roots are the trail, the branch's bindings, the registers,
//! and the tasks that are younger than the floor, which the machine supplies.

mod atoms;
mod floors;
mod region;
mod tracer;
mod trail;

pub(crate) use floors::{BASE, Floor, Floors, Stretch};
pub(crate) use tracer::Tracer;

use super::{Heap, Mark, Registers};
use crate::word::{Functor, Word};
use region::Region;

/// The register `agenda` is the cell of such a compound, or 0.
pub(crate) const AGENDA: Functor = Functor::pack(0, 3);

/// What a collection needs from the layers above the heap.
pub(crate) trait Roots {
    /// Shows the tracer each word that may refer to the region, exactly once.
    fn trace(&mut self, tracer: &mut Tracer);

    /// Marks a list of constraint records.
    fn mark_records(&self, heap: &mut Heap, tracer: &mut Tracer, list: u32);
}

/// What to collect, and how.
pub(crate) struct Plan<'p> {
    pub stretch: &'p Stretch,
    pub floor: Floor,
    /// The latest mark that is older than the region, and those after it, oldest first.
    pub old_mark: Option<Mark>,
    pub marks: &'p mut [Mark],
    /// It gives up once it has had to look at more cells than this.
    pub budget: usize,
    /// Whether the live variables are to have the lowest ordinals that are free.
    pub renumbers: bool,
}

impl Heap {
    /// The part of [`Self::bytes`] that waits to be used again.
    pub fn free_bytes(&self) -> usize {
        self.arena.free_cells * size_of::<Word>()
    }

    /// The memory that a collection might reduce.
    #[inline]
    pub fn bytes_in_use(&self) -> usize {
        size_of_val(self.arena.cells.as_slice()) - self.free_bytes() + self.young_atom_bytes()
    }

    /// Gives up the free cells at the end, if at least `least` are free in all.
    pub fn trim(&mut self, least: usize) {
        if self.arena.free_cells >= least {
            self.arena.trim();
        }
    }

    /// Returns the tracer, which knows where each cell has gone, unless too much was live.
    pub fn collect(&mut self, plan: Plan<'_>, roots: &mut dyn Roots) -> Option<Tracer> {
        debug_assert!(self.woken.is_empty() && self.ready.is_empty(), "all woken goals are tasks");
        let Plan { stretch, floor, marks, .. } = plan;
        let start = plan.old_mark.map_or(0, |mark| mark.trail as usize);
        // Even if nothing moves, a tidy trail no longer takes tokens away.
        self.floors.collections += 1;
        self.tidy_trail(start, floor.ordinal, marks);
        let end = self.trail.len();
        let undoable = marks.first().map_or(end, |mark| mark.trail as usize);
        let region = Region::new(&self.arena, stretch.segments_above(floor), self.below(floor));
        let renumbered_from = plan.renumbers.then(|| floor.ordinal.max(self.floors.eigens));
        let mut tracer = Tracer::new(region, plan.budget, renumbered_from, self.atoms.values.len());

        // A constraint is spent only if it is so at every mark.
        self.swap_out(undoable..end);
        for change in &self.trail[start..] {
            tracer.word(&mut self.cell(change.variable.cell()));
        }
        self.trace_roots(&mut tracer, start, floor, marks, roots);
        while let Some(list) = tracer.mark_terms(self) {
            roots.mark_records(self, &mut tracer, list);
        }
        if tracer.is_over_budget() {
            self.swap_in(undoable..end);
            return None;
        }

        // With the whole trail swapped out, no older cell refers to the region.
        self.swap_out(start..undoable);
        let cursor = tracer.slide(&mut self.arena);
        self.trace_roots(&mut tracer, start, floor, marks, roots);
        self.swap_in(start..end);
        marks.iter_mut().for_each(|mark| mark.cursor = cursor);
        Some(tracer)
    }

    fn trace_roots(
        &mut self,
        tracer: &mut Tracer,
        trail_start: usize,
        floor: Floor,
        marks: &mut [Mark],
        roots: &mut dyn Roots,
    ) {
        for change in &mut self.trail[trail_start..] {
            tracer.word(&mut change.variable);
            tracer.word(&mut change.other);
        }
        for cell in self.untrailed_cells(floor) {
            tracer.word(&mut self.arena.cells[cell]);
        }
        // Marking moves the entries of the region's live variables into their cells.
        if tracer.is_moving() {
            self.overlay.truncate(&mut self.bindings, floor.ordinal);
        }
        self.overlay.visit_own(self.bindings, floor.ordinal, &mut |word| tracer.word(word));
        self.registers.trace(tracer);
        marks.iter_mut().for_each(|mark| mark.registers.trace(tracer));
        roots.trace(tracer);
    }
}

impl Registers {
    fn trace(&mut self, tracer: &mut Tracer) {
        tracer.records(&mut self.obligations);
        let mut agenda = Word::compound(AGENDA, self.agenda as usize, false);
        tracer.word(&mut agenda);
        self.agenda = agenda.cell() as u32;
        self.variables = tracer.new_ordinal(self.variables);
        self.private_from = tracer.new_ordinal(self.private_from);
    }
}
