//! A search under limits, whatever the type of its answers.

use crate::answer::{Reified, reify};
use crate::error::Error;
use crate::limits::Limits;
use crate::logic::Shape;
use crate::machine::{Flow, Machine};
use crate::stream::{Progress, Streams};
use crate::word::Word;

#[derive(Clone, Copy)]
enum State {
    /// The machine goes on in this way.
    Ready(Flow),
    /// The machine holds an answer that has not been handed over.
    AtAnswer,
    /// Seen from outside only after a panic.
    Running,
    Finished,
}

pub(crate) struct Search<'a> {
    pub machine: Machine<'a>,
    streams: Streams<'a>,
    pub limits: Limits,
    state: State,
    /// The term that answers show.
    pub root: Word,
    pub answers_wanted: usize,
}

impl<'a> Search<'a> {
    #[inline]
    pub fn new() -> Self {
        Search {
            machine: Machine::new(),
            streams: Streams::new(),
            limits: Limits::new(),
            state: State::Finished,
            root: Word::NIL,
            answers_wanted: usize::MAX,
        }
    }

    pub fn begin(&mut self, root: Word, flow: Flow) {
        (self.root, self.state) = (root, State::Ready(flow));
    }

    /// Brings the machine to an answer, if there is one. It stays there until [`Self::consume`].
    pub fn seek(&mut self) -> Result<bool, Error> {
        match self.state {
            _ if self.answers_wanted == 0 => Ok(false),
            State::Finished => Ok(false),
            State::AtAnswer => Ok(true),
            State::Running => Err(Error::Poisoned),
            State::Ready(_) if self.limits.is_cancelled() => Err(Error::Cancelled),
            State::Ready(flow) => {
                self.limits.start_clock();
                let found = self.run(flow);
                self.limits.stop_clock();
                found
            }
        }
    }

    fn run(&mut self, mut flow: Flow) -> Result<bool, Error> {
        loop {
            self.state = State::Running;
            self.state = match self.streams.advance(&mut self.machine, flow) {
                Progress::Answer => State::AtAnswer,
                Progress::Finished => State::Finished,
                Progress::OutOfFuel => State::Ready(Flow::Jump),
            };
            let State::Ready(next) = self.state else {
                return Ok(matches!(self.state, State::AtAnswer));
            };
            if self.machine.store.heap.is_full() {
                return Err(Error::HeapFull);
            }
            let bytes = self.machine.bytes() + self.streams.bytes();
            self.machine.refuel(self.limits.allow(self.machine.steps(), bytes)?);
            flow = next;
        }
    }

    /// Moves on from the answer that the machine holds.
    #[inline]
    pub fn consume(&mut self) {
        self.answers_wanted -= 1;
        self.state = State::Ready(Flow::Fail);
    }

    pub fn next_answer(&mut self, shape: &'static Shape) -> Result<Option<Reified>, Error> {
        if !self.seek()? {
            return Ok(None);
        }
        let limit = self.limits.memory;
        let answer = reify(&mut self.machine.store, self.root, shape, limit);
        let answer = answer.ok_or(Error::MemoryLimit { limit })?;
        self.consume();
        Ok(Some(answer))
    }
}
