//! Sets a branch's heap aside, and takes it up again.

use super::arena::Cursor;
use super::overlay::Bindings;
use super::{Heap, Mark, Registers};

/// The heap of a branch that is not running. It must be restored or released exactly once.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot {
    pub(super) cursor: Cursor,
    pub(super) bindings: Bindings,
    pub(super) registers: Registers,
}

impl Snapshot {
    pub fn note(&self) -> u32 {
        self.registers.note
    }
}

/// How much of a withdrawn trail has reached the branch's bindings.
pub(crate) struct Withdrawn {
    published: usize,
}

impl Heap {
    /// Takes the running branch's trailed writes out of the shared cells. The caller then calls
    /// [`Self::snapshot_at`] for each live mark, oldest first, and ends with [`Self::snapshot`].
    #[inline]
    pub fn withdraw(&mut self) -> Withdrawn {
        for change in self.trail.iter_mut().rev() {
            std::mem::swap(&mut self.arena.cells[change.variable.cell()], &mut change.other);
        }
        Withdrawn { published: 0 }
    }

    #[inline]
    fn publish(&mut self, withdrawn: &mut Withdrawn, until: usize) {
        for change in &self.trail[withdrawn.published..until] {
            self.overlay.set(&mut self.bindings, change.variable.ordinal(), change.other);
        }
        withdrawn.published = until;
    }

    #[inline]
    pub fn snapshot_at(&mut self, withdrawn: &mut Withdrawn, mark: &Mark) -> Snapshot {
        self.publish(withdrawn, mark.trail as usize);
        Snapshot {
            cursor: self.arena.share(mark.cursor),
            bindings: self.overlay.share(self.bindings),
            registers: Registers { private_from: mark.registers.variables, ..mark.registers },
        }
    }

    #[inline]
    pub fn snapshot(&mut self, mut withdrawn: Withdrawn) -> Snapshot {
        self.publish(&mut withdrawn, self.trail.len());
        self.take()
    }

    #[inline]
    fn take(&mut self) -> Snapshot {
        self.trail.clear();
        self.trail_checked = 0;
        Snapshot {
            cursor: self.arena.take_cursor(),
            bindings: std::mem::replace(&mut self.bindings, Bindings::NONE),
            registers: self.registers,
        }
    }

    /// Ends the running branch, which has no marks left.
    #[inline]
    pub fn abandon(&mut self) {
        self.withdraw();
        self.woken.clear();
        let snapshot = self.take();
        self.release(snapshot);
    }

    /// Makes `snapshot` the running branch. If it is `alone`, no other snapshot exists.
    #[inline]
    pub fn restore(&mut self, snapshot: Snapshot, alone: bool) {
        debug_assert!(self.trail.is_empty(), "no other branch is running");
        self.arena.set_cursor(snapshot.cursor);
        self.bindings = snapshot.bindings;
        self.registers = snapshot.registers;
        if alone {
            self.make_private_from(0);
        }
    }

    /// A second branch in the state of `snapshot`. Neither may then bind in place what both see.
    pub fn duplicate(&mut self, snapshot: &mut Snapshot) -> Snapshot {
        snapshot.registers.private_from = snapshot.registers.variables;
        Snapshot {
            cursor: self.arena.share(snapshot.cursor),
            bindings: self.overlay.share(snapshot.bindings),
            registers: snapshot.registers,
        }
    }

    /// Starts a branch that shares nothing with any other.
    pub fn start_empty(&mut self) {
        self.registers = Registers::EMPTY;
    }

    #[inline]
    pub fn release(&mut self, snapshot: Snapshot) {
        self.arena.release(snapshot.cursor);
        self.overlay.release(snapshot.bindings);
    }
}
