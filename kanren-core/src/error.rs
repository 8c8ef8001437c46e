//! Why a query did not give an answer or a value.

use std::time::Duration;

/// An error from a [`Query`](crate::Query) or an [`Answer`](crate::Answer).
///
/// A query that has reached a limit has lost nothing: give it a higher limit and it goes on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The search needs more steps than [`max_steps`](crate::Query::max_steps) allows.
    #[error("the query reached its limit of {limit} steps; raise it with `max_steps`")]
    #[non_exhaustive]
    StepLimit {
        /// The limit.
        limit: u64,
    },
    /// The search needs more time than [`max_time`](crate::Query::max_time) allows.
    #[error("the query reached its time limit of {limit:?}; raise it with `max_time`")]
    #[non_exhaustive]
    TimeLimit {
        /// The limit.
        limit: Duration,
    },
    /// The search or an answer needs more memory than [`max_memory`](crate::Query::max_memory)
    /// allows.
    #[error("the query reached its memory limit of {limit} bytes; raise it with `max_memory`")]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
    /// The query's terms have filled the 3.75 GiB that it can address. No limit lifts this.
    #[error("the query's terms fill the 3.75 GiB that one query can address")]
    HeapFull,
    /// The query's [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("the query was cancelled")]
    Cancelled,
    /// An answer has unknown parts, so it is no Rust value.
    #[error("the answer is not fully known: {answer}")]
    #[non_exhaustive]
    NotGround {
        /// The answer as it prints, shortened if it is long.
        answer: String,
    },
    /// Rust code in the query panicked, and the query was used again.
    #[error("the query cannot go on after a panic in one of its goals")]
    Poisoned,
}
