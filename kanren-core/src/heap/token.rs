//! Tells whether something that was found out on one branch holds on the running one.

use super::{Change, Heap};
use crate::word::{Sort, Word};

/// A binding that only the descendants of one moment have, since backtracking takes it away.
#[derive(Clone, Copy)]
pub(super) struct Token {
    variable: Word,
    value: Word,
    /// The collections that there had been then, any of which moves the terms.
    collections: u64,
}

impl Heap {
    pub(super) fn leave_token(&mut self) -> Token {
        self.tokens += 1;
        let variable = self.fresh();
        let value = Word::constant(Sort::Private, (1 << 32) + self.tokens);
        self.set_cell(variable.cell(), value);
        self.trail.push(Change { variable, other: variable });
        Token { variable, value, collections: self.floors.collections }
    }

    /// Whether the running branch has all the terms and bindings that there were with `token`.
    pub(super) fn has_token(&self, token: Token) -> bool {
        token.collections == self.floors.collections
            && token.variable.cell() < self.arena.cells.len()
            && self.held_by(token.variable) == token.value
    }
}
