//! RFML, the markup of Relfun (Boley). Depend on `kanren` with the feature `rfml`, which documents
//! this; it is a crate of its own because the macros and the library both need it.

mod clauses;
mod constants;
mod doctype;
mod elements;
mod encoding;
mod entities;
mod facts;

pub use clauses::{Clause, Node, Sequence, clauses};
pub use facts::{Fact, read_facts, write_facts};
pub use kanren_core::Sexp;

/// The largest document that is read, in bytes, with what its entities expand to: 16 MiB.
pub const MAX_BYTES: usize = 16 << 20;
/// How deeply elements may nest.
pub const MAX_DEPTH: usize = 128;

/// Why RFML could not be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{problem}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct RfmlError {
    line: Option<u64>,
    problem: String,
}

/// A fault on a line of a document. It is no method, since `kanren` exports the type.
pub fn error_at(line: u64, problem: impl Into<String>) -> RfmlError {
    RfmlError { line: Some(line), problem: problem.into() }
}

/// A fault that follows the text `before`.
fn error_after(before: &str, problem: impl Into<String>) -> RfmlError {
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    error_at(breaks as u64 + 1, problem)
}

impl RfmlError {
    fn new(problem: impl Into<String>) -> RfmlError {
        RfmlError { line: None, problem: problem.into() }
    }

    /// The line of the fault, from 1, if it is in a document.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}
