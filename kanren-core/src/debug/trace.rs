//! Traces and statistics.

use super::debugger::Debugger;
use crate::collecting::CollectVec;
use crate::error::Location;
use crate::machine::Definition;
use crate::machine::Watch;
use crate::query::Query;
use crate::site::Site;
use crate::trace_event::{Event, Port, Sink};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::fmt;

/// What one relation has done in a query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Its name.
    pub relation: &'static str,
    /// Where it is defined.
    pub location: Location,
    /// How often it was called.
    pub calls: u64,
    /// The answers of those calls.
    pub answers: u64,
    /// The calls that were searched to their end.
    pub exhausted: u64,
    /// The steps that its own clauses took.
    pub steps: u64,
}

impl Statistics {
    #[inline]
    fn new(relation: &'static str, location: Location) -> Statistics {
        Statistics { relation, location, calls: 0, answers: 0, exhausted: 0, steps: 0 }
    }

    #[inline]
    fn count(&mut self, port: Port) {
        match port {
            Port::Call => self.calls += 1,
            Port::Answer => self.answers += 1,
            Port::Fail => self.exhausted += 1,
            Port::Retry | Port::Variables => {}
        }
    }
}

impl fmt::Display for Statistics {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Statistics { relation, location, calls, answers, steps, .. } = self;
        write!(f, "{relation}: {calls} calls, {answers} answers, {steps} steps, at {location}")
    }
}

/// Tells the sink and the statistics what happens to calls.
#[derive(Default)]
pub(super) struct Reporter {
    /// The relations that the sink is told of, if there is one; all if this is empty.
    traced: Option<Vec<String>>,
    statistics: Option<FxHashMap<Site, Statistics>>,
}

impl Reporter {
    pub fn is_traced(&self, relation: &Definition) -> bool {
        let is_named = |names: &Vec<String>| names.iter().any(|name| name == relation.name());
        self.traced.as_ref().is_some_and(|names| names.is_empty() || is_named(names))
    }

    pub fn watches(&self, relation: &Definition) -> bool {
        self.statistics.is_some() || self.is_traced(relation)
    }

    fn counters(&mut self, relation: &'static Definition) -> Option<&mut Statistics> {
        let new = || Statistics::new(relation.name(), relation.location());
        Some(self.statistics.as_mut()?.entry(relation.site).or_insert_with(new))
    }

    pub fn count_step(&mut self, relation: &'static Definition) {
        if let Some(counters) = self.counters(relation) {
            counters.steps += 1;
        }
    }

    /// The `arguments` are there if the relation is traced.
    pub fn pass(
        &mut self,
        port: Port,
        relation: &'static Definition,
        arguments: Option<Vec<String>>,
        sink: &mut Sink<'_>,
    ) {
        if let Some(counters) = self.counters(relation) {
            counters.count(port);
        }
        if let (Some(sink), Some(arguments)) = (sink, arguments) {
            sink(&Event {
                port,
                name: relation.name().to_owned(),
                arguments,
                location: relation.location(),
            });
        }
    }
}

/// Debugging.
impl<'a, T> Query<'a, T> {
    fn watch(&mut self) -> &mut Watch<'a> {
        // A limit that stops this is reported with the next answer.
        let _ = self.search.catch_up();
        let new = || Box::new(Watch::new(Box::new(Debugger::default())));
        self.search.runner.machine.watch.get_or_insert_with(new)
    }

    pub(super) fn debugger(&mut self) -> &mut Debugger {
        let observer: &mut dyn Any = &mut *self.watch().observer;
        observer.downcast_mut().expect("the debugger is the only observer")
    }

    /// Gives `sink` each call, answer, retry and failure of the named `relations`, or of all if
    /// none is named, and each `trace_vars!`, which otherwise goes to standard error.
    pub fn trace(mut self, relations: &[&str], sink: impl FnMut(&Event) + 'a) -> Self {
        self.debugger().reporter.traced =
            Some(relations.iter().map(|&name| name.to_owned()).collect_vec());
        self.watch().sink = Some(Box::new(sink));
        self
    }

    /// [`Self::trace`], as `tracing` events at the debug level with the target `kanren`.
    #[cfg(feature = "tracing")]
    pub fn trace_events(self, relations: &[&str]) -> Self {
        self.trace(relations, |Event { port, name, arguments, location }| {
            tracing::debug!(target: "kanren", ?port, relation = name, arguments = arguments.join(", "), %location);
        })
    }

    /// Counts what each relation does from now on, for [`Self::statistics`].
    pub fn with_statistics(mut self) -> Self {
        self.debugger().reporter.statistics.get_or_insert_default();
        self
    }

    /// What has been counted since [`Self::with_statistics`], the relation with most steps first.
    pub fn statistics(&mut self) -> Vec<Statistics> {
        let is_watched = self.search.runner.machine.watch.is_some();
        let counted = is_watched.then(|| self.debugger().reporter.statistics.as_ref()).flatten();
        let mut statistics: Vec<Statistics> =
            counted.into_iter().flat_map(|counted| counted.values().cloned()).collect_vec();
        statistics.sort_by_key(|each| (std::cmp::Reverse(each.steps), each.location));
        statistics
    }
}
