//! Charges a query with the cells that its goals make.
//!
//! A stream's constructors are given no query, so the meter in force is the thread's.

use crate::control::{Charge, Meter};
use std::cell::RefCell;
use std::mem::ManuallyDrop;

thread_local! {
    /// It has no destructor, so that streams can be made in those of other thread-local variables.
    static IN_FORCE: ManuallyDrop<RefCell<Option<Meter>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Keeps a meter in force until it is dropped.
pub(crate) struct Metering {
    earlier: Option<Meter>,
}

impl Metering {
    pub fn start(meter: Meter) -> Metering {
        Metering { earlier: IN_FORCE.with(|in_force| in_force.replace(Some(meter))) }
    }
}

impl Drop for Metering {
    fn drop(&mut self) {
        IN_FORCE.with(|in_force| in_force.replace(self.earlier.take()));
    }
}

#[inline]
pub(super) fn charge(bytes: usize) -> Option<Charge> {
    let mut charge = IN_FORCE.with(|in_force| in_force.borrow().as_ref().map(Meter::open))?;
    charge.set(bytes);
    Some(charge)
}
