//! One line of a trace.

use crate::error::Location;
use std::fmt;

/// Where a trace goes, if anywhere.
pub(crate) type Sink<'a> = Option<Box<dyn FnMut(&Event) + 'a>>;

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
        let Event { name, location, .. } = self;
        let arguments = self.arguments.join(", ");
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
