//! A whole query as an optimisation, which has a solution to give before it is done.

use super::Query;
use crate::answer::Answer;
use crate::control::{self, Recorder, Sense};
use crate::error::Error;
use crate::fd::Discrete;
use crate::goal::{BoxedGoal, Goal, program};
use crate::limits::CancelToken;
use crate::logic::{LogicField, ToTerm};
use crate::machine::{Code, Flow, Machine};
use crate::search::{Halt, copy_answer};
use crate::word::Functor;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::time::Duration;

/// The search for the answer of a query whose first variable, of type `C`, is best.
///
/// ```
/// # use kanren_core::{Error, Query, Term, goal::{any, eq}};
/// let offers = [(30, 'a'), (10, 'b'), (20, 'c')];
/// let query = Query::new(|(price, shop): (Term<u32>, Term<char>)| {
///     any(offers.map(move |offer| eq((price, shop), offer)))
/// });
/// let best = query.least_cost().solve()?.expect("there are offers");
/// assert_eq!((best.cost, best.value, best.is_proved()), (10, 'b', true));
/// # Ok::<(), Error>(())
/// ```
#[must_use = "an optimisation does nothing until it is solved"]
pub struct Optimisation<'a, C, T> {
    query: Query<'a, (C, T)>,
    /// Where the search leaves each better answer.
    found: Found<C, T>,
    best: Option<Answer<(C, T)>>,
    watcher: Option<Watcher<'a, C, T>>,
}

type Found<C, T> = Rc<RefCell<Vec<Answer<(C, T)>>>>;
type Watcher<'a, C, T> = Box<dyn FnMut(C, T) + 'a>;

/// The best solution that an [`Optimisation`] has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Best<C, T> {
    /// The query's first variable.
    pub cost: C,
    /// Its second.
    pub value: T,
    /// The limit that has stopped the search for a better one, if any has.
    pub limit: Option<Error>,
}

impl<C, T> Best<C, T> {
    /// Whether no solution is better.
    pub fn is_proved(&self) -> bool {
        self.limit.is_none()
    }
}

impl<'a, C: Discrete, T: LogicField + ToTerm<T::Plain>> Query<'a, (C, T)> {
    /// Looks for the answer whose first variable is least, and keeps the best so far. Call it before
    /// the first answer is asked for.
    pub fn least_cost(self) -> Optimisation<'a, C, T> {
        Optimisation::new(self, Sense::Least)
    }

    /// [`Self::least_cost`], for the answer whose first variable is greatest.
    pub fn greatest_worth(self) -> Optimisation<'a, C, T> {
        Optimisation::new(self, Sense::Greatest)
    }
}

impl<'a, C: Discrete, T: LogicField + ToTerm<T::Plain>> Optimisation<'a, C, T> {
    fn new(mut query: Query<'a, (C, T)>, sense: Sense) -> Self {
        let found = Rc::default();
        if query.search.is_new()
            && let Code::Shared(goal) = query.search.runner.machine.task.code.clone()
        {
            query.search.stop_drawing();
            let goal = optimised(BoxedGoal::of_program(goal), sense, Rc::clone(&found));
            query.search.runner.flow = goal.start(&mut query.search.runner.machine);
        }
        query.search.answers_wanted = usize::MAX;
        Optimisation { query, found, best: None, watcher: None }
    }

    /// Calls `watcher` with the cost and the value of each solution that beats those before it.
    pub fn on_improvement(self, watcher: impl FnMut(C, T) + 'a) -> Self {
        Optimisation { watcher: Some(Box::new(watcher)), ..self }
    }

    /// Searches until the best solution is proved or a limit is reached. `None` means that there is
    /// no solution. With a higher limit, another call goes on from where this one stopped.
    ///
    /// # Errors
    /// A limit that is reached before any solution, and any error that is not a limit, such as
    /// [`Error::NotGround`] for a solution that is not fully known.
    pub fn solve(&mut self) -> Result<Option<Best<C, T>>, Error> {
        let limit = match self.improve() {
            Ok(()) => None,
            Err(error) if error.is_limit() && self.best.is_some() => Some(error),
            Err(error) => return Err(error),
        };
        let best = self.best.as_ref().map(Answer::value).transpose()?;
        Ok(best.map(|(cost, value)| Best { cost, value, limit }))
    }

    fn improve(&mut self) -> Result<(), Error> {
        /// The steps after which the watcher hears of what has been found.
        const STINT: u64 = 256;
        loop {
            let pause_at = self.query.steps().saturating_add(STINT);
            let halt = self.query.search.seek(pause_at);
            for answer in self.found.take() {
                let answer = self.best.insert(answer);
                if let Some(watcher) = &mut self.watcher {
                    let (cost, value) = answer.value()?;
                    watcher(cost, value);
                }
            }
            if halt? == Halt::Finished {
                return Ok(());
            }
        }
    }

    /// As [`Query::max_steps`].
    pub fn max_steps(self, steps: u64) -> Self {
        Optimisation { query: self.query.max_steps(steps), ..self }
    }

    /// As [`Query::max_time`].
    pub fn max_time(self, time: Duration) -> Self {
        Optimisation { query: self.query.max_time(time), ..self }
    }

    /// As [`Query::max_memory`].
    pub fn max_memory(self, bytes: usize) -> Self {
        Optimisation { query: self.query.max_memory(bytes), ..self }
    }

    /// As [`Query::cancel_on`].
    pub fn cancel_on(self, token: &CancelToken) -> Self {
        Optimisation { query: self.query.cancel_on(token), ..self }
    }
}

/// The goal that has no answer, but leaves in `found` each of `goal`'s that beats those before it.
fn optimised<C: Discrete, T: LogicField + ToTerm<T::Plain>>(
    goal: BoxedGoal<'_>,
    sense: Sense,
    found: Found<C, T>,
) -> BoxedGoal<'_> {
    program([goal], move |machine, goal| {
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
        let Some(pair) = machine.open(machine.root, Functor::new(0, 2)) else { return Flow::Fail };
        let [cost, shown] = machine.store.heap.cells(pair.cell());
        let of = machine.store.types.index_of(C::shape());
        let Some(cost) = machine.store.solver().operand(cost, of) else { return Flow::Fail };
        let found = Rc::clone(&found);
        let record = Box::new(move |machine: &mut Machine<'_>| {
            let answer = Answer::<(C, T)>::new(copy_answer(machine, None, <(C, T)>::shape())?);
            answer.value()?;
            found.borrow_mut().push(answer);
            Ok(())
        });
        control::optimise(machine, goal.get(0), (cost, sense), Some(Recorder { shown, record }))
    })
}

impl<C, T> fmt::Debug for Optimisation<'_, C, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimisation").field("steps", &self.query.steps()).finish_non_exhaustive()
    }
}
