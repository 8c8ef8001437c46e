//! Runs some work on the calling thread, and on whichever others are free to help.

use crate::limits::CancelToken;
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// As much as a main thread commonly has: any goal may run on the caller's thread or a helper's.
const STACK_BYTES: usize = 8 << 20;
const SHORTEST_NAP: Duration = Duration::from_micros(20);
const LONGEST_NAP: Duration = Duration::from_millis(1);
/// Helpers that make no progress for so long may be waiting for the caller's thread.
const STALL: Duration = Duration::from_secs(1);

thread_local! {
    /// Whether some search is under way further up this thread's stack.
    static IS_WORKING: Cell<bool> = const { Cell::new(false) };
}

#[derive(Default)]
pub(super) struct Crew {
    /// Cancelled when the work should end.
    pub stop: CancelToken,
    helpers_at_work: AtomicUsize,
    progress: AtomicUsize,
    /// In the order that they were caught.
    panics: Mutex<Vec<Box<dyn Any + Send>>>,
}

impl Crew {
    /// Calls `work` here, and on up to `helpers` other threads. It must get done without them.
    /// Returns when every call has, or goes on with the first panic.
    pub fn run(&self, helpers: usize, work: &(dyn Fn() + Sync)) {
        if rayon::current_thread_index().is_some() {
            self.run_in_pool(helpers, work);
        } else {
            self.run_outside_pool(helpers, work);
        }
        let panics =
            std::mem::take(&mut *self.panics.lock().unwrap_or_else(PoisonError::into_inner));
        let first = panics.into_iter().next();
        if let Some(payload) = first {
            resume_unwind(payload);
        }
    }

    /// The scope ends by running here the jobs that no other worker was free to take.
    fn run_in_pool(&self, helpers: usize, work: &(dyn Fn() + Sync)) {
        rayon::in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| self.help(work));
            }
            self.perform(work);
            self.await_helpers();
        });
    }

    /// From outside, a job that borrows cannot be taken back from a pool whose workers are blocked.
    fn run_outside_pool(&self, helpers: usize, work: &(dyn Fn() + Sync)) {
        thread::scope(|scope| {
            for _ in 0..helpers {
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                if builder.spawn_scoped(scope, || self.help(work)).is_err() {
                    break;
                }
            }
            self.perform(work);
        });
    }

    fn help(&self, work: &(dyn Fn() + Sync)) {
        // A goal that waits in rayon runs other jobs, and an endless shard would bury that goal.
        if !IS_WORKING.get() {
            self.helpers_at_work.fetch_add(1, SeqCst);
            self.perform(work);
            self.helpers_at_work.fetch_sub(1, SeqCst);
        }
    }

    fn perform(&self, work: &(dyn Fn() + Sync)) {
        let was_working = IS_WORKING.replace(true);
        self.stop_on_panic(&mut || work());
        IS_WORKING.set(was_working);
    }

    /// Rayon's own wait would take up unrelated jobs, which may never end. So would it if a signal
    /// woke this thread before the helper's job had returned, hence the naps.
    fn await_helpers(&self) {
        let mut nap = SHORTEST_NAP;
        let mut progress = self.progress.load(SeqCst);
        let mut stalled = Duration::ZERO;
        while self.helpers_at_work.load(SeqCst) > 0 && stalled < STALL {
            thread::sleep(nap);
            stalled += nap;
            nap = LONGEST_NAP.min(nap * 2);
            let now = self.progress.load(SeqCst);
            if std::mem::replace(&mut progress, now) != now {
                stalled = Duration::ZERO;
            }
        }
    }

    pub fn note_progress(&self) {
        self.progress.fetch_add(1, SeqCst);
    }

    /// Calls `act`, and keeps any panic of it for the caller of [`Self::run`].
    pub fn stop_on_panic(&self, act: &mut dyn FnMut()) {
        if let Err(payload) = catch_unwind(AssertUnwindSafe(act)) {
            self.stop.cancel();
            self.panics.lock().unwrap_or_else(PoisonError::into_inner).push(payload);
        }
    }
}
