//! The strategies that choose among the nodes of the search tree.

use super::runner::Runner;
use crate::answer::Reified;
use crate::error::Error;
use crate::interleaving::Stream;
use crate::logic::Shape;
use std::collections::{BTreeMap, VecDeque};

/// A node that has not been expanded, and the number of splits above it.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    pub stream: Stream,
    pub depth: usize,
}

/// Holds the open nodes. A method that returns an error has changed nothing.
pub(crate) trait Strategy {
    fn add(&mut self, runner: &mut Runner<'_>, siblings: &[Open]) -> Result<(), Error>;

    fn next(&mut self, runner: &mut Runner<'_>) -> Result<Option<Open>, Error>;

    /// Whether to give the answer that the machine holds.
    fn accepts(&mut self, _runner: &mut Runner<'_>, _depth: usize) -> Result<bool, Error> {
        Ok(true)
    }

    /// The steps after which a node that does not split gives way to the others.
    fn patience(&self) -> u64 {
        u64::MAX
    }

    /// Returns whether the strategy has such a bound.
    fn set_depth_bound(&mut self, _bound: usize) -> bool {
        false
    }

    fn open_nodes(&self) -> usize;

    /// What it keeps for each of those.
    fn node_bytes(&self) -> usize {
        size_of::<Open>()
    }
}

#[derive(Default)]
pub(crate) struct BreadthFirst(VecDeque<Open>);

impl Strategy for BreadthFirst {
    fn add(&mut self, _: &mut Runner<'_>, siblings: &[Open]) -> Result<(), Error> {
        self.0.extend(siblings);
        Ok(())
    }

    fn next(&mut self, _: &mut Runner<'_>) -> Result<Option<Open>, Error> {
        Ok(self.0.pop_front())
    }

    fn patience(&self) -> u64 {
        10_000
    }

    fn open_nodes(&self) -> usize {
        self.0.len()
    }
}

/// Depth-first passes from the root, each deeper than the last.
pub(crate) struct Deepening {
    /// Only one pass is made unless this is raised. `None` raises it by one after each pass.
    limit: Option<usize>,
    root: Option<Open>,
    stack: Vec<Open>,
    /// The depths whose answers this pass gives.
    new_depths: std::ops::RangeInclusive<usize>,
    has_cut: bool,
}

impl Deepening {
    pub fn new(limit: Option<usize>) -> Deepening {
        Deepening {
            limit,
            root: None,
            stack: Vec::new(),
            new_depths: 0..=limit.unwrap_or(0),
            has_cut: false,
        }
    }

    fn restart(&mut self, runner: &mut Runner<'_>) {
        self.stack
            .extend(self.root.map(|root| Open { stream: runner.duplicate(root.stream), ..root }));
    }
}

impl Strategy for Deepening {
    fn add(&mut self, runner: &mut Runner<'_>, siblings: &[Open]) -> Result<(), Error> {
        if self.root.is_none() {
            self.root = siblings.first().copied();
            self.restart(runner);
        } else if siblings.iter().all(|open| open.depth <= *self.new_depths.end()) {
            self.stack.extend(siblings.iter().rev());
        } else {
            self.has_cut = true;
            siblings.iter().for_each(|open| runner.discard(open.stream));
        }
        Ok(())
    }

    fn next(&mut self, runner: &mut Runner<'_>) -> Result<Option<Open>, Error> {
        if self.stack.is_empty() && self.has_cut {
            let done = *self.new_depths.end();
            if self.limit.is_some_and(|limit| limit <= done) {
                return Err(Error::DepthLimit { limit: done });
            }
            self.new_depths = done + 1..=self.limit.unwrap_or(done + 1);
            self.has_cut = false;
            self.restart(runner);
        }
        Ok(self.stack.pop())
    }

    fn accepts(&mut self, _: &mut Runner<'_>, depth: usize) -> Result<bool, Error> {
        Ok(self.new_depths.contains(&depth))
    }

    fn set_depth_bound(&mut self, bound: usize) -> bool {
        self.limit.as_mut().map(|limit| *limit = bound).is_some()
    }

    fn open_nodes(&self) -> usize {
        self.stack.len()
    }
}

/// The user's score of a partial answer.
pub(crate) struct Scorer<'a, K> {
    pub shape: &'static Shape,
    pub score: Box<dyn FnMut(Reified) -> K + 'a>,
}

impl<K> Scorer<'_, K> {
    fn scores(&mut self, runner: &mut Runner<'_>, siblings: &[Open]) -> Result<Vec<K>, Error> {
        siblings
            .iter()
            .map(|open| runner.partial_answer(open.stream, self.shape).map(&mut self.score))
            .collect()
    }
}

pub(crate) struct BestFirst<'a, K> {
    scorer: Scorer<'a, K>,
    /// By score, and then by age.
    open: BTreeMap<(K, u64), Open>,
    added: u64,
}

impl<'a, K> BestFirst<'a, K> {
    pub fn new(scorer: Scorer<'a, K>) -> Self {
        BestFirst { scorer, open: BTreeMap::new(), added: 0 }
    }
}

impl<K: Ord> Strategy for BestFirst<'_, K> {
    fn add(&mut self, runner: &mut Runner<'_>, siblings: &[Open]) -> Result<(), Error> {
        for (score, &open) in self.scorer.scores(runner, siblings)?.into_iter().zip(siblings) {
            self.open.insert((score, self.added), open);
            self.added += 1;
        }
        Ok(())
    }

    fn next(&mut self, _: &mut Runner<'_>) -> Result<Option<Open>, Error> {
        Ok(self.open.pop_first().map(|(_, open)| open))
    }

    fn node_bytes(&self) -> usize {
        size_of::<(K, u64, Open)>()
    }

    fn patience(&self) -> u64 {
        10_000
    }

    fn open_nodes(&self) -> usize {
        self.open.len()
    }
}

pub(crate) struct BranchAndBound<'a, K> {
    scorer: Scorer<'a, K>,
    stack: Vec<(K, Open)>,
    best: Option<K>,
}

impl<'a, K> BranchAndBound<'a, K> {
    pub fn new(scorer: Scorer<'a, K>) -> Self {
        BranchAndBound { scorer, stack: Vec::new(), best: None }
    }
}

impl<K: Ord> Strategy for BranchAndBound<'_, K> {
    fn add(&mut self, runner: &mut Runner<'_>, siblings: &[Open]) -> Result<(), Error> {
        let bounds = self.scorer.scores(runner, siblings)?;
        self.stack.extend(bounds.into_iter().zip(siblings.iter().copied()).rev());
        Ok(())
    }

    fn next(&mut self, runner: &mut Runner<'_>) -> Result<Option<Open>, Error> {
        while let Some((bound, open)) = self.stack.pop() {
            if self.best.as_ref().is_none_or(|best| bound < *best) {
                return Ok(Some(open));
            }
            runner.discard(open.stream);
        }
        Ok(None)
    }

    fn accepts(&mut self, runner: &mut Runner<'_>, _: usize) -> Result<bool, Error> {
        let score = (self.scorer.score)(runner.answer(self.scorer.shape)?);
        let improves = self.best.as_ref().is_none_or(|best| score < *best);
        if improves {
            self.best = Some(score);
        }
        Ok(improves)
    }

    fn node_bytes(&self) -> usize {
        size_of::<(K, Open)>()
    }

    fn open_nodes(&self) -> usize {
        self.stack.len()
    }
}
