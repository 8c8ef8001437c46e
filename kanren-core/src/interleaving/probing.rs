//! Runs a stream only as far as its first layer, while the stream that wants to know waits.
//!
//! The probed stream `s` runs as `mplus(s, sentinel)`, so the sentinel runs as soon as `s` is empty
//! or immature, and no other turn has to ask whether it is in a probe. Above that, the waiting
//! stream stands as a fallback: to a table, a probe is a test that needs all its answers.

use super::{Stream, Streams};
use crate::machine::{Alternative, Branch, Machine};

/// The parts of a probe that has stopped.
pub(crate) struct Stopped<'m> {
    pub waiting: Stream,
    /// The branch that stopped it.
    pub branch: Branch<'m>,
    /// What was left of `mplus(s, sentinel)` beside that branch, the outermost first.
    pub others: [Option<Stream>; 2],
}

impl<'m> Streams<'m> {
    /// Gives `probed` to the idle machine. All its nodes and goals must be above level 0.
    pub fn start_probe(
        &mut self,
        machine: &mut Machine<'m>,
        waiting: Stream,
        sentinel: Stream,
        probed: Stream,
    ) {
        debug_assert!(self.path.is_empty(), "no other stream is running");
        self.mplus(waiting, 0, Alternative::Fallback);
        self.mplus(sentinel, 0, Alternative::Interleaved);
        self.force(machine, probed);
    }

    /// Gives the idle machine `mplus(stream, sentinel)`, which no other stream encloses.
    pub fn start_turn(&mut self, machine: &mut Machine<'m>, sentinel: Stream, stream: Stream) {
        debug_assert!(self.path.is_empty(), "no other stream is running");
        self.mplus(sentinel, 0, Alternative::Interleaved);
        self.force(machine, stream);
    }

    /// Takes the running probe apart, and leaves the machine idle.
    pub fn stop_probe(&mut self, machine: &mut Machine<'m>) -> Stopped<'m> {
        let (_, branch) = self.freeze(machine);
        self.bind_as::<false>(0);
        debug_assert!(self.path.len() <= 3, "what is left of the probed stream is one node");
        let others = [1, 2].map(|index| self.path.get(index).copied());
        let others = others.map(|node| Some(self.remove(node?)));
        let waiting = self.remove(self.path[0]);
        self.path.clear();
        Stopped { waiting, branch, others }
    }
}
