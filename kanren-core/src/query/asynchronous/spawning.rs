//! Finds a thread for a search.

use super::{Job, Spawner};
use crate::limits::IS_BARE_WASM;
use std::sync::{Arc, OnceLock};
use std::thread;

/// As much as a main thread commonly has, so that a goal which works there works here.
const STACK_BYTES: usize = 8 << 20;

/// Sets `job` going, or says why it will never run.
pub(super) fn spawn(spawner: Option<Spawner<'_>>, job: Job) -> Result<(), String> {
    match spawner {
        _ if IS_BARE_WASM => Err("this target has none; use the query as an iterator".to_owned()),
        Some(spawner) => hand_over(spawner, job),
        None => {
            let builder = thread::Builder::new().name("kanren".to_owned()).stack_size(STACK_BYTES);
            builder.spawn(job).map(drop).map_err(|error| error.to_string())
        }
    }
}

/// Which came first on the thread that starts a search.
enum First {
    SpawnerReturned,
    JobCalled,
}

/// A job that is called on the spot would wait for a reader who has no stream yet. It may well run
/// on this thread later, as in a pool that the caller belongs to.
fn hand_over(spawner: Spawner<'_>, job: Job) -> Result<(), String> {
    let caller = thread::current().id();
    let first = Arc::new(OnceLock::new());
    let seen_by_job = Arc::clone(&first);
    spawner(Box::new(move || {
        if thread::current().id() != caller || seen_by_job.set(First::JobCalled).is_err() {
            job();
        }
    }));
    match first.get_or_init(|| First::SpawnerReturned) {
        First::SpawnerReturned => Ok(()),
        First::JobCalled => Err(
            "the function given to `spawn_with` called the job itself; pass it to another thread"
                .to_owned(),
        ),
    }
}
