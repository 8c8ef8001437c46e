//! How far any branch of a parse has come, and what it looked for there.

use crate::machine::{Machine, State};

/// Only the tokens of `parse` have positions from 0 up, so the parses inside it leave no mark.
#[derive(Default)]
pub(crate) struct Furthest {
    pub position: i64,
    pub expected: Vec<&'static str>,
}

impl State for Furthest {
    fn bytes(&self) -> usize {
        size_of_val(self.expected.as_slice())
    }
}

#[inline]
pub(super) fn reach(machine: &mut Machine<'_>, position: i64) {
    if position >= 0 {
        machine.state::<Furthest>().reach(position);
    }
}

#[inline]
pub(super) fn miss(machine: &mut Machine<'_>, position: i64, expected: &'static str) {
    if position >= 0 {
        let furthest = machine.state::<Furthest>();
        furthest.reach(position);
        if position == furthest.position && !furthest.expected.contains(&expected) {
            furthest.expected.push(expected);
        }
    }
}

impl Furthest {
    #[inline]
    fn reach(&mut self, position: i64) {
        if position > self.position {
            self.position = position;
            self.expected.clear();
        }
    }
}
