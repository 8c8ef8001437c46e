//! Why some tokens do not parse.

use std::fmt;

/// The furthest that any way of parsing came, and what the grammar would have taken there.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct SyntaxError {
    /// How many tokens come before that place.
    pub position: usize,
    /// If the tokens are characters, where it is. Both count from 1.
    pub line_and_column: Option<(usize, usize)>,
    /// The token there, as it prints, or `None` at the end.
    pub found: Option<String>,
    /// The terminals as the grammar writes or names them, sorted. There are none if a goal has
    /// refused what came before.
    pub expected: Vec<&'static str>,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_and_column {
            Some((line, column)) => write!(f, "line {line}, column {column}: ")?,
            None => write!(f, "token {}: ", self.position + 1)?,
        }
        let found = self.found.as_deref().unwrap_or("the end");
        match &self.expected[..] {
            [] => write!(f, "the grammar refuses what comes before {found}"),
            [only] => write!(f, "expected {only}, found {found}"),
            [others @ .., last] => {
                write!(f, "expected {} or {last}, found {found}", others.join(", "))
            }
        }
    }
}
