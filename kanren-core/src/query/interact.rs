//! A top level in the manner of Prolog's.

use super::Query;
use crate::logic::LogicField;
use std::io::{self, BufRead, Write};

impl<T: LogicField> Query<'_, T> {
    /// Writes one answer at a time, and reads a line after each: `;` asks for the next, and an
    /// empty line or the end of the input stops. It ends with `yes` if it was stopped, and with
    /// `no` if there are no more answers. An error of the query is written in place of an answer.
    ///
    /// ```
    /// # use kanren_core::{Query, Term, goal::{any, eq}};
    /// let query = Query::new(|n: Term<i32>| any([1, 2, 3].map(|i| eq(n, i))));
    /// let mut screen = Vec::new();
    /// query.interact(";\n\n".as_bytes(), &mut screen)?;
    /// assert_eq!(screen, b"1 ? 2 ? yes\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If reading or writing fails.
    pub fn interact(mut self, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
        while let Some(item) = self.next() {
            match item {
                Ok(answer) => write!(output, "{answer} ? ")?,
                Err(error) if self.has_reported => return writeln!(output, "error: {error}"),
                Err(error) => write!(output, "error: {error} ? ")?,
            }
            if !wants_more(&mut input, &mut output)? {
                return writeln!(output, "yes");
            }
        }
        writeln!(output, "no")
    }
}

fn wants_more(input: &mut impl BufRead, output: &mut impl Write) -> io::Result<bool> {
    loop {
        output.flush()?;
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line)?;
        match String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim() {
            ";" => return Ok(true),
            "" | "." => return Ok(false),
            _ => write!(output, "type `;` for another answer, or nothing to stop ? ")?,
        }
    }
}
