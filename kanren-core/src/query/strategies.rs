//! The choice of how a query searches.

use super::Query;
use crate::answer::Answer;
use crate::logic::LogicField;
use crate::search::{
    BestFirst, BranchAndBound, BreadthFirst, Deepening, Sampler, Scorer, Strategy,
};
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Strategies. Each is lazy and keeps to the query's limits. Choose one before the first answer is
/// asked for, or the query gives [`Error::AlreadyStarted`](crate::Error::AlreadyStarted).
///
/// Those after the first three work on the tree of [`Node`](crate::Node)s, in which the depth of an
/// answer is the number of splits above it.
impl<'a, T: LogicField> Query<'a, T> {
    /// Branches take turns at each relation call, so every answer comes. This is the default.
    pub fn interleaving(mut self) -> Self {
        self.search.set_strategy(None, true);
        self
    }

    /// Interleaving, where the order of the goals in a conjunction does not matter: those whose
    /// inputs are known run first, and no goal starves. The answers are the same, in some order.
    ///
    /// Goals that depend on order, such as `once!`, keep their place. A strategy that is chosen
    /// after this one decides how the choices are searched, and the goals are still reordered.
    pub fn reordering(mut self) -> Self {
        self.search.set_strategy(None, true);
        self.search.reorder();
        self
    }

    /// Prolog's search: the first clause to its end, and then the next. It is the fastest, and
    /// its memory grows only with depth, but a branch without end hides all that follow it.
    pub fn depth_first(mut self) -> Self {
        self.search.set_strategy(None, false);
        self
    }

    /// Level by level, so the shallowest answers come first.
    pub fn breadth_first(self) -> Self {
        self.explore(BreadthFirst::default())
    }

    /// Depth-first, to at most `depth` splits. If that cuts any branch, the answers end in
    /// [`Error::DepthLimit`](crate::Error::DepthLimit); a higher bound then gives the new ones.
    pub fn depth_bounded(mut self, depth: usize) -> Self {
        self = self.go_on();
        self.search.set_depth_bound(depth);
        self
    }

    /// The order of breadth-first search in the memory of depth-first, by searching again to each
    /// greater depth. Rust code in the goals runs again each time.
    pub fn iterative_deepening(self) -> Self {
        self.explore(Deepening::new(None))
    }

    /// Always goes on with the node whose partial answer has the lowest `score`; among equals, the
    /// oldest.
    pub fn best_first<K: Ord + 'a>(self, score: impl FnMut(&Answer<T>) -> K + 'a) -> Self {
        self.explore(BestFirst::new(scorer(score)))
    }

    /// Branch and bound: each answer costs less than the one before, and the last is a minimum.
    /// For a partial answer, `cost` must be no more than it is for any answer that completes it.
    pub fn minimising<K: Ord + 'a>(self, cost: impl FnMut(&Answer<T>) -> K + 'a) -> Self {
        self.explore(BranchAndBound::new(scorer(cost)))
    }

    /// [`Self::minimising`] for a maximum. For a partial answer, `value` must be an upper bound.
    pub fn maximising<K: Ord + 'a>(self, mut value: impl FnMut(&Answer<T>) -> K + 'a) -> Self {
        self.minimising(move |answer| Reverse(value(answer)))
    }

    /// Draws fully known answers at random, without end and perhaps with repeats. The same `seed`
    /// gives the same answers on every platform.
    ///
    /// The size of each is in `sizes`. It counts the values of recursive types, the items of lists
    /// and maps, and the pairs of a [`Sexp`](crate::Sexp). If no such answer is found, the query
    /// gives [`Error::NothingDrawn`](crate::Error::NothingDrawn), or ends if it has none at all.
    ///
    /// ```
    /// # use kanren_core::{Query, Term, goal::succeed};
    /// let lists = Query::new(|_: Term<Vec<u8>>| succeed()).random(7, 3..=5);
    /// for list in lists.values().take(10) {
    ///     assert!((3..=5).contains(&list?.len()));
    /// }
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    pub fn random(mut self, seed: u64, sizes: RangeInclusive<usize>) -> Self {
        self.search.draw(Sampler::new(T::shape(), seed, sizes));
        self
    }

    /// Searches only the node at `path`, which [`Node::path`](crate::Node::path) or
    /// [`Self::shards`] has given for the same query, perhaps in another process.
    pub fn within(mut self, path: &[usize]) -> Self {
        self.search.descend(path);
        self
    }

    fn explore(mut self, strategy: impl Strategy + 'a) -> Self {
        self.search.set_strategy(Some(Box::new(strategy)), false);
        self
    }
}

fn scorer<'a, T: LogicField, K>(mut score: impl FnMut(&Answer<T>) -> K + 'a) -> Scorer<'a, K> {
    Scorer { shape: T::shape(), score: Box::new(move |reified| score(&Answer::new(reified))) }
}
