//! Heaps that are held from outside the search, as the states of the public streams are.
//!
//! Keeping a heap or changing to one empties the trail, so the machine must have no choices.
//! [`Event::Freeze`] asks for that.

use super::observer::{self, End};
use super::{Branch, Event, Flow, Machine};
use crate::constraint::Store;
use crate::heap::{Heap, Snapshot};
use std::cell::RefCell;
use std::rc::Rc;

/// The heaps whose holders are gone. A destructor cannot reach the machine, so they wait here.
pub(super) type DroppedHeaps = Rc<RefCell<Vec<Snapshot>>>;

/// A branch's bindings and constraints as they once were. It never runs: only its copies do.
pub(crate) struct KeptHeap {
    snapshot: Snapshot,
    dropped: DroppedHeaps,
}

impl Drop for KeptHeap {
    fn drop(&mut self) {
        self.dropped.borrow_mut().push(self.snapshot);
    }
}

impl KeptHeap {
    /// What `look` sees in a copy of it. `store` must be that of its machine.
    pub fn look<R>(&self, store: &mut Store, look: impl FnOnce(&mut Store) -> R) -> R {
        let running = set_aside(&mut store.heap);
        self.restore_copy(&mut store.heap);
        let seen = look(store);
        store.heap.abandon();
        store.heap.restore(running, false);
        seen
    }

    fn restore_copy(&self, heap: &mut Heap) {
        let mut original = self.snapshot;
        let copy = heap.duplicate(&mut original);
        heap.restore(copy, false);
    }
}

fn set_aside(heap: &mut Heap) -> Snapshot {
    let withdrawn = heap.withdraw();
    heap.snapshot(withdrawn)
}

impl<'m> Machine<'m> {
    /// What the running step must return, to be run again without choices, if it has any.
    pub(crate) fn shed_choices(&mut self) -> Option<Flow> {
        self.has_choices().then(|| self.report(Event::Freeze))
    }

    pub(crate) fn keep_heap(&mut self) -> KeptHeap {
        debug_assert!(!self.has_choices(), "no mark points into the trail");
        let mut running = set_aside(&mut self.store.heap);
        let snapshot = self.store.heap.duplicate(&mut running);
        self.store.heap.restore(running, false);
        observer::hold(&mut self.watch, snapshot.note());
        self.keep(snapshot)
    }

    /// Ends `branch`, but for its heap.
    pub(crate) fn keep_heap_of(&mut self, branch: Branch<'m>) -> KeptHeap {
        self.frames.release(branch.continuation);
        self.keep(branch.heap)
    }

    fn keep(&mut self, snapshot: Snapshot) -> KeptHeap {
        KeptHeap { snapshot, dropped: Rc::clone(self.dropped_heaps.get_or_insert_default()) }
    }

    /// Gives the running branch a copy of `kept` in place of its own heap.
    pub(crate) fn change_heap(&mut self, kept: &KeptHeap) {
        debug_assert!(!self.has_choices(), "no mark points into the trail");
        observer::hold(&mut self.watch, kept.snapshot.note());
        observer::release(&mut self.watch, self.store.heap.registers.note, End::Exhausted);
        self.store.heap.abandon();
        kept.restore_copy(&mut self.store.heap);
    }

    /// Whether the query has ever kept a heap. If so, no branch is sure to be alone.
    #[inline(always)]
    pub(crate) fn keeps_heaps(&self) -> bool {
        self.dropped_heaps.is_some()
    }

    pub(crate) fn release_dropped_heaps(&mut self) {
        let Some(dropped) = &self.dropped_heaps else { return };
        for snapshot in dropped.take() {
            observer::release(&mut self.watch, snapshot.note(), End::Exhausted);
            self.store.heap.release(snapshot);
        }
    }

    /// The oldest heap that the running branch may yet go back to, if that is not its own.
    pub(crate) fn oldest_heap(&self) -> Option<Rc<KeptHeap>> {
        self.dropped_heaps.as_ref()?;
        self.tasks().filter_map(|task| task.code.oldest_heap()).last().cloned()
    }
}
