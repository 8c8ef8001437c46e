//! The search tree, one node at a time, for strategies of the user's own.

pub(super) mod shards;

use super::Query;
use super::housing::Housed;
use crate::answer::Answer;
use crate::collecting::CollectVec;
use crate::control;
use crate::error::Error;
use crate::interleaving::Stream;
use crate::logic::LogicField;
use crate::machine::Machine;
use crate::search::{Expanded, Expansion, Runner};
use std::cell::{Cell, RefCell};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

/// A part of a query's search that has not been done. It is cheap to clone.
///
/// ```
/// # use kanren_core::{Error, Outcome, Query, Term, goal::{any, eq}};
/// // Depth-first, but from the last clause to the first.
/// let query = Query::new(|n: Term<i32>| any([1, 2, 3].map(|i| eq(n, i))));
/// let mut open = vec![query.into_node()?];
/// let mut found = Vec::new();
/// while let Some(node) = open.pop() {
///     match node.expand()? {
///         Outcome::Failed => {}
///         Outcome::Solved(answer) => found.push(answer.value()?),
///         Outcome::Split(alternatives) => open.extend(alternatives),
///     }
/// }
/// assert_eq!(found, [3, 2, 1]);
/// # Ok::<(), Error>(())
/// ```
pub struct Node<'a, T> {
    held: Rc<Held<'a>>,
    path: Option<Rc<Step>>,
    of: PhantomData<fn() -> T>,
}

/// What a [`Node`] comes to after all its deterministic steps.
#[derive(Clone, Debug)]
pub enum Outcome<'a, T> {
    /// It has no answer.
    Failed,
    /// It has this one.
    Solved(Answer<T>),
    /// Its answers are those of two or more alternatives, which are in the order of their clauses.
    Split(Vec<Node<'a, T>>),
}

/// What all the nodes of a query share.
struct Tree<'a> {
    search: RefCell<Housed<'a>>,
    /// Set while the machine works, and so for good once a panic has left that work half done.
    is_busy: Cell<bool>,
}

/// A stream, until the last node that names it is dropped.
struct Held<'a> {
    tree: Rc<Tree<'a>>,
    stream: Stream,
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        // A stream that cannot be discarded now goes with its tree.
        if !self.tree.is_busy.get()
            && let Ok(mut search) = self.tree.search.try_borrow_mut()
        {
            search.runner.discard(self.stream);
        }
    }
}

/// The last choice of a path.
struct Step {
    index: usize,
    depth: usize,
    before: Option<Rc<Step>>,
}

impl Drop for Step {
    fn drop(&mut self) {
        while let Some(mut earlier) = self.before.take().and_then(Rc::into_inner) {
            self.before = earlier.before.take();
        }
    }
}

impl<'a, T: LogicField> Query<'a, T> {
    /// The root of the search tree, or the node that [`Self::within`] has named. Its descendants
    /// share this query's limits.
    ///
    /// # Errors
    /// If the query has started, or there is no such node.
    pub fn into_node(mut self) -> Result<Node<'a, T>, Error> {
        if !self.search.is_new() {
            return Err(Error::AlreadyStarted);
        }
        let path = self.search.path().to_vec();
        let runner = &mut self.search.runner;
        runner.streams.is_whole_query = false;
        runner.machine.has_paths = true;
        control::hold_order(&mut runner.machine);
        let stream = runner.streams.park(&mut runner.machine);
        let tree = Rc::new(Tree { search: RefCell::new(self.search), is_busy: Cell::new(false) });
        let held = Rc::new(Held { tree, stream });
        Node { held, path: None, of: PhantomData }.follow(&path)
    }
}

impl<'a, T: LogicField> Node<'a, T> {
    /// Runs the node until it fails, is solved, or splits: the `try` of Hanus and Steiner. The
    /// node itself stays as it was.
    ///
    /// # Errors
    /// If the query reaches a limit or meets a fault, or the branch ends with a goal that waits.
    pub fn expand(&self) -> Result<Outcome<'a, T>, Error> {
        self.with_runner(|runner| {
            let mut expansion = Expansion::new(runner.duplicate(self.held.stream), u64::MAX);
            runner.limits.start_clock();
            let expanded = expansion.finish(runner);
            runner.limits.stop_clock();
            let outcome = expanded.and_then(|expanded| match expanded {
                Expanded::Failed => Ok(Outcome::Failed),
                Expanded::Solved => match control::undecided_goal(&mut runner.machine, 0) {
                    Some(error) => Err(error),
                    None => Ok(Outcome::Solved(Answer::new(runner.answer(T::shape())?))),
                },
                Expanded::Split(streams) => Ok(Outcome::Split(
                    streams.into_iter().enumerate().map(|child| self.child(child)).collect_vec(),
                )),
            });
            expansion.abandon(runner);
            outcome
        })
    }

    fn child(&self, (index, stream): (usize, Stream)) -> Node<'a, T> {
        Node {
            held: Rc::new(Held { tree: Rc::clone(&self.held.tree), stream }),
            path: Some(Rc::new(Step { index, depth: self.depth() + 1, before: self.path.clone() })),
            of: PhantomData,
        }
    }

    /// What is known of the answer so far. Every answer under this node is an instance of it.
    ///
    /// # Errors
    /// If it is larger than the memory limit.
    pub fn partial(&self) -> Result<Answer<T>, Error> {
        self.with_runner(|runner| {
            runner.partial_answer(self.held.stream, T::shape()).map(Answer::new)
        })
    }

    /// The node that `path` leads to from this one.
    ///
    /// # Errors
    /// [`Error::NoSuchNode`], or an error from [`Self::expand`].
    pub fn follow(&self, path: &[usize]) -> Result<Node<'a, T>, Error> {
        path.iter().try_fold(self.clone(), |node, &index| match node.expand()? {
            Outcome::Split(mut alternatives) if index < alternatives.len() => {
                Ok(alternatives.swap_remove(index))
            }
            _ => Err(Error::NoSuchNode { path: path.to_vec() }),
        })
    }
}

impl<'a, T> Node<'a, T> {
    /// The alternative that was taken at each split from the root.
    pub fn path(&self) -> Vec<usize> {
        let steps = std::iter::successors(self.path.as_deref(), |step| step.before.as_deref());
        let mut path: Vec<usize> = steps.map(|step| step.index).collect_vec();
        path.reverse();
        path
    }

    /// The length of its path.
    pub fn depth(&self) -> usize {
        self.path.as_ref().map_or(0, |step| step.depth)
    }

    /// What `look` sees of the branch that the node goes on with.
    pub(crate) fn inspect<R>(&self, look: impl FnOnce(&Machine<'_>) -> R) -> Result<R, Error> {
        self.with_runner(|runner| {
            Ok(runner
                .streams
                .inspect(&mut runner.machine, self.held.stream, |machine| look(machine)))
        })
    }

    /// A node that is used by a goal of its own query would find the machine busy.
    fn with_runner<R>(
        &self,
        act: impl FnOnce(&mut Runner<'a>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let Tree { search, is_busy } = &*self.held.tree;
        let mut search = search.try_borrow_mut().or(Err(Error::Poisoned))?;
        if is_busy.replace(true) {
            return Err(Error::Poisoned);
        }
        let result = act(&mut search.runner);
        is_busy.set(false);
        result
    }
}

impl<T> Clone for Node<'_, T> {
    fn clone(&self) -> Self {
        Node { held: Rc::clone(&self.held), path: self.path.clone(), of: PhantomData }
    }
}

impl<T> fmt::Debug for Node<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("path", &self.path()).finish_non_exhaustive()
    }
}
