//! Relations as strategies of [`proptest`].

mod edits;

use super::Query;
use crate::control::drawing::{Attempt, Tape};
use crate::error::Error;
use crate::logic::LogicField;
use edits::Edits;
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use std::fmt::{self, Debug};
use std::ops::RangeInclusive;

/// The answers of `query` whose size is in `sizes`, as [`Query::random`] draws them.
///
/// They shrink to other answers of the query, which may be smaller than `sizes` allows. If nothing
/// can be drawn, the test is aborted with the query's error.
pub fn answers<'a, T: LogicField + Clone + Debug>(
    sizes: RangeInclusive<usize>,
    query: impl Fn() -> Query<'a, T>,
) -> impl Strategy<Value = T> {
    Answers { sizes, query }
}

struct Answers<F> {
    sizes: RangeInclusive<usize>,
    query: F,
}

impl<F> Debug for Answers<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("sizes", &self.sizes).finish_non_exhaustive()
    }
}

impl<'a, T: LogicField + Clone + Debug, F: Fn() -> Query<'a, T>> Strategy for Answers<F> {
    type Tree = Shrinker<'a, T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut query = (self.query)().random(runner.rng().next_u64(), self.sizes.clone());
        query.search.answers_wanted = usize::MAX;
        let drawn = draw(&mut query).map_err(|error| error.to_string())?;
        let best = drawn.ok_or("the query has no answer")?;
        Ok(Shrinker { query, best, candidate: None, edits: Edits::default() })
    }
}

struct Drawn<T> {
    value: T,
    tape: Tape,
    size: u64,
}

impl<T> Drawn<T> {
    /// Each step of shrinking lowers this, so it ends.
    fn complexity(&self) -> impl Ord + use<T> {
        let Tape { choices, values } = &self.tape;
        let picks = choices.iter().chain(values).map(|it| (it.value.unsigned_abs(), it.value < 0));
        (self.size, choices.len(), values.len(), Vec::from_iter(picks))
    }
}

fn draw<T: LogicField>(query: &mut Query<'_, T>) -> Result<Option<Drawn<T>>, Error> {
    Ok(query.next_value()?.map(|value| {
        let (tape, size) = query.search.runner.machine.state::<Attempt>().recording();
        Drawn { value, tape, size }
    }))
}

/// Each candidate comes from running the query on an edited tape, so it is an answer.
struct Shrinker<'a, T> {
    query: Query<'a, T>,
    /// The simplest answer that is known to fail the test.
    best: Drawn<T>,
    /// The one that is being tested, if it is another.
    candidate: Option<Drawn<T>>,
    edits: Edits,
}

impl<T: LogicField> Shrinker<'_, T> {
    fn next_candidate(&mut self) -> Option<Drawn<T>> {
        let complexity = self.best.complexity();
        loop {
            self.query.search.replay(self.edits.next(&self.best.tape)?);
            match draw(&mut self.query) {
                Ok(Some(drawn)) if drawn.complexity() < complexity => return Some(drawn),
                Err(error) if error.is_limit() || self.query.search.runner.has_failed() => {
                    return None;
                }
                _ => {}
            }
        }
    }
}

impl<T: LogicField + Clone + Debug> ValueTree for Shrinker<'_, T> {
    type Value = T;

    fn current(&self) -> T {
        self.candidate.as_ref().unwrap_or(&self.best).value.clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.candidate.take() {
            self.best = failing;
            self.edits.note_success();
        }
        self.candidate = self.next_candidate();
        self.candidate.is_some()
    }

    /// Goes back to the best. The runner tests that again, and then asks for the next candidate.
    fn complicate(&mut self) -> bool {
        self.candidate.take().is_some()
    }
}
