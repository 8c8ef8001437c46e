//! Answers for async code on any runtime, with the feature `async`.
//!
//! A query belongs to one thread, so an [`AsyncQuery`] holds a closure that builds it. The search
//! runs on another thread, and its answers come back as [`Results`], a `Stream` that is `Send`.

mod channel;
mod results;
mod spawning;

pub use results::Results;

use super::Query;
use crate::answer::Answer;
use crate::error::Error;
use crate::logic::LogicField;
use std::fmt;

/// The most items that a search finds before they are asked for.
pub const MAX_AHEAD: usize = 16;

/// A whole search, to be called once on a thread that may block.
pub type Job = Box<dyn FnOnce() + Send>;

/// Builds a query, and passes it on while the data that it borrows is alive.
type Build<T> = Box<dyn FnOnce(&mut dyn FnMut(Query<'_, T>)) + Send>;
type Spawner<'s> = Box<dyn FnOnce(Job) + Send + 's>;
type NextItem<T, I> = fn(&mut Query<'_, T>) -> Option<Result<I, Error>>;

/// A query that is to be built and searched on another thread. What was given to
/// [`spawn_with`](Self::spawn_with) may borrow for `'s`.
#[must_use = "a query does nothing until `answers()` or `values()` starts it"]
pub struct AsyncQuery<'s, T> {
    build: Build<T>,
    spawner: Option<Spawner<'s>>,
}

impl<'s, T: LogicField> AsyncQuery<'s, T> {
    /// The query that `build` gives. If it must borrow, as from `Facts`, use [`Self::over`].
    pub fn new(build: impl FnOnce() -> Query<'static, T> + Send + 'static) -> Self {
        AsyncQuery { build: Box::new(|search| search(build())), spawner: None }
    }

    /// The query that `build` gives, which may borrow from `data`. That is kept until the search
    /// ends.
    pub fn over<D: Send + 'static>(
        data: D,
        build: impl for<'a> FnOnce(&'a D) -> Query<'a, T> + Send + 'static,
    ) -> Self {
        AsyncQuery { build: Box::new(move |search| search(build(&data))), spawner: None }
    }

    /// Gives the search to `spawn`, such as tokio's `spawn_blocking`, in place of a new thread.
    ///
    /// `spawn` must return without waiting for the job, and what it returns is dropped. If it drops
    /// the job, or calls it on the spot, the only item is [`Error::NoThread`].
    pub fn spawn_with<R>(self, spawn: impl FnOnce(Job) -> R + Send + 's) -> Self {
        AsyncQuery { spawner: Some(Box::new(|job| drop(spawn(job)))), ..self }
    }

    /// Starts the search. The items are those of [`Query`] as an iterator.
    pub fn answers(self) -> Results<Answer<T>> {
        self.start(|query| query.next())
    }

    /// Starts the search. The items are those of [`Query::values`].
    pub fn values(self) -> Results<T>
    where
        T: Send,
    {
        self.start(|query| query.next_item(Query::next_value))
    }

    fn start<I: Send + 'static>(self, next: NextItem<T, I>) -> Results<I> {
        let AsyncQuery { build, spawner } = self;
        let (sender, receiver) = channel::open(MAX_AHEAD);
        let results = Results::new(receiver);
        let stop = results.stop_token();
        let search = move || {
            sender.serve(|sender| {
                build(&mut |mut query| {
                    query.search.runner.limits.join(&stop);
                    sender.send_all(|| next(&mut query));
                });
            });
        };
        match spawning::spawn(spawner, Box::new(search)) {
            Ok(()) => results,
            Err(reason) => results.unstarted(reason),
        }
    }
}

impl<T> fmt::Debug for AsyncQuery<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncQuery").finish_non_exhaustive()
    }
}
