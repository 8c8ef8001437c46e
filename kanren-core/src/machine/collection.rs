//! When the running branch's garbage is collected, and from which floor.
//!
//! A task is *opaque* if it may hold terms that a tracer cannot be shown, as a Rust closure does.
//! Only a floor that was laid after every such task is of use. If there is none, a new one is laid,
//! which gives up the garbage below it for as long as those tasks last.

use super::frames::Frames;
use super::{Choice, Machine, TASK_WORDS, Task};
use crate::constraint::mark_records;
use crate::heap::{Floor, Heap, Mark, Plan, Roots, Stretch, Tracer};
use crate::word::Word;

const CELL_BYTES: usize = size_of::<Word>();
/// The most growth between two looks, which is small enough to stay in the cache.
const MOST_GAP: usize = 1 << 18;
/// The gap is at most this part of the memory limit.
const GAPS_IN_LIMIT: usize = 256;
/// While memory is plentiful, a collection gives up if more than this part of its region is live.
const CELLS_FOR_ONE_LIVE: usize = 8;
/// A passing obstacle is waited out for this many steps, and one more for so many cells.
const LEAST_PATIENCE: usize = 32;
const CELLS_FOR_ONE_STEP: usize = 256;
/// Variables are renumbered once there have been this many above the floor.
const MOST_ORDINALS: u32 = 1 << 24;

#[derive(Default)]
pub(crate) struct Collector {
    /// The heap's bytes in use at the latest look, and what the next must wait for beyond a gap.
    looked_at: usize,
    /// What has been spent on waiting for an obstacle to pass.
    waited: usize,
    /// Whether it collects and renumbers after every step that it can, to test that.
    pub is_eager: bool,
}

/// The choices and frames that are younger than a floor.
struct Young {
    first_choice: usize,
    frames: Vec<u32>,
}

struct YoungTasks<'y, 'm> {
    running: &'y mut Task<'m>,
    choices: &'y mut [Choice<'m>],
    frames: &'y mut Frames<'m>,
    indices: &'y [u32],
}

impl Roots for YoungTasks<'_, '_> {
    fn trace(&mut self, tracer: &mut Tracer) {
        self.running.trace(tracer);
        let choices = self.choices.iter_mut().map(|choice| &mut choice.task);
        for task in choices {
            if tracer.is_over_budget() {
                return;
            }
            task.trace(tracer);
        }
        for &index in self.indices {
            if tracer.is_over_budget() {
                return;
            }
            self.frames.task_mut(index).trace(tracer);
        }
    }

    fn mark_records(&self, heap: &mut Heap, tracer: &mut Tracer, list: u32) {
        mark_records(heap, tracer, list);
    }
}

impl Machine<'_> {
    fn gap(&self) -> usize {
        MOST_GAP.min(self.max_bytes / GAPS_IN_LIMIT)
    }

    /// Each look collects one branch, so under a low limit they must be frequent.
    #[inline]
    pub(crate) fn steps_between_looks(&self) -> u64 {
        if self.collector.is_eager { 1 } else { (self.gap() / 4 + 16) as u64 }
    }

    /// Whether [`Self::collect_garbage`] is worth a call, when the query holds `bytes` in all.
    #[inline]
    pub(crate) fn may_have_garbage(&self, bytes: usize) -> bool {
        self.store.heap.bytes_in_use() >= self.collector.looked_at + self.gap()
            || bytes > self.max_bytes
            || self.collector.is_eager
    }

    /// Collects between two steps, if that is due. Returns whether to come back after the next.
    #[cold]
    pub(crate) fn collect_garbage(&mut self, bytes: usize) -> bool {
        let mut delay = 0;
        // A debugger and the states of public streams hold terms of any age.
        if self.watch.is_none() && !self.keeps_heaps() {
            let stretch = self.store.heap.stretch();
            if self.attempt(&stretch, bytes) {
                return true;
            }
            // A long chain is not walked for every gap.
            delay = (stretch.len() * 16).min(self.max_bytes.saturating_sub(bytes) / 4);
        }
        self.collector.waited = 0;
        self.collector.looked_at = self.store.heap.bytes_in_use() + delay;
        false
    }

    /// Returns whether it waits for an obstacle to pass.
    fn attempt(&mut self, stretch: &Stretch, bytes: usize) -> bool {
        let is_eager = self.collector.is_eager;
        let is_over_limit = bytes > self.max_bytes;
        let held = bytes.saturating_sub(self.store.heap.free_bytes());
        let room = self.max_bytes.saturating_sub(held) / CELL_BYTES;
        let least = self.gap() / CELL_BYTES / 4;
        let is_due = |floor: &Floor| {
            let growth = floor.cells_above.saturating_sub(floor.tried_at);
            let is_pressing = growth >= room.max(floor.cells_above / 16);
            floor.depth > 0
                && (floor.cells_above >= floor.due_at || is_pressing || is_over_limit || is_eager)
        };
        let Some(wanted) = stretch.floors.iter().rposition(is_due) else {
            // Without a floor, the branch is small or has just forked.
            let is_bare = stretch.floors.is_empty();
            if is_bare && (stretch.cells >= least || is_eager) {
                self.lay_floor(least);
                return false;
            }
            return is_bare && self.waits(1, 0);
        };
        let budget = |floor: &Floor| match floor.cells_above >= room || is_over_limit || is_eager {
            true => usize::MAX,
            false => floor.cells_above / CELLS_FOR_ONE_LIVE,
        };
        let (usable, young, work) = self.survey(stretch, &budget);
        if usable <= wanted && self.waits(work, stretch.floors[wanted].cells_above) {
            return true;
        }
        for &floor in stretch.floors[usable..].iter().filter(|floor| is_due(floor)) {
            self.store.heap.reschedule(floor, floor.cells_above, 2 * floor.cells_above);
        }
        match stretch.floors[..usable].last() {
            Some(&floor) if usable > wanted || is_due(&floor) => {
                if young.is_none_or(|young| !self.collect(stretch, floor, young, budget(&floor))) {
                    self.store.heap.reschedule(floor, floor.cells_above, 4 * floor.cells_above);
                }
                if is_over_limit {
                    self.store.heap.trim(floor.cells_above / 16);
                }
            }
            Some(_) => {}
            None if is_eager && self.task.is_opaque() => {}
            // Each floor wastes the rest of a segment, so they become ever rarer.
            None if stretch.floors[0].cells_above >= room.min(stretch.cells / 2) || is_eager => {
                self.lay_floor(least);
            }
            None => {}
        }
        false
    }

    /// Whether a region of so many `cells` is worth another look, when each costs `work`.
    fn waits(&mut self, work: usize, cells: usize) -> bool {
        self.collector.waited += work;
        self.collector.waited < LEAST_PATIENCE + cells / CELLS_FOR_ONE_STEP
            && !self.collector.is_eager
    }

    fn lay_floor(&mut self, due_at: usize) {
        if let Some(serial) = self.store.heap.lay_floor(due_at) {
            self.frames.latest_floor = serial;
        }
    }

    /// How many of the floors, newest first, have no opaque task above them; what is above the last
    /// of those, unless that alone passes its `budget`; and the work of finding that out, in steps.
    fn survey(
        &self,
        stretch: &Stretch,
        budget: &dyn Fn(&Floor) -> usize,
    ) -> (usize, Option<Young>, usize) {
        let newer_than = |serial: u32| stretch.floors.partition_point(|it| it.serial > serial);
        let is_settled = self.store.is_settled() && self.store.heap.ready.is_empty();
        let can_move = is_settled && !self.task.is_opaque();
        let mut usable = if can_move { newer_than(self.store.heap.pinned()) } else { 0 };
        let mut work = stretch.len();
        let mut young = Young { first_choice: self.choices.len(), frames: Vec::new() };
        while let Some(floor) = stretch.floors[..usable].last() {
            let most_tasks = budget(floor) / TASK_WORDS + 1;
            young.first_choice = self.choices.len();
            let mut depth = 0;
            let mut still_usable = usable;
            for choice in self.choices.iter().rev().take(most_tasks) {
                depth = stretch.depth_of(&choice.mark, depth);
                if depth >= floor.depth {
                    break;
                } else if choice.task.is_opaque() {
                    still_usable = stretch.floors.partition_point(|it| it.depth <= depth);
                    break;
                }
                young.first_choice -= 1;
            }
            let choices = &self.choices[young.first_choice..];
            let mut lists = choices.iter().map(|it| it.continuation).chain([self.continuation]);
            if let Err(born) =
                self.frames.young(&mut lists, floor.serial, most_tasks, &mut young.frames)
            {
                still_usable = still_usable.min(newer_than(born));
            }
            work += choices.len() + young.frames.len();
            if still_usable == std::mem::replace(&mut usable, still_usable) {
                let is_whole = choices.len().max(young.frames.len()) < most_tasks;
                return (usable, is_whole.then_some(young), 1 + work / 16);
            }
        }
        (0, None, 1 + work / 16)
    }

    /// Returns whether it has kept to `budget`, and so has freed anything.
    fn collect(&mut self, stretch: &Stretch, floor: Floor, young: Young, budget: usize) -> bool {
        let heap = &mut self.store.heap;
        let (old, choices) = self.choices.split_at_mut(young.first_choice);
        let mut marks: Vec<Mark> = choices.iter().map(|choice| choice.mark).collect();
        let plan = Plan {
            stretch,
            floor,
            old_mark: old.last().map(|choice| choice.mark),
            marks: &mut marks,
            budget,
            renumbers: self.collector.is_eager
                || heap.next_ordinal() - floor.ordinal > MOST_ORDINALS,
        };
        let (running, frames) = (&mut self.task, &mut self.frames);
        let mut tasks = YoungTasks { running, choices, frames, indices: &young.frames };
        let tracer = heap.collect(plan, &mut tasks);
        choices.iter_mut().zip(marks).for_each(|(choice, mark)| choice.mark = mark);
        let Some(tracer) = tracer else { return false };
        if let Some(controls) = &mut self.controls {
            controls.programs.follow(heap, &tracer);
            if controls.may_hold_atoms() {
                heap.keep_atoms();
            }
        }
        let live = tracer.work() + heap.free_atoms(&tracer) / CELL_BYTES;
        heap.reschedule(floor, live, (CELLS_FOR_ONE_LIVE + 2).saturating_mul(live));
        true
    }
}
