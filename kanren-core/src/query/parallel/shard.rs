//! A query for one part of the tree, which runs a turn at a time.

use super::budget::Budget;
use super::ledger::{Demand, Ending, Finding, Report};
use crate::error::Error;
use crate::logic::LogicField;
use crate::query::Query;
use crate::search::Appetite;

pub(super) const STEPS_PER_TURN: u64 = 1 << 13;

pub(super) struct Shard<'a, T> {
    pub index: usize,
    query: Query<'a, T>,
    bytes_charged: usize,
}

impl<'a, T: LogicField> Shard<'a, T> {
    pub fn new(index: usize, query: Query<'a, T>) -> Self {
        Shard { index, query, bytes_charged: 0 }
    }

    /// A step limit ends the turn, since a mere pause would wait for the end of a table or a node.
    pub fn take_turn(&mut self, budget: &Budget, demand: Demand) -> Report<T> {
        // Each answer is reported with its steps, which costs more than running ahead saves.
        self.query.search.ahead.appetite = Appetite::Few;
        let steps_before = self.query.steps();
        let limits = &mut self.query.search.runner.limits;
        let has_more_turns = budget.lend(limits, steps_before, self.bytes_charged, STEPS_PER_TURN);
        let mut report =
            Report { answers: Vec::new(), undecided: None, steps: steps_before, ending: None };
        report.ending = match self.gather(budget, demand, &mut report) {
            Ok(()) => Some(Ending::Finished),
            Err(Error::StepLimit { .. }) if has_more_turns => None,
            Err(
                error @ (Error::StepLimit { .. }
                | Error::TimeLimit { .. }
                | Error::MemoryLimit { .. }
                | Error::Cancelled),
            ) => Some(Ending::Limit(budget.restate(error))),
            Err(error) => Some(Ending::Error(error)),
        };
        report.steps = self.query.steps();
        budget.charge_steps(report.steps - steps_before);
        let bytes = self.query.search.runner.limits.bytes_held();
        budget.recharge(std::mem::replace(&mut self.bytes_charged, bytes), bytes);
        report
    }

    /// Searches until the shard has given all that is needed of it.
    fn gather(
        &mut self,
        budget: &Budget,
        demand: Demand,
        report: &mut Report<T>,
    ) -> Result<(), Error> {
        loop {
            let branches_ended = self.query.search.runner.answers_given;
            match self.query.next_answer() {
                Ok(None) => return Ok(()),
                Ok(Some(answer)) if demand == Demand::Any => {
                    report.answers.push(Finding { steps: self.query.steps(), answer });
                    return Ok(());
                }
                Ok(Some(answer)) => {
                    budget.keep(answer.bytes())?;
                    report.answers.push(Finding { steps: self.query.steps(), answer });
                }
                // One from a table or an inner search ends the query, and counts as no branch.
                Err(error @ Error::Undecided { .. })
                    if demand == Demand::Any
                        && self.query.search.runner.answers_given > branches_ended =>
                {
                    report.undecided.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
    }

    pub fn close(self, budget: &Budget) {
        budget.recharge(self.bytes_charged, 0);
    }
}
