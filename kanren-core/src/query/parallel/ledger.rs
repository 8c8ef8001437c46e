//! What the shards have found, and whether that settles the search.
//!
//! Answers and errors are put in an order that does not depend on the speed of any thread. In a
//! depth-first search it is that of their shards. In an interleaving one it is by the steps that
//! their shards had taken. A result stands once no shard can put anything before it.
//!
//! The ledger is used under a lock, so it drops nothing of the user's until it is taken apart.

use crate::answer::Answer;
use crate::error::Error;

/// The answers that are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    /// One, from anywhere.
    Any,
    /// The first so many.
    UpTo(usize),
}

impl Demand {
    /// Whether every shard must be searched to its end.
    pub fn is_exhaustive(self) -> bool {
        self == Demand::UpTo(usize::MAX)
    }
}

pub(super) struct Finding<T> {
    /// The steps that its shard had taken.
    pub steps: u64,
    pub answer: Answer<T>,
}

/// Why a shard takes no more turns.
pub(super) enum Ending {
    Finished,
    /// It counts only if the answers that are asked for do not come before it.
    Error(Error),
    /// It stops all the shards.
    Limit(Error),
}

/// What a shard has come to, in one turn or in all.
pub(super) struct Report<T> {
    pub answers: Vec<Finding<T>>,
    /// The first branch that was passed over for being undecided.
    pub undecided: Option<Error>,
    /// In all its turns.
    pub steps: u64,
    pub ending: Option<Ending>,
}

impl<T> Report<T> {
    fn error(&self) -> Option<&Error> {
        if let Some(Ending::Error(error)) = &self.ending { Some(error) } else { None }
    }
}

pub(super) struct Ledger<T> {
    demand: Demand,
    is_ordered: bool,
    shards: Vec<Report<T>>,
    answers: usize,
    /// The first shard that has ended in an error.
    first_failed: Option<usize>,
    /// What came first of a result that stands and a limit.
    verdict: Option<Result<(), Error>>,
}

impl<T> Ledger<T> {
    pub fn new(demand: Demand, is_ordered: bool, shards: usize) -> Self {
        let blank = |_| Report { answers: Vec::new(), undecided: None, steps: 0, ending: None };
        let shards = (0..shards).map(blank).collect();
        Ledger { demand, is_ordered, shards, answers: 0, first_failed: None, verdict: None }
    }

    /// Returns whether the search is over.
    pub fn record(&mut self, index: usize, mut turn: Report<T>) -> bool {
        let shard = &mut self.shards[index];
        debug_assert!(shard.ending.is_none(), "a shard ends once");
        self.answers += turn.answers.len();
        shard.answers.append(&mut turn.answers);
        shard.undecided = shard.undecided.take().or(turn.undecided);
        shard.steps = turn.steps;
        let limit = match turn.ending {
            Some(Ending::Limit(error)) => Some(error),
            ending => {
                shard.ending = ending;
                None
            }
        };
        if shard.error().is_some() {
            self.first_failed = Some(self.first_failed.map_or(index, |first| first.min(index)));
        }
        if self.verdict.is_none() {
            self.verdict = if self.is_settled() { Some(Ok(())) } else { limit.map(Err) };
        }
        self.verdict.is_some()
    }

    /// Whether anything that the shard may yet find can be part of the result.
    pub fn needs(&self, index: usize) -> bool {
        !self.is_ordered
            || self.demand == Demand::Any
            || self.first_failed.is_none_or(|failed| index < failed)
    }

    fn is_settled(&self) -> bool {
        let wanted = match self.demand {
            Demand::Any if self.answers > 0 => return true,
            Demand::Any => 1,
            Demand::UpTo(wanted) => wanted,
        };
        if self.answers < wanted && self.first_failed.is_none() {
            false
        } else if self.is_ordered {
            self.is_settled_by_shards(wanted)
        } else {
            self.demand.is_exhaustive() || self.is_settled_by_steps(wanted)
        }
    }

    fn is_settled_by_shards(&self, wanted: usize) -> bool {
        let mut answers = 0;
        for shard in &self.shards {
            answers += shard.answers.len();
            if answers >= wanted || shard.error().is_some() {
                return true;
            } else if shard.ending.is_none() {
                return false;
            }
        }
        true
    }

    fn is_settled_by_steps(&self, wanted: usize) -> bool {
        let running = self.shards.iter().filter(|shard| shard.ending.is_none());
        let horizon = running.map(|shard| shard.steps).min().unwrap_or(u64::MAX);
        let before_horizon =
            |shard: &Report<T>| shard.answers.partition_point(|found| found.steps < horizon);
        self.shards.iter().map(before_horizon).sum::<usize>() >= wanted
            || self.shards.iter().any(|shard| shard.error().is_some() && shard.steps < horizon)
    }

    pub fn into_result(self) -> Result<Vec<Answer<T>>, Error> {
        debug_assert!(
            self.verdict.is_some() || self.shards.iter().all(|shard| shard.ending.is_some()),
            "no shard is left out"
        );
        self.verdict.transpose()?;
        let undecided = self.shards.iter().find_map(|shard| shard.undecided.clone());
        let mut items = Vec::with_capacity(self.answers);
        for shard in self.shards {
            items.extend(shard.answers.into_iter().map(|found| (found.steps, Ok(found.answer))));
            if let Some(Ending::Error(error)) = shard.ending {
                items.push((shard.steps, Err(error)));
            }
        }
        if !self.is_ordered && !self.demand.is_exhaustive() {
            items.sort_by_key(|&(steps, _)| steps);
        }
        let mut items = items.into_iter().map(|(_, item)| item);
        match self.demand {
            Demand::UpTo(wanted) => items.take(wanted).collect(),
            Demand::Any if self.answers > 0 => items.filter(Result::is_ok).take(1).collect(),
            Demand::Any => items.next().or(undecided.map(Err)).into_iter().collect(),
        }
    }
}
