//! Where a goal or a relation is written, for errors and for the debugger.

use crate::error::Location;

/// Three lines: some text followed by names, with tabs between; a line number; a file.
///
/// A relation has a site for each of its goals, and rustc compiles one literal in a fraction of
/// the time that it takes over a struct.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site(pub &'static str);

/// The site of one of the engine's own goals, which does not know where the user has written it.
macro_rules! site {
    ($goal:literal) => {
        concat!($goal, "\n0\n", file!())
    };
}
pub(crate) use site;

impl Site {
    /// The goal or its keyword as it is written, or the relation's name.
    pub fn text(self) -> &'static str {
        self.name_at(0)
    }

    /// The macro that the goal is, such as `not!`, or else its whole text.
    pub fn keyword(self) -> &'static str {
        self.text().split_inclusive('!').next().unwrap_or("")
    }

    /// The name of one of the terms that are given with the goal, if it has one.
    pub fn name(self, term: usize) -> Option<&'static str> {
        Some(self.name_at(term + 1)).filter(|name| !name.is_empty())
    }

    fn name_at(self, index: usize) -> &'static str {
        split(self.0, '\n').0.split('\t').nth(index).unwrap_or("")
    }

    /// Where it is written, or else `query` if it is the engine's own.
    pub fn location_in(self, query: Location) -> Location {
        Some(self.location()).filter(|location| location.line != 0).unwrap_or(query)
    }

    pub fn location(self) -> Location {
        let (line, file) = split(split(self.0, '\n').1, '\n');
        Location { file, line: line.parse().unwrap_or(0) }
    }
}

fn split(text: &str, separator: char) -> (&str, &str) {
    text.split_once(separator).unwrap_or((text, ""))
}
