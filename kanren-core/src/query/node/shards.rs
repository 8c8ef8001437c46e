//! Cuts the top of a search tree into parts that can be searched apart.

use super::{Node, Outcome};
use crate::collecting::CollectVec;
use crate::error::Error;
use crate::logic::LogicField;
use crate::query::Query;
use std::collections::VecDeque;

/// A node may take half of what is left of these steps, so that a long start is seen through, and
/// many endless nodes cost little more than one.
const STEPS_FOR_CUTTING: u64 = 1 << 22;
/// What a node may take however little is left.
const LEAST_PATIENCE: u64 = 1 << 10;
/// A chain of splits in which only one side lives on would never give enough shards.
const EXPANSIONS_PER_SHARD: usize = 64;

impl<T: LogicField> Query<'_, T> {
    /// Paths that divide the search among them, in depth-first order: at least `count`, unless the
    /// tree is too small or its nodes run for very long without a split. Give each to
    /// [`Self::within`] on a query built in the same way. They lead from the root of the whole
    /// tree, also if this query is within a part of it.
    ///
    /// # Errors
    /// If a limit is reached while the top of the tree is expanded.
    pub fn shards(self, count: usize) -> Result<Vec<Vec<usize>>, Error> {
        let mut cutter = Cutter::new(self.into_node()?, count);
        cutter.cut(0, count)?;
        Ok(cutter.paths())
    }
}

/// Holds nodes that cover a tree exactly once, whether or not cutting has met an error.
pub(in crate::query) struct Cutter<'a, T> {
    /// In depth-first order.
    shards: Vec<Piece<'a, T>>,
    expansions_left: usize,
    /// The steps that the query has taken.
    pub steps: u64,
}

struct Piece<'a, T> {
    node: Node<'a, T>,
    may_split: bool,
}

impl<'a, T: LogicField> Cutter<'a, T> {
    /// The effort that it will spend in all is in proportion to `count`.
    pub fn new(root: Node<'a, T>, count: usize) -> Self {
        Cutter {
            shards: vec![Piece { node: root, may_split: true }],
            expansions_left: count.saturating_mul(EXPANSIONS_PER_SHARD),
            steps: 0,
        }
    }

    /// Replaces the shard at `index`, if there is one, by about `count` pieces, level by level.
    pub fn cut(&mut self, index: usize, count: usize) -> Result<(), Error> {
        if !self.shards.get(index).is_some_and(|piece| piece.may_split) {
            return Ok(());
        }
        let mut open = VecDeque::from([self.shards.remove(index)]);
        let mut pieces = Vec::new();
        let mut result = Ok(());
        while result.is_ok()
            && self.expansions_left > 0
            && open.len() + pieces.len() < count
            && let Some(Piece { node, .. }) = open.pop_front()
        {
            self.expansions_left -= 1;
            match self.expand_patiently(&node) {
                Ok(Some(Outcome::Failed)) => {}
                Ok(Some(Outcome::Split(nodes))) => {
                    open.extend(nodes.into_iter().map(|node| Piece { node, may_split: true }));
                }
                Ok(Some(Outcome::Solved(_)) | None) | Err(Error::Undecided { .. }) => {
                    pieces.push(Piece { node, may_split: false });
                }
                Err(error) => {
                    pieces.push(Piece { node, may_split: false });
                    result = Err(error);
                }
            }
        }
        pieces.extend(open);
        pieces.sort_by_cached_key(|piece| piece.node.path());
        self.shards.splice(index..index, pieces);
        result
    }

    #[cfg(feature = "parallel")]
    pub fn count(&self) -> usize {
        self.shards.len()
    }

    pub fn paths(&self) -> Vec<Vec<usize>> {
        self.shards.iter().map(|piece| piece.node.path()).collect_vec()
    }

    /// `None` if the node takes too long. Only a limit interrupts an inner search or a table.
    fn expand_patiently(&mut self, node: &Node<'a, T>) -> Result<Option<Outcome<'a, T>>, Error> {
        let (limit, deadline) = node.with_runner(|runner| {
            let limit = runner.limits.steps;
            let steps = runner.machine.steps();
            let left = limit.min(STEPS_FOR_CUTTING).saturating_sub(steps);
            runner.limits.steps = limit.min(steps + LEAST_PATIENCE.max(left / 2));
            Ok((limit, runner.limits.steps))
        })?;
        let outcome = node.expand();
        self.steps = node.with_runner(|runner| {
            runner.limits.steps = limit;
            Ok(runner.machine.steps())
        })?;
        match outcome {
            Err(Error::StepLimit { .. }) if deadline < limit => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
