//! Why a query has an answer, and why it has none.

use crate::answer::Answer;
use crate::collecting::CollectVec;
use crate::control::undecided_constraints;
use crate::error::{Error, Location};
use crate::logic::LogicField;
use crate::query::Query;
use crate::search::Halt;
use crate::site::Site;
use std::fmt;
use std::sync::Arc;

/// A goal that holds, and the calls by which it does. It prints as an indented tree.
#[derive(Clone)]
pub struct Proof(Arc<Inference>);

struct Inference {
    goal: String,
    location: Option<Location>,
    premises: Vec<Proof>,
    /// Where the table of a fact was called.
    table: Option<Site>,
}

impl Drop for Inference {
    #[inline]
    fn drop(&mut self) {
        while let Some(premise) = self.premises.pop() {
            if let Some(mut inference) = Arc::into_inner(premise.0) {
                self.premises.append(&mut inference.premises);
            }
        }
    }
}

impl Proof {
    #[inline]
    pub(super) fn new(goal: String, location: Option<Location>, premises: Vec<Proof>) -> Proof {
        Proof(Arc::new(Inference { goal, location, premises, table: None }))
    }

    pub(super) fn fact(goal: String, table: Option<Site>) -> Proof {
        Proof(Arc::new(Inference { goal, location: None, premises: Vec::new(), table }))
    }

    /// Its goal, and the name of the table if it is a fact.
    pub(super) fn with_table(&self) -> String {
        match self.0.table {
            Some(table) => format!("{} of `{}`", self.goal(), table.text()),
            None => self.goal().to_owned(),
        }
    }

    /// The call with its final arguments, a negation, or `fact` and a row of a table of facts.
    #[inline]
    pub fn goal(&self) -> &str {
        &self.0.goal
    }

    /// Where the relation or the negation is written. A fact has no location.
    #[inline]
    pub fn location(&self) -> Option<Location> {
        self.0.location
    }

    /// The calls, facts and negations of the clause.
    #[inline]
    pub fn premises(&self) -> &[Proof] {
        &self.0.premises
    }
}

impl fmt::Display for Proof {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper lines are indented no further, or a long chain would print in quadratic space.
        const DEEPEST: usize = 40;
        let mut pending = vec![(self, 0)];
        while let Some((proof, depth)) = pending.pop() {
            write!(
                f,
                "{}{}{}",
                if depth == 0 { "" } else { "\n" },
                "  ".repeat(depth),
                proof.goal()
            )?;
            pending.extend(
                proof.premises().iter().rev().map(|premise| (premise, DEEPEST.min(depth + 1))),
            );
        }
        Ok(())
    }
}

impl fmt::Debug for Proof {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

type Explained<T> = (Answer<T>, Vec<Proof>);

/// A goal that failed, and the values that it failed on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The goal as it is written, or in words if it is a look-up or a constraint that woke.
    pub goal: String,
    /// Where the goal is written; if that is not known, the relation that was running.
    pub location: Option<Location>,
    /// Its terms as they are written, each with the value that it had.
    pub values: Vec<(&'static str, String)>,
    /// For a `not!` or a `forall!`, the calls and facts of the answer that refuted it.
    pub counterexample: Vec<String>,
}

impl Failure {
    #[inline]
    pub(super) fn new(
        goal: &str,
        location: Option<Location>,
        values: Vec<(&'static str, String)>,
    ) -> Failure {
        Failure { goal: goal.to_owned(), location, values, counterexample: Vec::new() }
    }
}

impl fmt::Display for Failure {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{} fails", self.goal)?;
        let mut telling = self.values.iter().filter(|(term, value)| term != value).enumerate();
        telling.try_for_each(|(index, (term, value))| {
            write!(f, "{} {term} is {value}", if index == 0 { ":" } else { "," })
        })?;
        if !self.counterexample.is_empty() {
            write!(f, "; it is refuted by {}", self.counterexample.join(" and "))?;
        }
        Ok(())
    }
}

/// The failure at each goal that had come furthest, for the few goals that did.
#[derive(Default)]
pub(super) struct Failures(Vec<(u128, Failure)>);

impl Failures {
    const MOST: usize = 5;

    pub fn consider(
        &mut self,
        progress: u128,
        goal: &str,
        location: Option<Location>,
        describe: impl FnOnce() -> Failure,
    ) {
        let same =
            self.0.iter().position(|(_, known)| known.location == location && known.goal == goal);
        let rival = same.or((self.0.len() == Self::MOST).then_some(Self::MOST - 1));
        // Among equals, a later goal has come further than one that was tried before it.
        if rival.is_some_and(|rival| self.0[rival].0 + u128::from(same.is_some()) > progress) {
            return;
        }
        rival.map(|rival| self.0.remove(rival));
        self.0
            .insert(self.0.partition_point(|(other, _)| *other > progress), (progress, describe()));
    }
}

impl<T: LogicField> Query<'_, T> {
    /// The first answer, with a proof for each call that the query made on the way to it.
    ///
    /// # Errors
    /// If the query has started, or reaches a limit before its first answer.
    pub fn why(mut self) -> Result<Option<Explained<T>>, Error> {
        if self.take_notes()? != Halt::Answer {
            return Ok(None);
        }
        let debugger = std::mem::take(self.debugger());
        let runner = &mut self.search.runner;
        runner.machine.watch = None;
        let proofs = debugger.proofs(&runner.machine);
        Ok(Some((Answer::new(runner.answer(T::shape())?), proofs)))
    }

    /// For a query with no answer, the five failures that came closest, the closest first: those
    /// that got past the most of the query's calls, then of the calls inside the next, and so on.
    /// There is always at least one. `None` if there is an answer.
    ///
    /// # Errors
    /// If the query has started, or reaches a limit before it ends.
    pub fn why_not(mut self) -> Result<Option<Vec<Failure>>, Error> {
        self.debugger().failures = Some(Failures::default());
        self.search.runner.machine.ignore_guards();
        let has_answer = self.take_notes()? == Halt::Answer;
        let failures = self.debugger().failures.take().filter(|_| !has_answer);
        let origin = self.search.runner.machine.origin;
        Ok(failures.map(|Failures(ranked)| match ranked.is_empty() {
            true => vec![Failure::new("the query", Some(origin), Vec::new())],
            false => ranked.into_iter().map(|(_, failure)| failure).collect_vec(),
        }))
    }

    fn take_notes(&mut self) -> Result<Halt, Error> {
        self.search.is_new();
        self.debugger().explains = true;
        let halt = self.search.seek(u64::MAX)?;
        let machine = &mut self.search.runner.machine;
        let doubt = (halt == Halt::Answer)
            .then(|| undecided_constraints(machine, 0, "run!", machine.origin));
        doubt.flatten().map_or(Ok(halt), Err)
    }
}
