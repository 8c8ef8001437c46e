//! The typed, lazy front of a search.

#[cfg(feature = "async")]
pub mod asynchronous;
mod filling;
mod housing;
mod interact;
mod node;
mod optimisation;
#[cfg(feature = "parallel")]
pub mod parallel;
pub mod parsing;
mod strategies;
#[cfg(feature = "proptest")]
pub mod testing;

pub use node::{Node, Outcome};
pub use optimisation::{Best, Optimisation};

use crate::answer::Answer;
use crate::constraint::doubt;
use crate::control::{SharedTables, undecided_constraints};
use crate::error::{Error, Location};
use crate::goal::boxed::{Children, query_program};
use crate::goal::{BoxedGoal, Goal, Variables};
use crate::limits::{CancelToken, IS_BARE_WASM, Limits, MOST_MEMORY};
use crate::logic::{Logic, LogicField, Term};
use crate::machine::{Flow, Machine};
use crate::search::{Appetite, Halt, Reporter, Status};
use housing::Housed;
use std::any::{Any, TypeId};
use std::fmt;
use std::iter::Take;
use std::marker::PhantomData;
use std::time::Duration;

/// A lazy search for the values of type `T` that satisfy a goal, which may borrow for `'a`.
///
/// It is an iterator of [`Answer`]s. When it reaches a limit it yields that error once, and then
/// ends. Setting a limit again lets it go on from where it stopped:
///
/// ```
/// # use kanren_core::{Error, Query, Term, goal::{any, eq}};
/// let mut query = Query::new(|n: Term<i32>| any((0..100).map(move |i| eq(n, i)))).max_steps(20);
/// let found = query.by_ref().take_while(Result::is_ok).count();
/// assert!(found < 100);
///
/// let rest = query.max_steps(1_000).to_vec()?;
/// assert_eq!(found + rest.len(), 100);
/// # Ok::<(), Error>(())
/// ```
#[must_use = "a query does nothing until its answers are asked for, as with `to_vec()` or `for`"]
pub struct Query<'a, T> {
    pub(crate) search: Housed<'a>,
    /// Whether the iterator has yielded the error that stops the search.
    has_reported: bool,
    of: PhantomData<fn() -> T>,
}

/// A query whose variables and inputs are being put into its heap.
pub struct QueryBuilder<'a>(Housed<'a>);

impl<'a> QueryBuilder<'a> {
    /// A query for at most `answers` answers.
    #[inline]
    #[track_caller]
    pub fn new(answers: usize) -> Self {
        QueryBuilder(Housed::new(answers, Location::of(std::panic::Location::caller())))
    }

    /// Its machine.
    #[inline]
    pub fn machine(&mut self) -> &mut Machine<'a> {
        &mut self.0.runner.machine
    }

    /// The query for the values of `root` that satisfy the code `step`, which is given `inputs`.
    #[inline]
    pub fn compiled<T, I: 'a>(
        mut self,
        root: Term<T>,
        inputs: I,
        is_pure: bool,
        step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>, &I) -> Flow + 'a,
    ) -> Query<'a, T> {
        self.machine().store.heap.lay_base(root.own_word());
        self.finish(
            root,
            query_program(is_pure, move |machine, children| step(machine, children, &inputs)),
        )
    }

    #[inline]
    fn finish<T>(mut self, root: Term<T>, goal: BoxedGoal<'a>) -> Query<'a, T> {
        self.machine().root = root.own_word();
        self.0.runner.flow = self.machine().enter(goal.into_program());
        Query { search: self.0, has_reported: false, of: PhantomData }
    }
}

impl<'a, T: Logic> Query<'a, T> {
    /// The query for the goal that `body` builds from new variables: one [`Term`], or a tuple of
    /// them. This is `run!` without the macro.
    #[track_caller]
    pub fn new<V: Variables<Value = T>, G: Goal + 'a>(body: impl FnOnce(V) -> G) -> Self {
        let mut builder = QueryBuilder::new(usize::MAX);
        let variables = V::fresh(builder.machine());
        let root = variables.to_term(builder.machine().heap());
        builder.finish(root, body(variables).boxed())
    }
}

impl<'a, T: LogicField> Query<'a, T> {
    /// The answers as Rust values. One that is not fully known gives [`Error::NotGround`], and the
    /// iterator goes on.
    pub fn values(self) -> Values<'a, T> {
        Values(self)
    }

    /// All the answers, as Rust values.
    ///
    /// # Errors
    /// The first error. To keep the answers before it, or to go on after it, use [`Self::values`].
    pub fn to_vec(mut self) -> Result<Vec<T>, Error> {
        self.search.ahead.appetite = Appetite::All;
        let mut values = Vec::new();
        while let Some(value) = self.next_value()? {
            values.push(value);
            self.search
                .skim(|machine| machine.decode(machine.root).map(|it| values.push(it)).is_some());
        }
        Ok(values)
    }

    /// The first answer as a Rust value, if there is one.
    ///
    /// # Errors
    /// If a limit is reached before it, or it is not fully known.
    pub fn first(mut self) -> Result<Option<T>, Error> {
        self.search.ahead.appetite = Appetite::Few;
        self.next_value()
    }

    /// [`Iterator::take`], which also spares the search any work for later answers.
    pub fn take(mut self, count: usize) -> Take<Self> {
        self.search.ahead.appetite = Appetite::Few;
        Iterator::take(self, count)
    }

    /// Whether there is an answer, known or not.
    ///
    /// # Errors
    /// If a limit is reached before that is known, or [`Error::Undecided`] if the only answers have
    /// constraints that may not hold.
    pub fn holds(mut self) -> Result<bool, Error> {
        /// Each may have taken a long search, and there may be no end to them.
        const MOST_DOUBTS: usize = 16;
        let mut doubt = None;
        for _ in 0..MOST_DOUBTS {
            if !self.seek()? {
                break;
            }
            let machine = &mut self.search.runner.machine;
            if machine.store.heap.registers.obligations == 0 {
                return Ok(true);
            }
            match undecided_constraints(machine, 0, "run!", machine.origin) {
                Some(error) => doubt.get_or_insert(error),
                None => return Ok(true),
            };
            self.search.pass_over();
        }
        doubt.map_or(Ok(false), Err)
    }

    fn next_answer(&mut self) -> Result<Option<Answer<T>>, Error> {
        match self.search.seek_ahead(T::shape())? {
            (Halt::Answer, None) => {}
            (_, found) => return Ok(found.map(Answer::new)),
        }
        let answer = self.search.runner.answer(T::shape())?;
        self.search.consume();
        Ok(Some(Answer::new(answer)))
    }

    #[inline]
    fn seek(&mut self) -> Result<bool, Error> {
        Ok(self.search.seek(u64::MAX)? == Halt::Answer)
    }

    fn next_value(&mut self) -> Result<Option<T>, Error> {
        match self.search.seek_ahead(T::shape())? {
            (Halt::Answer, None) => {}
            (_, found) => return found.map(|answer| Answer::new(answer).value()).transpose(),
        }
        let machine = &self.search.runner.machine;
        match machine.decode(machine.root).filter(|_| !doubt::is_noted(&machine.store.heap, 0)) {
            Some(value) => {
                self.search.consume();
                Ok(Some(value))
            }
            None => self.value_of_copy().map(Some),
        }
    }

    /// Says why the answer at hand has no value. One that is only too large waits for a higher limit.
    #[cold]
    fn value_of_copy(&mut self) -> Result<T, Error> {
        let answer = self.search.runner.answer(T::shape())?;
        if let Some(limit) = answer.passed_limit() {
            return Err(Error::answer_too_large(limit));
        }
        self.search.consume();
        Answer::new(answer).value()
    }

    fn next_item<I>(
        &mut self,
        next: impl FnOnce(&mut Self) -> Result<Option<I>, Error>,
    ) -> Option<Result<I, Error>> {
        if self.has_reported {
            return None;
        }
        let item = next(self);
        self.has_reported = match &item {
            Ok(_) => false,
            Err(Error::NotGround { .. } | Error::InvalidValue { .. } | Error::Undecided { .. }) => {
                self.search.runner.has_failed()
            }
            Err(_) => true,
        };
        item.transpose()
    }
}

impl<'a, T> Query<'a, T> {
    /// Stops with [`Error::StepLimit`] rather than take more than `steps` steps in all.
    ///
    /// A step is a relation call, a return to the goals after one, or a try of another clause.
    /// The count is the same on every run and every platform.
    pub fn max_steps(self, steps: u64) -> Self {
        self.limit(|limits| limits.steps = steps)
    }

    /// Stops with [`Error::TimeLimit`] once the query has searched for `time` in all, counted from
    /// when it first had a time limit. Time between answers, in the caller's code, is not counted.
    ///
    /// On `wasm32-unknown-unknown` it ends the query with [`Error::NoClock`].
    pub fn max_time(mut self, time: Duration) -> Self {
        if IS_BARE_WASM {
            self.search.runner.fail(Error::NoClock);
            return self;
        }
        self.limit(|limits| limits.time = Some(time))
    }

    /// Stops with [`Error::MemoryLimit`] once the search, or one answer, takes more than `bytes`.
    /// The default is [`DEFAULT_MAX_MEMORY`](crate::DEFAULT_MAX_MEMORY). On a 32-bit target, more
    /// than 512 MiB counts as that much.
    pub fn max_memory(self, bytes: usize) -> Self {
        self.limit(|limits| limits.memory = bytes.clamp(0, MOST_MEMORY))
    }

    /// Counts each atom of type `A` towards [`Self::max_memory`] as owning `owned_bytes` beyond its
    /// own size. Without this, an atom is taken to own as many bytes as it hashes.
    ///
    /// `A` is the type inside an [`Atom`](crate::Atom), or one that is marked `#[logic(atom)]`.
    pub fn atom_size<A: 'static>(mut self, owned_bytes: fn(&A) -> usize) -> Self {
        let measure = Box::new(move |atom: &dyn Any| atom.downcast_ref().map_or(0, owned_bytes));
        self.search.runner.machine.store.heap.atoms.measure_by(TypeId::of::<A>(), measure);
        self.limit(|_| {})
    }

    /// Stops with [`Error::Cancelled`] once `token` is cancelled. It replaces any earlier token.
    pub fn cancel_on(self, token: &CancelToken) -> Self {
        self.limit(|limits| limits.cancel = Some(token.clone()))
    }

    /// Calls `report` after each `steps` steps.
    pub fn on_progress(mut self, steps: u64, report: impl FnMut(Status) + 'a) -> Self {
        let every = steps.max(1);
        let next = self.steps().saturating_add(steps.max(1));
        self.search.runner.reporter =
            Some(Box::new(Reporter { every, next, report: Box::new(report) }));
        self.limit(|_| {})
    }

    /// Takes complete tables from `tables`, and leaves its own there for later queries. Call it
    /// before the first answer is asked for.
    ///
    /// The plain parameters of its tabled relations must implement [`Hash`](std::hash::Hash), over
    /// all that the relations read of them, or the query gives [`Error::NotShareable`].
    pub fn share_tables(mut self, tables: &SharedTables) -> Self {
        self.search.share_tables(tables);
        self
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.search.steps()
    }

    fn limit(mut self, set: impl FnOnce(&mut Limits)) -> Self {
        self.search.fall_back();
        let runner = &mut self.search.runner;
        set(&mut runner.limits);
        runner.machine.max_bytes = runner.limits.memory;
        runner.machine.refuel(0);
        self.go_on()
    }

    /// Lets the iterator go on after a limit, though not after an error that has ended the query.
    fn go_on(mut self) -> Self {
        self.has_reported &= self.search.runner.has_failed();
        self
    }
}

impl<T: LogicField> Iterator for Query<'_, T> {
    type Item = Result<Answer<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_item(Self::next_answer)
    }

    fn collect<B: FromIterator<Self::Item>>(mut self) -> B {
        self.search.ahead.appetite = Appetite::All;
        B::from_iter(self)
    }

    fn count(mut self) -> usize {
        self.search.ahead.appetite = Appetite::All;
        self.fold(0, |count, _| count + 1)
    }
}

impl<T> fmt::Debug for Query<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("steps", &self.steps()).finish_non_exhaustive()
    }
}

/// The answers of a [`Query`] as Rust values.
#[derive(Debug)]
#[must_use = "a query does nothing until its answers are asked for"]
pub struct Values<'a, T>(Query<'a, T>);

impl<'a, T> Values<'a, T> {
    /// The query, as far as it has come, so that it can be given a higher limit.
    pub fn into_query(self) -> Query<'a, T> {
        self.0
    }
}

impl<T: LogicField> Iterator for Values<'_, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_item(Query::next_value)
    }

    fn collect<B: FromIterator<Self::Item>>(mut self) -> B {
        self.0.search.ahead.appetite = Appetite::All;
        B::from_iter(self)
    }
}
