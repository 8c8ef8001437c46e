//! Search on several threads, with the feature `parallel`.
//!
//! A query belongs to one thread, so these functions take a closure that builds it. The top of the
//! search tree is cut into shards, and each is searched by a query of its own, with the strategy
//! and the limits that the closure gives it. They run on rayon's current thread pool.

use super::Query;
use crate::answer::Answer;
use crate::error::Error;
use crate::logic::Logic;
use crate::search::Halt;
use rayon::prelude::*;
use std::collections::{BTreeSet, VecDeque};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// Shards differ in size, so each thread needs many for the work to even out.
const SHARDS_PER_THREAD: usize = 32;
const FEW_PER_THREAD: usize = 16;
/// Into how many pieces a shard is cut again.
const PIECES: usize = 16;
/// How long [`first`] works on one shard before it turns to another.
const STEPS_PER_TURN: u64 = 20_000;

/// Every answer of a finite search, or as many as its `run!` asks for. With
/// [`depth_first`](Query::depth_first) they are in the order that one thread would give.
///
/// # Errors
/// The first error of any shard, in that order.
pub fn all<'a, T: Logic>(build: impl Fn() -> Query<'a, T> + Sync) -> Result<Vec<Answer<T>>, Error> {
    let query = build();
    let wanted = query.search.answers_wanted;
    let threads = rayon::current_num_threads();
    let agenda = Mutex::new(Agenda {
        shards: query.shards(SHARDS_PER_THREAD * threads)?.into_iter().collect(),
        cuts_left: SHARDS_PER_THREAD * threads,
        few: FEW_PER_THREAD * threads,
    });
    let work = |_| {
        let shards = std::iter::from_fn(|| {
            agenda.lock().ok()?.next(|path| build().within(path).shards(PIECES))
        });
        let search =
            |path: Vec<usize>| (build().within(&path).collect::<Result<Vec<_>, _>>(), path);
        shards.map(search).collect::<Vec<_>>()
    };
    let mut found: Vec<_> = (0..threads).into_par_iter().flat_map_iter(work).collect();
    found.sort_by(|(_, first), (_, second)| first.cmp(second));
    let found: Result<Vec<_>, _> = found.into_iter().map(|(answers, _)| answers).collect();
    Ok(found?.into_iter().flatten().take(wanted).collect())
}

/// The shards that no thread has taken. They are taken in depth-first order, and cut again when few
/// are left, because the last alternative of a choice tends to stand for all the remaining ones.
struct Agenda {
    shards: BTreeSet<Vec<usize>>,
    /// Bounded, so that an endless tree is searched and not merely cut.
    cuts_left: usize,
    few: usize,
}

impl Agenda {
    fn next(
        &mut self,
        cut: impl Fn(&[usize]) -> Result<Vec<Vec<usize>>, Error>,
    ) -> Option<Vec<usize>> {
        let shards = &mut self.shards;
        while shards.len() < self.few
            && self.cuts_left > 0
            && let Some(last) = shards.pop_last()
        {
            self.cuts_left -= 1;
            match cut(&last) {
                Ok(pieces) if pieces.len() != 1 => shards.extend(pieces),
                // An error will come again, in its place, when the shard is searched.
                _ => return Some(last),
            }
        }
        shards.pop_first()
    }
}

/// Whichever answer is found first. Shards take turns, so one without end hides no answer.
///
/// # Errors
/// If no shard has an answer and one has an error.
pub fn first<'a, T: Logic>(
    build: impl Fn() -> Query<'a, T> + Sync,
) -> Result<Option<Answer<T>>, Error> {
    let (threads, is_found) = (rayon::current_num_threads(), AtomicBool::new(false));
    let shards = build().shards(SHARDS_PER_THREAD * threads)?;
    let work = |thread: usize| {
        let mut queries: VecDeque<_> =
            shards.iter().skip(thread).step_by(threads).map(|path| build().within(path)).collect();
        let mut outcome = Ok(None);
        while !is_found.load(Ordering::Relaxed)
            && let Some(mut query) = queries.pop_front()
        {
            match query.search.seek(query.steps() + STEPS_PER_TURN) {
                Ok(Halt::Answer) => {
                    is_found.store(true, Ordering::Relaxed);
                    return query.next_answer();
                }
                Ok(Halt::Paused) => queries.push_back(query),
                Ok(Halt::Finished) => {}
                Err(error) => outcome = outcome.and(Err(error)),
            }
        }
        outcome
    };
    let mut outcomes = rayon::broadcast(|context| work(context.index()));
    outcomes.sort_by_key(|outcome| (!matches!(outcome, Ok(Some(_))), outcome.is_ok()));
    outcomes.into_iter().next().unwrap_or(Ok(None))
}
