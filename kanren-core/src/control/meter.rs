//! Counts memory that belongs to a query but is held outside the machine.

use crate::machine::State;
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<Cell<usize>>);

/// Some bytes on a meter, until this is dropped.
pub(crate) struct Charge {
    total: Rc<Cell<usize>>,
    bytes: usize,
}

impl State for Meter {
    fn bytes(&self) -> usize {
        self.0.get()
    }

    /// It counts the rows of inner searches.
    fn may_hold_atoms(&self) -> bool {
        self.0.get() > 0
    }
}

impl Meter {
    pub fn open(&self) -> Charge {
        Charge { total: Rc::clone(&self.0), bytes: 0 }
    }
}

impl Charge {
    pub fn set(&mut self, bytes: usize) {
        self.total.set(self.total.get() - std::mem::replace(&mut self.bytes, bytes) + bytes);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}
