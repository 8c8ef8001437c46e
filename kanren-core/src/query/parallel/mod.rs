//! Search on several threads, with the feature `parallel`.
//!
//! A query belongs to one thread, so these functions take a closure that builds it, in the same way
//! each time. The top of the search tree is cut into shards, and each is searched by a query of its
//! own. The limits that the closure sets are for all of them together.
//!
//! As many threads work as rayon's current pool has, and the caller's is one of them. Only
//! interleaving and depth-first search are divided; the other strategies run on that one.

mod budget;
mod crew;
mod ledger;
mod plan;
mod shard;
mod worker;

use super::Query;
use crate::answer::Answer;
use crate::error::Error;
use crate::logic::LogicField;
use budget::Budget;
use ledger::Demand;
use plan::Plan;
use worker::Attempt;

/// Every answer of a finite search, or as many as its `run!` asks for. With
/// [`depth_first`](Query::depth_first) they are in the order that one thread would give.
///
/// # Errors
/// A limit, or an error that comes before the last of those answers. With `depth_first` it is the
/// first in that order.
pub fn all<'a, T: LogicField>(
    build: impl Fn() -> Query<'a, T> + Sync,
) -> Result<Vec<Answer<T>>, Error> {
    search(&build, Demand::UpTo)
}

/// Whichever answer is found first. Shards take turns, so one without end hides no answer.
///
/// # Errors
/// A limit, or an error that ends the query before there is an answer. The search goes on after a
/// branch that is [`Error::Undecided`], and gives that error if it ends with no answer.
pub fn first<'a, T: LogicField>(
    build: impl Fn() -> Query<'a, T> + Sync,
) -> Result<Option<Answer<T>>, Error> {
    Ok(search(&build, |_| Demand::Any)?.pop())
}

type Build<'b, 'a, T> = &'b (dyn Fn() -> Query<'a, T> + Sync);

/// `demand` is given the number of answers that the query's `run!` asks for.
fn search<T: LogicField>(
    build: Build<'_, '_, T>,
    demand: fn(usize) -> Demand,
) -> Result<Vec<Answer<T>>, Error> {
    let mut query = build();
    if query.search.answers_wanted == 0 {
        return Ok(Vec::new());
    }
    if !query.search.is_new() {
        return Err(Error::AlreadyStarted);
    }
    let demand = demand(query.search.answers_wanted);
    let budget = Budget::new(&query.search.runner.limits);
    let plan = Plan::new(query, demand);
    if !plan.is_undivided() {
        match Attempt::new(build, &plan, budget.after(plan.steps_taken)).run() {
            // Shards repeat the way to their nodes, copy the inputs, and search where one thread
            // would never come. So only one thread can tell whether these limits are too low.
            Err(Error::StepLimit { .. } | Error::MemoryLimit { .. }) => {}
            result => return result,
        }
    }
    Attempt::new(build, &plan.undivided(), budget).run()
}
