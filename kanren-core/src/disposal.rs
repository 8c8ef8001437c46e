//! Drops the user's values, any of which may panic.
//!
//! A second panic that leaves a destructor aborts the process. So the first panic unwinds as usual,
//! and what is dropped on the way goes through [`dispose`], which lets no other out.

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// Drops `value`. If the thread is unwinding already, a panic in that goes no further.
#[inline]
pub(crate) fn dispose<T>(value: T) {
    if std::mem::needs_drop::<T>() && std::thread::panicking() {
        let mut value = Some(value);
        silence(&mut || value = None);
    }
}

#[cold]
fn silence(act: &mut dyn FnMut()) {
    let mut outcome = catch_unwind(AssertUnwindSafe(act));
    // What a panic carries is the user's value too.
    while let Err(payload) = outcome {
        outcome = catch_unwind(AssertUnwindSafe(|| drop(payload)));
    }
}

/// Disposes of all that `next` gives, also after one of them has panicked. `next` is called
/// again after it has ended.
pub(crate) fn dispose_all<T>(next: impl FnMut() -> Option<T>) {
    struct Remaining<T, F: FnMut() -> Option<T>>(F);

    impl<T, F: FnMut() -> Option<T>> Drop for Remaining<T, F> {
        fn drop(&mut self) {
            while let Some(value) = self.0() {
                dispose(value);
            }
        }
    }

    let mut remaining = Remaining(next);
    while let Some(value) = remaining.0() {
        dispose(value);
    }
}

/// Drops `spent`, and returns `kept`. Left to the end of a function, a panic in `spent` would leak
/// the result.
pub(crate) fn after_dropping<S, T>(spent: S, kept: T) -> T {
    struct Kept<T>(Option<T>);

    impl<T> Drop for Kept<T> {
        fn drop(&mut self) {
            if let Some(value) = self.0.take() {
                dispose(value);
            }
        }
    }

    let mut kept = Kept(Some(kept));
    drop(spent);
    kept.0.take().expect("only a panic takes the value first")
}

/// A `Vec` of which any number of items may panic when it is dropped.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct DisposingVec<T>(Vec<T>);

impl<T> Default for DisposingVec<T> {
    fn default() -> Self {
        DisposingVec(Vec::new())
    }
}

impl<T> Deref for DisposingVec<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for DisposingVec<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> Drop for DisposingVec<T> {
    #[inline]
    fn drop(&mut self) {
        #[inline(never)]
        fn dispose_items<T>(items: &mut Vec<T>) {
            let mut items = items.drain(..);
            dispose_all(|| items.next());
        }

        if !self.0.is_empty() {
            dispose_items(&mut self.0);
        }
    }
}

type Doomed = Rc<dyn Any>;

thread_local! {
    /// While [`drop_in_turn`] is at work, the values that are still to be dropped. It has no
    /// destructor, so that it also serves the values in other thread-local variables.
    static DOOMED: ManuallyDrop<RefCell<Option<Vec<Doomed>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Drops `value`, but not inside another such drop: a chain of any length is dropped in a loop.
pub(crate) fn drop_in_turn(value: Doomed) {
    DOOMED.with(|doomed| {
        if let Some(queue) = &mut *doomed.borrow_mut() {
            return queue.push(value);
        }
        doomed.replace(Some(Vec::new()));
        let mut first = Some(value);
        dispose_all(|| {
            let next = first.take().or_else(|| doomed.borrow_mut().as_mut()?.pop());
            if next.is_none() {
                doomed.replace(None);
            }
            next
        });
    });
}

/// A value that goes to [`drop_in_turn`].
pub(crate) struct DroppedInTurn<T: 'static>(Option<Rc<T>>);

impl<T> DroppedInTurn<T> {
    pub fn new(value: T) -> Self {
        DroppedInTurn(Some(Rc::new(value)))
    }
}

impl<T> Deref for DroppedInTurn<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only the destructor takes the value")
    }
}

impl<T> Drop for DroppedInTurn<T> {
    fn drop(&mut self) {
        if let Some(value) = self.0.take() {
            drop_in_turn(value);
        }
    }
}
