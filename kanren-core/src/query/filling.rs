//! Answers whose unknowns are filled in, and the failure that a query without answers has reported.

use super::Query;
use crate::answer::Answer;
use crate::control::{self, Fillers, Reports};
use crate::error::Error;
use crate::goal::{BoxedGoal, Goal, in_written_order, program};
use crate::logic::LogicField;
use crate::machine::{Code, Flow};
use crate::search::Appetite;

impl<T: LogicField> Query<'_, T> {
    /// Gives the unknowns of each answer, and of each reported failure, values that satisfy their
    /// constraints. Call it before the first answer is asked for.
    ///
    /// An unknown stays if its type has no filler, or if its constraints refuse a hundred of that
    /// filler's values. But a number or a text with bounds then takes some value within them.
    pub fn filling(mut self, fillers: Fillers) -> Self {
        if self.search.is_new()
            && let runner = &mut self.search.runner
            && let Code::Shared(goal) = runner.machine.task.code.clone()
        {
            *runner.machine.state() = fillers;
            let fill = program([], |machine, _| match control::drawing::is_random(machine) {
                // It calls the fillers itself, for what it cannot draw.
                true => Flow::Succeed,
                false => control::fill_in(machine, (machine.root, T::shape())),
            });
            let goal = BoxedGoal::of_program(goal).and(in_written_order(fill));
            runner.flow = goal.start(&mut runner.machine);
        }
        self
    }

    /// The first answer as a Rust value. If there is none, the furthest error of type `E` that
    /// [`fail_with`](crate::goal::fail_with) has reported, if any.
    ///
    /// # Errors
    /// As for [`Self::first`], also if that error is not fully known.
    pub fn first_or<E: LogicField>(mut self) -> Result<Result<T, Option<E>>, Error> {
        self.search.ahead.appetite = Appetite::Few;
        if let Some(value) = self.next_value()? {
            return Ok(Ok(value));
        }
        let report = self.search.runner.machine.state::<Reports>().take(E::shape());
        report.map(|error| Answer::new(error).value()).transpose().map(Err)
    }
}
