//! Traces and statistics.

use super::debugger::Debugger;
use crate::error::Location;
use crate::machine::{Definition, Site};
use crate::query::Query;
use rustc_hash::FxHashMap;
use std::fmt;

/// What has happened to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Port {
    /// It starts.
    Call,
    /// It has an answer.
    Answer,
    /// The search comes back to it for another.
    Retry,
    /// It has no more.
    Fail,
    /// Not a call: the search has passed a `trace_vars!`.
    Variables,
}

/// One line of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// What has happened.
    pub port: Port,
    /// The relation, or the title of a `trace_vars!`.
    pub name: String,
    /// The arguments as they stand, with their unknowns numbered together.
    pub arguments: Vec<String>,
    /// Where the relation is defined, or the `trace_vars!` is written.
    pub location: Location,
}

impl fmt::Display for Event {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Event { name, location, .. }, arguments) = (self, self.arguments.join(", "));
        let port = match self.port {
            Port::Call => "call",
            Port::Answer => "answer",
            Port::Retry => "retry",
            Port::Fail => "fail",
            Port::Variables => return write!(f, "{name} {arguments} at {location}"),
        };
        write!(f, "{port:<6} {name}({arguments}) at {location}")
    }
}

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

type Sink<'a> = Box<dyn FnMut(&Event) + 'a>;

/// Tells the sink and the statistics what happens to calls.
#[derive(Default)]
pub(super) struct Reporter<'a> {
    pub sink: Option<Sink<'a>>,
    /// The relations that the sink is told of; all if there are none.
    traced: Vec<String>,
    statistics: Option<FxHashMap<Site, Statistics>>,
}

impl Reporter<'_> {
    pub fn is_traced(&self, relation: &Definition) -> bool {
        self.sink.is_some()
            && (self.traced.is_empty() || self.traced.iter().any(|name| name == relation.name()))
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
    ) {
        if let Some(counters) = self.counters(relation) {
            counters.count(port);
        }
        if let (Some(sink), Some(arguments)) = (&mut self.sink, arguments) {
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
    pub(super) fn debugger(&mut self) -> &mut Debugger<'a> {
        let machine = &mut self.search.runner.machine;
        machine.observer.get_or_insert_with(|| Box::new(Debugger::default())).debugger()
    }

    /// Gives `sink` each call, answer, retry and failure of the named `relations`, or of all if
    /// none is named, and each `trace_vars!`, which otherwise goes to standard error.
    pub fn trace(mut self, relations: &[&str], sink: impl FnMut(&Event) + 'a) -> Self {
        let reporter = &mut self.debugger().reporter;
        reporter.traced = relations.iter().map(|&name| name.to_owned()).collect();
        reporter.sink = Some(Box::new(sink));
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
        let observer = self.search.runner.machine.observer.as_mut();
        let counted =
            observer.and_then(|observer| observer.debugger().reporter.statistics.as_ref());
        let mut statistics: Vec<Statistics> =
            counted.into_iter().flat_map(|counted| counted.values().cloned()).collect();
        statistics.sort_by_key(|each| (std::cmp::Reverse(each.steps), each.location));
        statistics
    }
}
