//! A substitution with its constraints, as a value.

use super::application::Application;
use super::scope::Scope;
use super::{Stream, from_fn};
use crate::answer::{Answer, reify};
use crate::control;
use crate::error::{Error, Location};
use crate::goal::{Goal, Variables, fresh, program, succeed};
use crate::logic::{HeapRef, Logic, ToTerm};
use crate::machine::{Flow, KeptHeap};
use crate::query::Query;
use crate::search::Runner;
use std::fmt;
use std::rc::Rc;

/// What a branch of a search knows: a substitution with its constraints. It never changes, and is
/// cheap to clone.
///
/// ```
/// # use kanren_core::{Error, Goal, Term, goal::{eq, ne}, stream::State};
/// let (start, x): (State, Term<i32>) = State::new();
/// let mut found = Vec::new();
/// for state in start.apply(eq(x, 1).or(ne(x, 2))) {
///     found.push(state?.read(x)?.to_string());
/// }
/// assert_eq!(found, ["1", "_0 where _0 != 2"]);
/// assert_eq!(start.read(x)?.to_string(), "_0");
/// # Ok::<(), Error>(())
/// ```
///
/// The state that a function is given, and those that come from it, serve only in that call and in
/// the closures of the stream that it returns. Anywhere else, a function inside it included, they
/// give [`Error::ForeignState`].
#[derive(Clone)]
pub struct State {
    pub(super) heap: Rc<KeptHeap>,
    pub(super) scope: Rc<Scope>,
}

impl State {
    /// The first state of a new search, and its variables: one [`Term`](crate::Term), or a tuple.
    #[track_caller]
    pub fn new<V: Variables>() -> (State, V) {
        State::with_limits(|query| query)
    }

    /// [`Self::new`], under the limits that `limit` gives to a query, as in
    /// `|query| query.max_steps(1_000)`. Its other settings are not used.
    ///
    /// All the goals that are applied in the search count together, and a limit ends it. Thunks
    /// that are forced outside any goal are the caller's own code, and do not count.
    #[track_caller]
    pub fn with_limits<V: Variables>(
        limit: impl FnOnce(Query<'static, ()>) -> Query<'static, ()>,
    ) -> (State, V) {
        let mut runner = Box::new(Runner::new(Location::of(std::panic::Location::caller())));
        let mut model = limit(Query::new(|()| succeed()));
        std::mem::swap(&mut runner.limits, &mut model.search.runner.limits);
        runner.machine.max_bytes = runner.limits.memory;
        let variables = V::fresh(&mut runner.machine);
        (State::first_of(Scope::of_own(runner)), variables)
    }

    pub(super) fn first_of(scope: Rc<Scope>) -> State {
        State { heap: Rc::clone(&scope.first), scope }
    }

    /// The states in which `goal` holds as well. For a goal that borrows, see
    /// [`lend`](super::lend).
    pub fn apply(&self, goal: impl Goal + 'static) -> Stream<State> {
        Application::stream(self.clone(), goal.boxed())
    }

    /// microKanren's `call/fresh`: the stream that `body` gives for new variables and the state
    /// that has them.
    pub fn fresh<V: Variables + 'static>(
        &self,
        body: impl Fn(V, State) -> Stream<State> + 'static,
    ) -> Stream<State> {
        let body = Rc::new(body);
        self.apply(fresh(move |variables: V| {
            let body = Rc::clone(&body);
            from_fn(move |state| body(variables, state))
        }))
    }

    /// What is known of `term` so far. As with the test of a `conda!`, goal order matters: nothing
    /// is labelled, and a goal that waits may yet rule the state out.
    ///
    /// # Errors
    /// If the state or the term is from elsewhere, or the copy is larger than the memory limit.
    pub fn read<T: Logic>(&self, term: impl ToTerm<T>) -> Result<Answer<T>, Error> {
        self.scope.with_store(|store, limit| {
            self.heap.look(store, |store| {
                let word = term.to_term(HeapRef(&mut store.heap)).own_word();
                if std::mem::take(&mut store.heap.has_foreign_term) {
                    return Err(Error::ForeignTerm);
                }
                let reified = reify(store, word, T::shape(), limit);
                reified.map(Answer::new).ok_or_else(|| Error::answer_too_large(limit))
            })
        })
    }

    /// The answers for `term` that a query would give if it ended in this state: lazy calls are
    /// run, finite variables are labelled, and other constraints must have a witness. What cannot
    /// be decided stops the search with [`Error::Undecided`].
    pub fn answers<T: Logic>(&self, term: impl ToTerm<T> + Clone + 'static) -> Stream<Answer<T>> {
        const COMPLETED: u32 = 1;
        let shown = term.clone();
        let completion = program([], move |machine, _| {
            if machine.label() != COMPLETED {
                let word = shown.to_term(machine.heap()).own_word();
                machine.then(COMPLETED, 1, []);
                return control::complete(machine, word, 0);
            }
            let doubt = control::undecided_goal(machine, 0)
                .or_else(|| control::undecided_constraints(machine, 0, "answers", machine.origin));
            let Some(error) = doubt else { return Flow::Succeed };
            machine.store.raise(error);
            Flow::Fail
        });
        self.apply(completion)
            .bind(move |state| state.read(term.clone()).map_or_else(Stream::error, Stream::unit))
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("State")
    }
}
